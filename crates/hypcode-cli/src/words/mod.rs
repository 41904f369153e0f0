//! Reading and writing words: as text in the notations that people bring, and as raw bytes.

mod cells;
mod decimals;
pub mod element;
mod marks;
pub mod reader;
mod rows;
pub mod strings;
pub mod text;
mod title;
pub mod write;

#[cfg(test)]
mod tests;
