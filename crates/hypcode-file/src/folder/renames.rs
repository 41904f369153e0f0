//! Finding files by their contents, where their names lead to nothing or to something else.

use std::collections::{HashMap, HashSet};

use hypcode::Progress;
use rayon::prelude::*;

use super::{
    compare::compare,
    survey::{Supply, Survey},
};
use crate::{
    content::sector::{Sector, count},
    digest::{self, Hash},
    disk::timestamp::Timestamp,
    error::{Error, Result},
    format::manifest::{Entry, Kind},
    outcome::State,
};

/// The new files that are compared with one that is missing, in case it has both moved and decayed.
const LOOKALIKES: usize = 4;

/// What makes two entries the same but for their places.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Identity<'a> {
    /// A file's hash, and its name while only namesakes are matched.
    File(&'a Hash, Option<&'a [u8]>),
    /// Empty files are all alike, so their times must tell.
    Empty(Timestamp, Option<&'a [u8]>),
    /// A link's target and name.
    Symlink(&'a [u8], &'a [u8]),
}

impl Survey {
    pub(super) fn follow_renames(&mut self, progress: &Progress) -> Result<()> {
        if self.findings.is_empty() {
            return Ok(());
        }
        let hashes = self.hash_strangers(progress)?;
        self.supply_from_twins(&hashes);
        for namesakes in [true, false] {
            for (entry, place) in self.moves(&hashes, namesakes) {
                let finding = self.findings.get_mut(&entry).expect("it was missing");
                (finding.state, finding.moved_to) = (State::Moved, Some(place));
            }
        }
        self.follow_decayed(progress)
    }

    fn file_at(&self, place: usize) -> Option<usize> {
        self.tree.manifest.entries[place].file()
    }

    /// The files of the findings, by their entries.
    fn sought(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.findings.keys().filter_map(|&entry| Some((entry, self.manifest.entries[entry].file()?)))
    }

    /// The hashes of the tree's new and changed files that are as long as one that is sought.
    fn hash_strangers(&self, progress: &Progress) -> Result<HashMap<usize, Hash>> {
        let lengths = HashSet::<u64>::from_iter(self.sought().map(|(_, file)| self.manifest.files[file].length));
        let mut strangers =
            HashSet::<usize>::from_iter(self.new_places().into_iter().filter_map(|place| self.file_at(place)));
        // What has been edited may be another file that was renamed over it.
        let edited = self.findings.iter().filter(|(_, finding)| finding.state == State::Edited);
        strangers.extend(edited.filter_map(|(&entry, _)| self.file_at(self.places[entry]?)));
        let files = &self.tree.manifest.files;
        strangers.retain(|&file| lengths.contains(&files[file].length));

        progress.start(strangers.iter().map(|&file| files[file].length).sum());
        let hash = |file: usize| match self.tree.open(files[file].entry) {
            Ok(source) => {
                let digests = digest::read(&source, source.length(), progress)?;
                Ok(source.unreadable().is_empty().then(|| (file, digest::hash(&digests))))
            }
            // It is nothing that was protected, so it need not be readable.
            Err(Error::Io { .. } | Error::Changed(_)) => Ok(None),
            Err(error) => Err(error),
        };
        strangers.into_par_iter().filter_map(|file| hash(file).transpose()).collect()
    }

    /// Any intact copy of a file serves as well as the file.
    fn supply_from_twins(&mut self, hashes: &HashMap<usize, Hash>) {
        let is_intact = |file: usize| matches!(self.supplies[file], Supply::Intact { .. });
        let lacking = Vec::from_iter(self.sought().map(|(_, file)| file).filter(|&file| !is_intact(file)));
        let mut twins: HashMap<&Hash, Supply> =
            lacking.iter().map(|&file| (&self.manifest.files[file].hash, Supply::None)).collect();
        let strangers =
            hashes.iter().map(|(&file, hash)| (hash, Supply::Intact { place: self.tree.manifest.files[file].entry }));
        let intact = (0..self.supplies.len()).filter(|&file| is_intact(file));
        for (hash, supply) in strangers.chain(intact.map(|file| (&self.manifest.files[file].hash, self.supplies[file])))
        {
            twins.get_mut(hash).into_iter().for_each(|twin| *twin = supply);
        }
        for file in lacking {
            if let twin @ Supply::Intact { .. } = twins[&self.manifest.files[file].hash] {
                self.supplies[file] = twin;
            }
        }
    }

