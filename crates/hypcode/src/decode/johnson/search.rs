//! Soft list decoding of a downset code: the multistage recursion, with lists where that has GMD decoding.
//!
//! ```text
//! list(code, gains, T):
//!     for each power a of the first variable, from the top down:
//!         each line offers its coefficient of x^a, with gains                     (Lines::offers)
//!         list the slice a on those gains, down to T less the lines' ceilings     (ListSearch::top_coefficients)
//!         if that is not proved, lower the lines' ceilings with more effort, and try again
//!         for each answer, subtract it and go on                                  (Lines::descend)
//!     keep the codewords that score T
//! ```

use std::{cmp::Reverse, sync::Arc};

use super::{
    lines::Lines,
    schedule::{Limits, Schedule},
};
use crate::{
    code::Downset,
    decode::line::scored::{Gains, Score, ScoredList, Stop, Workspace, list_whole_space},
    field::Field,
    kernel::{Buffer, Symbol, widened},
    transform::{Axis, Map, Transformer, Window},
    work::{ALLOCATION_WORK, Meter, SYMBOL_WORK, limits::MAX_LINES, uninterrupted},
};

/// The best codewords known that a search starts from.
pub(super) const SEEDS: usize = 8;

/// The working memory for the codes on some axes, whose column multipliers are all 1.
pub(super) struct ListSearch<S> {
    axes: Vec<Arc<Axis<S>>>,
    space: Workspace<S>,
    /// The search in the slices, unless there is one axis.
    inner: Option<Box<Self>>,
    transformer: Transformer<S>,
    word: Buffer<S>,
}

/// A stage on the path that is being followed, and its answers that are still to follow, best last.
struct Branch {
    lines: Lines,
    answers: Vec<Vec<u16>>,
    /// The seeds whose higher coefficients are those on the path.
    seeds: Vec<usize>,
}

impl<S: Symbol> ListSearch<S> {
    pub fn new(field: &Field, axes: &[Arc<Axis<S>>], longest_list: usize) -> Self {
        Self {
            axes: axes.to_vec(),
            space: Workspace::new(field, &axes[0], longest_list),
            inner: (axes.len() > 1).then(|| Box::new(Self::new(field, &axes[1..], longest_list))),
            transformer: Transformer::default(),
            word: Buffer::default(),
        }
    }

    /// Adds to `known` every codeword that scores `threshold` or more. It may hold others too, and repeats.
    ///
    /// The codewords known at the start shorten the proof. If that does not close, those found so far are added.
    pub fn list(
        &mut self,
        code: &Downset,
        gains: &Gains,
        threshold: Score,
        known: &mut Vec<Vec<u16>>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        meter.spend((known.len() as u64 + 2) * (2 * code.length as u64 * SYMBOL_WORK + ALLOCATION_WORK))?;
        if code.size == 0 {
            known.push(vec![0; code.length]);
            return Ok(());
        }
        rank(known, gains);
        let seeds = &known[..known.len().min(SEEDS)];
        let beside_best = seeds.first().map(|best| gains.ceiling_beside(best, code.length - code.distance));
        if beside_best.unwrap_or_else(|| gains.total()) < threshold {
            return Ok(());
        }
        if code.is_full() {
            known.extend(list_whole_space(gains, self.space.field.order(), threshold, self.space.longest_list, meter)?);
            return Ok(());
        }
        if self.inner.is_some() {
            let seeds = seeds.to_vec();
            return self.list_by_stages(code, gains, threshold, &seeds, known, meter);
        }
        let mut list = ScoredList::new(gains.clone(), code.size, seeds.iter().cloned());
        let proof = list.prove(threshold, &mut self.space, meter);
        known.extend(list.found().iter().map(|found| found.codeword.clone()));
        proof
    }

