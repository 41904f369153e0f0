//! The codewords found for one soft word, and the ceiling on the score of all others.

use super::{
    gains::{Entry, Gains, Score},
    gmd,
    unproved::Stop,
    workspace::Workspace,
};
use crate::{
    kernel::Symbol,
    work::{ALLOCATION_WORK, CALL_WORK, Meter, SYMBOL_WORK},
};

/// The best codewords found that are used to bound the others. More would seldom help.
const BOUNDING_CODEWORDS: usize = 16;

/// Each round of [`ScoredList::prove`] may spend this many times more than the last.
const GROWTH: u64 = 8;

/// Splitting aims at about this many parts. Fewer are each too near the bound, and more are too many.
const PARTS_OF_A_SPLIT: u64 = 128;

#[derive(Clone)]
pub(crate) struct ScoredCodeword {
    pub score: Score,
    pub codeword: Vec<u16>,
    /// Those of its next coefficients that have been computed, the top one last.
    coefficients: Vec<u16>,
    /// Whether it has outlasted the fixing of a coefficient.
    has_survived: bool,
}

/// A soft word of a Reed-Solomon code, and what is known about its codewords' scores.
///
/// Invariant: every codeword that is not in `found` scores `ceiling` at most.
#[derive(Clone)]
pub(crate) struct ScoredList {
    pub(super) gains: Gains,
    pub(super) total: Score,
    /// What each symbol gains, if the word is hard.
    unit: Option<Score>,
    pub(super) dimension: usize,
    /// Distinct, and best first.
    found: Vec<ScoredCodeword>,
    pub(super) ceiling: Score,
    gmd_has_run: bool,
    /// The top coefficients that are fixed, but not yet subtracted from the gains and the codewords, highest first.
    ///
    /// Scores do not depend on that, and most lines of a long word never need more than their scores.
    pending: Vec<u16>,
}

impl ScoredList {
    /// For the code of this dimension, which is not zero, with some of its codewords.
    pub fn new(gains: Gains, dimension: usize, known: impl IntoIterator<Item = Vec<u16>>) -> Self {
        let total = gains.total();
        let unit = gains.unit();
        let mut list = Self {
            gains,
            total,
            unit,
            dimension,
            found: Vec::new(),
            ceiling: total,
            gmd_has_run: false,
            pending: Vec::new(),
        };
        list.add(known);
        list
    }

    pub fn found(&self) -> &[ScoredCodeword] {
        &self.found
    }

    /// The best few of those found.
    pub(super) fn bounding_codewords(&self) -> impl ExactSizeIterator<Item = &[u16]> {
        self.found.iter().take(BOUNDING_CODEWORDS).map(|found| &found.codeword[..])
    }

    pub fn ceiling(&self) -> Score {
        self.ceiling
    }

    /// The most that any codeword scores.
    pub fn best_possible(&self) -> Score {
        self.found.first().map_or(self.ceiling, |best| best.score.max(self.ceiling))
    }

    /// The work of copying it, or of one pass over all its symbols.
    pub fn size(&self) -> u64 {
        let symbols = self.gains.entries().len() + (self.found.len() + 1) * self.gains.length();
        symbols as u64 * SYMBOL_WORK + (self.found.len() as u64 + 2) * ALLOCATION_WORK
    }

    /// The work of [`fix_top_coefficient`](Self::fix_top_coefficient).
    pub fn fixing_work(&self) -> u64 {
        CALL_WORK + if self.unit.is_some() { 0 } else { 2 * self.gains.length() as u64 * SYMBOL_WORK + ALLOCATION_WORK }
    }

    pub(super) fn checks(&self) -> usize {
        self.gains.length() - self.dimension
    }

