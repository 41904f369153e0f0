//! Protecting and repairing files and folders. Each result is a dictionary of the fields of its Python class.

use std::{ops::Range, path::PathBuf};

use hypcode_file::{ProtectOptions, RepairOptions, State, Unreadable, VerifyOptions};
use pyo3::prelude::*;

use crate::{error::OrRaise, run::interruptible};

type Ranges = Vec<(u64, u64)>;
type Failures = Vec<(u64, u64, String)>;

#[derive(IntoPyObject)]
struct ChangeFields {
    path: PathBuf,
    state: String,
    moved_to: Option<PathBuf>,
    repairable: bool,
    damaged: Ranges,
    unreadable: Failures,
}

#[derive(IntoPyObject)]
pub struct ProtectionFields {
    parity: PathBuf,
    parity_length: u64,
    length: u64,
    old_parity: Option<PathBuf>,
    warnings: Vec<String>,
    format: u16,
    capacity: (u64, u64, u64, u64),
    written: bool,
    changes: Vec<ChangeFields>,
}

#[derive(IntoPyObject)]
pub struct VerificationFields {
    intact: bool,
    parity_intact: bool,
    damaged: Ranges,
    modified: bool,
    cause: Option<&'static str>,
    explanation: Option<String>,
    unreadable: Failures,
    parity_unreadable: Failures,
    repairable: bool,
    copied: bool,
    changes: Vec<ChangeFields>,
    warnings: Vec<String>,
}

#[derive(IntoPyObject)]
pub struct RepairFields {
    before: VerificationFields,
    intact: bool,
    corrected: u64,
    damaged: Ranges,
    backup: Option<PathBuf>,
    parity_restored: bool,
    warnings: Vec<String>,
    restored: Vec<PathBuf>,
    lost: Vec<PathBuf>,
    left: Vec<PathBuf>,
    backups: Vec<PathBuf>,
    suspect: Vec<PathBuf>,
    moved: Vec<(PathBuf, PathBuf)>,
    record: Option<PathBuf>,
}

fn pairs(ranges: &[Range<u64>]) -> Ranges {
    ranges.iter().map(|range| (range.start, range.end)).collect()
}

fn failures(failures: &[Unreadable]) -> Failures {
    failures.iter().map(|failure| (failure.range.start, failure.range.end, failure.error.clone())).collect()
}

fn changes(changes: Vec<hypcode_file::Change>) -> Vec<ChangeFields> {
    let fields = |change: hypcode_file::Change| ChangeFields {
        path: change.path,
        state: change.state.to_string(),
        moved_to: change.moved_to,
        repairable: change.repairable,
        damaged: pairs(&change.damaged),
        unreadable: failures(&change.unreadable),
    };
    changes.into_iter().map(fields).collect()
}

fn verification(found: hypcode_file::Verification) -> VerificationFields {
    let (cause, explanation) = found.cause.map(|cause| (cause.kind(), cause.to_string())).unzip();
    VerificationFields {
        intact: found.intact,
        parity_intact: found.parity_intact,
        damaged: pairs(&found.damaged),
        modified: found.modified,
        cause,
        explanation,
        unreadable: failures(&found.unreadable),
        parity_unreadable: failures(&found.parity_unreadable),
        repairable: found.repairable,
        copied: found.copied,
        changes: changes(found.changes),
        warnings: found.warnings,
    }
}

#[pyfunction]
pub fn protect(
    py: Python<'_>,
    file: PathBuf,
    parity: Option<PathBuf>,
    overhead: Option<f64>,
    format: Option<u16>,
    replacing: (bool, bool, bool, Option<usize>),
    threads: Option<usize>,
) -> OrRaise<ProtectionFields> {
    let (update, force, accept_damage, keep) = replacing;
    let options = ProtectOptions::default().update(update).force(force).accept_damage(accept_damage);
    let options = overhead.into_iter().fold(options, ProtectOptions::overhead);
    let options = keep.into_iter().fold(options, ProtectOptions::keep);
    let options = format.into_iter().fold(options, ProtectOptions::format);
    let options = parity.into_iter().fold(options, ProtectOptions::parity);
    let protection = interruptible(py, threads, |progress| hypcode_file::protect(file, &options, progress))?;
    let capacity = protection.capacity;
    Ok(ProtectionFields {
        parity: protection.parity,
        parity_length: protection.parity_length,
        length: protection.length,
        old_parity: protection.old_parity,
        warnings: protection.warnings,
        format: protection.format,
        capacity: (capacity.run, capacity.sectors, capacity.bytes, capacity.lost_files),
        written: protection.written,
        changes: changes(protection.changes),
    })
}

#[pyfunction]
pub fn verify(
    py: Python<'_>,
    file: PathBuf,
    parity: Option<PathBuf>,
    threads: Option<usize>,
) -> OrRaise<VerificationFields> {
    let options = parity.into_iter().fold(VerifyOptions::default(), VerifyOptions::parity);
    Ok(verification(interruptible(py, threads, |progress| hypcode_file::verify(file, &options, progress))?))
}

#[pyfunction]
pub fn repair(
    py: Python<'_>,
    file: PathBuf,
    parity: Option<PathBuf>,
    output: Option<PathBuf>,
    backup: bool,
    choice: (bool, Option<Vec<String>>),
    threads: Option<usize>,
) -> OrRaise<RepairFields> {
    let (revert, only) = choice;
    let only = only.map(|names| names.iter().map(|name| name.parse()).collect::<hypcode_file::Result<Vec<State>>>());
    let options = RepairOptions::default().backup(backup).revert(revert);
    let options = only.transpose()?.into_iter().fold(options, RepairOptions::only);
    let options = output.into_iter().fold(options, RepairOptions::output);
    let options = parity.into_iter().fold(options, RepairOptions::parity);
    let repair = interruptible(py, threads, |progress| hypcode_file::repair(file, &options, progress))?;
    Ok(RepairFields {
        before: verification(repair.before),
        intact: repair.intact,
        corrected: repair.corrected,
        damaged: pairs(&repair.damaged),
        backup: repair.backup,
        parity_restored: repair.parity_restored,
        warnings: repair.warnings,
        restored: repair.restored,
        lost: repair.lost,
        left: repair.left,
        backups: repair.backups,
        suspect: repair.suspect,
        moved: repair.moved.into_iter().map(|moved| (moved.from, moved.to)).collect(),
        record: repair.record,
    })
}
