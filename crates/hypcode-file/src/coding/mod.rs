//! The code of a parity file, on bytes in memory: choosing it, encoding with it, and correcting with it.

pub(crate) mod capacity;
mod columns;
pub(crate) mod doubts;
pub(crate) mod layout;
pub(crate) mod mend;
mod profile;
pub(crate) mod ranges;
pub(crate) mod shape;
pub(crate) mod words;
