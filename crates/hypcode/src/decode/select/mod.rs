//! Choosing a decoder: by name, by radius and within a budget, and what to try when one fails.

mod advice;
mod choice;
mod name;

pub use advice::Shortfall;
pub use choice::{DecoderChoice, STAGES};
pub(crate) use name::label;
pub use name::{BEST_EFFORT, INFORMATION_SETS, SOFT, named_choices};
