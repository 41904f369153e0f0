//! From messages to codewords and back, and telling a codeword from another word.
//!
//! | Module | Holds |
//! |---|---|
//! | `arms`, `transforms` | The transforms of a whole word, kept to the exponents that matter |
//! | `parity` | Many short Reed-Solomon words at once |
//! | `encoder`, `membership` | The encoder, and the test for a codeword |
//! | `matrix` | Generator and parity-check matrices, and syndromes |

mod arms;
mod encoder;
mod matrix;
mod membership;
mod parity;
mod transforms;

pub use encoder::{Encoder, Encoding, encoding, encoding_group};
pub use matrix::matrix;
pub(crate) use membership::{Gaps, Membership};
