//! Holding a file against its parity file, which all three calls begin with.

use std::path::PathBuf;

use hypcode::Progress;

use crate::{
    coding::layout::sector_count,
    content::sector::{Differs, Sector, count, damaged_ranges, judge},
    digest::{self, Digest},
    disk::source::Source,
    error::Result,
    format::parity::ParityFile,
    history::{History, Version, gone_back},
    outcome::Verification,
    policy::{Facts, Time},
};

/// A [`Verification`], as far as it goes without decoding, and what it was drawn from.
pub(super) struct FileSurvey {
    /// The parity file, under the header that fits best.
    pub parity: ParityFile,
    pub found: Verification,
    /// Those of the file, as long as it was.
    pub digests: Vec<Digest>,
    /// The state of each sector that the file still has, where it lies; none if it is intact.
    pub sectors: Vec<Sector>,
    /// Whether the file starts with all that was protected.
    holds_original: bool,
    /// The kept parity file that protects it exactly as it is, if it has gone back to one.
    pub earlier: Option<PathBuf>,
}

impl FileSurvey {
    /// The file's own digests may be `known`, and are then not read again.
    pub fn new(source: &Source, readings: Vec<ParityFile>, known: &[Digest], progress: &Progress) -> Result<Self> {
        let mut best: Option<Self> = None;
        for reading in readings {
            let survey = Self::under(source, reading, known, progress)?;
            if best.as_ref().is_none_or(|best| survey.evidence(source) > best.evidence(source)) {
                best = Some(survey);
            }
        }
        let mut survey = best.expect("there is a reading");
        if !survey.holds_original {
            survey.earlier = survey.find_earlier(source, known, progress)?;
        }
        if let Some(kept) = &survey.earlier {
            survey.found.modified = true;
            survey.found.warnings.push(gone_back(&source.path, kept));
        }
        Ok(survey)
    }

    fn find_earlier(&self, source: &Source, known: &[Digest], progress: &Progress) -> Result<Option<PathBuf>> {
        let header = self.parity.header;
        let history = History::read(&self.parity.source().path, |kept| {
            let readings = ParityFile::readings_for(false, kept, self.parity.layout.words.code.field(), progress)?;
            let headers = readings.iter().map(|reading| reading.header);
            let alike = headers.filter(|kept| source.modified().may_be(kept.modified));
            Ok(alike.map(|kept| Version { hash: kept.hash, modified: kept.modified }).collect())
        })?;
        if history.is_empty() {
            return Ok(None);
        }
        let known = if source.length() == header.length { &self.digests } else { known };
        let hash = digest::hash(&digest::read(source, source.length(), known, progress)?);
        let now = Version { hash, modified: source.modified() };
        Ok(history.earlier(now, Version { hash: header.hash, modified: header.modified }).map(PathBuf::from))
    }

    /// What was found of a file that is not intact.
    pub fn facts(&self, source: &Source) -> Facts {
        let header = &self.parity.header;
        let differs = match self.holds_original {
            true => Differs::Appended,
            false => Differs::of(&self.digests, &self.sectors, header.length, source.length()),
        };
        Facts {
            differs: Some(differs),
            time: if source.modified().may_be(header.modified) { Time::Old } else { Time::Unsure },
            is_earlier_version: self.earlier.is_some(),
            is_single: true,
        }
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

    fn under(source: &Source, parity: ParityFile, known: &[Digest], progress: &Progress) -> Result<Self> {
        let header = parity.header;
        // A header may claim any length, so the work goes by what is really there.
        let present = header.length.min(source.length());
        progress.start(present);
        let (digests, parity_intact) =
            rayon::join(|| digest::read(source, header.length, known, progress), || parity.is_intact());
        let digests = digests?;
        let unreadable = source.unreadable();
        let holds_original = present == header.length && unreadable.is_empty() && digest::hash(&digests) == header.hash;
        let intact = holds_original && source.length() == header.length;

        let mut sectors = Vec::new();
        let mut damaged = Vec::new();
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
            warnings: Vec::new(),
        };
        Ok(Self { parity, found, digests, sectors, holds_original, earlier: None })
    }
}
