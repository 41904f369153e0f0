//! Where every byte goes: from the file into groups of words, and from those into the parity file.

use std::ops::Range;

use hypcode::{Code, Field};

use crate::{header::HEADER, limits::MAX_FILE_LENGTH, shape::Shape};

/// The bytes of the file under one checksum.
pub(crate) const SECTOR: usize = 4096;

/// The file is dealt out to the groups in stripes of this many bytes, long enough to read from a disk at speed.
pub(crate) const STRIPE: usize = 1 << 20;

/// The stripes' worth of data and parity in a group, which is what is held in memory.
const GROUP_STRIPES: usize = 288;

/// A copy of the header starts each block of the parity file.
pub(crate) const BLOCK: u64 = 1 << 16;
const BLOCK_PAYLOAD: u64 = BLOCK - HEADER as u64;

pub(crate) struct Layout {
    pub code: Code,
    /// The length of the file.
    pub length: u64,
    pub groups: Vec<Group>,
}

/// Some stripes of the file, joined, and interleaved over words: byte j belongs to word j mod `words`.
pub(crate) struct Group {
    /// The numbers of its stripes.
    pub stripes: std::iter::StepBy<Range<usize>>,
    /// The bytes in those.
    pub length: usize,
    pub words: usize,
    /// Its place in the parity of all groups, which is interleaved the same way.
    pub parity: Range<u64>,
}

impl Layout {
    /// The layout, unless the numbers are none that a writer may choose.
    pub fn new(shape: Shape, length: u64, field: &Field) -> Option<Self> {
        let code = shape.code(field).filter(|_| length <= MAX_FILE_LENGTH)?;
        let (n, k) = (code.length(), code.dimension());
        if k == 0 || k == n || (n > 3 * k && length > k as u64) {
            return None;
        }
        let mut layout = Self { code, length, groups: Vec::new() };
        let stripes = layout.stripes();
        let count = stripes.div_ceil((GROUP_STRIPES * k / n).max(1));
        for first in 0..count {
            let stripes = (first..stripes).step_by(count);
            let length = (stripes.len() - 1) * STRIPE + layout.stripe(stripes.clone().next_back()?).1;
            let (words, start) = (length.div_ceil(k), layout.parity_length());
            layout.groups.push(Group { stripes, length, words, parity: start..start + (words * (n - k)) as u64 });
        }
        Some(layout)
    }

    pub fn stripes(&self) -> usize {
        self.length.div_ceil(STRIPE as u64) as usize
    }

    /// The offset and length of a stripe in the file.
    pub fn stripe(&self, index: usize) -> (u64, usize) {
        let offset = index as u64 * STRIPE as u64;
        (offset, (self.length - offset).min(STRIPE as u64) as usize)
    }

    /// Room for the data and for the parity of the largest group, which is the first.
    pub fn group_buffers(&self) -> (Vec<u8>, Vec<u8>) {
        let (k, words) = (self.code.dimension(), self.groups.first().map_or(0, |group| group.words));
        (vec![0; words * k], vec![0; words * (self.code.length() - k)])
    }

    pub fn parity_length(&self) -> u64 {
        self.groups.last().map_or(0, |group| group.parity.end)
    }

    /// Where the checksums lie in the payload: in the middle of the parity, since the ends of a file are lost first.
    pub fn table(&self) -> Range<u64> {
        let start = self.parity_length() / 2;
        start..start + 4 * self.length.div_ceil(SECTOR as u64)
    }

    fn payload_length(&self) -> u64 {
        self.parity_length() + self.table().end - self.table().start
    }

    /// The length of the parity file.
    pub fn parity_file_length(&self) -> u64 {
        self.payload_length() + (self.blocks() + 1) * HEADER as u64
    }

    fn blocks(&self) -> u64 {
        self.payload_length().div_ceil(BLOCK_PAYLOAD).max(1)
    }

    /// Where the copies of the header are: one to a block, and one at the end.
    pub fn header_offsets(&self) -> impl Iterator<Item = u64> + use<> {
        (0..self.blocks()).map(|block| block * BLOCK).chain([self.parity_file_length() - HEADER as u64])
    }

    /// The offsets and lengths in the parity file that hold a range of the parity.
    pub fn parity_pieces(&self, range: &Range<u64>) -> impl Iterator<Item = (u64, usize)> + use<> {
        let table = self.table();
        let gap = table.end - table.start;
        pieces(range.start..range.end.min(table.start))
            .chain(pieces(range.start.max(table.start) + gap..range.end + gap))
    }

    /// The same for the checksums of the first sectors.
    pub fn table_pieces(&self, sectors: usize) -> impl Iterator<Item = (u64, usize)> + use<> {
        pieces(self.table().start..self.table().start + 4 * sectors as u64)
    }
}

/// Cuts a range of the payload where the headers interrupt it.
fn pieces(mut range: Range<u64>) -> impl Iterator<Item = (u64, usize)> {
    std::iter::from_fn(move || {
        let (block, within) = (range.start / BLOCK_PAYLOAD, range.start % BLOCK_PAYLOAD);
        let length = (BLOCK_PAYLOAD - within).min(range.end.saturating_sub(range.start));
        range.start += length;
        (length > 0).then_some((block * BLOCK + HEADER as u64 + within, length as usize))
    })
}
