//! Writing a file so that it appears whole or not at all.

use std::{
    fs::{self, File, Metadata},
    io::{self, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
    sync::{
        OnceLock,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::SystemTime,
};

use tempfile::{PathPersistError, TempPath};

use super::{
    access::{self, Likeness},
    names::{DRAFT_PREFIX, folder_of},
    source::Source,
};
use crate::{
    coding::layout::{SECTOR, STRIPE},
    error::{At, Error, Result},
};

/// What was left undone beside work that succeeded, as sentences.
pub(crate) type Warnings = Vec<String>;

/// A private temporary file beside its destination. Dropping it removes it.
///
/// Each byte is written once at most.
pub(crate) struct Draft {
    /// Empty while it [rests](Self::rest).
    file: OnceLock<File>,
    path: TempPath,
    destination: Destination,
    /// Whether sectors of zeros are left as holes.
    sparse: bool,
    length: AtomicU64,
}

/// A [`Draft`] that is closed, and on the disk.
pub(crate) struct Sealed {
    file: TempPath,
    destination: Destination,
    read_only: bool,
}

struct Destination {
    /// The path that the user knows.
    name: PathBuf,
    /// The same with no links in its folder, which on Windows also lifts the limit on its length.
    path: PathBuf,
    replace: bool,
}

impl Destination {
    fn new(name: &Path, replace: bool) -> Result<Self> {
        let file_name = name.file_name().ok_or_else(|| Error::NotAFile(name.into()))?;
        let folder = folder_of(name);
        Ok(Self { name: name.into(), path: folder.canonicalize().at(folder)?.join(file_name), replace })
    }

    /// Calls `make` with a temporary name that is free.
    fn make_beside<T>(&self, make: impl FnMut(&Path) -> io::Result<T>) -> Result<(T, TempPath)> {
        let folder = folder_of(&self.path);
        Ok(tempfile::Builder::new().prefix(DRAFT_PREFIX).make_in(folder, make).at(folder)?.into_parts())
    }
}

impl Draft {
    /// Starts a file, which takes the place of an existing one only with `replace`.
    pub fn new(destination: &Path, replace: bool) -> Result<Self> {
        match destination.symlink_metadata() {
            Ok(_) if !replace => return Err(Error::Exists(destination.into())),
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error).at(destination),
            _ => {}
        }
        if destination.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(Error::NotAFile(destination.into()));
        }
        Self::beside(destination, replace)
    }

    /// The same, whatever is at the destination now.
    pub fn beside(destination: &Path, replace: bool) -> Result<Self> {
        let destination = Destination::new(destination, replace)?;
        let mut options = File::options();
        access::make_private(options.write(true).create_new(true));
        let (file, path) = destination.make_beside(|path| options.open(path))?;
        Ok(Self { file: file.into(), path, destination, sparse: false, length: AtomicU64::new(0) })
    }

    /// The same draft, for another destination on its file system.
    pub fn redirect(self, destination: &Path, replace: bool) -> Result<Self> {
        Ok(Self { destination: Destination::new(destination, replace)?, ..self })
    }

    /// Throws away what was written.
    pub fn clear(&mut self) -> Result<()> {
        *self.length.get_mut() = 0;
        self.file()?.set_len(0).at(&self.destination.name)
    }

    /// Closes the file until it is needed again, since a folder may have more drafts than can be open.
    pub fn rest(&mut self) {
        self.file.take();
    }

    fn file(&self) -> Result<&File> {
        if let Some(file) = self.file.get() {
            return Ok(file);
        }
        let mut options = File::options();
        access::make_private(options.write(true));
        let file = options.open(&self.path).at(&self.destination.name)?;
        Ok(self.file.get_or_init(|| file))
    }

    /// Starts the replacement of a file, or of the file that a link leads to, so that the link stays one.
    pub fn replacing(file: &Path) -> Result<Self> {
        let mut draft = Self::new(&file.canonicalize().at(file)?, true)?;
        draft.destination.name = file.into();
        Ok(draft)
    }

    /// The same draft, with holes if `model` has any.
    pub fn sparse_like(self, model: &Source) -> Self {
        Self { sparse: model.is_sparse(), ..self }
    }

    pub fn write_at(&self, bytes: &[u8], offset: u64) -> Result<()> {
        self.length.fetch_max(offset + bytes.len() as u64, Relaxed);
        if !self.sparse {
            return self.write_dense(bytes, offset);
        }
        let is_hole: Vec<bool> = bytes.chunks(SECTOR).map(|sector| *sector == [0; SECTOR][..sector.len()]).collect();
        let mut start = 0;
        for run in is_hole.chunk_by(|a, b| a == b) {
            let end = bytes.len().min(start + run.len() * SECTOR);
            if !run[0] {
                self.write_dense(&bytes[start..end], offset + start as u64)?;
            }
            start = end;
        }
        Ok(())
    }

    fn write_dense(&self, bytes: &[u8], offset: u64) -> Result<()> {
        let mut file = self.file()?;
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.write_all(bytes)).at(&self.destination.name)
    }

    /// Writes all that can be read of `source`, from `start` on.
    pub fn copy_from(&self, source: &Source, start: u64) -> Result<()> {
        let mut buffer = vec![0; STRIPE];
        (start..source.length()).step_by(STRIPE).try_for_each(|offset| {
            buffer.truncate((source.length() - offset).min(STRIPE as u64) as usize);
            source.read(&mut buffer, offset);
            self.write_at(&buffer, offset)
        })
    }

    /// Does `work` while what has been written goes to the disk.
    pub fn flush_during<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let file = self.file()?;
        let mut flushed = Ok(());
        let result = std::thread::scope(|threads| {
            threads.spawn(|| flushed = file.sync_data());
            work()
        });
        flushed.at(&self.destination.name).and(result)
    }

    /// Makes the file like `model`, waits until it is on the disk, and closes it.
    pub fn seal(
        self,
        model: &Source,
        likeness: Likeness,
        modified: Option<SystemTime>,
        warnings: &mut Warnings,
    ) -> Result<Sealed> {
        let read_only = model.metadata.permissions().readonly();
        self.seal_by(modified, read_only, warnings, |file, path, destination| {
            access::copy(model, likeness, file, path, destination)
        })
    }

    /// The same with a recorded mode, for a file that stands for `model`. That keeps out whom it keeps out now.
    pub fn seal_over(
        self,
        model: &Source,
        mode: u16,
        modified: Option<SystemTime>,
        warnings: &mut Warnings,
    ) -> Result<Sealed> {
        self.seal_by(modified, access::is_read_only(mode), warnings, |file, path, destination| {
            let problems = access::copy(model, Likeness::Whole, file, path, destination);
            if problems.is_empty() {
                access::give(file, access::narrowed(mode, &model.metadata), None)
            } else {
                problems
            }
        })
    }

    /// The same for a file that has no model. It goes to the owner of `owned`, where the system allows that.
    pub fn seal_new(
        self,
        owned: Option<&Metadata>,
        mode: u16,
        modified: Option<SystemTime>,
        warnings: &mut Warnings,
    ) -> Result<Sealed> {
        self.seal_by(modified, access::is_read_only(mode), warnings, |file, _, _| access::give(file, mode, owned))
    }

    /// `open_up` takes the file, its path and its destination, and returns what it could not do.
    fn seal_by(
        self,
        modified: Option<SystemTime>,
        read_only: bool,
        warnings: &mut Warnings,
        open_up: impl FnOnce(&File, &Path, &Path) -> Vec<String>,
    ) -> Result<Sealed> {
        let file = self.file()?;
        let name = &self.destination.name;
        if self.sparse {
            // It may end in a hole.
            file.set_len(self.length.load(Relaxed)).at(name)?;
        }
        let untimed = modified.and_then(|time| file.set_modified(time).err());
        let untimed = untimed.map(|error| format!("its modification time could not be set: {error}"));
        let problems = untimed.into_iter().chain(open_up(file, &self.path, &self.destination.path));
        warnings.extend(problems.map(|problem| format!("{} was written, but {problem}", name.display())));
        file.sync_all().at(name)?;
        Ok(Sealed { file: self.path, destination: self.destination, read_only })
    }
}

