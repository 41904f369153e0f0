//! Keeping a file that is replaced.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use super::{
    access::Likeness,
    draft::{Draft, Sealed, Warnings, set_read_only_flag, sync_name},
    names::{folder_of, numbered},
    source::Source,
};
use crate::error::{At, Error, Result};

/// Renames whatever is at `path` to the name that [`replace_keeping`] would give it. It follows no link.
pub(crate) fn set_aside(path: &Path, suffix: &str) -> Result<PathBuf> {
    let backup = free_name(path, suffix)?;
    fs::rename(path, &backup).at(path).map(|()| backup)
}

/// Commits `new`, and keeps the file at `path` under the first free name of `FILE.SUFFIX`, `FILE.SUFFIX.2`, ….
pub(crate) fn replace_keeping(new: Sealed, path: &Path, suffix: &str, warnings: &mut Warnings) -> Result<PathBuf> {
    let backup = free_name(path, suffix)?;
    let original = path.canonicalize().at(path)?;
    // Beside a symbolic link, a second name would be within the reach of more people than the file is.
    let is_elsewhere = folder_of(&original) != folder_of(path).canonicalize().at(path)?;
    // A second name needs no space and no reading. Some file systems have none, and get a copy.
    if !is_elsewhere && fs::hard_link(&original, &backup).is_ok() {
        sync_name(&backup, warnings);
    } else if let Ok(source) = Source::open(path) {
        let draft = Draft::new(&backup, false)?.sparse_like(&source);
        draft.copy_from(&source, 0)?;
        let likeness = if is_elsewhere { Likeness::Private } else { Likeness::Whole };
        draft.seal(&source, likeness, source.metadata.modified().ok(), warnings)?.commit(warnings)?;
    } else {
        // What may not even be read can only be moved aside.
        fs::rename(path, &backup).at(path)?;
        return new.commit(warnings).map(|()| backup);
    }
    // Both names share the flag, which replacing clears.
    let read_only = set_read_only_flag(&backup, false);
    let committed = new.commit(warnings).inspect_err(|_| drop(fs::remove_file(&backup)));
    if read_only {
        set_read_only_flag(if committed.is_ok() { &backup } else { path }, true);
    }
    committed.map(|()| backup)
}

/// Where the suffix would make the name too long, it takes the place of the name's end.
pub(crate) fn free_name(path: &Path, suffix: &str) -> Result<PathBuf> {
    let mut stem = path.file_name().ok_or_else(|| Error::NotAFile(path.into()))?.to_os_string();
    let mut number = 1;
    loop {
        let backup = numbered(&path.with_file_name(&stem), suffix, number);
        match backup.symlink_metadata() {
            Ok(_) => number += 1,
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(backup),
            Err(error) if error.kind() == io::ErrorKind::InvalidFilename && !stem.is_empty() => {
                let mut shorter = stem.to_string_lossy().into_owned();
                shorter.pop();
                stem = shorter.into();
            }
            Err(error) => return Err(error).at(&backup),
        }
    }
}
