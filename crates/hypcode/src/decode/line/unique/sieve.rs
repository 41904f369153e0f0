//! Telling cheaply which of a growing series of erasures let a line decode.

use std::sync::Arc;

use super::pencil::Pencil;
use crate::{kernel::Symbol, transform::Axis};

/// Follows the key equation of one word while its positions are erased one by one.
///
/// An erasure updates the solutions in a time proportional to the length, so a whole series of trials costs about as
/// much as one decoding. This is the idea of Kötter's one-pass generalized minimum distance decoder.
pub(crate) struct Sieve<S> {
    axis: Arc<Axis<S>>,
    pencil: Pencil<S>,
    erased: usize,
}

impl<S: Symbol> Sieve<S> {
    /// For the word with these recurrences.
    pub(super) fn new(axis: &Arc<Axis<S>>, pencil: Pencil<S>) -> Self {
        Self { axis: axis.clone(), pencil, erased: 0 }
    }

    /// Whether the word decodes with `erasures`, which must start with those of the last call.
    pub fn decodes(&mut self, erasures: &[u32]) -> bool {
        erasures[self.erased..].iter().for_each(|&position| self.pencil.erase(&self.axis, position as usize));
        self.erased = erasures.len();
        // Within half the distance the locator is the only recurrence of its length, and has all its roots.
        let mut splits = false;
        if self.pencil.lengths[0] != self.pencil.lengths[1] {
            self.pencil.visit_shortest(&self.axis, |_| splits = true);
        }
        splits
    }
}
