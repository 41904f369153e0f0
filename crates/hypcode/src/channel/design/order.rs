//! The exponents of a grid from the safest to the riskiest. Each start of that order is a downset.

use std::cmp::Reverse;

use rayon::slice::ParallelSliceMut;

use crate::code::{Code, Downset, Grid};

pub(super) struct ExponentOrder<'a> {
    grid: &'a Grid,
    /// Each exponent's number, and its footprint ∏ (side − exponent): the distance that it leaves.
    exponents: Vec<(u32, u32)>,
}

impl<'a> ExponentOrder<'a> {
    /// From each exponent's risk: about the chance that its coefficient is decoded wrongly. Of equal risks, the larger
    /// footprint comes first, so with no risks this is the order of the hyperbolic codes.
    pub fn new(grid: &'a Grid, mut risks: Vec<f64>) -> Self {
        debug_assert_eq!(risks.len(), grid.length());
        let mut footprints = vec![1];
        let mut stride = risks.len();
        for &side in grid.sides() {
            let times_each = |footprint: u32| (1..=side as u32).rev().map(move |factor| footprint * factor);
            footprints = footprints.into_iter().flat_map(times_each).collect();
            // An exponent brings all those below it into the code, and so their risks.
            stride /= side;
            for slab in risks.chunks_exact_mut(side * stride) {
                (stride..slab.len()).for_each(|at| slab[at] = slab[at].max(slab[at - stride]));
            }
        }
        // The bits of a float that is not negative are in its order.
        let key = |((risk, footprint), number): ((f64, u32), u32)| (risk.abs().to_bits(), Reverse(footprint), number);
        let mut keys = Vec::from_iter(risks.into_iter().zip(footprints).zip(0..).map(key));
        keys.par_sort_unstable();
        Self { grid, exponents: keys.into_iter().map(|(_, Reverse(footprint), number)| (number, footprint)).collect() }
    }

    /// The code of the first `dimension` exponents that leave this distance. There must be that many.
    pub fn code(&self, dimension: usize, distance: usize) -> Code {
        let allowed = self.exponents.iter().filter(|&&(_, footprint)| footprint as usize >= distance);
        let numbers = Vec::from_iter(allowed.take(dimension).map(|&(number, _)| number));
        let code = Code::of_downset(self.grid, Downset::closure(self.grid.sides(), &numbers));
        debug_assert_eq!(code.dimension(), dimension, "they are a downset");
        code
    }
}
