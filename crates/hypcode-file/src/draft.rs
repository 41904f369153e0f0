//! Writing a file so that it appears whole or not at all.

use std::{
    fs::{self, File},
    io::{self, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
    sync::atomic::{AtomicU64, Ordering::Relaxed},
    time::SystemTime,
};

use tempfile::{NamedTempFile, TempPath};

use crate::{
    access::{self, Likeness},
    error::{At, Error, Result},
    layout::{SECTOR, STRIPE},
    source::Source,
};

/// What was left undone beside work that succeeded, as sentences.
pub(crate) type Warnings = Vec<String>;

/// A private temporary file beside its destination. Dropping it removes it.
///
/// Each byte is written once at most.
pub(crate) struct Draft {
    file: NamedTempFile,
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

impl Draft {
    /// Starts a file, which takes the place of an existing one only with `replace`.
    pub fn new(destination: &Path, replace: bool) -> Result<Self> {
        match destination.symlink_metadata() {
            Ok(_) if !replace => return Err(Error::Exists(destination.into())),
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error).at(destination),
            _ => {}
        }
        let is_file = destination.metadata().map_or(true, |metadata| metadata.is_file());
        let Some(file_name) = destination.file_name().filter(|_| is_file) else {
            return Err(Error::NotAFile(destination.into()));
        };
        let folder = folder_of(destination);
        let folder = folder.canonicalize().at(folder)?;
        let mut options = File::options();
        access::make_private(options.write(true).create_new(true));
        let file = tempfile::Builder::new().prefix(".hypcode-").make_in(&folder, |path| options.open(path));
        Ok(Self {
            file: file.at(&folder)?,
            destination: Destination { name: destination.into(), path: folder.join(file_name), replace },
            sparse: false,
            length: AtomicU64::new(0),
        })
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
        let mut file = self.file.as_file();
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.write_all(bytes)).at(&self.destination.name)
    }

    /// Writes `bytes` in order to pieces, each given as an offset and a length.
    pub fn write_pieces(&self, mut bytes: &[u8], mut pieces: impl Iterator<Item = (u64, usize)>) -> Result<()> {
        pieces.try_for_each(|(offset, length)| self.write_at(bytes.split_off(..length).unwrap_or_default(), offset))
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
        let mut flushed = Ok(());
        let result = std::thread::scope(|threads| {
            threads.spawn(|| flushed = self.file.as_file().sync_data());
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
        let (file, name) = (self.file.as_file(), &self.destination.name);
        if self.sparse {
            // It may end in a hole.
            file.set_len(self.length.load(Relaxed)).at(name)?;
        }
        let untimed = modified.and_then(|time| file.set_modified(time).err());
        let untimed = untimed.map(|error| format!("its modification time could not be set: {error}"));
        let problems =
            untimed.into_iter().chain(access::copy(model, likeness, file, self.file.path(), &self.destination.path));
        warnings.extend(problems.map(|problem| format!("{} was written, but {problem}", name.display())));
        file.sync_all().at(name)?;
        let read_only = model.metadata.permissions().readonly();
        Ok(Sealed { file: self.file.into_temp_path(), destination: self.destination, read_only })
    }
}

impl Sealed {
    /// Puts the file in place.
    pub fn commit(self, warnings: &mut Warnings) -> Result<()> {
        let Destination { name, path, replace } = self.destination;
        let was_read_only = replace && set_read_only_flag(&path, false);
        let placed = if replace { self.file.persist(&path) } else { self.file.persist_noclobber(&path) };
        if if placed.is_ok() { self.read_only } else { was_read_only } {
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

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
