//! Interpolation with multiplicities, by Kötter's algorithm: the step that all the list decoders share.

use std::ops::Range;

use crate::{
    error::{Error, Result},
    kernel::Symbol,
    transform::Axis,
    work::{Progress, Work, limits::MAX_INTERPOLATION_ENTRIES},
};

/// A place where Q must vanish, and how often.
#[derive(Clone, Copy)]
pub(crate) struct Point {
    pub x: u16,
    /// `None` stands for Y = ∞.
    pub y: Option<u16>,
    pub multiplicity: usize,
}

impl Point {
    /// The number of derivatives that must vanish.
    pub fn conditions(self) -> usize {
        self.multiplicity * (self.multiplicity + 1) / 2
    }
}

/// The size of an interpolation problem for Q(x, Y) = Σ Q_j(x) Y^j.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interpolation {
    /// How often Q must vanish at a point, at most.
    pub multiplicity: usize,
    /// The degree in Y, which bounds the list.
    pub list: usize,
    /// The weighted degree that Q must stay below.
    pub bound: usize,
    pub work: Work,
}

impl Interpolation {
    /// A problem on `n` points with more unknowns than conditions, so small that a curve through `hits` of them must
    /// be a factor. The weights of Y^0, …, Y^list are `slope`·list/2 on average. Needs hits² > n·slope.
    pub fn fit(n: usize, hits: usize, slope: usize) -> Self {
        let n = n as u128;
        let hits = hits as u128;
        let slope = slope as u128;
        let conditions = |s: u128| n * s * (s + 1) / 2;
        let unknowns = |s: u128, list: u128| (list + 1) * (2 * s * hits - list * slope) / 2;
        let longest = |s: u128| (s * hits).checked_div(slope).unwrap_or(conditions(s)).max(s);
        let enough = |s: u128, list: u128| unknowns(s, list) > conditions(s);

        let mut high = 1;
        while !enough(high, longest(high)) {
            high *= 2;
        }
        let s = least(high / 2 + 1..high, |s| enough(s, longest(s)));
        let list = least(s..longest(s), |list| enough(s, list));
        Self {
            multiplicity: s as usize,
            list: list as usize,
            bound: (s * hits) as usize,
            work: Work::operations(conditions(s) as f64 * (list + 1) as f64 * unknowns(s, list) as f64),
        }
    }

    /// Whether the working memory is within its limit.
    pub fn fits_in_memory(&self) -> bool {
        ((self.list + 1) as f64).powi(2) * self.bound as f64 <= MAX_INTERPOLATION_ENTRIES as f64
    }

    /// The rows Q_j of a solution. Y^j has the weight `weight(j)`.
    pub(super) fn solve<S: Symbol>(
        &self,
        axis: &Axis<S>,
        points: &[Point],
        weight: impl Fn(usize) -> usize,
        progress: &Progress,
    ) -> Result<Vec<Vec<u16>>> {
        self.solve_reencoded(axis, &[], points, weight, progress)
    }

    /// The same, also through `zeros`: points with Y = 0 and distinct x, which cost next to nothing.
    pub(crate) fn solve_reencoded<S: Symbol>(
        &self,
        axis: &Axis<S>,
        zeros: &[Point],
        points: &[Point],
        weight: impl Fn(usize) -> usize,
        progress: &Progress,
    ) -> Result<Vec<Vec<u16>>> {
        if !self.fits_in_memory() {
            let reason = format!(
                "it needs more than the limit of {MAX_INTERPOLATION_ENTRIES} coefficients; take a smaller radius"
            );
            return Err(Error::unsupported(format!("interpolation with multiplicity {}", self.multiplicity), reason));
        }
        let mut basis = GroebnerBasis::new(axis, self, (0..=self.list).map(weight).collect(), zeros);
        progress.start(points.len() as u64);
        for point in points {
            basis.take_derivatives(*point);
            for condition in 0..point.conditions() {
                progress.check()?;
                basis.impose(point.x, condition);
            }
            progress.advance(1);
        }
        let least =
            basis.members.iter().min_by_key(|member| member.degree).expect("there are more unknowns than conditions");
        Ok(basis.rows.iter().map(|row| least.entries[row.clone()].iter().map(|entry| entry.get()).collect()).collect())
    }
}

/// `polynomial` times z − `root`.
fn times_linear<S: Symbol>(axis: &Axis<S>, polynomial: &[S], root: u16) -> Vec<S> {
    let mut product = [&[S::default()], polynomial].concat();
    axis.arithmetic.add_scaled(&mut product[..polynomial.len()], axis.field.neg(root), polynomial);
    product
}

/// The first of `range` that passes, or its end, for a test that never fails again.
fn least(mut range: Range<u128>, passes: impl Fn(u128) -> bool) -> u128 {
    while !range.is_empty() {
        let middle = range.start.midpoint(range.end);
        range = if passes(middle) { range.start..middle } else { middle + 1..range.end };
    }
    range.start
}

