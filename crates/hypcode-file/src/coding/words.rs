//! Between bytes and words.
//!
//! Data and parity are each interleaved over W words: byte jW + w is symbol j of word w. So the W bytes from jW on, a
//! *shard*, all have the same position in their words.

use std::{
    ops::Range,
    sync::{Mutex, PoisonError},
};

use hypcode::{Code, Encoder, Encoding, Field, Progress, unstable::transpose_bytes};
use rayon::prelude::*;

use super::{
    ranges::{Ranges, cut, difference, within},
    shape::{Across, Shape},
};
use crate::error::{Result, check_cancelled};

/// The words taken out of the shards together: one cache line of each.
pub(crate) const BAND: usize = 64;

/// The indices of the two parts of a word, in arrays that hold something for each.
pub(crate) const DATA: usize = 0;
pub(crate) const PARITY: usize = 1;

/// A code, and the order in which bytes fill its words.
pub(crate) struct Words {
    pub shape: Shape,
    pub code: Code,
    /// The positions that the shards of the data have in a word, and those of the parity.
    pub positions: [Ranges; 2],
}

impl Words {
    pub fn new(shape: Shape, field: &Field) -> Option<Self> {
        let code = shape.code(field)?;
        let message = code.message_positions();
        let parity = difference(std::slice::from_ref(&(0..code.length())), &message);
        let data = match shape.across {
            Across::Staircase { width, .. } if shape.columns > 1 => scrambled(shape, width, &message),
            _ => message,
        };
        Some(Self { shape, code, positions: [data, parity] })
    }

    /// The shards of the data, and of the parity.
    pub fn shards(&self) -> [usize; 2] {
        [self.code.dimension(), self.code.length() - self.code.dimension()]
    }

    /// The position of each shard of a part.
    pub fn each_position(&self, part: usize) -> impl Iterator<Item = usize> + '_ {
        self.positions[part].iter().cloned().flatten()
    }

    /// Computes the parity of `data`, which fills whole words.
    pub fn encode(&self, data: &[u8], parity: &mut [u8], progress: &Progress) -> Result<()> {
        let code = &self.code;
        let k = self.code.dimension();
        let count = data.len() / k;
        let in_message = self.places_in_message();
        let parity = Mutex::new(parity);
        let encode_band = |symbols: &mut Vec<u8>, band: Range<usize>| {
            check_cancelled(progress)?;
            gather(code.field(), symbols, data, count, &band);
            let mut encoder = Encoder::new(code, Encoding::Systematic)?;
            let mut message = vec![0; k];
            let mut word = vec![0; code.length()];
            let mut checks = Vec::new();
            for symbols in symbols.chunks_exact(k) {
                spread(&mut message, &in_message, symbols);
                encoder.encode(&message, &mut word)?;
                self.positions[PARITY].iter().for_each(|range| checks.extend_from_slice(&word[range.clone()]));
            }
            scatter(code.field(), &mut parity.lock().unwrap_or_else(PoisonError::into_inner), &checks, count, &band);
            Ok(())
        };
        Vec::from_iter(cut(0..count, BAND)).into_par_iter().try_for_each_init(Vec::new, encode_band)
    }

    /// The data's positions, counted among the message positions alone, as the encoder takes them.
    fn places_in_message(&self) -> Ranges {
        let place = |range: &Range<usize>| {
            let checks_before: usize = within(&self.positions[PARITY], 0..range.start).map(|checks| checks.len()).sum();
            range.start - checks_before..range.end - checks_before
        };
        self.positions[DATA].iter().map(place).collect()
    }
}

/// The message positions in the order of format 2: row by row, with each row rotated.
///
/// A run of damage then still fills rows, and damage with a period looks random to the columns.
fn scrambled(shape: Shape, width: u16, message: &[Range<usize>]) -> Ranges {
    let columns = usize::from(shape.columns);
    let checks = usize::from(shape.column_checks);
    let rows = usize::from(shape.rows) - checks;
    // The last rows are short. This spreads them, so that a run meets one at most.
    let stride = (checks + 1..).find(|&stride| are_coprime(stride, rows)).unwrap_or(1);
    let mut order = Vec::from_iter(0..rows);
    order.sort_by_key(|row| row * stride % rows);

    let mut rotations = Vec::<usize>::new();
    let mut positions = Vec::new();
    for (place, row) in order.into_iter().enumerate() {
        let random = usize::from(blake3::hash(&[place as u8]).as_bytes()[0]);
        // A run as long as the columns' checks ends in the row that is as many places on. If the two are rotated nearly
        // alike, its two ends share few columns, and the first step of the staircase covers those.
        let rotation = match place.checked_sub(checks).filter(|_| checks > 0) {
            Some(earlier) => rotations[earlier] + random % (usize::from(width) + 1),
            None => random,
        } % columns;
        rotations.push(rotation);
        let start = row * columns;
        positions.extend(within(message, start + rotation..start + columns));
        positions.extend(within(message, start..start + rotation).filter(|range| !range.is_empty()));
    }
    positions
}

fn are_coprime(a: usize, b: usize) -> bool {
    if b == 0 { a == 1 } else { are_coprime(b, a % b) }
}

/// Copies `symbols` in order to some ranges of `out`.
pub(crate) fn spread(out: &mut [u8], ranges: &[Range<usize>], mut symbols: &[u8]) {
    for range in ranges {
        out[range.clone()].copy_from_slice(symbols.split_off(..range.len()).unwrap_or_default());
    }
}

/// Writes the symbols of a band of words, one word after another, from bytes interleaved over `count` words.
pub(crate) fn gather(field: &Field, out: &mut Vec<u8>, interleaved: &[u8], count: usize, band: &Range<usize>) {
    let symbols = interleaved.len() / count;
    out.resize(band.len() * symbols, 0);
    transpose_bytes(field, (out, symbols), (&interleaved[band.start..], count), symbols, band.len());
}

/// The inverse of [`gather`].
fn scatter(field: &Field, interleaved: &mut [u8], symbols: &[u8], count: usize, band: &Range<usize>) {
    let length = interleaved.len() / count;
    transpose_bytes(field, (&mut interleaved[band.start..], count), (symbols, length), band.len(), length);
}
