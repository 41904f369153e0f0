//! Decoding many words in place, with any decoder.

use std::{fmt, sync::Arc};

use rayon::prelude::*;

use super::{
    cause::Cause,
    decoder::{Candidate, Decoder, Decoding, InPlace, Received, Status},
    erasures::ErasureLists,
    soft_word::SoftWord,
};
use crate::{
    code::Packing,
    error::{Error, Result, check_length, check_whole},
    kernel::{Symbol, convert},
    work::{
        Lease, Pool, Progress, Work,
        cut_offs::{BRIEF_WORK, FEWEST_TOGETHER, QUICK_WORK, TOGETHER},
        watch,
    },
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
    in_place: Option<Lease<Box<dyn InPlace>>>,
    /// The word as [`Received`] takes it.
    symbols: Vec<u16>,
    /// Once a packed word has come: its layout, and room for its bits.
    packing: Option<Packing>,
    bits: Vec<u8>,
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
        Self { decoder, in_place: decoder.in_place(), symbols: Vec::new(), packing: None, bits: Vec::new(), outcome }
    }

    /// Makes `word` the nearest codeword found, if there is one. The other arguments are as for [`Received`].
    ///
    /// After [`Error::Cancelled`], the word is either as it was or wholly corrected.
    pub fn decode<S: Symbol>(
        &mut self,
        word: &mut [S],
        erasures: &[usize],
        confidences: Option<&[f64]>,
        progress: &Progress,
    ) -> Result<&Outcome> {
        if let Some(in_place) = self.in_place.as_mut().filter(|_| confidences.is_none()) {
            let outcome = &mut self.outcome;
            outcome.errors.clear();
            outcome.others.clear();
            let length = word.len();
            let errors = &mut outcome.errors;
            (outcome.status, outcome.cause) =
                watch(progress, length, || in_place.decode(S::tag_mut(word), erasures, errors))?;
            outcome.is_codeword = outcome.status != Status::Failed;
            return Ok(&self.outcome);
        }

        self.decoder.code().field().check_storage::<S>()?;
        self.symbols.resize(word.len(), 0);
        convert(&mut self.symbols, word);
        let received = Received { symbols: &self.symbols, erasures, confidences };
        let decoding = self.decoder.decode_with_progress(received, progress)?;
        Ok(self.take(decoding, word))
    }

    /// [`decode`](Self::decode) for a binary word as [`Encoder::encode_packed`](crate::Encoder::encode_packed) writes it.
    ///
    /// Positions count the bits without the padding, which is not read, and is zero in a codeword. With
    /// [`Multistage`](crate::Multistage) and no erasures, a BCH code works on the bytes as they are.
    ///
    /// ```
    /// use hypcode::{BatchDecoder, Multistage, Progress};
    ///
    /// let decoder = Multistage::new(&"bch:k=4096,t=8".parse()?);
    /// let mut sector = [0; 512 + 13];
    /// sector[100] = 0x81;
    /// assert_eq!(BatchDecoder::new(&decoder).decode_packed(&mut sector, &[], &Progress::new())?.errors, [800, 807]);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn decode_packed(&mut self, word: &mut [u8], erasures: &[usize], progress: &Progress) -> Result<&Outcome> {
        let packing = self.packing.map_or_else(|| Packing::of_words(self.decoder.code()), Ok)?;
        self.packing = Some(packing);
        check_length("packed word", word.len(), packing.bytes())?;
        let outcome = &mut self.outcome;
        outcome.errors.clear();
        if let Some(in_place) = self.in_place.as_mut().filter(|_| erasures.is_empty())
            && let Some(ending) = in_place.decode_packed(word, &mut outcome.errors)
        {
            (outcome.status, outcome.cause) = ending;
            outcome.is_codeword = outcome.status != Status::Failed;
            return Ok(&self.outcome);
        }

        let mut bits = std::mem::take(&mut self.bits);
        bits.resize(packing.bits(), 0);
        packing.unpack(word, &mut bits);
        if self.decode(&mut bits, erasures, None, progress)?.is_codeword {
            packing.pack(&bits, word);
        }
        self.bits = bits;
        Ok(&self.outcome)
    }

    /// Makes `word` the likeliest codeword found for a soft word, or if there is none, the hard decisions.
    pub fn decode_soft<S: Symbol>(
        &mut self,
        soft: SoftWord<'_>,
        word: &mut [S],
        progress: &Progress,
    ) -> Result<&Outcome> {
        let code = self.decoder.code();
        code.field().check_storage::<S>()?;
        check_length("word", word.len(), code.length())?;
        let decoding = self.decoder.decode_soft(soft, progress)?;
        if decoding.candidates.is_empty() {
            convert(word, &soft.hard_decisions(code)?);
        }
        Ok(self.take(decoding, word))
    }

    /// Makes a decoding the outcome, and `word` its first candidate.
    fn take<S: Symbol>(&mut self, decoding: Decoding, word: &mut [S]) -> &Outcome {
        let outcome = &mut self.outcome;
        outcome.errors.clear();
        (outcome.status, outcome.cause) = (decoding.status, decoding.cause);
        (outcome.radius, outcome.complete_to) = (decoding.radius, decoding.complete_to);
        outcome.is_codeword = !decoding.candidates.is_empty();
        let mut candidates = decoding.candidates.into_iter();
        if let Some(nearest) = candidates.next() {
            convert(word, &nearest.codeword);
            outcome.errors = nearest.errors;
        }
        outcome.others = candidates.collect();
        outcome
    }

    /// [`decode`](Self::decode) for words with no erasures that lie back to back. `visit` then sees each, in order.
    ///
    /// Short words in one or two variables go several times faster this way, since each takes a lane of a vector.
    ///
    /// ```
    /// use hypcode::{BatchDecoder, Multistage, Progress};
    ///
    /// let decoder = Multistage::new(&"dvb".parse()?);
    /// let (mut packets, mut errors) = (vec![0_u8; 100 * 204], 0);
    /// packets.iter_mut().step_by(30).for_each(|byte| *byte = 9);
    /// BatchDecoder::new(&decoder).decode_all(&mut packets, &Progress::new(), |_, outcome| {
    ///     errors += outcome.errors.len();
    ///     Ok::<(), hypcode::Error>(())
    /// })?;
    /// assert_eq!(errors, 680);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn decode_all<S: Symbol, E: From<Error>>(
        &mut self,
        words: &mut [S],
        progress: &Progress,
        visit: impl FnMut(&mut [S], &Outcome) -> Result<(), E>,
    ) -> Result<(), E> {
        self.decode_all_with_erasures(words, &ErasureLists::default(), progress, visit)
    }

    /// The same with erasures, which lie inside their words. No promise covers it: [`decode_batch`] takes a mask.
    #[doc(hidden)]
    pub fn decode_all_with_erasures<S: Symbol, E: From<Error>>(
        &mut self,
        words: &mut [S],
        erasures: &ErasureLists,
        progress: &Progress,
        mut visit: impl FnMut(&mut [S], &Outcome) -> Result<(), E>,
    ) -> Result<(), E> {
        let n = self.decoder.code().length();
        let field = self.decoder.code().field();
        check_whole(words.len(), n)?;
        field.check_storage::<S>()?;
        for (first, group) in (0..).step_by(TOGETHER).zip(words.chunks_mut(TOGETHER * n)) {
            progress.check().map_err(Error::from)?;
            // A word that is not over the field is named when its turn comes.
            let is_worth_it = group.len() >= FEWEST_TOGETHER * n && field.check(group).is_ok();
            let is_located = is_worth_it
                && self.in_place.as_mut().is_some_and(|in_place| {
                    let each: [_; TOGETHER] = std::array::from_fn(|index| erasures.of(first + index));
                    in_place.locate_together(S::tag(group), &each[..group.len() / n])
                });
            for (index, word) in group.chunks_mut(n).enumerate() {
                let erasures = erasures.of(first + index);
                if let Some(in_place) = self.in_place.as_mut().filter(|_| is_located) {
                    let outcome = &mut self.outcome;
                    outcome.errors.clear();
                    (outcome.status, outcome.cause) =
                        in_place.decode_located(index, S::tag_mut(word), erasures, &mut outcome.errors)?;
                    outcome.is_codeword = outcome.status != Status::Failed;
                } else {
                    self.decode(word, erasures, None, progress)?;
                }
                visit(word, &self.outcome)?;
            }
        }
        Ok(())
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
    check_whole(words.len(), n)?;
    erased.map_or(Ok(()), |erased| check_length("mask of erasures", erased.len(), words.len()))?;
    confidences.map_or(Ok(()), |all| check_length("list of confidences", all.len(), words.len()))?;
    progress.start((words.len() / n) as u64);

    let lists = Arc::new(Pool::default());
    decode_in_shares(decoder, words, n, progress, |batch, first, words, quiet| {
        let place = first * n..first * n + words.len();
        let mut erasures = lists.lease(ErasureLists::default);
        erasures.clear();
        erasures.push_masks(erased.map_or(&[], |all| bytemuck::cast_slice(&all[place.clone()])), n);
        let mut outcomes = Vec::with_capacity(words.len() / n);
        if let Some(confidences) = confidences {
            for (index, (word, own)) in words.chunks_mut(n).zip(confidences[place].chunks(n)).enumerate() {
                outcomes.push(batch.decode(word, erasures.of(index), Some(own), quiet)?.clone());
            }
        } else {
            batch.decode_all_with_erasures(words, &erasures, quiet, |_, outcome| {
                outcomes.push(outcome.clone());
                Ok::<(), Error>(())
            })?;
        }
        Ok(outcomes)
    })
}

