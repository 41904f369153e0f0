//! The passes that look for a codeword past every guarantee. `select::best_effort` and `soft` run them in turn.
//!
//! | Module | Finds a codeword by |
//! |---|---|
//! | `erasures`, with `open_lines` | Linear algebra, where there are no errors |
//! | `guesser`, with `line` and `belief` | The stages, with probabilities |
//! | `rounds` | Those along each axis in turn, each telling the next what it has learnt |
//! | `ordered` | Trying errors in the reliable bits: of a short word, or of each line for the stages |
//! | `binary` | The stages over GF(2), following many paths |

mod allowance;
mod belief;
pub(super) mod binary;
pub(crate) mod erasures;
mod guesser;
mod line;
mod open_lines;
mod ordered;
mod rounds;

pub(super) use allowance::Allowance;
pub(super) use belief::Likelihood;
pub(super) use ordered::{BitChecks, MOST_BIT_CHECKS};
pub(super) use rounds::Rounds;
