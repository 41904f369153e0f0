//! The exponents of a grid from the safest to the riskiest. Each start of that order is a downset.

use crate::code::{Code, Grid};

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
        let mut keys = Vec::from_iter(risks.into_iter().zip(footprints).zip(0_u32..));
        keys.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        Self { grid, exponents: keys.into_iter().map(|((_, footprint), number)| (number, footprint)).collect() }
    }

    /// The code of the first `dimension` exponents that leave this distance. There must be that many.
    pub fn code(&self, dimension: usize, distance: usize) -> Code {
        let allowed = self.exponents.iter().filter(|&&(_, footprint)| footprint as usize >= distance);
        let mut numbers = Vec::from_iter(allowed.take(dimension).map(|&(number, _)| number));
        numbers.sort_unstable();
        let code = Code::of_numbers(self.grid, numbers);
        debug_assert!(code.is_downset() && code.dimension() == dimension);
        code
    }
}
