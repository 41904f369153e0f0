//! Restoring a folder and its parity file.
//!
//! 1. Write the contents that are needed to drafts. Only now has everything been read, and may be replaced.
//! 2. Record the moves.
//! 3. Make the missing folders, and move back what has moved.
//! 4. Put each other entry in place: a draft that has its hash, or a link.
//! 5. Give the folders their modes and times.

use std::{
    collections::{HashMap, HashSet},
    fs, io,
    path::{Path, PathBuf},
};

use hypcode::{Field, Progress};

use super::{
    matching::Match,
    paths::{inside, under},
    plan::Plan,
    protect::write_manifest,
    record,
    recovery::{Recovery, Rewind, open, recover, survey},
    stored::Stored,
    survey::{Supply, Survey},
    work::Work,
};
use crate::{
    coding::layout::{SECTOR, Stripe},
    content::{
        restore::Sink,
        sector::{Differs, lacks_sectors},
    },
    digest,
    disk::{draft::Draft, names::named, source::Source},
    error::{At, Error, Result, check_cancelled},
    format::manifest::{Kind, ROOT},
    history::warn_of_current_parity,
    occupant::rewrite,
    options::RepairOptions,
    outcome::{Move, Repair, State},
    policy::{Facts, is_suspect},
};

pub(crate) fn repair(
    root: &Path,
    part: &Path,
    parity: Source,
    options: &RepairOptions,
    field: &Field,
    progress: &Progress,
) -> Result<Repair> {
    if let Some(output) = options.output.as_ref().filter(|output| output.symlink_metadata().is_ok()) {
        return Err(Error::Exists(output.clone()));
    }
    let (stored, tree) = open(root, parity, field, progress)?;
    let target = options.output.as_deref().map_or_else(|| root.into(), named);
    let mut repair = Run::new(&survey(&stored, &tree, part, progress)?, &target, options, progress)?.run()?;
    if options.output.is_some() {
        return Ok(repair);
    }
    if !repair.restored.is_empty() && options.parity.is_some() {
        repair.warnings.extend(warn_of_current_parity(root, &stored.parity));
    }
    if repair.before.parity_intact {
        return Ok(repair);
    }
    let is_mended_elsewhere =
        repair.before.changes.iter().filter(|change| change.moved_to.is_some()).count() > repair.moved.len();
    if repair.intact && part.as_os_str().is_empty() && !is_mended_elsewhere {
        restore_parity(root, stored, &mut repair, progress)?;
    } else {
        let path = stored.parity.source().path.display();
        repair.warnings.push(format!("{path} is damaged, and is restored only with the whole folder, or by an update"));
    }
    Ok(repair)
}

fn restore_parity(
    root: &Path,
    Stored { parity, manifest }: Stored,
    repair: &mut Repair,
    progress: &Progress,
) -> Result<()> {
    let path = |file: usize| under(root, &manifest, manifest.files[file].entry);
    let read =
        |stripe: Stripe, bytes: &mut [u8]| Source::open(&path(stripe.file))?.read_exactly(bytes, stripe.offset());
    rewrite(parity, repair, |writer, draft| {
        let digests = writer.write_parity(draft, &manifest.lengths(), read, progress)?;
        match (0..digests.len()).find(|&file| digest::hash(&digests[file]) != manifest.files[file].hash) {
            Some(file) => Err(Error::Changed(path(file))),
            None => write_manifest(writer, draft, &manifest, progress),
        }
    })
}

/// Where restored files go, by their numbers.
#[derive(Default)]
struct Drafts {
    files: HashMap<usize, Draft>,
    /// The first sectors of those that are now shorter than one, since no checksum tells whether they were cut short.
    heads: HashMap<usize, Vec<u8>>,
}

impl Sink for Drafts {
    fn write(&mut self, stripe: Stripe, bytes: &[u8]) -> Result<()> {
        if let Some(head) = self.heads.get_mut(&stripe.file).filter(|_| stripe.index == 0) {
            *head = bytes[..bytes.len().min(SECTOR)].into();
        }
        let Some(draft) = self.files.get_mut(&stripe.file) else { return Ok(()) };
        draft.write_at(bytes, stripe.offset()).map(|()| draft.rest())
    }
}

