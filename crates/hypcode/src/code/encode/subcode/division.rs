//! The generator polynomial of a BCH code. The parity of a message m is what makes m(x)·x^r a multiple of it.

use std::sync::OnceLock;

use crate::{
    code::Code,
    field::{Extension, Field},
    linalg::{pack_bits, unpack_bits},
    poly::{BitDivisor, ChienTable, limb_of, with_roots},
    work::cut_offs::MOST_ERRORS_ON_BITS,
};

pub(crate) struct Generator {
    /// The code's alphabet.
    field: Field,
    /// From the highest degree down.
    coefficients: Vec<u16>,
    bits: Option<BitGenerator>,
}

/// Over GF(2), the tables for words that are packed in bytes. Each is made when it is first needed.
pub(crate) struct BitGenerator {
    pub divisor: BitDivisor,
    degree: usize,
    /// The field of the roots, GF(2), and the step β from root to root.
    pub field: Field,
    binary: Field,
    beta: u16,
    /// The t of the code's radius, if β to β^(2t) are roots and t is small enough for the tables below.
    pub errors: Option<usize>,
    odd_powers: OnceLock<Vec<u16>>,
    chien: OnceLock<ChienTable>,
}

#[derive(Default)]
pub(super) struct DivisionMemory {
    bytes: Vec<u8>,
    remainder: Vec<u64>,
    symbols: Vec<u16>,
}

impl Generator {
    /// The product of x − β^i over the `zeros` i, which are in order and whole cosets. `code` has their longest run.
    pub(super) fn new(code: &Code, extension: &Extension, zeros: &[usize]) -> Self {
        let Extension { small, large, .. } = extension;
        let beta = code.roots.expect("the code is cyclic").beta(large);
        let mut coefficients = with_roots(large, zeros.iter().map(|&power| large.pow(beta, power)));
        extension.restrict_in_place(&mut coefficients);
        debug_assert!(small.check(&coefficients).is_ok());

        let t = code.radius();
        let is_narrow_sense = (1..=2 * t).all(|power| zeros.binary_search(&power).is_ok());
        let bits = (small.order() == 2).then(|| BitGenerator {
            divisor: BitDivisor::new(&coefficients),
            degree: zeros.len(),
            field: large.clone(),
            binary: small.clone(),
            beta,
            errors: (is_narrow_sense && t <= MOST_ERRORS_ON_BITS).then_some(t),
            odd_powers: OnceLock::new(),
            chien: OnceLock::new(),
        });
        Self { field: small.clone(), coefficients, bits }
    }

    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    pub fn bits(&self) -> Option<&BitGenerator> {
        self.bits.as_ref()
    }

    /// Takes a message and then zeros, and writes the parity over those.
    pub(super) fn complete(&self, word: &mut [u16], memory: &mut DivisionMemory) {
        let DivisionMemory { bytes, remainder, symbols } = memory;
        let k = word.len() - self.degree();
        if let Some(bits) = &self.bits {
            bytes.resize(k.div_ceil(8) + self.degree().div_ceil(8), 0);
            let (message, parity) = bytes.split_at_mut(k.div_ceil(8));
            pack_bits(&word[..k], message);
            bits.write_parity(message, k, remainder, parity);
            return unpack_bits(parity, &mut word[k..]);
        }
        word.clone_into(symbols);
        for start in 0..k {
            let factor = self.field.neg(symbols[start]);
            if factor != 0 {
                self.field.add_scaled(&mut symbols[start..][..self.coefficients.len()], factor, &self.coefficients);
            }
        }
        word[k..].iter_mut().zip(&symbols[k..]).for_each(|(parity, &left)| *parity = self.field.neg(left));
    }

    /// The parity of the message whose last symbol alone is 1, then of that whose last but one is, and so on.
    pub fn unit_parities(&self) -> impl Iterator<Item = Vec<u16>> {
        let tail = &self.coefficients[1..];
        std::iter::successors(Some(tail.to_vec()), |parity| {
            let Some((&leaving, rest)) = parity.split_first() else { return Some(Vec::new()) };
            let mut next = [rest, &[0]].concat();
            self.field.add_scaled(&mut next, self.field.neg(leaving), tail);
            Some(next)
        })
    }
}

impl BitGenerator {
    /// Writes the parity of a message of k bits, with its padding. `remainder` is working memory.
    pub fn write_parity(&self, message: &[u8], k: usize, remainder: &mut Vec<u64>, parity: &mut [u8]) {
        remainder.resize(self.divisor.limbs(), 0);
        self.divisor.divide(message, k, remainder);
        for (bytes, limb) in parity.chunks_mut(8).zip(remainder) {
            bytes.copy_from_slice(&limb.to_be_bytes()[..bytes.len()]);
        }
    }

    /// Makes `remainder` that of a packed word with k bits of message, whatever its padding is.
    pub fn divide_word(&self, word: &[u8], k: usize, remainder: &mut Vec<u64>) {
        let (message, parity) = word.split_at(k.div_ceil(8));
        remainder.resize(self.divisor.limbs(), 0);
        self.divisor.divide(message, k, remainder);
        remainder.iter_mut().zip(parity.chunks(8)).for_each(|(limb, bytes)| *limb ^= limb_of(bytes));
        if !self.degree.is_multiple_of(64) {
            remainder[self.degree / 64] &= !(u64::MAX >> (self.degree % 64));
        }
    }

    /// For each bit of a remainder, the values of its power of x at β, β³, …, β^(2t − 1).
    pub fn odd_powers(&self) -> &[u16] {
        self.odd_powers.get_or_init(|| {
            let t = self.errors.unwrap_or(0);
            let row = |degree: usize| (0..t).map(move |index| self.field.pow(self.beta, (2 * index + 1) * degree));
            (0..self.degree).rev().flat_map(row).collect()
        })
    }

    /// For the roots of a locator of up to t errors.
    pub fn chien(&self) -> &ChienTable {
        self.chien.get_or_init(|| ChienTable::new(&self.field, &self.binary, self.beta, self.errors.unwrap_or(0)))
    }
}
