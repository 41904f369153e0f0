//! Grids whose axes are groups of roots of unity, as the units of a field are, and the toric codes on them.

use super::{Code, grid::Grid};
use crate::{
    error::{Error, Result, check_range},
    field::Field,
    work::limits::MAX_VARIABLES,
};

impl Grid {
    /// On each of m axes, the nonzero elements 1, 2, …, q − 1.
    pub fn units(field: &Field, m: usize) -> Result<Self> {
        check_range("m", m, 1, MAX_VARIABLES)?;
        Self::with_points(field, &vec![(1..field.order()).map(|point| point as u16).collect(); m])
    }

    /// Whether the points are those of [`units`](Self::units).
    pub(crate) fn is_of_units(&self) -> bool {
        let units = || (1..self.field().order()).map(|point| point as u16);
        (0..self.variables()).all(|axis| self.points(axis).iter().copied().eq(units()))
    }

    /// N, if the points of an axis are the N-th roots of unity, with or without 0.
    pub(super) fn roots_of_unity(&self, axis: usize) -> Option<usize> {
        let units = || self.points(axis).iter().filter(|&&point| point != 0);
        let count = units().count();
        (count > 0 && units().all(|&point| self.field().pow(point, count) == 1)).then_some(count)
    }

    /// ζ, whose powers are the N-th roots of unity.
    pub(super) fn root_of_unity(&self, order: usize) -> u16 {
        self.field().tables().exp((self.field().order() - 1) / order)
    }

    /// If every axis is roots of unity: the same points in the order 0, 1, ζ, ζ², …, with no multipliers.
    pub(super) fn geometric(&self) -> Option<Self> {
        let axis = |axis: usize| {
            let order = self.roots_of_unity(axis)?;
            let powers = (0..order).map(|power| self.field().pow(self.root_of_unity(order), power));
            Some((self.sides()[axis] > order).then_some(0).into_iter().chain(powers).collect())
        };
        let points: Vec<Vec<u16>> = (0..self.variables()).map(axis).collect::<Option<_>>()?;
        Self::with_points(self.field(), &points).ok()
    }

    /// For each position of `other`, which has the same points in another order, the position of its point here.
    pub(super) fn positions_of(&self, other: &Self) -> Vec<u32> {
        let mut positions = vec![0];
        let mut index_of = vec![0; self.field().order()];
        for (axis, &side) in self.sides().iter().enumerate() {
            self.points(axis).iter().zip(0..).for_each(|(&point, index)| index_of[usize::from(point)] = index);
            let indices = Vec::from_iter(other.points(axis).iter().map(|&point| index_of[usize::from(point)]));
            positions =
                positions.iter().flat_map(|&high| indices.iter().map(move |low| high * side as u32 + low)).collect();
        }
        positions
    }
}

impl Code {
    /// The toric code with these exponents, on the [`units`](Grid::units) in m variables.
    ///
    /// They are any integers, and count modulo q − 1. Those that are then equal are one monomial.
    ///
    /// ```
    /// use hypcode::{Code, Field};
    ///
    /// let code = Code::toric(&Field::new(3)?, 2, [[1, 0], [3, 4]])?;
    /// assert_eq!((code.length(), code.dimension(), code.distance()), (4, 1, 4));
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn toric<E: AsRef<[i64]>>(field: &Field, m: usize, exponents: impl IntoIterator<Item = E>) -> Result<Self> {
        Self::on_units(&Grid::units(field, m)?, exponents)
    }

    /// The same on a grid of the units, which may have multipliers.
    pub(crate) fn on_units<E: AsRef<[i64]>>(grid: &Grid, exponents: impl IntoIterator<Item = E>) -> Result<Self> {
        let m = grid.variables();
        let side = grid.field().order() as i64 - 1;
        let mut is_in = vec![false; grid.length()];
        for exponent in exponents {
            let exponent = exponent.as_ref();
            if exponent.len() != m {
                let reason = format!("{exponent:?} does not fit the grid: expected {m} numbers, one for each axis");
                return Err(Error::invalid("exponents", reason));
            }
            is_in[exponent.iter().fold(0, |number, a| number * side + a.rem_euclid(side)) as usize] = true;
        }
        Ok(Self::of_members(grid, &is_in))
    }
}