impl Rewind for Drafts {
    fn rewind(&mut self, file: usize) -> Result<()> {
        self.files.get_mut(&file).map_or(Ok(()), |draft| draft.clear().map(|()| draft.rest()))
    }
}

struct Run<'a> {
    survey: &'a Survey<'a>,
    options: &'a RepairOptions,
    progress: &'a Progress,
    target: &'a Path,
    /// Before the work, so that they are gone by the time that it closes its folders.
    drafts: Drafts,
    work: Work<'a>,
    /// For each file that has one, the place of a name that is intact. Its other names become links to that.
    intact: HashMap<usize, usize>,
    made: HashSet<usize>,
    failed: HashSet<usize>,
    /// What was moved back, each with the place that it left.
    moved: Vec<(usize, usize)>,
    /// New names of damaged files, which were restored with them.
    relinked: Vec<PathBuf>,
    record: Option<PathBuf>,
}

impl<'a> Run<'a> {
    fn new(survey: &'a Survey, target: &'a Path, options: &'a RepairOptions, progress: &'a Progress) -> Result<Self> {
        let plan = Plan::new(survey, options)?;
        let entries = &survey.manifest.entries;
        let needed = HashSet::<usize>::from_iter(plan.goals.keys().filter_map(|&entry| entries[entry].file()));
        let intact = entries.iter().zip(&survey.matching.matches).filter_map(|(entry, found)| match *found {
            Match::Same(place) | Match::Moved(place) if options.output.is_none() => {
                Some((entry.file().filter(|file| needed.contains(file))?, place))
            }
            _ => None,
        });
        Ok(Self {
            survey,
            options,
            progress,
            target,
            drafts: Drafts::default(),
            work: Work::new(survey, plan, target, options),
            intact: intact.collect(),
            made: HashSet::new(),
            failed: HashSet::new(),
            moved: Vec::new(),
            relinked: Vec::new(),
            record: None,
        })
    }

    fn run(mut self) -> Result<Repair> {
        let (survey, top) = (self.survey, self.work.plan.top);
        if self.options.output.is_none() && survey.tree.stored.is_empty() && survey.parity.header.length > 0 {
            // The folder is gone, perhaps with its disk. An empty one in its place would help nobody.
            let trial = recover(survey, survey.lacking(), None, self.progress)?;
            if trial.proved.iter().all(|&file| survey.manifest.files[file].length == 0) {
                return Ok(self.result(&trial));
            }
        }
        self.make_folders(|entry| entry == top)?;
        let recovery = self.write_drafts()?;
        self.record_moves(&recovery)?;
        self.make_folders(|entry| entry != top)?;
        self.move_back()?;
        for entry in self.planned() {
            self.attempt(entry, |run| run.place(entry, &recovery))?;
        }
        self.relink();
        self.drafts.files.clear();
        self.work.tidy(self.moved.iter().map(|&(_, place)| place));
        Ok(self.result(&recovery))
    }

    fn planned(&self) -> Vec<usize> {
        self.work.plan.goals.keys().copied().collect()
    }

    /// Does a step for an entry that is still to make, which says whether it now is. A refusal concerns that entry alone.
    fn attempt(&mut self, entry: usize, step: impl FnOnce(&mut Self) -> Result<bool>) -> Result<()> {
        check_cancelled(self.progress)?;
        let is_moot = |entry: usize| self.failed.contains(&entry);
        let is_homeless = self.work.plan.goes_home(entry) && self.survey.manifest.ancestry(entry).any(is_moot);
        if self.made.contains(&entry) || is_moot(entry) || is_homeless {
            return Ok(());
        }
        match step(self) {
            Ok(is_made) => self.made.extend(is_made.then_some(entry)),
            Err(error) if error.is_lack_of_room() || entry == self.work.plan.top => return Err(error),
            Err(error) => {
                let path = inside(self.survey.manifest, entry);
                self.work.warnings.push(format!("{} was not restored: {error}", path.display()));
                self.failed.insert(entry);
            }
        }
        Ok(())
    }

    fn make_folders(&mut self, is_due: impl Fn(usize) -> bool) -> Result<()> {
        let entries = &self.survey.manifest.entries;
        let mut folders =
            self.planned().into_iter().filter(|&entry| entries[entry].kind == Kind::Folder && is_due(entry));
        folders.try_for_each(|entry| self.attempt(entry, |run| run.work.make_folder(entry).map(|()| true)))
    }

