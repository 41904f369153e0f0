//! Restoring a folder and its parity file.
//!
//! 1. Make the missing folders.
//! 2. Write the contents that are needed to drafts. Only now has everything been read, and may be replaced.
//! 3. Put each entry in place: a draft that has its hash, a file that has moved, or a link.
//! 4. Give the folders their modes and times.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap, HashSet},
    fs, io,
    path::{Path, PathBuf},
};

use hypcode::{Field, Progress};

use super::{
    compare::Differs,
    paths::{inside, system_path, under},
    protect::{write_manifest, write_parity},
    recovery::{Recovery, recover, survey},
    site::{Site, file_time},
    survey::{Supply, Survey},
    tree::identity,
};
use crate::{
    coding::layout::Stripe,
    content::restore::Sink,
    digest,
    disk::{
        access::{self, SET_ID},
        backup::{free_name, replace_keeping, set_aside},
        draft::{Draft, Sealed, Warnings, sync_name},
        names::{DAMAGED, folder_of, named},
        source::Source,
        timestamp::Timestamp,
    },
    error::{At, Error, Result, check_cancelled},
    format::manifest::{Entry, Kind, ROOT},
    occupant::rewrite,
    options::RepairOptions,
    outcome::{Repair, State},
};

pub(crate) fn repair(
    root: &Path,
    parity: Source,
    options: &RepairOptions,
    field: &Field,
    progress: &Progress,
) -> Result<Repair> {
    if let Some(output) = options.output.as_ref().filter(|output| output.symlink_metadata().is_ok()) {
        return Err(Error::Exists(output.clone()));
    }
    let survey = survey(root, parity, field, progress)?;
    let target = options.output.as_deref().map_or_else(|| root.into(), named);
    let mut repair = Work::new(&survey, &target, options).run(progress)?;
    if options.output.is_some() || survey.parity_intact {
        return Ok(repair);
    }
    let Survey { parity, manifest, .. } = survey;
    if !repair.intact {
        let path = parity.source().path.display();
        repair.warnings.push(format!("{path} is damaged, and is restored only with the whole folder, or by an update"));
        return Ok(repair);
    }
    rewrite(parity, &mut repair, |writer, draft| {
        let path = |file: usize| under(root, &manifest, manifest.files[file].entry);
        let digests = write_parity(writer, draft, &manifest, |file| Source::open(&path(file)), progress)?;
        match (0..digests.len()).find(|&file| digest::hash(&digests[file]) != manifest.files[file].hash) {
            Some(file) => Err(Error::Changed(path(file))),
            None => write_manifest(writer, draft, &manifest, progress),
        }
    })?;
    Ok(repair)
}

/// The drafts of files, by their numbers.
#[derive(Default)]
struct Drafts(HashMap<usize, Draft>);

impl Sink for Drafts {
    fn write(&mut self, stripe: Stripe, bytes: &[u8]) -> Result<()> {
        let Some(draft) = self.0.get_mut(&stripe.file) else { return Ok(()) };
        draft.write_at(bytes, stripe.offset()).map(|()| draft.rest())
    }
}

struct Work<'a> {
    survey: &'a Survey,
    options: &'a RepairOptions,
    in_place: bool,
    /// Before the site, so that they are gone by the time that it closes its folders.
    drafts: Drafts,
    site: Site<'a>,
    /// The entries to make, and whether each has been.
    tasks: BTreeMap<usize, bool>,
    /// For each file that has one, an entry that is intact and in place.
    standing: HashMap<usize, usize>,
    /// Where the places are that had to make room.
    set_aside: HashMap<usize, PathBuf>,
    backups: Vec<PathBuf>,
    warnings: Warnings,
}

impl<'a> Work<'a> {
    fn new(survey: &'a Survey, target: &'a Path, options: &'a RepairOptions) -> Self {
        let (entries, in_place) = (&survey.manifest.entries, options.output.is_none());
        let is_task = |entry: &usize| {
            !in_place || survey.findings.get(entry).is_some_and(|found| options.revert || found.state != State::Edited)
        };
        let tasks = BTreeMap::from_iter((0..entries.len()).filter(is_task).map(|entry| (entry, false)));
        let needed = HashSet::<usize>::from_iter(tasks.keys().filter_map(|&entry| entries[entry].file()));
        let intact = (0..entries.len()).filter(|entry| in_place && !survey.findings.contains_key(entry));
        let standing =
            intact.filter_map(|entry| Some((entries[entry].file().filter(|file| needed.contains(file))?, entry)));
        Self {
            survey,
            options,
            in_place,
            drafts: Drafts::default(),
            site: Site::new(target),
            standing: standing.collect(),
            tasks,
            set_aside: HashMap::new(),
            backups: Vec::new(),
            warnings: survey.tree.failures.iter().map(Error::to_string).collect(),
        }
    }

