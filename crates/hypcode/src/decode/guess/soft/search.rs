//! Looking for likely codewords, by the cheapest pass first, until one is as good as certain.
//!
//! | Pass | Runs on |
//! |---|---|
//! | `by_paths` | GF(2) |
//! | `by_whole_word` | Characteristic 2, with few checks |
//! | `by_bits_of_lines` | GF(4), GF(8), …, in several variables |
//! | `by_rounds` | Every code |
//! | `by_interpolation` | One variable |
//!
//! The first two run even on a leader that is as good as certain. They compare it with its neighbours, which its odds
//! know nothing of.

use super::{
    costs::{Choice, SymbolCosts},
    leader::Leader,
    odds::Odds,
    proof,
};
use crate::{
    decode::{
        decoder::Decoder,
        guess::passes::{
            BitChecks, Filling, Hints, Likelihood, MOST_BIT_CHECKS, Rounds, fill_erasures, follow_paths, work_of_a_path,
        },
        johnson::Johnson,
        line::{
            apply,
            scored::{Entry, Gains, Score},
        },
        multistage::{Corrector, Multistage},
    },
    error::Result,
    kernel::{ByWidth, by_width},
    work::{Meter, Progress, watch},
};

/// The patterns on each line in the first turn of the stages, which cost about as much as its elimination.
const FIRST_PATTERNS: usize = 256;

/// A pass that tries again takes this many times the work, so that all its earlier tries add little.
const GROWTH: u64 = 8;

/// The paths start with one part in this many of the work, since most words need few.
const PATHS_SHARE: u64 = 128;

/// The most paths, which bounds their memory.
const MOST_PATHS: u64 = 1 << 12;

/// Ordered statistics on the whole word may have one part in this many. It gains little by more patterns.
const WHOLE_WORD_SHARE: u64 = 8;

/// The most bits in such a word. In a longer one, too many of the reliable bits are wrong.
const MOST_BITS: usize = 1 << 14;

/// The search by bits leaves one part in this many to the rounds, for noise that hits whole symbols.
const ROUNDS_SHARE: u64 = 8;

/// Interpolation takes so many symbols of each position. Less likely ones would get no multiplicity.
const INTERPOLATED_SYMBOLS: usize = 4;

/// The steps in which it is given their probabilities: finer than any multiplicities that it can afford.
const LEVELS: f64 = 256.0;

/// How a run of the passes went.
#[derive(Default)]
pub(super) struct PassReport {
    /// Whether more work would let it search further.
    pub wants_more: bool,
    /// Over GF(2), whether a longer list found a likelier codeword than the first list did.
    pub was_hard: bool,
}

/// The working memory of the passes.
pub(super) struct Passes {
    corrector: Corrector,
    rounds: ByWidth<Rounds<u8>, Rounds<u16>>,
    /// Those of the whole code, if they are few.
    checks: Option<BitChecks>,
}

impl Passes {
    pub fn new(hard: &Multistage) -> Self {
        let code = hard.code();
        let field = code.field();
        let bits = code.length() * field.degree();
        let bit_checks = (code.length() - code.dimension()) * field.degree();
        let is_short = field.characteristic() == 2 && bits <= MOST_BITS && bit_checks <= MOST_BIT_CHECKS;
        let rows = is_short.then(|| code.parity_check_matrix().expect("the matrix is small"));
        Self {
            corrector: hard.corrector(),
            rounds: by_width!(map code.grid().axes(), axes => Rounds::new(axes, code.downset())),
            checks: rows.map(|rows| BitChecks::new(field.tables(), code.length(), rows.into_iter())),
        }
    }

