//! Walking a folder to make its tree. No link inside it is followed.
//!
//! ```text
//! for each item, a folder before what is in it, and in the order of the names:
//!     pass over the parity file and what goes with it                  (OwnFiles::contains)
//!     leave out what is temporary, ignored, kept by a repair, special  (Listing::admit)
//!     give anything else the next place                                (Listing::add)
//! ```

use std::{
    collections::HashMap,
    fs::{self, Metadata},
    io,
    path::Path,
};

use hypcode::Progress;
use walkdir::{DirEntry, WalkDir};

use super::{
    ignored::{self, OwnFiles, Patterns},
    paths::stored_name,
    tree::{LeftOut, Tree, Why, identity},
};
use crate::{
    disk::{
        access,
        names::{DAMAGED, is_draft, kept_from},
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

/// Lists all but the parity file, what goes with that, and what is [left out](Why).
pub(super) fn list(
    root: &Path,
    parity: &Path,
    stored: Option<&Manifest>,
    purpose: Purpose,
    progress: &Progress,
) -> Result<Tree> {
    let top = match fs::metadata(root) {
        Err(error) if error.kind() == io::ErrorKind::NotFound && stored.is_some() => return Ok(Tree::empty(root)),
        top => top.at(root)?,
    };
    let mut listing = Listing::start(root, &top, parity, stored, purpose)?;
    let mut walk = WalkDir::new(root).min_depth(1).sort_by_key(|item| stored_name(item.file_name())).into_iter();
    while let Some(item) = walk.next() {
        check_cancelled(progress)?;
        let next = match item.and_then(|item| Ok((item.metadata()?, item))) {
            Ok((metadata, item)) => listing.visit(&item, &metadata)?,
            Err(error) => listing.fail(error)?,
        };
        if next == Next::SkipFolder {
            walk.skip_current_dir();
        }
    }
    Ok(listing.tree)
}

struct Listing<'a> {
    tree: Tree,
    purpose: Purpose,
    /// Whether the folder has not been protected yet.
    is_first: bool,
    /// The stored entries, by the entries of their folders and their names.
    by_name: HashMap<(usize, &'a [u8]), usize>,
    own_files: OwnFiles,
    /// The owner of the folder itself.
    owner: u32,
    /// The folders that the walk is in, from the top down.
    levels: Vec<Level>,
    /// The files that have more than one name.
    linked: HashMap<(u64, u64), usize>,
}

/// A folder that the walk is in.
struct Level {
    place: usize,
    is_ignored: bool,
    patterns: Patterns,
}

/// An item that the walk has come to.
struct Sighting<'a> {
    path: &'a Path,
    metadata: &'a Metadata,
    name: Box<[u8]>,
    /// The place of its folder.
    parent: usize,
    /// The stored entry with its path.
    stored: Option<usize>,
    is_ignored: bool,
    is_kept: bool,
}

/// Whether an item gets a place.
enum Admission {
    Placed(Kind),
    LeftOut(Why),
    /// It is ignored and was never protected, so there is nothing to say of it.
    Unmentioned,
}

/// How the walk goes on.
#[derive(PartialEq)]
enum Next {
    Item,
    SkipFolder,
}

impl<'a> Listing<'a> {
    /// Gives the folder itself the first place.
    fn start(
        root: &Path,
        top: &Metadata,
        parity: &Path,
        stored: Option<&'a Manifest>,
        purpose: Purpose,
    ) -> Result<Self> {
        let entries = stored.into_iter().flat_map(|stored| stored.entries.iter().enumerate().skip(1));
        let mut listing = Self {
            tree: Tree::empty(root),
            purpose,
            is_first: stored.is_none(),
            by_name: entries.map(|(number, entry)| ((entry.parent, &entry.name[..]), number)).collect(),
            own_files: OwnFiles::new(root, parity),
            owner: owner(top),
            levels: Vec::new(),
            linked: HashMap::new(),
        };
        listing.tree.push(new_entry(ROOT, Box::default(), top, Kind::Folder), stored.map(|_| ROOT), false);
        listing.enter(root, ROOT, false)?;
        Ok(listing)
    }

    fn visit(&mut self, item: &DirEntry, metadata: &Metadata) -> Result<Next> {
        self.levels.truncate(item.depth());
        let Some(sighting) = self.sight(item, metadata) else { return Ok(Next::Item) };
        match self.admit(&sighting)? {
            Admission::Placed(kind) => {
                self.add(sighting, kind)?;
                return Ok(Next::Item);
            }
            Admission::LeftOut(why) => {
                self.tree.left_out.push(LeftOut { path: sighting.path.into(), stored: sighting.stored, why });
            }
            Admission::Unmentioned => {}
        }
        Ok(if item.file_type().is_dir() { Next::SkipFolder } else { Next::Item })
    }

    /// None for the parity's own files, and for what is in a folder that could not be looked at.
    fn sight<'b>(&self, item: &'b DirEntry, metadata: &'b Metadata) -> Option<Sighting<'b>> {
        let level = self.levels.get(item.depth() - 1)?;
        let path = item.path();
        let name = stored_name(item.file_name());
        let stored = self.stored_entry(level.place, &name);
        if !metadata.is_dir() && self.own_files.contains(path, &name, stored.is_some()) {
            return None;
        }
        let is_ignored = level.is_ignored || self.fits_a_pattern(path, &name, metadata);
        let is_kept = stored.is_none() && self.looks_kept(level.place, &name, metadata);
        Some(Sighting { path, metadata, name, parent: level.place, stored, is_ignored, is_kept })
    }

    /// The stored entry with a name in the folder at `parent`.
    fn stored_entry(&self, parent: usize, name: &[u8]) -> Option<usize> {
        self.by_name.get(&(self.tree.stored[parent]?, name)).copied()
    }

    fn fits_a_pattern(&self, path: &Path, name: &[u8], metadata: &Metadata) -> bool {
        let nearest_rule = self.levels.iter().rev().find_map(|level| level.patterns.ignores(path, metadata.is_dir()));
        // Patterns that have decayed must not be able to hide that.
        nearest_rule == Some(true) && name != ignored::NAME.as_bytes()
    }

    /// Whether a name is one under which a repair keeps what it has replaced.
    fn looks_kept(&self, parent: usize, name: &[u8], metadata: &Metadata) -> bool {
        let Some(original) = kept_from(name, DAMAGED) else { return false };
        // A file needs no original: its name may have been shortened, or the original deleted since.
        !self.is_first && (metadata.is_file() || self.stored_entry(parent, original).is_some())
    }

    fn admit(&mut self, sighting: &Sighting) -> Result<Admission> {
        let is_to_protect = self.purpose == Purpose::Protect;
        if !sighting.metadata.is_dir() && is_draft(&sighting.name) {
            Ok(Admission::LeftOut(Why::Temporary))
        } else if sighting.is_ignored && sighting.stored.is_none() {
            Ok(Admission::Unmentioned)
        } else if sighting.is_ignored && is_to_protect {
            Ok(Admission::LeftOut(Why::Ignored))
        } else if sighting.is_kept && is_to_protect {
            Ok(Admission::LeftOut(Why::Kept))
        } else {
            self.check_limits(sighting.path)?;
            self.admit_by_kind(sighting.path, sighting.metadata)
        }
    }

    fn admit_by_kind(&mut self, path: &Path, metadata: &Metadata) -> Result<Admission> {
        if metadata.is_dir() {
            Ok(Admission::Placed(Kind::Folder))
        } else if metadata.is_symlink() {
            match fs::read_link(path) {
                Err(_) if !path.is_symlink() => Ok(Admission::LeftOut(Why::Busy)),
                target => Ok(Admission::Placed(Kind::Symlink(target.at(path)?.as_os_str().as_encoded_bytes().into()))),
            }
        } else if metadata.is_file() {
            let file = self.tree.file_for(identity(metadata), &mut self.linked, metadata.len());
            Ok(Admission::Placed(Kind::File(file)))
        } else {
            Ok(Admission::LeftOut(Why::Special))
        }
    }

    fn check_limits(&self, path: &Path) -> Result<()> {
        let root = &self.tree.root;
        if self.tree.places().len() >= MAX_ENTRIES {
            return Err(Error::TooLarge { path: root.clone(), limit: MAX_ENTRIES as u64, what: "entries in a folder" });
        }
        if path.strip_prefix(root).unwrap_or(path).as_os_str().len() > MAX_PATH_LENGTH {
            return Err(Error::TooLarge { path: path.into(), limit: MAX_PATH_LENGTH as u64, what: "bytes in a path" });
        }
        Ok(())
    }

    fn add(&mut self, sighting: Sighting, kind: Kind) -> Result<()> {
        let Sighting { path, metadata, name, parent, stored, is_ignored, is_kept } = sighting;
        let is_folder = kind == Kind::Folder;
        let is_kept = is_kept || self.tree.is_kept[parent];
        let place = self.tree.push(new_entry(parent, name, metadata, kind), stored, is_kept);
        self.tree.has_one_owner &= owner(metadata) == self.owner;
        if is_folder {
            self.enter(path, place, is_ignored)?;
        }
        Ok(())
    }

    /// Patterns that cannot be read stop no repair, since they may be what has decayed.
    fn enter(&mut self, folder: &Path, place: usize, is_ignored: bool) -> Result<()> {
        let patterns = match Patterns::read(folder) {
            Err(error) if self.purpose == Purpose::Restore => {
                self.tree.failures.push(error);
                Patterns::default()
            }
            patterns => patterns?,
        };
        self.levels.push(Level { place, is_ignored, patterns });
        Ok(())
    }

    /// What a failing disk hides is missing, and can be restored. What the user may not see is no damage.
    fn fail(&mut self, error: walkdir::Error) -> Result<Next> {
        let path = error.path().unwrap_or(&self.tree.root).to_path_buf();
        let error = error.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into());
        match error.kind() {
            io::ErrorKind::PermissionDenied if self.can_do_without(&path) => {}
            io::ErrorKind::PermissionDenied | io::ErrorKind::InvalidFilename => return Err(Error::Io { path, error }),
            // It was deleted during the walk.
            io::ErrorKind::NotFound => {}
            _ => self.tree.failures.push(Error::Io { path, error }),
        }
        Ok(Next::Item)
    }

    /// Whether a path that the user may not see is `lost+found`, or a new folder, which no repair needs.
    fn can_do_without(&self, path: &Path) -> bool {
        // A folder that cannot be listed is the place that was just added.
        let last = self.tree.places().end - 1;
        let is_new_folder = self.tree.path(last) == path && self.tree.stored[last].is_none();
        (is_new_folder && self.purpose == Purpose::Restore) || path == self.tree.root.join(LOST_AND_FOUND)
    }
}

fn new_entry(parent: usize, name: Box<[u8]>, metadata: &Metadata, kind: Kind) -> Entry {
    Entry { parent, name, mode: access::mode(metadata), modified: Timestamp::of(metadata), kind }
}

#[cfg(unix)]
fn owner(metadata: &Metadata) -> u32 {
    std::os::unix::fs::MetadataExt::uid(metadata)
}

#[cfg(not(unix))]
fn owner(_: &Metadata) -> u32 {
    0
}
