//! Protecting and repairing files. Each result is the fields of its Python class, in order.

use std::{ops::Range, path::PathBuf};

use hypcode_file::{ProtectOptions, RepairOptions, Unreadable, VerifyOptions};
use pyo3::prelude::*;

use crate::{error::Result, run::interruptible};

type Ranges = Vec<(u64, u64)>;
type Failures = Vec<(u64, u64, String)>;
type Verification = (bool, bool, Ranges, bool, Option<&'static str>, Option<String>, Failures, Failures);
type Protection = (PathBuf, u64, u64, Option<PathBuf>, Vec<String>);
type Repair = (Verification, bool, u64, Ranges, Option<PathBuf>, bool, Vec<String>);

fn pairs(ranges: &[Range<u64>]) -> Ranges {
    ranges.iter().map(|range| (range.start, range.end)).collect()
}

fn failures(failures: &[Unreadable]) -> Failures {
    failures.iter().map(|failure| (failure.range.start, failure.range.end, failure.error.clone())).collect()
}

fn fields(found: &hypcode_file::Verification) -> Verification {
    let (cause, explanation) = found.cause.map(|cause| (cause.kind(), cause.to_string())).unzip();
    (
        found.intact,
        found.parity_intact,
        pairs(&found.damaged),
        found.modified,
        cause,
        explanation,
        failures(&found.unreadable),
        failures(&found.parity_unreadable),
    )
}

#[pyfunction]
pub fn protect(
    py: Python<'_>,
    file: PathBuf,
    parity: Option<PathBuf>,
    overhead: f64,
    force: bool,
    accept_damage: bool,
    threads: Option<usize>,
) -> Result<Protection> {
    let options = ProtectOptions::default().overhead(overhead).force(force).accept_damage(accept_damage);
    let options = parity.into_iter().fold(options, ProtectOptions::parity);
    let protection = interruptible(py, threads, |progress| hypcode_file::protect(file, &options, progress))?;
    Ok((protection.parity, protection.parity_length, protection.length, protection.old_parity, protection.warnings))
}

#[pyfunction]
pub fn verify(py: Python<'_>, file: PathBuf, parity: Option<PathBuf>, threads: Option<usize>) -> Result<Verification> {
    let options = parity.into_iter().fold(VerifyOptions::default(), VerifyOptions::parity);
    Ok(fields(&interruptible(py, threads, |progress| hypcode_file::verify(file, &options, progress))?))
}

#[pyfunction]
pub fn repair(
    py: Python<'_>,
    file: PathBuf,
    parity: Option<PathBuf>,
    output: Option<PathBuf>,
    backup: bool,
    threads: Option<usize>,
) -> Result<Repair> {
    let options = output.into_iter().fold(RepairOptions::default().backup(backup), RepairOptions::output);
    let options = parity.into_iter().fold(options, RepairOptions::parity);
    let repair = interruptible(py, threads, |progress| hypcode_file::repair(file, &options, progress))?;
    Ok((
        fields(&repair.before),
        repair.intact,
        repair.corrected,
        pairs(&repair.damaged),
        repair.backup,
        repair.parity_restored,
        repair.warnings,
    ))
}
