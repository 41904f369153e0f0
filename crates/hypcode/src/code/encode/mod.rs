//! From messages to codewords and back, and telling a codeword from another word.
//!
//! | Module | Holds |
//! |---|---|
//! | `arms`, `transforms` | The transforms of a whole word, kept to the exponents that matter |
//! | `parity` | Many short Reed-Solomon words at once |
//! | `positions`, `subcode`, `checks` | Sets of positions; the encoder of a subcode, and its checks |
//! | `encoder`, `membership` | The encoder, and the test for a codeword |
//! | `matrix` | Generator and parity-check matrices, and syndromes |

mod arms;
mod checks;
mod encoder;
mod matrix;
mod membership;
mod parity;
mod positions;
mod subcode;
mod transforms;

pub use encoder::{Encoder, Encoding, encoding, encoding_group};
pub use matrix::matrix;
pub(crate) use membership::{Gaps, Membership};
pub(crate) use subcode::{BitGenerator, Completion, SubcodePlan};
