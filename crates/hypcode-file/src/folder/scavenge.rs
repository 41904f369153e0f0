//! Finding lost sectors in any other file of the folder, by their checksums.
//!
//! The tree's files are laid end to end, so that one *position* names a file and an offset. The sectors that a copy has
//! in their order share a *diagonal*: their position less their offset in the lost file.
//!
//! 1. Look up pairs of sectors: at any offset in what is not intact, and on sector boundaries in the rest.
//! 2. Look up single sectors on boundaries, and files shorter than a sector at the starts of others.
//! 3. Try each sector that is still lost on the diagonals of its neighbours.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use hypcode::Progress;

use super::{matching::Match, survey::Survey};
use crate::{
    checksum::checksum,
    coding::layout::SECTOR,
    content::{pairs::Pairs, remains::Remains, sector::Sector},
    digest,
    disk::source::Source,
    error::{Result, check_cancelled},
    format::manifest::File,
};

const STEP: u64 = SECTOR as u64;

/// Where another file has a sector.
#[derive(Clone, Copy)]
pub(super) struct Loan {
    pub place: usize,
    pub offset: u64,
}

/// For each stored file that borrows any, the loans by its sectors.
pub(super) type Loans = HashMap<usize, BTreeMap<usize, Loan>>;

/// Borrows what can be found of the bad sectors in `remains`, and marks them there.
pub(super) fn scavenge(survey: &Survey, remains: &mut HashMap<usize, Remains>, progress: &Progress) -> Result<Loans> {
    survey.looks.read(0..survey.tree.stored.len(), progress)?;
    let mut lenders = Lenders::new(survey);
    let whole =
        |file: usize| &survey.manifest.checksums_of(file)[..(survey.manifest.files[file].length / STEP) as usize];
    let pairs = Pairs::wanted(remains.iter().map(|(&file, remains)| (whole(file), &remains.sectors[..])));
    let singles = lenders.look_up(&pairs, remains, progress)?;

    let mut loans = Loans::new();
    for (&file, remains) in remains {
        check_cancelled(progress)?;
        let checksums = survey.manifest.checksums_of(file);
        let bad = Vec::from_iter((0..checksums.len()).filter(|&sector| remains.sectors[sector] == Sector::Bad));
        let seen = |&sector: &usize| pairs.position_of(whole(file), sector).or_else(|| singles[&checksums[sector]]);
        let mut positions = Vec::from_iter(bad.iter().map(seen));
        lenders.follow_diagonals(file, &bad, &mut positions, 0..bad.len());
        lenders.follow_diagonals(file, &bad, &mut positions, (0..bad.len()).rev());

        let found =
            Vec::from_iter(bad.into_iter().zip(positions).filter_map(|(sector, position)| Some((sector, position?))));
        let mut on_diagonal = HashMap::<u64, usize>::new();
        found.iter().for_each(|&(sector, position)| *on_diagonal.entry(diagonal(sector, position)).or_default() += 1);
        for (sector, position) in found {
            // One checksum alone can fit by chance, so then the parity has the last word.
            let is_sure =
                on_diagonal[&diagonal(sector, position)] > 1 || pairs.position_of(whole(file), sector).is_some();
            remains.borrow(sector, if is_sure { Sector::Good } else { Sector::Unknown });
            loans.entry(file).or_default().insert(sector, lenders.loan(position));
        }
    }
    Ok(loans)
}

fn diagonal(sector: usize, position: u64) -> u64 {
    position.wrapping_sub(sector as u64 * STEP)
}

/// The tree's files, end to end.
struct Lenders<'a> {
    survey: &'a Survey<'a>,
    /// The position at which each starts, and its first place.
    files: Vec<(u64, usize)>,
    /// The place that was read last.
    open: Option<(usize, Source)>,
}

impl<'a> Lenders<'a> {
    fn new(survey: &'a Survey) -> Self {
        let mut end = 0;
        let lay = |file: &File| {
            let start = end;
            end += file.length;
            (start, file.entry)
        };
        Self { survey, files: survey.tree.manifest.files.iter().map(lay).collect(), open: None }
    }

    fn loan(&self, position: u64) -> Loan {
        let (start, place) = self.files[self.files.partition_point(|&(start, _)| start <= position) - 1];
        Loan { place, offset: position - start }
    }

    /// Shows `pairs` every file, and returns for the checksum of each bad sector where that was seen alone.
    fn look_up(
        &self,
        pairs: &Pairs,
        remains: &HashMap<usize, Remains>,
        progress: &Progress,
    ) -> Result<HashMap<u32, Option<u64>>> {
        let Survey { manifest, tree, looks, matching, .. } = self.survey;
        let sectors =
            remains.iter().flat_map(|(&file, remains)| manifest.checksums_of(file).iter().zip(&remains.sectors));
        let mut singles =
            HashMap::from_iter(sectors.filter(|(_, state)| **state == Sector::Bad).map(|(&sum, _)| (sum, None)));
        let lengths = remains.keys().map(|&file| manifest.files[file].length);
        let short_lengths = BTreeSet::from_iter(lengths.filter(|length| (1..STEP).contains(length)));
        let mut see_single = |sum: u32, position: u64| {
            singles.get_mut(&sum).into_iter().for_each(|seen: &mut Option<u64>| *seen = seen.or(Some(position)));
        };

        progress.start(tree.manifest.lengths().iter().sum());
        for (&(start, place), file) in self.files.iter().zip(&tree.manifest.files) {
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
            let Ok(source) = tree.open(place) else { continue };
            pairs.slide(&source, start, std::slice::from_ref(&(0..file.length)), progress)?;
            let mut head = [0; SECTOR];
            source.read(&mut head, 0);
            short_lengths
                .range(..file.length)
                .for_each(|&length| see_single(checksum(&head[..length as usize]), start));
        }
        Ok(singles)
    }

    /// Goes through the `bad` sectors of a stored file in some order, and tries each on the last diagonal that it met.
    fn follow_diagonals(
        &mut self,
        file: usize,
        bad: &[usize],
        positions: &mut [Option<u64>],
        order: impl Iterator<Item = usize>,
    ) {
        let mut last = None;
        for index in order {
            let sector = bad[index];
            let guess = last.map(|diagonal: u64| diagonal.wrapping_add(sector as u64 * STEP));
            if positions[index].is_none() {
                positions[index] = guess.filter(|&position| self.has(position, file, sector));
            }
            last = positions[index].map(|position| diagonal(sector, position)).or(last);
        }
    }

    /// Whether a sector of a stored file is at a position.
    fn has(&mut self, position: u64, file: usize, sector: usize) -> bool {
        let Survey { manifest, tree, .. } = self.survey;
        let Loan { place, offset } = self.loan(position);
        if self.open.as_ref().is_none_or(|(open, _)| *open != place) {
            self.open = tree.open(place).ok().map(|source| (place, source));
        }
        let length = (manifest.files[file].length - sector as u64 * STEP).min(STEP);
        let bytes = &mut [0; SECTOR][..length as usize];
        let is_read = self
            .open
            .as_ref()
            .is_some_and(|(_, source)| offset < source.length() && source.read(bytes, offset).is_empty());
        is_read && checksum(bytes) == manifest.checksums_of(file)[sector]
    }
}
