//! Berlekamp and Massey's algorithm by halves, in quasi-linear time, after Blahut.
//!
//! Let B be the earlier locator, already shifted and scaled. A step replaces the pair (Λ, B) by a 2 × 2 matrix of
//! polynomials times it. A run of h steps looks only at h coefficients of ΛS and of BS, its *residuals*. So:
//!
//! ```text
//! matrix(residuals):
//!     M₁ = matrix(the first half of the residuals)
//!     M₂ = matrix(the second half of M₁ times the residuals)
//!     return M₂ M₁
//! ```

use super::massey::{MasseyState, Registers};
use crate::{
    kernel::{Symbol, is_zero},
    poly::{Algebra, Convolver},
    work::check_watched,
};

/// Row by row, with no leading zeros.
type Matrix<S> = [Vec<S>; 4];

/// The working memory for one depth of the recursion.
#[derive(Default)]
struct Frame<S> {
    halves: [Matrix<S>; 2],
    residuals: [Vec<S>; 2],
}

#[derive(Default)]
pub(super) struct Halves<S> {
    frames: Vec<Frame<S>>,
    matrix: Matrix<S>,
    spare: Vec<S>,
    registers: Registers<S>,
    convolver: Convolver<S>,
}

/// What stays the same all through one word.
struct Recursion<'a, S> {
    algebra: &'a Algebra<S>,
    registers: &'a mut Registers<S>,
    convolver: &'a mut Convolver<S>,
    state: MasseyState,
    /// The most steps that are taken one by one.
    base: usize,
    longest: usize,
}

impl<S: Symbol> Halves<S> {
    /// Makes `locator` the shortest recurrence of the syndromes, unless it is longer than half their number.
    pub fn find_locator(&mut self, algebra: &Algebra<S>, syndromes: &[S], base: usize, locator: &mut Vec<S>) -> bool {
        // With few errors, the first syndromes tell it, and one product shows that it holds for the rest.
        let first = syndromes.len().min(base);
        if self.of_first(algebra, &syndromes[..first], base, locator) && 2 * locator.len() < first {
            zeroed(&mut self.spare, syndromes.len() - first);
            self.convolver.add_product(algebra, &mut self.spare, first, locator, syndromes);
            if is_zero(&self.spare) {
                return true;
            }
        }
        self.of_first(algebra, syndromes, base, locator)
    }

    fn of_first(&mut self, algebra: &Algebra<S>, syndromes: &[S], base: usize, locator: &mut Vec<S>) -> bool {
        let Self { frames, matrix, spare, registers, convolver } = self;
        frames.resize_with(frames.len().max(syndromes.len().next_power_of_two().ilog2() as usize), Frame::default);
        // At the start, Λ = 1 and B = z.
        zeroed(spare, 1);
        spare.extend_from_slice(syndromes);
        let mut run =
            Recursion { algebra, registers, convolver, state: MasseyState::new(0), base, longest: syndromes.len() / 2 };
        if !run.matrix([syndromes, &spare[..syndromes.len()]], 0, matrix, frames) {
            return false;
        }
        zeroed(locator, run.state.length + 1);
        locator[..matrix[0].len()].copy_from_slice(&matrix[0]);
        algebra.arithmetic.add(&mut locator[1..][..matrix[1].len()], &matrix[1]);
        true
    }
}

impl<S: Symbol> Recursion<'_, S> {
    /// Takes a step for each residual, from the step `first` on. Returns false if the recurrence grows too long,
    /// or the word is cancelled.
    fn matrix(&mut self, residuals: [&[S]; 2], first: usize, out: &mut Matrix<S>, frames: &mut [Frame<S>]) -> bool {
        let steps = residuals[0].len();
        if steps <= self.base || is_zero(residuals[0]) {
            return self.step_by_step(residuals, first, out) && check_watched().is_ok();
        }
        let half = steps.next_power_of_two() / 2;
        let (Frame { halves: [early, late], residuals: rest }, frames) =
            frames.split_first_mut().expect("one for each depth");
        if !self.matrix(residuals.map(|residual| &residual[..half]), first, early, frames) {
            return false;
        }
        let early = early.each_ref().map(Vec::as_slice);
        let mut sums = rest.each_mut().map(|residual| zeroed(residual, steps - half));
        self.convolver.add_products(self.algebra, &mut sums, half, &early, &residuals);
        if !self.matrix(rest.each_ref().map(Vec::as_slice), first + half, late, frames) {
            return false;
        }
        let late = late.each_ref().map(Vec::as_slice);
        let longest = |matrix: [&[S]; 4]| matrix.iter().map(|entry| entry.len()).fold(0, usize::max);
        let mut sums = out.each_mut().map(|entry| zeroed(entry, longest(early) + longest(late) - 1));
        self.convolver.add_products(self.algebra, &mut sums, 0, &late, &early);
        out.iter_mut().for_each(trim);
        true
    }

    /// A register is a row of the matrix, and then its residual.
    fn step_by_step(&mut self, residuals: [&[S]; 2], first: usize, out: &mut Matrix<S>) -> bool {
        let algebra = self.algebra;
        let registers = &mut *self.registers;
        let steps = residuals[0].len();
        let entry = steps + 1;
        let current = registers.start(algebra, 2 * entry + steps, steps);
        current[0] = S::of(1);
        current[2 * entry..][..steps].copy_from_slice(residuals[0]);
        let previous = registers.copy_to_previous();
        previous.swap(0, entry);
        previous[2 * entry..][..steps].copy_from_slice(residuals[1]);

        let state = &mut self.state;
        (state.shift, state.last_discrepancy) = (0, 1);
        registers.run(algebra, state, first..first + steps, 2 * entry, self.longest);
        for column in 0..2 {
            registers.current()[column * entry..][..entry].clone_into(&mut out[column]);
            let earlier = &mut out[2 + column];
            zeroed(earlier, state.shift);
            earlier.extend_from_slice(&registers.previous()[column * entry..][..entry - state.shift]);
            algebra.arithmetic.scale(earlier, algebra.field.div(1, state.last_discrepancy));
        }
        out.iter_mut().for_each(trim);
        state.length <= self.longest
    }
}

fn zeroed<S: Symbol>(polynomial: &mut Vec<S>, length: usize) -> &mut [S] {
    polynomial.clear();
    polynomial.resize(length, S::default());
    polynomial
}

fn trim<S: Symbol>(polynomial: &mut Vec<S>) {
    polynomial.truncate(polynomial.iter().rposition(|coefficient| coefficient.get() != 0).map_or(0, |last| last + 1));
}
