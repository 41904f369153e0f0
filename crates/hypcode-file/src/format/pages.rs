//! The pages of format 2: equal parts of the payload, each with a checksum that also tells which page it is.

use std::collections::HashMap;

use super::{
    blocks::{self, BLOCK, BLOCK_PAYLOAD, Blocks},
    header::HEADER,
};
use crate::{
    checksum::{Rolling, checksum},
    coding::{doubts::Doubts, ranges::cut},
    disk::draft::Draft,
    error::Result,
};

/// The numbers of pages that a block may have.
const PER_BLOCK: [u8; 4] = [16, 32, 64, 128];

/// A writer takes the longest pages of which there are this many, so that little is padding.
const ENOUGH_PAGES: u64 = 1024;

/// The bytes at the end of a page: its checksum, XOR the sum of its number and the file's key.
const SEAL: usize = 4;

/// How far before and after its block a page is looked for.
const MARGIN: u64 = BLOCK / 2;

/// How far the shifts of two pages may differ for one to vouch for the other. A transfer as text, which adds a byte at
/// each line break, shifts the pages of a block by 256 bytes from end to end.
const DRIFT: i64 = 1024;

#[derive(Clone, Copy)]
pub(super) struct Pages {
    per_block: u64,
    key: u32,
}

/// The number of pages in a block, for a payload of about this length.
pub(super) fn choose_per_block(payload: u64) -> u8 {
    let are_enough = |&per_block: &u8| payload >= ENOUGH_PAGES * BLOCK / u64::from(per_block);
    PER_BLOCK.into_iter().find(are_enough).unwrap_or(PER_BLOCK[PER_BLOCK.len() - 1])
}

impl Pages {
    pub fn new(per_block: u8, key: u32) -> Option<Self> {
        PER_BLOCK.contains(&per_block).then_some(Self { per_block: per_block.into(), key })
    }

    /// The length of a page.
    pub fn length(self) -> u64 {
        BLOCK_PAYLOAD / self.per_block
    }

    /// The length of what it holds.
    pub fn room(self) -> usize {
        self.length() as usize - SEAL
    }

    /// The lowest 32 bits of the number of the page with this checksum and this seal.
    fn number(self, checksum: u32, seal: &[u8]) -> u32 {
        (checksum ^ u32::from_le_bytes([seal[0], seal[1], seal[2], seal[3]])).wrapping_sub(self.key)
    }

    /// Writes `bytes`, padded with zeros, to the pages with these numbers, which rise.
    pub fn write(self, draft: &Draft, bytes: &[u8], numbers: impl Iterator<Item = u64>) -> Result<()> {
        // Neighbours go to the disk together.
        let mut run = Vec::new();
        let mut start = 0;
        for (contents, number) in bytes.chunks(self.room()).zip(numbers) {
            if number * self.length() != start + run.len() as u64 || run.len() as u64 >= BLOCK_PAYLOAD {
                blocks::write(draft, &run, start)?;
                run.clear();
                start = number * self.length();
            }
            let page = run.len();
            run.extend_from_slice(contents);
            run.resize(page + self.room(), 0);
            run.extend((checksum(&run[page..]) ^ self.key.wrapping_add(number as u32)).to_le_bytes());
        }
        blocks::write(draft, &run, start)
    }

    /// Reads a page where it should be. Returns whether it is good, or none if it could not be read.
    pub fn read_in_place(self, blocks: &Blocks, number: u64, page: &mut Vec<u8>) -> Option<bool> {
        page.resize(self.length() as usize, 0);
        let is_read = blocks.read(page, number * self.length()).is_empty();
        let (contents, seal) = page.split_at(self.room());
        is_read.then(|| self.number(checksum(contents), seal) == number as u32)
    }

    /// The inverse of [`write`](Self::write), which also looks for pages that have moved.
    pub fn read(self, blocks: &Blocks, bytes: &mut [u8], numbers: impl Iterator<Item = u64>) -> Doubts {
        let mut doubts = Doubts::default();
        let mut page = Vec::new();
        let mut rolling = None;
        let mut searched = None;
        let mut found = HashMap::new();
        for (range, number) in cut(0..bytes.len(), self.room()).zip(numbers) {
            let verdict = self.read_in_place(blocks, number, &mut page);
            let block = number / self.per_block;
            if verdict != Some(true) {
                if searched.replace(block) != Some(block) {
                    found = self.search(blocks, block, rolling.get_or_insert_with(|| Rolling::new(self.room())));
                }
                match (found.remove(&number), verdict) {
                    (Some(contents), _) => page = contents,
                    (None, Some(_)) => doubts.bad.push(range.clone()),
                    (None, None) => doubts.lost.push(range.clone()),
                }
            }
            bytes[range.clone()].copy_from_slice(&page[..range.len()]);
        }
        doubts
    }

    /// The contents of a block's good pages, by sliding a window around where the nearest headers put the block.
    fn search(self, blocks: &Blocks, block: u64, rolling: &Rolling) -> HashMap<u64, Vec<u8>> {
        let first = block * self.per_block;
        let mut shifts = Vec::from(blocks.around(block * BLOCK).map(|(_, shift)| shift));
        shifts.dedup();
        let mut bytes = vec![0; (BLOCK + 2 * MARGIN) as usize];
        let mut found = HashMap::new();
        for shift in shifts {
            let start = i128::from(block * BLOCK) + shift - i128::from(MARGIN);
            if start >= blocks.source.length().into() {
                continue;
            }
            blocks.read_at(&mut bytes, start);
            for (index, offset) in self.pages_among(&bytes, first, rolling) {
                found.entry(first + index).or_insert_with(|| bytes[offset..][..self.room()].to_vec());
            }
        }
        found
    }

    /// The pages of a block in the bytes around it, each as its index in the block and its offset.
    ///
    /// In one block of a few hundred, some window has the seal of a page by chance. It lies anywhere, so a page counts
    /// only if it has moved about as far as the header or another page.
    fn pages_among(self, bytes: &[u8], first: u64, rolling: &Rolling) -> Vec<(u64, usize)> {
        let room = self.room();
        let mut sealed = Vec::new();
        let mut sum = checksum(&bytes[..room]);
        for (offset, page) in bytes.windows(room + SEAL).enumerate() {
            let index = u64::from(self.number(sum, &page[room..]).wrapping_sub(first as u32));
            if index < self.per_block {
                sealed.push((index, offset));
            }
            sum = rolling.roll(sum, page[0], page[room]);
        }

        let start = |&(index, offset): &(u64, usize)| offset as i64 - (index * self.length()) as i64;
        let mut starts = Vec::from_iter(sealed.iter().map(start).chain([(MARGIN + HEADER as u64) as i64]));
        starts.sort_unstable();
        let before = |offset: i64| starts.partition_point(|&start| start < offset);
        // A page's own start is one of those near it.
        sealed.retain(|page| before(start(page) + DRIFT) - before(start(page) - DRIFT) > 1);
        sealed
    }
}
