//! Judging codes by simulation, on the same noise.

use super::judge::{Judge, Rating};
use crate::{
    channel::{Channel, Simulation, Tally},
    code::Code,
    decode::select::DecoderChoice,
    error::Result,
    work::Progress,
};

/// The words of 1024 symbols in a round, over all its codes.
const SOFT_WORDS: u64 = 1000;
const BEST_EFFORT_WORDS: u64 = 300;

/// Within these lengths, a round has as many symbols. A shorter word is hardly quicker, and fewer words tell nothing.
const SOFT_LENGTHS: (usize, usize) = (1024, 8192);
const BEST_EFFORT_LENGTHS: (usize, usize) = (256, 8192);

/// A code's part in a round ends at one failure for so many of those words, since a word that fails takes the longest.
const WORDS_FOR_A_FAILURE: u64 = 25;

/// A code meets a rate if it has fewer failures than this, where that rate would give twice as many.
const TELLING_FAILURES: u64 = 6;

/// Each of its simulations has trials of its own, so that no figure is flattered by the choice that led to it.
pub(super) struct Contest<'a> {
    /// Whether the decoder is the soft one, and not best effort.
    soft: bool,
    channel: Channel,
    seed: u64,
    next_trial: u64,
    progress: &'a Progress,
}

impl<'a> Contest<'a> {
    pub fn new(soft: bool, channel: Channel, seed: u64, progress: &'a Progress) -> Self {
        Self { soft, channel, seed, next_trial: 0, progress }
    }

    fn round(&mut self, codes: &[Code]) -> Result<Vec<Tally>> {
        let usual = if self.soft { SOFT_WORDS } else { BEST_EFFORT_WORDS };
        let (shortest, longest) = if self.soft { SOFT_LENGTHS } else { BEST_EFFORT_LENGTHS };
        let words = usual * 1024 / codes[0].length().clamp(shortest, longest) as u64;
        self.run(codes, words.div_ceil(codes.len() as u64), usual / WORDS_FOR_A_FAILURE)
    }

    fn run(&mut self, codes: &[Code], words: u64, most_failures: u64) -> Result<Vec<Tally>> {
        let choice = DecoderChoice::new().soft(self.soft).best_effort(!self.soft);
        let decoders = codes.iter().map(|code| choice.build(code)).collect::<Result<_>>()?;
        let trials = self.next_trial..self.next_trial + words;
        self.next_trial = trials.end;
        let simulation = Simulation::new(decoders, self.seed).max_failures(most_failures);
        let tallies = simulation.run(self.channel, trials, self.progress)?;
        self.progress.check()?;
        Ok(tallies)
    }
}

impl Judge for Contest<'_> {
    /// Plays rounds, each of which drops the worse half, and any code that is clearly worse than the best.
    fn best(&mut self, mut codes: Vec<Code>) -> Result<Code> {
        while codes.len() > 1 {
            codes = survivors(&self.round(&codes)?).into_iter().map(|place| codes[place].clone()).collect();
        }
        Ok(codes.remove(0))
    }

    fn any_meets(&mut self, codes: &[Code], rate: f64) -> Result<bool> {
        let words = (2.0 * TELLING_FAILURES as f64 / rate).ceil() as u64;
        Ok(self.run(codes, words, TELLING_FAILURES)?.iter().any(|tally| tally.failures() < TELLING_FAILURES))
    }

    fn rating(&mut self, code: &Code) -> Result<Rating> {
        Ok(Rating::Measured(self.round(std::slice::from_ref(code))?.remove(0)))
    }
}

/// The places of the codes that stay, in order.
fn survivors(tallies: &[Tally]) -> Vec<usize> {
    let rate = |place: usize| tallies[place].word_error_rate();
    let mut places = Vec::from_iter(0..tallies.len());
    places.sort_by(|&a, &b| rate(a).total_cmp(&rate(b)));
    // Codes that never failed cannot be told apart. One of middling distance is furthest from a floor and from a cliff.
    let equals = places.partition_point(|&place| rate(place) == rate(places[0]));
    let middle = places[equals / 2];
    places[..equals].sort_by_key(|place| place.abs_diff(middle));
    places.truncate(tallies.len().div_ceil(2));
    places.retain(|&place| tallies[place].interval().0 <= tallies[middle].interval().1);
    places.sort_unstable();
    places
}
