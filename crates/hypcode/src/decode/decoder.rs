//! What every decoder takes, promises and returns.

use std::{fmt, sync::Arc};

use super::{cause::Cause, soft_word::SoftWord};
use crate::{
    code::Code,
    error::{Error, Result, check_length, check_range},
    kernel::{Symbols, SymbolsMut},
    work::{Lease, Progress, Work},
};

/// A decoder for one code.
///
/// Each keeps one promise: it returns exactly the codewords within its [`radius`](Self::radius), nearest first,
/// unless its [`Status`] says otherwise.
/// Building one does no decoding work, so its radius and its [`work`](Self::work) can be asked for first.
///
/// ```
/// use hypcode::{Code, Decoder, Multistage, Received};
///
/// let decoder = Multistage::new(&Code::reed_solomon(5, 1)?);
/// let decoding = decoder.decode(Received::new(&[1, 3, 3, 2, 0]).with_erasures(&[4]))?;
/// let nearest = &decoding.candidates[0];
/// assert_eq!(nearest.codeword, [1, 3, 0, 2, 4]);
/// assert_eq!((&nearest.errors[..], &nearest.erasures[..]), (&[2][..], &[4][..]));
/// # Ok::<(), hypcode::Error>(())
/// ```
pub trait Decoder: fmt::Debug + Send + Sync {
    /// The name of the method, such as `multistage`.
    fn name(&self) -> &str;

    /// The code that it decodes.
    fn code(&self) -> &Code;

    /// The number of errors that it is sure to correct.
    fn radius(&self) -> usize;

    /// An estimate of the work on one word, at worst.
    ///
    /// With confidences, a code in several variables may take that once for every second symbol up to its distance.
    fn work(&self) -> Work;

    /// Whether it takes erasures. One that does not refuses a word that has any.
    fn takes_erasures(&self) -> bool {
        false
    }

    /// The same for confidences. Unless it says otherwise, it takes them if it takes erasures.
    fn takes_confidences(&self) -> bool {
        self.takes_erasures()
    }

    /// Whether it takes [`SoftWord`]s, in [`decode_soft`](Self::decode_soft).
    fn takes_soft_words(&self) -> bool {
        false
    }

    /// Whether it may also return a codeword from past its radius, as [`Status::Guessed`].
    fn guesses(&self) -> bool {
        false
    }

    /// Decodes one word. A long search reports to `progress`, and stops with [`Error::Cancelled`] when told to.
    fn decode_with_progress(&self, received: Received<'_>, progress: &Progress) -> Result<Decoding>;

    /// Decodes one word. An error means invalid input; too much damage gives [`Status::Failed`].
    fn decode(&self, received: Received<'_>) -> Result<Decoding> {
        self.decode_with_progress(received, &Progress::new())
    }

    /// Finds the likeliest codeword that it can, as [`SoftDecoder`](crate::SoftDecoder) describes.
    ///
    /// The candidate's errors are where it differs from the [hard decisions](SoftWord::hard_decisions).
    fn decode_soft(&self, _word: SoftWord<'_>, _progress: &Progress) -> Result<Decoding> {
        Err(Error::unsupported(format!("{} with soft input", self.name()), "only the decoder soft takes it"))
    }

    /// A faster way to the same results, which only this crate's decoders can offer.
    #[doc(hidden)]
    fn in_place(&self) -> Option<Lease<Box<dyn InPlace>>> {
        None
    }
}

/// The working memory of a decoder that finds one codeword at most, and needs no allocation for it.
pub trait InPlace: Send {
    /// Corrects `word` if it can, and appends the positions of its errors.
    fn decode(
        &mut self,
        word: SymbolsMut,
        erasures: &[usize],
        errors: &mut Vec<usize>,
    ) -> Result<(Status, Option<Cause>)>;

    /// The same for a valid word of packed bits with no erasures, if it has a way that is faster than unpacking them.
    fn decode_packed(&mut self, _word: &mut [u8], _errors: &mut Vec<usize>) -> Option<(Status, Option<Cause>)> {
        None
    }

    /// Finds the errata of up to 64 valid words at once, each with its distinct erasures, and returns true, if that is faster.
    fn locate_together(&mut self, words: Symbols, erasures: &[&[usize]]) -> bool;

    /// Then, [`decode`](Self::decode) for the word with this index among them.
    fn decode_located(
        &mut self,
        index: usize,
        word: SymbolsMut,
        erasures: &[usize],
        errors: &mut Vec<usize>,
    ) -> Result<(Status, Option<Cause>)>;
}

/// A shared decoder, so that one can stand under several others.
impl<D: Decoder + ?Sized> Decoder for Arc<D> {
    fn name(&self) -> &str {
        (**self).name()
    }

    fn code(&self) -> &Code {
        (**self).code()
    }

