//! The folder that a repair writes in. Every path to write comes from here.

use std::{
    collections::BTreeMap,
    fs, io,
    path::{Path, PathBuf},
};

use filetime::FileTime;

use super::paths::joined;
use crate::{
    disk::{
        access,
        draft::{Warnings, sync_name},
        names::folder_of,
        timestamp::Timestamp,
    },
    error::{At, Result},
};

/// What the owner needs to write in a folder.
const WRITABLE: u16 = 0o700;

pub(super) struct Site<'a> {
    pub root: &'a Path,
    /// The folders that were made or written in, which get their modes and times last, from the inside out.
    opened: BTreeMap<PathBuf, Finish>,
}

struct Finish {
    mode: u16,
    modified: Option<Timestamp>,
}

impl<'a> Site<'a> {
    pub fn new(root: &'a Path) -> Self {
        Self { root, opened: BTreeMap::new() }
    }

    /// The path of what is `inside`, if all that leads there is a real folder now. Its folder is made writable.
    ///
    /// The manifest's own links lead to no entry. This stops those on the disk, also where a file system takes two
    /// names for one.
    pub fn path(&mut self, inside: &Path) -> Result<PathBuf> {
        let path = joined(self.root, inside);
        let Some(depth) = inside.components().count().checked_sub(1) else { return Ok(path) };
        let folders = Vec::from_iter(path.ancestors().skip(1).take(depth));
        for folder in folders.into_iter().rev() {
            if !folder.symlink_metadata().at(folder)?.is_dir() {
                return Err(io::Error::new(io::ErrorKind::NotADirectory, "a link or a file is in a folder's place"))
                    .at(folder);
            }
        }
        let folder = folder_of(&path);
        if !self.opened.contains_key(folder) {
            let mode = access::mode(&folder.metadata().at(folder)?);
            // If this is refused, so is the write, which then says more.
            let _ = access::give_path(folder, mode | WRITABLE, None);
            self.opened.insert(folder.into(), Finish { mode, modified: None });
        }
        Ok(path)
    }

    /// The same, cut off after the first name that is no folder yet. A draft beside that can later go `inside`.
    pub fn nearest(&mut self, inside: &Path) -> Result<PathBuf> {
        let mut reached = PathBuf::new();
        for name in inside {
            reached.push(name);
            if !self.root.join(&reached).symlink_metadata().is_ok_and(|metadata| metadata.is_dir()) {
                break;
            }
        }
        self.path(&reached)
    }

    /// Makes a folder at a [`path`](Self::path). It goes to the owner of the one that it is in.
    pub fn make_folder(&mut self, path: &Path, mode: u16, modified: Timestamp, warnings: &mut Warnings) -> Result<()> {
        fs::create_dir(path).at(path)?;
        // After a kill nothing shows that its mode is unfinished, so it gets as much of that at once as it can.
        let owned = folder_of(path).metadata().ok().filter(|_| path != self.root);
        let _ = access::give_path(path, mode | WRITABLE, owned.as_ref());
        self.opened.insert(path.into(), Finish { mode, modified: Some(modified) });
        sync_name(path, warnings);
        Ok(())
    }

    /// Has a folder's time set at the end, if anything is written in it.
    pub fn retime(&mut self, path: &Path, modified: Timestamp) {
        self.opened.get_mut(path).into_iter().for_each(|finish| finish.modified = Some(modified));
    }

    /// Removes a folder if it is empty.
    pub fn remove_folder(&mut self, path: &Path) {
        if fs::remove_dir(path).is_ok() {
            self.opened.remove(path);
        }
    }

    /// Gives the folders their modes and times, and returns what could not be done.
    pub fn finish(&mut self) -> Warnings {
        let finish = |(path, Finish { mode, modified }): (PathBuf, Finish)| {
            let is_folder = path == self.root || path.symlink_metadata().is_ok_and(|metadata| metadata.is_dir());
            let timed = || modified.map_or(Ok(()), |time| filetime::set_file_mtime(&path, file_time(time)));
            let error = is_folder.then(|| timed().and(access::give_path(&path, mode, None)))?.err()?;
            Some(format!("the mode or the time of {} could not be set: {error}", path.display()))
        };
        std::mem::take(&mut self.opened).into_iter().rev().filter_map(finish).collect()
    }
}

/// A folder that was read-only is so again, even if the repair fails.
impl Drop for Site<'_> {
    fn drop(&mut self) {
        self.finish();
    }
}

pub(super) fn file_time(time: Timestamp) -> FileTime {
    // Windows counts in units of 100 ns from 1601, and a manifest may hold any number.
    const FURTHEST: i64 = 1 << 39;
    FileTime::from_unix_time(time.seconds.clamp(-FURTHEST, FURTHEST), time.nanoseconds)
}