    fn run(mut self, progress: &Progress) -> Result<Repair> {
        let (survey, entries) = (self.survey, &self.survey.manifest.entries);
        if self.in_place && survey.tree.manifest.entries.is_empty() && survey.parity.header.length > 0 {
            // The folder is gone, perhaps with its disk. An empty one in its place would help nobody.
            let trial = recover(survey, &survey.lacking(0..entries.len()), &self.set_aside, None, progress)?;
            if trial.proved.iter().all(|&file| survey.manifest.files[file].length == 0) {
                return Ok(self.result(&trial));
            }
        }
        let (folders, mut rest): (Vec<usize>, Vec<usize>) =
            self.tasks.keys().partition(|&&entry| entries[entry].kind == Kind::Folder);
        for entry in folders {
            self.attempt(entry, progress, |work| work.make_folder(entry).map(|()| true))?;
        }
        // What has only moved comes first, so that its other names can be links to it.
        rest.sort_by_key(|&entry| self.moved_from(entry).is_none());
        let (mut covered, mut ready) = (HashSet::<usize>::from_iter(self.standing.keys().copied()), Vec::new());
        for entry in rest {
            self.attempt(entry, progress, |work| {
                work.prepare(entry, &mut covered)?;
                ready.push(entry);
                Ok(false)
            })?;
        }

        // The edited files that stay are tried too, to tell whether they could be reverted.
        let mut wanted = survey.lacking(survey.findings.keys().copied());
        wanted.extend(self.drafts.0.keys());
        let recovery = recover(survey, &wanted, &self.set_aside, Some(&mut self.drafts), progress)?;
        for entry in ready {
            self.attempt(entry, progress, |work| work.place(entry, &recovery))?;
        }
        self.drafts.0.clear();
        self.tidy();
        Ok(self.result(&recovery))
    }

    /// Does a step for an entry, which says whether that is now made. A refusal concerns that entry alone.
    fn attempt(
        &mut self,
        entry: usize,
        progress: &Progress,
        step: impl FnOnce(&mut Self) -> Result<bool>,
    ) -> Result<()> {
        check_cancelled(progress)?;
        let is_full = |error: &io::Error| {
            use io::ErrorKind::{FileTooLarge, QuotaExceeded, ReadOnlyFilesystem, StorageFull};
            matches!(error.kind(), StorageFull | QuotaExceeded | FileTooLarge | ReadOnlyFilesystem)
        };
        let is_in_a_lost_folder = self
            .survey
            .manifest
            .ancestry(entry)
            .chain([ROOT])
            .any(|above| above != entry && self.tasks.get(&above) == Some(&false));
        match if is_in_a_lost_folder { Ok(false) } else { step(self) } {
            Ok(is_made) => drop(self.tasks.insert(entry, is_made)),
            Err(Error::Io { path, error }) if is_full(&error) || entry == ROOT => {
                return Err(Error::Io { path, error });
            }
            Err(error) => {
                self.warnings
                    .push(format!("{} was not restored: {error}", inside(&self.survey.manifest, entry).display()));
            }
        }
        Ok(())
    }

    /// The place of what has an entry's name now, and is to be replaced.
    fn occupant(&self, entry: usize) -> Option<usize> {
        self.survey.places[entry].filter(|_| self.in_place)
    }

    /// Whether that is a file which a file replaces in one step. Anything else is first set aside.
    fn replaces_file(&self, entry: usize) -> bool {
        let is_file = |entries: &[Entry], number: usize| entries[number].file().is_some();
        is_file(&self.survey.manifest.entries, entry)
            && self.occupant(entry).is_some_and(|place| is_file(&self.survey.tree.manifest.entries, place))
    }

    fn moved_from(&self, entry: usize) -> Option<usize> {
        self.survey.findings.get(&entry).filter(|found| self.in_place && found.state == State::Moved)?.moved_to
    }

    /// The new place of an entry that has both moved and decayed.
    fn decayed_at(&self, entry: usize) -> Option<usize> {
        let place =
            self.survey.findings.get(&entry).filter(|found| self.in_place && found.state == State::Damaged)?.moved_to;
        place.filter(|&place| self.survey.tree.stored[place].is_none())
    }

