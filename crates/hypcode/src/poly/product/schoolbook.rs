//! Products term by term.

use std::ops::Range;

use super::problem::Problem;
use crate::{
    kernel::{Buffer, CALL, MAX_LANES, Rows, RowsMut, Shape, Symbol},
    poly::algebra::Algebra,
    work::cut_offs::{SCHOOLBOOK_BAND, TINY_PRODUCT},
};

#[derive(Default)]
pub(super) struct SchoolbookProducts<S> {
    reversed: Buffer<S>,
    padded: Buffer<S>,
    sums: Buffer<S>,
}

pub(super) fn cost<S: Symbol>(algebra: &Algebra<S>, lengths: [usize; 2], count: usize) -> f32 {
    let short = lengths[0].min(lengths[1]);
    let long = lengths[0].max(lengths[1]);
    let width = algebra.costs.padded((long + short.min(SCHOOLBOOK_BAND)).min(count));
    4.0 * CALL + algebra.costs.of_product(Shape { height: 1, depth: short, width })
}

impl<S: Symbol> SchoolbookProducts<S> {
    pub fn add(&mut self, algebra: &Algebra<S>, out: &mut [&mut [S]], problem: &Problem<S>) {
        for (entry, out) in out.iter_mut().enumerate() {
            let (out, powers) = problem.overlap(out);
            for [left, right] in problem.pairs(entry) {
                let a = problem.entry(0, left);
                let b = problem.entry(1, right);
                let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
                self.add_one(algebra, out, powers.clone(), short, long);
            }
        }
    }

    fn add_one(&mut self, algebra: &Algebra<S>, out: &mut [S], powers: Range<usize>, short: &[S], long: &[S]) {
        let field = &*algebra.field;
        let arithmetic = &*algebra.arithmetic;
        if short.len() * long.len() <= TINY_PRODUCT {
            for (i, a) in short.iter().enumerate() {
                for (j, b) in long.iter().enumerate().filter(|(j, _)| powers.contains(&(i + j))) {
                    let sum = &mut out[i + j - powers.start];
                    *sum = S::of(field.add(sum.get(), field.mul(a.get(), b.get())));
                }
            }
            return;
        }
        self.padded.set_length(long.len() + 2 * SCHOOLBOOK_BAND + MAX_LANES);
        self.padded.fill(S::default());
        self.padded[SCHOOLBOOK_BAND..][..long.len()].copy_from_slice(long);
        for (index, band) in short.chunks(SCHOOLBOOK_BAND).enumerate() {
            let shift = index * SCHOOLBOOK_BAND;
            let reached = powers.start.max(shift)..powers.end.min(shift + band.len() + long.len() - 1);
            if reached.is_empty() {
                continue;
            }
            // The band, reversed, times a matrix whose rows are the long factor, shifted by one more each time.
            self.reversed.assign(band);
            self.reversed.reverse();
            let shape =
                Shape { height: 1, depth: band.len(), width: reached.len().next_multiple_of(arithmetic.lanes()) };
            let shifted = Rows::new(&self.padded[SCHOOLBOOK_BAND + reached.start + 1 - shift - band.len()..], 1);
            self.sums.set_length(shape.width);
            arithmetic.multiply(RowsMut::new(&mut self.sums, 0), Rows::new(&self.reversed, 0), shifted, shape);
            arithmetic.add(&mut out[reached.start - powers.start..][..reached.len()], &self.sums);
        }
    }
}
