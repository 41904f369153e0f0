//! Carrying out the plan of a repair, in an order that loses nothing wherever it stops.
//!
//! ```text
//! write the contents that are needed to drafts                       (write_drafts)
//! record the moves                                                   (record_moves)
//! make the missing folders                                           (make_folders)
//! move back what has moved                                           (move_back)
//! put each other entry in place: a draft with its hash, or a link    (place)
//! give the new names of damaged files to the restored ones           (relink)
//! give the folders their modes and times                             (Placer::tidy)
//! ```
//!
//! Any file may hold sectors of another, so nothing is replaced or moved until all drafts are written.

use std::{
    collections::{HashMap, HashSet},
    fs, io,
    path::{Path, PathBuf},
};

use hypcode::Progress;

use super::{
    drafts::{Drafts, Stump},
    findings::Finding,
    paths::inside,
    placer::Placer,
    plan::{PlannedMove, RepairPlan},
    record,
    recovery::{FolderRecovery, recover},
    supply::Supply,
    survey::FolderSurvey,
};
use crate::{
    error::{At, Result, check_cancelled},
    format::manifest::Kind,
    options::RepairOptions,
    outcome::State,
};

/// It decides what is done when, and keeps the account. The [`Placer`] does the writing.
///
/// Invariant: no entry is both `made` and `failed`.
pub(super) struct Restoration<'a> {
    pub survey: &'a FolderSurvey<'a>,
    progress: &'a Progress,
    /// Declared before the placer, so that they are deleted before it closes its folders.
    pub drafts: Drafts,
    pub placer: Placer<'a>,
    /// For each file that has one, the place of a name that is intact. Its other names become links to that.
    intact: HashMap<usize, usize>,
    pub made: HashSet<usize>,
    failed: HashSet<usize>,
    pub moved: Vec<PlannedMove>,
    /// New names of damaged files, which were restored with them.
    pub relinked: Vec<PathBuf>,
    pub record: Option<PathBuf>,
}

/// What a step has left of an entry.
#[derive(PartialEq)]
enum AfterStep {
    /// It is as it was protected.
    Made,
    Unmade,
}

impl<'a> Restoration<'a> {
    /// `target` is the folder to write in.
    pub fn new(
        survey: &'a FolderSurvey,
        target: &'a Path,
        options: &'a RepairOptions,
        progress: &'a Progress,
    ) -> Result<Self> {
        let plan = RepairPlan::new(survey, options)?;
        Ok(Self {
            survey,
            progress,
            drafts: Drafts::default(),
            intact: intact_names(survey, &plan),
            placer: Placer::new(survey, plan, target),
            made: HashSet::new(),
            failed: HashSet::new(),
            moved: Vec::new(),
            relinked: Vec::new(),
            record: None,
        })
    }

    pub fn run(&mut self) -> Result<FolderRecovery> {
        if let Some(trial) = self.hopeless_trial()? {
            return Ok(trial);
        }
        // The drafts need a folder to lie in.
        let top = self.plan().top;
        self.make_folders(|entry| entry == top)?;
        let recovery = self.write_drafts()?;
        self.record_moves(&recovery)?;
        self.make_folders(|entry| entry != top)?;
        self.move_back()?;
        for entry in self.plan().entries() {
            self.attempt(entry, |this| this.place(entry, &recovery))?;
        }
        self.relink();
        // A draft that is left would keep its folder from being removed, and change its time later.
        self.drafts.files.clear();
        self.placer.tidy(self.moved.iter().map(|moved| moved.place));
        debug_assert!(self.made.is_disjoint(&self.failed));
        Ok(recovery)
    }

