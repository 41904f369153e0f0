//! What the commands say about a file or a folder, in text and in JSON.

use std::{
    ops::Range,
    path::{Path, PathBuf},
};

use hypcode_file::{Cause, Change, State, Unreadable, Verification};
use serde_json::{Value, json};

/// The most ranges of one kind in the text, and the most paths that need no action. The JSON has all.
const SHOWN: usize = 20;

const MODIFIED: &str = "it was modified or copied after it was protected: if you edited it, protect it again with --force, and if not, repair it";

const EDITED: &str = "an edited file has a new modification time, but after a plain copy damage looks like an edit: \
    protect --update takes edits in, and repair --revert undoes them";

const COPIED: &str = "most files have new modification times, as after a plain copy, so the edited ones may be damaged";

pub const DELETED: &str = "Only a copy restores a deleted file, or the parity of a folder that it was a small part of";

/// What to say about one file.
pub struct Report {
    pub status: u8,
    pub lines: Vec<String>,
    pub warnings: Vec<String>,
    pub json: Value,
}

/// The cause, what could not be read, and with `advise`, what to do after an edit.
pub fn notes(found: &Verification, advise: bool) -> Vec<String> {
    let mut lines = Vec::from_iter(found.cause.map(|cause| cause.to_string()));
    lines.extend(shortened(&found.unreadable, Unreadable::to_string));
    lines.extend(shortened(&found.parity_unreadable, |failure| format!("in the parity file, {failure}")));
    let in_files =
        found.changes.iter().flat_map(|change| change.unreadable.iter().map(move |failure| (change, failure)));
    let in_files = Vec::from_iter(in_files);
    lines.extend(shortened(&in_files, |(change, failure)| format!("in {}, {failure}", shown(&change.path))));
    let is_failing = !(found.unreadable.is_empty() && found.parity_unreadable.is_empty() && in_files.is_empty());
    lines.extend(is_failing.then(|| "the disk may be failing".into()));
    if advise && found.modified && !found.changes.is_empty() {
        lines.extend(found.copied.then(|| COPIED.into()));
        lines.push(EDITED.into());
    } else if advise
        && found.modified
        && found.warnings.is_empty()
        && !is_failing
        && !matches!(found.cause, Some(Cause::Resized { by: ..0, .. }))
    {
        // A file cut short has seldom been edited, and a warning says what to do with an earlier version.
        lines.push(MODIFIED.into());
    }
    lines
}

pub fn ranges(damaged: &[Range<u64>]) -> Vec<String> {
    shortened(damaged, |range| format!("damaged: bytes {} to {}", range.start, range.end - 1))
}

/// A line for each change in a folder. With `judge`, it says which cannot be had back.
pub fn changes(changes: &[Change], judge: bool) -> Vec<String> {
    let line = |change: &Change| {
        let now = change.moved_to.as_ref().map_or_else(String::new, |path| format!(", now {}", shown(path)));
        let verdict = match change.state {
            _ if change.repairable || !judge => "",
            State::New | State::Busy => "",
            State::Edited => " (too much to revert)",
            _ => " (past repair)",
        };
        format!("{}: {}{now}{verdict}", change.state, shown(&change.path))
    };
    let (new, others): (Vec<&Change>, Vec<&Change>) = changes.iter().partition(|change| change.state == State::New);
    others.into_iter().map(line).chain(cut_off(new.into_iter().map(line), "new ones")).collect()
}

/// A line for each path, or unless they must `all` be named, for the first ones.
pub fn named(what: &str, paths: &[PathBuf], all: bool) -> Vec<String> {
    let lines = paths.iter().map(|path| format!("{what}: {}", shown(path)));
    if all { lines.collect() } else { cut_off(lines, "of these") }
}

/// A path inside a folder, on one line and with nothing in it that a terminal would obey.
pub fn shown(path: &Path) -> String {
    let mut text = String::new();
    for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
        for char in chunk.valid().chars() {
            if char.is_control() { text.extend(char.escape_default()) } else { text.push(char) }
        }
        text.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    if text.is_empty() { ".".into() } else { text }
}

/// A path as a shell takes it.
pub fn quoted(path: &Path) -> String {
    let text = shown(path);
    let text = if text.starts_with('-') { format!("./{text}") } else { text };
    let is_plain = text.chars().all(|char| char.is_alphanumeric() || "_-+./:,@".contains(char));
    match (is_plain, cfg!(windows)) {
        (true, _) => text,
        (false, true) => format!("\"{text}\""),
        (false, false) => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

fn cut_off(lines: impl ExactSizeIterator<Item = String>, what: &str) -> Vec<String> {
    let more = (lines.len() > SHOWN).then(|| format!("and {} more {what}; --json lists all", lines.len() - SHOWN));
    lines.take(SHOWN).chain(more).collect()
}

fn shortened<T>(ranges: &[T], line: impl Fn(&T) -> String) -> Vec<String> {
    cut_off(ranges.iter().map(line), "ranges")
}

pub fn pairs(damaged: &[Range<u64>]) -> Vec<[u64; 2]> {
    damaged.iter().map(|range| [range.start, range.end]).collect()
}

pub fn unreadable_json(failures: &[Unreadable]) -> Value {
    let object =
        |failure: &Unreadable| json!({"range": [failure.range.start, failure.range.end], "error": failure.error});
    failures.iter().map(object).collect()
}

pub fn paths_json(paths: &[PathBuf]) -> Value {
    paths.iter().map(|path| path.to_string_lossy()).collect()
}

pub fn changes_json(changes: &[Change]) -> Value {
    let object = |change: &Change| {
        json!({
            "path": change.path.to_string_lossy(),
            "state": change.state.to_string(),
            "moved_to": change.moved_to.as_ref().map(|path| path.to_string_lossy()),
            "repairable": change.repairable,
            "damaged": pairs(&change.damaged),
            "unreadable": unreadable_json(&change.unreadable),
        })
    };
    changes.iter().map(object).collect()
}

pub fn verification_json(found: &Verification) -> Value {
    let (cause, explanation) = found.cause.map(|cause| (cause.kind(), cause.to_string())).unzip();
    json!({
        "intact": found.intact,
        "parity_intact": found.parity_intact,
        "repairable": found.repairable,
        "damaged": pairs(&found.damaged),
        "modified": found.modified,
        "copied": found.copied,
        "changes": changes_json(&found.changes),
        "cause": cause,
        "explanation": explanation,
        "unreadable": unreadable_json(&found.unreadable),
        "parity_unreadable": unreadable_json(&found.parity_unreadable),
        "warnings": found.warnings,
    })
}
