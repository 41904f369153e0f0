//! The longest run of damage whose repair is guaranteed.

use crate::coding::{
    layout::{Layout, SECTOR, STRIPE},
    profile::Profile,
    words::{DATA, Words},
};

/// The most shards of the data that may be erased in a row, wherever they start.
pub(crate) fn sure_shards(words: &Words) -> usize {
    let allowed = Profile::of(words).allowed;
    let columns = usize::from(words.shape.columns);
    let column_of = Vec::from_iter(words.each_position(DATA).map(|position| position % columns));
    // For the run from `start` to `end`: the weight of each column, and the columns of at least each weight.
    let mut weights = vec![0; columns];
    let mut heavy = vec![0; allowed.len()];
    let mut start = 0;
    let mut sure = column_of.len();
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
pub(super) fn sure_run(layout: &Layout, files: usize) -> u64 {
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
