//! Counting the words of each weight in the span of some rows, by going through them.
//!
//! ```text
//! count(rows):
//!     let the last rows span the tail, and call the others the head          (Split::new)
//!     count the words of the tail                                            (Tail::count)
//!     for each word w of the head whose first coefficient is 1:              (Census::count_led_by)
//!         count all of w − tail, and take each q − 1 times                   (Tail::count)
//! ```
//!
//! A word and its multiples have one weight, which is why one of them is enough. And the tail takes no arithmetic: the
//! weight of w − t is the distance between w and t.

use rayon::prelude::*;

use crate::{
    error::Result,
    field::Field,
    kernel::by_width,
    work::{Progress, Work},
};

/// From this order on, the tail is one row. Below it, a symbol fits in the planes that the kernel takes.
const LARGE_FIELD: usize = 16;

/// The most planes of bits that [`Arithmetic::count_distances`](crate::kernel::Arithmetic::count_distances) takes.
const MOST_PLANES: usize = 4;
const _: () = assert!(planes(LARGE_FIELD - 1) <= MOST_PLANES);

/// In a smaller field, the most words in the tail, and the most limbs that they take together.
/// All of it is read again for each word of the head, so it is kept to 4 MiB.
const MOST_WORDS: usize = 1 << 12;
const MOST_LIMBS: usize = 1 << 19;

/// The symbols that share a limb, with a bit each.
const LIMB_SYMBOLS: usize = u64::BITS as usize;

/// A task takes up to so many operations, or one word. Threads share the work, and report progress, by the task.
const TASK_WORK: f64 = 3e6;

/// How the words of a tail are held.
enum Tail<'a> {
    /// All of them, in planes of bits: see [`Arithmetic::count_distances`](crate::kernel::Arithmetic::count_distances).
    Packed(Vec<u64>),
    /// The row that spans it.
    Row(&'a [u16]),
}

/// The bits of a symbol.
const fn planes(q: usize) -> usize {
    q.next_power_of_two().ilog2() as usize
}

/// Where the head ends and the tail begins.
struct Split {
    tail_rows: usize,
    /// The operations on each word of the head.
    word_work: f64,
}

impl Split {
    fn new(q: usize, rows: usize, length: usize) -> Self {
        if q >= LARGE_FIELD {
            return Self { tail_rows: rows.min(1), word_work: work_along(q, length) };
        }
        let limbs = length.div_ceil(LIMB_SYMBOLS) * planes(q);
        let most_words = MOST_WORDS.min(MOST_LIMBS / limbs).max(1);
        let tail_rows = (most_words.ilog(q) as usize).min(rows);
        // Each word of the tail is compared limb by limb, and counted. That of the head is formed, and packed by planes.
        let comparing = q.pow(tail_rows as u32) * (limbs + 2);
        let packing = length * (2 + planes(q));
        Self { tail_rows, word_work: (comparing + packing) as f64 }
    }
}

/// What [`count`] costs, with the writing of the rows.
pub(super) fn work(q: usize, rows: usize, length: usize) -> Work {
    let Split { tail_rows, word_work } = Split::new(q, rows, length);
    let visiting = Work::operations(word_work / (q - 1) as f64).repeated(q, rows - tail_rows);
    visiting.plus(Work::operations((rows * length) as f64))
}

/// For each weight, the words that have it. There is a row or more, they are independent, and their [`work`] is below 2⁶².
pub(super) fn count(field: &Field, rows: &[Vec<u16>], length: usize, progress: &Progress) -> Result<Vec<u128>> {
    // With no row, even a large field would pack its tail, in more than `MOST_PLANES` planes. That cannot happen: the
    // zero code and the whole space meet Singleton's bound, and are counted by the formula.
    assert!(!rows.is_empty(), "a code that is counted has a row, and so has its dual");
    let q = field.order();
    let split = Split::new(q, rows.len(), length);
    let (head, tail) = rows.split_at(rows.len() - split.tail_rows);
    let tail = Tail::new(field, tail, length, progress)?;
    let mut in_tail = vec![0; length + 1];
    tail.count(field, &vec![0; length], &mut in_tail);

    let free_rows = (TASK_WORK / split.word_work).max(1.0).log(q as f64) as usize;
    let census = Census { field, tail, free_rows, progress };
    let mut outside = vec![0; length + 1];
    progress.start((0..head.len()).map(|later_rows| span_size(q, later_rows)).sum());
    for (index, first) in head.iter().enumerate() {
        outside = added(outside, &census.count_led_by(first, &head[index + 1..])?);
    }
    let multiples = q as u128 - 1;
    Ok((0..=length).map(|weight| u128::from(in_tail[weight]) + multiples * u128::from(outside[weight])).collect())
}

