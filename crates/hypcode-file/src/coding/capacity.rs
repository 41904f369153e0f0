//! What a layout repairs: for certain, and by a calculated chance.
//!
//! Give each column of a word its *weight*: its erasures, and twice its errors. Let t(b) be the number of checks in row
//! R − b of the grid. The stages decode the word if, for each b, at most t(b) columns weigh b or more. For erasures that
//! is certain. With errors, the columns that weigh b − 1 count too; and it leaves out that a heavy column can pass for a
//! light one, with a chance of 1/256 at a stage, and then counts twice there.

use std::fmt;

use super::{
    layout::{Layout, SECTOR, STRIPE},
    ranges::within,
    shape::{BYTES, Shape},
    words::{DATA, PARITY, Words},
};
use crate::limits::DEFAULT_OVERHEAD;

/// The chance of failure that is still called likely to be repaired.
const LIKELY: f64 = 1e-3;

/// The damage that a parity file repairs while it is intact itself. Each figure stands for that damage alone.
///
/// It prints as a sentence such as `repairs any run of 12.3 MiB, and very likely 2,200 lost sectors or …`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Capacity {
    /// The longest run of bytes, anywhere, whose repair is guaranteed.
    pub run: u64,
    /// The sectors of 4 KiB, lost at random places, that are repaired with a chance of 99.9% or more.
    pub sectors: u64,
    /// The same for wrong bytes at random places.
    pub bytes: u64,
}

/// The shape at the default overhead, or with as much more as it takes to repair any run that is a sector long.
pub(crate) fn default_shape(length: u64) -> Shape {
    let run = length.min(SECTOR as u64);
    let least = (DEFAULT_OVERHEAD / 100.0).max(2.0 * SECTOR as f64 / length.max(2 * SECTOR as u64) as f64);
    let suffices = |&shape: &Shape| Layout::new(shape, length, &BYTES).is_none_or(|layout| sure_run(&layout, 1) >= run);
    let overheads = std::iter::successors(Some(least), |overhead| Some(overhead * 1.01));
    overheads.map(|overhead| Shape::staircase(length, overhead)).find(suffices).expect("the overheads never end")
}

impl Capacity {
    /// For a layout of so many files.
    pub(crate) fn new(layout: &Layout, files: usize) -> Self {
        let run = sure_run(layout, files);
        let sectors = layout.length.div_ceil(SECTOR as u64);
        if run == layout.length {
            return Self { run, sectors, bytes: run };
        }
        let [sectors, bytes] = [(sectors, Damage::Sectors), (layout.length, Damage::Bytes)]
            .map(|(all, damage)| most(all, |count| failure_chance(layout, damage, count) <= LIKELY));
        Self { run, sectors, bytes }
    }
}

/// The greatest count up to `all` that `holds`, given that those below it do.
fn most(all: u64, holds: impl Fn(u64) -> bool) -> u64 {
    let bits = (0..u64::BITS - all.leading_zeros()).rev();
    bits.fold(0, |count, bit| Some(count | 1 << bit).filter(|&more| more <= all && holds(more)).unwrap_or(count))
}

/// t(b), for b from 0 to R + 1.
fn allowed(words: &Words) -> Vec<usize> {
    let (rows, columns) = (usize::from(words.shape.rows), usize::from(words.shape.columns));
    let checks =
        |row: usize| within(&words.positions[PARITY], row * columns..(row + 1) * columns).map(|range| range.len());
    [columns].into_iter().chain((0..rows).rev().map(|row| checks(row).sum())).chain([0]).collect()
}

/// The most shards of the data that may be erased in a row, wherever they start.
pub(crate) fn sure_shards(words: &Words) -> usize {
    let (allowed, columns) = (allowed(words), usize::from(words.shape.columns));
    let column_of = Vec::from_iter(words.each_position(DATA).map(|position| position % columns));
    // For the run from `start` to `end`: the weight of each column, and the columns of at least each weight.
    let (mut weights, mut heavy) = (vec![0; columns], vec![0; allowed.len()]);
    let (mut start, mut sure) = (0, column_of.len());
    for (end, &column) in column_of.iter().enumerate() {
        weights[column] += 1;
        let weight = weights[column];
        heavy[weight] += 1;
        while heavy[weight] > allowed[weight] {
            sure = sure.min(end - start);
            heavy[weights[column_of[start]]] -= 1;
            weights[column_of[start]] -= 1;
            start += 1;
        }
    }
    sure
}

