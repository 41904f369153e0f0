//! Verifying a folder: a survey, and then a repair in memory of what has no intact copy.

use std::path::Path;

use hypcode::{Field, Progress};

use super::{
    listing::{Purpose, list},
    looks::Looks,
    recovery::recover,
    report::verification,
    stored::StoredFolder,
    survey::FolderSurvey,
    tree::Tree,
};
use crate::{disk::source::Source, error::Result, outcome::Verification};

pub(crate) fn verify(
    root: &Path,
    part: &Path,
    parity: Source,
    field: &Field,
    progress: &Progress,
) -> Result<Verification> {
    let (stored, tree) = open(root, parity, field, progress)?;
    let survey = survey(&stored, &tree, part, progress)?;
    let recovery = recover(&survey, survey.lacking(), None, progress)?;
    Ok(verification(&survey, |entry| recovery.has(&survey, entry)))
}

/// What was protected, and what is there now.
pub(super) fn open(root: &Path, parity: Source, field: &Field, progress: &Progress) -> Result<(StoredFolder, Tree)> {
    let path = parity.path.clone();
    let stored = StoredFolder::read(parity, field, progress)?;
    let tree = list(root, &path, Some(&stored.manifest), Purpose::Restore, progress)?;
    Ok((stored, tree))
}

/// Surveys a folder, unless it is another one than was protected.
pub(super) fn survey<'a>(
    stored: &'a StoredFolder,
    tree: &'a Tree,
    part: &Path,
    progress: &Progress,
) -> Result<FolderSurvey<'a>> {
    let survey = FolderSurvey::new(stored, Looks::new(tree), part, progress)?;
    survey.check_same_folder()?;
    Ok(survey)
}
