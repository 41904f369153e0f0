//! Telling the caller what a survey has found.

use super::{findings::Finding, paths::inside, survey::FolderSurvey, tree::Why};
use crate::{
    error::Error,
    history::gone_back,
    outcome::{Change, State, Verification},
    warning::and_more,
};

/// `is_repairable` says whether an entry can be had back.
pub(super) fn verification(survey: &FolderSurvey, is_repairable: impl Fn(usize) -> bool) -> Verification {
    let changes = changes(survey, is_repairable);
    let mut warnings = Vec::from_iter(survey.tree.failures.iter().map(Error::to_string));
    warnings.extend(survey.tree.warn(Why::Temporary));
    warnings.extend(warn_of_going_back(survey));
    Verification {
        intact: survey.is_intact(),
        parity_intact: survey.parity_intact,
        repairable: changes.iter().all(|change| change.repairable || change.state == State::New),
        damaged: Vec::new(),
        modified: changes.iter().any(|change| change.state == State::Edited),
        copied: survey.times.is_copied(),
        changes,
        cause: None,
        unreadable: Vec::new(),
        parity_unreadable: survey.parity.source().unreadable(),
        warnings,
    }
}

/// The findings in the scope, and then what is new there.
pub(super) fn changes(survey: &FolderSurvey, is_repairable: impl Fn(usize) -> bool) -> Vec<Change> {
    let tree = survey.tree;
    let found = survey.in_scope().map(|(entry, finding)| change(survey, entry, finding, is_repairable(entry)));
    let new = tree.places().filter(|&place| survey.is_new(place) && survey.is_in_scope(place) && !tree.is_kept[place]);
    found.chain(new.map(|place| Change::new(inside(&tree.manifest, place), State::New))).collect()
}

fn change(survey: &FolderSurvey, entry: usize, finding: &Finding, repairable: bool) -> Change {
    let mut change = Change::new(inside(survey.manifest, entry), finding.state);
    change.moved_to = survey.moved_to(entry).map(|place| inside(&survey.tree.manifest, place));
    change.repairable = repairable;
    if let Some(difference) = &finding.difference {
        change.damaged = difference.damaged.clone();
        change.unreadable = difference.unreadable.clone();
    }
    change
}

fn warn_of_going_back(survey: &FolderSurvey) -> Option<String> {
    let mut all = survey.in_scope().filter_map(|(entry, finding)| survey.place_of(entry).zip(finding.earlier.as_ref()));
    let (place, kept) = all.next()?;
    Some(gone_back(&survey.tree.path(place), kept) + &and_more(all.count()))
}
