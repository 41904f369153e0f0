//! Finding lost sectors in any other file of the folder, by their checksums.
//!
//! The tree's files are laid end to end, so that one *position* names a file and an offset. The sectors that a copy has
//! in their order share a *diagonal*: their position less their offset in the lost file.
//!
//! 1. Look up pairs of sectors: at any offset in what is not intact, and on sector boundaries in the rest.
//! 2. Look up single sectors on boundaries, and files shorter than a sector at the starts of others.
//! 3. Try each sector that is still lost on the diagonals of its neighbours.
//!
//! Pairs and diagonals run on from one file into the next, as the parts of a split file do.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use hypcode::Progress;

use super::{matching::Match, survey::Survey, tree::Tree};
use crate::{
    checksum::checksum,
    coding::layout::SECTOR,
    content::{pairs::Pairs, remains::Remains, sector::Sector},
    digest,
    disk::source::Source,
    error::{Result, check_cancelled},
};

const STEP: u64 = SECTOR as u64;

/// For each stored file that borrows any, the positions by its sectors.
pub(super) type Loans = HashMap<usize, BTreeMap<usize, u64>>;

/// Borrows what can be found of the bad sectors in `remains`, and marks them there.
pub(super) fn scavenge(
    survey: &Survey,
    shelf: &Shelf,
    remains: &mut HashMap<usize, Remains>,
    progress: &Progress,
) -> Result<Loans> {
    survey.looks.read(0..survey.tree.stored.len(), progress)?;
    let mut reader = shelf.reader();
    let whole =
        |file: usize| &survey.manifest.checksums_of(file)[..(survey.manifest.files[file].length / STEP) as usize];
    let pairs = Pairs::wanted(remains.iter().map(|(&file, remains)| (whole(file), &remains.sectors[..])));
    let singles = look_up(survey, shelf, &pairs, remains, progress)?;

    let mut loans = Loans::new();
    for (&file, remains) in remains {
        check_cancelled(progress)?;
        let checksums = survey.manifest.checksums_of(file);
        let bad = Vec::from_iter((0..checksums.len()).filter(|&sector| remains.sectors[sector] == Sector::Bad));
        let seen = |&sector: &usize| pairs.position_of(whole(file), sector).or_else(|| singles[&checksums[sector]]);
        let mut positions = Vec::from_iter(bad.iter().map(seen));
        let mut is_at = |sector: usize, position: u64| {
            let length = (survey.manifest.files[file].length - sector as u64 * STEP).min(STEP);
            let bytes = &mut [0; SECTOR][..length as usize];
            reader.read(bytes, position) && checksum(bytes) == checksums[sector]
        };
        follow_diagonals(&bad, &mut positions, 0..bad.len(), &mut is_at);
        follow_diagonals(&bad, &mut positions, (0..bad.len()).rev(), &mut is_at);

        let found =
            Vec::from_iter(bad.into_iter().zip(positions).filter_map(|(sector, position)| Some((sector, position?))));
        let mut on_diagonal = HashMap::<u64, usize>::new();
        found.iter().for_each(|&(sector, position)| *on_diagonal.entry(diagonal(sector, position)).or_default() += 1);
        for (sector, position) in found {
            // One checksum alone can fit by chance, so then the parity has the last word.
            let is_sure =
                on_diagonal[&diagonal(sector, position)] > 1 || pairs.position_of(whole(file), sector).is_some();
            remains.borrow(sector, if is_sure { Sector::Good } else { Sector::Unknown });
            loans.entry(file).or_default().insert(sector, position);
        }
    }
    Ok(loans)
}

fn diagonal(sector: usize, position: u64) -> u64 {
    position.wrapping_sub(sector as u64 * STEP)
}

