//! The vector kernels for fields of at most 256 elements, whose symbols are bytes.

use super::{
    Isa,
    moves::{copy, transpose},
};
use crate::kernel::{Rows, RowsMut, lanes::Lanes};

/// The part of [`Lanes`] that depends on the field.
pub(super) trait ByteField<I: Isa>: Send + Sync + 'static {
    type Vector: Copy;
    type Factor: Copy;

    /// The registers that a vector takes.
    const SIZE: usize;
    const BINARY: bool;

    fn cycles(&self) -> [f32; 3];
    fn unpack(&self, isa: I, bytes: I::Bytes) -> Self::Vector;
    fn pack(&self, isa: I, vector: Self::Vector) -> I::Bytes;
    fn add(&self, isa: I, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn factor(&self, isa: I, element: u8) -> Self::Factor;
    fn times(&self, isa: I, factor: Self::Factor, vector: Self::Vector) -> Self::Vector;
    fn mul(&self, isa: I, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    #[inline(always)]
    fn add_times(&self, isa: I, sum: Self::Vector, factor: Self::Factor, vector: Self::Vector) -> Self::Vector {
        self.add(isa, sum, self.times(isa, factor, vector))
    }
}

/// The items of a [`ByteField`] that computes on the bytes as they are.
macro_rules! plain_bytes {
    ($isa:ty) => {
        type Vector = <$isa as Isa>::Bytes;
        const SIZE: usize = 1;

        #[inline(always)]
        fn unpack(&self, _: $isa, bytes: Self::Vector) -> Self::Vector {
            bytes
        }

        #[inline(always)]
        fn pack(&self, _: $isa, vector: Self::Vector) -> Self::Vector {
            vector
        }
    };
}
pub(super) use plain_bytes;

pub(super) struct Narrow<I, F> {
    pub isa: I,
    pub field: F,
}

impl<I: Isa, F: ByteField<I>> Lanes for Narrow<I, F> {
    type Symbol = u8;
    type Vector = F::Vector;
    type Factor = F::Factor;

    const WIDTH: usize = I::WIDTH;
    const REGISTERS: usize = I::REGISTERS / F::SIZE;
    const BINARY: bool = F::BINARY;

    #[inline(always)]
    fn enter<A, B, C, D, R>(&self, a: A, b: B, c: C, d: D, work: impl FnOnce(&Self, A, B, C, D) -> R) -> R {
        self.isa.enter(self, a, b, c, d, work)
    }

    fn cycles(&self) -> [f32; 3] {
        self.field.cycles()
    }

    #[inline(always)]
    fn zero(&self) -> F::Vector {
        self.field.unpack(self.isa, self.isa.splat(0))
    }

    #[inline(always)]
    fn load(&self, from: &[u8]) -> F::Vector {
        self.field.unpack(self.isa, self.isa.load(from))
    }

    #[inline(always)]
    fn store(&self, out: &mut [u8], vector: F::Vector) {
        self.isa.store(out, self.field.pack(self.isa, vector));
    }

    #[inline(always)]
    fn add(&self, a: F::Vector, b: F::Vector) -> F::Vector {
        self.field.add(self.isa, a, b)
    }

    #[inline(always)]
    fn factor(&self, element: u16) -> F::Factor {
        self.field.factor(self.isa, element as u8)
    }

    #[inline(always)]
    fn times(&self, factor: F::Factor, vector: F::Vector) -> F::Vector {
        self.field.times(self.isa, factor, vector)
    }

    #[inline(always)]
    fn add_times(&self, sum: F::Vector, factor: F::Factor, vector: F::Vector) -> F::Vector {
        self.field.add_times(self.isa, sum, factor, vector)
    }

    #[inline(always)]
    fn mul(&self, a: F::Vector, b: F::Vector) -> F::Vector {
        self.field.mul(self.isa, a, b)
    }

    #[inline(always)]
    fn sum(&self, mut vector: F::Vector) -> u16 {
        let isa = self.isa;
        let field = &self.field;
        for level in (0..I::WIDTH.ilog2()).rev() {
            vector = field.add(isa, vector, field.unpack(isa, isa.upper_half(field.pack(isa, vector), 1 << level)));
        }
        isa.first(field.pack(isa, vector)).into()
    }

    #[inline(always)]
    fn nonzero(&self, vector: F::Vector) -> u64 {
        self.isa.nonzero(self.field.pack(self.isa, vector))
    }

    #[inline(always)]
    fn write_copy(&self, out: RowsMut<u8>, from: Rows<u8>, height: usize, width: usize) {
        copy(self.isa, out, from, height, width);
    }

    #[inline(always)]
    fn write_transpose(&self, out: RowsMut<u8>, from: Rows<u8>, height: usize, width: usize) {
        transpose::<I, u8, 16>(self.isa, out, from, height, width);
    }
}
