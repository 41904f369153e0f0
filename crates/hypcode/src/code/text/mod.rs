//! Codes as text: their names, code files, and programs that build them in Sage, GAP or Magma.

mod export;
mod json;
mod name;

pub use export::Export;
