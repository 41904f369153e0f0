//! Protecting a folder, and taking in its changes.
//!
//! ```text
//! list the folder                                                     (list_all)
//! if it looks unchanged and reading it agrees, keep the old parity    (is_unchanged)
//! write new parity to a draft, which gives each file's hash           (write_around_busy_files)
//! hold those against the old manifest, and stop at decay              (weigh)
//! add the manifest, and put the draft in place                        (commit)
//! ```
//!
//! So the files are read once: for the check alone if they look unchanged, and else for the new parity and the check.

use std::{
    fs,
    path::{Path, PathBuf},
};

use hypcode::{Field, Progress};

use super::{
    busy::Pins,
    listing::{Purpose, list},
    looks::Looks,
    stored::StoredFolder,
    tree::{Tree, Why},
    weigh::weigh,
};
use crate::{
    coding::layout::Stripe,
    digest::{self, Digest},
    disk::{
        access::{self, PRIVATE},
        draft::Draft,
    },
    error::{At, Error, Result},
    format::{
        header::name_hash,
        manifest::{Kind, Manifest},
        writer::{HeaderPlan, Writer},
    },
    limits::{LATEST_FORMAT, MAX_FILE_LENGTH, MAX_MANIFEST_LENGTH, MAX_PASSES},
    occupant::{Occupant, Replacement},
    options::ProtectOptions,
    outcome::{Change, Protection, State},
};

/// The bits of a mode that let the group and all others read.
const OTHERS_READ: u16 = 0o044;

/// Those that let them enter a folder, without which they can read nothing in it.
const OTHERS_ENTER: u16 = 0o011;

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
    let occupant = Occupant::open(root, &parity, options, |old| StoredFolder::read(old, field, progress))?;
    let mut replacement = occupant.replacement(root, parity.clone(), options);
    let stored = if let Occupant::Parity(stored) = occupant { Some(stored) } else { None };
    let old = stored.as_ref().map(|stored| &stored.manifest);

    let mut tree = list_all(root, &parity, old, progress)?;
    for why in [Why::Special, Why::Kept, Why::Ignored, Why::Temporary] {
        replacement.warnings.extend(tree.warn(why));
    }
    if let Some(stored) = &stored {
        replacement.succeed(&stored.parity)?;
        if is_unchanged(stored, &tree, &replacement, progress)? {
            return replacement.keep(&stored.parity, &stored.manifest.lengths(), progress);
        }
    }

    let written = write_around_busy_files(&mut tree, old, &replacement, field, progress);
    if let Err(error @ Error::Io { .. }) = &written
        && !error.is_lack_of_room()
        && let Some(stored) = &stored
    {
        // That a file which cannot be read is damaged, and can be repaired, is the more useful answer.
        weigh(stored, Looks::new(&tree), &mut replacement, progress)?;
    }
    let NewParity { writer, draft, digests } = written?;
    enter_hashes(&mut tree.manifest, &digests);

    let mut changes = Vec::new();
    // Windows replaces no file that is open, so the old one ends here.
    if let Some(stored) = stored {
        changes = weigh(&stored, Looks::known(&tree, digests), &mut replacement, progress)?;
        replacement.warn_of_failures(&stored.parity);
    }
    put_busy_files_last(&mut changes, &tree);
    replacement.warnings.extend(tree.warn(Why::Busy));
    Ok(Protection { changes, ..commit(writer, draft, &tree, &parity, replacement, progress)? })
}

/// Lists the folder, unless a part of it cannot be listed or it is past a limit.
fn list_all(root: &Path, parity: &Path, old: Option<&Manifest>, progress: &Progress) -> Result<Tree> {
    let mut tree = list(root, parity, old, Purpose::Protect, progress)?;
    if !tree.failures.is_empty() {
        return Err(tree.failures.remove(0));
    }
    plan_header(&tree)?;
    Ok(tree)
}

/// Whether the old parity file can stay. The files are read only if their names, lengths and times leave that open.
fn is_unchanged(stored: &StoredFolder, tree: &Tree, replacement: &Replacement, progress: &Progress) -> Result<bool> {
    let old = &stored.manifest;
    let looks_unchanged = old.entries == tree.manifest.entries && old.lengths() == tree.manifest.lengths();
    if !looks_unchanged || !replacement.may_keep(&stored.parity) {
        return Ok(false);
    }
    // What is found now may be a busy file, which only the next pass can judge.
    let mut trial = replacement.clone();
    Ok(weigh(stored, Looks::new(tree), &mut trial, progress)?.is_empty())
}

