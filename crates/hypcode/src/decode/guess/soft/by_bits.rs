//! In characteristic 2: ordered statistics on the bits of each line, and on those of the whole word.

use super::{
    leader::{Certainty, Leader},
    odds::Odds,
};
use crate::{
    decode::{
        guess::passes::{BitChecks, Bitwise, MOST_BIT_CHECKS, RankedBits, Rounds, work_of_elimination},
        line::apply,
    },
    error::Result,
    work::{Meter, limits::MAX_MATRIX_ENTRIES},
};

/// The most patterns on each line in the first turn of the stages, which cost about as much as its elimination.
const FIRST_PATTERNS: usize = 32;

/// Each further turn has this many times the patterns, so that all earlier turns add little.
const GROWTH: usize = 16;

/// The whole word is not searched if more errors than this are expected in its free bits. It would take too many patterns.
const MOST_FREE_ERRORS: f32 = 6.0;

/// Up to this work it is searched even if the leader is as good as certain, since its odds know nothing of its neighbours.
/// And it gets this many patterns, since a code with few checks has more neighbours than a random one.
const WORK_FOR_NEIGHBOURS: u64 = 1 << 20;
const PATTERNS_FOR_NEIGHBOURS: usize = 256;

/// Bits count as independent if the mass of all words is at most this many times larger when they are taken to be so.
const MOST_EXTRA_MASS: f64 = 1.2;

/// A soft word as the reliabilities of its bits.
pub(super) struct BitWord {
    reliabilities: Vec<f32>,
    /// Whether that is about all that the word says. With one of q tones it is not: a wrong symbol has many wrong bits.
    pub says_all: bool,
}

impl BitWord {
    pub fn new(Leader { costs, .. }: &Leader, odds: &Odds) -> Self {
        let reliabilities = costs.reliabilities(|cost| odds.scaled(cost));
        let mass = || reliabilities.iter().map(|&cost| f64::from(-cost).exp().ln_1p()).sum::<f64>();
        Self { says_all: costs.is_of_bits() || mass() <= MOST_EXTRA_MASS * odds.mass, reliabilities }
    }
}

#[derive(Default)]
pub(super) struct BitSearch {
    /// Those of the whole code, once they have been needed.
    checks: Option<BitChecks>,
}

impl BitSearch {
    /// One turn of the stages, then the whole word, then more turns. Returns whether the work ran out.
    pub fn run(
        &mut self,
        rounds: &mut Rounds,
        word: &BitWord,
        leader: &mut Leader,
        odds: &Odds,
        meter: &mut Meter,
    ) -> Result<bool> {
        if rounds.is_one_line() {
            return self.on_whole_word(word, leader, odds, meter);
        }
        let costs = leader.costs;
        let bitwise = Bitwise { symbols: &costs.best, basis: &costs.basis, reliabilities: &word.reliabilities };
        let mut turn = |patterns: usize, leader: &mut Leader, meter: &mut Meter| {
            if !leader.is_in_doubt(odds) || meter.is_spent() {
                return Ok(false);
            }
            leader.offer_all(rounds.guess_by_bits(bitwise, patterns, meter))
        };
        turn(FIRST_PATTERNS, leader, meter)?;
        let wants_more = meter.within(meter.left() / 2, |meter| self.on_whole_word(word, leader, odds, meter))?;
        // A line has no more patterns than this.
        let longest = leader.code.grid().sides().iter().max().map_or(0, |side| side * costs.basis.len());
        let all = 2_usize.saturating_pow(longest as u32);
        let mut patterns = FIRST_PATTERNS;
        while patterns < all {
            patterns = patterns.saturating_mul(GROWTH);
            turn(patterns, leader, meter)?;
        }
        Ok(wants_more || meter.is_spent())
    }

    /// With all the checks of the code. Returns whether more work would let it go further.
    pub fn on_whole_word(
        &mut self,
        word: &BitWord,
        leader: &mut Leader,
        odds: &Odds,
        meter: &mut Meter,
    ) -> Result<bool> {
        let Leader { code, costs, .. } = *leader;
        let bit_checks = (code.length() - code.dimension()) * code.field().degree();
        let work = work_of_elimination(word.reliabilities.len(), bit_checks);
        let is_wanted = leader.is_in_doubt(odds) || (leader.is_open() && work <= WORK_FOR_NEIGHBOURS);
        if !is_wanted || bit_checks > MOST_BIT_CHECKS || bit_checks * word.reliabilities.len() > MAX_MATRIX_ENTRIES {
            return Ok(false);
        }
        let bits = RankedBits::new(word.reliabilities.iter().copied());
        if bits.errors_past(bit_checks) > MOST_FREE_ERRORS {
            return Ok(false);
        } else if work >= meter.left() {
            return Ok(true);
        }
        let checks = match &mut self.checks {
            Some(checks) if checks.basis == costs.basis => checks,
            other => {
                let rows = code.parity_check_matrix()?.into_iter();
                other.insert(BitChecks::new(code.field().tables(), &costs.basis, code.length(), rows))
            }
        };
        let posterior =
            checks.search(&code.syndromes(&costs.best)?, &bits, PATTERNS_FOR_NEIGHBOURS..=usize::MAX, meter);
        if let Some(best) = posterior.iter().flat_map(|posterior| &posterior.candidates).next() {
            let mut codeword = costs.best.clone();
            apply(code.field().tables(), &best.errata, &mut codeword);
            leader.offer(codeword)?;
            if word.says_all && !meter.is_spent() {
                leader.certainty = Certainty::Settled;
            }
        }
        Ok(meter.is_spent())
    }
}
