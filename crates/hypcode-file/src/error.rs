//! What can stop the work on a file.

use std::{
    io,
    path::{Path, PathBuf},
};

use crate::{
    limits,
    unreadable::{ReadFailures, Unreadable},
};

/// The result of a call on a file.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a file or a folder could not be protected, verified or repaired. Damage, even past repair, is a result and no error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system refused to read or write.
    #[error("{}: {error}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file being read or written.
        path: PathBuf,
        /// What the system said.
        error: io::Error,
    },

    /// The path is a pipe or a device, or a folder where a file must be.
    #[error("{} is not a regular file", .0.display())]
    NotAFile(PathBuf),

    /// The file to be written is there already.
    #[error("{} exists already", .0.display())]
    Exists(PathBuf),

    /// The file has no parity file beside it.
    #[error("there is no parity file {}: protect the file first", .0.display())]
    NoParity(PathBuf),

    /// The path lies in a protected folder, but nothing there is protected.
    #[error("{} is not among what {} protects", path.display(), parity.display())]
    #[non_exhaustive]
    NotProtected {
        /// The path.
        path: PathBuf,
        /// The folder's parity file.
        parity: PathBuf,
    },

    /// A repair was asked for a state that there is not, or from which nothing is restored.
    #[error("{0:?} is no state that a repair restores: expected damaged, missing, moved or edited")]
    State(String),

    /// A `.hypignore` has a line that is no pattern, or is not text.
    #[error("{}, line {line}: {reason}", path.display())]
    #[non_exhaustive]
    Pattern {
        /// The file.
        path: PathBuf,
        /// The line, from 1.
        line: usize,
        /// What is wrong with it.
        reason: String,
    },

    /// No copy of the header could be read.
    #[error("{} is not a hypcode parity file, or every copy of its header is lost", .0.display())]
    NotParity(PathBuf),

    /// A later release wrote the parity file.
    #[error("{} has the newer format {version}, and this hypcode reads up to format {}: upgrade hypcode", path.display(), limits::LATEST_FORMAT)]
    #[non_exhaustive]
    NewerFormat {
        /// The parity file.
        path: PathBuf,
        /// Its format's version.
        version: u16,
    },

    /// The parity file is a folder's and was given a file, or the other way round.
    #[error("{} is the parity of a {}", path.display(), if *is_folder { "folder, and not of a file" } else { "file, and not of a folder" })]
    #[non_exhaustive]
    OtherKind {
        /// The parity file.
        path: PathBuf,
        /// Whether it is a folder's.
        is_folder: bool,
    },

    /// A folder's parity file has a list of files that cannot be used.
    #[error("the manifest in {} {reason}", path.display())]
    #[non_exhaustive]
    Manifest {
        /// The parity file.
        path: PathBuf,
        /// What is wrong with it.
        reason: String,
    },

    /// The format asked for does not exist, or takes no folder.
    #[error("format {0} cannot be written: a file takes format 1 or 2, and a folder format 2")]
    Format(u16),

    /// The parity file's path leads to the file itself.
    #[error("{} would be its own parity file", .0.display())]
    OwnParity(PathBuf),

    /// The file differs from its parity file with no sign of an edit, so protecting it again would keep the damage.
    #[error("{} is damaged, since it differs from what was protected and has not been modified: repair it first", .0.display())]
    Damaged(PathBuf),

    /// The file has lost its end and is otherwise unchanged, so protecting it again would likely keep a loss.
    #[error("{} has lost its last {by} bytes, as after a broken copy: repair it first", path.display())]
    #[non_exhaustive]
    CutShort {
        /// The file.
        path: PathBuf,
        /// The bytes lost.
        by: u64,
    },

    /// The folder was copied without its times, so nothing tells whether a file that differs was edited or has decayed.
    #[error("{} differs from what was protected, and after a plain copy of its folder damage looks like an edit: if it is damage, revert it first", .0.display())]
    Copied(PathBuf),

    /// The folder has another name than the one that was protected, and none of its files.
    #[error("{} has nothing in common with the folder that {} protects: this is the wrong parity file", path.display(), parity.display())]
    #[non_exhaustive]
    OtherFolder {
        /// The folder.
        path: PathBuf,
        /// The parity file.
        parity: PathBuf,
    },

    /// Not one of the folder's files is there, as when a disk is not mounted.
    #[error("{} has none of the files that were protected, as when a disk is not mounted", .0.display())]
    Emptied(PathBuf),

    /// The parity file to be replaced cannot be read, so the file may have decayed unseen.
    #[error("{} cannot be checked for damage before it is protected again, since {reason}", path.display())]
    #[non_exhaustive]
    Unverified {
        /// The file.
        path: PathBuf,
        /// What is wrong with its parity file.
        reason: Box<Error>,
    },

    /// Another kind of file stands where the parity file is to go.
    #[error("{} is not a parity file that can be replaced: name another, or move it away", .0.display())]
    InTheWay(PathBuf),

    /// The file has grown, so a repair with no backup would throw the new part away.
    #[error("{} has grown by {by} bytes since it was protected, and a repair with no backup would lose them", path.display())]
    #[non_exhaustive]
    Grown {
        /// The file.
        path: PathBuf,
        /// The bytes gained.
        by: u64,
    },

    /// The overhead is out of range.
    #[error("an overhead of {0}% is out of range: expected {min} to {max}", min = limits::MIN_OVERHEAD, max = limits::MAX_OVERHEAD)]
    Overhead(f64),

    /// The file, or a folder's files together, are longer than [`limits::MAX_FILE_LENGTH`].
    #[error("{} is longer than the limit of {} bytes", .0.display(), limits::MAX_FILE_LENGTH)]
    TooLong(PathBuf),

    /// A folder is past [`limits::MAX_ENTRIES`], [`limits::MAX_PATH_LENGTH`], [`limits::MAX_MANIFEST_LENGTH`] or
    /// [`limits::MAX_IGNORE_LENGTH`].
    #[error("{} is past the limit of {limit} {what}", path.display())]
    #[non_exhaustive]
    TooLarge {
        /// The folder, or the entry in it.
        path: PathBuf,
        /// The limit.
        limit: u64,
        /// What that counts.
        what: &'static str,
    },

    /// Something else wrote to the file meanwhile.
    #[error("{} changed while it was being read; nothing was written", .0.display())]
    Changed(PathBuf),

    /// The work was cancelled, or the library refused it.
    #[error(transparent)]
    Library(#[from] hypcode::Error),
}

