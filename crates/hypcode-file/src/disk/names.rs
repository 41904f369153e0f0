//! The names of the files that hypcode writes.

use std::{
    fs,
    path::{Path, PathBuf},
};

const EXTENSION: &str = "hyp";

/// What is added to the name of a file that is kept, and to that of a parity file.
pub(crate) const DAMAGED: &str = "damaged";
pub(crate) const OLD: &str = "old";
pub(crate) const PREVIOUS: &str = "prev";

/// What is added to the name of a parity file for the record of what a repair has moved.
pub(crate) const MOVES: &str = "moves";

/// What is added to the name of a file that waits for its old name to become free.
pub(crate) const MOVING: &str = "moving";

/// A draft's name is this and six letters or digits.
pub(super) const DRAFT_PREFIX: &str = ".hypcode-";

/// The parity file of a file or a folder: its name with `.hyp` added.
///
/// ```
/// assert_eq!(hypcode_file::parity_path("photos.tar"), std::path::Path::new("photos.tar.hyp"));
/// assert_eq!(hypcode_file::parity_path("photos/"), std::path::Path::new("photos.hyp"));
/// ```
pub fn parity_path(file: impl AsRef<Path>) -> PathBuf {
    let mut name = named(file.as_ref()).into_os_string();
    name.push(format!(".{EXTENSION}"));
    name.into()
}

/// The same path, ending in its own name: not in a slash, `.` or `..`.
pub(crate) fn named(path: &Path) -> PathBuf {
    match path.file_name() {
        Some(_) => path.components().as_path().into(),
        None => path.canonicalize().unwrap_or_else(|_| path.into()),
    }
}

/// Whether the name alone says that a file is meant to be parity.
pub(crate) fn is_named_as_parity(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION))
}

pub(crate) fn is_draft(name: &[u8]) -> bool {
    let rest = name.strip_prefix(DRAFT_PREFIX.as_bytes());
    rest.is_some_and(|rest| rest.len() == 6 && rest.iter().all(u8::is_ascii_alphanumeric))
}

/// The temporary files in a folder, but not below it. A kill leaves them, and then they are safe to delete.
pub fn temporary_files(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let items = fs::read_dir(&folder).into_iter().flatten().flatten();
    let mut paths =
        Vec::from_iter(items.filter(|item| is_draft(item.file_name().as_encoded_bytes())).map(|item| item.path()));
    paths.sort();
    paths
}

/// `PATH.SUFFIX` for the number 1, and `PATH.SUFFIX.2` and so on for the others.
pub(crate) fn numbered(path: &Path, suffix: &str, number: usize) -> PathBuf {
    let mut name = path.as_os_str().to_os_string();
    name.push(if number == 1 { format!(".{suffix}") } else { format!(".{suffix}.{number}") });
    name.into()
}

/// The parity file that a kept one, `X.prev` or `X.old.2`, was replaced by.
pub(crate) fn current_parity(kept: &Path) -> Option<PathBuf> {
    without_suffix(kept, &[OLD, PREVIOUS])
}

/// The X of a kept parity file or a record of moves, as in `X.hyp.old` or `X.hyp.moves.2`.
pub fn subject_of_companion(path: &Path) -> Option<PathBuf> {
    let parity = without_suffix(path, &[OLD, PREVIOUS, MOVES])?;
    (parity.extension()? == EXTENSION).then(|| parity.with_extension(""))
}

/// Undoes [`numbered`], for any of these suffixes.
fn without_suffix(path: &Path, suffixes: &[&str]) -> Option<PathBuf> {
    let is_numbered = path.extension()?.to_str()?.parse::<usize>().is_ok();
    let unnumbered = if is_numbered { path.with_extension("") } else { path.into() };
    suffixes.contains(&unnumbered.extension()?.to_str()?).then(|| unnumbered.with_extension(""))
}

/// The X of a name `X.SUFFIX` or `X.SUFFIX.2`.
pub(crate) fn kept_from<'a>(name: &'a [u8], suffix: &str) -> Option<&'a [u8]> {
    let digits = name.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    let unnumbered = if digits > 0 { name[..name.len() - digits].strip_suffix(b".")? } else { name };
    unnumbered.strip_suffix(suffix.as_bytes())?.strip_suffix(b".")
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
