//! Finding lost sectors in any other file of the folder, by their checksums.
//!
//! On the `Shelf`, one *position* names a file and an offset. The sectors that a copy has in their order share a
//! *diagonal*: their position less their offset in the lost file.
//!
//! 1. Look up pairs of sectors: at any offset in what is not intact, and on sector boundaries in the rest.
//! 2. Look up single sectors on boundaries, and files shorter than a sector at the starts of others.
//! 3. Try each sector that is still lost on the diagonals of its neighbours.
//!
//! Pairs and diagonals run on from one file into the next, as the parts of a split file do.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use hypcode::Progress;

use super::{
    shelf::{Shelf, ShelfReader},
    survey::FolderSurvey,
};
use crate::{
    checksum::checksum,
    coding::layout::SECTOR,
    content::{pairs::Pairs, remains::Remains, sector::Sector},
    digest::{self, Digest},
    error::{Result, check_cancelled},
    format::manifest::Manifest,
};

/// A sector's length, in the type of positions.
const STEP: u64 = SECTOR as u64;

/// For each stored file that borrows any, the positions by its sectors.
pub(super) type Loans = HashMap<usize, BTreeMap<usize, u64>>;

/// Borrows what can be found of the bad sectors in `remains`, and marks them there.
pub(super) fn scavenge(
    survey: &FolderSurvey,
    shelf: &Shelf,
    remains: &mut HashMap<usize, Remains>,
    progress: &Progress,
) -> Result<Loans> {
    let manifest = survey.manifest;
    survey.looks.read(survey.tree.places(), progress)?;
    let pairs =
        Pairs::wanted(remains.iter().map(|(&file, remains)| (whole_sectors(manifest, file), &remains.sectors[..])));
    let mut hunt = Hunt::new(survey, shelf, &pairs, remains);
    hunt.look_through_all(progress)?;

    let mut reader = shelf.reader();
    let mut loans = Loans::new();
    for (&file, remains) in remains {
        check_cancelled(progress)?;
        let found = hunt.locate(file, remains, &mut reader);
        if !found.is_empty() {
            hunt.mark(file, &found, remains);
            loans.insert(file, found);
        }
    }
    Ok(loans)
}

/// The search for the bad sectors of some files.
struct Hunt<'a> {
    survey: &'a FolderSurvey<'a>,
    shelf: &'a Shelf<'a>,
    pairs: &'a Pairs,
    /// For the checksum of each bad sector, where it was first seen alone.
    singles: HashMap<u32, Option<u64>>,
    /// The lengths of the files that are shorter than a sector.
    short_lengths: BTreeSet<u64>,
}

impl<'a> Hunt<'a> {
    fn new(survey: &'a FolderSurvey, shelf: &'a Shelf, pairs: &'a Pairs, remains: &HashMap<usize, Remains>) -> Self {
        let manifest = survey.manifest;
        let mut singles = HashMap::new();
        for (&file, remains) in remains {
            singles.extend(bad_sectors(remains).map(|sector| (manifest.checksums_of(file)[sector], None)));
        }
        let lengths = remains.keys().map(|&file| manifest.files[file].length);
        let short_lengths = lengths.filter(|length| (1..STEP).contains(length)).collect();
        Self { survey, shelf, pairs, singles, short_lengths }
    }

    /// Steps 1 and 2, on every file of the tree.
    fn look_through_all(&mut self, progress: &Progress) -> Result<()> {
        let FolderSurvey { tree, looks, matching, .. } = self.survey;
        progress.start(tree.manifest.lengths().iter().sum());
        for (number, file) in tree.manifest.files.iter().enumerate() {
            check_cancelled(progress)?;
            progress.advance(file.length);
            let place = file.entry;
            let start = self.shelf.start_of(number);
            let Some(contents) = looks.contents(place) else { continue };
            self.look_on_boundaries(&contents.digests, start);

            let is_intact =
                matching.holders[place].is_some_and(|entry| matching.matches[entry].intact_place().is_some());
            // A failing disk is asked no more often than it must be.
            if !is_intact && contents.unreadable.is_empty() && file.length > 0 {
                self.look_at_every_offset(place, start, file.length, progress)?;
            }
        }
        Ok(())
    }

