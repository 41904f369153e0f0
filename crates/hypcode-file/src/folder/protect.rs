//! Protecting a folder, and taking in its changes.

use std::{
    collections::HashSet,
    fs,
    path::{Path, PathBuf},
};

use hypcode::{Field, Progress};

use super::{
    compare::Differs,
    stored::Stored,
    survey::{Supply, Survey, Times},
    tree::{Purpose, Tree},
};
use crate::{
    coding::layout::Stripe,
    digest::{self, Digest, Hash},
    disk::{access, draft::Draft, source::Source},
    error::{At, Error, Result},
    format::{
        header::name_hash,
        manifest::{File, Kind, Manifest, ROOT},
        writer::{Plan, Writer},
    },
    limits::{LATEST_FORMAT, MAX_FILE_LENGTH, MAX_MANIFEST_LENGTH},
    occupant::Occupant,
    options::ProtectOptions,
    outcome::{Protection, State},
};

pub(crate) fn protect(
    root: &Path,
    parity: PathBuf,
    options: &ProtectOptions,
    field: &Field,
    progress: &Progress,
) -> Result<Protection> {
    if !options.replaces() && parity.symlink_metadata().is_ok() {
        return Err(Error::Exists(parity));
    }
    let occupant = Occupant::open(root, &parity, options, |old| Stored::read(old, field, progress))?;
    let mut replacement = occupant.replacement(parity.clone(), options);
    let stored = if let Occupant::Parity(stored) = occupant { Some(stored) } else { None };
    let mut tree =
        Tree::list(root, &parity, stored.as_ref().map(|stored| &stored.manifest), Purpose::Protect, progress)?;
    tree.failures.drain(..).next().map_or(Ok(()), Err)?;
    let mut plan = plan(&tree)?;
    replacement.warnings.extend(left_out(tree.special.iter().map(|(path, _)| path), "a pipe, a socket or a device"));
    replacement.warnings.extend(left_out(tree.kept.iter(), "what a repair replaced"));

    let (mut changes, mut checked) = (Vec::new(), Vec::new());
    if let Some(stored) = stored {
        let survey = Survey::new(stored, tree, progress)?;
        replacement.weigh(&survey.parity, judge(&survey, options.update), options)?;
        let is_current = survey.findings.is_empty() && survey.manifest.entries == survey.tree.manifest.entries;
        if is_current && survey.parity_intact && replacement.may_keep(&survey.parity, options) {
            return Ok(replacement.keep(&survey.parity, survey.manifest.files.len()));
        }
        (changes, checked) = (survey.changes(|_| false), checked_hashes(&survey));
        tree = survey.tree;
    }

    plan.overhead = replacement.overhead;
    let (mut writer, draft) = (Writer::new(plan.header(), field), replacement.draft()?);
    let open = |file: usize| tree.open(tree.manifest.files[file].entry);
    let digests = write_parity(&mut writer, &draft, &tree.manifest, open, progress)?;
    for (file, digests) in digests.into_iter().enumerate() {
        tree.manifest.files[file].hash = digest::hash(&digests);
        tree.manifest.checksums.extend(digest::checksums(&digests));
    }
    // What has decayed since it was checked must not be taken in either.
    if let Some(&(file, _)) = checked.iter().find(|&&(file, hash)| tree.manifest.files[file].hash != hash) {
        return Err(Error::Changed(tree.path(tree.manifest.files[file].entry)));
    }
    write_manifest(&mut writer, &draft, &tree.manifest, progress)?;

    let owned = fs::metadata(root).at(root)?;
    let mode = parity_mode(&tree.manifest) & fs::metadata(&parity).map_or(!0, |replaced| access::mode(&replaced));
    let sealed = draft.seal_new(tree.has_one_owner.then_some(&owned), mode, None, &mut replacement.warnings)?;
    Ok(Protection { changes, ..replacement.commit(sealed, root, &writer, tree.manifest.files.len())? })
}

/// The plan at the default overhead, unless the folder is past a limit.
fn plan(Tree { root, manifest, .. }: &Tree) -> Result<Plan> {
    let length = manifest.files.iter().fold(0_u64, |sum, file| sum.saturating_add(file.length));
    if length > MAX_FILE_LENGTH {
        return Err(Error::TooLong(root.clone()));
    }
    let catalog_length = manifest.stored_length();
    if catalog_length > MAX_MANIFEST_LENGTH {
        return Err(Error::TooLarge { path: root.clone(), limit: MAX_MANIFEST_LENGTH, what: "bytes in a manifest" });
    }
    let modified =
        manifest.entries.iter().fold(manifest.entries[ROOT].modified, |latest, entry| latest.max(entry.modified));
    Ok(Plan {
        version: LATEST_FORMAT,
        overhead: None,
        is_folder: true,
        length,
        catalog_length,
        modified,
        name: name_hash(root),
    })
}

