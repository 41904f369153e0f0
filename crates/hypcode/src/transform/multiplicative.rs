//! The Fourier transform over the nonzero elements: X_j = Σ a_i g^(ij), for the field's generator g and N = q − 1.
//!
//! Its matrix is symmetric, so it gives both the values of a polynomial at the g^j and the power sums of values.

use std::sync::OnceLock;

use super::chirp::Chirp;
use crate::{
    field::prime_factors,
    kernel::{Buffer, Costs, LogTables, Rows, RowsMut, Shape, Symbol},
    poly::Algebra,
    work::cut_offs::JOINED_RADIX,
};

/// The largest radix. Its matrix is kept.
const MAX_RADIX: usize = 1024;

pub(super) struct MultiplicativeFft<S> {
    /// Their product is N.
    radices: Vec<usize>,
    /// For each stage, one small matrix for each of the frequencies that the stages before it have separated.
    stages: OnceLock<Vec<Vec<S>>>,
    chirp: OnceLock<Chirp<S>>,
}

impl<S: Symbol> MultiplicativeFft<S> {
    pub fn new(field: &LogTables) -> Self {
        let mut radices = Vec::<usize>::new();
        let mut rest = field.order - 1;
        for prime in prime_factors(rest).into_iter().rev() {
            while rest.is_multiple_of(prime) {
                rest /= prime;
                match radices.iter_mut().find(|radix| **radix * prime <= JOINED_RADIX) {
                    Some(radix) => *radix *= prime,
                    None => radices.push(prime),
                }
            }
        }
        Self { radices, stages: OnceLock::new(), chirp: OnceLock::new() }
    }

    /// About the cycles for one line of a tile; infinite if N has too large a factor.
    pub fn tile_cost(&self, costs: &Costs) -> f32 {
        if self.radices.iter().any(|&radix| radix > MAX_RADIX) {
            return f32::INFINITY;
        }
        let steps: usize = self.radices.iter().map(|radix| radix + 2).sum();
        (self.radices.iter().product::<usize>() * steps) as f32 * costs.times
    }

    /// Transforms down the columns of the first N rows, by Stockham's form of the mixed-radix FFT.
    ///
    /// Invariant: with L frequencies done and M = N/L, row jM + u holds Σ a_(iM+u) g^(Mij) over i < L.
    pub fn on_tile(&self, algebra: &Algebra<S>, tile: &mut Buffer<S>, width: usize, spare: &mut Buffer<S>) {
        let length = (algebra.field.order - 1) * width;
        spare.set_length(tile.len());
        spare[length..].copy_from_slice(&tile[length..]);
        let mut done = 1;
        for (&radix, matrices) in self.radices.iter().zip(self.stages.get_or_init(|| self.matrices(&algebra.field))) {
            let run = length / (done * radix);
            for (frequency, matrix) in matrices.chunks_exact(radix * radix).enumerate() {
                algebra.arithmetic.multiply(
                    RowsMut::new(&mut spare[frequency * run..], done * run),
                    Rows::new(matrix, radix),
                    Rows::new(&tile[frequency * radix * run..], run),
                    Shape { height: radix, depth: radix, width: run },
                );
            }
            std::mem::swap(tile, spare);
            done *= radix;
        }
    }

    /// The twiddles are part of each matrix, so that a stage is products alone.
    fn matrices(&self, field: &LogTables) -> Vec<Vec<S>> {
        let units = field.order - 1;
        let stage = |done: &mut usize, &radix: &usize| {
            let before = std::mem::replace(done, *done * radix);
            let entry = |index: usize| {
                let frequency = index / (radix * radix);
                let row = index / radix % radix;
                let column = index % radix;
                S::of(field.exp(column * (frequency + before * row) % *done * (units / *done)))
            };
            Some((0..before * radix * radix).map(entry).collect())
        };
        self.radices.iter().scan(1, stage).collect()
    }

    /// What transforms one line alone, for any N.
    pub fn chirp(&self, field: &LogTables) -> &Chirp<S> {
        self.chirp.get_or_init(|| Chirp::new(field, 1, field.order - 1))
    }
}
