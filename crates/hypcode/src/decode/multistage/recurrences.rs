//! Berlekamp and Massey's algorithm on all lines at once, a line in each lane.

use std::{ops::Range, sync::Arc};

use super::ranking::Ranking;
use crate::{
    decode::reed_solomon::{Erratum, Forney},
    kernel::{Buffer, Rows, RowsMut, Shape, Symbol},
    poly::{Axis, Map, Transformer, Window},
};

/// For each line along an axis, the syndromes of its error so far and the shortest recurrence that they obey.
///
/// Every matrix has a column for each line.
pub(super) struct Recurrences<S> {
    axis: Arc<Axis<S>>,
    axes: Vec<Arc<Axis<S>>>,
    lines: usize,
    /// The lines, padded to whole vectors.
    width: usize,
    stride: usize,
    /// Lines are grouped in blocks of this power of two, so that one long recurrence slows only its own block.
    block_bits: u32,
    /// Row b holds the received word's syndrome b until stage b, and the error's from then on.
    syndromes: Buffer<S>,
    /// The rows of `syndromes` that are filled.
    fetched: usize,
    /// Row i holds the coefficient of z^i in the locator Λ.
    locators: Buffer<S>,
    /// The polynomial B that corrects Λ. At stage b its coefficient i is in row `side − b + i`, so that the next
    /// stage finds it multiplied by z.
    correctors: Buffer<S>,
    /// For each line, minus its discrepancy; and the inverse of the discrepancy where the recurrence grows.
    factors: [Buffer<S>; 2],
    erased: Vec<u32>,
    blocks: Vec<Block>,
    ranking: Ranking,
    forney: Forney<S>,
    all_syndromes: Buffer<S>,
    transformer: Transformer<S>,
}

#[derive(Clone, Copy, Default)]
struct Block {
    /// The longest recurrence.
    longest: usize,
    /// The rows of Λ that this stage changes.
    changing: usize,
}

impl<S: Symbol> Recurrences<S> {
    pub fn new(axes: &[Arc<Axis<S>>]) -> Self {
        let (axis, side) = (&axes[0], axes[0].side());
        let lines: usize = axes[1..].iter().map(|axis| axis.side()).product();
        let width = lines.next_multiple_of(axis.arithmetic.lanes());
        // An odd number of cache lines spreads a column over the cache.
        let stride = if width > 64 { (width.div_ceil(64) | 1) * 64 } else { width };
        let block_bits = axis.arithmetic.lanes().max(32).ilog2();
        let matrix = |rows: usize| Buffer::zeroed(rows * stride);
        let mut locators = matrix(side + 1);
        locators[..width].fill(S::of(1));
        Self {
            axis: axis.clone(),
            axes: axes.to_vec(),
            all_syndromes: Buffer::default(),
            transformer: Transformer::default(),
            lines,
            width,
            stride,
            block_bits,
            syndromes: matrix(side),
            fetched: 0,
            locators,
            correctors: matrix(side + 2),
            factors: [matrix(1), matrix(1)],
            erased: vec![0; lines],
            blocks: vec![Block::default(); lines.div_ceil(1 << block_bits)],
            ranking: Ranking::new(lines, side),
            forney: Forney::new(axis),
        }
    }

    /// The length of a word that [`predict`](Self::predict) writes.
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn ranking(&self) -> &Ranking {
        &self.ranking
    }

    /// Forgets the last word, and starts each line's locator with its erasures.
    pub fn start(&mut self, erasures: &[u32]) {
        let (field, stride) = (&*self.axis.field, self.stride);
        let longest = self.blocks.iter().fold(0, |longest, block| longest.max(block.longest));
        self.locators[stride..(longest + 1) * stride].fill(S::default());
        self.correctors[(self.axis.side() - self.fetched.max(longest)) * stride..].fill(S::default());
        self.correctors[(self.axis.side() + 1) * stride..].fill(S::of(1));
        self.ranking.with_at_least(1).iter().for_each(|&line| self.erased[line as usize] = 0);
        self.ranking.clear();
        self.blocks.fill(Block::default());
        self.fetched = 0;

        for &position in erasures {
            let (index, line) = (position / self.lines as u32, (position % self.lines as u32) as usize);
            let log = field.log(field.neg(self.axis.points[index as usize]));
            self.erased[line] += 1;
            let mut lower = 1;
            for coefficient in
                self.locators[stride + line..].iter_mut().step_by(stride).take(self.erased[line] as usize)
            {
                let old = coefficient.get();
                *coefficient = S::of(field.add(old, field.exp(log + field.log(lower))));
                lower = old;
            }
            self.ranking.raise(line, self.erased[line] as usize);
        }
        // A line with e erasures waits until stage e, where B must be zΛ.
        for &line in self.ranking.with_at_least(1) {
            let (line, erased) = (line as usize, self.erased[line as usize] as usize);
            for power in 0..=erased {
                self.correctors[(self.axis.side() + 1 - erased + power) * stride + line] =
                    self.locators[power * stride + line];
            }
            let block = &mut self.blocks[line >> self.block_bits];
            block.longest = block.longest.max(erased);
        }
    }

