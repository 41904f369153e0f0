//! Choosing what a repair restores, and under which name. Nothing here touches the disk.
//!
//! ```text
//! send home each entry whose state is to be restored                  (choose_in_place)
//! hold back each whose name will not be free, until none is left      (hold_back_the_nameless)
//! add the folders that the others need                                (choose_folders)
//! ```
//!
//! An entry that is held back keeps the name that it has now, which another may be waiting for. For example, if `a` and
//! `b` were swapped and `a` cannot move, neither can `b`.

use std::{
    collections::{BTreeMap, HashSet},
    path::PathBuf,
};

use super::{paths::inside, survey::FolderSurvey};
use crate::{
    error::{Error, Result},
    format::manifest::ROOT,
    options::RepairOptions,
    outcome::{Move, State},
};

pub(super) struct RepairPlan<'a> {
    survey: &'a FolderSurvey<'a>,
    pub options: &'a RepairOptions,
    /// The entry that the folder written in stands for: the root, or what is written to an output.
    pub top: usize,
    /// The entries to restore. Their order puts a folder before what is in it.
    placements: BTreeMap<usize, Placement>,
}

/// Where an entry is to end up.
#[derive(Clone, Copy, PartialEq)]
enum Placement {
    /// Under the name that was protected.
    Home,
    /// Under the name that it has now.
    WhereItLies,
}

/// An entry that goes back to its name, and the place that it leaves.
#[derive(Clone, Copy)]
pub(super) struct PlannedMove {
    pub entry: usize,
    pub place: usize,
}

impl<'a> RepairPlan<'a> {
    pub fn new(survey: &'a FolderSurvey, options: &'a RepairOptions) -> Result<Self> {
        let mut plan = Self { survey, options, top: ROOT, placements: BTreeMap::new() };
        if plan.is_in_place() {
            plan.choose_in_place();
        } else {
            plan.choose_for_output()?;
        }
        Ok(plan)
    }

    fn choose_in_place(&mut self) {
        let survey = self.survey;
        for (entry, finding) in survey.in_scope() {
            if !self.options.restores(finding.state) || survey.manifest.is_folder(entry) {
                continue;
            }
            self.placements.insert(entry, Placement::Home);
            let may_move = self.options.restores(State::Moved) && survey.was_in_scope(entry);
            if survey.moved_to(entry).is_some() && !may_move {
                self.hold(entry);
            }
        }
        self.settle();
    }

    /// An output is empty, so every name in it is free.
    fn choose_for_output(&mut self) -> Result<()> {
        let manifest = self.survey.manifest;
        let top = self.top_of_output()?;
        self.top = top;
        self.placements.insert(top, Placement::Home);
        for entry in 0..manifest.entries.len() {
            let is_asked_for = self.options.only.is_none() || self.is_to_restore(entry);
            if is_asked_for && manifest.is_within(entry, top) {
                let with_its_folders = manifest.ancestry(entry).take_while(|&above| above != top);
                self.placements.extend(with_its_folders.map(|entry| (entry, Placement::Home)));
            }
        }
        Ok(())
    }

    /// The entry that the user has named, by its old path or by its present one.
    fn top_of_output(&self) -> Result<usize> {
        let FolderSurvey { tree, scope, matching, parity, .. } = self.survey;
        let top = scope.entry.or_else(|| matching.holders[scope.place?]);
        top.ok_or_else(|| Error::NotProtected {
            path: tree.path(scope.place.unwrap_or(ROOT)),
            parity: parity.source().path.clone(),
        })
    }

    fn is_to_restore(&self, entry: usize) -> bool {
        self.survey.state_of(entry).is_some_and(|state| self.options.restores(state))
    }

    /// Keeps these entries from moving, and with them all that wait for their names.
    pub fn hold_back(&mut self, entries: &[usize]) {
        for &entry in entries {
            self.hold(entry);
        }
        self.settle();
    }

    /// An entry that does not go home is still mended, if there is something of it to mend.
    fn hold(&mut self, entry: usize) {
        match self.survey.findings[&entry].state {
            State::Damaged | State::Edited => self.placements.insert(entry, Placement::WhereItLies),
            _ => self.placements.remove(&entry),
        };
    }

    /// Holds back each entry whose name will not be free, and then chooses the folders.
    fn settle(&mut self) {
        let manifest = self.survey.manifest;
        self.placements.retain(|&entry, _| !manifest.is_folder(entry));
        while self.hold_back_the_nameless() {}
        debug_assert!(self.going_home().all(|entry| self.can_go_home(entry)));
        self.choose_folders();
    }

