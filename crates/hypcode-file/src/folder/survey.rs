//! Holding a folder against its manifest, which all three calls begin with.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    path::{Path, PathBuf},
};

use hypcode::Progress;
use rayon::prelude::*;

use super::{
    compare::{Difference, compare},
    looks::Looks,
    matching::{Match, Matching},
    paths::{entry_at, inside, joined},
    stored::Stored,
    tree::{Tree, Why, and_more},
};
use crate::{
    content::sector::Differs,
    digest::Hash,
    disk::timestamp::Timestamp,
    error::{Error, Result},
    format::{
        header::name_hash,
        manifest::{Manifest, ROOT},
        parity::ParityFile,
    },
    history::{History, Version, gone_back},
    outcome::{Change, State, Verification},
    policy::{Facts, Time},
};

/// An *entry* is a number in the manifest, and a *place* one in the tree.
pub(super) struct Survey<'a> {
    pub parity: &'a ParityFile,
    pub parity_intact: bool,
    pub manifest: &'a Manifest,
    pub tree: &'a Tree,
    pub looks: Looks<'a>,
    pub matching: Matching<'a>,
    pub scope: Scope,
    /// The entries that are not as they were. Those outside the scope matter only for the parity that they use up.
    pub findings: BTreeMap<usize, Finding>,
    /// For each file, where to read it best.
    pub supplies: Vec<Supply>,
    /// The times of the intact files, in all and by the entry of their folder.
    times: (Times, HashMap<usize, Times>),
}

/// The path that the user has named: in the manifest, and in the tree.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub entry: Option<usize>,
    pub place: Option<usize>,
}

pub(super) struct Finding {
    pub state: State,
    /// Where it is now, under any name.
    pub place: Option<usize>,
    pub difference: Option<Difference>,
    /// The kept parity file that protects it as it is now, if it has gone back to one.
    pub earlier: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Supply {
    Intact { place: usize },
    Damaged { place: usize },
    None,
}

/// How many intact files have their old modification time, and how many a new one.
#[derive(Clone, Copy, Default)]
struct Times {
    old: usize,
    new: usize,
}

impl<'a> Survey<'a> {
    /// Of the part of the folder with the path `part`, which is empty for the whole.
    pub fn new(stored: &'a Stored, looks: Looks<'a>, part: &Path, progress: &Progress) -> Result<Self> {
        let (Stored { parity, manifest }, tree) = (stored, looks.tree);
        let place = entry_at(&tree.manifest, part).filter(|&place| place < tree.stored.len());
        let scope = Scope { entry: entry_at(manifest, part), place };
        let (matching, parity_intact) =
            rayon::join(|| match_enough(manifest, &looks, scope, progress), || parity.is_intact());
        let matching = matching?;

        let mut survey = Self {
            parity,
            parity_intact,
            manifest,
            tree,
            looks,
            matching,
            scope,
            findings: BTreeMap::new(),
            supplies: Vec::new(),
            times: Default::default(),
        };
        survey.findings = survey.find_states(progress)?;
        survey.find_earlier_versions(progress)?;
        survey.supplies = survey.find_supplies();
        survey.times = survey.count_times();
        if scope.entry.is_none() && survey.in_scope().next().is_none() {
            return Err(Error::NotProtected { path: joined(&tree.root, part), parity: parity.source().path.clone() });
        }
        Ok(survey)
    }

    fn find_states(&self, progress: &Progress) -> Result<BTreeMap<usize, Finding>> {
        let left_out = self.tree.left_out.iter().filter_map(|left_out| Some((left_out.stored?, left_out.why)));
        let left_out = HashMap::<usize, Why>::from_iter(left_out);
        let finding = |(entry, &found): (usize, &Match)| {
            let (state, difference) = match (found, left_out.get(&entry)) {
                (Match::Same(_) | Match::Skipped, _) => return Ok(None),
                (Match::Moved(_), _) => (State::Moved, None),
                (Match::Differs(place), _) => self.state_at(entry, place, progress)?,
                (Match::None, Some(Why::Busy)) => (State::Busy, None),
                (Match::None, Some(Why::Special)) => (State::Edited, None),
                (Match::None, _) => (State::Missing, None),
            };
            Ok(Some((entry, Finding { state, place: found.place(), difference, earlier: None })))
        };
        self.matching.matches.par_iter().enumerate().filter_map(|item| finding(item).transpose()).collect()
    }

    /// For an entry that has become a place with other contents.
    fn state_at(&self, entry: usize, place: usize, progress: &Progress) -> Result<(State, Option<Difference>)> {
        let (then, now) = (&self.manifest.entries[entry], &self.tree.manifest.entries[place]);
        if std::mem::discriminant(&then.kind) != std::mem::discriminant(&now.kind) {
            return Ok((State::Edited, None));
        }
        let state = if now.modified.may_be(then.modified) { State::Damaged } else { State::Edited };
        let Some(file) = then.file() else { return Ok((state, None)) };
        let difference = compare(&self.looks, place, self.manifest, file, progress)?;
        Ok((if difference.is_some() { state } else { State::Busy }, difference))
    }

