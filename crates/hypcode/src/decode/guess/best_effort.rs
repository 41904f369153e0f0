//! Decoding past the radius, by all that may find a codeword there.

use std::sync::OnceLock;

use super::{
    passes::{Filling, Hints, Likelihood, Rounds, by_flips, fill_erasures},
    soft::SoftDecoder,
};
use crate::{
    code::{Code, Embedding},
    decode::{
        cause::Cause,
        decoder::{Decoder, Decoding, Received, Status},
        in_parent::Lifted,
        johnson::{Johnson, Nearest},
        methods::Budget,
        multistage::{Corrector, Multistage},
        soft_word::SoftWord,
    },
    error::Result,
    work::{
        Meter, Pool, Progress, Work,
        limits::{BEST_EFFORT_WORK, BEST_EFFORT_WORK_PER_SYMBOL, MAX_ELIMINATION_WORK},
        watch,
    },
};

/// Goes on where another decoder fails, and marks what it finds as [`Status::Guessed`].
///
/// Inside the other decoder's radius the answer is that decoder's. Outside it the result is a codeword or a failure,
/// after a bounded amount of work.
///
/// 1. The stages of [`Multistage`] go on with their cheapest candidates.
/// 2. Linear algebra fills any erasures that determine the codeword, or finds that [several](Cause::SeveralCodewords) fit.
/// 3. The stages run with probabilities, along each axis in turn, as in belief propagation.
/// 4. The list decoders look for a nearer codeword, as far as the bound on work lets them.
///
/// A shortened or punctured code takes those steps in its parent. If that leads out of the code, and in a subfield subcode,
/// the word goes to the [`SoftDecoder`], which knows the code's own checks. A few symbols are then changed at random,
/// in case that brings a nearer codeword within the radius.
///
/// ```
/// use hypcode::{BestEffort, Code, Decoder, Multistage, Received, Status};
///
/// let decoder = BestEffort::new(Box::new(Multistage::new(&Code::hyperbolic(32, 257, 2)?)));
/// let word: Vec<u16> = (0..1024_u32).map(|at| if at * at * 37 % 1021 < 190 { 1 + at as u16 % 31 } else { 0 }).collect();
/// let decoding = decoder.decode(Received::new(&word))?;
/// assert_eq!((decoding.status, decoding.codeword()), (Status::Guessed, Some(&[0; 1024][..])));
/// assert!(decoding.candidates[0].errors.len() > 180);
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Debug)]
pub struct BestEffort {
    base: Box<dyn Decoder>,
    correctors: Pool<Corrector>,
    rounds: Pool<Rounds>,
    lists: Johnson,
    /// Over GF(2) a hard word is a soft one, and lines of two bits have little to list.
    /// A subcode has it for its own checks.
    soft: Option<SoftDecoder>,
    /// If the code is decoded in a parent over the same field.
    parent: Option<Box<Self>>,
    /// How far the paper's decoders reach within the bound, once that has been needed.
    reach: OnceLock<usize>,
}

/// The most numbers in the soft word that a hard one is made.
const MOST_LIKELIHOODS: usize = 1 << 22;

/// The most operations that each way of guessing spends on one word.
fn allowance(code: &Code) -> u64 {
    code.length().saturating_mul(BEST_EFFORT_WORK_PER_SYMBOL).max(BEST_EFFORT_WORK) as u64
}

impl BestEffort {
    /// Extends `base`, and keeps its name and its radius.
    pub fn new(base: Box<dyn Decoder>) -> Self {
        let lists = Johnson::new(base.code(), None).with_budget(Work::operations(allowance(base.code()) as f64));
        let code = base.code();
        let soft = (code.field().order() == 2 || code.is_subcode()).then(|| SoftDecoder::new(code));
        let embedding = code.embedding().filter(|embedding| !embedding.is_in_subfield());
        let parent = embedding.map(|embedding| Box::new(Self::new(Box::new(Multistage::new(&embedding.parent)))));
        Self { base, soft, parent, correctors: Pool::default(), rounds: Pool::default(), lists, reach: OnceLock::new() }
    }

