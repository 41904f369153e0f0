//! The steps of a repair that write. Each makes one entry, and keeps what it displaces.
//!
//! 1. Get the path from the `Site`, which checks the folders on the way.
//! 2. Make the new file or link under a temporary name (`seal`).
//! 3. If the entry's own file is there, check that it has not changed since the survey, and replace it in one step.
//!    Otherwise set aside whatever has the name (`make_room`), and take that (`commit`).

use std::{
    collections::{BTreeSet, HashMap, HashSet},
    fs, io,
    path::{Path, PathBuf},
};

use super::{
    matching::Match,
    paths::{inside, joined, system_path},
    plan::RepairPlan,
    site::{Site, file_time},
    survey::FolderSurvey,
    tree::identity,
};
use crate::{
    disk::{
        access::{self, PRIVATE, SET_ID},
        backup::{replace_keeping, set_aside},
        draft::{Draft, Sealed, Warnings, sync_name},
        names::{DAMAGED, MOVING, folder_of},
        source::Source,
        timestamp::Timestamp,
    },
    error::{At, Error, Result},
    format::manifest::Entry,
    outcome::State,
};

pub(super) struct Placer<'a> {
    survey: &'a FolderSurvey<'a>,
    pub plan: RepairPlan<'a>,
    site: Site<'a>,
    /// The new paths, inside the folder, of the places that were renamed.
    renamed: HashMap<usize, PathBuf>,
    /// For each file that has been restored, its path.
    restored: HashMap<usize, PathBuf>,
    backups: Vec<PathBuf>,
    pub warnings: Warnings,
}

