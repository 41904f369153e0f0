//! Generalized Hamming weights: for each r, the fewest positions on which r independent codewords can lie.
//!
//! A space of polynomials is nonzero on at least as many points as there are exponents at or above its leading ones. In a
//! downset code, products of linear factors meet that bound.

use super::footprint::footprints;
use crate::{
    code::{Code, Family, Grid},
    error::{Error, Result},
    work::{Progress, Work},
};

/// The generalized Hamming weights of a code, or those relative to a subcode.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hierarchy {
    /// From the first, which is the distance.
    pub weights: Vec<usize>,
    /// Whether all are proved to be the true ones. If not, they are lower bounds.
    pub exact: bool,
}

impl Code {
    /// The generalized Hamming weights d₁ to d_k, by the footprint bound. That is exact for a downset code.
    ///
    /// Reed-Muller codes and codes in two variables take little work. In more variables it is a search, which ends with an
    /// error once it is sure to pass the budget.
    ///
    /// ```
    /// use hypcode::{Code, Progress, Work};
    ///
    /// let hierarchy = Code::reed_muller(2, 1, 4)?.weight_hierarchy(Work::operations(1e9), &Progress::new())?;
    /// assert_eq!((hierarchy.weights, hierarchy.exact), (vec![8, 12, 14, 15, 16], true));
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn weight_hierarchy(&self, budget: Work, progress: &Progress) -> Result<Hierarchy> {
        let (code, n) = (self.lowered(), self.length());
        let what = || format!("the weight hierarchy of {self}");
        let of = |code: &Code| match code.reed_muller_order() {
            Some(order) => Ok(of_reed_muller(code, order, None)),
            None => footprints(code.grid(), &Vec::from_iter(code.numbers()), &what, budget, progress),
        };
        if !code.is_downset() || 2 * code.dimension() <= n {
            return Ok(Hierarchy { weights: of(&code)?, exact: code.is_downset() });
        }
        // Wei's duality: the weights are all numbers up to n but the n + 1 − d for the weights d of the dual.
        let mut is_weight = vec![true; n + 1];
        of(&code.dual()?)?.into_iter().for_each(|weight| is_weight[n + 1 - weight] = false);
        Ok(Hierarchy { weights: (1..=n).filter(|&weight| is_weight[weight]).collect(), exact: true })
    }

    /// The same for the spaces that meet `subcode` in zero alone: the relative weights M₁ to M_(k − k′).
    ///
    /// They are exact if this code is a downset, and the exponents that the subcode lacks are its last in some monomial order.
    ///
    /// ```
    /// use hypcode::{Code, Progress, Work};
    ///
    /// let (code, subcode) = (Code::reed_muller(5, 2, 2)?, Code::reed_muller(5, 1, 2)?);
    /// assert_eq!(code.relative_weight_hierarchy(&subcode, Work::operations(1e9), &Progress::new())?.weights, [15, 19, 22]);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn relative_weight_hierarchy(&self, subcode: &Self, budget: Work, progress: &Progress) -> Result<Hierarchy> {
        let count = self.codimension(subcode)?;
        let Some(pair) = Pair::new(self, subcode).filter(|_| subcode.dimension() > 0 && count > 0) else {
            let mut own = if count > 0 {
                self.weight_hierarchy(budget, progress)?
            } else {
                Hierarchy { weights: Vec::new(), exact: true }
            };
            own.weights.truncate(count);
            return Ok(Hierarchy { exact: own.exact && (count == 0 || subcode.dimension() == 0), ..own });
        };
        if let (Some(order), Some(lower)) = (pair.code.reed_muller_order(), pair.subcode.reed_muller_order()) {
            return Ok(Hierarchy { weights: of_reed_muller(&pair.code, order, Some(lower)), exact: true });
        }
        let (grid, what) = (pair.code.grid(), || format!("the weight hierarchy of {self} relative to {subcode}"));
        let mut weights = footprints(grid, &pair.leading, &what, budget, progress)?;
        weights.truncate(count);
        let is_reached = || {
            Ok::<_, Error>(
                pair.leading.len() == count || footprints(grid, &pair.new, &what, budget, progress)? == weights,
            )
        };
        Ok(Hierarchy { exact: pair.code.is_downset() && is_reached()?, weights })
    }

    /// How much larger this code is than a subcode.
    pub(super) fn codimension(&self, subcode: &Self) -> Result<usize> {
        match subcode.is_subcode_of(self) {
            true => Ok(self.dimension() - subcode.dimension()),
            false => Err(Error::invalid("subcode", format!("{subcode} does not lie in {self}"))),
        }
    }

    /// The s for which the exponents are those of degree s at most, if there is one.
    fn reed_muller_order(&self) -> Option<usize> {
        let around = self.reed_muller_around();
        let order =
            around.family().and_then(|family| if let Family::ReedMuller { s } = family { Some(s) } else { None });
        order.filter(|_| around.dimension() == self.dimension())
    }
}

