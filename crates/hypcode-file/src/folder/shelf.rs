//! The files of a tree laid end to end, so that one *position* names a file and an offset in it.

use super::tree::Tree;
use crate::disk::source::Source;

pub(super) struct Shelf<'a> {
    tree: &'a Tree,
    /// The position of each file, in ascending order.
    starts: Vec<u64>,
}

impl<'a> Shelf<'a> {
    pub fn new(tree: &'a Tree) -> Self {
        let mut starts = Vec::new();
        let mut end = 0_u64;
        for file in &tree.manifest.files {
            starts.push(end);
            end = end.saturating_add(file.length);
        }
        Self { tree, starts }
    }

    pub fn start_of(&self, file: usize) -> u64 {
        self.starts[file]
    }

    pub fn reader(&self) -> ShelfReader<'_> {
        ShelfReader { shelf: self, open: None }
    }
}

pub(super) struct ShelfReader<'a> {
    shelf: &'a Shelf<'a>,
    /// The file that was read last.
    open: Option<(usize, Source)>,
}

impl ShelfReader<'_> {
    /// Returns whether all of `bytes` could be read.
    pub fn read(&mut self, mut bytes: &mut [u8], mut position: u64) -> bool {
        let Shelf { tree, starts } = self.shelf;
        while !bytes.is_empty() {
            let file = starts.partition_point(|&start| start <= position) - 1;
            let offset = position - starts[file];
            let length = tree.manifest.files[file].length.saturating_sub(offset).min(bytes.len() as u64);
            let part = bytes.split_off_mut(..length as usize).expect("it is no longer");
            let Some(source) = self.source(file) else { return false };
            if part.is_empty() || !source.read(part, offset).is_empty() {
                return false;
            }
            position += length;
        }
        true
    }

    /// Opens a file, unless it was the last one.
    fn source(&mut self, file: usize) -> Option<&Source> {
        if self.open.as_ref().is_none_or(|(open, _)| *open != file) {
            let tree = self.shelf.tree;
            let path = tree.path(tree.manifest.files[file].entry);
            self.open = Source::open(&path).ok().map(|source| (file, source));
        }
        self.open.as_ref().map(|(_, source)| source)
    }
}
