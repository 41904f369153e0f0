//! Searching one line: the errors that fit its syndromes, and how likely each is.
//!
//! ```text
//! search(syndromes, beliefs):
//!     put the positions in order of doubt                                         (Erasing::new)
//!     weigh the errors that the steps below cannot reach                          (Erasing::weight_out_of_reach)
//!     with the first 0, 1, 2, … positions erased:
//!         take every shortest locator that has all its roots                      (Pencil::visit_shortest)
//!         at first, on a short line, also with each other position erased         (probe)
//!         solve for the error of each, unless it is far less likely than another  (Findings::consider)
//! ```
//!
//! That is generalized minimum distance decoding, but the shortest locators reach half an error further, and the probes a
//! whole error. A *weight* is the logarithm of an error's probability over that of no error.

use std::sync::Arc;

use super::{
    belief::Belief,
    posterior::{NEGLIGIBLE, Posterior},
};
use crate::{
    decode::line::{Erratum, LineDecoder, Pencil},
    kernel::Symbol,
    transform::Axis,
    work::Meter,
};

/// The longest side that is probed, since that costs side².
const PROBED_SIDE: usize = 64;

/// The steps that may probe, after the blanks are erased. Every second step gains by it, so this is one probe.
const PROBED_STEPS: usize = 2;

/// A position stands out if its doubt is this many times the median, or above a half.
const STANDS_OUT: f64 = 1.5;

/// The positions erased beyond those that stand out. Each is a blind guess, so only a few are tried.
const BLIND_ERASURES: usize = 4;

/// The operations charged for a call on a whole line, besides those for its symbols.
const LINE_OVERHEAD: usize = 64;

/// The passes over a line in one step: two to erase, and two to find the roots.
const PASSES_IN_A_STEP: usize = 4;

pub(super) struct LineSearch<S> {
    pub axis: Arc<Axis<S>>,
    pub decoder: LineDecoder<S>,
}

impl<S: Symbol> LineSearch<S> {
    pub fn new(axis: &Arc<Axis<S>>) -> Self {
        Self { axis: axis.clone(), decoder: LineDecoder::new(axis) }
    }

    /// Lists errors in the believed values that give the `checks` syndromes that the decoder holds.
    ///
    /// Returns none if the meter runs out.
    pub fn run(&mut self, checks: usize, beliefs: &[Belief], meter: &mut Meter) -> Option<Posterior> {
        let axis = &*self.axis;
        let step_work = (PASSES_IN_A_STEP * (axis.side() + LINE_OVERHEAD)) as u64;
        let solve_work = ((checks + 1) * (axis.side() + LINE_OVERHEAD)) as u64;
        meter.charge(step_work + solve_work)?;
        let blanks = beliefs.iter().filter(|belief| belief.is_blank()).count();
        if blanks > checks {
            return Some(Posterior::NONE);
        }
        let mut pencil = self.decoder.pencil(checks, checks)?;

        let erasing = Erasing::new(axis.field.order, checks, beliefs, blanks);
        let unknown = erasing.weight_out_of_reach(axis.field.order, beliefs);
        let mut findings = Findings {
            decoder: &mut self.decoder,
            checks,
            solve_work,
            beliefs,
            most_weight: beliefs.iter().map(|belief| belief.best_odds().ln()).collect(),
            is_root: vec![false; beliefs.len()],
            errors: Vec::new(),
            best: unknown,
        };
        for erased in 0..=erasing.last {
            let is_probed = erased >= blanks && erasing.probes(erased);
            meter.charge(step_work * if is_probed { axis.side() as u64 } else { 1 })?;
            if erased >= blanks {
                pencil.visit_shortest(axis, |roots| findings.consider(roots, meter));
            }
            if is_probed {
                probe(&pencil, axis, &erasing.order[erased..], |roots| findings.consider(roots, meter));
            }
            if erased < erasing.last {
                pencil.erase(axis, erasing.order[erased]);
                findings.most_weight[erasing.order[erased]] = 0.0;
            }
        }
        (!meter.is_spent()).then(|| Posterior::new(findings.errors, unknown))
    }
}

/// Hands `visit` the roots of the shortest locators with each of the `positions` erased in turn.
fn probe<S: Symbol>(pencil: &Pencil<S>, axis: &Axis<S>, positions: &[usize], mut visit: impl FnMut(&[u32])) {
    // Only then does one more erasure even the lengths, which makes a whole family of locators the shortest.
    if pencil.lengths[0].abs_diff(pencil.lengths[1]) != 1 {
        return;
    }
    let mut probe = pencil.clone();
    for &position in positions {
        probe.lengths = pencil.lengths;
        probe.values.clone_from(&pencil.values);
        probe.erase(axis, position);
        probe.visit_shortest(axis, &mut visit);
    }
}

