//! Checks on the bits of a word, and those checks solved for its least reliable bits.

use crate::{
    decode::line::Erratum,
    kernel::{LogTables, Symbol},
    linalg::{eliminate_bits, extract_bits, insert_bits},
    transform::{Axis, Map},
    work::ALLOCATION_WORK,
};

/// The most checks on bits. With more, the elimination alone would take most of the usual work.
pub(crate) const MOST_BIT_CHECKS: usize = 3072;

/// The key has this many bits beyond those of the word's length, so that few patterns pass it by chance.
const SPARE_KEY_BITS: usize = 3;

/// The operations charged for each bit of a word, besides the changes to its column.
const BIT_WORK: u64 = 96;

/// Those for a search of any size, which go to its allocations.
const SEARCH_WORK: u64 = 48 * ALLOCATION_WORK;

/// Checks on symbols, as checks on their bits.
pub(crate) struct BitChecks {
    /// The element that each bit of a symbol stands for.
    pub basis: Vec<u16>,
    limbs: usize,
    /// For each bit of each position, its syndromes, with that of check b in the bits from be on.
    columns: Vec<u64>,
}

impl BitChecks {
    /// The `rows` are independent, and each has a factor for each of `length` positions.
    pub fn new(field: &LogTables, basis: &[u16], length: usize, rows: impl ExactSizeIterator<Item = Vec<u16>>) -> Self {
        let degree = basis.len();
        let limbs = limbs(rows.len() * degree);
        let mut columns = vec![0; length * degree * limbs];
        for (check, row) in rows.enumerate() {
            for (bit, column) in columns.chunks_exact_mut(limbs).enumerate() {
                insert_bits(column, check * degree, field.mul(row[bit / degree], basis[bit % degree]));
            }
        }
        Self { basis: basis.to_vec(), limbs, columns }
    }

    /// Those of the stages on the lines along an axis, as far as [`MOST_BIT_CHECKS`] allows.
    pub fn of_lines<S: Symbol>(axis: &Axis<S>, basis: &[u16]) -> Self {
        let checks = axis.side().min(MOST_BIT_CHECKS / basis.len());
        Self::new(&axis.field, basis, axis.side(), (0..checks).map(|check| axis.row(Map::Checks, check)))
    }

    /// With so many of the checks on symbols.
    pub fn work_of_elimination(&self, checks: usize) -> u64 {
        work_of_elimination(self.columns.len() / self.limbs, checks * self.basis.len())
    }
}

/// For a word of so many bits, with so many checks on them.
pub(crate) fn work_of_elimination(bits: usize, checks: usize) -> u64 {
    let changes = checks as u64 * (bits - checks / 2) as u64;
    changes * (limbs(checks) as u64 + 2) / 2 + BIT_WORK * (bits + 4 * checks) as u64 + SEARCH_WORK
}

fn limbs(checks: usize) -> usize {
    checks.div_ceil(64).max(1)
}

#[derive(Clone, Copy)]
pub(super) struct RankedBit {
    /// Its number in the word.
    pub number: u32,
    /// The cost of changing it, and exp(−cost).
    pub cost: f32,
    pub odds: f32,
}

/// The bits of a word, least reliable first.
pub(crate) struct RankedBits {
    bits: Vec<RankedBit>,
    /// The logarithm of the odds of all errors together.
    mass: f64,
}

impl RankedBits {
    /// The reliabilities are finite, and not negative.
    pub fn new(reliabilities: impl Iterator<Item = f32>) -> Self {
        let mut keys =
            Vec::from_iter(reliabilities.zip(0..).map(|(cost, number)| u64::from(cost.to_bits()) << 32 | number));
        keys.sort_unstable();
        let bit = |key: u64| {
            let cost = f32::from_bits((key >> 32) as u32);
            RankedBit { number: key as u32, cost, odds: (-cost).exp() }
        };
        let bits = Vec::from_iter(keys.into_iter().map(bit));
        // No product of this many factors up to 2 overflows.
        let of_part = |part: &[RankedBit]| part.iter().map(|bit| 1.0 + f64::from(bit.odds)).product::<f64>().ln();
        Self { mass: bits.chunks(1000).map(of_part).sum(), bits }
    }

    /// The errors that are expected outside the least reliable `checks` bits.
    pub fn errors_past(&self, checks: usize) -> f32 {
        self.bits[checks..].iter().map(|bit| bit.odds / (1.0 + bit.odds)).sum()
    }
}

