//! The stages with the axes rotated, which only transposes the word.

use std::sync::Arc;

use super::stages::{ErrataDecoder, Reach};
use crate::{
    code::Downset,
    decode::line::Erratum,
    kernel::{Buffer, Rows, RowsMut, Symbol},
    transform::Axis,
};

/// As a matrix, the word has a row for each point of the axes that go to the end.
pub(super) struct Rotated<S> {
    axis: Arc<Axis<S>>,
    rows: u32,
    columns: u32,
    /// These are in the new order.
    decoder: ErrataDecoder<S>,
    code: Arc<Downset>,
    word: Buffer<S>,
    erasures: Vec<u32>,
}

impl<S: Symbol> Rotated<S> {
    /// The first `shift` axes go to the end.
    pub fn new(axes: &[Arc<Axis<S>>], code: &Downset, shift: usize) -> Self {
        let sides = Vec::from_iter(axes.iter().map(|axis| axis.side()));
        let (before, after) = axes.split_at(shift);
        let rows: usize = sides[..shift].iter().product();
        Self {
            axis: axes[0].clone(),
            rows: rows as u32,
            columns: (code.length / rows) as u32,
            decoder: ErrataDecoder::new(&[after, before].concat()),
            code: code.rotated(shift, &sides),
            word: Buffer::zeroed(code.length),
            erasures: Vec::new(),
        }
    }

    /// [`ErrataDecoder::decode`] for `word` less some `known` errata. All positions are in the word's own order.
    pub fn decode(
        &mut self,
        reach: Reach,
        word: &[S],
        known: &[Erratum],
        erasures: &[u32],
        errata: &mut Vec<Erratum>,
    ) -> bool {
        let Self { rows, columns, .. } = *self;
        let height = rows as usize;
        let width = columns as usize;
        let moved = |at: u32| at % columns * rows + at / columns;
        self.axis.arithmetic.transpose(RowsMut::new(&mut self.word, height), Rows::new(word, width), height, width);
        for erratum in known {
            let symbol = &mut self.word[moved(erratum.position) as usize];
            *symbol = S::of(self.axis.field.sub(symbol.get(), erratum.value));
        }
        self.erasures.clear();
        self.erasures.extend(erasures.iter().map(|&at| moved(at)));

        let is_found = self.decoder.decode(reach, &self.code, &self.word, &self.erasures, errata);
        errata.iter_mut().for_each(|Erratum { position: at, .. }| *at = *at % rows * columns + *at / rows);
        is_found
    }
}