    /// Writes the received word's syndromes of this stage, less what each recurrence predicts for the error's.
    ///
    /// The result is a codeword of the stage's slice, plus the discrepancy of each wrong prediction.
    pub fn predict(&mut self, stage: usize, stages: usize, word: &[S], out: &mut [S]) {
        if stage == self.fetched {
            self.fetch(stage..stages, word);
        }
        for (index, (out, block)) in out.chunks_mut(1 << self.block_bits).zip(&self.blocks).enumerate() {
            let length = block.longest.min(stage);
            let locators = Rows::new(&self.locators[index << self.block_bits..], self.stride);
            let syndromes =
                Rows::new(&self.syndromes[(stage - length) * self.stride + (index << self.block_bits)..], self.stride);
            self.axis.arithmetic.convolve_columns(out, locators, syndromes, length + 1);
        }
    }

    /// Computes some of these syndromes of every line, from the first on.
    fn fetch(&mut self, mut rows: Range<usize>, word: &[S]) {
        if rows.start >= 16 && rows.len() >= 32 && self.axis.has_fft(Map::Checks) {
            // This word is one of the few that need many stages, and the FFT gives them all at once.
            self.all_syndromes.set_length(word.len());
            let window = Window { read: 0..self.axis.side(), write: 0..self.axis.side() };
            self.transformer.apply_from(
                Some(word),
                &self.axes,
                0,
                Map::Checks,
                |_| window.clone(),
                &mut self.all_syndromes,
            );
            let out = RowsMut::new(&mut self.syndromes[rows.start * self.stride..], self.stride);
            self.axis.arithmetic.copy(
                out,
                Rows::new(&self.all_syndromes[rows.start * self.lines..], self.lines),
                rows.len(),
                self.lines,
            );
            self.fetched = rows.end;
            return;
        }
        // A clean word needs one stage; after that, several rows in one pass are cheaper than each alone.
        rows.end = rows.end.min(if rows.start == 0 { 1 } else { rows.start + 4 });
        self.fetched = rows.end;
        self.axis.visit_rows(Map::Checks, rows, self.axis.side(), |rows, checks| {
            let out = RowsMut::new(&mut self.syndromes[rows.start * self.stride..], self.stride);
            let shape = Shape { height: rows.len(), depth: self.axis.side(), width: self.lines };
            self.axis.arithmetic.multiply(out, checks, Rows::new(word, self.lines), shape);
        });
    }

    /// Takes one step on every line, from what [`predict`](Self::predict) wrote and the discrepancies found in it.
    pub fn step(&mut self, stage: usize, predicted: &[S], discrepancies: &[Erratum]) {
        let (field, arithmetic, stride) = (&*self.axis.field, &*self.axis.arithmetic, self.stride);
        let syndromes = &mut self.syndromes[stage * stride..][..self.width];
        arithmetic.add_scaled(syndromes, field.neg(1), predicted);

        let [negated, inverses] = &mut self.factors;
        for &Erratum { position, value } in discrepancies {
            let line = position as usize;
            syndromes[line] = S::of(field.add(syndromes[line].get(), value));
            let (erased, mut load) = (self.erased[line] as usize, self.ranking.load(line));
            if stage < erased {
                continue;
            }
            negated[line] = S::of(field.neg(value));
            if load <= stage {
                load = 2 * (stage + 1) - load;
                self.ranking.raise(line, load);
                inverses[line] = S::of(field.div(1, value));
            }
            let block = &mut self.blocks[line >> self.block_bits];
            block.changing = block.changing.max((load + erased) / 2 + 1);
        }

        // Λ −= discrepancy · B. Where the recurrence grows, B becomes the old Λ over the discrepancy, which is
        // B + (the new Λ) / discrepancy.
        for (index, block) in self.blocks.iter_mut().enumerate().filter(|(_, block)| block.changing > 0) {
            let lanes = index << self.block_bits..self.width.min((index + 1) << self.block_bits);
            let locators = &mut self.locators[lanes.start..];
            let correctors = &mut self.correctors[(self.axis.side() - stage) * stride + lanes.start..];
            arithmetic.add_scaled_columns(
                RowsMut::new(locators, stride),
                &negated[lanes.clone()],
                Rows::new(correctors, stride),
                block.changing,
            );
            arithmetic.add_scaled_columns(
                RowsMut::new(correctors, stride),
                &inverses[lanes.clone()],
                Rows::new(locators, stride),
                block.changing,
            );
            negated[lanes.clone()].fill(S::default());
            inverses[lanes].fill(S::default());
            *block = Block { longest: block.longest.max(block.changing - 1), changing: 0 };
        }
    }

    /// Appends the errors that explain the first `known` syndromes of every line. Returns false if some line has none.
    ///
    /// With `invert`, all syndromes are known, and a line whose recurrence fails takes the inverse transform.
    pub fn solve(&mut self, known: usize, invert: bool, errata: &mut Vec<Erratum>) -> bool {
        let (stride, lines) = (self.stride, self.lines as u32);
        self.ranking.with_at_least(1).iter().all(|&line| {
            let (locator, syndromes) = (&self.locators[line as usize..], &self.syndromes[line as usize..]);
            let syndrome = |b: usize| syndromes[b * stride].get();
            let mut found =
                |erratum: Erratum| errata.push(Erratum { position: erratum.position * lines + line, ..erratum });
            let load = self.ranking.load(line as usize);
            let length = (load + self.erased[line as usize] as usize) / 2;
            if load <= known && self.forney.solve(length, |i| locator[i * stride].get(), syndrome, &mut found) {
                return true;
            }
            if invert {
                self.forney.invert(syndrome, found);
            }
            invert
        })
    }
}
