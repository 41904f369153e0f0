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
    disk::source::Source,
    error::{Error, Result, check_cancelled},
    format::manifest::{Entry, Kind, Manifest},
};

/// The pinned files of a tree, each with the hash that it must have.
#[derive(Default)]
pub(super) struct Pins(HashMap<usize, Hash>);

impl Pins {
    /// Reads a stripe of the tree's files, or fails with [`Error::Changed`] if its file is busy and not pinned.
    pub fn read(&self, tree: &Tree, stripe: Stripe, bytes: &mut [u8]) -> Result<()> {
        let place = tree.manifest.files[stripe.file].entry;
        if self.0.contains_key(&stripe.file) {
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
        let mut busy = HashSet::new();
        // For each file that can be pinned, its stored entry.
        let mut pinned = HashMap::new();
        for (place, entry) in tree.manifest.entries.iter().enumerate() {
            check_cancelled(progress)?;
            let Some(file) = entry.file().filter(|file| self.0.contains_key(file) || tree.has_changed(place)) else {
                continue;
            };
            busy.insert(file);
            if let Some((old, stored)) = old.zip(tree.stored[place])
                && starts_with(tree, place, old, stored, progress)?
            {
                pinned.insert(file, stored);
            }
        }

        let mut pins = Self::default();
        let mut rest = Manifest::default();
        let mut stored = Vec::new();
        // The new numbers of the places and of the files.
        let mut places = vec![0; tree.stored.len()];
        let mut files = HashMap::new();
        for (place, entry) in tree.manifest.entries.iter().enumerate() {
            let mut entry = Entry { parent: places[entry.parent], ..entry.clone() };
            if let Some(file) = entry.file() {
                if busy.contains(&file) && !self.0.contains_key(&file) {
                    tree.left_out.push(LeftOut { path: tree.path(place), stored: tree.stored[place], why: Why::Busy });
                }
                let pin = old
                    .zip(pinned.get(&file))
                    .and_then(|(old, &entry)| Some((&old.entries[entry], old.file_of(entry)?)));
                if busy.contains(&file) && pin.is_none() {
                    continue;
                }
                let length = pin.map_or(tree.manifest.files[file].length, |(_, protected)| protected.length);
                let number = *files.entry(file).or_insert_with(|| {
                    rest.add_file(length);
                    rest.files.len() - 1
                });
                entry.kind = Kind::File(number);
                if let Some((then, protected)) = pin {
                    entry.modified = then.modified;
                    pins.0.insert(number, protected.hash);
                }
            }
            places[place] = rest.entries.len();
            rest.entries.push(entry);
            stored.push(tree.stored[place]);
        }
        // A tree to protect has nothing that a repair has kept.
        tree.is_kept.truncate(stored.len());
        (tree.manifest, tree.stored) = (rest, stored);
        Ok(pins)
    }
}

/// Whether a place starts with the contents of a stored entry.
fn starts_with(tree: &Tree, place: usize, old: &Manifest, entry: usize, progress: &Progress) -> Result<bool> {
    let (Some(file), Ok(source)) = (old.file_of(entry), Source::open(&tree.path(place))) else { return Ok(false) };
    if source.length() < file.length {
        return Ok(false);
    }
    match digest::read(&source, file.length, &[], progress) {
        Err(Error::Changed(_) | Error::Io { .. }) => Ok(false),
        digests => Ok(digest::hash(&digests?) == file.hash && source.unreadable().is_empty()),
    }
}