/// The longest run of bytes that is always repaired.
fn sure_run(layout: &Layout, files: usize) -> u64 {
    let shards = sure_shards(&layout.words);
    let Some(words) = layout.groups.iter().min().filter(|_| shards < layout.words.code.dimension()) else {
        return layout.length;
    };
    // A run spoils the sectors at both its ends. Those of a folder's files start anywhere.
    let in_group = match files {
        1 => (shards * words / SECTOR).saturating_sub(1) * SECTOR,
        _ => (shards * words).saturating_sub(2 * SECTOR),
    };
    // The groups share a run by whole stripes, and a folder's short stripes may leave a group two more.
    let stripes = (shards * words / STRIPE).saturating_sub(if files > 1 { 2 } else { 0 });
    let shared = (layout.groups.len() as u64 * (stripes * STRIPE) as u64).saturating_sub(2 * SECTOR as u64);
    shared.max(in_group as u64).min(layout.length)
}

#[derive(Clone, Copy)]
pub(crate) enum Damage {
    Sectors,
    Bytes,
}

/// An upper estimate of the chance that so much damage, at random places, is not repaired.
///
/// It adds up, over all words and weights, the chance that too many columns have that weight.
pub(crate) fn failure_chance(layout: &Layout, damage: Damage, count: u64) -> f64 {
    let (words, shard) = (&layout.words, layout.groups.iter().copied().min().unwrap_or(1));
    let (rows, columns) = (usize::from(words.shape.rows), usize::from(words.shape.columns));
    // The bytes that go wrong together, the symbols of one word among them, and the weight of each.
    let (unit, symbols, weight) = match damage {
        Damage::Sectors => (SECTOR, SECTOR.div_ceil(shard), 1),
        Damage::Bytes => (1, 1, 2),
    };
    // Its symbols are neighbours, so whole bundles of columns fare alike, and each may be hit more than once.
    let (bundle, hits) = (symbols.min(columns), symbols.div_ceil(columns));
    // A unit's chance to hit a given bundle: the bytes of the bundle's symbols, among all the bytes.
    let in_bundle = (rows.div_ceil(hits) as f64 * unit as f64 / layout.length as f64).min(1.0);
    let too_many = |(least, &allowed): (usize, &usize)| {
        // A column whose errors use up all the syndromes so far looks like a heavier one, and is erased with those.
        let least = if allowed > 0 { least + 1 - weight } else { least };
        let is_heavy = at_least(least.div_ceil(weight * hits) as u64, count, in_bundle);
        at_least((allowed / bundle + 1) as u64, columns.div_ceil(bundle) as u64, is_heavy)
    };
    let allowed = allowed(words);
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
    let (mut term, mut sum) = (log_first.exp(), 0.0);
    for successes in least..=trials {
        sum += term;
        term *= ratio(successes);
        if term <= sum * f64::EPSILON {
            break;
        }
    }
    sum.min(1.0)
}

impl fmt::Display for Capacity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { run, sectors, bytes } = *self;
        let counted = |count: u64, what: &str| format!("{count} {what}{}", if count == 1 { "" } else { "s" });
        let unit = [(40, "TiB"), (30, "GiB"), (20, "MiB"), (10, "KiB")].into_iter().find(|(bits, _)| run >> bits > 0);
        // Rounded down, since it is a promise.
        let length = unit.map_or_else(
            || counted(run, "byte"),
            |(bits, name)| format!("{} {name}", ((run * 10) >> bits) as f64 / 10.0),
        );
        let bytes = counted(bytes, "wrong byte");
        match (run, sectors) {
            (0, 0) => write!(f, "very likely repairs {bytes}, but no lost sector"),
            (0, _) => write!(f, "very likely repairs {} or {bytes}", counted(sectors, "lost sector")),
            _ => {
                write!(f, "repairs any run of {length}, and very likely {} or {bytes}", counted(sectors, "lost sector"))
            }
        }
    }
}