/// A Gröbner basis of the polynomials that meet the conditions so far, less the members that are too large.
struct GroebnerBasis<'a, S> {
    axis: &'a Axis<S>,
    /// That of the current point.
    multiplicity: usize,
    bound: usize,
    /// Where the coefficients of each Q_j lie among a member's entries. They follow a zero.
    rows: Vec<Range<usize>>,
    /// Where the Hasse derivatives at the current point start. For each order in Y, those in x follow in order.
    derivatives: usize,
    members: Vec<Member<S>>,
    spare: Vec<S>,
}

struct Member<S> {
    entries: Vec<S>,
    degree: usize,
}

impl<'a, S: Symbol> GroebnerBasis<'a, S> {
    fn new(axis: &'a Axis<S>, problem: &Interpolation, weights: Vec<usize>, zeros: &[Point]) -> Self {
        let s = problem.multiplicity;
        let mut end = 1;
        let mut next_row = |weight: &usize| {
            let start = end;
            end += problem.bound.saturating_sub(*weight);
            start..end
        };
        let rows: Vec<_> = weights.iter().map(&mut next_row).collect();
        let spare = vec![S::default(); (end + s * (s + 1) / 2).next_multiple_of(axis.arithmetic.lanes())];
        // Q vanishes s times at (x, 0) just when (z − x)^(s − j) divides each Q_j. From the top row down, that grows.
        let mut factor = vec![S::of(1)];
        let mut members = Vec::new();
        for (power, (row, weight)) in rows.iter().zip(&weights).enumerate().rev() {
            for zero in zeros.iter().filter(|zero| zero.multiplicity > power) {
                let times = if power == problem.list { zero.multiplicity - power } else { 1 };
                (0..times).for_each(|_| factor = times_linear(axis, &factor, zero.x));
            }
            if factor.len() <= row.len() {
                let mut entries = spare.clone();
                entries[row.start..][..factor.len()].copy_from_slice(&factor);
                members.push(Member { entries, degree: weight + factor.len() - 1 });
            }
        }
        members.reverse();
        Self { axis, multiplicity: s, bound: problem.bound, rows, derivatives: end, members, spare }
    }

    /// For each order u, the Hasse derivatives C(i, u)·x^(i−u) of the powers i < `count`.
    fn derivatives_of_powers(&self, x: u16, count: usize) -> Vec<Vec<S>> {
        let field = &self.axis.field;
        let mut table = vec![vec![S::default(); count]; self.multiplicity];
        table[0][0] = S::of(1);
        for order in 0..self.multiplicity {
            for i in 1..count {
                let lower = if order == 0 { 0 } else { table[order - 1][i - 1].get() };
                table[order][i] = S::of(field.add(field.mul(x, table[order][i - 1].get()), lower));
            }
        }
        table
    }

    fn take_derivatives(&mut self, Point { x, y, multiplicity }: Point) {
        self.multiplicity = multiplicity;
        let arithmetic = &*self.axis.arithmetic;
        let s = self.multiplicity;
        let in_x = self.derivatives_of_powers(x, self.bound);
        let mut in_y = self.derivatives_of_powers(y.unwrap_or(0), self.rows.len());
        if y.is_none() {
            // At infinity, the polynomial reversed in Y must vanish at 0.
            in_y.iter_mut().for_each(|row| row.reverse());
        }
        for member in &mut self.members {
            let of_rows = |powers: &Vec<S>| {
                self.rows.iter().map(|row| S::of(arithmetic.dot(&member.entries[row.clone()], powers))).collect()
            };
            let partial: Vec<Vec<S>> = in_x.iter().map(of_rows).collect();
            let derivatives = (0..s).flat_map(|v| partial[..s - v].iter().map(move |row| (row, v)));
            for (entry, (row, v)) in member.entries[self.derivatives..].iter_mut().zip(derivatives) {
                *entry = S::of(arithmetic.dot(row, &in_y[v]));
            }
        }
    }

    /// Makes one derivative vanish in every member, at the price of one degree in the least that it does not vanish in.
    fn impose(&mut self, x: u16, condition: usize) {
        let field = &*self.axis.field;
        let arithmetic = &*self.axis.arithmetic;
        let at = self.derivatives + condition;
        let failing = (0..self.members.len()).filter(|&index| self.members[index].entries[at] != S::default());
        let Some(index) = failing.min_by_key(|&index| self.members[index].degree) else { return };
        let mut pivot = self.members.remove(index);
        for member in self.members.iter_mut().filter(|member| member.entries[at] != S::default()) {
            let factor = field.neg(field.div(member.entries[at].get(), pivot.entries[at].get()));
            arithmetic.add_scaled(&mut member.entries, factor, &pivot.entries);
        }
        pivot.degree += 1;
        if pivot.degree == self.bound {
            return;
        }
        // Multiply by (z − x). Each row ends in a zero, so one shift serves all; the derivatives in x move up an order.
        arithmetic.sum_scaled(&mut self.spare[1..self.derivatives], &pivot.entries, field.neg(x), &pivot.entries[1..]);
        let mut start = self.derivatives;
        for orders in (1..=self.multiplicity).rev() {
            self.spare[start] = S::default();
            self.spare[start + 1..start + orders].copy_from_slice(&pivot.entries[start..start + orders - 1]);
            start += orders;
        }
        std::mem::swap(&mut pivot.entries, &mut self.spare);
        self.members.insert(index, pivot);
    }
}
