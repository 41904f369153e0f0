//! Odd fields of up to 256 elements, where a table of them all takes many shuffles, but one of a digit takes one.

use super::{
    Isa, LogTables,
    narrow::{ByteField, plain_bytes},
    table::{Logarithms, add_modulo},
};

type Shuffle = [u8; 16];

fn table(entry: impl Fn(usize) -> usize) -> Shuffle {
    std::array::from_fn(|index| entry(index) as u8)
}

/// A prime field. A symbol is the sum of its nibbles, in the field as among the integers.
pub(super) struct PrimeNibbles {
    p: u8,
    /// For each element, its products with the low nibbles and with the high ones.
    multiples: Vec<[Shuffle; 2]>,
    logarithms: Logarithms,
}

impl PrimeNibbles {
    pub fn new(tables: &LogTables) -> Self {
        let p = tables.order;
        let multiples = (0..p).map(|a| [1, 16].map(|unit| table(|nibble| a * unit * nibble % p))).collect();
        Self { p: p as u8, multiples, logarithms: Logarithms::new(tables) }
    }
}

impl<I: Isa> ByteField<I> for PrimeNibbles {
    plain_bytes!(I);
    type Factor = [I::Bytes; 2];
    const BINARY: bool = false;

    fn cycles(&self) -> [f32; 3] {
        [5.0, 3.0 * usize::from(self.p).div_ceil(I::LOOKUP) as f32 + 4.0, 1.0]
    }

    #[inline(always)]
    fn add(&self, isa: I, a: I::Bytes, b: I::Bytes) -> I::Bytes {
        add_modulo(isa, a, b, self.p)
    }

    #[inline(always)]
    fn factor(&self, isa: I, element: u8) -> Self::Factor {
        let [low, high] = &self.multiples[usize::from(element)];
        [isa.repeat(low), isa.repeat(high)]
    }

    #[inline(always)]
    fn times(&self, isa: I, factor: Self::Factor, vector: I::Bytes) -> I::Bytes {
        let (low, high) = isa.nibbles(vector);
        self.add(isa, isa.shuffle(factor[0], low), isa.shuffle(factor[1], high))
    }

    #[inline(always)]
    fn mul(&self, isa: I, a: I::Bytes, b: I::Bytes) -> I::Bytes {
        self.logarithms.mul(isa, a, b)
    }
}

/// GF(p^e) on `PLANES` planes. Each has one digit of the symbols, or two if p = 3: a number below the `radix`.
///
/// Planes are summed *spread*, with each digit in a nibble or a byte of its own, and reduced once.
pub(super) struct DigitPlanes<const PLANES: usize> {
    p: u8,
    radix: u8,
    /// The quotients and the remainders by the radix, of a low nibble and of a high one.
    division: [[Shuffle; 2]; 2],
    /// What each plane adds to a symbol.
    values: [Shuffle; PLANES],
    /// For each element, plane of the product and plane of the symbol, the spread terms.
    multiples: Vec<[[Shuffle; PLANES]; PLANES]>,
    spread: Shuffle,
    /// For p = 3, what a low nibble and a high one of a spread sum add to a plane.
    gather: [Shuffle; 2],
    logarithms: Logarithms,
}

/// The radix of the planes of a field of this characteristic.
pub(super) fn radix(p: usize) -> usize {
    if p == 3 { 9 } else { p }
}

impl<const PLANES: usize> DigitPlanes<PLANES> {
    pub fn new(tables: &LogTables) -> Self {
        use std::array::from_fn;
        let p = tables.characteristic;
        let q = tables.order;
        let radix = radix(tables.characteristic);
        let spread = |number: usize| number % p + 16 * (number / p);
        let term = |a: usize, to: usize, from: usize, number: usize| {
            let b = number * radix.pow(from as u32);
            let product = if b < q { usize::from(tables.mul(a as u16, b as u16)) } else { 0 };
            spread(product / radix.pow(to as u32) % radix)
        };
        Self {
            p: p as u8,
            radix: radix as u8,
            division: [1, 16]
                .map(|unit| [table(|nibble| unit * nibble / radix), table(|nibble| unit * nibble % radix)]),
            values: from_fn(|plane| table(|number| number * radix.pow(plane as u32))),
            multiples: (0..q)
                .map(|a| from_fn(|to| from_fn(|from| table(|number| term(a, to, from, number)))))
                .collect(),
            spread: table(spread),
            gather: [1, 3].map(|unit| table(|sum| unit * (sum % 3))),
            logarithms: Logarithms::new(tables),
        }
    }

