//! Ordered statistics decoding on the bits of a word, after Fossorier and Lin (1995).
//!
//! In characteristic 2, r checks on symbols of e bits are re checks on bits.
//!
//! ```text
//! search(syndromes, reliabilities):
//!     solve all checks but a few, the *key*, for the least reliable bits          (Reduced::new)
//!     for each pattern of errors in the other bits, the *free* ones, likeliest first:
//!         look up the free bits that would make it pass the checks of the key     (PatternSearch::complete)
//!         with each, let the other checks fill in the solved bits
//!     until the patterns that were not tried hardly matter
//! ```
//!
//! Nearly all the errors are among the solved bits, so few patterns are needed. The key finds the most reliable of the
//! others at no cost, much as in Stern's (1989) search for light codewords.

mod patterns;
mod reduced;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use patterns::PatternSearch;
use reduced::Reduced;
pub(crate) use reduced::{BitChecks, MOST_BIT_CHECKS, RankedBits, work_of_elimination};

use super::posterior::Posterior;
use crate::work::Meter;

impl BitChecks {
    /// Lists likely errors with these first syndromes. None, if the meter cannot pay for the elimination.
    ///
    /// It tries the least number of `patterns` that could matter at all, and more only while those left might.
    pub fn search(
        &self,
        syndromes: &[u16],
        bits: &RankedBits,
        patterns: RangeInclusive<usize>,
        meter: &mut Meter,
    ) -> Option<Posterior> {
        meter.charge(self.work_of_elimination(syndromes.len()))?;
        Some(PatternSearch::run(&Reduced::new(self, syndromes, bits), patterns, meter))
    }
}
