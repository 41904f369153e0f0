//! The steps of Berlekamp and Massey's algorithm on one line.
//!
//! Step b looks at the *discrepancy* Δ, the coefficient of z^b in the product of the locator Λ and the syndromes. It
//! takes from Λ the multiple of an earlier locator, shifted up, that makes Δ zero. That is linear, so it can be done to
//! Λ and to the product at once, in one *register* that holds both. No step then needs a sum across the lanes.

use std::{
    mem::{replace, swap},
    ops::Range,
};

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
        let field = &*algebra.field;
        let arithmetic = &*algebra.arithmetic;
        let Range { start, end } = self.used;
        // Slices change places faster than buffers do.
        let [mut current, mut previous, mut next] =
            [&mut self.current, &mut self.previous, &mut self.next].map(|buffer| &mut buffer[..end]);
        let mut now = *state;
        // Each discrepancy is also worked out alone, a step ahead. Reading it from the new register would wait for that.
        let entry = |register: &[S], at: usize| register.get(at).map_or(0, |symbol| symbol.get());
        let mut ahead = entry(current, start + first);
        for (step, at) in steps.zip(start + first..) {
            let discrepancy = replace(&mut ahead, entry(current, at + 1));
            debug_assert_eq!(discrepancy, current[at].get());
            if discrepancy != 0 {
                let log_of_ratio = field.log_of_quotient(field.log(discrepancy), field.log(now.last_discrepancy));
                ahead = field.sub(ahead, field.exp(log_of_ratio + field.log(entry(previous, at + 1 - now.shift))));
                let factor = field.neg(field.exp(log_of_ratio));
                arithmetic.sum_scaled(&mut next[start..], &current[start..], factor, &previous[start - now.shift..]);
                swap(&mut current, &mut next);
                if 2 * now.length <= step + now.erased {
                    swap(&mut previous, &mut next);
                    (now.length, now.previous_length) = (step + 1 + now.erased - now.length, now.length);
                    (now.shift, now.last_discrepancy) = (0, discrepancy);
                    if now.length > longest {
                        break;
                    }
                }
                debug_assert!(now.length > step || current[at].get() == 0, "the recurrence now holds here");
            }
            now.shift += 1;
        }
        *state = now;
        let starts = [current.as_ptr(), previous.as_ptr()];
        self.follow(starts);
    }

    /// Gives the buffers the places that their slices have taken.
    fn follow(&mut self, [current, previous]: [*const S; 2]) {
        if self.previous.as_ptr() == current {
            swap(&mut self.current, &mut self.previous);
        } else if self.next.as_ptr() == current {
            swap(&mut self.current, &mut self.next);
        }
        if self.next.as_ptr() == previous {
            swap(&mut self.previous, &mut self.next);
        }
    }
}