fn left_out<'a>(mut paths: impl ExactSizeIterator<Item = &'a PathBuf>, what: &str) -> Option<String> {
    let more = if paths.len() > 1 { format!(", and so are {} more", paths.len() - 1) } else { String::new() };
    Some(format!("{} is left out, as {what}{more}", paths.next()?.display()))
}

/// Writes the parity of a manifest's files, which `open` opens, and returns their digests.
pub(super) fn write_parity(
    writer: &mut Writer,
    draft: &Draft,
    manifest: &Manifest,
    open: impl Fn(usize) -> Result<Source> + Sync,
    progress: &Progress,
) -> Result<Vec<Vec<Digest>>> {
    let read = |stripe: Stripe, bytes: &mut [u8]| {
        let source = open(stripe.file)?;
        source.read_exactly(bytes, stripe.offset())?;
        source.check_unchanged()
    };
    writer.write_parity(draft, &manifest.lengths(), read, progress)
}

pub(super) fn write_manifest(
    writer: &mut Writer,
    draft: &Draft,
    manifest: &Manifest,
    progress: &Progress,
) -> Result<()> {
    let bytes = manifest.to_bytes();
    let hash = blake3::hash(&bytes).into();
    writer.finish(draft, bytes, hash, progress)
}

/// The parity reveals much of every file, so others may read it only if they may read them all.
fn parity_mode(manifest: &Manifest) -> u16 {
    let is_public = manifest.entries.iter().all(|entry| match entry.kind {
        Kind::Folder => entry.mode & 0o055 == 0o055,
        Kind::File(_) => entry.mode & 0o044 == 0o044,
        Kind::Symlink(_) => true,
    });
    if is_public { 0o644 } else { 0o600 }
}

/// The tree's files that were found intact, with their hashes.
fn checked_hashes(survey: &Survey) -> Vec<(usize, Hash)> {
    let checked = |(supply, stored): (&Supply, &File)| {
        let &Supply::Intact { place } = supply else { return None };
        Some((survey.tree.manifest.entries[place].file()?, stored.hash))
    };
    survey.supplies.iter().zip(&survey.manifest.files).filter_map(checked).collect()
}

/// Tells edits from decay, as far as that can be done, and says why the old parity file must be kept, if it must.
///
/// A new time shows an edit only while the files around it have their old ones. docs/folders.md has the same as a table.
fn judge(survey: &Survey, is_update: bool) -> Result<Option<&'static str>> {
    survey.check_same_folder()?;
    let (times, all) = (survey.times(), survey.all_times());
    let new_files = survey.new_places().into_iter().filter_map(|place| survey.tree.manifest.file_of(place));
    let new_lengths = HashSet::<u64>::from_iter(new_files.map(|file| file.length));
    let shows_edits = |times: Times| times.old > 0 && times.old >= times.new;
    let may_have_moved = |entry: usize| {
        let Some(file) = survey.manifest.entries[entry].file() else { return false };
        match survey.supplies[file] {
            Supply::Intact { .. } => false,
            Supply::Damaged { .. } => true,
            Supply::None => {
                new_lengths.contains(&survey.manifest.files[file].length)
                    || (all.new > all.old && !new_lengths.is_empty())
            }
        }
    };
    let mut doubt = survey.parity.contested.then_some("had a parity file with parts of two versions");
    for (&entry, finding) in &survey.findings {
        let path = || survey.tree.path(finding.moved_to.or(survey.places[entry]).unwrap_or(ROOT));
        let differs = finding.difference.map(|difference| survey.differences[difference].kind);
        let around = times.get(&survey.manifest.entries[entry].parent).copied().unwrap_or(all);
        match (finding.state, differs) {
            (State::Moved, _) | (_, Some(Differs::Appended)) => {}
            // The user will be told why it cannot be read.
            (_, Some(Differs::Forbidden)) => {}
            (State::Missing, _) if may_have_moved(entry) => {
                doubt = Some("lacks a file that may have been moved or copied, and damaged on the way");
            }
            (State::Damaged, _) => return Err(Error::Damaged(path())),
            (State::Edited, Some(Differs::InPlace | Differs::CutShort)) if all.new > all.old => {
                return Err(Error::Copied(path()));
            }
            (State::Edited, Some(Differs::CutShort)) => {
                doubt = Some("has a file that lost its end, as after a broken copy")
            }
            (State::Edited, Some(_)) if !(shows_edits(all) && shows_edits(around)) => {
                doubt = Some("has edited files, and after a plain copy damage looks like an edit");
            }
            _ if !is_update => doubt = doubt.or(Some("differs from what was protected, and an edit can hide decay")),
            _ => {}
        }
    }
    if !survey.manifest.files.is_empty() && survey.tree.manifest.files.is_empty() {
        return Err(Error::Emptied(survey.tree.root.clone()));
    }
    let gone = survey.supplies.iter().zip(&survey.manifest.files).filter(|(supply, _)| **supply == Supply::None);
    let has_lost_most = 2 * gone.map(|(_, file)| file.length).sum::<u64>() > survey.parity.header.length;
    Ok(doubt.or(has_lost_most.then_some("lacks most of the data that was protected")))
}
