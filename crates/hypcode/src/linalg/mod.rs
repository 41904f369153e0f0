//! Linear algebra: elimination over the field and on packed bits, and the span of a few rows.

mod bits;
mod echelon;
mod span;

pub(crate) use bits::{BitSpan, eliminate_bits, extract_bits, insert_bits, pack_bits, unpack_bits};
pub(crate) use echelon::Echelon;
