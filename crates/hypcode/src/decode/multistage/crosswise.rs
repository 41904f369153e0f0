//! Decoding across the last few lines that are not settled, in two variables.
//!
//! A line of t errors keeps the stages going until stage 2t, however few such lines there are. But once the others are
//! corrected, h such lines leave at most h errors in each line along the other axis. With the axes exchanged, the stages
//! then end at about 2h.
//!
//! This is a shortcut for speed. It returns only a codeword that has 2t + e below the distance.

use std::sync::Arc;

use super::{recurrences::Recurrences, rotated::Rotated, stages::Reach};
use crate::{
    code::Downset,
    decode::line::Erratum,
    kernel::Symbol,
    transform::Axis,
    work::cut_offs::{
        CROSSWISE_FIRST_STAGE, CROSSWISE_HEAVY_LINES, CROSSWISE_STAGES_FOR_A_LINE, CROSSWISE_STAGES_SAVED,
    },
};

pub(super) struct Crosswise<S> {
    axes: [Arc<Axis<S>>; 2],
    /// Made when first needed.
    exchanged: Option<Box<Rotated<S>>>,
    is_tried: bool,
    of_settled_lines: Vec<Erratum>,
}

impl<S: Symbol> Crosswise<S> {
    /// None for a code whose stages are too few for it to pay.
    pub fn new(axes: &[Arc<Axis<S>>], code: &Downset) -> Option<Self> {
        let axes = <&[_; 2]>::try_from(axes).ok()?.clone();
        let crosswise = Self { axes, exchanged: None, is_tried: false, of_settled_lines: Vec::new() };
        (code.stages() >= CROSSWISE_FIRST_STAGE + CROSSWISE_STAGES_SAVED).then_some(crosswise)
    }

    pub fn reset(&mut self) {
        self.is_tried = false;
    }

    /// Whether it is time to try, and that works. If so, the errata are in `errata`, which was empty.
    #[inline]
    pub fn applies(
        &mut self,
        recurrences: &mut Recurrences<S>,
        code: &Downset,
        word: &[S],
        erasures: &[u32],
        errata: &mut Vec<Erratum>,
    ) -> bool {
        if self.is_tried || !is_promising(recurrences, code) {
            return false;
        }
        self.is_tried = true;
        self.of_settled_lines.clear();
        recurrences.solve_tested(&mut self.of_settled_lines);
        let exchanged = self.exchanged.get_or_insert_with(|| Box::new(Rotated::new(&self.axes, code, 1)));
        if exchanged.decode(Reach::HalfDistance, word, &self.of_settled_lines, erasures, errata) {
            self.add_settled(errata);
            let filled = erasures.iter().filter(|at| errata.binary_search_by_key(*at, |one| one.position).is_ok());
            if 2 * (errata.len() - filled.count()) + erasures.len() < code.distance {
                return true;
            }
        }
        errata.clear();
        false
    }

    /// Makes `errata` their sum with those of the settled lines, in order. They overlap where a line only looked settled.
    fn add_settled(&self, errata: &mut Vec<Erratum>) {
        errata.extend_from_slice(&self.of_settled_lines);
        errata.sort_unstable_by_key(|erratum| erratum.position);
        errata.dedup_by(|later, kept| {
            let is_same = later.position == kept.position;
            if is_same {
                kept.value = self.axes[0].field.add(kept.value, later.value);
            }
            is_same
        });
        errata.retain(|erratum| erratum.value != 0);
    }
}

/// Whether a few lines are untested, and they stand far out from the rest, as the last lines of random errors do not.
fn is_promising<S: Symbol>(recurrences: &Recurrences<S>, code: &Downset) -> bool {
    let known = recurrences.known();
    let untested = recurrences.untested();
    (CROSSWISE_FIRST_STAGE..=code.stages() - CROSSWISE_STAGES_SAVED).contains(&known)
        && untested > 0
        && untested * CROSSWISE_STAGES_FOR_A_LINE <= known
        && recurrences.ranking().with_at_least(known / 2).len() <= CROSSWISE_HEAVY_LINES * untested
}
