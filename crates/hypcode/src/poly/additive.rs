//! The additive FFT of Lin, Chung and Han, on the first points of GF(2^e).
//!
//! The integers below 2^i are a subspace. Let s_i be the polynomial that vanishes there and is 1 at 2^i; it is
//! additive, so its terms are x, x², x⁴, …. The products of the s_i over the bits i of j, for j = 0, 1, 2, …, have
//! degree j and form the *subspace basis*, in which evaluation is a network of butterflies.

use super::{Map, Window};
use crate::kernel::{Arithmetic, Butterfly, LogTables, Symbol};

pub(super) struct AdditiveFft<S> {
    /// The points in use. The transform runs on the next power of two.
    side: usize,
    whole_field: bool,
    /// At the middle of each block of 2^(i + 1) points, the value of s_i on the block's lower half.
    twiddles: Vec<S>,
    /// For each s_i, its leading coefficient and that number's inverse.
    leads: Vec<(u16, u16)>,
    /// For each s_i made monic, the coefficients of x^(2^j) for j < i.
    tails: Vec<Vec<u16>>,
}

impl<S: Symbol> AdditiveFft<S> {
    pub fn new(field: &LogTables, side: usize) -> Self {
        let size = side.next_power_of_two();
        let (mut twiddles, mut leads, mut tails) = (vec![S::default(); size], Vec::new(), Vec::new());
        let mut monic = vec![1];
        for level in 0..size.ilog2() as usize {
            let value = |x: usize| {
                monic.iter().enumerate().fold(0, |sum, (j, &c)| sum ^ field.mul(c, field.pow(x as u16, 1 << j)))
            };
            let unit = value(1 << level);
            for start in (0..size).step_by(2 << level) {
                twiddles[start + (1 << level)] = S::of(field.div(value(start), unit));
            }
            leads.push((field.div(1, unit), unit));
            tails.push(monic[..level].to_vec());
            // The next subspace is this one and one coset: multiply s by s + s(2^i).
            let squares = [0].into_iter().chain(monic.iter().map(|&c| field.mul(c, c)));
            monic = squares.zip(monic.iter().chain(&[0])).map(|(square, &c)| square ^ field.mul(unit, c)).collect();
        }
        Self { side, whole_field: side == field.order, twiddles, leads, tails }
    }

    /// The rows that a tile must have.
    pub fn size(&self) -> usize {
        self.twiddles.len()
    }

    /// Whether [`apply`](Self::apply) can do `map`.
    pub fn supports(&self, map: Map) -> bool {
        map != Map::Powers && (map != Map::Checks || self.whole_field)
    }

    /// Applies `map` down each column of `tile`. Rows outside the window are zero before, and anything after.
    pub fn apply(&self, arithmetic: &dyn Arithmetic<S>, map: Map, window: &Window, tile: &mut [S]) {
        let width = tile.len() / self.size();
        // Runs a network on the least block that holds the rows from `first` on.
        let run = |kind, first: usize, tile: &mut [S]| {
            let start = self.size() - (self.size() - first).next_power_of_two();
            arithmetic.butterflies(kind, &mut tile[start * width..], &self.twiddles[start..]);
        };
        let padded = self.side < self.size();
        match map {
            Map::Evaluate => {
                self.monomial_to_subspace(arithmetic, tile, width);
                run(Butterfly::Evaluate, 0, tile);
            }
            Map::Interpolate => {
                run(Butterfly::Interpolate, 0, tile);
                if padded {
                    // Newton's first coefficients depend on the first points alone.
                    run(Butterfly::ToNewton, 0, tile);
                    tile[self.side * width..].fill(S::default());
                    run(Butterfly::FromNewton, 0, tile);
                }
                self.subspace_to_monomial(arithmetic, tile, width);
            }
            Map::ToGraded if !padded => run(Butterfly::Interpolate, 0, tile),
            Map::ToGraded | Map::ToNewton => {
                run(Butterfly::Interpolate, 0, tile);
                run(Butterfly::ToNewton, window.write.start, tile);
            }
            Map::FromNewton => {
                run(Butterfly::FromNewton, window.read.start, tile);
                run(Butterfly::Evaluate, window.read.start, tile);
            }
            Map::Checks => {
                // Over the whole field, syndrome b is the coefficient of x^(q−1−b); the last takes that of x^(q−1) too.
                self.apply(arithmetic, Map::Interpolate, window, tile);
                let (low, high) = tile.split_at_mut(tile.len() / 2);
                arithmetic.add_scaled(&mut low[..width], 1, &high[high.len() - width..]);
                low.chunks_exact_mut(width).zip(high.rchunks_exact_mut(width)).for_each(|(a, b)| a.swap_with_slice(b));
            }
            Map::Powers => unreachable!("only a matrix does {map:?}"),
        }
    }

    /// Divides each block by s_i, from the top level down, leaving the remainder below the quotient.
    fn monomial_to_subspace(&self, arithmetic: &dyn Arithmetic<S>, tile: &mut [S], width: usize) {
        for level in (1..self.tails.len()).rev() {
            for block in tile.chunks_exact_mut(width << (level + 1)) {
                self.subtract_multiple(arithmetic, block, level, 3);
                self.subtract_multiple(arithmetic, block, level, 2);
                arithmetic.scale(&mut block[width << level..], self.leads[level].1);
            }
        }
    }

    fn subspace_to_monomial(&self, arithmetic: &dyn Arithmetic<S>, tile: &mut [S], width: usize) {
        for level in 1..self.tails.len() {
            for block in tile.chunks_exact_mut(width << (level + 1)) {
                arithmetic.scale(&mut block[width << level..], self.leads[level].0);
                self.subtract_multiple(arithmetic, block, level, 2);
                self.subtract_multiple(arithmetic, block, level, 3);
            }
        }
    }

    /// One step of long division. The terms of s_i after the first have at most half its degree, so a whole
    /// quarter of the block is part of the quotient at once.
    fn subtract_multiple(&self, arithmetic: &dyn Arithmetic<S>, block: &mut [S], level: usize, quarter: usize) {
        let (length, width) = (block.len() / 4, block.len() >> (level + 1));
        let (below, quotient) = block.split_at_mut(quarter * length);
        for (term, &coefficient) in self.tails[level].iter().enumerate() {
            arithmetic.add_scaled(
                &mut below[(quarter - 2) * length + (width << term)..][..length],
                coefficient,
                quotient,
            );
        }
    }
}
