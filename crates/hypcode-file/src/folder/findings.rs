//! The state of each entry that is not as it was.
//!
//! Decay keeps a file's modification time, and an edit gives it a new one. So other contents are damage if they have
//! the old time, unless a kept parity file shows that they were put there.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    mem::discriminant,
    path::PathBuf,
};

use hypcode::Progress;
use rayon::prelude::*;

use super::{
    compare::{Difference, compare},
    looks::Looks,
    matching::{Match, Matching},
    stored::StoredFolder,
    tree::Why,
};
use crate::{
    content::sector::Differs,
    digest::Hash,
    error::Result,
    format::{header::Header, manifest::Manifest, parity::ParityFile},
    history::{History, Version},
    outcome::State,
};

/// By their entries. One that is as it was has none.
pub(super) type Findings = BTreeMap<usize, Finding>;

pub(super) struct Finding {
    pub state: State,
    /// Only for a file that is still a file, and has other contents.
    pub difference: Option<Difference>,
    /// The kept parity file that protects it as it is now, if it has gone back to one.
    pub earlier: Option<PathBuf>,
}

impl Finding {
    fn new(state: State) -> Self {
        Self { state, difference: None, earlier: None }
    }

    pub fn differs(&self) -> Option<Differs> {
        self.difference.as_ref()?.kind
    }

    /// Whether the user may not read it, so that nothing is known of it.
    pub fn is_forbidden(&self) -> bool {
        self.difference.as_ref().is_some_and(|difference| difference.kind.is_none())
    }

    /// Whether it still has its time, or one of its sectors.
    pub fn has_remains(&self) -> bool {
        self.state == State::Damaged || self.difference.as_ref().is_some_and(|difference| difference.good_sectors > 0)
    }
}

pub(super) fn find_states(
    stored: &Manifest,
    looks: &Looks,
    matching: &Matching,
    progress: &Progress,
) -> Result<Findings> {
    let left_out = looks.tree.left_out.iter().filter_map(|left_out| Some((left_out.stored?, left_out.why)));
    let left_out = HashMap::<usize, Why>::from_iter(left_out);
    let find = |entry: usize| {
        let finding = match (matching.matches[entry], left_out.get(&entry)) {
            (Match::Same(_) | Match::Skipped, _) => return Ok(None),
            (Match::Moved(_), _) => Finding::new(State::Moved),
            (Match::Differs(place), _) => examine(stored, entry, looks, place, progress)?,
            (Match::None, Some(Why::Busy)) => Finding::new(State::Busy),
            (Match::None, Some(Why::Special)) => Finding::new(State::Edited),
            (Match::None, _) => Finding::new(State::Missing),
        };
        Ok(Some((entry, finding)))
    };
    (0..stored.entries.len()).into_par_iter().filter_map(|entry| find(entry).transpose()).collect()
}

/// For an entry that has become a place with other contents.
fn examine(stored: &Manifest, entry: usize, looks: &Looks, place: usize, progress: &Progress) -> Result<Finding> {
    let then = &stored.entries[entry];
    let now = &looks.tree.manifest.entries[place];
    if discriminant(&then.kind) != discriminant(&now.kind) {
        return Ok(Finding::new(State::Edited));
    }
    let state = if now.modified.may_be(then.modified) { State::Damaged } else { State::Edited };
    let Some(file) = then.file() else { return Ok(Finding::new(state)) };
    Ok(match compare(looks, place, stored, file, progress)? {
        Some(difference) => Finding { difference: Some(difference), ..Finding::new(state) },
        None => Finding::new(State::Busy),
    })
}

/// An entry whose file no longer has all its old bytes.
struct Rewritten {
    entry: usize,
    then: Version,
    now: Version,
}

/// A file that is exactly what a kept parity file protects was put there, whatever its time says.
pub(super) fn mark_earlier_versions(
    findings: &mut Findings,
    stored: &StoredFolder,
    looks: &Looks,
    matching: &Matching,
    progress: &Progress,
) -> Result<()> {
    let as_rewritten = |(&entry, finding): (&usize, &Finding)| {
        if finding.differs()? == Differs::Appended {
            return None;
        }
        let place = matching.matches[entry].place()?;
        let now = Version { hash: *looks.hash(place)?, modified: looks.tree.manifest.entries[place].modified };
        Some(Rewritten { entry, then: version(&stored.manifest, entry)?, now })
    };
    let rewritten = Vec::from_iter(findings.iter().filter_map(as_rewritten));
    if rewritten.is_empty() {
        return Ok(());
    }
    let history = read_history(&stored.parity, &rewritten, progress)?;
    for Rewritten { entry, then, now } in rewritten {
        if let Some(kept) = history.earlier(now, then) {
            let finding = findings.get_mut(&entry).expect("it came from a finding");
            finding.state = State::Edited;
            finding.earlier = Some(kept.into());
        }
    }
    Ok(())
}

/// What the kept parity files know of these contents, old and new.
fn read_history(parity: &ParityFile, rewritten: &[Rewritten], progress: &Progress) -> Result<History> {
    let hashes = HashSet::<Hash>::from_iter(rewritten.iter().flat_map(|file| [file.now.hash, file.then.hash]));
    let oldest = rewritten.iter().map(|file| file.now.modified).min().expect("some file was rewritten");
    // A header has the latest time in its manifest, so after an ordinary edit no manifest is read.
    let may_hold_one = |header: &Header| oldest <= header.modified || oldest.may_be(header.modified);
    let field = parity.layout.words.code.field();
    History::read(&parity.source().path, |source| {
        let Some(kept) = StoredFolder::read_if(source, may_hold_one, field, progress)? else { return Ok(Vec::new()) };
        let versions = (0..kept.manifest.entries.len()).filter_map(|entry| version(&kept.manifest, entry));
        Ok(versions.filter(|version| hashes.contains(&version.hash)).collect())
    })
}

fn version(manifest: &Manifest, entry: usize) -> Option<Version> {
    Some(Version { hash: manifest.file_of(entry)?.hash, modified: manifest.entries[entry].modified })
}
