//! From lists of a channel's numbers to channels.

use serde::Deserialize;

use super::Channel;
use crate::error::{Error, Result};

/// The values to try for each number of one kind of [`Channel`]. An absent list stands for no such noise.
#[derive(Debug, Default, Deserialize)]
#[expect(missing_docs, reason = "the fields are those of `Channel`")]
pub struct Noise {
    pub errors: Option<Vec<usize>>,
    pub erasures: Option<Vec<usize>>,
    pub error_rate: Option<Vec<f64>>,
    pub erasure_rate: Option<Vec<f64>>,
    pub bursts: Option<Vec<usize>>,
    pub burst_length: Option<Vec<usize>>,
    pub ebn0: Option<Vec<f64>>,
}

impl Noise {
    /// A channel for every pair of values, the first number changing fastest.
    pub fn channels(self) -> Result<Vec<Channel>> {
        let kinds = [
            pairs(self.errors, self.erasures, 0, |errors, erasures| Channel::Fixed { errors, erasures }),
            pairs(self.error_rate, self.erasure_rate, 0.0, |error_rate, erasure_rate| Channel::Symmetric {
                error_rate,
                erasure_rate,
            }),
            pairs(self.bursts, self.burst_length, 1, |bursts, burst_length| Channel::Bursts { bursts, burst_length }),
            pairs(self.ebn0, None, 0.0, |ebn0, _| Channel::Gaussian { ebn0 }),
        ];
        let mut kinds = kinds.into_iter().flatten();
        match (kinds.next(), kinds.next()) {
            (Some(channels), None) => Ok(channels),
            _ => Err(Error::invalid(
                "noise",
                "expected one kind of noise: errors and erasures, their rates, bursts and burst_length, or ebn0",
            )),
        }
    }
}

/// None if both lists are absent.
fn pairs<T: Copy>(
    first: Option<Vec<T>>,
    second: Option<Vec<T>>,
    default: T,
    make: fn(T, T) -> Channel,
) -> Option<Vec<Channel>> {
    first.as_ref().or(second.as_ref())?;
    let [first, second] = [first, second].map(|list| list.unwrap_or(vec![default]));
    Some(second.iter().flat_map(|&b| first.iter().map(move |&a| make(a, b))).collect())
}