    /// Pairs missing entries with new places that hold the same.
    fn moves(&self, hashes: &HashMap<usize, Hash>, namesakes: bool) -> Vec<(usize, usize)> {
        fn identity<'a>(entry: &'a Entry, file: Option<(u64, &'a Hash)>, namesakes: bool) -> Option<Identity<'a>> {
            let name = namesakes.then_some(&entry.name[..]);
            match (&entry.kind, file) {
                (Kind::Symlink(target), _) => Some(Identity::Symlink(target, &entry.name)),
                (_, Some((0, _))) => Some(Identity::Empty(entry.modified, name)),
                (_, file) => file.map(|(_, hash)| Identity::File(hash, name)),
            }
        }
        let mut new = HashMap::<Identity, Vec<usize>>::new();
        for place in self.new_places().into_iter().rev() {
            let file =
                self.file_at(place).and_then(|file| Some((self.tree.manifest.files[file].length, hashes.get(&file)?)));
            if let Some(identity) = identity(&self.tree.manifest.entries[place], file, namesakes) {
                new.entry(identity).or_default().push(place);
            }
        }
        let missing = self.findings.iter().filter(|(_, finding)| finding.state == State::Missing);
        let pair = |(&number, _): (&usize, _)| {
            let entry = &self.manifest.entries[number];
            let file = self.manifest.file_of(number);
            let identity = identity(entry, file.map(|file| (file.length, &file.hash)), namesakes)?;
            Some((number, new.get_mut(&identity)?.pop()?))
        };
        missing.filter_map(pair).collect()
    }

    /// Looks for each file that is nowhere among the new ones that have its length, and its name or its time.
    fn follow_decayed(&mut self, progress: &Progress) -> Result<()> {
        let (mut by_name, mut by_time) = (HashMap::<_, Vec<usize>>::new(), HashMap::<_, Vec<usize>>::new());
        for place in self.new_places() {
            let Some(length) = self.tree.manifest.file_of(place).map(|file| file.length) else { continue };
            let Entry { name, modified, .. } = &self.tree.manifest.entries[place];
            by_name.entry((length, &name[..])).or_default().push(place);
            by_time.entry((length, *modified)).or_default().push(place);
        }
        let mut taken = HashSet::new();
        for (entry, file) in Vec::from_iter(self.sought()) {
            let (then, length) = (&self.manifest.entries[entry], self.manifest.files[file].length);
            if self.supplies[file] != Supply::None || self.findings[&entry].state != State::Missing {
                continue;
            }
            let lookalikes = [by_name.get(&(length, &then.name[..])), by_time.get(&(length, then.modified))];
            let lookalikes = lookalikes.into_iter().flatten().flatten().copied().filter(|place| !taken.contains(place));
            for place in Vec::from_iter(lookalikes.take(LOOKALIKES)) {
                let difference = match compare(&self.tree, place, &self.manifest, file, progress) {
                    Ok(Some(difference)) => difference,
                    Ok(None) | Err(Error::Io { .. } | Error::Changed(_)) => continue,
                    Err(error) => return Err(error),
                };
                let now = &self.tree.manifest.entries[place];
                let has_its_time = now.modified.may_be(then.modified);
                let sectors = difference.remains.as_ref().map_or(&[][..], |remains| &remains.sectors);
                // In a short file no sector may be left to go by, and a time in whole seconds is shared by many.
                let is_marked = has_its_time && (now.name == then.name || then.modified.nanoseconds != 0);
                if !(2 * count(sectors, Sector::Good) > sectors.len() || (sectors.len() <= 2 && is_marked)) {
                    continue;
                }
                self.supplies[file] = Supply::Damaged { place, difference: self.differences.len() };
                // With a new time it may be an edited copy. Then it stays new, and only lends its good sectors.
                if let Some(finding) = self.findings.get_mut(&entry).filter(|_| has_its_time) {
                    (finding.state, finding.moved_to) = (State::Damaged, Some(place));
                    finding.difference = Some(self.differences.len());
                }
                self.differences.push(difference);
                taken.insert(place);
                break;
            }
        }
        Ok(())
    }
}
