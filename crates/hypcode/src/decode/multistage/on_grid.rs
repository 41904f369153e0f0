//! Correcting a word of a monomial code in place, on its own grid.

use super::{
    oriented::Oriented,
    stages::Reach,
    together::{Located, Together},
};
use crate::{
    code::{Axes, Code, Gaps},
    decode::{
        cause::Cause,
        decoder::{InPlace, Status, check_erasures},
        erasures::ErasureSet,
        line::{Erratum, Sieve, apply},
    },
    error::Result,
    kernel::{Buffer, ByWidth, Symbol, Symbols, SymbolsMut, by_width, convert, read_as},
    work::{check_watched, cut_offs::WATCHED_LENGTH},
};

pub(super) struct GridCorrector {
    code: Code,
    radius: usize,
    /// That of the decoder which made it.
    reach: Reach,
    memory: ByWidth<CorrectorMemory<u8>, CorrectorMemory<u16>>,
    erasures: ErasureSet,
    errata: Vec<Erratum>,
}

struct CorrectorMemory<S> {
    axes: Axes<S>,
    decoder: Oriented<S>,
    gaps: Option<Gaps<S>>,
    /// Made when words first come together.
    together: Option<Box<Together<S>>>,
    /// Room for a word that comes in the other width.
    spare: Buffer<S>,
}

/// A codeword that a word was made.
#[derive(Clone, Copy)]
pub(super) struct Found {
    /// Outside the erasures.
    pub errors: usize,
    pub is_within_radius: bool,
}

/// How the decoding of a word with so many distinct erasures ended, and if for more than too many errors, why.
pub(super) fn ending(found: Option<Found>, erasures: usize, radius: usize, code: &Code) -> (Status, Option<Cause>) {
    let cause = || Cause::of_erasures(erasures, radius, code.distance());
    match found {
        Some(Found { is_within_radius: true, .. }) => (Status::Decoded, None),
        Some(_) => (Status::Guessed, cause()),
        None => (Status::Failed, cause()),
    }
}

impl GridCorrector {
    pub(super) fn new(code: &Code, radius: usize, reach: Reach) -> Self {
        let memory = by_width!(map code.grid().axes(), axes => CorrectorMemory {
            axes: axes.clone(),
            decoder: Oriented::new(axes, code.downset()),
            gaps: Gaps::new(code, axes),
            together: None,
            spare: Buffer::default(),
        });
        let errata = Vec::with_capacity(code.distance());
        Self { code: code.clone(), radius, reach, memory, erasures: ErasureSet::new(code.length()), errata }
    }

    pub fn run(&mut self, reach: Reach, word: SymbolsMut, erasures: &[usize]) -> Result<Option<Found>> {
        by_width!(word, word => Ok(match self.within_radius(word, erasures)? {
            None if reach == Reach::Any => self.past_radius(word).map(|errors| Found { errors, is_within_radius: false }),
            errors => errors.map(|errors| Found { errors, is_within_radius: true }),
        }))
    }

    fn within_radius<S: Symbol>(&mut self, word: &mut [S], erasures: &[usize]) -> Result<Option<usize>> {
        self.errata.clear();
        self.code.check_word(word)?;
        check_erasures(erasures, word.len())?;
        self.erasures.assign(erasures.iter().copied());

        let is_found = self.search(Reach::HalfDistance, word);
        let errors = self.errors().count();
        Ok(self.finish(is_found && self.is_within_radius(errors), word).then_some(errors))
    }

    fn is_within_radius(&self, errors: usize) -> bool {
        errors <= self.radius && self.is_within_half_distance(errors)
    }

    fn is_within_half_distance(&self, errors: usize) -> bool {
        2 * errors + self.erasures.positions().len() < self.code.distance()
    }

    /// Goes on with the erasures of the last call.
    fn past_radius<S: Symbol>(&mut self, word: &mut [S]) -> Option<usize> {
        let is_found = self.search(Reach::Any, word);
        self.finish(is_found, word).then(|| self.errors().count())
    }

