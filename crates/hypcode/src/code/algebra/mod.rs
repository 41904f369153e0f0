//! Codes made from codes: duals, hulls, sums and products, where those are monomial codes again.

mod cosets;
mod hull;
mod inclusion;
mod shift;
mod variables;

pub(super) use cosets::{CyclicZeros, mark_coset};
pub(super) use variables::Rewritten;

use super::{Code, family::Family, grid::Grid};
use crate::{
    error::{Error, Result},
    work::{limits::MAX_PRODUCT_PAIRS, uninterrupted},
};

const NOT_MONOMIAL: &str = "it is no monomial code that hypcode can find; export the codes, and ask Sage, GAP or Magma";

impl Code {
    /// The dual code. Its exponents are the b for which (n_j − 1 − b_j) is not in this code.
    ///
    /// It has other [`multipliers`](Grid::multipliers), unless every axis is the whole field and this code has none.
    /// If this code is no downset, its dual may not be monomial, and that is an error. The dual of a subcode is one too,
    /// unless it has a subfield and its points have no cyclotomic cosets.
    ///
    /// ```
    /// use hypcode::Code;
    ///
    /// assert_eq!(Code::reed_muller(5, 2, 2)?.dual()?, Code::reed_muller(5, 5, 2)?);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn dual(&self) -> Result<Self> {
        if self.is_subcode() {
            return self.dual_of_subcode();
        } else if !self.is_downset() {
            // Each monomial has a product other than zero with its mirror image, so no other exponents can do.
            let mut is_allowed = vec![true; self.length()];
            self.numbers().for_each(|number| is_allowed[self.length() - 1 - number] = false);
            let mirrored = Self::of_members(&self.grid.dual(), &is_allowed);
            if mirrored.is_orthogonal_to(self) {
                return Ok(mirrored);
            }
            let lowered = self.lowered();
            let reason = "it is no monomial code; the parity-check matrix spans it";
            return if lowered.is_downset() {
                lowered.dual()
            } else {
                Err(Error::unsupported(format!("the dual of {self}"), reason))
            };
        }
        let order = |s: usize| self.grid.top_degree().checked_sub(s.saturating_add(1));
        let family = match self.family {
            Some(Family::ReedMuller { s }) => order(s).map(|s| Family::ReedMuller { s }),
            Some(Family::ReedSolomon { s }) => order(s).map(|s| Family::ReedSolomon { s }),
            _ => None,
        };
        Ok(Self { family, ..Self::of_downset(&self.grid.dual(), self.closure.dual(self.grid.sides())) })
    }

    /// Whether the product of any codeword with any of `other`, which has the same points, is zero.
    fn is_orthogonal_to(&self, other: &Self) -> bool {
        // The checks of the dual grid are the products with the monomials of `other`.
        let dual = other.grid.dual();
        let mut products = vec![0; other.dimension()];
        self.test_messages().all(|message| {
            let codeword = self.encode(&message).expect("the message fits");
            uninterrupted(|| other.check_sums(&dual, &codeword, &mut products));
            products.iter().all(|&product| product == 0)
        })
    }

    /// The sums of a codeword of each code. The codes must be as for [`intersection`](Self::intersection).
    ///
    /// ```
    /// use hypcode::Code;
    ///
    /// assert_eq!(Code::reed_muller(8, 3, 2)?.sum(&Code::cube(8, 2, 2)?)?.dimension(), 11);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn sum(&self, other: &Self) -> Result<Self> {
        if let Some([_, outer]) = self.nested(other) {
            return Ok(outer.clone());
        }
        let (a, b) = self.on_one_grid(other).ok_or_else(|| self.apart_from(other))?;
        if a.is_downset() && b.is_downset() {
            return Ok(Self::of_downset(&a.grid, a.closure.union(&b.closure, a.grid.sides())));
        }
        let mut numbers = Vec::from_iter(a.numbers().chain(b.numbers()).map(|number| number as u32));
        numbers.sort_unstable();
        numbers.dedup();
        Ok(Self::of_numbers(&a.grid, numbers))
    }

    /// The span of the products, symbol by symbol, of a codeword of each code. The codes must have the same points.
    ///
    /// Its exponents are the sums of theirs, reduced on the grid. Unless both are downsets, that may be no monomial code.
    ///
    /// ```
    /// use hypcode::Code;
    ///
    /// let code = Code::reed_muller(7, 2, 2)?;
    /// assert_eq!(code.schur_product(&code)?, Code::reed_muller(7, 4, 2)?);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn schur_product(&self, other: &Self) -> Result<Self> {
        [self, other].iter().try_for_each(|code| code.require_monomial("a Schur product"))?;
        if let Some(difference) = self.grid.plain().difference(&other.grid.plain()) {
            return Err(Error::invalid("codes", format!("{self} and {other} have different {difference}")));
        }
        if let Some(product) = self.product_as_written(other)? {
            return Ok(product);
        }
        let product = self.lowered().product_as_written(&other.lowered())?;
        product.ok_or_else(|| Error::unsupported(format!("the Schur product of {self} and {other}"), NOT_MONOMIAL))
    }

    /// None if a sum of exponents reduces to more than one monomial.
    fn product_as_written(&self, other: &Self) -> Result<Option<Self>> {
        let grid = self.product_grid(other);
        let sides = self.grid.sides();
        // A power past the side reduces to lower ones, which a sum of downsets has anyway.
        if self.is_downset() && other.is_downset() {
            return Ok(Some(Self::of_downset(&grid, self.closure.plus(&other.closure, sides))));
        }
        if self.dimension() as u64 * other.dimension() as u64 > MAX_PRODUCT_PAIRS {
            let reason = format!("unless both are downsets, the limit is {MAX_PRODUCT_PAIRS} pairs of monomials");
            return Err(Error::unsupported(format!("the Schur product of {self} and {other}"), reason));
        }
        let periods = Vec::from_iter((0..sides.len()).map(|axis| grid.period(axis)));
        let reduced = |axis: usize, sum: usize| if sum < sides[axis] { Some(sum) } else { Some(sum - periods[axis]?) };
        let theirs = Vec::from_iter(other.exponents());
        let mut is_in = vec![false; self.length()];
        for a in self.exponents() {
            for b in &theirs {
                let step = |number: usize, axis: usize| Some(number * sides[axis] + reduced(axis, a[axis] + b[axis])?);
                let Some(number) = (0..sides.len()).try_fold(0, step) else { return Ok(None) };
                is_in[number] = true;
            }
        }
        Ok(Some(Self::of_members(&grid, &is_in)))
    }

    fn product_grid(&self, other: &Self) -> Grid {
        if self.grid.is_plain() || other.grid.is_plain() {
            return if self.grid.is_plain() { &other.grid } else { &self.grid }.clone();
        }
        let products = |axis: usize| {
            let pairs = self.grid.multipliers(axis).iter().zip(other.grid.multipliers(axis));
            pairs.map(|(&a, &b)| self.field().mul(a, b)).collect()
        };
        let multipliers = Vec::from_iter((0..self.grid.variables()).map(products));
        self.grid.with_multipliers(&multipliers).expect("no product of multipliers is 0")
    }
}
