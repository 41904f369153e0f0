//! Going on past half the distance, where the stages guess.
//!
//! The steps are those of [`stages`](super::stages). But a stage takes its cheapest candidate even if that may be the
//! wrong one, and the word is given up only when its errata outweigh all the checks.

use super::{
    gmd::Verdict,
    stages::{ErrataDecoder, Stages},
};
use crate::{code::Downset, decode::reed_solomon::Erratum, kernel::Symbol};

impl<S: Symbol> ErrataDecoder<S> {
    /// Looks for errata that make `word` a codeword, at any distance, given distinct erasures.
    pub fn guess(&mut self, code: &Downset, word: &[S], erasures: &[u32], errata: &mut Vec<Erratum>) -> bool {
        errata.clear();
        erasures.len() <= code.checks()
            && match self {
                Self::OneAxis(line) => line.decode(code.checks(), word, erasures, errata),
                Self::Several(stages) => stages.guess(code, word, erasures, errata),
            }
    }
}

impl<S: Symbol> Stages<S> {
    fn guess(&mut self, code: &Downset, word: &[S], erasures: &[u32], errata: &mut Vec<Erratum>) -> bool {
        self.start(code, erasures);
        for stage in 0..code.stages() {
            let slice = code.slice_of_stage(stage);
            self.recurrences.estimate(word);
            let verdict = self.gmd.decode(slice, &self.recurrences, |estimates, erasures, errata| {
                self.inner.guess(slice, estimates, erasures, errata)
            });
            if verdict == Verdict::None || self.is_stopped() {
                return false;
            }
            self.recurrences.step(self.gmd.discrepancies());
            if self.recurrences.ranking().total() > code.checks() {
                return false;
            }
            if self.early_exit.applies(&mut self.recurrences, code, word, errata) {
                return true;
            }
        }
        // Every line must have a locator. If a line could hold any errors, every word would decode.
        self.recurrences.solve(false, errata)
    }
}
