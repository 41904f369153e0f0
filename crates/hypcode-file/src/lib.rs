//! Protect files and folders against damage, and repair them.
//!
//! [`protect`] writes a parity file of about 5% beside a file or a folder. Its words, of a code on a grid over
//! GF(256), are interleaved over all the data, so it corrects scattered wrong bytes as well as lost sectors, runs and files.
//!
//! ```
//! use hypcode_file::{Progress, ProtectOptions, RepairOptions, VerifyOptions, protect, repair, verify};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("notes.txt");
//! let text = "All work and no play. ".repeat(1000);
//! std::fs::write(&path, &text)?;
//! protect(&path, &ProtectOptions::default(), &Progress::new())?;
//!
//! std::fs::write(&path, text.replacen("work", "wOrK", 20))?;
//! assert!(!verify(&path, &VerifyOptions::default(), &Progress::new())?.intact);
//! assert_eq!(repair(&path, &RepairOptions::default(), &Progress::new())?.corrected, 40);
//! assert_eq!(std::fs::read_to_string(&path)?, text);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod calls;
mod cause;
mod checksum;
mod coding;
mod content;
mod digest;
mod disk;
mod error;
mod folder;
mod format;
mod history;
pub mod limits;
mod occupant;
mod options;
mod outcome;
mod policy;
mod single;
mod subject;
mod unreadable;
mod warning;

#[cfg(test)]
mod tests;

pub use calls::{protect, repair, verify};
pub use cause::Cause;
pub use coding::capacity::Capacity;
pub use disk::names::{parity_path, temporary_files};
pub use error::{Error, Result};
pub use hypcode::{Kernel, Progress};
pub use options::{ProtectOptions, RepairOptions, VerifyOptions};
pub use outcome::{Change, Move, Protection, Repair, State, Verification};
pub use subject::is_parity_file;
pub use unreadable::Unreadable;

/// What the command shares with this crate. It may change in any release.
#[doc(hidden)]
pub mod unstable {
    pub use crate::{disk::names::subject_of_companion, warning::about_temporary_files};
}
