//! Holding a folder against its manifest, which all three calls begin with.

use std::collections::{BTreeMap, HashMap, HashSet};

use hypcode::Progress;
use rayon::prelude::*;

use super::{
    compare::{Difference, compare},
    paths::inside,
    stored::Stored,
    tree::Tree,
};
use crate::{
    error::{Error, Result},
    format::{
        header::name_hash,
        manifest::{File, Kind, Manifest},
        parity::ParityFile,
    },
    outcome::{Change, State, Verification},
};

/// An entry's number is one in the manifest, unless it is called a place: then it is one in the tree.
pub(super) struct Survey {
    pub parity: ParityFile,
    pub parity_intact: bool,
    pub manifest: Manifest,
    pub tree: Tree,
    /// For each entry, the place with its path.
    pub places: Vec<Option<usize>>,
    /// The entries that are not as they were.
    pub findings: BTreeMap<usize, Finding>,
    /// For each file, where to read it best.
    pub supplies: Vec<Supply>,
    /// How files differ, for findings and supplies to point to.
    pub differences: Vec<Difference>,
}

pub(super) struct Finding {
    pub state: State,
    /// Its place under another name.
    pub moved_to: Option<usize>,
    pub difference: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Supply {
    Intact { place: usize },
    Damaged { place: usize, difference: usize },
    None,
}

/// How many intact files have their old modification time, and how many a new one.
#[derive(Clone, Copy, Default)]
pub(super) struct Times {
    pub old: usize,
    pub new: usize,
}

impl Survey {
    /// Compares what has the same path. [`follow_renames`](Self::follow_renames) does the rest.
    pub fn new(Stored { parity, manifest }: Stored, tree: Tree, progress: &Progress) -> Result<Self> {
        let mut places = vec![None; manifest.entries.len()];
        for (place, entry) in tree.stored.iter().enumerate() {
            entry.iter().for_each(|&entry| places[entry] = Some(place));
        }
        // A file with several names is read once.
        let pair = |entry: usize| match (&manifest.entries[entry].kind, &tree.manifest.entries[places[entry]?].kind) {
            (&Kind::File(then), &Kind::File(now)) => Some((then, now)),
            _ => None,
        };
        let mut pairs = Vec::from_iter((0..places.len()).filter_map(pair));
        pairs.sort_unstable();
        pairs.dedup();
        progress.start(pairs.iter().map(|&(then, _)| manifest.files[then].length).sum());
        let differing = pairs.into_par_iter().filter_map(|(then, now)| {
            let difference = compare(&tree, tree.manifest.files[now].entry, &manifest, then, progress);
            difference.map(|difference| difference.map(|difference| ((then, now), difference))).transpose()
        });
        let (differing, parity_intact) = rayon::join(|| differing.collect::<Result<Vec<_>>>(), || parity.is_intact());
        let (pairs, differences): (Vec<_>, Vec<_>) = differing?.into_iter().unzip();
        let difference_of: HashMap<(usize, usize), usize> = pairs.into_iter().zip(0..).collect();

        let special = HashSet::<usize>::from_iter(tree.special.iter().filter_map(|&(_, entry)| entry));
        let (mut findings, mut supplies) = (BTreeMap::new(), vec![Supply::None; manifest.files.len()]);
        for (entry, then) in manifest.entries.iter().enumerate() {
            let Some(place) = places[entry] else {
                let state = if special.contains(&entry) { State::Edited } else { State::Missing };
                findings.insert(entry, Finding { state, moved_to: None, difference: None });
                continue;
            };
            let now = &tree.manifest.entries[place];
            let differs = if now.modified.may_be(then.modified) { State::Damaged } else { State::Edited };
            let difference = pair(entry).and_then(|pair| difference_of.get(&pair).copied());
            let state = match (&then.kind, &now.kind, difference) {
                (&Kind::File(file), Kind::File(_), None) => {
                    supplies[file] = Supply::Intact { place };
                    continue;
                }
                (&Kind::File(file), Kind::File(_), Some(difference)) => {
                    if supplies[file] == Supply::None {
                        supplies[file] = Supply::Damaged { place, difference };
                    }
                    differs
                }
                (then, now, _) if then == now => continue,
                (Kind::Symlink(_), Kind::Symlink(_), _) => differs,
                _ => State::Edited,
            };
            findings.insert(entry, Finding { state, moved_to: None, difference });
        }
        let mut survey = Self { parity, parity_intact, manifest, tree, places, findings, supplies, differences };
        survey.follow_renames(progress)?;
        Ok(survey)
    }

