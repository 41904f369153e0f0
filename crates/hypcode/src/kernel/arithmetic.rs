//! The routines that the library calls, written once over [`Lanes`].

use super::{Butterfly, Costs, Symbol, butterfly, lanes::Lanes, product, routines};

/// A matrix whose row i starts at `data[i * stride]`. Rows may overlap.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a, S> {
    pub data: &'a [S],
    pub stride: usize,
}

/// [`Rows`] to write to.
pub(crate) struct RowsMut<'a, S> {
    pub data: &'a mut [S],
    pub stride: usize,
}

impl<'a, S> Rows<'a, S> {
    pub fn new(data: &'a [S], stride: usize) -> Self {
        Self { data, stride }
    }

    /// Everything from the entry at `row` and `column` on.
    #[inline(always)]
    pub fn at(self, row: usize, column: usize) -> &'a [S] {
        &self.data[row * self.stride + column..]
    }

    /// The columns that so many rows all have. A caller may round a width up past them, and reads zeros there.
    #[inline(always)]
    pub(super) fn present(&self, height: usize) -> usize {
        self.data.len().saturating_sub(height.saturating_sub(1) * self.stride)
    }
}

impl<'a, S> RowsMut<'a, S> {
    pub fn new(data: &'a mut [S], stride: usize) -> Self {
        Self { data, stride }
    }

    /// The first `width` entries of a row.
    #[inline(always)]
    pub fn row(&mut self, row: usize, width: usize) -> &mut [S] {
        &mut self.data[row * self.stride..][..width]
    }
}

/// The sizes in a product of a `height` × `depth` and a `depth` × `width` matrix.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub height: usize,
    pub depth: usize,
    pub width: usize,
}

/// One field's arithmetic on slices, on one instruction set.
///
/// Any length and alignment works; whole multiples of [`lanes`](Self::lanes) are the fastest.
pub(crate) trait Arithmetic<S: Symbol>: Send + Sync {
    /// The symbols in one vector.
    fn lanes(&self) -> usize;

    fn costs(&self) -> Costs;

    /// `out += term`.
    fn add(&self, out: &mut [S], term: &[S]);

    /// `out *= factor`.
    fn scale(&self, out: &mut [S], factor: u16);

    /// `out += factor * term`.
    fn add_scaled(&self, out: &mut [S], factor: u16, term: &[S]);

    /// `out = base + factor * term`.
    fn sum_scaled(&self, out: &mut [S], base: &[S], factor: u16, term: &[S]);

    /// The sum of `a[i] * b[i]`.
    fn dot(&self, a: &[S], b: &[S]) -> u16;

    /// The matrix product `out = left * right`.
    fn multiply(&self, out: RowsMut<S>, left: Rows<S>, right: Rows<S>, shape: Shape);

    /// `out[i][x] += factors[x] * terms[i][x]` for `i < height`: a factor for each column.
    fn add_scaled_columns(&self, out: RowsMut<S>, factors: &[S], terms: Rows<S>, height: usize);

    /// `out[x] = Σ a[i][x] * b[height - 1 - i][x]`: one term of a convolution in each column.
    fn convolve_columns(&self, out: &mut [S], a: Rows<S>, b: Rows<S>, height: usize);

    /// Appends the indices of the zeros among the first `count` symbols.
    fn find_zeros(&self, symbols: &[S], count: usize, found: &mut Vec<u32>);

    /// Appends the indices of the others.
    fn find_nonzeros(&self, symbols: &[S], count: usize, found: &mut Vec<u32>);

    /// Adds one to the count of the Hamming distance between `word` and each of `others`.
    ///
    /// A word holds, for each 64 symbols, a limb for each of the `planes` bits of a symbol, which are 1 to 4.
    fn count_distances(&self, word: &[u64], others: &[u64], planes: usize, counts: &mut [u64]);

    /// A network of butterflies down the columns of `tile`, in characteristic 2.
    ///
    /// It has a row for each twiddle, of whole vectors.
    fn butterflies(&self, kind: Butterfly, tile: &mut [S], twiddles: &[S]);

    /// Copies a `height` × `width` matrix.
    fn copy(&self, out: RowsMut<S>, from: Rows<S>, height: usize, width: usize);

