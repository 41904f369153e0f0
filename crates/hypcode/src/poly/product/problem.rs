//! A part of a product of two matrices of polynomials.

use std::ops::Range;

/// The product of some terms of the left entries with some terms of the right ones.
#[derive(Clone)]
pub(super) struct Problem<'a, S> {
    /// A square matrix, and one of as many rows, each row by row.
    pub factors: [&'a [&'a [S]]; 2],
    /// The powers of x that take part, on each side.
    pub terms: [Range<usize>; 2],
    /// The powers of x that the output holds.
    pub wanted: Range<usize>,
}

impl<'a, S: Clone> Problem<'a, S> {
    /// The number of products in each entry of the result.
    pub fn depth(&self) -> usize {
        self.factors[0].len().isqrt()
    }

    /// The left and the right entry of each product in one entry of the result.
    pub fn pairs(&self, entry: usize) -> impl Iterator<Item = [usize; 2]> + use<S> {
        let depth = self.depth();
        let columns = self.factors[1].len() / self.depth();
        (0..depth).map(move |step| [entry / columns * depth + step, step * columns + entry % columns])
    }

    /// The terms of one entry that take part.
    pub fn entry(&self, side: usize, index: usize) -> &'a [S] {
        let entry = self.factors[side][index];
        let terms = &self.terms[side];
        &entry[terms.start.min(entry.len())..terms.end.min(entry.len())]
    }

    /// The power of x at which the product of those terms starts.
    fn start(&self) -> usize {
        self.terms[0].start + self.terms[1].start
    }

    /// The number of its coefficients.
    pub fn length(&self) -> usize {
        self.terms[0].len() + self.terms[1].len() - 1
    }

    /// The least N such that the wanted coefficients are still right modulo x^N − 1.
    pub fn cyclic_length(&self) -> usize {
        let first = self.wanted.start.saturating_sub(self.start());
        let end = self.wanted.end - self.start();
        (self.length() - first).max(end.min(self.length())).max(self.terms[0].len()).max(self.terms[1].len())
    }

    /// The part of an entry of the output that this product reaches, and which of its coefficients go there.
    pub fn overlap<'b>(&self, out: &'b mut [S]) -> (&'b mut [S], Range<usize>) {
        let first = self.start().max(self.wanted.start);
        let end = (self.start() + self.length()).min(self.wanted.start + out.len());
        match first < end {
            true => (&mut out[first - self.wanted.start..][..end - first], first - self.start()..end - self.start()),
            false => (&mut [], 0..0),
        }
    }

    /// The same without the terms that reach no wanted power, unless none is left.
    pub fn trimmed(mut self) -> Option<Self> {
        for side in 0..2 {
            let terms = &self.terms[side];
            let other = &self.terms[1 - side];
            let start = terms.start.max((self.wanted.start + 1).saturating_sub(other.end));
            self.terms[side] = start..terms.end.min(self.wanted.end.saturating_sub(other.start));
            if self.terms[side].is_empty() || self.wanted.is_empty() {
                return None;
            }
        }
        (!self.terms[0].is_empty()).then_some(self)
    }

    /// The part with the first `count` terms of one side, and that with the rest.
    pub fn split(self, side: usize, count: usize) -> [Self; 2] {
        let middle = self.terms[side].start + count;
        let mut low = self.clone();
        let mut high = self;
        low.terms[side].end = middle;
        high.terms[side].start = middle;
        [low, high]
    }
}
