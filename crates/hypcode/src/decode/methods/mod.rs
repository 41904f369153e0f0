//! The methods that have a guarantee: their names, their figures on a code, and which of them a budget affords.

mod budget;
mod method;
mod plan;

pub(crate) use budget::{Budget, SLIGHT_WORK};
pub use method::Method;
pub use plan::{Comparison, Plan};
