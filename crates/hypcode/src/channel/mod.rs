//! Kinds of noise, the error rates of codes under them, and the codes that suit them.

mod design;
mod noise;
mod predict;
mod random;
mod simulate;

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::Value;

pub use design::{Design, Designer, Rating, Target};
pub use noise::Noise;
pub use predict::{Prediction, Rates, predict, profile_failure};
use random::{Draws, Purpose};
pub use simulate::{Simulation, Tally, predicted_curves};

use crate::{
    code::Code,
    decode::soft_word::SoftWord,
    error::{Error, Result, check_range},
    field::Field,
    work::limits::MAX_LENGTH,
};

/// A kind and amount of noise. An error adds a uniformly random element other than zero.
///
/// ```
/// use hypcode::{Channel, Field};
///
/// let mut word = [0; 100];
/// let erasures = Channel::Fixed { errors: 5, erasures: 2 }.transmit(&Field::new(9)?, &mut word, 1, 0)?;
/// assert_eq!((word.iter().filter(|&&symbol| symbol != 0).count(), erasures.len()), (5, 2));
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Channel {
    /// Exactly so many errors and erasures, at distinct random positions.
    Fixed {
        /// The number of errors.
        errors: usize,
        /// The number of erasures.
        erasures: usize,
    },
    /// The q-ary symmetric channel with erasures: each symbol meets its fate alone.
    Symmetric {
        /// The probability that a symbol is wrong.
        error_rate: f64,
        /// The probability that it is erased.
        erasure_rate: f64,
    },
    /// Runs of consecutive errors, which do not overlap.
    Bursts {
        /// The number of runs.
        bursts: usize,
        /// The length of each.
        burst_length: usize,
    },
    /// Each bit is sent as ±1 (BPSK) in Gaussian noise. It takes q = 2^e, and goes by [`llrs`](Self::llrs).
    Gaussian {
        /// The energy for each bit of a message over the density of the noise, in dB.
        ebn0: f64,
    },
}

/// The furthest Eb/N0 from 0 dB.
const MAX_DECIBELS: f64 = 100.0;

impl Channel {
    /// Damages `word`, and returns the erased positions in order. They hold 0.
    ///
    /// The damage depends on `seed`, `index`, the field's order and the word's length alone, in every release.
    pub fn transmit(&self, field: &Field, word: &mut [u16], seed: u64, index: u64) -> Result<Vec<usize>> {
        let n = word.len();
        self.check(n)?;
        field.check(word)?;
        let mut draws = Draws::new(Purpose::Noise, seed, index);
        let (wrong, mut erased) = match *self {
            Self::Fixed { errors, erasures } => {
                let mut positions = draws.sample(n, errors + erasures);
                let erased = positions.split_off(errors);
                (positions, erased)
            }
            Self::Symmetric { error_rate, erasure_rate } => {
                let fates: Vec<f64> = (0..n).map(|_| draws.fraction()).collect();
                let within =
                    |low: f64, high: f64| (0..n).filter(|&at| (low..high).contains(&fates[at])).collect::<Vec<_>>();
                (within(0.0, error_rate), within(error_rate, error_rate + erasure_rate))
            }
            Self::Bursts { bursts, burst_length } => {
                // Shrink each run to one position, choose those, and stretch them again.
                let mut starts = draws.sample(n - bursts * (burst_length - 1), bursts);
                starts.sort_unstable();
                let run = |(before, start): (usize, &usize)| (start + before * (burst_length - 1)..).take(burst_length);
                (starts.iter().enumerate().flat_map(run).collect(), Vec::new())
            }
            Self::Gaussian { .. } => {
                return Err(Error::unsupported(
                    format!("{self} on a word alone"),
                    "its noise depends on the code's rate: use llrs",
                ));
            }
        };
        wrong.into_iter().for_each(|at| word[at] = field.add(word[at], 1 + draws.below(field.order() - 1) as u16));
        erased.sort_unstable();
        erased.iter().for_each(|&at| word[at] = 0);
        Ok(erased)
    }

