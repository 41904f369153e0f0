//! Sums and minima of numbers that are not NaN, in a form that the compiler puts in the lanes of a vector.

const LANES: usize = 8;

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