    /// A file that is exactly what a kept parity file protects was put there, whatever its time says.
    fn find_earlier_versions(&mut self, progress: &Progress) -> Result<()> {
        let versions = |(&entry, finding): (&usize, &Finding)| {
            let place = finding.place.filter(|_| finding.differs().is_some_and(|kind| kind != Differs::Appended))?;
            let now = Version { hash: *self.looks.hash(place)?, modified: self.tree.manifest.entries[place].modified };
            Some((entry, now, version(self.manifest, entry)?))
        };
        let changed = Vec::from_iter(self.findings.iter().filter_map(versions));
        let Some(oldest) = changed.iter().map(|(_, now, _)| now.modified).min() else { return Ok(()) };
        let hashes = HashSet::<Hash>::from_iter(changed.iter().flat_map(|(_, now, then)| [now.hash, then.hash]));
        let field = self.parity.layout.words.code.field();
        let history = History::read(&self.parity.source().path, |kept| {
            // A header has the latest time in its manifest, so after an ordinary edit no manifest is read.
            let may_hold = |latest: Timestamp| oldest <= latest || oldest.may_be(latest);
            let Some(Stored { manifest, .. }) =
                Stored::read_if(kept, |header| may_hold(header.modified), field, progress)?
            else {
                return Ok(Vec::new());
            };
            let all = (0..manifest.entries.len()).filter_map(|entry| version(&manifest, entry));
            Ok(all.filter(|version| hashes.contains(&version.hash)).collect())
        })?;
        for (entry, now, then) in changed {
            if let Some((kept, finding)) = history.earlier(now, then).zip(self.findings.get_mut(&entry)) {
                (finding.state, finding.earlier) = (State::Edited, Some(kept.into()));
            }
        }
        Ok(())
    }

    /// Any intact copy of a file serves as well as the file.
    fn find_supplies(&self) -> Vec<Supply> {
        let mut supplies = vec![Supply::None; self.manifest.files.len()];
        for (entry, &found) in self.manifest.entries.iter().zip(&self.matching.matches) {
            let Some(supply) = entry.file().map(|file| &mut supplies[file]) else { continue };
            match found {
                Match::Same(place) | Match::Moved(place) => *supply = Supply::Intact { place },
                Match::Differs(place) if *supply == Supply::None && self.tree.manifest.file_of(place).is_some() => {
                    *supply = Supply::Damaged { place };
                }
                _ => {}
            }
        }
        let lacking = |supply: &Supply| !matches!(supply, Supply::Intact { .. });
        if supplies.iter().any(lacking) {
            let copies = (0..self.tree.stored.len()).filter_map(|place| Some((self.looks.hash(place)?, place)));
            let copies = HashMap::<&Hash, usize>::from_iter(copies);
            for (supply, file) in supplies.iter_mut().zip(&self.manifest.files).filter(|(supply, _)| lacking(supply)) {
                copies.get(&file.hash).into_iter().for_each(|&place| *supply = Supply::Intact { place });
            }
        }
        supplies
    }

    fn count_times(&self) -> (Times, HashMap<usize, Times>) {
        let (mut all, mut by_folder) = (Times::default(), HashMap::<usize, Times>::new());
        for (then, &found) in self.manifest.entries.iter().zip(&self.matching.matches) {
            if let (Some(_), Match::Same(place)) = (then.file(), found) {
                let is_old = self.tree.manifest.entries[place].modified.may_be(then.modified);
                for times in [&mut all, by_folder.entry(then.parent).or_default()] {
                    *(if is_old { &mut times.old } else { &mut times.new }) += 1;
                }
            }
        }
        (all, by_folder)
    }

    fn is_copied(&self) -> bool {
        self.times.0.new > self.times.0.old
    }

    /// What was found of an entry that is damaged, edited or missing.
    pub fn facts(&self, entry: usize) -> Facts {
        let finding = &self.findings[&entry];
        let (all, by_folder) = &self.times;
        let around = by_folder.get(&self.manifest.entries[entry].parent).unwrap_or(all);
        // A new time shows an edit only while the files around it have their old ones.
        let shows_edits = |times: &Times| times.old > 0 && times.old >= times.new;
        let time = match finding.state {
            State::Damaged => Time::Old,
            _ if self.is_copied() => Time::Copied,
            _ if shows_edits(all) && shows_edits(around) => Time::Edited,
            _ => Time::Unsure,
        };
        // A link has no sectors, and can still decay.
        let is_damaged_link = finding.state == State::Damaged && finding.difference.is_none();
        let differs = finding.differs().or(is_damaged_link.then_some(Differs::InPlace));
        Facts { differs, time, is_earlier_version: finding.earlier.is_some(), is_single: false }
    }

