//! Watching and stopping long work from another thread.

use std::sync::{
    Arc,
    atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
};

/// The work was stopped through its [`Progress`].
#[derive(Clone, Copy, Debug)]
pub struct Cancelled;

/// A counter that long work advances, and a flag that stops it.
///
/// Share one between the working thread and the one that draws a bar or waits for Ctrl-C.
///
/// ```
/// let progress = hypcode::Progress::new();
/// progress.start(10);
/// progress.advance(3);
/// assert_eq!((progress.done(), progress.total()), (3, 10));
/// ```
#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicU64,
    total: AtomicU64,
    cancelled: Arc<AtomicBool>,
}

impl Progress {
    /// Nothing done, and nothing announced.
    pub fn new() -> Self {
        Self::default()
    }

    /// Announces work of `total` steps, and counts from zero again.
    pub fn start(&self, total: u64) {
        self.done.store(0, Relaxed);
        self.total.store(total, Relaxed);
    }

    /// Records `steps` more as done.
    pub fn advance(&self, steps: u64) {
        self.done.fetch_add(steps, Relaxed);
    }

    /// The steps done so far.
    pub fn done(&self) -> u64 {
        self.done.load(Relaxed)
    }

    /// The steps announced.
    pub fn total(&self) -> u64 {
        self.total.load(Relaxed)
    }

    /// Asks the work to stop soon.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    /// Counters of their own for a part of the work, which stops with the whole.
    pub fn nested(&self) -> Self {
        Self { done: AtomicU64::new(0), total: AtomicU64::new(0), cancelled: self.cancelled.clone() }
    }

    pub(crate) fn check(&self) -> Result<(), Cancelled> {
        if self.is_cancelled() { Err(Cancelled) } else { Ok(()) }
    }

    pub(super) fn flag(&self) -> Arc<AtomicBool> {
        self.cancelled.clone()
    }
}
