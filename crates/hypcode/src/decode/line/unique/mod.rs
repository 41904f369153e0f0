//! Errors and erasures up to half the distance, by Berlekamp and Massey's algorithm.

mod columns;
mod forney;
mod halves;
mod locators;
mod lockstep;
mod long;
mod massey;
mod pencil;
mod sieve;

#[cfg(test)]
mod tests;

use std::sync::Arc;

pub(crate) use columns::Columns;
pub(crate) use forney::Forney;
pub(crate) use locators::Locators;
pub(crate) use lockstep::{Lockstep, LockstepForney, LockstepRecurrences};
use long::LongLine;
use massey::{MasseyState, Registers};
pub(crate) use pencil::Pencil;
pub(crate) use sieve::Sieve;

use super::erratum::{Erratum, apply};
use crate::{
    kernel::{Buffer, Symbol, is_zero, widened},
    transform::{Axis, Map, Punctured, ShortPunctured, Transformer, Window},
    work::{
        Cancelled, check_watched,
        cut_offs::{
            ByHalves, CROWDED_ERASURES, CROWDED_PERCENT, FEW_ERASURES, HALVES_IN_BINARY_FIELDS, HALVES_IN_ODD_FIELDS,
            HALVES_ON_SLOW_KERNELS,
        },
        uninterrupted,
    },
};

/// The steps between two looks at whether the word is cancelled.
const STEPS_IN_A_RUN: usize = 512;

/// Where the quadratic algorithm gives way to the quasi-linear one.
#[derive(Clone, Copy)]
pub(super) struct CutOffs {
    /// The most checks that it takes.
    pub checks: usize,
    /// The most steps that it takes at a time inside the other.
    pub base: usize,
    /// With more checks, the most erasures that it still fills.
    pub erasures: usize,
    /// On a short line, the fewest erasures for which it works on the other points alone.
    pub crowded: usize,
}

impl CutOffs {
    fn of<S: Symbol>(axis: &Axis<S>) -> Self {
        let times = axis.algebra().costs.times;
        let ByHalves { checks, base } = match times {
            1.0.. => HALVES_ON_SLOW_KERNELS,
            _ if axis.algebra().is_binary() => HALVES_IN_BINARY_FIELDS,
            _ => HALVES_IN_ODD_FIELDS,
        };
        let erasures =
            if axis.side() > checks { (Punctured::fill_cost(axis) / (4.0 * times)).sqrt() as usize } else { 0 };
        let crowded = match ShortPunctured::suits(axis) {
            true => CROWDED_ERASURES.max(axis.side() * CROWDED_PERCENT / 100),
            false => usize::MAX,
        };
        Self { checks, base, erasures, crowded }
    }
}

/// Decodes the Reed-Solomon codes on one axis, of every dimension.
pub(crate) struct LineDecoder<S> {
    axis: Arc<Axis<S>>,
    pub(super) cut_offs: CutOffs,
    /// A short line may take only nanoseconds, so the way to its syndromes is chosen once.
    fewest_by_transposed: usize,
    syndromes: Buffer<S>,
    /// Each holds a locator Λ, and then the product of Λ and the syndromes.
    registers: Registers<S>,
    forney: Forney<S>,
    transformer: Transformer<S>,
    long: Option<Box<LongLine<S>>>,
    /// With room for a word times the locator of its erasures.
    crowded: Option<Box<(ShortPunctured<S>, Buffer<S>)>>,
}

impl<S: Symbol> LineDecoder<S> {
    pub fn new(axis: &Arc<Axis<S>>) -> Self {
        let is_faster = |&checks: &usize| axis.prefers_transposed(axis.side(), checks);
        let fewest = axis.is_short().then(|| (1..=axis.side()).find(is_faster)).flatten();
        Self {
            axis: axis.clone(),
            fewest_by_transposed: fewest.unwrap_or(usize::MAX),
            cut_offs: CutOffs::of(axis),
            syndromes: Buffer::zeroed(axis.algebra().costs.padded(axis.side())),
            registers: Registers::default(),
            forney: Forney::new(axis),
            transformer: Transformer::default(),
            long: None,
            crowded: None,
        }
    }

