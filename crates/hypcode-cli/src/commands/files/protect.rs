//! `hypcode protect`.

use anyhow::{Result, anyhow};
use hypcode_file::{Error, ProtectOptions, Protection};
use serde_json::json;

use super::{
    list::Files,
    report::{Report, changes, changes_json},
};
use crate::{options::Machine, terminal::watch};

/// Write a parity file FILE.hyp beside each file or folder, to repair it with later
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hypcode protect photos\n  hypcode protect photos --update\n  hypcode protect --overhead 20 --force *.pdf"
)]
pub struct Protect {
    #[command(flatten)]
    files: Files,

    /// The size of the parity, in percent of the data's [default: 5.3, or what a lost sector takes if that is more]
    #[arg(long, value_name = "PERCENT", value_parser = |text: &str| text.trim_end_matches('%').parse::<f64>())]
    overhead: Option<f64>,

    /// Take in what was added, edited or deleted on purpose, and refuse while there is decay
    #[arg(long)]
    update: bool,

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

impl Protect {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        let options = ProtectOptions::default()
            .update(self.update)
            .force(self.force)
            .accept_damage(self.accept_damage)
            .kernel(machine.kernel()?);
        let options = self.overhead.into_iter().fold(options, ProtectOptions::overhead);
        let options = self.format.into_iter().fold(options, ProtectOptions::format);
        let options = self.files.parity.iter().fold(options, ProtectOptions::parity);
        self.files.each(|file| {
            let protection = watch(file.display(), |progress| hypcode_file::protect(file, &options, progress))
                .map_err(|error| match error {
                    Error::Exists(_) => anyhow!("{error}: take in changes with --update, or replace it with --force"),
                    error => error.into(),
                })?;
            let capacity = protection.capacity;
            let json = json!({
                "parity": protection.parity.to_string_lossy(),
                "parity_length": protection.parity_length,
                "length": protection.length,
                "format": protection.format,
                "capacity": {"run": capacity.run, "sectors": capacity.sectors, "bytes": capacity.bytes},
                "written": protection.written,
                "changes": changes_json(&protection.changes),
                "old_parity": protection.old_parity.as_ref().map(|path| path.to_string_lossy()),
                "warnings": protection.warnings,
            });
            Ok(Report { status: 0, lines: describe(&protection), warnings: protection.warnings, json })
        })
    }
}

fn describe(protection: &Protection) -> Vec<String> {
    let (parity, length) = (protection.parity.display(), protection.parity_length);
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
    let taken_in = changes(&protection.changes, false).into_iter().map(|line| format!("taken in, {line}"));
    [format!("protected by {parity}, {length} bytes{share}"), capacity].into_iter().chain(taken_in).collect()
}
