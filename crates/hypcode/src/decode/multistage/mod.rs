//! Decoding every downset code to half its distance.
//!
//! The method is Forney's generalized minimum distance (GMD) decoding, applied axis by axis, after Srinivasan, Tripathi
//! and Venkitesh (arXiv 1908.07215). Here it runs on syndromes, so that its work grows with the damage.
//!
//! docs/multistage.md derives it and works an example. Then read `textbook`, which is that page as code, and then
//! `stages`, `gmd` and `recurrences`, which take the same steps fast. They differ from it in these ways:
//!
//! 1. Each vector lane holds a line, so one instruction steps many recurrences (`line::unique::locators`).
//! 2. The lines stay sorted by errata weight, so the erasures for a threshold are a prefix (`ranking`).
//! 3. The thresholds are tried likeliest first, until no codeword can be cheaper than one found (`gmd`).
//! 4. Syndromes are computed only when a stage needs them, and many at once by the FFT if many do (`syndromes`).
//! 5. The last stages are left out once the recurrences give a codeword (`early_exit`).
//! 6. When only a few lines are still unsettled, the word is decoded across them (`crosswise`).
//! 7. An axis that is much longer than the last takes its place (`oriented`).
//! 8. Many short words go `together`, with a word in each lane (`lockstep`).
//!
//! `confidences` wraps the method in one more GMD decoder. With [`Reach::Any`], the same stages guess past the radius.
//! A `corrector` runs them `on_grid`, or for a subcode, `in_parent`.

mod confidences;
mod corrector;
mod crosswise;
mod early_exit;
mod gmd;
mod in_parent;
mod lockstep;
mod on_grid;
mod oriented;
mod ranking;
mod recurrences;
mod rotated;
mod stages;
mod syndromes;
mod together;

#[cfg(test)]
mod example;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod textbook;

use std::sync::{Arc, OnceLock};

pub use corrector::Corrector;
use on_grid::GridCorrector;
pub(crate) use oriented::moved_axis;
pub(crate) use stages::{ErrataDecoder, Reach};

use super::{
    decoder::{Decoder, Decoding, InPlace, Received, Status},
    in_parent::decode as decode_in_parent,
};
use crate::{
    code::Code,
    error::{Result, check_range},
    kernel::SymbolsMut,
    work::{Lease, Pool, Progress, Work, watch},
};

/// The default decoder: t errors and e erasures whenever 2t + e is below the code's distance.
///
/// It takes every code, and also a confidence for each symbol. On one axis it is the Berlekamp-Massey decoder of a
/// Reed-Solomon code. For many words in place, take a [`corrector`](Self::corrector).
///
/// ```
/// use hypcode::{Code, Decoder, Multistage, Received};
///
/// let code = Code::hyperbolic(32, 257, 2)?;
/// let sent = code.encode(&vec![5; code.dimension()])?;
/// let mut word = sent.clone();
/// word.iter_mut().step_by(7).take(129).for_each(|symbol| *symbol ^= 1);
///
/// let decoding = Multistage::new(&code).decode(Received::new(&word))?;
/// assert_eq!(decoding.codeword(), Some(&sent[..]));
/// assert_eq!(decoding.candidates[0].errors.len(), 129);
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Debug)]
pub struct Multistage {
    code: Code,
    radius: usize,
    reach: Reach,
    correctors: Arc<Pool<Box<dyn InPlace>>>,
    /// For words with confidences: correctors, or if the code is decoded in a parent, its decoder.
    on_grid: Pool<GridCorrector>,
    parent: OnceLock<Box<Self>>,
}

impl Multistage {
    pub(crate) const GUESSING_NAME: &str = "stages";

    /// The decoder at the code's full radius.
    pub fn new(code: &Code) -> Self {
        Self {
            code: code.clone(),
            radius: code.radius(),
            reach: Reach::HalfDistance,
            correctors: Arc::default(),
            on_grid: Pool::default(),
            parent: OnceLock::new(),
        }
    }

