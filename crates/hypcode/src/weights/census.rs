//! Counting the words of each weight in the span of some rows, by going through them.
//!
//! 1. A word and its multiples have one weight, so only those whose first coefficient is 1 are visited.
//! 2. The last rows span the *tail*. For each word w of the others, all of w − tail is counted at once, with no arithmetic:
//!    the weight of w − t is the distance between w and t.

use rayon::prelude::*;

use crate::{
    error::{Error, Result},
    field::Field,
    kernel::by_width,
    work::{Progress, Work},
};

/// From this order on, the tail is one row.
const LARGE_FIELD: usize = 16;

/// In a smaller field, the most words in the tail, and the most limbs that they take together.
const MOST_WORDS: usize = 1 << 12;
const MOST_LIMBS: usize = 1 << 19;

/// A task takes about so many operations.
const TASK_WORK: f64 = 3e6;

/// How the words of a tail are held.
enum Tail<'a> {
    /// All of them, in planes of bits: see [`Arithmetic::count_distances`](crate::kernel::Arithmetic::count_distances).
    Packed(Vec<u64>),
    /// The row that spans it.
    Row(&'a [u16]),
}

fn planes(q: usize) -> usize {
    q.next_power_of_two().ilog2() as usize
}

/// The rows in the tail of so many rows of this length, and the operations on each word of the others.
fn plan(q: usize, rows: usize, length: usize) -> (usize, f64) {
    if q >= LARGE_FIELD {
        return (rows.min(1), (4 * length + q) as f64);
    }
    let limbs = length.div_ceil(64) * planes(q);
    let tail = (MOST_WORDS.min(MOST_LIMBS / limbs).max(1).ilog(q) as usize).min(rows);
    (tail, (q.pow(tail as u32) * (limbs + 2) + length * (2 + planes(q))) as f64)
}

pub(super) fn work(q: usize, rows: usize, length: usize) -> Work {
    let (tail, each) = plan(q, rows, length);
    Work::operations(each / (q - 1) as f64).repeated(q, rows - tail).plus(Work::operations((rows * length) as f64))
}

/// For each weight, the words that have it. The rows are independent, and their [`work`] is below 2⁶².
pub(super) fn count(field: &Field, rows: &[Vec<u16>], length: usize, progress: &Progress) -> Result<Vec<u128>> {
    let q = field.order();
    let (tail_rows, each) = plan(q, rows.len(), length);
    let (head, tail) = rows.split_at(rows.len() - tail_rows);
    let tail = match tail {
        [row] if q >= LARGE_FIELD => Tail::Row(row),
        _ => {
            let mut packed = Vec::new();
            field.visit_span(vec![0; length], tail, |word| {
                pack(word, planes(q), &mut packed);
                Ok(progress.check()?)
            })?;
            Tail::Packed(packed)
        }
    };
    let mut counts = vec![0; length + 1];
    tail.count(field, &vec![0; length], &mut counts);

    // A task takes the words with one first row and given coefficients on the next ones, and any on the last few.
    let free_rows = (TASK_WORK / each).max(1.0).log(q as f64) as usize;
    let mut others = vec![0; length + 1];
    progress.start((0..head.len()).map(|rows| (q as u64).pow(rows as u32)).sum());
    for (index, first) in head.iter().enumerate() {
        let after = &head[index + 1..];
        let (given, free) = after.split_at(after.len().saturating_sub(free_rows));
        let task = |mut counts: Vec<u64>, number: u64| {
            let mut start = first.clone();
            for (power, row) in (0..).zip(given) {
                field.add_scaled(&mut start, (number / (q as u64).pow(power) % q as u64) as u16, row);
            }
            field.visit_span(start, free, |word| {
                tail.count(field, word, &mut counts);
                Ok(progress.check()?)
            })?;
            progress.advance((q as u64).pow(free.len() as u32));
            Ok::<_, Error>(counts)
        };
        let add = |a: Vec<u64>, b: Vec<u64>| a.iter().zip(b).map(|(a, b)| a + b).collect();
        let tasks = (0..(q as u64).pow(given.len() as u32)).into_par_iter();
        let none = || vec![0; length + 1];
        others = add(others, tasks.try_fold(none, task).try_reduce(none, |a, b| Ok(add(a, b)))?);
    }
    Ok(counts
        .into_iter()
        .zip(others)
        .map(|(own, others)| u128::from(own) + (q as u128 - 1) * u128::from(others))
        .collect())
}

/// Appends, for each 64 symbols, a limb with each bit of them.
fn pack(word: &[u16], planes: usize, packed: &mut Vec<u64>) {
    for symbols in word.chunks(64) {
        let limb =
            |plane: usize| symbols.iter().rev().fold(0, |limb, &symbol| limb << 1 | u64::from(symbol >> plane & 1));
        packed.extend((0..planes).map(limb));
    }
}

impl Tail<'_> {
    /// Counts the weights of `word` less each word of the tail.
    fn count(&self, field: &Field, word: &[u16], counts: &mut [u64]) {
        match self {
            Self::Packed(tail) => {
                let (planes, mut packed) = (planes(field.order()), Vec::new());
                pack(word, planes, &mut packed);
                by_width!(field.arithmetic(), arithmetic => arithmetic.count_distances(&packed, tail, planes, counts));
            }
            Self::Row(row) => distances_along(field, word, row).for_each(|weight| counts[weight] += 1),
        }
    }
}

/// The weight of `word` less each multiple of `row`. At a position where the row is not zero, a single one gives zero.
pub(super) fn distances_along(field: &Field, word: &[u16], row: &[u16]) -> impl Iterator<Item = usize> + use<> {
    let (mut zeros, mut most) = (vec![0_u32; field.order()], word.len());
    for (&symbol, &factor) in word.iter().zip(row) {
        match factor {
            0 => most -= usize::from(symbol == 0),
            1 => zeros[usize::from(symbol)] += 1,
            _ => zeros[usize::from(field.div(symbol, factor))] += 1,
        }
    }
    zeros.into_iter().map(move |zeros| most - zeros as usize)
}