    /// A codeword, or else the cause, if there is more to say than the base decoder has.
    fn guess(&self, received: Received, progress: &Progress) -> Result<Result<Vec<u16>, Option<Cause>>> {
        let code = self.code();
        let word = received.symbols;
        if let Some(embedding) = code.embedding() {
            return self.guess_in_parent(embedding, received, progress);
        }
        let Some(mut erasures) = received.hard_erasures() else {
            // Only the rounds can use confidences between 0 and 1.
            return Ok(self.by_rounds(received, progress)?.ok_or(None));
        };
        erasures.sort_unstable();
        erasures.dedup();

        let mut nearest = self.by_stages(word, &erasures, progress)?;
        // With δ erasures or more, the stages may miss even a codeword that has no error.
        if nearest.unproved == 0 && !nearest.is_proved() {
            let budget = if nearest.found.is_some() { allowance(code) as f64 } else { MAX_ELIMINATION_WORK };
            match fill_erasures(code, word, &erasures, budget, progress)? {
                Filling::One(codeword) => return Ok(Ok(codeword)),
                Filling::Several(dimension) => return Ok(Err(Some(Cause::SeveralCodewords { dimension }))),
                Filling::None => nearest.unproved = 1,
                Filling::Unknown => {}
            }
        }
        // Over GF(2) the stages often guess a codeword that is not the nearest.
        let wants_rounds = nearest.found.is_none() || (self.soft.is_some() && !nearest.is_proved());
        if wants_rounds && let Some(codeword) = self.by_rounds(received, progress)? {
            nearest.offer(codeword, word, &erasures);
        }
        if !nearest.is_proved() {
            self.lists.approach(&mut nearest, word, &erasures, progress)?;
        }
        if !nearest.is_proved() && erasures.is_empty() {
            self.by_the_paper(&mut nearest, word, progress)?;
        }
        Ok(nearest.found.map(|(codeword, _)| codeword).ok_or(None))
    }

    fn guess_in_parent(
        &self,
        embedding: &Embedding,
        received: Received,
        progress: &Progress,
    ) -> Result<Result<Vec<u16>, Option<Cause>>> {
        let code = self.code();
        let erasures = received.hard_erasures().map(|erasures| received.with_erasures(&erasures).distinct_erasures());
        // The parent may have several codewords that fit, where the subcode has one.
        if let Some(erasures) =
            erasures.as_ref().filter(|erasures| code.is_subcode() && erasures.len() >= code.distance())
        {
            match fill_erasures(code, received.symbols, erasures, MAX_ELIMINATION_WORK, progress)? {
                Filling::One(codeword) => return Ok(Ok(codeword)),
                Filling::Several(dimension) => return Ok(Err(Some(Cause::SeveralCodewords { dimension }))),
                Filling::None | Filling::Unknown => {}
            }
        }
        if let Some(parent) = &self.parent {
            match parent.guess(Lifted::new(embedding, received).received(), progress)? {
                Ok(codeword) => {
                    if let Some(symbols) = embedding.project(&codeword) {
                        return Ok(Ok(symbols.collect()));
                    }
                }
                Err(None) => return Ok(Err(None)),
                Err(cause) if !code.is_subcode() => return Ok(Err(cause)),
                Err(_) => {}
            }
        }
        let likeliest = self.as_soft_word(received, progress)?;
        let Some(erasures) = erasures else { return Ok(likeliest.ok_or(None)) };
        let mut nearest = Nearest { found: None, unproved: 0 };
        likeliest.into_iter().for_each(|codeword| nearest.offer(codeword, received.symbols, &erasures));
        let to_beat = nearest.found.as_ref().map_or(usize::MAX, |(_, errors)| *errors);
        let meter = &mut Meter::new(allowance(code), progress);
        let flip = |corrector: &mut Corrector| by_flips(corrector, code, (received.symbols, &erasures), to_beat, meter);
        let flipped = self.correctors.with(|| Multistage::new(code).corrector(), flip)?;
        Ok(flipped.or(nearest.found.map(|(codeword, _)| codeword)).ok_or(None))
    }

    /// What the soft decoder finds, if a symbol is as much likelier than the others as its weight says.
    fn as_soft_word(&self, received: Received, progress: &Progress) -> Result<Option<Vec<u16>>> {
        let q = self.code().field().order();
        let is_small = q == 2 || q * self.code().length() <= MOST_LIKELIHOODS;
        let Some(soft) = self.soft.as_ref().filter(|_| is_small) else { return Ok(None) };
        let weighted = received.weights().into_iter().zip(received.symbols);
        let mut decoding = if q == 2 {
            let llrs = Vec::from_iter(weighted.map(|(weight, &bit)| if bit == 1 { -weight } else { weight }));
            soft.decode_soft(SoftWord::Llrs(&llrs), progress)?
        } else {
            let mut likelihoods = vec![0.0; q * received.symbols.len()];
            likelihoods
                .chunks_mut(q)
                .zip(weighted)
                .for_each(|(row, (weight, &symbol))| row[usize::from(symbol)] = weight);
            soft.decode_soft(SoftWord::LogLikelihoods(&likelihoods), progress)?
        };
        Ok(decoding.candidates.pop().map(|found| found.codeword))
    }

