//! Generalized minimum distance decoding, and what it proves about the codewords that it does not find.
//!
//! A trial erases the e positions of least margin. It finds every codeword with 2t + e ≤ D, for the distance D and
//! the t other positions where the codeword lacks the best symbol. So a codeword that no trial finds has
//! t > (D − e)/2 for each e, and each of those positions costs it that position's margin.

use super::{
    gains::{Gains, Score},
    unproved::Stop,
    workspace::Workspace,
};
use crate::{kernel::Symbol, work::Meter};

/// The ceiling that [`run`] proves on a hard word with so many erasures, in units of one symbol's gain.
pub(super) fn hard_ceiling(length: usize, erasures: usize, checks: usize) -> Score {
    let missed = if erasures <= checks { fewest_errors_missed(checks, erasures) } else { 0 };
    (length - erasures) as Score - missed
}

fn fewest_errors_missed(checks: usize, erased: usize) -> Score {
    ((checks + 1 - erased) / 2 + 1) as Score
}

/// Returns a ceiling, and all codewords that score more. It does nothing if that would not be under `known`.
pub(super) fn run<S: Symbol>(
    gains: &Gains,
    checks: usize,
    known: Score,
    space: &mut Workspace<S>,
    meter: &mut Meter,
) -> Result<(Score, Vec<Vec<u16>>), Stop> {
    let order = gains.by_margin();
    // How much the margin rises at each rank. Where it does not, a trial would prove nothing more.
    let rise =
        |rank: usize| gains.margin(order[rank]) - rank.checked_sub(1).map_or(0, |last| gains.margin(order[last]));
    let loss: Score = (0..=checks).map(|erased| rise(erased) * fewest_errors_missed(checks, erased)).sum();
    let ceiling = gains.total() - loss;
    let Some(last_trial) = (0..=checks).rfind(|&erased| rise(erased) > 0).filter(|_| ceiling < known) else {
        return Ok((known, Vec::new()));
    };

    meter.spend(space.solving_work(checks) + (last_trial as u64 + 1) * space.erasing_work())?;
    let word = gains.best_word();
    let mut pencil = space.pencil(checks, &word);
    let mut is_erased = vec![false; word.len()];
    let mut found: Vec<Vec<u16>> = Vec::new();
    for erased in 0..=last_trial {
        let mut supports = Vec::new();
        if rise(erased) > 0 {
            pencil.visit_shortest(&space.axis, |roots| {
                let errors = roots.iter().map(|&x| x as usize).filter(|&x| !is_erased[x]);
                let is_needed = errors.map(|x| gains.margin(x)).sum::<Score>() < loss;
                let lies_within = |codeword: &Vec<u16>| {
                    (0..word.len()).all(|x| codeword[x] == word[x] || roots.binary_search(&(x as u32)).is_ok())
                };
                supports.extend((is_needed && !found.last().is_some_and(lies_within)).then(|| roots.to_vec()));
            });
        }
        for support in supports {
            meter.spend(space.solving_work(checks))?;
            found.extend(space.correct(checks, &support));
        }
        if erased < last_trial {
            pencil.erase(&space.axis, order[erased]);
            is_erased[order[erased]] = true;
        }
    }
    Ok((ceiling, found))
}
