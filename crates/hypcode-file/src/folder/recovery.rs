//! Getting the contents of a folder's files back, on the disk or only in memory.

use std::{
    collections::{HashMap, HashSet},
    path::{Path, PathBuf},
};

use hypcode::{Field, Progress};

use super::{
    stored::Stored,
    survey::{Supply, Survey},
    tree::{Purpose, Tree},
};
use crate::{
    coding::{layout::Stripe, ranges::Ranges},
    content::restore::{Files, Left, Sink, restore},
    digest,
    disk::source::Source,
    error::Result,
    outcome::Verification,
};

pub(crate) fn verify(root: &Path, parity: Source, field: &Field, progress: &Progress) -> Result<Verification> {
    let survey = survey(root, parity, field, progress)?;
    let wanted = survey.lacking(survey.findings.keys().copied());
    let recovery = recover(&survey, &wanted, &HashMap::new(), None, progress)?;
    Ok(survey.verification(|entry| recovery.has(&survey, entry)))
}

pub(super) fn survey(root: &Path, parity: Source, field: &Field, progress: &Progress) -> Result<Survey> {
    let path = parity.path.clone();
    let stored = Stored::read(parity, field, progress)?;
    let tree = Tree::list(root, &path, Some(&stored.manifest), Purpose::Restore, progress)?;
    let survey = Survey::new(stored, tree, progress)?;
    survey.check_same_folder().map(|()| survey)
}

#[derive(Default)]
pub(super) struct Recovery {
    /// The files that came out with their hashes.
    pub proved: HashSet<usize>,
    pub corrected: u64,
}

impl Recovery {
    /// Whether all is at hand to make an entry as it was.
    pub fn has(&self, survey: &Survey, entry: usize) -> bool {
        let Some(file) = survey.manifest.entries[entry].file() else { return true };
        self.proved.contains(&file) || matches!(survey.supplies[file], Supply::Intact { .. })
    }
}

impl Survey {
    /// The files of these entries that have no intact copy.
    pub fn lacking(&self, entries: impl Iterator<Item = usize>) -> HashSet<usize> {
        let file = |entry: usize| self.manifest.entries[entry].file();
        entries.filter_map(file).filter(|&file| !matches!(self.supplies[file], Supply::Intact { .. })).collect()
    }
}

/// Writes the `wanted` files to `sink`, if there is one, with all corrected that can be.
///
/// The places that were `set_aside` are read under their new paths.
pub(super) fn recover(
    survey: &Survey,
    wanted: &HashSet<usize>,
    set_aside: &HashMap<usize, PathBuf>,
    sink: Option<&mut dyn Sink>,
    progress: &Progress,
) -> Result<Recovery> {
    if wanted.is_empty() {
        return Ok(Recovery::default());
    }
    let restored = restore(&survey.parity, &Supplied { survey, wanted, set_aside }, sink, progress)?;
    let has_hash = |&file: &usize| {
        let (digests, stored) = (restored.digests(file), &survey.manifest.files[file]);
        digests.len() == Stripe::of(file, stored.length).count() && digest::hash(digests) == stored.hash
    };
    Ok(Recovery { proved: wanted.iter().copied().filter(has_hash).collect(), corrected: restored.corrected })
}

struct Supplied<'a> {
    survey: &'a Survey,
    wanted: &'a HashSet<usize>,
    set_aside: &'a HashMap<usize, PathBuf>,
}

impl Files for Supplied<'_> {
    fn lengths(&self) -> Vec<u64> {
        self.survey.manifest.lengths()
    }

    fn left(&self, file: usize) -> Left<'_> {
        match self.survey.supplies[file] {
            Supply::Intact { .. } => Left::All,
            Supply::Damaged { difference, .. } => {
                self.survey.differences[difference].remains.as_ref().map_or(Left::Nothing, Left::Part)
            }
            Supply::None => Left::Nothing,
        }
    }

    fn read(&self, stripe: Stripe, bytes: &mut [u8]) -> Ranges {
        let source = match self.survey.supplies[stripe.file] {
            Supply::Intact { place } | Supply::Damaged { place, .. } => match self.set_aside.get(&place) {
                Some(path) => Source::open(path).ok(),
                None => self.survey.tree.open(place).ok(),
            },
            Supply::None => None,
        };
        match (source, self.left(stripe.file)) {
            (Some(source), Left::All) => source.read(bytes, stripe.offset()),
            (Some(source), Left::Part(remains)) => remains.read(&source, stripe, bytes),
            _ => {
                bytes.fill(0);
                Vec::from_iter(std::iter::once(0..bytes.len()))
            }
        }
    }

    fn is_wanted(&self, file: usize) -> bool {
        self.wanted.contains(&file)
    }
}
