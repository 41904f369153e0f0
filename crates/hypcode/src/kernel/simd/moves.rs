//! Copying and transposing, which need no field. So each enters its instruction set by itself, and is compiled once for it.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::Isa;
use crate::{
    kernel::{Rows, RowsMut, lanes::transpose_singly},
    work::cut_offs::TILE_LINES,
};

pub(super) fn copy<I: Isa>(isa: I, out: RowsMut<u8>, from: Rows<u8>, height: usize, width: usize) {
    isa.enter(
        &isa,
        out,
        from,
        height,
        width,
        #[inline(always)]
        |&isa, out, from, height, width| copy_vectors(isa, out, from, height, width),
    );
}

/// `SIDE` symbols are 16 bytes.
pub(super) fn transpose<I: Isa, S: Pod, const SIDE: usize>(
    isa: I,
    out: RowsMut<S>,
    from: Rows<S>,
    height: usize,
    width: usize,
) {
    isa.enter(
        &isa,
        out,
        from,
        height,
        width,
        #[inline(always)]
        |&isa, out, from, height, width| transpose_blocks::<I, S, SIDE>(isa, out, from, height, width),
    );
}

/// A loop over the rows of a block, written out. The compiler finds it too long to unroll, and then the rows go through
/// memory, which takes half as long again.
macro_rules! for_each_row {
    ($row:ident in 0..$side:ident, $body:block) => {
        for_each_row!($row, $side, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($row:ident, $side:ident, $body:block, $($index:literal)*) => {{$(
        if const { $index < $side } {
            let $row: usize = $index % $side;
            $body
        }
    )*}};
}

#[inline(always)]
fn copy_vectors<I: Isa>(isa: I, mut out: RowsMut<u8>, from: Rows<u8>, height: usize, width: usize) {
    if width == TILE_LINES {
        // With the usual width as a constant, a row is a few moves.
        for row in 0..height {
            out.row(row, TILE_LINES).copy_from_slice(&from.at(row, 0)[..TILE_LINES]);
        }
        return;
    }
    for at in (0..width.div_ceil(I::WIDTH)).map(|vector| vector * I::WIDTH) {
        for row in 0..height {
            isa.store(&mut out.row(row, width)[at..], isa.load(from.at(row, at)));
        }
    }
}

/// Transposes in blocks of `SIDE` × `SIDE`, one to each group of a vector.
#[inline(always)]
fn transpose_blocks<I: Isa, S: Pod, const SIDE: usize>(
    isa: I,
    out: RowsMut<S>,
    from: Rows<S>,
    height: usize,
    width: usize,
) {
    let whole = I::WIDTH / size_of::<S>();
    if height < SIDE || width < SIDE {
        transpose_singly(out, from, height, width);
    } else if height >= whole {
        // With a constant, each store is of a whole vector, and the rows stay in registers.
        transpose_bands::<I, S, SIDE>(isa, out, from, height, width, whole);
    } else {
        transpose_bands::<I, S, SIDE>(isa, out, from, height, width, height / SIDE * SIDE);
    }
}

/// Takes `tall` rows at a time. At a ragged edge, the last block overlaps the one before it.
#[inline(always)]
fn transpose_bands<I: Isa, S: Pod, const SIDE: usize>(
    isa: I,
    out: RowsMut<S>,
    from: Rows<S>,
    height: usize,
    width: usize,
    tall: usize,
) {
    let stride = from.stride * size_of::<S>();
    for band in 0..height.div_ceil(tall) {
        let top = (band * tall).min(height - tall);
        for block in 0..width.div_ceil(SIDE) {
            let left = (block * SIDE).min(width - SIDE);
            let mut groups: [&[u8]; 4] = [&[]; 4];
            for (group, start) in groups.iter_mut().enumerate() {
                let corner = from.at(top + (SIDE * group).min(tall - SIDE), left);
                *start = &cast_slice(corner)[..(SIDE - 1) * stride + 16];
            }
            let mut rows = [isa.splat(0); SIDE];
            for_each_row!(row in 0..SIDE, {
                let at = row * stride;
                rows[row] = isa.load_groups([
                    sixteen(groups[0], at),
                    sixteen(groups[1], at),
                    sixteen(groups[2], at),
                    sixteen(groups[3], at),
                ]);
            });
            // Each round rotates the bits of (row, column) by one place, so as many as a row has exchange them.
            rows = rotate(isa, rotate(isa, rotate(isa, rows)));
            if SIDE == 16 {
                rows = rotate(isa, rows);
            }
            let corner = &mut out.data[left * out.stride + top..][..(SIDE - 1) * out.stride + tall];
            for_each_row!(column in 0..SIDE, {
                isa.store(cast_slice_mut(&mut corner[column * out.stride..][..tall]), rows[column]);
            });
        }
    }
}

#[inline(always)]
fn sixteen(bytes: &[u8], at: usize) -> &[u8; 16] {
    bytes[at..].first_chunk().expect("the block lies inside the matrix")
}

#[inline(always)]
fn rotate<I: Isa, const SIDE: usize>(isa: I, rows: [I::Bytes; SIDE]) -> [I::Bytes; SIDE] {
    let mut next = rows;
    for row in 0..SIDE / 2 {
        let a = rows[row];
        let b = rows[row + SIDE / 2];
        (next[2 * row], next[2 * row + 1]) = if SIDE == 16 { isa.interleave(a, b) } else { isa.interleave_words(a, b) };
    }
    next
}
