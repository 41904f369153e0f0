//! The *weight* 2t + e of a word with t errors and e erasures, where each symbol meets its fate alone.

use crate::code::count_while;

/// A chance below this counts as none, so that no ratio of two chances overflows.
const LEAST_CHANCE: f64 = 1e-100;

/// The terms of a recurrence are scaled anew when they are this far from 1.
const DRIFT: f64 = 1e30;

/// The values of ln s among which a tilt is sought.
const TILTS: usize = 1 << 30;

/// The chances that a symbol is wrong, and that it is erased.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rates {
    /// The chance of an error.
    pub errors: f64,
    /// The chance of an erasure.
    pub erasures: f64,
}

impl Rates {
    /// The chances of the weights 0, 1 and 2.
    pub(crate) fn by_weight(self) -> [f64; 3] {
        [(1.0 - self.erasures - self.errors).max(0.0), self.erasures, self.errors]
    }

    /// Hands `visit` each weight of a word of `n` symbols with its chance, unless that is 0, in no set order.
    ///
    /// They are the coefficients of (p₀ + p₁z + p₂z²)^n. The upper half are those of the reversed polynomial.
    fn visit_weights(self, n: usize, mut visit: impl FnMut(usize, f64)) {
        let [right, erased, wrong] = self.by_weight();
        let lighter = lower_half([right, erased, wrong], n).enumerate();
        if lighter.map(|(weight, chance)| visit(weight, chance)).count() > n {
            let heavier = (n + 1..=2 * n).rev().zip(lower_half([wrong, erased, right], n));
            heavier.for_each(|(weight, chance)| visit(weight, chance));
        }
    }

    /// The rates with the chance of each weight w multiplied by s^w, for the least s ≥ 1 that gives this mean weight.
    pub(crate) fn tilted(self, mean: f64) -> Self {
        let by = |log_s: f64| {
            let s = libm::exp(log_s);
            let [right, erased, wrong] = self.by_weight();
            let total = right + erased * s + wrong * s * s;
            Self { errors: wrong * s * s / total, erasures: erased * s / total }
        };
        let step = -libm::log(LEAST_CHANCE) / TILTS as f64;
        let is_lighter = |steps: usize| {
            let Self { errors, erasures } = by(steps as f64 * step);
            2.0 * errors + erasures < mean
        };
        by(count_while(TILTS, is_lighter) as f64 * step)
    }

    /// The chance of each weight from 0 to 2n.
    pub(crate) fn distribution(self, n: usize) -> Vec<f64> {
        let mut chances = vec![0.0; 2 * n + 1];
        self.visit_weights(n, |weight, chance| chances[weight] = chance);
        chances
    }

    /// The chance that a word of `n` symbols weighs more than `limit`.
    pub(crate) fn chance_above(self, n: usize, limit: usize) -> f64 {
        let mut sum = 0.0_f64;
        self.visit_weights(n, |weight, chance| sum += if weight > limit { chance } else { 0.0 });
        sum.min(1.0)
    }

    /// The same for each limit from 0 to 2n.
    pub(crate) fn chances_above(self, n: usize) -> Vec<f64> {
        let mut chances = self.distribution(n);
        let mut above = 0.0_f64;
        for chance in chances.iter_mut().rev() {
            above += std::mem::replace(chance, above.min(1.0));
        }
        chances
    }

    /// Turns the chances above each of the first limits into those for a word with one more symbol.
    pub(crate) fn add_symbol(self, above: &mut [f64]) {
        let [right, erased, wrong] = self.by_weight();
        // Every weight is above a negative limit.
        let mut earlier = [1.0; 2];
        for chance in above {
            let next = right * *chance + erased * earlier[0] + wrong * earlier[1];
            earlier = [std::mem::replace(chance, next), earlier[0]];
        }
    }
}

/// The chances of 0 to `n` successes in `n` trials. They end where the rest are 0.
pub(crate) fn binomial(n: usize, chance: f64) -> impl Iterator<Item = f64> {
    lower_half([(1.0 - chance).max(0.0), chance, 0.0], n)
}

/// The coefficients c_0 to c_n of (a + bz + cz²)^n, by J. C. P. Miller's recurrence:
///
/// k·a·c_k = (n + 1 − k)·b·c_(k−1) + (2n + 2 − k)·c·c_(k−2).
///
/// Up to k = n no term is negative, so even the least chance keeps all its digits. They end where the rest are 0.
fn lower_half([a, b, c]: [f64; 3], n: usize) -> impl Iterator<Item = f64> {
    // Invariant: c_(k−1) and c_k are `before` and `current`, times `scale`, whose logarithm is `log_scale`.
    let mut log_scale = n as f64 * libm::log(a.max(LEAST_CHANCE));
    let mut scale = libm::exp(log_scale);
    let mut before = 0.0;
    let mut current = 1.0;
    (0..=n).map_while(move |k| {
        if a < LEAST_CHANCE {
            return Some(if k == n { libm::pow(b, n as f64) } else { 0.0 });
        } else if k > 0 {
            let divisor = k as f64 * a;
            let next = (n + 1 - k) as f64 * b / divisor * current + (2 * n + 2 - k) as f64 * c / divisor * before;
            before = std::mem::replace(&mut current, next);
        }
        let size = current.max(before);
        if size < 1.0 / DRIFT && size * scale == 0.0 {
            return None;
        } else if !(1.0 / DRIFT..DRIFT).contains(&size) {
            log_scale += libm::log(size);
            scale = libm::exp(log_scale);
            before /= size;
            current /= size;
        }
        Some(current * scale)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_distribution_is_that_of_adding_one_symbol_at_a_time() {
        let rates = [0.0, 1e-40, 1e-9, 0.01, 0.25, 0.5, 0.75, 1.0];
        for (errors, erasures) in rates.iter().flat_map(|&a| rates.map(|b| (a, b))).filter(|(a, b)| a + b <= 1.0) {
            let rates = Rates { errors, erasures };
            let mut plain = vec![1.0];
            for n in 0..300 {
                for (weight, (fast, plain)) in rates.distribution(n).into_iter().zip(&plain).enumerate() {
                    assert!(
                        (fast - plain).abs() <= 1e-9 * plain + 1e-200,
                        "{rates:?}, {weight} of {n}: {fast}, {plain}"
                    );
                }
                let term = |weight: usize, more: usize| {
                    plain.get(weight.wrapping_sub(more)).unwrap_or(&0.0) * rates.by_weight()[more]
                };
                plain = (0..2 * n + 3).map(|weight| (0..3).map(|more| term(weight, more)).sum()).collect();
            }
        }
    }
}
