//! Protect files against damage, and repair them.
//!
//! [`protect`] writes a parity file of about 5% beside a file. Its words, of a hyperbolic code over GF(256), are
//! interleaved over the whole file, so it finds and corrects scattered wrong bytes as well as lost sectors and runs.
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

mod access;
mod backup;
mod cause;
mod copies;
mod digest;
mod draft;
mod error;
mod guard;
mod header;
mod interleave;
mod layout;
pub mod limits;
mod mend;
mod parity;
mod payload;
mod protect;
mod repair;
mod sector;
mod shape;
mod source;
mod survey;
mod timestamp;
mod unreadable;
mod verify;

#[cfg(test)]
mod tests;

pub use cause::Cause;
pub use error::{Error, Result};
pub use hypcode::{Kernel, Progress};
pub use parity::{is_parity_file, parity_path};
pub use protect::{ProtectOptions, Protection, protect};
pub use repair::{Repair, RepairOptions, repair};
pub use survey::Verification;
pub use unreadable::Unreadable;
pub use verify::{VerifyOptions, verify};
