//! Getting the contents of a folder's files back, on the disk or only in memory.

use std::{
    collections::{HashMap, HashSet},
    path::Path,
};

use hypcode::{Field, Progress};
use rayon::prelude::*;

use super::{
    compare::locate,
    looks::Looks,
    scavenge::{Loans, Shelf, scavenge},
    stored::Stored,
    survey::{Supply, Survey},
    tree::{Purpose, Tree},
};
use crate::{
    checksum::checksum,
    coding::{
        layout::{SECTOR, Stripe, sector_count},
        ranges::{Ranges, cut, merged, within},
    },
    content::{
        remains::Remains,
        restore::{Files, Left, Sink, restore},
        sector::Sector,
    },
    digest,
    disk::source::Source,
    error::Result,
    outcome::Verification,
};

pub(crate) fn verify(
    root: &Path,
    part: &Path,
    parity: Source,
    field: &Field,
    progress: &Progress,
) -> Result<Verification> {
    let (stored, tree) = open(root, parity, field, progress)?;
    let survey = survey(&stored, &tree, part, progress)?;
    let recovery = recover(&survey, survey.lacking(), None, progress)?;
    Ok(survey.verification(|entry| recovery.has(&survey, entry)))
}

pub(super) fn open(root: &Path, parity: Source, field: &Field, progress: &Progress) -> Result<(Stored, Tree)> {
    let path = parity.path.clone();
    let stored = Stored::read(parity, field, progress)?;
    let tree = Tree::list(root, &path, Some(&stored.manifest), Purpose::Restore, progress)?;
    Ok((stored, tree))
}

pub(super) fn survey<'a>(stored: &'a Stored, tree: &'a Tree, part: &Path, progress: &Progress) -> Result<Survey<'a>> {
    let survey = Survey::new(stored, Looks::new(tree), part, progress)?;
    survey.check_same_folder().map(|()| survey)
}

#[derive(Default)]
pub(super) struct Recovery {
    /// The files that came out with their hashes.
    pub proved: HashSet<usize>,
    /// Those that took sectors from other files.
    pub borrowers: HashSet<usize>,
    pub corrected: u64,
}

impl Recovery {
    /// Whether all is at hand to make an entry as it was.
    pub fn has(&self, survey: &Survey, entry: usize) -> bool {
        let Some(file) = survey.manifest.entries[entry].file() else { return true };
        self.proved.contains(&file) || matches!(survey.supplies[file], Supply::Intact { .. })
    }
}

impl Survey<'_> {
    /// The files in the scope that have no intact copy.
    pub fn lacking(&self) -> HashSet<usize> {
        let files = self.in_scope().filter_map(|(entry, _)| self.manifest.entries[entry].file());
        files.filter(|&file| !matches!(self.supplies[file], Supply::Intact { .. })).collect()
    }
}

/// A [`Sink`] that can take a file a second time.
pub(super) trait Rewind: Sink {
    fn rewind(&mut self, file: usize) -> Result<()>;
}

/// Writes the `wanted` files to `sink`, if there is one, with all corrected that can be.
///
/// Only if the parity is not enough are the other files searched for sectors, since that reads all of them.
pub(super) fn recover(
    survey: &Survey,
    wanted: HashSet<usize>,
    mut sink: Option<&mut dyn Rewind>,
    progress: &Progress,
) -> Result<Recovery> {
    if wanted.is_empty() {
        return Ok(Recovery::default());
    }
    let remains = locate_all(survey, progress)?;
    let mut supplied = Supplied { survey, wanted, remains, shelf: Shelf::new(survey.tree), loans: Loans::new() };
    let first = supplied.restore(sink.as_deref_mut().map(|sink| sink as &mut dyn Sink), progress)?;
    supplied.wanted.retain(|file| !first.proved.contains(file));
    if supplied.wanted.is_empty() || !supplied.borrow(progress)? {
        return Ok(first);
    }
    if let Some(sink) = &mut sink {
        supplied.wanted.iter().try_for_each(|&file| sink.rewind(file))?;
    }
    let second = supplied.restore(sink.map(|sink| sink as &mut dyn Sink), progress)?;
    Ok(Recovery { proved: &first.proved | &second.proved, corrected: first.corrected + second.corrected, ..second })
}

