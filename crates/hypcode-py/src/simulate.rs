//! Simulation. Channels and tallies cross as the JSON of `hypcode simulate`.

use hypcode::{
    Channel, DecoderChoice, Prediction, Simulation, Tally,
    unstable::{Noise, convert, named_choices, widened},
};
use numpy::PyArray1;
use pyo3::{exceptions::PyIndexError, prelude::*};

use crate::{
    batch::{Words, either_width, map_rows},
    code::NativeCode,
    decoder::{NativeDecoder, choice},
    error::OrRaise,
    run::interruptible,
};

/// The names, the radius, whether to add best effort, the budget, whether to add soft, and its effort.
type DecoderNames = (Vec<String>, Option<usize>, bool, f64, bool, f64);

fn choices_of(names: DecoderNames) -> hypcode::Result<Vec<DecoderChoice>> {
    let (names, radius, best_effort, budget, soft, effort) = names;
    named_choices(choice(radius, budget).effort(effort), &names, best_effort, soft)
}

/// How many decoders the names stand for. It builds each, so that one which the code does not take is refused.
#[pyfunction]
pub fn count_named_decoders(code: &NativeCode, names: DecoderNames) -> OrRaise<usize> {
    let choices = choices_of(names)?;
    for choice in &choices {
        choice.build(&code.0)?;
    }
    Ok(choices.len())
}

/// One of those decoders.
#[pyfunction]
pub fn named_decoder(code: &NativeCode, names: DecoderNames, index: usize) -> OrRaise<NativeDecoder> {
    let choices = choices_of(names)?;
    let choice = choices.get(index).ok_or_else(|| PyIndexError::new_err(index))?;
    Ok(NativeDecoder(choice.build(&code.0)?.into()))
}

/// The channels for an object with a list of values under each of their numbers' names.
#[pyfunction]
pub fn channels(noise: &str) -> OrRaise<Vec<String>> {
    serde_json::from_str::<Noise>(noise)?
        .channels()?
        .iter()
        .map(|channel| Ok(serde_json::to_string(channel)?))
        .collect()
}

/// Runs a decoder on a range of trials from a seed. An empty range only checks that it takes the channel.
#[pyfunction]
pub fn simulate(
    decoder: &Bound<NativeDecoder>,
    channel: &str,
    trials: [u64; 3],
    max_failures: Option<u64>,
    threads: Option<usize>,
) -> OrRaise<String> {
    let [seed, first, end] = trials;
    let channel = serde_json::from_str(channel)?;
    let simulation = Simulation::new(vec![Box::new(decoder.get().0.clone())], seed).max_failures(max_failures);
    let tallies = interruptible(decoder.py(), threads, |progress| simulation.run(channel, first..end, progress))?;
    Ok(serde_json::to_string(&tallies.first())?)
}

#[pyfunction]
pub fn merge(first: &str, second: &str) -> OrRaise<String> {
    Ok(serde_json::to_string(&serde_json::from_str::<Tally>(first)?.merge(&serde_json::from_str(second)?)?)?)
}

#[pyfunction]
pub fn plot_error_rates(tallies: &str, predictions: &str) -> OrRaise<String> {
    let tallies: Vec<Tally> = serde_json::from_str(tallies)?;
    let predictions: Vec<Prediction> = serde_json::from_str(predictions)?;
    Ok(hypcode::plot::predicted_error_rates(&tallies, &predictions)?)
}

/// The LLRs of codewords after a Gaussian channel, back to back.
#[pyfunction]
pub fn llrs<'py>(
    py: Python<'py>,
    code: &NativeCode,
    words: Words<'py>,
    ebn0: f64,
    seed: u64,
) -> OrRaise<Bound<'py, PyArray1<f64>>> {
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
    code: &NativeCode,
    words: Words<'py>,
    channel: &str,
    seed: u64,
    threads: Option<usize>,
) -> OrRaise<(Bound<'py, PyAny>, Vec<Vec<usize>>)> {
    let channel: Channel = serde_json::from_str(channel)?;
    channel.check(code.0.length())?;
    either_width!(words, rows => map_rows(&rows, code.0.length(), threads, || Ok(()), |(), row| {
        let mut word = widened(row.input);
        channel.transmit(code.0.field(), &mut word, seed, row.index as u64).inspect(|_| convert(row.output, &word))
    }))
}
