//! A few errors past the radius, over a small alphabet: change a few symbols at random, and decode again.
//!
//! With t + j errors, a trial succeeds if its j changes all mend one. A binary BCH code with t + 1 errors so takes about
//! n/t trials. That serves a subfield subcode, whose parent's lists are mostly of words outside the subfield.

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng, seq::IndexedRandom};

use crate::{
    code::Code,
    decode::{
        decoder::Decoder,
        multistage::{Corrector, Multistage},
    },
    error::Result,
    work::{CALL_WORK, Meter},
};

/// The trials for each number of changes, as a multiple of those that one success takes. It misses once in e to this.
const THOROUGHNESS: f64 = 8.0;

/// More changes are not tried once the work left gives them a smaller chance than this.
const LEAST_CHANCE: f64 = 0.01;

/// A codeword that has as few errors past the radius as it finds, and fewer than `to_beat`. `erasures` are in order.
pub(crate) fn by_flips(
    corrector: &mut Corrector,
    code: &Code,
    (word, erasures): (&[u16], &[usize]),
    to_beat: usize,
    meter: &mut Meter,
) -> Result<Option<Vec<u16>>> {
    let field = code.field();
    let present = Vec::from_iter((0..word.len()).filter(|position| erasures.binary_search(position).is_err()));
    let Some(radius) = (code.distance() - 1).checked_sub(erasures.len()).map(|checks| checks / 2) else {
        return Ok(None);
    };
    let work = work_of_trial(code, erasures);
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    let mut trial = word.to_vec();
    for errors in radius + 1..to_beat.min(present.len() + 1) {
        let changes = errors - radius;
        let misses = |done: usize| (present.len() - done) as f64 * (field.order() - 1) as f64 / (errors - done) as f64;
        let trials_for_one: f64 = (0..changes).map(misses).product();
        if ((meter.left() / work) as f64) < LEAST_CHANCE * trials_for_one {
            break;
        }
        for _ in 0..(THOROUGHNESS * trials_for_one) as u64 {
            if meter.charge(work).is_none() {
                return Ok(meter.check().map(|()| None)?);
            }
            trial.copy_from_slice(word);
            for &position in present.sample(rng, changes) {
                trial[position] = field.add(trial[position], rng.random_range(1..field.order()) as u16);
            }
            if corrector.correct(&mut trial, erasures)?.is_some() {
                return Ok(Some(trial));
            }
        }
    }
    Ok(None)
}

/// On packed bits, most of it is a byte for each position and each error, in vectors.
fn work_of_trial(code: &Code, erasures: &[usize]) -> u64 {
    match code.bit_generator().and_then(|generator| generator.errors).filter(|_| erasures.is_empty()) {
        Some(t) => (code.length() * (2 + t / 8) + 32 * t * t) as u64 + 4 * CALL_WORK,
        None => 4 * Multistage::new(code).work().count() as u64 + 16 * CALL_WORK,
    }
}