    fn write_drafts(&mut self) -> Result<Recovery> {
        let survey = self.survey;
        for entry in self.planned() {
            self.attempt(entry, |run| run.start_draft(entry).map(|()| false))?;
        }
        let stumps = survey.in_scope().filter_map(|(entry, _)| self.stump(entry));
        self.drafts.heads = stumps.map(|(file, _)| (file, Vec::new())).collect();
        // The files that stay as they are are tried too, to tell whether they could be had back.
        let mut wanted = survey.lacking();
        wanted.extend(self.drafts.files.keys().chain(self.drafts.heads.keys()));
        recover(survey, wanted, Some(&mut self.drafts), self.progress)
    }

    /// A file needs one draft for all its names, and none if one of them is intact.
    fn start_draft(&mut self, entry: usize) -> Result<()> {
        let finding = self.survey.findings.get(&entry).filter(|_| self.options.output.is_none());
        if let Some(place) = finding.filter(|finding| finding.is_forbidden()).and_then(|finding| finding.place) {
            return Err(io::Error::from(io::ErrorKind::PermissionDenied)).at(&self.survey.tree.path(place));
        }
        let needs_one = |file: &usize| !self.intact.contains_key(file) && !self.drafts.files.contains_key(file);
        if let Some(file) = self.survey.manifest.entries[entry].file().filter(needs_one) {
            self.drafts.files.insert(file, self.work.draft(entry, file)?);
        }
        Ok(())
    }

    /// What is past repair is untouched, so it does not move either. Without a record, nothing does.
    fn record_moves(&mut self, recovery: &Recovery) -> Result<()> {
        let survey = self.survey;
        let movers = Vec::from_iter(self.work.plan.moves().into_iter().map(|(entry, _)| entry));
        let is_stuck = |entry: &usize| self.failed.contains(entry) || !recovery.has(survey, *entry);
        let stuck = Vec::from_iter(movers.into_iter().filter(is_stuck));
        if !stuck.is_empty() {
            self.work.plan.hold_back(&stuck);
        }
        let moves = self.named(&self.work.plan.moves());
        if !moves.is_empty() {
            let parity = &survey.parity.source().path;
            self.record = Some(record::write(&moves, parity, &survey.tree.root, &mut self.work.warnings)?);
        }
        Ok(())
    }

    fn named(&self, moves: &[(usize, usize)]) -> Vec<Move> {
        let Survey { manifest, tree, .. } = self.survey;
        moves
            .iter()
            .map(|&(entry, place)| Move { from: inside(&tree.manifest, place), to: inside(manifest, entry) })
            .collect()
    }

    fn move_back(&mut self) -> Result<()> {
        let moves = self.work.plan.moves();
        for &(entry, place) in &moves {
            self.attempt(entry, |run| {
                run.work.move_home(entry, place)?;
                run.moved.push((entry, place));
                Ok(run.survey.findings[&entry].state == State::Moved)
            })?;
        }
        let is_untouched =
            |&(_, place): &(usize, usize)| self.work.present(place) == inside(&self.survey.tree.manifest, place);
        if let Some(record) = self.record.take_if(|_| moves.iter().all(is_untouched)) {
            let _ = fs::remove_file(record);
        }
        Ok(())
    }

    /// Returns whether the entry is as it was.
    fn place(&mut self, entry: usize, recovery: &Recovery) -> Result<bool> {
        let file = match &self.survey.manifest.entries[entry].kind {
            Kind::Folder => return Ok(false),
            Kind::Symlink(target) => return self.work.make_symlink(entry, target).map(|()| true),
            &Kind::File(file) => file,
        };
        let has_remains = self.survey.supplies[file] != Supply::None || recovery.borrowers.contains(&file);
        match self.drafts.files.remove(&file) {
            Some(draft) if recovery.proved.contains(&file) => self.work.place_draft(entry, file, draft).map(|()| true),
            Some(draft) if self.options.output.is_some() && has_remains => {
                self.work.salvage(entry, draft).map(|()| false)
            }
            Some(_) => Ok(false),
            None => self.work.link(entry, file, self.intact.get(&file).copied()),
        }
    }

