//! The points that a code evaluates at.

use std::{fmt, sync::Arc};

use crate::{
    error::{Error, Result, check_range},
    field::Field,
    kernel::{ByWidth, by_width},
    transform::{Axis, Multipliers},
    work::limits::{MAX_LENGTH, MAX_VARIABLES},
};

/// The axes of a grid, in the width of its field.
pub(crate) type Axes<S> = Arc<[Arc<Axis<S>>]>;

/// A Cartesian product S₁ × … × S_m of sets of field elements, perhaps with a column multiplier for each.
///
/// Its points are in lexicographic order, first coordinate slowest, and are numbered from 0.
///
/// ```
/// use hypcode::{Field, Grid};
///
/// let grid = Grid::with_points(&Field::new(9)?, &[vec![0, 1, 3], vec![0, 1, 2, 5]])?;
/// assert_eq!((grid.sides(), grid.length()), (&[3, 4][..], 12));
/// assert_eq!(grid.points(1), [0, 1, 2, 5]);
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Clone)]
pub struct Grid {
    field: Field,
    sides: Arc<[usize]>,
    axes: ByWidth<Axes<u8>, Axes<u16>>,
}

impl Grid {
    /// All of GF(q)^m.
    pub fn whole(field: &Field, m: usize) -> Result<Self> {
        let q = field.order();
        if m > MAX_VARIABLES || q.checked_pow(m as u32).is_none_or(|length| length > MAX_LENGTH) {
            return Err(Error::GridTooLarge { shape: format!("{q}^{m}") });
        }
        Self::with_sides(field, &vec![q; m])
    }

    /// On each axis, the first elements 0, 1, 2, … of the field.
    pub fn with_sides(field: &Field, sides: &[usize]) -> Result<Self> {
        check_sides(field, sides)?;
        let points = sides.iter().map(|&side| (0..side).map(|point| point as u16).collect());
        Ok(Self::build(field, points.zip(sides.iter().map(|&side| Multipliers::ones(side)))))
    }

    /// On each axis, the given elements in the given order.
    pub fn with_points(field: &Field, points: &[Vec<u16>]) -> Result<Self> {
        check_sides(field, &points.iter().map(Vec::len).collect::<Vec<_>>())?;
        for (axis, points) in points.iter().enumerate() {
            let invalid = |reason: String| Error::invalid("points", format!("on axis {axis}, {reason}"));
            field.check(points).map_err(|error| invalid(error.to_string()))?;
            let mut seen = vec![false; field.order()];
            if let Some(point) = points.iter().find(|&&point| std::mem::replace(&mut seen[usize::from(point)], true)) {
                return Err(invalid(format!("{point} is there twice")));
            }
        }
        Ok(Self::build(field, points.iter().map(|points| (points[..].into(), Multipliers::ones(points.len())))))
    }

