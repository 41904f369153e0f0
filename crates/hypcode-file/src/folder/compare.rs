//! Holding one file of a folder against what was recorded of it.

use std::{io, ops::Range};

use hypcode::Progress;

use super::looks::{Look, Looks};
use crate::{
    coding::layout::sector_count,
    content::{
        remains::{Original, Remains},
        sector::{Differs, Sector, count, damaged_ranges, judge},
    },
    digest::{self, Digest},
    disk::source::Source,
    error::{Error, Result},
    format::manifest::{File, Manifest},
    unreadable::Unreadable,
};

/// The errors on opening that make a file damaged: EIO, and Linux's EBADMSG and EUCLEAN, which a file system gives for
/// its own failed checks.
#[cfg(unix)]
const DISK_FAULTS: [i32; 3] = [5, 74, 117];

/// The errors on opening that make a file damaged: a failed CRC, a failed device, and a corrupt file.
#[cfg(not(unix))]
const DISK_FAULTS: [i32; 3] = [23, 1117, 1392];

/// How a file differs, where it lies.
pub(super) struct Difference {
    /// None, if the user may not read it.
    pub kind: Option<Differs>,
    pub good_sectors: usize,
    pub damaged: Vec<Range<u64>>,
    pub unreadable: Vec<Unreadable>,
}

/// Compares a place that has been read with a stored file of other contents. None, if it is busy.
pub(super) fn compare(
    looks: &Looks,
    place: usize,
    stored: &Manifest,
    file: usize,
    progress: &Progress,
) -> Result<Option<Difference>> {
    let File { length, ref hash, .. } = stored.files[file];
    match looks.at(place).expect("it has been read") {
        Look::Busy => return Ok(None),
        Look::Unopened(error) => {
            let difference = unopened(error, length).ok_or_else(|| failure(looks, place, error))?;
            return Ok(Some(difference));
        }
        Look::Read(_) => {}
    }
    let Some((source, digests)) = read_as(looks, place, length, progress)? else { return Ok(None) };
    if looks.tree.has_changed(place) {
        return Ok(None);
    }
    let now = source.length();
    let unreadable = source.unreadable();
    let sectors = judge(&digests, &stored.checksums_of(file)[..sector_count(length.min(now))], &unreadable);
    let is_appended = now >= length && unreadable.is_empty() && digest::hash(&digests) == *hash;
    Ok(Some(Difference {
        kind: Some(if is_appended { Differs::Appended } else { Differs::of(&digests, &sectors, length, now) }),
        good_sectors: count(&sectors, Sector::Good),
        damaged: damaged_ranges(&sectors, length),
        unreadable,
    }))
}

/// Finds the sectors of a stored file in a place, also if they have shifted. None, if that cannot be opened.
pub(super) fn locate(
    looks: &Looks,
    place: usize,
    stored: &Manifest,
    file: usize,
    progress: &Progress,
) -> Result<Option<Remains>> {
    let File { length, ref hash, .. } = stored.files[file];
    let Some((source, digests)) = read_as(looks, place, length, progress)? else { return Ok(None) };
    let original = Original { length, hash, checksums: stored.checksums_of(file) };
    Remains::locate(&source, original, digests, progress).map(Some)
}

/// Opens a place as it is now, and gives the digests of its first `length` bytes. It reads only what is not known.
fn read_as(looks: &Looks, place: usize, length: u64, progress: &Progress) -> Result<Option<(Source, Vec<Digest>)>> {
    let Ok(source) = Source::open(&looks.tree.path(place)) else { return Ok(None) };
    let known = looks.contents(place).filter(|_| looks.tree.is_as_listed(place, &source.metadata));
    let source = source.with_failures(known.map(|known| known.unreadable.clone()).unwrap_or_default());
    match digest::read(&source, length, known.map_or(&[], |known| &known.digests), progress) {
        Err(Error::Changed(_) | Error::Io { .. }) => Ok(None),
        digests => Ok(Some((source, digests?))),
    }
}

/// None, if the error says nothing about the file.
fn unopened(error: &io::Error, length: u64) -> Option<Difference> {
    let is_forbidden = error.kind() == io::ErrorKind::PermissionDenied;
    let is_disk_fault = error.raw_os_error().is_some_and(|number| DISK_FAULTS.contains(&number));
    (is_forbidden || is_disk_fault).then(|| Difference {
        kind: (!is_forbidden).then_some(Differs::InPlace),
        good_sectors: 0,
        damaged: damaged_ranges(&[], length),
        unreadable: Vec::from_iter((length > 0).then(|| Unreadable::new(0..length, error))),
    })
}

/// An `io::Error` cannot be cloned, so this makes one like it.
fn failure(looks: &Looks, place: usize, error: &io::Error) -> Error {
    let error = error.raw_os_error().map_or_else(|| error.kind().into(), io::Error::from_raw_os_error);
    Error::Io { path: looks.tree.path(place), error }
}
