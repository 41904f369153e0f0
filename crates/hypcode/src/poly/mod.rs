//! Polynomials: on one axis of points, on a grid, and as lists of coefficients.
//!
//! | Module | Holds |
//! |---|---|
//! | `additive`, `algebra` | The FFT of characteristic 2; one field's arithmetic, with its costs and tables |
//! | `product` | Products of long polynomials, in every field |
//! | `chirp`, `multiplicative`, `domain` | The FFTs of odd characteristic; values and power sums at any points, by either FFT |
//! | `tree`, `points`, `progression` | Products of linear factors, Newton's basis and weights; shortcuts for points in progression |
//! | `map`, `multipliers`, `axis` | An axis, and the maps on a line along it |
//! | `matrix`, `powers` | Each map as a matrix; values and power sums from a few kept rows of one |
//! | `fast`, `newton`, `route` | Each map by transforms; the tables for Newton's basis; the choice among the methods |
//! | `punctured` | Erasures on a long line |
//! | `tensor` | A map on all lines of a word |
//! | `linear`, `series`, `univariate` | Elimination and roots, for the list decoders |

mod additive;
mod algebra;
mod axis;
mod chirp;
mod domain;
mod fast;
mod linear;
mod map;
mod matrix;
mod multiplicative;
mod multipliers;
mod newton;
mod points;
mod powers;
mod product;
mod progression;
mod punctured;
mod route;
mod series;
mod tensor;
mod tree;
mod univariate;

#[cfg(test)]
mod tests;

pub(crate) use algebra::Algebra;
pub(crate) use axis::Axis;
pub(crate) use fast::FastMaps;
pub(crate) use linear::{Elimination, System};
pub(crate) use map::{Map, Window};
pub(crate) use multipliers::Multipliers;
pub(crate) use product::Convolver;
pub(crate) use punctured::Punctured;
pub(crate) use route::{FEWEST_TOGETHER, TOGETHER};
pub(crate) use series::series_roots;
pub(crate) use tensor::Transformer;
pub(crate) use univariate::approximant;
