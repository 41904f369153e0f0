//! Ordered statistics decoding on the bits of a word, after Fossorier and Lin (1995).
//!
//! In characteristic 2, r checks on symbols of e bits are re checks on bits.
//!
//! ```text
//! search(syndromes, reliabilities):
//!     take the least reliable bits that the checks determine: the *solved* bits      (Reduced::new)
//!     for each likely pattern of errors in the other bits, the *free* ones:          (PatternSearch::visit)
//!         let the checks fill in the solved bits, and keep the cheapest errors
//!     weigh the patterns that were not tried                                         (PatternSearch::weight_not_tried)
//! ```
//!
//! Nearly all the errors are among the solved bits, so few patterns are needed.

use std::array::from_fn;

use super::posterior::{NEGLIGIBLE, Posterior};
use crate::{
    decode::line::Erratum,
    kernel::{LogTables, Symbol},
    linalg::{eliminate_bits, insert_bits},
    transform::{Axis, Map},
    work::Meter,
};

/// The most checks on bits. With more, the other bits hold too many errors to try.
pub(crate) const MOST_BIT_CHECKS: usize = 64 * LIMBS;
const LIMBS: usize = 8;

/// The errors that a search keeps. Those after them have next to none of the probability.
const KEPT: usize = 8;

/// The steps in which the costs of patterns are counted, which only sets how many are tried.
const BINS: usize = 128;

/// The operations charged for a pattern, and for a step of elimination, on each 64 checks.
const PATTERN_WORK: u64 = 48;
const ELIMINATION_WORK: u64 = 1;

/// The count of patterns by their costs is rough, so a search may try this many times the patterns that it was meant to.
const OVERSHOOT: usize = 2;

/// The patterns that were not tried keep at least this share of the probability, which rounding could make zero.
const LEAST_NOT_TRIED: f64 = 1e-9;

/// Checks on symbols, as checks on their bits.
pub(crate) struct BitChecks {
    degree: usize,
    /// For each bit of each position, its syndromes, with that of check b in the bits from be on.
    columns: Vec<[u64; LIMBS]>,
}

impl BitChecks {
    /// Takes as many of the `rows` as fit. They are independent, and each has a factor for each of `length` positions.
    pub fn new(field: &LogTables, length: usize, rows: impl Iterator<Item = Vec<u16>>) -> Self {
        let degree = field.order.ilog2() as usize;
        let mut columns = vec![[0; LIMBS]; length * degree];
        for (check, row) in rows.take(MOST_BIT_CHECKS / degree).enumerate() {
            for (bit, column) in columns.iter_mut().enumerate() {
                insert_bits(column, check * degree, field.mul(row[bit / degree], 1 << (bit % degree)));
            }
        }
        Self { degree, columns }
    }

    /// Those of the stages, on the lines along an axis.
    pub(super) fn of_lines<S: Symbol>(axis: &Axis<S>) -> Self {
        Self::new(&axis.field, axis.side(), (0..axis.side()).map(|check| axis.row(Map::Checks, check)))
    }

    /// Lists likely errors with these first syndromes, trying about so many `patterns`. None, if the meter runs out.
    ///
    /// A bit's reliability is the cost of changing it, which is finite.
    pub(super) fn search(
        &self,
        syndromes: &[u16],
        reliabilities: &[f32],
        patterns: usize,
        meter: &mut Meter,
    ) -> Option<Posterior> {
        let checks = syndromes.len() * self.degree;
        let limbs = checks.div_ceil(64).next_power_of_two();
        let pattern_work = PATTERN_WORK * limbs as u64;
        let affordable = meter.left() / (OVERSHOOT as u64 * pattern_work);
        let patterns = (patterns as u64).min(affordable).max(1) as usize;
        meter.charge(ELIMINATION_WORK * (self.columns.len() * (checks * limbs + BINS)) as u64)?;
        let search = match limbs {
            1 => PatternSearch::<1>::run,
            2 => PatternSearch::<2>::run,
            4 => PatternSearch::<4>::run,
            _ => PatternSearch::<LIMBS>::run,
        };
        let (posterior, tried) = search(self, syndromes, reliabilities, patterns);
        meter.charge(pattern_work * tried as u64)?;
        Some(posterior)
    }

