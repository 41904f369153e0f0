//! Decoding one Reed-Solomon word. All other decoders stand on these.
//!
//! | Module | Finds |
//! |---|---|
//! | `unique` | The errata within half the distance |
//! | `bch` | The same in a binary BCH code, on packed bits |
//! | `list` | All codewords within a radius, up to the Johnson bound |
//! | `scored` | All codewords that reach a score, where each symbol has a gain; with a proof |

mod bch;
mod erratum;
mod list;
pub(crate) mod scored;
mod unique;

pub(crate) use bch::BchDecoder;
pub(crate) use erratum::{Erratum, apply};
pub(crate) use list::{ListDecoder, ListMethod, johnson_radius};
pub(crate) use unique::{
    Columns, Forney, LineDecoder, Locators, Lockstep, LockstepForney, LockstepRecurrences, Pencil, Sieve,
};
