//! The additive FFT of Lin, Chung and Han, on the first points of GF(2^e).
//!
//! The integers below 2^i are a subspace. Let s_i be the polynomial that vanishes there and is 1 at 2^i; it is
//! additive, so its terms are x, x², x⁴, …. The products of the s_i over the bits i of j, for j = 0, 1, 2, …, have
//! degree j and form the *subspace basis*, in which evaluation is a network of butterflies.
//!
//! Every method works down the columns of a tile, whose rows are a power of two in number. Level i combines rows that
//! are 2^i apart. A tile may also be one line alone. Its high levels then fill the lanes as they are. For the low
//! levels it is *folded*: cut into short pieces, which become the columns of a tile.

use std::{ops::Range, sync::Arc};

use crate::{
    kernel::{Arithmetic, Buffer, Butterfly, CALL, Costs, LogTables, MAX_LANES, Rows, RowsMut, Symbol},
    work::cut_offs::{FOLDED_SYMBOLS, LONGEST_PIECE, SHORTEST_PIECE},
};

pub(crate) struct AdditiveFft<S> {
    arithmetic: Arc<dyn Arithmetic<S>>,
    /// At the middle of each block of 2^(i + 1) points, the value of s_i on the block's lower half.
    twiddles: Vec<S>,
    /// The length of the pieces for butterflies: one vector, or the whole field.
    piece: usize,
    /// The twiddles between pieces; and those inside, with a column for each piece.
    high_twiddles: Vec<S>,
    low_twiddles: Vec<S>,
    /// For each s_i, its leading coefficient and that number's inverse.
    leads: Vec<(u16, u16)>,
    /// For each s_i made monic, the coefficients of x^(2^j) for j < i.
    tails: Vec<Vec<u16>>,
}

#[derive(Clone, Copy, PartialEq)]
enum BasisChange {
    ToSubspace,
    ToMonomial,
    /// The transpose of `ToSubspace`: from a linear form's values on the subspace basis to those on the monomials.
    OfForms,
}

impl<S: Symbol> AdditiveFft<S> {
    pub fn new(field: &LogTables, arithmetic: &Arc<dyn Arithmetic<S>>) -> Self {
        let q = field.order;
        let (mut twiddles, mut leads, mut tails) = (vec![S::default(); q], Vec::new(), Vec::new());
        let mut monic = vec![1];
        for level in 0..q.ilog2() as usize {
            let value = |x: usize| {
                monic.iter().enumerate().fold(0, |sum, (j, &c)| sum ^ field.mul(c, field.pow(x as u16, 1 << j)))
            };
            let half = 1 << level;
            let unit = value(1 << level);
            for bit in (level + 1..q.ilog2() as usize).map(|bit| 1 << bit) {
                // s_i is additive, so each bit of a block's start adds a constant.
                let step = field.div(value(bit), unit);
                for middle in (half..bit).step_by(2 * half) {
                    twiddles[bit + middle] = S::of(twiddles[middle].get() ^ step);
                }
            }
            leads.push((field.div(1, unit), unit));
            tails.push(monic[..level].to_vec());
            // The next subspace is this one and one coset: multiply s by s + s(2^i).
            let squares = [0].into_iter().chain(monic.iter().map(|&c| field.mul(c, c)));
            monic = squares.zip(monic.iter().chain(&[0])).map(|(square, &c)| square ^ field.mul(unit, c)).collect();
        }
        let piece = arithmetic.lanes().min(q);
        let mut low_twiddles = vec![S::default(); q + MAX_LANES];
        arithmetic.transpose(RowsMut::new(&mut low_twiddles, q / piece), Rows::new(&twiddles, piece), q / piece, piece);
        let high_twiddles = twiddles.iter().step_by(piece).copied().collect();
        Self { arithmetic: arithmetic.clone(), twiddles, piece, high_twiddles, low_twiddles, leads, tails }
    }

    /// About the cycles for one line of [`evaluate`](Self::evaluate) or [`power_sums`](Self::power_sums).
    pub fn cost(costs: &Costs, rows: usize, terms: usize, width: usize) -> f32 {
        let block = terms.next_power_of_two().min(rows);
        // The lines of a tile share the calls of the change of basis. Those of a single line count as its folding.
        let calls = if width == 1 { 0.0 } else { 2.5 * block as f32 * CALL / width as f32 };
        Self::network_cost(costs, rows, terms, width) + Self::basis_cost(costs, block) + calls
    }

    /// The part of that for the butterflies, and for folding a single line.
    pub fn network_cost(costs: &Costs, rows: usize, terms: usize, width: usize) -> f32 {
        let block = terms.next_power_of_two().min(rows);
        let levels = block.ilog2() as f32;
        let butterflies = costs.times * rows as f32 * (1.0 + 0.6 * levels);
        let low_levels = (costs.lanes.ilog2() as f32).min(levels);
        let folding = rows as f32 * (1.0 + 0.5 * low_levels * costs.mul) + (200.0 + 0.2 * block as f32) * CALL;
        butterflies + if width == 1 { folding } else { 0.0 }
    }

