//! Measuring error rates.

mod curve;
mod interval;
mod tally;

use std::{
    ops::Range,
    time::{Duration, Instant},
};

use rayon::prelude::*;

pub use curve::predicted_curves;
pub use tally::Tally;

use super::Channel;
use crate::{
    code::Encoder,
    decode::{
        decoder::{Decoder, Received, Status},
        select::label,
        soft_word::SoftWord,
    },
    error::{Error, Result},
    work::{Progress, watch},
};

/// Sends random codewords through a channel to several decoders, of one code or of many, and counts what they do.
///
/// Trial i depends on the seed and on i alone. So all decoders meet the same noise, the threads change no count, and
/// ranges of trials run anywhere [`merge`](Tally::merge) to the counts of one run.
///
/// On a Gaussian channel, a decoder that takes soft words gets the LLRs, and any other the hard decisions.
///
/// ```
/// use hypcode::{Channel, Code, Multistage, Progress, Simulation};
///
/// let simulation = Simulation::new(vec![Box::new(Multistage::new(&Code::hyperbolic(8, 20, 2)?))], 1);
/// let tallies = simulation.run(Channel::Fixed { errors: 9, erasures: 0 }, 0..1000, &Progress::new())?;
/// assert_eq!(tallies[0].correct, 1000);
/// assert!(tallies[0].interval().1 < 0.004);
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Debug)]
pub struct Simulation {
    decoders: Vec<Box<dyn Decoder>>,
    seed: u64,
    max_failures: u64,
}

enum TrialResult {
    Correct,
    Wrong,
    Failed,
}

/// What one decoder did in one trial.
struct Trial {
    outcome: TrialResult,
    /// The bits at the message positions, and those that came out wrong.
    bits: [u64; 2],
    time: Duration,
}

impl Simulation {
    /// A simulation of these decoders.
    pub fn new(decoders: Vec<Box<dyn Decoder>>, seed: u64) -> Self {
        Self { decoders, seed, max_failures: u64::MAX }
    }

    /// Stops each decoder at the trial that gives it this many wrong or failed words.
    #[must_use]
    pub fn max_failures(self, max_failures: impl Into<Option<u64>>) -> Self {
        Self { max_failures: max_failures.into().unwrap_or(u64::MAX), ..self }
    }

    /// Checks that every code and decoder can take `channel`.
    pub fn check(&self, channel: Channel) -> Result<()> {
        self.decoders.iter().try_for_each(|decoder| {
            channel.check_for(decoder.code())?;
            if decoder.takes_soft_words() {
                channel.soft_level()?;
            }
            let erasures: &[usize] = if channel.erases() { &[0] } else { &[] };
            Received::new(&vec![0; decoder.code().length()]).with_erasures(erasures).check_for(&**decoder)
        })
    }

    /// Runs a range of trials on all threads, and returns a tally for each decoder.
    ///
    /// `progress` counts the trials. Cancelling it is no error: the tallies then hold those that were finished.
    pub fn run(&self, channel: Channel, trials: Range<u64>, progress: &Progress) -> Result<Vec<Tally>> {
        self.check(channel)?;
        let mut tallies: Vec<Tally> =
            self.decoders.iter().map(|decoder| self.empty_tally(&**decoder, channel, trials.start)).collect();
        let mut next = trials.start;
        let mut wave = rayon::current_num_threads();
        progress.start(trials.end.saturating_sub(trials.start));

        // Trials run a wave at a time and are counted in order, so where a decoder stops is no matter of timing.
        while next < trials.end {
            let running: Vec<usize> =
                (0..tallies.len()).filter(|&index| tallies[index].failures() < self.max_failures).collect();
            if running.is_empty() {
                break;
            }
            let started = Instant::now();
            let size = (trials.end - next).min(wave as u64) as usize;
            let run = |encoders: &mut _, offset: usize| {
                self.trial(encoders, &running, channel, next + offset as u64, progress)
            };
            for outcomes in (0..size).into_par_iter().map_init(Vec::new, run).collect::<Vec<_>>() {
                let outcomes = match outcomes {
                    Err(Error::Cancelled) => return Ok(tallies),
                    outcomes => outcomes?,
                };
                for (&index, trial) in running.iter().zip(outcomes) {
                    if tallies[index].failures() < self.max_failures {
                        count(&mut tallies[index], &trial);
                    }
                }
            }
            next += size as u64;
            progress.advance(size as u64);
            if started.elapsed() < Duration::from_millis(100) {
                wave *= 2;
            }
        }
        Ok(tallies)
    }