    /// Refuses a folder of another name that has files, and nothing of those that were protected.
    pub fn check_same_folder(&self) -> Result<()> {
        let has_its_name = name_hash(&self.tree.root) == self.parity.header.name;
        let is_unknowable = self.parity.header.length == 0 || self.tree.manifest.files.is_empty();
        let mut files = self.supplies.iter().zip(&self.manifest.files);
        let has_a_file = files.any(|(supply, file)| matches!(supply, Supply::Intact { .. }) && file.length > 0);
        let has_remains = self.findings.values().any(|finding| {
            finding.state == State::Damaged || finding.difference.as_ref().is_some_and(|found| found.good_sectors > 0)
        });
        if has_its_name || is_unknowable || has_a_file || has_remains || self.scope.entry != Some(ROOT) {
            return Ok(());
        }
        Err(Error::OtherFolder { path: self.tree.root.clone(), parity: self.parity.source().path.clone() })
    }

    pub fn was_in_scope(&self, entry: usize) -> bool {
        self.scope.entry.is_some_and(|top| self.manifest.is_within(entry, top))
    }

    pub fn is_in_scope(&self, place: usize) -> bool {
        self.scope.place.is_some_and(|top| self.tree.manifest.is_within(place, top))
    }

    /// The findings whose old or present paths are in the scope.
    pub fn in_scope(&self) -> impl Iterator<Item = (usize, &Finding)> {
        let findings = self.findings.iter().map(|(&entry, finding)| (entry, finding));
        findings.filter(|(entry, found)| {
            self.was_in_scope(*entry) || found.place.is_some_and(|place| self.is_in_scope(place))
        })
    }

    /// The place of an entry, if that has another path.
    pub fn moved_to(&self, entry: usize) -> Option<usize> {
        self.matching.matches[entry].place().filter(|&place| self.tree.stored[place] != Some(entry))
    }

    /// The places in the scope that no entry has become.
    pub fn new_places(&self) -> impl Iterator<Item = usize> {
        (0..self.tree.stored.len()).filter(|&place| self.matching.holders[place].is_none() && self.is_in_scope(place))
    }

    /// The findings and then what is new, given which entries can be had back.
    pub fn changes(&self, is_repairable: impl Fn(usize) -> bool) -> Vec<Change> {
        let change = |(entry, Finding { state, difference, .. }): (usize, &Finding)| Change {
            moved_to: self.moved_to(entry).map(|place| inside(&self.tree.manifest, place)),
            repairable: is_repairable(entry),
            damaged: difference.as_ref().map(|difference| difference.damaged.clone()).unwrap_or_default(),
            unreadable: difference.as_ref().map(|difference| difference.unreadable.clone()).unwrap_or_default(),
            ..Change::new(inside(self.manifest, entry), *state)
        };
        let new = self.new_places().filter(|&place| !self.tree.is_kept[place]);
        let new = new.map(|place| Change::new(inside(&self.tree.manifest, place), State::New));
        self.in_scope().map(change).chain(new).collect()
    }

    pub fn verification(&self, is_repairable: impl Fn(usize) -> bool) -> Verification {
        let changes = self.changes(is_repairable);
        let failures = self.tree.failures.iter().map(Error::to_string);
        Verification {
            intact: self.in_scope().next().is_none(),
            parity_intact: self.parity_intact,
            repairable: changes.iter().all(|change| change.repairable || change.state == State::New),
            damaged: Vec::new(),
            modified: changes.iter().any(|change| change.state == State::Edited),
            copied: self.is_copied(),
            changes,
            cause: None,
            unreadable: Vec::new(),
            parity_unreadable: self.parity.source().unreadable(),
            warnings: failures.chain(self.tree.warn_of_temporary_files()).chain(self.warn_of_going_back()).collect(),
        }
    }

    fn warn_of_going_back(&self) -> Option<String> {
        let all =
            Vec::from_iter(self.in_scope().filter_map(|(_, finding)| finding.place.zip(finding.earlier.as_ref())));
        let &(place, kept) = all.first()?;
        Some(gone_back(&self.tree.path(place), kept) + &and_more(all.len()))
    }
}

impl Finding {
    pub fn differs(&self) -> Option<Differs> {
        self.difference.as_ref()?.kind
    }

    /// Whether the user may not read it, so that nothing is known of it.
    pub fn is_forbidden(&self) -> bool {
        self.difference.as_ref().is_some_and(|difference| difference.kind.is_none())
    }
}

/// Matches only the scope if that is unchanged and has nothing new. Anything else may need the rest of the folder.
fn match_enough<'a>(stored: &'a Manifest, looks: &Looks, scope: Scope, progress: &Progress) -> Result<Matching<'a>> {
    if let Scope { entry: Some(top_entry @ 1..), place: Some(top_place) } = scope {
        let listed = &looks.tree.manifest;
        let matching = Matching::new(stored, looks, |entry| stored.is_within(entry, top_entry), progress)?;
        let is_unchanged = matching.matches.iter().all(|found| matches!(found, Match::Same(_) | Match::Skipped));
        let is_new = |place: usize| matching.holders[place].is_none() && listed.is_within(place, top_place);
        if is_unchanged && !(0..listed.entries.len()).any(is_new) {
            return Ok(matching);
        }
    }
    Matching::new(stored, looks, |_| true, progress)
}

fn version(manifest: &Manifest, entry: usize) -> Option<Version> {
    Some(Version { hash: manifest.file_of(entry)?.hash, modified: manifest.entries[entry].modified })
}
