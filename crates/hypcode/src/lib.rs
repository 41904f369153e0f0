//! Hyperbolic codes and their relatives: Reed-Solomon, q-ary Reed-Muller, cube and Cartesian codes.
//!
//! All are one object, a [`Code`]: the values, on a [`Grid`] in a finite [`Field`], of the polynomials whose exponents
//! lie in a set. They are classical evaluation codes, not the quantum surface codes of the same name.
//!
//! ```
//! use hypcode::{Code, Decoder, Multistage, Received};
//!
//! let code = Code::hyperbolic(32, 257, 2)?;
//! let message = code.random_message(1, 0);
//! let mut word = code.encode(&message)?;
//! word[..129].iter_mut().for_each(|symbol| *symbol ^= 1);
//!
//! let decoding = Multistage::new(&code).decode(Received::new(&word))?;
//! assert_eq!(code.message(decoding.codeword().expect("129 errors are within the radius"))?, message);
//! # Ok::<(), hypcode::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Decode to half the distance, with erasures or confidences | [`Multistage`] |
//! | List every codeword within the Johnson radius | [`Johnson`] |
//! | Encode and correct many words with no allocation | [`Encoder`], [`Corrector`] |
//! | Decode many words in place, with any decoder | [`decode_batch`], [`BatchDecoder`] |
//! | Pick a decoder by name or by radius, within a budget | [`DecoderChoice`], [`Method`], [`Comparison`] |
//! | Build the decoders of the paper "On decoding hyperbolic codes" | [`PellikaanWu`], [`CubeDecoder`], [`GeilMatsumoto`], [`Supercode`], [`CosetSearch`] |
//! | Decode past the radius | [`BestEffort`], or quickly, [`Multistage::guessing`] |
//! | Find the likeliest codeword for LLRs or log-likelihoods | [`SoftDecoder`], [`decode_soft_batch`] |
//! | Decode the soft symbols that a receiver wrote | [`Stream::decode_soft`], [`LlrType`], [`LlrFormat`] |
//! | Read the Reed-Solomon data of other programs | [`Code::cyclic`], [`Stream`], [`identify`] |
//! | Take BCH codes, subfield subcodes or toric codes; shorten or puncture | [`Code::bch`], [`Code::subfield`], [`Code::toric`], [`Code::shorten`], [`Code::puncture`] |
//! | Find weights, products and duals, or take a code to Sage, GAP or Magma | [`Code::weight_distribution`], [`Code::weight_hierarchy`], [`Code::schur_product`], [`Code::export`] |
//! | Choose a code, and measure its error rates | [`Goal`], [`Simulation`] |
//! | Calculate error rates that no simulation reaches, or design a code for a channel | [`predict`], [`Designer`] |
//!
//! Searches and simulations run on the current [rayon](https://docs.rs/rayon) pool. The library does no I/O.

mod channel;
mod code;
mod decode;
mod error;
mod field;
mod identify;
mod kernel;
mod linalg;
#[cfg(feature = "plot")]
pub mod plot;
mod poly;
mod stream;
mod transform;
mod weights;
mod work;

pub use channel::{Channel, Design, Designer, Prediction, Rating, Simulation, Tally, Target, predict};
pub use code::{Code, Encoder, Encoding, Export, Family, Goal, Grid, Roots};
pub use decode::{
    batch::{BatchDecoder, Outcome, decode_batch, decode_soft_batch},
    cause::Cause,
    decoder::{Candidate, Decoder, Decoding, Received, Status},
    guess::{BestEffort, SoftDecoder},
    johnson::Johnson,
    methods::{Comparison, Method, Plan},
    multistage::{Corrector, Multistage},
    paper::{CosetSearch, CubeDecoder, GeilMatsumoto, PellikaanWu, Supercode},
    select::DecoderChoice,
    soft_word::SoftWord,
};
pub use error::{Error, Result};
pub use field::Field;
pub use identify::{Fit, Identification, identify};
pub use kernel::{Kernel, Symbol};
pub use num_bigint::BigUint;
pub use stream::{Basis, BitOrder, LlrFormat, LlrType, Misreading, Randomizer, SoftStreamDecoding, Stream};
pub use weights::{Css, Hierarchy};
pub use work::{Progress, Work, limits};

/// For the other hypcode crates, which pin this one's version. No promise covers it.
#[doc(hidden)]
pub mod unstable {
    pub use crate::{
        channel::{Noise, Rates, predicted_curves, profile_failure},
        code::{Packing, encoding, encoding_group, matrix},
        decode::batch::is_brief,
        decode::erasures::ErasureLists,
        decode::guess::passes::fill_by_lines,
        decode::select::{BEST_EFFORT, INFORMATION_SETS, SOFT, STAGES, Shortfall, named_choices},
        field::{multiply_bytes, transpose_bytes},
        kernel::{convert, narrowed, widened},
        stream::{FormatSearch, Framing, SoftFraming, is_streamable},
        weights::proved_distance,
        work::{Pool, watch},
    };
}

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct ReadmeExamples;