    pub fn plan(&self) -> &RepairPlan<'a> {
        &self.placer.plan
    }

    /// A recovery in memory, if the folder is gone and that brings back no data.
    ///
    /// It may have gone with its disk, and an empty one in its place would help nobody.
    fn hopeless_trial(&self) -> Result<Option<FolderRecovery>> {
        let survey = self.survey;
        let has_lost_all = survey.tree.is_gone() && survey.parity.header.length > 0;
        if !has_lost_all || !self.plan().is_in_place() {
            return Ok(None);
        }
        let trial = recover(survey, survey.lacking(), None, self.progress)?;
        let is_hopeless = trial.proved.iter().all(|&file| survey.manifest.files[file].length == 0);
        Ok(is_hopeless.then_some(trial))
    }

    /// Does a step for an entry that is still to make. A refusal concerns that entry alone, and all that would go in it.
    fn attempt(&mut self, entry: usize, step: impl FnOnce(&mut Self) -> Result<AfterStep>) -> Result<()> {
        check_cancelled(self.progress)?;
        let has_failed = |entry: usize| self.failed.contains(&entry);
        let is_homeless = self.plan().goes_home(entry) && self.survey.manifest.ancestry(entry).any(has_failed);
        if self.made.contains(&entry) || has_failed(entry) || is_homeless {
            return Ok(());
        }
        match step(self) {
            Ok(AfterStep::Made) => {
                self.made.insert(entry);
            }
            Ok(AfterStep::Unmade) => {}
            Err(error) if error.is_lack_of_room() || entry == self.plan().top => return Err(error),
            Err(error) => {
                let path = inside(self.survey.manifest, entry);
                self.placer.warnings.push(format!("{} was not restored: {error}", path.display()));
                self.failed.insert(entry);
            }
        }
        Ok(())
    }

    fn make_folders(&mut self, is_due: impl Fn(usize) -> bool) -> Result<()> {
        for entry in self.plan().entries() {
            if self.survey.manifest.is_folder(entry) && is_due(entry) {
                self.attempt(entry, |this| {
                    this.placer.make_folder(entry)?;
                    Ok(AfterStep::Made)
                })?;
            }
        }
        Ok(())
    }

    fn write_drafts(&mut self) -> Result<FolderRecovery> {
        let survey = self.survey;
        for entry in self.plan().entries() {
            self.attempt(entry, |this| {
                this.check_allowed(entry)?;
                this.start_draft(entry)?;
                Ok(AfterStep::Unmade)
            })?;
        }
        let stumps = survey.in_scope().filter_map(|(entry, _)| Stump::of(survey, entry));
        self.drafts.heads = stumps.map(|stump| (stump.file, Vec::new())).collect();
        // The files that stay as they are are tried too, to tell whether they could be had back.
        let mut wanted = survey.lacking();
        wanted.extend(self.drafts.files.keys().chain(self.drafts.heads.keys()));
        recover(survey, wanted, Some(&mut self.drafts), self.progress)
    }

    /// A file that the user may not read could be intact, so it is not replaced.
    fn check_allowed(&self, entry: usize) -> Result<()> {
        let survey = self.survey;
        if self.plan().is_in_place()
            && survey.findings.get(&entry).is_some_and(Finding::is_forbidden)
            && let Some(place) = survey.place_of(entry)
        {
            return Err(io::Error::from(io::ErrorKind::PermissionDenied)).at(&survey.tree.path(place));
        }
        Ok(())
    }

    /// A file needs one draft for all its names, and none if one of them is intact.
    fn start_draft(&mut self, entry: usize) -> Result<()> {
        let Some(file) = self.survey.manifest.entries[entry].file() else { return Ok(()) };
        if !self.intact.contains_key(&file) && !self.drafts.files.contains_key(&file) {
            self.drafts.files.insert(file, self.placer.draft(entry, file)?);
        }
        Ok(())
    }

    /// What is past repair is untouched, so it does not move either. Without a record, nothing does.
    fn record_moves(&mut self, recovery: &FolderRecovery) -> Result<()> {
        let survey = self.survey;
        let movers = self.plan().moves().into_iter().map(|planned| planned.entry);
        let stuck =
            Vec::from_iter(movers.filter(|&entry| self.failed.contains(&entry) || !recovery.has(survey, entry)));
        if !stuck.is_empty() {
            self.placer.plan.hold_back(&stuck);
        }
        let moves = Vec::from_iter(self.plan().moves().iter().map(|planned| planned.named(survey)));
        if !moves.is_empty() {
            let parity = &survey.parity.source().path;
            self.record = Some(record::write(&moves, parity, &survey.tree.root, &mut self.placer.warnings)?);
        }
        Ok(())
    }

    fn move_back(&mut self) -> Result<()> {
        let moves = self.plan().moves();
        for &planned in &moves {
            self.attempt(planned.entry, |this| {
                this.placer.move_home(planned.entry, planned.place)?;
                this.moved.push(planned);
                let is_intact = this.survey.state_of(planned.entry) == Some(State::Moved);
                Ok(if is_intact { AfterStep::Made } else { AfterStep::Unmade })
            })?;
        }
        let listed = &self.survey.tree.manifest;
        let has_its_name = |planned: &PlannedMove| self.placer.present(planned.place) == inside(listed, planned.place);
        if moves.iter().all(has_its_name)
            && let Some(record) = self.record.take()
        {
            // No name was lost, so a record that stays does no harm either.
            let _ = fs::remove_file(record);
        }
        Ok(())
    }

    fn place(&mut self, entry: usize, recovery: &FolderRecovery) -> Result<AfterStep> {
        match &self.survey.manifest.entries[entry].kind {
            Kind::Folder => Ok(AfterStep::Unmade),
            Kind::Symlink(target) => {
                self.placer.make_symlink(entry, target)?;
                Ok(AfterStep::Made)
            }
            &Kind::File(file) => self.place_file(entry, file, recovery),
        }
    }

    /// The first name of a file takes its draft, and the others become links.
    fn place_file(&mut self, entry: usize, file: usize, recovery: &FolderRecovery) -> Result<AfterStep> {
        let Some(draft) = self.drafts.files.remove(&file) else { return self.place_link(entry, file) };
        if recovery.proved.contains(&file) {
            self.placer.place_draft(entry, file, draft)?;
            return Ok(AfterStep::Made);
        }
        let has_remains = self.survey.supplies[file] != Supply::None || recovery.borrowers.contains(&file);
        if has_remains && !self.plan().is_in_place() {
            self.placer.salvage(entry, draft)?;
        }
        Ok(AfterStep::Unmade)
    }

    fn place_link(&mut self, entry: usize, file: usize) -> Result<AfterStep> {
        let original = match self.intact.get(&file) {
            Some(&place) => Some(self.placer.present_path(place)),
            None => self.placer.restored_path(file),
        };
        let Some(original) = original else { return Ok(AfterStep::Unmade) };
        self.placer.link(entry, &original)?;
        Ok(AfterStep::Made)
    }

    /// A hard link that was made since the last update shares the damage, and would keep it.
    fn relink(&mut self) {
        if !self.plan().is_in_place() {
            return;
        }
        let tree = self.survey.tree;
        let mended = self.mended_files();
        for place in tree.places() {
            if let Some(file) = tree.manifest.entries[place].file()
                && let Some(&entry) = mended.get(&file)
                && self.is_unprotected(place)
            {
                self.relink_place(place, entry);
            }
        }
    }

    /// The files of the tree that were damaged and have been replaced, each with the entry that was restored.
    fn mended_files(&self) -> HashMap<usize, usize> {
        let survey = self.survey;
        let is_mended = |entry: &usize| survey.state_of(*entry) == Some(State::Damaged) && self.made.contains(entry);
        let listed_file = |entry: usize| survey.tree.manifest.entries[survey.place_of(entry)?].file();
        let mended = survey.findings.keys().copied().filter(is_mended);
        mended.filter_map(|entry| Some((listed_file(entry)?, entry))).collect()
    }

    /// Whether a place is new, or stays as an edit. What a repair has kept is meant to have the damage.
    fn is_unprotected(&self, place: usize) -> bool {
        let survey = self.survey;
        let stays_edited = |entry: usize| !self.plan().has(entry) && survey.state_of(entry) == Some(State::Edited);
        !survey.tree.is_kept[place] && survey.matching.holders[place].is_none_or(stays_edited)
    }

    fn relink_place(&mut self, place: usize, entry: usize) {
        if !self.survey.is_in_scope(place) {
            let path = self.survey.tree.path(place);
            let warning = format!("{} was another name of a damaged file, and still has the damage", path.display());
            self.placer.warnings.push(warning);
        } else if let Err(error) = self.placer.relink(place, entry) {
            self.placer.warnings.push(format!("another name of a damaged file still has the damage: {error}"));
        } else {
            self.relinked.push(self.placer.present(place));
        }
    }
}

/// For the files of the plan, a place where each is intact. An output shares no file with the folder, so it has none.
fn intact_names(survey: &FolderSurvey, plan: &RepairPlan) -> HashMap<usize, usize> {
    if !plan.is_in_place() {
        return HashMap::new();
    }
    let entries = &survey.manifest.entries;
    let needed = HashSet::<usize>::from_iter(plan.entries().into_iter().filter_map(|entry| entries[entry].file()));
    let matched = entries.iter().zip(&survey.matching.matches);
    let intact = matched.filter_map(|(entry, found)| entry.file().zip(found.intact_place()));
    intact.filter(|(file, _)| needed.contains(file)).collect()
}
