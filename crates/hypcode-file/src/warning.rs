//! Warnings that name the first of several paths.

use std::path::{Path, PathBuf};

/// What is said of a draft that was found lying about.
pub(crate) const TEMPORARY: &str = "is a temporary file, which is safe to delete unless hypcode is still writing it";

/// The warning about what [`temporary_files`](crate::temporary_files) has found, if it has found any.
pub fn about_temporary_files(paths: &[PathBuf]) -> Option<String> {
    about_first(paths.iter().map(PathBuf::as_path), TEMPORARY)
}

/// Says `predicate` of the first path, and counts the others.
pub(crate) fn about_first<'a>(mut paths: impl Iterator<Item = &'a Path>, predicate: &str) -> Option<String> {
    let first = paths.next()?.display();
    Some(format!("{first} {predicate}{}", and_more(paths.count())))
}

/// The end of a sentence that holds for so many `others` too.
pub(crate) fn and_more(others: usize) -> String {
    if others > 0 { format!("; the same goes for {others} more") } else { String::new() }
}
