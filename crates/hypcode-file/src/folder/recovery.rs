//! Getting the contents of a folder's files back, on the disk or only in memory.
//!
//! ```text
//! find what is left of each damaged file, also if it has shifted    (locate_all)
//! restore the wanted files from that and the parity                 (Supplied::restore)
//! if some do not come out with their hashes:
//!     borrow lost sectors from any other file                       (Supplied::borrow)
//!     restore those files again                                     (Supplied::restore)
//! ```

use std::collections::{HashMap, HashSet};

use hypcode::Progress;
use rayon::prelude::*;

use super::{
    compare::locate,
    scavenge::{Loans, scavenge},
    shelf::Shelf,
    supply::Supply,
    survey::FolderSurvey,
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
};

#[derive(Default)]
pub(super) struct FolderRecovery {
    /// The files that came out with their hashes.
    pub proved: HashSet<usize>,
    /// Those that took sectors from other files.
    pub borrowers: HashSet<usize>,
    pub corrected: u64,
}

impl FolderRecovery {
    /// Whether all is at hand to make an entry as it was.
    pub fn has(&self, survey: &FolderSurvey, entry: usize) -> bool {
        let Some(file) = survey.manifest.entries[entry].file() else { return true };
        self.proved.contains(&file) || survey.supplies[file].is_intact()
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
    survey: &FolderSurvey,
    wanted: HashSet<usize>,
    mut sink: Option<&mut dyn Rewind>,
    progress: &Progress,
) -> Result<FolderRecovery> {
    if wanted.is_empty() {
        return Ok(FolderRecovery::default());
    }
    let remains = locate_all(survey, progress)?;
    let mut supplied = Supplied { survey, wanted, remains, shelf: Shelf::new(survey.tree), loans: Loans::new() };
    let first = supplied.restore(sink.as_deref_mut().map(|sink| sink as &mut dyn Sink), progress)?;
    supplied.wanted.retain(|file| !first.proved.contains(file));
    if supplied.wanted.is_empty() || !supplied.borrow(progress)? {
        return Ok(first);
    }
    if let Some(sink) = &mut sink {
        for &file in &supplied.wanted {
            sink.rewind(file)?;
        }
    }
    let second = supplied.restore(sink.map(|sink| sink as &mut dyn Sink), progress)?;
    Ok(FolderRecovery {
        proved: &first.proved | &second.proved,
        corrected: first.corrected + second.corrected,
        ..second
    })
}

/// What is left of each damaged file that can be opened.
fn locate_all(survey: &FolderSurvey, progress: &Progress) -> Result<HashMap<usize, Remains>> {
    let remains = |(file, supply): (usize, &Supply)| {
        let &Supply::Damaged { place } = supply else { return None };
        let remains = locate(&survey.looks, place, survey.manifest, file, progress).transpose()?;
        Some(remains.map(|remains| (file, remains)))
    };
    survey.supplies.par_iter().enumerate().filter_map(remains).collect()
}

/// The stored files, as far as the tree supplies them.
struct Supplied<'a> {
    survey: &'a FolderSurvey<'a>,
    wanted: HashSet<usize>,
    /// For the files that are not intact, and of which there is something.
    remains: HashMap<usize, Remains>,
    shelf: Shelf<'a>,
    loans: Loans,
}

impl Supplied<'_> {
    fn restore(&self, sink: Option<&mut dyn Sink>, progress: &Progress) -> Result<FolderRecovery> {
        let restored = restore(self.survey.parity, self, sink, progress)?;
        let has_hash = |&file: &usize| {
            let digests = restored.digests(file);
            let stored = &self.survey.manifest.files[file];
            digests.len() == Stripe::of(file, stored.length).count() && digest::hash(digests) == stored.hash
        };
        Ok(FolderRecovery {
            proved: self.wanted.iter().copied().filter(has_hash).collect(),
            borrowers: self.loans.keys().copied().collect(),
            corrected: restored.corrected,
        })
    }

    /// Returns whether any other file has a sector that is lost.
    fn borrow(&mut self, progress: &Progress) -> Result<bool> {
        let files = &self.survey.manifest.files;
        // A file of which nothing is left needs remains to borrow into, and keeps them only if it gets a loan.
        let gone = Vec::from_iter((0..files.len()).filter(|&file| matches!(self.left(file), Left::Nothing)));
        for &file in &gone {
            self.remains.insert(file, Remains::nothing(sector_count(files[file].length)));
        }
        self.loans = scavenge(self.survey, &self.shelf, &mut self.remains, progress)?;
        for file in gone.iter().filter(|file| !self.loans.contains_key(file)) {
            self.remains.remove(file);
        }
        Ok(!self.loans.is_empty())
    }

    /// Fills a stripe from its own file, and returns the ranges that are lost.
    fn read_own(&self, stripe: Stripe, bytes: &mut [u8]) -> Ranges {
        let place = self.survey.supplies[stripe.file].place();
        let source = place.and_then(|place| Source::open(&self.survey.tree.path(place)).ok());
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
