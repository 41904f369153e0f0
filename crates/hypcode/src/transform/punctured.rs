//! An axis with some points erased, and the values there that the others determine.
//!
//! Let Γ = ∏ (z − y) over the e erased points y. The checks with the multipliers v(x)Γ(x) ignore the erasures: they are
//! those of the code punctured there, and e fewer. And each erasure has one check of its own, with the polynomial
//! Γ/(z − y), which reads v(y) c(y) Γ′(y) = Σ v(x) c(x) Γ(x)/(y − x) over the other points x. Neither needs Γ itself, only
//! its values.

use super::{axis::Axis, domain::Points, points::DifferenceProducts, progression::Progression, values::FastMaps};
use crate::{
    kernel::{Buffer, SCALAR, Symbol},
    poly::{Convolver, Scratch},
};

#[derive(Default)]
pub(crate) struct Punctured<S> {
    positions: Vec<usize>,
    points: Vec<u16>,
    /// At each point, Γ; or where that is zero, Γ′.
    locator: Vec<u16>,
    /// The v(x)Γ(x).
    multipliers: Vec<u16>,
    line: Buffer<S>,
    products: DifferenceProducts<S>,
}

impl<S: Symbol> Punctured<S> {
    /// About the cycles of [`fill`](Self::fill), however many the erasures are.
    pub fn fill_cost(axis: &Axis<S>) -> f32 {
        Self::field_cost(axis).min(Self::progression_cost(axis))
    }

    fn field_cost(axis: &Axis<S>) -> f32 {
        let q = axis.field.order;
        2.0 * axis.domain.cost(axis.side(), q, q - 1, 1) + SCALAR * q as f32
    }

    fn progression_cost(axis: &Axis<S>) -> f32 {
        let cost =
            |_| Convolver::middle_cost(axis.algebra(), axis.side(), axis.side()) + 2.0 * SCALAR * axis.side() as f32;
        axis.progression.as_ref().map_or(f32::INFINITY, cost)
    }

    /// Erases these distinct positions, in place of any before.
    pub fn erase(&mut self, axis: &Axis<S>, fast: &mut FastMaps<S>, positions: impl Iterator<Item = usize>) {
        self.positions.clear();
        self.positions.extend(positions);
        self.points.clear();
        self.points.extend(self.positions.iter().map(|&position| axis.points[position]));
        axis.check_multipliers().clone_into(&mut self.multipliers);
        if self.positions.is_empty() {
            self.locator.clear();
            return self.locator.resize(axis.side(), 1);
        }
        self.products.compute(axis, fast, &self.points, &mut self.locator);
        self.multipliers.iter_mut().zip(&self.locator).for_each(|(by, &value)| *by = axis.field.mul(*by, value));
        self.positions.iter().for_each(|&position| self.multipliers[position] = 0);
    }

    /// The positions that are erased.
    pub fn positions(&self) -> &[usize] {
        &self.positions
    }

    /// Those of the punctured code's checks, which are zero at the erasures.
    pub fn multipliers(&self) -> &[u16] {
        &self.multipliers
    }

    /// Γ at a position that is not erased.
    pub fn locator(&self, position: usize) -> u16 {
        self.locator[position]
    }

    /// Writes the erased symbols of a word that has no errors.
    pub fn fill(&mut self, axis: &Axis<S>, scratch: &mut Scratch<S>, word: &mut [S]) {
        match axis.progression.as_ref().filter(|_| Self::progression_cost(axis) < Self::field_cost(axis)) {
            Some(progression) => self.sum_in_progression(axis, progression, scratch, word),
            None => self.sum_over_field(axis, scratch, word),
        }
        let field = &*axis.field;
        let checks = axis.check_multipliers();
        for (&at, sum) in self.positions.iter().zip(self.line.iter()) {
            word[at] = S::of(field.div(sum.get(), field.mul(checks[at], self.locator[at])));
        }
    }

    /// Puts the sum for each erasure in `line`.
    fn sum_in_progression(
        &mut self,
        axis: &Axis<S>,
        progression: &Progression<S>,
        scratch: &mut Scratch<S>,
        word: &[S],
    ) {
        let field = &*axis.field;
        let side = axis.side();
        let erased = self.positions.len();
        let first = self.positions.iter().copied().min().unwrap_or(side);
        // Parity comes last, and its terms are zero.
        let present = self.multipliers.iter().rposition(|&multiplier| multiplier != 0).map_or(0, |last| last + 1);
        let is_geometric = axis.geometric_points().is_some();
        self.line.set_length(2 * side);
        let (terms, sums) = self.line.split_at_mut(side);
        for (at, term) in terms[..present].iter_mut().enumerate() {
            let weighted = field.mul(word[at].get(), self.multipliers[at]);
            *term = S::of(if is_geometric { field.div(weighted, axis.points[at]) } else { weighted });
        }
        sums.fill(S::default());
        progression.add_reciprocal_sums(axis.algebra(), scratch, &terms[..present], first, &mut sums[first..]);
        terms[..erased].iter_mut().zip(&self.positions).for_each(|(sum, &at)| *sum = sums[at]);
    }

    /// The same on any points. In GF(q), 1/(y − x) = (y − x)^(q−2) = Σ (b + 1) x^b y^(q−2−b): power sums, then values.
    fn sum_over_field(&mut self, axis: &Axis<S>, scratch: &mut Scratch<S>, word: &[S]) {
        let field = &*axis.field;
        let line = &mut self.line;
        let units = axis.field.order - 1;
        line.set_length(field.order);
        line[..word.len()].copy_from_slice(word);
        let present = Points { points: &axis.points, multipliers: Some(&self.multipliers) };
        axis.domain.power_sums(scratch, present, line, 1, units);
        if field.characteristic == 2 {
            line.iter_mut().skip(1).step_by(2).for_each(|sum| *sum = S::default());
        } else {
            let integers = (0..field.characteristic as u16).cycle().skip(1);
            line[..units]
                .iter_mut()
                .zip(integers)
                .for_each(|(sum, integer)| *sum = S::of(field.mul(sum.get(), integer)));
        }
        line[..units].reverse();
        axis.domain.evaluate(scratch, Points { points: &self.points, multipliers: None }, line, 1, units);
    }
}
