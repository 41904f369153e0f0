//! Prime fields past 256, by Montgomery's products in 16-bit lanes.
//!
//! Let R = 2^16. A factor f is kept as g = fR mod p and h = g/p mod R. For a symbol a, the low words of a·g and of
//! (a·h mod R)·p are equal. So the difference of their high words is a·g/R = a·f modulo p, and lies between −p and p.

use super::{Isa, LogTables, wide::WordField};

/// `SMALL` says that p < 2^15, so that a sum of two symbols fits in a lane.
pub(super) struct WidePrime<const SMALL: bool> {
    p: u16,
    /// 1/p modulo R.
    inverse: u16,
    /// R modulo p.
    radix: u16,
    /// The g and h of each element.
    factors: Vec<[u16; 2]>,
}

impl<const SMALL: bool> WidePrime<SMALL> {
    pub fn new(tables: &LogTables) -> Self {
        let p = tables.order as u16;
        // Each step of Newton's method doubles the bits that are right, from three.
        let inverse = (0..3).fold(p, |inverse, _| inverse.wrapping_mul(2_u16.wrapping_sub(p.wrapping_mul(inverse))));
        let radix = ((1 << 16) % tables.order) as u16;
        let multiples = std::iter::successors(Some(0), |&g| Some(tables.add(g, radix)));
        Self {
            p,
            inverse,
            radix,
            factors: multiples.take(tables.order).map(|g| [g, g.wrapping_mul(inverse)]).collect(),
        }
    }

    /// `a − b` modulo p, for `a` below p and `b` at most p.
    #[inline(always)]
    fn subtract<I: Isa>(&self, isa: I, a: I::Bytes, b: I::Bytes) -> I::Bytes {
        let difference = isa.sub_words(a, b);
        let p = isa.splat_words(self.p);
        match SMALL {
            true => isa.min_words(difference, isa.add_words(difference, p)),
            false => isa.add_words(difference, isa.where_less_words(a, b, p)),
        }
    }
}

impl<I: Isa, const SMALL: bool> WordField<I> for WidePrime<SMALL> {
    type Vector = I::Bytes;
    type Factor = [I::Bytes; 2];

    const WORDS: usize = 1;
    const SIZE: usize = 1;
    const BINARY: bool = false;

    fn cycles(&self) -> [f32; 3] {
        if SMALL { [3.0, 5.5, 1.0] } else { [4.5, 7.5, 1.0] }
    }

    #[inline(always)]
    fn unpack(&self, _: I, words: [I::Bytes; 2]) -> I::Bytes {
        words[0]
    }

    #[inline(always)]
    fn pack(&self, _: I, vector: I::Bytes) -> [I::Bytes; 2] {
        [vector; 2]
    }

    #[inline(always)]
    fn add(&self, isa: I, a: I::Bytes, b: I::Bytes) -> I::Bytes {
        let sum = isa.add_words(a, b);
        let p = isa.splat_words(self.p);
        if SMALL { isa.min_words(sum, isa.sub_words(sum, p)) } else { self.subtract(isa, a, isa.sub_words(p, b)) }
    }

    #[inline(always)]
    fn factor(&self, isa: I, element: u16) -> [I::Bytes; 2] {
        let [g, h] = self.factors[usize::from(element)];
        [isa.splat_words(g), isa.splat_words(h)]
    }

    #[inline(always)]
    fn times(&self, isa: I, [g, h]: [I::Bytes; 2], a: I::Bytes) -> I::Bytes {
        self.subtract(isa, isa.mul_high(a, g), isa.mul_high(isa.mul_low(a, h), isa.splat_words(self.p)))
    }

    #[inline(always)]
    fn mul(&self, isa: I, a: I::Bytes, b: I::Bytes) -> I::Bytes {
        let g = self.times(isa, self.factor(isa, self.radix), b);
        self.times(isa, [g, isa.mul_low(g, isa.splat_words(self.inverse))], a)
    }
}
