//! The steps of Berlekamp and Massey's algorithm on one line.
//!
//! Step b looks at the *discrepancy* Δ, the coefficient of z^b in the product of the locator Λ and the syndromes. It
//! takes from Λ the multiple of an earlier locator, shifted up, that makes Δ zero. That is linear, so it can be done to
//! Λ and to the product at once, in one *register* that holds both. No step then needs a sum across the lanes.

use std::{mem::swap, ops::Range};

use crate::{
    kernel::{Buffer, MAX_LANES, Symbol},
    poly::Algebra,
};

/// How far the algorithm has come.
#[derive(Clone, Copy)]
pub(super) struct MasseyState {
    /// The erasures, which the locator started with as its roots.
    pub erased: usize,
    /// The length of the recurrence, and of the one before its last growth.
    pub length: usize,
    pub previous_length: usize,
    /// The next step uses that one times z^`shift`, over the discrepancy by which it failed.
    pub shift: usize,
    pub last_discrepancy: u16,
}

impl MasseyState {
    pub fn new(erased: usize) -> Self {
        Self { erased, length: erased, previous_length: erased, shift: 1, last_discrepancy: 1 }
    }
}

/// Zeros come before each register, so that multiplying by a power of z is reading from further back.
#[derive(Default)]
pub(super) struct Registers<S> {
    current: Buffer<S>,
    previous: Buffer<S>,
    next: Buffer<S>,
    used: Range<usize>,
}

impl<S: Symbol> Registers<S> {
    /// Makes the current register `length` zeros, for at most `steps` steps, and returns it.
    #[inline]
    pub fn start(&mut self, algebra: &Algebra<S>, length: usize, steps: usize) -> &mut [S] {
        let zeros = self.used.start.max((steps + 1).max(MAX_LANES).next_power_of_two());
        let end = zeros + algebra.costs.padded(length);
        if zeros > self.used.start || end > self.current.len() {
            [self.current, self.previous, self.next] = [(); 3].map(|()| Buffer::zeroed(end.next_power_of_two()));
        }
        self.used = zeros..end;
        self.current[zeros..end].fill(S::default());
        &mut self.current[zeros..end]
    }

    pub fn current(&self) -> &[S] {
        &self.current[self.used.clone()]
    }

    pub fn previous(&self) -> &[S] {
        &self.previous[self.used.clone()]
    }

    /// Makes the previous register a copy of the current one, and returns it.
    #[inline]
    pub fn copy_to_previous(&mut self) -> &mut [S] {
        let previous = &mut self.previous[self.used.clone()];
        previous.copy_from_slice(&self.current[self.used.clone()]);
        previous
    }

    /// Multiplies the current register by 1 − `root`·z.
    #[inline]
    pub fn erase(&mut self, algebra: &Algebra<S>, root: u16) {
        let Range { start, end } = self.used;
        let current = &self.current;
        let factor = algebra.field.neg(root);
        algebra.arithmetic.sum_scaled(&mut self.next[start..end], &current[start..], factor, &current[start - 1..]);
        swap(&mut self.current, &mut self.next);
    }

    /// Takes these steps, whose discrepancies stand from the index `first` on. Stops if the length passes `longest`.
    #[inline]
    pub fn run(
        &mut self,
        algebra: &Algebra<S>,
        state: &mut MasseyState,
        steps: Range<usize>,
        first: usize,
        longest: usize,
    ) {
        let (field, arithmetic, Range { start, end }) = (&*algebra.field, &*algebra.arithmetic, self.used.clone());
        for (step, at) in steps.zip(start + first..) {
            let discrepancy = self.current[at].get();
            if discrepancy != 0 {
                let factor = field.neg(field.div(discrepancy, state.last_discrepancy));
                let shifted = &self.previous[start - state.shift..];
                arithmetic.sum_scaled(&mut self.next[start..end], &self.current[start..], factor, shifted);
                swap(&mut self.current, &mut self.next);
                if 2 * state.length <= step + state.erased {
                    swap(&mut self.previous, &mut self.next);
                    (state.length, state.previous_length) = (step + 1 + state.erased - state.length, state.length);
                    (state.shift, state.last_discrepancy) = (0, discrepancy);
                    if state.length > longest {
                        return;
                    }
                }
                debug_assert!(state.length > step || self.current[at].get() == 0, "the recurrence now holds here");
            }
            state.shift += 1;
        }
    }
}
