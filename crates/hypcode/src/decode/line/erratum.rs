//! What a decoder finds wrong with a word.

use crate::kernel::{LogTables, Symbol};

/// An error or a filled erasure: where it is, and what must be subtracted there. The value is not zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Erratum {
    pub position: u32,
    pub value: u16,
}

/// Takes the errata out of a word.
pub(crate) fn apply<S: Symbol>(field: &LogTables, errata: &[Erratum], word: &mut [S]) {
    for erratum in errata {
        let symbol = &mut word[erratum.position as usize];
        *symbol = S::of(field.sub(symbol.get(), erratum.value));
    }
}
