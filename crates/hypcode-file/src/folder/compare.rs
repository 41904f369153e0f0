//! Holding one file of a folder against what was recorded of it.

use std::{io, ops::Range};

use hypcode::Progress;

use super::tree::Tree;
use crate::{
    coding::layout::sector_count,
    content::{
        remains::{Original, Remains},
        sector::{Sector, count, damaged_ranges, is_cut_short, judge},
    },
    digest,
    error::{Error, Result},
    format::manifest::Manifest,
    unreadable::Unreadable,
};

/// How a file differs.
pub(super) struct Difference {
    /// None, if it cannot even be opened.
    pub remains: Option<Remains>,
    pub damaged: Vec<Range<u64>>,
    pub unreadable: Vec<Unreadable>,
    pub kind: Differs,
}

impl Difference {
    pub fn good_sectors(&self) -> usize {
        self.remains.as_ref().map_or(0, |remains| count(&remains.sectors, Sector::Good))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Differs {
    /// All its old bytes are there, so nothing has decayed.
    Appended,
    /// It has its old length, as a decayed file has.
    InPlace,
    /// It has lost its end, as a broken copy has.
    CutShort,
    /// It has grown or shrunk in any other way.
    Resized,
    /// Nobody knows, since the user may not read it.
    Forbidden,
}

/// Compares an entry of the tree with a stored file. None, if they are the same.
pub(super) fn compare(
    tree: &Tree,
    entry: usize,
    stored: &Manifest,
    file: usize,
    progress: &Progress,
) -> Result<Option<Difference>> {
    let (length, hash) = (stored.files[file].length, &stored.files[file].hash);
    let source = match tree.open(entry) {
        Err(Error::Io { error, .. })
            if is_the_disks_fault(&error) || error.kind() == io::ErrorKind::PermissionDenied =>
        {
            let unreadable = Vec::from_iter((length > 0).then(|| Unreadable::new(0..length, &error)));
            let damaged = damaged_ranges(&[], length);
            let kind = if is_the_disks_fault(&error) { Differs::InPlace } else { Differs::Forbidden };
            return Ok(Some(Difference { remains: None, damaged, unreadable, kind }));
        }
        source => source?,
    };
    let (digests, now) = (digest::read(&source, length, progress)?, source.length());
    let unreadable = source.unreadable();
    let holds_original = now >= length && unreadable.is_empty() && digest::hash(&digests) == *hash;
    if holds_original && now == length {
        return Ok(None);
    }
    let checksums = stored.checksums_of(file);
    let sectors = judge(&digests, &checksums[..sector_count(length.min(now))], &unreadable);
    let kind = match now {
        _ if holds_original => Differs::Appended,
        now if now == length => Differs::InPlace,
        now if is_cut_short(&sectors, length, now) => Differs::CutShort,
        _ => Differs::Resized,
    };
    let remains = Remains::locate(&source, Original { length, hash, checksums }, digests, progress)?;
    Ok(Some(Difference { remains: Some(remains), damaged: damaged_ranges(&sectors, length), unreadable, kind }))
}

/// Whether a file could not be opened for a reason that makes it damaged: EIO, or Linux's EBADMSG and EUCLEAN, which
/// a file system gives for its own failed checks. On Windows, a failed CRC or a corrupt file.
fn is_the_disks_fault(error: &io::Error) -> bool {
    let numbers: &[i32] = if cfg!(unix) { &[5, 74, 117] } else { &[23, 1117, 1392] };
    error.raw_os_error().is_some_and(|number| numbers.contains(&number))
}
