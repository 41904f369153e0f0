//! Berlekamp and Massey's algorithm on one line of each word. All lanes are treated alike, so nothing branches on one.

use std::{array, sync::Arc};

use crate::{
    decode::line::unique::{columns::Columns, locators::Locators},
    kernel::{Buffer, Symbol, is_zero, marked},
    transform::Axis,
    work::cut_offs::{MAX_CHECKS_TOGETHER, TOGETHER},
};

/// The errata weight of a lane that is no longer followed.
const LOST: u8 = u8::MAX;

const _: () = assert!(2 * MAX_CHECKS_TOGETHER < LOST as usize, "an errata weight fits in a byte");

pub(crate) struct LockstepRecurrences<S> {
    axis: Arc<Axis<S>>,
    /// The steps that these words have, and those that are done.
    checks: usize,
    known: usize,
    /// Row b holds T_b, once step b is done.
    pub syndromes: Columns<S>,
    pub(super) locators: Locators<S>,
    /// Row i holds minus the point of each lane's erasure i, or else 0.
    erased_points: Buffer<S>,
    erasures: [u8; TOGETHER],
    /// Invariant: each is at most `checks`, or is [`LOST`].
    weights: [u8; TOGETHER],
    /// The length of the longest recurrence that has been followed.
    pub(super) longest: usize,
}

impl<S: Symbol> LockstepRecurrences<S> {
    pub fn new(axis: &Arc<Axis<S>>, most_checks: usize) -> Self {
        assert!(most_checks <= MAX_CHECKS_TOGETHER);
        Self {
            axis: axis.clone(),
            checks: 0,
            known: 0,
            syndromes: Columns::zeroed(most_checks, TOGETHER),
            locators: Locators::new(axis, most_checks, TOGETHER),
            erased_points: Buffer::zeroed(most_checks * TOGETHER),
            erasures: [0; TOGETHER],
            weights: [0; TOGETHER],
            longest: 0,
        }
    }

    /// Forgets the last words. The next calls are [`erase`](Self::erase), and then [`start`](Self::start).
    pub fn clear(&mut self, checks: usize) {
        self.locators.clear(self.known, self.longest);
        self.checks = checks;
        self.known = 0;
        self.longest = 0;
        self.erasures = [0; TOGETHER];
        self.weights = [0; TOGETHER];
    }

    /// Erases a position that is not erased yet. A lane with more erasures than checks, or with no symbol left, is lost.
    #[inline]
    pub fn erase(&mut self, lane: usize, position: usize) {
        let count = usize::from(self.weights[lane]);
        if count >= self.checks.min(self.axis.side() - 1) {
            return self.lose(lane);
        }
        self.erased_points[count * TOGETHER + lane] = S::of(self.axis.field.neg(self.axis.points[position]));
        self.erasures[lane] += 1;
        self.weights[lane] += 1;
    }

    /// Stops following a lane, so that it slows no other.
    pub fn lose(&mut self, lane: usize) {
        self.weights[lane] = LOST;
    }

    /// Starts each locator with its erasures.
    pub fn start(&mut self) {
        let most = |counts: &[u8]| usize::from(counts.iter().copied().fold(0, u8::max));
        let written = most(&self.erasures);
        self.erasures = array::from_fn(|lane| if self.is_lost(lane) { 0 } else { self.erasures[lane] });
        self.longest = most(&self.erasures);
        for (degree, factors) in self.erased_points.chunks_exact(TOGETHER).enumerate().take(self.longest) {
            self.locators.multiply(degree, factors);
        }
        self.erased_points[..written * TOGETHER].fill(S::default());
        marked(&self.erasures).for_each(|lane| self.locators.wait(lane, self.erasures[lane].into()));
    }

    pub fn is_lost(&self, lane: usize) -> bool {
        self.weights[lane] == LOST
    }

    /// The length e + L of the recurrence of a lane that is not lost.
    pub(super) fn length(&self, lane: usize) -> usize {
        (usize::from(self.weights[lane]) + usize::from(self.erasures[lane])) / 2
    }

    /// For each lane, 1 if it has at least this errata weight.
    pub fn with_at_least(&self, weight: usize) -> [u8; TOGETHER] {
        self.weights.map(|own| u8::from(own >= weight as u8))
    }

    /// Writes the next row of `syndromes`, less what the recurrences predict for it.
    pub fn estimate(&self, out: &mut [S]) {
        self.locators.convolve(self.known, 0, self.longest, &self.syndromes, out);
    }

    /// Takes the next step, given each lane's discrepancy.
    pub fn step(&mut self, discrepancies: &[S; TOGETHER]) {
        let b = self.known as u8;
        self.known += 1;
        let is_stepping = |lane: usize| (self.erasures[lane] <= b) & (self.weights[lane] != LOST);
        let mut minus: [S; TOGETHER] =
            array::from_fn(|lane| if is_stepping(lane) { discrepancies[lane] } else { S::default() });
        if is_zero(&minus) {
            return;
        }

        let field = &*self.axis.field;
        let grows: [u8; TOGETHER] =
            array::from_fn(|lane| u8::from((minus[lane] != S::default()) & (self.weights[lane] <= b)));
        let mut inverses = [S::default(); TOGETHER];
        marked(&grows).for_each(|lane| inverses[lane] = S::of(field.div(1, minus[lane].get())));
        let most = self.checks as u8;
        let mut longest_changed = 0;
        for lane in 0..TOGETHER {
            let weight =
                if grows[lane] == 1 { (2 * (b + 1)).wrapping_sub(self.weights[lane]) } else { self.weights[lane] };
            self.weights[lane] = if weight <= most { weight } else { LOST };
            let changes = (weight <= most) & (minus[lane] != S::default());
            longest_changed = longest_changed.max(if changes { weight.wrapping_add(self.erasures[lane]) } else { 0 });
        }
        let longest_changed = usize::from(longest_changed / 2);
        self.longest = self.longest.max(longest_changed);
        if field.characteristic != 2 {
            self.axis.arithmetic.scale(&mut minus, field.neg(1));
        }
        self.locators.step(b.into(), 0, longest_changed, &minus, &inverses);
    }

    /// Takes all steps, on sequences that are known beforehand.
    pub(super) fn run(&mut self) {
        // Until their erasures are used up, the lanes only wait.
        let waiting = (0..TOGETHER).map(|lane| if self.is_lost(lane) { LOST } else { self.erasures[lane] });
        self.known = usize::from(waiting.fold(LOST, u8::min)).min(self.checks);
        let mut discrepancies = [S::default(); TOGETHER];
        while self.known < self.checks {
            self.estimate(&mut discrepancies);
            self.step(&discrepancies);
        }
    }
}
