//! NEON, on 64-bit Arm.

use std::arch::{aarch64::*, is_aarch64_feature_detected};

use super::{
    Isa,
    isa::{padded, registers},
    table::Table,
};

/// Proof that the processor has NEON.
#[derive(Clone, Copy)]
pub(super) struct Neon(());

impl Neon {
    pub fn detect() -> Option<Self> {
        is_aarch64_feature_detected!("neon").then_some(Self(()))
    }

    #[inline(always)]
    fn words(self, bytes: uint8x16_t) -> uint16x8_t {
        registers!(vreinterpretq_u16_u8(bytes))
    }

    #[inline(always)]
    fn bytes(self, words: uint16x8_t) -> uint8x16_t {
        registers!(vreinterpretq_u8_u16(words))
    }
}

impl Isa for Neon {
    type Bytes = uint8x16_t;
    const WIDTH: usize = 16;
    const REGISTERS: usize = 32;
    const LOOKUP: usize = 64;

    #[inline(always)]
    fn enter<L, A, B, C, D, R>(self, lanes: &L, a: A, b: B, c: C, d: D, work: impl FnOnce(&L, A, B, C, D) -> R) -> R {
        #[target_feature(enable = "neon")]
        fn call<L, A, B, C, D, R>(lanes: &L, a: A, b: B, c: C, d: D, work: impl FnOnce(&L, A, B, C, D) -> R) -> R {
            work(lanes, a, b, c, d)
        }
        // SAFETY: `self` proves that the processor has these features.
        unsafe { call(lanes, a, b, c, d, work) }
    }

    #[inline(always)]
    fn load(self, from: &[u8]) -> uint8x16_t {
        let short;
        let bytes: &[u8; 16] = match from.first_chunk() {
            Some(bytes) => bytes,
            None => {
                short = padded(from);
                &short
            }
        };
        // SAFETY: `self` proves the instruction, which reads the 16 bytes of the array.
        unsafe { vld1q_u8(bytes.as_ptr()) }
    }

    #[inline(always)]
    fn store(self, out: &mut [u8], bytes: uint8x16_t) {
        // SAFETY: both types are 16 bytes, and any bits are valid in both.
        let bytes = unsafe { std::mem::transmute::<uint8x16_t, [u8; 16]>(bytes) };
        match out.first_chunk_mut() {
            Some(out) => *out = bytes,
            None => out.copy_from_slice(&bytes[..out.len()]),
        }
    }

