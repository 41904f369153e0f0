//! Decoders.

mod batch;
mod best_effort;
mod cause;
mod choice;
mod coset;
mod cube;
mod decoder;
mod geil_matsumoto;
mod method;
mod multistage;
pub(crate) mod name;
mod pellikaan_wu;
mod plan;
mod reed_solomon;
mod supercode;

pub use batch::{BatchDecoder, Outcome, decode_batch};
pub use best_effort::BestEffort;
pub use cause::{Cause, explain_failure, reason};
pub use choice::DecoderChoice;
pub use coset::CosetSearch;
pub use cube::CubeDecoder;
use decoder::distance;
pub use decoder::{Candidate, Decoder, Decoding, Received, Status};
pub use geil_matsumoto::GeilMatsumoto;
pub use method::Method;
pub use multistage::{Corrector, Multistage};
pub use pellikaan_wu::PellikaanWu;
pub use plan::{Comparison, Plan};
pub use supercode::Supercode;

use crate::Work;
