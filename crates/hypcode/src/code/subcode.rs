//! A monomial code seen in a subfield, with some positions held at zero and some left out.
//!
//! Those three steps come in that order. The monomial code is the *parent*, and the result is a *subcode* for short,
//! though puncturing makes it none in the strict sense. docs/subcodes.md has the methods.

use std::sync::Arc;

use super::{
    Code,
    algebra::CyclicZeros,
    encode::{Completion, SubcodePlan},
    grid::Grid,
};
use crate::{
    error::{Error, Result, check_range},
    field::{Extension, Field},
};

pub(crate) struct Subcode {
    pub parent: Code,
    /// Positions of the parent, each list in order.
    pub shortened: Vec<usize>,
    pub punctured: Vec<usize>,
    /// A monomial code with the same subfield subcode, and with all the checks that cosets add to the parent's.
    pub narrowed: Option<Code>,
    pub plan: SubcodePlan,
}

impl Code {
    /// The codewords whose symbols all lie in the subfield GF(r), as a code over that field.
    ///
    /// Its symbols are those of GF(r) on its Conway polynomial, and its encoding is systematic. It is decoded in this
    /// code. Where cyclotomic cosets do not give its dimension, an elimination does, which may pass the default budget.
    ///
    /// ```
    /// use hypcode::Code;
    ///
    /// let code = Code::hyperbolic(16, 11, 2)?.subfield(2)?;
    /// assert_eq!((code.field().order(), code.length(), code.dimension(), code.distance()), (2, 256, 203, 12));
    /// assert_eq!(code.parent(), Code::hyperbolic(16, 11, 2)?);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn subfield(&self, r: usize) -> Result<Self> {
        let alphabet = self.field();
        self.check_subfield(r)?;
        if r == alphabet.order() {
            return Ok(self.clone());
        } else if !self.punctured_positions().is_empty() {
            return self.without_punctured_points()?.subfield(r);
        }
        let subcode = self.parent().restricted(r, self.shortened_positions(), &[])?;
        let x = subcode.field().x();
        let through_this = self.in_parent_field(Extension::between(subcode.field(), alphabet).image(x));
        if through_this != subcode.in_parent_field(x) {
            let reason = "on this modulus the parent's GF(r) has other symbols; take the subfield of the parent";
            return Err(Error::unsupported(format!("the subfield subcode of {self} for r = {r}"), reason));
        }
        Ok(subcode)
    }

    pub(super) fn check_subfield(&self, r: usize) -> Result<()> {
        let field = self.field();
        let degrees = (1..=field.degree()).filter(|&degree| field.degree().is_multiple_of(degree));
        let orders = Vec::from_iter(degrees.map(|degree| field.characteristic().pow(degree as u32)));
        if orders.contains(&r) {
            return Ok(());
        }
        let orders = Vec::from_iter(orders.iter().map(usize::to_string)).join(", ");
        Err(Error::invalid("subfield", format!("{field} has none of order {r}: expected one of {orders}")))
    }

    fn in_parent_field(&self, symbol: u16) -> u16 {
        self.subcode.as_ref().map_or(symbol, |subcode| subcode.plan.extension.image(symbol))
    }

    /// A punctured Reed-Solomon code, with a parent that lacks the punctured points.
    ///
    /// Puncturing first lets the symbols that are left out be any, which no other subcode can express.
    fn without_punctured_points(&self) -> Result<Self> {
        let parent = self.parent();
        if parent.grid.variables() > 1 || !parent.is_downset() || parent.field() != self.field() {
            let reason = "it is punctured, and only in a Reed-Solomon code may that come first; take the subfield, and then puncture";
            return Err(Error::unsupported(format!("a subfield subcode of {self}"), reason));
        }
        let punctured = self.punctured_positions();
        let kept = Vec::from_iter((0..parent.length()).filter(|position| punctured.binary_search(position).is_err()));
        let pick = |elements: &[u16]| [Vec::from_iter(kept.iter().map(|&position| elements[position]))];
        let grid = Grid::with_points(self.field(), &pick(parent.grid.points(0)))?;
        let grid = grid.with_multipliers(&pick(parent.grid.multipliers(0)))?;
        let shortened = self.shortened_positions().iter().map(|position| kept.partition_point(|kept| kept < position));
        Self::of_numbers(&grid, (0..parent.dimension().min(kept.len()) as u32).collect())
            .shorten(&Vec::from_iter(shortened))
    }

    /// The codewords that are zero at these positions, without those positions. Its encoding is systematic.
    ///
    /// ```
    /// let code = hypcode::Code::reed_muller(2, 1, 3)?.shorten(&[0])?;
    /// assert_eq!((code.length(), code.dimension(), code.distance()), (7, 3, 4)); // the simplex code
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn shorten(&self, positions: &[usize]) -> Result<Self> {
        let shortened = [self.shortened_positions(), &self.in_parent("shortened positions", positions)?].concat();
        self.parent().restricted(self.field().order(), &shortened, self.punctured_positions())
    }

    /// The codewords without these positions. Its encoding is systematic.
    ///
    /// ```
    /// let code = hypcode::Code::reed_muller(2, 1, 3)?.puncture(&[0])?;
    /// assert_eq!((code.length(), code.dimension(), code.distance()), (7, 4, 3)); // Hamming's code
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn puncture(&self, positions: &[usize]) -> Result<Self> {
        let punctured = [self.punctured_positions(), &self.in_parent("punctured positions", positions)?].concat();
        self.parent().restricted(self.field().order(), self.shortened_positions(), &punctured)
    }

    /// Checks some positions, and gives those of the parent that they are.
    fn in_parent(&self, name: &'static str, positions: &[usize]) -> Result<Vec<usize>> {
        let positions = sorted_positions(name, positions, self.length())?;
        let Some(subcode) = &self.subcode else { return Ok(positions) };
        let kept = Vec::from_iter(subcode.plan.kept());
        Ok(positions.iter().map(|&position| kept[position]).collect())
    }

    /// The monomial code that this one is a [`subfield`](Self::subfield) subcode of, or is [shortened](Self::shorten) or
    /// [punctured](Self::puncture) from. Any other code is its own.
    pub fn parent(&self) -> Self {
        self.subcode.as_ref().map_or(self, |subcode| &subcode.parent).clone()
    }

    /// The positions of the [`parent`](Self::parent) that are held at zero, in order.
    pub fn shortened_positions(&self) -> &[usize] {
        self.subcode.as_ref().map_or(&[], |subcode| &subcode.shortened)
    }

    /// The positions of the [`parent`](Self::parent) that are left out, in order.
    pub fn punctured_positions(&self) -> &[usize] {
        self.subcode.as_ref().map_or(&[], |subcode| &subcode.punctured)
    }

    /// The same subfield and positions, of another parent with as many positions over the same field.
    pub(super) fn with_parent(&self, parent: &Self) -> Result<Self> {
        parent.restricted(self.field().order(), self.shortened_positions(), self.punctured_positions())
    }

    /// The subcode of this monomial code. Its field has a subfield of order r.
    pub(super) fn restricted(&self, r: usize, shortened: &[usize], punctured: &[usize]) -> Result<Self> {
        debug_assert!(self.subcode.is_none());
        let field = self.field();
        let shortened = sorted_positions("shortened positions", shortened, self.length())?;
        let punctured = sorted_positions("punctured positions", punctured, self.length())?;
        if let Some(both) = punctured.iter().find(|position| shortened.binary_search(position).is_ok()) {
            return Err(Error::invalid("positions", format!("{both} is both shortened and punctured")));
        } else if shortened.len() + punctured.len() == self.length() {
            return Err(Error::invalid("positions", "all are shortened or punctured: expected one to be left"));
        } else if r == field.order() && shortened.is_empty() && punctured.is_empty() {
            return Ok(self.clone());
        }

        let alphabet = if r == field.order() { field.clone() } else { Field::new(r)?.with_kernel(field.kernel())? };
        let extension = Arc::new(Extension::between(&alphabet, field));
        let (narrowed, completion) = self.by_cosets(&extension)?;
        let what = || format!("the subcode of {self}");
        let plan = SubcodePlan::new(completion, extension, &shortened, &punctured, &what)?;
        let subcode = Subcode { parent: self.clone(), shortened, punctured, narrowed, plan };
        Ok(Self { subcode: Some(Arc::new(subcode)), embedding: Arc::default(), ..self.clone() })
    }

    /// What cosets narrow this code to, if they say anything, and the best way to complete a word.
    fn by_cosets(&self, extension: &Extension) -> Result<(Option<Self>, Completion)> {
        let field = self.field();
        let r = extension.small.order();
        let n = self.length();
        let narrowed = match self.roots {
            _ if r == field.order() => None,
            Some(roots) => {
                let zeros = CyclicZeros::new(field, roots, n - self.dimension(), r);
                if zeros.all.len() < n {
                    let narrowed = Self::cyclic(field, n, n - zeros.run_length, zeros.run)?;
                    let completion = Completion::by_division(&narrowed, extension, &zeros.all);
                    return Ok((Some(narrowed), completion));
                }
                Some(Self::of_numbers(&self.grid, Vec::new()))
            }
            None => self.interior(r),
        };
        let completion = match &narrowed {
            Some(interior) => Completion::of_interior(interior)?,
            None => Completion::of_code(self)?,
        };
        Ok((narrowed, completion))
    }

    /// The dual of a subcode, where that is one again.
    ///
    /// Shortening and puncturing change places. By Delsarte's theorem the dual of a subfield subcode is the trace of the
    /// dual, and the trace of a union of cosets is its subfield subcode.
    pub(super) fn dual_of_subcode(&self) -> Result<Self> {
        let r = self.field().order();
        let mut parent = self.parent();
        let mut shortened = self.shortened_positions().to_vec();
        let mut punctured = self.punctured_positions().to_vec();
        let not_monomial = || {
            let reason = "it is no subcode of a monomial code that hypcode can find; the parity-check matrix spans it";
            Error::unsupported(format!("the dual of {self}"), reason)
        };
        if r < parent.field().order() {
            if let Some(roots) = parent.roots {
                // Only the whole cyclic code has cosets.
                let field = parent.field();
                let period = field.period(roots.beta(field));
                let missing = period - parent.length();
                shortened = (0..missing).chain(shortened.iter().map(|position| position + missing)).collect();
                punctured.iter_mut().for_each(|position| *position += missing);
                parent = Self::cyclic(field, period, parent.dimension() + missing, roots)?;
            }
            parent = parent.interior(r).ok_or_else(not_monomial)?;
        }
        parent.dual().map_err(|_| not_monomial())?.restricted(r, &punctured, &shortened)
    }

    /// About what encoding one word of a subcode costs.
    pub(crate) fn encoding_work(&self) -> f64 {
        self.subcode.as_ref().map_or(0.0, |subcode| subcode.plan.work())
    }

    /// Refuses what only a monomial code has.
    pub(crate) fn require_monomial(&self, what: &str) -> Result<()> {
        if self.subcode.is_none() {
            return Ok(());
        }
        let reason = format!("it takes a monomial code, such as the parent {}", self.parent());
        Err(Error::unsupported(format!("{what} of {self}"), reason))
    }
}

/// Checks that they are distinct positions in a word of this length, and puts them in order.
fn sorted_positions(name: &'static str, positions: &[usize], length: usize) -> Result<Vec<usize>> {
    let mut sorted = positions.to_vec();
    sorted.sort_unstable();
    if let Some(&last) = sorted.last() {
        check_range("the position", last, 0, length - 1).map_err(|error| Error::invalid(name, error.to_string()))?;
    }
    match sorted.windows(2).find(|pair| pair[0] == pair[1]) {
        Some(pair) => Err(Error::invalid(name, format!("{} is there twice", pair[0]))),
        None => Ok(sorted),
    }
}
