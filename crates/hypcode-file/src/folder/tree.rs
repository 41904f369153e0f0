//! Listing what a folder holds now. No link inside it is followed.

use std::{
    collections::HashMap,
    fs::{self, Metadata},
    io,
    path::{Path, PathBuf},
};

use hypcode::Progress;
use walkdir::WalkDir;

use super::{
    ignored::{self, OwnFiles, Patterns},
    paths::{stored_name, under},
};
use crate::{
    disk::{
        access,
        names::{DAMAGED, is_draft, kept_from},
        source::Source,
        timestamp::Timestamp,
    },
    error::{At, Error, Result, check_cancelled},
    format::manifest::{Entry, Kind, Manifest, ROOT},
    limits::{MAX_ENTRIES, MAX_PATH_LENGTH},
};

/// Where a file system puts what it finds. Only the superuser may list it.
const LOST_AND_FOUND: &str = "lost+found";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Protect,
    Restore,
}

/// Its entries are called *places*, to tell them from those of the stored manifest.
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
    /// A repair has kept it. It is listed only to [`Purpose::Restore`] from.
    Kept,
    /// It is protected, and now in a `.hypignore`. It is listed only to [`Purpose::Restore`].
    Ignored,
    Busy,
}

/// A folder that the walk is in.
struct Level {
    place: usize,
    is_ignored: bool,
    patterns: Patterns,
}

impl Tree {
    /// Lists all but the parity file, what goes with that, and what is [left out](Why).
    pub fn list(
        root: &Path,
        parity: &Path,
        stored: Option<&Manifest>,
        purpose: Purpose,
        progress: &Progress,
    ) -> Result<Self> {
        let mut tree = Self {
            root: root.into(),
            manifest: Manifest::default(),
            stored: Vec::new(),
            is_kept: Vec::new(),
            has_one_owner: true,
            left_out: Vec::new(),
            failures: Vec::new(),
        };
        let top = match fs::metadata(root) {
            Err(error) if error.kind() == io::ErrorKind::NotFound && stored.is_some() => return Ok(tree),
            top => top.at(root)?,
        };
        tree.add(ROOT, Box::default(), &top, Kind::Folder, stored.map(|_| ROOT));
        tree.is_kept.push(false);

        let entries = stored.into_iter().flat_map(|stored| stored.entries.iter().enumerate().skip(1));
        let by_name: HashMap<_, _> = entries.map(|(number, entry)| ((entry.parent, &entry.name[..]), number)).collect();
        let own = OwnFiles::new(root, parity);
        let is_first = stored.is_none();
        let mut levels = vec![tree.enter(root, ROOT, false, purpose)?];
        // The files that have more than one name.
        let mut linked = HashMap::new();
        let mut walk = WalkDir::new(root).min_depth(1).sort_by_key(|item| stored_name(item.file_name())).into_iter();
        while let Some(item) = walk.next() {
            check_cancelled(progress)?;
            let (metadata, item) = match item.and_then(|item| Ok((item.metadata()?, item))) {
                Ok(found) => found,
                Err(error) => {
                    tree.fail(error, purpose)?;
                    continue;
                }
            };
            levels.truncate(item.depth());
            // The folder itself could not be looked at.
            let Some(level) = levels.get(item.depth() - 1) else { continue };
            let parent = level.place;
            let (path, name) = (item.path(), stored_name(item.file_name()));
            let was = |name: &[u8]| by_name.get(&(tree.stored[parent]?, name)).copied();
            let stored = was(&name);
            if !metadata.is_dir() && own.contains(path, &name, stored.is_some()) {
                continue;
            }

            let nearest_rule = levels.iter().rev().find_map(|level| level.patterns.ignores(path, metadata.is_dir()));
            // Patterns that have decayed must not be able to hide that.
            let is_ignored = level.is_ignored || (nearest_rule == Some(true) && *name != *ignored::NAME.as_bytes());
            // A file's name may have been shortened, or its original deleted since.
            let original = kept_from(&name, DAMAGED).filter(|_| stored.is_none() && !is_first);
            let is_kept = original.is_some_and(|original| metadata.is_file() || was(original).is_some());
            let kind = match () {
                () if !metadata.is_dir() && is_draft(&name) => Err(Some(Why::Temporary)),
                () if is_ignored && stored.is_none() => Err(None),
                () if is_ignored && purpose == Purpose::Protect => Err(Some(Why::Ignored)),
                () if is_kept && purpose == Purpose::Protect => Err(Some(Why::Kept)),
                () => tree.kind(path, &metadata, &mut linked)?.map_err(Some),
            };
            let kind = match kind {
                Ok(kind) => kind,
                Err(why) => {
                    tree.left_out.extend(why.map(|why| LeftOut { path: path.into(), stored, why }));
                    if item.file_type().is_dir() {
                        walk.skip_current_dir();
                    }
                    continue;
                }
            };
            if kind == Kind::Folder {
                levels.push(tree.enter(path, tree.stored.len(), is_ignored, purpose)?);
            }
            tree.has_one_owner &= owner(&metadata) == owner(&top);
            tree.is_kept.push(is_kept || tree.is_kept[parent]);
            tree.add(parent, name, &metadata, kind, stored);
        }
        Ok(tree)
    }

