//! What is left of a damaged file, and where.

use hypcode::Progress;

use super::{
    realign::realign,
    sector::{Sector, judge},
};
use crate::{
    coding::{
        layout::{SECTOR, Stripe},
        ranges::Ranges,
    },
    digest::{self, Digest, Hash},
    disk::source::Source,
    error::Result,
};

/// What was recorded of a file.
#[derive(Clone, Copy)]
pub(crate) struct Original<'a> {
    pub length: u64,
    pub hash: &'a Hash,
    /// One for each sector.
    pub checksums: &'a [u32],
}

pub(crate) struct Remains {
    /// The state of each sector, wherever it was found.
    pub sectors: Vec<Sector>,
    /// Where the file first goes wrong before data that has moved, and how far that has.
    pub first_shift: Option<(u64, i64)>,
    /// How far each sector has moved, if any has.
    shifts: Option<Vec<i64>>,
    /// The digests of the file as it lies.
    digests: Vec<Digest>,
}

impl Remains {
    /// Finds the sectors of `original` in `source`, given the digests of that.
    pub fn locate(source: &Source, original: Original, digests: Vec<Digest>, progress: &Progress) -> Result<Self> {
        let mut sectors = judge(&digests, original.checksums, &source.unreadable());
        sectors.resize(original.checksums.len(), Sector::Bad);
        let mut alignment = None;
        if sectors.contains(&Sector::Bad) {
            alignment = realign(source, original.length, original.checksums, &mut sectors, progress)?;
        } else if digest::hash(&digests) != *original.hash {
            // If no checksum has noticed the damage, none of them can be trusted.
            sectors.fill(Sector::Unknown);
        }
        let (shifts, first_shift) = alignment.map(|found| (found.shifts, found.first_shift)).unzip();
        Ok(Self { sectors, first_shift: first_shift.flatten(), shifts, digests })
    }

    /// What is left of a file of so many sectors that is gone.
    pub fn nothing(sectors: usize) -> Self {
        Self { sectors: vec![Sector::Bad; sectors], first_shift: None, shifts: None, digests: Vec::new() }
    }

    /// Gives a new state to a sector that will be read from another file.
    pub fn borrow(&mut self, sector: usize, state: Sector) {
        self.sectors[sector] = state;
        self.digests.clear();
    }

    pub fn has_moved(&self) -> bool {
        self.shifts.is_some()
    }

    pub fn is_good(&self, stripe: Stripe) -> bool {
        self.sectors[stripe.sectors()].iter().all(|&sector| sector == Sector::Good)
    }

    /// The digest of a stripe, if it is known to be right without reading it again.
    pub fn digest(&self, stripe: Stripe) -> Option<&Digest> {
        self.digests.get(stripe.index).filter(|_| !self.has_moved() && self.is_good(stripe))
    }

    /// Reads a stripe with each sector back in its place, and returns the ranges of it that are lost.
    pub fn read(&self, source: &Source, stripe: Stripe, bytes: &mut [u8]) -> Ranges {
        let Some(shifts) = &self.shifts else { return source.read(bytes, stripe.offset()) };
        let mut lost = Vec::new();
        let mut start = 0;
        for run in shifts[stripe.sectors()].chunk_by(|a, b| a == b) {
            let end = bytes.len().min(start + run.len() * SECTOR);
            let offset = (stripe.offset() + start as u64).saturating_add_signed(run[0]);
            let missing = source.read(&mut bytes[start..end], offset);
            lost.extend(missing.into_iter().map(|range| start + range.start..start + range.end));
            start = end;
        }
        lost
    }
}
