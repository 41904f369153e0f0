//! An axis of a grid, and the linear maps on a line along it. Each module uses only those above it.
//!
//! | Module | Holds |
//! |---|---|
//! | `map`, `multipliers` | What the maps are |
//! | `chirp`, `multiplicative`, `domain` | The FFTs of odd characteristic; values and power sums at any points, by either FFT |
//! | `progression` | Shortcuts for points in progression |
//! | `tables`, `axis` | An axis, and what it keeps once that is built |
//! | `powers` | Values and power sums from a few kept rows of a matrix |
//! | `route` | The choice among the methods, by their estimated cycles |
//! | `values` | Values and power sums, by the method chosen |
//! | `points` | What follows from the differences of the points: weights, and the multipliers of the dual |
//! | `matrix` | Each map as a matrix, which is its plain definition |
//! | `newton`, `fast` | The tables for Newton's basis; each map by transforms |
//! | `punctured`, `short_punctured` | Erasures on a long line; many on a short one |
//! | `tensor` | A map on all lines of a word |

mod axis;
mod chirp;
mod domain;
mod fast;
mod map;
mod matrix;
mod multiplicative;
mod multipliers;
mod newton;
mod points;
mod powers;
mod progression;
mod punctured;
mod route;
mod short_punctured;
mod tables;
mod tensor;
mod values;

#[cfg(test)]
mod tests;

pub(crate) use axis::Axis;
pub(crate) use map::{Map, Window};
pub(crate) use multipliers::Multipliers;
pub(crate) use punctured::Punctured;
pub(crate) use short_punctured::ShortPunctured;
pub(crate) use tensor::Transformer;
pub(crate) use values::FastMaps;