/// The order in which a line's positions are erased, and how far that goes.
struct Erasing {
    checks: usize,
    blanks: usize,
    /// For each position, the probability that its believed value is wrong.
    doubts: Vec<f64>,
    /// Most doubtful first.
    order: Vec<usize>,
    /// The most positions that are erased.
    last: usize,
}

impl Erasing {
    fn new(q: usize, checks: usize, beliefs: &[Belief], blanks: usize) -> Self {
        let doubts = Vec::from_iter(beliefs.iter().map(|belief| belief.doubt(q)));
        let mut order = Vec::from_iter(0..beliefs.len());
        order.sort_by(|&a, &b| doubts[b].total_cmp(&doubts[a]));
        let median = doubts[order[order.len() / 2]];
        let standing_out = order.partition_point(|&x| doubts[x] > (STANDS_OUT * median).min(0.5));
        let last = checks.min(standing_out.max(blanks) + BLIND_ERASURES);
        Self { checks, blanks, doubts, order, last }
    }

    /// Whether the step with so many erasures probes. That needs an even number of checks left, and more than two.
    fn probes(&self, erased: usize) -> bool {
        let left = self.checks - erased;
        self.order.len() <= PROBED_SIDE && erased < self.blanks + PROBED_STEPS && left > 2 && left.is_multiple_of(2)
    }

    /// The errors that this step finds beside its erasures.
    fn reach(&self, erased: usize) -> usize {
        (self.checks - erased + 1 + usize::from(self.probes(erased))) / 2
    }

    /// The weight of all the errors that no step finds. Each of them fits the syndromes with the chance q^−checks.
    fn weight_out_of_reach(&self, q: usize, beliefs: &[Belief]) -> f64 {
        let no_error: f64 = beliefs.iter().map(|belief| belief.chance(belief.value).ln()).sum();
        // The floor keeps the logarithm finite.
        self.chance_out_of_reach().max(1e-300).ln() - self.checks as f64 * (q as f64).ln() - no_error
    }

    /// The least, over the steps, of the probability that the positions not erased hold more errors than it reaches.
    fn chance_out_of_reach(&self) -> f64 {
        // Invariant: `more_than[t]` is the probability of more than t errors in the positions from `erased` on.
        let mut more_than = vec![0.0; self.checks / 2 + 2];
        let mut least: f64 = if self.last == self.order.len() { 0.0 } else { 1.0 };
        for (erased, &position) in self.order.iter().enumerate().rev() {
            for t in (0..more_than.len()).rev() {
                let at_least = if t == 0 { 1.0 } else { more_than[t - 1] };
                more_than[t] += self.doubts[position] * (at_least - more_than[t]);
            }
            if erased <= self.last {
                least = least.min(more_than[self.reach(erased)]);
            }
        }
        least
    }
}

/// The errors that a search has found.
struct Findings<'a, S> {
    decoder: &'a mut LineDecoder<S>,
    checks: usize,
    solve_work: u64,
    beliefs: &'a [Belief],
    /// For each position, the most weight that a root there can add: zero if it is erased, and else the runner-up's.
    most_weight: Vec<f64>,
    /// False everywhere, between two locators.
    is_root: Vec<bool>,
    /// Each with its weight.
    errors: Vec<(Vec<Erratum>, f64)>,
    /// The greatest of those weights, and of that of the errors out of reach.
    best: f64,
}

impl<S: Symbol> Findings<'_, S> {
    /// Takes the error at the `roots` of a locator, if it is new and may matter.
    fn consider(&mut self, roots: &[u32], meter: &mut Meter) {
        let at_most: f64 = roots.iter().map(|&x| self.most_weight[x as usize]).sum();
        if at_most <= self.best - NEGLIGIBLE || self.has_error_at(roots) {
            return;
        }
        let mut errata = Vec::new();
        if meter.charge(self.solve_work).is_some() && self.decoder.solve(self.checks, roots, &mut errata) {
            let weight = errata.iter().map(|erratum| self.weight(erratum)).sum();
            self.best = self.best.max(weight);
            self.errors.push((errata, weight));
        }
    }

    /// Whether an error has been found that lies within these positions.
    fn has_error_at(&mut self, roots: &[u32]) -> bool {
        roots.iter().for_each(|&x| self.is_root[x as usize] = true);
        let lies_there = |errata: &[Erratum]| errata.iter().all(|erratum| self.is_root[erratum.position as usize]);
        let has_error = self.errors.iter().any(|(errata, _)| lies_there(errata));
        roots.iter().for_each(|&x| self.is_root[x as usize] = false);
        has_error
    }

    fn weight(&self, erratum: &Erratum) -> f64 {
        let belief = &self.beliefs[erratum.position as usize];
        let sent = self.decoder.axis().field.sub(belief.value, erratum.value);
        (belief.chance(sent) / belief.chance(belief.value)).ln()
    }
}
