//! Filling the erasures that a column's own checks reach, in many words at once.
//!
//! Each column of a word is a Reed-Solomon codeword, so an erased symbol is a sum of multiples of the others. A lost
//! sector erases the same symbol in thousands of words, and their sums are one product of a matrix with whole shards.
//! That is faster than decoding each word, and it also works in the light columns of a word that is past repair.

use std::ops::Range;

use hypcode::{Field, unstable::multiply_bytes};

use super::{
    ranges::{Ranges, contains, cut, within},
    words::{DATA, PARITY, Words},
};

/// The words in one product, whose column then fits in the cache.
const TILE: usize = 512;

/// Bytes for the data, and their offset in it.
pub(super) type Patch = (usize, Vec<u8>);

/// A shard: its part, and its first byte's offset there.
#[derive(Clone, Copy, Default)]
struct Shard {
    part: usize,
    start: usize,
}

pub(super) struct Columns<'a> {
    field: &'a Field,
    rows: usize,
    checks: usize,
    /// The number of words, which is the length of a shard.
    count: usize,
    /// Column by column.
    shards: Vec<Shard>,
    /// For each row i, the inverse of ∏ (i − j) over the other rows.
    weights: Vec<u16>,
}

impl<'a> Columns<'a> {
    pub fn new(words: &'a Words, count: usize) -> Self {
        let field = words.code.field();
        let rows = usize::from(words.shape.rows);
        let columns = words.shape.columns;
        let mut shards = vec![Shard::default(); words.code.length()];
        for part in [DATA, PARITY] {
            for (index, position) in words.each_position(part).enumerate() {
                let row = position / usize::from(columns);
                let column = position % usize::from(columns);
                shards[column * rows + row] = Shard { part, start: index * count };
            }
        }
        let weights = (0..rows).map(|row| invert(field, differences(field, row, 0..rows))).collect();
        Self { field, rows, checks: words.shape.column_checks.into(), count, shards, weights }
    }

    /// The erased data of one column, in all words where it has no more erasures than checks.
    pub fn fill(&self, column: usize, bytes: [&[u8]; 2], erased: &[Ranges; 2]) -> Vec<Patch> {
        let shards = &self.shards[column * self.rows..][..self.rows];
        let erased_words = |&Shard { part, start }: &Shard| {
            within(&erased[part], start..start + self.count)
                .map(|range| range.start - start..range.end - start)
                .collect()
        };
        let erased: Vec<Ranges> = shards.iter().map(erased_words).collect();
        let mut edges = Vec::from_iter(erased.iter().flatten().flat_map(|words| [words.start, words.end]));
        edges.sort_unstable();
        edges.dedup();

        let mut patches = Vec::new();
        // Between two edges, all words have the same erasures.
        for words in edges.windows(2).map(|pair| pair[0]..pair[1]) {
            let unknown = (0..self.rows).filter(|&row| contains(&erased[row], words.start));
            let unknown = Vec::from_iter(unknown.take(self.checks + 1));
            let wanted = Vec::from_iter(unknown.iter().copied().filter(|&row| shards[row].part == DATA));
            if unknown.len() <= self.checks && !wanted.is_empty() {
                let filled = self.multiply(&self.matrix(&wanted, &unknown), shards, bytes, words.clone());
                patches.extend(wanted.iter().map(|&row| shards[row].start + words.start).zip(filled));
            }
        }
        patches
    }

    /// Lagrange's formula: for each wanted row x, the factor of each row i in it. Those of the unknown rows are zero.
    ///
    /// With u(i) the inverse of ∏ (i − j) over the known rows j ≠ i, the factor is u(i) / (u(x)·(x − i)).
    fn matrix(&self, wanted: &[usize], unknown: &[usize]) -> Vec<u8> {
        let field = self.field;
        let u = |row: usize| field.mul(self.weights[row], differences(field, row, unknown.iter().copied()));
        let known = Vec::from_iter((0..self.rows).map(|i| if unknown.contains(&i) { 0 } else { u(i) }));
        let mut matrix = Vec::with_capacity(wanted.len() * self.rows);
        for &x in wanted {
            let u_x = u(x);
            let factor = |i: usize| field.mul(known[i], invert(field, field.mul(u_x, (x ^ i) as u16))) as u8;
            matrix.extend((0..self.rows).map(factor));
        }
        matrix
    }

    /// The product of a matrix and the shards of a column in some words, row by row.
    fn multiply(&self, matrix: &[u8], shards: &[Shard], bytes: [&[u8]; 2], words: Range<usize>) -> Vec<Vec<u8>> {
        let mut rows = vec![Vec::new(); matrix.len() / self.rows];
        let mut tile = Vec::new();
        let mut product = Vec::new();
        for words in cut(words, TILE) {
            tile.clear();
            shards.iter().for_each(|shard| tile.extend_from_slice(&bytes[shard.part][shard.start..][words.clone()]));
            product.resize(rows.len() * words.len(), 0);
            multiply_bytes(self.field, &mut product, matrix, &tile, self.rows);
            rows.iter_mut().zip(product.chunks(words.len())).for_each(|(row, part)| row.extend_from_slice(part));
        }
        rows
    }
}

/// ∏ (`row` − j) over those of `others` that are not `row`. A row's point is its number, and − is XOR.
fn differences(field: &Field, row: usize, others: impl Iterator<Item = usize>) -> u16 {
    others.filter(|&other| other != row).fold(1, |product, other| field.mul(product, (row ^ other) as u16))
}

fn invert(field: &Field, element: u16) -> u16 {
    field.inverse(element).unwrap_or(0)
}
