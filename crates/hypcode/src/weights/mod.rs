//! The weights of a code: its true distance, their distribution, and the generalized weights. docs/weights.md has the methods.
//!
//! Each question takes a budget. Work past it is refused with [`Error::TooMuchWork`](crate::Error::TooMuchWork), at once where that work is known first.

mod census;
mod css;
mod distance;
mod distribution;
mod footprint;
mod hierarchy;

pub use css::Css;
pub use distance::proved_distance;
pub use hierarchy::Hierarchy;
