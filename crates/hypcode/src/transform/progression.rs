//! Points in progression, on which some maps are one product, however large the field is.
//!
//! The points of a cyclic code are geometric, and the first elements of a prime field are arithmetic.

use std::sync::OnceLock;

use super::chirp::Chirp;
use crate::{
    kernel::{LogTables, Symbol},
    poly::{Algebra, Scratch},
};

pub(super) struct Progression<S> {
    pub spacing: Spacing<S>,
    length: usize,
    /// For d from 1 − length to length − 1, the reciprocal of the [`gap`](Spacing::gap); and 0 for d = 0.
    reciprocals: OnceLock<Vec<S>>,
}

pub(super) enum Spacing<S> {
    Geometric(GeometricPoints<S>),
    Arithmetic(ArithmeticPoints<S>),
}

/// The points `first`·`ratio`^i.
pub(super) struct GeometricPoints<S> {
    first: u16,
    ratio: u16,
    length: usize,
    chirp: OnceLock<Chirp<S>>,
}

/// Points that are each `step` more than the one before.
pub(super) struct ArithmeticPoints<S> {
    step: u16,
    length: usize,
    /// The coefficients 1/(i!·step^i) of an exponential series, and those of its inverse.
    exponentials: OnceLock<[Vec<S>; 2]>,
}

impl<S: Symbol> Progression<S> {
    pub fn of(field: &LogTables, points: &[u16]) -> Option<Self> {
        let &[first, second, _, ..] = points else { return None };
        let follows = |next: &dyn Fn(u16) -> u16| points.windows(2).all(|pair| pair[1] == next(pair[0]));
        let length = points.len();
        let step = field.sub(second, first);
        let ratio = if first == 0 { 0 } else { field.div(second, first) };
        let spacing = if ratio != 0 && follows(&|point| field.mul(point, ratio)) {
            Spacing::Geometric(GeometricPoints { first, ratio, length, chirp: OnceLock::new() })
        } else if follows(&|point| field.add(point, step)) {
            Spacing::Arithmetic(ArithmeticPoints { step, length, exponentials: OnceLock::new() })
        } else {
            return None;
        };
        Some(Self { spacing, length, reciprocals: OnceLock::new() })
    }

    /// Adds to `sums`, at each position j from `start` on, Σ a_i/(x_j − x_i) over the other positions i.
    ///
    /// `terms` has the a_i, and on geometric points the a_i/x_i. What is left of each fraction depends on j − i alone.
    pub fn add_reciprocal_sums(
        &self,
        algebra: &Algebra<S>,
        scratch: &mut Scratch<S>,
        terms: &[S],
        start: usize,
        sums: &mut [S],
    ) {
        let field = &*algebra.field;
        let reciprocals = self.reciprocals.get_or_init(|| {
            let reciprocal = |distance: isize| match distance {
                0 => S::default(),
                _ => S::of(field.div(1, self.spacing.gap(field, distance))),
            };
            (1 - self.length as isize..self.length as isize).map(reciprocal).collect()
        });
        scratch.convolver.add_product(algebra, sums, self.length - 1 + start, terms, reciprocals);
    }
}

impl<S> Spacing<S> {
    /// x_j − x_i for j = i + `distance`; on geometric points, over x_i.
    fn gap(&self, field: &LogTables, distance: isize) -> u16 {
        let modulo = |modulus: usize| distance.rem_euclid(modulus as isize) as usize;
        match self {
            Self::Geometric(points) => field.sub(field.pow(points.ratio, modulo(field.order - 1)), 1),
            Self::Arithmetic(points) => field.mul(modulo(field.characteristic) as u16, points.step),
        }
    }
}

impl<S: Symbol> GeometricPoints<S> {
    /// From the first `terms` coefficients to the values.
    pub fn evaluate(&self, algebra: &Algebra<S>, scratch: &mut Scratch<S>, line: &mut [S], terms: usize) {
        self.scale_by_powers(&algebra.field, &mut line[..terms]);
        self.chirp(algebra).apply(algebra, line, (terms, self.length), &mut scratch.spare, &mut scratch.convolver);
    }

    /// The transpose: from values to their first `count` power sums.
    pub fn power_sums(&self, algebra: &Algebra<S>, scratch: &mut Scratch<S>, line: &mut [S], count: usize) {
        self.chirp(algebra).apply(algebra, line, (self.length, count), &mut scratch.spare, &mut scratch.convolver);
        self.scale_by_powers(&algebra.field, &mut line[..count]);
    }

    fn chirp(&self, algebra: &Algebra<S>) -> &Chirp<S> {
        self.chirp.get_or_init(|| Chirp::new(&algebra.field, algebra.field.log(self.ratio), self.length + 1))
    }

    /// Multiplies entry i by the first point to the power i.
    fn scale_by_powers(&self, field: &LogTables, line: &mut [S]) {
        let units = field.order - 1;
        let step = field.log(self.first);
        let mut log = 0;
        for symbol in line {
            *symbol = S::of(field.exp(field.log(symbol.get()) + log));
            log = (log + step).min((log + step).wrapping_sub(units));
        }
    }
}

impl<S: Symbol> ArithmeticPoints<S> {
    /// Between values and Newton's coefficients, for as many as `line` has.
    ///
    /// Polynomial j of the basis is i!·step^i / ((i − j)!·step^(i−j)) at point i. So the values, each over its
    /// i!·step^i, are the coefficients times an exponential series.
    pub fn change_newton(&self, algebra: &Algebra<S>, scratch: &mut Scratch<S>, line: &mut [S], to_newton: bool) {
        let field = &*algebra.field;
        let [series, inverse] = self.exponentials.get_or_init(|| {
            [self.step, field.neg(self.step)].map(|step| {
                let next = |term: &mut u16, i: usize| {
                    *term = if i == 0 { 1 } else { field.div(*term, field.mul(i as u16, step)) };
                    Some(S::of(*term))
                };
                (0..self.length).scan(1, next).collect()
            })
        });
        let Scratch { spare, convolver, .. } = scratch;
        spare.assign(line);
        if to_newton {
            spare.iter_mut().zip(series).for_each(|(value, term)| *value = S::of(field.mul(value.get(), term.get())));
        }
        line.fill(S::default());
        convolver.add_product(algebra, line, 0, spare, if to_newton { inverse } else { series });
        if !to_newton {
            line.iter_mut().zip(series).for_each(|(value, term)| *value = S::of(field.div(value.get(), term.get())));
        }
    }
}
