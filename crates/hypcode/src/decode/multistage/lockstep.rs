//! The stages on many short words in two variables, with a word in each vector lane.
//!
//! ```text
//! decode(words):
//!     for each stage b:
//!         estimate syndrome b on each line of each word
//!         erase the lines whose recurrences are untested, and decode all words' estimates in the slice
//!         take a step of each recurrence
//!     turn the recurrences into errata
//! ```
//!
//! That is only the first trial of GMD decoding, which random errors hardly ever defeat. A word for which it fails is
//! lost, and is left to the stages for one word. Any other has become a codeword: its syndromes all lie in their slices.

use std::sync::Arc;

use crate::{
    code::Downset,
    decode::line::{Erratum, Lockstep, LockstepForney, LockstepRecurrences},
    kernel::{Buffer, Rows, Symbol, marked},
    transform::Axis,
    work::cut_offs::TOGETHER,
};

pub(super) struct LockstepStages<S> {
    axis: Arc<Axis<S>>,
    /// For each line along the first axis, its recurrence in each word.
    lines: Vec<LockstepRecurrences<S>>,
    forney: LockstepForney<S>,
    /// The decoder of the slices.
    inner: Lockstep<S>,
    /// These have a row for each line.
    estimates: Buffer<S>,
    discrepancies: Buffer<S>,
    is_lost: [bool; TOGETHER],
}

impl<S: Symbol> LockstepStages<S> {
    pub fn new([first, last]: &[Arc<Axis<S>>; 2], code: &Downset) -> Self {
        let lines = last.side();
        Self {
            axis: first.clone(),
            lines: (0..lines).map(|_| LockstepRecurrences::new(first, code.stages())).collect(),
            forney: LockstepForney::new(first, code.stages()),
            inner: Lockstep::new(last, Self::most_inner_checks(code)),
            estimates: Buffer::zeroed(lines * TOGETHER),
            discrepancies: Buffer::zeroed(lines * TOGETHER),
            is_lost: [false; TOGETHER],
        }
    }

    /// The most checks of a slice that is not zero.
    pub fn most_inner_checks(code: &Downset) -> usize {
        code.slices.iter().filter(|slice| slice.size > 0).map(|slice| slice.checks()).max().unwrap_or(0)
    }

    /// Hands `found` errata that make each word a codeword, and returns for which words they do not.
    ///
    /// `words` has a row for each position. Each word's erasures are distinct.
    #[inline]
    pub fn decode(
        &mut self,
        code: &Downset,
        words: &[S],
        erasures: &[&[usize]],
        mut found: impl FnMut(usize, Erratum),
    ) -> [bool; TOGETHER] {
        self.start(code.stages(), words, erasures);
        (0..code.stages()).for_each(|stage| self.run_stage(stage, code.slice_of_stage(stage)));
        let count = self.lines.len() as u32;
        for (line, recurrences) in (0..).zip(&mut self.lines) {
            self.forney.solve(recurrences, |word, on_line| {
                found(word, Erratum { position: on_line.position * count + line, ..on_line });
            });
            self.is_lost.iter_mut().enumerate().for_each(|(word, is_lost)| *is_lost |= recurrences.is_lost(word));
        }
        self.is_lost
    }

    fn start(&mut self, stages: usize, words: &[S], erasures: &[&[usize]]) {
        let count = self.lines.len();
        for (line, recurrences) in self.lines.iter_mut().enumerate() {
            recurrences.clear(stages);
            self.forney.take_syndromes(Rows::new(&words[line * TOGETHER..], count * TOGETHER), stages, recurrences);
        }
        for (word, positions) in erasures.iter().enumerate() {
            positions.iter().for_each(|position| self.lines[position % count].erase(word, position / count));
        }
        self.lines.iter_mut().for_each(LockstepRecurrences::start);
        self.is_lost = [false; TOGETHER];
    }

    fn run_stage(&mut self, stage: usize, slice: &Downset) {
        for (recurrences, out) in self.lines.iter().zip(self.estimates.chunks_exact_mut(TOGETHER)) {
            recurrences.estimate(out);
        }
        if slice.size == 0 {
            // The only codeword is zero. So each estimate is its own discrepancy, and the syndromes are the error's.
            let rows = self.estimates.as_chunks().0;
            return self.lines.iter_mut().zip(rows).for_each(|(recurrences, row)| recurrences.step(row));
        }
        self.find_discrepancies(stage, slice);

        let arithmetic = &*self.axis.arithmetic;
        let rows = self.estimates.chunks_exact(TOGETHER).zip(self.discrepancies.as_chunks().0);
        for (recurrences, (estimates, discrepancies)) in self.lines.iter_mut().zip(rows) {
            // T_b is the received syndrome less the codeword's, and the codeword's is the estimate less the discrepancy.
            let syndromes = recurrences.syndromes.rows_mut(stage..stage + 1);
            arithmetic.add_scaled(syndromes, self.axis.field.neg(1), estimates);
            arithmetic.add(syndromes, discrepancies);
            recurrences.step(discrepancies);
        }
    }

    /// Decodes the estimates in the slice, and stops following the words for which that fails.
    fn find_discrepancies(&mut self, stage: usize, slice: &Downset) {
        let Self { lines, inner, estimates, discrepancies, is_lost, .. } = self;
        let erase = |across: &mut LockstepRecurrences<S>| {
            (0..TOGETHER).filter(|&word| is_lost[word]).for_each(|word| across.lose(word));
            for (line, recurrences) in lines.iter().enumerate() {
                marked(&recurrences.with_at_least(stage.max(1))).for_each(|word| across.erase(word, line));
            }
        };
        discrepancies.fill(S::default());
        let wrong = |word: usize, Erratum { position, value }| {
            discrepancies[position as usize * TOGETHER + word] = S::of(value)
        };
        let has_failed = inner.decode(slice.checks(), Rows::new(estimates, TOGETHER), erase, wrong);
        for word in (0..TOGETHER).filter(|&word| has_failed[word]) {
            if !std::mem::replace(&mut is_lost[word], true) {
                lines.iter_mut().for_each(|recurrences| recurrences.lose(word));
            }
        }
    }
}
