//! Telling which place each stored entry has become: by its contents first, and by its name second.
//!
//! A rename keeps a file's time, and so does decay. An edit or a plain copy gives a new one. The steps go from the
//! surest evidence to the weakest, and each takes only places that are still free:
//!
//! ```text
//! its path and its contents                           (find_unchanged)
//! its contents and its time                           (find_moved)
//! its path, and its contents with more after them     (find_appended)
//! its time, and anything else that it had             (find_decayed)
//! its contents                                        (find_copied)
//! its path                                            (go_by_names)
//! ```

use std::collections::HashSet;

use hypcode::Progress;

use super::{
    compare::{compare, locate},
    likeness::{Clue, pair, pair_by_sectors, with_times},
    looks::{Contents, Look, Looks},
    tree::{Tree, Why},
};
use crate::{
    coding::layout::sector_count,
    content::sector::{Differs, Sector, count},
    digest::{self, Hash},
    error::Result,
    format::manifest::{Kind, Manifest},
};

/// A short file can lose all its sectors to a little damage. With no more than this many, there are also
/// too few whole ones to tell whether they were blanked.
const FEW_SECTORS: usize = 2;

/// What an entry has become.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Match {
    /// It is intact, and has its path.
    Same(usize),
    Moved(usize),
    /// This place, with other contents or of another kind.
    Differs(usize),
    /// Nothing in the tree.
    None,
    /// It is not looked for.
    Skipped,
}

impl Match {
    pub fn place(self) -> Option<usize> {
        match self {
            Self::Same(place) | Self::Moved(place) | Self::Differs(place) => Some(place),
            Self::None | Self::Skipped => None,
        }
    }

    /// The place, if that has the old contents.
    pub fn intact_place(self) -> Option<usize> {
        match self {
            Self::Same(place) | Self::Moved(place) => Some(place),
            Self::Differs(_) | Self::None | Self::Skipped => None,
        }
    }
}

/// Invariant: `holders` is the inverse of `matches`.
pub(super) struct Matching<'a> {
    stored: &'a Manifest,
    /// For each entry, the place with its path.
    pub namesakes: Vec<Option<usize>>,
    pub matches: Vec<Match>,
    /// For each place, the entry that it is.
    pub holders: Vec<Option<usize>>,
}

impl<'a> Matching<'a> {
    /// Matches the entries for which `is_sought` holds.
    pub fn new(
        stored: &'a Manifest,
        looks: &Looks,
        is_sought: impl Fn(usize) -> bool,
        progress: &Progress,
    ) -> Result<Self> {
        let mut matching = Self::start(stored, looks, is_sought);
        matching.find_unchanged(looks, progress)?;
        if matching.matches.contains(&Match::None) {
            matching.read_strangers(looks, progress)?;
            matching.find_moved(looks);
            let suspects = matching.suspects(looks);
            matching.find_appended(looks, &suspects, progress)?;
            matching.find_decayed(looks, &suspects, progress)?;
            matching.find_copied(looks, &suspects);
            matching.go_by_names();
        }
        debug_assert!(matching.is_consistent());
        Ok(matching)
    }

    fn start(stored: &'a Manifest, looks: &Looks, is_sought: impl Fn(usize) -> bool) -> Self {
        let tree = looks.tree;
        let mut namesakes = vec![None; stored.entries.len()];
        for place in tree.places() {
            if let Some(entry) = tree.stored[place] {
                namesakes[entry] = Some(place);
            }
        }
        let is_ignored = ignored_entries(stored, tree);
        let unmatched =
            |entry: usize| if is_sought(entry) && !is_ignored[entry] { Match::None } else { Match::Skipped };
        let matches = (0..stored.entries.len()).map(unmatched).collect();
        Self { stored, namesakes, matches, holders: vec![None; tree.places().len()] }
    }

    fn is_consistent(&self) -> bool {
        let placed = self.entries(|found| found.place().is_some());
        let holds_its_place =
            |&entry: &usize| self.matches[entry].place().is_some_and(|place| self.holders[place] == Some(entry));
        placed.iter().all(holds_its_place) && placed.len() == self.holders.iter().flatten().count()
    }

    fn set(&mut self, entry: usize, found: Match) {
        if let Some(place) = self.matches[entry].place() {
            self.holders[place] = None;
        }
        if let Some(place) = found.place() {
            debug_assert_eq!(self.holders[place], None);
            self.holders[place] = Some(entry);
        }
        self.matches[entry] = found;
    }

    fn entries(&self, is_wanted: impl Fn(Match) -> bool) -> Vec<usize> {
        (0..self.matches.len()).filter(|&entry| is_wanted(self.matches[entry])).collect()
    }

    /// The entries that are sought, and have no place yet.
    fn open(&self) -> Vec<usize> {
        self.entries(|found| found == Match::None)
    }

    fn moved(&self) -> Vec<usize> {
        self.entries(|found| matches!(found, Match::Moved(_)))
    }

    /// The places that no entry is known to be.
    fn all_free(&self) -> Vec<usize> {
        self.free(0..self.holders.len())
    }

