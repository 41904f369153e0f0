//! Kinds of noise.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::random::{Purpose, Stream};
use crate::{
    error::{Error, Result, check_range},
    field::Field,
    limits::MAX_LENGTH,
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
}

impl Channel {
    /// Damages `word`, and returns the erased positions in order. They hold 0.
    ///
    /// The damage depends on `seed`, `index`, the field's order and the word's length alone, in every release.
    pub fn transmit(&self, field: &Field, word: &mut [u16], seed: u64, index: u64) -> Result<Vec<usize>> {
        let n = word.len();
        self.check(n)?;
        field.check(word)?;
        let mut stream = Stream::new(Purpose::Noise, seed, index);
        let (wrong, mut erased) = match *self {
            Self::Fixed { errors, erasures } => {
                let mut positions = stream.sample(n, errors + erasures);
                let erased = positions.split_off(errors);
                (positions, erased)
            }
            Self::Symmetric { error_rate, erasure_rate } => {
                let draws: Vec<f64> = (0..n).map(|_| stream.fraction()).collect();
                let within =
                    |low: f64, high: f64| (0..n).filter(|&at| (low..high).contains(&draws[at])).collect::<Vec<_>>();
                (within(0.0, error_rate), within(error_rate, error_rate + erasure_rate))
            }
            Self::Bursts { bursts, burst_length } => {
                // Shrink each run to one position, choose those, and stretch them again.
                let mut starts = stream.sample(n - bursts * (burst_length - 1), bursts);
                starts.sort_unstable();
                let run = |(before, start): (usize, &usize)| (start + before * (burst_length - 1)..).take(burst_length);
                (starts.iter().enumerate().flat_map(run).collect(), Vec::new())
            }
        };
        wrong.into_iter().for_each(|at| word[at] = field.add(word[at], 1 + stream.below(field.order() - 1) as u16));
        erased.sort_unstable();
        erased.iter().for_each(|&at| word[at] = 0);
        Ok(erased)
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
        }
    }

    /// The two fields, by name.
    pub(crate) fn parameters(&self) -> [(&'static str, Value); 2] {
        match *self {
            Self::Fixed { errors, erasures } => [("errors", errors.into()), ("erasures", erasures.into())],
            Self::Symmetric { error_rate, erasure_rate } => {
                [("error_rate", error_rate.into()), ("erasure_rate", erasure_rate.into())]
            }
            Self::Bursts { bursts, burst_length } => [("bursts", bursts.into()), ("burst_length", burst_length.into())],
        }
    }

    pub(super) fn erases(&self) -> bool {
        matches!(*self, Self::Fixed { erasures: 1.., .. })
            || matches!(*self, Self::Symmetric { erasure_rate, .. } if erasure_rate > 0.0)
    }
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = |number: usize, noun: &str| format!("{number} {noun}{}", if number == 1 { "" } else { "s" });
        f.pad(&match *self {
            Self::Fixed { errors, erasures: 0 } => count(errors, "error"),
            Self::Fixed { errors: 0, erasures } => count(erasures, "erasure"),
            Self::Fixed { errors, erasures } => format!("{}, {}", count(errors, "error"), count(erasures, "erasure")),
            Self::Symmetric { error_rate, erasure_rate: 0.0 } => format!("error rate {error_rate}"),
            Self::Symmetric { error_rate: 0.0, erasure_rate } => format!("erasure rate {erasure_rate}"),
            Self::Symmetric { error_rate, erasure_rate } => {
                format!("error rate {error_rate}, erasure rate {erasure_rate}")
            }
            Self::Bursts { bursts, burst_length } => format!("{} of {burst_length}", count(bursts, "burst")),
        })
    }
}
