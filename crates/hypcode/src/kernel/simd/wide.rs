//! The vector kernels for fields of more than 256 elements, whose symbols are 16-bit words.

use bytemuck::{cast_slice, cast_slice_mut};

use super::{
    Isa,
    moves::{copy, transpose},
};
use crate::kernel::{Rows, RowsMut, lanes::Lanes};

/// The part of [`Lanes`] that depends on the field. Each computes in a form of its own.
pub(super) trait WordField<I: Isa>: Send + Sync + 'static {
    type Vector: Copy;
    type Factor: Copy;

    /// The registers of words that make a vector: one or two.
    const WORDS: usize;
    /// The registers that it then takes.
    const SIZE: usize;
    const BINARY: bool;

    fn cycles(&self) -> [f32; 3];
    fn unpack(&self, isa: I, words: [I::Bytes; 2]) -> Self::Vector;
    fn pack(&self, isa: I, vector: Self::Vector) -> [I::Bytes; 2];
    fn add(&self, isa: I, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn factor(&self, isa: I, element: u16) -> Self::Factor;
    fn times(&self, isa: I, factor: Self::Factor, vector: Self::Vector) -> Self::Vector;
    fn mul(&self, isa: I, a: Self::Vector, b: Self::Vector) -> Self::Vector;
}

pub(super) struct Wide<I, F> {
    pub isa: I,
    pub field: F,
}

impl<I: Isa, F: WordField<I>> Lanes for Wide<I, F> {
    type Symbol = u16;
    type Vector = F::Vector;
    type Factor = F::Factor;

    const WIDTH: usize = F::WORDS * I::WIDTH / 2;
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
        self.field.unpack(self.isa, [self.isa.splat(0); 2])
    }

    #[inline(always)]
    fn load(&self, from: &[u16]) -> F::Vector {
        let isa = self.isa;
        let bytes = cast_slice(from);
        let words = match bytes.get(..F::WORDS * I::WIDTH) {
            Some(bytes) if F::WORDS == 2 => [isa.load(bytes), isa.load(&bytes[I::WIDTH..])],
            None if bytes.len() > I::WIDTH => [isa.load(bytes), isa.load(&bytes[I::WIDTH..])],
            // An empty slice may point at no memory, where even a load with no lanes is very slow.
            _ => [isa.load(bytes), isa.splat(0)],
        };
        self.field.unpack(isa, words)
    }

    #[inline(always)]
    fn store(&self, out: &mut [u16], vector: F::Vector) {
        let isa = self.isa;
        let out = cast_slice_mut(out);
        let words = self.field.pack(self.isa, vector);
        if F::WORDS == 2
            && let Some(out) = out.get_mut(..2 * I::WIDTH)
        {
            isa.store(out, words[0]);
            return isa.store(&mut out[I::WIDTH..], words[1]);
        }
        isa.store(out, words[0]);
        if F::WORDS == 2 && out.len() > I::WIDTH {
            isa.store(&mut out[I::WIDTH..], words[1]);
        }
    }

    #[inline(always)]
    fn add(&self, a: F::Vector, b: F::Vector) -> F::Vector {
        self.field.add(self.isa, a, b)
    }

    #[inline(always)]
    fn factor(&self, element: u16) -> F::Factor {
        self.field.factor(self.isa, element)
    }

    #[inline(always)]
    fn times(&self, factor: F::Factor, vector: F::Vector) -> F::Vector {
        self.field.times(self.isa, factor, vector)
    }

    #[inline(always)]
    fn mul(&self, a: F::Vector, b: F::Vector) -> F::Vector {
        self.field.mul(self.isa, a, b)
    }

    #[inline(always)]
    fn sum(&self, mut vector: F::Vector) -> u16 {
        let isa = self.isa;
        let field = &self.field;
        // Each round adds the upper half of the symbols that are left to the lower.
        for level in (1..(F::WORDS * I::WIDTH).ilog2()).rev() {
            let words = field.pack(isa, vector);
            let upper = if 1 << level == I::WIDTH { words[1] } else { isa.upper_half(words[0], 1 << level) };
            vector = field.add(isa, vector, field.unpack(isa, [upper; 2]));
        }
        let words = field.pack(isa, vector)[0];
        u16::from_le_bytes([isa.first(words), isa.first(isa.upper_half(words, 1))])
    }

    #[inline(always)]
    fn nonzero(&self, vector: F::Vector) -> u64 {
        let (isa, [first, second]) = (self.isa, self.field.pack(self.isa, vector));
        let (low, high) = isa.separate(first, second);
        // Each group has eight symbols of the first register, and then eight of the second.
        let bits = isa.nonzero(isa.or(low, high));
        let groups = I::WIDTH / 16;
        let mut ordered = 0;
        for group in 0..groups {
            for register in 0..F::WORDS {
                ordered |= (bits >> (16 * group + 8 * register) & 0xff) << (8 * (register * groups + group));
            }
        }
        ordered
    }

    #[inline(always)]
    fn write_copy(&self, out: RowsMut<u16>, from: Rows<u16>, height: usize, width: usize) {
        let out = RowsMut::new(cast_slice_mut(out.data), 2 * out.stride);
        copy(self.isa, out, Rows::new(cast_slice(from.data), 2 * from.stride), height, 2 * width);
    }

    #[inline(always)]
    fn write_transpose(&self, out: RowsMut<u16>, from: Rows<u16>, height: usize, width: usize) {
        transpose::<I, u16, 8>(self.isa, out, from, height, width);
    }
}