/// Shares words of `size` symbols among the threads, and advances `progress` by each.
///
/// `decode` gets a share with the index of its first word, and a progress that passes on a cancel but does not count.
pub(crate) fn decode_in_shares<S: Symbol>(
    decoder: &dyn Decoder,
    words: &mut [S],
    size: usize,
    progress: &Progress,
    decode: impl Fn(&mut BatchDecoder, usize, &mut [S], &Progress) -> Result<Vec<Outcome>> + Sync,
) -> Result<Vec<Outcome>> {
    let count = words_in_a_share(decoder);
    let make = || (BatchDecoder::new(decoder), progress.nested());
    let decode_share = |(batch, quiet): &mut (BatchDecoder, Progress), (index, share): (usize, &mut [S])| {
        progress.check()?;
        decode(batch, index * count, share, quiet).inspect(|outcomes| progress.advance(outcomes.len() as u64))
    };
    if words.len() <= count * size {
        return decode_share(&mut make(), (0, words));
    }
    let shares = words.par_chunks_mut(count * size).enumerate();
    let shares: Vec<Vec<Outcome>> = shares.map_init(make, decode_share).collect::<Result<_>>()?;
    Ok(shares.into_iter().flatten().collect())
}

/// How many words a thread takes at a time. Only those that take microseconds go in groups.
fn words_in_a_share(decoder: &dyn Decoder) -> usize {
    if decoder.work() <= Work::operations(QUICK_WORK) { TOGETHER } else { 1 }
}

