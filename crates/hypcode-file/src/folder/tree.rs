//! What a folder holds now.

use std::{
    collections::HashMap,
    fs::Metadata,
    hash::Hash,
    io,
    ops::Range,
    path::{Path, PathBuf},
};

use super::paths::under;
use crate::{
    disk::{source::Source, timestamp::Timestamp},
    error::{Error, Result},
    format::manifest::{Entry, Kind, Manifest},
    warning::{TEMPORARY, about_first},
};

/// Its entries are called *places*, to tell them from those of the stored manifest.
///
/// Invariant: `manifest.entries`, `stored` and `is_kept` have an item for each place, and a folder comes before all
/// that is in it.
pub(super) struct Tree {
    pub root: PathBuf,
    /// With no hashes or checksums. It is empty if the folder is gone.
    pub manifest: Manifest,
    /// For each place, the stored entry with its path.
    pub stored: Vec<Option<usize>>,
    /// For each place, whether it is what a repair has kept, or inside that. Such a place is not new.
    pub is_kept: Vec<bool>,
    /// Whether all of it has one owner.
    pub has_one_owner: bool,
    pub left_out: Vec<LeftOut>,
    /// What the system failed to list.
    pub failures: Vec<Error>,
}

/// Something that is in the folder and has no place, or none that shows it as it is now.
pub(super) struct LeftOut {
    pub path: PathBuf,
    /// The stored entry with that path.
    pub stored: Option<usize>,
    pub why: Why,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Why {
    /// A pipe, a socket or a device.
    Special,
    Temporary,
    /// A repair has kept it. It is listed only to restore from.
    Kept,
    /// It is protected, and now in a `.hypignore`. It is listed only to be restored.
    Ignored,
    Busy,
}

impl Tree {
    /// A tree with no place, not even the folder itself.
    pub fn empty(root: &Path) -> Self {
        Self {
            root: root.into(),
            manifest: Manifest::default(),
            stored: Vec::new(),
            is_kept: Vec::new(),
            has_one_owner: true,
            left_out: Vec::new(),
            failures: Vec::new(),
        }
    }

    /// Adds a place, and returns its number.
    pub fn push(&mut self, entry: Entry, stored: Option<usize>, is_kept: bool) -> usize {
        let place = self.places().end;
        debug_assert!(place == 0 || self.manifest.entries[entry.parent].kind == Kind::Folder);
        self.manifest.entries.push(entry);
        self.stored.push(stored);
        self.is_kept.push(is_kept);
        place
    }

    /// The file that the next place names. Names with one `identity` share a file, which `known` remembers.
    pub fn file_for<K: Hash + Eq>(&mut self, identity: Option<K>, known: &mut HashMap<K, usize>, length: u64) -> usize {
        let next = self.manifest.files.len();
        let file = identity.map_or(next, |identity| *known.entry(identity).or_insert(next));
        if file == next {
            self.manifest.add_file(length);
        }
        file
    }

    pub fn places(&self) -> Range<usize> {
        0..self.manifest.entries.len()
    }

    /// Whether the folder itself is missing.
    pub fn is_gone(&self) -> bool {
        self.places().is_empty()
    }

    pub fn path(&self, place: usize) -> PathBuf {
        under(&self.root, &self.manifest, place)
    }

    /// Opens a file, if it is still as it was listed.
    pub fn open(&self, place: usize) -> Result<Source> {
        match Source::open(&self.path(place)) {
            Ok(source) if self.is_as_listed(place, &source.metadata) => Ok(source),
            Err(error) if !self.has_changed(place) => Err(error),
            _ => Err(Error::Changed(self.path(place))),
        }
    }

    /// Whether a place has changed or vanished since it was listed.
    pub fn has_changed(&self, place: usize) -> bool {
        match self.path(place).symlink_metadata() {
            Ok(now) => !self.is_as_listed(place, &now),
            Err(error) => matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory),
        }
    }

    pub fn is_as_listed(&self, place: usize, now: &Metadata) -> bool {
        let listed = &self.manifest.entries[place];
        let has_its_time = Timestamp::of(now) == listed.modified;
        match listed.kind {
            Kind::Folder => now.is_dir(),
            Kind::Symlink(_) => now.is_symlink() && has_its_time,
            Kind::File(file) => now.is_file() && has_its_time && now.len() == self.manifest.files[file].length,
        }
    }

    pub fn left_out(&self, why: Why) -> impl Iterator<Item = &LeftOut> {
        self.left_out.iter().filter(move |left_out| left_out.why == why)
    }

    pub fn leaves_out(&self, why: Why) -> bool {
        self.left_out(why).next().is_some()
    }

    /// A warning, if anything is left out for this reason.
    pub fn warn(&self, why: Why) -> Option<String> {
        let predicate = match why {
            Why::Special => "is left out, as a pipe, a socket or a device",
            Why::Temporary => TEMPORARY,
            Why::Kept => "is left out, as what a repair replaced",
            Why::Ignored => "is in a .hypignore, and no longer protected",
            Why::Busy => "changed while it was being read, and is not protected as it is now",
        };
        about_first(self.left_out(why).map(|left_out| left_out.path.as_path()), predicate)
    }
}

/// What the names of a file share, if it has several.
#[cfg(unix)]
pub(super) fn identity(metadata: &Metadata) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    (metadata.nlink() > 1).then(|| (metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
pub(super) fn identity(_: &Metadata) -> Option<(u64, u64)> {
    None
}
