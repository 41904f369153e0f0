//! What a layout repairs: for certain, and very likely.
//!
//! Small pieces of damage are many, and their chance is `calculated`. Large ones are few, and how they meet the rows and
//! the groups of this very layout matters, so they are `drawn`.

pub(crate) mod calculated;
mod drawn;
pub(crate) mod run;
#[cfg(test)]
mod tests;

use std::fmt;

use hypcode::Progress;

use self::{calculated::Damage, run::sure_run};
use super::{
    layout::{Layout, SECTOR},
    shape::{BYTES, Shape},
};
use crate::{error::Result, limits::DEFAULT_OVERHEAD};

/// A sector is a small piece if it holds fewer symbols of one word than this, as it does from about 8 MB on. The
/// calculation then errs on the safe side, and drawing would take as long as encoding.
const SMALL_PIECE: usize = 32;

/// The damage that a parity file repairs while it is intact itself. Each figure stands for that damage alone.
///
/// It prints as a sentence such as `repairs any run of 12.3 MiB, and very likely 2,200 lost sectors or …`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Capacity {
    /// The longest run of bytes, anywhere, whose repair is guaranteed.
    pub run: u64,
    /// The sectors of 4 KiB, lost at random places, that are repaired with a chance of 99.9% or more.
    pub sectors: u64,
    /// The same for wrong bytes at random places.
    pub bytes: u64,
    /// The same for the bytes of a folder's whole files, drawn at random. A single file has 0.
    pub lost_files: u64,
}

/// The shape at the default overhead, or with as much more as it takes to repair any run that is a sector long.
pub(crate) fn default_shape(length: u64) -> Shape {
    let run = length.min(SECTOR as u64);
    let least = (DEFAULT_OVERHEAD / 100.0).max(2.0 * SECTOR as f64 / length.max(2 * SECTOR as u64) as f64);
    let suffices = |&shape: &Shape| Layout::new(shape, length, &BYTES).is_none_or(|layout| sure_run(&layout, 1) >= run);
    let overheads = std::iter::successors(Some(least), |overhead| Some(overhead * 1.01));
    overheads.map(|overhead| Shape::staircase(length, overhead)).find(suffices).expect("the overheads never end")
}

impl Capacity {
    /// For a layout of files with these lengths.
    pub(crate) fn new(layout: &Layout, lengths: &[u64], is_folder: bool, progress: &Progress) -> Result<Self> {
        let run = sure_run(layout, lengths.len());
        let all_sectors = layout.length.div_ceil(SECTOR as u64);
        if run == layout.length {
            return Ok(Self { run, sectors: all_sectors, bytes: run, lost_files: if is_folder { run } else { 0 } });
        }
        let sectors = match SECTOR / layout.groups[0] < SMALL_PIECE {
            true => calculated::likely(layout, Damage::Sectors, all_sectors),
            false => drawn::sectors(layout, lengths, progress)?,
        };
        Ok(Self {
            run,
            // One sector is also a run.
            sectors: sectors.max((run >= SECTOR as u64).into()),
            bytes: calculated::likely(layout, Damage::Bytes, layout.length),
            lost_files: if is_folder { drawn::files(layout, lengths, progress)? } else { 0 },
        })
    }
}

impl fmt::Display for Capacity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut likely = Vec::new();
        likely.extend((self.lost_files > 0).then(|| format!("{} of lost files", size(self.lost_files))));
        likely.extend((self.sectors > 0).then(|| counted(self.sectors, "lost sector")));
        let or = if likely.is_empty() { "" } else { " or " };
        let likely = format!("{}{or}{}", likely.join(", "), counted(self.bytes, "wrong byte"));
        match (self.run, self.sectors) {
            (0, 0) => write!(f, "very likely repairs {likely}, but no lost sector"),
            (0, _) => write!(f, "very likely repairs {likely}"),
            _ => write!(f, "repairs any run of {}, and very likely {likely}", size(self.run)),
        }
    }
}

fn counted(count: u64, what: &str) -> String {
    format!("{count} {what}{}", if count == 1 { "" } else { "s" })
}

/// Rounded down, since it is a promise.
fn size(bytes: u64) -> String {
    match [(40, "TiB"), (30, "GiB"), (20, "MiB"), (10, "KiB")].into_iter().find(|(bits, _)| bytes >> bits > 0) {
        Some((bits, unit)) => format!("{} {unit}", ((bytes * 10) >> bits) as f64 / 10.0),
        None => counted(bytes, "byte"),
    }
}