    /// What a receiver has after `codeword` went through a Gaussian channel: the numbers of [`SoftWord::Llrs`].
    ///
    /// The noise, before it is scaled to the code's rate, depends on `seed` and `index` alone, in every release.
    ///
    /// ```
    /// use hypcode::{Channel, Code, SoftWord};
    ///
    /// let code = Code::reed_solomon(16, 7)?;
    /// let llrs = Channel::Gaussian { ebn0: 20.0 }.llrs(&code, &[5; 16], 1, 0)?;
    /// assert_eq!(SoftWord::Llrs(&llrs).hard_decisions(&code)?, [5; 16]);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn llrs(&self, code: &Code, codeword: &[u16], seed: u64, index: u64) -> Result<Vec<f64>> {
        let ebn0 = self.soft_level()?;
        self.check_for(code)?;
        code.check_word(codeword)?;
        let rate = code.dimension() as f64 / code.length() as f64;
        let bits = |&symbol: &u16| (0..code.field().degree()).map(move |bit| symbol >> bit & 1 == 1);
        let draws = Draws::new(Purpose::Noise, seed, index);
        Ok(llrs_of(codeword.iter().flat_map(bits), variance(ebn0, rate), draws))
    }

    /// The Eb/N0, or else the error that this channel gives no soft input.
    fn soft_level(&self) -> Result<f64> {
        match *self {
            Self::Gaussian { ebn0 } => Ok(ebn0),
            _ => Err(Error::unsupported(format!("soft input from {self}"), "only a level of Eb/N0 gives any")),
        }
    }

    /// Checks that the words of `code` can go through it.
    pub(super) fn check_for(&self, code: &Code) -> Result<()> {
        self.check(code.length())?;
        let refuse = |reason: String| Err(Error::unsupported(format!("Eb/N0 for {code}"), reason));
        match self {
            Self::Gaussian { .. } if code.field().characteristic() != 2 => {
                refuse(format!("the symbols of {} are not made of bits", code.field()))
            }
            Self::Gaussian { .. } if code.dimension() == 0 => {
                refuse("it has no message, and so no energy for each bit".into())
            }
            Self::Gaussian { .. } => SoftWord::Llrs(&[]).length_for(code).map(drop),
            _ => Ok(()),
        }
    }

    /// Checks that the damage fits a word of this length.
    pub fn check(&self, length: usize) -> Result<()> {
        check_range("the length", length, 0, MAX_LENGTH)?;
        match *self {
            Self::Fixed { errors, erasures } => {
                check_range("errors", errors, 0, length)?;
                check_range("erasures", erasures, 0, length - errors)
            }
            Self::Symmetric { error_rate, erasure_rate }
                if error_rate >= 0.0 && erasure_rate >= 0.0 && error_rate + erasure_rate <= 1.0 =>
            {
                Ok(())
            }
            Self::Symmetric { .. } => {
                Err(Error::invalid("rate", format!("{self}: expected rates from 0 to 1, and at most 1 together")))
            }
            Self::Bursts { bursts, burst_length } => {
                check_range("the burst length", burst_length, 1, length)?;
                check_range("bursts", bursts, 0, length / burst_length)
            }
            Self::Gaussian { ebn0 } if ebn0.abs() <= MAX_DECIBELS => Ok(()),
            Self::Gaussian { ebn0 } => {
                Err(Error::invalid("Eb/N0", format!("{ebn0:?}: expected -{MAX_DECIBELS} to {MAX_DECIBELS} dB")))
            }
        }
    }

    /// The one or two fields, by name.
    pub(crate) fn parameters(&self) -> Vec<(&'static str, Value)> {
        match *self {
            Self::Fixed { errors, erasures } => vec![("errors", errors.into()), ("erasures", erasures.into())],
            Self::Symmetric { error_rate, erasure_rate } => {
                vec![("error_rate", error_rate.into()), ("erasure_rate", erasure_rate.into())]
            }
            Self::Bursts { bursts, burst_length } => {
                vec![("bursts", bursts.into()), ("burst_length", burst_length.into())]
            }
            Self::Gaussian { ebn0 } => vec![("ebn0", ebn0.into())],
        }
    }

    /// The field with this index among them.
    pub(crate) fn level(&self, index: usize) -> f64 {
        self.parameters()[index].1.as_f64().unwrap_or(0.0)
    }

    /// The same channel with another such field, unless that is a count.
    fn with_level(self, index: usize, level: f64) -> Self {
        match self {
            Self::Symmetric { erasure_rate, .. } if index == 0 => Self::Symmetric { error_rate: level, erasure_rate },
            Self::Symmetric { error_rate, .. } => Self::Symmetric { error_rate, erasure_rate: level },
            Self::Gaussian { .. } => Self::Gaussian { ebn0: level },
            Self::Fixed { .. } | Self::Bursts { .. } => self,
        }
    }

    /// Of channels of one kind, the index of the field that goes along a plot's axis: the first that varies.
    pub(crate) fn varying(channels: &[Self]) -> usize {
        let Some(first) = channels.first().filter(|first| first.parameters().len() > 1) else { return 0 };
        let varies = |index: usize| channels.iter().any(|channel| channel.level(index) != first.level(index));
        usize::from(!varies(0) && (varies(1) || (first.level(0) == 0.0 && first.level(1) != 0.0)))
    }

    pub(super) fn erases(&self) -> bool {
        matches!(*self, Self::Fixed { erasures: 1.., .. })
            || matches!(*self, Self::Symmetric { erasure_rate, .. } if erasure_rate > 0.0)
    }
}

/// The variance of the noise on each ±1, for a code of this rate.
fn variance(ebn0: f64, rate: f64) -> f64 {
    1.0 / (2.0 * rate * libm::exp10(ebn0 / 10.0))
}

fn llrs_of(bits: impl Iterator<Item = bool>, variance: f64, mut draws: Draws) -> Vec<f64> {
    let noise = std::iter::repeat_with(|| draws.normals()).flatten();
    let signs = bits.map(|bit| if bit { -1.0 } else { 1.0 });
    signs.zip(noise).map(|(sign, noise)| 2.0 * (sign + variance.sqrt() * noise) / variance).collect()
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = |number: usize, noun: &str| format!("{number} {noun}{}", if number == 1 { "" } else { "s" });
        let short = |level: f64| match level == 0.0 || (1e-6..1e6).contains(&level.abs()) {
            true => level.to_string(),
            false => format!("{level:e}"),
        };
        f.pad(&match *self {
            Self::Fixed { errors, erasures: 0 } => count(errors, "error"),
            Self::Fixed { errors: 0, erasures } => count(erasures, "erasure"),
            Self::Fixed { errors, erasures } => format!("{}, {}", count(errors, "error"), count(erasures, "erasure")),
            Self::Symmetric { error_rate, erasure_rate: 0.0 } => format!("error rate {}", short(error_rate)),
            Self::Symmetric { error_rate: 0.0, erasure_rate } => format!("erasure rate {}", short(erasure_rate)),
            Self::Symmetric { error_rate, erasure_rate } => {
                format!("error rate {}, erasure rate {}", short(error_rate), short(erasure_rate))
            }
            Self::Bursts { bursts, burst_length } => format!("{} of {burst_length}", count(bursts, "burst")),
            Self::Gaussian { ebn0 } => format!("Eb/N0 {} dB", short(ebn0)),
        })
    }
}