    fn radius(&self) -> usize {
        (**self).radius()
    }

    fn work(&self) -> Work {
        (**self).work()
    }

    fn takes_erasures(&self) -> bool {
        (**self).takes_erasures()
    }

    fn takes_confidences(&self) -> bool {
        (**self).takes_confidences()
    }

    fn takes_soft_words(&self) -> bool {
        (**self).takes_soft_words()
    }

    fn decode_soft(&self, word: SoftWord<'_>, progress: &Progress) -> Result<Decoding> {
        (**self).decode_soft(word, progress)
    }

    fn guesses(&self) -> bool {
        (**self).guesses()
    }

    fn decode_with_progress(&self, received: Received<'_>, progress: &Progress) -> Result<Decoding> {
        (**self).decode_with_progress(received, progress)
    }

    fn in_place(&self) -> Option<Lease<Box<dyn InPlace>>> {
        (**self).in_place()
    }
}

/// A received word, with what is known about its symbols.
///
/// ```
/// use hypcode::{Code, Decoder, Multistage, Received};
///
/// let decoder = Multistage::new(&Code::reed_solomon(5, 0)?);
/// let word = Received::new(&[3, 3, 4, 4, 4]);
/// assert_eq!(decoder.decode(word)?.codeword(), Some(&[4; 5][..]));
/// assert_eq!(decoder.decode(word.with_confidences(&[1.0, 1.0, 0.1, 0.2, 0.3]))?.codeword(), Some(&[3; 5][..]));
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Received<'a> {
    /// The symbols. At an erasure, any element.
    pub symbols: &'a [u16],
    /// The positions whose symbols are lost, in any order.
    pub erasures: &'a [usize],
    /// For each symbol a confidence from 0, an erasure, to 1.
    pub confidences: Option<&'a [f64]>,
}

impl<'a> Received<'a> {
    /// A word with no erasures, and equal confidence in every symbol.
    pub fn new(symbols: &'a [u16]) -> Self {
        Self { symbols, erasures: &[], confidences: None }
    }

    /// The same word with these positions erased.
    pub fn with_erasures(self, erasures: &'a [usize]) -> Self {
        Self { erasures, ..self }
    }

    /// The same word with a confidence w for each symbol.
    ///
    /// A codeword then costs (1 − w)/2 where it agrees and (1 + w)/2 where it differs, and is within the radius when
    /// its cost is below half the distance. So nothing is once Σ (1 − w) reaches the distance;
    /// [`BestEffort`](crate::BestEffort) has no such bound. Confidences are rounded to multiples of 2⁻³⁰.
    pub fn with_confidences(self, confidences: &'a [f64]) -> Self {
        Self { confidences: Some(confidences), ..self }
    }

    /// The erasures in order, each once.
    pub(super) fn distinct_erasures(&self) -> Vec<usize> {
        let mut erasures = self.erasures.to_vec();
        erasures.sort_unstable();
        erasures.dedup();
        erasures
    }

    /// The confidence in each symbol, which is 0 at an erasure.
    pub(super) fn weights(&self) -> Vec<f64> {
        let mut weights = self.confidences.map_or_else(|| vec![1.0; self.symbols.len()], <[f64]>::to_vec);
        self.erasures.iter().for_each(|&position| weights[position] = 0.0);
        weights
    }

    /// The erasures, with the symbols of confidence 0, if every other symbol is certain.
    pub(super) fn hard_erasures(&self) -> Option<Vec<usize>> {
        let mut erasures = self.erasures.to_vec();
        for (position, &confidence) in self.confidences.unwrap_or_default().iter().enumerate() {
            match confidence {
                0.0 => erasures.push(position),
                1.0 => {}
                _ => return None,
            }
        }
        Some(erasures)
    }

    /// Checks that `decoder` can take this word: its length and symbols, its erasures and its confidences.
    ///
    /// An implementation of [`Decoder`] calls it first.
    ///
    /// ```
    /// use hypcode::{Code, Multistage, Received};
    ///
    /// let decoder = Multistage::new(&Code::reed_solomon(5, 1)?);
    /// assert!(Received::new(&[0; 5]).with_erasures(&[4]).check_for(&decoder).is_ok());
    /// assert!(Received::new(&[0; 5]).with_erasures(&[5]).check_for(&decoder).is_err());
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn check_for(&self, decoder: &(impl Decoder + ?Sized)) -> Result<()> {
        let code = decoder.code();
        code.check_word(self.symbols)?;
        if !self.erasures.is_empty() && !decoder.takes_erasures() {
            return Err(Error::unsupported(
                format!("{} with erasures", decoder.name()),
                "multistage and johnson take them",
            ));
        }
        if self.confidences.is_some() && !decoder.takes_confidences() {
            return Err(Error::unsupported(
                format!("{} with confidences", decoder.name()),
                "only multistage takes them",
            ));
        }
        check_erasures(self.erasures, code.length())?;
        let Some(confidences) = self.confidences else { return Ok(()) };
        check_length("list of confidences", confidences.len(), code.length())?;
        match confidences.iter().position(|confidence| !(0.0..=1.0).contains(confidence)) {
            Some(position) => Err(Error::invalid(
                "confidence",
                format!("{} at position {position}: expected 0 to 1", confidences[position]),
            )),
            None => Ok(()),
        }
    }
}