    #[inline(always)]
    fn spread<I: Isa>(&self, isa: I, plane: I::Bytes) -> I::Bytes {
        if self.p == 3 { isa.shuffle(isa.repeat(&self.spread), plane) } else { plane }
    }

    /// From a sum of up to four spread planes.
    #[inline(always)]
    fn reduce<I: Isa>(&self, isa: I, sum: I::Bytes) -> I::Bytes {
        if self.p == 3 {
            let (low, high) = isa.nibbles(sum);
            return isa.wrapping_add(
                isa.shuffle(isa.repeat(&self.gather[0]), low),
                isa.shuffle(isa.repeat(&self.gather[1]), high),
            );
        }
        let sum = isa.min(sum, isa.wrapping_sub(sum, isa.splat(2 * self.p)));
        isa.min(sum, isa.wrapping_sub(sum, isa.splat(self.p)))
    }
}

#[expect(clippy::needless_range_loop, reason = "indices into small arrays unroll into registers")]
impl<I: Isa, const PLANES: usize> ByteField<I> for DigitPlanes<PLANES> {
    type Vector = [I::Bytes; PLANES];
    type Factor = u8;
    const SIZE: usize = 2;
    const BINARY: bool = false;

    fn cycles(&self) -> [f32; 3] {
        [(PLANES * (PLANES + 3)) as f32, 60.0, 1.0]
    }

    #[inline(always)]
    fn unpack(&self, isa: I, mut rest: I::Bytes) -> Self::Vector {
        let mut planes = [rest; PLANES];
        for plane in 0..PLANES - 1 {
            let (low, high) = isa.nibbles(rest);
            let mut parts = [low; 2];
            for part in 0..2 {
                let of_low = isa.shuffle(isa.repeat(&self.division[0][part]), low);
                parts[part] = isa.wrapping_add(of_low, isa.shuffle(isa.repeat(&self.division[1][part]), high));
            }
            let [quotient, remainder] = parts;
            planes[plane] = isa.min(remainder, isa.wrapping_sub(remainder, isa.splat(self.radix)));
            rest = isa.wrapping_add(quotient, isa.where_less(planes[plane], remainder, isa.splat(1)));
        }
        planes[PLANES - 1] = rest;
        planes
    }

    #[inline(always)]
    fn pack(&self, isa: I, planes: Self::Vector) -> I::Bytes {
        let mut symbols = planes[0];
        for plane in 1..PLANES {
            symbols = isa.wrapping_add(symbols, isa.shuffle(isa.repeat(&self.values[plane]), planes[plane]));
        }
        symbols
    }

    #[inline(always)]
    fn add(&self, isa: I, mut a: Self::Vector, b: Self::Vector) -> Self::Vector {
        for plane in 0..PLANES {
            a[plane] = self.reduce(isa, isa.wrapping_add(self.spread(isa, a[plane]), self.spread(isa, b[plane])));
        }
        a
    }

    #[inline(always)]
    fn factor(&self, _: I, element: u8) -> u8 {
        element
    }

    #[inline(always)]
    fn times(&self, isa: I, factor: u8, vector: Self::Vector) -> Self::Vector {
        self.add_times(isa, [isa.splat(0); PLANES], factor, vector)
    }

    #[inline(always)]
    fn add_times(&self, isa: I, mut sum: Self::Vector, factor: u8, vector: Self::Vector) -> Self::Vector {
        let multiples = &self.multiples[usize::from(factor)];
        for to in 0..PLANES {
            let mut spread = self.spread(isa, sum[to]);
            for from in 0..PLANES {
                spread = isa.wrapping_add(spread, isa.shuffle(isa.repeat(&multiples[to][from]), vector[from]));
            }
            sum[to] = self.reduce(isa, spread);
        }
        sum
    }

    #[inline(always)]
    fn mul(&self, isa: I, a: Self::Vector, b: Self::Vector) -> Self::Vector {
        self.unpack(isa, self.logarithms.mul(isa, self.pack(isa, a), self.pack(isa, b)))
    }
}
