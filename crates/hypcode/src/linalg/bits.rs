//! Vectors over GF(2), packed in limbs of 64 bits, or in bytes.

use crate::kernel::Symbol;

/// A product with this moves bit 0 of each of eight bytes into one byte, in reverse order, or spreads a byte the other way.
const DIAGONAL: u64 = 0x8040_2010_0804_0201;

/// Puts eight bits in each byte, the highest first, and pads the last with zeros.
pub(crate) fn pack_bits<S: Symbol>(bits: &[S], bytes: &mut [u8]) {
    let (whole, rest) = bits.as_chunks::<8>();
    for (byte, bits) in bytes.iter_mut().zip(whole) {
        *byte = (u64::from_le_bytes(bits.map(|bit| bit.get() as u8)).wrapping_mul(DIAGONAL) >> 56) as u8;
    }
    if !rest.is_empty() {
        bytes[whole.len()] = rest.iter().zip((0..8).rev()).map(|(bit, shift)| (bit.get() as u8) << shift).sum();
    }
}

/// The inverse, for as many bits as there is room for.
pub(crate) fn unpack_bits<S: Symbol>(bytes: &[u8], bits: &mut [S]) {
    let spread =
        |byte: u8| (u64::from(byte).wrapping_mul(DIAGONAL) >> 7).to_le_bytes().map(|bit| S::of(u16::from(bit & 1)));
    let (whole, rest) = bits.as_chunks_mut::<8>();
    whole.iter_mut().zip(bytes).for_each(|(bits, &byte)| *bits = spread(byte));
    if !rest.is_empty() {
        rest.copy_from_slice(&spread(bytes[whole.len()])[..rest.len()]);
    }
}

/// Puts the bits of `symbol` at `offset`.
pub(crate) fn insert_bits(bits: &mut [u64], offset: usize, symbol: u16) {
    let shifted = u128::from(symbol) << (offset % 64);
    bits[offset / 64] |= shifted as u64;
    if shifted >> 64 != 0 {
        bits[offset / 64 + 1] |= (shifted >> 64) as u64;
    }
}

/// The `count` bits from `offset` on, which are fewer than 64.
#[inline]
pub(crate) fn extract_bits(bits: &[u64], offset: usize, count: usize) -> u64 {
    let limb = |index: usize| u128::from(bits.get(offset / 64 + index).copied().unwrap_or(0));
    ((limb(1) << 64 | limb(0)) >> (offset % 64)) as u64 & ((1 << count) - 1)
}

/// The span of some vectors of up to 32 bits.
#[derive(Default)]
pub(crate) struct BitSpan {
    /// Invariant: none has the highest bit of one before it.
    basis: Vec<u32>,
}

impl BitSpan {
    /// Takes in a vector, and returns whether it was outside.
    pub fn extend(&mut self, vector: u32) -> bool {
        let rest = self.basis.iter().fold(vector, |rest, earlier| rest.min(rest ^ earlier));
        self.basis.extend((rest != 0).then_some(rest));
        rest != 0
    }
}

/// Gauss and Jordan's elimination on columns of so many `limbs`. Returns the pivot's column for each of the first `rows`.
///
/// Those rows are independent, and each takes the first column that it can. They are taken a few at a time, and the columns
/// are changed once for all of those, from a table (the method of the four Russians).
pub(crate) fn eliminate_bits(columns: &mut [u64], limbs: usize, rows: usize) -> Vec<usize> {
    // A column of a known length stays in registers. A large table pays only with many columns.
    match limbs {
        _ if columns.len() > 512 * limbs => eliminate(columns, limbs, rows, 8),
        1 => eliminate(columns, 1, rows, 4),
        2 => eliminate(columns, 2, rows, 4),
        3 => eliminate(columns, 3, rows, 4),
        _ => eliminate(columns, limbs, rows, 4),
    }
}

