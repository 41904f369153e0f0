//! Monomial codes on a grid.

mod algebra;
mod cyclic;
mod downset;
mod encode;
mod family;
mod goal;
mod grid;
mod standard;
mod text;

use std::{ops::Range, sync::Arc};

pub use cyclic::Roots;
pub(crate) use downset::{Downset, count_while};
pub use encode::{Encoder, Encoding, encoding, encoding_group, matrix};
pub(crate) use encode::{Gaps, Membership};
pub use family::Family;
pub use goal::Goal;
pub use grid::Grid;
pub(crate) use standard::STANDARDS;
pub use text::Export;

use crate::{
    error::{Error, Result, check_length},
    field::Field,
    kernel::{Kernel, Symbol},
};

/// A monomial code: the values on a [`Grid`] of all polynomials whose exponents lie in a set A.
///
/// When A is a *downset* (closed under lowering any exponent), as in every [`Family`], the distance is the least
/// ∏ (n_j − a_j) over A, for the sides n_j. Any other code is a subcode of its [`closure`](Self::closure).
///
/// A code parses from its name and prints in the paper's notation. Clones are cheap.
///
/// ```
/// let code: hypcode::Code = "hyp:q=32,d=257".parse()?;
/// assert_eq!(code.to_string(), "Hyp_32(257,2)");
/// assert_eq!((code.length(), code.dimension(), code.distance(), code.radius()), (1024, 434, 260, 129));
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Clone)]
pub struct Code {
    grid: Grid,
    family: Option<Family>,
    closure: Arc<Downset>,
    /// The exponents by number and in order, unless they are all of the closure.
    sparse: Option<Arc<[u32]>>,
    roots: Option<Roots>,
}

impl Code {
    /// The code of a family on any grid.
    pub fn new(grid: &Grid, family: Family) -> Result<Self> {
        family.check(grid)?;
        Ok(Self::of_family(grid, family))
    }

    pub(crate) fn of_family(grid: &Grid, family: Family) -> Self {
        Self { family: Some(family), ..Self::of_downset(grid, family.exponents(grid.sides())) }
    }

    pub(crate) fn of_downset(grid: &Grid, closure: Arc<Downset>) -> Self {
        Self { grid: grid.clone(), family: None, closure, sparse: None, roots: None }
    }

    /// The code with any set of exponents, in any order. No exponents give the zero code.
    ///
    /// ```
    /// use hypcode::{Code, Field, Grid};
    ///
    /// let grid = Grid::whole(&Field::new(5)?, 2)?;
    /// let code = Code::from_exponents(&grid, [[0, 0], [1, 0], [0, 2]])?;
    /// assert!(!code.is_downset());
    /// assert_eq!((code.dimension(), code.closure().dimension()), (3, 4));
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn from_exponents<E: AsRef<[usize]>>(grid: &Grid, exponents: impl IntoIterator<Item = E>) -> Result<Self> {
        let invalid = |reason: String| Error::invalid("exponents", reason);
        let number = |exponent: E| {
            let exponent = exponent.as_ref();
            let outside = || {
                invalid(format!(
                    "{exponent:?} does not fit the grid {}: expected one exponent for each axis, below its side",
                    grid.shape()
                ))
            };
            grid.position(exponent).map(|number| number as u32).ok_or_else(outside)
        };
        // One more than the grid holds is sure to repeat.
        let mut numbers = exponents.into_iter().take(grid.length() + 1).map(number).collect::<Result<Vec<_>>>()?;
        numbers.sort_unstable();
        if let Some(pair) = numbers.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(invalid(format!("{:?} is there twice", grid.indices(pair[0] as usize))));
        }
        Ok(Self::of_numbers(grid, numbers))
    }

    /// The code with these exponents, given by number and in order.
    pub(crate) fn of_numbers(grid: &Grid, numbers: Vec<u32>) -> Self {
        let closure = Downset::closure(grid.sides(), &numbers);
        Self { sparse: (numbers.len() < closure.size).then(|| numbers.into()), ..Self::of_downset(grid, closure) }
    }

    /// The same code on another kernel, which the processor must have.
    pub fn with_kernel(&self, kernel: Kernel) -> Result<Self> {
        Ok(Self { grid: self.grid.on_field(&self.field().with_kernel(kernel)?), ..self.clone() })
    }

    /// The alphabet.
    pub fn field(&self) -> &Field {
        self.grid.field()
    }

    /// The points evaluated at.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The family that the code was made from, if any.
    pub fn family(&self) -> Option<Family> {
        self.family
    }

    /// The number of symbols in a codeword, n.
    pub fn length(&self) -> usize {
        self.closure.length
    }

    /// The number of symbols in a message, k.
    pub fn dimension(&self) -> usize {
        self.sparse.as_ref().map_or(self.closure.size, |numbers| numbers.len())
    }

    /// The true minimum distance of a downset code, and a lower bound for any other. The zero code has n + 1.
    pub fn distance(&self) -> usize {
        self.closure.distance
    }

    /// The most errors that leave the nearest codeword unique: ⌊(distance − 1) / 2⌋.
    pub fn radius(&self) -> usize {
        (self.distance() - 1) / 2
    }

    /// Whether lowering an exponent always stays in the set.
    pub fn is_downset(&self) -> bool {
        self.sparse.is_none()
    }

    /// The smallest downset code that holds this one.
    pub fn closure(&self) -> Self {
        Self { sparse: None, ..self.clone() }
    }

    /// The exponents in lexicographic order, which is the order of a message.
    pub fn exponents(&self) -> impl Iterator<Item = Vec<usize>> + '_ {
        self.numbers().map(|number| self.grid.indices(number))
    }

    /// Whether the monomial with these exponents is in the code.
    pub fn has_exponent(&self, exponent: &[usize]) -> bool {
        self.grid.position(exponent).is_some_and(|number| match &self.sparse {
            Some(numbers) => numbers.binary_search(&(number as u32)).is_ok(),
            None => self.closure.contains(|axis| exponent[axis]),
        })
    }

    /// The positions whose grid indices are the exponents, as ranges in order.
    ///
    /// In a downset code they are an information set: a systematic codeword holds its message there.
    ///
    /// ```
    /// let code = hypcode::Code::reed_muller(3, 1, 2)?;
    /// assert_eq!(code.message_positions(), [0..2, 3..4]);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn message_positions(&self) -> Vec<Range<usize>> {
        let mut ranges: Vec<Range<usize>> = Vec::new();
        let mut push = |range: Range<usize>, inside: bool| match ranges.last_mut() {
            _ if !inside || range.is_empty() => {}
            Some(last) if last.end == range.start => last.end = range.end,
            _ => ranges.push(range),
        };
        match &self.sparse {
            Some(numbers) => numbers.iter().for_each(|&number| push(number as usize..number as usize + 1, true)),
            None => self.closure.visit_ranges(&mut push),
        }
        ranges
    }

    pub(crate) fn downset(&self) -> &Arc<Downset> {
        &self.closure
    }

    /// The exponents by number, in order.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = usize> + use<> {
        self.message_positions().into_iter().flatten()
    }

    pub(crate) fn require_downset(&self, what: &str, why: &str) -> Result<()> {
        if self.is_downset() {
            return Ok(());
        }
        Err(Error::unsupported(format!("{what} of {self}"), format!("its exponents are not a downset, so {why}")))
    }

    /// Checks that `word` is n elements.
    pub(crate) fn check_word<S: Symbol>(&self, word: &[S]) -> Result<()> {
        check_length("word", word.len(), self.length())?;
        self.field().check_storage::<S>()?;
        self.field().check(word)
    }
}
