//! The payload of format 2: pages of parity, and spread evenly among them those of the catalog.
//!
//! The catalog is a file's checksums, or a folder's manifest. It steers the decoder, so it has a stronger code of its own.

use hypcode::{Field, Progress};

use super::{blocks::Blocks, pages::Pages};
use crate::{
    coding::{
        doubts::Doubts,
        layout::Layout,
        mend::Damaged,
        ranges::{difference, within},
        shape::Shape,
        words::{DATA, PARITY, Words},
    },
    disk::draft::Draft,
    error::Result,
};

/// The most shards of the catalog itself. With half as many checks, they fill a Reed-Solomon word.
const CATALOG_SHARDS: u64 = 170;

/// The fewest shards of checks. A catalog of one page is so stored three times.
const MIN_CATALOG_CHECKS: usize = 2;

pub(super) struct Paged {
    pages: Pages,
    /// The pages of each group's parity, and of all.
    group_pages: u64,
    parity_pages: u64,
    catalog_length: u64,
    catalog: Words,
    /// The pages in a shard of the catalog.
    shard_pages: u64,
}

impl Paged {
    pub fn new(layout: &Layout, pages: Pages, catalog_length: u64, field: &Field) -> Option<Self> {
        let group_pages = layout.sizes(0)[PARITY].div_ceil(pages.room()) as u64;
        let filled = catalog_length.div_ceil(pages.room() as u64);
        let shard_pages = filled.div_ceil(CATALOG_SHARDS);
        let shards = filled.div_ceil(shard_pages.max(1)).max(1) as usize;
        let catalog = Words::new(Shape::reed_solomon(shards, shards.div_ceil(2).max(MIN_CATALOG_CHECKS)), field)?;
        let parity_pages = group_pages * layout.groups.len() as u64;
        Some(Self { pages, group_pages, parity_pages, catalog_length, catalog, shard_pages })
    }

    fn catalog_pages(&self) -> u64 {
        self.shard_pages * self.catalog.code.length() as u64
    }

    pub fn length(&self) -> u64 {
        (self.parity_pages + self.catalog_pages()) * self.pages.length()
    }

    /// The numbers of the catalog's pages. Of Q, page i comes after ⌊(2i + 1)P/2Q⌋ of the P pages of parity.
    fn catalog_numbers(&self) -> impl Iterator<Item = u64> + use<> {
        let p = u128::from(self.parity_pages);
        let q = u128::from(self.catalog_pages());
        (0..q).map(move |i| (i + (2 * i + 1) * p / (2 * q)) as u64)
    }

    /// Those of a group's pages. Page j so comes after one of the catalog for each odd number below 2Q(j + 1)/P.
    fn parity_numbers(&self, group: usize) -> impl Iterator<Item = u64> + use<> {
        let p = u128::from(self.parity_pages);
        let q = u128::from(self.catalog_pages());
        let first = u128::from(self.group_pages) * group as u128;
        (first..p).map(move |j| (j + (2 * q * (j + 1)).div_ceil(p) / 2) as u64)
    }

    /// The bytes in the catalog, padded to whole shards, and in its checks.
    fn catalog_sizes(&self) -> [usize; 2] {
        self.catalog.shards().map(|shards| shards * self.shard_pages as usize * self.pages.room())
    }

    pub fn write_parity(&self, draft: &Draft, group: usize, parity: &[u8]) -> Result<()> {
        self.pages.write(draft, parity, self.parity_numbers(group))
    }

    pub fn write_catalog(&self, draft: &Draft, mut catalog: Vec<u8>, progress: &Progress) -> Result<()> {
        assert_eq!(catalog.len() as u64, self.catalog_length, "the pages were laid out for this length");
        let sizes = self.catalog_sizes();
        catalog.resize(sizes[DATA] + sizes[PARITY], 0);
        let (data, checks) = catalog.split_at_mut(sizes[DATA]);
        self.catalog.encode(data, checks, progress)?;
        self.pages.write(draft, &catalog, self.catalog_numbers())
    }

    pub fn read_parity(&self, blocks: &Blocks, group: usize, parity: &mut [u8]) -> Doubts {
        self.pages.read(blocks, parity, self.parity_numbers(group))
    }

    /// The catalog, corrected as far as it can be. It is empty if the file is too short to hold it.
    pub fn read_catalog(&self, blocks: &Blocks, progress: &Progress) -> Result<Vec<u8>> {
        if self.catalog_length > blocks.source.length() {
            return Ok(Vec::new());
        }
        let sizes = self.catalog_sizes();
        let mut bytes = vec![0; sizes[DATA] + sizes[PARITY]];
        let all = self.pages.read(blocks, &mut bytes, self.catalog_numbers());
        let doubts = [0..sizes[DATA], sizes[DATA]..bytes.len()].map(|part| {
            let moved = |set| within(set, part.clone()).map(|at| at.start - part.start..at.end - part.start).collect();
            Doubts { lost: moved(&all.lost), bad: moved(&all.bad), unknown: Vec::new() }
        });
        let doubtful = doubts[DATA].all();
        if !doubtful.is_empty() {
            let (data, parity) = bytes.split_at_mut(sizes[DATA]);
            let mended = Damaged { words: &self.catalog, data, parity, doubts }.mend(&[], progress)?;
            // A wrong checksum would condemn a good sector. Zero says that it is lost.
            let words = self.shard_pages as usize * self.pages.room();
            let open = difference(&doubtful, &mended.filled).into_iter().flatten();
            open.filter(|offset| mended.unsolved.binary_search(&(offset % words)).is_ok())
                .for_each(|offset| bytes[offset] = 0);
        }
        bytes.truncate(self.catalog_length as usize);
        Ok(bytes)
    }

    /// Whether every page is good and in its place. It reads on past a failure, but no further than the file is long.
    pub fn is_intact(&self, blocks: &Blocks) -> bool {
        let mut page = Vec::new();
        let present = self.length().min(blocks.source.length());
        let is_good = |number| self.pages.read_in_place(blocks, number, &mut page) == Some(true);
        let bad = (0..present.div_ceil(self.pages.length())).map(is_good).filter(|is_good| !is_good).count();
        bad == 0 && present == self.length()
    }
}
