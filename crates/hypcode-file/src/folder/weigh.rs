//! Deciding whether new parity may replace the old, by what has become of the folder.
//!
//! 1. Refuse a folder that is empty, or another one.
//! 2. Have the `policy` judge each file and link that has changed, and refuse at the first that it does not allow.
//! 3. Note what no single file shows: that most of the data is gone, or that some is now ignored.

use std::path::Path;

use hypcode::Progress;

use super::{looks::Looks, report::changes, stored::StoredFolder, supply::Supply, survey::FolderSurvey, tree::Why};
use crate::{
    error::{Error, Result},
    format::manifest::ROOT,
    occupant::Replacement,
    outcome::{Change, State},
    policy::{Doubt, Refusal, Verdict, judge},
};

/// Returns how the folder has changed, unless that forbids replacing its parity.
pub(super) fn weigh(
    stored: &StoredFolder,
    looks: Looks,
    replacement: &mut Replacement,
    progress: &Progress,
) -> Result<Vec<Change>> {
    let survey = FolderSurvey::new(stored, looks, Path::new(""), progress)?;
    if let Err(refusal) = check_something_is_left(&survey)
        && !replacement.allows(Verdict::Refused(Refusal::NothingLeft))
    {
        return Err(refusal);
    }
    for entry in entries_to_judge(&survey) {
        judge_entry(&survey, entry, replacement)?;
    }
    if 2 * bytes_gone(&survey) > stored.parity.header.length {
        replacement.note(Verdict::Doubtful(Doubt::MostIsGone));
    }
    if survey.tree.leaves_out(Why::Ignored) {
        replacement.note(Verdict::Changes);
    }
    Ok(changes(&survey, |_| false))
}

fn check_something_is_left(survey: &FolderSurvey) -> Result<()> {
    survey.check_same_folder()?;
    let tree = survey.tree;
    let had_files = !survey.manifest.files.is_empty();
    let has_files = !tree.manifest.files.is_empty() || tree.leaves_out(Why::Busy);
    if had_files && !has_files {
        return Err(Error::Emptied(tree.root.clone()));
    }
    Ok(())
}

/// A move loses nothing, and a folder has no contents. The user will be told why a forbidden file cannot be read.
fn entries_to_judge(survey: &FolderSurvey) -> Vec<usize> {
    let findings =
        survey.findings.iter().filter(|(_, finding)| finding.state != State::Moved && !finding.is_forbidden());
    findings.map(|(&entry, _)| entry).filter(|&entry| !survey.manifest.is_folder(entry)).collect()
}

fn judge_entry(survey: &FolderSurvey, entry: usize, replacement: &mut Replacement) -> Result<()> {
    let verdict = judge(survey.facts(entry));
    if replacement.allows(verdict) {
        return Ok(());
    }
    let path = survey.tree.path(survey.place_of(entry).unwrap_or(ROOT));
    Err(if verdict == Verdict::Refused(Refusal::Copied) { Error::Copied(path) } else { Error::Damaged(path) })
}

/// The length of the files of which nothing is left. Each counts once, under its first name.
fn bytes_gone(survey: &FolderSurvey) -> u64 {
    let mut gone = 0;
    for entry in entries_to_judge(survey) {
        if let Some(file) = survey.manifest.entries[entry].file()
            && survey.supplies[file] == Supply::None
            && survey.manifest.files[file].entry == entry
        {
            gone += survey.manifest.files[file].length;
        }
    }
    gone
}
