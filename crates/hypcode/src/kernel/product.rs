//! The matrix product, in blocks that stay in registers.

use super::{Rows, RowsMut, Shape, lanes::Lanes, symbol::Stored};

#[inline(always)]
pub(super) fn multiply<L: Lanes>(
    lanes: &L,
    out: RowsMut<L::Symbol>,
    left: Rows<L::Symbol>,
    right: Rows<L::Symbol>,
    shape: Shape,
) {
    let mut row = 0;
    while row < shape.height {
        let out = RowsMut::new(&mut out.data[row * out.stride..], out.stride);
        let left = Rows::new(left.at(row, 0), left.stride);
        row += match shape.height - row {
            // Where few vectors fit in the registers, a taller block would only spill.
            3 | 6 if const { L::REGISTERS >= 16 } => band::<L, 3>(lanes, out, left, right, shape),
            4.. if const { L::REGISTERS >= 8 } => band::<L, 4>(lanes, out, left, right, shape),
            _ => band::<L, 1>(lanes, out, left, right, shape),
        };
    }
}

/// Computes `HEIGHT` rows of the product, and returns that number.
#[inline(always)]
fn band<L: Lanes, const HEIGHT: usize>(
    lanes: &L,
    mut out: RowsMut<L::Symbol>,
    left: Rows<L::Symbol>,
    right: Rows<L::Symbol>,
    shape: Shape,
) -> usize {
    let mut factors: [&[L::Symbol]; HEIGHT] = [&[]; HEIGHT];
    for (row, factors) in factors.iter_mut().enumerate() {
        *factors = &left.at(row, 0)[..shape.depth];
    }
    let mut column = 0;
    let present = shape.width.min(right.present(shape.depth));
    while const { L::REGISTERS >= 4 } && column + 2 * L::WIDTH <= present {
        block::<L, HEIGHT, 2>(lanes, &mut out, factors, right, column, shape);
        column += 2 * L::WIDTH;
    }
    while column < shape.width {
        block::<L, HEIGHT, 1>(lanes, &mut out, factors, right, column, shape);
        column += L::WIDTH;
    }
    HEIGHT
}

/// Computes `HEIGHT` rows of `VECTORS` vectors each, from `column` on.
///
/// Several vectors are whole. One alone may run past the end of a row of `right`; those lanes are never stored.
#[inline(always)]
#[expect(clippy::needless_range_loop, reason = "indices into small arrays unroll into registers")]
fn block<L: Lanes, const HEIGHT: usize, const VECTORS: usize>(
    lanes: &L,
    out: &mut RowsMut<L::Symbol>,
    factors: [&[L::Symbol]; HEIGHT],
    right: Rows<L::Symbol>,
    column: usize,
    shape: Shape,
) {
    let mut sums = [[lanes.zero(); VECTORS]; HEIGHT];
    let mut done = 0;
    if const { HEIGHT == 1 && L::WIDTH > 1 } && right.stride >= VECTORS * L::WIDTH && shape.depth > 16 {
        // With one row, the checks of bounds would outweigh the arithmetic. Walking the rows as chunks needs none.
        for (from, &factor) in right.data[column.min(right.data.len())..].chunks_exact(right.stride).zip(factors[0]) {
            step(lanes, &mut sums, [factor; HEIGHT], &from[..VECTORS * L::WIDTH]);
            done += 1;
        }
    }
    for index in done..shape.depth {
        let mut column_of_factors = [Default::default(); HEIGHT];
        for row in 0..HEIGHT {
            column_of_factors[row] = factors[row][index];
        }
        let from = right.at(index, column);
        step(lanes, &mut sums, column_of_factors, if VECTORS > 1 { &from[..VECTORS * L::WIDTH] } else { from });
    }
    for row in 0..HEIGHT {
        let out = &mut out.row(row, if VECTORS > 1 { column + VECTORS * L::WIDTH } else { shape.width })[column..];
        for vector in 0..VECTORS {
            lanes.store(&mut out[vector * L::WIDTH..], sums[row][vector]);
        }
    }
}

/// Adds one row of `right` to each row of the block, times that row's factor.
#[inline(always)]
fn step<L: Lanes, const HEIGHT: usize, const VECTORS: usize>(
    lanes: &L,
    sums: &mut [[L::Vector; VECTORS]; HEIGHT],
    factors: [L::Symbol; HEIGHT],
    from: &[L::Symbol],
) {
    let mut terms = [sums[0][0]; VECTORS];
    for vector in 0..VECTORS {
        terms[vector] = lanes.load(&from[vector * L::WIDTH..]);
    }
    for row in 0..HEIGHT {
        let factor = lanes.factor(factors[row].get());
        for vector in 0..VECTORS {
            sums[row][vector] = lanes.add_times(sums[row][vector], factor, terms[vector]);
        }
    }
}
