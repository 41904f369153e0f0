//! Sets of offsets, as ranges that are in order and do not overlap.

use std::ops::Range;

pub(crate) type Ranges = Vec<Range<usize>>;

/// The union of ranges that come in order of their starts.
pub(crate) fn merged<T: Copy + Ord>(ranges: impl IntoIterator<Item = Range<T>>) -> Vec<Range<T>> {
    let mut union: Vec<Range<T>> = Vec::new();
    for range in ranges.into_iter().filter(|range| !range.is_empty()) {
        match union.last_mut() {
            Some(last) if range.start <= last.end => last.end = last.end.max(range.end),
            _ => union.push(range),
        }
    }
    union
}

/// The union of ranges in any order.
pub(crate) fn union(sets: &[&[Range<usize>]]) -> Ranges {
    let mut all = sets.concat();
    all.sort_unstable_by_key(|range| range.start);
    merged(all)
}

/// The parts of a set that lie in `window`.
pub(crate) fn within(set: &[Range<usize>], window: Range<usize>) -> impl Iterator<Item = Range<usize>> + '_ {
    let rest = &set[set.partition_point(|range| range.end <= window.start)..];
    let overlapping = rest.iter().take_while(move |range| range.start < window.end);
    overlapping.map(move |range| range.start.max(window.start)..range.end.min(window.end))
}

pub(crate) fn contains(set: &[Range<usize>], offset: usize) -> bool {
    within(set, offset..offset + 1).next().is_some()
}

pub(crate) fn difference(set: &[Range<usize>], removed: &[Range<usize>]) -> Ranges {
    let mut rest = Vec::new();
    for range in set {
        let mut start = range.start;
        for hole in within(removed, range.clone()) {
            rest.push(start..hole.start);
            start = hole.end;
        }
        rest.push(start..range.end);
    }
    merged(rest)
}

pub(crate) fn size(set: &[Range<usize>]) -> usize {
    set.iter().map(Range::len).sum()
}

/// A range cut into parts of `length`, of which the last may be shorter.
pub(crate) fn cut(range: Range<usize>, length: usize) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(length).map(move |start| start..range.end.min(start + length))
}
