//! Telling the caller what a repair has done, and what it has left.

use std::{fs, path::PathBuf};

use super::{drafts::Stump, paths::inside, recovery::FolderRecovery, report::verification, restoration::Restoration};
use crate::{
    content::sector::Differs,
    format::manifest::ROOT,
    outcome::{Repair, State},
    policy,
};

pub(super) fn summarize(restoration: &Restoration, recovery: &FolderRecovery) -> Repair {
    let Restoration { survey, placer, made, moved, record, .. } = restoration;
    let plan = restoration.plan();
    let lost = Vec::from_iter(plan.entries().into_iter().filter(|entry| !made.contains(entry)));
    let left = Vec::from_iter(survey.in_scope().map(|(entry, _)| entry).filter(|&entry| !plan.has(entry)));
    let suspect = Vec::from_iter(left.iter().copied().filter(|&entry| is_suspect(restoration, recovery, entry)));

    let paths = |entries: &[usize]| Vec::from_iter(entries.iter().map(|&entry| inside(survey.manifest, entry)));
    let before = verification(survey, |entry| recovery.has(survey, entry));
    Repair {
        intact: lost.is_empty() && left.is_empty(),
        corrected: recovery.corrected,
        restored: restored_paths(restoration),
        lost: paths(&lost),
        left: paths(&left),
        suspect: paths(&suspect),
        moved: moved.iter().map(|moved| moved.named(survey)).collect(),
        record: record.clone(),
        backups: placer.backups(),
        warnings: before.warnings.iter().chain(&placer.warnings).cloned().collect(),
        ..Repair::new(before)
    }
}

/// What was not as it was protected and now is, under the name that it ends up with.
fn restored_paths(restoration: &Restoration) -> Vec<PathBuf> {
    let Restoration { survey, placer, made, relinked, .. } = restoration;
    let plan = restoration.plan();
    let is_restored = |entry: &usize| made.contains(entry) && survey.findings.contains_key(entry);
    let path = |entry: usize| if plan.top == ROOT { placer.destination(entry) } else { inside(survey.manifest, entry) };
    plan.entries().into_iter().filter(is_restored).map(path).chain(relinked.iter().cloned()).collect()
}

/// Whether an entry that was left alone is an edited file that may well be damaged, while damage was to be repaired.
fn is_suspect(restoration: &Restoration, recovery: &FolderRecovery, entry: usize) -> bool {
    let survey = restoration.survey;
    if !restoration.plan().options.restores(State::Damaged) || survey.state_of(entry) != Some(State::Edited) {
        return false;
    }
    let mut facts = survey.facts(entry);
    if Stump::of(survey, entry).is_some_and(|stump| may_be_cut_short(restoration, recovery, &stump)) {
        facts.differs = Some(Differs::CutShort);
    }
    policy::is_suspect(facts)
}

/// Whether the original starts with a stump. With no original to compare it with, a stump is in doubt.
fn may_be_cut_short(restoration: &Restoration, recovery: &FolderRecovery, stump: &Stump) -> bool {
    if !recovery.proved.contains(&stump.file) {
        return true;
    }
    let Ok(bytes) = fs::read(restoration.survey.tree.path(stump.place)) else { return false };
    restoration.drafts.heads.get(&stump.file).is_some_and(|head| head.starts_with(&bytes))
}
