//! Decoding many words in place, with any decoder.

use std::fmt;

use rayon::prelude::*;

use super::{
    cause::Cause,
    decoder::{Candidate, Decoder, InPlace, Received, Status},
};
use crate::{
    error::{Error, Result, check_length},
    kernel::{Symbol, convert},
    progress::Progress,
};

/// What became of a word that was decoded in place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// How it ended.
    pub status: Status,
    /// Whether the word is now the nearest codeword found. If not, none was found, and it is as it was.
    pub is_codeword: bool,
    /// If the word was not decoded, and for more than too many errors, why.
    pub cause: Option<Cause>,
    /// The positions changed, leaving out the erased ones, in no set order.
    pub errors: Vec<usize>,
    /// The further codewords of a list, nearest first.
    pub others: Vec<Candidate>,
    /// As in a [`Decoding`](crate::Decoding).
    pub radius: Option<usize>,
    /// As in a [`Decoding`](crate::Decoding).
    pub complete_to: Option<usize>,
}

/// Decodes word after word in place, by the fastest way that a decoder has. Let each thread make its own.
///
/// With [`Multistage`](crate::Multistage) and no confidences, it allocates nothing once it has seen a few words.
///
/// ```
/// use hypcode::{BatchDecoder, Code, DecoderChoice, Progress};
///
/// let decoder = DecoderChoice::new().build(&Code::reed_solomon(5, 1)?)?;
/// let mut batch = BatchDecoder::new(&*decoder);
/// let mut word = [1_u8, 3, 3, 2, 0];
/// assert_eq!(batch.decode(&mut word, &[4], None, &Progress::new())?.errors, [2]);
/// assert_eq!(word, [1, 3, 0, 2, 4]);
/// # Ok::<(), hypcode::Error>(())
/// ```
pub struct BatchDecoder<'a> {
    decoder: &'a dyn Decoder,
    in_place: Option<Box<dyn InPlace>>,
    /// The word as [`Received`] takes it.
    symbols: Vec<u16>,
    outcome: Outcome,
}

impl<'a> BatchDecoder<'a> {
    /// Working memory for `decoder`.
    pub fn new(decoder: &'a dyn Decoder) -> Self {
        let outcome = Outcome {
            status: Status::Failed,
            is_codeword: false,
            cause: None,
            errors: Vec::new(),
            others: Vec::new(),
            radius: None,
            complete_to: None,
        };
        Self { decoder, in_place: decoder.in_place(), symbols: Vec::new(), outcome }
    }

    /// Makes `word` the nearest codeword found, if there is one. The other arguments are as for [`Received`].
    pub fn decode<S: Symbol>(
        &mut self,
        word: &mut [S],
        erasures: &[usize],
        confidences: Option<&[f64]>,
        progress: &Progress,
    ) -> Result<&Outcome> {
        let outcome = &mut self.outcome;
        outcome.errors.clear();
        outcome.others.clear();
        if let Some(in_place) = self.in_place.as_mut().filter(|_| confidences.is_none()) {
            (outcome.status, outcome.cause) = in_place.decode(S::tag_mut(word), erasures, &mut outcome.errors)?;
            outcome.is_codeword = outcome.status == Status::Decoded;
            return Ok(outcome);
        }

        self.decoder.code().field().check_storage::<S>()?;
        self.symbols.resize(word.len(), 0);
        convert(&mut self.symbols, word);
        let received = Received { symbols: &self.symbols, erasures, confidences };
        let decoding = self.decoder.decode_with_progress(received, progress)?;
        (outcome.status, outcome.cause) = (decoding.status, decoding.cause);
        (outcome.radius, outcome.complete_to) = (decoding.radius, decoding.complete_to);
        outcome.is_codeword = !decoding.candidates.is_empty();
        let mut candidates = decoding.candidates.into_iter();
        if let Some(nearest) = candidates.next() {
            convert(word, &nearest.codeword);
            outcome.errors = nearest.errors;
        }
        outcome.others.extend(candidates);
        Ok(outcome)
    }
}

impl fmt::Debug for BatchDecoder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BatchDecoder").field("decoder", &self.decoder).finish_non_exhaustive()
    }
}

/// Decodes words that lie back to back, in place and on all threads. `progress` counts the words.
///
/// `erased` and `confidences` have an entry for each symbol. After an error, some words may have been decoded.
///
/// ```
/// use hypcode::{Code, Multistage, Progress, Status, decode_batch};
///
/// let mut words = [1_u8, 3, 3, 2, 4, 0, 0, 1, 1, 3];
/// let outcomes = decode_batch(&Multistage::new(&Code::reed_solomon(5, 1)?), &mut words, None, None, &Progress::new())?;
/// assert_eq!([outcomes[0].status, outcomes[1].status], [Status::Decoded, Status::Failed]);
/// assert_eq!(words, [1, 3, 0, 2, 4, 0, 0, 1, 1, 3]);
/// # Ok::<(), hypcode::Error>(())
/// ```
pub fn decode_batch<S: Symbol>(
    decoder: &dyn Decoder,
    words: &mut [S],
    erased: Option<&[bool]>,
    confidences: Option<&[f64]>,
    progress: &Progress,
) -> Result<Vec<Outcome>> {
    let n = decoder.code().length();
    if !words.len().is_multiple_of(n) {
        return Err(Error::invalid("batch", format!("{} symbols are no whole number of words of {n}", words.len())));
    }
    erased.map_or(Ok(()), |erased| check_length("mask of erasures", erased.len(), words.len()))?;
    confidences.map_or(Ok(()), |all| check_length("list of confidences", all.len(), words.len()))?;
    progress.start((words.len() / n) as u64);

    let make = || (BatchDecoder::new(decoder), Vec::new(), progress.nested());
    let decode = |(batch, erasures, quiet): &mut (BatchDecoder, Vec<usize>, Progress),
                  (index, word): (usize, &mut [S])| {
        progress.check()?;
        let place = index * n..(index + 1) * n;
        erasures.clear();
        if let Some(erased) = erased {
            erasures.extend((0..n).filter(|position| erased[place.start + position]));
        }
        let outcome = batch.decode(word, erasures, confidences.map(|all| &all[place]), quiet)?.clone();
        progress.advance(1);
        Ok(outcome)
    };
    words.par_chunks_mut(n).enumerate().map_init(make, decode).collect()
}
