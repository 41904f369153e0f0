//! Soft decoding of one line: a list of errors that fit its syndromes, and how likely each is.

use std::sync::Arc;

use super::{
    allowance::Allowance,
    belief::{Belief, Likelihood},
};
use crate::{
    decode::reed_solomon::{Erratum, LineDecoder},
    kernel::Symbol,
    poly::Axis,
};

/// The longest side on which every position is also tried as an error, at a cost of side².
const PROBED_SIDE: usize = 64;

/// The positions erased beyond those that stand out as doubtful.
const BLIND_ERASURES: usize = 4;

/// Candidates this many times less likely than the rest, as a logarithm, are not worth solving for.
pub(super) const NEGLIGIBLE: f64 = 7.0;

/// The errors found for a line, with their probabilities given its syndromes. Likeliest first.
pub(super) struct Posterior {
    pub candidates: Vec<(Vec<Erratum>, f64)>,
    /// The probability that the error is none of these.
    pub unknown: f64,
}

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
    /// It erases the positions in order of doubt, as generalized minimum distance decoding does. But at each step it
    /// takes every shortest locator that splits, which reaches half an error past the usual radius, and on a short
    /// line it first reaches a whole error past by trying each position in turn.
    ///
    /// Returns none if the allowance runs out.
    pub fn run(&mut self, checks: usize, beliefs: &[Belief], allowance: &mut Allowance) -> Option<Posterior> {
        let (axis, q) = (&*self.axis, self.axis.field.order);
        let (step_work, solve_work) = (4 * (axis.side() + 64), (axis.side() + 64) * (checks + 1));
        allowance.spend(step_work + solve_work)?;
        let blanks = beliefs.iter().filter(|belief| belief.is_blank()).count();
        let pencil = (blanks <= checks).then(|| self.decoder.pencil(checks, checks)).flatten();
        let Some(mut pencil) = pencil else { return Some(Posterior { candidates: Vec::new(), unknown: 1.0 }) };
        let mut order: Vec<usize> = (0..beliefs.len()).collect();
        let doubts = Vec::from_iter(beliefs.iter().map(|belief| belief.doubt(q)));
        order.sort_by(|&a, &b| doubts[b].total_cmp(&doubts[a]));
        let probes = |erased: usize| {
            axis.side() <= PROBED_SIDE
                && erased < blanks + 2
                && erased + 2 < checks
                && (checks - erased).is_multiple_of(2)
        };
        // Erasing a position that is no more doubtful than most is a blind guess, so only a few are tried.
        let usual = doubts[order[order.len() / 2]];
        let last =
            checks.min(order.partition_point(|&x| doubts[x] > (1.5 * usual).min(0.5)).max(blanks) + BLIND_ERASURES);
        let reach = |erased: usize| (checks - erased + 1 + usize::from(probes(erased))) / 2;

        // Weights are logarithms, relative to the believed word. An error out of reach fits with the chance q^−checks.
        let missed = chance_out_of_reach(order.iter().map(|&x| doubts[x]).collect(), checks, last, reach);
        let all_right: f64 = beliefs.iter().map(|belief| belief.chance(belief.value).ln()).sum();
        let unknown = missed.max(1e-300).ln() - checks as f64 * (q as f64).ln() - all_right;
        let odds: Vec<f64> = beliefs.iter().map(|belief| belief.best_odds().ln()).collect();

        let (mut found, mut best) = (Vec::<(Vec<Erratum>, f64)>::new(), unknown);
        let mut erased = vec![false; beliefs.len()];
        for count in 0..=last {
            allowance.spend(step_work * if count >= blanks && probes(count) { axis.side() } else { 1 })?;
            let mut consider = |roots: &[u32]| {
                let at_most: f64 = roots.iter().filter(|&&x| !erased[x as usize]).map(|&x| odds[x as usize]).sum();
                let is_known = |(errata, _): &(Vec<Erratum>, f64)| {
                    errata.iter().all(|erratum| roots.binary_search(&erratum.position).is_ok())
                };
                let mut errata = Vec::new();
                if at_most > best - NEGLIGIBLE
                    && !found.iter().any(is_known)
                    && allowance.spend(solve_work).is_some()
                    && self.decoder.solve(checks, roots, &mut errata)
                {
                    let ratio = |erratum: &Erratum| {
                        let belief = &beliefs[erratum.position as usize];
                        (belief.chance(axis.field.sub(belief.value, erratum.value)) / belief.chance(belief.value)).ln()
                    };
                    let weight = errata.iter().map(ratio).sum();
                    best = best.max(weight);
                    found.push((errata, weight));
                }
            };
            if count >= blanks {
                pencil.visit_shortest(axis, &mut consider);
            }
            if count >= blanks && probes(count) && pencil.lengths[0].abs_diff(pencil.lengths[1]) == 1 {
                let mut probe = pencil.clone();
                for &position in &order[count..] {
                    probe.lengths = pencil.lengths;
                    probe.values.clone_from(&pencil.values);
                    probe.erase(axis, position);
                    probe.visit_shortest(axis, &mut consider);
                }
            }
            if count < last {
                pencil.erase(axis, order[count]);
                erased[order[count]] = true;
            }
        }

        (!allowance.is_spent()).then(|| Posterior::new(found, unknown))
    }
}

