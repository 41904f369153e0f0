//! The polynomials of Berlekamp and Massey's algorithm for many sequences at once, a sequence in each vector lane.
//!
//! A sequence T with e erasures starts with Λ = ∏ (1 − xz) over them. From b = e on, step b is:
//!
//! ```text
//! Δ = T_b + Λ_1 T_(b−1) + Λ_2 T_(b−2) + …         the discrepancy: how far the prediction of T_b was off
//! B = zB
//! Λ = Λ − ΔB
//! if Δ ≠ 0 and ℓ ≤ b:                              the recurrence must grow
//!     ℓ = 2(b + 1) − ℓ
//!     B = (the old Λ)/Δ, which is B + Λ/Δ
//! ```
//!
//! Here ℓ = 2L + e is the *errata weight*, for the L errors that the recurrence stands for. The caller keeps it, since it
//! may be best kept for all lanes alike, or for a few that change.
//!
//! Invariant: after the steps below b, Λ has the length e + L, and Σ Λ_i T_(j−i) = 0 for each j from e + L to b − 1.
//! No shorter recurrence with the erasures as roots does that.

use std::sync::Arc;

use super::columns::Columns;
use crate::{
    kernel::{Arithmetic, Buffer, Rows, Symbol},
    transform::Axis,
};

pub(crate) struct Locators<S> {
    arithmetic: Arc<dyn Arithmetic<S>>,
    most_steps: usize,
    /// Row i holds Λ_i.
    pub coefficients: Columns<S>,
    /// The polynomials B. Each step reads them from one row earlier, which multiplies them by z for nothing.
    auxiliaries: Columns<S>,
    spare: Buffer<S>,
}

impl<S: Symbol> Locators<S> {
    /// For `width` lanes, which are whole vectors.
    pub fn new(axis: &Axis<S>, most_steps: usize, width: usize) -> Self {
        let mut coefficients = Columns::zeroed(most_steps + 1, width);
        coefficients.fill(0..1, 1);
        let auxiliaries = Columns::zeroed(most_steps + 2, width);
        Self { arithmetic: axis.arithmetic.clone(), most_steps, coefficients, auxiliaries, spare: Buffer::default() }
    }

    /// The row of `auxiliaries` that holds the constant term of B during a step.
    fn auxiliary_row(&self, step: usize) -> usize {
        self.most_steps - step
    }

    /// Sets Λ = 1, and B = z for step 0. It touches only the rows that so many steps to such a length have used.
    pub fn clear(&mut self, steps: usize, longest: usize) {
        let linear_term = self.auxiliary_row(0) + 1;
        self.coefficients.fill(1..longest + 1, 0);
        self.auxiliaries.fill(self.auxiliary_row(steps.max(longest))..linear_term, 0);
        self.auxiliaries.fill(linear_term..linear_term + 1, 1);
    }

    /// Multiplies each Λ, of this degree at most, by 1 + z times the factor in its lane.
    pub fn multiply(&mut self, degree: usize, factors: &[S]) {
        self.spare.assign(self.coefficients.rows(0..degree + 1));
        let before = Rows::new(&self.spare, self.coefficients.stride());
        self.arithmetic.add_scaled_columns(self.coefficients.corner_mut(1, 0), factors, before, degree + 1);
    }

    /// Lets a lane whose Λ has its erasures wait until the step of their number, where B must be zΛ.
    #[inline]
    pub fn wait(&mut self, lane: usize, erasures: usize) {
        let linear_term = self.auxiliary_row(erasures) + 1;
        for power in 0..=erasures {
            self.auxiliaries.set(linear_term + power, lane, self.coefficients.get(power, lane));
        }
    }

    /// Writes Σ Λ_i T_(b−i) for the lanes from `first` on, whose recurrences are no longer than `longest`.
    #[inline]
    pub fn convolve(&self, b: usize, first: usize, longest: usize, sequences: &Columns<S>, out: &mut [S]) {
        let length = longest.min(b);
        let terms = sequences.corner(b - length, first);
        self.arithmetic.convolve_columns(out, self.coefficients.corner(0, first), terms, length + 1);
    }

    /// Takes step b on those lanes. `minus` has each −Δ, and `inverses` has 1/Δ where the recurrence grows, and else 0.
    ///
    /// `longest` is the greatest length after the step, among the lanes where Δ is not 0.
    #[inline]
    pub fn step(&mut self, b: usize, first: usize, longest: usize, minus: &[S], inverses: &[S]) {
        let constant_term = self.auxiliary_row(b);
        let Self { arithmetic, coefficients, auxiliaries, .. } = self;
        let rows = longest.min(b + 1) + 1;
        let shifted = auxiliaries.corner(constant_term, first);
        arithmetic.add_scaled_columns(coefficients.corner_mut(0, first), minus, shifted, rows);
        let shifted = auxiliaries.corner_mut(constant_term, first);
        arithmetic.add_scaled_columns(shifted, inverses, coefficients.corner(0, first), rows);
    }
}
