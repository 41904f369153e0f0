//! Reading a file that may be damaged.

use std::{
    fs::{self, File, Metadata},
    io,
    ops::Range,
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

use super::timestamp::Timestamp;
use crate::{
    coding::layout::SECTOR,
    error::{At, Error, Result},
    unreadable::{ReadFailures, Unreadable, joined},
};

/// Bytes that several threads can read at any offset.
pub(crate) trait ReadAt: Send + Sync {
    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()>;
}

impl ReadAt for File {
    #[cfg(unix)]
    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        std::os::unix::fs::FileExt::read_exact_at(self, buffer, offset)
    }

    #[cfg(windows)]
    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        let mut done = 0;
        while done < buffer.len() {
            match std::os::windows::fs::FileExt::seek_read(self, &mut buffer[done..], offset + done as u64)? {
                0 => return Err(io::ErrorKind::UnexpectedEof.into()),
                count => done += count,
            }
        }
        Ok(())
    }
}

/// An open file, as it was when opened. Windows replaces no file while it is open, so drop this first.
pub(crate) struct Source {
    pub path: PathBuf,
    pub metadata: Metadata,
    pub bytes: Box<dyn ReadAt>,
    /// Every read that has failed.
    failures: Mutex<Vec<Unreadable>>,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        // Opening a pipe would wait for ever.
        if !fs::metadata(path).at(path)?.is_file() {
            return Err(Error::NotAFile(path.into()));
        }
        let file = File::open(path).at(path)?;
        let metadata = file.metadata().at(path)?;
        Ok(Self { path: path.into(), metadata, bytes: Box::new(file), failures: Mutex::default() })
    }

    /// The same file, of which these reads are known to have failed.
    pub fn with_failures(self, failures: Vec<Unreadable>) -> Self {
        Self { failures: failures.into(), ..self }
    }

    pub fn length(&self) -> u64 {
        self.metadata.len()
    }

    /// Fills `buffer`, and returns the ranges of it that are unreadable or past the end. Those hold zeros.
    pub fn read(&self, buffer: &mut [u8], offset: u64) -> Vec<Range<usize>> {
        let present = self.length().saturating_sub(offset).min(buffer.len() as u64) as usize;
        let mut lost = Vec::new();
        if self.bytes.read_exact_at(&mut buffer[..present], offset).is_err() {
            lost = self.read_by_sectors(&mut buffer[..present], offset);
        }
        lost.extend(Some(present..buffer.len()).filter(|rest| !rest.is_empty()));
        lost.iter().for_each(|range| buffer[range.clone()].fill(0));
        lost
    }

    /// Fills `buffer`, or fails.
    pub fn read_exactly(&self, buffer: &mut [u8], offset: u64) -> Result<()> {
        match self.read(buffer, offset).is_empty() {
            true => Ok(()),
            false => self.check_readable().and(Err(Error::Changed(self.path.clone()))),
        }
    }

    /// Reads what can be read, and records and returns the rest.
    fn read_by_sectors(&self, buffer: &mut [u8], offset: u64) -> Vec<Range<usize>> {
        let mut lost = Vec::new();
        let mut start = 0;
        while start < buffer.len() {
            let at = offset + start as u64;
            let end = buffer.len().min(start + SECTOR - (at % SECTOR as u64) as usize);
            if let Err(error) = self.bytes.read_exact_at(&mut buffer[start..end], at) {
                let failure = Unreadable::new(at..offset + end as u64, &error);
                self.failures.lock().unwrap_or_else(PoisonError::into_inner).push(failure);
                lost.push(start..end);
            }
            start = end;
        }
        lost
    }

    /// What could not be read so far, in order.
    pub fn unreadable(&self) -> Vec<Unreadable> {
        joined(self.failures.lock().unwrap_or_else(PoisonError::into_inner).clone())
    }

    /// Fails if any read has.
    pub fn check_readable(&self) -> Result<()> {
        let failures = self.unreadable();
        let Some(first) = failures.first() else { return Ok(()) };
        // Reads also fail when another program cuts the file short.
        self.check_unchanged()?;
        let kind = first.os_error.map_or(io::ErrorKind::Other, |number| io::Error::from_raw_os_error(number).kind());
        Err(io::Error::new(kind, ReadFailures(failures))).at(&self.path)
    }

    pub fn modified(&self) -> Timestamp {
        Timestamp::of(&self.metadata)
    }

    /// Whether the file takes less room than it is long.
    pub fn is_sparse(&self) -> bool {
        #[cfg(unix)]
        return std::os::unix::fs::MetadataExt::blocks(&self.metadata) * 512 < self.length();
        #[cfg(not(unix))]
        false
    }

    /// Fails if the file at the path is no longer as it was when opened.
    pub fn check_unchanged(&self) -> Result<()> {
        let now = fs::metadata(&self.path).at(&self.path)?;
        if (now.len(), now.modified().ok()) == (self.length(), self.metadata.modified().ok()) {
            Ok(())
        } else {
            Err(Error::Changed(self.path.clone()))
        }
    }
}
