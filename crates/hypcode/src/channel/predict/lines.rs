//! What the lines of a word give a stage: for each trial of its GMD decoder, the rates of errors and erasures.
//!
//! At stage b, a line of weight w = 2t + e ≤ b is right, and has the reliability b + 1 − w. A heavier one is taken to be
//! wrong. If e > b, its reliability is 0. Otherwise it has M = b − e syndromes that look random, and the reliability
//! r = M + 1 − 2L for the length L of their shortest recurrence. So r has the parity of w + b + 1, and is:
//!
//! - below w − b, since the recurrence and the true locator cannot both be short;
//! - 2 or more with the chance that a determinant vanishes, about 1/q, and then q times more seldom for each further 1.

use super::weight::{Rates, binomial};

/// The trials erase the lines up to this reliability. More would help only against wrong lines that are as reliable,
/// and those are too rare to matter.
const MOST_ERASED: usize = 6;

/// The noise on each symbol of a word, whatever it is on the others.
#[derive(Clone, Copy)]
pub(crate) struct SymbolNoise {
    pub q: usize,
    pub rates: Rates,
    /// The chance that two errors have the same value, beyond that of uniform values.
    pub likeness: f64,
}

/// The lines along one axis. Each item is the next stage's trials, with ever more lines erased.
pub(crate) struct LineModel {
    noise: SymbolNoise,
    side: usize,
    stage: usize,
    /// The chance of each weight of a line, and of each number of erasures.
    weights: Vec<f64>,
    erasures: Vec<f64>,
    /// The chance of each weight, together with no more erasures than the number of the last stage.
    started: Vec<f64>,
}

impl LineModel {
    pub fn new(noise: SymbolNoise, side: usize) -> Self {
        Self {
            noise,
            side,
            stage: 0,
            weights: noise.rates.distribution(side),
            erasures: binomial(side, noise.rates.erasures).collect(),
            started: vec![0.0; 2 * side + 1],
        }
    }

    /// The chance that a line weighs more than `limit`.
    pub fn chance_above(&self, limit: usize) -> f64 {
        self.weights[limit + 1..].iter().fold(0.0, |sum, chance| sum + chance).min(1.0)
    }

    /// The recurrences of the lines with as many erasures as this stage's number start now.
    fn start_lines(&mut self) {
        let Rates { errors, erasures } = self.noise.rates;
        let share = self.erasures.get(self.stage).copied().unwrap_or(0.0);
        if share > 0.0 {
            let of_the_rest = if errors > 0.0 { (errors / (1.0 - erasures)).min(1.0) } else { 0.0 };
            let by_errors = self.started[self.stage..].iter_mut().step_by(2);
            by_errors
                .zip(binomial(self.side - self.stage, of_the_rest))
                .for_each(|(sum, chance)| *sum += share * chance);
        }
    }

    /// The chance that a line is wrong, and has the reliability `least` or more, which is not 0.
    fn wrong_from(&self, least: usize) -> f64 {
        let SymbolNoise { q, likeness, .. } = self.noise;
        // Errors of one value make a determinant vanish, as in a binary BCH code.
        let vanishes = 1.0 / (q - 1) as f64 + likeness.powi(self.stage.div_ceil(2).max(1) as i32);
        let of_parity = |reliability: usize| {
            let heavy_enough = self.started.iter().skip(self.stage + 1 + reliability).step_by(2);
            let looks_so =
                if reliability < 2 { 1.0 } else { vanishes.min(1.0) / (q as f64).powi(reliability as i32 - 2) };
            looks_so * heavy_enough.fold(0.0, |sum, chance| sum + chance)
        };
        of_parity(least) + of_parity(least + 1)
    }
}

impl Iterator for LineModel {
    type Item = Vec<Rates>;

    fn next(&mut self) -> Option<Vec<Rates>> {
        let stage = self.stage;
        if stage == self.side {
            return None;
        }
        self.start_lines();
        let trial = |most_erased: usize| {
            let errors = self.wrong_from(most_erased + 1).min(1.0);
            Rates { errors, erasures: (self.chance_above(stage - most_erased) - errors).max(0.0) }
        };
        let mut trials = Vec::from_iter((0..=MOST_ERASED.min(stage)).map(trial));
        // A trial that removes no errors only adds erasures.
        trials.dedup_by(|next, kept| next.errors >= kept.errors);
        self.stage += 1;
        Some(trials)
    }
}
