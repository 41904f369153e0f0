//! GF(p^E) past 256, for odd p, with a plane of words for each digit. A product is E² integer products.

use std::sync::Arc;

use super::{Isa, LogTables, wide::WordField};

pub(super) struct WideDigits<const E: usize> {
    tables: Arc<LogTables>,
    p: u16,
    /// ⌊2^16 / p⌋.
    reciprocal: u16,
    /// The digits of each element, and of x^E.
    digits: Vec<[u16; E]>,
    overflow: [u16; E],
    /// The logarithms of 1, x, x², ….
    logs: [usize; E],
}

impl<const E: usize> WideDigits<E> {
    pub fn new(tables: &Arc<LogTables>) -> Self {
        let p = tables.characteristic;
        let q = tables.order;
        let digits_of = |element: usize| std::array::from_fn(|place| (element / p.pow(place as u32) % p) as u16);
        Self {
            tables: tables.clone(),
            p: p as u16,
            reciprocal: ((1 << 16) / p) as u16,
            digits: (0..q).map(digits_of).collect(),
            logs: std::array::from_fn(|j| tables.log(p.pow(j as u32) as u16)),
            overflow: digits_of(tables.mul(p as u16, (q / p) as u16).into()),
        }
    }

    /// A quotient by p that may be one too small, and its remainder.
    #[inline(always)]
    fn divide<I: Isa>(&self, isa: I, words: I::Bytes) -> [I::Bytes; 2] {
        let quotient = isa.mul_high(words, isa.splat_words(self.reciprocal));
        [quotient, isa.sub_words(words, isa.mul_low(quotient, isa.splat_words(self.p)))]
    }

    /// Modulo p, from below 2p.
    #[inline(always)]
    fn wrap<I: Isa>(&self, isa: I, words: I::Bytes) -> I::Bytes {
        isa.min_words(words, isa.sub_words(words, isa.splat_words(self.p)))
    }

    #[inline(always)]
    fn reduce<I: Isa>(&self, isa: I, words: I::Bytes) -> I::Bytes {
        self.wrap(isa, self.divide(isa, words)[1])
    }

    /// `sum + a·b`, where `sum` has fewer than E products so far. Only with two digits can p be too large for that.
    #[inline(always)]
    fn add_product<I: Isa>(&self, isa: I, sum: I::Bytes, a: I::Bytes, b: I::Bytes, is_first: bool) -> I::Bytes {
        isa.add_words(if E == 2 && !is_first { self.reduce(isa, sum) } else { sum }, isa.mul_low(a, b))
    }
}

#[expect(clippy::needless_range_loop, reason = "indices into small arrays unroll into registers")]
impl<I: Isa, const E: usize> WordField<I> for WideDigits<E> {
    type Vector = [I::Bytes; E];
    /// Row j has the digits of the element times x^j.
    type Factor = [[u16; E]; E];

    const WORDS: usize = 1;
    const SIZE: usize = 2 * E;
    const BINARY: bool = false;

    fn cycles(&self) -> [f32; 3] {
        let digits = E as f32;
        [digits * (digits + 6.0), digits * (3.0 * digits + 8.0), 4.0 * digits]
    }

    #[inline(always)]
    fn unpack(&self, isa: I, [mut rest, _]: [I::Bytes; 2]) -> Self::Vector {
        let mut planes = [rest; E];
        for place in 0..E - 1 {
            let [quotient, remainder] = self.divide(isa, rest);
            planes[place] = self.wrap(isa, remainder);
            rest = isa.add_words(quotient, isa.where_less_words(planes[place], remainder, isa.splat_words(1)));
        }
        planes[E - 1] = rest;
        planes
    }

    #[inline(always)]
    fn pack(&self, isa: I, planes: Self::Vector) -> [I::Bytes; 2] {
        let mut words = planes[E - 1];
        for place in (0..E - 1).rev() {
            words = isa.add_words(isa.mul_low(words, isa.splat_words(self.p)), planes[place]);
        }
        [words; 2]
    }

    #[inline(always)]
    fn add(&self, isa: I, mut a: Self::Vector, b: Self::Vector) -> Self::Vector {
        for place in 0..E {
            a[place] = self.wrap(isa, isa.add_words(a[place], b[place]));
        }
        a
    }

    #[inline(always)]
    fn factor(&self, _: I, element: u16) -> Self::Factor {
        let (mut rows, log) = ([[0; E]; E], self.tables.log(element));
        for j in 0..E {
            rows[j] = self.digits[usize::from(self.tables.exp(log + self.logs[j]))];
        }
        rows
    }

    #[inline(always)]
    fn times(&self, isa: I, rows: Self::Factor, planes: Self::Vector) -> Self::Vector {
        let mut product = planes;
        for place in 0..E {
            let mut sum = isa.splat(0);
            for j in 0..E {
                sum = self.add_product(isa, sum, planes[j], isa.splat_words(rows[j][place]), j == 0);
            }
            product[place] = self.reduce(isa, sum);
        }
        product
    }

    #[inline(always)]
    fn mul(&self, isa: I, a: Self::Vector, mut b: Self::Vector) -> Self::Vector {
        let mut sums = [isa.splat(0); E];
        for j in 0..E {
            for place in 0..E {
                sums[place] = self.add_product(isa, sums[place], a[j], b[place], j == 0);
            }
            // b becomes b·x.
            let top = b[E - 1];
            for place in (0..E).rev() {
                let shifted = if place == 0 { isa.splat(0) } else { b[place - 1] };
                b[place] =
                    self.reduce(isa, self.add_product(isa, shifted, top, isa.splat_words(self.overflow[place]), true));
            }
        }
        for sum in &mut sums {
            *sum = self.reduce(isa, *sum);
        }
        sums
    }
}
