//! `hypcode repair`.

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
};

use anyhow::{Result, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use hypcode_file::{Cause, Move, Repair, RepairOptions, State};
use serde_json::json;

use super::{
    list::{Files, refuse_dash},
    report::{Report, named, notes, pairs, paths_json, ranges, shown, verification_json},
};
use crate::{
    options::Machine,
    terminal::{NOT_RESTORED, watch},
};

/// The states that `--only` takes.
const RESTORABLE: [&str; 4] = ["damaged", "missing", "moved", "edited"];

const HELD_BACK: &str = "a file stays as it is while its old name is taken, or lies outside the path given: \
    repair --revert of the whole folder takes names back";

const PAST_REPAIR: &str = "more is lost than the parity restores, and deleted or edited files count too: \
    copies of any of them help, anywhere in the folder";

/// Restore each file or folder, and its parity file; or one path inside a protected folder
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hypcode repair photos\n  hypcode repair photos --only damaged\n  hypcode repair photos/2019/beach.jpg\n  hypcode repair photos.tar --output salvaged.tar\n\nA file that is past repair is untouched, and the exit status is 1."
)]
pub struct RepairArgs {
    #[command(flatten)]
    files: Files,

    /// Write the result to this new file or folder, even if only part is restored, and change nothing else
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,

    /// Restore only what is in these states; without `moved`, each file is mended under its present name
    #[arg(long, value_name = "STATE,…", value_delimiter = ',', conflicts_with = "revert",
        value_parser = PossibleValuesParser::new(RESTORABLE).try_map(|name| name.parse::<State>()))]
    only: Option<Vec<State>>,

    /// In a folder, also restore the files whose modification time shows an edit, and keep each as FILE.damaged
    #[arg(long)]
    revert: bool,

    /// Do not keep what is replaced as FILE.damaged; a single file that has grown is then refused
    #[arg(long)]
    no_backup: bool,
}

