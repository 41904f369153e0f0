//! Word error rates by calculation. docs/design.md derives the model.
//!
//! | Module | Finds |
//! |---|---|
//! | `weight` | The distribution of 2t + e, which is all that `multistage` needs |
//! | `lines` | What the lines give each stage |
//! | `trials` | The chance that a stage fails on that, in two variables |
//! | `stages` | The sum over the stages, in any number of variables |

pub(super) mod lines;
pub(super) mod stages;
pub(super) mod trials;
mod weight;

use serde::{Deserialize, Serialize};

use lines::SymbolNoise;
pub use weight::Rates;

use super::{Channel, variance};
use crate::{
    code::{Code, Downset},
    decode::{
        decoder::Decoder,
        methods::Method,
        multistage::moved_axis,
        select::{STAGES, label},
    },
    error::{Error, Result},
    field::Field,
    work::Progress,
};

/// A decoder's word error rate on one channel, by calculation. It serializes as the JSON of `hypcode predict`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Prediction {
    /// The code's name.
    pub code: String,
    /// The decoder's name.
    pub decoder: String,
    /// The decoder's guaranteed radius.
    pub radius: usize,
    /// The noise.
    #[serde(flatten)]
    pub channel: Channel,
    /// The chance that a word is wrong or fails. Below 1e-100 it may come out as 0.
    pub word_error_rate: f64,
    /// Whether that is exact. If not, it is an estimate that errs on the safe side.
    pub exact: bool,
}

/// The word error rate of `multistage`, which is exact, or of `stages`, which is a safe estimate.
///
/// The channel is symmetric, or Gaussian with hard decisions. The decoder is at its full radius.
///
/// ```
/// use hypcode::{Channel, Code, Multistage, Progress, predict};
///
/// let decoder = Multistage::new(&Code::hyperbolic(32, 257, 2)?);
/// let channel = Channel::Symmetric { error_rate: 0.06, erasure_rate: 0.0 };
/// let prediction = predict(&decoder, channel, &Progress::new())?;
/// assert!(prediction.exact && prediction.word_error_rate < 1e-14);
/// assert!(predict(&decoder.guessing(), channel, &Progress::new())?.word_error_rate < 1e-17);
/// # Ok::<(), hypcode::Error>(())
/// ```
pub fn predict(decoder: &dyn Decoder, channel: Channel, progress: &Progress) -> Result<Prediction> {
    let code = decoder.code();
    let name = label(decoder);
    let exact = name == Method::Multistage.name();
    if !(exact || name == STAGES) {
        let reason = "only multistage and stages have a calculation, so simulate it";
        return Err(Error::unsupported(format!("a prediction for {name}"), reason));
    } else if decoder.radius() != code.radius() {
        let reason = format!("the calculation is for the full radius, {}", code.radius());
        return Err(Error::unsupported(format!("a prediction at the radius {}", decoder.radius()), reason));
    }
    channel.check_for(code)?;
    let noise = SymbolNoise::of(channel, code.field(), code.dimension() as f64 / code.length() as f64)?;
    let word_error_rate = match exact {
        true => noise.rates.chance_above(code.length(), code.distance() - 1),
        false => stages_failure(code, noise, progress)?,
    };
    Ok(Prediction { code: code.to_string(), decoder: name, radius: decoder.radius(), channel, word_error_rate, exact })
}

fn stages_failure(code: &Code, noise: SymbolNoise, progress: &Progress) -> Result<f64> {
    code.require_monomial("a prediction for the stages")?;
    let code = code.embedding().map_or(code, |embedding| &embedding.parent);
    let mut sides = code.grid().sides().to_vec();
    let mut downset = code.downset().clone();
    if let Some(long) = moved_axis(&sides) {
        downset = downset.rotated(long + 1, &sides);
        sides.rotate_left(long + 1);
    }
    Ok(stages::failure(&downset, &sides, noise, progress)?)
}

/// The estimate for `stages` on so many `lines` over GF(q), with a list of each stage's checks that never rises.
pub fn profile_failure(q: usize, lines: usize, checks: &[usize], rates: Rates) -> f64 {
    let sides = [checks.len(), lines];
    let code = Downset::build(&sides, 0, |_, _, exponent| checks.len() - 1 - exponent, |&stage| lines - checks[stage]);
    stages::failure(&code, &sides, SymbolNoise { q, rates, likeness: 0.0 }, &Progress::new())
        .expect("nothing cancels it")
}

impl SymbolNoise {
    /// What a hard decoder meets on a valid channel, if the code has this rate.
    pub(super) fn of(channel: Channel, field: &Field, rate: f64) -> Result<Self> {
        let q = field.order();
        match channel {
            Channel::Symmetric { error_rate, erasure_rate } => {
                Ok(Self { q, rates: Rates { errors: error_rate, erasures: erasure_rate }, likeness: 0.0 })
            }
            Channel::Gaussian { ebn0 } => {
                let flip = libm::erfc((0.5 / variance(ebn0, rate)).sqrt()) / 2.0;
                let bits = field.degree() as f64;
                let errors = -libm::expm1(bits * libm::log1p(-flip));
                // An error's chance is its odds times that of no error, and so the sum of the squares is a product.
                let odds = (flip / (1.0 - flip)).max(f64::EPSILON);
                let sum_of = |odds: f64| libm::expm1(bits * libm::log1p(odds));
                let same_value = sum_of(odds * odds) / sum_of(odds).powi(2);
                let likeness = (same_value - 1.0 / (q - 1) as f64).max(0.0);
                Ok(Self { q, rates: Rates { errors, erasures: 0.0 }, likeness })
            }
            Channel::Fixed { .. } | Channel::Bursts { .. } => Err(Error::unsupported(
                format!("a calculation for {channel}"),
                "it takes rates of errors and erasures, or a level of Eb/N0",
            )),
        }
    }
}
