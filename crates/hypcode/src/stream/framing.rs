//! From symbols as they are sent to words back to back, and back.

use super::{basis::Basis, randomizer::Randomizer};
use crate::{
    code::Code,
    error::{Error, Result, check_range},
    kernel::Symbol,
    work::limits::MAX_LENGTH,
};

/// A basis, a randomizer, and a depth of interleaving: a frame is that many words, symbol by symbol in turn.
#[derive(Clone, Copy, Debug)]
pub struct Framing {
    pub(super) basis: Basis,
    interleave: usize,
    randomizer: Option<Randomizer>,
}

impl Framing {
    /// For the words and the messages of `code`.
    pub fn new(code: &Code, basis: Basis, interleave: usize) -> Result<Self> {
        check_range("the depth of interleaving", interleave, 1, MAX_LENGTH / code.length())?;
        basis.check(code.field())?;
        Ok(Self { basis, interleave, randomizer: None })
    }

    /// The same, with a sequence added to the frames of words of `code`.
    pub fn with_randomizer(self, code: &Code, randomizer: Option<Randomizer>) -> Result<Self> {
        randomizer.map_or(Ok(()), |randomizer| randomizer.check(code.field()))?;
        Ok(Self { randomizer, ..self })
    }

    /// The words in a frame.
    pub fn interleave(&self) -> usize {
        self.interleave
    }

    /// From symbols in the basis, which are in the field, to elements.
    pub fn to_elements<S: Symbol>(&self, symbols: &mut [S]) {
        self.translate(1, symbols);
    }

    /// The inverse.
    pub fn to_symbols<S: Symbol>(&self, elements: &mut [S]) {
        self.translate(0, elements);
    }

    fn translate<S: Symbol>(&self, way: usize, symbols: &mut [S]) {
        if let Some(tables) = self.basis.tables() {
            symbols.iter_mut().for_each(|symbol| *symbol = S::of(tables[way][usize::from(symbol.get() as u8)].into()));
        }
    }

    /// What the randomizer adds to the symbol at this place in a frame.
    pub(super) fn mask(&self, place: usize) -> u8 {
        self.randomizer.map_or(0, |randomizer| randomizer.byte(place))
    }

    /// Adds the randomizer's sequence to words of `length` elements, which also removes it. `first` words came before.
    pub fn randomize<S: Symbol>(&self, words: &mut [S], length: usize, first: u64) {
        let Some(randomizer) = self.randomizer else { return };
        // A change of basis is linear, so the sequence may be added on either side of it.
        let tables = self.basis.tables();
        for (number, word) in (first..).zip(words.chunks_mut(length)) {
            let start = (number % self.interleave as u64) as usize;
            for (position, element) in word.iter_mut().enumerate() {
                let byte = randomizer.byte(start + position * self.interleave);
                let added = tables.map_or(byte, |[_, elements]| elements[usize::from(byte)]);
                *element = S::of(element.get() ^ u16::from(added));
            }
        }
    }

    /// From whole frames to their words, of `length` symbols each.
    pub fn separate<T: Copy>(&self, frames: &mut [T], length: usize) {
        transpose_each(frames, length, self.interleave);
    }

    /// The inverse.
    pub fn weave<T: Copy>(&self, words: &mut [T], length: usize) {
        transpose_each(words, self.interleave, length);
    }

    /// The shortened code of a last frame that has only `symbols` symbols, of words or else of messages.
    pub fn last_code(&self, code: &Code, symbols: usize, is_message: bool) -> Result<Code> {
        let checks = code.length() - code.dimension();
        let length = symbols / self.interleave;
        let invalid = |reason: String| Err(Error::invalid("last block", reason));
        if code.roots().is_none() {
            let whole = self.interleave * if is_message { code.dimension() } else { code.length() };
            invalid(format!(
                "it has {symbols} symbols: expected {whole}, since {code} is not cyclic and has no shorter words"
            ))
        } else if !symbols.is_multiple_of(self.interleave) {
            invalid(format!(
                "{} interleaved words need a multiple of that many symbols, and it has {symbols}",
                self.interleave
            ))
        } else if !is_message && length <= checks {
            invalid(format!(
                "a shortened word needs more than its {checks} checks, and it has {length}: was the input cut off?"
            ))
        } else {
            code.shortened(if is_message { length + checks } else { length })
        }
    }
}

fn transpose_each<T: Copy>(matrices: &mut [T], height: usize, width: usize) {
    if height <= 1 || width <= 1 {
        return;
    }
    let mut before = Vec::new();
    for matrix in matrices.chunks_exact_mut(height * width) {
        matrix.clone_into(&mut before);
        for (column, row) in matrix.chunks_exact_mut(height).enumerate() {
            row.iter_mut().zip(before[column..].iter().step_by(width)).for_each(|(to, from)| *to = *from);
        }
    }
}