    /// The positions that the last call changed, leaving out the erasures, in no set order. After a failure, none.
    pub fn errors(&self) -> impl Iterator<Item = usize> + '_ {
        let positions = self.errata.iter().map(|erratum| erratum.position as usize);
        positions.filter(|&position| !self.erasures.contains(position))
    }

    fn ending(&self, found: Option<Found>) -> (Status, Option<Cause>) {
        ending(found, self.erasures.positions().len(), self.radius, &self.code)
    }

    /// Whether [`locate_together`](InPlace::locate_together) has a way.
    pub fn takes_words_together(&self) -> bool {
        by_width!(self.code.grid().axes(), axes => Together::suits(axes, self.code.downset(), self.reach))
    }

    /// Appends the [`errors`](Self::errors), with no branch on which errata are erasures.
    fn append_errors(&self, errors: &mut Vec<usize>) {
        let start = errors.len();
        errors.extend(self.errata.iter().map(|erratum| erratum.position as usize));
        if !self.erasures.positions().is_empty() {
            let mut end = start;
            for index in start..errors.len() {
                errors[end] = errors[index];
                end += usize::from(!self.erasures.contains(errors[index]));
            }
            errors.truncate(end);
        }
    }

    pub(super) fn code(&self) -> &Code {
        &self.code
    }

    pub(super) fn radius(&self) -> usize {
        self.radius
    }

    /// The positions to change for a codeword of the closure. It finds the one with 2t + e below the distance, if any.
    pub(super) fn locate(&mut self, word: &[u16], erasures: &[u32]) -> Option<Vec<u32>> {
        self.erasures.assign(erasures.iter().map(|&position| position as usize));
        self.search(Reach::HalfDistance, word).then(|| self.errata.iter().map(|erratum| erratum.position).collect())
    }

    /// On one axis, a cheap test of the erasures with which [`locate`](Self::locate) succeeds.
    pub(super) fn sieve(&mut self, word: &[u16]) -> Option<ByWidth<Sieve<u8>, Sieve<u16>>> {
        Some(by_width!(map &mut self.memory, CorrectorMemory { decoder, spare, .. } => {
            decoder.line()?.sieve(self.code.downset().checks(), read_as(word, spare))?
        }))
    }

    /// Looks for the errata that make `word` a codeword of the closure.
    fn search<S: Symbol>(&mut self, reach: Reach, word: &[S]) -> bool {
        by_width!(&mut self.memory, CorrectorMemory { decoder, spare, .. } => {
            decoder.decode(reach, read_as(word, spare), self.erasures.positions(), &mut self.errata)
        })
    }

    /// Applies the errata if they are `wanted` and can be, and otherwise forgets them.
    fn finish<S: Symbol>(&mut self, wanted: bool, word: &mut [S]) -> bool {
        let is_done = wanted && self.commit(word);
        if !is_done {
            self.errata.clear();
        }
        is_done
    }

    /// Applies the errata, unless they lead into the closure but out of the code.
    pub(super) fn commit<S: Symbol>(&mut self, word: &mut [S]) -> bool {
        let field = self.code.field().tables();
        let errata = &self.errata;
        let is_inside = by_width!(&mut self.memory, CorrectorMemory { gaps, .. } => gaps.as_mut().is_none_or(|gaps| {
            let are_empty = gaps.are_empty(|corrected| {
                convert(corrected, word);
                apply(field, errata, corrected);
            });
            matches!(are_empty, Ok(true))
        }));
        // A cancel may have made an inner decoder fail, and a guess would then go on with a worse candidate.
        let is_done = is_inside && (word.len() < WATCHED_LENGTH || check_watched().is_ok());
        if is_done {
            apply(field, errata, word);
        }
        is_done
    }
}

impl InPlace for GridCorrector {
    fn decode(
        &mut self,
        word: SymbolsMut,
        erasures: &[usize],
        errors: &mut Vec<usize>,
    ) -> Result<(Status, Option<Cause>)> {
        let found = self.run(self.reach, word, erasures)?;
        self.append_errors(errors);
        Ok(self.ending(found))
    }

    fn locate_together(&mut self, words: Symbols, erasures: &[&[usize]]) -> bool {
        let code = self.code.downset();
        self.takes_words_together()
            && by_width!(&mut self.memory, CorrectorMemory { axes, together, spare, .. } => {
                let together = together.get_or_insert_with(|| Box::new(Together::new(axes, code)));
                by_width!(words, words => together.locate(code, read_as(words, spare), erasures))
            })
    }

    fn decode_located(
        &mut self,
        index: usize,
        word: SymbolsMut,
        erasures: &[usize],
        errors: &mut Vec<usize>,
    ) -> Result<(Status, Option<Cause>)> {
        let located =
            by_width!(&self.memory, memory => memory.together.as_ref().map(|together| together.located(index)));
        self.erasures.assign(erasures.iter().copied());
        match located {
            Some(Located::Errata(errata)) => errata.clone_into(&mut self.errata),
            Some(Located::TooFar) => return Ok(self.ending(None)),
            Some(Located::Unknown) | None => return self.decode(word, erasures, errors),
        }
        let before = errors.len();
        self.append_errors(errors);
        let count = errors.len() - before;
        if !self.is_within_half_distance(count) {
            // Another codeword may be nearer.
            errors.truncate(before);
            return self.decode(word, erasures, errors);
        }
        // So a guess is only what a smaller radius has turned down.
        let is_within_radius = self.is_within_radius(count);
        let is_corrected = by_width!(word, word => self.finish(is_within_radius || self.reach == Reach::Any, word));
        if !is_corrected {
            errors.truncate(before);
        }
        Ok(self.ending(is_corrected.then_some(Found { errors: count, is_within_radius })))
    }
}
