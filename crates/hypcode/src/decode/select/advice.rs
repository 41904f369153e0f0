//! What the command and Python say about a word that was not decoded.

use crate::decode::{cause::Cause, decoder::Decoder};

/// Why `decoder` found nothing that it could vouch for.
pub fn reason(decoder: &dyn Decoder, cause: Option<Cause>) -> String {
    cause.map_or_else(|| format!("no codeword is within the radius of {}", decoder.radius()), |cause| cause.to_string())
}

/// The [`reason`] for a failure, and what to try. `best_effort` is how the user asks for that.
pub fn explain_failure(decoder: &dyn Decoder, cause: Option<Cause>, best_effort: &str) -> String {
    let code = decoder.code();
    let advice = match cause {
        Some(Cause::TooManyErasures { distance }) if distance > code.length() - code.dimension() => {
            "too few symbols are left to single out a codeword, so it takes a code of larger distance".into()
        }
        Some(Cause::TooLittleConfidence { .. } | Cause::TooCostly { .. }) => match decoder.guesses() {
            true => "try higher confidences, or none".into(),
            false => format!("try {best_effort}, or higher confidences"),
        },
        _ if decoder.guesses() => "best effort found none either, so it takes a code of larger distance".into(),
        None => format!("try a larger radius, or {best_effort}"),
        Some(_) => format!("try {best_effort}"),
    };
    format!("{}; {advice}", reason(decoder, cause))
}
