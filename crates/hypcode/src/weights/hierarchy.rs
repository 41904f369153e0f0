//! Generalized Hamming weights: for each r, the fewest positions on which r independent codewords can lie.
//!
//! A space of polynomials is nonzero on at least as many points as there are exponents at or above its leading ones. In a
//! downset code, products of linear factors meet that bound.
//!
//! ```text
//! weight_hierarchy(code):
//!     if it is a downset of a rate above one half, start from its dual     (by_wei_duality)
//!     for a Reed-Muller code, read the weights off its exponents           (of_reed_muller)
//!     for any other, find the least footprints of its exponents            (footprints)
//!
//! relative_weight_hierarchy(code, subcode):
//!     find the exponents that can lead a word outside the subcode          (NestedPair::new)
//!     bound the weights by the least footprints of those                   (footprints)
//!     see whether the exponents that the subcode lacks meet that bound
//! ```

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
    /// A subcode has the bounds of its parent.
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
        if let Some(embedding) = self.embedding().filter(|_| self.is_subcode()) {
            return Ok(
                self.hierarchy_within(&embedding.parent.weight_hierarchy(budget, progress)?, embedding.erased.len())
            );
        }
        let code = self.lowered();
        let what = || format!("the weight hierarchy of {self}");
        let weights = if code.is_downset() && 2 * code.dimension() > code.length() {
            by_wei_duality(code.length(), &code.dual()?.footprint_weights(&what, budget, progress)?)
        } else {
            code.footprint_weights(&what, budget, progress)?
        };
        debug_assert_eq!(weights.len(), self.dimension());
        Ok(Hierarchy { weights, exact: code.is_downset() })
    }

    /// Bounds for a subcode. Its independent words are so in the parent too, where they have `punctured` more positions.
    fn hierarchy_within(&self, parent: &Hierarchy, punctured: usize) -> Hierarchy {
        let k = self.dimension();
        let bound = |(weight, rank): (&usize, usize)| weight.saturating_sub(punctured).max(self.distance() + rank);
        let weights = Vec::from_iter(parent.weights.iter().zip(0..k).map(bound));
        // No weight is above Singleton's bound.
        Hierarchy { exact: k == 0 || weights[0] + k == self.length() + 1, weights }
    }

    /// The footprint bound on each generalized weight.
    fn footprint_weights(&self, what: &dyn Fn() -> String, budget: Work, progress: &Progress) -> Result<Vec<usize>> {
        match self.reed_muller_order() {
            Some(order) => Ok(of_reed_muller(self, order, None)),
            None => footprints(self.grid(), &Vec::from_iter(self.numbers()), what, budget, progress),
        }
    }

    /// The same for the spaces that meet `subcode` in zero alone: the relative weights M₁ to M_(k − k′).
    ///
    /// They are lower bounds, and [`exact`](Hierarchy::exact) says whether they are proved to be the true weights. Take a
    /// downset code, and a subcode on its grid. The proof succeeds if the exponents that the subcode lacks are the code's
    /// last in one of the orders below. It may succeed in other cases too.
    ///
    /// Only these monomial orders are tried:
    ///
    /// - Lexicographic, from the first variable or from the last.
    /// - By degree, with ties broken in either of those ways.
    /// - In two variables, the same with the degrees weighted 1:2, 2:1, 1:3, 3:1, 2:3 or 3:2.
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
        if count == 0 {
            return Ok(Hierarchy { weights: Vec::new(), exact: true });
        }
        if subcode.dimension() == 0 {
            return self.weight_hierarchy(budget, progress);
        }
        let Some(pair) = NestedPair::new(self, subcode) else {
            // The code's own weights count more spaces, so they are no greater.
            let mut weights = self.weight_hierarchy(budget, progress)?.weights;
            weights.truncate(count);
            return Ok(Hierarchy { weights, exact: false });
        };
        if let (Some(order), Some(lower)) = (pair.code.reed_muller_order(), pair.subcode.reed_muller_order()) {
            return Ok(Hierarchy { weights: of_reed_muller(&pair.code, order, Some(lower)), exact: true });
        }
        let grid = pair.code.grid();
        let what = || format!("the weight hierarchy of {self} relative to {subcode}");
        let mut weights = footprints(grid, &pair.leading, &what, budget, progress)?;
        weights.truncate(count);
        // The footprints of the new exponents are reached. If those alone can lead, they need not be found again.
        let exact = pair.code.is_downset()
            && (pair.leading.len() == count || footprints(grid, &pair.new, &what, budget, progress)? == weights);
        Ok(Hierarchy { weights, exact })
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
        match around.family() {
            Some(Family::ReedMuller { s }) if around.dimension() == self.dimension() => Some(s),
            _ => None,
        }
    }
}