#[inline(always)]
fn eliminate(columns: &mut [u64], limbs: usize, rows: usize, group: usize) -> Vec<usize> {
    let mut pivots = Vec::with_capacity(rows);
    let mut is_pivot = vec![false; columns.len() / limbs];
    // The columns before this one are pivots, which no later step changes.
    let mut first = 0;
    let mut memory = vec![0; (limbs << group) + limbs];
    // Invariant: the steps of this group so far add entry i to a column that had the bits i in the group's rows.
    // The entries of single bits are kept up to date, and the others are made from them at the end.
    let (table, step) = memory.split_at_mut(limbs << group);
    let entry = |bits: usize| bits * limbs..(bits + 1) * limbs;
    for start in (0..rows).step_by(group) {
        let bits_of = |column: &[u64]| (column[start / 64] >> (start % 64)) as usize & ((1 << group) - 1);
        for bit in 0..group {
            table[entry(1 << bit)].fill(0);
        }
        for row in 0..group.min(rows - start) {
            // The bits of the group's rows whose sum is in this row by now.
            let mut sources = 1 << row;
            for bit in 0..group {
                sources ^= (bits_of(&table[entry(1 << bit)]) >> row & 1) << bit;
            }
            let mut pivot = first;
            while is_pivot[pivot] || (bits_of(&columns[entry(pivot)]) & sources).count_ones().is_multiple_of(2) {
                pivot += 1;
            }
            is_pivot[pivot] = true;
            pivots.push(pivot);

            // This row is added to the others in which the pivot's column has a 1 by now.
            step.copy_from_slice(&columns[entry(pivot)]);
            let bits = bits_of(step);
            for bit in 0..group {
                add_if(bits >> bit & 1 == 1, step, &table[entry(1 << bit)]);
            }
            step[start / 64] ^= 1 << (start % 64 + row);
            for bit in 0..group {
                add_if(sources >> bit & 1 == 1, &mut table[entry(1 << bit)], step);
            }
        }
        for bit in 1..group {
            let (low, high) = table[..limbs << (bit + 1)].split_at_mut(limbs << bit);
            let (single, sums) = high.split_at_mut(limbs);
            for (sum, low) in sums.chunks_exact_mut(limbs).zip(low[limbs..].chunks_exact(limbs)) {
                sum.iter_mut().zip(low).zip(&*single).for_each(|((sum, low), single)| *sum = low ^ single);
            }
        }
        for column in columns[first * limbs..].chunks_exact_mut(limbs) {
            let bits = bits_of(column);
            add_if(true, column, &table[entry(bits)]);
        }
        first += is_pivot[first..].iter().take_while(|&&is_pivot| is_pivot).count();
    }
    pivots
}

/// Without a branch, which would be a toss of a coin.
#[inline(always)]
fn add_if(is_wanted: bool, sum: &mut [u64], term: &[u64]) {
    let mask = u64::from(is_wanted).wrapping_neg();
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum ^= term & mask);
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};

    use super::*;

    /// One row at a time, on a matrix by columns.
    fn plain(columns: &mut [Vec<bool>], rows: usize) -> Vec<usize> {
        let step = |row: usize| {
            let pivot = columns.iter().position(|column| column[row]).unwrap();
            let mut others = columns[pivot].clone();
            others[row] = false;
            for column in columns.iter_mut().filter(|column| column[row]) {
                column.iter_mut().zip(&others).for_each(|(bit, other)| *bit ^= other);
            }
            pivot
        };
        (0..rows).map(step).collect()
    }

    #[test]
    fn elimination_by_tables_is_the_plain_one() {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        for _ in 0..60 {
            let height: usize = rng.random_range(1..400);
            let density = [0.5, 0.02][rng.random_range(0..2)];
            let mut columns = Vec::new();
            for _ in 0..rng.random_range(0..400) {
                columns.push(Vec::from_iter((0..height).map(|_| rng.random_bool(density))));
            }
            for unit in 0..height {
                columns.insert(rng.random_range(0..=columns.len()), (0..height).map(|row| row == unit).collect());
            }
            let limb = |bits: &[bool]| bits.iter().rev().fold(0, |limb, &bit| limb << 1 | u64::from(bit));
            let pack =
                |columns: &[Vec<bool>]| Vec::from_iter(columns.iter().flat_map(|bits| bits.chunks(64).map(limb)));
            let mut packed = pack(&columns);
            let rows = rng.random_range(0..=height);
            assert_eq!(eliminate_bits(&mut packed, height.div_ceil(64), rows), plain(&mut columns, rows));
            assert_eq!(packed, pack(&columns));
        }
    }
}