impl RepairArgs {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        let options = RepairOptions::default().backup(!self.no_backup).revert(self.revert).kernel(machine.kernel()?);
        let options = self.only.clone().into_iter().fold(options, RepairOptions::only);
        let mut options = self.files.parity.iter().fold(options, RepairOptions::parity);
        refuse_dash("--output", self.output.as_deref())?;
        if let Some(output) = &self.output {
            if self.files.files.len() > 1 {
                bail!("--output takes one FILE, and there are {}", self.files.files.len());
            }
            options = options.output(output);
        }
        self.files.each(|file| {
            let repair = watch(file.display(), |progress| hypcode_file::repair(file, &options, progress))?;
            let json = json!({
                "intact": repair.intact,
                "corrected": repair.corrected,
                "damaged": pairs(&repair.damaged),
                "backup": repair.backup.as_ref().map(|backup| backup.to_string_lossy()),
                "restored": paths_json(&repair.restored),
                "lost": paths_json(&repair.lost),
                "left": paths_json(&repair.left),
                "suspect": paths_json(&repair.suspect),
                "moved": Vec::from_iter(repair.moved.iter().map(|Move { from, to, .. }| {
                    json!({"from": from.to_string_lossy(), "to": to.to_string_lossy()})
                })),
                "record": repair.record.as_ref().map(|record| record.to_string_lossy()),
                "backups": paths_json(&repair.backups),
                "parity_restored": repair.parity_restored,
                "before": verification_json(&repair.before),
                "warnings": repair.warnings,
            });
            let status = if self.has_succeeded(file, &repair) { 0 } else { NOT_RESTORED };
            Ok(Report { status, lines: self.describe(&repair), warnings: repair.warnings, json })
        })
    }

    /// To leave something alone is no failure, unless it may well be damage, or was asked for: by its state, or if it is
    /// missing, by its path.
    fn has_succeeded(&self, file: &Path, repair: &Repair) -> bool {
        let is_asked_for = |(state, paths): &(State, Vec<PathBuf>)| match &self.only {
            Some(only) => only.contains(state),
            None => *state == State::Missing && paths.iter().any(|path| file.ends_with(path)),
        };
        let has_failed = !repair.lost.is_empty() || !repair.suspect.is_empty() || left(repair).iter().any(is_asked_for);
        !has_failed && (repair.intact || !repair.left.is_empty())
    }

    fn describe(&self, repair: &Repair) -> Vec<String> {
        let mut lines =
            vec![if repair.before.changes.is_empty() { self.sum_up_file(repair) } else { self.sum_up_folder(repair) }];
        lines.extend(notes(&repair.before, !repair.intact && self.only.is_none()));
        lines.extend(repair.backup.iter().map(|backup| format!("what it replaced is kept as {}", backup.display())));
        lines.extend(repair.parity_restored.then(|| "the parity file was damaged, and is restored".to_string()));
        lines.extend(ranges(&repair.damaged));
        lines.extend(named("not restored", &repair.lost, true));
        let lost = HashSet::<&PathBuf>::from_iter(&repair.lost);
        let is_past_repair =
            repair.before.changes.iter().any(|change| !change.repairable && lost.contains(&change.path));
        lines.extend(is_past_repair.then(|| PAST_REPAIR.into()));
        lines.extend(named("left alone, and may well be damaged", &repair.suspect, true));
        let suspect = HashSet::<&PathBuf>::from_iter(&repair.suspect);
        let mut left = left(repair);
        for (state, paths) in &mut left {
            paths.retain(|path| !suspect.contains(path));
            lines.extend(named(&format!("{state}, and left alone"), paths, false));
        }
        let is_held_back = |state: &State| {
            matches!(state, State::Moved | State::Missing) && self.only.as_ref().is_none_or(|only| only.contains(state))
        };
        lines.extend(left.iter().any(|(state, _)| is_held_back(state)).then(|| HELD_BACK.into()));
        lines.extend(
            repair.moved.iter().map(|Move { from, to, .. }| format!("moved back: {} to {}", shown(from), shown(to))),
        );
        lines.extend(repair.record.iter().map(|record| format!("the moves are recorded in {}", record.display())));
        lines.extend(named("restored", &mended(repair), false));
        lines.extend(named(if self.output.is_some() { "salvaged in part" } else { "kept" }, &repair.backups, false));
        lines
    }

    fn sum_up_file(&self, repair: &Repair) -> String {
        let corrected = format!("{} byte{} corrected", repair.corrected, if repair.corrected == 1 { "" } else { "s" });
        match (&self.output, repair.intact) {
            (None, true) if repair.before.intact => "intact".into(),
            (None, true) => match repair.before.cause {
                Some(Cause::Resized { by: by @ 1.., .. }) => {
                    format!("repaired, {corrected}, and {by} removed from its end")
                }
                _ => format!("repaired, {corrected}"),
            },
            (None, false) if !repair.left.is_empty() => "it differs from what was protected, and is left alone".into(),
            (None, false) => "past repair, and left untouched; --output FILE saves what can be restored".into(),
            (Some(output), true) => format!("restored to {}, {corrected}", output.display()),
            (Some(output), false) => format!("past repair; salvaged to {}, {corrected}", output.display()),
        }
    }

    fn sum_up_folder(&self, repair: &Repair) -> String {
        let done = [(repair.restored.len(), "restored".into()), (repair.lost.len(), "not restored".into())];
        let left = left(repair).into_iter().map(|(state, paths)| (paths.len(), format!("{state} and left alone")));
        let counts =
            done.into_iter().chain(left).filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}"));
        let verdict = match &self.output {
            Some(output) => output.symlink_metadata().ok().map(|_| format!("written to {}", output.display())),
            None if repair.before.intact => Some("intact".into()),
            None => repair.intact.then(|| "repaired".into()),
        };
        Vec::from_iter(verdict.into_iter().chain(counts)).join(", ")
    }
}

/// What was restored, less what only had to move back.
fn mended(repair: &Repair) -> Vec<PathBuf> {
    let moved_back = HashSet::<&PathBuf>::from_iter(repair.moved.iter().map(|moved| &moved.to));
    let intact = repair.before.changes.iter().filter(|change| change.state == State::Moved).map(|change| &change.path);
    let only_moved = HashSet::<&PathBuf>::from_iter(intact.filter(|path| moved_back.contains(path)));
    repair.restored.iter().filter(|path| !only_moved.contains(path)).cloned().collect()
}

/// The paths in a folder that were left alone, by their states.
fn left(repair: &Repair) -> Vec<(State, Vec<PathBuf>)> {
    let paths = HashSet::<&PathBuf>::from_iter(&repair.left);
    let in_state = |state: State| {
        let changes =
            repair.before.changes.iter().filter(|change| change.state == state && paths.contains(&change.path));
        (state, Vec::from_iter(changes.map(|change| change.path.clone())))
    };
    let states = [State::Damaged, State::Missing, State::Moved, State::Edited, State::Busy];
    states.into_iter().map(in_state).filter(|(_, paths)| !paths.is_empty()).collect()
}
