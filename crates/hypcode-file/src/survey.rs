//! Holding a file against its parity file, which all three calls begin with.

use std::fmt;

use hypcode::{Field, Progress};
use rayon::prelude::*;

use crate::{
    cause::{Cause, diagnose},
    digest::{self, Digest},
    error::{Result, check_cancelled},
    layout::{SECTOR, STRIPE},
    parity::ParityFile,
    sector::{Sector, damaged_ranges, mark},
    source::Source,
    unreadable::Unreadable,
};

/// The state of a file and of its parity file.
///
/// It prints as a sentence such as `damaged in 2 ranges, 12288 bytes; the parity file is intact`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verification {
    /// Whether the file has the stored length and BLAKE3 hash.
    pub intact: bool,
    /// Whether every byte of the parity file is as it was written.
    pub parity_intact: bool,
    /// The ranges of bytes that are missing, are unreadable or fail their checksums, in whole sectors of 4 KiB.
    pub damaged: Vec<std::ops::Range<u64>>,
    /// Whether the file differs and has grown or has another modification time, as after an edit.
    ///
    /// Decay does neither, but a plain copy of a decayed file has a new time too. A time that was only rounded, as by
    /// tar or FAT, counts as the same.
    pub modified: bool,
    /// What happened, if it is known to be more than wrong bytes.
    pub cause: Option<Cause>,
    /// What the system failed to read of the file.
    pub unreadable: Vec<Unreadable>,
    /// What it failed to read of the parity file.
    pub parity_unreadable: Vec<Unreadable>,
}

/// A [`Verification`], and what it was drawn from.
pub(crate) struct Survey {
    /// The parity file, under the header that fits best.
    pub parity: ParityFile,
    pub found: Verification,
    /// The state of each sector that the file still has; none if it is intact.
    pub sectors: Vec<Sector>,
    /// Whether the file starts with all that was protected.
    pub holds_original: bool,
    payload_intact: bool,
}

impl Survey {
    pub fn new(source: &Source, parity: Source, field: &Field, progress: &Progress) -> Result<Self> {
        let mut best: Option<Self> = None;
        for reading in ParityFile::readings(parity, field, progress)? {
            let survey = Self::under(source, reading, progress)?;
            if best.as_ref().is_none_or(|best| survey.evidence(source) > best.evidence(source)) {
                best = Some(survey);
            }
        }
        Ok(best.expect("there is a reading"))
    }

    /// What speaks for this header against another, strongest first. docs/file-format.md gives the rule.
    fn evidence(&self, source: &Source) -> impl Ord + use<> {
        let header = &self.parity.header;
        (
            self.found.intact,
            self.payload_intact,
            self.sectors.iter().filter(|&&sector| sector == Sector::Good).count(),
            source.length() == header.length,
            source.modified().may_be(header.modified),
            self.parity.copies,
            header.modified,
        )
    }

    fn under(source: &Source, parity: ParityFile, progress: &Progress) -> Result<Self> {
        let header = parity.header;
        // A header may claim any length, so the work goes by what is really there.
        let present = header.length.min(source.length());
        let (digests, (payload_intact, headers_intact)) = rayon::join(
            || read_digests(source, &parity, present, progress),
            || (parity.is_payload_intact(), parity.are_headers_intact()),
        );
        let digests = digests?;
        let unreadable = source.unreadable();
        if !unreadable.is_empty() {
            // Reads also fail when another program cuts the file short.
            source.check_unchanged()?;
        }
        let holds_original = present == header.length && unreadable.is_empty() && digest::hash(&digests) == header.hash;
        let mut found = Verification {
            intact: holds_original && source.length() == header.length,
            parity_intact: payload_intact && headers_intact,
            damaged: Vec::new(),
            modified: false,
            cause: None,
            unreadable,
            parity_unreadable: Vec::new(),
        };

        let mut sectors = Vec::new();
        if !found.intact {
            let stored = parity.checksums(present.div_ceil(SECTOR as u64) as usize);
            let checksums = digests.iter().flat_map(|digest| &digest.checksums);
            sectors.extend(checksums.zip(&stored).map(|(&found, &stored)| Sector::judge(found, stored)));
            // A sector that was not read says nothing of what happened to the file, though it must be restored.
            found.unreadable.iter().for_each(|lost| mark(&mut sectors, &lost.range, Sector::Unknown));
            found.cause = diagnose(source, &header, found.parity_intact, &sectors, &stored);
            found.unreadable.iter().for_each(|lost| mark(&mut sectors, &lost.range, Sector::Bad));
            found.damaged = damaged_ranges(&sectors, header.length);
            found.modified = !source.modified().may_be(header.modified) || source.length() > header.length;
        }
        found.parity_unreadable = parity.source.unreadable();
        Ok(Self { parity, found, sectors, holds_original, payload_intact })
    }
}

/// The digests of the stripes that start in the first `length` bytes.
fn read_digests(source: &Source, parity: &ParityFile, length: u64, progress: &Progress) -> Result<Vec<Digest>> {
    progress.start(length);
    let read = |buffer: &mut Vec<u8>, stripe: usize| {
        check_cancelled(progress)?;
        let (offset, length) = parity.layout.stripe(stripe);
        buffer.resize(length, 0);
        source.read(buffer, offset);
        progress.advance(length as u64);
        Ok(Digest::new(&parity.layout, stripe, buffer))
    };
    (0..length.div_ceil(STRIPE as u64) as usize).into_par_iter().map_init(Vec::new, read).collect()
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes: u64 = self.damaged.iter().map(|range| range.end - range.start).sum();
        match self.damaged.len() {
            _ if self.intact => write!(f, "intact"),
            0 => write!(f, "damaged"),
            1 => write!(f, "damaged in 1 range, {bytes} bytes"),
            count => write!(f, "damaged in {count} ranges, {bytes} bytes"),
        }?;
        write!(f, "; the parity file is {}", if self.parity_intact { "intact" } else { "damaged" })
    }
}