pub(super) fn check_erasures(erasures: &[usize], length: usize) -> Result<()> {
    erasures.iter().try_for_each(|&position| check_range("the erased position", position, 0, length - 1))
}

/// How decoding ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// The candidates are all the codewords within the radius, and there is at least one. For a soft word, the
    /// candidate is proved the likeliest.
    Decoded,
    /// Nothing was found that the decoder guarantees. The candidate is a codeword from further away, or the likeliest found.
    Guessed,
    /// There is no candidate: no codeword is within the radius, unless [`Decoding::cause`] has another reason.
    Failed,
    /// The candidates, if any, are within the radius, but there may be others past [`Decoding::complete_to`].
    Incomplete,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Decoded => "decoded",
            Self::Guessed => "guessed",
            Self::Failed => "failed",
            Self::Incomplete => "incomplete",
        })
    }
}

/// What a decoder found for one word.
///
/// ```
/// use hypcode::{Code, Decoder, Multistage, Received, Status};
///
/// let decoder = Multistage::new(&Code::reed_solomon(5, 1)?);
/// assert_eq!(decoder.decode(Received::new(&[1, 3, 3, 2, 4]))?.candidates[0].errors, [2]);
/// assert_eq!(decoder.decode(Received::new(&[0, 0, 1, 1, 3]))?.status, Status::Failed);
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoding {
    /// How it ended.
    pub status: Status,
    /// The codewords, nearest first, and in lexicographic order when equally near.
    pub candidates: Vec<Candidate>,
    /// How often the method called the decoder that it stands on, counted as in the paper's table.
    pub calls: u64,
    /// If the word was not decoded, and for more than too many errors, why.
    pub cause: Option<Cause>,
    /// The radius for this word, from a decoder whose radius can depend on the erasures.
    pub radius: Option<usize>,
    /// From a decoder that proves its lists, the radius up to which this one is proved whole, if there is any.
    pub complete_to: Option<usize>,
}

/// A codeword, and how it differs from the received word.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Candidate {
    /// The codeword.
    pub codeword: Vec<u16>,
    /// The positions changed, in order, leaving out the erased ones.
    pub errors: Vec<usize>,
    /// The positions filled, in order.
    pub erasures: Vec<usize>,
}

impl Decoding {
    /// The result of a decoder that found these codewords for `received`, in one call. Repeats are dropped.
    ///
    /// It is for implementing [`Decoder`], and takes on trust that they are all the codewords within the radius.
    pub fn new(received: Received<'_>, codewords: impl IntoIterator<Item = Vec<u16>>) -> Self {
        let erasures = received.distinct_erasures();
        let candidate = |codeword: Vec<u16>| {
            let differences = codeword.iter().zip(received.symbols).enumerate().filter(|(_, (a, b))| a != b);
            let errors = differences
                .map(|(position, _)| position)
                .filter(|position| erasures.binary_search(position).is_err())
                .collect();
            Candidate { codeword, errors, erasures: erasures.clone() }
        };
        let mut candidates: Vec<_> = codewords.into_iter().map(candidate).collect();
        candidates.sort_by(|a, b| (a.errors.len(), &a.codeword).cmp(&(b.errors.len(), &b.codeword)));
        candidates.dedup();
        Self {
            status: if candidates.is_empty() { Status::Failed } else { Status::Decoded },
            candidates,
            calls: 1,
            cause: None,
            radius: None,
            complete_to: None,
        }
    }

    /// Keeps the candidates that lie in `code`.
    pub(super) fn within(mut self, code: &Code) -> Result<Self> {
        for candidate in std::mem::take(&mut self.candidates) {
            if code.contains(&candidate.codeword)? {
                self.candidates.push(candidate);
            }
        }
        Ok(if self.candidates.is_empty() && self.status != Status::Incomplete {
            Self { status: Status::Failed, ..self }
        } else {
            self
        })
    }

    /// The nearest codeword found.
    pub fn codeword(&self) -> Option<&[u16]> {
        self.candidates.first().map(|candidate| &candidate.codeword[..])
    }
}

/// The number of positions where two words differ.
pub(super) fn distance(a: &[u16], b: &[u16]) -> usize {
    a.iter().zip(b).filter(|(a, b)| a != b).count()
}
