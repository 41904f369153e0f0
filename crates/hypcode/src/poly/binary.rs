//! Division by one polynomial over GF(2), on bits that are packed in bytes, the highest first.
//!
//! It is the method of a CRC: 64 bits go in at a time, and a table for each of their bytes gives what that leaves.

/// The sizes of a remainder, in limbs, that have a loop of their own. It then stays in registers.
const UNROLLED_LIMBS: [usize; 7] = [1, 2, 3, 4, 6, 9, 16];

/// A monic polynomial g of degree r.
///
/// A remainder is r bits from the highest degree down, and then zeros, in [`limbs`](Self::limbs) limbs.
pub(crate) struct BitDivisor {
    limbs: usize,
    /// Entry 256·i + b is the remainder of b(x)·x^(8i + r).
    table: Vec<u64>,
}

impl BitDivisor {
    /// `divisor` runs from the highest degree down.
    pub fn new(divisor: &[u16]) -> Self {
        let needed = (divisor.len() - 1).div_ceil(64);
        let limbs = UNROLLED_LIMBS.into_iter().find(|&limbs| limbs >= needed).unwrap_or(needed);
        let mut tail = vec![0; limbs];
        for (index, &bit) in divisor[1..].iter().enumerate() {
            tail[index / 64] |= u64::from(bit) << (63 - index % 64);
        }

        let mut table = vec![0; 8 * 256 * limbs];
        // Invariant: it is the remainder of x^r times the power of x that the next bit stands for.
        let mut power = tail.clone();
        for entries in table.chunks_exact_mut(256 * limbs) {
            for bit in 0..8 {
                let (without, with) = entries[..limbs << (bit + 1)].split_at_mut(limbs << bit);
                for (index, (with, without)) in with.iter_mut().zip(without).enumerate() {
                    *with = *without ^ power[index % limbs];
                }
                if shift_up(&mut power, 1) == 1 {
                    power.iter_mut().zip(&tail).for_each(|(limb, term)| *limb ^= term);
                }
            }
        }
        Self { limbs, table }
    }

    pub fn limbs(&self) -> usize {
        self.limbs
    }

    /// Writes the remainder of m(x)·x^r, where m is the first `bits` bits of `message`.
    pub fn divide(&self, message: &[u8], bits: usize, remainder: &mut [u64]) {
        match self.limbs {
            1 => self.divide_unrolled::<1>(message, bits, remainder),
            2 => self.divide_unrolled::<2>(message, bits, remainder),
            3 => self.divide_unrolled::<3>(message, bits, remainder),
            4 => self.divide_unrolled::<4>(message, bits, remainder),
            6 => self.divide_unrolled::<6>(message, bits, remainder),
            9 => self.divide_unrolled::<9>(message, bits, remainder),
            16 => self.divide_unrolled::<16>(message, bits, remainder),
            _ => self.divide_in(message, bits, remainder),
        }
    }

    fn divide_unrolled<const LIMBS: usize>(&self, message: &[u8], bits: usize, remainder: &mut [u64]) {
        let mut local = [0; LIMBS];
        self.divide_in(message, bits, &mut local);
        remainder.copy_from_slice(&local);
    }

    #[inline(always)]
    fn divide_in(&self, message: &[u8], bits: usize, remainder: &mut [u64]) {
        remainder.fill(0);
        let (whole, rest) = message[..bits.div_ceil(8)].split_at(bits / 64 * 8);
        for &bytes in whole.as_chunks().0 {
            let overflow = remainder[0] ^ u64::from_be_bytes(bytes);
            for index in 0..remainder.len() {
                remainder[index] = remainder.get(index + 1).copied().unwrap_or(0);
            }
            self.add_remainder_of(overflow, remainder);
        }
        if !rest.is_empty() {
            let count = (bits % 64) as u32;
            let overflow = shift_up(remainder, count) ^ limb_of(rest) >> (64 - count);
            self.add_remainder_of(overflow, remainder);
        }
    }

    /// Adds the remainder of overflow(x)·x^r.
    #[inline(always)]
    fn add_remainder_of(&self, overflow: u64, remainder: &mut [u64]) {
        let limbs = remainder.len();
        let table = &self.table[..8 * 256 * limbs];
        for (index, byte) in overflow.to_le_bytes().into_iter().enumerate() {
            let entry = &table[(256 * index + usize::from(byte)) * limbs..][..limbs];
            remainder.iter_mut().zip(entry).for_each(|(limb, term)| *limb ^= term);
        }
    }
}

/// Up to eight bytes as the top of a limb.
#[inline]
pub(crate) fn limb_of(bytes: &[u8]) -> u64 {
    match bytes.first_chunk() {
        Some(&whole) => u64::from_be_bytes(whole),
        None => bytes.iter().zip((0..64).step_by(8).rev()).map(|(&byte, shift)| u64::from(byte) << shift).sum(),
    }
}

/// Multiplies by x^`count`, for a count from 1 to 63, and returns the bits that leave at the top.
#[inline(always)]
fn shift_up(limbs: &mut [u64], count: u32) -> u64 {
    let mut carry = 0;
    for limb in limbs.iter_mut().rev() {
        let leaving = *limb >> (64 - count);
        *limb = *limb << count | carry;
        carry = leaving;
    }
    carry
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};

    use super::*;

    #[test]
    fn division_by_tables_is_long_division() {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        for degree in (0..1200).step_by(37).chain([1, 63, 64, 65, 128]) {
            let divisor = Vec::from_iter((0..=degree).map(|index| u16::from(index == 0 || rng.random())));
            let message: [u8; 40] = rng.random();
            let bits = rng.random_range(0..=320);

            let mut plain = Vec::from_iter((0..bits).map(|bit| u16::from(message[bit / 8] >> (7 - bit % 8) & 1)));
            plain.resize(bits + degree, 0);
            for start in 0..bits {
                let factor = plain[start];
                plain[start..].iter_mut().zip(&divisor).for_each(|(bit, term)| *bit ^= factor & term);
            }

            let fast = BitDivisor::new(&divisor);
            let mut remainder = vec![1; fast.limbs()];
            fast.divide(&message, bits, &mut remainder);
            plain.resize(bits + 64 * fast.limbs(), 0);
            let found = (0..64 * fast.limbs()).map(|bit| (remainder[bit / 64] >> (63 - bit % 64) & 1) as u16);
            assert_eq!(Vec::from_iter(found), plain[bits..], "degree {degree}, {bits} bits");
        }
    }
}
