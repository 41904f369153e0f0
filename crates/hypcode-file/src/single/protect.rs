//! Protecting a file.

use std::path::PathBuf;

use hypcode::{Field, Progress};

use super::survey::FileSurvey;
use crate::{
    coding::layout::{Stripe, sector_count},
    digest::{self, Digest},
    disk::{access::Likeness, draft::Draft, source::Source},
    error::{At, Error, Result},
    format::{
        header::name_hash,
        parity::ParityFile,
        writer::{HeaderPlan, Writer},
    },
    limits::MAX_FILE_LENGTH,
    occupant::{Occupant, Replacement},
    options::ProtectOptions,
    outcome::Protection,
    policy::{Refusal, Time, Verdict, judge},
};

pub(crate) fn protect(
    source: &Source,
    parity: PathBuf,
    options: &ProtectOptions,
    field: &Field,
    progress: &Progress,
) -> Result<Protection> {
    let path = &source.path;
    let length = source.length();
    if parity.canonicalize().ok() == Some(path.canonicalize().at(path)?) {
        return Err(Error::OwnParity(path.clone()));
    }
    if length > MAX_FILE_LENGTH {
        return Err(Error::TooLong(path.clone()));
    }

    let occupant = Occupant::open(path, &parity, options, |old| ParityFile::readings_for(false, old, field, progress))?;
    let mut replacement = occupant.replacement(path, parity, options);
    let Occupant::Parity(mut readings) = occupant else {
        return Written::new(source, &replacement, field, progress)?.commit(source, replacement, progress);
    };
    if readings.len() > 1 {
        readings = vec![FileSurvey::new(source, readings, &[], progress)?.parity];
    }
    let old = &readings[0];
    replacement.succeed(old)?;

    // The file is read once: for the check alone if it looks unchanged, and else for the new parity too.
    let looks_current =
        (old.header.length, old.header.modified) == (length, source.modified()) && replacement.may_keep(old);
    let written = (!looks_current).then(|| Written::new(source, &replacement, field, progress)).transpose()?;
    let survey = FileSurvey::new(source, readings, written.as_ref().map_or(&[], |written| &written.digests), progress)?;
    source.check_readable()?;
    replacement.warn_of_failures(&survey.parity);
    if !survey.found.intact {
        weigh(source, &survey, options, &mut replacement)?;
    } else if looks_current {
        return replacement.keep(&survey.parity, &[length], progress);
    }
    // Windows replaces no file that is open.
    drop(survey);
    written.map_or_else(|| Written::new(source, &replacement, field, progress), Ok)?.commit(
        source,
        replacement,
        progress,
    )
}

/// Refuses to replace the parity of a file that differs, if that must not be.
fn weigh(source: &Source, survey: &FileSurvey, options: &ProtectOptions, replacement: &mut Replacement) -> Result<()> {
    let mut facts = survey.facts(source);
    // Decay does not make a file longer, so only an update, which nobody watches, refuses that.
    if survey.found.modified && !options.update {
        facts.time = Time::Unsure;
    }
    match judge(facts) {
        verdict if replacement.allows(verdict) => Ok(()),
        Verdict::Refused(Refusal::CutShort) => {
            Err(Error::CutShort { path: source.path.clone(), by: survey.parity.header.length - source.length() })
        }
        _ => Err(Error::Damaged(source.path.clone())),
    }
}

/// A new parity file that is not yet in place, and the digests of what it protects.
struct Written {
    writer: Writer,
    draft: Draft,
    digests: Vec<Digest>,
}

impl Written {
    fn new(source: &Source, replacement: &Replacement, field: &Field, progress: &Progress) -> Result<Self> {
        let plan = HeaderPlan {
            version: replacement.format,
            overhead: replacement.overhead,
            is_folder: false,
            length: source.length(),
            catalog_length: 4 * sector_count(source.length()) as u64,
            modified: source.modified(),
            name: name_hash(&source.path),
        };
        let mut writer = Writer::new(plan.header(), field);
        let draft = replacement.draft()?;
        let digests = write_parity_file(source, &mut writer, &draft, progress)?;
        Ok(Self { writer, draft, digests })
    }

    fn commit(self, source: &Source, mut replacement: Replacement, progress: &Progress) -> Result<Protection> {
        source.check_unchanged()?;
        let sealed = self.draft.seal(source, Likeness::Parity, None, &mut replacement.warnings)?;
        replacement.commit(sealed, &self.writer, &[source.length()], progress)
    }
}

/// Returns the digests of the file.
pub(super) fn write_parity_file(
    source: &Source,
    writer: &mut Writer,
    draft: &Draft,
    progress: &Progress,
) -> Result<Vec<Digest>> {
    let read = |stripe: Stripe, bytes: &mut [u8]| source.read_exactly(bytes, stripe.offset());
    let digests = writer.write_parity(draft, &[writer.layout.length], read, progress)?.remove(0);
    let checksums = digest::checksums(&digests).flat_map(u32::to_le_bytes).collect();
    writer.finish(draft, checksums, digest::hash(&digests), progress)?;
    Ok(digests)
}
