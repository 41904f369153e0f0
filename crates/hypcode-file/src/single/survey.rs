//! Holding a file against its parity file, which all three calls begin with.

use hypcode::Progress;

use crate::{
    coding::layout::sector_count,
    content::sector::{Sector, count, damaged_ranges, judge},
    digest::{self, Digest},
    disk::source::Source,
    error::Result,
    format::parity::ParityFile,
    outcome::Verification,
};

/// A [`Verification`], as far as it goes without decoding, and what it was drawn from.
pub(super) struct Survey {
    /// The parity file, under the header that fits best.
    pub parity: ParityFile,
    pub found: Verification,
    /// Those of the file, as long as it was.
    pub digests: Vec<Digest>,
    /// The state of each sector that the file still has, where it lies; none if it is intact.
    pub sectors: Vec<Sector>,
    /// Whether the file starts with all that was protected.
    pub holds_original: bool,
}

impl Survey {
    pub fn new(source: &Source, readings: Vec<ParityFile>, progress: &Progress) -> Result<Self> {
        let mut best: Option<Self> = None;
        for reading in readings {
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
            self.parity.is_payload_intact(),
            count(&self.sectors, Sector::Good),
            source.length() == header.length,
            source.modified().may_be(header.modified),
            self.parity.copies(),
            header.modified,
        )
    }

    fn under(source: &Source, parity: ParityFile, progress: &Progress) -> Result<Self> {
        let header = parity.header;
        // A header may claim any length, so the work goes by what is really there.
        let present = header.length.min(source.length());
        progress.start(present);
        let (digests, parity_intact) =
            rayon::join(|| digest::read(source, header.length, progress), || parity.is_intact());
        let (digests, unreadable) = (digests?, source.unreadable());
        let holds_original = present == header.length && unreadable.is_empty() && digest::hash(&digests) == header.hash;
        let intact = holds_original && source.length() == header.length;

        let (mut sectors, mut damaged) = (Vec::new(), Vec::new());
        if !intact {
            sectors = judge(&digests, &parity.checksums(sector_count(present), progress)?, &unreadable);
            damaged = damaged_ranges(&sectors, header.length);
        }
        let found = Verification {
            intact,
            parity_intact,
            repairable: intact,
            damaged,
            modified: !intact && (!source.modified().may_be(header.modified) || source.length() > header.length),
            copied: false,
            changes: Vec::new(),
            cause: None,
            unreadable,
            parity_unreadable: parity.source().unreadable(),
        };
        Ok(Self { parity, found, digests, sectors, holds_original })
    }
}