impl Sealed {
    /// A link, which `make` creates at the path that it is given.
    pub fn link(destination: &Path, replace: bool, make: impl FnMut(&Path) -> io::Result<()>) -> Result<Self> {
        let destination = Destination::new(destination, replace)?;
        let ((), file) = destination.make_beside(make)?;
        let read_only = file.symlink_metadata().is_ok_and(|metadata| metadata.permissions().readonly());
        Ok(Self { file, destination, read_only })
    }

    /// Puts the file in place.
    pub fn commit(self, warnings: &mut Warnings) -> Result<()> {
        let Destination { name, path, replace } = self.destination;
        let was_read_only = replace && set_read_only_flag(&path, false);
        let placed = if replace { self.file.persist(&path) } else { persist_new(self.file, &path) };
        let is_read_only = if placed.is_ok() { self.read_only } else { was_read_only };
        if is_read_only {
            set_read_only_flag(&path, true);
        }
        match placed.map_err(io::Error::from) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => return Err(Error::Exists(name)),
            placed => placed.at(&name)?,
        }
        sync_name(&path, warnings);
        Ok(())
    }
}

/// Gives a file a name that must be free.
///
/// Some file systems have neither hard links nor a rename that refuses to replace. There a look before must do.
fn persist_new(file: TempPath, path: &Path) -> Result<(), PathPersistError> {
    let is_free = || path.symlink_metadata().is_err_and(|error| error.kind() == io::ErrorKind::NotFound);
    match file.persist_noclobber(path) {
        Err(refusal) if refusal.error.kind() != io::ErrorKind::AlreadyExists && is_free() => refusal.path.persist(path),
        placed => placed,
    }
}

/// Sets Windows's flag, and returns what it was. That system replaces no file that has it, and a rename clears it.
pub(crate) fn set_read_only_flag(path: &Path, read_only: bool) -> bool {
    let Some(Ok(metadata)) = cfg!(windows).then(|| path.metadata()) else { return false };
    let mut permissions = metadata.permissions();
    let was_read_only = permissions.readonly();
    permissions.set_readonly(read_only);
    let _ = fs::set_permissions(path, permissions);
    was_read_only
}

/// Waits until the name of a file is on the disk, where it goes with its folder. Windows has no such call.
pub(crate) fn sync_name(path: &Path, warnings: &mut Warnings) {
    let folder = folder_of(path);
    let Some(Err(error)) = cfg!(unix).then(|| File::open(folder)?.sync_all()) else { return };
    // Some file systems have none either.
    if ![io::ErrorKind::InvalidInput, io::ErrorKind::Unsupported].contains(&error.kind()) {
        warnings.push(format!(
            "{} was written, but its folder could not be synced, so a power cut may undo that: {error}",
            path.display()
        ));
    }
}
