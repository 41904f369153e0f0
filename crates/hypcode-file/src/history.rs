//! The parity files that were replaced and kept, as `.prev` and `.old`.

use std::{
    collections::HashMap,
    fs,
    path::{Path, PathBuf},
};

use hypcode::Progress;

use crate::{
    coding::shape::BYTES,
    digest::Hash,
    disk::{
        backup::set_aside,
        draft::set_read_only_flag,
        names::{OLD, PREVIOUS, current_parity, kept_from, numbered, parity_path},
        source::Source,
        timestamp::Timestamp,
    },
    error::{At, Error, Result},
    format::parity::ParityFile,
    limits::DEFAULT_KEEP,
};

/// The search for kept files ends after so many free names in a row. The user may have deleted a few.
const GAP: usize = 8;

/// The numbers under which there are kept files.
fn numbers(parity: &Path, suffix: &str) -> Vec<usize> {
    let mut found = Vec::new();
    let mut number = 1;
    while number <= found.last().unwrap_or(&0) + GAP {
        found.extend(numbered(parity, suffix, number).symlink_metadata().is_ok().then_some(number));
        number += 1;
    }
    found
}

/// Frees the name `.prev`, by moving those that have it and the next names one place on.
///
/// With a `count` from the user, all past that are deleted. The default deletes only the one that it pushes out.
pub(crate) fn make_room_for_previous(parity: &Path, count: Option<usize>) -> Result<()> {
    let name = |number: usize| numbered(parity, PREVIOUS, number);
    let last = count.unwrap_or(DEFAULT_KEEP);
    let taken = numbers(parity, PREVIOUS);
    for &number in taken.iter().filter(|&&number| count.is_some() && number > last) {
        discard(&name(number))?;
    }
    let in_a_row = (1..=last).take_while(|number| taken.contains(number)).count();
    for number in (1..=in_a_row).rev() {
        if number == last {
            discard(&name(number))?;
        } else {
            fs::rename(name(number), name(number + 1)).at(&name(number))?;
        }
    }
    Ok(())
}

/// What only has the name of a kept parity file is never deleted.
fn discard(path: &Path) -> Result<()> {
    match readings(path) {
        Ok(_) => {
            set_read_only_flag(path, false);
            fs::remove_file(path).at(path)
        }
        Err(_) => set_aside(path, OLD).map(drop),
    }
}

pub(crate) fn readings(path: &Path) -> Result<Vec<ParityFile>, Error> {
    ParityFile::readings(Source::open(path)?, &BYTES, &Progress::new())
}

/// Some contents, and their modification time.
#[derive(Clone, Copy)]
pub(crate) struct Version {
    pub hash: Hash,
    pub modified: Timestamp,
}

/// What the kept parity files protect, the oldest first.
pub(crate) struct History(Vec<(PathBuf, HashMap<Hash, Vec<Timestamp>>)>);

impl History {
    /// `versions` gives those in a kept file that may matter. One that cannot be read has none.
    pub fn read(parity: &Path, versions: impl Fn(Source) -> Result<Vec<Version>>) -> Result<Self> {
        let paths = [OLD, PREVIOUS].into_iter().flat_map(|suffix| {
            let oldest_first = |number: &usize| if suffix == OLD { *number } else { usize::MAX - number };
            let mut numbers = numbers(parity, suffix);
            numbers.sort_by_key(oldest_first);
            numbers.into_iter().map(move |number| numbered(parity, suffix, number))
        });
        let mut paths = Vec::from_iter(paths);
        paths.sort_by_cached_key(|path| path.metadata().and_then(|metadata| metadata.modified()).ok());

        let mut records = Vec::new();
        for path in paths {
            let found = match Source::open(&path).and_then(&versions) {
                Err(cancelled @ Error::Library(_)) => return Err(cancelled),
                found => found.unwrap_or_default(),
            };
            let mut times = HashMap::<Hash, Vec<Timestamp>>::new();
            found.into_iter().for_each(|version| times.entry(version.hash).or_default().push(version.modified));
            records.push((path, times));
        }
        Ok(Self(records))
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|(_, times)| times.is_empty())
    }

    /// The kept parity file that a file has gone back to, if it is `now` and no longer as `protected`.
    ///
    /// Of two contents with one time, one is decay. It is the protected one only if that was accepted as damage, which
    /// keeps a `.old`, and came second.
    pub fn earlier(&self, now: Version, protected: Version) -> Option<&Path> {
        let first = |version: Version| {
            let has_time = |times: &Vec<Timestamp>| times.iter().any(|&time| version.modified.may_be(time));
            self.0.iter().position(|(_, times)| times.get(&version.hash).is_some_and(has_time))
        };
        let found = first(now)?;
        let kept = self.0[found].0.as_path();
        let is_old = kept_from(kept.as_os_str().as_encoded_bytes(), OLD).is_some();
        let came_first = is_old && first(protected).is_none_or(|first| found < first);
        (came_first || !now.modified.may_be(protected.modified)).then_some(kept)
    }
}

/// What to say of a file that has gone back to a kept parity file.
pub(crate) fn gone_back(path: &Path, kept: &Path) -> String {
    let path = path.display();
    let kept = kept.display();
    format!("{path} is as the earlier {kept} protects it, and counts as edited: an update takes it in")
}

/// After a repair from another parity file, the current one may vouch for what was just replaced.
pub(crate) fn warn_of_current_parity(subject: &Path, used: &ParityFile) -> Option<String> {
    let used_path = &used.source().path;
    let successor = current_parity(used_path);
    let current = successor.clone().unwrap_or_else(|| parity_path(subject));
    if readings(&current).ok()?.iter().any(|other| other.header.hash == used.header.hash) {
        return None;
    }
    let advice = match successor {
        Some(_) => "update it now".into(),
        None => format!("replace it with {}", used_path.display()),
    };
    Some(format!(
        "{} is the parity of other contents, which a repair from it could bring back: {advice}",
        current.display()
    ))
}
