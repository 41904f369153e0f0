//! Choosing what a repair restores, and under which name. Nothing here touches the disk.

use std::{
    collections::{BTreeMap, HashSet},
    path::PathBuf,
};

use super::{
    paths::inside,
    survey::{Finding, Survey},
};
use crate::{
    error::{Error, Result},
    format::manifest::{Kind, ROOT},
    options::RepairOptions,
    outcome::State,
};

/// Where an entry is to end up.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    /// Under the name that was protected.
    Home,
    /// Under the name that it has now.
    WhereItLies,
}

pub(super) struct Plan<'a> {
    survey: &'a Survey<'a>,
    options: &'a RepairOptions,
    /// The entry that the folder written in stands for: the root, or what is written to an output.
    pub top: usize,
    pub goals: BTreeMap<usize, Goal>,
}

impl<'a> Plan<'a> {
    pub fn new(survey: &'a Survey, options: &'a RepairOptions) -> Result<Self> {
        let mut plan = Self { survey, options, top: ROOT, goals: BTreeMap::new() };
        if options.output.is_some() {
            plan.choose_for_output()?;
        } else {
            plan.choose_in_place();
        }
        Ok(plan)
    }

    fn choose_for_output(&mut self) -> Result<()> {
        let Survey { manifest, tree, scope, findings, matching, parity, .. } = self.survey;
        let top = scope.entry.or_else(|| matching.holders[scope.place?]);
        self.top = top.ok_or_else(|| Error::NotProtected {
            path: tree.path(scope.place.unwrap_or(ROOT)),
            parity: parity.source().path.clone(),
        })?;
        let is_chosen = |&entry: &usize| {
            self.options.only.is_none() || findings.get(&entry).is_some_and(|found| self.options.restores(found.state))
        };
        let chosen = (0..manifest.entries.len()).filter(|&entry| manifest.is_within(entry, self.top)).filter(is_chosen);
        let with_folders = chosen.chain([self.top]).flat_map(|entry| manifest.ancestry(entry).chain([ROOT]));
        self.goals = with_folders.filter(|&entry| entry >= self.top).map(|entry| (entry, Goal::Home)).collect();
        Ok(())
    }

    fn choose_in_place(&mut self) {
        let survey = self.survey;
        for (entry, _) in survey.in_scope().filter(|(_, finding)| self.options.restores(finding.state)) {
            let may_move = self.options.restores(State::Moved) && survey.was_in_scope(entry);
            if survey.manifest.entries[entry].kind != Kind::Folder {
                self.goals.insert(entry, Goal::Home);
                if survey.moved_to(entry).is_some() && !may_move {
                    self.hold(entry);
                }
            }
        }
        self.settle();
    }

    /// Keeps these entries from moving, and with them all that wait for their names.
    pub fn hold_back(&mut self, entries: &[usize]) {
        entries.iter().for_each(|&entry| self.hold(entry));
        self.settle();
    }

    fn hold(&mut self, entry: usize) {
        match self.survey.findings[&entry].state {
            State::Damaged | State::Edited => self.goals.insert(entry, Goal::WhereItLies),
            _ => self.goals.remove(&entry),
        };
    }

    /// Holds back each entry whose name will not be free, and then chooses the folders.
    fn settle(&mut self) {
        let entries = &self.survey.manifest.entries;
        self.goals.retain(|&entry, _| entries[entry].kind != Kind::Folder);
        while self.hold_back_the_nameless() {}
        self.choose_folders();
    }

    /// Returns whether one that now stays has the name of a folder, which may concern any other.
    fn hold_back_the_nameless(&mut self) -> bool {
        let Survey { manifest, tree, .. } = self.survey;
        let mut blocks_folder = false;
        let mut waiting = Vec::from_iter(self.goals.keys().copied());
        while let Some(entry) = waiting.pop() {
            let moved_to = self.survey.moved_to(entry);
            // A missing file whose folder cannot be made stays in the plan, and is then reported as lost.
            let mut names = manifest.ancestry(entry).take(if moved_to.is_some() { usize::MAX } else { 1 });
            if !self.goes_home(entry) || names.all(|entry| self.gets_name(entry)) {
                continue;
            }
            self.hold(entry);
            let namesake = moved_to.and_then(|place| tree.stored[place]);
            blocks_folder |= namesake.is_some_and(|namesake| manifest.entries[namesake].kind == Kind::Folder);
            waiting.extend(namesake);
        }
        blocks_folder
    }

    /// Whether an entry has its name, or will get it.
    fn gets_name(&self, entry: usize) -> bool {
        let Some(finding) = self.survey.findings.get(&entry) else { return true };
        let may_displace = self.options.restores(State::Edited);
        let Some(place) = self.survey.matching.namesakes[entry] else {
            return may_displace || finding.state != State::Edited || finding.place.is_some();
        };
        match self.survey.matching.holders[place] {
            Some(holder) if holder == entry => may_displace || finding.state != State::Edited,
            Some(holder) => self.goes_home(holder),
            None => may_displace,
        }
    }

    /// A folder is made if something goes into it, or if it was asked for and was not just renamed.
    fn choose_folders(&mut self) {
        let survey = self.survey;
        let above = |entry: usize| survey.manifest.ancestry(entry).skip(1).chain([ROOT]);
        let elsewhere = survey.findings.keys().copied().filter(|&entry| survey.moved_to(entry).is_some());
        let renamed = HashSet::<usize>::from_iter(elsewhere.flat_map(above));
        let is_asked_for = |&(entry, finding): &(usize, &Finding)| {
            let is_folder = survey.manifest.entries[entry].kind == Kind::Folder;
            is_folder && self.options.restores(finding.state) && !renamed.contains(&entry)
        };
        let asked_for = survey.in_scope().filter(is_asked_for).map(|(entry, _)| entry);
        let going_home = self.goals.iter().filter(|(_, goal)| **goal == Goal::Home).map(|(&entry, _)| entry);
        let needed = going_home.chain(asked_for).flat_map(|entry| above(entry).chain([entry]));
        let is_to_make = |entry: &usize| {
            survey.manifest.entries[*entry].kind == Kind::Folder
                && survey.findings.contains_key(entry)
                && self.gets_name(*entry)
        };
        let folders = Vec::from_iter(needed.filter(is_to_make));
        self.goals.extend(folders.into_iter().map(|entry| (entry, Goal::Home)));
    }

    pub fn goes_home(&self, entry: usize) -> bool {
        self.goals.get(&entry) == Some(&Goal::Home)
    }

    /// The entries that go back to their names, each with the place that it leaves.
    pub fn moves(&self) -> Vec<(usize, usize)> {
        let going_home = self.goals.iter().filter(|(_, goal)| **goal == Goal::Home && self.options.output.is_none());
        going_home.filter_map(|(&entry, _)| Some((entry, self.survey.moved_to(entry)?))).collect()
    }

    /// The protected path of an entry, inside the folder that is written in.
    pub fn home(&self, entry: usize) -> PathBuf {
        let above = self.survey.manifest.ancestry(self.top).count();
        inside(self.survey.manifest, entry).components().skip(above).collect()
    }
}
