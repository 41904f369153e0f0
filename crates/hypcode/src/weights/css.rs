//! The quantum code of Calderbank, Shor and Steane that a nested pair gives.
//!
//! ```text
//! css(code, subcode):
//!     bound d_z by the footprint of the pair, and d_x by that of their duals     (least_weight, least_weight_of_duals)
//!     unless both bounds are known to be met, and if the budget allows:          (css_by_counting)
//!         count the words of each weight in the two codes, and in their duals
//!         take the least weight at which the outer code has more                 (least_new_weight)
//! ```

use super::{
    distribution::{least_new_weight, of_dual},
    hierarchy::NestedPair,
};
use crate::{
    code::{Code, Grid},
    error::{Error, Result},
    work::{Progress, Work},
};

/// The parameters [[n, k, d_z/d_x]] of the CSS code of a code and a subcode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Css {
    /// The length of both.
    pub length: usize,
    /// The difference of their dimensions.
    pub dimension: usize,
    /// The least weight of a word in the code and not in the subcode.
    pub distance_z: usize,
    /// The least weight of a word in the dual of the subcode and not in the dual of the code.
    pub distance_x: usize,
    /// Whether both are proved to be the true ones. If not, they are lower bounds.
    pub exact: bool,
}

impl Code {
    /// The CSS code of this code and a smaller one inside it. For a self-orthogonal code C, take the dual of C, and C.
    ///
    /// The footprint bounds the distances. Where that is not known to be exact, the weight distributions settle them, if
    /// those are within the budget.
    ///
    /// ```
    /// use hypcode::{Code, Progress, Work};
    ///
    /// let css = Code::reed_muller(2, 2, 4)?.css(&Code::reed_muller(2, 1, 4)?, Work::operations(1e9), &Progress::new())?;
    /// assert_eq!((css.length, css.dimension, css.distance_z, css.distance_x, css.exact), (16, 6, 4, 4, true));
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn css(&self, subcode: &Self, budget: Work, progress: &Progress) -> Result<Css> {
        let dimension = self.codimension(subcode)?;
        if dimension == 0 {
            return Err(Error::invalid("subcode", format!("{subcode} is all of {self}, which leaves no dimension")));
        }
        let x = least_weight_of_duals(self, subcode);
        let z = least_weight(self, subcode);
        let exact = z.is_met && x.is_met;
        let bounds = Css { length: self.length(), dimension, distance_z: z.weight, distance_x: x.weight, exact };
        if exact { Ok(bounds) } else { self.css_by_counting(subcode, bounds, budget, progress) }
    }

    /// The true distances, from the weight distributions. If those are out of reach, it returns the `bounds`.
    fn css_by_counting(&self, subcode: &Self, bounds: Css, budget: Work, progress: &Progress) -> Result<Css> {
        let q = self.field().order();
        let outer_plan = self.distribution_plan(&self.lowered());
        let inner_plan = subcode.distribution_plan(&subcode.lowered());
        // Each distribution is also turned into that of its dual: n² steps on numbers of n·log₂ q bits, twice.
        let identities = Work::operations((self.length() as f64).powi(3) * (q as f64).log2() / 4.0);
        if outer_plan.work.plus(inner_plan.work).plus(identities) > budget {
            return Ok(bounds);
        }
        let outer = self.distribution_by(outer_plan, budget, progress);
        let inner = subcode.distribution_by(inner_plan, budget, progress);
        let (Ok(outer), Ok(inner)) = (outer, inner) else {
            // A count that is past a limit leaves the bounds. One that is cancelled is an error.
            progress.check()?;
            return Ok(bounds);
        };
        let distance_z = least_new_weight(&outer, &inner);
        let distance_x = least_new_weight(&of_dual(q, &inner, progress)?, &of_dual(q, &outer, progress)?);
        Ok(Css { distance_z, distance_x, exact: true, ..bounds })
    }
}

/// A lower bound on the weights of some words.
struct WeightBound {
    weight: usize,
    /// Whether one of them is known to have that weight.
    is_met: bool,
}

/// The bound for the words in `code` and not in `subcode`.
fn least_weight(code: &Code, subcode: &Code) -> WeightBound {
    let Some(pair) = NestedPair::new(code, subcode) else {
        // A word that is lighter than all of the subcode lies outside it.
        let code = code.lowered();
        let is_met = code.is_downset() && code.distance() < subcode.lowered().distance();
        return WeightBound { weight: code.distance(), is_met };
    };
    let lower = least_footprint(pair.code.grid(), &pair.leading);
    let upper = least_footprint(pair.code.grid(), &pair.new);
    WeightBound { weight: lower, is_met: lower == upper && pair.code.is_downset() }
}

/// The bound for the words in the dual of `subcode` and not in that of `code`. Either dual may not be monomial.
fn least_weight_of_duals(code: &Code, subcode: &Code) -> WeightBound {
    let Ok(outer) = subcode.dual() else { return WeightBound { weight: 1, is_met: false } };
    match code.dual() {
        Ok(inner) => least_weight(&outer, &inner),
        Err(_) => WeightBound { weight: outer.lowered().distance(), is_met: false },
    }
}

/// The fewest exponents in the box that lie at or above one of these.
fn least_footprint(grid: &Grid, numbers: &[usize]) -> usize {
    let mut least = grid.length();
    for &number in numbers {
        let footprint = grid.indices(number).iter().zip(grid.sides()).map(|(a, side)| side - a).product();
        least = least.min(footprint);
    }
    least
}
