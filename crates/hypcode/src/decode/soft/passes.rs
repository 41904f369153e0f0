//! Looking for likely codewords, by the cheapest pass first, until one is as good as certain.

use super::{
    Leader,
    odds::{Odds, SURE},
    proof,
};
use crate::{
    decode::{
        best_effort::{
            Allowance, BitChecks, Likelihood, MOST_BIT_CHECKS, Rounds, binary,
            erasures::{Filling, fill},
        },
        decoder::Decoder,
        johnson::Johnson,
        multistage::{Corrector, Multistage},
        reed_solomon::{
            apply,
            soft::{Entry, Gains, Score},
        },
        soft_word::Costs,
    },
    error::Result,
    kernel::{ByWidth, by_width},
    progress::watch,
};

/// The patterns on each line in the first turn of the stages, and how many times more each later turn takes.
const FIRST_PATTERNS: usize = 256;
const GROWTH: usize = 8;

/// The recursion over GF(2) starts with one part in this many of the allowance, and follows at most so many paths.
const PATHS_SHARE: usize = 128;
const MOST_PATHS: usize = 1 << 12;

/// Ordered statistics on the whole word may have one part in this many, and takes at most so many bits.
const WHOLE_WORD_SHARE: usize = 8;
const MOST_BITS: usize = 1 << 14;

/// Interpolation takes so many symbols of each position, with their probabilities in so many steps.
const INTERPOLATED_SYMBOLS: usize = 4;
const LEVELS: f64 = 256.0;

/// How a run of the passes went.
#[derive(Default)]
pub(super) struct Run {
    /// Whether a larger allowance would let it search further.
    pub wants_more: bool,
    /// Over GF(2), whether a longer list found a likelier codeword than the first list did.
    pub was_hard: bool,
}

pub(super) struct Passes {
    corrector: Corrector,
    rounds: ByWidth<Rounds<u8>, Rounds<u16>>,
    /// Those of the whole code, if they are few.
    checks: Option<BitChecks>,
}

impl Passes {
    pub fn new(hard: &Multistage) -> Self {
        let (code, field) = (hard.code(), hard.code().field());
        let [bits, bit_checks] = [code.length(), code.length() - code.dimension()].map(|count| count * field.degree());
        let is_short = field.characteristic() == 2 && bits <= MOST_BITS && bit_checks <= MOST_BIT_CHECKS;
        let rows = is_short.then(|| code.parity_check_matrix().expect("the matrix is small"));
        Self {
            corrector: hard.corrector(),
            rounds: by_width!(map code.grid().axes(), axes => Rounds::new(axes, code.downset())),
            checks: rows.map(|rows| BitChecks::new(field.tables(), code.length(), rows.into_iter())),
        }
    }

    /// Offers the leader all that it finds. `is_again` says that an earlier run has, with less work.
    pub fn run(
        &mut self,
        lists: &Johnson,
        leader: &mut Leader,
        odds: &Odds,
        is_again: bool,
        allowance: &mut Allowance,
    ) -> Result<Run> {
        let (code, costs) = (leader.code, leader.costs);
        let mut by_paths = Run::default();
        // Ordered statistics and interpolation take all the work that they are given.
        let mut wants_more = self.checks.is_some() || code.grid().variables() == 1 && costs.q > 2;
        let is_open = |leader: &Leader| odds.of(leader.cost) < SURE;
        if code.field().characteristic() == 2 {
            let bits =
                (0..code.length()).flat_map(|position| (0..code.field().degree()).map(move |bit| (position, bit)));
            let reliabilities =
                Vec::from_iter(bits.map(|(position, bit)| odds.scaled(costs.reliability(position, bit)) as f32));
            // These two also compare codewords that are near each other, which the odds do not.
            if costs.q == 2 {
                by_paths = on_paths(leader, odds, &reliabilities, is_again, allowance)?;
            }
            self.on_whole_word(leader, &reliabilities, allowance)?;
            if costs.q > 2 && code.grid().variables() > 1 {
                // The rounds below are for noise that hits whole symbols, and get what is left.
                let mut part = allowance.part(7, 8);
                let mut patterns = FIRST_PATTERNS;
                while is_open(leader) && !part.is_spent() && patterns < usize::MAX {
                    let found = by_width!(&mut self.rounds, rounds => rounds.guess_by_bits(&costs.best, &reliabilities, patterns, &mut part));
                    found.map(|codeword| leader.offer(codeword)).transpose()?;
                    patterns = patterns.saturating_mul(GROWTH);
                }
                wants_more |= part.is_spent();
                allowance.left += part.left;
            }
        }
        if is_open(leader) {
            let channel = Vec::from_iter((0..code.length()).map(|position| likelihoods(costs, odds, position)));
            let found = by_width!(&mut self.rounds, rounds => rounds.propagate(&channel, allowance));
            found.map(|codeword| leader.offer(codeword)).transpose()?;
        }
        if is_open(leader) && code.grid().variables() == 1 {
            by_interpolation(lists, leader, odds, allowance)?;
        }
        allowance.progress.check()?;
        Ok(Run { wants_more: wants_more || by_paths.wants_more || allowance.is_spent(), ..by_paths })
    }