    /// One trial of the `running` decoders. `encoders` is for this to keep theirs in.
    fn trial(
        &self,
        encoders: &mut Vec<Encoder>,
        running: &[usize],
        channel: Channel,
        trial: u64,
        progress: &Progress,
    ) -> Result<Vec<Trial>> {
        let mut outcomes = Vec::new();
        let quiet = progress.nested();
        for (slot, &index) in running.iter().enumerate() {
            progress.check()?;
            let decoder = &self.decoders[index];
            let code = self.decoders[index].code();
            if slot == encoders.len() {
                encoders.push(Encoder::new(code, code.encoding())?);
            }
            let mut sent = vec![0; code.length()];
            let message = code.random_message(self.seed, trial);
            watch(progress, code.length(), || encoders[slot].encode(&message, &mut sent))?;
            outcomes.push(self.send(&**decoder, &sent, channel, trial, &quiet)?);
        }
        Ok(outcomes)
    }

    fn send(
        &self,
        decoder: &dyn Decoder,
        sent: &[u16],
        channel: Channel,
        trial: u64,
        progress: &Progress,
    ) -> Result<Trial> {
        let code = decoder.code();
        let mut word = sent.to_vec();
        let mut erasures = Vec::new();
        let mut llrs = Vec::new();
        if let Channel::Gaussian { .. } = channel {
            llrs = channel.llrs(code, sent, self.seed, trial)?;
            word = SoftWord::Llrs(&llrs).hard_decisions(code)?;
        } else {
            erasures = channel.transmit(code.field(), &mut word, self.seed, trial)?;
        }

        let started = Instant::now();
        let decoding = match decoder.takes_soft_words() {
            true => decoder.decode_soft(SoftWord::Llrs(&llrs), progress)?,
            false => decoder.decode_with_progress(Received::new(&word).with_erasures(&erasures), progress)?,
        };
        let time = started.elapsed();
        let (outcome, result) = match decoding.codeword().filter(|_| decoding.status != Status::Incomplete) {
            Some(codeword) => (if codeword == sent { TrialResult::Correct } else { TrialResult::Wrong }, codeword),
            None => (TrialResult::Failed, &word[..]),
        };
        let mut bits = [(code.dimension() * code.field().degree()) as u64, 0];
        if !llrs.is_empty() && result != sent {
            let positions = code.message_positions().into_iter().flatten();
            bits[1] = positions.map(|position| u64::from((result[position] ^ sent[position]).count_ones())).sum();
        }
        Ok(Trial { outcome, bits, time })
    }

    fn empty_tally(&self, decoder: &dyn Decoder, channel: Channel, first_trial: u64) -> Tally {
        let code = decoder.code().to_string();
        let radius = decoder.radius();
        let no_bits = matches!(channel, Channel::Gaussian { .. }).then_some(0);
        Tally {
            code,
            decoder: label(decoder),
            radius,
            channel,
            seed: self.seed,
            first_trial,
            trials: 0,
            correct: 0,
            wrong: 0,
            failed: 0,
            bits: no_bits,
            bit_errors: no_bits,
            seconds: 0.0,
        }
    }
}

fn count(tally: &mut Tally, Trial { outcome, bits, time }: &Trial) {
    match outcome {
        TrialResult::Correct => tally.correct += 1,
        TrialResult::Wrong => tally.wrong += 1,
        TrialResult::Failed => tally.failed += 1,
    }
    tally.trials += 1;
    tally.bits = tally.bits.map(|sum| sum + bits[0]);
    tally.bit_errors = tally.bit_errors.map(|sum| sum + bits[1]);
    tally.seconds += time.as_secs_f64();
}