    fn free(&self, places: impl IntoIterator<Item = usize>) -> Vec<usize> {
        places.into_iter().filter(|&place| self.holders[place].is_none()).collect()
    }

    /// The place with an entry's path, if no entry is known to be that.
    fn free_namesake(&self, entry: usize) -> Option<usize> {
        self.namesakes[entry].filter(|&place| self.holders[place].is_none())
    }

    /// A busy file is taken for the one that had its name, since nothing can be known of its contents.
    fn find_unchanged(&mut self, looks: &Looks, progress: &Progress) -> Result<()> {
        let open = self.open();
        let files = open.iter().filter(|&&entry| self.stored.entries[entry].file().is_some());
        looks.read(files.filter_map(|&entry| self.namesakes[entry]), progress)?;
        for entry in open {
            let Some(place) = self.namesakes[entry] else { continue };
            let found = match (&self.stored.entries[entry].kind, looks.at(place)) {
                (Kind::File(_), Some(Look::Busy)) => Match::Differs(place),
                (&Kind::File(file), _) if looks.hash(place) == Some(&self.stored.files[file].hash) => {
                    Match::Same(place)
                }
                (Kind::File(_), _) => continue,
                (kind, _) if *kind == looks.tree.manifest.entries[place].kind => Match::Same(place),
                _ => continue,
            };
            self.set(entry, found);
        }
        Ok(())
    }

    /// Reads the free places that have the length or the time of a file that is sought.
    fn read_strangers(&self, looks: &Looks, progress: &Progress) -> Result<()> {
        let listed = &looks.tree.manifest;
        let free = self.all_free();
        let sought = Vec::from_iter(self.open().into_iter().filter(|&entry| self.stored.file_of(entry).is_some()));
        let times = sought.iter().map(|&entry| self.stored.entries[entry].modified);
        let lengths =
            HashSet::<u64>::from_iter(sought.iter().filter_map(|&entry| Some(self.stored.file_of(entry)?.length)));
        let has_length = |&place: &usize| listed.file_of(place).is_some_and(|file| lengths.contains(&file.length));
        let mut strangers = with_times(listed, &free, times);
        strangers.extend(free.into_iter().filter(has_length));
        looks.read(strangers, progress)
    }

    /// The same contents, with the old time.
    fn find_moved(&mut self, looks: &Looks) {
        for clues in [&[Clue::Contents, Clue::Time, Clue::Name][..], &[Clue::Contents, Clue::Time]] {
            for (entry, place) in pair(self.stored, &self.open(), looks, &self.all_free(), clues) {
                if !self.would_undo_repair(entry, looks, place) {
                    self.set(entry, Match::Moved(place));
                }
            }
        }
    }

    /// What a repair has kept never displaces the file that it was replaced with.
    fn would_undo_repair(&self, entry: usize, looks: &Looks, place: usize) -> bool {
        looks.tree.is_kept[place] && self.namesakes[entry].is_some()
    }

    /// The free places that were read, and that hold nothing that is protected.
    fn suspects(&self, looks: &Looks) -> HashSet<usize> {
        let protected = self.stored.files.iter().filter(|file| file.length > 0).map(|file| &file.hash);
        let protected = HashSet::<&Hash>::from_iter(protected);
        let is_suspect = |&place: &usize| {
            let is_sound = looks.hash(place).is_some_and(|hash| protected.contains(hash));
            looks.contents(place).is_some() && !is_sound && !looks.tree.is_kept[place]
        };
        self.all_free().into_iter().filter(is_suspect).collect()
    }

    /// All the old bytes, under the old name. A file that seemed to have moved was then only copied.
    fn find_appended(&mut self, looks: &Looks, suspects: &HashSet<usize>, progress: &Progress) -> Result<()> {
        for entry in self.entries(|found| matches!(found, Match::None | Match::Moved(_))) {
            let Some(file) = self.stored.entries[entry].file() else { continue };
            let Some(place) = self.free_namesake(entry).filter(|place| suspects.contains(place)) else { continue };
            let then = self.stored.files[file].length;
            let now = looks.tree.manifest.file_of(place).map_or(0, |file| file.length);
            // Every file starts with an empty one.
            if 0 < then
                && then < now
                && let Some(difference) = compare(looks, place, self.stored, file, progress)?
                && difference.kind == Some(Differs::Appended)
            {
                self.set(entry, Match::Differs(place));
            }
        }
        Ok(())
    }

