//! Clopper and Pearson's confidence interval, for any number of trials.
//!
//! The usual continued fraction for the beta function takes √n steps, and its factor cancels badly past 10¹² trials.

/// The chance that is left on each side, and the normal quantile that leaves as much.
const TAIL: f64 = 0.025;
const NORMAL_QUANTILE: f64 = 1.959_963_984_540_054;

/// Up to this many events their chances are added up. Past it, the expansion is right to 10⁻⁶ of the interval's width.
const MOST_SUMMED: u64 = 20_000;

#[derive(Clone, Copy, PartialEq)]
enum End {
    Low,
    High,
}

/// The 95% interval for the rate of so many events.
pub(super) fn clopper_pearson(events: u64, trials: u64) -> (f64, f64) {
    if events > trials - events {
        let (low, high) = clopper_pearson(trials - events, trials);
        return (1.0 - high, 1.0 - low);
    }
    let end = if events <= MOST_SUMMED { by_bisection } else { by_expansion };
    let low = if events == 0 { 0.0 } else { end(events - 1, trials, End::Low) };
    (low, if trials == 0 { 1.0 } else { end(events, trials, End::High) })
}

/// The rate at which `most` events or fewer have the chance 1 − `TAIL` for the low end, and `TAIL` for the high one.
fn by_bisection(most: u64, trials: u64, end: End) -> f64 {
    let k = most as f64;
    let n = trials as f64;
    let log_ways: f64 = (0..most).map(|index| ((trials - index) as f64 / (index + 1) as f64).ln()).sum();
    let chance_of_at_most = |rate: f64| {
        let mut term = (log_ways + k * rate.ln() + (n - k) * (-rate).ln_1p()).exp();
        let mut sum = term;
        for events in (1..=most).rev() {
            term *= events as f64 * (1.0 - rate) / ((trials - events + 1) as f64 * rate);
            sum += term;
            if term < sum * f64::EPSILON {
                break;
            }
        }
        sum
    };
    // Within these bounds the first term does not underflow.
    let reach = 4.0 * (k + 1.0).sqrt() + 4.0;
    let mut low = (k - reach).max(0.0) / n;
    let mut high = ((k + reach) / n).min(1.0);
    let wanted = if end == End::Low { 1.0 - TAIL } else { TAIL };
    for _ in 0..64 {
        let middle = low.midpoint(high);
        (low, high) = if chance_of_at_most(middle) > wanted { (middle, high) } else { (low, middle) };
    }
    high
}

/// The same as a quantile of the beta distribution, by formula 26.5.22 of Abramowitz and Stegun.
fn by_expansion(most: u64, trials: u64, end: End) -> f64 {
    let a = most as f64 + 1.0;
    let b = (trials - most) as f64;
    let y = if end == End::Low { NORMAL_QUANTILE } else { -NORMAL_QUANTILE };
    let of_a = 1.0 / (2.0 * a - 1.0);
    let of_b = 1.0 / (2.0 * b - 1.0);
    let h = 2.0 / (of_a + of_b);
    let lambda = (y * y - 3.0) / 6.0;
    let w = y * (h + lambda).sqrt() / h - (of_b - of_a) * (lambda + 5.0 / 6.0 - 2.0 / (3.0 * h));
    a / (a + b * (2.0 * w).exp())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The values are SciPy's `beta.ppf`.
    #[test]
    fn the_ends_are_right_at_every_size() {
        for (events, trials, low, high) in [
            (0, 1, 0.0, 0.975),
            (1, 2, 0.01257911709343, 0.9874208829066),
            (3, 10, 0.06673951117773, 0.65245285006),
            (9, 10, 0.5549838829718, 0.9974714214555),
            (0, 1_000_000_000, 0.0, 3.68887944731e-09),
            (50, 1_000, 0.03733539760466, 0.06539048791549),
            (7, 1_000_000_000_000, 2.814363051524e-12, 1.442267536165e-11),
            (19_999, 1_000_000, 0.0197255026265, 0.02027528262229),
            (20_001, 50_000, 0.3957218056326, 0.4043298046741),
            (50_000_000, 100_000_000, 0.499901996802, 0.500098003198),
            (1_000_000, 10_000_000_000, 9.980410810522e-05, 0.0001001961813655),
        ] {
            let found = clopper_pearson(events, trials);
            assert!(
                (found.0 - low).abs().max((found.1 - high).abs()) < 1e-6 * (high - low),
                "{events} in {trials}: {found:?}"
            );
        }
    }

    #[test]
    fn the_rate_lies_inside_and_the_two_methods_meet() {
        for trials in (0..64).map(|power| 1_u64 << power).chain([u64::MAX]) {
            for events in [0, 1, 30, MOST_SUMMED, MOST_SUMMED + 1, trials / 3, trials / 2, trials - 1, trials] {
                let (events, (low, high)) = (events.min(trials), clopper_pearson(events.min(trials), trials));
                let rate = events as f64 / trials as f64;
                assert!(0.0 <= low && low <= rate && rate <= high && high <= 1.0, "{events} in {trials}");
            }
            for end in [End::Low, End::High].into_iter().filter(|_| trials >= 2 * MOST_SUMMED) {
                let ratio = by_bisection(MOST_SUMMED, trials, end) / by_expansion(MOST_SUMMED, trials, end);
                assert!((ratio - 1.0).abs() < 2.5e-8, "{trials}: {ratio}");
            }
        }
    }
}