    /// Refuses a folder of another name that has files, and nothing of those that were protected.
    pub fn check_same_folder(&self) -> Result<()> {
        let is_there = |(supply, file): (&Supply, &File)| match *supply {
            Supply::Intact { .. } => file.length > 0,
            Supply::Damaged { difference, .. } => self.differences[difference].good_sectors() > 0,
            Supply::None => false,
        };
        let has_its_name = name_hash(&self.tree.root) == self.parity.header.name;
        let is_unknowable = self.parity.header.length == 0 || self.tree.manifest.files.is_empty();
        let is_damaged = self.findings.values().any(|finding| finding.state == State::Damaged);
        if has_its_name || is_unknowable || is_damaged || self.supplies.iter().zip(&self.manifest.files).any(is_there) {
            return Ok(());
        }
        Err(Error::OtherFolder { path: self.tree.root.clone(), parity: self.parity.source().path.clone() })
    }

    /// The times of the intact files, by the entry of their folder.
    pub fn times(&self) -> HashMap<usize, Times> {
        let mut times = HashMap::<usize, Times>::new();
        for (entry, then) in self.manifest.entries.iter().enumerate() {
            if let (Kind::File(_), Some(place), None) = (&then.kind, self.places[entry], self.findings.get(&entry)) {
                let times = times.entry(then.parent).or_default();
                let is_old = self.tree.manifest.entries[place].modified.may_be(then.modified);
                *(if is_old { &mut times.old } else { &mut times.new }) += 1;
            }
        }
        times
    }

    /// The same for the whole folder.
    pub fn all_times(&self) -> Times {
        let add = |sum: Times, times: Times| Times { old: sum.old + times.old, new: sum.new + times.new };
        self.times().into_values().fold(Times::default(), add)
    }

    /// The places that are new: no entry has their path, or has moved there.
    pub fn new_places(&self) -> Vec<usize> {
        let mut is_new = Vec::from_iter(self.tree.stored.iter().map(Option::is_none));
        self.findings.values().filter_map(|finding| finding.moved_to).for_each(|place| is_new[place] = false);
        (0..is_new.len()).filter(|&place| is_new[place]).collect()
    }

    /// The findings and then what is new, given which entries can be had back.
    pub fn changes(&self, is_repairable: impl Fn(usize) -> bool) -> Vec<Change> {
        let plain = |path, state| Change {
            path,
            state,
            moved_to: None,
            repairable: false,
            damaged: Vec::new(),
            unreadable: Vec::new(),
        };
        let change = |(&entry, finding): (&usize, &Finding)| {
            let difference = finding.difference.map(|difference| &self.differences[difference]);
            Change {
                moved_to: finding.moved_to.map(|place| inside(&self.tree.manifest, place)),
                repairable: is_repairable(entry),
                damaged: difference.map(|difference| difference.damaged.clone()).unwrap_or_default(),
                unreadable: difference.map(|difference| difference.unreadable.clone()).unwrap_or_default(),
                ..plain(inside(&self.manifest, entry), finding.state)
            }
        };
        let new = self
            .new_places()
            .into_iter()
            .filter(|&place| !self.tree.is_kept(place))
            .map(|place| plain(inside(&self.tree.manifest, place), State::New));
        self.findings.iter().map(change).chain(new).collect()
    }

    pub fn verification(&self, is_repairable: impl Fn(usize) -> bool) -> Verification {
        let (changes, times) = (self.changes(is_repairable), self.all_times());
        Verification {
            intact: self.findings.is_empty(),
            parity_intact: self.parity_intact,
            repairable: changes.iter().all(|change| change.repairable || change.state == State::New),
            damaged: Vec::new(),
            modified: changes.iter().any(|change| change.state == State::Edited),
            copied: times.new > times.old,
            changes,
            cause: None,
            unreadable: Vec::new(),
            parity_unreadable: self.parity.source().unreadable(),
        }
    }
}
