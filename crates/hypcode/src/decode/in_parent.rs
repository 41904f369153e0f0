//! Decoding a code through a decoder of its parent.
//!
//! A word goes to the parent with zeros at the shortened positions, and erasures at the punctured ones. Each codeword within
//! a radius of it is then one of the parent within that radius. So a whole list there is a whole list here, once it is sifted.

use super::{
    cause::Cause,
    decoder::{Decoder, Decoding, Received, Status},
    soft_word::SoftWord,
};
use crate::{
    code::{Code, Embedding},
    error::{Error, Result},
    work::{Progress, Work},
};

/// A received word as one of the parent.
pub(crate) struct Lifted {
    symbols: Vec<u16>,
    erasures: Vec<usize>,
    confidences: Option<Vec<f64>>,
}

impl Lifted {
    /// `received` is valid.
    pub fn new(embedding: &Embedding, received: Received<'_>) -> Self {
        let mut symbols = vec![0; embedding.parent.length()];
        embedding.lift(received.symbols, &mut symbols);
        let confidences = received.confidences.map(|confidences| {
            let mut lifted = vec![1.0; symbols.len()];
            embedding
                .places
                .iter()
                .zip(confidences)
                .for_each(|(&place, &confidence)| lifted[place as usize] = confidence);
            lifted
        });
        Self { symbols, erasures: embedding.lift_erasures(received.erasures).collect(), confidences }
    }

    pub fn received(&self) -> Received<'_> {
        Received { symbols: &self.symbols, erasures: &self.erasures, confidences: self.confidences.as_deref() }
    }
}

/// What `own`, the decoder of a code with a parent, finds by way of `parent`.
pub(crate) fn decode(
    own: &dyn Decoder,
    parent: &dyn Decoder,
    received: Received<'_>,
    progress: &Progress,
) -> Result<Decoding> {
    received.check_for(own)?;
    let code = own.code();
    let embedding = code.embedding().expect("the code has a parent");
    let weights = received.weights();
    let doubt: f64 = weights.iter().map(|weight| 1.0 - weight).sum();
    let found = parent.decode_with_progress(Lifted::new(embedding, received).received(), progress)?;
    if embedding.is_blind() && own.radius() == 0 && doubt < 1.0 {
        let is_codeword = code.contains(received.symbols)?;
        let radius = found.radius.map(|_| 0);
        return Ok(Decoding {
            radius,
            complete_to: radius,
            ..Decoding::new(received, is_codeword.then(|| received.symbols.to_vec()))
        });
    }

    let sifted = Decoding::new(received, project_all(embedding, &found));
    let status =
        if sifted.candidates.is_empty() && found.status != Status::Incomplete { Status::Failed } else { found.status };
    let distance = code.distance();
    let erasures = weights.iter().filter(|&&weight| weight == 0.0).count();
    // The parent counts the punctured positions among the erasures, and in its distance.
    let cause = match found.cause {
        _ if matches!(status, Status::Decoded | Status::Incomplete) => None,
        Some(Cause::TooLittleConfidence { .. }) => Some(Cause::TooLittleConfidence { distance }),
        Some(Cause::TooCostly { .. }) => Some(Cause::TooCostly { distance }),
        _ => match found.radius {
            Some(radius) => (radius < own.radius()).then_some(Cause::SmallerRadius { radius }),
            None => Cause::of_erasures(erasures, own.radius(), distance).filter(|_| erasures > 0),
        },
    };
    Ok(Decoding { status, cause, candidates: sifted.candidates, ..found })
}

/// The codewords that the candidates of the parent stand for.
pub(crate) fn project_all(embedding: &Embedding, found: &Decoding) -> impl Iterator<Item = Vec<u16>> {
    found.candidates.iter().filter_map(|candidate| Some(embedding.project(&candidate.codeword)?.collect()))
}

/// A valid soft word as one of the parent, in which just the codewords of the code are possible.
pub(crate) struct LiftedSoft<'a> {
    form: SoftWord<'a>,
    numbers: Vec<f64>,
}

impl<'a> LiftedSoft<'a> {
    /// An error says that it has too many numbers.
    pub fn new(embedding: &Embedding, word: SoftWord<'a>) -> Result<Self> {
        let extension = &embedding.extension;
        let form = if embedding.is_in_subfield() { SoftWord::LogLikelihoods(&[]) } else { word };
        let length = form.length_for(&embedding.parent)?;
        let width = length / embedding.parent.length();
        let are_likelihoods = matches!(form, SoftWord::LogLikelihoods(_));
        let mut numbers = vec![if are_likelihoods { f64::NEG_INFINITY } else { f64::INFINITY }; length];
        let mut put = |place: usize, own: &[f64]| {
            let lifted = &mut numbers[place * width..][..width];
            if !embedding.is_in_subfield() {
                return lifted.copy_from_slice(own);
            }
            for symbol in (0..extension.small.order()).map(|symbol| symbol as u16) {
                lifted[usize::from(extension.image(symbol))] = word.log_likelihood(own, symbol);
            }
        };
        let own_width = word.numbers().len() / embedding.places.len();
        embedding
            .places
            .iter()
            .zip(word.numbers().chunks(own_width))
            .for_each(|(&place, own)| put(place as usize, own));
        let blank = vec![0.0; own_width];
        embedding.erased.iter().for_each(|&place| put(place, &blank));
        if are_likelihoods {
            embedding.zeros.iter().for_each(|&place| numbers[place * width] = 0.0);
        }
        Ok(Self { form, numbers })
    }

    pub fn word(&self) -> SoftWord<'_> {
        self.form.with_numbers(&self.numbers)
    }
}

/// One of the paper's decoders, for a code with a parent.
#[derive(Debug)]
pub(crate) struct InParent {
    code: Code,
    parent: Box<dyn Decoder>,
}

impl InParent {
    pub fn new(code: &Code, parent: Box<dyn Decoder>) -> Result<Self> {
        if code.embedding().is_some_and(|embedding| !embedding.erased.is_empty()) && !parent.takes_erasures() {
            let reason = "it takes no erasures, which the positions that are left out would be";
            return Err(Error::unsupported(format!("{} on {code}", parent.name()), reason));
        }
        Ok(Self { code: code.clone(), parent })
    }
}

impl Decoder for InParent {
    fn name(&self) -> &str {
        self.parent.name()
    }

    fn code(&self) -> &Code {
        &self.code
    }

    fn radius(&self) -> usize {
        self.parent.radius()
    }

    fn work(&self) -> Work {
        self.parent.work()
    }

    fn decode_with_progress(&self, received: Received<'_>, progress: &Progress) -> Result<Decoding> {
        decode(self, &*self.parent, received, progress)
    }
}
