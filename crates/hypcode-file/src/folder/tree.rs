//! Listing what a folder holds now. No link inside it is followed.

use std::{
    collections::{BTreeSet, HashMap},
    fs::{self, Metadata},
    io,
    path::{Path, PathBuf},
};

use hypcode::Progress;
use walkdir::WalkDir;

use super::paths::{stored_name, under};
use crate::{
    disk::{
        access,
        names::{DAMAGED, OLD, folder_of, is_draft, kept_from},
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

pub(super) struct Tree {
    pub root: PathBuf,
    /// With no hashes or checksums. It is empty if the folder is gone.
    pub manifest: Manifest,
    /// For each entry, the one with its path in the stored manifest.
    pub stored: Vec<Option<usize>>,
    /// Whether all of it has one owner.
    pub has_one_owner: bool,
    /// Pipes, sockets and devices, which are left out, each with the stored entry that has its path.
    pub special: Vec<(PathBuf, Option<usize>)>,
    /// What a repair has kept. It is not new, and is listed only to [`Purpose::Restore`] from.
    pub kept: BTreeSet<PathBuf>,
    /// What the system failed to list.
    pub failures: Vec<Error>,
}

impl Tree {
    /// Lists all but drafts, the parity file and its old versions.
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
            has_one_owner: true,
            special: Vec::new(),
            kept: BTreeSet::new(),
            failures: Vec::new(),
        };
        let top = match fs::metadata(root) {
            Err(error) if error.kind() == io::ErrorKind::NotFound && stored.is_some() => return Ok(tree),
            top => top.at(root)?,
        };
        tree.add(ROOT, Box::default(), &top, Kind::Folder, stored.map(|_| ROOT));

        let entries = stored.into_iter().flat_map(|stored| stored.entries.iter().enumerate().skip(1));
        let by_name: HashMap<_, _> = entries.map(|(number, entry)| ((entry.parent, &entry.name[..]), number)).collect();
        let (own, is_first) = (OwnFiles::new(root, parity), stored.is_none());
        // The folders that the walk is in, and the files that have more than one name.
        let (mut folders, mut linked) = (vec![ROOT], HashMap::new());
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
            folders.truncate(item.depth());
            // The folder itself could not be looked at.
            let Some(&parent) = folders.get(item.depth() - 1) else { continue };
            let (path, name) = (item.path(), stored_name(item.file_name()));
            let was = |name: &[u8]| by_name.get(&(tree.stored[parent]?, name)).copied();
            let stored = was(&name);

            // A file's name may have been shortened, or its original deleted since.
            let original = kept_from(&name, DAMAGED).filter(|_| stored.is_none() && !is_first);
            let is_kept = original.is_some_and(|original| metadata.is_file() || was(original).is_some());
            tree.kept.extend(is_kept.then(|| path.into()));
            let is_own = !metadata.is_dir() && (is_draft(&name) || own.contains(path, &name));
            if is_own || (is_kept && purpose == Purpose::Protect) {
                if item.file_type().is_dir() {
                    walk.skip_current_dir();
                }
                continue;
            }
            tree.check_limits(path)?;
            let kind = if metadata.is_dir() {
                folders.push(tree.manifest.entries.len());
                Kind::Folder
            } else if metadata.is_symlink() {
                Kind::Symlink(fs::read_link(path).at(path)?.as_os_str().as_encoded_bytes().into())
            } else if metadata.is_file() {
                let next = tree.manifest.files.len();
                match identity(&metadata).map_or(next, |identity| *linked.entry(identity).or_insert(next)) {
                    file if file == next => tree.manifest.add_file(metadata.len()),
                    file => Kind::File(file),
                }
            } else {
                tree.special.push((path.into(), stored));
                continue;
            };
            tree.has_one_owner &= owner(&metadata) == owner(&top);
            tree.add(parent, name, &metadata, kind, stored);
        }
        Ok(tree)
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

    /// Whether an entry is what a repair has kept, or inside that.
    pub fn is_kept(&self, entry: usize) -> bool {
        !self.kept.is_empty() && self.path(entry).ancestors().any(|path| self.kept.contains(path))
    }

    pub fn path(&self, entry: usize) -> PathBuf {
        under(&self.root, &self.manifest, entry)
    }

    /// Opens a file, if it is still as it was listed.
    pub fn open(&self, entry: usize) -> Result<Source> {
        let source = Source::open(&self.path(entry))?;
        if self.is_as_listed(entry, &source.metadata) { Ok(source) } else { Err(Error::Changed(source.path)) }
    }

    pub fn is_as_listed(&self, entry: usize, now: &Metadata) -> bool {
        let Entry { kind, modified, .. } = &self.manifest.entries[entry];
        match *kind {
            Kind::Folder => now.is_dir(),
            Kind::Symlink(_) => now.is_symlink() && Timestamp::of(now) == *modified,
            Kind::File(file) => {
                now.is_file() && Timestamp::of(now) == *modified && now.len() == self.manifest.files[file].length
            }
        }
    }
}

/// A parity file that lies inside its own folder, and its old versions.
struct OwnFiles {
    /// Where it is, as the walk will name that folder.
    folder: Option<PathBuf>,
    name: Box<[u8]>,
}

impl OwnFiles {
    fn new(root: &Path, parity: &Path) -> Self {
        let parity = parity.canonicalize().unwrap_or_else(|_| parity.into());
        let inside =
            || Some(root.join(folder_of(&parity).canonicalize().ok()?.strip_prefix(root.canonicalize().ok()?).ok()?));
        Self { folder: inside(), name: stored_name(parity.file_name().unwrap_or_default()) }
    }

    fn contains(&self, path: &Path, name: &[u8]) -> bool {
        (*name == *self.name || kept_from(name, OLD) == Some(&self.name)) && self.folder.as_deref() == path.parent()
    }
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
