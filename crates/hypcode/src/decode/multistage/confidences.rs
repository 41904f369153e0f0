//! Decoding with a confidence for each symbol, by Forney's generalized minimum distance decoding.
//!
//! If a codeword costs less than half the distance, then erasing the symbols below some confidence leaves it with
//! 2t + e below the distance. So it is enough to try each threshold.

use super::on_grid::GridCorrector;
use crate::{
    decode::{cause::Cause, decoder::Received},
    error::Result,
    kernel::by_width,
    work::{Progress, cut_offs::UNSIEVED_TRIALS},
};

/// The weight of a symbol whose confidence is 1.
const CERTAIN: u64 = 1 << 30;

/// A word's confidences as whole numbers, and its doubtful positions.
struct Weights {
    by_position: Vec<u64>,
    /// The positions whose weight is less than [`CERTAIN`], least first.
    doubtful: Vec<u32>,
}

impl Weights {
    fn new(confidences: &[f64], erasures: &[usize]) -> Self {
        let mut by_position: Vec<u64> = confidences.iter().map(|w| (w * CERTAIN as f64).round() as u64).collect();
        erasures.iter().for_each(|&position| by_position[position] = 0);
        let mut doubtful: Vec<u32> = (0..by_position.len() as u32).collect();
        doubtful.retain(|&position| by_position[position as usize] < CERTAIN);
        doubtful.sort_by_key(|&position| by_position[position as usize]);
        Self { by_position, doubtful }
    }

    fn of(&self, position: u32) -> u64 {
        self.by_position[position as usize]
    }

    /// The numbers of doubtful positions to erase, in order.
    fn trials(&self, distance: usize) -> Vec<usize> {
        let weight = |rank: usize| self.doubtful.get(rank).map_or(CERTAIN, |&position| self.of(position));
        let is_threshold = |&count: &usize| weight(count) > count.checked_sub(1).map_or(0, weight);
        // An odd check that is left over corrects no error, so it may as well fill one more erasure.
        let evened = |count: usize| (count + (distance - 1 - count) % 2).min(self.doubtful.len());
        let mut trials: Vec<usize> =
            (0..distance.min(self.doubtful.len() + 1)).filter(is_threshold).map(evened).collect();
        trials.dedup();
        trials
    }

    /// Whether `position` is among the first `count` doubtful ones.
    fn is_erased(&self, position: u32, count: usize) -> bool {
        self.doubtful[..count].last().is_some_and(|&last| (self.of(position), position) <= (self.of(last), last))
    }
}

/// The codeword that costs less than half the distance, within the corrector's radius, or why there is none.
///
/// The input is valid.
pub(super) fn decode(
    corrector: &mut GridCorrector,
    received: Received<'_>,
    confidences: &[f64],
    progress: &Progress,
) -> Result<Result<Vec<u16>, Option<Cause>>> {
    let radius = corrector.radius();
    let distance = corrector.code().distance();
    let weights = Weights::new(confidences, received.erasures);
    let erased = weights.doubtful.partition_point(|&position| weights.of(position) == 0);

    // Twice the cost of a codeword is the doubt, plus twice the weight of the symbols that it changes.
    let doubt: u64 = weights.doubtful.iter().map(|&position| CERTAIN - weights.of(position)).sum();
    let allowance = (distance as u64 * CERTAIN).saturating_sub(doubt);
    if erased >= distance {
        return Ok(Err(Some(Cause::TooManyErasures { distance })));
    } else if allowance == 0 {
        return Ok(Err(Some(Cause::TooLittleConfidence { distance })));
    }

    let trials = weights.trials(distance);
    progress.start(trials.len() as u64);
    let mut sieve = None;
    let mut rejected: Option<Vec<u32>> = None;
    for (trial, &count) in trials.iter().enumerate() {
        progress.check()?;
        progress.advance(1);
        let erasures = &weights.doubtful[..count];
        // While the last codeword found is within reach, no other is.
        let errors = |changed: &[u32]| changed.iter().filter(|&&position| !weights.is_erased(position, count)).count();
        if rejected.as_ref().is_some_and(|changed| 2 * errors(changed) + count < distance) {
            continue;
        }
        if trial >= UNSIEVED_TRIALS
            && let Some(sieve) = sieve.get_or_insert_with(|| corrector.sieve(received.symbols))
            && !by_width!(sieve, sieve => sieve.decodes(erasures))
        {
            continue;
        }
        let Some(changed) = corrector.locate(received.symbols, erasures) else { continue };
        let twice_changed = 2 * changed.iter().map(|&position| weights.of(position)).sum::<u64>();
        if twice_changed < allowance {
            // A smaller radius bounds the errors alone, as it does beside erasures.
            if radius < corrector.code().radius() && twice_changed >= (2 * radius as u64 + 1) * CERTAIN {
                return Ok(Err(None));
            }
            let mut word = received.symbols.to_vec();
            if corrector.commit(&mut word) {
                return Ok(Ok(word));
            }
            break;
        }
        rejected = Some(changed);
    }
    let is_hard = erased == weights.doubtful.len();
    Ok(Err(if is_hard { Cause::of_erasures(erased, radius, distance) } else { Some(Cause::TooCostly { distance }) }))
}
