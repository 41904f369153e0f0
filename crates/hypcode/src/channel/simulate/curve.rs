//! The predictions that go with a simulation's points, for its plot.

use super::{Simulation, Tally};
use crate::{
    channel::{Channel, Prediction, predict},
    error::{Error, Result},
    work::Progress,
};

/// The steps of a curve between its first point and its last, and the most that it has in all.
const STEPS_BETWEEN_POINTS: f64 = 24.0;
const MOST_STEPS: usize = 150;

/// A curve ends below the square of the least rate that the points could show, within these bounds.
const LOWEST_END: f64 = 1e-15;
const HIGHEST_END: f64 = 1e-9;

/// For each decoder that has a calculation, predictions from its noisiest tally to well below its quietest.
pub fn predicted_curves(simulation: &Simulation, tallies: &[Tally], progress: &Progress) -> Result<Vec<Prediction>> {
    let along = Channel::varying(&Vec::from_iter(tallies.iter().map(|tally| tally.channel)));
    let levels = Vec::from_iter(tallies.iter().map(|tally| tally.channel.level(along)));
    let lowest = levels.iter().copied().fold(f64::INFINITY, f64::min);
    let highest = levels.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let most_trials = tallies.iter().map(|tally| tally.trials).max().unwrap_or(1);
    let end = (most_trials as f64).powi(-2).clamp(LOWEST_END, HIGHEST_END);

    let mut starts = Vec::new();
    for tally in tallies {
        let start = match tally.channel {
            Channel::Gaussian { .. } => Channel::Gaussian { ebn0: lowest },
            channel => channel.with_level(along, highest),
        };
        starts.extend(Some(start).filter(|start| !starts.contains(start)));
    }
    let step = |least_span: f64| (highest - lowest).max(least_span) / STEPS_BETWEEN_POINTS;
    let quieter = |channel: &Channel| {
        let level = channel.level(along);
        Some(channel.with_level(
            along,
            match channel {
                Channel::Gaussian { .. } => level + step(3.0),
                // Near 0 the curve is steep, so the steps shrink.
                _ => (level - step(highest / 3.0)).max(0.8 * level),
            },
        ))
    };

    let mut predictions = Vec::new();
    for (decoder, start) in
        simulation.decoders.iter().flat_map(|decoder| starts.iter().map(move |&start| (decoder, start)))
    {
        for channel in std::iter::successors(Some(start), quieter).take(MOST_STEPS) {
            let prediction = match predict(&**decoder, channel, progress) {
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                Err(_) => break,
                Ok(prediction) => prediction,
            };
            let is_last = prediction.word_error_rate < end;
            predictions.push(prediction);
            if is_last {
                break;
            }
        }
    }
    Ok(predictions)
}
