//! The steps of a repair that write: each makes one entry, and keeps what it displaces.

use std::{
    collections::{BTreeSet, HashMap, HashSet},
    fs, io,
    path::{Path, PathBuf},
};

use super::{
    matching::Match,
    paths::{inside, joined, system_path},
    plan::{Goal, Plan},
    site::{Site, file_time},
    survey::{Supply, Survey},
    tree::identity,
};
use crate::{
    disk::{
        access::{self, SET_ID},
        backup::{replace_keeping, set_aside},
        draft::{Draft, Sealed, Warnings, sync_name},
        names::{DAMAGED, MOVING, folder_of},
        source::Source,
        timestamp::Timestamp,
    },
    error::{At, Error, Result},
    format::manifest::{Entry, Kind},
    options::RepairOptions,
    outcome::State,
};

pub(super) struct Work<'a> {
    survey: &'a Survey<'a>,
    options: &'a RepairOptions,
    pub plan: Plan<'a>,
    site: Site<'a>,
    /// The new paths, inside the folder, of the places that were renamed.
    renamed: HashMap<usize, PathBuf>,
    /// For each file that has been restored, its path.
    restored: HashMap<usize, PathBuf>,
    pub backups: Vec<PathBuf>,
    pub warnings: Warnings,
}

impl<'a> Work<'a> {
    pub fn new(survey: &'a Survey, plan: Plan<'a>, target: &'a Path, options: &'a RepairOptions) -> Self {
        let site = Site::new(target);
        let (renamed, restored) = Default::default();
        Self { survey, options, plan, site, renamed, restored, backups: Vec::new(), warnings: Vec::new() }
    }

    fn is_in_place(&self) -> bool {
        self.options.output.is_none()
    }

    /// The path that a place has by now, inside the folder.
    pub fn present(&self, place: usize) -> PathBuf {
        let listed = &self.survey.tree.manifest;
        let path = inside(listed, place);
        let mut ancestry = listed.ancestry(place).zip(path.ancestors());
        match ancestry.find_map(|(above, old)| Some((self.renamed.get(&above)?, path.strip_prefix(old).ok()?))) {
            Some((new, rest)) => joined(new, rest),
            None => path,
        }
    }

    /// The place that an entry is, and that its restored form replaces.
    fn own_place(&self, entry: usize) -> Option<usize> {
        self.survey.matching.matches[entry].place().filter(|_| self.is_in_place())
    }

    /// The path inside the folder that an entry of the plan is to have.
    pub fn destination(&self, entry: usize) -> PathBuf {
        match (self.plan.goals[&entry], self.own_place(entry)) {
            (Goal::WhereItLies, Some(place)) => self.present(place),
            _ => self.plan.home(entry),
        }
    }

    /// Starts a draft for an entry's file, in a folder that is there already.
    pub fn draft(&mut self, entry: usize, file: usize) -> Result<Draft> {
        let beside = self.own_place(entry).map_or_else(|| self.plan.home(entry), |place| self.present(place));
        let mut draft = Draft::beside(&self.site.nearest(&beside)?, false)?;
        if let Supply::Intact { place } | Supply::Damaged { place } = self.survey.supplies[file]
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
        draft.redirect(&path, false)?.seal_new(None, 0o600, None, &mut self.warnings)?.commit(&mut self.warnings)?;
        self.backups.push(set_aside(&path, DAMAGED)?);
        Ok(())
    }

    /// Makes an entry another name for its file, or a copy where the system has no such names. The file is at an
    /// `intact` place, or has been restored; if neither, this returns false.
    pub fn link(&mut self, entry: usize, file: usize, intact: Option<usize>) -> Result<bool> {
        let standing = intact.map(|place| joined(self.site.root, &self.present(place)));
        let Some(original) = standing.or_else(|| self.restored.get(&file).cloned()) else { return Ok(false) };
        let path = self.site.path(&self.destination(entry))?;
        let replaces = self.replaced_file(entry).is_some();
        let sealed = Sealed::link(&path, replaces, |path| fs::hard_link(&original, path)).or_else(|_| {
            let (source, draft) = (Source::open(&original)?, Draft::beside(&path, replaces)?);
            draft.copy_from(&source, 0)?;
            source.check_readable()?;
            self.seal(entry, draft, &path)
        })?;
        self.commit(entry, sealed, &path).map(|()| true)
    }