/// Whether [`decode_batch`] takes so many words with no confidences in a moment, and on the calling thread alone.
pub fn is_brief(decoder: &dyn Decoder, words: usize) -> bool {
    // Other decoders may start threads themselves.
    words <= words_in_a_share(decoder) && decoder.work() <= Work::operations(BRIEF_WORK) && decoder.in_place().is_some()
}

/// Decodes soft words that lie back to back in `soft`, on all threads. `progress` counts the words.
///
/// Each of `words` becomes the likeliest codeword found, or if there is none, the hard decisions.
///
/// ```
/// use hypcode::{Code, Progress, SoftDecoder, SoftWord, decode_soft_batch};
///
/// let decoder = SoftDecoder::new(&Code::reed_muller(2, 0, 2)?);
/// let llrs = [2.0, -0.5, -0.5, -0.5, -1.0, -1.0, 0.5, -1.0];
/// let mut words = [0_u8; 8];
/// let outcomes = decode_soft_batch(&decoder, SoftWord::Llrs(&llrs), &mut words, &Progress::new())?;
/// assert_eq!(words, [0, 0, 0, 0, 1, 1, 1, 1]);
/// assert_eq!(outcomes[0].errors, [1, 2, 3]);
/// # Ok::<(), hypcode::Error>(())
/// ```
pub fn decode_soft_batch<S: Symbol>(
    decoder: &dyn Decoder,
    soft: SoftWord<'_>,
    words: &mut [S],
    progress: &Progress,
) -> Result<Vec<Outcome>> {
    let code = decoder.code();
    let n = code.length();
    let length = soft.length_for(code)?;
    check_whole(words.len(), n)?;
    check_length(soft.noun(), soft.numbers().len(), (words.len() / n).saturating_mul(length))?;
    // A bad word is named before any work is spent on the others.
    for (index, numbers) in soft.numbers().chunks(length).enumerate() {
        let named = |error| Error::invalid("soft word", format!("word {index}: {error}"));
        soft.with_numbers(numbers).check(code).map_err(named)?;
    }
    progress.start((words.len() / n) as u64);

    let decode = |batch: &mut BatchDecoder, (word, numbers): (&mut [S], &[f64])| {
        progress.check()?;
        let outcome = batch.decode_soft(soft.with_numbers(numbers), word, &progress.nested())?.clone();
        progress.advance(1);
        Ok(outcome)
    };
    let pairs = words.par_chunks_mut(n).zip(soft.numbers().par_chunks(length));
    pairs.map_init(|| BatchDecoder::new(decoder), decode).collect()
}