    /// The part for the products in the change between the monomials and the subspace basis.
    pub fn basis_cost(costs: &Costs, rows: usize) -> f32 {
        0.3 * costs.times * (rows * rows.ilog2().pow(2) as usize) as f32
    }

    /// From coefficients, of which all but the first `terms` are zero, to the values at 0, 1, 2, ….
    pub fn evaluate(&self, tile: &mut [S], width: usize, terms: usize, spare: &mut Buffer<S>) {
        let block = self.block(terms, tile.len() / width, width);
        self.change(BasisChange::ToSubspace, &mut tile[..block * width], width, spare);
        // On each coset of the block, the upper levels would only copy.
        for start in (block * width..tile.len()).step_by(block * width) {
            tile.copy_within(..block * width, start);
        }
        self.network(Butterfly::Evaluate, tile, width, 0, block, spare);
    }

    /// The transpose of [`evaluate`](Self::evaluate): from values w to the first `count` sums Σ x^b w(x).
    pub fn power_sums(&self, tile: &mut [S], width: usize, count: usize, spare: &mut Buffer<S>) {
        let block = self.block(count, tile.len() / width, width);
        self.network(Butterfly::PowerSums, tile, width, 0, block, spare);
        let (sums, cosets) = tile.split_at_mut(block * width);
        cosets.chunks_exact(block * width).for_each(|coset| self.arithmetic.add(sums, coset));
        self.change(BasisChange::OfForms, sums, width, spare);
    }

    /// Runs a network on the least block that holds the rows from `first` on.
    pub fn run(&self, kind: Butterfly, tile: &mut [S], width: usize, first: usize, spare: &mut Buffer<S>) {
        let rows = tile.len() / width;
        let block = self.block(rows - first, rows, width);
        self.network(kind, &mut tile[(rows - block) * width..], width, rows - block, block, spare);
    }

    /// From values to the coefficients in the subspace basis, for the least block that holds the rows from `first` on.
    pub fn interpolate(&self, tile: &mut [S], width: usize, first: usize, spare: &mut Buffer<S>) {
        let rows = tile.len() / width;
        let block = self.block(rows - first, rows, width);
        self.network(Butterfly::Interpolate, tile, width, 0, block, spare);
        // To the last block, the upper levels would only add the others.
        let (others, last) = tile.split_at_mut((rows - block) * width);
        others.chunks_exact(block * width).for_each(|other| self.arithmetic.add(last, other));
    }

    /// From coefficients in the subspace basis to those of 1, x, x², ….
    pub fn to_monomial(&self, tile: &mut [S], width: usize, spare: &mut Buffer<S>) {
        self.change(BasisChange::ToMonomial, tile, width, spare);
    }

    /// The leading coefficient of polynomial j of the subspace basis.
    pub fn lead(&self, field: &LogTables, j: usize) -> u16 {
        let factors = self.leads.iter().enumerate().filter(|(level, _)| j >> level & 1 == 1);
        factors.fold(1, |product, (_, lead)| field.mul(product, lead.0))
    }

    /// The rows of the least block that holds `wanted` of them. In a line it is whole pieces.
    fn block(&self, wanted: usize, rows: usize, width: usize) -> usize {
        wanted.max(if width == 1 { self.piece } else { 1 }).next_power_of_two().min(rows)
    }

    /// Runs a network on each `block` rows of `tile`, whose first row belongs to the point `start`.
    fn network(
        &self,
        kind: Butterfly,
        tile: &mut [S],
        width: usize,
        start: usize,
        block: usize,
        spare: &mut Buffer<S>,
    ) {
        let on_blocks = |tile: &mut [S], width: usize, twiddles: &[S], block: usize| {
            let mut first = 0;
            while first * width < tile.len() {
                self.arithmetic.butterflies(
                    kind,
                    &mut tile[first * width..][..block * width],
                    &twiddles[first..][..block],
                );
                first += block;
            }
        };
        if width > 1 || self.piece == 1 {
            return on_blocks(tile, width, &self.twiddles[start..], block);
        }
        let high_levels = |tile: &mut [S]| {
            if block > self.piece {
                on_blocks(tile, self.piece, &self.high_twiddles[start / self.piece..], block / self.piece);
            }
        };
        if kind.goes_down() {
            high_levels(tile);
        }
        self.folded(tile, self.piece.min(block), spare, |pieces, width, first| {
            self.low_levels(kind, pieces, width, start / self.piece + first);
        });
        if !kind.goes_down() {
            high_levels(tile);
        }
    }

