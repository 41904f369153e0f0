//! The codes that have been weighed, and the choice among them.
//!
//! ```text
//! settle(run):
//!     weigh the run, and then its neighbours for as long as they are better     (Shortlist::climb)
//!     let its surest codewords vote on whether the code has more checks         (is_conclusive)
//! ```
//!
//! A run from a damaged word may be too short, and one from a clean word too long by chance. Hence the neighbours.

use std::collections::HashSet;

use super::{
    evidence::{Evidence, Hypothesis},
    fields::{CandidateField, Reading},
    fit::Fit,
    runs::{self, RootRun},
    samples::Samples,
};
use crate::{error::Result, stream::Basis, work::Meter};

/// The evidence that makes a fit. Noise then gets a name in one run of 16 million at most.
const SURE_BITS: f64 = 24.0;

/// The surest codewords on which a run is grown. Each may give another run to weigh, so they are few.
const GROWN_ON: usize = 3;

/// The surest codewords that vote. The word that suggested the run may be noise, so it does not decide alone.
const VOTERS: usize = 5;

/// What setting up a decoder is charged, however short the code is.
const DECODER_WORK: usize = 1 << 15;

/// What is charged for each entry of the code's matrices, which are taken to have at most so many rows.
const ENTRY_WORK: usize = 4;
const MOST_CHARGED_ROWS: usize = 1024;

/// What decoding is charged for each symbol of a sample, and one more for so many checks.
const DECODING_WORK: usize = 16;
const CHECKS_PER_OPERATION: usize = 4;

/// What tells one hypothesis from another.
#[derive(PartialEq, Eq, Hash)]
struct HypothesisKey {
    q: usize,
    modulus: usize,
    basis: Basis,
    run: RootRun,
}

pub(super) struct Shortlist<'a> {
    samples: &'a Samples<'a>,
    tried: HashSet<HypothesisKey>,
    /// The best of each climb.
    found: Vec<Evidence>,
}

impl<'a> Shortlist<'a> {
    pub fn new(samples: &'a Samples<'a>) -> Self {
        Self { samples, tried: HashSet::new(), found: Vec::new() }
    }

    /// Keeps the best code near a hypothesis in this field.
    pub fn settle(&mut self, candidate: &CandidateField, first: Hypothesis, meter: &mut Meter) {
        if let Some(mut best) = self.climb(first, meter) {
            best.is_conclusive = best.bits >= SURE_BITS && is_conclusive(candidate, &best, self.samples.are_bits);
            self.found.push(best);
        }
    }

    /// Weighs a hypothesis, and the neighbours of each that is the best so far. None if no new one was weighed.
    fn climb(&mut self, first: Hypothesis, meter: &mut Meter) -> Option<Evidence> {
        let mut pending = vec![first.run];
        let mut best: Option<Evidence> = None;
        // A climb that stopped halfway would name a code that is near the right one, and is wrong.
        while (meter.left() > 0 || best.as_ref().is_some_and(|best| best.bits >= SURE_BITS))
            && let Some(run) = pending.pop()
        {
            if run.checks == 0 || !self.mark_as_tried(&first.reading, run) {
                continue;
            }
            meter.charge(self.weighing_work(run));
            let hypothesis = Hypothesis { reading: first.reading.clone(), run };
            let Some(evidence) = hypothesis.weigh(self.samples) else { continue };
            if best.as_ref().is_none_or(|best| evidence.bits > best.bits) {
                pending.extend(neighbours(&evidence, self.samples.are_bits));
                best = Some(evidence);
            }
        }
        best
    }

    /// Returns whether the run is new. Backwards it has the same roots, so that is marked too.
    fn mark_as_tried(&mut self, reading: &Reading, run: RootRun) -> bool {
        let q = reading.field.order();
        let key = |run: RootRun| HypothesisKey { q, modulus: reading.modulus, basis: reading.basis, run };
        let is_new = self.tried.insert(key(run));
        if is_new {
            self.tried.insert(key(run.backwards(q - 1)));
        }
        is_new
    }

    fn weighing_work(&self, run: RootRun) -> u64 {
        let length = self.samples.length;
        let matrices = ENTRY_WORK * length * length.min(MOST_CHARGED_ROWS);
        let decoding = self.samples.words.len() * length * (DECODING_WORK + run.checks / CHECKS_PER_OPERATION);
        (DECODER_WORK + matrices + decoding) as u64
    }

    /// Whether some code is sure, and rules out one with more checks. Then the search may end.
    pub fn is_settled(&self) -> bool {
        self.found.iter().any(|evidence| evidence.is_conclusive)
    }

    /// Whether some code is at least as likely as noise, or takes every sample and would be sure with more like them.
    pub fn has_prospect(&self) -> bool {
        let count = self.samples.words.len();
        self.found.iter().any(|evidence| {
            let takes_all = evidence.clean + evidence.corrected == count;
            evidence.bits >= 0.0 || (takes_all && evidence.bits_with_most_samples(count) >= SURE_BITS)
        })
    }

    fn best_bits(&self) -> f64 {
        self.found.iter().map(|evidence| evidence.bits).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The fits, best first, without those that are only a few of the best one's checks.
    pub fn into_fits(mut self) -> Result<Vec<Fit>> {
        let least = SURE_BITS.max(self.best_bits() / 2.0);
        self.found.retain(|evidence| evidence.bits >= least);
        self.found.sort_by(|a, b| b.bits.total_cmp(&a.bits));
        let mut fits: Vec<Fit> = Vec::new();
        for evidence in self.found {
            // Only the best is named without being conclusive.
            if !fits.is_empty() && !evidence.is_conclusive {
                continue;
            }
            let fit = Fit::new(&evidence, self.samples)?;
            if !fits.iter().any(|better| better.basis == fit.basis && better.code.is_subcode_of(&fit.code)) {
                fits.push(fit);
            }
        }
        Ok(fits)
    }
}

/// The run without its last root, without its first, and grown on each of the surest codewords.
fn neighbours(evidence: &Evidence, are_bits: bool) -> Vec<RootRun> {
    let field = &evidence.hypothesis.reading.field;
    let run = evidence.hypothesis.run;
    let without_last = RootRun { checks: run.checks - 1, ..run };
    let without_first = RootRun { fcr: (run.fcr + 1) % (field.order() - 1), ..without_last };
    let mut runs = vec![without_last, without_first];
    if are_bits {
        // The last root is the square of an earlier one, so the code is the same without it.
        runs.push(RootRun { checks: run.checks.saturating_sub(2), ..run });
    }
    for codeword in evidence.codewords.iter().take(GROWN_ON) {
        runs.push(run.grown(field, &codeword.symbols));
    }
    runs
}

/// Whether most of the surest codewords rule out a code with more checks.
fn is_conclusive(candidate: &CandidateField, evidence: &Evidence, are_bits: bool) -> bool {
    let voters = &evidence.codewords[..evidence.codewords.len().min(VOTERS)];
    let mut votes = 0;
    for voter in voters {
        let spectrum = candidate.spectrum(&voter.symbols);
        votes += usize::from(match are_bits {
            true => runs::has_few_stray_cosets(&candidate.field, &spectrum, evidence.roots),
            false => evidence.hypothesis.run.is_conclusive(&candidate.field, &spectrum),
        });
    }
    2 * votes > voters.len()
}