    fn by_stages(&self, word: &[u16], erasures: &[usize], progress: &Progress) -> Result<Nearest> {
        let code = self.code();
        let mut guess = word.to_vec();
        let run = |corrector: &mut Corrector| watch(progress, word.len(), || corrector.guess(&mut guess, erasures));
        let errors = self.correctors.with(|| Multistage::new(code).corrector(), run)?;
        // The stages are sure to find a codeword with 2t + e < δ.
        let unproved = code.distance().saturating_sub(erasures.len()).div_ceil(2);
        Ok(Nearest { found: errors.map(|errors| (guess, errors)), unproved })
    }

    fn by_rounds(&self, received: Received, progress: &Progress) -> Result<Option<Vec<u16>>> {
        let code = self.code();
        if self.soft.is_some() {
            return self.as_soft_word(received, progress);
        }
        let weights = received.weights();
        let mut meter = Meter::new(allowance(code), progress);
        let make = || Rounds::new(code);
        let guess = self.rounds.with(make, |rounds| {
            assumed_error_rates(code, &weights).into_iter().find_map(|rate| {
                let channel = hints(code.field().order(), received.symbols, &weights, rate);
                rounds.propagate(&channel, &mut meter)
            })
        });
        progress.check()?;
        match guess {
            Some(codeword) if code.is_downset() || code.contains(&codeword)? => Ok(Some(codeword)),
            _ => Ok(None),
        }
    }

    /// On some small codes, one of the paper's decoders reaches further than the Johnson decoder's proof has.
    fn by_the_paper(&self, nearest: &mut Nearest, word: &[u16], progress: &Progress) -> Result<()> {
        let budget = Budget(self.lists.work());
        let reach = *self.reach.get_or_init(|| budget.known_reach(self.code()));
        let radius = nearest.found.as_ref().map_or(reach, |(_, errors)| reach.min(errors - 1));
        if radius >= nearest.unproved
            && let Some(decoder) = budget.least_work(self.code(), radius)
            && let Some(found) =
                decoder.decode_with_progress(Received::new(word), progress)?.candidates.into_iter().next()
        {
            nearest.offer(found.codeword, word, &[]);
        }
        Ok(())
    }
}

/// The rates of errors among the confident symbols to try in turn, since a hard word does not tell its channel.
fn assumed_error_rates(code: &Code, weights: &[f64]) -> Vec<f64> {
    /// Nearer than this to the rate of pure noise, a symbol would say next to nothing.
    const SHARE_OF_NOISE: f64 = 0.8;
    /// As good as no errors, with finite likelihoods.
    const NEXT_TO_NONE: f64 = 1e-12;

    // The rounds reach about twice the radius in several variables, and only just past it on one line.
    let errors = code.distance() as f64 * if code.grid().variables() > 1 { 1.0 } else { 0.5 };
    let of_noise = 1.0 - 1.0 / code.field().order() as f64;
    let rate = (errors / code.length() as f64).min(SHARE_OF_NOISE * of_noise);
    // Where symbols are marked as doubtful, those may explain everything, or nearly everything.
    let has_doubts = weights.iter().any(|&weight| weight < 1.0);
    if has_doubts { vec![NEXT_TO_NONE, rate / 8.0, rate] } else { vec![rate] }
}

/// What a word says on a channel where a symbol of weight 1 is wrong at this rate, and one of weight 0 is noise.
fn hints(q: usize, symbols: &[u16], weights: &[f64], rate: f64) -> Vec<Hints> {
    let hint = |(&symbol, &weight): (&u16, &f64)| {
        let doubt = weight * rate + (1.0 - weight) * (1.0 - 1.0 / q as f64);
        [Likelihood::of_doubt(q, symbol, doubt), Likelihood::NONE]
    };
    symbols.iter().zip(weights).map(hint).collect()
}

impl Decoder for BestEffort {
    fn name(&self) -> &str {
        self.base.name()
    }

    fn code(&self) -> &Code {
        self.base.code()
    }

    fn radius(&self) -> usize {
        self.base.radius()
    }

    fn work(&self) -> Work {
        self.base.work().plus(Work::operations(3.0 * allowance(self.code()) as f64))
    }

    fn takes_erasures(&self) -> bool {
        self.base.takes_erasures()
    }

    fn takes_confidences(&self) -> bool {
        self.base.takes_confidences()
    }

    fn guesses(&self) -> bool {
        true
    }

    fn decode_with_progress(&self, received: Received<'_>, progress: &Progress) -> Result<Decoding> {
        let decoding = self.base.decode_with_progress(received, progress)?;
        if decoding.status != Status::Failed {
            return Ok(decoding);
        }
        Ok(match self.guess(received, progress)? {
            Ok(codeword) => Decoding {
                status: Status::Guessed,
                candidates: Decoding::new(received, [codeword]).candidates,
                ..decoding
            },
            Err(cause) => Decoding { cause: cause.or(decoding.cause), ..decoding },
        })
    }
}