    /// The butterflies inside the pieces from the `first` on. Each lane has twiddles of its own.
    fn low_levels(&self, kind: Butterfly, pieces: &mut [S], width: usize, first: usize) {
        let arithmetic = &*self.arithmetic;
        let levels = (pieces.len() / width).ilog2();
        let stride = self.twiddles.len() / self.piece;
        for half in (0..levels).map(|step| 1 << if kind.goes_down() { levels - 1 - step } else { step }) {
            for (index, block) in pieces.chunks_exact_mut(2 * half * width).enumerate() {
                let twiddles = &self.low_twiddles[(2 * index + 1) * half * stride + first..][..width];
                let twist = |out: &mut [S], term: &[S]| {
                    arithmetic.add_scaled_columns(RowsMut::new(out, width), twiddles, Rows::new(term, width), half);
                };
                let (low, high) = block.split_at_mut(half * width);
                match kind {
                    Butterfly::Evaluate => {
                        twist(low, high);
                        arithmetic.add(high, low);
                    }
                    Butterfly::Interpolate => {
                        arithmetic.add(high, low);
                        twist(low, high);
                    }
                    Butterfly::PowerSums => {
                        arithmetic.add(low, high);
                        twist(high, low);
                    }
                    Butterfly::ToNewton | Butterfly::FromNewton => twist(low, high),
                }
            }
        }
    }

    /// Hands `work` the pieces of a line as the columns of tiles, each with its width and the index of its first piece.
    fn folded(&self, line: &mut [S], piece: usize, spare: &mut Buffer<S>, work: impl Fn(&mut [S], usize, usize)) {
        let together = (FOLDED_SYMBOLS / piece).max(MAX_LANES);
        for (index, part) in line.chunks_mut(together * piece).enumerate() {
            let pieces = part.len() / piece;
            let width = pieces.next_multiple_of(self.arithmetic.lanes());
            spare.set_length(piece * width);
            self.arithmetic.transpose(RowsMut::new(spare, width), Rows::new(part, piece), pieces, piece);
            work(spare, width, index * together);
            self.arithmetic.transpose(RowsMut::new(part, piece), Rows::new(spare, width), piece, pieces);
        }
    }

    fn change(&self, change: BasisChange, tile: &mut [S], width: usize, spare: &mut Buffer<S>) {
        let rows = tile.len() / width;
        let levels = rows.ilog2() as usize;
        if width > 1 {
            return self.change_levels(change, tile, width, 1..levels);
        }
        let piece = (rows / self.arithmetic.lanes().max(SHORTEST_PIECE)).clamp(SHORTEST_PIECE, LONGEST_PIECE).min(rows);
        let low = piece.ilog2() as usize;
        if change == BasisChange::ToSubspace {
            self.change_levels(change, tile, 1, low..levels);
        }
        self.folded(tile, piece, spare, |pieces, width, _| self.change_levels(change, pieces, width, 1..low));
        if change != BasisChange::ToSubspace {
            self.change_levels(change, tile, 1, low..levels);
        }
    }

    /// `ToSubspace` divides each block by s_i, from the top level down, and leaves the remainder below the quotient.
    fn change_levels(&self, change: BasisChange, tile: &mut [S], width: usize, levels: Range<usize>) {
        for step in 0..levels.len() {
            let level = if change == BasisChange::ToSubspace { levels.end - 1 - step } else { levels.start + step };
            let (lead, inverse) = self.leads[level];
            for block in tile.chunks_exact_mut(width << (level + 1)) {
                if change == BasisChange::ToSubspace {
                    self.divide_quarter(change, block, level, 3);
                    self.divide_quarter(change, block, level, 2);
                }
                let factor = if change == BasisChange::ToMonomial { lead } else { inverse };
                self.arithmetic.scale(&mut block[width << level..], factor);
                if change != BasisChange::ToSubspace {
                    self.divide_quarter(change, block, level, 2);
                    self.divide_quarter(change, block, level, 3);
                }
            }
        }
    }

    /// One step of long division, which is its own inverse; or its transpose.
    ///
    /// The terms of s_i after the first have at most half its degree, so a whole quarter of the block is part of the
    /// quotient at once.
    #[inline(always)]
    fn divide_quarter(&self, change: BasisChange, block: &mut [S], level: usize, quarter: usize) {
        let length = block.len() / 4;
        let width = block.len() >> (level + 1);
        let (below, quotient) = block[..(quarter + 1) * length].split_at_mut(quarter * length);
        for (term, &coefficient) in self.tails[level].iter().enumerate() {
            let remainder = &mut below[(quarter - 2) * length + (width << term)..][..length];
            match change {
                BasisChange::OfForms => self.arithmetic.add_scaled(quotient, coefficient, remainder),
                _ => self.arithmetic.add_scaled(remainder, coefficient, quotient),
            }
        }
    }
}
