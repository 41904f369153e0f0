//! The bound on the work of guessing.

use crate::progress::Progress;

/// The operations that may still be spent on one word.
pub(crate) struct Allowance<'a> {
    pub left: usize,
    pub progress: &'a Progress,
}

impl Allowance<'_> {
    /// Takes `work` off, and returns none if that was the last of it.
    pub fn spend(&mut self, work: usize) -> Option<()> {
        self.progress.advance(work.min(self.left) as u64);
        self.left = self.left.saturating_sub(work);
        (!self.is_spent()).then_some(())
    }

    /// Takes out a fraction of what is left, as an allowance of its own.
    pub fn part(&mut self, numerator: usize, denominator: usize) -> Self {
        let left = self.left / denominator * numerator;
        self.left -= left;
        Self { left, progress: self.progress }
    }

    pub fn is_spent(&self) -> bool {
        self.left == 0 || self.progress.is_cancelled()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cancelling_spends_what_is_left() {
        let progress = Progress::new();
        let mut allowance = Allowance { left: 100, progress: &progress };
        assert_eq!(allowance.spend(1), Some(()));
        progress.cancel();
        assert_eq!(allowance.spend(1), None);
    }
}
