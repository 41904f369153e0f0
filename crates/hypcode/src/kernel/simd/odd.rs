//! Fields of odd characteristic whose whole tables take few look-ups.

use super::{
    Isa, LogTables,
    narrow::{ByteField, plain_bytes},
    table::{Logarithms, Table, add_modulo},
};

pub(super) struct Odd<const PRIME: bool> {
    order: u8,
    /// For each element, its multiples.
    multiples: Vec<Table>,
    logarithms: Logarithms,
    /// Empty in a prime field.
    digits: Vec<Digits>,
}

/// Adds a run of base-p digits: rewritten in base 2p − 1, they add as integers with no carry.
struct Digits {
    spread: Table,
    reduce: Table,
}

impl Digits {
    /// For the digits of value `unit`, `unit * p`, …, `count` of them.
    fn new(order: usize, p: usize, unit: usize, count: u32) -> Self {
        let wide = 2 * p - 1;
        let rebase = |number: usize, from: usize, to: usize| {
            (0..count).map(|i| number / from.pow(i) % from % p * to.pow(i)).sum::<usize>()
        };
        Self {
            spread: Table::new(order, |element| rebase(element / unit, p, wide)),
            reduce: Table::new(wide.pow(count), |sum| unit * rebase(sum, wide, p)),
        }
    }

    #[inline(always)]
    fn add<I: Isa>(&self, isa: I, a: I::Bytes, b: I::Bytes) -> I::Bytes {
        isa.lookup(&self.reduce, isa.wrapping_add(isa.lookup(&self.spread, a), isa.lookup(&self.spread, b)))
    }
}

impl<const PRIME: bool> Odd<PRIME> {
    pub fn new(tables: &LogTables) -> Self {
        let q = tables.order;
        let p = tables.characteristic;
        let mut digits = Vec::new();
        if !PRIME {
            // Two runs hold the digits of every field up to 256.
            let low = 256_usize.ilog(2 * p - 1).min(q.ilog(p));
            digits.push(Digits::new(q, p, 1, low));
            if low < q.ilog(p) {
                digits.push(Digits::new(q, p, p.pow(low), q.ilog(p) - low));
            }
        }
        Self {
            order: q as u8,
            multiples: (0..q as u16).map(|a| Table::new(q, |b| tables.mul(a, b as u16).into())).collect(),
            logarithms: Logarithms::new(tables),
            digits,
        }
    }
}

impl<I: Isa, const PRIME: bool> ByteField<I> for Odd<PRIME> {
    plain_bytes!(I);
    type Factor = u8;
    const BINARY: bool = false;

    fn cycles(&self) -> [f32; 3] {
        let lookup = usize::from(self.order).div_ceil(I::LOOKUP) as f32;
        let sum = if PRIME { 1.0 } else { 3.0 * self.digits.len() as f32 * lookup };
        [lookup + sum, 3.0 * lookup + 2.0 + sum, 1.0]
    }

    #[inline(always)]
    fn add(&self, isa: I, a: I::Bytes, b: I::Bytes) -> I::Bytes {
        if PRIME {
            return add_modulo(isa, a, b, self.order);
        }
        let low = self.digits[0].add(isa, a, b);
        match self.digits.get(1) {
            Some(high) => isa.wrapping_add(low, high.add(isa, a, b)),
            None => low,
        }
    }

    #[inline(always)]
    fn factor(&self, _: I, element: u8) -> u8 {
        element
    }

    #[inline(always)]
    fn times(&self, isa: I, factor: u8, vector: I::Bytes) -> I::Bytes {
        isa.lookup(&self.multiples[usize::from(factor)], vector)
    }

    #[inline(always)]
    fn mul(&self, isa: I, a: I::Bytes, b: I::Bytes) -> I::Bytes {
        self.logarithms.mul(isa, a, b)
    }
}
