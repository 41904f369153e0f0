//! Correcting a word in place, through the parent of its code.
//!
//! The parent has one codeword at most within half its distance. If that is none of ours, then none of ours is so near.

use super::{
    on_grid::{Found, GridCorrector, ending},
    stages::Reach,
};
use crate::{
    code::{Code, Embedding},
    decode::{
        cause::Cause,
        decoder::{InPlace, Status, check_erasures},
        line::BchDecoder,
    },
    error::Result,
    kernel::{Symbol, Symbols, SymbolsMut, by_width, widened},
};

pub(super) struct ParentCorrector {
    code: Code,
    radius: usize,
    reach: Reach,
    /// Made when first needed, which in a binary BCH code may be never.
    parent: Option<GridCorrector>,
    on_bits: Option<BchDecoder>,
    /// One word of the parent or a batch of them, and the erasures of one.
    lifted: Vec<u16>,
    lifted_erasures: Vec<usize>,
    /// Of the last word. The erasures are distinct and in order.
    erasures: Vec<usize>,
    errors: Vec<usize>,
}

fn embedding(code: &Code) -> &Embedding {
    code.embedding().expect("the code has a parent")
}

/// The radius in the parent that stands for one in the code. The punctured positions take up the rest of a full one.
pub(super) fn parent_radius(code: &Code, radius: usize) -> usize {
    if radius == code.radius() { embedding(code).parent.radius() } else { radius }
}

impl ParentCorrector {
    pub fn new(code: &Code, radius: usize, reach: Reach) -> Self {
        Self {
            code: code.clone(),
            radius,
            reach,
            parent: None,
            on_bits: BchDecoder::new(code),
            lifted: Vec::new(),
            lifted_erasures: Vec::new(),
            erasures: Vec::new(),
            errors: Vec::new(),
        }
    }

    pub fn errors(&self) -> &[usize] {
        &self.errors
    }

    pub fn run(&mut self, reach: Reach, word: SymbolsMut, erasures: &[usize]) -> Result<Option<Found>> {
        by_width!(word, word => self.correct(reach, word, erasures))
    }

    fn correct<S: Symbol>(&mut self, reach: Reach, word: &mut [S], erasures: &[usize]) -> Result<Option<Found>> {
        self.errors.clear();
        self.code.check_word(word)?;
        check_erasures(erasures, word.len())?;
        erasures.clone_into(&mut self.erasures);
        self.erasures.sort_unstable();
        self.erasures.dedup();
        if let Some(decoder) = self.on_bits.as_mut().filter(|_| erasures.is_empty()) {
            let is_found = decoder.locate_unpacked(word, &mut self.errors);
            let found = self.accept(reach, is_found);
            self.errors.iter().for_each(|&position| word[position] = S::of(word[position].get() ^ 1));
            return Ok(found);
        }

        let embedding = embedding(&self.code);
        if embedding.is_blind() && erasures.is_empty() && self.code.contains(&widened(word))? {
            return Ok(Some(Found { errors: 0, is_within_radius: true }));
        }
        self.lifted.resize(embedding.parent.length(), 0);
        embedding.lift(word, &mut self.lifted);
        self.lifted_erasures.clear();
        self.lifted_erasures.extend(embedding.lift_erasures(erasures));
        let parent = Self::parent(&mut self.parent, &self.code, self.radius, self.reach);
        let found = parent.run(reach, SymbolsMut::Wide(&mut self.lifted), &self.lifted_erasures)?;
        Ok(found.and_then(|found| self.bring_back(found.is_within_radius, 0, word)))
    }

