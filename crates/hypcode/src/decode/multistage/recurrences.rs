//! Berlekamp and Massey's algorithm on all lines at once, a line in each vector lane.
//!
//! A line with e erasures starts with Λ = ∏ (1 − xz) over them. From stage b = e on, it takes this step:
//!
//! ```text
//! Δ = T_b + Λ_1 T_(b−1) + Λ_2 T_(b−2) + …         the discrepancy: how far the prediction of T_b was off
//! B = zB
//! Λ = Λ − ΔB
//! if Δ ≠ 0 and ℓ ≤ b:                              the recurrence must grow
//!     ℓ = 2(b + 1) − ℓ
//!     B = (the old Λ)/Δ, which is B + Λ/Δ
//! ```
//!
//! Here ℓ = 2L + e is the line's *errata weight*, for the L errors that its recurrence stands for.
//!
//! Invariant: after the stages below b, Λ has the length e + L, and Σ Λ_i T_(j−i) = 0 for each j from e + L to b − 1.
//! No shorter recurrence with the erasures as roots does that.

use std::sync::Arc;

use super::{columns::Columns, ranking::Ranking, syndromes::SyndromeSource};
use crate::{
    decode::line::{Erratum, Forney},
    kernel::{Buffer, Symbol},
    transform::Axis,
    work::{Cancelled, check_watched, cut_offs::MIN_BLOCK},
};

/// The erasures taken between two looks at whether the word is cancelled.
const ERASURES_IN_A_RUN: usize = 1024;

/// For each line along an axis, the syndromes of its error so far and the shortest recurrence that they obey.
pub(super) struct Recurrences<S> {
    axis: Arc<Axis<S>>,
    lines: usize,
    /// The stages that this word has, those that are done, and those whose received syndromes are computed.
    stages: usize,
    known: usize,
    computed: usize,
    /// Row b holds the received word's syndrome b until stage b, and the error's T_b from then on.
    syndromes: Columns<S>,
    /// Row i holds Λ_i.
    locators: Columns<S>,
    /// The polynomials B. Each stage reads them from one row earlier, which multiplies them by z for nothing.
    auxiliaries: Columns<S>,
    erasures: Vec<u32>,
    ranking: Ranking,
    /// Whether the last stage found every prediction right.
    all_held: bool,
    /// These have an entry for each line, padded to whole vectors. The last two are zero between steps.
    estimates: Buffer<S>,
    minus_discrepancies: Buffer<S>,
    inverse_discrepancies: Buffer<S>,
    /// Lines are grouped in blocks of 2^`block_bits`, so that one long recurrence slows only its own block.
    blocks: Vec<Block>,
    block_bits: u32,
    source: SyndromeSource<S>,
    forney: Forney<S>,
}

#[derive(Clone, Copy, Default)]
struct Block {
    /// The length of its longest recurrence.
    longest: usize,
    /// The rows of Λ that this stage changes.
    changing: usize,
}

impl<S: Symbol> Recurrences<S> {
    pub fn new(axes: &[Arc<Axis<S>>]) -> Self {
        let axis = &axes[0];
        let side = axis.side();
        let lines: usize = axes[1..].iter().map(|axis| axis.side()).product();
        let width = lines.next_multiple_of(axis.arithmetic.lanes());
        let block_bits = axis.arithmetic.lanes().max(MIN_BLOCK).ilog2();
        let mut locators = Columns::zeroed(side + 1, width);
        locators.fill(0..1, 1);
        Self {
            axis: axis.clone(),
            lines,
            stages: 0,
            known: 0,
            computed: 0,
            syndromes: Columns::zeroed(side, width),
            locators,
            auxiliaries: Columns::zeroed(side + 2, width),
            erasures: vec![0; lines],
            ranking: Ranking::new(lines, side),
            all_held: false,
            estimates: Buffer::zeroed(width),
            minus_discrepancies: Buffer::zeroed(width),
            inverse_discrepancies: Buffer::zeroed(width),
            blocks: vec![Block::default(); lines.div_ceil(1 << block_bits)],
            block_bits,
            source: SyndromeSource::new(axes),
            forney: Forney::new(axis),
        }
    }

    pub fn lines(&self) -> usize {
        self.lines
    }

    /// The number of the error's syndromes that each line has seen, which is also the number of the next stage.
    pub fn known(&self) -> usize {
        self.known
    }

    /// The lines' errata weights.
    pub fn ranking(&self) -> &Ranking {
        &self.ranking
    }

    /// What [`estimate`](Self::estimate) found, and some padding.
    pub fn estimates(&self) -> &[S] {
        &self.estimates
    }

