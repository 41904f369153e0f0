//! AVX-512 with GFNI.

use std::arch::{asm, x86_64::*};

use super::{
    Isa,
    avx2::group,
    isa::{EVEN_THEN_ODD, registers},
    table::Table,
};

/// Proof that the processor has AVX-512 (F, BW and VBMI), GFNI and BMI.
#[derive(Clone, Copy)]
pub(super) struct Avx512(());

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let found = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("gfni")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt");
        found.then_some(Self(()))
    }

    /// Multiplies each byte by a matrix of bits.
    #[inline(always)]
    pub fn apply(self, matrix: u64, bytes: __m512i) -> __m512i {
        registers!(_mm512_gf2p8affine_epi64_epi8::<0>(bytes, _mm512_set1_epi64(matrix as i64)))
    }

    /// The products in the field of AES.
    #[inline(always)]
    pub fn aes_mul(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_gf2p8mul_epi8(a, b))
    }

    /// The entry at the low seven bits of each lane.
    #[inline(always)]
    fn lookup_128(self, entries: &[u8], indices: __m512i) -> __m512i {
        let low = self.load(entries);
        let high = self.load(&entries[64..]);
        registers!(_mm512_permutex2var_epi8(low, indices, high))
    }
}

impl Isa for Avx512 {
    type Bytes = __m512i;
    const WIDTH: usize = 64;
    const REGISTERS: usize = 32;
    const LOOKUP: usize = 128;

    #[inline(always)]
    fn enter<L, A, B, C, D, R>(self, lanes: &L, a: A, b: B, c: C, d: D, work: impl FnOnce(&L, A, B, C, D) -> R) -> R {
        #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,gfni,bmi1,bmi2,popcnt")]
        fn call<L, A, B, C, D, R>(lanes: &L, a: A, b: B, c: C, d: D, work: impl FnOnce(&L, A, B, C, D) -> R) -> R {
            work(lanes, a, b, c, d)
        }
        // SAFETY: `self` proves that the processor has these features.
        unsafe { call(lanes, a, b, c, d, work) }
    }

    #[inline(always)]
    fn load(self, from: &[u8]) -> __m512i {
        // SAFETY: `self` proves the instructions; the length, or else the mask, keeps the read inside `from`.
        unsafe {
            match from.len() {
                64.. => _mm512_loadu_si512(from.as_ptr().cast()),
                length => _mm512_maskz_loadu_epi8((1 << length) - 1, from.as_ptr().cast()),
            }
        }
    }

    #[inline(always)]
    fn store(self, out: &mut [u8], bytes: __m512i) {
        // SAFETY: `self` proves the instructions; the length, or else the mask, keeps the write inside `out`.
        unsafe {
            match out.len() {
                64.. => _mm512_storeu_si512(out.as_mut_ptr().cast(), bytes),
                length => _mm512_mask_storeu_epi8(out.as_mut_ptr().cast(), (1 << length) - 1, bytes),
            }
        }
    }

    #[inline(always)]
    fn load_groups(self, groups: [&[u8; 16]; 4]) -> __m512i {
        registers!({
            let bytes = _mm512_castsi128_si512(group(groups[0]));
            let bytes = _mm512_inserti32x4::<1>(bytes, group(groups[1]));
            let bytes = _mm512_inserti32x4::<2>(bytes, group(groups[2]));
            _mm512_inserti32x4::<3>(bytes, group(groups[3]))
        })
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m512i {
        registers!(_mm512_set1_epi8(byte as i8))
    }

    #[inline(always)]
    fn first(self, bytes: __m512i) -> u8 {
        registers!(_mm512_cvtsi512_si32(bytes) as u8)
    }

    #[inline(always)]
    fn xor(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_xor_si512(a, b))
    }

