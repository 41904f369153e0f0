//! Reading each of a tree's files at most once, and only if it matters.

use std::{io, sync::OnceLock};

use hypcode::Progress;
use rayon::prelude::*;

use super::tree::Tree;
use crate::{
    digest::{self, Digest, Hash},
    error::{Error, Result},
    unreadable::Unreadable,
};

/// What reading a file has shown.
pub(super) enum Look {
    Read(Contents),
    /// The disk failed, or the user may not read it.
    Unopened(io::Error),
    Busy,
}

pub(super) struct Contents {
    pub digests: Vec<Digest>,
    /// None, unless all of it was read.
    pub hash: Option<Hash>,
    pub unreadable: Vec<Unreadable>,
}

impl Contents {
    fn new(digests: Vec<Digest>, unreadable: Vec<Unreadable>) -> Self {
        Self { hash: unreadable.is_empty().then(|| digest::hash(&digests)), digests, unreadable }
    }
}

pub(super) struct Looks<'a> {
    pub tree: &'a Tree,
    /// For each of its files, once that has been read.
    files: Vec<OnceLock<Look>>,
}

impl<'a> Looks<'a> {
    pub fn new(tree: &'a Tree) -> Self {
        Self { tree, files: tree.manifest.files.iter().map(|_| OnceLock::new()).collect() }
    }

    /// For a tree of which every file has just been read.
    pub fn known(tree: &'a Tree, digests: Vec<Vec<Digest>>) -> Self {
        let look = |digests| OnceLock::from(Look::Read(Contents::new(digests, Vec::new())));
        Self { tree, files: digests.into_iter().map(look).collect() }
    }

    /// Reads the files at these places, if they have not been read.
    pub fn read(&self, places: impl IntoIterator<Item = usize>, progress: &Progress) -> Result<()> {
        let listed = &self.tree.manifest;
        let files = places.into_iter().filter_map(|place| listed.entries[place].file());
        let mut unread = Vec::from_iter(files.filter(|&file| self.files[file].get().is_none()));
        unread.sort_unstable();
        unread.dedup();
        if !unread.is_empty() {
            progress.start(unread.iter().map(|&file| listed.files[file].length).sum());
        }
        unread.into_par_iter().try_for_each(|file| {
            let look = look(self.tree, listed.files[file].entry, progress)?;
            self.files[file].get_or_init(|| look);
            Ok(())
        })
    }

    pub fn at(&self, place: usize) -> Option<&Look> {
        self.files[self.tree.manifest.entries[place].file()?].get()
    }

    pub fn contents(&self, place: usize) -> Option<&Contents> {
        if let Some(Look::Read(contents)) = self.at(place) { Some(contents) } else { None }
    }

    pub fn hash(&self, place: usize) -> Option<&Hash> {
        self.contents(place)?.hash.as_ref()
    }
}

fn look(tree: &Tree, place: usize, progress: &Progress) -> Result<Look> {
    let read = tree.open(place).and_then(|source| {
        let digests = digest::read(&source, source.length(), &[], progress)?;
        Ok(Contents::new(digests, source.unreadable()))
    });
    match read {
        Ok(_) | Err(Error::Io { .. }) if tree.has_changed(place) => Ok(Look::Busy),
        Ok(contents) => Ok(Look::Read(contents)),
        Err(Error::Changed(_)) => Ok(Look::Busy),
        Err(Error::Io { error, .. }) => Ok(Look::Unopened(error)),
        Err(error) => Err(error),
    }
}
