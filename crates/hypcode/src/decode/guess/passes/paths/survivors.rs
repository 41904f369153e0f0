//! The cheapest of the ways to continue the paths at one end of the recursion.

use crate::decode::guess::lanes::smaller;

/// How many paths are kept.
#[derive(Clone, Copy, Default)]
pub(crate) struct Width {
    /// The most paths.
    pub size: usize,
    /// A path is dropped once it costs this much more than the cheapest. So the list is short wherever the word is clear.
    pub beam: f32,
}

/// A path, continued by one codeword of an end.
#[derive(Clone, Copy)]
pub(super) struct Fork {
    pub cost: f32,
    pub path: u32,
    /// The codeword, as its kind of end numbers them.
    pub codeword: u64,
}

/// Invariant: every fork that was offered and is not kept costs `bar` or more.
#[derive(Default)]
pub(super) struct Survivors {
    pub width: Width,
    forks: Vec<Fork>,
    bar: f32,
}

impl Survivors {
    pub fn clear(&mut self) {
        self.forks.clear();
        self.bar = f32::INFINITY;
    }

    /// A fork has to cost less than this.
    pub fn bar(&self) -> f32 {
        self.bar
    }

    /// In no order.
    pub fn forks(&self) -> &[Fork] {
        &self.forks
    }

    /// Lowers the bar for a fork of this cost that is about to be offered.
    #[inline]
    pub fn expect(&mut self, cost: f32) {
        // That fork has to pass, even if the beam vanishes in rounding.
        self.bar = smaller(self.bar, (cost + self.width.beam) * (1.0 + f32::EPSILON) + f32::MIN_POSITIVE);
    }

    #[inline]
    pub fn offer(&mut self, fork: Fork) {
        if fork.cost < self.bar {
            self.forks.push(fork);
            self.expect(fork.cost);
            if self.forks.len() > 2 * self.width.size {
                self.trim();
            }
        }
    }

    /// Drops the forks that are past the width, which may lower the bar.
    pub fn trim(&mut self) {
        let size = self.width.size;
        self.forks.retain(|fork| fork.cost <= self.bar);
        if self.forks.len() > size {
            // Costs are not negative, so their bits are in their order.
            let (_, first_dropped, _) = self.forks.select_nth_unstable_by_key(size, |fork| fork.cost.to_bits());
            self.bar = first_dropped.cost;
            self.forks.truncate(size);
        }
    }
}