    fn parent<'a>(
        slot: &'a mut Option<GridCorrector>,
        code: &Code,
        radius: usize,
        reach: Reach,
    ) -> &'a mut GridCorrector {
        slot.get_or_insert_with(|| GridCorrector::new(&embedding(code).parent, parent_radius(code, radius), reach))
    }

    /// Keeps the errors that were found on the bits if they are within reach, and otherwise forgets them.
    fn accept(&mut self, reach: Reach, is_found: bool) -> Option<Found> {
        let is_within_radius = self.errors.len() <= self.radius;
        if is_found && (is_within_radius || reach == Reach::Any) {
            return Some(Found { errors: self.errors.len(), is_within_radius });
        }
        self.errors.clear();
        None
    }

    /// Makes `word` the codeword that the lifted word with this index has become, if that is one of ours.
    fn bring_back<S: Symbol>(&mut self, is_within_radius: bool, index: usize, word: &mut [S]) -> Option<Found> {
        let embedding = embedding(&self.code);
        let length = embedding.parent.length();
        let codeword = embedding.project(&self.lifted[index * length..][..length])?;
        for (position, (symbol, corrected)) in word.iter_mut().zip(codeword).enumerate() {
            if std::mem::replace(symbol, S::of(corrected)).get() != corrected
                && self.erasures.binary_search(&position).is_err()
            {
                self.errors.push(position);
            }
        }
        Some(Found { errors: self.errors.len(), is_within_radius })
    }

    fn report(&self, found: Option<Found>, errors: &mut Vec<usize>) -> (Status, Option<Cause>) {
        errors.extend_from_slice(&self.errors);
        ending(found, self.erasures.len(), self.radius, &self.code)
    }
}

impl InPlace for ParentCorrector {
    fn decode(
        &mut self,
        word: SymbolsMut,
        erasures: &[usize],
        errors: &mut Vec<usize>,
    ) -> Result<(Status, Option<Cause>)> {
        let found = self.run(self.reach, word, erasures)?;
        Ok(self.report(found, errors))
    }

    fn decode_packed(&mut self, word: &mut [u8], errors: &mut Vec<usize>) -> Option<(Status, Option<Cause>)> {
        let decoder = self.on_bits.as_mut()?;
        let packing = decoder.packing;
        self.erasures.clear();
        let is_found = decoder.locate(word, &mut self.errors);
        let found = self.accept(self.reach, is_found);
        if found.is_some() {
            packing.clear_padding(word);
            self.errors.iter().for_each(|&position| packing.flip(word, position));
        }
        Some(self.report(found, errors))
    }

    fn locate_together(&mut self, words: Symbols, erasures: &[&[usize]]) -> bool {
        let embedding = embedding(&self.code);
        let n = self.code.length();
        let length = embedding.parent.length();
        if self.on_bits.is_some() || !embedding.erased.is_empty() || erasures.iter().any(|own| !own.is_empty()) {
            return false;
        }
        let parent = Self::parent(&mut self.parent, &self.code, self.radius, self.reach);
        if !parent.takes_words_together() {
            return false;
        }
        by_width!(words, words => {
            self.lifted.resize(words.len() / n * length, 0);
            words.chunks(n).zip(self.lifted.chunks_mut(length)).for_each(|(word, lifted)| embedding.lift(word, lifted));
        });
        parent.locate_together(Symbols::Wide(&self.lifted), erasures)
    }

    fn decode_located(
        &mut self,
        index: usize,
        word: SymbolsMut,
        erasures: &[usize],
        errors: &mut Vec<usize>,
    ) -> Result<(Status, Option<Cause>)> {
        let length = embedding(&self.code).parent.length();
        let parent = Self::parent(&mut self.parent, &self.code, self.radius, self.reach);
        let lifted = SymbolsMut::Wide(&mut self.lifted[index * length..][..length]);
        let (status, _) = parent.decode_located(index, lifted, erasures, &mut self.errors)?;
        self.erasures.clear();
        self.errors.clear();
        let found = match status {
            Status::Failed => None,
            _ => by_width!(word, word => self.bring_back(status == Status::Decoded, index, word)),
        };
        Ok(self.report(found, errors))
    }
}
