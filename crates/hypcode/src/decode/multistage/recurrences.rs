//! Berlekamp and Massey's algorithm on all lines of a word, a line in each vector lane.
//!
//! [`Locators`] has the step, and its invariant. A stage changes the errata weights of a few lines alone, so they are
//! kept line by line, and in order.

use std::sync::Arc;

use super::{ranking::Ranking, syndromes::SyndromeSource};
use crate::{
    decode::line::{Columns, Erratum, Forney, Locators},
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
    locators: Locators<S>,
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
    /// That of the longest that this stage changes.
    changing: usize,
}

impl<S: Symbol> Recurrences<S> {
    pub fn new(axes: &[Arc<Axis<S>>]) -> Self {
        let axis = &axes[0];
        let side = axis.side();
        let lines: usize = axes[1..].iter().map(|axis| axis.side()).product();
        let width = lines.next_multiple_of(axis.arithmetic.lanes());
        let block_bits = axis.arithmetic.lanes().max(MIN_BLOCK).ilog2();
        Self {
            axis: axis.clone(),
            lines,
            stages: 0,
            known: 0,
            computed: 0,
            syndromes: Columns::zeroed(side, width),
            locators: Locators::new(axis, side, width),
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
        for &line in self.ranking.with_at_least(1) {
            let line = line as usize;
            let erasures = self.erasures[line] as usize;
            self.locators.wait(line, erasures);
            let block = &mut self.blocks[line >> self.block_bits];
            block.longest = block.longest.max(erasures);
        }
        outcome
    }

    /// It touches only what the last word used.
    fn clear(&mut self) {
        let longest = self.blocks.iter().fold(0, |longest, block| longest.max(block.longest));
        self.locators.clear(self.computed, longest);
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
        let locators = &mut self.locators.coefficients;
        let mut lower = 1;
        for power in 1..=self.erasures[line] as usize {
            let coefficient = locators.get(power, line);
            locators.set(power, line, field.add(coefficient, field.exp(log_factor + field.log(lower))));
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
            self.locators.convolve(stage, index << self.block_bits, block.longest, &self.syndromes, out);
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
            block.changing = block.changing.max((weight + erasures) / 2);
        }
        self.update_polynomials(stage);
        self.known += 1;
        self.all_held = discrepancies.is_empty();
        debug_assert!(discrepancies.iter().all(|wrong| self.holds_at(wrong.position as usize, stage)));
    }

    /// Takes the step in each block that it changes. The other lines there have factors of zero.
    #[inline]
    fn update_polynomials(&mut self, stage: usize) {
        for (index, block) in self.blocks.iter_mut().enumerate().filter(|(_, block)| block.changing > 0) {
            let first = index << self.block_bits;
            let lanes = first..self.estimates.len().min((index + 1) << self.block_bits);
            let minus = &mut self.minus_discrepancies[lanes.clone()];
            let inverses = &mut self.inverse_discrepancies[lanes];
            self.locators.step(stage, first, block.changing, minus, inverses);
            minus.fill(S::default());
            inverses.fill(S::default());
            *block = Block { longest: block.longest.max(block.changing), changing: 0 };
        }
    }

    /// Whether a line's recurrence gives its syndrome `b`, or is too long to speak of it.
    fn holds_at(&self, line: usize, b: usize) -> bool {
        let field = &self.axis.field;
        let term = |i: usize| field.mul(self.locators.coefficients.get(i, line), self.syndromes.get(b - i, line));
        self.length(line) > b || (0..=self.length(line)).fold(0, |sum, i| field.add(sum, term(i))) == 0
    }

    /// Appends the errata that explain the known syndromes of every line. Returns false if some line has none, or
    /// the word is cancelled.
    ///
    /// With `invert`, all syndromes are known, and a line whose recurrence is no locator takes the inverse transform.
    pub fn solve(&mut self, invert: bool, errata: &mut Vec<Erratum>) -> bool {
        debug_assert!(!invert || self.known == self.axis.side());
        (0..self.ranking.with_at_least(1).len())
            .all(|rank| (self.axis.is_short() || check_watched().is_ok()) && self.solve_line(rank, invert, errata))
    }

    /// The lines whose recurrences have never made a prediction that they could have got wrong.
    pub fn untested(&self) -> usize {
        self.ranking.with_at_least(self.known).len()
    }

    /// Appends the errata of the other lines, as far as their recurrences are locators.
    pub fn solve_tested(&mut self, errata: &mut Vec<Erratum>) {
        for rank in self.untested()..self.ranking.with_at_least(1).len() {
            self.solve_line(rank, false, errata);
        }
    }

    /// [`solve`](Self::solve) for the line of this rank.
    #[inline]
    fn solve_line(&mut self, rank: usize, invert: bool, errata: &mut Vec<Erratum>) -> bool {
        let line = self.ranking.with_at_least(1)[rank];
        let lines = self.lines as u32;
        let mut found =
            |on_line: Erratum| errata.push(Erratum { position: on_line.position * lines + line, ..on_line });
        let line = line as usize;
        let syndromes = self.syndromes.column(line);
        let locator = self.locators.coefficients.column(line);
        // A heavier line has other recurrences that are as short.
        let is_unique = self.ranking.weight(line) <= self.known;
        let is_solved = is_unique && self.forney.solve(self.length(line), locator, syndromes, &mut found);
        if !is_solved && invert {
            self.forney.invert(syndromes, found);
        }
        is_solved || invert
    }

    /// A line's known syndromes, and its Λ.
    #[cfg(test)]
    pub fn state(&self, line: usize) -> (Vec<u16>, Vec<u16>) {
        let syndromes = (0..self.known).map(self.syndromes.column(line)).collect();
        (syndromes, (0..=self.length(line)).map(self.locators.coefficients.column(line)).collect())
    }
}
