//! What a path stands for: a file, a folder, a parity file's own subject, or a part of a protected folder.

use std::path::{Component, Path, PathBuf};

use crate::{
    disk::{
        names::{current_parity, folder_of, is_named_as_parity, named, parity_path},
        source::Source,
    },
    error::{Error, Result},
    folder,
    format::{
        header::{Header, name_hash},
        parity,
    },
    history::readings,
};

/// What is protected.
pub(crate) enum Subject {
    File(Source),
    Folder {
        root: PathBuf,
        /// The part of it that is meant, which is empty for the whole.
        inside: PathBuf,
    },
}

impl Subject {
    /// The one that a path stands for, and its parity file.
    pub fn find(path: &Path, given: Option<&Path>) -> Result<(Self, Source)> {
        let own = parity_path(path);
        if given.is_none() && is_named_as_parity(path) && !own.exists() && is_parity_file(path) {
            return Self::whole(&path.with_extension(""), path);
        }
        let around = match given {
            Some(parity) => folder_protected_by(parity, &named(path)),
            None if own.symlink_metadata().is_ok() => None,
            None => folders_around(&named(path)).find(|(root, _)| folder_header(&parity_path(root)).is_some()),
        };
        match around {
            Some((root, inside)) => {
                let parity = parity::open(&given.map_or_else(|| parity_path(&root), PathBuf::from))?;
                Ok((Self::Folder { root, inside }, parity))
            }
            None => Self::whole(path, given.unwrap_or(&own)),
        }
    }

    fn whole(path: &Path, parity: &Path) -> Result<(Self, Source)> {
        // A folder that is gone has missing files like any other.
        let was_folder = || named(path).symlink_metadata().is_err() && folder_header(parity).is_some();
        let subject = match path.is_dir() || was_folder() {
            true => Self::Folder { root: named(path), inside: PathBuf::new() },
            false => Self::File(Source::open(path)?),
        };
        Ok((subject, parity::open(parity)?))
    }
}

/// Whether a copy of a header, of any format, can be read in the file at `path`.
pub fn is_parity_file(path: impl AsRef<Path>) -> bool {
    matches!(readings(path.as_ref()), Ok(_) | Err(Error::NewerFormat { .. }))
}

fn folder_header(parity: &Path) -> Option<Header> {
    Some(readings(parity).ok()?[0].header).filter(Header::is_folder)
}

/// The folder around `path` that a parity file protects, and the path inside it. None, if it protects `path` itself.
///
/// The folder may have been renamed, and a copy of it may lie anywhere. So the names that each holds decide.
fn folder_protected_by(parity: &Path, path: &Path) -> Option<(PathBuf, PathBuf)> {
    let name = folder_header(parity)?.name;
    let names = folder::top_names(parity);
    let held = |folder: &Path| names.iter().filter(|name| folder.join(name).symlink_metadata().is_ok()).count();
    let current = current_parity(parity).unwrap_or_else(|| parity.into()).canonicalize().ok();
    let is_beside = |folder: &Path| current.is_some() && parity_path(folder).canonicalize().ok() == current;
    let is_named = |folder: &Path| name_hash(folder) == name || is_beside(folder);

    let (root, inside) = folders_around(path).find(|(root, _)| is_named(root) || 2 * held(root) > names.len())?;
    let is_whole = !path.is_file() && (held(path), is_named(path)) > (held(&root), false);
    (!is_whole).then_some((root, inside))
}

/// The folders that a path lies in, each with the path inside it: as it is written, the nearest first, and then as it
/// is reached from the top.
fn folders_around(path: &Path) -> impl Iterator<Item = (PathBuf, PathBuf)> {
    let resolved = folder_of(path).canonicalize().ok().zip(path.file_name()).map(|(folder, name)| folder.join(name));
    let forms = [Some(path.to_path_buf()), std::path::absolute(path).ok(), resolved];
    forms.into_iter().flatten().flat_map(|path| {
        let roots = path.ancestors().skip(1).filter(|root| root.file_name().is_some());
        let splits = roots.filter_map(|root| Some((root.to_path_buf(), path.strip_prefix(root).ok()?.to_path_buf())));
        let leads_down = |inside: &Path| inside.components().all(|part| matches!(part, Component::Normal(_)));
        Vec::from_iter(splits.filter(|(_, inside)| leads_down(inside)))
    })
}
