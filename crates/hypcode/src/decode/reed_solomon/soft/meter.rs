//! Counting the work on one word, so that where a search stops depends on the word alone.
//!
//! The unit is a field operation in a vector kernel. The counts are estimates, and the same on every kernel.

use crate::{error::Error, progress::Progress};

/// What is charged for a step on one symbol, for a call to a kernel on a short slice, and for a new vector.
pub(crate) const SCALAR: u64 = 12;
pub(super) const CALL: u64 = 120;
pub(crate) const ALLOCATION: u64 = 250;

/// Why a search ended without its proof.
#[derive(Debug)]
pub(crate) enum Stop {
    /// It needs more work than was allowed, or a longer list than fits.
    Unproved,
    /// It was cancelled.
    Error(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

pub(crate) struct Meter<'a> {
    left: u64,
    /// The most codewords that any one list may hold.
    pub longest_list: usize,
    progress: &'a Progress,
    /// For the routines that count steps of their own.
    pub quiet: Progress,
}

impl<'a> Meter<'a> {
    /// `progress` counts the work that is spent.
    pub fn new(budget: u64, longest_list: usize, progress: &'a Progress) -> Self {
        progress.start(budget);
        Self { left: budget, longest_list, progress, quiet: progress.nested() }
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    /// Charges for work that is about to be done.
    pub fn spend(&mut self, work: u64) -> Result<(), Stop> {
        self.progress.check()?;
        self.left = self.left.checked_sub(work).ok_or(Stop::Unproved)?;
        self.progress.advance(work);
        Ok(())
    }

    /// Lets `attempt` spend `allowance` at most, and returns whether it ended with its proof.
    pub fn attempt(
        &mut self,
        allowance: u64,
        attempt: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Result<bool, Error> {
        let held_back = self.left.saturating_sub(allowance);
        self.left -= held_back;
        let result = attempt(self);
        self.left += held_back;
        match result {
            Ok(()) => Ok(true),
            Err(Stop::Unproved) => Ok(false),
            Err(Stop::Error(error)) => Err(error),
        }
    }
}