    /// A decoder that changes at most `radius` symbols, which leaves the rest of the distance for detecting errors.
    pub fn with_radius(code: &Code, radius: usize) -> Result<Self> {
        check_range("the radius of multistage", radius, 0, code.radius())?;
        Ok(Self { radius, ..Self::new(code) })
    }

    /// The decoder `stages`, which goes on past the radius as [`Corrector::guess`] does.
    ///
    /// What it finds there is [`Status::Guessed`]. It takes erasures, and no confidences.
    ///
    /// ```
    /// use hypcode::{Code, Decoder, Multistage, Received, Status};
    ///
    /// let decoder = Multistage::new(&Code::hyperbolic(32, 257, 2)?).guessing();
    /// let word: Vec<u16> = (0..1024_u32).map(|at| if at * at * 37 % 1021 < 150 { 1 + at as u16 % 31 } else { 0 }).collect();
    /// let decoding = decoder.decode(Received::new(&word))?;
    /// assert_eq!((decoding.status, decoding.codeword()), (Status::Guessed, Some(&[0; 1024][..])));
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    #[must_use]
    pub fn guessing(self) -> Self {
        Self { reach: Reach::Any, correctors: Arc::default(), ..self }
    }

    /// Working memory for correcting words in place.
    pub fn corrector(&self) -> Corrector {
        Corrector::new(&self.code, self.radius, self.reach)
    }

    fn lease(&self) -> Lease<Box<dyn InPlace>> {
        self.correctors.lease(|| self.corrector().into_in_place())
    }
}

impl Decoder for Multistage {
    fn name(&self) -> &str {
        if self.guesses() { Self::GUESSING_NAME } else { "multistage" }
    }

    fn code(&self) -> &Code {
        &self.code
    }

    fn radius(&self) -> usize {
        self.radius
    }

    fn work(&self) -> Work {
        // Along each axis: a syndrome of every line at each stage, and the roots of the locators.
        let code = self.code.embedding().map_or(&self.code, |embedding| &embedding.parent);
        let n = code.length();
        let distance = if self.guesses() { code.downset().checks() + 1 } else { code.distance() };
        Work::operations(
            code.grid()
                .sides()
                .iter()
                .map(|&side| n as f64 * side.min(distance) as f64 + (side * distance) as f64)
                .sum(),
        )
    }

    fn takes_erasures(&self) -> bool {
        true
    }

    fn takes_confidences(&self) -> bool {
        !self.guesses()
    }

    fn guesses(&self) -> bool {
        self.reach == Reach::Any
    }

    fn decode_with_progress(&self, received: Received<'_>, progress: &Progress) -> Result<Decoding> {
        if let Some(embedding) = self.code.embedding().filter(|_| received.confidences.is_some()) {
            let radius = in_parent::parent_radius(&self.code, self.radius);
            let parent = self.parent.get_or_init(|| Box::new(Self { radius, ..Self::new(&embedding.parent) }));
            return decode_in_parent(self, &**parent, received, progress);
        }
        received.check_for(self)?;
        watch(progress, self.code.length(), || match received.confidences {
            Some(confidences) => {
                let make = || GridCorrector::new(&self.code, self.radius, self.reach);
                let found = self
                    .on_grid
                    .with(make, |corrector| confidences::decode(corrector, received, confidences, progress));
                Ok(match found? {
                    Ok(codeword) => Decoding::new(received, [codeword]),
                    Err(cause) => Decoding { cause, ..Decoding::new(received, []) },
                })
            }
            None => {
                let mut word = received.symbols.to_vec();
                let (status, cause) =
                    self.lease().decode(SymbolsMut::Wide(&mut word), received.erasures, &mut Vec::new())?;
                Ok(Decoding { status, cause, ..Decoding::new(received, (status != Status::Failed).then_some(word)) })
            }
        })
    }

    fn in_place(&self) -> Option<Lease<Box<dyn InPlace>>> {
        Some(self.lease())
    }
}