    /// Makes a new name of a damaged file a name of the restored one, so that no update takes the damage in.
    pub fn relink(&mut self, place: usize, entry: usize) -> Result<()> {
        let original = joined(self.site.root, &self.destination(entry));
        let path = self.checked_path(place)?;
        Sealed::link(&path, true, |path| fs::hard_link(&original, path))?.commit(&mut self.warnings)
    }

    /// The file that an entry's file replaces in one step. Anything else is first set aside.
    fn replaced_file(&self, entry: usize) -> Option<usize> {
        let Survey { manifest, tree, .. } = self.survey;
        self.own_place(entry).filter(|&place| manifest.file_of(entry).and(tree.manifest.file_of(place)).is_some())
    }

    fn seal(&mut self, entry: usize, draft: Draft, path: &Path) -> Result<Sealed> {
        let Entry { mode, modified, .. } = self.survey.manifest.entries[entry];
        if let Some(Ok(model)) = self.replaced_file(entry).map(|_| Source::open(path)) {
            return draft.seal_over(&model, mode, modified.system_time(), &mut self.warnings);
        }
        // A manifest must not make a program that runs as whoever repairs.
        if mode & SET_ID != 0 {
            self.warnings
                .push(format!("{} was restored without the set-ID bits of its mode {mode:04o}", path.display()));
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
        if self.options.backup || self.may_hold_more_than_damage(entry, place) {
            self.backups.push(replace_keeping(sealed, path, DAMAGED, &mut self.warnings)?);
            return Ok(());
        }
        sealed.commit(&mut self.warnings)
    }

    /// Whether a file was edited or has grown, or has neither the name nor a sector of the one that it was taken for.
    fn may_hold_more_than_damage(&self, entry: usize, place: usize) -> bool {
        let Survey { manifest, tree, findings, .. } = self.survey;
        let [now, then] =
            [tree.manifest.file_of(place), manifest.file_of(entry)].map(|file| file.map(|file| file.length));
        let finding = &findings[&entry];
        let has_no_sector = finding.difference.as_ref().is_some_and(|difference| difference.good_sectors == 0);
        finding.state == State::Edited || now > then || (has_no_sector && self.survey.moved_to(entry).is_some())
    }

    /// Frees the name of an entry. What has it waits under another if it is to move too, and else is kept.
    fn make_room(&mut self, entry: usize, path: &Path) -> Result<()> {
        let Some(finding) = self.survey.findings.get(&entry).filter(|_| self.is_in_place()) else { return Ok(()) };
        let Some(place) = self.survey.matching.namesakes[entry] else {
            // A pipe, a socket or a device has no place.
            if finding.state == State::Edited && finding.place.is_none() {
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
        self.backups.extend((!is_leaving).then_some(aside));
        Ok(())
    }

    /// The path of a place, if that is still as it was listed.
    fn checked_path(&mut self, place: usize) -> Result<PathBuf> {
        let path = self.site.path(&self.present(place))?;
        let is_as_listed = self.survey.tree.is_as_listed(place, &path.symlink_metadata().at(&path)?);
        if is_as_listed { Ok(path) } else { Err(Error::Changed(path)) }
    }

    /// Removes the new folders that the `vacated` places have left empty, and gives their times to the old ones that
    /// hold nothing new.
    pub fn tidy(&mut self, vacated: impl Iterator<Item = usize>) {
        let Survey { manifest, tree, matching, .. } = self.survey;
        let is_new = |place: usize| matching.holders[place].is_none();
        let folders = BTreeSet::from_iter(vacated.flat_map(|place| tree.manifest.ancestry(place).skip(1)));
        for place in folders.into_iter().rev().filter(|&place| is_new(place) && tree.stored[place].is_none()) {
            if let Ok(path) = self.site.path(&self.present(place)) {
                self.site.remove_folder(&path);
            }
        }
        let is_foreign = |place: usize| is_new(place) || matching.holders[place] != tree.stored[place];
        let remains = |place: usize| !self.renamed.contains_key(&place) && tree.path(place).symlink_metadata().is_ok();
        let foreign = (0..tree.stored.len()).filter(|&place| self.is_in_place() && is_foreign(place) && remains(place));
        let changed =
            HashSet::<usize>::from_iter(foreign.filter_map(|place| tree.stored[tree.manifest.entries[place].parent]));
        for (number, entry) in manifest.entries.iter().enumerate() {
            if entry.kind == Kind::Folder && !changed.contains(&number) && manifest.is_within(number, self.plan.top) {
                self.site.retime(&joined(self.site.root, &self.plan.home(number)), entry.modified);
            }
        }
        self.warnings.extend(self.site.finish());
    }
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
