//! Finding sectors that have moved, because bytes were inserted or deleted before them.
//!
//! 1. Look for [`Pairs`] of sectors in the parts of the file that are not in place.
//! 2. Try each sector that is still bad at the shifts of its neighbours, and at the change in length.

use std::ops::Range;

use hypcode::Progress;

use super::{
    pairs::Pairs,
    sector::{Sector, mark},
};
use crate::{
    checksum::checksum,
    coding::{
        layout::{SECTOR, sector_count},
        ranges::merged,
    },
    disk::source::Source,
    error::{Result, check_cancelled},
};

const STEP: u64 = SECTOR as u64;

/// A sector of this many bytes or fewer may be found anywhere, and shows no shift.
const TINY: u64 = 8;

/// Where the sectors of a file are now.
pub(super) struct Alignment {
    /// For each sector, how far it has moved. For a bad one, that is a guess.
    pub shifts: Vec<i64>,
    /// Where the file first goes wrong before a sector that has surely moved, and how far that has.
    pub first_shift: Option<(u64, i64)>,
}

/// Looks for the bad sectors elsewhere in `source`, and marks those that it finds as good. None, if nothing has moved.
pub(super) fn realign(
    source: &Source,
    length: u64,
    stored: &[u32],
    sectors: &mut [Sector],
    progress: &Progress,
) -> Result<Option<Alignment>> {
    let growth = source.length() as i64 - length as i64;
    let in_place = sectors.to_vec();
    let whole = &stored[..(length / STEP) as usize];
    let pairs = Pairs::wanted([(whole, &in_place[..])]);
    for (index, pair) in whole.windows(2).enumerate().filter(|&(index, _)| in_place[index..][..2] == [Sector::Good; 2])
    {
        pairs.see([pair[0], pair[1]], index as u64 * STEP);
    }
    pairs.slide(source, 0, &gaps(source, sectors), progress)?;

    let mut shifts = vec![0; sectors.len()];
    for index in (0..sectors.len()).filter(|&index| in_place[index] == Sector::Bad) {
        if let Some(offset) = pairs.position_of(whole, index) {
            shifts[index] = offset as i64 - (index * SECTOR) as i64;
            sectors[index] = Sector::Good;
        }
    }
    if growth == 0 && sectors == in_place {
        return Ok(None);
    }

    // A sector that repeats, as one of zeros does, may be found far from its neighbours.
    let mut sorted = stored.to_vec();
    sorted.sort_unstable();
    let is_unique = |index: usize| {
        let first = sorted.partition_point(|&sum| sum < stored[index]);
        sorted.get(first + 1) != Some(&stored[index]) && length - index as u64 * STEP > TINY
    };
    let anchors =
        Vec::from_iter((0..sectors.len()).filter(|&index| sectors[index] == Sector::Good && is_unique(index)));
    let mut buffer = [0; SECTOR];
    for index in 0..sectors.len() {
        if sectors[index] == Sector::Good {
            continue;
        }
        check_cancelled(progress)?;
        let next = anchors.partition_point(|&anchor| anchor < index);
        let neighbours = Vec::from_iter(anchors[next.saturating_sub(1)..].iter().take(2).map(|&anchor| shifts[anchor]));
        let start = index as u64 * STEP;
        let bytes = &mut buffer[..(length - start).min(STEP) as usize];
        let mut is_at = |offset: u64| source.read(bytes, offset).is_empty() && checksum(bytes) == stored[index];
        let mut candidates = neighbours.iter().copied().chain([growth]).filter(|&shift| shift != 0);
        match candidates.find(|&shift| start.checked_add_signed(shift).is_some_and(&mut is_at)) {
            Some(shift) => {
                shifts[index] = shift;
                sectors[index] = Sector::Good;
            }
            None => shifts[index] = neighbours.first().map_or(0, |&shift| shift.max(-(start as i64))),
        }
    }

    let moved =
        (0..sectors.len()).find(|&index| sectors[index] == Sector::Good && shifts[index] != 0 && is_unique(index));
    let first_shift = moved.map(|moved| {
        let first_bad = in_place[..moved].iter().rposition(|&sector| sector == Sector::Good).map_or(0, |good| good + 1);
        (first_bad as u64 * STEP, shifts[moved])
    });
    Ok(shifts.iter().any(|&shift| shift != 0).then_some(Alignment { shifts, first_shift }))
}

/// The stretches of the file that may hold a pair which has moved.
fn gaps(source: &Source, sectors: &[Sector]) -> Vec<Range<u64>> {
    let mut states = sectors.to_vec();
    states.resize(sector_count(source.length()), Sector::Bad);
    // A failing disk is asked no more often than it must be.
    source.unreadable().iter().for_each(|lost| mark(&mut states, &lost.range, Sector::Good));
    let open = merged((0..states.len()).filter(|&index| states[index] != Sector::Good).map(|index| index..index + 1));
    let widened =
        |gap: Range<usize>| gap.start.saturating_sub(1) as u64 * STEP..source.length().min((gap.end + 1) as u64 * STEP);
    open.into_iter().filter(|gap| gap.len() > 1).map(widened).collect()
}
