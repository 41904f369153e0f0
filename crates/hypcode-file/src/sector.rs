//! What the checksums say of a file, sector by sector.

use std::ops::Range;

use crate::layout::SECTOR;

/// What the checksum says of a sector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sector {
    Good,
    Bad,
    /// The checksum itself is lost.
    Unknown,
}

impl Sector {
    pub fn judge(found: u32, stored: u32) -> Self {
        match stored {
            _ if found == stored => Self::Good,
            0 => Self::Unknown,
            _ => Self::Bad,
        }
    }
}

/// Gives a state to each sector that a range of bytes touches.
pub(crate) fn mark(sectors: &mut [Sector], bytes: &Range<u64>, state: Sector) {
    let end = sectors.len().min(bytes.end.div_ceil(SECTOR as u64) as usize);
    let start = end.min((bytes.start / SECTOR as u64) as usize);
    sectors[start..end].fill(state);
}

/// The bytes in bad sectors, or failing those in unchecked ones, and the bytes past the last of `sectors`.
pub(crate) fn damaged_ranges(sectors: &[Sector], length: u64) -> Vec<Range<u64>> {
    let offset = |sector: usize| length.min(sector as u64 * SECTOR as u64);
    let suspect = if sectors.contains(&Sector::Bad) { Sector::Bad } else { Sector::Unknown };
    let bad =
        (0..sectors.len()).filter(|&index| sectors[index] == suspect).map(|index| offset(index)..offset(index + 1));
    merged(bad.chain(std::iter::once(offset(sectors.len())..length)))
}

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