    /// Patterns that cannot be read stop no repair, since they may be what has decayed.
    fn enter(&mut self, folder: &Path, place: usize, is_ignored: bool, purpose: Purpose) -> Result<Level> {
        let patterns = match Patterns::read(folder) {
            Err(error) if purpose == Purpose::Restore => {
                self.failures.push(error);
                Patterns::default()
            }
            patterns => patterns?,
        };
        Ok(Level { place, is_ignored, patterns })
    }

    /// The kind of the next place, or why it gets none.
    fn kind(
        &mut self,
        path: &Path,
        metadata: &Metadata,
        linked: &mut HashMap<(u64, u64), usize>,
    ) -> Result<Result<Kind, Why>> {
        self.check_limits(path)?;
        Ok(if metadata.is_dir() {
            Ok(Kind::Folder)
        } else if metadata.is_symlink() {
            match fs::read_link(path) {
                Err(_) if !path.is_symlink() => Err(Why::Busy),
                target => Ok(Kind::Symlink(target.at(path)?.as_os_str().as_encoded_bytes().into())),
            }
        } else if metadata.is_file() {
            let next = self.manifest.files.len();
            match identity(metadata).map_or(next, |identity| *linked.entry(identity).or_insert(next)) {
                file if file == next => Ok(self.manifest.add_file(metadata.len())),
                file => Ok(Kind::File(file)),
            }
        } else {
            Err(Why::Special)
        })
    }

    fn add(&mut self, parent: usize, name: Box<[u8]>, metadata: &Metadata, kind: Kind, stored: Option<usize>) {
        let (mode, modified) = (access::mode(metadata), Timestamp::of(metadata));
        self.manifest.entries.push(Entry { parent, name, mode, modified, kind });
        self.stored.push(stored);
    }

    /// What a failing disk hides is missing, and can be restored. What the user may not see is no damage.
    fn fail(&mut self, error: walkdir::Error, purpose: Purpose) -> Result<()> {
        let path = error.path().unwrap_or(&self.root).to_path_buf();
        let error = error.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into());
        // A folder that cannot be listed is the entry that was just added.
        let last = self.stored.len() - 1;
        let is_needed = self.path(last) != path || purpose == Purpose::Protect || self.stored[last].is_some();
        match error.kind() {
            io::ErrorKind::PermissionDenied if !is_needed || path == self.root.join(LOST_AND_FOUND) => {}
            io::ErrorKind::PermissionDenied | io::ErrorKind::InvalidFilename => return Err(Error::Io { path, error }),
            // It was deleted during the walk.
            io::ErrorKind::NotFound => {}
            _ => self.failures.push(Error::Io { path, error }),
        }
        Ok(())
    }

    fn check_limits(&self, path: &Path) -> Result<()> {
        let too_large =
            |path: &Path, limit: usize, what| Err(Error::TooLarge { path: path.into(), limit: limit as u64, what });
        if self.manifest.entries.len() >= MAX_ENTRIES {
            too_large(&self.root, MAX_ENTRIES, "entries in a folder")
        } else if path.strip_prefix(&self.root).unwrap_or(path).as_os_str().len() > MAX_PATH_LENGTH {
            too_large(path, MAX_PATH_LENGTH, "bytes in a path")
        } else {
            Ok(())
        }
    }

    pub fn left_out(&self, why: Why) -> impl Iterator<Item = &LeftOut> {
        self.left_out.iter().filter(move |left_out| left_out.why == why)
    }

    /// A warning, if anything is left out for this reason, which `what` puts in words.
    pub fn warn(&self, why: Why, what: &str) -> Option<String> {
        let first = self.left_out(why).next()?.path.display();
        Some(format!("{first} {what}{}", and_more(self.left_out(why).count())))
    }

    pub fn warn_of_temporary_files(&self) -> Option<String> {
        self.warn(Why::Temporary, "is a temporary file, which is safe to delete unless hypcode is still writing it")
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
        let Entry { kind, modified, .. } = &self.manifest.entries[place];
        match *kind {
            Kind::Folder => now.is_dir(),
            Kind::Symlink(_) => now.is_symlink() && Timestamp::of(now) == *modified,
            Kind::File(file) => {
                now.is_file() && Timestamp::of(now) == *modified && now.len() == self.manifest.files[file].length
            }
        }
    }
}

/// The end of a sentence about the first of so many things.
pub(super) fn and_more(count: usize) -> String {
    if count > 1 { format!("; the same goes for {} more", count - 1) } else { String::new() }
}

/// What the names of a file share, if it has several.
#[cfg(unix)]
pub(super) fn identity(metadata: &Metadata) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    (metadata.nlink() > 1).then(|| (metadata.dev(), metadata.ino()))
}

#[cfg(unix)]
fn owner(metadata: &Metadata) -> u32 {
    std::os::unix::fs::MetadataExt::uid(metadata)
}

#[cfg(not(unix))]
pub(super) fn identity(_: &Metadata) -> Option<(u64, u64)> {
    None
}

#[cfg(not(unix))]
fn owner(_: &Metadata) -> u32 {
    0
}
