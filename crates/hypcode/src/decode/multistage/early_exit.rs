//! Leaving out the last stages, when the recurrences have found the errors already.
//!
//! This is a shortcut for speed. It returns only what it has checked to be a codeword.

use std::sync::Arc;

use super::recurrences::Recurrences;
use crate::{
    code::{Downset, Membership},
    decode::line::{Erratum, apply},
    kernel::{Buffer, Symbol},
    transform::Axis,
    work::{Cancelled, cut_offs::TEST_IN_STAGES},
};

/// After a test that fails, the next waits for this many times the stages so far. So a word has few tests.
const BACKOFF: usize = 4;

pub(super) struct EarlyExit<S> {
    axes: Vec<Arc<Axis<S>>>,
    corrected: Buffer<S>,
    membership: Membership<S>,
    /// The first stage after which a test may be made.
    next_test: usize,
}

impl<S: Symbol> EarlyExit<S> {
    pub fn new(axes: &[Arc<Axis<S>>]) -> Self {
        Self { axes: axes.to_vec(), corrected: Buffer::default(), membership: Membership::default(), next_test: 0 }
    }

    pub fn reset(&mut self) {
        self.next_test = 0;
    }

    /// Whether the recurrences make `word` a codeword now. If so, their errata are in `errata`, which was empty.
    #[inline]
    pub fn applies(
        &mut self,
        recurrences: &mut Recurrences<S>,
        code: &Downset,
        word: &[S],
        errata: &mut Vec<Erratum>,
    ) -> bool {
        let stage = recurrences.known() - 1;
        if !recurrences.are_settled() || stage < self.next_test || code.stages() - stage <= TEST_IN_STAGES {
            return false;
        }
        if recurrences.solve(false, errata) && matches!(self.gives_codeword(code, word, errata), Ok(true)) {
            return true;
        }
        errata.clear();
        self.next_test = BACKOFF * (stage + 1);
        false
    }

    fn gives_codeword(&mut self, code: &Downset, word: &[S], errata: &[Erratum]) -> Result<bool, Cancelled> {
        if errata.is_empty() {
            return self.membership.holds(&self.axes, code, word);
        }
        self.corrected.assign(word);
        apply(&self.axes[0].field, errata, &mut self.corrected);
        self.membership.holds(&self.axes, code, &self.corrected)
    }
}
