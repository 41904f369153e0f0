//! One axis of a grid: its points, its column multipliers, and what they determine.

use std::sync::{Arc, OnceLock};

use super::{
    domain::{Domain, bound},
    map::Map,
    multipliers::Multipliers,
    progression::{ArithmeticPoints, GeometricPoints, Progression, Spacing},
    tables::{Matrices, NewtonWindows},
};
use crate::{
    kernel::{Arithmetic, LogTables, MAX_LANES, Symbol},
    poly::{Algebra, Scratch, multiply_out},
    work::cut_offs::KEPT_SIDE,
};

/// Its tables are built on first use, so that making one costs little.
pub(crate) struct Axis<S> {
    pub field: Arc<LogTables>,
    pub arithmetic: Arc<dyn Arithmetic<S>>,
    pub points: Arc<[u16]>,
    pub given: Multipliers,
    pub domain: Domain<S>,
    /// All points are below this.
    pub(super) bound: usize,
    /// Whether the points are 0, 1, 2, … in characteristic 2, where the additive FFT does every map in place.
    pub is_additive: bool,
    pub(super) progression: Option<Progression<S>>,
    /// The multipliers that were not given.
    pub(super) derived: OnceLock<Vec<u16>>,
    pub(super) barycentric: OnceLock<Vec<u16>>,
    vanishing: OnceLock<Vec<S>>,
    pub(super) matrices: Matrices<S>,
    pub(super) newton: NewtonWindows<S>,
}

impl<S: Symbol> Axis<S> {
    pub fn new(
        field: &Arc<LogTables>,
        arithmetic: &Arc<dyn Arithmetic<S>>,
        points: Arc<[u16]>,
        given: Multipliers,
    ) -> Self {
        let is_in_order = points.iter().enumerate().all(|(index, &point)| index == usize::from(point));
        Self {
            field: field.clone(),
            arithmetic: arithmetic.clone(),
            domain: Domain::new(Algebra::new(field, arithmetic)),
            bound: bound(&points),
            is_additive: field.characteristic == 2 && is_in_order,
            progression: Progression::of(field, &points),
            points,
            given,
            derived: OnceLock::new(),
            barycentric: OnceLock::new(),
            vanishing: OnceLock::new(),
            matrices: Matrices::default(),
            newton: NewtonWindows::default(),
        }
    }

    pub fn side(&self) -> usize {
        self.points.len()
    }

    pub fn algebra(&self) -> &Algebra<S> {
        &self.domain.algebra
    }

    pub fn keeps_matrices(&self) -> bool {
        self.side() <= KEPT_SIDE
    }

    /// How far apart the rows of a matrix are. At a multiple of 256, a column would fit only a quarter of the first cache.
    pub(super) fn stride(&self) -> usize {
        let width = self.side().next_multiple_of(MAX_LANES);
        if width.is_multiple_of(256) { width + MAX_LANES } else { width }
    }

    /// The rows of a tile for `FastMaps`.
    pub fn rows(&self) -> usize {
        if self.is_additive { self.side().next_power_of_two() } else { self.side() }
    }

    /// Whether `FastMaps` does `map` on many lines at once.
    pub(super) fn does_on_tiles(&self, map: Map) -> bool {
        match map {
            Map::Evaluate | Map::Checks | Map::ToGraded => true,
            Map::Interpolate => self.is_additive || self.has_all_units(),
            Map::ToNewton | Map::FromNewton | Map::GradedToNewton => self.is_additive,
        }
    }

    pub(super) fn geometric_points(&self) -> Option<&GeometricPoints<S>> {
        if let Spacing::Geometric(points) = &self.progression.as_ref()?.spacing { Some(points) } else { None }
    }

    pub(super) fn arithmetic_points(&self) -> Option<&ArithmeticPoints<S>> {
        if let Spacing::Arithmetic(points) = &self.progression.as_ref()?.spacing { Some(points) } else { None }
    }

    /// The coefficients of ∏ (z − x) over the points.
    pub fn vanishing(&self) -> &[S] {
        self.vanishing.get_or_init(|| {
            let mut product = vec![S::default(); self.side() + 1];
            if self.has_all_units() {
                product[self.side()] = S::of(1);
                product[self.side() + 1 - self.field.order] = S::of(self.field.neg(1));
            } else {
                multiply_out(self.algebra(), &mut Scratch::default(), &self.points, &mut product);
            }
            product
        })
    }

    /// Whether every nonzero element is a point. The vanishing polynomial is then z^(q−1) − 1, or z times that.
    pub(super) fn has_all_units(&self) -> bool {
        let q = self.field.order;
        self.side() == q || (self.side() == q - 1 && !self.points.contains(&0))
    }
}
