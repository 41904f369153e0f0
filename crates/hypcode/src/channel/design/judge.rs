//! Comparing codes on the channel of a design.

use std::cmp::Reverse;

use serde::Serialize;

use crate::{
    channel::{Channel, Prediction, Simulation, Tally, predict},
    code::Code,
    decode::{decoder::Decoder, multistage::Multistage},
    error::Result,
    work::Progress,
};

/// How a code does on the channel that it was designed for.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Rating {
    /// For `stages`.
    Predicted(Prediction),
    /// For best effort and the soft decoder, on words that had no part in the choice.
    Measured(Tally),
}

impl Rating {
    /// The predicted or the measured rate.
    pub fn word_error_rate(&self) -> f64 {
        match self {
            Self::Predicted(prediction) => prediction.word_error_rate,
            Self::Measured(tally) => tally.word_error_rate(),
        }
    }
}

pub(super) trait Judge {
    /// The best of some codes of one dimension, which come in order of growing distance.
    fn best(&mut self, codes: Vec<Code>) -> Result<Code>;

    /// Whether one of the codes has at most this word error rate.
    fn any_meets(&mut self, codes: &[Code], rate: f64) -> Result<bool>;

    fn rating(&mut self, code: &Code) -> Result<Rating>;
}

/// The estimate is looser for a larger distance. So a rival within this factor of the best may be better in truth.
const CLOSE_CALL: f64 = 10.0;

/// A close call is simulated for so many symbols, with each word counted as at least [`SHORTEST_WORD`] of them.
const SIMULATED_SYMBOLS: usize = 1 << 24;
const SHORTEST_WORD: usize = 256;

/// The failures of one code that tell something, and those that tell enough.
const FEWEST_FAILURES: u64 = 20;
const ENOUGH_FAILURES: u64 = 1000;

/// Judges by the predictions for `stages`.
pub(super) struct Calculation<'a> {
    pub channel: Channel,
    /// The most that the best code's prediction may be.
    pub allowed: f64,
    pub seed: u64,
    pub progress: &'a Progress,
}

impl Calculation<'_> {
    fn rates(&mut self, codes: &[Code]) -> Result<Vec<f64>> {
        codes.iter().map(|code| Ok(self.rating(code)?.word_error_rate())).collect()
    }

    /// The code that fails least, if the first fails often enough to tell. It has this predicted `rate`.
    fn settle(&self, mut codes: Vec<Code>, rate: f64) -> Result<Code> {
        let words = (SIMULATED_SYMBOLS / codes[0].length().max(SHORTEST_WORD)) as u64;
        if codes.len() == 1 || rate * (words as f64) < FEWEST_FAILURES as f64 {
            return Ok(codes.remove(0));
        }
        let decoders = codes.iter().map(|code| Box::new(Multistage::new(code).guessing()) as Box<dyn Decoder>);
        let simulation = Simulation::new(decoders.collect(), self.seed).max_failures(ENOUGH_FAILURES);
        let tallies = simulation.run(self.channel, 0..words, self.progress)?;
        self.progress.check()?;
        let telling = if tallies[0].failures() >= FEWEST_FAILURES { tallies.len() } else { 1 };
        Ok(codes.remove(first_least(tallies[..telling].iter().map(Tally::word_error_rate))))
    }
}

fn first_least(rates: impl Iterator<Item = f64>) -> usize {
    rates.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a candidate").0
}

impl Judge for Calculation<'_> {
    fn best(&mut self, mut codes: Vec<Code>) -> Result<Code> {
        // Of equal rates, the larger distance is worth more.
        codes.sort_by_key(|code| Reverse(code.distance()));
        let rates = self.rates(&codes)?;
        let best = first_least(rates.iter().copied());
        // The rivals are the hyperbolic end of the scale, and the Reed-Muller code.
        let is_close_rival = |&place: &usize| {
            let is_rival = place != best && (place == 0 || codes[place].family().is_some());
            is_rival && rates[place] <= self.allowed.min(CLOSE_CALL * rates[best])
        };
        let finalists = [best].into_iter().chain((0..codes.len()).filter(is_close_rival));
        self.settle(finalists.map(|place| codes[place].clone()).collect(), rates[best])
    }

    fn any_meets(&mut self, codes: &[Code], rate: f64) -> Result<bool> {
        Ok(self.rates(codes)?.into_iter().any(|predicted| predicted <= rate))
    }

    fn rating(&mut self, code: &Code) -> Result<Rating> {
        predict(&Multistage::new(code).guessing(), self.channel, self.progress).map(Rating::Predicted)
    }
}