    /// Follows every answer of every stage, depth first.
    fn list_by_stages(
        &mut self,
        code: &Downset,
        gains: &Gains,
        threshold: Score,
        seeds: &[Vec<u16>],
        found: &mut Vec<Vec<u16>>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let side = self.axes[0].side();
        let count = code.length / side;
        if count > MAX_LINES {
            return Err(Stop::Unproved);
        }
        let row = |power: usize| power * count..(power + 1) * count;
        let top = code.slices.partition_point(|slice| slice.size > 0) - 1;
        let seed_coefficients: Vec<Vec<u16>> =
            seeds.iter().map(|seed| self.transform(Map::Interpolate, seed)).collect();
        // Row a holds the lines' coefficients of x^a on the current path.
        let mut coefficients = vec![0; code.length];
        let mut path: Vec<Branch> = Vec::new();
        let lines = Lines::new(gains, side, top, seeds);
        meter.spend(lines.size())?;
        let mut next = Some((lines, Vec::from_iter(0..seeds.len())));
        loop {
            if let Some((mut lines, seeds)) = next.take() {
                let known = seeds.iter().map(|&seed| seed_coefficients[seed][row(lines.power)].to_vec()).collect();
                let answers = self.top_coefficients(&code.slices[lines.power], &mut lines, threshold, known, meter)?;
                path.extend((!answers.is_empty()).then_some(Branch { lines, answers, seeds }));
            }
            let Some(branch) = path.last_mut() else { return Ok(()) };
            let power = branch.lines.power;
            let answer = branch.answers.pop().expect("a branch has an answer left");
            coefficients[row(power)].copy_from_slice(&answer);
            let spent = path.pop_if(|branch| branch.answers.is_empty());
            if power == 0 {
                meter.spend(code.length as u64 * (top as u64 + 3 * SYMBOL_WORK))?;
                let codeword = self.transform(Map::Evaluate, &coefficients);
                found.extend((gains.score(&codeword) >= threshold).then_some(codeword));
                if found.len() > self.space.longest_list {
                    return Err(Stop::Unproved);
                }
                continue;
            }
            let (mut lines, mut seeds) = match spent {
                Some(branch) => (branch.lines, branch.seeds),
                None => {
                    let branch = &path[path.len() - 1];
                    meter.spend(branch.lines.size())?;
                    (branch.lines.clone(), branch.seeds.clone())
                }
            };
            lines.descend(&answer, meter)?;
            seeds.retain(|&seed| seed_coefficients[seed][row(power)] == answer);
            next = Some((lines, seeds));
        }
    }

    /// One stage: the lines' top coefficients in every codeword that may score `threshold`, best last.
    fn top_coefficients(
        &mut self,
        slice: &Downset,
        lines: &mut Lines,
        threshold: Score,
        known: Vec<Vec<u16>>,
        meter: &mut Meter,
    ) -> Result<Vec<Vec<u16>>, Stop> {
        let mut schedule = Schedule::new(ScoredList::least_effort(&self.space), lines.lists.len(), self.axes.len());
        let mut stage = Stage { slice, known, is_whole: false };
        let mut unsettled = Vec::new();
        loop {
            let turn = schedule.next(&unsettled, meter.left());
            let has_changed = lines.lower(&turn.lines, turn.effort, &mut self.space, meter)?;
            if lines.best_possible() < threshold {
                return Ok(Vec::new());
            } else if !has_changed && !turn.ends_round {
                continue;
            }
            stage.is_whole &= !has_changed;

            let offers = lines.offers(&mut self.space, meter)?;
            // Once the lines can say no more, only the slice is left to close the proof.
            let limits = if offers.unsettled.is_empty() { Limits::NONE } else { turn.slice };
            let inner = self.inner.as_mut().expect("there are several axes");
            if stage.list(inner, &offers.gains, threshold - offers.baseline, limits, meter)? {
                stage.known.reverse();
                return Ok(stage.known);
            } else if limits == Limits::NONE {
                return Err(Stop::Unproved);
            }
            unsettled = offers.unsettled;
        }
    }

    /// Applies `map` to each line along the first axis.
    fn transform(&mut self, map: Map, word: &[u16]) -> Vec<u16> {
        let side = self.axes[0].side();
        self.word.assign(word);
        let window = |_| Window { read: 0..side, write: 0..side };
        uninterrupted(|| self.transformer.apply(&self.axes, 0, map, window, &mut self.word));
        widened(&self.word)
    }
}

/// What the rounds of one stage have found in its slice.
struct Stage<'a> {
    slice: &'a Downset,
    /// Best first.
    known: Vec<Vec<u16>>,
    /// Whether those are exactly the answers to the lines' present offers.
    is_whole: bool,
}

impl Stage<'_> {
    /// Tries to make the list whole, and returns whether it is, and within the limits.
    fn list<S: Symbol>(
        &mut self,
        search: &mut ListSearch<S>,
        gains: &Gains,
        threshold: Score,
        limits: Limits,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let codewords = (search.space.field.order() as u64).saturating_pow(self.slice.size as u32);
        // With no threshold to pass, every codeword is an answer.
        if !self.is_whole && (threshold > 0 || codewords <= limits.answers) {
            self.known.truncate(SEEDS);
            self.is_whole = meter
                .attempt(limits.work, |meter| search.list(self.slice, gains, threshold, &mut self.known, meter))?;
            rank(&mut self.known, gains);
            if self.is_whole {
                self.known.retain(|answer| gains.score(answer) >= threshold);
            }
        }
        Ok(self.is_whole && self.known.len() as u64 <= limits.answers)
    }
}

/// Sorts codewords, best first, and drops repeats.
pub(super) fn rank(codewords: &mut Vec<Vec<u16>>, gains: &Gains) {
    if codewords.len() > 1 {
        codewords.sort_unstable();
        codewords.dedup();
        codewords.sort_by_cached_key(|codeword| Reverse(gains.score(codeword)));
    }
}
