//! The multistage recursion: errors and erasures in a downset code, from those in its slices.

use std::sync::Arc;

use super::recurrences::Recurrences;
use crate::{
    code::{Downset, Membership},
    decode::reed_solomon::{Erratum, LineDecoder, apply},
    kernel::{Buffer, Symbol},
    poly::Axis,
};

/// How far a search goes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reach {
    /// It gives up as soon as no codeword can be within half the distance.
    Radius,
    /// It goes on with each stage's cheapest candidate, as long as the lines can explain their syndromes.
    Beyond,
}

impl Reach {
    /// The most that 2t + e can be.
    fn limit(self, code: &Downset) -> usize {
        if self == Self::Radius { code.distance - 1 } else { code.length - code.size }
    }
}

/// An errors-and-erasures decoder for the downset codes on some axes.
pub(crate) enum Level<S> {
    Line(Box<LineDecoder<S>>),
    Stages(Box<Stages<S>>),
}

impl<S: Symbol> Level<S> {
    pub fn new(axes: &[Arc<Axis<S>>]) -> Self {
        match axes {
            [axis] => Self::Line(Box::new(LineDecoder::new(axis))),
            _ => Self::Stages(Box::new(Stages::new(axes))),
        }
    }

    /// Looks for changes that make `word` a codeword, given distinct erasures.
    ///
    /// It succeeds whenever some codeword has 2t + e below the distance, and then finds that one. Otherwise it fails,
    /// or finds a codeword that may be anywhere.
    pub fn decode(
        &mut self,
        code: &Downset,
        word: &[S],
        erasures: &[u32],
        reach: Reach,
        errata: &mut Vec<Erratum>,
    ) -> bool {
        errata.clear();
        erasures.len() <= reach.limit(code)
            && match self {
                Self::Line(line) => line.decode(code.length - code.size, word, erasures, errata),
                Self::Stages(stages) => stages.decode(code, word, erasures, reach, errata),
            }
    }
}

/// Decodes the lines along the first axis together, one syndrome at a time.
///
/// Syndrome b of every line makes a word on the other axes. For a codeword it lies in the slice side − 1 − b, and the
/// later the stage, the weaker that slice; but the more lines have a recurrence that predicts their error's share.
pub(crate) struct Stages<S> {
    axes: Vec<Arc<Axis<S>>>,
    recurrences: Recurrences<S>,
    inner: Level<S>,
    predicted: Buffer<S>,
    discrepancies: Vec<Erratum>,
    candidate: Vec<Erratum>,
    nonzero: Vec<u32>,
    corrected: Buffer<S>,
    membership: Membership<S>,
}

impl<S: Symbol> Stages<S> {
    fn new(axes: &[Arc<Axis<S>>]) -> Self {
        let lines: usize = axes[1..].iter().map(|axis| axis.side()).product();
        let recurrences = Recurrences::new(axes);
        Self {
            axes: axes.to_vec(),
            predicted: Buffer::zeroed(recurrences.width()),
            recurrences,
            inner: Level::new(&axes[1..]),
            discrepancies: Vec::with_capacity(lines),
            candidate: Vec::with_capacity(lines),
            nonzero: Vec::with_capacity(lines),
            corrected: Buffer::default(),
            membership: Membership::default(),
        }
    }

    fn decode(
        &mut self,
        code: &Downset,
        word: &[S],
        erasures: &[u32],
        reach: Reach,
        errata: &mut Vec<Erratum>,
    ) -> bool {
        let stages = code.slices.len() - code.full_slices;
        self.recurrences.start(erasures);
        let mut next_shortcut = 0;
        for (stage, slice) in code.slices.iter().rev().take(stages).enumerate() {
            self.recurrences.predict(stage, stages, word, &mut self.predicted);
            if !self.find_discrepancies(stage, slice, reach) {
                return false;
            }
            self.recurrences.step(stage, &self.predicted, &self.discrepancies);
            let ranking = self.recurrences.ranking();
            // Within the radius, no line's load is more than its share of 2t + e.
            if ranking.total() > reach.limit(code) {
                return false;
            }
            // Every recurrence has made a correct prediction, so the later stages will likely add nothing.
            let settled = ranking.heaviest() <= stage && self.discrepancies.is_empty();
            if settled && stage >= next_shortcut && stages - stage > SHORTCUT_STAGES {
                if self.recurrences.solve(stage + 1, false, errata) && self.gives_codeword(code, word, errata) {
                    return true;
                }
                errata.clear();
                next_shortcut = 4 * (stage + 1);
            }
        }
        // With all its syndromes a line can hold anything; past the radius, that would make every word decode.
        self.recurrences.solve(stages, code.full_slices == 0 && reach == Reach::Radius, errata)
    }

    /// Finds the wrong predictions of a stage, by generalized minimum distance decoding in its slice.
    ///
    /// With D = stage + 1 syndromes, a line of load ℓ predicts with the weight D − ℓ, or 0. If it predicts rightly it
    /// costs D − weight, and if wrongly D + weight; either is at most its share of 2t + e. So the true discrepancies
    /// cost less than D times the slice's distance, which no others can. By Forney's theorem, erasing the lines above
    /// some load finds them.
    fn find_discrepancies(&mut self, stage: usize, slice: &Downset, reach: Reach) -> bool {
        if slice.size == 0 {
            self.nonzero.clear();
            self.axes[0].arithmetic.find_nonzeros(&self.predicted, slice.length, &mut self.nonzero);
            self.discrepancies.clear();
            self.discrepancies.extend(
                self.nonzero
                    .iter()
                    .map(|&position| Erratum { position, value: self.predicted[position as usize].get() }),
            );
            return true;
        }
        let (ranking, full) = (self.recurrences.ranking(), stage + 1);
        let weight = |erratum: &Erratum| full.saturating_sub(ranking.load(erratum.position as usize));
        let allowance = (full * slice.distance).saturating_sub(ranking.total_capped(full));

        // A prediction of weight 1 comes from a recurrence that has never been tested, so try first without those.
        let thresholds = [stage.max(1), full].into_iter().chain((1..stage.min(ranking.heaviest() + 1)).rev());
        let (mut tried, mut least) = ([usize::MAX; 2], usize::MAX);
        for threshold in thresholds {
            let erasures = ranking.with_at_least(threshold);
            if tried.contains(&erasures.len()) {
                continue;
            }
            tried = [erasures.len(), tried[0]];
            if !self.inner.decode(slice, &self.predicted[..slice.length], erasures, reach, &mut self.candidate) {
                continue;
            }
            let cost = 2 * self.candidate.iter().map(weight).sum::<usize>();
            if cost < least {
                least = cost;
                std::mem::swap(&mut self.candidate, &mut self.discrepancies);
            }
            if least < allowance || least == 0 {
                break;
            }
        }
        least < if reach == Reach::Radius { allowance } else { usize::MAX }
    }

    fn gives_codeword(&mut self, code: &Downset, word: &[S], errata: &[Erratum]) -> bool {
        if !errata.is_empty() {
            self.corrected.assign(word);
            apply(&self.axes[0].field, errata, &mut self.corrected);
        }
        self.membership.holds(&self.axes, code, if errata.is_empty() { word } else { &self.corrected })
    }
}

/// Testing a whole word costs about as much as this many stages.
const SHORTCUT_STAGES: usize = 16;
