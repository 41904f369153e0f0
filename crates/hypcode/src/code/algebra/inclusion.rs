//! How two codes lie to each other.

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};

use crate::{
    code::Code,
    error::{Error, Result},
};

/// A test by random codewords errs with a chance below 2 to the minus this.
const CERTAINTY_BITS: usize = 128;

impl Code {
    /// Whether every codeword of this code is one of `other`.
    ///
    /// On one grid, that is whether `other` has all its exponents. On other points or multipliers, as between a code
    /// and its [dual](Self::dual), it tests a basis; or where that is longer, so many random codewords that a wrong
    /// `true` has a chance below 2⁻¹²⁸.
    ///
    /// ```
    /// use hypcode::{Code, Family, Field, Grid};
    ///
    /// let code = Code::new(&Grid::with_points(&Field::new(9)?, &[vec![0, 1, 3]])?, Family::ReedSolomon { s: 0 })?;
    /// assert!(code.is_subcode_of(&code.dual()?));
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn is_subcode_of(&self, other: &Self) -> bool {
        if self.field() != other.field() || self.length() != other.length() || self.dimension() > other.dimension() {
            return false;
        }
        if !self.shares_grid_with(other) {
            return self.test_messages().all(|message| {
                self.encode(&message).and_then(|codeword| other.contains(&codeword)).expect("the lengths agree")
            });
        }
        match other.sparse {
            None => self.closure.intersection(&other.closure, self.grid.sides()).size == self.closure.size,
            Some(_) => self.exponents().all(|exponent| other.has_exponent(&exponent)),
        }
    }

    /// Whether both are monomial codes on one grid, so that their exponents tell how they lie.
    fn shares_grid_with(&self, other: &Self) -> bool {
        !self.is_subcode() && !other.is_subcode() && self.grid == other.grid
    }

    /// Messages that no proper subspace holds all of. A random one lies in it with a chance of 1/q at most.
    pub(super) fn test_messages(&self) -> impl Iterator<Item = Vec<u16>> {
        let q = self.field().order();
        let k = self.dimension();
        let enough = CERTAINTY_BITS.div_ceil(q.ilog2() as usize);
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        (0..k.min(enough)).map(move |index| match k <= enough {
            true => (0..k).map(|place| u16::from(place == index)).collect(),
            false => (0..k).map(|_| rng.random_range(0..q) as u16).collect(),
        })
    }

    /// The codewords that two codes share.
    ///
    /// They must have the same points, and multipliers that differ by a monomial at most, unless one lies in the other.
    /// Else it need not be monomial.
    ///
    /// ```
    /// use hypcode::Code;
    ///
    /// let both = Code::hyperbolic(8, 8, 2)?.intersection(&Code::cube(8, 5, 2)?)?;
    /// assert_eq!((both.dimension(), both.distance()), (36, 9));
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn intersection(&self, other: &Self) -> Result<Self> {
        // A code that moves to other exponents would lose its name and its encoding.
        if let Some([inner, _]) = self.nested(other) {
            return Ok(inner.clone());
        }
        if self.is_subcode() && self.is_cut_like(other) && self.punctured_positions().is_empty() {
            return self.with_parent(&self.parent().intersection(&other.parent())?);
        }
        let (a, b) = self.on_one_grid(other).ok_or_else(|| self.apart_from(other))?;
        if a.is_downset() && b.is_downset() {
            return Ok(Self::of_downset(&a.grid, a.closure.intersection(&b.closure, a.grid.sides())));
        }
        let (few, many) = if a.is_downset() { (&b, &a) } else { (&a, &b) };
        Self::from_exponents(&a.grid, few.exponents().filter(|exponent| many.has_exponent(exponent)))
    }

    /// The inner code and the outer one, if they are on different grids and one lies in the other.
    pub(super) fn nested<'a>(&'a self, other: &'a Self) -> Option<[&'a Self; 2]> {
        let orders = [[self, other], [other, self]].into_iter();
        orders.filter(|_| !self.shares_grid_with(other)).find(|[inner, outer]| inner.is_subcode_of(outer))
    }

    /// Whether both have the same alphabet, and the same shortened and punctured positions.
    fn is_cut_like(&self, other: &Self) -> bool {
        self.field() == other.field()
            && self.shortened_positions() == other.shortened_positions()
            && self.punctured_positions() == other.punctured_positions()
    }

    pub(super) fn apart_from(&self, other: &Self) -> Error {
        if self.is_subcode() || other.is_subcode() {
            let reason = "neither lies in the other, and one is a subfield subcode, shortened or punctured; export the codes, and ask Sage, GAP or Magma";
            return Error::unsupported(format!("a code made of {self} and {other}"), reason);
        }
        let difference = self.grid.difference(&other.grid).expect("codes on one grid are never apart");
        Error::invalid(
            "codes",
            format!("{self} and {other} have different {difference}, and neither lies in the other"),
        )
    }
}

/// Codes are equal when their grids, exponents and encodings are, whatever their names. Equal codes encode alike.
///
/// Two subcodes are equal when their codewords and their message positions are, whatever their parents.
impl PartialEq for Code {
    fn eq(&self, other: &Self) -> bool {
        let are_like_subcodes =
            || self.is_subcode() && other.is_subcode() && self.message_positions() == other.message_positions();
        (self.dimension(), self.encoding()) == (other.dimension(), other.encoding())
            && (self.shares_grid_with(other) || are_like_subcodes())
            && self.is_subcode_of(other)
    }
}

impl Eq for Code {}
