//! Where every byte goes: from the files into stripes, and from those into groups of words.

use std::{
    alloc::{Layout as Allocation, handle_alloc_error},
    cmp::Reverse,
    collections::BinaryHeap,
    ops::Range,
};

use hypcode::Field;
use memmap2::MmapMut;

use super::{
    shape::{Across, Shape},
    words::Words,
};
use crate::limits::MAX_FILE_LENGTH;

/// The bytes of a file under one checksum.
pub(crate) const SECTOR: usize = 4096;

/// Files are dealt out to the groups in stripes of this many bytes, long enough to read from a disk at speed.
pub(crate) const STRIPE: usize = 1 << 20;

/// The stripes' worth of data and parity in a group, which is what is held in memory.
const GROUP_STRIPES: usize = 288;

pub(crate) struct Layout {
    pub words: Words,
    /// The length of the file, or of all files together.
    pub length: u64,
    /// The number of words in each group. None has more than the first.
    pub groups: Vec<usize>,
}

/// A part of a file that goes to one group.
#[derive(Clone, Copy)]
pub(crate) struct Stripe {
    /// Its file's place among the files.
    pub file: usize,
    /// Its own place in that file.
    pub index: usize,
    pub file_length: u64,
}

impl Stripe {
    /// The stripes of a file. An empty one has none.
    pub fn of(file: usize, file_length: u64) -> impl Iterator<Item = Self> {
        (0..file_length.div_ceil(STRIPE as u64) as usize).map(move |index| Self { file, index, file_length })
    }

    pub fn offset(self) -> u64 {
        self.index as u64 * STRIPE as u64
    }

    pub fn length(self) -> usize {
        (self.file_length - self.offset()).min(STRIPE as u64) as usize
    }

    /// Its sectors, among those of its file.
    pub fn sectors(self) -> Range<usize> {
        let first = self.index * (STRIPE / SECTOR);
        first..first + self.length().div_ceil(SECTOR)
    }
}

pub(crate) fn sector_count(length: u64) -> usize {
    length.div_ceil(SECTOR as u64) as usize
}

impl Layout {
    /// The layout, unless the numbers are none that a writer may choose.
    pub fn new(shape: Shape, length: u64, field: &Field) -> Option<Self> {
        let words = Words::new(shape, field).filter(|_| length <= MAX_FILE_LENGTH)?;
        let n = words.code.length();
        let k = words.code.dimension();
        if k == 0 || k == n || (n > 3 * k && length > k as u64) {
            return None;
        }
        let stripe = STRIPE as u64;
        let stripes = length.div_ceil(STRIPE as u64);
        let count = stripes.div_ceil((GROUP_STRIPES * k / n).max(1) as u64);
        let room = |group: u64| match shape.across {
            Across::Hyperbolic { .. } => {
                let unfilled = if (stripes - 1) % count == group { stripes * stripe - length } else { 0 };
                (stripes - group).div_ceil(count) * stripe - unfilled
            }
            // However the files are cut, dealing leaves no group more than a stripe above the mean.
            Across::Staircase { .. } => length.min(length.div_ceil(count) + stripe),
        };
        let groups = (0..count).map(|group| room(group).div_ceil(k as u64) as usize).collect();
        Some(Self { words, length, groups })
    }

    /// The stripes of each group, for files of these lengths. Each stripe in turn goes to the first emptiest group.
    pub fn deal(&self, lengths: impl IntoIterator<Item = u64>) -> Vec<Vec<Stripe>> {
        let mut groups = vec![Vec::new(); self.groups.len()];
        let mut loads = BinaryHeap::from_iter((0..groups.len()).map(|group| Reverse((0, group))));
        for stripe in lengths.into_iter().enumerate().flat_map(|(file, length)| Stripe::of(file, length)) {
            let Reverse((load, group)) = &mut *loads.peek_mut().expect("the lengths add up to the layout's");
            *load += stripe.length();
            debug_assert!(*load <= self.groups[*group] * self.words.code.dimension());
            groups[*group].push(stripe);
        }
        groups
    }

    /// Room for the data and for the parity of any group. What is never touched takes no memory.
    pub fn buffers(&self) -> [MmapMut; 2] {
        self.sizes(0).map(|size| {
            let buffer = MmapMut::map_anon(size)
                .unwrap_or_else(|_| handle_alloc_error(Allocation::array::<u8>(size).expect("a group is small")));
            // Each symbol of a word lies in another small page. Large ones save a third of the time to protect.
            #[cfg(target_os = "linux")]
            let _ = buffer.advise(memmap2::Advice::HugePage);
            buffer
        })
    }

    /// The bytes in a group's data, padded to whole words, and in its parity.
    pub fn sizes(&self, group: usize) -> [usize; 2] {
        self.words.shards().map(|shards| shards * self.groups.get(group).copied().unwrap_or(0))
    }
}

/// Cuts a group's data into its stripes, and zeroes the padding after them.
pub(crate) fn split<'a>(mut data: &'a mut [u8], stripes: &[Stripe]) -> Vec<(Stripe, &'a mut [u8])> {
    let cut = |&stripe: &Stripe| (stripe, data.split_off_mut(..stripe.length()).expect("a group has room"));
    let parts = stripes.iter().map(cut).collect();
    data.fill(0);
    parts
}