    /// The likeliest error that a search finds.
    pub fn likeliest(&self, syndromes: &[u16], reliabilities: &[f32], meter: &mut Meter) -> Option<Vec<Erratum>> {
        Some(self.search(syndromes, reliabilities, usize::MAX, meter)?.candidates.swap_remove(0).errata)
    }
}

/// A bit that is tried, and the solved bits that change with it.
#[derive(Clone, Copy)]
struct Free<const L: usize> {
    bit: usize,
    column: [u64; L],
    cost: f32,
    /// exp(−cost).
    odds: f32,
}

/// The checks, solved for the least reliable bits that they determine. There are up to 64·`L`.
struct Reduced<const L: usize> {
    /// The bit that each check is solved for.
    solved: Vec<usize>,
    /// Cheapest first.
    free: Vec<Free<L>>,
    /// The solved bits that are wrong if no free one is.
    syndrome: [u64; L],
}

impl<const L: usize> Reduced<L> {
    fn new(code: &BitChecks, syndromes: &[u16], reliabilities: &[f32]) -> Self {
        let checks = syndromes.len() * code.degree;
        let mut order = Vec::from_iter(0..reliabilities.len());
        order.sort_by(|&a, &b| reliabilities[a].total_cmp(&reliabilities[b]));

        let in_use: [u64; L] = from_fn(|limb| !u64::MAX.unbounded_shl(checks.saturating_sub(64 * limb) as u32));
        let column = |&bit: &usize| from_fn(|limb| code.columns[bit][limb] & in_use[limb]);
        let mut columns = Vec::from_iter(order.iter().map(column));
        let mut syndrome = [0; L];
        for (check, &symbol) in syndromes.iter().enumerate() {
            insert_bits(&mut syndrome, check * code.degree, symbol);
        }
        columns.push(syndrome);
        let pivot_rows = eliminate_bits(&mut columns, in_use);

        let mut solved = vec![0; checks];
        let mut free = Vec::new();
        for ((&bit, &column), pivot_row) in order.iter().zip(&columns).zip(pivot_rows) {
            match pivot_row {
                Some(row) => solved[row] = bit,
                None => free.push(Free { bit, column, cost: reliabilities[bit], odds: (-reliabilities[bit]).exp() }),
            }
        }
        debug_assert_eq!(free.len() + checks, reliabilities.len(), "the checks are independent");
        Self { solved, free, syndrome: columns[order.len()] }
    }
}

struct BitError<const L: usize> {
    cost: f32,
    /// The free bits that are wrong, by number.
    free: Vec<usize>,
    /// The solved bits that are wrong, by their checks.
    solved: [u64; L],
}

struct PatternSearch<const L: usize> {
    /// Cheapest first.
    free: Vec<Free<L>>,
    /// For each byte of the solved bits, the cost of each of its values.
    byte_costs: Vec<[f32; 256]>,
    /// The dearest pattern that is tried, and how many more may be.
    reach: f32,
    left: usize,
    /// The free bits of the present pattern, and the odds of all patterns so far.
    pattern: Vec<usize>,
    covered: f64,
    /// Cheapest first.
    found: Vec<BitError<L>>,
}

impl<const L: usize> PatternSearch<L> {
    /// Returns the posterior, and the number of patterns tried.
    fn run(code: &BitChecks, syndromes: &[u16], reliabilities: &[f32], patterns: usize) -> (Posterior, usize) {
        let Reduced { solved, free, syndrome } = Reduced::new(code, syndromes, reliabilities);
        let most = patterns.saturating_mul(OVERSHOOT);
        let mut search = Self {
            byte_costs: solved.chunks(8).map(|bits| costs_of_subsets(bits, reliabilities)).collect(),
            reach: reach(&free, patterns),
            free,
            left: most,
            pattern: Vec::new(),
            covered: 0.0,
            found: Vec::new(),
        };
        search.visit(0, syndrome, 0.0, 1.0);

        let weighed = |error: &BitError<L>| {
            let rows = (0..solved.len()).filter(|row| error.solved[row / 64] >> (row % 64) & 1 == 1);
            let bits = rows.map(|row| solved[row]).chain(error.free.iter().copied());
            (errata(bits.collect(), code.degree), f64::from(-error.cost))
        };
        let unknown = search.weight_not_tried(reliabilities, solved.len());
        (Posterior::new(search.found.iter().map(weighed).collect(), unknown), most - search.left)
    }