    /// The checksums of a file's sectors are known, so this reads nothing.
    fn look_on_boundaries(&mut self, digests: &[Digest], start: u64) {
        let mut previous = None;
        for (sum, position) in digest::checksums(digests).zip((start..).step_by(SECTOR)) {
            see_single(&mut self.singles, sum, position);
            if let Some(previous) = previous {
                self.pairs.see([previous, sum], position - STEP);
            }
            previous = Some(sum);
        }
    }

    fn look_at_every_offset(&mut self, place: usize, start: u64, length: u64, progress: &Progress) -> Result<()> {
        let Ok(source) = self.survey.tree.open(place) else { return Ok(()) };
        self.pairs.slide(&source, start, std::slice::from_ref(&(0..length)), progress)?;

        // The pairs that start in this file and end in a later one lie within two sectors of its end.
        let near_end = length.saturating_sub(2 * STEP);
        let seam = &mut [0; 4 * SECTOR][..(length - near_end + 2 * STEP) as usize];
        self.shelf.reader().read(seam, start + near_end);
        self.pairs.slide_over(seam, start + near_end);

        // A short file may have been padded.
        let mut head = [0; SECTOR];
        source.read(&mut head, 0);
        for &short in self.short_lengths.range(..length) {
            see_single(&mut self.singles, checksum(&head[..short as usize]), start);
        }
        Ok(())
    }

    /// Step 3. Returns the positions of a file's bad sectors, as far as they can be found.
    fn locate(&self, file: usize, remains: &Remains, reader: &mut ShelfReader) -> BTreeMap<usize, u64> {
        let manifest = self.survey.manifest;
        let checksums = manifest.checksums_of(file);
        let bad = Vec::from_iter(bad_sectors(remains));
        let seen = |&sector: &usize| self.seen_in_pair(file, sector).or_else(|| self.singles[&checksums[sector]]);
        let mut positions = Vec::from_iter(bad.iter().map(seen));
        let mut is_at = |sector: usize, position: u64| {
            let length = (manifest.files[file].length - sector as u64 * STEP).min(STEP);
            let bytes = &mut [0; SECTOR][..length as usize];
            reader.read(bytes, position) && checksum(bytes) == checksums[sector]
        };
        follow_diagonals(&bad, &mut positions, 0..bad.len(), &mut is_at);
        follow_diagonals(&bad, &mut positions, (0..bad.len()).rev(), &mut is_at);
        bad.into_iter().zip(positions).filter_map(|(sector, position)| Some((sector, position?))).collect()
    }

    fn seen_in_pair(&self, file: usize, sector: usize) -> Option<u64> {
        self.pairs.position_of(whole_sectors(self.survey.manifest, file), sector)
    }

    /// Marks the sectors that were found. One checksum alone can fit by chance, so then the parity has the last word.
    fn mark(&self, file: usize, found: &BTreeMap<usize, u64>, remains: &mut Remains) {
        let mut on_diagonal = HashMap::<u64, usize>::new();
        for (&sector, &position) in found {
            *on_diagonal.entry(diagonal(sector, position)).or_default() += 1;
        }
        for (&sector, &position) in found {
            let is_sure = on_diagonal[&diagonal(sector, position)] > 1 || self.seen_in_pair(file, sector).is_some();
            remains.borrow(sector, if is_sure { Sector::Good } else { Sector::Unknown });
        }
    }
}

/// Notes where a checksum was seen, if it is wanted and this is the first time.
fn see_single(singles: &mut HashMap<u32, Option<u64>>, sum: u32, position: u64) {
    if let Some(seen) = singles.get_mut(&sum) {
        seen.get_or_insert(position);
    }
}

fn bad_sectors(remains: &Remains) -> impl Iterator<Item = usize> {
    (0..remains.sectors.len()).filter(|&sector| remains.sectors[sector] == Sector::Bad)
}

/// The checksums of a file, but for that of a short last sector.
fn whole_sectors(manifest: &Manifest, file: usize) -> &[u32] {
    &manifest.checksums_of(file)[..(manifest.files[file].length / STEP) as usize]
}

fn diagonal(sector: usize, position: u64) -> u64 {
    position.wrapping_sub(sector as u64 * STEP)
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
        if positions[index].is_none() {
            let guess = last.map(|diagonal: u64| diagonal.wrapping_add(sector as u64 * STEP));
            positions[index] = guess.filter(|&position| is_at(sector, position));
        }
        if let Some(position) = positions[index] {
            last = Some(diagonal(sector, position));
        }
    }
}
