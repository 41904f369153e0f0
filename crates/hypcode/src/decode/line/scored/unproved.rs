//! How a search ends without its proof.

use crate::{
    error::Error,
    work::{Cancelled, Halt, Meter},
};

/// Why a search ended without its proof.
#[derive(Debug)]
pub(crate) enum Stop {
    /// It needs more work than was allowed, or a longer list than fits.
    Unproved,
    /// It was cancelled, or met a limit.
    Error(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<Cancelled> for Stop {
    fn from(_: Cancelled) -> Self {
        Self::Error(Error::Cancelled)
    }
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Spent => Self::Unproved,
            Halt::Cancelled => Cancelled.into(),
        }
    }
}

impl Meter<'_> {
    /// Lets a search spend `most` at most, and returns whether it ended with its proof.
    pub fn attempt(&mut self, most: u64, search: impl FnOnce(&mut Self) -> Result<(), Stop>) -> Result<bool, Error> {
        match self.within(most, search) {
            Ok(()) => Ok(true),
            Err(Stop::Unproved) => Ok(false),
            Err(Stop::Error(error)) => Err(error),
        }
    }
}
