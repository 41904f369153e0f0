//! Protecting a folder in which files change meanwhile.
//!
//! A busy file that still starts with all that was protected of it, as a log does, is *pinned*: the new parity holds that
//! part again. Any other is left out.

use std::collections::{HashMap, HashSet};

use hypcode::Progress;

use super::tree::{LeftOut, Tree, Why};
use crate::{
    coding::layout::Stripe,
    digest::{self, Digest, Hash},
    disk::{source::Source, timestamp::Timestamp},
    error::{Error, Result, check_cancelled},
    format::manifest::{Kind, Manifest, ROOT},
};

/// The pinned files of a tree, each with the hash that it must have.
#[derive(Default)]
pub(super) struct Pins(HashMap<usize, Hash>);

/// What was protected of a pinned file.
struct Pinned {
    length: u64,
    hash: Hash,
    modified: Timestamp,
}

/// The files of a tree that are no longer as they were listed.
#[derive(Default)]
struct BusyFiles {
    all: HashSet<usize>,
    pinned: HashMap<usize, Pinned>,
}

impl Pins {
    /// Reads a stripe of the tree's files, or fails with [`Error::Changed`] if its file is busy and not pinned.
    pub fn read(&self, tree: &Tree, stripe: Stripe, bytes: &mut [u8]) -> Result<()> {
        let place = tree.manifest.files[stripe.file].entry;
        if self.has(stripe.file) {
            let read = Source::open(&tree.path(place)).and_then(|source| source.read_exactly(bytes, stripe.offset()));
            return read.map_err(|_| Error::Changed(tree.path(place)));
        }
        let read = tree.open(place)?.read_exactly(bytes, stripe.offset());
        if tree.has_changed(place) { Err(Error::Changed(tree.path(place))) } else { read }
    }

    /// Fails if a pinned file came out with other contents.
    pub fn check(&self, tree: &Tree, digests: &[Vec<Digest>]) -> Result<()> {
        match self.0.iter().find(|&(&file, hash)| digest::hash(&digests[file]) != *hash) {
            Some((&file, _)) => Err(Error::Changed(tree.path(tree.manifest.files[file].entry))),
            None => Ok(()),
        }
    }

    /// Pins or takes out each file that is no longer as it was listed. `old` is what was protected.
    pub fn sweep(self, tree: &mut Tree, old: Option<&Manifest>, progress: &Progress) -> Result<Self> {
        let busy = self.find_busy(tree, old, progress)?;
        self.note_newly_busy(tree, &busy);
        Ok(Self::rebuild(tree, &busy))
    }

    fn has(&self, file: usize) -> bool {
        self.0.contains_key(&file)
    }

    /// A file that is pinned already is examined again, since its start may have changed by now.
    fn find_busy(&self, tree: &Tree, old: Option<&Manifest>, progress: &Progress) -> Result<BusyFiles> {
        let mut busy = BusyFiles::default();
        for (place, entry) in tree.manifest.entries.iter().enumerate() {
            check_cancelled(progress)?;
            let Some(file) = entry.file() else { continue };
            if !self.has(file) && !tree.has_changed(place) {
                continue;
            }
            busy.all.insert(file);
            if let Some(old) = old
                && let Some(pinned) = pin(tree, place, old, progress)?
            {
                busy.pinned.insert(file, pinned);
            }
        }
        Ok(busy)
    }

    /// Notes each name of a busy file for the user. Those of a pinned one were noted in an earlier pass.
    fn note_newly_busy(&self, tree: &mut Tree, busy: &BusyFiles) {
        for place in tree.places() {
            if tree.manifest.entries[place].file().is_some_and(|file| busy.all.contains(&file) && !self.has(file)) {
                tree.left_out.push(LeftOut { path: tree.path(place), stored: tree.stored[place], why: Why::Busy });
            }
        }
    }

    /// Lists the tree again, with the pinned files as they were protected, and without the other busy ones.
    fn rebuild(tree: &mut Tree, busy: &BusyFiles) -> Self {
        let listed = std::mem::take(&mut tree.manifest);
        let stored = std::mem::take(&mut tree.stored);
        let is_kept = std::mem::take(&mut tree.is_kept);
        let mut pins = Self::default();
        // The new numbers, by the old ones.
        let mut places = vec![ROOT; listed.entries.len()];
        let mut files = HashMap::new();
        for (place, mut entry) in listed.entries.into_iter().enumerate() {
            if let Some(file) = entry.file() {
                let pinned = busy.pinned.get(&file);
                if busy.all.contains(&file) && pinned.is_none() {
                    continue;
                }
                let length = pinned.map_or(listed.files[file].length, |pinned| pinned.length);
                let number = tree.file_for(Some(file), &mut files, length);
                entry.kind = Kind::File(number);
                if let Some(pinned) = pinned {
                    entry.modified = pinned.modified;
                    pins.0.insert(number, pinned.hash);
                }
            }
            entry.parent = places[entry.parent];
            places[place] = tree.push(entry, stored[place], is_kept[place]);
        }
        pins
    }
}

/// What was protected under the path of a place, if the place still starts with that.
fn pin(tree: &Tree, place: usize, old: &Manifest, progress: &Progress) -> Result<Option<Pinned>> {
    let Some(entry) = tree.stored[place] else { return Ok(None) };
    let Some(file) = old.file_of(entry) else { return Ok(None) };
    let Ok(source) = Source::open(&tree.path(place)) else { return Ok(None) };
    if source.length() < file.length {
        return Ok(None);
    }
    let digests = match digest::read(&source, file.length, &[], progress) {
        Err(Error::Changed(_) | Error::Io { .. }) => return Ok(None),
        digests => digests?,
    };
    let starts_with_it = digest::hash(&digests) == file.hash && source.unreadable().is_empty();
    Ok(starts_with_it.then_some(Pinned { length: file.length, hash: file.hash, modified: old.entries[entry].modified }))
}
