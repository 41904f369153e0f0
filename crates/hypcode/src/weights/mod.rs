//! The weights of a code: its true distance, their distribution, and the generalized weights. docs/weights.md has the methods.
//!
//! Each question takes a budget. Work past it is refused with [`Error::TooMuchWork`](crate::Error::TooMuchWork), at once where that work is known first.
//!
//! | Module | Holds |
//! |---|---|
//! | `distribution`, `census` | The words of each weight: the choice of a method, and the count |
//! | `distance` | Brouwer and Zimmermann's search |
//! | `hierarchy`, `footprint` | The generalized weights, and the bound that gives them |
//! | `css` | The distances of a quantum code, from the footprint or the distributions |

mod census;
mod css;
mod distance;
mod distribution;
mod footprint;
mod hierarchy;

pub use css::Css;
pub use distance::proved_distance;
pub use hierarchy::Hierarchy;
