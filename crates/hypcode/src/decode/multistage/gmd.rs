//! One stage's generalized minimum distance (GMD) decoding: which lines predicted wrongly, and by how much.
//!
//! At stage b, let D = b + 1. A line of errata weight ℓ has the reliability r = max(0, D − ℓ). A codeword of the slice
//! costs D − r on a line where it agrees with the estimate, and D + r where it differs. At most one costs less than D
//! times the slice's distance, and by Forney's theorem, erasing the lines below some reliability finds it.

use std::sync::Arc;

use super::{ranking::Ranking, recurrences::Recurrences};
use crate::{
    code::Downset,
    decode::line::Erratum,
    kernel::{Arithmetic, Symbol},
    transform::Axis,
};

/// What the search through the thresholds found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Verdict {
    /// The one codeword that costs less than D times the distance.
    Unique,
    /// Only dearer ones. The cheapest of those is kept.
    Doubtful,
    None,
}

pub(super) struct Gmd<S> {
    arithmetic: Arc<dyn Arithmetic<S>>,
    discrepancies: Vec<Erratum>,
    candidate: Vec<Erratum>,
    nonzero: Vec<u32>,
}

impl<S: Symbol> Gmd<S> {
    pub fn new(axis: &Axis<S>, lines: usize) -> Self {
        Self {
            arithmetic: axis.arithmetic.clone(),
            discrepancies: Vec::with_capacity(lines),
            candidate: Vec::with_capacity(lines),
            nonzero: Vec::with_capacity(lines),
        }
    }

    /// The lines whose estimates differ from the codeword found, each with the difference.
    pub fn discrepancies(&self) -> &[Erratum] {
        &self.discrepancies
    }

    /// Decodes the estimates in `slice`. `with_erasures` is the slice's decoder, which takes a word and its erasures.
    #[inline]
    pub fn decode(
        &mut self,
        slice: &Downset,
        recurrences: &Recurrences<S>,
        mut with_erasures: impl FnMut(&[S], &[u32], &mut Vec<Erratum>) -> bool,
    ) -> Verdict {
        if slice.size == 0 {
            return self.decode_to_zero(recurrences);
        }
        let ranking = recurrences.ranking();
        let full = recurrences.known() + 1;
        let reliability = |erratum: &Erratum| full.saturating_sub(ranking.weight(erratum.position as usize));
        // Every codeword pays Σ (D − r). On top of that it pays 2r where it differs, which must stay below this.
        let allowance = (full * slice.distance).saturating_sub(ranking.total_capped(full));

        let mut least = None;
        for erasures in trials(ranking, full) {
            if !with_erasures(&recurrences.estimates()[..slice.length], erasures, &mut self.candidate) {
                continue;
            }
            let cost = 2 * self.candidate.iter().map(reliability).sum::<usize>();
            if least.is_none_or(|least| cost < least) {
                least = Some(cost);
                std::mem::swap(&mut self.candidate, &mut self.discrepancies);
            }
            if cost < allowance {
                return Verdict::Unique;
            } else if cost == 0 || cost <= least_reliabilities(ranking, full, slice.distance) {
                // Two codewords differ on a distance of lines, and on each, one of them pays 2r. So no other costs less.
                break;
            }
        }
        if least.is_some() { Verdict::Doubtful } else { Verdict::None }
    }

    /// The only codeword is zero, so each estimate is its own discrepancy.
    fn decode_to_zero(&mut self, recurrences: &Recurrences<S>) -> Verdict {
        let estimates = recurrences.estimates();
        self.nonzero.clear();
        self.arithmetic.find_nonzeros(estimates, recurrences.lines(), &mut self.nonzero);
        self.discrepancies.clear();
        self.discrepancies.extend(
            self.nonzero.iter().map(|&position| Erratum { position, value: estimates[position as usize].get() }),
        );
        Verdict::Unique
    }
}

/// The sum of the `count` least reliabilities.
fn least_reliabilities(ranking: &Ranking, full: usize, count: usize) -> usize {
    // A reliability is the number of thresholds that leave its line unerased.
    (1..=full).map(|threshold| count.saturating_sub(ranking.with_at_least(threshold).len())).sum()
}

/// The sets of lines to erase: for each threshold from 1 to `full`, those with at least that errata weight.
///
/// The order is a matter of speed. A reliability of 1 belongs to a recurrence that has never been tested, and is
/// usually wrong, so those lines are erased first; then only the lines of reliability 0; then ever more.
#[inline]
fn trials(ranking: &Ranking, full: usize) -> impl Iterator<Item = &[u32]> {
    let untested = full - 1;
    let thresholds = [untested.max(1), full].into_iter().chain((1..untested.min(ranking.heaviest() + 1)).rev());
    // The sets are nested, so one that repeats has the size of one of the two before it.
    let mut sizes = [usize::MAX; 2];
    thresholds.map(|threshold| ranking.with_at_least(threshold)).filter(move |erasures| {
        let is_new = !sizes.contains(&erasures.len());
        if is_new {
            sizes = [erasures.len(), sizes[0]];
        }
        is_new
    })
}