    fn make_folder(&mut self, entry: usize) -> Result<()> {
        let path = self.site.path(&self.survey.manifest, entry)?;
        self.make_room(entry, &path)?;
        let Entry { mode, modified, .. } = self.survey.manifest.entries[entry];
        self.site.make_folder(&path, mode, modified, &mut self.warnings)
    }

    /// Starts a draft for an entry, unless its file is `covered` by another name or only has to move.
    fn prepare(&mut self, entry: usize, covered: &mut HashSet<usize>) -> Result<()> {
        let difference =
            self.survey.findings.get(&entry).and_then(|finding| finding.difference).filter(|_| self.in_place);
        let path = self.site.path(&self.survey.manifest, entry)?;
        if difference.is_some_and(|difference| self.survey.differences[difference].kind == Differs::Forbidden) {
            return Err(io::Error::from(io::ErrorKind::PermissionDenied)).at(&path);
        }
        let Some(file) = self.survey.manifest.entries[entry].file().filter(|file| !covered.contains(file)) else {
            return Ok(());
        };
        if self.moved_from(entry).is_none() {
            let mut draft = Draft::beside(&path, self.replaces_file(entry))?;
            if let Supply::Intact { place } | Supply::Damaged { place, .. } = self.survey.supplies[file]
                && let Ok(model) = self.survey.tree.open(place)
            {
                draft = draft.sparse_like(&model);
            }
            draft.rest();
            self.drafts.0.insert(file, draft);
        }
        covered.insert(file);
        Ok(())
    }

    /// Returns whether the entry is as it was.
    fn place(&mut self, entry: usize, recovery: &Recovery) -> Result<bool> {
        let (survey, recorded) = (self.survey, &self.survey.manifest.entries[entry]);
        let path = self.site.path(&survey.manifest, entry)?;
        if let Some(place) = self.moved_from(entry) {
            self.move_back(place, &path)?;
            self.warnings.extend(
                settle(&path, recorded).err().map(|error| {
                    format!("{} was moved back, but without its mode or its time: {error}", path.display())
                }),
            );
        } else if let Kind::Symlink(target) = &recorded.kind {
            let link = Sealed::link(&path, false, |path| {
                make_symlink(Path::new(&system_path(target)), path)?;
                // A link's time is of little worth, and not every system sets it.
                let _ =
                    filetime::set_symlink_file_times(path, file_time(recorded.modified), file_time(recorded.modified));
                Ok(())
            })?;
            self.commit(entry, link, &path)?;
        } else if let Some(file) = recorded.file() {
            let sealed = match (self.drafts.0.remove(&file), self.standing.get(&file)) {
                (Some(draft), _) if recovery.proved.contains(&file) => self.seal(entry, draft, &path)?,
                (Some(draft), _) if !self.in_place && survey.supplies[file] != Supply::None => {
                    // What could be saved goes under a name that says what it is.
                    draft.seal_new(None, 0o600, None, &mut self.warnings)?.commit(&mut self.warnings)?;
                    self.backups.push(set_aside(&path, DAMAGED)?);
                    return Ok(false);
                }
                (None, Some(&other)) => self.link(entry, other, &path)?,
                _ => return Ok(false),
            };
            self.commit(entry, sealed, &path)?;
            self.keep_decayed(entry, &path);
        }
        self.standing.extend(recorded.file().map(|file| (file, entry)));
        Ok(true)
    }

    fn move_back(&mut self, place: usize, path: &Path) -> Result<()> {
        let from = self.site.path(&self.survey.tree.manifest, place)?;
        self.check_as_listed(place, &from)?;
        if path.symlink_metadata().is_ok() {
            return Err(Error::Exists(path.into()));
        }
        fs::rename(&from, path).at(&from)?;
        sync_name(path, &mut self.warnings);
        Ok(())
    }

    /// Brings the damaged file that was found under a new name beside the restored one, so that no update takes it in.
    fn keep_decayed(&mut self, entry: usize, path: &Path) {
        let Some(place) = self.decayed_at(entry) else { return };
        let kept = free_name(path, DAMAGED).and_then(|backup| self.move_back(place, &backup).map(|()| backup));
        match kept {
            Ok(backup) => self.backups.push(backup),
            Err(error) => {
                self.warnings.push(format!("the damaged copy of {} stays where it is: {error}", path.display()))
            }
        }
    }

    /// Another name for the file at the entry `other`; or a copy, where the system has no such names.
    fn link(&mut self, entry: usize, other: usize, path: &Path) -> Result<Sealed> {
        let (original, replace) = (under(self.site.root, &self.survey.manifest, other), self.replaces_file(entry));
        Sealed::link(path, replace, |path| fs::hard_link(&original, path)).or_else(|_| {
            let (source, draft) = (Source::open(&original)?, Draft::beside(path, replace)?);
            draft.copy_from(&source, 0)?;
            source.check_readable()?;
            self.seal(entry, draft, path)
        })
    }

