//! Listing the codewords of a Reed-Solomon code by their scores, with a proof that the list is whole.
//!
//! The input is a gain for each position and symbol, and a codeword's score is the sum of its symbols' gains. A
//! [`ScoredList`] holds the codewords found, and a *ceiling* that the score of every other is proved not to pass. Each of
//! these finds codewords and lowers the ceiling, at a cost that is known first:
//!
//! | Module | Method | Best for |
//! |---|---|---|
//! | `gmd` | Generalized minimum distance decoding | The first step |
//! | `hard` | Wu's interpolation, or guessing some error positions | Hard words, and those with nearly equal margins |
//! | `koetter_vardy` | Interpolation with multiplicities that follow the gains | Reaching the Johnson bound |
//! | `enumeration` | Trying the likely symbols on an information set | Few symbols, and anything past the bound |
//!
//! `steps` chooses among them, and `split` divides a search that none of them can afford.
//! docs/lists.md has the arguments.

mod enumeration;
mod gains;
mod gmd;
mod hard;
mod koetter_vardy;
mod list;
mod residual;
mod split;
mod steps;
mod unproved;
mod workspace;

#[cfg(test)]
mod tests;

pub(crate) use enumeration::list_whole_space;
pub(crate) use gains::{Entry, Gains, Score};
pub(crate) use list::ScoredList;
pub(crate) use unproved::Stop;
pub(crate) use workspace::Workspace;
