//! The quantum code of Calderbank, Shor and Steane that a nested pair gives.

use super::{
    distribution::{least_new_weight, of_dual},
    hierarchy::Pair,
};
use crate::{
    code::Code,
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
        let (length, dimension) = (self.length(), self.codimension(subcode)?);
        if dimension == 0 {
            return Err(Error::invalid("subcode", format!("{subcode} is all of {self}, which leaves no dimension")));
        }
        let of_duals = match (subcode.dual(), self.dual()) {
            (Ok(outer), Ok(inner)) => least_weight(&outer, &inner),
            (outer, _) => (outer.map_or(1, |outer| outer.lowered().distance()), false),
        };
        let [(distance_z, is_z_exact), (distance_x, is_x_exact)] = [least_weight(self, subcode), of_duals];
        let bounds = Css { length, dimension, distance_z, distance_x, exact: is_z_exact && is_x_exact };

        // Each distribution is also turned into that of its dual.
        let q = self.field().order();
        let identities = Work::operations((length as f64).powi(3) * (q as f64).log2() / 4.0);
        let work = self.weight_distribution_work().plus(subcode.weight_distribution_work()).plus(identities);
        if bounds.exact || work > budget {
            return Ok(bounds);
        }
        let (outer, inner) =
            match (self.weight_distribution(budget, progress), subcode.weight_distribution(budget, progress)) {
                (Ok(outer), Ok(inner)) => (outer, inner),
                _ => return Ok(progress.check().map(|()| bounds)?),
            };
        let distance_x = least_new_weight(&of_dual(q, &inner, progress)?, &of_dual(q, &outer, progress)?);
        Ok(Css { distance_z: least_new_weight(&outer, &inner), distance_x, exact: true, ..bounds })
    }
}

/// A lower bound on the weight of a word in `code` and not in `subcode`, and whether one has it.
fn least_weight(code: &Code, subcode: &Code) -> (usize, bool) {
    let Some(pair) = Pair::new(code, subcode) else {
        let code = code.lowered();
        return (code.distance(), code.is_downset() && code.distance() < subcode.lowered().distance());
    };
    let grid = pair.code.grid();
    let footprint =
        |&number: &usize| grid.indices(number).iter().zip(grid.sides()).map(|(a, side)| side - a).product::<usize>();
    let [lower, upper] =
        [&pair.leading, &pair.new].map(|numbers| numbers.iter().map(footprint).fold(code.length(), usize::min));
    (lower, lower == upper && pair.code.is_downset())
}
