//! `hypcode protect`, `verify` and `repair`.

mod list;
mod report;

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};
use hypcode_file::{Cause, Error, ProtectOptions, RepairOptions, VerifyOptions, limits::DEFAULT_OVERHEAD};
use list::Files;
use report::{Report, notes, pairs, ranges, verification_json};
use serde_json::json;

use crate::{
    options::Machine,
    terminal::{NOT_RESTORED, watch},
};

/// Write a parity file FILE.hyp beside each file, to repair it with later
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  hypcode protect photos.tar\n  hypcode protect --overhead 20 --force *.pdf")]
pub struct Protect {
    #[command(flatten)]
    files: Files,

    /// The size of the parity, in percent of the file's
    #[arg(long, value_name = "PERCENT", default_value_t = DEFAULT_OVERHEAD, value_parser = |text: &str| text.trim_end_matches('%').parse::<f64>())]
    overhead: f64,

    /// Replace a parity file that is there already, unless it shows that the file has decayed
    #[arg(long)]
    force: bool,

    /// Replace it even then, and keep it as FILE.hyp.old
    #[arg(long)]
    accept_damage: bool,
}

impl Protect {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        let options = ProtectOptions::default()
            .overhead(self.overhead)
            .force(self.force)
            .accept_damage(self.accept_damage)
            .kernel(machine.kernel()?);
        let options = self.files.parity.iter().fold(options, ProtectOptions::parity);
        self.files.each(|file| {
            let protection = watch(file.display(), |progress| hypcode_file::protect(file, &options, progress))
                .map_err(|error| match error {
                    Error::Exists(_) => {
                        anyhow!("{error}: if the file is as you want it now, replace that with --force")
                    }
                    error => error.into(),
                })?;
            let (parity, length) = (protection.parity.to_string_lossy(), protection.parity_length);
            let share = if protection.length >= length {
                format!(" ({:.2}%)", 100.0 * length as f64 / protection.length as f64)
            } else {
                String::new()
            };
            let json = json!({
                "parity": parity,
                "parity_length": length,
                "length": protection.length,
                "old_parity": protection.old_parity.as_ref().map(|path| path.to_string_lossy()),
                "warnings": protection.warnings,
            });
            let lines = vec![format!("protected by {parity}, {length} bytes{share}")];
            Ok(Report { status: 0, lines, warnings: protection.warnings, json })
        })
    }
}

/// Say whether each file, and its parity file, is intact or damaged
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  hypcode verify photos.tar\n\nThe exit status is 1 if the file or its parity file is damaged,\nand 2 if the file is missing, or there is no parity file that can be read."
)]
pub struct Verify {
    #[command(flatten)]
    files: Files,
}

impl Verify {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        let options =
            self.files.parity.iter().fold(VerifyOptions::default().kernel(machine.kernel()?), VerifyOptions::parity);
        self.files.each(|file| {
            let found = watch(file.display(), |progress| hypcode_file::verify(file, &options, progress))?;
            let mut lines = vec![found.to_string()];
            lines.extend(notes(&found, true));
            lines.extend(ranges(&found.damaged));
            Ok(Report {
                status: if found.intact && found.parity_intact { 0 } else { NOT_RESTORED },
                lines,
                warnings: Vec::new(),
                json: verification_json(&found),
            })
        })
    }
}

/// Restore each file and its parity file
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hypcode repair photos.tar\n  hypcode repair photos.tar --output salvaged.tar\n\nPast repair, the file is untouched and the exit status is 1."
)]
pub struct Repair {
    #[command(flatten)]
    files: Files,

    /// Write the result to this new file, even if only part is restored, and change nothing else
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Do not keep what is replaced as FILE.damaged; a file that has grown is then refused
    #[arg(long)]
    no_backup: bool,
}

impl Repair {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        let options = RepairOptions::default().backup(!self.no_backup).kernel(machine.kernel()?);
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
                "parity_restored": repair.parity_restored,
                "before": verification_json(&repair.before),
                "warnings": repair.warnings,
            });
            let status = if repair.intact { 0 } else { NOT_RESTORED };
            Ok(Report { status, lines: self.describe(&repair), warnings: repair.warnings, json })
        })
    }

    fn describe(&self, repair: &hypcode_file::Repair) -> Vec<String> {
        let corrected = format!("{} byte{} corrected", repair.corrected, if repair.corrected == 1 { "" } else { "s" });
        let mut lines = vec![match (&self.output, repair.intact) {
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
        }];
        lines.extend(notes(&repair.before, !repair.intact));
        lines.extend(repair.backup.iter().map(|backup| format!("what it replaced is kept as {}", backup.display())));
        lines.extend(repair.parity_restored.then(|| "the parity file was damaged, and is restored".to_string()));
        lines.extend(ranges(&repair.damaged));
        lines
    }
}