/// Shows `pairs` every file, and returns for the checksum of each bad sector where that was seen alone.
fn look_up(
    survey: &Survey,
    shelf: &Shelf,
    pairs: &Pairs,
    remains: &HashMap<usize, Remains>,
    progress: &Progress,
) -> Result<HashMap<u32, Option<u64>>> {
    let Survey { manifest, tree, looks, matching, .. } = survey;
    let sectors = remains.iter().flat_map(|(&file, remains)| manifest.checksums_of(file).iter().zip(&remains.sectors));
    let mut singles =
        HashMap::from_iter(sectors.filter(|(_, state)| **state == Sector::Bad).map(|(&sum, _)| (sum, None)));
    let lengths = remains.keys().map(|&file| manifest.files[file].length);
    let short_lengths = BTreeSet::from_iter(lengths.filter(|length| (1..STEP).contains(length)));
    let mut see_single = |sum: u32, position: u64| {
        singles.get_mut(&sum).into_iter().for_each(|seen: &mut Option<u64>| *seen = seen.or(Some(position)));
    };

    progress.start(tree.manifest.lengths().iter().sum());
    for (&start, file) in shelf.starts.iter().zip(&tree.manifest.files) {
        let place = file.entry;
        check_cancelled(progress)?;
        progress.advance(file.length);
        let Some(contents) = looks.contents(place) else { continue };
        let mut last = None;
        for (sum, position) in digest::checksums(&contents.digests).zip((start..).step_by(SECTOR)) {
            see_single(sum, position);
            last.replace(sum).map(|last| pairs.see([last, sum], position - STEP));
        }
        let holder = matching.holders[place].map(|entry| matching.matches[entry]);
        // A failing disk is asked no more often than it must be.
        if matches!(holder, Some(Match::Same(_) | Match::Moved(_))) || !contents.unreadable.is_empty() {
            continue;
        }
        let Some(source) = tree.open(place).ok().filter(|_| file.length > 0) else { continue };
        pairs.slide(&source, start, std::slice::from_ref(&(0..file.length)), progress)?;
        // The pairs that start in this file and end in a later one.
        let near_end = file.length.saturating_sub(2 * STEP);
        let seam = &mut [0; 4 * SECTOR][..(file.length - near_end + 2 * STEP) as usize];
        shelf.reader().read(seam, start + near_end);
        pairs.slide_over(seam, start + near_end);
        let mut head = [0; SECTOR];
        source.read(&mut head, 0);
        short_lengths.range(..file.length).for_each(|&length| see_single(checksum(&head[..length as usize]), start));
    }
    Ok(singles)
}

/// Goes through the `bad` sectors of a file in some order, and tries each on the last diagonal that it met.
fn follow_diagonals(
    bad: &[usize],
    positions: &mut [Option<u64>],
    order: impl Iterator<Item = usize>,
    mut is_at: impl FnMut(usize, u64) -> bool,
) {
    let mut last = None;
    for index in order {
        let sector = bad[index];
        let guess = last.map(|diagonal: u64| diagonal.wrapping_add(sector as u64 * STEP));
        positions[index] = positions[index].or_else(|| guess.filter(|&position| is_at(sector, position)));
        last = positions[index].map(|position| diagonal(sector, position)).or(last);
    }
}

/// The tree's files, end to end.
pub(super) struct Shelf<'a> {
    tree: &'a Tree,
    /// The position of each.
    starts: Vec<u64>,
}

impl<'a> Shelf<'a> {
    pub fn new(tree: &'a Tree) -> Self {
        let starts = tree
            .manifest
            .files
            .iter()
            .scan(0, |end: &mut u64, file| Some(std::mem::replace(end, end.saturating_add(file.length))));
        Self { tree, starts: starts.collect() }
    }

    pub fn reader(&self) -> ShelfReader<'_> {
        ShelfReader { shelf: self, open: None }
    }
}

pub(super) struct ShelfReader<'a> {
    shelf: &'a Shelf<'a>,
    /// The file that was read last.
    open: Option<(usize, Source)>,
}

impl ShelfReader<'_> {
    /// Returns whether all of `bytes` could be read.
    pub fn read(&mut self, mut bytes: &mut [u8], mut position: u64) -> bool {
        let Shelf { tree, starts } = self.shelf;
        while !bytes.is_empty() {
            let file = starts.partition_point(|&start| start <= position) - 1;
            let (listed, offset) = (&tree.manifest.files[file], position - starts[file]);
            if self.open.as_ref().is_none_or(|(open, _)| *open != file) {
                self.open = Source::open(&tree.path(listed.entry)).ok().map(|source| (file, source));
            }
            let length = listed.length.saturating_sub(offset).min(bytes.len() as u64);
            let part = bytes.split_off_mut(..length as usize).expect("it is no longer");
            if length == 0 || !self.open.as_ref().is_some_and(|(_, source)| source.read(part, offset).is_empty()) {
                return false;
            }
            position += length;
        }
        true
    }
}
