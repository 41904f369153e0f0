//! `hypcode protect`.

use std::path::Path;

use anyhow::{Result, anyhow};
use hypcode_file::{Error, ProtectOptions, Protection, State, limits::MAX_OVERHEAD};
use serde_json::json;

use super::{
    list::{Files, refuse_dash},
    report::{DELETED, Report, changes, changes_json, quoted},
};
use crate::{options::Machine, terminal::watch};

/// Write a parity file FILE.hyp beside each file or folder, to repair it with later
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hypcode protect photos\n  hypcode protect photos --update\n  hypcode protect --overhead 20 --force *.pdf"
)]
pub struct ProtectArgs {
    #[command(flatten)]
    files: Files,

    /// The size of the parity, in percent of the data's [default: 5.3, or what a lost sector takes if that is more]
    #[arg(long, value_name = "PERCENT", value_parser = |text: &str| text.trim_end_matches('%').parse::<f64>())]
    overhead: Option<f64>,

    /// Take in what was added, edited or deleted on purpose, and refuse while there is decay
    #[arg(long)]
    update: bool,

    /// How many replaced parity files to keep as FILE.hyp.prev, from updates that drop or change contents [default: 3]
    #[arg(long, value_name = "N", requires = "update")]
    keep: Option<usize>,

    /// Replace a parity file that is there already, unless it shows decay
    #[arg(long)]
    force: bool,

    /// Replace it even then, and keep it as FILE.hyp.old
    #[arg(long)]
    accept_damage: bool,

    /// The format of the parity file; 1 is for single files, and for readers that know no other [default: 2]
    #[arg(long, value_name = "NUMBER")]
    format: Option<u16>,
}

impl ProtectArgs {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        refuse_dash("--parity", self.files.parity.as_deref().filter(|path| !path.exists()))?;
        let options = ProtectOptions::default()
            .update(self.update)
            .force(self.force)
            .accept_damage(self.accept_damage)
            .kernel(machine.kernel()?);
        let options = self.overhead.into_iter().fold(options, ProtectOptions::overhead);
        let options = self.keep.into_iter().fold(options, ProtectOptions::keep);
        let options = self.format.into_iter().fold(options, ProtectOptions::format);
        let options = self.files.parity.iter().fold(options, ProtectOptions::parity);
        self.files.each(|file| {
            let protection = watch(file.display(), |progress| hypcode_file::protect(file, &options, progress))
                .map_err(|error| self.advise(file, error))?;
            let capacity = protection.capacity;
            let json = json!({
                "parity": protection.parity.to_string_lossy(),
                "parity_length": protection.parity_length,
                "length": protection.length,
                "format": protection.format,
                "capacity": {"run": capacity.run, "sectors": capacity.sectors, "bytes": capacity.bytes, "lost_files": capacity.lost_files},
                "written": protection.written,
                "changes": changes_json(&protection.changes),
                "old_parity": protection.old_parity.as_ref().map(|path| path.to_string_lossy()),
                "warnings": protection.warnings,
            });
            let mut lines = describe(&protection);
            // Who asks for this much may hope that the parity can stand in for the file.
            let is_all_asked_for = self.overhead.is_some_and(|overhead| overhead >= MAX_OVERHEAD);
            if is_all_asked_for && protection.capacity.run < protection.length {
                lines.push(format!("it cannot restore all of the data at once. {DELETED}"));
            }
            Ok(Report { status: 0, lines, warnings: protection.warnings, json })
        })
    }

    /// Names the command that mends a folder and keeps the user's changes.
    fn advise(&self, file: &Path, error: Error) -> anyhow::Error {
        let state = match error {
            Error::Exists(_) => return anyhow!("{error}: take in changes with --update, or replace it with --force"),
            Error::Damaged(_) if file.is_dir() => State::Damaged,
            Error::Copied(_) => State::Edited,
            _ => return error.into(),
        };
        let parity = self.files.parity.as_ref().map_or_else(String::new, |path| format!(" --parity {}", quoted(path)));
        let command = format!("hypcode repair {}{parity} --only {state}", quoted(file));
        anyhow!(
            "{error}, with `{command}`, which keeps your other changes. To protect it as it is, add --accept-damage"
        )
    }
}

fn describe(protection: &Protection) -> Vec<String> {
    let parity = protection.parity.display();
    let length = protection.parity_length;
    if !protection.written {
        return vec![format!("unchanged, and protected by {parity}")];
    }
    let share = match protection.length >= length {
        true => format!(" ({:.2}%)", 100.0 * length as f64 / protection.length as f64),
        false => String::new(),
    };
    let capacity = match protection.capacity.run == protection.length {
        true => "it can restore all of the data".into(),
        false => format!("it {}", protection.capacity),
    };
    let (busy, taken_in): (Vec<_>, Vec<_>) =
        protection.changes.iter().cloned().partition(|change| change.state == State::Busy);
    let mut lines = vec![format!("protected by {parity}, {length} bytes{share}"), capacity];
    lines.extend(changes(&taken_in, false).into_iter().map(|line| format!("taken in, {line}")));
    lines.extend(changes(&busy, false));
    lines.extend(
        protection.old_parity.iter().map(|kept| format!("the parity that it replaces is kept as {}", kept.display())),
    );
    lines
}
