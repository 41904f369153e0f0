//! The same code with other exponents.
//!
//! On an axis without the point 0, a factor xˢ can stand in the exponents or in the column multipliers. And where all
//! points have the same n-th power, as the n-th roots of unity do, the exponents count modulo n.

use crate::code::{Code, grid::Grid};

impl Grid {
    /// If all points of an axis but 0 have the same power, for their number: that number. x^(1 + it) is then a multiple of x.
    pub(super) fn period(&self, axis: usize) -> Option<usize> {
        let units = || self.points(axis).iter().filter(|&&point| point != 0);
        let count = units().count();
        let first = self.field().pow(*units().next()?, count);
        units().all(|&point| self.field().pow(point, count) == first).then_some(count)
    }

    /// The s for which the multipliers on an axis are a constant times xˢ times those of `other`, if there is one.
    fn shift_from(&self, other: &Self, axis: usize) -> Option<isize> {
        let field = self.field();
        let points = self.points(axis);
        let ratio = |index: usize| field.div(self.multipliers(axis)[index], other.multipliers(axis)[index]);
        let fits = |&shift: &isize| {
            let power = shift.rem_euclid(field.order() as isize - 1) as usize;
            let constant = |index: usize| field.div(ratio(index), field.pow(points[index], power));
            (1..points.len()).all(|index| constant(index) == constant(0))
        };
        let most = if points.contains(&0) { 0 } else { points.len() as isize - 1 };
        (0..=most).flat_map(|shift| [shift, -shift]).find(fits)
    }

    /// The exponent that becomes 0 when those in use on an axis are lowered: the least, or the one after the widest gap.
    fn start_of_exponents(&self, axis: usize, is_used: &[bool]) -> usize {
        if self.points(axis).contains(&0) {
            return 0;
        }
        let side = is_used.len();
        let used = Vec::from_iter((0..side).filter(|&a| is_used[a]));
        if self.period(axis).is_none() {
            return used[0];
        }
        let gap_before = |&index: &usize| (used[index] + side - 1 - used[(index + used.len() - 1) % used.len()]) % side;
        // Backwards, so that the first of equal gaps wins.
        (0..used.len()).rev().max_by_key(gap_before).map_or(0, |index| used[index])
    }
}

impl Code {
    /// The same codewords as a code on `grid`, if that has the same points and they can be written so.
    pub(crate) fn on_grid(&self, grid: &Grid) -> Option<Self> {
        if self.is_subcode() {
            return None;
        } else if self.grid == *grid {
            return Some(self.clone());
        } else if self.grid.plain() != grid.plain() {
            return None;
        }
        let shifts: Vec<isize> =
            (0..grid.variables()).map(|axis| self.grid.shift_from(grid, axis)).collect::<Option<_>>()?;
        self.shifted(grid, &shifts)
    }

    /// This code and `other` on the grid of either, if one can be written on the other's.
    pub(crate) fn on_one_grid(&self, other: &Self) -> Option<(Self, Self)> {
        if self.is_subcode() || other.is_subcode() {
            return None;
        }
        let on_ours = other.on_grid(&self.grid).map(|other| (self.clone(), other));
        on_ours.or_else(|| Some((self.on_grid(&other.grid)?, other.clone())))
    }

    /// The same codewords, with the exponents of each axis as low as they go. Some codes so become downsets.
    pub(crate) fn lowered(&self) -> Self {
        if self.is_downset() || self.is_subcode() {
            return self.clone();
        }
        let grid = &self.grid;
        let mut is_used = Vec::from_iter(grid.sides().iter().map(|&side| vec![false; side]));
        for exponent in self.exponents() {
            for (axis, a) in exponent.into_iter().enumerate() {
                is_used[axis][a] = true;
            }
        }
        let mut multipliers = Vec::new();
        let mut shifts = Vec::new();
        for (axis, is_used) in is_used.iter().enumerate() {
            let start = grid.start_of_exponents(axis, is_used);
            multipliers.push(grid.multipliers_times_power(axis, start));
            shifts.push(-(start as isize));
        }
        let moved = grid.with_multipliers(&multipliers).expect("no point with a shift is 0");
        self.shifted(&moved, &shifts).expect("the exponents stay on the axes")
    }

    /// The code on `grid` whose exponents are these plus `shifts`, unless one leaves its axis.
    fn shifted(&self, grid: &Grid, shifts: &[isize]) -> Option<Self> {
        if shifts.iter().all(|&shift| shift == 0) {
            return Some(self.on_equal_grid(grid.clone()));
        }
        let wraps = Vec::from_iter((0..shifts.len()).map(|axis| grid.period(axis) == Some(grid.sides()[axis])));
        let shift = |(axis, a): (usize, usize)| match a as isize + shifts[axis] {
            moved if wraps[axis] => Some(moved.rem_euclid(grid.sides()[axis] as isize) as usize),
            moved => usize::try_from(moved).ok(),
        };
        let moved = |exponent: Vec<usize>| exponent.into_iter().enumerate().map(shift).collect::<Option<Vec<_>>>();
        Self::from_exponents(grid, self.exponents().map(moved).collect::<Option<Vec<_>>>()?).ok()
    }
}