    /// Whether every recurrence has just made a right prediction that it could have got wrong.
    pub fn are_settled(&self) -> bool {
        self.all_held && self.ranking.heaviest() < self.known
    }

    /// The length e + L of a line's recurrence.
    #[inline]
    fn length(&self, line: usize) -> usize {
        (self.ranking.weight(line) + self.erasures[line] as usize) / 2
    }

    /// The row of `auxiliaries` that holds the constant term of B during a stage.
    fn auxiliary_row(&self, stage: usize) -> usize {
        self.axis.side() - stage
    }

    /// Forgets the last word, and starts each line's locator with its erasures.
    pub fn start(&mut self, stages: usize, erasures: &[u32]) -> Result<(), Cancelled> {
        self.clear();
        self.stages = stages;
        let mut outcome = Ok(());
        for (done, &position) in erasures.iter().enumerate() {
            if (done + 1).is_multiple_of(ERASURES_IN_A_RUN) && check_watched().is_err() {
                // The rest must still run, since `clear` goes by the lengths in the blocks.
                outcome = Err(Cancelled);
                break;
            }
            let index = position / self.lines as u32;
            self.erase((position % self.lines as u32) as usize, self.axis.points[index as usize]);
        }
        // A line with e erasures waits until stage e, where B must be zΛ.
        for &line in self.ranking.with_at_least(1) {
            let line = line as usize;
            let erasures = self.erasures[line] as usize;
            let linear_term = self.auxiliary_row(erasures) + 1;
            for power in 0..=erasures {
                self.auxiliaries.set(linear_term + power, line, self.locators.get(power, line));
            }
            let block = &mut self.blocks[line >> self.block_bits];
            block.longest = block.longest.max(erasures);
        }
        outcome
    }

    /// Sets Λ = 1 on every line, and B = z for stage 0. It touches only the rows that the last word used.
    fn clear(&mut self) {
        let longest = self.blocks.iter().fold(0, |longest, block| longest.max(block.longest));
        let linear_term = self.auxiliary_row(0) + 1;
        self.locators.fill(1..longest + 1, 0);
        self.auxiliaries.fill(self.auxiliary_row(self.computed.max(longest))..linear_term, 0);
        self.auxiliaries.fill(linear_term..linear_term + 1, 1);
        self.ranking.with_at_least(1).iter().for_each(|&line| self.erasures[line as usize] = 0);
        self.ranking.clear();
        self.blocks.fill(Block::default());
        self.known = 0;
        self.computed = 0;
    }

    /// Multiplies a line's Λ by 1 − `point`·z.
    #[inline]
    fn erase(&mut self, line: usize, point: u16) {
        let field = &*self.axis.field;
        let log_factor = field.log(field.neg(point));
        self.erasures[line] += 1;
        let mut lower = 1;
        for power in 1..=self.erasures[line] as usize {
            let coefficient = self.locators.get(power, line);
            self.locators.set(power, line, field.add(coefficient, field.exp(log_factor + field.log(lower))));
            lower = coefficient;
        }
        self.ranking.raise(line, self.erasures[line] as usize);
    }

    /// Estimates the codeword's next syndrome on each line: the received word's, less the prediction of the error's.
    ///
    /// The estimates are a codeword of the stage's slice, plus the discrepancy of each wrong prediction.
    /// `will_go_on` says that the next few stages are unlikely to give up, which only affects the time.
    pub fn estimate(&mut self, word: &[S], will_go_on: bool) -> Result<(), Cancelled> {
        let stage = self.known;
        if stage == self.computed {
            // Where random errors have hit seven lines in eight, some line has many.
            let expects_many = will_go_on && 8 * self.ranking.with_at_least(1).len() > 7 * self.lines;
            self.computed =
                self.source.compute(word, self.lines, stage..self.stages, expects_many, &mut self.syndromes)?;
        }
        // Row `stage` still holds the received syndromes, so Σ Λ_i · (row stage − i) is the estimate.
        for (index, (out, block)) in self.estimates.chunks_mut(1 << self.block_bits).zip(&self.blocks).enumerate() {
            let first_line = index << self.block_bits;
            let length = block.longest.min(stage);
            let syndromes = self.syndromes.corner(stage - length, first_line);
            self.axis.arithmetic.convolve_columns(out, self.locators.corner(0, first_line), syndromes, length + 1);
        }
        Ok(())
    }

