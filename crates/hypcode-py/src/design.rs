//! Prediction and design. Channels, predictions and tallies cross as JSON.

use hypcode::{Designer, Target};
use pyo3::prelude::*;

use crate::{
    code::{GridArguments, NativeCode},
    decoder::NativeDecoder,
    error::OrRaise,
    run::interruptible,
};

#[pyfunction]
pub fn predict(decoder: &Bound<NativeDecoder>, channel: &str) -> OrRaise<String> {
    let channel = serde_json::from_str(channel)?;
    let inner = &*decoder.get().0;
    let prediction = interruptible(decoder.py(), None, |progress| hypcode::predict(inner, channel, progress))?;
    Ok(serde_json::to_string(&prediction)?)
}

/// The dimension, the rate and the word error rate. The first that is given counts.
type Targets = (Option<usize>, Option<f64>, f64);

/// The distance, whether the decoder is the soft one or best effort, and the seed.
type DesignSettings = (usize, bool, bool, u64);

/// The designed code and the hyperbolic one, each with its rating.
#[pyfunction]
pub fn design(
    py: Python<'_>,
    grid: GridArguments,
    channel: &str,
    targets: Targets,
    settings: DesignSettings,
    threads: Option<usize>,
) -> OrRaise<[(NativeCode, String); 2]> {
    let target = match targets {
        (Some(dimension), ..) => Target::Dimension(dimension),
        (_, Some(rate), _) => Target::Rate(rate),
        (.., rate) => Target::WordErrorRate(rate),
    };
    let (distance, soft, best_effort, seed) = settings;
    let designer = Designer::new(&grid.build()?, serde_json::from_str(channel)?);
    let designer = designer.distance(distance).soft(soft).best_effort(best_effort).seed(seed);
    let design = interruptible(py, threads, |progress| designer.design(target, progress))?;
    Ok([
        (NativeCode(design.code), serde_json::to_string(&design.rating)?),
        (NativeCode(design.hyperbolic), serde_json::to_string(&design.hyperbolic_rating)?),
    ])
}