    /// Offers what the stages find, with the blank positions erased and as they are. Returns whether that has a
    /// codeword within half the distance.
    pub fn on_hard_decisions(&mut self, leader: &mut Leader, allowance: &Allowance) -> Result<bool> {
        let (code, costs) = (leader.code, leader.costs);
        let blanks = Vec::from_iter((0..code.length()).filter(|&at| costs.is_blank(at)));
        for erasures in [&blanks[..], &[]].into_iter().take(if blanks.is_empty() { 1 } else { 2 }) {
            let mut word = costs.best.clone();
            if let Some(errors) = watch(allowance.progress, word.len(), || self.corrector.guess(&mut word, erasures))? {
                let is_near =
                    2 * errors + erasures.len() < code.distance() && (code.is_downset() || code.contains(&word)?);
                leader.offer(word)?;
                if is_near {
                    return Ok(true);
                }
            } else if erasures.len() >= code.distance()
                && let Filling::One(codeword) = fill(code, &word, erasures, allowance.left as f64, allowance.progress)?
            {
                leader.offer(codeword)?;
            }
        }
        Ok(false)
    }

    fn on_whole_word(&self, leader: &mut Leader, reliabilities: &[f32], allowance: &mut Allowance) -> Result<()> {
        let Some(checks) = self.checks.as_ref().filter(|_| !proof::by_distance(leader)) else { return Ok(()) };
        let (mut word, mut part) = (leader.costs.best.clone(), allowance.part(1, WHOLE_WORD_SHARE));
        if let Some(errata) = checks.likeliest(&leader.code.syndromes(&word)?, reliabilities, &mut part) {
            apply(leader.code.field().tables(), &errata, &mut word);
            leader.offer(word)?;
        }
        allowance.left += part.left;
        Ok(())
    }
}

/// Over GF(2), follows ever more paths, until that finds nothing likelier than a codeword that is as good as certain.
fn on_paths(
    leader: &mut Leader,
    odds: &Odds,
    reliabilities: &[f32],
    is_again: bool,
    allowance: &mut Allowance,
) -> Result<Run> {
    let code = leader.code;
    let signed = |(&reliability, &bit): (&f32, &u16)| if bit == 1 { -reliability } else { reliability };
    let llrs = Vec::from_iter(reliabilities.iter().zip(&leader.costs.best).map(signed));
    let each = binary::PATH_WORK * code.length() * (code.grid().variables() + 1);
    let mut size = (allowance.left / PATHS_SHARE / each).clamp(1, MOST_PATHS);
    let first = size;
    let mut was_hard = false;
    loop {
        let mut is_open = false;
        for codeword in binary::list(code.downset(), &llrs, size, allowance).into_iter().flatten() {
            is_open |= leader.offer(codeword)?;
        }
        was_hard |= is_open && size > first;
        is_open |= odds.of(leader.cost) < SURE;
        // An earlier round may have found all that the first list has.
        is_open |= is_again && size == first;
        // A list that holds every codeword has found the likeliest.
        let has_all = size.ilog2() as usize >= code.downset().size;
        let more = (size * GROWTH).min(allowance.left / 2 / each).min(MOST_PATHS);
        if !is_open || has_all || more <= size || proof::by_distance(leader) {
            return Ok(Run { wants_more: size < MOST_PATHS, was_hard });
        }
        size = more;
    }
}

/// Kötter and Vardy's decoder reaches furthest when the gains are the probabilities. It runs at growing cost.
fn by_interpolation(lists: &Johnson, leader: &mut Leader, odds: &Odds, allowance: &mut Allowance) -> Result<()> {
    let costs = leader.costs;
    let mut gains = Gains::with_capacity(costs.best.len());
    for position in 0..costs.best.len() {
        let mass = costs.spread(position, odds.scale).0;
        let entry =
            |(symbol, cost): (u16, f64)| Entry { symbol, gain: (LEVELS * (-odds.scaled(cost) - mass).exp()) as Score };
        gains.push(costs.cheapest(position, INTERPOLATED_SYMBOLS).into_iter().map(entry));
    }
    let mut left = allowance.left as u64;
    for share in [left / GROWTH as u64, left] {
        let mut found = Vec::new();
        if odds.of(leader.cost) < SURE {
            lists.scoring(&gains, 1, &mut found, &mut left, share, allowance.progress)?;
        }
        found.into_iter().try_for_each(|codeword| leader.offer(codeword).map(drop))?;
    }
    allowance.left = left as usize;
    Ok(())
}

/// The two likeliest symbols of a position, each against the mean of the rest.
fn likelihoods(costs: &Costs, odds: &Odds, position: usize) -> [Likelihood; 2] {
    let choices = costs.cheapest(position, 2);
    let second = (-odds.scaled(choices[1].1)).exp();
    if costs.q == 2 {
        return [Likelihood::new(choices[0].0, 1.0 / second), Likelihood::NONE];
    }
    let rest = (costs.spread(position, odds.scale).0.exp_m1() - second) / (costs.q - 2) as f64;
    let rest = rest.max(Odds::least_weight());
    [Likelihood::new(choices[0].0, 1.0 / rest), Likelihood::new(choices[1].0, second / rest)]
}
