//! The coefficients of a word at the exponents that a code lacks.
//!
//! At high rate those form thin *arms*: each has some coordinate near the top of its axis. A matrix then does less work
//! by taking each arm alone, along its short side first. A transform gains nothing by that.

use std::sync::Arc;

use crate::{
    code::downset::{Downset, count_while},
    kernel::Symbol,
    transform::{Axis, Map, Transformer, Window},
    work::{Cancelled, cut_offs::PASS_IN_PRODUCTS},
};

/// How the coefficients are found: in one pass, or in one for the arm along each axis.
#[derive(Clone, Copy)]
pub(super) struct Arms {
    map: Map,
    /// How wide the arms are, if they are taken apart.
    arm: Option<usize>,
    pub count: usize,
}

impl Arms {
    /// `map` gives coefficients in a basis of degrees 0, 1, 2, ….
    pub fn cheapest<S: Symbol>(axes: &[Arc<Axis<S>>], code: &Downset, map: Map) -> Self {
        let m = axes.len();
        let side = |axis: usize| axes[axis].side();
        let whole = Self { map, arm: None, count: 1 };
        if m == 1 || axes.iter().all(|axis| axis.is_additive) {
            return whole;
        }
        let shortest = (0..m).map(side).fold(usize::MAX, usize::min);
        let arm = count_while(shortest, |depth| !code.contains(|axis| side(axis) - 1 - depth));
        let cost = |axis: usize, rows: usize, lines: usize| {
            axes[axis].route(map, &Window { read: 0..side(axis), write: side(axis) - rows..side(axis) }, lines).1
        };
        let lines = |axis: usize| code.length / side(axis);
        let moving = code.length as f32 * axes[0].algebra().costs.times * PASS_IN_PRODUCTS;
        let of_arm = |first: usize| {
            let across = |axis: usize| moving + cost(axis, side(axis), (lines(axis) / side(first) * arm).max(1));
            cost(first, arm, lines(first)) + (0..m).filter(|&axis| axis != first).map(across).sum::<f32>()
        };
        let at_once: f32 = (0..m).map(|axis| cost(axis, side(axis), lines(axis))).sum();
        if (0..m).map(of_arm).sum::<f32>() < at_once { Self { map, arm: Some(arm), count: m } } else { whole }
    }

    /// Writes the coefficients of one pass. At an exponent that the code lacks, `out` then has the coefficient, or zero
    /// if it lies in another arm.
    pub fn run<S: Symbol>(
        self,
        pass: usize,
        transformer: &mut Transformer<S>,
        (axes, code): (&[Arc<Axis<S>>], &Downset),
        word: &[S],
        out: &mut [S],
    ) -> Result<(), Cancelled> {
        let m = axes.len();
        let side = |axis: usize| axes[axis].side();
        if self.arm.is_some() {
            out.fill(S::default());
        }
        // Until the last axis is done, every line is needed. After it, few are, so what can wait for that does.
        let waits = |axis: usize| {
            self.map == Map::ToNewton
                && self.arm.is_none()
                && axis + 1 < m
                && word.len() > side(axis)
                && axes[axis].splits_newton()
        };
        for (turn, axis) in (pass..m).chain(0..pass).enumerate() {
            let write = |reach| match self.arm {
                Some(arm) if turn == 0 => side(axis) - arm..side(axis),
                _ => code.unused(axis, if turn + 1 == m { reach } else { usize::MAX }, side),
            };
            let window = |reach| Window { read: 0..side(axis), write: write(reach) };
            let map = if waits(axis) { Map::ToGraded } else { self.map };
            transformer.apply_from((turn == 0).then_some(word), axes, axis, map, window, out)?;
        }
        for axis in (0..m).filter(|&axis| waits(axis)) {
            let window = |reach| Window::square(code.unused(axis, reach, side));
            transformer.apply(axes, axis, Map::GradedToNewton, window, out)?;
        }
        Ok(())
    }
}