/// A bit that is tried.
#[derive(Clone, Copy)]
pub(super) struct Free {
    pub bit: RankedBit,
    /// What it adds to the checks of the key.
    pub key: u32,
    /// The place of its column.
    pub column: u32,
}

/// The checks, of which all but those of the key are solved for the least reliable bits that they determine.
pub(super) struct Reduced<'a> {
    basis: &'a [u16],
    pub limbs: usize,
    /// Those of the ranked bits, and last the syndromes: the solved bits that change with each.
    columns: Vec<u64>,
    /// The bit that each check before the key is solved for. Later checks mostly have more reliable ones.
    pub solved: Vec<RankedBit>,
    /// Least reliable first.
    pub free: Vec<Free>,
    pub key_bits: usize,
    /// What the wrong free bits have to add to the checks of the key.
    pub key: u32,
    /// The logarithm of the odds of all errors that fit the checks, if each fits by chance.
    pub mass: f64,
}

impl<'a> Reduced<'a> {
    pub fn new(code: &'a BitChecks, syndromes: &[u16], ranked: &RankedBits) -> Self {
        let bits = &ranked.bits;
        let checks = syndromes.len() * code.basis.len();
        let limbs = limbs(checks);
        let mut columns = vec![0; (bits.len() + 1) * limbs];
        for (column, bit) in columns.chunks_exact_mut(limbs).zip(bits) {
            let all_checks = &code.columns[bit.number as usize * code.limbs..];
            column.iter_mut().zip(all_checks).for_each(|(limb, checks)| *limb = *checks);
            column[limbs - 1] &= !u64::MAX.unbounded_shl((checks - 64 * (limbs - 1)) as u32);
        }
        for (check, &symbol) in syndromes.iter().enumerate() {
            insert_bits(&mut columns[bits.len() * limbs..], check * code.basis.len(), symbol);
        }

        let key_bits = checks.min(bits.len().ilog2() as usize + SPARE_KEY_BITS);
        let pivots = eliminate_bits(&mut columns, limbs, checks - key_bits);
        let key = |column: usize| extract_bits(&columns[column * limbs..], pivots.len(), key_bits) as u32;
        let mut is_free = vec![true; bits.len()];
        pivots.iter().for_each(|&column| is_free[column] = false);
        let mut free = Vec::with_capacity(bits.len() - pivots.len());
        for column in (0..bits.len()).filter(|&column| is_free[column]) {
            free.push(Free { bit: bits[column], key: key(column), column: column as u32 });
        }
        Self {
            basis: &code.basis,
            limbs,
            solved: pivots.iter().map(|&column| bits[column]).collect(),
            free,
            key_bits,
            key: key(bits.len()),
            mass: ranked.mass - checks as f64 * std::f64::consts::LN_2,
            columns,
        }
    }

    /// The solved bits that are wrong if these free ones are, which pass the key. The more reliable come first.
    #[inline]
    pub fn wrong_solved(&self, pattern: &[Free]) -> impl Iterator<Item = &RankedBit> {
        let syndromes = self.columns.len() - self.limbs;
        (0..self.limbs).rev().flat_map(move |limb| {
            let of_bit = |free: &Free| self.columns[free.column as usize * self.limbs + limb];
            let mut rows = pattern.iter().fold(self.columns[syndromes + limb], |rows, free| rows ^ of_bit(free));
            std::iter::from_fn(move || {
                let row = rows.checked_ilog2()?;
                rows ^= 1 << row;
                Some(&self.solved[64 * limb + row as usize])
            })
        })
    }

    /// The whole error, by symbols, if these free bits are wrong.
    pub fn errata(&self, pattern: &[Free]) -> Vec<Erratum> {
        let wrong = self.wrong_solved(pattern).chain(pattern.iter().map(|free| &free.bit));
        let degree = self.basis.len() as u32;
        let erratum = |bit: &RankedBit| Erratum {
            position: bit.number / degree,
            value: self.basis[(bit.number % degree) as usize],
        };
        let mut errata = Vec::from_iter(wrong.map(erratum));
        errata.sort_unstable_by_key(|erratum| erratum.position);
        errata.dedup_by(|later, first| {
            let is_same = later.position == first.position;
            first.value ^= if is_same { later.value } else { 0 };
            is_same
        });
        errata
    }
}
