//! The stages' lines with a genie, who sends zeros and makes every stage right. It shows what each stage has to decode.

use super::{Bits, LikelyLines};
use crate::{
    decode::guess::passes::{
        belief::{Belief, Likelihood},
        line_search::LineSearch,
        ordered::{BitChecks, RankedBits},
    },
    kernel::Symbol,
    transform::{Axis, Map},
    work::{Cancelled, Meter, Progress},
};
use std::sync::Arc;

/// The patterns on each line: about what the soft decoder gets to on a word that it only just decodes.
const PATTERNS: usize = 1024;

/// What is believed about a symbol that was sent as zero.
#[derive(Clone, Copy)]
pub(crate) struct Heard(Belief);

impl Heard {
    /// A value that is wrong with this probability.
    pub fn new(q: usize, value: u16, doubt: f64) -> Self {
        Self(Belief::new(q, [Likelihood::of_doubt(q, value, doubt)].into_iter()))
    }

    /// The probability that the believed value is wrong, as the decoder sees it.
    pub fn doubt(&self, q: usize) -> f64 {
        self.0.doubt(q)
    }

    pub fn is_wrong(&self) -> bool {
        self.0.value != 0
    }
}

/// Rehearses lines along one axis. They lie as in a word: the first symbol of each, then the second, and so on.
pub(crate) struct Rehearsal<S> {
    search: LineSearch<S>,
}

impl<S: Symbol> Rehearsal<S> {
    pub fn new(axis: &Arc<Axis<S>>) -> Self {
        Self { search: LineSearch::new(axis) }
    }

    /// For each stage, what each line predicts.
    pub fn of_symbols(&mut self, symbols: &[Heard], progress: &Progress) -> Result<Vec<Vec<Heard>>, Cancelled> {
        self.run(&Vec::from_iter(symbols.iter().map(|heard| heard.0)), None, progress)
    }

    /// The same from the LLRs of the symbols' bits.
    pub fn of_bits(&mut self, llrs: &[f32], progress: &Progress) -> Result<Vec<Vec<Heard>>, Cancelled> {
        let q = self.search.axis.field.order;
        let degree = q.ilog2() as usize;
        let reliabilities = Vec::from_iter(llrs.iter().map(|llr| llr.abs()));
        let belief = |(llrs, reliabilities): (&[f32], &[f32])| {
            let value = llrs.iter().rev().fold(0, |value, &llr| value << 1 | u16::from(llr < 0.0));
            Belief::of_bits(q, value, reliabilities)
        };
        let beliefs = Vec::from_iter(llrs.chunks(degree).zip(reliabilities.chunks(degree)).map(belief));
        let checks = BitChecks::of_lines(&self.search.axis, &Vec::from_iter((0..degree).map(|bit| 1 << bit)));
        let count = beliefs.len() / self.search.axis.side();
        let ranked =
            |line: usize| RankedBits::new(reliabilities.chunks(degree).skip(line).step_by(count).flatten().copied());
        let lines = Vec::from_iter((0..count).map(ranked));
        self.run(&beliefs, Some(Bits { checks: &checks, lines: &lines, patterns: PATTERNS }), progress)
    }

    fn run(
        &mut self,
        beliefs: &[Belief],
        bits: Option<Bits>,
        progress: &Progress,
    ) -> Result<Vec<Vec<Heard>>, Cancelled> {
        let axis = self.search.axis.clone();
        let mut lines = LikelyLines::new(&axis, beliefs, bits);
        let zeros = vec![S::default(); lines.count];
        let quiet = progress.nested();
        let mut meter = Meter::new(u64::MAX, &quiet);
        let predictions = |stage: usize| {
            let check = axis.row(Map::Checks, stage);
            let received = lines.received_syndromes(&check);
            lines.search(&mut self.search, stage, &mut meter).ok_or(Cancelled)?;
            let predictions = lines.predictions(&check, &received);
            lines.learn(&check, &received, &zeros);
            Ok(predictions.into_iter().map(Heard).collect())
        };
        (0..axis.side()).map(predictions).collect()
    }
}
