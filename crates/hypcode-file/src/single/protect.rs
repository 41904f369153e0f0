//! Protecting a file.

use std::path::PathBuf;

use hypcode::{Field, Progress};

use super::survey::Survey;
use crate::{
    coding::layout::{Stripe, sector_count},
    content::sector::is_cut_short,
    digest::{self, Hash},
    disk::{access::Likeness, draft::Draft, source::Source},
    error::{At, Error, Result},
    format::{
        header::name_hash,
        parity::ParityFile,
        writer::{Plan, Writer},
    },
    limits::MAX_FILE_LENGTH,
    occupant::Occupant,
    options::ProtectOptions,
    outcome::Protection,
};

pub(crate) fn protect(
    source: &Source,
    parity: PathBuf,
    options: &ProtectOptions,
    field: &Field,
    progress: &Progress,
) -> Result<Protection> {
    let (path, length) = (&source.path, source.length());
    if parity.canonicalize().ok() == Some(path.canonicalize().at(path)?) {
        return Err(Error::OwnParity(path.clone()));
    }
    if length > MAX_FILE_LENGTH {
        return Err(Error::TooLong(path.clone()));
    }

    let occupant = Occupant::open(path, &parity, options, |old| ParityFile::readings_for(false, old, field, progress))?;
    let mut replacement = occupant.replacement(parity, options);
    let mut checked = None;
    if let Occupant::Parity(readings) = occupant {
        let survey = Survey::new(source, readings, progress)?;
        source.check_readable()?;
        replacement.weigh(&survey.parity, judge(source, &survey, options.update), options)?;
        let is_current =
            survey.found.intact && survey.found.parity_intact && survey.parity.header.modified == source.modified();
        if is_current && replacement.may_keep(&survey.parity, options) {
            return Ok(replacement.keep(&survey.parity, 1));
        }
        checked = survey.found.intact.then_some(survey.parity.header.hash);
    }

    let plan = Plan {
        version: replacement.format,
        overhead: replacement.overhead,
        is_folder: false,
        length,
        catalog_length: 4 * sector_count(length) as u64,
        modified: source.modified(),
        name: name_hash(path),
    };
    let (mut writer, draft) = (Writer::new(plan.header(), field), replacement.draft()?);
    let hash = write_parity_file(source, &mut writer, &draft, progress)?;
    source.check_unchanged()?;
    if checked.is_some_and(|checked| checked != hash) {
        return Err(Error::Changed(path.clone()));
    }
    let sealed = draft.seal(source, Likeness::Parity, None, &mut replacement.warnings)?;
    replacement.commit(sealed, path, &writer, 1)
}

/// Returns the hash of the file.
pub(super) fn write_parity_file(
    source: &Source,
    writer: &mut Writer,
    draft: &Draft,
    progress: &Progress,
) -> Result<Hash> {
    let read = |stripe: Stripe, bytes: &mut [u8]| source.read_exactly(bytes, stripe.offset());
    let digests = &writer.write_parity(draft, &[writer.layout.length], read, progress)?[0];
    let hash = digest::hash(digests);
    writer.finish(draft, digest::checksums(digests).flat_map(u32::to_le_bytes).collect(), hash, progress)?;
    Ok(hash)
}

/// Tells an edit from decay, as far as that can be done, and says why the old parity file must be kept, if it must.
///
/// docs/files.md has the same as a table.
fn judge(source: &Source, survey: &Survey, is_update: bool) -> Result<Option<&'static str>> {
    let (found, header) = (&survey.found, &survey.parity.header);
    if survey.parity.contested && survey.holds_original {
        return Ok(Some("had a parity file with parts of two versions"));
    }
    // Only when all the old bytes are still there is it sure that none has decayed.
    if survey.holds_original {
        return Ok(None);
    }
    if !found.modified || (is_update && source.modified().may_be(header.modified)) {
        return Err(Error::Damaged(source.path.clone()));
    }
    if is_cut_short(&survey.sectors, header.length, source.length()) {
        return Err(Error::CutShort { path: source.path.clone(), by: header.length - source.length() });
    }
    Ok(Some("differs from what was protected, and an edit can look like decay or hide it"))
}
