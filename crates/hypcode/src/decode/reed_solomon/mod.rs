//! Reed-Solomon decoders, which all the others stand on.

mod forney;
mod koetter;
mod list;
mod pencil;
mod sieve;
mod unique;

pub(crate) use forney::Forney;
pub(crate) use list::{ListDecoder, ListMethod, johnson_radius};
pub(crate) use pencil::Pencil;
pub(crate) use sieve::Sieve;
pub(crate) use unique::LineDecoder;

use crate::{Symbol, kernel::Scalar};

/// An error in a word: where it is, and what must be subtracted there. The value is not zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    pub position: u32,
    pub value: u16,
}

/// Takes the errors out of a word.
pub(crate) fn apply<S: Symbol>(field: &Scalar, changes: &[Change], word: &mut [S]) {
    for change in changes {
        let symbol = &mut word[change.position as usize];
        *symbol = S::of(field.sub(symbol.get(), change.value));
    }
}