/// Wei's duality: the weights are all numbers up to n but the n + 1 − d for the weights d of the dual.
fn by_wei_duality(n: usize, of_dual: &[usize]) -> Vec<usize> {
    let mut is_weight = vec![true; n + 1];
    for weight in of_dual {
        is_weight[n + 1 - weight] = false;
    }
    (1..=n).filter(|&weight| is_weight[weight]).collect()
}

/// A code and a subcode on one grid.
pub(super) struct NestedPair {
    pub code: Code,
    subcode: Code,
    /// The exponents that the subcode lacks. In a downset code, the footprint of any of them is reached outside the subcode.
    pub new: Vec<usize>,
    /// Those from the least of them on, in whichever order tried leaves fewest. Any word outside the subcode leads with one.
    pub leading: Vec<usize>,
}

impl NestedPair {
    /// The pair, unless the two have no grid in common.
    pub fn new(code: &Code, subcode: &Code) -> Option<Self> {
        // The lowered grid comes first, since the code may be a downset there.
        let lowered = code.lowered();
        let (code, subcode) = match subcode.on_grid(lowered.grid()) {
            Some(subcode) => (lowered, subcode),
            None => code.on_one_grid(subcode)?,
        };
        let grid = code.grid();
        let new = Vec::from_iter(code.numbers().filter(|&number| !subcode.has_exponent(&grid.indices(number))));
        let orders = MonomialOrder::tried(grid.variables());
        let leading = orders.iter().map(|order| order.exponents_from_least(&code, &new)).min_by_key(Vec::len)?;
        debug_assert!(leading.len() >= new.len());
        Some(Self { code, subcode, new, leading })
    }
}

/// A monomial order: by a weighted degree, and then lexicographic from the first variable or from the last.
#[derive(Clone, Copy)]
struct MonomialOrder {
    /// The weight of the first variable, and that of each other one.
    weights: [usize; 2],
    from_last: bool,
}

impl MonomialOrder {
    /// By the plain degree, and by none, which leaves the lexicographic order.
    const PLAIN_WEIGHTS: [[usize; 2]; 2] = [[1, 1], [0, 0]];

    /// For two variables: all other ratios of weights up to 3.
    const UNEVEN_WEIGHTS: [[usize; 2]; 6] = [[1, 2], [2, 1], [1, 3], [3, 1], [2, 3], [3, 2]];

    /// Any order gives a true bound, so more of them could only make it tighter.
    fn tried(variables: usize) -> Vec<Self> {
        let uneven: &[_] = if variables == 2 { &Self::UNEVEN_WEIGHTS } else { &[] };
        let mut orders = Vec::new();
        for &weights in Self::PLAIN_WEIGHTS.iter().chain(uneven) {
            orders.push(Self { weights, from_last: false });
            orders.push(Self { weights, from_last: true });
        }
        orders
    }

    /// The exponents of the code, from the least of the `new` ones on.
    fn exponents_from_least(self, code: &Code, new: &[usize]) -> Vec<usize> {
        let grid = code.grid();
        let Some(least) = new.iter().map(|&number| self.key(grid, number)).min() else { return Vec::new() };
        code.numbers().filter(|&number| self.key(grid, number) >= least).collect()
    }

    /// The weighted degree of an exponent, and its number with the axes in the order that breaks ties.
    fn key(self, grid: &Grid, number: usize) -> (usize, usize) {
        let mut rest = number;
        let mut degree = 0;
        let mut reversed = 0;
        for (axis, side) in grid.sides().iter().enumerate().rev() {
            let a = rest % side;
            rest /= side;
            degree += self.weights[axis.min(1)] * a;
            reversed = reversed * side + a;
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
    let mut weights = Vec::new();
    let mut footprint = 0;
    for number in (0..code.length()).rev() {
        let degree = total_degree(&sides, number);
        if lower.is_some_and(|lower| degree <= lower) {
            continue;
        }
        footprint += 1;
        if degree <= order {
            weights.push(footprint);
        }
    }
    weights
}

/// The degree of the exponent with this number, in a box with these sides.
fn total_degree(sides: &[usize], number: usize) -> usize {
    // A code's length fits 32 bits, in which division is faster.
    let mut rest = number as u32;
    let mut degree = 0;
    for &side in sides.iter().rev() {
        degree += rest % side as u32;
        rest /= side as u32;
    }
    degree as usize
}
