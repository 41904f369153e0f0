//! Products in characteristic 2, by the additive FFT.

use super::problem::Problem;
use crate::{
    kernel::{Buffer, Butterfly, Rows, RowsMut, Symbol},
    poly::{additive::AdditiveFft, algebra::Algebra},
};

#[derive(Default)]
pub(super) struct BinaryProducts<S> {
    /// The values of each entry, on each side.
    values: [Buffer<S>; 2],
    sum: Buffer<S>,
    spare: Buffer<S>,
}

pub(super) fn cost<S: Symbol>(algebra: &Algebra<S>, size: usize, entries: [usize; 3], products: usize) -> f32 {
    let transform = |terms| AdditiveFft::<S>::cost(&algebra.costs, size, terms, 1);
    (entries[0] + entries[1]) as f32 * transform(size / 2)
        + entries[2] as f32 * transform(size)
        + (products * size) as f32 * algebra.costs.mul
}

impl<S: Symbol> BinaryProducts<S> {
    /// `size` is a power of two, at least the product's length and at most q.
    pub fn add(&mut self, algebra: &Algebra<S>, out: &mut [&mut [S]], problem: &Problem<S>, size: usize) {
        let fft = algebra.additive();
        let arithmetic = &*algebra.arithmetic;
        for (side, values) in self.values.iter_mut().enumerate() {
            values.set_length(problem.factors[side].len() * size);
            values.fill(S::default());
            for (index, values) in values.chunks_exact_mut(size).enumerate() {
                let entry = problem.entry(side, index);
                values[..entry.len()].copy_from_slice(entry);
                fft.evaluate(values, 1, entry.len(), &mut self.spare);
            }
        }
        self.sum.set_length(size);
        for (entry, out) in out.iter_mut().enumerate() {
            self.sum.fill(S::default());
            for pair in problem.pairs(entry) {
                let [left, right] = [0, 1].map(|side| &self.values[side][pair[side] * size..][..size]);
                arithmetic.add_scaled_columns(RowsMut::new(&mut self.sum, 0), left, Rows::new(right, 0), 1);
            }
            fft.run(Butterfly::Interpolate, &mut self.sum, 1, 0, &mut self.spare);
            fft.to_monomial(&mut self.sum, 1, &mut self.spare);
            let (out, powers) = problem.overlap(out);
            arithmetic.add(out, &self.sum[powers]);
        }
    }
}