    #[inline(always)]
    fn load_groups(self, groups: [&[u8; 16]; 4]) -> uint8x16_t {
        self.load(groups[0])
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> uint8x16_t {
        registers!(vdupq_n_u8(byte))
    }

    #[inline(always)]
    fn first(self, bytes: uint8x16_t) -> u8 {
        registers!(vgetq_lane_u8::<0>(bytes))
    }

    #[inline(always)]
    fn xor(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        registers!(veorq_u8(a, b))
    }

    #[inline(always)]
    fn wrapping_add(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        registers!(vaddq_u8(a, b))
    }

    #[inline(always)]
    fn wrapping_sub(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        registers!(vsubq_u8(a, b))
    }

    #[inline(always)]
    fn min(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        registers!(vminq_u8(a, b))
    }

    #[inline(always)]
    fn where_less(self, a: uint8x16_t, b: uint8x16_t, value: uint8x16_t) -> uint8x16_t {
        registers!(vandq_u8(vcltq_u8(a, b), value))
    }

    #[inline(always)]
    fn nonzero(self, bytes: uint8x16_t) -> u64 {
        // NEON cannot gather a bit from each lane, so weigh the lanes and add up each half.
        let weights = self.load(&[1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]);
        let bits = self.where_less(self.splat(0), bytes, weights);
        u16::from_le_bytes(registers!([vaddv_u8(vget_low_u8(bits)), vaddv_u8(vget_high_u8(bits))])).into()
    }

    #[inline(always)]
    fn lookup(self, table: &Table, mut indices: uint8x16_t) -> uint8x16_t {
        let mut found = self.splat(0);
        for part in table.entries.chunks_exact(64).take(table.length.div_ceil(64)) {
            let entries =
                uint8x16x4_t(self.load(part), self.load(&part[16..]), self.load(&part[32..]), self.load(&part[48..]));
            // An index outside these 64 entries leaves its lane as it was.
            found = registers!(vqtbx4q_u8(found, entries, indices));
            indices = self.wrapping_sub(indices, self.splat(64));
        }
        found
    }

    #[inline(always)]
    fn interleave(self, a: uint8x16_t, b: uint8x16_t) -> (uint8x16_t, uint8x16_t) {
        registers!((vzip1q_u8(a, b), vzip2q_u8(a, b)))
    }

    #[inline(always)]
    fn upper_half(self, bytes: uint8x16_t, half: usize) -> uint8x16_t {
        registers!(match half {
            8 => vextq_u8::<8>(bytes, bytes),
            4 => vextq_u8::<4>(bytes, bytes),
            2 => vextq_u8::<2>(bytes, bytes),
            _ => vextq_u8::<1>(bytes, bytes),
        })
    }

    #[inline(always)]
    fn nibbles(self, bytes: uint8x16_t) -> (uint8x16_t, uint8x16_t) {
        registers!((vandq_u8(bytes, vdupq_n_u8(15)), vshrq_n_u8::<4>(bytes)))
    }

    #[inline(always)]
    fn repeat(self, table: &[u8; 16]) -> uint8x16_t {
        self.load(table)
    }

    #[inline(always)]
    fn shuffle(self, table: uint8x16_t, nibbles: uint8x16_t) -> uint8x16_t {
        registers!(vqtbl1q_u8(table, nibbles))
    }

    #[inline(always)]
    fn where_top_bit(self, test: uint8x16_t, value: uint8x16_t) -> uint8x16_t {
        registers!(vandq_u8(vcltzq_s8(vreinterpretq_s8_u8(test)), value))
    }

    #[inline(always)]
    fn and(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        registers!(vandq_u8(a, b))
    }

    #[inline(always)]
    fn or(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        registers!(vorrq_u8(a, b))
    }

    #[inline(always)]
    fn separate(self, a: uint8x16_t, b: uint8x16_t) -> (uint8x16_t, uint8x16_t) {
        registers!((vuzp1q_u8(a, b), vuzp2q_u8(a, b)))
    }

    #[inline(always)]
    fn splat_words(self, word: u16) -> uint8x16_t {
        self.bytes(registers!(vdupq_n_u16(word)))
    }

    #[inline(always)]
    fn add_words(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        self.bytes(registers!(vaddq_u16(self.words(a), self.words(b))))
    }

    #[inline(always)]
    fn sub_words(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        self.bytes(registers!(vsubq_u16(self.words(a), self.words(b))))
    }

    #[inline(always)]
    fn min_words(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        self.bytes(registers!(vminq_u16(self.words(a), self.words(b))))
    }

    #[inline(always)]
    fn where_less_words(self, a: uint8x16_t, b: uint8x16_t, value: uint8x16_t) -> uint8x16_t {
        self.and(self.bytes(registers!(vcltq_u16(self.words(a), self.words(b)))), value)
    }

    #[inline(always)]
    fn interleave_words(self, a: uint8x16_t, b: uint8x16_t) -> (uint8x16_t, uint8x16_t) {
        (
            self.bytes(registers!(vzip1q_u16(self.words(a), self.words(b)))),
            self.bytes(registers!(vzip2q_u16(self.words(a), self.words(b)))),
        )
    }

    #[inline(always)]
    fn mul_low(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        self.bytes(registers!(vmulq_u16(self.words(a), self.words(b))))
    }

    #[inline(always)]
    fn mul_high(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        let a = self.words(a);
        let b = self.words(b);
        let (low, high) = registers!((vmull_u16(vget_low_u16(a), vget_low_u16(b)), vmull_high_u16(a, b)));
        self.bytes(registers!(vuzp2q_u16(vreinterpretq_u16_u32(low), vreinterpretq_u16_u32(high))))
    }
}
