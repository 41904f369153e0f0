//! The short routines of [`Arithmetic`](super::Arithmetic).

use super::{Rows, RowsMut, lanes::Lanes};

/// Where the vectors of a slice start.
#[inline(always)]
pub(super) fn starts<L: Lanes>(length: usize) -> impl Iterator<Item = usize> {
    (0..length.div_ceil(L::WIDTH)).map(|vector| vector * L::WIDTH)
}

/// Runs `$body` with `$at` at the start of each vector, and with `$cut` giving the part of a slice that starts there.
///
/// A vector that is not whole may be copied by a call, which empties the registers. So those within the `$present` symbols
/// have a loop of their own, in which each part has a constant length.
macro_rules! for_each_vector {
    ($at:ident, $cut:ident in $length:expr $(, up to $present:expr)*; $body:block) => {
        let length = $length;
        let whole = length $(.min($present))* / L::WIDTH;
        for $at in (0..whole).map(|vector| vector * L::WIDTH) {
            let $cut = |start: usize| start..start + L::WIDTH;
            $body
        }
        for $at in (whole..length.div_ceil(L::WIDTH)).map(|vector| vector * L::WIDTH) {
            let $cut = |start: usize| start..;
            $body
        }
    };
}

#[inline(always)]
pub(super) fn add<L: Lanes>(lanes: &L, out: &mut [L::Symbol], term: &[L::Symbol]) {
    let term = &term[..out.len()];
    for_each_vector!(at, cut in out.len(); {
        let sum = lanes.add(lanes.load(&out[cut(at)]), lanes.load(&term[cut(at)]));
        lanes.store(&mut out[cut(at)], sum);
    });
}

#[inline(always)]
pub(super) fn scale<L: Lanes>(lanes: &L, out: &mut [L::Symbol], factor: u16) {
    let factor = lanes.factor(factor);
    for out in out.chunks_mut(L::WIDTH) {
        lanes.store(out, lanes.times(factor, lanes.load(out)));
    }
}

#[inline(always)]
pub(super) fn add_scaled<L: Lanes>(lanes: &L, out: &mut [L::Symbol], factor: u16, term: &[L::Symbol]) {
    let factor = lanes.factor(factor);
    let term = &term[..out.len()];
    for_each_vector!(at, cut in out.len(); {
        let sum = lanes.add_times(lanes.load(&out[cut(at)]), factor, lanes.load(&term[cut(at)]));
        lanes.store(&mut out[cut(at)], sum);
    });
}

#[inline(always)]
pub(super) fn sum_scaled<L: Lanes>(
    lanes: &L,
    out: &mut [L::Symbol],
    base: &[L::Symbol],
    factor: u16,
    term: &[L::Symbol],
) {
    let factor = lanes.factor(factor);
    let base = &base[..out.len()];
    let term = &term[..out.len()];
    for_each_vector!(at, cut in out.len(); {
        let sum = lanes.add_times(lanes.load(&base[cut(at)]), factor, lanes.load(&term[cut(at)]));
        lanes.store(&mut out[cut(at)], sum);
    });
}

#[inline(always)]
pub(super) fn dot<L: Lanes>(lanes: &L, a: &[L::Symbol], b: &[L::Symbol]) -> u16 {
    let b = &b[..a.len()];
    let mut sum = lanes.zero();
    for at in starts::<L>(a.len()) {
        sum = lanes.add(sum, lanes.mul(lanes.load(&a[at..]), lanes.load(&b[at..])));
    }
    lanes.sum(sum)
}

#[inline(always)]
pub(super) fn add_scaled_columns<L: Lanes>(
    lanes: &L,
    mut out: RowsMut<L::Symbol>,
    factors: &[L::Symbol],
    terms: Rows<L::Symbol>,
    height: usize,
) {
    for_each_vector!(at, cut in factors.len(), up to terms.present(height); {
        let factor = lanes.load(&factors[cut(at)]);
        for row in 0..if lanes.nonzero(factor) == 0 { 0 } else { height } {
            let out = &mut out.row(row, factors.len())[cut(at)];
            let term = lanes.load(&terms.data[cut(row * terms.stride + at)]);
            lanes.store(out, lanes.add(lanes.load(out), lanes.mul(term, factor)));
        }
    });
}

