//! GF(2^e) by byte shuffles: a product is linear, so it is the XOR of those of the two nibbles.

use super::{
    Isa, LogTables,
    narrow::{ByteField, plain_bytes},
};

pub(super) struct Nibbles {
    /// For each element, its products with the low nibbles and with the high ones.
    multiples: Box<[[[u8; 16]; 2]; 256]>,
    logarithms: Option<ShortLogarithms>,
}

/// The product by logarithms for q ≤ 32, where a table takes two shuffles.
struct ShortLogarithms {
    logs: ShortTable,
    powers: ShortTable,
    units: u8,
}

/// The first 16 entries, and their XOR with the next 16.
struct ShortTable([[u8; 16]; 2]);

/// The logarithm of 0. A sum with it stays at 0x90 or above, even less q − 1, and so has the power 0.
const LOG_OF_ZERO: u8 = 0xe0;

impl ShortTable {
    fn new(length: usize, entry: impl Fn(usize) -> u8) -> Self {
        let entry = |index: usize| if index < length { entry(index) } else { 0 };
        Self([std::array::from_fn(entry), std::array::from_fn(|low| entry(low) ^ entry(16 + low))])
    }

    /// The entry at each index below 32, and 0 from 0x90 on.
    #[inline(always)]
    fn at<I: Isa>(&self, isa: I, indices: I::Bytes) -> I::Bytes {
        let [first, change] = &self.0;
        let of_low_nibble = isa.shuffle(isa.repeat(first), isa.and(indices, isa.splat(0x8f)));
        isa.xor(of_low_nibble, isa.shuffle(isa.repeat(change), isa.wrapping_sub(indices, isa.splat(16))))
    }
}

impl ShortLogarithms {
    fn new(tables: &LogTables) -> Self {
        let log = |element: usize| if element == 0 { LOG_OF_ZERO } else { tables.log(element as u16) as u8 };
        Self {
            logs: ShortTable::new(tables.order, log),
            powers: ShortTable::new(tables.order - 1, |log| tables.exp(log) as u8),
            units: (tables.order - 1) as u8,
        }
    }

    #[inline(always)]
    fn mul<I: Isa>(&self, isa: I, a: I::Bytes, b: I::Bytes) -> I::Bytes {
        let sum = isa.wrapping_add(self.logs.at(isa, a), self.logs.at(isa, b));
        self.powers.at(isa, isa.min(sum, isa.wrapping_sub(sum, isa.splat(self.units))))
    }
}

impl Nibbles {
    pub fn new(tables: &LogTables) -> Self {
        let mul = |a: usize, b: usize| if a.max(b) < tables.order { tables.mul(a as u16, b as u16) as u8 } else { 0 };
        Self {
            multiples: Box::new(std::array::from_fn(|a| [1, 16].map(|unit| std::array::from_fn(|b| mul(a, unit * b))))),
            logarithms: (tables.order <= 32).then(|| ShortLogarithms::new(tables)),
        }
    }
}

impl<I: Isa> ByteField<I> for Nibbles {
    plain_bytes!(I);
    type Factor = (I::Bytes, I::Bytes);
    const BINARY: bool = true;

    fn cycles(&self) -> [f32; 3] {
        [2.0, if self.logarithms.is_some() { 7.0 } else { 14.0 }, 1.0]
    }

    #[inline(always)]
    fn add(&self, isa: I, a: I::Bytes, b: I::Bytes) -> I::Bytes {
        isa.xor(a, b)
    }

    #[inline(always)]
    fn factor(&self, isa: I, element: u8) -> Self::Factor {
        let [low, high] = &self.multiples[usize::from(element)];
        (isa.repeat(low), isa.repeat(high))
    }

    #[inline(always)]
    fn times(&self, isa: I, factor: Self::Factor, vector: I::Bytes) -> I::Bytes {
        let (low, high) = isa.nibbles(vector);
        isa.xor(isa.shuffle(factor.0, low), isa.shuffle(factor.1, high))
    }

    #[inline(always)]
    fn mul(&self, isa: I, mut a: I::Bytes, b: I::Bytes) -> I::Bytes {
        if let Some(logarithms) = &self.logarithms {
            return logarithms.mul(isa, a, b);
        }
        // The sum of b·x^i over the bits i of a, top bit first. The terms do not wait for each other.
        let mut product = isa.splat(0);
        for bit in (0..8).rev() {
            let term = if bit == 0 { b } else { self.times(isa, self.factor(isa, 1 << bit), b) };
            product = isa.xor(product, isa.where_top_bit(a, term));
            a = isa.wrapping_add(a, a);
        }
        product
    }
}
