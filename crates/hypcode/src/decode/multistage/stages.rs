//! The multistage recursion: errors and erasures in a downset code, from those in its slices.
//!
//! ```text
//! decode(code, word, erasures):
//!     start each line's recurrence with its erasures
//!     for each stage b, as long as the slice side − 1 − b is not the whole space:
//!         estimate syndrome b of the codeword on each line, by its recurrence     (Recurrences::estimate)
//!         correct the wrong estimates by GMD decoding in the slice                (Gmd::decode)
//!         give each recurrence the true syndrome of its error                     (Recurrences::step)
//!     turn each recurrence into positions and values                              (Recurrences::solve)
//! ```

use std::sync::Arc;

use super::{
    early_exit::EarlyExit,
    gmd::{Gmd, Verdict},
    recurrences::Recurrences,
};
use crate::{
    code::Downset,
    decode::line::{Erratum, LineDecoder},
    kernel::Symbol,
    transform::Axis,
    work::{
        Cancelled, check_watched,
        cut_offs::{ROWS_IN_A_PASS, WATCHED_LENGTH},
    },
};

/// How far the stages go.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reach {
    /// To half the distance. They give up as soon as no codeword can have 2t + e below the distance.
    HalfDistance,
    /// Past it, by guessing. A stage takes its cheapest candidate even if that may be the wrong one, and the word is
    /// given up only when its errata outweigh all the checks.
    Any,
}

impl Reach {
    /// The greatest 2t + e that is worth following.
    fn heaviest(self, code: &Downset) -> usize {
        match self {
            Self::HalfDistance => code.distance - 1,
            Self::Any => code.checks(),
        }
    }

    fn accepts(self, verdict: Verdict) -> bool {
        verdict == Verdict::Unique || (self == Self::Any && verdict == Verdict::Doubtful)
    }
}

/// A way to finish a word without its other stages. It returns whether it has, and if not, leaves the errata empty.
type Shortcut<'a, S> = &'a mut dyn FnMut(&mut Recurrences<S>, &mut Vec<Erratum>) -> bool;

/// An errors-and-erasures decoder for the downset codes on some axes.
pub(crate) enum ErrataDecoder<S> {
    OneAxis(Box<LineDecoder<S>>),
    Several(Box<Stages<S>>),
}

impl<S: Symbol> ErrataDecoder<S> {
    pub fn new(axes: &[Arc<Axis<S>>]) -> Self {
        match axes {
            [axis] => Self::OneAxis(Box::new(LineDecoder::new(axis))),
            _ => Self::Several(Box::new(Stages::new(axes))),
        }
    }

    /// Looks for the errata that make `word` a codeword, given distinct erasures.
    ///
    /// With [`Reach::HalfDistance`] it finds the codeword with 2t + e below the distance, if there is one. Otherwise it
    /// fails, or finds a codeword that may be anywhere. A word that is cancelled may fail at any point.
    pub fn decode(
        &mut self,
        reach: Reach,
        code: &Downset,
        word: &[S],
        erasures: &[u32],
        errata: &mut Vec<Erratum>,
    ) -> bool {
        self.decode_with(reach, code, word, erasures, errata, &mut |_, _| false)
    }

    /// The same with a `shortcut`, which is asked after each stage.
    pub(super) fn decode_with(
        &mut self,
        reach: Reach,
        code: &Downset,
        word: &[S],
        erasures: &[u32],
        errata: &mut Vec<Erratum>,
        shortcut: Shortcut<S>,
    ) -> bool {
        errata.clear();
        erasures.len() <= reach.heaviest(code)
            && match self {
                Self::OneAxis(line) => line.decode(code.checks(), word, erasures, errata),
                Self::Several(stages) => {
                    matches!(stages.decode(reach, code, word, erasures, errata, shortcut), Ok(true))
                }
            }
    }
}

/// Decodes the lines along the first axis together, one syndrome at a time.
pub(crate) struct Stages<S> {
    pub(super) recurrences: Recurrences<S>,
    pub(super) gmd: Gmd<S>,
    /// The decoder of the slices, on the other axes.
    inner: ErrataDecoder<S>,
    early_exit: EarlyExit<S>,
    /// Whether a stage takes enough time to ask first whether the word is cancelled.
    is_long: bool,
}

impl<S: Symbol> Stages<S> {
    pub(super) fn new(axes: &[Arc<Axis<S>>]) -> Self {
        let recurrences = Recurrences::new(axes);
        Self {
            gmd: Gmd::new(&axes[0], recurrences.lines()),
            is_long: axes[0].side() * recurrences.lines() >= WATCHED_LENGTH,
            recurrences,
            inner: ErrataDecoder::new(&axes[1..]),
            early_exit: EarlyExit::new(axes),
        }
    }

    fn decode(
        &mut self,
        reach: Reach,
        code: &Downset,
        word: &[S],
        erasures: &[u32],
        errata: &mut Vec<Erratum>,
        shortcut: Shortcut<S>,
    ) -> Result<bool, Cancelled> {
        self.start(code, erasures)?;
        for stage in 0..code.stages() {
            if !self.run_stage(reach, code, stage, word)? {
                return Ok(false);
            }
            // A line's errata weight is at most its share of 2t + e, so the word is already out of reach.
            if self.recurrences.ranking().total() > reach.heaviest(code) {
                return Ok(false);
            }
            if self.early_exit.applies(&mut self.recurrences, code, word, errata)
                || shortcut(&mut self.recurrences, errata)
            {
                return Ok(true);
            }
        }
        // With all its syndromes known, a line may hold any number of errors. But a guess that allowed that would
        // decode every word, so there each line must have a locator.
        let invert = reach == Reach::HalfDistance && code.full_slices == 0;
        Ok(self.recurrences.solve(invert, errata))
    }

    pub(super) fn start(&mut self, code: &Downset, erasures: &[u32]) -> Result<(), Cancelled> {
        self.early_exit.reset();
        self.recurrences.start(code.stages(), erasures)
    }

    /// Finds the next syndrome of the error on every line. It fails only if no codeword has 2t + e below the distance.
    ///
    /// Invariant: if one has, the recurrences have seen the true syndromes of its error, before and after.
    #[inline]
    pub(super) fn run_stage(
        &mut self,
        reach: Reach,
        code: &Downset,
        stage: usize,
        word: &[S],
    ) -> Result<bool, Cancelled> {
        if self.is_long {
            check_watched()?;
        }
        let slice = code.slice_of_stage(stage);
        // By the lemma the true syndromes cost at most 2t + e, and this puts that within the reach of GMD decoding.
        debug_assert!(slice.size == 0 || code.distance <= (stage + 1) * slice.distance);
        // A guess does not fail in a slice that is zero.
        let is_zero_at = |later: usize| later < code.stages() && code.slice_of_stage(later).size == 0;
        self.recurrences.estimate(word, reach == Reach::Any && is_zero_at(stage + ROWS_IN_A_PASS))?;
        let verdict = self.gmd.decode(slice, &self.recurrences, |estimates, erasures, errata| {
            self.inner.decode(reach, slice, estimates, erasures, errata)
        });
        let is_accepted = reach.accepts(verdict);
        if is_accepted {
            self.recurrences.step(self.gmd.discrepancies());
        }
        Ok(is_accepted)
    }
}