    pub fn axis(&self) -> &Arc<Axis<S>> {
        &self.axis
    }

    /// Appends the errata that make `word` pass its first `checks` checks, if t errors with 2t + e ≤ `checks` do.
    pub fn decode(&mut self, checks: usize, word: &[S], erasures: &[u32], errata: &mut Vec<Erratum>) -> bool {
        if erasures.len() > checks {
            return false;
        } else if checks > self.cut_offs.checks {
            return self.decode_long(checks, word, erasures, errata);
        } else if erasures.len() >= self.cut_offs.crowded {
            return self.decode_crowded(checks, word, erasures, errata);
        }
        self.take_syndromes(checks, word) || self.solve(checks, erasures, errata)
    }

    fn decode_long(&mut self, checks: usize, word: &[S], erasures: &[u32], errata: &mut Vec<Erratum>) -> bool {
        let mut long = self.long.take().unwrap_or_default();
        let mut is_found = long.take_syndromes(&self.axis, checks, word, erasures)
            || long.find_errors(&self.axis, &mut self.forney, self.cut_offs.base, errata);
        if is_found && erasures.len() > self.cut_offs.erasures {
            long.fill(&self.axis, word, errata);
        } else if is_found && !self.take_syndromes(erasures.len(), &long.corrected) {
            // With no error left, as many checks as erasures fill them.
            is_found = self.solve(erasures.len(), erasures, errata);
        }
        self.long = Some(long);
        is_found
    }

    /// Finds the errors in the code punctured at the erasures, and then fills those. No step is quadratic in them.
    fn decode_crowded(&mut self, checks: usize, word: &[S], erasures: &[u32], errata: &mut Vec<Erratum>) -> bool {
        let make = || Box::new((ShortPunctured::new(&self.axis), Buffer::default()));
        let mut crowded = self.crowded.take().unwrap_or_else(make);
        let (punctured, scaled) = &mut *crowded;
        let left = checks - erasures.len();
        let before = errata.len();
        punctured.erase(&self.axis, erasures);
        punctured.scale(&self.axis, word, scaled);
        let is_found = (left == 0 || self.take_syndromes(left, scaled) || self.solve(left, &[], errata))
            && errata[before..].iter().all(|error| punctured.locator(error.position as usize) != 0);
        if is_found {
            let field = &*self.axis.field;
            apply(field, &errata[before..], scaled);
            for error in &mut errata[before..] {
                error.value = field.div(error.value, punctured.locator(error.position as usize));
            }
            punctured.fill(&self.axis, scaled, erasures, |position, sent| {
                let value = field.sub(word[position as usize].get(), sent);
                if value != 0 {
                    errata.push(Erratum { position, value });
                }
            });
        } else {
            errata.truncate(before);
        }
        self.crowded = Some(crowded);
        is_found
    }

    /// Computes the first `checks` syndromes, and returns whether they are all zero.
    pub fn take_syndromes(&mut self, checks: usize, word: &[S]) -> bool {
        let window = Window { read: 0..self.axis.side(), write: 0..checks };
        if checks >= self.fewest_by_transposed {
            self.axis.multiply_transposed(Map::Checks, &window, word, &mut self.syndromes);
        } else {
            self.syndromes[..checks].copy_from_slice(self.transformer.line(&self.axis, Map::Checks, &window, word));
        }
        is_zero(&self.syndromes[..checks])
    }

    /// [`decode`](Self::decode), from the syndromes last taken.
    pub fn solve(&mut self, checks: usize, erasures: &[u32], errata: &mut Vec<Erratum>) -> bool {
        let Some((length, _)) = self.find_locator(checks, erasures, (checks + erasures.len()) / 2) else {
            return false;
        };
        let locator = self.registers.current();
        let syndromes = &self.syndromes;
        if length == erasures.len()
            && length <= FEW_ERASURES
            && length * self.axis.arithmetic.lanes() <= self.axis.side()
        {
            // The erasures explain everything, and are fewer than the vectors that hold all points.
            self.forney.solve_at(erasures, locator, syndromes, |erratum| errata.push(erratum));
            return true;
        }
        self.forney.solve(length, |i| locator[i].get(), |b| syndromes[b].get(), |erratum| errata.push(erratum))
    }