/// What the tasks of one count share.
struct Census<'a> {
    field: &'a Field,
    tail: Tail<'a>,
    /// A task takes all coefficients on the last so many rows of the head, and given ones on those before.
    free_rows: usize,
    progress: &'a Progress,
}

impl Census<'_> {
    /// The counts of `first`, plus any word that the `later` rows span, less any word of the tail. It uses all threads.
    fn count_led_by(&self, first: &[u16], later: &[Vec<u16>]) -> Result<Vec<u64>> {
        let (given, free) = later.split_at(later.len().saturating_sub(self.free_rows));
        let no_words = || vec![0; first.len() + 1];
        (0..span_size(self.field.order(), given.len()))
            .into_par_iter()
            .try_fold(no_words, |counts, task| self.run_task(self.start_of_task(first, given, task), free, counts))
            .try_reduce(no_words, |counts, more| Ok(added(counts, &more)))
    }

    /// `first` plus the `given` rows, each times a digit of `task` in base q.
    fn start_of_task(&self, first: &[u16], given: &[Vec<u16>], task: u64) -> Vec<u16> {
        let q = self.field.order() as u64;
        let mut start = first.to_vec();
        let mut digits = task;
        for row in given {
            self.field.add_scaled(&mut start, (digits % q) as u16, row);
            digits /= q;
        }
        start
    }

    /// Adds to `counts` those of `start`, plus any word that the `free` rows span, less any word of the tail.
    fn run_task(&self, start: Vec<u16>, free: &[Vec<u16>], mut counts: Vec<u64>) -> Result<Vec<u64>> {
        self.field.visit_span(start, free, |word| {
            self.tail.count(self.field, word, &mut counts);
            Ok(self.progress.check()?)
        })?;
        self.progress.advance(span_size(self.field.order(), free.len()));
        Ok(counts)
    }
}

fn span_size(q: usize, rows: usize) -> u64 {
    (q as u64).pow(rows as u32)
}

fn added(mut counts: Vec<u64>, more: &[u64]) -> Vec<u64> {
    for (count, more) in counts.iter_mut().zip(more) {
        *count += more;
    }
    counts
}

/// Appends, for each 64 symbols, a limb with each bit of them.
fn pack(word: &[u16], planes: usize, packed: &mut Vec<u64>) {
    for symbols in word.chunks(LIMB_SYMBOLS) {
        let limb =
            |plane: usize| symbols.iter().rev().fold(0, |limb, &symbol| limb << 1 | u64::from(symbol >> plane & 1));
        packed.extend((0..planes).map(limb));
    }
}

impl<'a> Tail<'a> {
    fn new(field: &Field, rows: &'a [Vec<u16>], length: usize, progress: &Progress) -> Result<Self> {
        if field.order() >= LARGE_FIELD {
            debug_assert_eq!(rows.len(), 1);
            return Ok(Self::Row(&rows[0]));
        }
        let mut packed = Vec::new();
        field.visit_span(vec![0; length], rows, |word| {
            pack(word, planes(field.order()), &mut packed);
            Ok(progress.check()?)
        })?;
        Ok(Self::Packed(packed))
    }

    /// Counts the weights of `word` less each word of the tail.
    fn count(&self, field: &Field, word: &[u16], counts: &mut [u64]) {
        match self {
            Self::Packed(tail) => {
                let planes = planes(field.order());
                let mut packed = Vec::new();
                pack(word, planes, &mut packed);
                by_width!(field.arithmetic(), arithmetic => arithmetic.count_distances(&packed, tail, planes, counts));
            }
            Self::Row(row) => distances_along(field, word, row).for_each(|weight| counts[weight] += 1),
        }
    }
}

/// What [`distances_along`] costs: a division and a count for each position, and a step for each multiple.
pub(super) fn work_along(q: usize, length: usize) -> f64 {
    (4 * length + q) as f64
}

/// The weight of `word` less each multiple of `row`. At a position where the row is not zero, a single one gives zero.
pub(super) fn distances_along(field: &Field, word: &[u16], row: &[u16]) -> impl Iterator<Item = usize> + use<> {
    // For each multiple, the positions that it alone makes zero.
    let mut zeros = vec![0_u32; field.order()];
    // The positions that are not zero in both.
    let mut most = word.len();
    for (&symbol, &factor) in word.iter().zip(row) {
        match factor {
            0 => most -= usize::from(symbol == 0),
            1 => zeros[usize::from(symbol)] += 1,
            _ => zeros[usize::from(field.div(symbol, factor))] += 1,
        }
    }
    zeros.into_iter().map(move |zeros| most - zeros as usize)
}
