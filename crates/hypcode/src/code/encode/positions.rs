//! Sets of positions, as ranges in order.

use std::ops::Range;

use crate::kernel::{Symbol, convert};

/// The fewest ranges that hold these positions, which are in order.
pub(super) fn ranges_of(positions: impl Iterator<Item = usize>) -> Vec<Range<usize>> {
    let mut ranges: Vec<Range<usize>> = Vec::new();
    for position in positions {
        match ranges.last_mut() {
            Some(last) if last.end == position => last.end += 1,
            _ => ranges.push(position..position + 1),
        }
    }
    ranges
}

/// The positions below `length` that are not among these.
pub(super) fn complement(positions: &[Range<usize>], length: usize) -> Vec<Range<usize>> {
    let starts = [0].into_iter().chain(positions.iter().map(|range| range.end));
    let ends = positions.iter().map(|range| range.start).chain([length]);
    starts.zip(ends).map(|(start, end)| start..end).collect()
}

pub(super) fn gather<S: Symbol, T: Symbol>(positions: &[Range<usize>], word: &[S], mut out: &mut [T]) {
    for range in positions {
        let part;
        (part, out) = out.split_at_mut(range.len());
        convert(part, &word[range.clone()]);
    }
}

/// Writes a message at its positions, and zeros elsewhere.
pub(super) fn scatter<S: Symbol, T: Symbol>(positions: &[Range<usize>], mut message: &[S], word: &mut [T]) {
    let mut written = 0;
    for range in positions {
        let part;
        (part, message) = message.split_at(range.len());
        word[written..range.start].fill(T::default());
        convert(&mut word[range.clone()], part);
        written = range.end;
    }
    word[written..].fill(T::default());
}
