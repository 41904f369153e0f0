//! What the command and Python say about a word that was not decoded.

use super::choice::STAGES;
use crate::{
    code::Family,
    decode::{
        batch::Outcome,
        cause::Cause,
        decoder::{Decoder, Status},
    },
};

/// How a word fell short of being decoded. Words that are equal in this get the same explanation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shortfall {
    /// Anything but [`Status::Decoded`].
    pub status: Status,
    /// As in the [`Outcome`].
    pub cause: Option<Cause>,
    complete_to: Option<usize>,
}

impl Shortfall {
    /// None for a word that was decoded.
    pub fn of(outcome: &Outcome) -> Option<Self> {
        let complete_to = outcome.complete_to.filter(|_| outcome.status == Status::Incomplete);
        (outcome.status != Status::Decoded).then_some(Self {
            status: outcome.status,
            cause: outcome.cause,
            complete_to,
        })
    }

    /// Why, and unless the word was guessed, what to try. `best_effort` is how the user asks for that.
    pub fn explain(self, decoder: &dyn Decoder, best_effort: &str) -> String {
        if self.status == Status::Incomplete {
            let extent =
                self.complete_to.map_or("at no radius".into(), |radius| format!("only to the radius {radius}"));
            return format!("the list is proved whole {extent}; try a smaller radius, or a larger budget");
        }
        if decoder.takes_soft_words() {
            return match self.cause {
                _ if self.status == Status::Guessed => {
                    "the likeliest codeword found is not proved the likeliest of all".into()
                }
                Some(cause @ Cause::OutOfWork) => format!("{cause}; try a greater effort"),
                Some(cause @ Cause::Impossible) => format!("{cause}; use large finite values"),
                Some(cause) => cause.to_string(),
                None => "no likely codeword was found".into(),
            };
        }
        let too_far = || format!("no codeword is within the radius of {}", decoder.radius());
        let reason = self.cause.map_or_else(too_far, |cause| cause.to_string());
        let code = decoder.code();
        let advice = match self.cause {
            _ if self.status == Status::Guessed => return reason,
            Some(Cause::TooManyErasures { distance }) if distance > code.length() - code.dimension() => {
                "too few symbols are left to single out a codeword, so it takes a code of larger distance".into()
            }
            Some(Cause::SeveralCodewords { .. }) => "it takes more symbols to tell them apart".into(),
            Some(Cause::TooLittleConfidence { .. } | Cause::TooCostly { .. }) => match decoder.guesses() {
                true => "try higher confidences, or none".into(),
                false => format!("try {best_effort}, or higher confidences"),
            },
            _ if decoder.name() == STAGES => format!("the stages guessed none either; try {best_effort}"),
            _ if decoder.guesses() => "best effort found none either, so it takes a code of larger distance".into(),
            None | Some(Cause::SmallerRadius { .. }) => format!("try a larger radius, or {best_effort}"),
            Some(_) => format!("try {best_effort}"),
        };
        // A word of another program's code fails in the same way.
        let is_reed_solomon = matches!(code.family(), Some(Family::ReedSolomon { .. }));
        match self.cause {
            None if is_reed_solomon => {
                format!("{reason}; {advice}. If another program wrote it, `identify` finds its code")
            }
            _ => format!("{reason}; {advice}"),
        }
    }
}