/// A draft that has the parity, but not yet the manifest.
struct NewParity {
    writer: Writer,
    draft: Draft,
    /// Those of each file of the tree.
    digests: Vec<Vec<Digest>>,
}

/// The layout depends on every length, so after a file has changed the work starts again.
fn write_around_busy_files(
    tree: &mut Tree,
    old: Option<&Manifest>,
    replacement: &Replacement,
    field: &Field,
    progress: &Progress,
) -> Result<NewParity> {
    let mut pins = Pins::default();
    for _ in 1..MAX_PASSES {
        match write_once(tree, &pins, replacement, field, progress) {
            Err(Error::Changed(_)) => pins = pins.sweep(tree, old, progress)?,
            written => return written,
        }
    }
    write_once(tree, &pins, replacement, field, progress)
}

fn write_once(
    tree: &Tree,
    pins: &Pins,
    replacement: &Replacement,
    field: &Field,
    progress: &Progress,
) -> Result<NewParity> {
    let header = HeaderPlan { overhead: replacement.overhead, ..plan_header(tree)? }.header();
    let mut writer = Writer::new(header, field);
    let draft = replacement.draft()?;
    let read = |stripe: Stripe, bytes: &mut [u8]| pins.read(tree, stripe, bytes);
    let digests = writer.write_parity(&draft, &tree.manifest.lengths(), read, progress)?;
    pins.check(tree, &digests)?;
    Ok(NewParity { writer, draft, digests })
}

/// The plan at the default overhead, unless the folder is past a limit.
fn plan_header(tree: &Tree) -> Result<HeaderPlan> {
    let Tree { root, manifest, .. } = tree;
    let length = manifest.files.iter().fold(0_u64, |sum, file| sum.saturating_add(file.length));
    if length > MAX_FILE_LENGTH {
        return Err(Error::TooLong(root.clone()));
    }
    let catalog_length = manifest.stored_length();
    if catalog_length > MAX_MANIFEST_LENGTH {
        return Err(Error::TooLarge { path: root.clone(), limit: MAX_MANIFEST_LENGTH, what: "bytes in a manifest" });
    }
    let latest = manifest.entries.iter().map(|entry| entry.modified).max().expect("the folder itself is an entry");
    Ok(HeaderPlan {
        version: LATEST_FORMAT,
        overhead: None,
        is_folder: true,
        length,
        catalog_length,
        modified: latest,
        name: name_hash(root),
    })
}

/// Makes a listing a manifest that can be stored.
fn enter_hashes(manifest: &mut Manifest, digests: &[Vec<Digest>]) {
    debug_assert!(digests.len() == manifest.files.len() && manifest.checksums.is_empty());
    for (file, digests) in manifest.files.iter_mut().zip(digests) {
        file.hash = digest::hash(digests);
        manifest.checksums.extend(digest::checksums(digests));
    }
}

/// The tree knows all the busy files, also those that are new or pinned, so its list replaces that of the survey.
fn put_busy_files_last(changes: &mut Vec<Change>, tree: &Tree) {
    changes.retain(|change| change.state != State::Busy);
    for busy in tree.left_out(Why::Busy) {
        let path = busy.path.strip_prefix(&tree.root).unwrap_or(&busy.path);
        changes.push(Change::new(path.into(), State::Busy));
    }
}

fn commit(
    mut writer: Writer,
    draft: Draft,
    tree: &Tree,
    parity: &Path,
    mut replacement: Replacement,
    progress: &Progress,
) -> Result<Protection> {
    write_manifest(&mut writer, &draft, &tree.manifest, progress)?;
    let owned = fs::metadata(&tree.root).at(&tree.root)?;
    let mut mode = parity_mode(&tree.manifest);
    if let Ok(replaced) = fs::metadata(parity) {
        // The user may have taken access away.
        mode &= access::mode(&replaced);
    }
    let sealed = draft.seal_new(tree.has_one_owner.then_some(&owned), mode, None, &mut replacement.warnings)?;
    replacement.commit(sealed, &writer, &tree.manifest.lengths(), progress)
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
    let is_public = manifest.entries.iter().all(|entry| {
        let needed = match entry.kind {
            Kind::Folder => OTHERS_READ | OTHERS_ENTER,
            Kind::File(_) => OTHERS_READ,
            Kind::Symlink(_) => 0,
        };
        entry.mode & needed == needed
    });
    if is_public { PRIVATE | OTHERS_READ } else { PRIVATE }
}
