//! Between a group's bytes and its words.

use std::ops::Range;

use hypcode::{Code, Field, unstable::transpose_bytes};

/// The words taken out of a group together: one cache line of each row.
pub(crate) const BAND: usize = 64;

/// The ranges of words in a group, a band each.
pub(crate) fn bands(words: usize) -> Vec<Range<usize>> {
    (0..words).step_by(BAND).map(|first| first..words.min(first + BAND)).collect()
}

/// Writes the symbols of a band of words, one word after another, from bytes interleaved over `words` words.
pub(crate) fn gather(field: &Field, out: &mut Vec<u8>, interleaved: &[u8], words: usize, band: &Range<usize>) {
    let symbols = interleaved.len() / words;
    out.resize(band.len() * symbols, 0);
    transpose_bytes(field, (out, symbols), (&interleaved[band.start..], words), symbols, band.len());
}

/// The inverse of [`gather`].
pub(crate) fn scatter(field: &Field, interleaved: &mut [u8], symbols: &[u8], words: usize, band: &Range<usize>) {
    let length = interleaved.len() / words;
    transpose_bytes(field, (&mut interleaved[band.start..], words), (symbols, length), band.len(), length);
}

/// The positions of a word that hold its message, and those that hold its parity, as ranges in order.
pub(crate) fn positions(code: &Code) -> [Vec<Range<usize>>; 2] {
    let message = code.message_positions();
    let starts = message.iter().map(|range| range.start).skip(1).chain([code.length()]);
    let parity = message.iter().zip(starts).map(|(range, next)| range.end..next).collect();
    [message, parity]
}
