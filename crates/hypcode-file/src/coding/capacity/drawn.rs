//! How much is very likely repaired, by drawing damage on the layout and counting the erasures in each column.
//!
//! A trial loses random *lots*, each a sector or a file, for as long as they fit in the promise. If the stages would not
//! fill them, the promise is lowered below what failed. Nothing is decoded, and the same layout gives the same figure.
//!
//! A lot erases every shard that it touches, in all words. That errs on the safe side, and makes all words of a group alike.

use std::ops::Range;

use hypcode::Progress;
use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};

use crate::{
    coding::{
        layout::{Layout, SECTOR},
        profile::Profile,
        ranges::cut,
        words::{DATA, PARITY},
    },
    error::{Result, check_cancelled},
};

/// Damage that fails once in a thousand times gets through so many trials with a chance of e⁻⁵.
const TRIALS: usize = 5000;

/// Neighbouring files shorter than this many shards are lost together. That bounds the work of a trial, and what is
/// wasted on shards that are only touched. Damage that comes together is the harder to repair.
const LEAST_SHARDS: usize = 8;

/// The sectors that are very likely repaired, in a layout of one group.
pub(super) fn sectors(layout: &Layout, lengths: &[u64], progress: &Progress) -> Result<u64> {
    let mut lots = Vec::new();
    let mut start = 0;
    for &length in lengths {
        // A short sector counts as a whole one, so that the figure holds whichever are hit.
        for sector in cut(start..start + length as usize, SECTOR) {
            let bytes = sector.start..(sector.start + SECTOR).min(layout.length as usize);
            lots.push(Lot { size: 1, pieces: vec![(0, bytes)] });
        }
        start += length as usize;
    }
    likely_size(layout, lots, (layout.sizes(0)[PARITY] / SECTOR) as u64, progress)
}

/// The bytes of whole files that are very likely restored.
pub(super) fn files(layout: &Layout, lengths: &[u64], progress: &Progress) -> Result<u64> {
    let mut lots = vec![Lot::default(); lengths.len()];
    for (group, stripes) in layout.deal(lengths.iter().copied()).into_iter().enumerate() {
        let least = (LEAST_SHARDS * layout.groups[group]) as u64;
        // The lot of short files that the next one may join.
        let mut open: Option<usize> = None;
        let mut start = 0;
        for stripe in stripes {
            let end = start + stripe.length();
            let is_short = stripe.file_length < least;
            let joined = open.filter(|&lot| is_short && lots[lot].size < least);
            let number = joined.unwrap_or(stripe.file);
            let lot = &mut lots[number];
            lot.size += stripe.length() as u64;
            match lot.pieces.last_mut() {
                Some((last_group, bytes)) if *last_group == group => bytes.end = end,
                _ => lot.pieces.push((group, start..end)),
            }
            open = is_short.then_some(number);
            start = end;
        }
    }
    let parity = (0..layout.groups.len()).map(|group| layout.sizes(group)[PARITY] as u64).sum();
    likely_size(layout, lots, parity, progress)
}

/// What is lost together.
#[derive(Clone, Default)]
struct Lot {
    /// In the unit of the promise.
    size: u64,
    /// Its groups, and its bytes in each.
    pieces: Vec<(usize, Range<usize>)>,
}

/// The greatest size, up to `promise`, that was lost in a trial and below which no trial has failed.
fn likely_size(layout: &Layout, mut lots: Vec<Lot>, mut promise: u64, progress: &Progress) -> Result<u64> {
    lots.retain(|lot| (1..=promise).contains(&lot.size));
    lots.sort_by_key(|lot| lot.size);
    let mut loss = Loss::new(layout, &lots);
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut survived = Vec::new();
    for _ in 0..TRIALS {
        check_cancelled(progress)?;
        while loss.add_random(promise - loss.size, &mut rng) {}
        while !loss.is_repaired() {
            promise = loss.size - 1;
            loss.remove_last();
        }
        survived.push(loss.size);
        while loss.remove_last() {}
    }
    Ok(survived.into_iter().filter(|&size| size <= promise).max().unwrap_or(0))
}

/// One erasure in each of some neighbouring columns of a group.
struct Hit {
    group: usize,
    columns: Range<usize>,
}

/// The lots that a trial has lost.
struct Loss {
    profile: Profile,
    /// For each lot, the smallest first: its size, its hits, and whether it is lost.
    sizes: Vec<u64>,
    hits: Vec<Vec<Hit>>,
    is_lost: Vec<bool>,
    /// In the order in which they were drawn, and their size together.
    lost: Vec<usize>,
    size: u64,
    /// For each group and column, how many more erasures it has than the column before it.
    rises: Vec<Vec<isize>>,
}

impl Loss {
    fn new(layout: &Layout, lots: &[Lot]) -> Self {
        let columns = usize::from(layout.words.shape.columns);
        let column_of = Vec::from_iter(layout.words.each_position(DATA).map(|position| position % columns));
        let hits = |lot: &Lot| {
            let mut hits = Vec::new();
            for &(group, ref bytes) in &lot.pieces {
                let shard = layout.groups[group];
                let touched = &column_of[bytes.start / shard..bytes.end.div_ceil(shard)];
                let stretches = touched.chunk_by(|column, next| column + 1 == *next);
                hits.extend(stretches.map(|stretch| Hit { group, columns: stretch[0]..stretch[0] + stretch.len() }));
            }
            hits
        };
        Self {
            profile: Profile::of(&layout.words),
            sizes: lots.iter().map(|lot| lot.size).collect(),
            hits: lots.iter().map(hits).collect(),
            is_lost: vec![false; lots.len()],
            lost: Vec::new(),
            size: 0,
            rises: vec![vec![0; columns + 1]; layout.groups.len()],
        }
    }

    /// Loses one more of the lots that are no larger than `room`, if any is left.
    fn add_random(&mut self, room: u64, rng: &mut ChaCha8Rng) -> bool {
        let fitting = if self.sizes.last() <= Some(&room) {
            self.sizes.len()
        } else {
            self.sizes.partition_point(|&size| size <= room)
        };
        if fitting <= self.lost.len() && !self.is_lost[..fitting].contains(&false) {
            return false;
        }
        let mut lot = rng.random_range(0..fitting);
        while self.is_lost[lot] {
            lot = rng.random_range(0..fitting);
        }
        self.lost.push(lot);
        self.size += self.sizes[lot];
        self.mark(lot, true);
        true
    }

    /// Takes back the lot that was lost last, if there is one.
    fn remove_last(&mut self) -> bool {
        let Some(lot) = self.lost.pop() else { return false };
        self.size -= self.sizes[lot];
        self.mark(lot, false);
        true
    }

    fn mark(&mut self, lot: usize, is_lost: bool) {
        self.is_lost[lot] = is_lost;
        let change = if is_lost { 1 } else { -1 };
        for Hit { group, columns } in &self.hits[lot] {
            self.rises[*group][columns.start] += change;
            self.rises[*group][columns.end] -= change;
        }
    }

    fn is_repaired(&self) -> bool {
        self.rises.iter().all(|rises| {
            let weights = rises.iter().scan(0, |weight, rise| {
                *weight += rise;
                Some(*weight as usize)
            });
            self.profile.stages_suffice(weights)
        })
    }
}
