//! The three calls, which hand a file or a folder to the module for it.

use std::path::Path;

use hypcode::{Field, Progress};

use crate::{
    coding::shape::bytes_on,
    disk::{
        names::{named, parity_path},
        source::Source,
    },
    error::{Error, Result},
    folder,
    limits::{LATEST_FORMAT, MAX_OVERHEAD, MIN_OVERHEAD},
    options::{ProtectOptions, RepairOptions, VerifyOptions},
    outcome::{Protection, Repair, State, Verification},
    single,
    subject::Subject,
};

/// Writes the parity file of a file or a folder, `FILE.hyp`, on all threads, and leaves the data alone.
pub fn protect(file: impl AsRef<Path>, options: &ProtectOptions, progress: &Progress) -> Result<Protection> {
    let path = file.as_ref();
    let is_folder = path.is_dir();
    if let Some(overhead) = options.overhead.filter(|overhead| !(MIN_OVERHEAD..=MAX_OVERHEAD).contains(overhead)) {
        return Err(Error::Overhead(overhead));
    }
    let formats = if is_folder { 2 } else { 1 }..=LATEST_FORMAT;
    if let Some(format) = options.format.filter(|format| !formats.contains(format)) {
        return Err(Error::Format(format));
    }
    let field = bytes_on(options.kernel)?;
    let parity = options.parity.clone().unwrap_or_else(|| parity_path(path));
    let is_first = options.update && options.parity.is_none() && parity.symlink_metadata().is_err();
    let warning = if is_first { check_by_folder_around(path, options, &field, progress)? } else { None };
    let mut protection = match is_folder {
        true => folder::protect(&named(path), parity, options, &field, progress),
        false => single::protect(&Source::open(path)?, parity, options, &field, progress),
    }?;
    protection.warnings.extend(warning);
    Ok(protection)
}

/// An update of a path in a protected folder gives it parity of its own, which must not vouch for what the folder's calls decay.
fn check_by_folder_around(
    path: &Path,
    options: &ProtectOptions,
    field: &Field,
    progress: &Progress,
) -> Result<Option<String>> {
    let Ok((Subject::Folder { root, inside }, parity)) = Subject::find(path, None) else { return Ok(None) };
    if inside.as_os_str().is_empty() {
        return Ok(None);
    }
    let changes = match folder::verify(&root, &inside, parity, field, progress) {
        Err(cancelled @ Error::Library(_)) => return Err(cancelled),
        found => found.map(|found| found.changes).unwrap_or_default(),
    };
    // A file that was only appended to has no damaged range.
    let decayed = changes.into_iter().find(|change| change.state == State::Damaged && !change.damaged.is_empty());
    if let Some(change) = decayed.filter(|_| !options.accept_damage) {
        return Err(Error::Damaged(root.join(change.moved_to.unwrap_or(change.path))));
    }
    let path = path.display();
    let root = root.display();
    Ok(Some(format!(
        "{path} lies in the protected folder {root}, and now has parity of its own: to take its changes in, update {root}"
    )))
}

/// Checks a file or a folder against its parity file, and that against itself. It writes nothing.
///
/// The path may also be that of `FILE.hyp`, or one inside a protected folder, which is then checked alone. Where there
/// is damage, it tries the repair in memory.
pub fn verify(file: impl AsRef<Path>, options: &VerifyOptions, progress: &Progress) -> Result<Verification> {
    let field = bytes_on(options.kernel)?;
    match Subject::find(file.as_ref(), options.parity.as_deref())? {
        (Subject::File(source), parity) => single::verify(&source, parity, &field, progress),
        (Subject::Folder { root, inside }, parity) => folder::verify(&root, &inside, parity, &field, progress),
    }
}

/// Restores a file or a folder and its parity file, whichever is damaged, on all threads. A path inside a protected
/// folder is restored alone.
///
/// Each file is replaced in one step, with its permissions, its attributes and the stored modification time, and only
/// by one that has the stored BLAKE3 hash. Whenever the work stops, each file is whole: as it was, or restored.
///
/// ```
/// use hypcode_file::{Progress, ProtectOptions, RepairOptions, State, protect, repair};
///
/// # let place = tempfile::tempdir()?;
/// let folder = place.path().join("letters");
/// std::fs::create_dir(&folder)?;
/// std::fs::write(folder.join("first"), "Dear Ada")?;
/// protect(&folder, &ProtectOptions::default(), &Progress::new())?;
///
/// std::fs::remove_file(folder.join("first"))?;
/// let repair = repair(&folder, &RepairOptions::default(), &Progress::new())?;
/// assert_eq!(repair.before.changes[0].state, State::Missing);
/// assert_eq!(std::fs::read_to_string(folder.join("first"))?, "Dear Ada");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn repair(file: impl AsRef<Path>, options: &RepairOptions, progress: &Progress) -> Result<Repair> {
    if let Some(state) = options.only.iter().flatten().find(|state| matches!(state, State::New | State::Busy)) {
        return Err(Error::State(state.to_string()));
    }
    let field = bytes_on(options.kernel)?;
    match Subject::find(file.as_ref(), options.parity.as_deref())? {
        (Subject::File(source), parity) => single::repair(source, parity, options, &field, progress),
        (Subject::Folder { root, inside }, parity) => folder::repair(&root, &inside, parity, options, &field, progress),
    }
}
