//! Telling what happened to a file, where that is more than wrong bytes.

use std::fmt;

use crate::{digest::checksum, header::Header, layout::SECTOR, sector::Sector, source::Source};

/// How far a bad sector is looked for to either side of its place, besides where the change of length would put it.
const SHIFT_SEARCH: i64 = 1024;

/// Why a file differs from what was protected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// Hardly a sector matches: the parity file is another's, or the file was replaced or damaged throughout.
    WrongParity,
    /// Data has moved, because bytes were inserted or deleted before it.
    #[non_exhaustive]
    Shifted {
        /// Where the bad sectors start.
        offset: u64,
        /// How far: positive for an insertion, negative for a deletion.
        by: i64,
    },
    /// The file has another length, and no data is known to have moved.
    #[non_exhaustive]
    Resized {
        /// The length now, less the length then.
        by: i64,
    },
}

pub(crate) fn diagnose(
    source: &Source,
    header: &Header,
    parity_intact: bool,
    sectors: &[Sector],
    stored: &[u32],
) -> Option<Cause> {
    let growth = source.length() as i64 - header.length as i64;
    let bad: Vec<usize> = (0..sectors.len()).filter(|&index| sectors[index] == Sector::Bad).collect();
    // A few bad sectors, evenly spread, stand for all.
    let mut probes = bad.iter().rev().step_by(bad.len().div_ceil(5).max(1));
    if let Some((probe, by)) =
        probes.find_map(|&probe| Some((probe, find_shift(source, header, probe, stored[probe], growth)?)))
    {
        let first = sectors[..probe].iter().rposition(|&sector| sector == Sector::Good).map_or(0, |good| good + 1);
        return Some(Cause::Shifted { offset: first as u64 * SECTOR as u64, by });
    }
    // Unrelated files can share some sectors, as of zeros; and a lone bad sector says little.
    let is_foreign =
        if source.name_hash() == header.name { bad.len() == sectors.len() } else { 2 * bad.len() > sectors.len() };
    if parity_intact && bad.len() > 1 && is_foreign {
        return Some(Cause::WrongParity);
    }
    (growth != 0).then_some(Cause::Resized { by: growth })
}

/// How far from its place the sector with this checksum now lies.
fn find_shift(source: &Source, header: &Header, sector: usize, wanted: u32, growth: i64) -> Option<i64> {
    let start = sector as i64 * SECTOR as i64;
    let length = (header.length as i64 - start).min(SECTOR as i64) as usize;
    let search = |from: i64, to: i64| {
        let from = from.max(-start);
        let mut window = vec![0; (to - from).max(0) as usize + length];
        source.read(&mut window, (start + from) as u64);
        // A very short sector is found anywhere.
        let found = window
            .windows(length)
            .zip(from..)
            .filter(|(bytes, by)| *by != 0 && length > 8 && checksum(bytes) == wanted);
        found
            .min_by_key(|(_, by)| by.abs())
            .filter(|(bytes, by)| !repeats_after(bytes, by.unsigned_abs()))
            .map(|(_, by)| by)
    };
    search(growth, growth).or_else(|| search(-SHIFT_SEARCH, SHIFT_SEARCH))
}

/// Whether the bytes have a period that divides `distance`, so that finding them so far away shows nothing.
fn repeats_after(bytes: &[u8], distance: u64) -> bool {
    (1..=bytes.len() / 2)
        .any(|period| distance.is_multiple_of(period as u64) && bytes[period..] == bytes[..bytes.len() - period])
}

impl Cause {
    /// A name for scripts: `wrong-parity`, `shifted` or `resized`.
    pub fn kind(self) -> &'static str {
        match self {
            Self::WrongParity => "wrong-parity",
            Self::Shifted { .. } => "shifted",
            Self::Resized { .. } => "resized",
        }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = |by: i64| format!("{} byte{}", by.unsigned_abs(), if by.unsigned_abs() == 1 { "" } else { "s" });
        match *self {
            Self::WrongParity => write!(
                f,
                "the file hardly matches: this is the wrong parity file, or the file was replaced or damaged throughout"
            ),
            Self::Shifted { offset, by } => {
                let what = if by > 0 { "inserted" } else { "deleted" };
                write!(f, "{} {what} near offset {offset}, which shifted the data after it", bytes(by))
            }
            Self::Resized { by: by @ 0.. } => {
                write!(f, "the file is {} longer than it was: bytes were appended or inserted", bytes(by))
            }
            Self::Resized { by } => {
                write!(f, "the file is {} shorter than it was: its end was cut off, or bytes were deleted", bytes(by))
            }
        }
    }
}
