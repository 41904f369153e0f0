//! `hypcode repair`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use hypcode_file::{Cause, RepairOptions};
use serde_json::json;

use super::{
    list::Files,
    report::{Report, named, notes, pairs, paths_json, ranges, verification_json},
};
use crate::{
    options::Machine,
    terminal::{NOT_RESTORED, watch},
};

/// Restore each file or folder, and its parity file
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hypcode repair photos\n  hypcode repair photos.tar --output salvaged.tar\n\nA file that is past repair is untouched, and the exit status is 1."
)]
pub struct Repair {
    #[command(flatten)]
    files: Files,

    /// Write the result to this new file or folder, even if only part is restored, and change nothing else
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,

    /// In a folder, also restore the files whose modification time shows an edit, and keep each as FILE.damaged
    #[arg(long)]
    revert: bool,

    /// Do not keep what is replaced as FILE.damaged; a single file that has grown is then refused
    #[arg(long)]
    no_backup: bool,
}

impl Repair {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        let options = RepairOptions::default().backup(!self.no_backup).revert(self.revert).kernel(machine.kernel()?);
        let mut options = self.files.parity.iter().fold(options, RepairOptions::parity);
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
                "backups": paths_json(&repair.backups),
                "parity_restored": repair.parity_restored,
                "before": verification_json(&repair.before),
                "warnings": repair.warnings,
            });
            // To leave an edit is no failure, unless it may well be damage.
            let only_edits_are_left = repair.lost.is_empty() && !repair.left.is_empty() && !repair.before.copied;
            let status = if repair.intact || only_edits_are_left { 0 } else { NOT_RESTORED };
            Ok(Report { status, lines: self.describe(&repair), warnings: repair.warnings, json })
        })
    }

    fn describe(&self, repair: &hypcode_file::Repair) -> Vec<String> {
        let mut lines =
            vec![if repair.before.changes.is_empty() { self.sum_up_file(repair) } else { self.sum_up_folder(repair) }];
        lines.extend(notes(&repair.before, !repair.intact));
        lines.extend(repair.backup.iter().map(|backup| format!("what it replaced is kept as {}", backup.display())));
        lines.extend(repair.parity_restored.then(|| "the parity file was damaged, and is restored".to_string()));
        lines.extend(ranges(&repair.damaged));
        lines.extend(named("not restored", &repair.lost, true));
        lines.extend(named("edited, and left alone", &repair.left, false));
        lines.extend(named("restored", &repair.restored, false));
        lines.extend(named(if self.output.is_some() { "salvaged in part" } else { "kept" }, &repair.backups, false));
        lines
    }

    fn sum_up_file(&self, repair: &hypcode_file::Repair) -> String {
        let corrected = format!("{} byte{} corrected", repair.corrected, if repair.corrected == 1 { "" } else { "s" });
        match (&self.output, repair.intact) {
            (None, true) if repair.before.intact => "intact".into(),
            (None, true) => match repair.before.cause {
                Some(Cause::Resized { by: by @ 1.., .. }) => {
                    format!("repaired, {corrected}, and {by} removed from its end")
                }
                _ => format!("repaired, {corrected}"),
            },
            (None, false) => "past repair, and left untouched; --output FILE saves what can be restored".into(),
            (Some(output), true) => format!("restored to {}, {corrected}", output.display()),
            (Some(output), false) => format!("past repair; salvaged to {}, {corrected}", output.display()),
        }
    }

    fn sum_up_folder(&self, repair: &hypcode_file::Repair) -> String {
        let counts =
            [(&repair.restored, "restored"), (&repair.lost, "not restored"), (&repair.left, "edited and left alone")];
        let counts =
            counts.iter().filter(|(paths, _)| !paths.is_empty()).map(|(paths, what)| format!("{} {what}", paths.len()));
        let verdict = match &self.output {
            Some(output) => Some(format!("written to {}", output.display())),
            None if repair.before.intact => Some("intact".into()),
            None => repair.intact.then(|| "repaired".into()),
        };
        Vec::from_iter(verdict.into_iter().chain(counts)).join(", ")
    }
}
