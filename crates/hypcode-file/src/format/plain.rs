//! The payload of format 1: the parity, with the checksums in its middle.

use std::ops::Range;

use super::{
    blocks::{self, BLOCK, Blocks},
    header::prefix,
};
use crate::{
    coding::{
        layout::{Layout, sector_count},
        ranges::Ranges,
        words::PARITY,
    },
    disk::draft::Draft,
    error::Result,
};

pub(super) struct Plain {
    /// Where each group starts in the parity, and where that ends.
    starts: Vec<u64>,
    /// Where the checksums lie in the payload: in the middle, since the ends of a file are lost first.
    table: Range<u64>,
}

impl Plain {
    pub fn new(layout: &Layout) -> Self {
        let mut starts = vec![0];
        (0..layout.groups.len()).for_each(|group| starts.push(starts[group] + layout.sizes(group)[PARITY] as u64));
        let middle = starts[layout.groups.len()] / 2;
        Self { starts, table: middle..middle + 4 * sector_count(layout.length) as u64 }
    }

    pub fn length(&self) -> u64 {
        self.starts[self.starts.len() - 1] + self.table.end - self.table.start
    }

    /// For a group's parity: how much of it lies before the checksums, and where its two parts are in the payload.
    fn parts(&self, group: usize) -> (usize, [u64; 2]) {
        let start = self.starts[group];
        let end = self.starts[group + 1];
        let before = self.table.start.clamp(start, end) - start;
        (before as usize, [start, start + before + self.table.end - self.table.start])
    }

    pub fn write_parity(&self, draft: &Draft, group: usize, parity: &[u8]) -> Result<()> {
        let (before, [first, second]) = self.parts(group);
        blocks::write(draft, &parity[..before], first)?;
        blocks::write(draft, &parity[before..], second)
    }

    pub fn write_table(&self, draft: &Draft, table: &[u8]) -> Result<()> {
        blocks::write(draft, table, self.table.start)
    }

    /// Returns the ranges that are lost.
    pub fn read_parity(&self, blocks: &Blocks, group: usize, parity: &mut [u8]) -> Ranges {
        let (before, [first, second]) = self.parts(group);
        let mut lost = blocks.read(&mut parity[..before], first);
        let later = blocks.read(&mut parity[before..], second);
        lost.extend(later.into_iter().map(|range| before + range.start..before + range.end));
        lost
    }

    /// The start of the checksums, with zeros where they are lost.
    pub fn read_table(&self, blocks: &Blocks, length: usize) -> Vec<u8> {
        let mut table = vec![0; length];
        blocks.read(&mut table, self.table.start);
        table
    }

    /// Whether the parity and the checksums have this hash.
    ///
    /// It reads on past a failure, so that all are known, but no further than the file is long.
    pub fn has_hash(&self, blocks: &Blocks, hash: [u8; 8]) -> bool {
        let mut hasher = blake3::Hasher::new();
        let mut buffer = Vec::new();
        let mut readable = true;
        for part in [0..self.table.start, self.table.end..self.length(), self.table.clone()] {
            for start in part.clone().step_by(BLOCK as usize) {
                if start > blocks.source.length() {
                    return false;
                }
                buffer.resize((part.end - start).min(BLOCK) as usize, 0);
                readable &= blocks.read(&mut buffer, start).is_empty();
                hasher.update(&buffer);
            }
        }
        readable && prefix(&hasher.finalize()) == hash
    }
}
