//! Reading and writing words: as text in the notations that people bring, and as raw bytes.

mod cells;
mod decimals;
mod element;
mod marks;
mod reader;
mod rows;
mod strings;
mod text;
mod title;
mod write;

#[cfg(test)]
mod tests;

pub use element::{Confidence, Element, Likelihood, power};
pub use reader::{Expected, TextReader};
pub use strings::StringReader;
pub use text::{decoded, excerpt};
pub use write::{Notation, Writer};
