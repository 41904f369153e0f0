//! Simulation. Channels and tallies cross as the JSON of `hypcode simulate`.

use hypcode::{
    Channel, Simulation, Tally,
    unstable::{Noise, convert, named_choices, widened},
};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::{
    batch::{Words, either_width, map_rows},
    code::Code,
    decoder::{Decoder, choice},
    error::Result,
    run::interruptible,
};

/// The decoders of these names, at a radius and within a budget, and best effort and soft if they are asked for.
#[pyfunction]
pub fn named_decoders(
    code: &Code,
    names: Vec<String>,
    radius: Option<usize>,
    best_effort: bool,
    budget: f64,
    soft: bool,
    effort: f64,
) -> Result<Vec<Decoder>> {
    let choices = named_choices(choice(radius, budget).effort(effort), &names, best_effort, soft)?;
    choices.iter().map(|choice| Ok(Decoder(choice.build(&code.0)?.into()))).collect()
}

/// The channels for an object with a list of values under each of their numbers' names.
#[pyfunction]
pub fn channels(noise: &str) -> Result<Vec<String>> {
    serde_json::from_str::<Noise>(noise)?
        .channels()?
        .iter()
        .map(|channel| Ok(serde_json::to_string(channel)?))
        .collect()
}

/// Runs a decoder on a range of trials from a seed. An empty range only checks that it takes the channel.
#[pyfunction]
pub fn simulate(
    decoder: &Bound<Decoder>,
    channel: &str,
    trials: [u64; 3],
    max_failures: Option<u64>,
    threads: Option<usize>,
) -> Result<String> {
    let [seed, first, end] = trials;
    let channel = serde_json::from_str(channel)?;
    let simulation = Simulation::new(vec![Box::new(decoder.get().0.clone())], seed).max_failures(max_failures);
    let tallies = interruptible(decoder.py(), threads, |progress| simulation.run(channel, first..end, progress))?;
    Ok(serde_json::to_string(&tallies.first())?)
}

#[pyfunction]
pub fn merge(first: &str, second: &str) -> Result<String> {
    Ok(serde_json::to_string(&serde_json::from_str::<Tally>(first)?.merge(&serde_json::from_str(second)?)?)?)
}

#[pyfunction]
pub fn plot_error_rates(tallies: &str) -> Result<String> {
    Ok(hypcode::plot::error_rates(&serde_json::from_str::<Vec<Tally>>(tallies)?)?)
}

/// The LLRs of codewords after a Gaussian channel, back to back.
#[pyfunction]
pub fn llrs<'py>(
    py: Python<'py>,
    code: &Code,
    words: Words<'py>,
    ebn0: f64,
    seed: u64,
) -> Result<Bound<'py, PyArray1<f64>>> {
    let code = &code.0;
    let channel = Channel::Gaussian { ebn0 };
    let words = either_width!(words, words => widened(words.as_slice().map_err(PyErr::from)?));
    let all = interruptible(py, None, |progress| {
        let send = |(index, word): (usize, &[u16])| match progress.is_cancelled() {
            true => Err(hypcode::Error::Cancelled),
            false => channel.llrs(code, word, seed, index as u64),
        };
        words.chunks(code.length()).enumerate().map(send).collect::<hypcode::Result<Vec<_>>>()
    })?;
    Ok(PyArray1::from_vec(py, all.concat()))
}

/// The damaged words, and each one's erasures.
#[pyfunction]
pub fn transmit<'py>(
    code: &Code,
    words: Words<'py>,
    channel: &str,
    seed: u64,
    threads: Option<usize>,
) -> Result<(Bound<'py, PyAny>, Vec<Vec<usize>>)> {
    let channel: Channel = serde_json::from_str(channel)?;
    channel.check(code.0.length())?;
    either_width!(words, rows => map_rows(&rows, code.0.length(), threads, || Ok(()), |(), row| {
        let mut word = widened(row.input);
        channel.transmit(code.0.field(), &mut word, seed, row.index as u64).inspect(|_| convert(row.output, &word))
    }))
}