    /// Other contents, with the old time and anything else that the file had.
    fn find_decayed(&mut self, looks: &Looks, suspects: &HashSet<usize>, progress: &Progress) -> Result<()> {
        let stored = self.stored;
        let moved = self.moved();
        let times = self.open().into_iter().chain(moved.iter().copied()).map(|entry| stored.entries[entry].modified);
        let suspects = with_times(&looks.tree.manifest, &Vec::from_iter(suspects.iter().copied()), times);
        let free = |matching: &Self| matching.free(suspects.iter().copied());

        // Some of its sectors, or its path.
        self.set_differing(pair_by_sectors(stored, &self.open(), looks, &free(self), |_, _| true));
        self.set_differing(self.pair_by_paths(&self.open(), looks, &free(self)));

        // A file that seemed to have moved may have been copied with its time, and have decayed since.
        let is_most = |entry: usize, shared: usize| 2 * shared > self.sectors(entry);
        self.set_differing(pair_by_sectors(stored, &moved, looks, &free(self), is_most));

        // Its name in another folder, or its length.
        for clues in [&[Clue::Time, Clue::Name, Clue::Length][..], &[Clue::Time, Clue::Name]] {
            self.set_differing(pair(stored, &self.open(), looks, &free(self), clues));
        }
        let mut alike = pair(stored, &self.open(), looks, &free(self), &[Clue::Time, Clue::Length]);
        alike.retain(|&(entry, place)| self.may_have_lost_every_sector(entry, looks.contents(place)));
        self.set_differing(alike);

        // Its path, for a file that still seems to have moved.
        self.set_differing(self.pair_by_paths(&self.moved(), looks, &free(self)));

        // Its time alone.
        for (entry, place) in pair(stored, &self.open(), looks, &free(self), &[Clue::Time]) {
            if self.is_shifted_or_emptied(entry, looks, place, progress)? {
                self.set(entry, Match::Differs(place));
            }
        }
        Ok(())
    }

    fn sectors(&self, entry: usize) -> usize {
        self.stored.file_of(entry).map_or(0, |file| sector_count(file.length))
    }

    /// Many files can have one time in whole seconds.
    fn has_exact_time(&self, entry: usize) -> bool {
        self.stored.entries[entry].modified.nanoseconds != 0
    }

    /// The photos of a burst share a length and a second. Decay leaves a longer file some sector, or blanks them all.
    fn may_have_lost_every_sector(&self, entry: usize, now: Option<&Contents>) -> bool {
        let is_blank = |now: &Contents| {
            let mut whole = digest::checksums(&now.digests).take(self.sectors(entry) - 1);
            whole.next().is_some_and(|first| whole.all(|other| other == first))
        };
        self.has_exact_time(entry) || self.sectors(entry) <= FEW_SECTORS || now.is_some_and(is_blank)
    }

    fn is_shifted_or_emptied(&self, entry: usize, looks: &Looks, place: usize, progress: &Progress) -> Result<bool> {
        let file = self.stored.entries[entry].file().expect("only files are paired");
        let remains = locate(looks, place, self.stored, file, progress)?;
        let good = remains.map_or(0, |remains| count(&remains.sectors, Sector::Good));
        let is_emptied = looks.tree.manifest.file_of(place).is_some_and(|file| file.length == 0);
        Ok(is_emptied || 2 * good > self.sectors(entry) || (good > 0 && self.has_exact_time(entry)))
    }

    /// The files whose paths and times are among these places, which are in order.
    fn pair_by_paths(&self, entries: &[usize], looks: &Looks, places: &[usize]) -> Vec<(usize, usize)> {
        debug_assert!(places.is_sorted());
        let partner = |&entry: &usize| {
            let place = self.namesakes[entry].filter(|place| places.binary_search(place).is_ok())?;
            let then = &self.stored.entries[entry];
            let now = &looks.tree.manifest.entries[place];
            (then.file().is_some() && now.modified.may_be(then.modified)).then_some((entry, place))
        };
        entries.iter().filter_map(partner).collect()
    }

    fn set_differing(&mut self, pairs: Vec<(usize, usize)>) {
        for (entry, place) in pairs {
            self.set(entry, Match::Differs(place));
        }
    }

    /// The same contents, with a new time. If that is a new path and the old one was edited, it is only a spare copy.
    fn find_copied(&mut self, looks: &Looks, suspects: &HashSet<usize>) {
        let is_edited = |matching: &Self, entry: usize| {
            matching.free_namesake(entry).is_some_and(|place| suspects.contains(&place) || looks.hash(place).is_none())
        };
        for clues in [&[Clue::Contents, Clue::Name][..], &[Clue::Contents]] {
            for (entry, place) in pair(self.stored, &self.open(), looks, &self.all_free(), clues) {
                let is_spare = looks.tree.stored[place].is_none() && is_edited(self, entry);
                if !is_spare && !self.would_undo_repair(entry, looks, place) {
                    self.set(entry, Match::Moved(place));
                }
            }
        }
    }

    fn go_by_names(&mut self) {
        let namesakes = self.open().into_iter().filter_map(|entry| Some((entry, self.free_namesake(entry)?)));
        self.set_differing(namesakes.collect());
    }
}

/// For each entry, whether it or a folder above it is left out as ignored.
fn ignored_entries(stored: &Manifest, tree: &Tree) -> Vec<bool> {
    let mut is_ignored = vec![false; stored.entries.len()];
    for entry in tree.left_out(Why::Ignored).filter_map(|ignored| ignored.stored) {
        is_ignored[entry] = true;
    }
    // A folder comes before what is in it, so one pass reaches every depth.
    for (number, entry) in stored.entries.iter().enumerate() {
        is_ignored[number] |= is_ignored[entry.parent];
    }
    is_ignored
}
