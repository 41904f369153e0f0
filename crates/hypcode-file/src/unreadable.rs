//! Bytes that the system failed to read.

use std::{fmt, io, ops::Range};

/// A range of a file that the system failed to read. The disk may be failing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unreadable {
    /// The bytes.
    pub range: Range<u64>,
    /// What the system said.
    pub error: String,
    /// The system's number for that.
    pub os_error: Option<i32>,
}

impl Unreadable {
    pub(crate) fn new(range: Range<u64>, error: &io::Error) -> Self {
        Self { range, error: error.to_string(), os_error: error.raw_os_error() }
    }
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "bytes {} to {} cannot be read: {}", self.range.start, self.range.end - 1, self.error)
    }
}

/// The same failures in order, with neighbours joined where the system said the same.
pub(crate) fn joined(mut failures: Vec<Unreadable>) -> Vec<Unreadable> {
    failures.sort_by_key(|failure| failure.range.start);
    failures.dedup_by(|next, last| {
        let joins = next.range.start <= last.range.end && next.error == last.error;
        if joins {
            last.range.end = last.range.end.max(next.range.end);
        }
        joins
    });
    failures
}

/// The failures that stopped the work on a file, as the inside of an [`io::Error`]. There is at least one.
#[derive(Debug)]
pub(crate) struct ReadFailures(pub Vec<Unreadable>);

impl std::error::Error for ReadFailures {}

impl fmt::Display for ReadFailures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0[0])?;
        if self.0.len() > 1 {
            write!(f, ", the first of {} such ranges", self.0.len())?;
        }
        write!(f, "; the disk may be failing")
    }
}
