//! The chance that every trial of a stage fails, where its slice is a Reed-Solomon code.
//!
//! A trial fails if its errors and erasures weigh more than the checks. From one trial to the next, s more lines are
//! erased, of which u were errors. So both fail if the other lines weigh more than checks − min(2u, s).

use std::ops::Range;

use super::weight::{Rates, binomial};

/// For each number of checks in `checks`, the chance that the likeliest trial fails, on so many `lines`.
pub(crate) fn best_trial_fails(trials: &[Rates], lines: usize, checks: Range<usize>) -> Vec<f64> {
    least_of(checks.len(), trials.iter().map(|trial| trial.chances_above(lines)[checks.clone()].to_vec()))
}

/// The same for the likeliest two trials in a row, which takes up to `lines`² steps for each number of checks.
///
/// A number s whose chance is below `negligible` may be counted as failing with that chance.
pub(crate) fn best_pair_fails(trials: &[Rates], lines: usize, checks: Range<usize>, negligible: f64) -> Vec<f64> {
    let singles = best_trial_fails(trials, lines, checks.clone());
    let pairs = trials.windows(2).map(|pair| both_fail(pair[0], pair[1], lines, checks.clone(), negligible));
    least_of(checks.len(), pairs.chain([singles]))
}

fn least_of(length: usize, lists: impl Iterator<Item = Vec<f64>>) -> Vec<f64> {
    lists.fold(vec![1.0; length], |least, list| least.into_iter().zip(list).map(|(a, b)| a.min(b)).collect())
}

/// For each number of checks in `checks`, the chance that two trials in a row both fail.
pub(super) fn both_fail(first: Rates, second: Rates, lines: usize, checks: Range<usize>, negligible: f64) -> Vec<f64> {
    let newly_erased = (second.erasures - first.erasures).clamp(0.0, 1.0);
    let share = |part: f64, whole: f64| if part > 0.0 { (part / whole).min(1.0) } else { 0.0 };
    let were_errors = share(first.errors - second.errors, newly_erased);
    let others =
        Rates { errors: share(second.errors, 1.0 - newly_erased), erasures: share(first.erasures, 1.0 - newly_erased) };

    let of_each_s = Vec::from_iter(binomial(lines, newly_erased));
    let most = of_each_s.iter().rposition(|&of_s| of_s > negligible).unwrap_or(0);
    // Invariant: these are for the lines − s other lines.
    let mut others_above = others.chances_above(lines - most);
    others_above.resize(checks.end, 0.0);
    let mut failures = vec![negligible * lines as f64; checks.len()];
    for (s, &of_s) in of_each_s[..=most].iter().enumerate().rev() {
        for (u, of_u) in binomial(s, were_errors).enumerate().filter(|&(_, of_u)| of_s * of_u > 0.0) {
            let weight = s.min(2 * u);
            for (failure, checks) in failures.iter_mut().zip(checks.clone()) {
                *failure += of_s * of_u * checks.checked_sub(weight).map_or(1.0, |left| others_above[left]);
            }
        }
        others.add_symbol(&mut others_above);
    }
    failures
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_trials_fail_as_often_as_counting_every_word_says() {
        // Each kind of line: its chance, and its weight in each trial.
        let kinds = [(0.5, [0, 0]), (0.2, [0, 1]), (0.15, [2, 1]), (0.1, [1, 1]), (0.05, [2, 2])];
        let trials = [Rates { errors: 0.2, erasures: 0.1 }, Rates { errors: 0.05, erasures: 0.45 }];
        let mut counted = [0.0; 6];
        for word in 0..5_usize.pow(6) {
            let lines = (0..6).map(|line| kinds[word / 5_usize.pow(line) % 5]);
            let weight = |trial: usize| lines.clone().map(|(_, weights)| weights[trial]).sum::<usize>();
            let chance: f64 = lines.clone().map(|(chance, _)| chance).product();
            counted.iter_mut().take(weight(0).min(weight(1))).for_each(|sum| *sum += chance);
        }
        for (calculated, counted) in best_pair_fails(&trials, 6, 0..6, 0.0).into_iter().zip(counted) {
            assert!((calculated / counted - 1.0).abs() < 1e-9, "{calculated}, {counted}");
        }
    }
}
