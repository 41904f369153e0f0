//! The passes that look for a codeword past every guarantee. None proves anything: its caller judges what it finds.
//!
//! | Module | Finds a codeword by |
//! |---|---|
//! | `erasures`, with `open_lines` | Linear algebra, where there are no errors |
//! | `flips` | Changing a few symbols at random, and decoding again |
//! | `paths` | The stages over GF(2), following many paths |
//! | `ordered` | Trying errors in the reliable bits: of a whole word, or of one line |
//! | `line_search` | Erasing the symbols of one line in order of doubt |
//! | `likely_stages` | The stages, with the lines' probabilities from either of those two |
//! | `rounds`, with `view` | Those stages along each axis in turn, each telling the next what it has learnt |
//!
//! `belief` has what is known about a symbol, and `posterior` what is known about a line. `arrangement` has the order of the axes.

mod arrangement;
mod belief;
mod erasures;
mod flips;
mod likely_stages;
mod line_search;
mod open_lines;
mod ordered;
mod paths;
mod posterior;
mod rounds;
mod view;

pub(crate) use belief::Likelihood;
pub use erasures::fill_by_lines;
pub(crate) use erasures::{Filling, fill_erasures};
pub(crate) use flips::by_flips;
pub(crate) use likely_stages::{Heard, Rehearsal};
pub(crate) use ordered::{BitChecks, MOST_BIT_CHECKS, RankedBits, work_of_elimination};
pub(crate) use paths::{Paths, Width};
pub(crate) use rounds::{Hints, Rounds};
pub(crate) use view::Bitwise;

/// To the passes, nothing costs more than this, so that its probability is not zero in an `f32`.
pub(crate) const DEAREST: f64 = 60.0;