/// The least, over up to `last` erasures, of the probability that the other positions hold more errors than
/// `reach` allows. The doubts are in falling order.
fn chance_out_of_reach(doubts: Vec<f64>, checks: usize, last: usize, reach: impl Fn(usize) -> usize) -> f64 {
    // `more_than[t]` is the probability of more than t errors in the positions from `erased` on.
    let mut more_than = vec![0.0; checks / 2 + 2];
    let mut least: f64 = if last == doubts.len() { 0.0 } else { 1.0 };
    for (erased, doubt) in doubts.into_iter().enumerate().rev() {
        for t in (0..more_than.len()).rev() {
            more_than[t] += doubt * (if t == 0 { 1.0 } else { more_than[t - 1] } - more_than[t]);
        }
        if erased <= last {
            least = least.min(more_than[reach(erased)]);
        }
    }
    least
}

impl Posterior {
    /// From the logarithms of weights in proportion to the probabilities.
    pub fn new(mut candidates: Vec<(Vec<Erratum>, f64)>, unknown: f64) -> Self {
        let best = candidates.iter().fold(unknown, |best, (_, weight)| best.max(*weight));
        let total = (unknown - best).exp() + candidates.iter().map(|(_, weight)| (weight - best).exp()).sum::<f64>();
        candidates.iter_mut().for_each(|(_, weight)| *weight = (*weight - best).exp() / total);
        candidates.sort_by(|a, b| b.1.total_cmp(&a.1));
        Self { candidates, unknown: (unknown - best).exp() / total }
    }

    /// The likeliest of the values that `outcome` gives, where the unknown errors give any value alike.
    ///
    /// A candidate's probability is divided by `prior` of its value, which takes out what was believed before.
    pub fn likelihood(&self, q: usize, outcome: impl Fn(&[Erratum]) -> u16, prior: impl Fn(u16) -> f64) -> Likelihood {
        let mut tally: Vec<(u16, f64)> = Vec::new();
        for (errata, chance) in &self.candidates {
            let value = outcome(errata);
            match tally.iter_mut().find(|(seen, _)| *seen == value) {
                Some((_, sum)) => *sum += chance / prior(value),
                None => tally.push((value, chance / prior(value))),
            }
        }
        let Some(&(value, most)) = tally.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else { return Likelihood::NONE };
        let others: f64 = tally.iter().filter(|(other, _)| *other != value).map(|(_, sum)| sum).sum();
        Likelihood::new(value, (most + self.unknown) / (others / (q - 1) as f64 + self.unknown))
    }
}