    /// Offers what the stages find, with the blank positions erased and as they are. Returns whether that has a
    /// codeword within half the distance. `budget` is for filling the blanks, if the stages cannot.
    pub fn on_hard_decisions(&mut self, leader: &mut Leader, budget: u64, progress: &Progress) -> Result<bool> {
        let Leader { code, costs, .. } = *leader;
        let blanks = Vec::from_iter((0..code.length()).filter(|&position| costs.is_blank(position)));
        let mut tries = vec![&blanks[..], &[]];
        tries.dedup();
        for erasures in tries {
            let mut word = costs.best.clone();
            if let Some(errors) = watch(progress, word.len(), || self.corrector.guess(&mut word, erasures))? {
                let is_near =
                    2 * errors + erasures.len() < code.distance() && (code.is_downset() || code.contains(&word)?);
                leader.offer(word)?;
                if is_near {
                    return Ok(true);
                }
            } else if erasures.len() >= code.distance()
                && let Filling::One(codeword) = fill_erasures(code, &word, erasures, budget as f64, progress)?
            {
                leader.offer(codeword)?;
            }
        }
        Ok(false)
    }

    /// Offers the leader all that the passes find. `is_again` says that an earlier run has, with less work.
    pub fn run(
        &mut self,
        lists: &Johnson,
        leader: &mut Leader,
        odds: &Odds,
        is_again: bool,
        meter: &mut Meter,
    ) -> Result<PassReport> {
        let field = leader.code.field();
        let is_binary = field.order() == 2;
        let is_one_line = leader.code.grid().variables() == 1;
        let mut report = PassReport::default();
        if field.characteristic() == 2 {
            let reliabilities = reliabilities(leader, odds);
            if is_binary {
                report = by_paths(leader, odds, &reliabilities, is_again, meter)?;
            }
            meter.within(meter.left() / WHOLE_WORD_SHARE, |meter| self.by_whole_word(leader, &reliabilities, meter))?;
            if !is_binary && !is_one_line {
                let most = meter.left() / ROUNDS_SHARE * (ROUNDS_SHARE - 1);
                report.wants_more =
                    meter.within(most, |meter| self.by_bits_of_lines(leader, odds, &reliabilities, meter))?;
            }
        }
        if !odds.are_sure(leader.cost) {
            self.by_rounds(leader, odds, meter)?;
        }
        if !odds.are_sure(leader.cost) && is_one_line {
            by_interpolation(lists, leader, odds, meter)?;
        }
        meter.check()?;
        // Ordered statistics and interpolation can use any work that they are given.
        report.wants_more |= meter.is_spent() || self.checks.is_some() || (is_one_line && !is_binary);
        Ok(report)
    }

    /// Ordered statistics with all the checks of the code.
    fn by_whole_word(&self, leader: &mut Leader, reliabilities: &[f32], meter: &mut Meter) -> Result<()> {
        let Some(checks) = self.checks.as_ref().filter(|_| !proof::by_distance(leader)) else { return Ok(()) };
        let mut word = leader.costs.best.clone();
        if let Some(errata) = checks.likeliest(&leader.code.syndromes(&word)?, reliabilities, meter) {
            apply(leader.code.field().tables(), &errata, &mut word);
            leader.offer(word)?;
        }
        Ok(())
    }

    /// The stages with ordered statistics on each line, with ever more patterns. Returns whether the work ran out.
    fn by_bits_of_lines(
        &mut self,
        leader: &mut Leader,
        odds: &Odds,
        reliabilities: &[f32],
        meter: &mut Meter,
    ) -> Result<bool> {
        let word = &leader.costs.best;
        let mut patterns = FIRST_PATTERNS;
        while !odds.are_sure(leader.cost) && !meter.is_spent() && patterns < usize::MAX {
            let found =
                by_width!(&mut self.rounds, rounds => rounds.guess_by_bits(word, reliabilities, patterns, meter));
            leader.offer_all(found)?;
            patterns = patterns.saturating_mul(GROWTH as usize);
        }
        Ok(meter.is_spent())
    }

    fn by_rounds(&mut self, leader: &mut Leader, odds: &Odds, meter: &mut Meter) -> Result<()> {
        let channel = Vec::from_iter((0..leader.code.length()).map(|position| hints(leader.costs, odds, position)));
        leader.offer_all(by_width!(&mut self.rounds, rounds => rounds.propagate(&channel, meter)))?;
        Ok(())
    }
}