    /// The codewords found, best first, each as its top coefficient and its score.
    pub fn top_coefficients<S: Symbol>(
        &mut self,
        space: &mut Workspace<S>,
        meter: &mut Meter,
    ) -> Result<impl Iterator<Item = Entry> + use<'_, S>, Stop> {
        for found in self.found.iter_mut().filter(|found| found.coefficients.is_empty()) {
            // Most codewords are dropped after one stage. The others tend to last through all.
            let powers = if found.has_survived { 0 } else { self.dimension - 1 }..self.dimension;
            meter.spend(space.transforming_work(powers.len()))?;
            found.coefficients = space.coefficients(&found.codeword, powers);
        }
        meter.spend((self.found.len() as u64 + 1) * CALL_WORK)?;
        Ok(self
            .found
            .iter()
            .map(|found| Entry { symbol: found.coefficients[found.coefficients.len() - 1], gain: found.score }))
    }

    /// Keeps the codewords with this top coefficient, as [`top_coefficients`](Self::top_coefficients) last gave them.
    ///
    /// Less that term, they form the code of one dimension less. Their scores stay, so the ceiling still holds.
    pub fn fix_top_coefficient(&mut self, coefficient: u16) {
        debug_assert!(self.dimension > 1);
        self.dimension -= 1;
        self.found.retain_mut(|found| {
            found.has_survived = found.coefficients.pop().expect("it was given") == coefficient;
            found.has_survived
        });
        self.pending.push(coefficient);
        self.gmd_has_run = false;
        self.bound_by_distance();
    }

    /// Subtracts the terms that are fixed. Every method needs that first.
    fn settle<S: Symbol>(&mut self, space: &mut Workspace<S>, meter: &mut Meter) -> Result<(), Stop> {
        if !self.pending.is_empty() {
            meter.spend(space.transforming_work(self.pending.len()) + self.size())?;
            let terms = space.values(self.dimension, &self.pending);
            self.gains.subtract(&space.field, &terms);
            for found in &mut self.found {
                found
                    .codeword
                    .iter_mut()
                    .zip(&terms)
                    .for_each(|(symbol, &term)| *symbol = space.field.sub(*symbol, term));
            }
            self.pending.clear();
        }
        Ok(())
    }

    /// Takes in codewords, and returns whether any is new.
    pub(super) fn add(&mut self, codewords: impl IntoIterator<Item = Vec<u16>>) -> bool {
        debug_assert!(self.pending.is_empty());
        let before = self.found.len();
        self.found.extend(codewords.into_iter().map(|codeword| ScoredCodeword {
            score: self.gains.score(&codeword),
            codeword,
            coefficients: Vec::new(),
            has_survived: false,
        }));
        self.found.sort_unstable_by(|a, b| (b.score, &a.codeword).cmp(&(a.score, &b.codeword)));
        self.found.dedup_by(|a, b| a.codeword == b.codeword);
        self.bound_by_distance();
        self.found.len() > before
    }

    /// Any other codeword agrees with the best one found in k − 1 places at most.
    fn bound_by_distance(&mut self) {
        let Some(best) = self.found.first() else { return };
        let agreements = self.dimension - 1;
        self.ceiling = self.ceiling.min(match self.unit {
            Some(unit) => self.total - best.score + best.score.min(unit * agreements as Score),
            None => self.gains.ceiling_beside(&best.codeword, agreements),
        });
    }

    /// Lowers the ceiling under `threshold`, by ever dearer steps. Those that fall short may find codewords that help.
    pub fn prove<S: Symbol>(
        &mut self,
        threshold: Score,
        space: &mut Workspace<S>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let target = threshold.max(0) - 1;
        let mut effort = Self::least_effort(space);
        loop {
            self.lower(target, effort, space, meter)?;
            self.lower_by_splitting(target, effort, space, meter)?;
            if self.ceiling <= target {
                return Ok(());
            } else if effort >= meter.left() {
                return Err(Stop::Unproved);
            }
            effort = effort.saturating_mul(GROWTH);
        }
    }

    /// Tries to lower the ceiling to `target` by a split that costs `effort` in all, and returns whether it did.
    pub fn lower_by_splitting<S: Symbol>(
        &mut self,
        target: Score,
        effort: u64,
        space: &mut Workspace<S>,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let each = effort.min(meter.left()) / PARTS_OF_A_SPLIT;
        if each <= GROWTH * Self::least_effort(space) {
            return Ok(false);
        }
        self.settle(space, meter)?;
        Ok(meter.attempt(effort, |meter| self.split(target, each, 0, space, meter))?)
    }

    /// The effort at which a search starts: about that of GMD decoding.
    pub fn least_effort<S: Symbol>(space: &Workspace<S>) -> u64 {
        2 * space.solving_work(space.axis.side())
    }

    /// Lowers the ceiling towards `target`, by GMD decoding and then by steps that each cost `effort` at most.
    pub fn lower<S: Symbol>(
        &mut self,
        target: Score,
        effort: u64,
        space: &mut Workspace<S>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        if self.ceiling > target && !std::mem::replace(&mut self.gmd_has_run, true) && self.gmd_may_help() {
            self.settle(space, meter)?;
            let (ceiling, codewords) = gmd::run(&self.gains, self.checks(), self.ceiling, space, meter)?;
            self.ceiling = ceiling;
            self.add(codewords);
        }
        // At the least effort, only a code of a few words is worth more. A new codeword makes the next step reach further.
        let is_tiny =
            (space.field.order() as f64).powi(self.dimension as i32) * self.size() as f64 <= 4.0 * effort as f64;
        while self.ceiling > target && (is_tiny || effort > Self::least_effort(space)) {
            self.settle(space, meter)?;
            let Some(step) = self.plan(target, effort, space, meter)? else { break };
            let mut codewords = Vec::new();
            let is_proved =
                meter.attempt(u64::MAX, |meter| self.run(&step, space, meter).map(|found| codewords = found))?;
            if is_proved {
                self.ceiling = step.ceiling;
            }
            if !self.add(codewords) || self.found.len() > space.longest_list {
                break;
            }
        }
        Ok(())
    }

    fn gmd_may_help(&self) -> bool {
        let erasures = self.gains.length() - self.gains.entries().len().min(self.gains.length());
        self.unit
            .is_none_or(|unit| unit * gmd::hard_ceiling(self.gains.length(), erasures, self.checks()) < self.ceiling)
    }
}
