//! Finding sectors that have moved, because bytes were inserted or deleted before them.
//!
//! 1. Slide a window of two sectors over the parts of the file that are not in place, and look up its two checksums.
//!    One checksum would not do: among 2¹⁶ wanted ones, a window matches by chance every 64 KiB.
//! 2. Try each sector that is still bad at the shifts of its neighbours, and at the change in length.

use std::{
    collections::HashMap,
    ops::Range,
    sync::{
        LazyLock,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};

use hypcode::Progress;
use rayon::prelude::*;

use super::sector::{Sector, mark};
use crate::{
    checksum::{Rolling, checksum},
    coding::{
        layout::{SECTOR, STRIPE, sector_count},
        ranges::merged,
    },
    disk::source::Source,
    error::{Result, check_cancelled},
};

const STEP: u64 = SECTOR as u64;

/// The bits of the filter for each wanted pair, which is also one over the share of other windows that pass it.
const FILTER_BITS: usize = 64;

/// A sector of this many bytes or fewer may be found anywhere, and shows no shift.
const TINY: u64 = 8;

static ROLLING: LazyLock<Rolling> = LazyLock::new(|| Rolling::new(SECTOR));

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
    let pairs = Pairs::wanted(&stored[..(length / STEP) as usize], sectors);
    pairs.slide(source, &gaps(source, sectors), progress)?;

    let mut shifts = vec![0; sectors.len()];
    for index in (0..sectors.len()).filter(|&index| in_place[index] == Sector::Bad) {
        if let Some(shift) = pairs.shift_of(index) {
            (shifts[index], sectors[index]) = (shift, Sector::Good);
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
            Some(shift) => (shifts[index], sectors[index]) = (shift, Sector::Good),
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

/// The pairs of neighbouring whole sectors of which one is bad, by their checksums.
struct Pairs<'a> {
    stored: &'a [u32],
    /// The least offset at which each was seen.
    offsets: HashMap<[u32; 2], AtomicU64>,
    /// A bit for each of those, which rules out most windows faster than the map does. Its length is a power of two.
    filter: Vec<u64>,
}

impl<'a> Pairs<'a> {
    const UNSEEN: u64 = u64::MAX;

    fn wanted(stored: &'a [u32], sectors: &[Sector]) -> Self {
        let all = || stored.windows(2).map(|pair| [pair[0], pair[1]]).zip(sectors.windows(2));
        let wanted = all().filter(|(_, states)| states.contains(&Sector::Bad));
        let offsets: HashMap<_, _> = wanted.map(|(pair, _)| (pair, AtomicU64::new(Self::UNSEEN))).collect();
        let filter = vec![0; (offsets.len() * FILTER_BITS / 64).next_power_of_two()];
        let mut pairs = Self { stored, offsets, filter };
        for &pair in pairs.offsets.keys() {
            let (word, bit) = pairs.bit(pair);
            pairs.filter[word] |= bit;
        }
        for (index, (pair, _)) in all().enumerate().filter(|(_, (_, states))| **states == [Sector::Good; 2]) {
            pairs.see(pair, index as u64 * STEP);
        }
        pairs
    }

    #[inline]
    fn bit(&self, [first, second]: [u32; 2]) -> (usize, u64) {
        (first as usize & (self.filter.len() - 1), 1 << (second % 64))
    }

    /// Records where a pair is, and returns whether it was wanted.
    #[inline]
    fn see(&self, pair: [u32; 2], offset: u64) -> bool {
        let (word, bit) = self.bit(pair);
        self.filter[word] & bit != 0 && self.offsets.get(&pair).map(|seen| seen.fetch_min(offset, Relaxed)).is_some()
    }

    fn slide(&self, source: &Source, gaps: &[Range<u64>], progress: &Progress) -> Result<()> {
        let parts = |gap: &Range<u64>| {
            let end = gap.end;
            gap.clone().step_by(STRIPE).map(move |start| start..end.min(start + (STRIPE + 2 * SECTOR - 1) as u64))
        };
        let parts = Vec::from_iter(gaps.iter().filter(|_| !self.offsets.is_empty()).flat_map(parts));
        parts.into_par_iter().try_for_each_init(Vec::new, |bytes, part| {
            check_cancelled(progress)?;
            bytes.resize((part.end - part.start) as usize, 0);
            source.read(bytes, part.start);
            let mut at = 0;
            // After a match the next is most likely a sector on, and the checksums there are quick to compute afresh.
            while let Some(found) = self.next_match(&bytes[at..], part.start + at as u64) {
                at += found + SECTOR;
            }
            Ok(())
        })
    }

    /// The first window in `bytes`, which lie at `offset`, that is a wanted pair.
    fn next_match(&self, bytes: &[u8], offset: u64) -> Option<usize> {
        let (middles, ends) = (bytes.get(SECTOR..)?, bytes.get(2 * SECTOR..)?);
        let (rolling, mut pair) = (&*ROLLING, [checksum(&bytes[..SECTOR]), checksum(&middles[..SECTOR])]);
        if self.see(pair, offset) {
            return Some(0);
        }
        (1..).zip(bytes.iter().zip(middles).zip(ends)).find_map(|(at, ((&start, &middle), &end))| {
            pair = [rolling.roll(pair[0], start, middle), rolling.roll(pair[1], middle, end)];
            self.see(pair, offset + at as u64).then_some(at)
        })
    }

    /// How far a sector has moved, if it was seen with one of its neighbours.
    fn shift_of(&self, sector: usize) -> Option<i64> {
        [Some(sector), sector.checked_sub(1)].into_iter().flatten().find_map(|first| {
            let offset = self.offsets.get(self.stored.get(first..first + 2)?)?.load(Relaxed);
            (offset != Self::UNSEEN).then(|| offset as i64 - (first * SECTOR) as i64)
        })
    }
}
