//! Ordered statistics decoding on the bits of a word, after Fossorier and Lin (1995).
//!
//! In characteristic 2, r checks on symbols of e bits are re checks on bits. Take the least reliable bits that those
//! determine. Nearly all the errors are among them, so try the few likely patterns of errors in the other bits, and for
//! each let the checks fill in the rest.

use super::{
    allowance::Allowance,
    line::{NEGLIGIBLE, Posterior},
};
use crate::{decode::reed_solomon::Erratum, kernel::LogTables};

/// The most checks on bits. With more, the other bits hold too many errors to try.
pub(crate) const MOST_BIT_CHECKS: usize = 64 * LIMBS;
const LIMBS: usize = 8;

/// The errors that a search keeps.
const KEPT: usize = 8;

/// The steps in which the costs of patterns are counted.
const BINS: usize = 128;

/// The operations charged for a pattern, and for a step of elimination, on each 64 checks.
const PATTERN_WORK: usize = 48;
const ELIMINATION_WORK: usize = 4;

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
                insert(column, check * degree, field.mul(row[bit / degree], 1 << (bit % degree)));
            }
        }
        Self { degree, columns }
    }

    /// Lists likely errors with these first syndromes, trying about so many `patterns`. None, if the allowance runs out.
    ///
    /// A bit's reliability is the cost of changing it, which is finite.
    pub(super) fn search(
        &self,
        syndromes: &[u16],
        reliabilities: &[f32],
        patterns: usize,
        allowance: &mut Allowance,
    ) -> Option<Posterior> {
        let checks = syndromes.len() * self.degree;
        let limbs = checks.div_ceil(64).next_power_of_two();
        let patterns = patterns.min(allowance.left / (2 * PATTERN_WORK * limbs)).max(1);
        allowance.spend(ELIMINATION_WORK * self.columns.len() * (checks * limbs + BINS))?;
        let search = match limbs {
            1 => Search::<1>::run,
            2 => Search::<2>::run,
            4 => Search::<4>::run,
            _ => Search::<LIMBS>::run,
        };
        let (posterior, tried) = search(self, syndromes, reliabilities, patterns);
        allowance.spend(PATTERN_WORK * limbs * tried).map(|()| posterior)
    }

    /// The likeliest error that a search finds.
    pub fn likeliest(
        &self,
        syndromes: &[u16],
        reliabilities: &[f32],
        allowance: &mut Allowance,
    ) -> Option<Vec<Erratum>> {
        Some(self.search(syndromes, reliabilities, usize::MAX, allowance)?.candidates.swap_remove(0).0)
    }
}

