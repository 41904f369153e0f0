//! Finding the errata of a group of short words at once, on one axis or on two.

use std::sync::Arc;

use super::{lockstep::LockstepStages, stages::Reach};
use crate::{
    code::Downset,
    decode::line::{Erratum, Lockstep, LockstepRecurrences},
    kernel::{Buffer, Rows, RowsMut, Symbol},
    transform::Axis,
    work::cut_offs::{GROUPS_APART, LONGEST_TOGETHER, TOGETHER},
};

pub(super) struct Together<S> {
    axis: Arc<Axis<S>>,
    decoder: LockstepDecoder<S>,
    /// The words, with a row for each position.
    tile: Buffer<S>,
    errata: [Vec<Erratum>; TOGETHER],
    is_lost: [bool; TOGETHER],
    /// The groups that are still to be turned down, since most words of an earlier one gained nothing.
    pause: usize,
}

enum LockstepDecoder<S> {
    OneAxis(Box<Lockstep<S>>),
    TwoAxes(Box<LockstepStages<S>>),
}

/// What is known of one word of a group.
pub(super) enum Located<'a> {
    /// These make it a codeword of the closure, which may be too far away.
    Errata(&'a [Erratum]),
    /// No codeword has 2t + e below the distance.
    TooFar,
    Unknown,
}

impl<S: Symbol> Together<S> {
    /// Whether the words of a code go faster this way.
    pub fn suits(axes: &[Arc<Axis<S>>], code: &Downset, reach: Reach) -> bool {
        match axes {
            [axis] => code.size > 0 && axis.prefers_together(code.checks()),
            // A decoder that guesses is mostly given words past the radius, which would all be decoded twice.
            [first, last] if reach == Reach::HalfDistance && code.length <= LONGEST_TOGETHER => {
                2 * last.side() < code.distance
                    && first.prefers_together(code.stages())
                    && last.prefers_together(LockstepStages::<S>::most_inner_checks(code))
            }
            _ => false,
        }
    }

    /// For a code that it [`suits`](Self::suits).
    pub fn new(axes: &[Arc<Axis<S>>], code: &Downset) -> Self {
        let decoder = match axes.first_chunk() {
            Some(both) => LockstepDecoder::TwoAxes(Box::new(LockstepStages::new(both, code))),
            None => LockstepDecoder::OneAxis(Box::new(Lockstep::new(&axes[0], code.checks()))),
        };
        Self {
            axis: axes[0].clone(),
            decoder,
            tile: Buffer::zeroed(code.length * TOGETHER),
            errata: std::array::from_fn(|_| Vec::with_capacity(code.distance)),
            is_lost: [false; TOGETHER],
            pause: 0,
        }
    }

    /// Takes up to [`TOGETHER`] words that lie back to back, each with its distinct erasures, or returns false.
    pub fn locate(&mut self, code: &Downset, words: &[S], erasures: &[&[usize]]) -> bool {
        if self.pause > 0 {
            self.pause -= 1;
            return false;
        }
        let Self { axis, decoder, tile, errata, .. } = self;
        let count = words.len() / code.length;
        if count < TOGETHER {
            tile.fill(S::default());
        }
        axis.arithmetic.transpose(RowsMut::new(tile, TOGETHER), Rows::new(words, code.length), count, code.length);
        errata.iter_mut().for_each(Vec::clear);
        let found = |word: usize, erratum: Erratum| errata[word].push(erratum);
        match decoder {
            LockstepDecoder::OneAxis(decoder) => {
                let erase = |recurrences: &mut LockstepRecurrences<S>| {
                    for (word, positions) in erasures.iter().enumerate() {
                        positions.iter().for_each(|&position| recurrences.erase(word, position));
                    }
                };
                self.is_lost = decoder.decode(code.checks(), Rows::new(tile, TOGETHER), erase, found);
                erasures.iter().zip(&mut self.is_lost).for_each(|(own, is_lost)| *is_lost |= own.len() > code.checks());
            }
            LockstepDecoder::TwoAxes(decoder) => {
                self.is_lost = decoder.decode(code, tile, erasures, found);
                // One by one, a word takes time for its damaged lines alone, and is not decoded twice.
                let lines = code.length / axis.side();
                let has_gained = |word: &usize| !self.is_lost[*word] && errata[*word].len() >= lines;
                if 2 * (0..count).filter(has_gained).count() < count {
                    self.pause = GROUPS_APART;
                }
            }
        }
        true
    }

    /// What [`locate`](Self::locate) found for the word with this index.
    pub fn located(&self, word: usize) -> Located<'_> {
        match self.decoder {
            _ if !self.is_lost[word] => Located::Errata(&self.errata[word]),
            LockstepDecoder::OneAxis(_) => Located::TooFar,
            LockstepDecoder::TwoAxes(_) => Located::Unknown,
        }
    }
}
