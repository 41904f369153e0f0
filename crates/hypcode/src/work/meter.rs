//! Counting the work on one word, so that where a search stops depends on the word alone, and not on the clock.
//!
//! The unit is that of [`Work`](super::Work): a field operation in a vector kernel. The counts are estimates, and the
//! same on every kernel.

use super::progress::{Cancelled, Progress};

/// What is charged for a step on one symbol, for a call to a kernel on a short slice, and for a new vector.
pub(crate) const SYMBOL_WORK: u64 = 12;
pub(crate) const CALL_WORK: u64 = 120;
pub(crate) const ALLOCATION_WORK: u64 = 250;

/// Why a meter refuses more work.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Halt {
    Spent,
    Cancelled,
}

/// The operations that a search may still spend. It advances a [`Progress`] by what is spent, and stops with it.
pub(crate) struct Meter<'a> {
    left: u64,
    progress: &'a Progress,
    /// For the routines that count steps of their own.
    pub quiet: Progress,
}

impl<'a> Meter<'a> {
    pub fn new(budget: u64, progress: &'a Progress) -> Self {
        Self { left: budget, progress, quiet: progress.nested() }
    }

    pub fn left(&self) -> u64 {
        self.left
    }

    pub fn is_spent(&self) -> bool {
        self.left == 0 || self.progress.is_cancelled()
    }

    pub fn check(&self) -> Result<(), Cancelled> {
        self.progress.check()
    }

    /// Pays for work that is about to be done. If that is too dear it takes nothing, so a cheaper step may follow.
    pub fn spend(&mut self, work: u64) -> Result<(), Halt> {
        self.check().map_err(|Cancelled| Halt::Cancelled)?;
        self.left = self.left.checked_sub(work).ok_or(Halt::Spent)?;
        self.progress.advance(work);
        Ok(())
    }

    /// Pays for work that has no cheaper way, with all that is left if need be. Returns none once the meter is spent.
    pub fn charge(&mut self, work: u64) -> Option<()> {
        let paid = work.min(self.left);
        self.left -= paid;
        self.progress.advance(paid);
        (!self.is_spent()).then_some(())
    }

    /// Lets `part` spend `most` at most. What it does not spend is left for later.
    pub fn within<R>(&mut self, most: u64, part: impl FnOnce(&mut Self) -> R) -> R {
        let held_back = self.left.saturating_sub(most);
        self.left -= held_back;
        let result = part(self);
        self.left += held_back;
        result
    }

    /// Gives up for good what is left beyond `most`.
    pub fn cut_to(&mut self, most: u64) {
        self.left = self.left.min(most);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cancelling_spends_what_is_left() {
        let progress = Progress::new();
        let mut meter = Meter::new(100, &progress);
        assert_eq!(meter.charge(1), Some(()));
        progress.cancel();
        assert_eq!(meter.charge(1), None);
        assert!(matches!(meter.spend(1), Err(Halt::Cancelled)));
    }

    #[test]
    fn a_part_spends_its_share_alone() {
        let progress = Progress::new();
        let mut meter = Meter::new(100, &progress);
        assert!(matches!(meter.within(30, |part| part.spend(31)), Err(Halt::Spent)));
        assert_eq!(meter.left(), 100);
        assert_eq!(meter.within(30, |part| part.charge(31)), None);
        assert_eq!((meter.left(), progress.done()), (70, 30));
    }
}
