//! Each exponent's risk by calculation: for `stages`, and for the paths over GF(2).

use crate::{
    channel::predict::{
        Rates,
        lines::{LineModel, SymbolNoise},
        stages::{MOST_PAIRED_LINES, followed, too_heavy},
        trials::{best_pair_fails, best_trial_fails},
    },
    decode::multistage::moved_axis,
    work::{Cancelled, Progress},
};

/// The most length × lines² for which the trials are taken in pairs. That takes about a tenth of a second.
const MOST_PAIRED_WORK: usize = 1 << 32;

/// Below this, the order of the risks hardly matters to anyone.
const NEGLIGIBLE_RISK: f64 = 1e-40;

/// For each exponent, the chance that its stage fails if it is the last that the stage's slice has.
pub(super) fn risks_of_stages(sides: &[usize], noise: SymbolNoise, progress: &Progress) -> Result<Vec<f64>, Cancelled> {
    let n: usize = sides.iter().product();
    let shift = moved_axis(sides).map_or(0, |long| long + 1);
    let rotated = [&sides[shift..], &sides[..shift]].concat();
    let lines = rotated[rotated.len() - 1];
    let is_paired = lines <= MOST_PAIRED_LINES && n.saturating_mul(lines * lines) <= MOST_PAIRED_WORK;
    let risks = RiskModel { noise, is_paired, progress }.of_word(&rotated, noise.rates)?;

    // Rotating the axes has transposed the exponents.
    let rows: usize = sides[..shift].iter().product();
    let columns = n / rows;
    Ok((0..n).map(|at| risks[at % columns * rows + at / columns]).collect())
}

struct RiskModel<'a> {
    noise: SymbolNoise,
    is_paired: bool,
    progress: &'a Progress,
}

impl RiskModel<'_> {
    /// The risks on two sides or more, for a word with these rates.
    fn of_word(&self, sides: &[usize], rates: Rates) -> Result<Vec<f64>, Cancelled> {
        let stages = LineModel::new(SymbolNoise { rates, ..self.noise }, sides[0]);
        let slices = stages.map(|trials| self.of_slice(&sides[1..], &trials)).collect::<Result<Vec<_>, _>>()?;
        Ok(slices.into_iter().rev().flatten().collect())
    }

    /// The risks in the slice of a stage that has these trials.
    fn of_slice(&self, sides: &[usize], trials: &[Rates]) -> Result<Vec<f64>, Cancelled> {
        self.progress.check()?;
        if let &[lines] = sides {
            let mut by_checks = match self.is_paired {
                true => best_pair_fails(trials, lines, 0..lines, NEGLIGIBLE_RISK),
                false => best_trial_fails(trials, lines, 0..lines),
            };
            by_checks.reverse();
            return Ok(by_checks);
        }
        let rates = followed(trials, sides)[0];
        // A line that is too heavy for all the stages defeats any slice but zero.
        let least = too_heavy(sides, rates);
        Ok(self.of_word(sides, rates)?.into_iter().map(|risk| risk.max(least)).collect())
    }
}

/// Over GF(2), the Bhattacharyya parameter of each coefficient, from that of the channel, as for a polar code.
pub(super) fn risks_of_paths(sides: &[usize], bhattacharyya: f64) -> Vec<f64> {
    // A bit that is seen twice has z². A sum of two bits has 2z − z² on an erasure channel, z·√(2 − z²) on a symmetric
    // one, and something between them on any other.
    let halves = |z: f64| [z * z, (2.0 * z - z * z).midpoint(z * (2.0 - z * z).sqrt())];
    sides
        .iter()
        .filter(|&&side| side == 2)
        .fold(vec![bhattacharyya], |risks, _| risks.into_iter().flat_map(halves).collect())
}