    /// Writes the transpose of a `height` × `width` matrix.
    fn transpose(&self, out: RowsMut<S>, from: Rows<S>, height: usize, width: usize);
}

/// Calls a routine from a function compiled for the instruction set of `$lanes`.
macro_rules! vectorized {
    ($routine:path, $lanes:expr, $a:expr, $b:expr) => {
        $lanes.enter(
            $a,
            $b,
            (),
            (),
            #[inline(always)]
            |lanes, a, b, (), ()| $routine(lanes, a, b),
        )
    };
    ($routine:path, $lanes:expr, $a:expr, $b:expr, $c:expr) => {
        $lanes.enter(
            $a,
            $b,
            $c,
            (),
            #[inline(always)]
            |lanes, a, b, c, ()| $routine(lanes, a, b, c),
        )
    };
    ($routine:path, $lanes:expr, $a:expr, $b:expr, $c:expr, $d:expr) => {
        $lanes.enter(
            $a,
            $b,
            $c,
            $d,
            #[inline(always)]
            |lanes, a, b, c, d| $routine(lanes, a, b, c, d),
        )
    };
}

impl<L: Lanes> Arithmetic<L::Symbol> for L {
    fn lanes(&self) -> usize {
        L::WIDTH
    }

    fn costs(&self) -> Costs {
        Costs::of_vectors(L::WIDTH, self.cycles())
    }

    fn add(&self, out: &mut [L::Symbol], term: &[L::Symbol]) {
        vectorized!(routines::add, self, out, term)
    }

    fn scale(&self, out: &mut [L::Symbol], factor: u16) {
        vectorized!(routines::scale, self, out, factor)
    }

    fn add_scaled(&self, out: &mut [L::Symbol], factor: u16, term: &[L::Symbol]) {
        vectorized!(routines::add_scaled, self, out, factor, term)
    }

    fn sum_scaled(&self, out: &mut [L::Symbol], base: &[L::Symbol], factor: u16, term: &[L::Symbol]) {
        vectorized!(routines::sum_scaled, self, out, base, factor, term)
    }

    fn dot(&self, a: &[L::Symbol], b: &[L::Symbol]) -> u16 {
        vectorized!(routines::dot, self, a, b)
    }

    fn multiply(&self, out: RowsMut<L::Symbol>, left: Rows<L::Symbol>, right: Rows<L::Symbol>, shape: Shape) {
        vectorized!(product::multiply, self, out, left, right, shape)
    }

    fn add_scaled_columns(
        &self,
        out: RowsMut<L::Symbol>,
        factors: &[L::Symbol],
        terms: Rows<L::Symbol>,
        height: usize,
    ) {
        vectorized!(routines::add_scaled_columns, self, out, factors, terms, height)
    }

    fn convolve_columns(&self, out: &mut [L::Symbol], a: Rows<L::Symbol>, b: Rows<L::Symbol>, height: usize) {
        vectorized!(routines::convolve_columns, self, out, a, b, height)
    }

    fn find_zeros(&self, symbols: &[L::Symbol], count: usize, found: &mut Vec<u32>) {
        if const { L::WIDTH > 1 } && count > routines::RUN {
            return vectorized!(routines::find_scattered_zeros, self, symbols, count, found);
        }
        vectorized!(routines::find, self, symbols, count, u64::MAX, found)
    }

    fn find_nonzeros(&self, symbols: &[L::Symbol], count: usize, found: &mut Vec<u32>) {
        vectorized!(routines::find, self, symbols, count, 0, found)
    }

    fn count_distances(&self, word: &[u64], others: &[u64], planes: usize, counts: &mut [u64]) {
        vectorized!(routines::count_distances, self, word, others, planes, counts)
    }

    fn butterflies(&self, kind: Butterfly, tile: &mut [L::Symbol], twiddles: &[L::Symbol]) {
        vectorized!(butterfly::run, self, kind, tile, twiddles)
    }

    fn copy(&self, out: RowsMut<L::Symbol>, from: Rows<L::Symbol>, height: usize, width: usize) {
        self.write_copy(out, from, height, width);
    }

    fn transpose(&self, out: RowsMut<L::Symbol>, from: Rows<L::Symbol>, height: usize, width: usize) {
        self.write_transpose(out, from, height, width);
    }
}