/// What is left of each damaged file that can be opened.
fn locate_all(survey: &Survey, progress: &Progress) -> Result<HashMap<usize, Remains>> {
    let remains = |(file, supply): (usize, &Supply)| {
        let &Supply::Damaged { place } = supply else { return None };
        let remains = locate(&survey.looks, place, survey.manifest, file, progress).transpose()?;
        Some(remains.map(|remains| (file, remains)))
    };
    survey.supplies.par_iter().enumerate().filter_map(remains).collect()
}

struct Supplied<'a> {
    survey: &'a Survey<'a>,
    wanted: HashSet<usize>,
    /// For the files that are not intact, and of which there is something.
    remains: HashMap<usize, Remains>,
    shelf: Shelf<'a>,
    loans: Loans,
}

impl Supplied<'_> {
    fn restore(&self, sink: Option<&mut dyn Sink>, progress: &Progress) -> Result<Recovery> {
        let restored = restore(self.survey.parity, self, sink, progress)?;
        let has_hash = |&file: &usize| {
            let (digests, stored) = (restored.digests(file), &self.survey.manifest.files[file]);
            digests.len() == Stripe::of(file, stored.length).count() && digest::hash(digests) == stored.hash
        };
        Ok(Recovery {
            proved: self.wanted.iter().copied().filter(has_hash).collect(),
            borrowers: self.loans.keys().copied().collect(),
            corrected: restored.corrected,
        })
    }

    /// Returns whether any other file has a sector that is lost.
    fn borrow(&mut self, progress: &Progress) -> Result<bool> {
        let gone =
            Vec::from_iter((0..self.survey.supplies.len()).filter(|&file| matches!(self.left(file), Left::Nothing)));
        let nothing = |&file: &usize| (file, Remains::nothing(sector_count(self.survey.manifest.files[file].length)));
        self.remains.extend(gone.iter().map(nothing));
        self.loans = scavenge(self.survey, &self.shelf, &mut self.remains, progress)?;
        gone.iter().filter(|file| !self.loans.contains_key(file)).for_each(|file| drop(self.remains.remove(file)));
        Ok(!self.loans.is_empty())
    }

    /// Fills a stripe from its own file, and returns the ranges that are lost.
    fn read_own(&self, stripe: Stripe, bytes: &mut [u8]) -> Ranges {
        let source = match self.survey.supplies[stripe.file] {
            Supply::Intact { place } | Supply::Damaged { place } => Source::open(&self.survey.tree.path(place)).ok(),
            Supply::None => None,
        };
        match (source, self.left(stripe.file)) {
            (Some(source), Left::All) => source.read(bytes, stripe.offset()),
            (Some(source), Left::Part(remains)) => remains.read(&source, stripe, bytes),
            _ => {
                bytes.fill(0);
                Vec::from_iter(std::iter::once(0..bytes.len()))
            }
        }
    }
}

impl Files for Supplied<'_> {
    fn lengths(&self) -> Vec<u64> {
        self.survey.manifest.lengths()
    }

    fn left(&self, file: usize) -> Left<'_> {
        match self.survey.supplies[file] {
            Supply::Intact { .. } => Left::All,
            _ => self.remains.get(&file).map_or(Left::Nothing, Left::Part),
        }
    }

    /// A file may have changed since the survey, so a sector that was good there and no longer fits is lost.
    fn read(&self, stripe: Stripe, bytes: &mut [u8]) -> Ranges {
        let own_losses = self.read_own(stripe, bytes);
        let checksums = self.survey.manifest.checksums_of(stripe.file);
        let mut lender = self.shelf.reader();
        let mut lost = Vec::new();
        for (sector, range) in stripe.sectors().zip(cut(0..bytes.len(), SECTOR)) {
            let bytes = &mut bytes[range.clone()];
            let loan = self.loans.get(&stripe.file).and_then(|loans| loans.get(&sector));
            if let Some(&position) = loan {
                lender.read(bytes, position);
            }
            let should_fit = match self.left(stripe.file) {
                Left::All => true,
                Left::Part(remains) => remains.sectors[sector] == Sector::Good || loan.is_some(),
                Left::Nothing => false,
            };
            if !should_fit {
                lost.extend(within(&own_losses, range));
            } else if checksum(bytes) != checksums[sector] {
                bytes.fill(0);
                lost.push(range);
            }
        }
        merged(lost)
    }

    fn is_wanted(&self, file: usize) -> bool {
        self.wanted.contains(&file)
    }
}
