//! What a new modification time shows.
//!
//! An edit gives one file a new time, and a plain copy gives one to all. The intact files tell which has happened.

use std::collections::HashMap;

use super::{
    matching::{Match, Matching},
    tree::Tree,
};
use crate::{format::manifest::Manifest, policy::Time};

/// The times of the files that are intact and have their paths.
#[derive(Default)]
pub(super) struct IntactTimes {
    all: TimeCounts,
    /// By the entry of the folder that they are directly in.
    by_folder: HashMap<usize, TimeCounts>,
}

/// How many files have their old time, and how many a new one.
#[derive(Default)]
struct TimeCounts {
    old: usize,
    new: usize,
}

impl IntactTimes {
    pub fn count(stored: &Manifest, tree: &Tree, matching: &Matching) -> Self {
        let mut times = Self::default();
        for (then, &found) in stored.entries.iter().zip(&matching.matches) {
            if let Match::Same(place) = found
                && then.file().is_some()
            {
                let is_old = tree.manifest.entries[place].modified.may_be(then.modified);
                times.all.add(is_old);
                times.by_folder.entry(then.parent).or_default().add(is_old);
            }
        }
        times
    }

    /// Whether the whole folder looks like a plain copy.
    pub fn is_copied(&self) -> bool {
        self.all.new > self.all.old
    }

    /// For a file in the folder with this entry. It shows an edit only while the files around it have their old times.
    pub fn meaning_of_new_time(&self, folder: usize) -> Time {
        let around = self.by_folder.get(&folder).unwrap_or(&self.all);
        if self.is_copied() {
            Time::Copied
        } else if self.all.are_mostly_old() && around.are_mostly_old() {
            Time::Edited
        } else {
            Time::Unsure
        }
    }
}

impl TimeCounts {
    fn add(&mut self, is_old: bool) {
        if is_old {
            self.old += 1;
        } else {
            self.new += 1;
        }
    }

    fn are_mostly_old(&self) -> bool {
        self.old > 0 && self.old >= self.new
    }
}
