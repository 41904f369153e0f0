//! The names that users give decoders.

use super::choice::{DecoderChoice, STAGES};
use crate::{
    decode::{decoder::Decoder, information_sets::InformationSets, methods::Method},
    error::{Error, Result},
};

/// The name of best effort, alone or after a method and a plus sign.
pub const BEST_EFFORT: &str = "best-effort";

/// The name of the list decoder for short codes.
pub const INFORMATION_SETS: &str = InformationSets::NAME;

/// The name of the soft decoder.
pub const SOFT: &str = "soft";

impl DecoderChoice {
    /// Takes the decoder of this name, as the command and Python do: a [`Method`], `information-sets`, `stages`,
    /// `best-effort`, `METHOD+best-effort`, or `soft`.
    ///
    /// Letter case does not matter, and `_` stands for `-`.
    ///
    /// ```
    /// use hypcode::{DecoderChoice, Method};
    ///
    /// let choice = DecoderChoice::new();
    /// assert_eq!(choice.named("RM_outer+best-effort")?, choice.method(Method::RmOuter).best_effort(true));
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn named(self, name: &str) -> Result<Self> {
        let is_best_effort = |name: &str| Method::normalized(name) == BEST_EFFORT;
        match name.rsplit_once('+') {
            Some((first, rest)) if is_best_effort(rest) => Ok(self.starting_with(first, &[])?.best_effort(true)),
            _ if is_best_effort(name) => Ok(self.best_effort(true)),
            _ if Method::normalized(name) == SOFT => Ok(self.soft(true)),
            _ => self.starting_with(name, &[BEST_EFFORT, SOFT]),
        }
    }

    /// Takes a method, `information-sets` or `stages`. The error lists those, and the `others` that could have stood there.
    fn starting_with(self, name: &str, others: &[&str]) -> Result<Self> {
        if Method::normalized(name) == STAGES {
            return Ok(self.stages(true));
        } else if Method::normalized(name) == INFORMATION_SETS {
            return Ok(self.information_sets());
        }
        name.parse::<Method>().map(|method| self.method(method)).map_err(|_| {
            let methods = Method::ALL.iter().map(|method| method.name());
            let names: Vec<&str> = methods.chain([INFORMATION_SETS, STAGES]).chain(others.iter().copied()).collect();
            Error::invalid("decoder", format!("{name:?} is none of {}", names.join(", ")))
        })
    }
}

/// The name that tells a decoder from the others in a simulation. [`DecoderChoice::named`] reads it.
pub(crate) fn label(decoder: &dyn Decoder) -> String {
    match decoder.name() {
        name if !decoder.guesses() || name == STAGES => name.to_string(),
        name if name == Method::Multistage.name() => BEST_EFFORT.to_string(),
        name => format!("{name}+{BEST_EFFORT}"),
    }
}

/// `choice` under each of the names in a simulation.
///
/// `best_effort` and `soft` each add that one. With no names and neither of them, the result is `choice` alone.
pub fn named_choices(
    choice: DecoderChoice,
    names: &[String],
    best_effort: bool,
    soft: bool,
) -> Result<Vec<DecoderChoice>> {
    let mut choices = names.iter().map(|name| choice.named(name)).collect::<Result<Vec<_>>>()?;
    for added in [best_effort.then(|| choice.best_effort(true)), soft.then(|| choice.soft(true))].into_iter().flatten()
    {
        choices.extend((!choices.contains(&added)).then_some(added));
    }
    choices.extend(choices.is_empty().then_some(choice));
    Ok(DecoderChoice::side_by_side(choices))
}
