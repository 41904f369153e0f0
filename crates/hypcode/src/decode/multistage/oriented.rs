//! Taking the axes in a good order.
//!
//! The stages are quadratic along every axis but the last, where one line is decoded in quasi-linear time. So an axis
//! that is much longer than the last takes its place. Rotating the axes does that, and only transposes the word.

use std::sync::Arc;

use super::stages::{ErrataDecoder, Reach};
use crate::{
    code::Downset,
    decode::line::{Erratum, LineDecoder},
    kernel::{Buffer, Rows, RowsMut, Symbol},
    transform::Axis,
    work::cut_offs::{MOVED_RATIO, MOVED_SIDE},
};

/// The axis that is rotated to the last place, if any is.
pub(crate) fn moved_axis(sides: &[usize]) -> Option<usize> {
    let long = (0..sides.len()).max_by_key(|&axis| sides[axis])?;
    (sides[long] > MOVED_SIDE && sides[long] >= MOVED_RATIO * sides[sides.len() - 1]).then_some(long)
}

/// An [`ErrataDecoder`] for one code.
pub(super) struct Oriented<S> {
    decoder: ErrataDecoder<S>,
    /// In the decoder's order of the axes.
    code: Arc<Downset>,
    rotation: Option<Rotation<S>>,
}

/// As a matrix, the word has a column for each point of the axes after the long one.
struct Rotation<S> {
    long: Arc<Axis<S>>,
    rows: u32,
    columns: u32,
    word: Buffer<S>,
    erasures: Vec<u32>,
}

impl<S: Symbol> Oriented<S> {
    pub fn new(axes: &[Arc<Axis<S>>], code: &Arc<Downset>) -> Self {
        let sides: Vec<usize> = axes.iter().map(|axis| axis.side()).collect();
        let Some(long) = moved_axis(&sides) else {
            return Self { decoder: ErrataDecoder::new(axes), code: code.clone(), rotation: None };
        };
        let (before, after) = axes.split_at(long + 1);
        let columns: usize = sides[long + 1..].iter().product();
        let rotation = Rotation {
            long: axes[long].clone(),
            rows: (code.length / columns) as u32,
            columns: columns as u32,
            word: Buffer::zeroed(code.length),
            erasures: Vec::new(),
        };
        Self {
            decoder: ErrataDecoder::new(&[after, before].concat()),
            code: code.rotated(long + 1, &sides),
            rotation: Some(rotation),
        }
    }

    /// [`ErrataDecoder::decode`], with the positions of the erasures and of the errata in the word's own order.
    #[inline]
    pub fn decode(&mut self, reach: Reach, word: &[S], erasures: &[u32], errata: &mut Vec<Erratum>) -> bool {
        let Some(rotation) = &mut self.rotation else {
            return self.decoder.decode(reach, &self.code, word, erasures, errata);
        };
        let rows = rotation.rows;
        let columns = rotation.columns;
        let height = rows as usize;
        let width = columns as usize;
        let transposed = RowsMut::new(&mut rotation.word, height);
        rotation.long.arithmetic.transpose(transposed, Rows::new(word, width), height, width);
        rotation.erasures.clear();
        rotation.erasures.extend(erasures.iter().map(|at| at % columns * rows + at / columns));

        let is_found = self.decoder.decode(reach, &self.code, &rotation.word, &rotation.erasures, errata);
        errata.iter_mut().for_each(|Erratum { position: at, .. }| *at = *at % rows * columns + *at / rows);
        is_found
    }

    /// The decoder of a code on one axis.
    pub fn line(&mut self) -> Option<&mut LineDecoder<S>> {
        if let ErrataDecoder::OneAxis(line) = &mut self.decoder { Some(line) } else { None }
    }
}
