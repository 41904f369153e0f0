//! The files that a command is given, and working through them.

use std::{
    collections::{BTreeSet, HashSet},
    path::{Path, PathBuf},
};

use anyhow::{Result, anyhow, bail};
use hypcode_file::{
    Error, is_parity_file, parity_path, temporary_files,
    unstable::{about_temporary_files, subject_of_companion},
};
use serde_json::{Value, json};

use super::report::{DELETED, Report, unreadable_json};
use crate::{
    interrupt, print,
    terminal::{self, remark},
};

#[derive(clap::Args)]
pub struct Files {
    /// The files or folders; the parity of FILE is FILE.hyp
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,

    /// The parity file of a single FILE, if it is elsewhere
    #[arg(long, value_name = "PATH")]
    pub parity: Option<PathBuf>,

    /// Write one JSON object for each file
    #[arg(long)]
    json: bool,
}

impl Files {
    /// The files meant, so that `*` will do in a folder of protected files.
    fn meant(&self) -> Vec<PathBuf> {
        if self.parity.is_some() {
            return self.files.clone();
        }
        let mut seen = HashSet::new();
        let files = self.files.iter().map(|path| protected_by(path).unwrap_or_else(|| path.clone()));
        let mut files: Vec<PathBuf> = files.filter(|file| seen.insert(file.clone())).collect();
        files.retain(|path| !once_protected_by(path).is_some_and(|file| seen.contains(&file)));
        files
    }

    /// Of those beside the files and their parity files. The work on a folder names those inside it.
    fn warn_of_temporary_files(&self) -> impl Iterator<Item = String> {
        let beside = BTreeSet::from_iter(self.files.iter().chain(&self.parity).filter_map(|path| path.parent()));
        beside.into_iter().filter_map(|folder| {
            let found = temporary_files(if folder == Path::new("") { Path::new(".") } else { folder });
            about_temporary_files(&found)
        })
    }

    /// Does `work` on each file, whatever happens to the others, and returns the worst exit status.
    pub fn each(&self, work: impl Fn(&Path) -> Result<Report>) -> Result<u8> {
        if self.parity.is_some() && self.files.len() > 1 {
            bail!("--parity takes one FILE, and there are {}", self.files.len());
        }
        let mut status = 0;
        let mut said = HashSet::new();
        let mut warn = |warning: String| {
            if said.insert(warning.clone()) {
                remark(format_args!("warning: {warning}"));
            }
        };
        self.warn_of_temporary_files().for_each(&mut warn);
        for file in self.meant().iter().take_while(|_| interrupt::status().is_none()) {
            let parity = self.parity.clone().unwrap_or_else(|| parity_path(file));
            let is_missing = matches!(file.try_exists(), Ok(false)) && parity.is_file();
            // A folder that is gone can still be verified, and perhaps restored.
            let is_not_found =
                |error: &anyhow::Error| matches!(error.downcast_ref(), Some(Error::Io { path, .. }) if path == file);
            let outcome = work(file).map_err(|error| match (error.downcast_ref(), once_protected_by(file)) {
                _ if is_missing && is_not_found(&error) => missing(file, &parity),
                (Some(Error::NoParity(_)), Some(subject)) if is_parity_file(file) => {
                    anyhow!("{0} is a kept parity file: name {1} with --parity {0}", file.display(), subject.display())
                }
                _ => error,
            });
            let printed = match outcome {
                Ok(report) => {
                    status = status.max(report.status);
                    report.warnings.into_iter().for_each(&mut warn);
                    match self.json {
                        true => print_json(file, report.json),
                        false => print::line(format_args!("{}: {}", file.display(), report.lines.join("\n  "))),
                    }
                }
                Err(error) => {
                    status = status.max(terminal::fail(&error));
                    if self.json { print_json(file, error_json(&error, is_missing)) } else { Ok(()) }
                }
            };
            // Nobody may be reading, but the other files must still be done, and the status must be true.
            status = status.max(printed.map_or_else(|error| terminal::fail(&error), |()| 0));
        }
        Ok(interrupt::status().unwrap_or(status))
    }
}

/// The X that `X.hyp` stands for, even if that is missing. A file with parity of its own stands for itself.
fn protected_by(path: &Path) -> Option<PathBuf> {
    let file = path.with_extension("");
    let is_empty = || path.metadata().is_ok_and(|metadata| metadata.len() == 0);
    if path.extension()? != "hyp" {
        None
    } else if parity_path(path).exists() {
        if !file.exists() && is_parity_file(path) {
            remark(format_args!("warning: {}", missing(&file, path)));
        }
        None
    } else {
        (file.exists() || is_empty() || is_parity_file(path)).then_some(file)
    }
}

fn missing(file: &Path, parity: &Path) -> anyhow::Error {
    anyhow!("{} is missing, though its parity file {} is there. {DELETED}", file.display(), parity.display())
}

/// The X of a kept parity file or a record of moves. A file with parity of its own stands for itself.
fn once_protected_by(path: &Path) -> Option<PathBuf> {
    subject_of_companion(path).filter(|_| !parity_path(path).exists())
}

/// Refuses `-` as the name of a file to write, since it usually means standard output.
pub fn refuse_dash(flag: &str, path: Option<&Path>) -> Result<()> {
    if path == Some(Path::new("-")) {
        bail!("{flag} cannot write to standard output: name a file, or ./- for one named -");
    }
    Ok(())
}

fn error_json(error: &anyhow::Error, missing: bool) -> Value {
    let unreadable = unreadable_json(error.downcast_ref().map_or(&[], Error::unreadable));
    json!({"intact": null, "error": format!("{error:#}"), "missing": missing, "unreadable": unreadable})
}

/// Prints an object with the file's name as its first key.
fn print_json(file: &Path, object: Value) -> Result<()> {
    let mut line = serde_json::Map::from_iter([("file".into(), file.to_string_lossy().into())]);
    line.extend(object.as_object().cloned().unwrap_or_default());
    print::json(&line)
}