    /// Takes one step on every line, given the discrepancies in the estimates.
    pub fn step(&mut self, discrepancies: &[Erratum]) {
        let stage = self.known;
        let field = &*self.axis.field;
        // T_b is the received syndrome less the codeword's, and the codeword's is the estimate less the discrepancy.
        let mut syndromes = self.syndromes.corner_mut(stage, 0);
        let syndromes = syndromes.row(0, self.estimates.len());
        self.axis.arithmetic.add_scaled(syndromes, field.neg(1), &self.estimates);

        let minus_discrepancies = &mut *self.minus_discrepancies;
        let inverse_discrepancies = &mut *self.inverse_discrepancies;
        for &Erratum { position, value: discrepancy } in discrepancies {
            let line = position as usize;
            syndromes[line] = S::of(field.add(syndromes[line].get(), discrepancy));
            let erasures = self.erasures[line] as usize;
            if stage < erasures {
                continue;
            }
            minus_discrepancies[line] = S::of(field.neg(discrepancy));
            let mut weight = self.ranking.weight(line);
            if weight <= stage {
                weight = 2 * (stage + 1) - weight;
                self.ranking.raise(line, weight);
                inverse_discrepancies[line] = S::of(field.div(1, discrepancy));
            }
            let block = &mut self.blocks[line >> self.block_bits];
            block.changing = block.changing.max((weight + erasures) / 2 + 1);
        }
        self.update_polynomials(stage);
        self.known += 1;
        self.all_held = discrepancies.is_empty();
        debug_assert!(discrepancies.iter().all(|wrong| self.holds_at(wrong.position as usize, stage)));
    }

    /// Λ = Λ − ΔB, and then B = B + Λ/Δ where the recurrence has grown. The other lines have factors of zero.
    #[inline]
    fn update_polynomials(&mut self, stage: usize) {
        let arithmetic = &*self.axis.arithmetic;
        let constant_term = self.auxiliary_row(stage);
        for (index, block) in self.blocks.iter_mut().enumerate().filter(|(_, block)| block.changing > 0) {
            let first = index << self.block_bits;
            let lanes = first..self.estimates.len().min((index + 1) << self.block_bits);
            let minus = &mut self.minus_discrepancies[lanes.clone()];
            let inverses = &mut self.inverse_discrepancies[lanes];
            let locators = &mut self.locators;
            let auxiliaries = &mut self.auxiliaries;
            arithmetic.add_scaled_columns(
                locators.corner_mut(0, first),
                minus,
                auxiliaries.corner(constant_term, first),
                block.changing,
            );
            arithmetic.add_scaled_columns(
                auxiliaries.corner_mut(constant_term, first),
                inverses,
                locators.corner(0, first),
                block.changing,
            );
            minus.fill(S::default());
            inverses.fill(S::default());
            *block = Block { longest: block.longest.max(block.changing - 1), changing: 0 };
        }
    }

    /// Whether a line's recurrence gives its syndrome `b`, or is too long to speak of it.
    fn holds_at(&self, line: usize, b: usize) -> bool {
        let field = &self.axis.field;
        let term = |i: usize| field.mul(self.locators.get(i, line), self.syndromes.get(b - i, line));
        self.length(line) > b || (0..=self.length(line)).fold(0, |sum, i| field.add(sum, term(i))) == 0
    }

    /// Appends the errata that explain the known syndromes of every line. Returns false if some line has none, or
    /// the word is cancelled.
    ///
    /// With `invert`, all syndromes are known, and a line whose recurrence is no locator takes the inverse transform.
    pub fn solve(&mut self, invert: bool, errata: &mut Vec<Erratum>) -> bool {
        debug_assert!(!invert || self.known == self.axis.side());
        let lines = self.lines as u32;
        for &line in self.ranking.with_at_least(1) {
            let mut found =
                |on_line: Erratum| errata.push(Erratum { position: on_line.position * lines + line, ..on_line });
            let line = line as usize;
            let syndromes = self.syndromes.column(line);
            // A heavier line has other recurrences that are as short.
            let is_unique = self.ranking.weight(line) <= self.known;
            if !self.axis.is_short() && check_watched().is_err() {
                return false;
            } else if is_unique
                && self.forney.solve(self.length(line), self.locators.column(line), syndromes, &mut found)
            {
                continue;
            } else if !invert {
                return false;
            }
            self.forney.invert(syndromes, found);
        }
        true
    }

    /// A line's known syndromes, and its Λ.
    #[cfg(test)]
    pub fn state(&self, line: usize) -> (Vec<u16>, Vec<u16>) {
        let syndromes = (0..self.known).map(self.syndromes.column(line)).collect();
        (syndromes, (0..=self.length(line)).map(self.locators.column(line)).collect())
    }
}
