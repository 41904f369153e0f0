//! Protecting a folder, and taking in its changes.

use std::{
    fs,
    path::{Path, PathBuf},
};

use hypcode::{Field, Progress};

use super::{
    busy::Pins,
    looks::Looks,
    stored::Stored,
    survey::{Supply, Survey},
    tree::{Purpose, Tree, Why},
};
use crate::{
    coding::layout::Stripe,
    digest::{self, Digest},
    disk::{access, draft::Draft},
    error::{At, Error, Result},
    format::{
        header::name_hash,
        manifest::{Kind, Manifest, ROOT},
        writer::{Plan, Writer},
    },
    limits::{LATEST_FORMAT, MAX_FILE_LENGTH, MAX_MANIFEST_LENGTH, MAX_PASSES},
    occupant::{Occupant, Replacement},
    options::ProtectOptions,
    outcome::{Change, Protection, State},
    policy::{Doubt, Refusal, Verdict, judge},
};

/// The files are read once: for the check alone if they look unchanged, and else for the new parity and the check.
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
    let mut replacement = occupant.replacement(root, parity.clone(), options);
    let stored = if let Occupant::Parity(stored) = occupant { Some(stored) } else { None };
    let old = stored.as_ref().map(|stored| &stored.manifest);
    let mut tree = Tree::list(root, &parity, old, Purpose::Protect, progress)?;
    tree.failures.drain(..).next().map_or(Ok(()), Err)?;
    plan(&tree)?;
    replacement.warnings.extend(warn_of_what_is_left_out(&tree));

    if let Some(stored @ Stored { parity, manifest }) = &stored {
        replacement.succeed(parity)?;
        let looks_current = manifest.entries == tree.manifest.entries && manifest.lengths() == tree.manifest.lengths();
        if looks_current && replacement.may_keep(parity) {
            // What is found now may be a busy file, which only the next pass can judge.
            let mut trial = replacement.clone();
            if weigh(stored, Looks::new(&tree), &mut trial, progress)?.is_empty() {
                return replacement.keep(parity, &manifest.lengths(), progress);
            }
        }
    }

    let written = write_around_busy_files(&mut tree, old, &replacement, field, progress);
    let (mut writer, draft, digests) = match (written, &stored) {
        // That a file which cannot be read is damaged, and can be repaired, is the more useful answer.
        (Err(error @ Error::Io { .. }), Some(stored)) if !error.is_lack_of_room() => {
            return weigh(stored, Looks::new(&tree), &mut replacement, progress).and(Err(error));
        }
        (written, _) => written?,
    };
    for (file, digests) in digests.iter().enumerate() {
        tree.manifest.files[file].hash = digest::hash(digests);
        tree.manifest.checksums.extend(digest::checksums(digests));
    }
    let mut changes = Vec::new();
    // Windows replaces no file that is open, so the old one ends here.
    if let Some(stored) = stored {
        changes = weigh(&stored, Looks::known(&tree, digests), &mut replacement, progress)?;
        replacement.warn_of_failures(&stored.parity);
    }
    changes.retain(|change| change.state != State::Busy);
    let inside = |path: &Path| path.strip_prefix(root).unwrap_or(path).to_path_buf();
    changes.extend(tree.left_out(Why::Busy).map(|busy| Change::new(inside(&busy.path), State::Busy)));
    replacement
        .warnings
        .extend(tree.warn(Why::Busy, "changed while it was being read, and is not protected as it is now"));
    write_manifest(&mut writer, &draft, &tree.manifest, progress)?;

    let owned = fs::metadata(root).at(root)?;
    let mode = parity_mode(&tree.manifest) & fs::metadata(&parity).map_or(!0, |replaced| access::mode(&replaced));
    let sealed = draft.seal_new(tree.has_one_owner.then_some(&owned), mode, None, &mut replacement.warnings)?;
    Ok(Protection { changes, ..replacement.commit(sealed, &writer, &tree.manifest.lengths(), progress)? })
}

fn warn_of_what_is_left_out(tree: &Tree) -> impl Iterator<Item = String> + use<> {
    let warnings = [
        tree.warn(Why::Special, "is left out, as a pipe, a socket or a device"),
        tree.warn(Why::Kept, "is left out, as what a repair replaced"),
        tree.warn(Why::Ignored, "is in a .hypignore, and no longer protected"),
        tree.warn_of_temporary_files(),
    ];
    warnings.into_iter().flatten()
}

/// Returns how the folder has changed, unless that forbids replacing its parity.
fn weigh(stored: &Stored, looks: Looks, replacement: &mut Replacement, progress: &Progress) -> Result<Vec<Change>> {
    let survey = Survey::new(stored, looks, Path::new(""), progress)?;
    let tree = survey.tree;
    let is_emptied = !stored.manifest.files.is_empty()
        && tree.manifest.files.is_empty()
        && tree.left_out(Why::Busy).next().is_none();
    let nothing_left =
        survey.check_same_folder().err().or_else(|| is_emptied.then(|| Error::Emptied(tree.root.clone())));
    if let Some(refusal) = nothing_left
        && !replacement.allows(Verdict::Refused(Refusal::NothingLeft))
    {
        return Err(refusal);
    }

    let mut gone = 0;
    for (&entry, finding) in &survey.findings {
        let is_folder = stored.manifest.entries[entry].kind == Kind::Folder;
        // The user will be told why a forbidden file cannot be read.
        if finding.state == State::Moved || is_folder || finding.is_forbidden() {
            continue;
        }
        let verdict = judge(survey.facts(entry));
        if !replacement.allows(verdict) {
            let path = tree.path(finding.place.unwrap_or(ROOT));
            let is_copied = verdict == Verdict::Refused(Refusal::Copied);
            return Err(if is_copied { Error::Copied(path) } else { Error::Damaged(path) });
        }
        let file = stored.manifest.entries[entry].file().filter(|&file| survey.supplies[file] == Supply::None);
        gone += file
            .map(|file| &stored.manifest.files[file])
            .filter(|file| file.entry == entry)
            .map_or(0, |file| file.length);
    }
    if 2 * gone > stored.parity.header.length {
        replacement.note(Verdict::Doubtful(Doubt::MostIsGone));
    }
    if tree.left_out(Why::Ignored).next().is_some() {
        replacement.note(Verdict::Changes);
    }
    Ok(survey.changes(|_| false))
}

/// Writes the parity, but not yet the manifest, and returns the digests of the tree's files.
///
/// The layout depends on every length, so after a file has changed the work starts again.
fn write_around_busy_files(
    tree: &mut Tree,
    old: Option<&Manifest>,
    replacement: &Replacement,
    field: &Field,
    progress: &Progress,
) -> Result<(Writer, Draft, Vec<Vec<Digest>>)> {
    let mut pins = Pins::default();
    let mut passes = 1;
    loop {
        let mut writer = Writer::new(Plan { overhead: replacement.overhead, ..plan(tree)? }.header(), field);
        let draft = replacement.draft()?;
        let read = |stripe: Stripe, bytes: &mut [u8]| pins.read(tree, stripe, bytes);
        let digests = writer.write_parity(&draft, &tree.manifest.lengths(), read, progress);
        match digests.and_then(|digests| pins.check(tree, &digests).map(|()| digests)) {
            Err(Error::Changed(_)) if passes < MAX_PASSES => pins = pins.sweep(tree, old, progress)?,
            digests => return Ok((writer, draft, digests?)),
        }
        passes += 1;
    }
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
