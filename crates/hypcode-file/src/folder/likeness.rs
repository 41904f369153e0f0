//! Pairing stored entries with places that are like them, in time that grows as their number does.
//!
//! No entry is compared with every place. [`pair`] sorts the places by their clues and then by their times, so that a
//! time which may have been rounded is a range. [`pair_by_sectors`] looks each sector up in an index.

use std::{
    cmp::Reverse,
    collections::{BTreeSet, HashMap, HashSet},
    ops::Range,
    sync::LazyLock,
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
const MAX_OWNERS: usize = 8;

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
        let found = if clues.contains(&Clue::Time) {
            stored.entries[entry].modified.roundings().find_map(first)?
        } else {
            first(i128::MIN..i128::MAX)?
        };
        free.remove(&found);
        let (_, _, place) = found;
        Some((entry, place))
    };
    entries.iter().filter_map(partner).collect()
}

/// The places that have one of these times, or what rounding makes of it, in order.
pub(super) fn with_times(listed: &Manifest, places: &[usize], times: impl Iterator<Item = Timestamp>) -> Vec<usize> {
    let mut free =
        BTreeSet::from_iter(places.iter().map(|&place| (listed.entries[place].modified.in_nanoseconds(), place)));
    let mut found = Vec::new();
    for range in times.flat_map(Timestamp::roundings) {
        while let Some(&(time, place)) = free.range((range.start, 0)..(range.end, 0)).next() {
            free.remove(&(time, place));
            found.push(place);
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
    if places.is_empty() {
        return Vec::new();
    }
    let owners = index_owners(stored, entries, looks, places);
    let is_sought = HashSet::<usize>::from_iter(entries.iter().copied());
    let mut candidates = Vec::new();
    for &place in places {
        let namesake = looks.tree.stored[place].filter(|entry| is_sought.contains(entry));
        let now = &looks.tree.manifest.entries[place];
        for (entry, shared) in count_shared(stored, &owners, namesake, looks, place) {
            let then = &stored.entries[entry];
            if now.modified.may_be(then.modified) && suffices(entry, shared) {
                let evidence = Evidence { shared, has_path: Some(entry) == namesake, has_name: now.name == then.name };
                candidates.push((Reverse(evidence), entry, place));
            }
        }
    }
    candidates.sort_unstable();
    take_greedily(candidates.into_iter().map(|(_, entry, place)| (entry, place)))
}

/// How well a place fits an entry. The fields are compared in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Evidence {
    /// The number of sectors that they have in common.
    shared: usize,
    has_path: bool,
    has_name: bool,
}

/// A sector's number in its file, and its checksum.
type SectorMark = (usize, u32);

/// For each sector of some places, the first entries that have it.
type Owners = HashMap<SectorMark, Vec<usize>>;

/// The sectors of a place, but for those of zeros, which any file may have.
fn telling_sectors(looks: &Looks, place: usize) -> impl Iterator<Item = SectorMark> {
    static ZEROS: LazyLock<u32> = LazyLock::new(|| checksum(&[0; SECTOR]));
    let all = looks.contents(place).into_iter().flat_map(|contents| digest::checksums(&contents.digests).enumerate());
    all.filter(|&(_, sum)| sum != *ZEROS)
}

fn checksums_of_entry(stored: &Manifest, entry: usize) -> &[u32] {
    stored.entries[entry].file().map_or(&[], |file| stored.checksums_of(file))
}

fn index_owners(stored: &Manifest, entries: &[usize], looks: &Looks, places: &[usize]) -> Owners {
    let sectors = places.iter().flat_map(|&place| telling_sectors(looks, place));
    let mut owners = Owners::from_iter(sectors.map(|sector| (sector, Vec::new())));
    for &entry in entries {
        for sector in checksums_of_entry(stored, entry).iter().copied().enumerate() {
            if let Some(known) = owners.get_mut(&sector)
                && known.len() < MAX_OWNERS
            {
                known.push(entry);
            }
        }
    }
    owners
}

/// How many sectors a place shares with each entry. Its `namesake` is counted in full, even if the index had no room.
fn count_shared(
    stored: &Manifest,
    owners: &Owners,
    namesake: Option<usize>,
    looks: &Looks,
    place: usize,
) -> HashMap<usize, usize> {
    let mut shared = HashMap::new();
    for (number, sum) in telling_sectors(looks, place) {
        let others = owners[&(number, sum)].iter().copied().filter(|&entry| Some(entry) != namesake);
        let own = namesake.filter(|&entry| checksums_of_entry(stored, entry).get(number) == Some(&sum));
        for entry in others.chain(own) {
            *shared.entry(entry).or_default() += 1;
        }
    }
    shared
}

/// Takes each pair of an entry and a place in turn, unless one of the two is taken.
fn take_greedily(candidates: impl Iterator<Item = (usize, usize)>) -> Vec<(usize, usize)> {
    let mut taken_entries = HashSet::new();
    let mut taken_places = HashSet::new();
    let mut pairs = Vec::new();
    for (entry, place) in candidates {
        if !taken_entries.contains(&entry) && !taken_places.contains(&place) {
            taken_entries.insert(entry);
            taken_places.insert(place);
            pairs.push((entry, place));
        }
    }
    pairs
}