    /// A hard link that was made since the last update shares the damage, and would keep it.
    fn relink(&mut self) {
        let Survey { tree, findings, matching, .. } = self.survey;
        let mended =
            findings.iter().filter(|(entry, found)| found.state == State::Damaged && self.made.contains(entry));
        let mended = mended.filter_map(|(&entry, found)| Some((tree.manifest.entries[found.place?].file()?, entry)));
        let mended = HashMap::<usize, usize>::from_iter(mended.filter(|_| self.options.output.is_none()));
        let is_left_as_edited = |entry: usize| {
            !self.work.plan.goals.contains_key(&entry)
                && findings.get(&entry).is_some_and(|found| found.state == State::Edited)
        };
        let is_unprotected =
            |&place: &usize| !tree.is_kept[place] && matching.holders[place].is_none_or(is_left_as_edited);
        for place in Vec::from_iter((0..tree.stored.len()).filter(is_unprotected)) {
            let Some(&entry) = tree.manifest.entries[place].file().and_then(|file| mended.get(&file)) else { continue };
            if !self.survey.is_in_scope(place) {
                let path = tree.path(place);
                self.work
                    .warnings
                    .push(format!("{} was another name of a damaged file, and still has the damage", path.display()));
                continue;
            }
            match self.work.relink(place, entry) {
                Ok(()) => self.relinked.push(self.work.present(place)),
                Err(error) => {
                    self.work.warnings.push(format!("another name of a damaged file still has the damage: {error}"))
                }
            }
        }
    }

    /// The stored file and the place of an edited entry that has shrunk to a part of a sector.
    fn stump(&self, entry: usize) -> Option<(usize, usize)> {
        let Survey { manifest, tree, findings, .. } = self.survey;
        let place = findings[&entry].place.filter(|_| findings[&entry].state == State::Edited)?;
        let file = manifest.entries[entry].file()?;
        let now = tree.manifest.file_of(place)?.length;
        (now < SECTOR as u64 && lacks_sectors(manifest.files[file].length, now)).then_some((file, place))
    }

    /// Whether an edited file that was left alone may well be damaged.
    fn is_suspect(&self, entry: usize, recovery: &Recovery) -> bool {
        let facts = self.survey.facts(entry);
        // With no original to compare it with, a stump is in doubt.
        let is_cut_short = self.stump(entry).is_some_and(|(file, place)| {
            let starts_it = |bytes: Vec<u8>| self.drafts.heads.get(&file).is_some_and(|head| head.starts_with(&bytes));
            !recovery.proved.contains(&file) || fs::read(self.survey.tree.path(place)).is_ok_and(starts_it)
        });
        is_suspect(if is_cut_short { Facts { differs: Some(Differs::CutShort), ..facts } } else { facts })
    }

    fn result(self, recovery: &Recovery) -> Repair {
        let (survey, goals) = (self.survey, &self.work.plan.goals);
        let paths = |entries: &[usize]| Vec::from_iter(entries.iter().map(|&entry| inside(survey.manifest, entry)));
        let (made, lost): (Vec<usize>, Vec<usize>) = goals.keys().partition(|entry| self.made.contains(entry));
        let name = |&entry: &usize| match self.work.plan.top {
            ROOT => self.work.destination(entry),
            _ => inside(survey.manifest, entry),
        };
        let restored = made.iter().filter(|entry| survey.findings.contains_key(entry)).map(name);
        let left = Vec::from_iter(survey.in_scope().map(|(entry, _)| entry).filter(|entry| !goals.contains_key(entry)));
        let is_suspect = |&entry: &usize| {
            let may_be_damage = self.options.restores(State::Damaged) && survey.findings[&entry].state == State::Edited;
            may_be_damage && self.is_suspect(entry, recovery)
        };
        let in_target = |path: &PathBuf| path.strip_prefix(self.target).unwrap_or(path).to_path_buf();
        let before = survey.verification(|entry| recovery.has(survey, entry));
        Repair {
            intact: lost.is_empty() && left.is_empty(),
            corrected: recovery.corrected,
            restored: restored.chain(self.relinked.iter().cloned()).collect(),
            lost: paths(&lost),
            left: paths(&left),
            suspect: paths(&Vec::from_iter(left.iter().copied().filter(is_suspect))),
            moved: self.named(&self.moved),
            record: self.record.clone(),
            backups: self.work.backups.iter().map(in_target).collect(),
            warnings: before.warnings.iter().chain(&self.work.warnings).cloned().collect(),
            ..Repair::new(before)
        }
    }
}
