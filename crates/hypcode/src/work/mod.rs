//! How much work is done, and how it is bounded, watched and stopped.
//!
//! | Module | Holds |
//! |---|---|
//! | This one | [`Work`], an estimate or a budget, which may run far past any integer type |
//! | `meter` | The count of what a search has left of its budget |
//! | `progress`, `stop` | Cancelling: by a [`Progress`] that is handed down, and inside one long word |
//! | `limits` | What is refused |
//! | `cut_offs` | Where one method gives way to a faster one |
//! | `pool` | Working memory that threads share |

pub(crate) mod cut_offs;
pub mod limits;
mod meter;
mod pool;
mod progress;
mod stop;

use std::fmt;

pub(crate) use meter::{ALLOCATION_WORK, CALL_WORK, Halt, Meter, SYMBOL_WORK};
pub use pool::Pool;
pub(crate) use pool::{Lease, lock_soon};
pub(crate) use progress::Cancelled;
pub use progress::Progress;
pub use stop::watch;
pub(crate) use stop::{check_watched, uninterrupted};

/// About how many field operations a decoder needs for one word, at worst.
///
/// ```
/// use hypcode::Work;
///
/// assert!(Work::operations(2e6) < Work::operations(1e10));
/// assert_eq!(Work::operations(2e6).to_string(), "2.0e6");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Work {
    log10: f64,
}

impl Work {
    /// This many operations, and at least one. Infinity is a budget with no limit.
    pub fn operations(count: f64) -> Self {
        Self { log10: count.max(1.0).log10() }
    }

    /// The base-10 logarithm of the number of operations.
    pub fn log10(self) -> f64 {
        self.log10
    }

    /// The number of operations, which may be infinite.
    pub(crate) fn count(self) -> f64 {
        10_f64.powf(self.log10)
    }

    /// This work, `base^exponent` times over.
    pub(crate) fn repeated(self, base: usize, exponent: usize) -> Self {
        Self { log10: self.log10 + (base as f64).log10() * exponent as f64 }
    }

    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self { log10: self.log10 + factor.log10() }
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        let low = self.log10.min(other.log10);
        let high = self.log10.max(other.log10);
        Self { log10: high + (1.0 + 10_f64.powf(low - high)).log10() }
    }
}

/// Two digits in scientific notation, rounded up, so that the figure will do as a budget.
impl fmt::Display for Work {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.log10.is_infinite() {
            return f.pad("inf");
        }
        let exponent = self.log10.floor();
        let tenths = (10_f64.powf(self.log10 - exponent + 1.0) - 1e-9).ceil();
        let (tenths, exponent) = if tenths < 100.0 { (tenths, exponent) } else { (10.0, exponent + 1.0) };
        f.pad(&format!("{:.1}e{exponent}", tenths / 10.0))
    }
}
