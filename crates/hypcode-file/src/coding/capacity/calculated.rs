//! The chance that small pieces of damage, at random places, are not repaired.
//!
//! A piece hits few columns of a word, and none twice. So each word meets a symmetric channel, and the library predicts
//! what its stages do there.

use hypcode::unstable::{Rates, profile_failure};

use crate::coding::{
    layout::{Layout, SECTOR},
    profile::Profile,
};

/// The chance of failure that is still called likely to be repaired.
const LIKELY: f64 = 1e-3;

/// A count is found to so many bits, since the estimate says nothing about the rest.
const TELLING_BITS: u32 = 12;

#[derive(Clone, Copy)]
pub(crate) enum Damage {
    Sectors,
    Bytes,
}

/// The most of that damage, up to `all`, that is very likely repaired.
pub(super) fn likely(layout: &Layout, damage: Damage, all: u64) -> u64 {
    let mut count = 0;
    for bit in (0..u64::BITS - all.leading_zeros()).rev() {
        if count >> bit >= 1 << TELLING_BITS {
            break;
        }
        let more = count | 1 << bit;
        if more <= all && failure_chance(layout, damage, more) <= LIKELY {
            count = more;
        }
    }
    count
}

/// An upper estimate: the sum of the predictions for all the words.
pub(crate) fn failure_chance(layout: &Layout, damage: Damage, count: u64) -> f64 {
    let share = |piece: usize| (count as f64 * piece as f64 / layout.length as f64).min(1.0);
    let (piece, rates) = match damage {
        Damage::Sectors => (SECTOR, Rates { errors: 0.0, erasures: share(SECTOR) }),
        Damage::Bytes => (1, Rates { errors: share(1), erasures: 0.0 }),
    };
    // A piece's symbols in a word are neighbours, so a bundle of columns fares as one line.
    let bundle = piece.div_ceil(layout.groups.iter().copied().min().unwrap_or(1));
    let shape = layout.words.shape;
    let columns = usize::from(shape.columns);
    let bundles = columns.div_ceil(bundle);
    let in_bundles = |&checks: &usize| if checks == columns { bundles } else { checks / bundle };
    let checks = Vec::from_iter(Profile::of(&layout.words).allowed[1..=usize::from(shape.rows)].iter().map(in_bundles));
    profile_failure(layout.words.code.field().order(), bundles, &checks, rates)
        * layout.groups.iter().sum::<usize>() as f64
}