/// Puts the bits of `symbol` at `offset`.
fn insert(bits: &mut [u64], offset: usize, symbol: u16) {
    let ones = (0..16).filter(|bit| symbol >> bit & 1 == 1);
    ones.for_each(|bit| bits[(offset + bit) / 64] |= 1 << ((offset + bit) % 64));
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

/// An error: its cost, the free bits in it, and the solved ones.
type Found<const L: usize> = (f32, Vec<usize>, [u64; L]);

/// A search with up to 64·`L` checks.
struct Search<const L: usize> {
    /// Cheapest first.
    free: Vec<Free<L>>,
    /// For each byte of the solved bits, the cost of each of its values.
    costs: Vec<[f32; 256]>,
    /// The dearest pattern that is tried, and how many more may be.
    reach: f32,
    left: usize,
    /// The free bits of the present pattern, and the odds of all patterns so far.
    pattern: Vec<usize>,
    covered: f64,
    /// Cheapest first.
    found: Vec<Found<L>>,
}

impl<const L: usize> Search<L> {
    /// Returns the posterior, and the number of patterns tried.
    fn run(code: &BitChecks, syndromes: &[u16], reliabilities: &[f32], patterns: usize) -> (Posterior, usize) {
        let (degree, checks) = (code.degree, syndromes.len() * code.degree);
        let mut order = Vec::from_iter(0..reliabilities.len());
        order.sort_by(|&a, &b| reliabilities[a].total_cmp(&reliabilities[b]));
        let mask: [u64; L] =
            std::array::from_fn(|limb| !u64::MAX.unbounded_shl(checks.saturating_sub(64 * limb) as u32));
        let mut columns =
            Vec::from_iter(order.iter().map(|&bit| std::array::from_fn(|limb| code.columns[bit][limb] & mask[limb])));
        let mut syndrome = [0; L];
        syndromes.iter().enumerate().for_each(|(check, &symbol)| insert(&mut syndrome, check * degree, symbol));
        columns.push(syndrome);

        let (mut solved, mut free) = (vec![0; checks], Vec::new());
        let rows = eliminate(&mut columns, mask);
        for ((&bit, &column), row) in order.iter().zip(&columns).zip(rows) {
            match row {
                Some(row) => solved[row] = bit,
                None => free.push(Free { bit, column, cost: reliabilities[bit], odds: (-reliabilities[bit]).exp() }),
            }
        }
        let byte_costs = |bits: &[usize]| {
            let mut costs = [0.0; 256];
            (1..1_usize << bits.len()).for_each(|byte| {
                costs[byte] = costs[byte & (byte - 1)] + reliabilities[bits[byte.trailing_zeros() as usize]]
            });
            costs
        };
        let (costs, reach) = (solved.chunks(8).map(byte_costs).collect(), reach(&free, patterns));
        let most = patterns.saturating_mul(2);
        let mut search = Self { free, costs, reach, left: most, pattern: Vec::new(), covered: 0.0, found: Vec::new() };
        search.visit(0, columns[order.len()], 0.0, 1.0);

        // Weights are logarithms, relative to no error. An error that was not tried fits with the chance 2^−checks.
        let log_all = |cost: f32| f64::from(-cost).exp().ln_1p();
        let covered = search.covered / search.free.iter().map(|free| log_all(free.cost)).sum::<f64>().exp();
        let all: f64 = reliabilities.iter().copied().map(log_all).sum();
        let unknown = (1.0 - covered).max(1e-9).ln() + all - checks as f64 * std::f64::consts::LN_2;
        let errata = |(cost, pattern, bits): &Found<L>| {
            let in_solved = (0..checks).filter(|row| bits[row / 64] >> (row % 64) & 1 == 1).map(|row| solved[row]);
            (errata(in_solved.chain(pattern.iter().copied()).collect(), degree), f64::from(-cost))
        };
        (Posterior::new(search.found.iter().map(errata).collect(), unknown), most - search.left)
    }

    /// Tries the present pattern, which leaves these solved bits, and all that add free bits from `first` on.
    fn visit(&mut self, first: usize, solved: [u64; L], cost: f32, odds: f32) {
        self.left -= 1;
        self.covered += f64::from(odds);
        let byte = |index: usize| usize::from((solved[index / 8] >> (8 * (index % 8))) as u8);
        let total = self.costs.iter().enumerate().fold(cost, |total, (index, costs)| total + costs[byte(index)]);
        if self.found.get(KEPT - 1).is_none_or(|last| total < last.0) {
            self.found.truncate(KEPT - 1);
            self.found
                .insert(self.found.partition_point(|found| found.0 <= total), (total, self.pattern.clone(), solved));
            self.reach = self.reach.min(total + NEGLIGIBLE as f32);
        }
        for index in first..self.free.len() {
            let free = self.free[index];
            if cost + free.cost > self.reach || self.left == 0 {
                break;
            }
            self.pattern.push(free.bit);
            self.visit(
                index + 1,
                std::array::from_fn(|limb| solved[limb] ^ free.column[limb]),
                cost + free.cost,
                odds * free.odds,
            );
            self.pattern.pop();
        }
    }
}

/// Gauss and Jordan's elimination, with pivots in the first columns that allow it, but never the last. Returns their rows.
fn eliminate<const L: usize>(columns: &mut [[u64; L]], mut unused: [u64; L]) -> Vec<Option<usize>> {
    let mut rows = vec![None; columns.len() - 1];
    for index in 0..rows.len() {
        let mut pivot = columns[index];
        let Some(limb) = (0..L).find(|&limb| pivot[limb] & unused[limb] != 0) else { continue };
        let shift = (pivot[limb] & unused[limb]).trailing_zeros();
        rows[index] = Some(64 * limb + shift as usize);
        unused[limb] ^= 1 << shift;
        pivot[limb] ^= 1 << shift;
        // The earlier columns are zero in this row.
        for column in &mut columns[index..] {
            let has_row = (column[limb] >> shift & 1).wrapping_neg();
            (0..L).for_each(|limb| column[limb] ^= pivot[limb] & has_row);
        }
    }
    rows
}

/// The cost up to which there are about so many patterns.
fn reach<const L: usize>(free: &[Free<L>], patterns: usize) -> f32 {
    // The subsets of this many cheapest bits are enough already.
    let most: f32 = free.iter().take(patterns.ilog2() as usize + 1).map(|free| free.cost).sum();
    let step = most / (BINS - 1) as f32;
    let mut counts = [0.0_f32; BINS];
    counts[0] = 1.0;
    for free in free.iter().take_while(|free| free.cost <= most && step > 0.0) {
        let (before, shift) = (counts, (free.cost / step).round() as usize);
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
