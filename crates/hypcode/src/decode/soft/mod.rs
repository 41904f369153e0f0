//! The likeliest codeword for a soft word.
//!
//! `passes` looks for likely codewords, and `proof` tries to show that none is likelier. docs/soft.md has the method.

mod passes;
mod proof;

use std::fmt;

use passes::Passes;

use super::{
    best_effort::Allowance,
    decoder::{Decoder, Decoding, Received, Status},
    johnson::Johnson,
    multistage::Multistage,
    soft_word::{Costs, SoftWord},
};
use crate::{
    code::Code,
    error::{Error, Result},
    limits::{MAX_EFFORT, SOFT_WORK, SOFT_WORK_PER_SYMBOL},
    pool::Pool,
    progress::Progress,
    work::Work,
};

/// The proof gets one part in this many of the work. Where it closes at all, it mostly does so quickly.
const PROOF_SHARE: usize = 16;

/// Finds the likeliest codeword that it can for a [`SoftWord`], and says whether that is proved the likeliest of all.
///
/// The status is [`Status::Decoded`] if so, and else [`Status::Guessed`]. It is [`Status::Failed`] if nothing was found
/// that has any real chance of being the codeword sent. A hard word is decoded as by [`Multistage`].
///
/// ```
/// use hypcode::{Code, Decoder, Progress, SoftDecoder, SoftWord, Status};
///
/// // Three of these eight bits are wrong, but they are the three weakest.
/// let llrs = [2.0, -0.3, 1.5, -0.1, 3.0, 1.0, -0.2, 2.5];
/// let decoder = SoftDecoder::new(&Code::reed_muller(2, 1, 3)?);
/// let decoding = decoder.decode_soft(SoftWord::Llrs(&llrs), &Progress::new())?;
/// assert_eq!((decoding.status, decoding.codeword()), (Status::Decoded, Some(&[0; 8][..])));
/// assert_eq!(decoding.candidates[0].errors, [1, 3, 6]);
/// # Ok::<(), hypcode::Error>(())
/// ```
pub struct SoftDecoder {
    hard: Multistage,
    lists: Johnson,
    effort: f64,
    passes: Pool<Passes>,
}

impl SoftDecoder {
    /// The decoder at the effort 1.
    pub fn new(code: &Code) -> Self {
        Self { hard: Multistage::new(code), lists: Johnson::new(code, None), effort: 1.0, passes: Pool::default() }
    }

    /// The same decoder, which may spend `effort` times the usual work on a word. More finds more, and proves more.
    pub fn with_effort(self, effort: f64) -> Result<Self> {
        if !(effort > 0.0 && effort <= MAX_EFFORT) {
            return Err(Error::invalid("effort", format!("{effort}: expected more than 0, and at most {MAX_EFFORT}")));
        }
        Ok(Self { effort, ..self })
    }

    fn allowance(&self) -> usize {
        (self.code().length().saturating_mul(SOFT_WORK_PER_SYMBOL).max(SOFT_WORK) as f64 * self.effort) as usize
    }
}

/// The likeliest codeword so far.
struct Leader<'a> {
    code: &'a Code,
    costs: &'a Costs<'a>,
    /// At first zero, which is in every code.
    codeword: Vec<u16>,
    cost: f64,
}

impl Leader<'_> {
    /// Takes a codeword of the closure if it is in the code and likelier, and returns whether it did.
    fn offer(&mut self, codeword: Vec<u16>) -> Result<bool> {
        let cost = self.costs.total(&codeword);
        let is_better = cost < self.cost && (self.code.is_downset() || self.code.contains(&codeword)?);
        if is_better {
            (self.codeword, self.cost) = (codeword, cost);
        }
        Ok(is_better)
    }
}

impl Decoder for SoftDecoder {
    fn name(&self) -> &str {
        "soft"
    }

    fn code(&self) -> &Code {
        self.hard.code()
    }

    fn radius(&self) -> usize {
        self.hard.radius()
    }

    fn work(&self) -> Work {
        self.hard.work().plus(Work::operations(self.allowance() as f64))
    }

    fn takes_erasures(&self) -> bool {
        true
    }

    fn takes_soft_words(&self) -> bool {
        true
    }

    fn decode_with_progress(&self, received: Received<'_>, progress: &Progress) -> Result<Decoding> {
        self.hard.decode_with_progress(received, progress)
    }

    fn decode_soft(&self, word: SoftWord<'_>, progress: &Progress) -> Result<Decoding> {
        let (code, costs) = (self.code(), Costs::new(self.code(), word)?);
        let zero = vec![0; code.length()];
        let mut leader = Leader { code, costs: &costs, cost: costs.total(&zero), codeword: zero };
        let for_proof = self.allowance() / PROOF_SHARE;
        let mut allowance = Allowance { left: self.allowance() - for_proof, progress };
        let odds = self
            .passes
            .with(|| Passes::new(&self.hard), |passes| passes.run(&self.lists, &mut leader, &mut allowance))?;

        let is_proved = proof::by_lists(&self.lists, &mut leader, for_proof as u64, progress)?
            || proof::by_trying_all(&mut leader, self.allowance(), progress)?;
        let is_worth_naming =
            leader.cost.is_finite() && (is_proved || odds.is_none_or(|odds| odds.are_real(leader.cost)));
        let decoding = Decoding::new(Received::new(&costs.best), is_worth_naming.then_some(leader.codeword));
        Ok(if is_worth_naming && !is_proved { Decoding { status: Status::Guessed, ..decoding } } else { decoding })
    }
}

impl fmt::Debug for SoftDecoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SoftDecoder").field("code", self.code()).field("effort", &self.effort).finish_non_exhaustive()
    }
}
