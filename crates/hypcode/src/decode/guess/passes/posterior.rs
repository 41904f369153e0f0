//! What is known about the error on one line, once it has been searched.

use super::belief::Likelihood;
use crate::decode::line::Erratum;

/// A candidate is not worth finding if it is e to this power times less likely than another: about a thousand.
pub(super) const NEGLIGIBLE: f64 = 7.0;

/// An error that fits a line's syndromes.
pub(crate) struct LikelyError {
    pub errata: Vec<Erratum>,
    pub chance: f64,
}

/// The errors found for a line, with their probabilities given its syndromes.
///
/// Invariant: the candidates are likeliest first, and their chances and `unknown` add up to 1.
pub(crate) struct Posterior {
    pub candidates: Vec<LikelyError>,
    /// The probability that the error is none of these.
    unknown: f64,
}

impl Posterior {
    /// For a line about which nothing can be said.
    pub const NONE: Self = Self { candidates: Vec::new(), unknown: 1.0 };

    /// From the errors found and from all others, each with the logarithm of a weight in proportion to its probability.
    pub fn new(found: Vec<(Vec<Erratum>, f64)>, unknown: f64) -> Self {
        let best = found.iter().fold(unknown, |best, (_, weight)| best.max(*weight));
        let relative = |weight: f64| (weight - best).exp();
        let total = relative(unknown) + found.iter().map(|(_, weight)| relative(*weight)).sum::<f64>();
        let candidate = |(errata, weight)| LikelyError { errata, chance: relative(weight) / total };
        let mut candidates = Vec::from_iter(found.into_iter().map(candidate));
        candidates.sort_by(|a, b| b.chance.total_cmp(&a.chance));
        let unknown = relative(unknown) / total;
        debug_assert!((candidates.iter().fold(unknown, |sum, error| sum + error.chance) - 1.0).abs() < 1e-9);
        Self { candidates, unknown }
    }

    /// The likeliest error, if its probability is above `chance`.
    pub fn likelier_than(&self, chance: f64) -> Option<&[Erratum]> {
        self.candidates.first().filter(|best| best.chance > chance).map(|best| &best.errata[..])
    }

    /// The likeliest of the values that `outcome` gives, where the unknown errors give any value alike.
    ///
    /// A candidate's probability is divided by `prior` of its value, which takes out what was believed before.
    pub(super) fn likelihood(
        &self,
        q: usize,
        outcome: impl Fn(&[Erratum]) -> u16,
        prior: impl Fn(u16) -> f64,
    ) -> Likelihood {
        let mut tally: Vec<(u16, f64)> = Vec::new();
        for LikelyError { errata, chance } in &self.candidates {
            let value = outcome(errata);
            match tally.iter_mut().find(|(seen, _)| *seen == value) {
                Some((_, sum)) => *sum += chance / prior(value),
                None => tally.push((value, chance / prior(value))),
            }
        }
        let Some(&(value, most)) = tally.iter().max_by(|a, b| a.1.total_cmp(&b.1)) else { return Likelihood::NONE };
        let others: f64 = tally.iter().filter(|(other, _)| *other != value).map(|(_, sum)| sum).sum();
        Likelihood::new(value, (most + self.unknown) / (others / (q - 1) as f64 + self.unknown))
    }
}
