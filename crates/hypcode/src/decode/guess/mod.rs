//! Decoding past every guarantee. docs/guessing.md teaches the methods.
//!
//! The `passes` look for a codeword, each in its own way. Two decoders run them: `best_effort` on a hard word, for the
//! nearest codeword, and `soft` on a soft word, for the likeliest. `lanes` has their arithmetic on floats.

mod best_effort;
mod lanes;
pub(crate) mod passes;
mod soft;

pub use best_effort::BestEffort;
pub use soft::SoftDecoder;