    /// `word`, whose syndromes were last taken, less what [`solve`](Self::solve) finds. `errata` is working memory.
    pub fn corrected(
        &mut self,
        checks: usize,
        word: &[S],
        erasures: &[u32],
        errata: &mut Vec<Erratum>,
    ) -> Option<Vec<u16>> {
        errata.clear();
        self.solve(checks, erasures, errata).then(|| {
            let mut codeword = widened(word);
            apply(&self.axis.field, errata, &mut codeword);
            codeword
        })
    }

    /// Takes syndromes that were found some other way.
    pub fn set_syndromes(&mut self, syndromes: &[S]) {
        self.syndromes[..syndromes.len()].copy_from_slice(syndromes);
    }

    /// All recurrences of the syndromes last taken, unless the shortest is longer than `longest` or the word is cancelled.
    pub fn pencil(&mut self, checks: usize, longest: usize) -> Option<Pencil<S>> {
        let (length, previous_length) = self.find_locator(checks, &[], longest)?;
        let mut values = |register: &[S], length: usize| {
            let reversed: Vec<S> = register[..=length].iter().rev().copied().collect();
            let mut values = Buffer::default();
            self.transformer.fast.values(&self.axis, &reversed, &mut values);
            values[..self.axis.side().next_multiple_of(self.axis.arithmetic.lanes())].to_vec()
        };
        let previous = if length == 0 { self.registers.current() } else { self.registers.previous() };
        Some(Pencil {
            values: [values(self.registers.current(), length), values(previous, previous_length)],
            lengths: [length, checks + 1 - length],
        })
    }

    /// Takes the syndromes of `word`, and returns all their recurrences.
    pub fn whole_pencil(&mut self, checks: usize, word: &[S]) -> Pencil<S> {
        self.take_syndromes(checks, word);
        // No recurrence is longer than its sequence, so only a cancel could give none.
        uninterrupted(|| self.pencil(checks, checks).ok_or(Cancelled))
    }

    /// Follows `word` through a growing series of erasures, unless it is cancelled.
    pub fn sieve(&mut self, checks: usize, word: &[S]) -> Option<Sieve<S>> {
        self.take_syndromes(checks, word);
        self.pencil(checks, checks).map(|pencil| Sieve::new(&self.axis, pencil))
    }

    /// Finds the shortest recurrence of the syndromes that has the erasures as roots, unless it is longer than
    /// `longest`. Returns its length, and that of the one it grew from.
    fn find_locator(&mut self, checks: usize, erasures: &[u32], longest: usize) -> Option<(usize, usize)> {
        let algebra = self.axis.algebra();
        let erased = erasures.len();
        let registers = &mut self.registers;
        if erased > checks {
            return None;
        }
        let product = longest + 1;
        let current = registers.start(algebra, product + checks, checks);
        current[0] = S::of(1);
        current[product..][..checks].copy_from_slice(&self.syndromes[..checks]);
        erasures.iter().for_each(|&position| registers.erase(algebra, self.axis.points[position as usize]));
        if is_zero(&registers.current()[product + erased..product + checks]) {
            return Some((erased, erased));
        }
        registers.copy_to_previous();
        let mut state = MasseyState::new(erased);
        for first in (erased..checks).step_by(STEPS_IN_A_RUN) {
            if state.length > longest || (first > erased && check_watched().is_err()) {
                return None;
            }
            registers.run(algebra, &mut state, first..checks.min(first + STEPS_IN_A_RUN), product + first, longest);
        }
        (state.length <= longest).then_some((state.length, state.previous_length))
    }
}
