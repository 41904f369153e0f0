//! Monomial codes on a grid, and their subcodes.

mod algebra;
mod bch;
mod cyclic;
mod downset;
mod embedding;
mod encode;
mod family;
mod goal;
mod grid;
mod packing;
mod standard;
mod subcode;
mod text;
mod torus;

use std::{
    ops::Range,
    sync::{Arc, OnceLock},
};

pub use cyclic::Roots;
pub(crate) use downset::{Downset, count_while};
pub(crate) use embedding::Embedding;
pub(crate) use encode::{BitGenerator, Gaps, Membership};
pub use encode::{Encoder, Encoding, encoding, encoding_group, matrix};
pub use family::Family;
pub use goal::Goal;
pub(crate) use grid::Axes;
pub use grid::Grid;
pub use packing::Packing;
pub(crate) use standard::STANDARDS;
use subcode::Subcode;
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
/// A code may also be a *subcode* of such a [`parent`](Self::parent): seen in a [`subfield`](Self::subfield), with some
/// positions [held at zero](Self::shorten) and some [left out](Self::puncture). What speaks of the grid, the exponents or
/// the codes around it then describes the parent.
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
    /// If it is set, the fields above are those of the parent.
    subcode: Option<Arc<Subcode>>,
    /// Found when first needed, unless the code is a downset.
    embedding: Arc<OnceLock<Option<Embedding>>>,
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
        Self {
            grid: grid.clone(),
            family: None,
            closure,
            sparse: None,
            roots: None,
            subcode: None,
            embedding: Arc::default(),
        }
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

    /// The code with the exponents whose numbers are marked.
    pub(crate) fn of_members(grid: &Grid, is_in: &[bool]) -> Self {
        Self::of_numbers(grid, (0..is_in.len() as u32).filter(|&number| is_in[number as usize]).collect())
    }

    /// The monomial code with the same exponents on another grid of the same sides.
    fn on_equal_grid(&self, grid: Grid) -> Self {
        Self { grid, roots: None, embedding: Arc::default(), ..self.parent() }
    }

    /// The same code on another kernel, which the processor must have.
    pub fn with_kernel(&self, kernel: Kernel) -> Result<Self> {
        let grid = self.grid.on_field(&self.grid.field().with_kernel(kernel)?);
        self.with_parent(&Self { roots: self.roots, ..self.on_equal_grid(grid) })
    }

    /// The alphabet.
    pub fn field(&self) -> &Field {
        self.subcode.as_ref().map_or(self.grid.field(), |subcode| &subcode.plan.extension.small)
    }

    /// The points evaluated at.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The family that the code was made from, if any. A subcode has none.
    pub fn family(&self) -> Option<Family> {
        self.family.filter(|_| self.subcode.is_none())
    }

    /// The number of symbols in a codeword, n.
    pub fn length(&self) -> usize {
        self.subcode.as_ref().map_or(self.closure.length, |subcode| subcode.plan.length())
    }

    /// The number of symbols in a message, k.
    pub fn dimension(&self) -> usize {
        match (&self.subcode, &self.sparse) {
            (Some(subcode), _) => subcode.plan.dimension(),
            (None, Some(numbers)) => numbers.len(),
            (None, None) => self.closure.size,
        }
    }

    /// The true minimum distance of a downset code. The zero code has n + 1.
    ///
    /// For any other it is a lower bound: that of the best downset code found to decode it in, less what is punctured.
    pub fn distance(&self) -> usize {
        self.embedding().map_or(self.closure.distance, Embedding::distance)
    }

    /// The most errors that leave the nearest codeword unique: ⌊(distance − 1) / 2⌋.
    pub fn radius(&self) -> usize {
        (self.distance() - 1) / 2
    }

    /// Whether it is a monomial code in which lowering an exponent always stays in the set. A subcode is none.
    pub fn is_downset(&self) -> bool {
        self.sparse.is_none() && self.subcode.is_none()
    }

    /// The smallest downset code that holds this one.
    pub fn closure(&self) -> Self {
        Self { sparse: None, ..self.parent() }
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

    /// Where a systematic codeword holds its message, as ranges in order.
    ///
    /// In a monomial code they are the positions whose grid indices are the exponents. Unless it is a downset, those need
    /// not determine a codeword.
    ///
    /// ```
    /// let code = hypcode::Code::reed_muller(3, 1, 2)?;
    /// assert_eq!(code.message_positions(), [0..2, 3..4]);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn message_positions(&self) -> Vec<Range<usize>> {
        self.subcode.as_ref().map_or_else(|| self.exponent_ranges(), |subcode| subcode.plan.message_positions.clone())
    }

    fn exponent_ranges(&self) -> Vec<Range<usize>> {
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

    /// The exponents of the closure, of a monomial code.
    pub(crate) fn downset(&self) -> &Arc<Downset> {
        debug_assert!(!self.is_subcode(), "a subcode is decoded in its parent");
        &self.closure
    }

    pub(crate) fn is_subcode(&self) -> bool {
        self.subcode.is_some()
    }

    /// The tables for packed bits, of a binary BCH code.
    pub(crate) fn bit_generator(&self) -> Option<&BitGenerator> {
        self.subcode.as_ref()?.plan.generator()?.bits()
    }

    /// The exponents by number, in order.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = usize> + use<> {
        self.exponent_ranges().into_iter().flatten()
    }

    /// For each number on the grid, whether it is that of an exponent.
    fn members(&self) -> Vec<bool> {
        let mut is_in = vec![false; self.grid.length()];
        self.exponent_ranges().into_iter().for_each(|range| is_in[range].fill(true));
        is_in
    }

    /// Checks that `word` is n elements.
    pub(crate) fn check_word<S: Symbol>(&self, word: &[S]) -> Result<()> {
        check_length("word", word.len(), self.length())?;
        self.field().check_storage::<S>()?;
        self.field().check(word)
    }
}
