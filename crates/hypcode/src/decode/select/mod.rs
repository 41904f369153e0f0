//! Choosing a decoder: the methods, what each would cost on a code, and what to try when one fails.

mod advice;
mod best_effort;
mod choice;
mod fallback;
mod method;
mod name;
mod plan;

pub use advice::Shortfall;
pub use best_effort::BestEffort;
pub use choice::DecoderChoice;
pub use method::Method;
pub(crate) use name::label;
pub use name::{BEST_EFFORT, SOFT, named_choices};
pub use plan::{Comparison, Plan};