#[inline(always)]
pub(super) fn convolve_columns<L: Lanes>(
    lanes: &L,
    out: &mut [L::Symbol],
    a: Rows<L::Symbol>,
    b: Rows<L::Symbol>,
    height: usize,
) {
    for_each_vector!(at, cut in out.len(), up to a.present(height), up to b.present(height); {
        let mut sum = lanes.zero();
        for row in 0..height {
            let term = lanes.load(&b.data[cut((height - 1 - row) * b.stride + at)]);
            sum = lanes.add(sum, lanes.mul(lanes.load(&a.data[cut(row * a.stride + at)]), term));
        }
        lanes.store(&mut out[cut(at)], sum);
    });
}

/// Appends the indices of the nonzero symbols, or with all bits of `flip` set, of the zeros.
#[inline(always)]
pub(super) fn find<L: Lanes>(lanes: &L, symbols: &[L::Symbol], count: usize, flip: u64, found: &mut Vec<u32>) {
    for at in starts::<L>(count) {
        let wanted = u64::MAX >> (64 - L::WIDTH.min(count - at));
        push_hits((lanes.nonzero(lanes.load(&symbols[at..])) ^ flip) & wanted, at, found);
    }
}

/// The symbols that [`find_scattered_zeros`] takes at a time: one for each bit of a mask.
pub(super) const RUN: usize = 64;

/// [`find`] for the zeros. The first few in each run take no branch, which on roots would often be mispredicted.
#[inline(always)]
pub(super) fn find_scattered_zeros<L: Lanes>(lanes: &L, symbols: &[L::Symbol], count: usize, found: &mut Vec<u32>) {
    const UNBRANCHED: usize = 4;

    for start in (0..count.div_ceil(RUN)).map(|run| run * RUN) {
        let length = RUN.min(count - start);
        let mut nonzero = 0;
        for at in starts::<L>(length) {
            nonzero |= lanes.nonzero(lanes.load(&symbols[start + at..])) << at;
        }
        let mut hits = !nonzero & (u64::MAX >> (RUN - length));
        // Entries that may be dropped again are no reason to allocate.
        if found.len() + UNBRANCHED <= found.capacity() {
            let end = found.len() + hits.count_ones() as usize;
            let mut first = [0; UNBRANCHED];
            for index in &mut first {
                *index = start as u32 + hits.trailing_zeros();
                hits &= hits.wrapping_sub(1);
            }
            found.extend_from_slice(&first);
            found.truncate(end);
        }
        push_hits(hits, start, found);
    }
}

#[inline(always)]
fn push_hits(mut hits: u64, first: usize, found: &mut Vec<u32>) {
    while hits != 0 {
        found.push(first as u32 + hits.trailing_zeros());
        hits &= hits - 1;
    }
}

/// It uses no lanes, but gets the instruction for counting bits that comes with them.
#[inline(always)]
pub(super) fn count_distances<L: Lanes>(_: &L, word: &[u64], others: &[u64], planes: usize, counts: &mut [u64]) {
    #[inline(always)]
    fn count<const PLANES: usize>(word: &[u64], others: &[u64], counts: &mut [u64]) {
        let word = word.as_chunks::<PLANES>().0;
        let others = others.as_chunks::<PLANES>().0;
        for other in others.chunks_exact(word.len()) {
            let mut distance = 0;
            for limb in 0..word.len() {
                let mut differs = 0;
                for plane in 0..PLANES {
                    differs |= word[limb][plane] ^ other[limb][plane];
                }
                distance += differs.count_ones();
            }
            counts[distance as usize] += 1;
        }
    }
    // The arms for short words are compiled with no loop over the limbs.
    match (planes, word.len()) {
        (1, 1) => count::<1>(&word[..1], others, counts),
        (1, 2) => count::<1>(&word[..2], others, counts),
        (2, 2) => count::<2>(&word[..2], others, counts),
        (1, _) => count::<1>(word, others, counts),
        (2, _) => count::<2>(word, others, counts),
        (3, _) => count::<3>(word, others, counts),
        (4, _) => count::<4>(word, others, counts),
        _ => unreachable!("only symbols of up to four bits are packed"),
    }
}