    fn seal(&mut self, entry: usize, draft: Draft, path: &Path) -> Result<Sealed> {
        let Entry { mode, modified, .. } = self.survey.manifest.entries[entry];
        if let Some(Ok(model)) = self.occupant(entry).map(|place| self.survey.tree.open(place)) {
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
        let Some(place) = self.occupant(entry).filter(|_| self.replaces_file(entry)) else {
            self.make_room(entry, path)?;
            return sealed.commit(&mut self.warnings);
        };
        self.check_as_listed(place, path)?;
        let (survey, finding) = (self.survey, &self.survey.findings[&entry]);
        let [now, then] = [survey.tree.manifest.file_of(place), survey.manifest.file_of(entry)];
        let has_grown = now.map(|file| file.length) > then.map(|file| file.length);
        if self.options.backup || finding.state == State::Edited || has_grown {
            self.backups.push(replace_keeping(sealed, path, DAMAGED, &mut self.warnings)?);
            return Ok(());
        }
        sealed.commit(&mut self.warnings)
    }

    /// Sets aside what has an entry's name. It is kept in any case, since it may be a whole folder.
    fn make_room(&mut self, entry: usize, path: &Path) -> Result<()> {
        if let Some(place) = self.occupant(entry) {
            self.check_as_listed(place, path)?;
        } else if !self.in_place || self.survey.findings[&entry].state != State::Edited {
            return Ok(());
        }
        let backup = set_aside(path, DAMAGED)?;
        self.set_aside.extend(self.occupant(entry).map(|place| (place, backup.clone())));
        self.backups.push(backup);
        Ok(())
    }

    fn check_as_listed(&self, place: usize, path: &Path) -> Result<()> {
        let is_as_listed = self.survey.tree.is_as_listed(place, &path.symlink_metadata().at(path)?);
        if is_as_listed { Ok(()) } else { Err(Error::Changed(path.into())) }
    }

    /// Removes the new folders that moving back has emptied, and gives their times to the old ones with nothing new.
    fn tidy(&mut self) {
        let (survey, tree) = (self.survey, &self.survey.tree);
        let moved = self
            .tasks
            .iter()
            .filter(|(_, is_made)| **is_made)
            .filter_map(|(&entry, _)| self.moved_from(entry).or(self.decayed_at(entry)));
        let left = BTreeSet::from_iter(moved.flat_map(|place| tree.manifest.ancestry(place).skip(1)));
        for place in left.into_iter().rev().filter(|&place| tree.stored[place].is_none()) {
            if let Ok(path) = self.site.path(&tree.manifest, place) {
                self.site.remove_folder(&path);
            }
        }
        let remains = |place: &usize| self.in_place && tree.path(*place).symlink_metadata().is_ok();
        let new = survey.new_places().into_iter().filter(remains);
        let changed =
            HashSet::<usize>::from_iter(new.filter_map(|place| tree.stored[tree.manifest.entries[place].parent]));
        for (number, entry) in survey.manifest.entries.iter().enumerate() {
            if entry.kind == Kind::Folder && !changed.contains(&number) {
                self.site.retime(&under(self.site.root, &survey.manifest, number), entry.modified);
            }
        }
        self.warnings.extend(self.site.finish());
    }

    fn result(self, recovery: &Recovery) -> Repair {
        let survey = self.survey;
        let paths = |made: Option<bool>| {
            let is_listed = |entry: &usize| self.tasks.get(entry).copied() == made;
            let lost_unchanged =
                self.tasks.keys().filter(|entry| made == Some(false) && !survey.findings.contains_key(entry));
            let entries = survey.findings.keys().chain(lost_unchanged).copied().filter(is_listed);
            Vec::from_iter(entries.map(|entry| inside(&survey.manifest, entry)))
        };
        let (restored, lost, left) = (paths(Some(true)), paths(Some(false)), paths(None));
        let backups =
            self.backups.iter().map(|path| path.strip_prefix(self.site.root).unwrap_or(path).into()).collect();
        Repair {
            intact: lost.is_empty() && left.is_empty(),
            corrected: recovery.corrected,
            restored,
            lost,
            left,
            backups,
            warnings: self.warnings.clone(),
            ..Repair::new(survey.verification(|entry| recovery.has(survey, entry)))
        }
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