impl Error {
    /// The ranges that the system failed to read, if that is what stopped the work.
    pub fn unreadable(&self) -> &[Unreadable] {
        match self {
            Self::Io { error, .. } => {
                error.get_ref().and_then(|inner| inner.downcast_ref::<ReadFailures>()).map_or(&[], |all| &all.0)
            }
            Self::Unverified { reason, .. } => reason.unreadable(),
            _ => &[],
        }
    }

    /// Whether the disk takes no more, so that other files would fare no better.
    pub(crate) fn is_lack_of_room(&self) -> bool {
        use io::ErrorKind::{FileTooLarge, QuotaExceeded, ReadOnlyFilesystem, StorageFull};
        let Self::Io { error, .. } = self else { return false };
        matches!(error.kind(), StorageFull | QuotaExceeded | FileTooLarge | ReadOnlyFilesystem)
    }

    /// Whether [`ProtectOptions::accept_damage`](crate::ProtectOptions::accept_damage) overrides this refusal.
    pub fn may_be_accepted(&self) -> bool {
        matches!(
            self,
            Self::Damaged(_)
                | Self::CutShort { .. }
                | Self::Copied(_)
                | Self::OtherFolder { .. }
                | Self::Emptied(_)
                | Self::Unverified { .. }
        )
    }
}

/// Names the file in a failure of the system.
pub(crate) trait At<T> {
    fn at(self, path: &Path) -> Result<T>;
}

impl<T> At<T> for io::Result<T> {
    fn at(self, path: &Path) -> Result<T> {
        self.map_err(|error| Error::Io { path: path.to_path_buf(), error })
    }
}

pub(crate) fn check_cancelled(progress: &hypcode::Progress) -> Result<()> {
    if progress.is_cancelled() { Err(hypcode::Error::Cancelled.into()) } else { Ok(()) }
}
