//! A code as seen with one of its axes in front.

use std::sync::Arc;

use super::{
    arrangement::Arrangement,
    belief::Belief,
    likely_stages::{Bits, Lessons, LikelyStages},
    ordered::{BitChecks, RankedBits},
};
use crate::{code::Downset, kernel::Symbol, transform::Axis, work::Meter};

/// The operations charged for weighing and ranking a bit.
const BIT_WORK: u64 = 256;

/// A word in characteristic 2, bit by bit.
#[derive(Clone, Copy)]
pub(crate) struct Bitwise<'a> {
    /// The hard decisions.
    pub symbols: &'a [u16],
    /// The element that each bit of a symbol stands for.
    pub basis: &'a [u16],
    pub reliabilities: &'a [f32],
}

pub(super) struct View<S> {
    stages: LikelyStages<S>,
    arrangement: Arrangement,
    axis: Arc<Axis<S>>,
    /// Those of a line, once they have been needed.
    bit_checks: Option<BitChecks>,
}

impl<S: Symbol> View<S> {
    /// With the axes in this order.
    pub fn new(axes: &[Arc<Axis<S>>], code: &Downset, order: &[usize]) -> Self {
        let sides = Vec::from_iter(axes.iter().map(|axis| axis.side()));
        Self {
            stages: LikelyStages::new(&Vec::from_iter(order.iter().map(|&axis| axes[axis].clone()))),
            arrangement: Arrangement::new(code, &sides, order),
            axis: axes[order[0]].clone(),
            bit_checks: None,
        }
    }

    /// The position in the word of each position of the view.
    pub fn positions(&self) -> impl Iterator<Item = usize> + Clone {
        self.arrangement.positions()
    }

    fn lines(&self) -> usize {
        self.arrangement.code.length / self.axis.side()
    }

    /// The positions in the word of one line.
    pub fn line(&self, line: usize) -> impl Iterator<Item = usize> {
        self.positions().skip(line).step_by(self.lines())
    }

    /// Runs the stages on beliefs in the view's order. Returns a codeword in the word's order, or else writes `lessons`.
    pub fn guess(&mut self, beliefs: &[Belief], lessons: &mut Lessons, meter: &mut Meter) -> Option<Vec<u16>> {
        let found = self.stages.guess(&self.arrangement.code, beliefs, None, Some(lessons), meter)?;
        Some(self.arrangement.in_given_order(found.into_iter().map(S::get)))
    }

    /// Runs the stages on the bits of a word, with up to so many patterns on each line.
    pub fn guess_by_bits(&mut self, word: Bitwise, patterns: usize, meter: &mut Meter) -> Option<Vec<u16>> {
        meter.charge(BIT_WORK * word.reliabilities.len() as u64)?;
        let q = self.axis.field.order;
        let degree = word.basis.len();
        let of_bits = |position: usize| &word.reliabilities[position * degree..][..degree];
        let beliefs = Vec::from_iter(self.positions().map(|at| Belief::of_bits(q, word.symbols[at], of_bits(at))));
        let ranked = |line: usize| RankedBits::new(self.line(line).flat_map(of_bits).copied());
        let lines = Vec::from_iter((0..self.lines()).map(ranked));
        self.bit_checks.take_if(|checks| checks.basis != word.basis);
        let checks = self.bit_checks.get_or_insert_with(|| BitChecks::of_lines(&self.axis, word.basis));
        let bits = Bits { checks, lines: &lines, patterns };
        let found = self.stages.guess(&self.arrangement.code, &beliefs, Some(bits), None, meter)?;
        Some(self.arrangement.in_given_order(found.into_iter().map(S::get)))
    }
}
