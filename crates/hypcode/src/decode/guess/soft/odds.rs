//! The odds that a codeword was sent, against all the words of a random code with as many checks.
//!
//! Multiply the costs by a *scale*, and a word has the probability exp(−cost) / Σ exp(−cost), summed over all words.
//! One word in q^(n − k) is a codeword by chance, so the odds of a codeword are q^(n − k) times its probability. True
//! likelihoods have the scale 1, but a receiver's may be off by any factor.

use super::{costs::SymbolCosts, spread::Spread};
use crate::{code::Code, decode::guess::passes::DEAREST};

/// The logarithm of the odds at which a codeword is as good as certain: about a million to one.
pub(super) const SURE: f64 = 14.0;

/// What a codeword needs at its best scale to be worth naming rises from −[`SURE`] by this share of the code's *depth*,
/// ln q^(k(n − k)/n), and stops at a level that noise all but never reaches.
///
/// In a shallow code the passes find the likeliest codeword, which is often the one sent even at poor odds. In a deep
/// one they find the codeword sent only at high odds, and anything else is a chance likeness. On `dvb`, of depth 81,
/// they find odds of about 0 in noise, and of 38 or more where they are right at 5.3 dB.
const DEPTH_SHARE: f64 = 0.3;
const MOST_NEEDED: f64 = 11.0;

/// The word's entropy, as a share of what the checks can take away, in which the passes work best. With less they
/// trust wrong symbols, and with more they trust none.
const ENTROPY: std::ops::RangeInclusive<f64> = 0.2..=0.8;

/// A scale fits a codeword if the mean cost of all words is within these multiples of its own.
const FIT: std::ops::RangeInclusive<f64> = 0.8..=1.25;

/// The costs are scaled by at most 2 to this power, either way, which an `f64` still holds.
const FURTHEST: f64 = 1000.0;

/// The last steps of that power: for the passes any scale in a range will do, and the best odds need their peak.
const COARSE_STEP: f64 = 0.1;
const FINE_STEP: f64 = 0.01;

/// The costs as probabilities, at one scale.
#[derive(Clone, Copy)]
pub(super) struct Odds {
    /// The scale is 2 to this power.
    exponent: f64,
    pub scale: f64,
    /// ln Σ exp(−cost), over all words.
    pub mass: f64,
    entropy: f64,
    /// ln q^(n − k).
    redundancy: f64,
}

impl Odds {
    pub fn at(code: &Code, costs: &SymbolCosts, exponent: f64) -> Self {
        let scale = exponent.exp2();
        let Spread { mass, entropy } = costs.spread(0..code.length(), scale);
        let redundancy = (code.length() - code.dimension()) as f64 * (costs.q as f64).ln();
        Self { exponent, scale, mass, entropy, redundancy }
    }

    /// At a scale that suits the passes, which is this one if its entropy is in range.
    pub fn for_passes(self, code: &Code, costs: &SymbolCosts) -> Self {
        // The entropy falls as the scale rises.
        self.bisect(code, costs, COARSE_STEP, |odds| {
            let share = odds.entropy / odds.redundancy;
            (!ENTROPY.contains(&share)).then_some(share > *ENTROPY.end())
        })
    }

    /// The logarithm of the odds of a codeword at the scale that favours it most, or once that reaches [`SURE`].
    ///
    /// It is concave in the scale, and peaks where the mean cost of all words is the codeword's own.
    pub fn at_best(self, code: &Code, costs: &SymbolCosts, cost: f64) -> f64 {
        let mut best = f64::NEG_INFINITY;
        if cost.is_finite() {
            self.bisect(code, costs, FINE_STEP, |odds| {
                best = best.max(odds.of(cost));
                (best < SURE).then_some(odds.entropy - odds.mass > cost * odds.scale)
            });
        }
        best
    }

    /// At about the scale that favours a codeword most. If that is the one sent, this makes true likelihoods of the costs.
    pub fn fitted(self, code: &Code, costs: &SymbolCosts, cost: f64) -> Self {
        self.bisect(code, costs, COARSE_STEP, |odds| {
            let mean_cost = odds.entropy - odds.mass;
            (!FIT.contains(&(mean_cost / (cost * odds.scale)))).then_some(mean_cost > cost * odds.scale)
        })
    }

    /// Widens the bounds on the exponent, and then bisects down to steps of `finest`. `wants_more` says whether the scale
    /// should rise, unless it will do.
    fn bisect(
        mut self,
        code: &Code,
        costs: &SymbolCosts,
        finest: f64,
        mut wants_more: impl FnMut(&Self) -> Option<bool>,
    ) -> Self {
        let mut step = 1.0;
        let mut last_direction = None;
        let mut is_bracketed = false;
        while let Some(direction) = wants_more(&self).map(|more| if more { 1.0 } else { -1.0 }) {
            if step < finest || direction * self.exponent >= FURTHEST {
                break;
            }
            is_bracketed |= last_direction == Some(-direction);
            if last_direction.replace(direction).is_some() {
                step *= if is_bracketed { 0.5 } else { 2.0 };
            }
            self = Self::at(code, costs, (self.exponent + direction * step).clamp(-FURTHEST, FURTHEST));
        }
        self
    }

    /// The logarithm of the odds of a codeword with this cost.
    fn of(&self, cost: f64) -> f64 {
        self.redundancy - self.mass - cost * self.scale
    }

    /// Whether a codeword with this cost is as good as certain.
    pub fn are_sure(&self, cost: f64) -> bool {
        self.of(cost) >= SURE
    }

    /// Whether a codeword is worth naming: these odds, of the word as given, favour it, or its [best](Self::at_best) suffice.
    pub fn are_real(&self, code: &Code, cost: f64, best: f64) -> bool {
        let depth = self.redundancy * code.dimension() as f64 / code.length() as f64;
        self.of(cost) > 0.0 || best > (DEPTH_SHARE * depth - SURE).min(MOST_NEEDED)
    }

    /// Whether the word leaves far more open than the checks can settle: as given, and as samples of BPSK if it may be those.
    pub fn is_too_noisy(&self, code: &Code, costs: &SymbolCosts) -> bool {
        let is_open = |odds: &Self| odds.entropy > odds.redundancy + SURE;
        is_open(self) && costs.scale_as_samples().is_none_or(|scale| is_open(&Self::at(code, costs, scale.log2())))
    }

    /// A cost as the passes take it.
    pub fn scaled(&self, cost: f64) -> f64 {
        (cost * self.scale).min(DEAREST)
    }

    /// The least probability that the passes give a symbol, beside the best one's.
    pub fn least_weight() -> f64 {
        (-DEAREST).exp()
    }
}
