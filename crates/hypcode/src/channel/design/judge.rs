//! Comparing codes on the channel of a design.

use serde::Serialize;

use crate::{
    channel::{Channel, Prediction, Tally, predict},
    code::Code,
    decode::multistage::Multistage,
    error::Result,
    work::Progress,
};

/// How a code does on the channel that it was designed for.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Rating {
    /// For `stages`.
    Predicted(Prediction),
    /// For best effort and the soft decoder, on words that had no part in the choice.
    Measured(Tally),
}

impl Rating {
    /// The predicted or the measured rate.
    pub fn word_error_rate(&self) -> f64 {
        match self {
            Self::Predicted(prediction) => prediction.word_error_rate,
            Self::Measured(tally) => tally.word_error_rate(),
        }
    }
}

pub(super) trait Judge {
    /// The best of some codes of one dimension, which come in order of growing distance.
    fn best(&mut self, codes: Vec<Code>) -> Result<Code>;

    /// Whether one of the codes has at most this word error rate.
    fn any_meets(&mut self, codes: &[Code], rate: f64) -> Result<bool>;

    fn rating(&mut self, code: &Code) -> Result<Rating>;
}

/// Judges by the predictions for `stages`.
pub(super) struct Calculation<'a> {
    pub channel: Channel,
    pub progress: &'a Progress,
}

impl Calculation<'_> {
    fn rates(&mut self, codes: &[Code]) -> Result<Vec<f64>> {
        codes.iter().map(|code| Ok(self.rating(code)?.word_error_rate())).collect()
    }
}

impl Judge for Calculation<'_> {
    fn best(&mut self, codes: Vec<Code>) -> Result<Code> {
        // Of equal rates, the larger distance is worth more.
        let best = self.rates(&codes)?.into_iter().zip(codes).rev().min_by(|a, b| a.0.total_cmp(&b.0));
        Ok(best.expect("there is a candidate").1)
    }

    fn any_meets(&mut self, codes: &[Code], rate: f64) -> Result<bool> {
        Ok(self.rates(codes)?.into_iter().any(|predicted| predicted <= rate))
    }

    fn rating(&mut self, code: &Code) -> Result<Rating> {
        predict(&Multistage::new(code).guessing(), self.channel, self.progress).map(Rating::Predicted)
    }
}