    /// Tries the present pattern, which leaves these solved bits, and all that add free bits from `first` on.
    fn visit(&mut self, first: usize, solved: [u64; L], cost: f32, odds: f32) {
        self.left -= 1;
        self.covered += f64::from(odds);
        let byte = |index: usize| usize::from((solved[index / 8] >> (8 * (index % 8))) as u8);
        let total = self.byte_costs.iter().enumerate().fold(cost, |total, (index, costs)| total + costs[byte(index)]);
        if self.found.get(KEPT - 1).is_none_or(|dearest| total < dearest.cost) {
            self.keep(BitError { cost: total, free: self.pattern.clone(), solved });
        }
        for index in first..self.free.len() {
            let free = self.free[index];
            if cost + free.cost > self.reach || self.left == 0 {
                break;
            }
            self.pattern.push(free.bit);
            self.visit(index + 1, from_fn(|limb| solved[limb] ^ free.column[limb]), cost + free.cost, odds * free.odds);
            self.pattern.pop();
        }
    }

    fn keep(&mut self, error: BitError<L>) {
        self.reach = self.reach.min(error.cost + NEGLIGIBLE as f32);
        self.found.truncate(KEPT - 1);
        self.found.insert(self.found.partition_point(|found| found.cost <= error.cost), error);
    }

    /// The logarithm of the odds of all errors that were not tried. Each of them fits with the chance 2^−checks.
    fn weight_not_tried(&self, reliabilities: &[f32], checks: usize) -> f64 {
        let right_or_wrong = |cost: f32| f64::from(-cost).exp().ln_1p();
        let all_patterns: f64 = self.free.iter().map(|free| right_or_wrong(free.cost)).sum();
        let all_errors: f64 = reliabilities.iter().copied().map(right_or_wrong).sum();
        let not_tried = (1.0 - self.covered / all_patterns.exp()).max(LEAST_NOT_TRIED);
        not_tried.ln() + all_errors - checks as f64 * std::f64::consts::LN_2
    }
}

/// The cost of changing each subset of up to eight bits.
fn costs_of_subsets(bits: &[usize], reliabilities: &[f32]) -> [f32; 256] {
    let mut costs = [0.0; 256];
    for subset in 1..1_usize << bits.len() {
        let lowest = subset.trailing_zeros() as usize;
        costs[subset] = costs[subset ^ (1 << lowest)] + reliabilities[bits[lowest]];
    }
    costs
}

/// The cost up to which there are about so many patterns.
fn reach<const L: usize>(free: &[Free<L>], patterns: usize) -> f32 {
    // The subsets of this many cheapest bits are enough already.
    let most: f32 = free.iter().take(patterns.ilog2() as usize + 1).map(|free| free.cost).sum();
    let step = most / (BINS - 1) as f32;
    // The number of patterns by their cost, with one more bit taken in at a time.
    let mut counts = [0.0_f32; BINS];
    counts[0] = 1.0;
    for free in free.iter().take_while(|free| free.cost <= most && step > 0.0) {
        let before = counts;
        let shift = (free.cost / step).round() as usize;
        counts.iter_mut().skip(shift).zip(before).for_each(|(count, more)| *count += more);
    }
    let mut sum = 0.0;
    let are_few = |count: &&f32| {
        sum += **count;
        sum <= patterns as f32
    };
    (counts.iter().take_while(are_few).count() as f32) * step
}

/// The errata of symbols in which these bits are wrong.
fn errata(mut bits: Vec<usize>, degree: usize) -> Vec<Erratum> {
    bits.sort_unstable();
    let erratum = |bits: &[usize]| Erratum {
        position: (bits[0] / degree) as u32,
        value: bits.iter().map(|bit| 1 << (bit % degree)).sum(),
    };
    bits.chunk_by(|a, b| a / degree == b / degree).map(erratum).collect()
}
