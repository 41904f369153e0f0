//! The weights of a code.

use hypcode::{BigUint, Work, unstable::proved_distance};
use pyo3::{prelude::*, types::PyBytes};

use crate::{code::NativeCode, error::OrRaise, run::interruptible};

/// A lower bound, and unless it is the distance, why no more was proved.
#[pyfunction]
pub fn minimum_distance(
    py: Python<'_>,
    code: &NativeCode,
    budget: f64,
    threads: Option<usize>,
) -> OrRaise<(usize, Option<String>)> {
    let (bound, error) =
        interruptible(py, threads, |progress| proved_distance(&code.0, Work::operations(budget), progress))?;
    Ok((bound, error.map(|error| error.to_string())))
}

/// Each count as bytes, the lowest first.
#[pyfunction]
pub fn weight_distribution<'py>(
    py: Python<'py>,
    code: &NativeCode,
    budget: f64,
    threads: Option<usize>,
) -> OrRaise<Vec<Bound<'py, PyBytes>>> {
    let counts = interruptible(py, threads, |progress| code.0.weight_distribution(Work::operations(budget), progress))?;
    Ok(counts.iter().map(BigUint::to_bytes_le).map(|bytes| PyBytes::new(py, &bytes)).collect())
}

#[pyfunction]
pub fn weight_distribution_work(code: &NativeCode) -> f64 {
    10_f64.powf(code.0.weight_distribution_work().log10())
}

#[pyfunction]
pub fn weight_hierarchy(
    py: Python<'_>,
    code: &NativeCode,
    subcode: Option<&NativeCode>,
    budget: f64,
) -> OrRaise<(Vec<usize>, bool)> {
    let found = interruptible(py, None, |progress| match subcode {
        Some(subcode) => code.0.relative_weight_hierarchy(&subcode.0, Work::operations(budget), progress),
        None => code.0.weight_hierarchy(Work::operations(budget), progress),
    })?;
    Ok((found.weights, found.exact))
}

#[pyfunction]
pub fn css(
    py: Python<'_>,
    code: &NativeCode,
    subcode: &NativeCode,
    budget: f64,
    threads: Option<usize>,
) -> OrRaise<(usize, usize, usize, usize, bool)> {
    let css = interruptible(py, threads, |progress| code.0.css(&subcode.0, Work::operations(budget), progress))?;
    Ok((css.length, css.dimension, css.distance_z, css.distance_x, css.exact))
}