/// Follows ever more paths, until that finds nothing likelier than a codeword that is as good as certain.
fn by_paths(
    leader: &mut Leader,
    odds: &Odds,
    reliabilities: &[f32],
    is_again: bool,
    meter: &mut Meter,
) -> Result<PassReport> {
    let code = leader.code;
    let signed = |(&reliability, &bit): (&f32, &u16)| if bit == 1 { -reliability } else { reliability };
    let llrs = Vec::from_iter(reliabilities.iter().zip(&leader.costs.best).map(signed));
    let each = work_of_a_path(code);
    let first = (meter.left() / PATHS_SHARE / each).clamp(1, MOST_PATHS);
    let mut size = first;
    let mut was_hard = false;
    loop {
        let has_moved =
            leader.offer_all(follow_paths(code.downset(), &llrs, size as usize, meter).unwrap_or_default())?;
        was_hard |= has_moved && size > first;
        // An earlier round may have found all that the first list has.
        let is_open = has_moved || !odds.are_sure(leader.cost) || (is_again && size == first);
        // A list that holds every codeword has found the likeliest.
        let has_all = size.ilog2() as usize >= code.downset().size;
        // Half of the work is left to the passes after this one.
        let longer = (size * GROWTH).min(meter.left() / 2 / each).min(MOST_PATHS);
        if !is_open || has_all || longer <= size || proof::by_distance(leader) {
            return Ok(PassReport { wants_more: size < MOST_PATHS, was_hard });
        }
        size = longer;
    }
}

/// Kötter and Vardy's decoder reaches furthest when the gains are the probabilities. It runs at growing cost.
fn by_interpolation(lists: &Johnson, leader: &mut Leader, odds: &Odds, meter: &mut Meter) -> Result<()> {
    let costs = leader.costs;
    let mut gains = Gains::with_capacity(costs.best.len());
    for position in 0..costs.best.len() {
        let mass = costs.spread(position, odds.scale).mass;
        let entry =
            |(symbol, cost): Choice| Entry { symbol, gain: (LEVELS * (-odds.scaled(cost) - mass).exp()) as Score };
        gains.push(costs.cheapest(position, INTERPOLATED_SYMBOLS).into_iter().map(entry));
    }
    for most in [meter.left() / GROWTH, meter.left()] {
        if !odds.are_sure(leader.cost) {
            let mut found = Vec::new();
            lists.scoring(&gains, 1, &mut found, most, meter)?;
            leader.offer_all(found)?;
        }
    }
    Ok(())
}

/// In characteristic 2, the cost of changing each bit of the hard decisions.
fn reliabilities(Leader { code, costs, .. }: &Leader, odds: &Odds) -> Vec<f32> {
    let of_position = |position: usize| {
        (0..code.field().degree()).map(move |bit| odds.scaled(costs.reliability(position, bit)) as f32)
    };
    (0..code.length()).flat_map(of_position).collect()
}

/// The two likeliest symbols of a position, each against the mean of the rest.
fn hints(costs: &SymbolCosts, odds: &Odds, position: usize) -> Hints {
    let [(best, _), (runner_up, margin)] = costs.cheapest(position, 2)[..] else { unreachable!("q is at least 2") };
    // These are probabilities over that of the best symbol.
    let of_runner_up = (-odds.scaled(margin)).exp();
    if costs.q == 2 {
        return [Likelihood::new(best, 1.0 / of_runner_up), Likelihood::NONE];
    }
    let of_the_rest = costs.spread(position, odds.scale).mass.exp_m1() - of_runner_up;
    let of_each_other = (of_the_rest / (costs.q - 2) as f64).max(Odds::least_weight());
    [Likelihood::new(best, 1.0 / of_each_other), Likelihood::new(runner_up, of_runner_up / of_each_other)]
}
