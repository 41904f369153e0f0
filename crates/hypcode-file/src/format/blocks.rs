//! A parity file is blocks, each a copy of the header and a part of the payload, and then one more copy.

use std::{collections::BTreeMap, ops::Range, sync::Arc};

use super::header::HEADER;
use crate::{
    coding::ranges::Ranges,
    disk::{draft::Draft, source::Source},
    error::Result,
};

pub(crate) const BLOCK: u64 = 1 << 16;
pub(super) const BLOCK_PAYLOAD: u64 = BLOCK - HEADER as u64;

/// The length of a parity file with so long a payload.
pub(super) fn file_length(payload: u64) -> u64 {
    payload + (block_count(payload) + 1) * HEADER as u64
}

fn block_count(payload: u64) -> u64 {
    payload.div_ceil(BLOCK_PAYLOAD).max(1)
}

/// Where the copies of the header are.
pub(super) fn header_offsets(payload: u64) -> impl Iterator<Item = u64> {
    (0..block_count(payload)).map(|block| block * BLOCK).chain([file_length(payload) - HEADER as u64])
}

/// The offsets and lengths in the parity file of a range of the payload, which the headers interrupt.
pub(super) fn pieces(mut range: Range<u64>) -> impl Iterator<Item = (u64, usize)> {
    std::iter::from_fn(move || {
        let block = range.start / BLOCK_PAYLOAD;
        let within = range.start % BLOCK_PAYLOAD;
        let length = (BLOCK_PAYLOAD - within).min(range.end.saturating_sub(range.start));
        range.start += length;
        (length > 0).then_some((block * BLOCK + HEADER as u64 + within, length as usize))
    })
}

/// Writes `bytes` at an offset in the payload.
pub(super) fn write(draft: &Draft, mut bytes: &[u8], start: u64) -> Result<()> {
    pieces(start..start + bytes.len() as u64)
        .try_for_each(|(offset, length)| draft.write_at(bytes.split_off(..length).unwrap_or_default(), offset))
}

/// By the offset that a copy of the header was written at, how much further on it is now.
pub(super) type Shifts = BTreeMap<u64, i128>;

/// A parity file whose blocks may have moved, because bytes were inserted or deleted.
pub(crate) struct Blocks {
    pub source: Arc<Source>,
    /// There is at least one.
    pub(super) shifts: Shifts,
    /// Between two copies with different shifts, how far along the bytes are taken to start having the second.
    pub tear: f64,
}

impl Blocks {
    /// Whether bytes were inserted or deleted between two copies of the header.
    pub fn is_torn(&self) -> bool {
        self.shifts.values().min() != self.shifts.values().max()
    }

    /// The written offsets and the shifts of the copies before and after an offset. At an end, one stands for both.
    pub(super) fn around(&self, offset: u64) -> [(u64, i128); 2] {
        let before = self.shifts.range(..=offset).next_back();
        let after = self.shifts.range(offset + 1..).next();
        [before.or(after), after.or(before)].map(|copy| copy.map_or((0, 0), |(&written, &shift)| (written, shift)))
    }

    /// Fills `buffer` from an offset in the payload, and returns the ranges of it that are lost.
    pub(super) fn read(&self, buffer: &mut [u8], start: u64) -> Ranges {
        let mut lost = Vec::new();
        let mut done = 0;
        for (offset, length) in pieces(start..start + buffer.len() as u64) {
            let [(first, before), (last, after)] = self.around(offset);
            let tear = first.saturating_add((self.tear * (last - first) as f64) as u64);
            let split = if before == after { length } else { tear.saturating_sub(offset).min(length as u64) as usize };
            for (part, shift) in [(0..split, before), (split..length, after)] {
                let at = done + part.start;
                let offset = i128::from(offset) + part.start as i128 + shift;
                let missing = self.read_at(&mut buffer[at..done + part.end], offset);
                lost.extend(missing.into_iter().map(|range| at + range.start..at + range.end));
            }
            done += length;
        }
        lost
    }

    /// The same from an offset in the file as it is now, which may lie before its start.
    pub(super) fn read_at(&self, buffer: &mut [u8], offset: i128) -> Ranges {
        let absent = (-offset).clamp(0, buffer.len() as i128) as usize;
        buffer[..absent].fill(0);
        let unreadable = self.source.read(&mut buffer[absent..], offset.clamp(0, u64::MAX.into()) as u64);
        let unreadable = unreadable.into_iter().map(|range| absent + range.start..absent + range.end);
        Some(0..absent).filter(|cut| !cut.is_empty()).into_iter().chain(unreadable).collect()
    }
}
