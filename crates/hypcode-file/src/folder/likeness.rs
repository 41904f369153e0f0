//! Pairing stored entries with places that are like them, in time that grows as their number does.

use std::{
    cmp::Reverse,
    collections::{BTreeSet, HashMap, HashSet},
    ops::Range,
};

use super::looks::Looks;
use crate::{
    checksum::checksum,
    coding::layout::SECTOR,
    digest::{self, Hash},
    disk::timestamp::Timestamp,
    format::manifest::{Kind, Manifest},
};

/// A sector that more entries than this share tells only of the first ones. That bounds the work for each sector.
const NAMESAKES: usize = 8;

/// What an entry and a place must have in common.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Clue {
    Contents,
    Name,
    Length,
    Time,
}

/// The clues but for the time, which may have been rounded.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Key<'a> {
    hash: Option<&'a Hash>,
    target: Option<&'a [u8]>,
    name: Option<&'a [u8]>,
    length: Option<u64>,
}

/// None, if these clues say nothing of such an entry.
fn key<'a>(manifest: &'a Manifest, entry: usize, hash: Option<&'a Hash>, clues: &[Clue]) -> Option<Key<'a>> {
    let has = |clue: Clue| clues.contains(&clue);
    let name = has(Clue::Name).then_some(&manifest.entries[entry].name[..]);
    match &manifest.entries[entry].kind {
        Kind::Symlink(target) if has(Clue::Contents) && has(Clue::Name) => {
            Some(Key { target: Some(target), name, ..Key::default() })
        }
        // Empty files are all alike, so their times must tell.
        &Kind::File(file) if manifest.files[file].length > 0 || has(Clue::Time) => Some(Key {
            hash: if has(Clue::Contents) { Some(hash?) } else { None },
            target: None,
            name,
            length: has(Clue::Length).then_some(manifest.files[file].length),
        }),
        _ => None,
    }
}

/// Gives each entry in turn a place that has these clues in common with it, while there is one.
pub(super) fn pair(
    stored: &Manifest,
    entries: &[usize],
    looks: &Looks,
    places: &[usize],
    clues: &[Clue],
) -> Vec<(usize, usize)> {
    let listed = &looks.tree.manifest;
    let item = |&place: &usize| {
        Some((key(listed, place, looks.hash(place), clues)?, listed.entries[place].modified.in_nanoseconds(), place))
    };
    let mut free = BTreeSet::from_iter(places.iter().filter_map(item));
    let partner = |&entry: &usize| {
        let key = key(stored, entry, stored.file_of(entry).map(|file| &file.hash), clues)?;
        let first = |times: Range<i128>| free.range((key, times.start, 0)..(key, times.end, 0)).next().copied();
        let found = match clues.contains(&Clue::Time) {
            true => stored.entries[entry].modified.roundings().find_map(first),
            false => first(i128::MIN..i128::MAX),
        }?;
        free.remove(&found);
        Some((entry, found.2))
    };
    entries.iter().filter_map(partner).collect()
}

/// The places that have one of these times, or what rounding makes of it.
pub(super) fn with_times(listed: &Manifest, places: &[usize], times: impl Iterator<Item = Timestamp>) -> Vec<usize> {
    let mut free =
        BTreeSet::from_iter(places.iter().map(|&place| (listed.entries[place].modified.in_nanoseconds(), place)));
    let mut found = Vec::new();
    for range in times.flat_map(Timestamp::roundings) {
        while let Some(&item) = free.range((range.start, 0)..(range.end, 0)).next() {
            free.remove(&item);
            found.push(item.1);
        }
    }
    found.sort_unstable();
    found
}

/// Pairs entries with places that have their times and some of their sectors, those with the most first.
///
/// `suffices` takes an entry, and the number of sectors that a place shares with it.
pub(super) fn pair_by_sectors(
    stored: &Manifest,
    entries: &[usize],
    looks: &Looks,
    places: &[usize],
    suffices: impl Fn(usize, usize) -> bool,
) -> Vec<(usize, usize)> {
    let sectors_of = |place: usize| {
        looks.contents(place).into_iter().flat_map(|contents| digest::checksums(&contents.digests).enumerate())
    };
    let zeros = checksum(&[0; SECTOR]);
    let telling = places.iter().flat_map(|&place| sectors_of(place)).filter(|&(_, sum)| sum != zeros);
    let mut owners = HashMap::<(usize, u32), Vec<usize>>::from_iter(telling.map(|sector| (sector, Vec::new())));
    for &entry in entries.iter().filter(|_| !places.is_empty()) {
        let checksums = stored.entries[entry].file().map_or(&[][..], |file| stored.checksums_of(file));
        for sector in checksums.iter().copied().enumerate() {
            owners.get_mut(&sector).filter(|all| all.len() < NAMESAKES).into_iter().for_each(|all| all.push(entry));
        }
    }

    let is_sought = HashSet::<usize>::from_iter(entries.iter().copied());
    let mut candidates = Vec::new();
    for &place in places {
        let own = looks.tree.stored[place].filter(|entry| is_sought.contains(entry));
        let mut shared = HashMap::<usize, usize>::new();
        for sector in sectors_of(place).filter(|&(_, sum)| sum != zeros) {
            let has_it = |&entry: &usize| {
                stored.entries[entry]
                    .file()
                    .is_some_and(|file| stored.checksums_of(file).get(sector.0) == Some(&sector.1))
            };
            let others = owners[&sector].iter().copied().filter(|&entry| Some(entry) != own);
            others.chain(own.filter(has_it)).for_each(|entry| *shared.entry(entry).or_default() += 1);
        }
        let now = &looks.tree.manifest.entries[place];
        for (entry, count) in shared {
            let then = &stored.entries[entry];
            if now.modified.may_be(then.modified) && suffices(entry, count) {
                candidates.push((Reverse((count, Some(entry) == own, now.name == then.name)), entry, place));
            }
        }
    }
    candidates.sort_unstable();

    let (mut paired_entries, mut paired_places) = (HashSet::new(), HashSet::new());
    let is_free = |&(entry, place): &(usize, usize)| {
        !paired_entries.contains(&entry) && paired_places.insert(place) && paired_entries.insert(entry)
    };
    candidates.into_iter().map(|(_, entry, place)| (entry, place)).filter(is_free).collect()
}