/// A code and a subcode on one grid.
pub(super) struct Pair {
    pub code: Code,
    subcode: Code,
    /// The exponents that the subcode lacks. In a downset code, the footprint of any of them is reached outside the subcode.
    pub new: Vec<usize>,
    /// Those from the least of them on, in the monomial order where they are fewest. Any word outside the subcode leads with one.
    pub leading: Vec<usize>,
}

impl Pair {
    /// The pair, unless the two have no grid in common.
    pub fn new(code: &Code, subcode: &Code) -> Option<Self> {
        let lowered = code.lowered();
        let (code, subcode) =
            subcode.on_grid(lowered.grid()).map(|subcode| (lowered, subcode)).or_else(|| code.on_one_grid(subcode))?;
        let grid = code.grid();
        let new = Vec::from_iter(code.numbers().filter(|&number| !subcode.has_exponent(&grid.indices(number))));
        let from_least = |order: Order| {
            let least = new.iter().map(|&number| order.key(grid, number)).min();
            Vec::from_iter(code.numbers().filter(|&number| least.is_some_and(|least| order.key(grid, number) >= least)))
        };
        let leading = Order::all(grid.variables()).map(from_least).min_by_key(Vec::len)?;
        Some(Self { code, subcode, new, leading })
    }
}

/// A monomial order: by a weighted degree, and then lexicographic from the first variable or from the last.
#[derive(Clone, Copy)]
struct Order {
    /// The weight of the first variable, and that of each other one.
    weights: [usize; 2],
    from_last: bool,
}

impl Order {
    fn all(variables: usize) -> impl Iterator<Item = Self> {
        const WEIGHTS: [[usize; 2]; 8] = [[1, 1], [0, 0], [1, 2], [2, 1], [1, 3], [3, 1], [2, 3], [3, 2]];
        let weights = WEIGHTS.into_iter().take(if variables == 2 { WEIGHTS.len() } else { 2 });
        weights.flat_map(|weights| [false, true].map(|from_last| Self { weights, from_last }))
    }

    fn key(self, grid: &Grid, number: usize) -> (usize, usize) {
        let (mut rest, mut degree, mut reversed) = (number, 0, 0);
        for (axis, side) in grid.sides().iter().enumerate().rev() {
            degree += self.weights[axis.min(1)] * (rest % side);
            (reversed, rest) = (reversed * side + rest % side, rest / side);
        }
        (degree, if self.from_last { reversed } else { number })
    }
}

/// The weights of a Reed-Muller code on any grid, relative to that of the order `lower` if there is one.
///
/// With the sides in rising order, the best exponents are the last ones in lexicographic order (Heijnen and Pellikaan;
/// Beelen and Datta). All that come after such a one are in the footprint, but for those of the subcode (Datta).
fn of_reed_muller(code: &Code, order: usize, lower: Option<usize>) -> Vec<usize> {
    let mut sides = code.grid().sides().to_vec();
    sides.sort_unstable();
    let degree =
        |number: usize| sides.iter().rev().fold((number, 0), |(rest, sum), side| (rest / side, sum + rest % side)).1;
    let (mut weights, mut size) = (Vec::new(), 0);
    for degree in (0..code.length()).rev().map(degree).filter(|&degree| Some(degree) > lower) {
        size += 1;
        weights.extend((degree <= order).then_some(size));
    }
    weights
}
