//! Errors and erasures on a line with thousands of checks, in quasi-linear time.
//!
//! The errors are found in the code punctured at the erasures, by Berlekamp-Massey by halves. Then the erasures are filled.

use super::{forney::Forney, halves::Halves};
use crate::{
    decode::line::erratum::{Erratum, apply},
    kernel::{Buffer, Symbol, is_zero},
    transform::{Axis, FastMaps, Punctured},
};

#[derive(Default)]
pub(super) struct LongLine<S> {
    /// The word without the errors that were found.
    pub corrected: Buffer<S>,
    syndromes: Buffer<S>,
    locator: Vec<S>,
    punctured: Punctured<S>,
    fast: FastMaps<S>,
    halves: Halves<S>,
}

impl<S: Symbol> LongLine<S> {
    /// Computes the syndromes that the erasures leave of the first `checks`, and returns whether they are all zero.
    pub fn take_syndromes(&mut self, axis: &Axis<S>, checks: usize, word: &[S], erasures: &[u32]) -> bool {
        let side = axis.side();
        let left = checks - erasures.len();
        self.punctured.erase(axis, &mut self.fast, erasures.iter().map(|&position| position as usize));
        self.corrected.assign(&word[..side]);
        if left > 0 {
            self.syndromes.set_length(axis.rows());
            self.syndromes[..side].copy_from_slice(&word[..side]);
            self.syndromes[side..].fill(S::default());
            self.fast.power_sums(axis, self.punctured.multipliers(), &mut self.syndromes, 1, left);
        }
        self.syndromes.truncate(left);
        is_zero(&self.syndromes)
    }

    /// Appends the errors outside the erasures, if at most half as many as those syndromes explain them.
    pub fn find_errors(
        &mut self,
        axis: &Axis<S>,
        forney: &mut Forney<S>,
        base: usize,
        errata: &mut Vec<Erratum>,
    ) -> bool {
        let Self { syndromes, locator, punctured, .. } = self;
        let field = &*axis.field;
        let before = errata.len();
        let found = |Erratum { position, value }| {
            errata.push(Erratum { position, value: field.div(value, punctured.locator(position as usize)) })
        };
        let is_solved = self.halves.find_locator(axis.algebra(), syndromes, base, locator)
            && forney.solve(locator.len() - 1, |i| locator[i].get(), |b| syndromes[b].get(), found)
            && errata[before..].iter().all(|error| punctured.multipliers()[error.position as usize] != 0);
        if is_solved {
            apply(field, &errata[before..], &mut self.corrected);
        } else {
            errata.truncate(before);
        }
        is_solved
    }

    /// Appends what the erasures of `word` need, once its errors are found.
    pub fn fill(&mut self, axis: &Axis<S>, word: &[S], errata: &mut Vec<Erratum>) {
        self.punctured.fill(axis, &mut self.fast.scratch, &mut self.corrected);
        let erratum = |&at: &usize| Erratum {
            position: at as u32,
            value: axis.field.sub(word[at].get(), self.corrected[at].get()),
        };
        errata.extend(self.punctured.positions().iter().map(erratum).filter(|erratum| erratum.value != 0));
    }
}
