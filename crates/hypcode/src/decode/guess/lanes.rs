//! Arithmetic on numbers that are not NaN, in a form that the compiler puts in the lanes of a vector.

use std::f32::consts::{LN_2, LOG2_E};

pub(super) const LANES: usize = 8;

/// `f32::max` and `min` also look for NaN, which takes longer.
#[inline]
pub(super) fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline]
pub(super) fn smaller(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline]
pub(super) fn sum(values: &[f32], term: impl Fn(f32) -> f32) -> f32 {
    fold(values, term, 0.0, |a, b| a + b)
}

#[inline]
pub(super) fn product(values: &[f32], term: impl Fn(f32) -> f32) -> f32 {
    fold(values, term, 1.0, |a, b| a * b)
}

/// exp(−x) for x from 0 to 80, to about six digits. `f32::exp` is a call for each number.
#[inline]
pub(super) fn exp_of_minus(x: f32) -> f32 {
    /// Adding this rounds a small number to a whole one, which is then in the lowest bits.
    const ROUNDER: f32 = 1.5 * (1 << 23) as f32;

    // exp(−x) = 2^−whole · exp(rest), where |rest| is at most half of ln 2.
    let rounded = x * LOG2_E + ROUNDER;
    let rest = (rounded - ROUNDER) * LN_2 - x;
    let series = [5.0, 4.0, 3.0, 2.0, 1.0].into_iter().fold(1.0 + rest / 6.0, |sum, j| 1.0 + sum * (rest * (1.0 / j)));
    f32::from_bits(series.to_bits() - (rounded.to_bits() << 23))
}

#[inline]
pub(super) fn least(values: &[f32], term: impl Fn(f32) -> f32) -> f32 {
    fold(values, term, f32::INFINITY, smaller)
}

#[inline]
fn fold(values: &[f32], term: impl Fn(f32) -> f32, start: f32, join: impl Fn(f32, f32) -> f32) -> f32 {
    let (vectors, rest) = values.as_chunks::<LANES>();
    let result = rest.iter().fold(start, |result, &value| join(result, term(value)));
    if vectors.is_empty() {
        return result;
    }
    let mut lanes = [start; LANES];
    for vector in vectors {
        lanes = std::array::from_fn(|lane| join(lanes[lane], term(vector[lane])));
    }
    let [a, b, c, d] = std::array::from_fn(|lane| join(lanes[lane], lanes[lane + LANES / 2]));
    join(result, join(join(a, c), join(b, d)))
}
