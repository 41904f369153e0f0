//! AVX2.

use std::arch::{asm, x86_64::*};

use super::{
    Isa,
    isa::{EVEN_THEN_ODD, padded, registers},
    table::Table,
};

/// Proof that the processor has AVX2.
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt")).then_some(Self(()))
    }
}

#[inline(always)]
pub(super) fn group(bytes: &[u8; 16]) -> __m128i {
    // SAFETY: every x86-64 processor has SSE2, and the load reads the 16 bytes of the array.
    unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
}

impl Isa for Avx2 {
    type Bytes = __m256i;
    const WIDTH: usize = 32;
    const REGISTERS: usize = 16;
    const LOOKUP: usize = 16;

    #[inline(always)]
    fn enter<L, A, B, C, D, R>(self, lanes: &L, a: A, b: B, c: C, d: D, work: impl FnOnce(&L, A, B, C, D) -> R) -> R {
        #[target_feature(enable = "avx2,popcnt")]
        fn call<L, A, B, C, D, R>(lanes: &L, a: A, b: B, c: C, d: D, work: impl FnOnce(&L, A, B, C, D) -> R) -> R {
            work(lanes, a, b, c, d)
        }
        // SAFETY: `self` proves that the processor has these features.
        unsafe { call(lanes, a, b, c, d, work) }
    }

    #[inline(always)]
    fn load(self, from: &[u8]) -> __m256i {
        let short;
        let bytes: &[u8; 32] = match from.first_chunk() {
            Some(bytes) => bytes,
            None => {
                short = padded(from);
                &short
            }
        };
        // SAFETY: `self` proves the instruction, which reads the 32 bytes of the array.
        unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, out: &mut [u8], bytes: __m256i) {
        // SAFETY: both types are 32 bytes, and any bits are valid in both.
        let bytes = unsafe { std::mem::transmute::<__m256i, [u8; 32]>(bytes) };
        match out.first_chunk_mut() {
            Some(out) => *out = bytes,
            None => out.copy_from_slice(&bytes[..out.len()]),
        }
    }

    #[inline(always)]
    fn load_groups(self, groups: [&[u8; 16]; 4]) -> __m256i {
        registers!(_mm256_set_m128i(group(groups[1]), group(groups[0])))
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m256i {
        registers!(_mm256_set1_epi8(byte as i8))
    }

    #[inline(always)]
    fn first(self, bytes: __m256i) -> u8 {
        registers!(_mm256_cvtsi256_si32(bytes) as u8)
    }

    #[inline(always)]
    fn xor(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_xor_si256(a, b))
    }

    #[inline(always)]
    fn wrapping_add(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_add_epi8(a, b))
    }

    #[inline(always)]
    fn wrapping_sub(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_sub_epi8(a, b))
    }

    #[inline(always)]
    fn min(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_min_epu8(a, b))
    }

    #[inline(always)]
    fn where_less(self, a: __m256i, b: __m256i, value: __m256i) -> __m256i {
        registers!(_mm256_andnot_si256(_mm256_cmpeq_epi8(_mm256_min_epu8(a, b), b), value))
    }

    #[inline(always)]
    fn nonzero(self, bytes: __m256i) -> u64 {
        u64::from(!registers!(_mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_setzero_si256()))) as u32)
    }

    #[inline(always)]
    fn lookup(self, table: &Table, mut indices: __m256i) -> __m256i {
        let mut found = self.splat(0);
        let bias = self.splat(0x70);
        for entries in &table.entries.as_chunks().0[..table.length.div_ceil(16)] {
            // The bias sets the top bit of an index outside these 16 entries, and the shuffle then gives zero.
            let biased = registers!(_mm256_adds_epu8(indices, bias));
            found = self.xor(found, self.shuffle(self.repeat(entries), biased));
            indices = self.wrapping_sub(indices, self.splat(16));
        }
        found
    }

    #[inline(always)]
    fn interleave(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
        registers!((_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b)))
    }

    #[inline(always)]
    fn upper_half(self, bytes: __m256i, half: usize) -> __m256i {
        registers!(match half {
            16 => _mm256_permute2x128_si256::<1>(bytes, bytes),
            8 => _mm256_bsrli_epi128::<8>(bytes),
            4 => _mm256_bsrli_epi128::<4>(bytes),
            2 => _mm256_bsrli_epi128::<2>(bytes),
            _ => _mm256_bsrli_epi128::<1>(bytes),
        })
    }

    #[inline(always)]
    fn nibbles(self, bytes: __m256i) -> (__m256i, __m256i) {
        let mask = self.splat(15);
        registers!((_mm256_and_si256(bytes, mask), _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), mask)))
    }

    #[inline(always)]
    fn repeat(self, table: &[u8; 16]) -> __m256i {
        registers!(_mm256_broadcastsi128_si256(group(table)))
    }

    #[inline(always)]
    fn shuffle(self, table: __m256i, nibbles: __m256i) -> __m256i {
        registers!(_mm256_shuffle_epi8(table, nibbles))
    }

    #[inline(always)]
    fn where_top_bit(self, test: __m256i, value: __m256i) -> __m256i {
        registers!(_mm256_blendv_epi8(_mm256_setzero_si256(), value, test))
    }

    #[inline(always)]
    fn and(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_and_si256(a, b))
    }

    #[inline(always)]
    fn or(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_or_si256(a, b))
    }

    #[inline(always)]
    fn separate(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
        let order = self.repeat(&EVEN_THEN_ODD);
        let a = self.shuffle(a, order);
        let b = self.shuffle(b, order);
        registers!((_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)))
    }

    #[inline(always)]
    fn splat_words(self, word: u16) -> __m256i {
        registers!(_mm256_set1_epi16(word as i16))
    }

    #[inline(always)]
    fn add_words(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_add_epi16(a, b))
    }

    #[inline(always)]
    fn sub_words(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_sub_epi16(a, b))
    }

    #[inline(always)]
    fn min_words(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_min_epu16(a, b))
    }

    #[inline(always)]
    fn where_less_words(self, a: __m256i, b: __m256i, value: __m256i) -> __m256i {
        registers!(_mm256_andnot_si256(_mm256_cmpeq_epi16(_mm256_min_epu16(a, b), b), value))
    }

    #[inline(always)]
    fn interleave_words(self, a: __m256i, b: __m256i) -> (__m256i, __m256i) {
        registers!((_mm256_unpacklo_epi16(a, b), _mm256_unpackhi_epi16(a, b)))
    }

    #[inline(always)]
    fn mul_low(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(_mm256_mullo_epi16(a, b))
    }

    #[inline(always)]
    fn mul_high(self, a: __m256i, b: __m256i) -> __m256i {
        // The intrinsic is a product of widened words. In a loop, the compiler then widens them for real, at half the speed.
        #[inline]
        #[target_feature(enable = "avx2")]
        fn instruction(a: __m256i, b: __m256i) -> __m256i {
            let high;
            // SAFETY: this function has the feature, and the instruction works on registers alone.
            unsafe {
                asm!("vpmulhuw {}, {}, {}", lateout(ymm_reg) high, in(ymm_reg) a, in(ymm_reg) b, options(pure, nomem, nostack, preserves_flags));
            }
            high
        }
        registers!(instruction(a, b))
    }
}
