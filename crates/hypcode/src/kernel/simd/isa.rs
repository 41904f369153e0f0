//! What an instruction set must do with a vector of bytes.

use super::table::Table;

/// An instruction set. Holding a value proves that the processor has it, which makes every method safe.
pub(super) trait Isa: Copy + Send + Sync + 'static {
    type Bytes: Copy;

    /// The bytes in a vector: one, two or four groups of 16.
    const WIDTH: usize;
    const REGISTERS: usize;
    /// The entries that one instruction of [`lookup`](Self::lookup) chooses among.
    const LOOKUP: usize;

    /// Calls `work` from a function compiled for this instruction set.
    fn enter<L, A, B, C, D, R>(self, lanes: &L, a: A, b: B, c: C, d: D, work: impl FnOnce(&L, A, B, C, D) -> R) -> R;

    /// The first bytes of a slice, and zeros if it is too short.
    fn load(self, from: &[u8]) -> Self::Bytes;

    /// Writes as many bytes as fit.
    fn store(self, out: &mut [u8], bytes: Self::Bytes);

    /// A vector whose group i is `groups[i]`, as far as it has groups.
    fn load_groups(self, groups: [&[u8; 16]; 4]) -> Self::Bytes;

    fn splat(self, byte: u8) -> Self::Bytes;
    fn first(self, bytes: Self::Bytes) -> u8;

    fn and(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn or(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn xor(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn wrapping_add(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn wrapping_sub(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn min(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;

    /// `value` in the lanes where `a < b`, and zero in the others.
    fn where_less(self, a: Self::Bytes, b: Self::Bytes, value: Self::Bytes) -> Self::Bytes;

    /// A bit for each lane that is not zero.
    fn nonzero(self, bytes: Self::Bytes) -> u64;

    /// The entry of `table` at each lane.
    fn lookup(self, table: &Table, indices: Self::Bytes) -> Self::Bytes;

    /// The low nibbles and the high nibbles.
    fn nibbles(self, bytes: Self::Bytes) -> (Self::Bytes, Self::Bytes);

    /// A vector with `table` in every group.
    fn repeat(self, table: &[u8; 16]) -> Self::Bytes;

    /// The entry of a repeated table at each nibble, and zero at a byte whose top bit is set.
    fn shuffle(self, table: Self::Bytes, nibbles: Self::Bytes) -> Self::Bytes;

    /// `value` in the lanes where the top bit of `test` is set, and zero in the others.
    fn where_top_bit(self, test: Self::Bytes, value: Self::Bytes) -> Self::Bytes;

    /// Within each group, the bytes of `a` and `b` in turn: from their low halves, then from their high halves.
    fn interleave(self, a: Self::Bytes, b: Self::Bytes) -> (Self::Bytes, Self::Bytes);

    /// Its inverse: within each group, the even bytes of `a` and then of `b`; and the odd ones.
    fn separate(self, a: Self::Bytes, b: Self::Bytes) -> (Self::Bytes, Self::Bytes);

    /// A vector that starts with the lanes `half..2 * half`, for a power of two below `WIDTH`.
    fn upper_half(self, bytes: Self::Bytes, half: usize) -> Self::Bytes;

    // The rest take each two bytes as an unsigned word, low byte first. Sums and differences wrap.

    fn splat_words(self, word: u16) -> Self::Bytes;
    fn add_words(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn sub_words(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn min_words(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn where_less_words(self, a: Self::Bytes, b: Self::Bytes, value: Self::Bytes) -> Self::Bytes;
    fn interleave_words(self, a: Self::Bytes, b: Self::Bytes) -> (Self::Bytes, Self::Bytes);

    /// The low word of each product, and the high one.
    fn mul_low(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn mul_high(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
}

/// The shuffle that puts the even bytes of a group before the odd ones.
#[cfg(target_arch = "x86_64")]
pub(super) const EVEN_THEN_ODD: [u8; 16] = [0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15];

/// A short slice padded with zeros, for instruction sets with no masks.
#[inline(always)]
pub(super) fn padded<const WIDTH: usize>(from: &[u8]) -> [u8; WIDTH] {
    let mut bytes = [0; WIDTH];
    bytes[..from.len()].copy_from_slice(from);
    bytes
}

/// Calls intrinsics that work on registers alone, from a method of an [`Isa`].
macro_rules! registers {
    ($call:expr) => {
        // SAFETY: `self` proves that the processor has the instructions, and they touch no memory.
        unsafe { $call }
    };
}
pub(super) use registers;
