//! What the commands say about a file, in text and in JSON.

use std::ops::Range;

use hypcode_file::{Cause, Unreadable, Verification};
use serde_json::{Value, json};

/// The most ranges of one kind in the text; the JSON has all.
const RANGES_SHOWN: usize = 20;

const MODIFIED: &str = "it was modified or copied after it was protected: if you edited it, protect it again with --force, and if not, repair it";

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
    if !(found.unreadable.is_empty() && found.parity_unreadable.is_empty()) {
        lines.push("the disk may be failing".into());
    } else if advise && found.modified && !matches!(found.cause, Some(Cause::Resized { by: ..0, .. })) {
        // A file cut short has seldom been edited.
        lines.push(MODIFIED.into());
    }
    lines
}

pub fn ranges(damaged: &[Range<u64>]) -> Vec<String> {
    shortened(damaged, |range| format!("damaged: bytes {} to {}", range.start, range.end - 1))
}

fn shortened<T>(ranges: &[T], line: impl Fn(&T) -> String) -> Vec<String> {
    let mut lines: Vec<String> = ranges.iter().take(RANGES_SHOWN).map(line).collect();
    if ranges.len() > RANGES_SHOWN {
        lines.push(format!("and {} more ranges; --json lists all", ranges.len() - RANGES_SHOWN));
    }
    lines
}

pub fn pairs(damaged: &[Range<u64>]) -> Vec<[u64; 2]> {
    damaged.iter().map(|range| [range.start, range.end]).collect()
}

pub fn unreadable_json(failures: &[Unreadable]) -> Value {
    let object =
        |failure: &Unreadable| json!({"range": [failure.range.start, failure.range.end], "error": failure.error});
    failures.iter().map(object).collect()
}

pub fn verification_json(found: &Verification) -> Value {
    let (cause, explanation) = found.cause.map(|cause| (cause.kind(), cause.to_string())).unzip();
    json!({
        "intact": found.intact,
        "parity_intact": found.parity_intact,
        "damaged": pairs(&found.damaged),
        "modified": found.modified,
        "cause": cause,
        "explanation": explanation,
        "unreadable": unreadable_json(&found.unreadable),
        "parity_unreadable": unreadable_json(&found.parity_unreadable),
    })
}
