//! A field's arithmetic on one vector of symbols.

use super::{Rows, RowsMut, Symbol};

/// The most symbols in a vector, on any kernel. A length padded to a multiple of it suits them all.
pub(crate) const MAX_LANES: usize = 64;

/// What the routines of [`Arithmetic`](super::Arithmetic) are written over.
///
/// Every method is `#[inline(always)]` in its implementations, so that it is compiled inside [`enter`](Self::enter).
/// Those that copy and transpose are called from outside it.
pub(crate) trait Lanes: Send + Sync + 'static {
    type Symbol: Symbol;
    type Vector: Copy;
    /// An element made ready to multiply vectors by.
    type Factor: Copy;

    /// The symbols in a vector: at most [`MAX_LANES`].
    const WIDTH: usize;
    /// How many vectors fit in registers.
    const REGISTERS: usize;
    /// Whether the characteristic is 2.
    const BINARY: bool;

    /// Calls `work` from a function compiled for this instruction set.
    ///
    /// The arguments pass one by one, since gathering them in a closure costs as much as a short routine does.
    fn enter<A, B, C, D, R>(&self, a: A, b: B, c: C, d: D, work: impl FnOnce(&Self, A, B, C, D) -> R) -> R;

    /// About the cycles for [`times`](Self::times) and for [`mul`](Self::mul), each with a sum, and for a factor.
    fn cycles(&self) -> [f32; 3];

    fn zero(&self) -> Self::Vector;

    /// The first symbols of a nonempty slice, and zeros if it is too short.
    fn load(&self, from: &[Self::Symbol]) -> Self::Vector;

    /// Writes as many lanes as fit in a nonempty slice.
    fn store(&self, out: &mut [Self::Symbol], vector: Self::Vector);

    fn add(&self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn factor(&self, element: u16) -> Self::Factor;

    fn times(&self, factor: Self::Factor, vector: Self::Vector) -> Self::Vector;

    /// `sum + factor * vector`.
    #[inline(always)]
    fn add_times(&self, sum: Self::Vector, factor: Self::Factor, vector: Self::Vector) -> Self::Vector {
        self.add(sum, self.times(factor, vector))
    }

    /// The products lane by lane. Put an operand that a loop does not change second.
    fn mul(&self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// The sum of the lanes.
    fn sum(&self, vector: Self::Vector) -> u16;

    /// A bit for each lane that is not zero.
    fn nonzero(&self, vector: Self::Vector) -> u64;

    /// Copies a `height` × `width` matrix.
    #[inline(always)]
    fn write_copy(&self, mut out: RowsMut<Self::Symbol>, from: Rows<Self::Symbol>, height: usize, width: usize) {
        (0..height).for_each(|row| out.row(row, width).copy_from_slice(&from.at(row, 0)[..width]));
    }

    /// Writes the transpose of a `height` × `width` matrix.
    #[inline(always)]
    fn write_transpose(&self, out: RowsMut<Self::Symbol>, from: Rows<Self::Symbol>, height: usize, width: usize) {
        transpose_singly(out, from, height, width);
    }
}

pub(super) fn transpose_singly<S: Copy>(out: RowsMut<S>, from: Rows<S>, height: usize, width: usize) {
    for row in 0..height {
        for (column, &symbol) in from.at(row, 0)[..width].iter().enumerate() {
            out.data[column * out.stride + row] = symbol;
        }
    }
}
