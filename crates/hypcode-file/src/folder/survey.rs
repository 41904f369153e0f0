//! Holding a folder against its manifest, which all three calls begin with.
//!
//! ```text
//! find the path that the user has named, then and now       (Scope::of)
//! tell which place each entry has become                    (match_enough)
//! give a state to each entry that is not as it was          (find_states)
//! tell apart the files that have gone back to kept parity   (mark_earlier_versions)
//! choose where to read each file                            (find_supplies)
//! count the intact files that have their old times          (IntactTimes::count)
//! ```

use std::{collections::HashSet, path::Path};

use hypcode::Progress;

use super::{
    findings::{Finding, Findings, find_states, mark_earlier_versions},
    looks::Looks,
    matching::{Match, Matching},
    paths::{entry_at, joined},
    stored::StoredFolder,
    supply::{Supply, find_supplies},
    times::IntactTimes,
    tree::Tree,
};
use crate::{
    content::sector::Differs,
    error::{Error, Result},
    format::{
        header::name_hash,
        manifest::{Manifest, ROOT},
        parity::ParityFile,
    },
    outcome::State,
    policy::{Facts, Time},
};

pub(super) struct FolderSurvey<'a> {
    pub parity: &'a ParityFile,
    pub parity_intact: bool,
    pub manifest: &'a Manifest,
    pub tree: &'a Tree,
    pub looks: Looks<'a>,
    pub matching: Matching<'a>,
    pub scope: Scope,
    /// Those outside the scope matter only for the parity that they use up.
    pub findings: Findings,
    /// For each file, where to read it best.
    pub supplies: Vec<Supply>,
    pub times: IntactTimes,
}

/// The path that the user has named: in the manifest, and in the tree.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub entry: Option<usize>,
    pub place: Option<usize>,
}

impl<'a> FolderSurvey<'a> {
    /// Of the part of the folder with the path `part`, which is empty for the whole.
    pub fn new(stored: &'a StoredFolder, looks: Looks<'a>, part: &Path, progress: &Progress) -> Result<Self> {
        let StoredFolder { parity, manifest } = stored;
        let tree = looks.tree;
        let scope = Scope::of(part, manifest, tree);
        let (matching, parity_intact) =
            rayon::join(|| match_enough(manifest, &looks, scope, progress), || parity.is_intact());
        let matching = matching?;
        let mut findings = find_states(manifest, &looks, &matching, progress)?;
        mark_earlier_versions(&mut findings, stored, &looks, &matching, progress)?;
        let supplies = find_supplies(manifest, &looks, &matching);
        let times = IntactTimes::count(manifest, tree, &matching);

        let survey = Self { parity, parity_intact, manifest, tree, looks, matching, scope, findings, supplies, times };
        if scope.entry.is_none() && survey.is_intact() {
            return Err(Error::NotProtected { path: joined(&tree.root, part), parity: parity.source().path.clone() });
        }
        Ok(survey)
    }

    /// Refuses a folder of another name that has files, and nothing of those that were protected.
    pub fn check_same_folder(&self) -> Result<()> {
        let is_whole = self.scope.entry == Some(ROOT);
        let has_its_name = name_hash(&self.tree.root) == self.parity.header.name;
        let is_unknowable = self.parity.header.length == 0 || self.tree.manifest.files.is_empty();
        let mut files = self.supplies.iter().zip(&self.manifest.files);
        let has_a_file = files.any(|(supply, file)| supply.is_intact() && file.length > 0);
        let has_remains = self.findings.values().any(Finding::has_remains);
        if !is_whole || has_its_name || is_unknowable || has_a_file || has_remains {
            return Ok(());
        }
        Err(Error::OtherFolder { path: self.tree.root.clone(), parity: self.parity.source().path.clone() })
    }

    /// What was found of an entry that is damaged, edited or missing.
    pub fn facts(&self, entry: usize) -> Facts {
        let finding = &self.findings[&entry];
        let time = match finding.state {
            State::Damaged => Time::Old,
            _ => self.times.meaning_of_new_time(self.manifest.entries[entry].parent),
        };
        // A link has no sectors, and can still decay.
        let is_damaged_link = finding.state == State::Damaged && finding.difference.is_none();
        let differs = if is_damaged_link { Some(Differs::InPlace) } else { finding.differs() };
        Facts { differs, time, is_earlier_version: finding.earlier.is_some(), is_single: false }
    }

    /// The state of an entry, unless it is as it was.
    pub fn state_of(&self, entry: usize) -> Option<State> {
        self.findings.get(&entry).map(|finding| finding.state)
    }

    /// Where an entry is now, under any name.
    pub fn place_of(&self, entry: usize) -> Option<usize> {
        self.matching.matches[entry].place()
    }

    /// The place of an entry, if that has another path.
    pub fn moved_to(&self, entry: usize) -> Option<usize> {
        self.place_of(entry).filter(|&place| self.tree.stored[place] != Some(entry))
    }

    /// Whether a pipe, a socket or a device has an entry's name. That counts as an edit, though it has no place.
    pub fn is_displaced_by_special_file(&self, entry: usize) -> bool {
        self.state_of(entry) == Some(State::Edited) && self.place_of(entry).is_none()
    }

    /// Whether no entry has become this place.
    pub fn is_new(&self, place: usize) -> bool {
        self.matching.holders[place].is_none()
    }

    pub fn was_in_scope(&self, entry: usize) -> bool {
        self.scope.entry.is_some_and(|top| self.manifest.is_within(entry, top))
    }

    pub fn is_in_scope(&self, place: usize) -> bool {
        self.scope.place.is_some_and(|top| self.tree.manifest.is_within(place, top))
    }

    /// The findings whose old or present paths are in the scope.
    pub fn in_scope(&self) -> impl Iterator<Item = (usize, &Finding)> {
        let lies_in_scope = |entry: usize| self.place_of(entry).is_some_and(|place| self.is_in_scope(place));
        let findings = self.findings.iter().map(|(&entry, finding)| (entry, finding));
        findings.filter(move |&(entry, _)| self.was_in_scope(entry) || lies_in_scope(entry))
    }

    /// Whether all in the scope is as it was.
    pub fn is_intact(&self) -> bool {
        self.in_scope().next().is_none()
    }

    /// The files in the scope that have no intact copy.
    pub fn lacking(&self) -> HashSet<usize> {
        let files = self.in_scope().filter_map(|(entry, _)| self.manifest.entries[entry].file());
        files.filter(|&file| !self.supplies[file].is_intact()).collect()
    }
}

impl Scope {
    fn of(part: &Path, stored: &Manifest, tree: &Tree) -> Self {
        let place = if tree.is_gone() { None } else { entry_at(&tree.manifest, part) };
        Self { entry: entry_at(stored, part), place }
    }
}

/// Matches only the scope if that is unchanged and has nothing new. Anything else may need the rest of the folder.
fn match_enough<'a>(stored: &'a Manifest, looks: &Looks, scope: Scope, progress: &Progress) -> Result<Matching<'a>> {
    if let Scope { entry: Some(top_entry), place: Some(top_place) } = scope
        && top_entry != ROOT
    {
        let tree = looks.tree;
        let matching = Matching::new(stored, looks, |entry| stored.is_within(entry, top_entry), progress)?;
        let is_unchanged = matching.matches.iter().all(|found| matches!(found, Match::Same(_) | Match::Skipped));
        let is_new = |place: usize| matching.holders[place].is_none() && tree.manifest.is_within(place, top_place);
        if is_unchanged && !tree.places().any(is_new) {
            return Ok(matching);
        }
    }
    Matching::new(stored, looks, |_| true, progress)
}
