//! From symbols as they are sent to words back to back, and back.

use super::basis::Basis;
use crate::{
    code::Code,
    error::{Error, Result, check_range},
    kernel::Symbol,
    work::limits::MAX_LENGTH,
};

/// A basis, and a depth of interleaving: a frame is that many words, symbol by symbol in turn.
#[derive(Clone, Copy, Debug)]
pub struct Framing {
    basis: Basis,
    interleave: usize,
}

impl Framing {
    /// For the words and the messages of `code`.
    pub fn new(code: &Code, basis: Basis, interleave: usize) -> Result<Self> {
        check_range("the depth of interleaving", interleave, 1, MAX_LENGTH / code.length())?;
        basis.check(code.field())?;
        Ok(Self { basis, interleave })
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
        if !symbols.is_multiple_of(self.interleave) {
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
