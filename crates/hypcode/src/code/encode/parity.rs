//! Systematic encoding of many short Reed-Solomon words at once, with a word in each vector lane.
//!
//! The parity is a matrix times the message. For one word, making each symbol ready as a factor costs more than its few
//! products. With the words as the columns of a tile, each entry of the matrix is made ready once for all of them.

use std::sync::Arc;

use crate::{
    kernel::{Buffer, Rows, RowsMut, Shape, Symbol},
    transform::{Axis, Map},
    work::cut_offs::TOGETHER,
};

pub(super) struct ParityMatrix<S> {
    axis: Arc<Axis<S>>,
    k: usize,
    /// A row for each check, and a column for each symbol of a message.
    matrix: Vec<S>,
    tile: Buffer<S>,
}

impl<S: Symbol> ParityMatrix<S> {
    /// For the code of dimension k on an axis that keeps its matrices.
    pub fn new(axis: &Arc<Axis<S>>, k: usize) -> Self {
        let arithmetic = &*axis.arithmetic;
        let checks = axis.side() - k;
        // As in `Transforms::complete`: find the last of Newton's coefficients, and take away their values.
        let [to, from] = [Map::ToNewton, Map::FromNewton].map(|map| axis.matrix(map).expect("the side is short"));
        let mut matrix = vec![S::default(); checks * k];
        arithmetic.multiply(
            RowsMut::new(&mut matrix, k),
            Rows::new(from.at(k, k), from.stride),
            Rows::new(to.at(k, 0), to.stride),
            Shape { height: checks, depth: checks, width: k },
        );
        arithmetic.scale(&mut matrix, axis.field.neg(1));
        Self { axis: axis.clone(), k, matrix, tile: Buffer::zeroed(axis.side() * TOGETHER) }
    }

    /// Writes the parity of up to [`TOGETHER`] words that lie back to back and hold their messages.
    pub fn complete(&mut self, words: &mut [S]) {
        let arithmetic = &*self.axis.arithmetic;
        let n = self.axis.side();
        let k = self.k;
        let width = TOGETHER;
        let count = words.len() / n;
        let (messages, parity) = self.tile.split_at_mut(k * width);
        arithmetic.transpose(RowsMut::new(messages, width), Rows::new(words, n), count, k);
        let shape = Shape { height: n - k, depth: k, width };
        arithmetic.multiply(RowsMut::new(parity, width), Rows::new(&self.matrix, k), Rows::new(messages, width), shape);
        arithmetic.transpose(RowsMut::new(&mut words[k..], n), Rows::new(parity, width), n - k, count);
    }
}
