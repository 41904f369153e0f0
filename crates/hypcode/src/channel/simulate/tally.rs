//! The counts of a simulation, and what can be concluded from them.

use serde::{Deserialize, Serialize, Serializer, ser::SerializeMap};

use super::interval::clopper_pearson;
use crate::{
    channel::Channel,
    error::{Error, Result},
};

/// What one decoder did on one channel, over a range of trials.
///
/// It serializes as the JSON of `hypcode simulate`, with the rate and its interval, and reads back from that.
///
/// ```
/// use hypcode::{Channel, Code, Multistage, Progress, Simulation};
///
/// let simulation = Simulation::new(vec![Box::new(Multistage::new(&Code::hyperbolic(8, 20, 2)?))], 1);
/// let run = |trials| simulation.run(Channel::Symmetric { error_rate: 0.15, erasure_rate: 0.0 }, trials, &Progress::new());
/// assert_eq!(run(0..40)?[0].merge(&run(40..100)?[0])?.failed, run(0..100)?[0].failed);
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[non_exhaustive]
pub struct Tally {
    /// The code's name.
    pub code: String,
    /// The decoder's name; `best-effort` for that over `multistage`.
    pub decoder: String,
    /// The decoder's guaranteed radius.
    pub radius: usize,
    /// The noise.
    #[serde(flatten)]
    pub channel: Channel,
    /// The seed.
    pub seed: u64,
    /// The number of the first trial.
    pub first_trial: u64,
    /// How many trials were counted, from that one on.
    pub trials: u64,
    /// The words whose nearest candidate was the codeword sent.
    pub correct: u64,
    /// The words whose nearest candidate was another codeword.
    pub wrong: u64,
    /// The words with no candidate, or with a list that is incomplete.
    pub failed: u64,
    /// On a Gaussian channel, the bits at the code's message positions in all the trials.
    pub bits: Option<u64>,
    /// Those that were wrong after decoding. Where a word failed, its hard decisions count.
    pub bit_errors: Option<u64>,
    /// The time spent decoding, summed over the threads.
    pub seconds: f64,
}

impl Tally {
    /// The share of words that were wrong or failed. When there were none, only the [`interval`](Self::interval) tells.
    pub fn word_error_rate(&self) -> f64 {
        self.failures() as f64 / self.trials.max(1) as f64
    }

    /// On a Gaussian channel, the share of the bits of systematic messages that were wrong after decoding.
    pub fn bit_error_rate(&self) -> Option<f64> {
        Some(self.bit_errors? as f64 / self.bits?.max(1) as f64)
    }

    /// The exact 95% confidence interval of Clopper and Pearson for the word error rate.
    pub fn interval(&self) -> (f64, f64) {
        clopper_pearson(self.failures().min(self.trials), self.trials)
    }

    /// The mean time to decode one word on one thread.
    pub fn seconds_per_word(&self) -> f64 {
        self.seconds / self.trials.max(1) as f64
    }

    /// The tally of this range of trials and the one that follows it, as one run of both would give.
    pub fn merge(&self, next: &Self) -> Result<Self> {
        let setting =
            |tally: &Self| (tally.code.clone(), tally.decoder.clone(), tally.radius, tally.channel, tally.seed);
        if setting(self) != setting(next) {
            return Err(Error::invalid("tallies", "they differ in code, decoder, radius, channel or seed"));
        }
        let end = self.first_trial.saturating_add(self.trials);
        if next.first_trial != end {
            return Err(Error::invalid(
                "tallies",
                format!("the second starts at trial {}: expected {end}", next.first_trial),
            ));
        }
        let sum = |a: Option<u64>, b: Option<u64>| Some(a?.saturating_add(b?));
        Ok(Self {
            trials: self.trials.saturating_add(next.trials),
            correct: self.correct.saturating_add(next.correct),
            wrong: self.wrong.saturating_add(next.wrong),
            failed: self.failed.saturating_add(next.failed),
            bits: sum(self.bits, next.bits),
            bit_errors: sum(self.bit_errors, next.bit_errors),
            seconds: self.seconds + next.seconds,
            ..self.clone()
        })
    }

    pub(crate) fn failures(&self) -> u64 {
        self.wrong.saturating_add(self.failed)
    }
}

impl Serialize for Tally {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("code", &self.code)?;
        map.serialize_entry("decoder", &self.decoder)?;
        map.serialize_entry("radius", &self.radius)?;
        for (key, value) in self.channel.parameters() {
            map.serialize_entry(key, &value)?;
        }
        let (low, high) = self.interval();
        let counts = [
            ("seed", self.seed),
            ("first_trial", self.first_trial),
            ("trials", self.trials),
            ("correct", self.correct),
            ("wrong", self.wrong),
            ("failed", self.failed),
        ];
        let figures = [
            ("word_error_rate", self.word_error_rate()),
            ("rate_low", low),
            ("rate_high", high),
            ("seconds", self.seconds),
            ("seconds_per_word", self.seconds_per_word()),
        ];
        counts.iter().try_for_each(|(key, count)| map.serialize_entry(key, count))?;
        figures.iter().try_for_each(|(key, figure)| map.serialize_entry(key, figure))?;
        if let Some(rate) = self.bit_error_rate() {
            map.serialize_entry("bits", &self.bits)?;
            map.serialize_entry("bit_errors", &self.bit_errors)?;
            map.serialize_entry("bit_error_rate", &rate)?;
        }
        map.end()
    }
}
