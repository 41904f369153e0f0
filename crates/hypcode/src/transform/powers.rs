//! Values and power sums of one line, from kept rows x^b.
//!
//! The work is quadratic, but all in vectors and on any points. So it beats a transform that spans a much larger field.
//! Powers past the kept rows are reached by baby steps and giant steps: x^(jB + b) = (x^B)^j · x^b.

use super::{axis::Axis, map::Map};
use crate::{
    kernel::{Buffer, Rows, RowsMut, SCALAR, Shape, Symbol},
    work::cut_offs::{BABY_STEPS, KEPT_SIDE},
};

/// The most entries that are kept.
const KEPT_POWERS: usize = KEPT_SIDE * (KEPT_SIDE + 1);

impl<S: Symbol> Axis<S> {
    /// How many rows are kept. On a short axis, all up to and including b = side.
    fn kept_powers(&self) -> usize {
        (KEPT_POWERS / self.side()).min(self.side() + 1)
    }

    /// Those rows.
    #[inline]
    pub fn powers(&self) -> Rows<'_, S> {
        let build = || {
            let mut matrix = Buffer::zeroed(self.kept_powers() * self.stride());
            let mut row = vec![1; self.side()];
            for kept in matrix.chunks_exact_mut(self.stride()) {
                for ((kept, power), &point) in kept.iter_mut().zip(&mut row).zip(self.points.iter()) {
                    *kept = S::of(std::mem::replace(power, self.field.mul(*power, point)));
                }
            }
            matrix
        };
        Rows::new(self.matrices.powers.get_or_init(build), self.stride())
    }

    /// The B for so many powers.
    fn baby_steps(&self, terms: usize) -> usize {
        if terms <= self.kept_powers() { terms.max(1) } else { BABY_STEPS.min(self.kept_powers() - 1) }
    }

    /// About the cycles for `Evaluate` or `Checks` with so many powers.
    pub(super) fn powers_cost(&self, terms: usize, map: Map) -> f32 {
        let costs = &self.algebra().costs;
        let side = self.side();
        let giant_steps = (terms.div_ceil(self.baby_steps(terms)).saturating_sub(1) * side) as f32 * 2.0 * costs.mul;
        match map {
            Map::Checks => giant_steps + SCALAR * side as f32 + costs.of_line(side, terms)[0],
            _ => giant_steps + costs.of_line(terms, side)[1],
        }
    }

    /// From the first `terms` coefficients in `line` to the values, by Horner's rule in x^B.
    pub(super) fn evaluate_by_powers(&self, line: &mut [S], terms: usize, spare: &mut Buffer<S>) {
        let arithmetic = &*self.arithmetic;
        let powers = self.powers();
        let steps = self.baby_steps(terms);
        // Whole vectors, if there is room.
        let width = self.algebra().costs.padded(self.side()).min(line.len());
        spare.set_length(width + terms);
        let (higher, coefficients) = spare.split_at_mut(width);
        coefficients.copy_from_slice(&line[..terms]);
        line[..width].fill(S::default());
        for (done, block) in coefficients.chunks(steps).rev().enumerate() {
            if done > 0 {
                higher.copy_from_slice(&line[..width]);
            }
            let shape = Shape { height: 1, depth: block.len(), width };
            arithmetic.multiply(RowsMut::new(line, 0), Rows::new(block, 0), powers, shape);
            if done > 0 {
                arithmetic.add_scaled_columns(RowsMut::new(line, 0), higher, Rows::new(powers.at(steps, 0), 0), 1);
            }
        }
    }

    /// Makes `sums` the first Σ w(x) x^b. `terms` starts with the w, and has room for as many symbols again.
    pub(super) fn power_sums_by_powers(&self, terms: &mut [S], sums: &mut [S]) {
        let arithmetic = &*self.arithmetic;
        let powers = self.powers();
        let steps = self.baby_steps(sums.len());
        let (mut terms, mut next) = terms.split_at_mut(self.side());
        for (done, block) in sums.chunks_mut(steps).enumerate() {
            if done > 0 {
                arithmetic.convolve_columns(next, Rows::new(terms, 0), Rows::new(powers.at(steps, 0), 0), 1);
                std::mem::swap(&mut terms, &mut next);
            }
            for (power, sum) in block.iter_mut().enumerate() {
                *sum = S::of(arithmetic.dot(terms, powers.at(power, 0)));
            }
        }
    }
}
