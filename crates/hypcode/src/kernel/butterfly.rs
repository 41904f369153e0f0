//! The butterfly networks of the additive FFT, several levels to a pass over memory.

use super::{lanes::Lanes, symbol::Stored};

/// A network on 2^k rows. Level i pairs each row `low` whose bit i is clear with the row `high` 2^i further on.
///
/// The pairs in one block of 2^(i + 1) rows share a twiddle t, kept at the index of the block's middle.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Butterfly {
    /// From the top level down: `low += t * high`, then `high += low`.
    Evaluate,
    /// The inverse of `Evaluate`.
    Interpolate,
    /// From the top level down: `low += t * high`.
    ToNewton,
    /// The inverse of `ToNewton`.
    FromNewton,
    /// The transpose of `Evaluate`. From the bottom level up: `low += high`, then `high += t * low`.
    PowerSums,
}

impl Butterfly {
    #[inline(always)]
    pub const fn goes_down(self) -> bool {
        matches!(self, Self::Evaluate | Self::ToNewton)
    }
}

/// A kind of butterfly as a type, so that each network is compiled for its own.
trait ButterflyKind {
    const KIND: Butterfly;
}

macro_rules! kinds {
    ($($name:ident),*) => {$(
        struct $name;

        impl ButterflyKind for $name {
            const KIND: Butterfly = Butterfly::$name;
        }
    )*};
}
kinds!(Evaluate, Interpolate, ToNewton, FromNewton, PowerSums);

#[inline(always)]
pub(super) fn run<L: Lanes>(lanes: &L, kind: Butterfly, tile: &mut [L::Symbol], twiddles: &[L::Symbol]) {
    // This keeps the networks from being compiled for the other fields.
    if const { !L::BINARY } {
        panic!("the additive FFT needs characteristic 2");
    }
    match kind {
        Butterfly::Evaluate => network::<L, Evaluate>(lanes, tile, twiddles),
        Butterfly::Interpolate => network::<L, Interpolate>(lanes, tile, twiddles),
        Butterfly::ToNewton => network::<L, ToNewton>(lanes, tile, twiddles),
        Butterfly::FromNewton => network::<L, FromNewton>(lanes, tile, twiddles),
        Butterfly::PowerSums => network::<L, PowerSums>(lanes, tile, twiddles),
    }
}

#[inline(always)]
fn network<L: Lanes, K: ButterflyKind>(lanes: &L, tile: &mut [L::Symbol], twiddles: &[L::Symbol]) {
    assert!((tile.len() / twiddles.len()).is_multiple_of(L::WIDTH), "a row is whole vectors");
    let levels = twiddles.len().ilog2();
    let mut done = 0;
    while done < levels {
        // As few passes as the registers allow, of about equal depth.
        let count = (levels - done).div_ceil((levels - done).div_ceil(L::REGISTERS.ilog2() - 1));
        let span = 1 << if K::KIND.goes_down() { levels - done - count } else { done };
        match count {
            1 => specialised::<L, 2, K>(lanes, tile, twiddles, span),
            3 if const { L::REGISTERS >= 16 } => specialised::<L, 8, K>(lanes, tile, twiddles, span),
            4 if const { L::REGISTERS >= 32 } => specialised::<L, 16, K>(lanes, tile, twiddles, span),
            _ => specialised::<L, 4, K>(lanes, tile, twiddles, span),
        }
        done += count;
    }
}

/// [`pass`], with its strides as constants for the usual tile of bytes. That removes the bounds checks, which otherwise take
/// more instructions than the butterflies do.
#[inline(always)]
fn specialised<L: Lanes, const RADIX: usize, K: ButterflyKind>(
    lanes: &L,
    tile: &mut [L::Symbol],
    twiddles: &[L::Symbol],
    span: usize,
) {
    match (span, tile.len() / twiddles.len()) {
        (1, 64) if const { L::WIDTH > 1 && size_of::<L::Symbol>() == 1 } => {
            pass::<L, RADIX, K>(lanes, tile, twiddles, 1, 64)
        }
        (span, 64) if const { L::WIDTH > 1 && size_of::<L::Symbol>() == 1 } && span == RADIX => {
            pass::<L, RADIX, K>(lanes, tile, twiddles, RADIX, 64)
        }
        (span, width) => pass::<L, RADIX, K>(lanes, tile, twiddles, span, width),
    }
}

/// Runs log₂ `RADIX` levels on every group of `RADIX` rows that lie `span` apart.
#[inline(always)]
fn pass<L: Lanes, const RADIX: usize, K: ButterflyKind>(
    lanes: &L,
    tile: &mut [L::Symbol],
    twiddles: &[L::Symbol],
    span: usize,
    width: usize,
) {
    let stride = span * width;
    for index in 0..twiddles.len() / (RADIX * span) {
        let block = &mut tile[index * RADIX * stride..][..RADIX * stride];
        let twiddles = &twiddles[index * RADIX * span..][..RADIX * span];
        let mut factors = [lanes.factor(0); RADIX];
        for middle in 1..RADIX {
            factors[middle] = lanes.factor(twiddles[middle * span].get());
        }
        for at in (0..stride / L::WIDTH).map(|vector| vector * L::WIDTH) {
            let mut rows = [lanes.zero(); RADIX];
            for row in 0..RADIX {
                rows[row] = lanes.load(&block[row * stride..][..stride][at..at + L::WIDTH]);
            }
            if const { K::KIND.goes_down() } {
                level::<L, RADIX, 8, K>(lanes, &mut rows, &factors);
                level::<L, RADIX, 4, K>(lanes, &mut rows, &factors);
                level::<L, RADIX, 2, K>(lanes, &mut rows, &factors);
            }
            level::<L, RADIX, 1, K>(lanes, &mut rows, &factors);
            if const { !K::KIND.goes_down() } {
                level::<L, RADIX, 2, K>(lanes, &mut rows, &factors);
                level::<L, RADIX, 4, K>(lanes, &mut rows, &factors);
                level::<L, RADIX, 8, K>(lanes, &mut rows, &factors);
            }
            for row in 0..RADIX {
                lanes.store(&mut block[row * stride..][..stride][at..at + L::WIDTH], rows[row]);
            }
        }
    }
}

/// The butterflies between rows `HALF` apart, if there are any. With constants throughout, the rows stay in registers.
#[inline(always)]
fn level<L: Lanes, const RADIX: usize, const HALF: usize, K: ButterflyKind>(
    lanes: &L,
    rows: &mut [L::Vector; RADIX],
    factors: &[L::Factor; RADIX],
) {
    // A `const` test keeps the other branch from being compiled at all, which this file would pay for hundreds of times.
    if const { HALF >= RADIX } {
        return;
    }
    for pair in 0..RADIX / 2 {
        let middle = pair / HALF * 2 * HALF + HALF;
        let low = middle - HALF + pair % HALF;
        let high = middle + pair % HALF;
        if const { matches!(K::KIND, Butterfly::PowerSums) } {
            rows[low] = lanes.add(rows[low], rows[high]);
            rows[high] = lanes.add(rows[high], lanes.times(factors[middle], rows[low]));
            continue;
        }
        if const { matches!(K::KIND, Butterfly::Interpolate) } {
            rows[high] = lanes.add(rows[high], rows[low]);
        }
        rows[low] = lanes.add(rows[low], lanes.times(factors[middle], rows[high]));
        if const { matches!(K::KIND, Butterfly::Evaluate) } {
            rows[high] = lanes.add(rows[high], rows[low]);
        }
    }
}