    /// Returns whether one that now stays has the name of a folder, which may concern any other.
    fn hold_back_the_nameless(&mut self) -> bool {
        let survey = self.survey;
        let mut blocks_folder = false;
        let mut waiting = self.entries();
        while let Some(entry) = waiting.pop() {
            if !self.goes_home(entry) || self.can_go_home(entry) {
                continue;
            }
            self.hold(entry);
            if let Some(blocked) = survey.moved_to(entry).and_then(|place| survey.tree.stored[place]) {
                blocks_folder |= survey.manifest.is_folder(blocked);
                waiting.push(blocked);
            }
        }
        blocks_folder
    }

    /// What moves needs its folders too. A missing file whose folder cannot be made stays, to be reported as lost.
    fn can_go_home(&self, entry: usize) -> bool {
        match self.survey.moved_to(entry) {
            Some(_) => self.survey.manifest.ancestry(entry).all(|above| self.gets_name(above)),
            None => self.gets_name(entry),
        }
    }

    /// Whether an entry has its name, or will get it. Only a repair that undoes edits takes a name by force.
    fn gets_name(&self, entry: usize) -> bool {
        let survey = self.survey;
        let Some(state) = survey.state_of(entry) else { return true };
        let may_displace = self.options.restores(State::Edited);
        let Some(place) = survey.matching.namesakes[entry] else {
            return may_displace || !survey.is_displaced_by_special_file(entry);
        };
        match survey.matching.holders[place] {
            Some(holder) if holder == entry => may_displace || state != State::Edited,
            Some(holder) => self.goes_home(holder),
            None => may_displace,
        }
    }

    /// A folder is made if something goes into it, or if it was asked for and was not just renamed.
    fn choose_folders(&mut self) {
        let survey = self.survey;
        let manifest = survey.manifest;
        let above = |entry: usize| manifest.ancestry(entry).skip(1).chain([ROOT]);
        let elsewhere = survey.findings.keys().copied().filter(|&entry| survey.moved_to(entry).is_some());
        let renamed = HashSet::<usize>::from_iter(elsewhere.flat_map(above));

        let is_asked_for =
            |&entry: &usize| manifest.is_folder(entry) && self.is_to_restore(entry) && !renamed.contains(&entry);
        let asked_for = survey.in_scope().map(|(entry, _)| entry).filter(is_asked_for);
        let needed = self.going_home().chain(asked_for).flat_map(|entry| above(entry).chain([entry]));

        let is_to_make =
            |&entry: &usize| manifest.is_folder(entry) && survey.findings.contains_key(&entry) && self.gets_name(entry);
        let folders = Vec::from_iter(needed.filter(is_to_make));
        self.placements.extend(folders.into_iter().map(|entry| (entry, Placement::Home)));
    }

    /// Whether the repair changes the folder itself, and writes no output.
    pub fn is_in_place(&self) -> bool {
        self.options.output.is_none()
    }

    /// The entries to restore, each folder before what is in it.
    pub fn entries(&self) -> Vec<usize> {
        self.placements.keys().copied().collect()
    }

    pub fn has(&self, entry: usize) -> bool {
        self.placements.contains_key(&entry)
    }

    pub fn goes_home(&self, entry: usize) -> bool {
        self.placements.get(&entry) == Some(&Placement::Home)
    }

    fn going_home(&self) -> impl Iterator<Item = usize> {
        self.placements.iter().filter(|&(_, &placement)| placement == Placement::Home).map(|(&entry, _)| entry)
    }

    pub fn moves(&self) -> Vec<PlannedMove> {
        if !self.is_in_place() {
            return Vec::new();
        }
        self.going_home().filter_map(|entry| Some(PlannedMove { entry, place: self.survey.moved_to(entry)? })).collect()
    }

    /// The protected path of an entry, inside the folder that is written in.
    pub fn home(&self, entry: usize) -> PathBuf {
        let above = self.survey.manifest.ancestry(self.top).count();
        inside(self.survey.manifest, entry).components().skip(above).collect()
    }
}

impl PlannedMove {
    pub fn named(&self, survey: &FolderSurvey) -> Move {
        Move { from: inside(&survey.tree.manifest, self.place), to: inside(survey.manifest, self.entry) }
    }
}