    /// The same points, with a nonzero column multiplier for each point of each axis.
    ///
    /// A code then multiplies the value at a point of the grid by the multipliers of its coordinates.
    ///
    /// ```
    /// use hypcode::{Code, Family, Field, Grid};
    ///
    /// let grid = Grid::with_sides(&Field::new(7)?, &[4])?.with_multipliers(&[vec![1, 2, 3, 4]])?;
    /// assert_eq!(Code::new(&grid, Family::ReedSolomon { s: 1 })?.encode(&[1, 1])?, [1, 4, 2, 2]);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn with_multipliers(&self, multipliers: &[Vec<u16>]) -> Result<Self> {
        if multipliers.len() != self.variables() {
            let reason =
                format!("there are {} lists: expected {}, one for each axis", multipliers.len(), self.variables());
            return Err(Error::invalid("multipliers", reason));
        }
        for (axis, (multipliers, &side)) in multipliers.iter().zip(self.sides()).enumerate() {
            let invalid = |reason: String| Error::invalid("multipliers", format!("on axis {axis}, {reason}"));
            if multipliers.len() != side {
                return Err(invalid(format!("there are {}: expected {side}, one for each point", multipliers.len())));
            }
            self.field.check(multipliers).map_err(|error| invalid(error.to_string()))?;
            if let Some(position) = multipliers.iter().position(|&multiplier| multiplier == 0) {
                return Err(invalid(format!("the one at position {position} is 0")));
            }
        }
        Ok(self.scaled(|axis| Multipliers::OfValues(multipliers[axis][..].into())))
    }

    /// The same points, with these as the multipliers of the dual. They are valid.
    pub(super) fn with_check_multipliers(&self, multipliers: Vec<Vec<u16>>) -> Self {
        self.scaled(|axis| Multipliers::OfChecks(multipliers[axis][..].into()))
    }

    fn scaled(&self, multipliers: impl Fn(usize) -> Multipliers) -> Self {
        Self::build(&self.field, (0..self.variables()).map(|axis| (self.parts(axis).0, multipliers(axis))))
    }

    fn build(field: &Field, parts: impl Iterator<Item = (Arc<[u16]>, Multipliers)>) -> Self {
        let axes = by_width!(map field.arithmetic(), arithmetic => {
            let mut axes: Vec<Arc<Axis<_>>> = Vec::new();
            for (points, multipliers) in parts {
                // Equal axes share their tables.
                let twin = axes.iter().find(|axis| axis.points == points && axis.given == multipliers).cloned();
                axes.push(twin.unwrap_or_else(|| Arc::new(Axis::new(field.tables(), arithmetic, points, multipliers))));
            }
            Axes::from(axes)
        });
        let sides = by_width!(&axes, axes => axes.iter().map(|axis| axis.side()).collect());
        Self { field: field.clone(), sides, axes }
    }

    /// What defines one axis.
    fn parts(&self, axis: usize) -> (Arc<[u16]>, Multipliers) {
        by_width!(&self.axes, axes => (axes[axis].points.clone(), axes[axis].given.clone()))
    }

    /// The field that the points lie in.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The number of axes, m.
    pub fn variables(&self) -> usize {
        self.sides.len()
    }

    /// The number of points on each axis.
    pub fn sides(&self) -> &[usize] {
        &self.sides
    }

    /// The number of points, n.
    pub fn length(&self) -> usize {
        self.sides.iter().product()
    }

    /// The points of one axis; none if there is no such axis.
    pub fn points(&self, axis: usize) -> &[u16] {
        by_width!(&self.axes, axes => axes.get(axis).map_or(&[], |axis| &axis.points))
    }

    /// What a code multiplies a polynomial's value by, at each point of one axis; none if there is no such axis.
    ///
    /// All ones, unless they were [given](Self::with_multipliers), or the code is a [dual](crate::Code::dual) or cyclic.
    pub fn multipliers(&self, axis: usize) -> &[u16] {
        by_width!(&self.axes, axes => axes.get(axis).map_or(&[], |axis| axis.multipliers()))
    }

    /// Whether every axis is the whole field, in any order.
    pub fn is_whole(&self) -> bool {
        self.sides.iter().all(|&side| side == self.field.order())
    }

    /// Whether every axis is 0, 1, 2, ….
    pub(crate) fn is_in_order(&self) -> bool {
        (0..self.variables())
            .all(|axis| self.points(axis).iter().enumerate().all(|(index, &point)| index == usize::from(point)))
    }

    /// The degree of the last monomial.
    pub(crate) fn top_degree(&self) -> usize {
        self.sides.iter().map(|side| side - 1).sum()
    }

    pub(crate) fn longest_side(&self) -> usize {
        self.sides.iter().copied().fold(1, usize::max)
    }

    /// Whether every multiplier is 1.
    pub(crate) fn is_plain(&self) -> bool {
        (0..self.variables()).all(|axis| self.multipliers(axis).iter().all(|&multiplier| multiplier == 1))
    }

    /// The same points with no multipliers.
    pub(crate) fn plain(&self) -> Self {
        if self.is_plain() { self.clone() } else { self.scaled(|axis| Multipliers::ones(self.sides[axis])) }
    }

    pub(crate) fn axes(&self) -> &ByWidth<Axes<u8>, Axes<u16>> {
        &self.axes
    }

    /// The grid of the dual codes.
    pub(crate) fn dual(&self) -> Self {
        let is_own_dual =
            by_width!(&self.axes, axes => axes.iter().all(|axis| axis.check_multipliers() == axis.multipliers()));
        if is_own_dual { self.clone() } else { self.scaled(|axis| self.parts(axis).1.dual()) }
    }

    /// The same points in an equal field.
    pub(crate) fn on_field(&self, field: &Field) -> Self {
        Self::build(field, (0..self.variables()).map(|axis| self.parts(axis)))
    }

    /// The grid of some of the axes.
    pub(crate) fn only(&self, axes: impl IntoIterator<Item = usize>) -> Self {
        Self::build(&self.field, axes.into_iter().map(|axis| self.parts(axis)))
    }

    /// The index on each axis of a position.
    pub(crate) fn indices(&self, mut position: usize) -> Vec<usize> {
        let mut indices = vec![0; self.variables()];
        for (index, &side) in indices.iter_mut().zip(self.sides()).rev() {
            (*index, position) = (position % side, position / side);
        }
        indices
    }

    /// The position with these indices, if there is one.
    pub(crate) fn position(&self, indices: &[usize]) -> Option<usize> {
        let inside =
            indices.len() == self.variables() && indices.iter().zip(self.sides()).all(|(index, side)| index < side);
        inside.then(|| indices.iter().zip(self.sides()).fold(0, |position, (index, side)| position * side + index))
    }

    /// What sets two grids apart, as a plural noun, unless they are equal.
    pub(crate) fn difference(&self, other: &Self) -> Option<&'static str> {
        if self.field != other.field {
            Some("fields")
        } else if self.sides != other.sides || (0..self.variables()).any(|axis| self.points(axis) != other.points(axis))
        {
            Some("points")
        } else {
            let agree =
                |axis| self.parts(axis).1 == other.parts(axis).1 || self.multipliers(axis) == other.multipliers(axis);
            (!(0..self.variables()).all(agree)).then_some("column multipliers")
        }
    }

    /// The sides, written as in `200x64`.
    pub(crate) fn shape(&self) -> String {
        shape(&self.sides)
    }
}

fn shape(sides: &[usize]) -> String {
    sides.iter().map(usize::to_string).collect::<Vec<_>>().join("x")
}

fn check_sides(field: &Field, sides: &[usize]) -> Result<()> {
    check_range("m", sides.len(), 1, MAX_VARIABLES)?;
    sides.iter().try_for_each(|&side| check_range("the side of the grid", side, 1, field.order()))?;
    match sides.iter().try_fold(1_usize, |length, &side| length.checked_mul(side)) {
        Some(..=MAX_LENGTH) => Ok(()),
        _ => Err(Error::GridTooLarge { shape: shape(sides) }),
    }
}

impl PartialEq for Grid {
    fn eq(&self, other: &Self) -> bool {
        self.difference(other).is_none()
    }
}

impl Eq for Grid {}

impl fmt::Debug for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} grid in {:?}", self.shape(), self.field)
    }
}
