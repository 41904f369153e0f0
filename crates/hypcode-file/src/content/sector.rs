//! What the checksums say of a file, sector by sector.

use std::ops::Range;

use crate::{
    checksum::checksum,
    coding::{
        layout::{SECTOR, sector_count},
        ranges::merged,
    },
    digest::{Digest, checksums},
    unreadable::Unreadable,
};

/// What the checksum says of a sector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sector {
    Good,
    Bad,
    /// The checksum itself is lost.
    Unknown,
}

/// The state of each sector that has a digest and a stored checksum. A stored 0 stands for one that is lost.
pub(crate) fn judge(found: &[Digest], stored: &[u32], unreadable: &[Unreadable]) -> Vec<Sector> {
    let judge = |(found, &stored): (u32, &u32)| match stored {
        _ if found == stored => Sector::Good,
        0 => Sector::Unknown,
        _ => Sector::Bad,
    };
    let mut sectors = Vec::from_iter(checksums(found).zip(stored).map(judge));
    unreadable.iter().for_each(|lost| mark(&mut sectors, &lost.range, Sector::Bad));
    sectors
}

/// Gives a state to each sector that a range of bytes touches.
pub(crate) fn mark(sectors: &mut [Sector], bytes: &Range<u64>, state: Sector) {
    let end = sectors.len().min(bytes.end.div_ceil(SECTOR as u64) as usize);
    let start = end.min((bytes.start / SECTOR as u64) as usize);
    sectors[start..end].fill(state);
}

pub(crate) fn count(sectors: &[Sector], state: Sector) -> usize {
    sectors.iter().filter(|&&sector| sector == state).count()
}

/// The bytes in bad sectors, or failing those in unchecked ones, and the bytes past the last of `sectors`.
pub(crate) fn damaged_ranges(sectors: &[Sector], length: u64) -> Vec<Range<u64>> {
    let offset = |sector: usize| length.min(sector as u64 * SECTOR as u64);
    let suspect = if sectors.contains(&Sector::Bad) { Sector::Bad } else { Sector::Unknown };
    let bad =
        (0..sectors.len()).filter(|&index| sectors[index] == suspect).map(|index| offset(index)..offset(index + 1));
    merged(bad.chain(std::iter::once(offset(sectors.len())..length)))
}

/// How a file differs from what was protected.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Differs {
    /// All its old bytes are there, so nothing has decayed.
    Appended,
    /// It has its old length, as a decayed file has.
    InPlace,
    /// The same, and every sector that differs holds only zeros, as after a crash.
    Zeroed,
    /// It has lost a sector or more at its end and the rest is unchanged, as after a broken copy.
    CutShort,
    /// It has grown or shrunk in any other way.
    Resized,
}

impl Differs {
    /// For a file that was `then` bytes long and lacks some of those. `found` has these `sectors`.
    pub fn of(found: &[Digest], sectors: &[Sector], then: u64, now: u64) -> Self {
        let whole_sectors = &sectors[..sectors.len().min((now / SECTOR as u64) as usize)];
        let rest_is_unchanged = whole_sectors.contains(&Sector::Good) && !whole_sectors.contains(&Sector::Bad);
        let is_zeroed = |(index, (found, &state)): (usize, (u32, &Sector))| {
            let length = (now - (index * SECTOR) as u64).min(SECTOR as u64);
            state != Sector::Bad || found == checksum(&[0; SECTOR][..length as usize])
        };
        if now == then {
            let is_zeroed = sectors.contains(&Sector::Bad) && checksums(found).zip(sectors).enumerate().all(is_zeroed);
            if is_zeroed { Self::Zeroed } else { Self::InPlace }
        } else if lacks_sectors(then, now) && (now == 0 || rest_is_unchanged) {
            Self::CutShort
        } else {
            Self::Resized
        }
    }
}

pub(crate) fn lacks_sectors(then: u64, now: u64) -> bool {
    sector_count(now) < sector_count(then)
}
