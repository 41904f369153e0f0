//! Many short words at once, with a word in each vector lane.
//!
//! One short word cannot fill a vector, and each step of Berlekamp-Massey waits for the one before. With the words as
//! the columns of a tile, each transform and each step serves all.

mod forney;
mod probes;
mod recurrences;

use std::sync::Arc;

pub(crate) use forney::LockstepForney;
#[cfg(test)]
pub(super) use probes::Probes;
pub(crate) use recurrences::LockstepRecurrences;

use crate::{
    decode::line::erratum::Erratum,
    kernel::{Rows, Symbol, is_zero},
    transform::Axis,
    work::cut_offs::TOGETHER,
};

/// Decodes [`TOGETHER`] Reed-Solomon words on one axis.
pub(crate) struct Lockstep<S> {
    recurrences: LockstepRecurrences<S>,
    forney: LockstepForney<S>,
}

impl<S: Symbol> Lockstep<S> {
    pub fn new(axis: &Arc<Axis<S>>, most_checks: usize) -> Self {
        Self {
            recurrences: LockstepRecurrences::new(axis, most_checks),
            forney: LockstepForney::new(axis, most_checks),
        }
    }

    /// Hands `found` the errata of each word that has 2t + e ≤ `checks`, and returns which words are lost.
    ///
    /// `words` has a row for each point. `erase` names the erasures, and is not called if all words are codewords.
    #[inline]
    pub fn decode(
        &mut self,
        checks: usize,
        words: Rows<S>,
        erase: impl FnOnce(&mut LockstepRecurrences<S>),
        found: impl FnMut(usize, Erratum),
    ) -> [bool; TOGETHER] {
        let Self { recurrences, forney } = self;
        forney.take_syndromes(words, checks, recurrences);
        if is_zero(recurrences.syndromes.rows(0..checks)) {
            return [false; TOGETHER];
        }
        recurrences.clear(checks);
        erase(recurrences);
        recurrences.start();
        recurrences.run();
        forney.solve(recurrences, found);
        std::array::from_fn(|lane| recurrences.is_lost(lane))
    }
}
