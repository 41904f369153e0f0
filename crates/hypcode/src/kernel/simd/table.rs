//! Tables that a vector of bytes can index, and the product by logarithms that three of them give.

use super::{Isa, LogTables};

/// Up to 256 bytes. A shorter table is faster to index.
#[derive(Clone)]
#[repr(C, align(64))]
pub(super) struct Table {
    pub entries: [u8; 256],
    pub length: usize,
}

impl Table {
    pub fn new(length: usize, entry: impl Fn(usize) -> usize) -> Self {
        Self { entries: std::array::from_fn(|index| if index < length { entry(index) as u8 } else { 0 }), length }
    }
}

/// `a + b` modulo `modulus`, for `a` and `b` below it.
#[inline(always)]
pub(super) fn add_modulo<I: Isa>(isa: I, a: I::Bytes, b: I::Bytes, modulus: u8) -> I::Bytes {
    let sum = isa.wrapping_add(a, b);
    let moduli = isa.splat(modulus);
    if modulus <= 128 {
        isa.min(sum, isa.wrapping_sub(sum, moduli))
    } else {
        // The sum may have wrapped, so compare the terms.
        isa.wrapping_add(isa.wrapping_sub(sum, moduli), isa.where_less(a, isa.wrapping_sub(moduli, b), moduli))
    }
}

pub(super) struct Logarithms {
    logs: Table,
    powers: Table,
}

impl Logarithms {
    pub fn new(tables: &LogTables) -> Self {
        Self {
            logs: Table::new(tables.order, |element| tables.log(element as u16) % (tables.order - 1)),
            powers: Table::new(tables.order - 1, |log| tables.exp(log).into()),
        }
    }

    #[inline(always)]
    pub fn mul<I: Isa>(&self, isa: I, a: I::Bytes, b: I::Bytes) -> I::Bytes {
        let log = add_modulo(isa, isa.lookup(&self.logs, a), isa.lookup(&self.logs, b), self.powers.length as u8);
        isa.where_less(isa.splat(0), isa.min(a, b), isa.lookup(&self.powers, log))
    }
}
