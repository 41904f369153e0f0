//! What a folder's parity passes over: the parity's own files, and what fits gitignore's patterns in a `.hypignore`.

use std::path::{Path, PathBuf};

use ignore::{
    Match,
    gitignore::{Gitignore, GitignoreBuilder},
};

use super::paths::stored_name;
use crate::{
    disk::{
        names::{MOVES, OLD, PREVIOUS, current_parity, folder_of, kept_from},
        source::Source,
    },
    error::{Error, Result},
    limits::MAX_IGNORE_LENGTH,
};

pub(super) const NAME: &str = ".hypignore";

/// A parity file that lies inside its own folder, its old versions, and the records of moves.
pub(super) struct OwnFiles {
    /// Where it is, as the walk will name that folder.
    folder: Option<PathBuf>,
    name: Box<[u8]>,
}

impl OwnFiles {
    pub fn new(root: &Path, parity: &Path) -> Self {
        let parity = parity.canonicalize().unwrap_or_else(|_| parity.into());
        let parity = current_parity(&parity).unwrap_or(parity);
        Self { folder: as_walked(root, folder_of(&parity)), name: stored_name(parity.file_name().unwrap_or_default()) }
    }

    /// A name that a release has protected stays so.
    pub fn contains(&self, path: &Path, name: &[u8], is_protected: bool) -> bool {
        let has_suffix = |suffix: &str| kept_from(name, suffix) == Some(&self.name);
        let is_own =
            *name == *self.name || has_suffix(OLD) || (!is_protected && [PREVIOUS, MOVES].into_iter().any(has_suffix));
        is_own && self.folder.as_deref() == path.parent()
    }
}

/// The path by which a walk from `root` reaches a folder, if it does.
fn as_walked(root: &Path, folder: &Path) -> Option<PathBuf> {
    let folder = folder.canonicalize().ok()?;
    let inside = folder.strip_prefix(root.canonicalize().ok()?).ok()?;
    Some(root.join(inside))
}

/// The patterns of one folder, which hold for all below it.
#[derive(Default)]
pub(super) struct Patterns(Option<Gitignore>);

impl Patterns {
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join(NAME);
        // As in git, a link of that name is not followed.
        if !path.symlink_metadata().is_ok_and(|metadata| metadata.is_file()) {
            return Ok(Self(None));
        }
        let source = Source::open(&path)?;
        if source.length() > MAX_IGNORE_LENGTH {
            return Err(Error::TooLarge { path, limit: MAX_IGNORE_LENGTH, what: "bytes in a list of patterns" });
        }
        let mut bytes = vec![0; source.length() as usize];
        source.read_exactly(&mut bytes, 0)?;
        Self::parse(folder, &path, &text(&bytes))
    }

    fn parse(folder: &Path, path: &Path, text: &str) -> Result<Self> {
        let refuse = |line: usize, reason: String| Error::Pattern { path: path.into(), line, reason };
        let mut builder = GitignoreBuilder::new(folder);
        let mut count = 0;
        for (number, line) in (1..).zip(text.replace("\r\n", "\n").split(['\n', '\r'])) {
            if !line.starts_with('#') && line.contains(['\0', char::REPLACEMENT_CHARACTER]) {
                return Err(refuse(number, "this is not text in UTF-8".into()));
            }
            builder.add_line(None, &with_plain_braces(line)).map_err(|error| refuse(number, error.to_string()))?;
            count = number;
        }
        let patterns = builder.build().map_err(|error| refuse(count, error.to_string()))?;
        Ok(Self(Some(patterns)))
    }

    /// What the last pattern that fits says, if there is one.
    pub fn ignores(&self, path: &Path, is_folder: bool) -> Option<bool> {
        match self.0.as_ref()?.matched(path, is_folder) {
            Match::None => None,
            found => Some(found.is_ignore()),
        }
    }
}

/// UTF-8, or after its mark UTF-16, which Windows's shell writes.
fn text(bytes: &[u8]) -> String {
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&Vec::from_iter(rest.as_chunks().0.iter().copied().map(unit)))
    };
    match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => String::from_utf8_lossy(rest).into_owned(),
    }
}

/// To git a brace is a character like any other, and to the matcher the start of alternatives.
fn with_plain_braces(line: &str) -> String {
    let mut plain = String::new();
    let mut is_escaped = false;
    for char in line.chars() {
        if matches!(char, '{' | '}') && !is_escaped {
            plain.push('\\');
        }
        plain.push(char);
        is_escaped = char == '\\' && !is_escaped;
    }
    plain
}