    #[inline(always)]
    fn wrapping_add(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_add_epi8(a, b))
    }

    #[inline(always)]
    fn wrapping_sub(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_sub_epi8(a, b))
    }

    #[inline(always)]
    fn min(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_min_epu8(a, b))
    }

    #[inline(always)]
    fn where_less(self, a: __m512i, b: __m512i, value: __m512i) -> __m512i {
        registers!(_mm512_maskz_mov_epi8(_mm512_cmplt_epu8_mask(a, b), value))
    }

    #[inline(always)]
    fn nonzero(self, bytes: __m512i) -> u64 {
        registers!(_mm512_test_epi8_mask(bytes, bytes))
    }

    #[inline(always)]
    fn lookup(self, table: &Table, indices: __m512i) -> __m512i {
        if table.length <= 64 {
            let entries = self.load(&table.entries);
            return registers!(_mm512_permutexvar_epi8(indices, entries));
        }
        let low = self.lookup_128(&table.entries, indices);
        if table.length <= 128 {
            return low;
        }
        let high = self.lookup_128(&table.entries[128..], indices);
        registers!(_mm512_mask_blend_epi8(_mm512_movepi8_mask(indices), low, high))
    }

    #[inline(always)]
    fn interleave(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
        registers!((_mm512_unpacklo_epi8(a, b), _mm512_unpackhi_epi8(a, b)))
    }

    #[inline(always)]
    fn upper_half(self, bytes: __m512i, half: usize) -> __m512i {
        registers!(match half {
            32 => _mm512_alignr_epi64::<4>(bytes, bytes),
            16 => _mm512_alignr_epi64::<2>(bytes, bytes),
            8 => _mm512_bsrli_epi128::<8>(bytes),
            4 => _mm512_bsrli_epi128::<4>(bytes),
            2 => _mm512_bsrli_epi128::<2>(bytes),
            _ => _mm512_bsrli_epi128::<1>(bytes),
        })
    }

    #[inline(always)]
    fn nibbles(self, bytes: __m512i) -> (__m512i, __m512i) {
        let mask = self.splat(15);
        (self.and(bytes, mask), self.and(registers!(_mm512_srli_epi16::<4>(bytes)), mask))
    }

    #[inline(always)]
    fn repeat(self, table: &[u8; 16]) -> __m512i {
        registers!(_mm512_broadcast_i32x4(group(table)))
    }

    #[inline(always)]
    fn shuffle(self, table: __m512i, nibbles: __m512i) -> __m512i {
        registers!(_mm512_shuffle_epi8(table, nibbles))
    }

    #[inline(always)]
    fn where_top_bit(self, test: __m512i, value: __m512i) -> __m512i {
        registers!(_mm512_maskz_mov_epi8(_mm512_movepi8_mask(test), value))
    }

    #[inline(always)]
    fn and(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_and_si512(a, b))
    }

    #[inline(always)]
    fn or(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_or_si512(a, b))
    }

    #[inline(always)]
    fn separate(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
        let order = self.repeat(&EVEN_THEN_ODD);
        let a = self.shuffle(a, order);
        let b = self.shuffle(b, order);
        registers!((_mm512_unpacklo_epi64(a, b), _mm512_unpackhi_epi64(a, b)))
    }

    #[inline(always)]
    fn splat_words(self, word: u16) -> __m512i {
        registers!(_mm512_set1_epi16(word as i16))
    }

    #[inline(always)]
    fn add_words(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_add_epi16(a, b))
    }

    #[inline(always)]
    fn sub_words(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_sub_epi16(a, b))
    }

    #[inline(always)]
    fn min_words(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_min_epu16(a, b))
    }

    #[inline(always)]
    fn where_less_words(self, a: __m512i, b: __m512i, value: __m512i) -> __m512i {
        registers!(_mm512_maskz_mov_epi16(_mm512_cmplt_epu16_mask(a, b), value))
    }

    #[inline(always)]
    fn interleave_words(self, a: __m512i, b: __m512i) -> (__m512i, __m512i) {
        registers!((_mm512_unpacklo_epi16(a, b), _mm512_unpackhi_epi16(a, b)))
    }

    #[inline(always)]
    fn mul_low(self, a: __m512i, b: __m512i) -> __m512i {
        registers!(_mm512_mullo_epi16(a, b))
    }

    #[inline(always)]
    fn mul_high(self, a: __m512i, b: __m512i) -> __m512i {
        // As for AVX2, the intrinsic is compiled badly in a loop.
        #[inline]
        #[target_feature(enable = "avx512f,avx512bw")]
        fn instruction(a: __m512i, b: __m512i) -> __m512i {
            let high;
            // SAFETY: this function has the feature, and the instruction works on registers alone.
            unsafe {
                asm!("vpmulhuw {}, {}, {}", lateout(zmm_reg) high, in(zmm_reg) a, in(zmm_reg) b, options(pure, nomem, nostack, preserves_flags));
            }
            high
        }
        registers!(instruction(a, b))
    }
}
