//! The points that a code evaluates at.

use std::{fmt, sync::Arc};

use crate::{
    error::{Error, Result, check_range},
    field::Field,
    kernel::{ByWidth, by_width},
    limits::{MAX_LENGTH, MAX_VARIABLES},
    poly::Axis,
};

/// The axes of a grid, in the width of its field.
pub(crate) type Axes<S> = Arc<[Arc<Axis<S>>]>;

/// A Cartesian product S₁ × … × S_m of sets of field elements.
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
    /// Whether values are multiplied by the barycentric weights, which is what makes a dual code monomial.
    weighted: bool,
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
        Ok(Self::build(field, &points.collect::<Vec<_>>(), false))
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
        Ok(Self::build(field, &points.iter().map(|points| points[..].into()).collect::<Vec<_>>(), false))
    }

    fn build(field: &Field, points: &[Arc<[u16]>], weighted: bool) -> Self {
        let axes = by_width!(map field.arithmetic(), arithmetic => {
            let mut axes: Vec<Arc<Axis<_>>> = Vec::new();
            for points in points {
                // Equal axes share their tables.
                let twin = axes.iter().find(|axis| axis.points == *points).cloned();
                axes.push(twin.unwrap_or_else(|| Arc::new(Axis::new(field.tables(), arithmetic, points, weighted))));
            }
            axes.into()
        });
        Self { field: field.clone(), sides: points.iter().map(|points| points.len()).collect(), weighted, axes }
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
    /// All ones, except on the grid of a [dual code](crate::Code::dual) that lacks some points of the field.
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

    pub(crate) fn is_weighted(&self) -> bool {
        self.weighted
    }

    pub(crate) fn axes(&self) -> &ByWidth<Axes<u8>, Axes<u16>> {
        &self.axes
    }

    /// The grid of the dual codes.
    pub(crate) fn dual(&self) -> Self {
        let all_ones =
            by_width!(&self.axes, axes => axes.iter().all(|axis| axis.check_multipliers().iter().all(|&by| by == 1)));
        if all_ones && !self.weighted {
            self.clone()
        } else {
            self.rebuilt(&self.field, 0..self.variables(), !self.weighted)
        }
    }

    /// The same points in an equal field.
    pub(crate) fn on_field(&self, field: &Field) -> Self {
        self.rebuilt(field, 0..self.variables(), self.weighted)
    }

    /// The grid of some of the axes.
    pub(crate) fn only(&self, axes: impl IntoIterator<Item = usize>) -> Self {
        self.rebuilt(&self.field, axes.into_iter(), self.weighted)
    }

    fn rebuilt(&self, field: &Field, axes: impl Iterator<Item = usize>, weighted: bool) -> Self {
        Self::build(field, &axes.map(|axis| self.points(axis).into()).collect::<Vec<_>>(), weighted)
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
            (self.weighted != other.weighted).then_some("column multipliers")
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
