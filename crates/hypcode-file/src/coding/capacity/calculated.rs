//! The chance that small pieces of damage, at random places, are not repaired.
//!
//! A piece hits few columns of a word, and none twice. So the weights of the columns are binomial, and nearly independent.

use crate::coding::{
    layout::{Layout, SECTOR},
    profile::Profile,
};

/// The chance of failure that is still called likely to be repaired.
const LIKELY: f64 = 1e-3;

#[derive(Clone, Copy)]
pub(crate) enum Damage {
    Sectors,
    Bytes,
}

/// The most of that damage, up to `all`, that is very likely repaired.
pub(super) fn likely(layout: &Layout, damage: Damage, all: u64) -> u64 {
    let mut count = 0;
    for bit in (0..u64::BITS - all.leading_zeros()).rev() {
        let more = count | 1 << bit;
        if more <= all && failure_chance(layout, damage, more) <= LIKELY {
            count = more;
        }
    }
    count
}

/// An upper estimate. It adds up, over all words and weights, the chance that too many columns have that weight.
///
/// It leaves out that a column with errors can pass for a lighter one, with a chance of 1/256 at a stage.
pub(crate) fn failure_chance(layout: &Layout, damage: Damage, count: u64) -> f64 {
    let shape = layout.words.shape;
    let shard = layout.groups.iter().copied().min().unwrap_or(1);
    let (piece, weight) = match damage {
        Damage::Sectors => (SECTOR, 1),
        Damage::Bytes => (1, 2),
    };
    // A piece's symbols in a word are neighbours, so whole bundles of columns fare alike.
    let bundle = piece.div_ceil(shard);
    let bundles = usize::from(shape.columns).div_ceil(bundle);
    let hits_bundle = (f64::from(shape.rows) * piece as f64 / layout.length as f64).min(1.0);
    let too_many = |(least, &allowed): (usize, &usize)| {
        // A column whose errors use up all the syndromes so far looks like a heavier one, and is erased with those.
        let least = if allowed > 0 { least + 1 - weight } else { least };
        let is_heavy = at_least(least.div_ceil(weight) as u64, count, hits_bundle);
        at_least((allowed / bundle + 1) as u64, bundles as u64, is_heavy)
    };
    let allowed = Profile::of(&layout.words).allowed;
    // Of the weights that allow equally many columns, the least decides.
    let steps = allowed.iter().enumerate().skip(1).filter(|&(least, &count)| count < allowed[least - 1]);
    let per_word: f64 = steps.map(too_many).sum();
    per_word * layout.groups.iter().sum::<usize>() as f64
}

/// The chance of `least` or more successes in so many trials, or 1 where that many are expected.
fn at_least(least: u64, trials: u64, chance: f64) -> f64 {
    if least > trials {
        return 0.0;
    } else if least as f64 <= trials as f64 * chance {
        return 1.0;
    }
    let ratio = |successes: u64| (trials - successes) as f64 / (successes + 1) as f64 * chance / (1.0 - chance);
    let log_first = trials as f64 * (-chance).ln_1p() + (0..least).map(|successes| ratio(successes).ln()).sum::<f64>();
    let mut term = log_first.exp();
    let mut sum = 0.0;
    for successes in least..=trials {
        sum += term;
        term *= ratio(successes);
        if term <= sum * f64::EPSILON {
            break;
        }
    }
    sum.min(1.0)
}
