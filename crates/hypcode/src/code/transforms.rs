//! The transforms of a whole word that a downset code needs, each kept to the exponents that matter.

use super::{Axes, Downset};
use crate::{
    kernel::{Buffer, Symbol},
    poly::{Map, Transformer, Window},
};

pub(super) struct Transforms<S> {
    axes: Axes<S>,
    transformer: Transformer<S>,
    excess: Buffer<S>,
}

impl<S: Symbol> Transforms<S> {
    pub fn new(axes: &Axes<S>) -> Self {
        Self { axes: axes.clone(), transformer: Transformer::default(), excess: Buffer::default() }
    }

    /// From the coefficients of a polynomial with exponents in `code` to its values.
    pub fn evaluate(&mut self, code: &Downset, word: &mut [S]) {
        self.expand(Map::Evaluate, code, word);
    }

    /// From values to the coefficients at the exponents in `code`.
    pub fn interpolate(&mut self, code: &Downset, word: &mut [S]) {
        self.reduce(Map::Interpolate, code, word);
    }

    /// Applies `map` along every axis, for the outputs in the least box around `code`. The rest are not defined.
    pub fn reduce(&mut self, map: Map, code: &Downset, word: &mut [S]) {
        for (index, axis) in self.axes.iter().enumerate() {
            let window = Window { read: 0..axis.side(), write: code.used(index, axis.side()) };
            self.transformer.apply(&self.axes, index, map, |_| window.clone(), word);
        }
    }

    /// Applies `map` along every axis to a word that is zero outside `code`.
    fn expand(&mut self, map: Map, code: &Downset, word: &mut [S]) {
        for (index, axis) in self.axes.iter().enumerate() {
            let window = Window { read: code.used(index, axis.side()), write: 0..axis.side() };
            self.transformer.apply(&self.axes, index, map, |_| window.clone(), word);
        }
    }

    /// Takes a message at its positions with zeros elsewhere, and writes the rest of its codeword over the zeros.
    ///
    /// A coefficient in Newton's basis depends only on the points at or below its exponent. So the message settles
    /// those inside the code, and it remains to remove the others.
    pub fn complete(&mut self, code: &Downset, word: &mut [S]) {
        if 2 * code.size < code.length {
            self.reduce(Map::ToNewton, code, word);
            clear(code, word, false);
            return self.expand(Map::FromNewton, code, word);
        }
        // The others are the fewer, so evaluate them alone. Their values are zero at the message positions.
        let (axes, m, excess) = (&self.axes, self.axes.len(), &mut self.excess);
        let unused = |axis: usize, reach: usize| code.unused(axis, reach, |axis| axes[axis].side());
        excess.set_length(word.len());
        for (index, axis) in axes.iter().enumerate() {
            let window = |reach| Window {
                read: 0..axis.side(),
                write: unused(index, if index + 1 == m { reach } else { usize::MAX }),
            };
            self.transformer.apply_from((index == 0).then_some(word), axes, index, Map::ToNewton, window, excess);
        }
        clear(code, excess, true);
        for index in 0..m {
            let window = |reach| {
                let range = unused(index, reach);
                Window { read: range.clone(), write: range }
            };
            self.transformer.apply(axes, index, Map::FromNewton, window, excess);
        }
        let field = &axes[0].field;
        code.visit_ranges(&mut |range, inside| {
            if !inside {
                word[range.clone()]
                    .iter_mut()
                    .zip(&excess[range])
                    .for_each(|(symbol, excess)| *symbol = S::of(field.neg(excess.get())));
            }
        });
    }
}

/// Zeroes the entries inside the code's exponents, or those outside.
fn clear<S: Symbol>(code: &Downset, word: &mut [S], inside: bool) {
    code.visit_ranges(&mut |range, is_inside| {
        if is_inside == inside {
            word[range].fill(S::default());
        }
    });
}
