//! Telling what happened to a file, where that is more than wrong bytes.

use std::fmt;

/// Why a file differs from what was protected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// Hardly a sector matches: the parity file is another's, or the file was replaced or damaged throughout.
    WrongParity,
    /// Data has moved, because bytes were inserted or deleted before it.
    #[non_exhaustive]
    Shifted {
        /// Where the bad sectors start.
        offset: u64,
        /// How far: positive for an insertion, negative for a deletion.
        by: i64,
    },
    /// The file has another length, and no data is known to have moved.
    #[non_exhaustive]
    Resized {
        /// The length now, less the length then.
        by: i64,
    },
}

impl Cause {
    /// A name for scripts: `wrong-parity`, `shifted` or `resized`.
    pub fn kind(self) -> &'static str {
        match self {
            Self::WrongParity => "wrong-parity",
            Self::Shifted { .. } => "shifted",
            Self::Resized { .. } => "resized",
        }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = |by: i64| format!("{} byte{}", by.unsigned_abs(), if by.unsigned_abs() == 1 { "" } else { "s" });
        match *self {
            Self::WrongParity => write!(
                f,
                "the file hardly matches: this is the wrong parity file, or the file was replaced or damaged throughout"
            ),
            Self::Shifted { offset, by } => {
                let what = if by > 0 { "inserted" } else { "deleted" };
                write!(f, "{} {what} near offset {offset}, which shifted the data after it", bytes(by))
            }
            Self::Resized { by: by @ 0.. } => {
                write!(f, "the file is {} longer than it was: bytes were appended or inserted", bytes(by))
            }
            Self::Resized { by } => {
                write!(f, "the file is {} shorter than it was: its end was cut off, or bytes were deleted", bytes(by))
            }
        }
    }
}
