//! Finding files by their contents, where their names lead to nothing or to something else.

use std::collections::{HashMap, HashSet, VecDeque};

use hypcode::Progress;
use rayon::prelude::*;

use super::{
    compare::{Differs, compare},
    survey::{Supply, Survey},
};
use crate::{
    coding::layout::sector_count,
    digest::{self, Hash},
    disk::timestamp::Timestamp,
    error::{Error, Result},
    format::manifest::{Entry, Kind},
    outcome::State,
};

/// The files that are compared with one that is missing for each thing that they may share with it.
const LOOKALIKES: usize = 2;

/// Some of a file's name, length and time.
type Traits<'a> = (Option<&'a [u8]>, Option<u64>, Option<Timestamp>);

/// What a file may still have after it has both moved and decayed, the most telling first.
fn traits(entry: &Entry, length: u64) -> [Traits<'_>; 4] {
    let (name, length, time) = (Some(&entry.name[..]), Some(length), Some(entry.modified));
    [(name, None, time), (None, length, time), (name, length, None), (None, None, time)]
}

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

    /// The places that are new, and those that look edited, since another file may have been renamed over them.
    fn strangers(&self) -> impl Iterator<Item = usize> + '_ {
        let edited = self.findings.iter().filter(|(_, finding)| finding.state == State::Edited);
        self.new_places().into_iter().chain(edited.filter_map(|(&entry, _)| self.places[entry]))
    }

    /// The hashes of the tree's new and changed files that are as long as one that is sought.
    fn hash_strangers(&self, progress: &Progress) -> Result<HashMap<usize, Hash>> {
        let lengths = HashSet::<u64>::from_iter(self.sought().map(|(_, file)| self.manifest.files[file].length));
        let mut strangers = HashSet::<usize>::from_iter(self.strangers().filter_map(|place| self.file_at(place)));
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

    /// Looks for each file that is nowhere among the strangers that are like it.
    fn follow_decayed(&mut self, progress: &Progress) -> Result<()> {
        let mut alike = HashMap::<Traits, VecDeque<usize>>::new();
        for place in self.strangers() {
            let all =
                self.tree.manifest.file_of(place).map(|file| traits(&self.tree.manifest.entries[place], file.length));
            all.into_iter().flatten().for_each(|traits| alike.entry(traits).or_default().push_back(place));
        }
        let mut taken = HashSet::new();
        for (entry, file) in Vec::from_iter(self.sought()) {
            let (then, length) = (&self.manifest.entries[entry], self.manifest.files[file].length);
            if self.supplies[file] != Supply::None || self.findings[&entry].state != State::Missing {
                continue;
            }
            let mut lookalikes = Vec::new();
            for traits in traits(then, length) {
                let Some(places) = alike.get_mut(&traits) else { continue };
                while places.front().is_some_and(|place| taken.contains(place)) {
                    places.pop_front();
                }
                let is_new = |place: &&usize| !taken.contains(*place) && !lookalikes.contains(*place);
                lookalikes.extend(Vec::from_iter(places.iter().take(LOOKALIKES).filter(is_new).copied()));
            }
            for place in lookalikes {
                let difference = match compare(&self.tree, place, &self.manifest, file, progress) {
                    Ok(Some(difference)) if difference.remains.is_some() => difference,
                    Ok(_) | Err(Error::Io { .. } | Error::Changed(_)) => continue,
                    Err(error) => return Err(error),
                };
                let (now, good) = (&self.tree.manifest.entries[place], difference.good_sectors());
                let has_its_time = now.modified.may_be(then.modified);
                // No sector may be left to go by. But a time in whole seconds is shared by many, and then needs the name.
                let is_exact = then.modified.nanoseconds != 0 && (good > 0 || difference.kind != Differs::Resized);
                let is_marked = has_its_time && (now.name == then.name || is_exact);
                if !is_marked && 2 * good <= sector_count(length) {
                    continue;
                }
                self.supplies[file] = Supply::Damaged { place, difference: self.differences.len() };
                // With a new time it may be an edited copy. Then it stays new, and only lends its good sectors.
                if let Some(finding) =
                    self.findings.get_mut(&entry).filter(|_| has_its_time && !self.tree.is_kept(place))
                {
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
