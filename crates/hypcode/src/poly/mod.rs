//! Polynomials as lists of coefficients.
//!
//! | Module | Holds |
//! |---|---|
//! | `additive`, `algebra` | The FFT of characteristic 2; one field's arithmetic, with its costs and tables |
//! | `product`, `scratch` | Products of long polynomials, in every field; their working memory |
//! | `tree` | Products of linear factors, and Newton's basis |
//! | `univariate`, `series` | Roots, approximants and power series, for the list decoders |
//! | `binary`, `chien` | Remainders on packed bits, and roots along a progression, for binary BCH codes |

mod additive;
mod algebra;
mod binary;
mod chien;
mod product;
mod scratch;
mod series;
mod tree;
mod univariate;

pub(crate) use additive::AdditiveFft;
pub(crate) use algebra::Algebra;
pub(crate) use binary::{BitDivisor, limb_of};
pub(crate) use chien::{ChienMemory, ChienTable};
pub(crate) use product::Convolver;
pub(crate) use scratch::Scratch;
pub(crate) use series::series_roots;
pub(crate) use tree::{NewtonBasis, multiply_out, product_tree_cost};
pub(crate) use univariate::{approximant, with_roots};
