//! A code as seen with one of its axes moved to the front.

use std::sync::Arc;

use super::{
    belief::Belief,
    likely_stages::{Bits, Lessons, LikelyStages},
    ordered::BitChecks,
};
use crate::{code::Downset, kernel::Symbol, transform::Axis, work::Meter};

pub(super) struct View<S> {
    stages: LikelyStages<S>,
    code: Arc<Downset>,
    axis: Arc<Axis<S>>,
    /// The distance between neighbours along the axis, in the word's own order.
    step: usize,
    /// Those of a line, once they have been needed.
    bit_checks: Option<BitChecks>,
}

impl<S: Symbol> View<S> {
    pub fn new(axes: &[Arc<Axis<S>>], code: &Downset, front: usize) -> Self {
        let sides = Vec::from_iter(axes.iter().map(|axis| axis.side()));
        let mut moved = axes.to_vec();
        moved[..=front].rotate_right(1);
        Self {
            stages: LikelyStages::new(&moved),
            code: code.with_first(front, &sides),
            axis: axes[front].clone(),
            step: sides[front + 1..].iter().product(),
            bit_checks: None,
        }
    }

    /// The position in the word of each position of the view.
    pub fn positions(&self) -> impl Iterator<Item = usize> + Clone + use<S> {
        let side = self.axis.side();
        let step = self.step;
        let slabs = self.code.length / side / step;
        (0..side).flat_map(move |x| {
            (0..slabs).flat_map(move |slab| (0..step).map(move |rest| (slab * side + x) * step + rest))
        })
    }

    /// The positions in the word of one line.
    pub fn line(&self, line: usize) -> impl Iterator<Item = usize> + use<S> {
        self.positions().skip(line).step_by(self.code.length / self.axis.side())
    }

    /// Runs the stages on beliefs in the view's order. Returns a codeword in the word's order, or else writes `lessons`.
    pub fn guess(&mut self, beliefs: &[Belief], lessons: &mut Lessons, meter: &mut Meter) -> Option<Vec<u16>> {
        let found = self.stages.guess(&self.code, beliefs, None, Some(lessons), meter)?;
        Some(self.in_word_order(found))
    }

    /// The same with the lines searched by the reliabilities of their bits, with so many patterns on each.
    pub fn guess_by_bits(
        &mut self,
        beliefs: &[Belief],
        reliabilities: &[f32],
        patterns: usize,
        meter: &mut Meter,
    ) -> Option<Vec<u16>> {
        let checks = self.bit_checks.get_or_insert_with(|| BitChecks::of_lines(&self.axis));
        let found =
            self.stages.guess(&self.code, beliefs, Some(Bits { checks, reliabilities, patterns }), None, meter)?;
        Some(self.in_word_order(found))
    }

    fn in_word_order(&self, symbols: Vec<S>) -> Vec<u16> {
        let mut word = vec![0; symbols.len()];
        self.positions().zip(symbols).for_each(|(position, symbol)| word[position] = symbol.get());
        word
    }
}
