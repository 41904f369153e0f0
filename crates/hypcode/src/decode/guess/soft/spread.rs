//! The mass and the entropy of a set of words.

use crate::decode::guess::lanes::{LANES, exp_of_minus, product, smaller, sum};

/// How the probability is spread over some symbols or words. Those of independent parts add up.
#[derive(Clone, Copy)]
pub(super) struct Spread {
    /// ln Σ exp(−cost).
    pub mass: f64,
    pub entropy: f64,
}

/// Past this, exp(−cost) is lost beside 1, even times the cost, which may be infinite.
const VANISHING: f64 = 40.0;

impl Spread {
    pub fn of(costs: impl IntoIterator<Item = f64>) -> Self {
        let mut total = 0.0;
        let mut weighted = 0.0;
        for cost in costs.into_iter().filter(|&cost| cost < VANISHING) {
            let weight = (-cost).exp();
            total += weight;
            weighted += weight * cost;
        }
        let mass = f64::ln(total);
        Self { mass, entropy: mass + weighted / total }
    }

    /// For independent bits.
    pub fn of_bits(llrs: &[f64], scale: f64) -> Self {
        /// No product of this many factors up to 2 overflows.
        const PART: usize = 15 * LANES;

        let of_part = |llrs: &[f64]| {
            let padded = llrs.len().next_multiple_of(LANES);
            let costs = &mut [VANISHING as f32; PART][..padded];
            costs.iter_mut().zip(llrs).for_each(|(cost, llr)| *cost = smaller((llr.abs() * scale) as f32, *cost));
            let weights = &mut [0.0; PART][..padded];
            for (cost, weight) in costs.iter_mut().zip(&mut *weights) {
                *weight = exp_of_minus(*cost);
                *cost *= *weight / (1.0 + *weight);
            }
            let mass = f64::from(product(weights, |weight| 1.0 + weight)).ln();
            Self { mass, entropy: mass + f64::from(sum(costs, |mean_cost| mean_cost)) }
        };
        llrs.chunks(PART).map(of_part).sum()
    }
}

impl std::iter::Sum for Spread {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let add = |sum: Self, part: Self| Self { mass: sum.mass + part.mass, entropy: sum.entropy + part.entropy };
        parts.fold(Self { mass: 0.0, entropy: 0.0 }, add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_in_lanes_have_the_spread_of_bits_one_by_one() {
        let llrs = Vec::from_iter((0..1000).map(|index| f64::from(index - 300) / 37.0).chain([f64::INFINITY, 1e300]));
        for scale in [1e-300, 0.01, 0.3, 1.0, 7.0, 1e300] {
            let fast = Spread::of_bits(&llrs, scale);
            let plain: Spread = llrs.iter().map(|llr| Spread::of([0.0, llr.abs() * scale])).sum();
            assert!((fast.mass - plain.mass).abs() < 1e-3 && (fast.entropy - plain.entropy).abs() < 1e-3, "{scale}");
        }
    }
}
