//! The chance that the stages fail to guess a word: an estimate that errs on the safe side.
//!
//! ```text
//! failure(code, noise):
//!     for each stage, taking the earlier ones to have been right:
//!         find the rates of errors and erasures among the lines, in each trial       (LineModel)
//!         add the chance that the slice fails in its best trial, by this same method
//!     add the chance that some line is too heavy for all the stages
//! ```
//!
//! It is never above the chance that the word is past the radius.

use super::{
    lines::{LineModel, SymbolNoise},
    trials::{best_pair_fails, best_trial_fails, both_fail},
    weight::Rates,
};
use crate::{
    code::Downset,
    work::{Cancelled, Progress},
};

/// A part that is below this share of the sum so far is not worked out more closely.
const NEGLIGIBLE_SHARE: f64 = 1e-3;

/// The share of one trial's failures below which a second trial's gain is not followed.
const LEAST_GAIN: f64 = 1e-9;

/// The most lines for which trials are taken in pairs.
pub(crate) const MOST_PAIRED_LINES: usize = 1 << 10;

/// A slice with more axes than this is followed through one trial alone, since each axis multiplies the work.
const MOST_BRANCHING_AXES: usize = 3;

/// The model is so close that its small omissions, such as a wrong codeword that is cheaper, could make it too low.
const MARGIN: f64 = 1.25;

/// Words within the radius are taken out of the count if those past it have less than this share.
const SELDOM: f64 = 0.2;

/// The estimate for a downset on these sides, which are in the decoder's order.
pub(crate) fn failure(
    code: &Downset,
    sides: &[usize],
    noise: SymbolNoise,
    progress: &Progress,
) -> Result<f64, Cancelled> {
    let past_radius = |rates: Rates| rates.chance_above(code.length, code.distance - 1);
    let most = past_radius(noise.rates);
    if sides.len() == 1 || most == 0.0 {
        return Ok(most);
    }
    // For each way F to fail, P(F)/P(past the radius). That bounds P(F | past the radius).
    let shares = |rates: Rates, stop: StageEnd| {
        let bounds = Bounds { negligible: 0.0, ceiling: past_radius(rates) };
        let ways = Walk { progress }.ways(code, sides, SymbolNoise { rates, ..noise }, bounds, stop)?;
        Ok(Vec::from_iter(ways.into_iter().map(|chance| chance / bounds.ceiling)))
    };
    let share: f64 = if most < SELDOM {
        // The bound is loose where F mostly happens within the radius, so take it again for noise that is tilted up to
        // the radius. A tilt keeps P(F | weight) and makes heavier words likelier, so P(F | past the radius) only rises.
        let tilted = noise.rates.tilted(code.distance as f64 / code.length as f64);
        shares(noise.rates, StageEnd::Never)?
            .into_iter()
            .zip(shares(tilted, StageEnd::Never)?)
            .map(|(a, b)| a.min(b))
            .sum()
    } else {
        shares(noise.rates, StageEnd::AtSum)?.into_iter().sum()
    };
    Ok(most * (MARGIN * share).min(1.0))
}

/// The trials to follow into a slice on these sides, the quietest first.
pub(crate) fn followed(trials: &[Rates], sides: &[usize]) -> Vec<Rates> {
    // A measure of Bhattacharyya's kind, by which an error counts as two erasures.
    let noise = |trial: &Rates| {
        let [right, erased, wrong] = trial.by_weight();
        erased + 2.0 * (wrong * right.max(wrong)).sqrt()
    };
    let mut trials = trials.to_vec();
    trials.sort_by(|a, b| noise(a).total_cmp(&noise(b)));
    trials.truncate(if sides.len() <= MOST_BRANCHING_AXES { trials.len() } else { 1 });
    trials
}

/// The range outside which a chance need not be known.
#[derive(Clone, Copy)]
struct Bounds {
    negligible: f64,
    ceiling: f64,
}

/// Whether the stages left are skipped once the sum has reached the ceiling.
#[derive(Clone, Copy, PartialEq)]
enum StageEnd {
    AtSum,
    Never,
}

struct Walk<'a> {
    progress: &'a Progress,
}

impl Walk<'_> {
    /// The chances of the ways to fail: by a line that is too heavy, and at each stage.
    fn ways(
        &self,
        code: &Downset,
        sides: &[usize],
        noise: SymbolNoise,
        bounds: Bounds,
        stop: StageEnd,
    ) -> Result<Vec<f64>, Cancelled> {
        let lines = LineModel::new(noise, sides[0]);
        let mut sum = any_of(code.length / sides[0], lines.chance_above(code.stages()));
        let mut ways = vec![sum];
        for (stage, trials) in lines.take(code.stages()).enumerate() {
            self.progress.check()?;
            let ceiling = if stop == StageEnd::AtSum { bounds.ceiling - sum } else { bounds.ceiling };
            if ceiling <= 0.0 {
                break;
            }
            let negligible = bounds.negligible.max(NEGLIGIBLE_SHARE * sum.min(ceiling) / sides[0] as f64);
            let bounds = Bounds { negligible, ceiling };
            let chance = self.stage_failure(code.slice_of_stage(stage), &sides[1..], noise, &trials, bounds)?;
            ways.push(chance);
            sum += chance;
        }
        Ok(ways)
    }

    fn stage_failure(
        &self,
        slice: &Downset,
        sides: &[usize],
        noise: SymbolNoise,
        trials: &[Rates],
        bounds: Bounds,
    ) -> Result<f64, Cancelled> {
        let any_noise = any_of(slice.length, trials[0].errors + trials[0].erasures);
        if slice.size == 0 {
            return Ok(0.0);
        } else if any_noise <= bounds.negligible {
            return Ok(any_noise);
        } else if let &[lines] = sides {
            let checks = slice.checks()..slice.checks() + 1;
            let of_one = best_trial_fails(trials, lines, checks.clone())[0];
            if of_one <= bounds.negligible || lines > MOST_PAIRED_LINES {
                return Ok(of_one);
            }
            let of_pair = |pair: &[Rates]| both_fail(pair[0], pair[1], lines, checks.clone(), LEAST_GAIN * of_one)[0];
            return Ok(trials.windows(2).map(of_pair).fold(of_one, f64::min));
        }
        let of_one = followed(trials, sides).into_iter().try_fold(bounds.ceiling, |ceiling, rates| {
            let ways =
                self.ways(slice, sides, SymbolNoise { rates, ..noise }, Bounds { ceiling, ..bounds }, StageEnd::AtSum)?;
            Ok(ceiling.min(ways.iter().sum()))
        })?;
        if of_one <= bounds.negligible || sides.len() > 2 || slice.length > MOST_PAIRED_LINES {
            return Ok(of_one);
        }
        // On two axes, a trial within the slice's radius fails only by a line that is too heavy.
        let of_pair = |pair: &[Rates]| {
            let past_radius =
                best_pair_fails(pair, slice.length, slice.distance - 1..slice.distance, LEAST_GAIN * of_one);
            past_radius[0] + too_heavy(sides, pair[0]) + too_heavy(sides, pair[1])
        };
        Ok(trials.windows(2).map(of_pair).fold(of_one, f64::min))
    }
}

/// The chance that some line of a word on these sides is too heavy even for a stage on each of its points.
pub(crate) fn too_heavy(sides: &[usize], rates: Rates) -> f64 {
    any_of(sides[1..].iter().product(), rates.chance_above(sides[0], sides[0]))
}

/// The chance that at least one of so many independent events happens.
fn any_of(count: usize, chance: f64) -> f64 {
    -libm::expm1(count as f64 * libm::log1p(-chance.min(1.0)))
}