impl<'a> Placer<'a> {
    pub fn new(survey: &'a FolderSurvey, plan: RepairPlan<'a>, target: &'a Path) -> Self {
        Self {
            survey,
            plan,
            site: Site::new(target),
            renamed: HashMap::new(),
            restored: HashMap::new(),
            backups: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The path that a place has by now, inside the folder. It or a folder above it may have been renamed.
    pub fn present(&self, place: usize) -> PathBuf {
        let listed = &self.survey.tree.manifest;
        let path = inside(listed, place);
        for (above, old) in listed.ancestry(place).zip(path.ancestors()) {
            if let Some(new) = self.renamed.get(&above)
                && let Ok(rest) = path.strip_prefix(old)
            {
                return joined(new, rest);
            }
        }
        path
    }

    /// The same, joined to the folder's path. It is unchecked, and so only for reading.
    pub fn present_path(&self, place: usize) -> PathBuf {
        joined(self.site.root, &self.present(place))
    }

    /// The path of a file, once it has been restored.
    pub fn restored_path(&self, file: usize) -> Option<PathBuf> {
        self.restored.get(&file).cloned()
    }

    /// The paths of all that was kept, inside the folder.
    pub fn backups(&self) -> Vec<PathBuf> {
        self.backups.iter().map(|path| path.strip_prefix(self.site.root).unwrap_or(path).into()).collect()
    }

    /// The place that an entry is, and that its restored form replaces.
    fn own_place(&self, entry: usize) -> Option<usize> {
        if self.plan.is_in_place() { self.survey.place_of(entry) } else { None }
    }

    /// The path inside the folder that an entry of the plan is to have.
    pub fn destination(&self, entry: usize) -> PathBuf {
        debug_assert!(self.plan.has(entry));
        match self.own_place(entry) {
            Some(place) if !self.plan.goes_home(entry) => self.present(place),
            _ => self.plan.home(entry),
        }
    }

    /// Starts a draft for an entry's file, in a folder that is there already.
    pub fn draft(&mut self, entry: usize, file: usize) -> Result<Draft> {
        let beside = self.own_place(entry).map_or_else(|| self.plan.home(entry), |place| self.present(place));
        let mut draft = Draft::beside(&self.site.nearest(&beside)?, false)?;
        if let Some(place) = self.survey.supplies[file].place()
            && let Ok(model) = self.survey.tree.open(place)
        {
            draft = draft.sparse_like(&model);
        }
        draft.rest();
        Ok(draft)
    }

    pub fn make_folder(&mut self, entry: usize) -> Result<()> {
        let path = self.site.path(&self.plan.home(entry))?;
        self.make_room(entry, &path)?;
        let Entry { mode, modified, .. } = self.survey.manifest.entries[entry];
        self.site.make_folder(&path, mode, modified, &mut self.warnings)
    }

    /// Gives a place the name of its entry, and if it is intact, the mode and the time.
    pub fn move_home(&mut self, entry: usize, place: usize) -> Result<()> {
        let home = self.plan.home(entry);
        let path = self.site.path(&home)?;
        // Nothing is set aside for a place that has changed.
        self.checked_path(place)?;
        self.make_room(entry, &path)?;
        // Making room may have moved the folder that it is in.
        let from = self.checked_path(place)?;
        if path.symlink_metadata().is_ok() {
            return Err(Error::Exists(path));
        }
        fs::rename(&from, &path).at(&from)?;
        sync_name(&path, &mut self.warnings);
        self.renamed.insert(place, home);
        if self.survey.matching.matches[entry] == Match::Moved(place)
            && let Err(error) = settle(&path, &self.survey.manifest.entries[entry])
        {
            self.warnings.push(format!("{} was moved back, but without its mode or its time: {error}", path.display()));
        }
        Ok(())
    }

    pub fn make_symlink(&mut self, entry: usize, target: &[u8]) -> Result<()> {
        let path = self.site.path(&self.destination(entry))?;
        let time = file_time(self.survey.manifest.entries[entry].modified);
        let link = Sealed::link(&path, false, |path| {
            make_symlink(Path::new(&system_path(target)), path)?;
            // A link's time is of little worth, and not every system sets it.
            let _ = filetime::set_symlink_file_times(path, time, time);
            Ok(())
        })?;
        self.commit(entry, link, &path)
    }

    /// Puts a draft that has its hash in place.
    pub fn place_draft(&mut self, entry: usize, file: usize, draft: Draft) -> Result<()> {
        let path = self.site.path(&self.destination(entry))?;
        let draft = draft.redirect(&path, self.replaced_file(entry).is_some())?;
        let sealed = self.seal(entry, draft, &path)?;
        self.commit(entry, sealed, &path)?;
        self.restored.insert(file, path);
        Ok(())
    }

    /// Puts what could be saved in the output, under a name that says what it is.
    pub fn salvage(&mut self, entry: usize, draft: Draft) -> Result<()> {
        let path = self.site.path(&self.destination(entry))?;
        let sealed = draft.redirect(&path, false)?.seal_new(None, PRIVATE, None, &mut self.warnings)?;
        sealed.commit(&mut self.warnings)?;
        self.backups.push(set_aside(&path, DAMAGED)?);
        Ok(())
    }

    /// Makes an entry another name for the file at `original`, or a copy where the system has no such names.
    pub fn link(&mut self, entry: usize, original: &Path) -> Result<()> {
        let path = self.site.path(&self.destination(entry))?;
        let replaces = self.replaced_file(entry).is_some();
        let sealed = match Sealed::link(&path, replaces, |path| fs::hard_link(original, path)) {
            Ok(link) => link,
            Err(_) => self.seal(entry, copy_beside(original, &path, replaces)?, &path)?,
        };
        self.commit(entry, sealed, &path)
    }

    /// Makes a new name of a damaged file a name of the restored one, so that no update takes the damage in.
    pub fn relink(&mut self, place: usize, entry: usize) -> Result<()> {
        let original = joined(self.site.root, &self.destination(entry));
        let path = self.checked_path(place)?;
        Sealed::link(&path, true, |path| fs::hard_link(&original, path))?.commit(&mut self.warnings)
    }

    /// The file that an entry's file replaces in one step. Anything else is first set aside.
    fn replaced_file(&self, entry: usize) -> Option<usize> {
        let place = self.own_place(entry)?;
        let was_file = self.survey.manifest.file_of(entry).is_some();
        let is_file = self.survey.tree.manifest.file_of(place).is_some();
        (was_file && is_file).then_some(place)
    }

    /// Gives a draft the mode and the time of its entry, and the owner of the file that it replaces or of its folder.
    fn seal(&mut self, entry: usize, draft: Draft, path: &Path) -> Result<Sealed> {
        let Entry { mode, modified, .. } = self.survey.manifest.entries[entry];
        if self.replaced_file(entry).is_some()
            && let Ok(model) = Source::open(path)
        {
            return draft.seal_over(&model, mode, modified.system_time(), &mut self.warnings);
        }
        // A manifest must not make a program that runs as whoever repairs.
        if mode & SET_ID != 0 {
            let path = path.display();
            self.warnings.push(format!("{path} was restored without the set-ID bits of its mode {mode:04o}"));
        }
        let owned = folder_of(path).metadata().at(path)?;
        draft.seal_new(Some(&owned), mode & !SET_ID, modified.system_time(), &mut self.warnings)
    }

    fn commit(&mut self, entry: usize, sealed: Sealed, path: &Path) -> Result<()> {
        let Some(place) = self.replaced_file(entry) else {
            self.make_room(entry, path)?;
            return sealed.commit(&mut self.warnings);
        };
        self.checked_path(place)?;
        if self.plan.options.backup || self.may_hold_more_than_damage(entry, place) {
            self.backups.push(replace_keeping(sealed, path, DAMAGED, &mut self.warnings)?);
            return Ok(());
        }
        sealed.commit(&mut self.warnings)
    }

    /// Whether a file was edited or has grown, or has neither the name nor a sector of the one that it was taken for.
    fn may_hold_more_than_damage(&self, entry: usize, place: usize) -> bool {
        let now = self.survey.tree.manifest.file_of(place).map(|file| file.length);
        let then = self.survey.manifest.file_of(entry).map(|file| file.length);
        let finding = &self.survey.findings[&entry];
        let has_no_sector = finding.difference.as_ref().is_some_and(|difference| difference.good_sectors == 0);
        finding.state == State::Edited || now > then || (has_no_sector && self.survey.moved_to(entry).is_some())
    }

    /// Frees the name of an entry. What has it waits under another if it is to move too, and else is kept.
    fn make_room(&mut self, entry: usize, path: &Path) -> Result<()> {
        if !self.plan.is_in_place() || self.survey.state_of(entry).is_none() {
            return Ok(());
        }
        let Some(place) = self.survey.matching.namesakes[entry] else {
            if self.survey.is_displaced_by_special_file(entry) {
                self.backups.push(set_aside(path, DAMAGED)?);
            }
            return Ok(());
        };
        if self.renamed.contains_key(&place) {
            return Ok(());
        }
        self.checked_path(place)?;
        let is_leaving = self.survey.matching.holders[place].is_some_and(|holder| holder != entry);
        let aside = set_aside(path, if is_leaving { MOVING } else { DAMAGED })?;
        self.renamed.insert(place, self.plan.home(entry).with_file_name(aside.file_name().unwrap_or_default()));
        if !is_leaving {
            self.backups.push(aside);
        }
        Ok(())
    }

    /// The path of a place, if that is still as it was listed.
    fn checked_path(&mut self, place: usize) -> Result<PathBuf> {
        let path = self.site.path(&self.present(place))?;
        let is_as_listed = self.survey.tree.is_as_listed(place, &path.symlink_metadata().at(&path)?);
        if is_as_listed { Ok(path) } else { Err(Error::Changed(path)) }
    }

    /// Finishes the folders, once files have left the `vacated` places and all else is made.
    pub fn tidy(&mut self, vacated: impl Iterator<Item = usize>) {
        self.remove_emptied_folders(vacated);
        self.retime_folders();
        self.warnings.extend(self.site.finish());
    }

    /// Removes the new folders that the `vacated` places have left empty, from the inside out.
    fn remove_emptied_folders(&mut self, vacated: impl Iterator<Item = usize>) {
        let tree = self.survey.tree;
        let folders = BTreeSet::from_iter(vacated.flat_map(|place| tree.manifest.ancestry(place).skip(1)));
        for place in folders.into_iter().rev() {
            if self.survey.is_new(place)
                && tree.stored[place].is_none()
                && let Ok(path) = self.site.path(&self.present(place))
            {
                self.site.remove_folder(&path);
            }
        }
    }

    /// Gives their old times to the folders that hold nothing new.
    fn retime_folders(&mut self) {
        let manifest = self.survey.manifest;
        let changed = self.folders_with_strangers();
        for (number, entry) in manifest.entries.iter().enumerate() {
            if manifest.is_folder(number) && !changed.contains(&number) && manifest.is_within(number, self.plan.top) {
                self.site.retime(&joined(self.site.root, &self.plan.home(number)), entry.modified);
            }
        }
    }

    /// The entries of the folders that still hold something which was not protected under its name.
    fn folders_with_strangers(&self) -> HashSet<usize> {
        if !self.plan.is_in_place() {
            return HashSet::new();
        }
        let FolderSurvey { tree, matching, .. } = self.survey;
        let is_stranger = |place: usize| self.survey.is_new(place) || matching.holders[place] != tree.stored[place];
        let remains = |place: usize| !self.renamed.contains_key(&place) && tree.path(place).symlink_metadata().is_ok();
        let strangers = tree.places().filter(|&place| is_stranger(place) && remains(place));
        strangers.filter_map(|place| tree.stored[tree.manifest.entries[place].parent]).collect()
    }
}

/// A draft for `path`, with the contents of `original`.
fn copy_beside(original: &Path, path: &Path, replaces: bool) -> Result<Draft> {
    let source = Source::open(original)?;
    let draft = Draft::beside(path, replaces)?;
    draft.copy_from(&source, 0)?;
    source.check_readable()?;
    Ok(draft)
}

/// Gives a file that was moved back its mode and time, unless it has other names, which may lie outside the folder.
fn settle(path: &Path, recorded: &Entry) -> io::Result<()> {
    let now = path.symlink_metadata()?;
    if !now.is_file() || identity(&now).is_some() {
        return Ok(());
    }
    if Timestamp::of(&now) != recorded.modified {
        filetime::set_file_mtime(path, file_time(recorded.modified))?;
    }
    access::give_path(path, access::narrowed(recorded.mode, &now), None)
}

#[cfg(unix)]
fn make_symlink(target: &Path, path: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, path)
}

#[cfg(windows)]
fn make_symlink(target: &Path, path: &Path) -> io::Result<()> {
    use std::os::windows::fs::{symlink_dir, symlink_file};
    if folder_of(path).join(target).is_dir() { symlink_dir(target, path) } else { symlink_file(target, path) }
}
