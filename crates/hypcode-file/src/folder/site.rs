//! The folder that a repair writes in. Every path to write comes from here.
//!
//! 1. Check that only real folders lead to a path, and make the last of them writable (`path`).
//! 2. When all is written, give each folder that was touched its mode and its time (`finish`).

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
            check_real_folder(folder)?;
        }
        self.open(folder_of(&path))?;
        Ok(path)
    }

    /// Makes a folder writable until the end.
    fn open(&mut self, folder: &Path) -> Result<()> {
        if !self.opened.contains_key(folder) {
            let mode = access::mode(&folder.metadata().at(folder)?);
            // If this is refused, so is the write, which then says more.
            let _ = access::give_path(folder, mode | WRITABLE, None);
            self.opened.insert(folder.into(), Finish { mode, modified: None });
        }
        Ok(())
    }

    /// The same, cut off after the first name that is no folder yet. A draft beside that can later go `inside`.
    pub fn nearest(&mut self, inside: &Path) -> Result<PathBuf> {
        let mut reached = PathBuf::new();
        for name in inside {
            reached.push(name);
            if !is_real_folder(&self.root.join(&reached)) {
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
        if let Some(finish) = self.opened.get_mut(path) {
            finish.modified = Some(modified);
        }
    }

    /// Removes a folder if it is empty.
    pub fn remove_folder(&mut self, path: &Path) {
        if fs::remove_dir(path).is_ok() {
            self.opened.remove(path);
        }
    }

    /// Gives the folders their modes and times, and returns what could not be done.
    pub fn finish(&mut self) -> Warnings {
        let mut warnings = Warnings::new();
        for (path, finish) in std::mem::take(&mut self.opened).into_iter().rev() {
            // Only the root may be a link.
            if (path == self.root || is_real_folder(&path))
                && let Err(error) = finish.apply(&path)
            {
                warnings.push(format!("the mode or the time of {} could not be set: {error}", path.display()));
            }
        }
        warnings
    }
}

impl Finish {
    /// The mode is set even if the time cannot be.
    fn apply(&self, folder: &Path) -> io::Result<()> {
        let timed = match self.modified {
            Some(time) => filetime::set_file_mtime(folder, file_time(time)),
            None => Ok(()),
        };
        let given = access::give_path(folder, self.mode, None);
        timed.and(given)
    }
}

/// A folder that was read-only is so again, even if the repair fails.
impl Drop for Site<'_> {
    fn drop(&mut self) {
        self.finish();
    }
}

fn is_real_folder(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|metadata| metadata.is_dir())
}

fn check_real_folder(path: &Path) -> Result<()> {
    if path.symlink_metadata().at(path)?.is_dir() {
        return Ok(());
    }
    Err(io::Error::new(io::ErrorKind::NotADirectory, "a link or a file is in a folder's place")).at(path)
}

pub(super) fn file_time(time: Timestamp) -> FileTime {
    // Windows counts in units of 100 ns from 1601, and a manifest may hold any number.
    const FURTHEST: i64 = 1 << 39;
    FileTime::from_unix_time(time.seconds.clamp(-FURTHEST, FURTHEST), time.nanoseconds)
}
