//! The likeliest codeword for a soft word. docs/guessing.md teaches the method.
//!
//! ```text
//! decode(word):
//!     give each symbol its cost                                            (costs)
//!     let the stages try the hard decisions                                (hard_decisions)
//!     in rounds of growing work:
//!         run the passes, and keep the cheapest codeword that they find    (search, leader)
//!         if no codeword can be cheaper, it is decoded                     (proof)
//!         if a pass has settled it, or it is as good as certain, stop      (odds)
//!     it is guessed if it has a real chance, and otherwise the word fails
//!     but a codeword near the hard decisions is guessed if its own odds are higher
//! ```
//!
//! A code with a parent over the same field is decoded there, with certain zeros where it is shortened. A subfield subcode
//! has many more checks than its parent, so its own passes come first.

mod by_bits;
mod by_paths;
mod by_symbols;
mod costs;
mod enumeration;
mod hard_decisions;
mod leader;
mod odds;
mod proof;
mod search;
mod spread;

use std::fmt;

use costs::SymbolCosts;
use hard_decisions::NearCodeword;
use leader::{Certainty, Leader};
use odds::{Odds, SURE};
use search::Passes;

use crate::{
    code::{Code, Embedding},
    decode::{
        cause::Cause,
        decoder::{Decoder, Decoding, Received, Status},
        in_parent::{LiftedSoft, project_all},
        johnson::Johnson,
        multistage::Multistage,
        soft_word::SoftWord,
    },
    error::{Error, Result},
    work::{
        Meter, Pool, Progress, Work,
        limits::{MAX_EFFORT, SOFT_WORK, SOFT_WORK_PER_SYMBOL},
    },
};

/// Past the effort 1, each round has at least this many times the work of the one before, if the effort allows.
const ROUND_GROWTH: f64 = 8.0;

/// Finds the likeliest codeword that it can for a [`SoftWord`], and says whether that is proved the likeliest of all.
///
/// The status is [`Status::Decoded`] if so, and else [`Status::Guessed`]. It is [`Status::Failed`] if nothing was found
/// that has any real chance of being the codeword sent, and no possible one is within half the distance of the hard
/// decisions. One that is within it is guessed in place of a likelier one that may well be chance, since bursts defy a
/// receiver's values. A hard word is decoded as by [`Multistage`].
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
    parent: Option<Box<Self>>,
}

impl SoftDecoder {
    /// The decoder at the effort 1.
    pub fn new(code: &Code) -> Self {
        // On one axis in characteristic 2, the parent would only search the same bits with more checks on them.
        let is_of_use = |embedding: &&Embedding| {
            !embedding.is_in_subfield() || code.grid().variables() > 1 || code.field().characteristic() != 2
        };
        let parent = code.embedding().filter(is_of_use).map(|embedding| Box::new(Self::new(&embedding.parent)));
        Self {
            hard: Multistage::new(code),
            lists: Johnson::new(code, None),
            effort: 1.0,
            passes: Pool::default(),
            parent,
        }
    }

    /// The same decoder, which may spend `effort` times the usual work on a word.
    ///
    /// What is past 1 goes only to the words that the usual work leaves in doubt.
    pub fn with_effort(self, effort: f64) -> Result<Self> {
        if !(effort > 0.0 && effort <= MAX_EFFORT) {
            return Err(Error::invalid("effort", format!("{effort}: expected more than 0, and at most {MAX_EFFORT}")));
        }
        let parent = self.parent.map(|parent| parent.with_effort(effort).map(Box::new)).transpose()?;
        Ok(Self { effort, parent, ..self })
    }

    /// The operations allowed in each round: the usual ones first, and those of the whole effort last.
    fn rounds(&self) -> Vec<u64> {
        let usual = self.code().length().saturating_mul(SOFT_WORK_PER_SYMBOL).max(SOFT_WORK) as f64;
        let mut efforts = Vec::new();
        if self.effort > 1.0 {
            let smaller = |effort: &f64| Some(effort / ROUND_GROWTH).filter(|&smaller| smaller >= ROUND_GROWTH);
            efforts.extend(std::iter::successors(Some(self.effort), smaller));
        }
        efforts.push(self.effort.min(1.0));
        efforts.iter().rev().map(|effort| (usual * effort) as u64).collect()
    }

    /// Leaves the likeliest codeword that it finds in the lead, and says how sure that is.
    fn search(
        &self,
        passes: &mut Passes,
        word: SoftWord<'_>,
        leader: &mut Leader,
        progress: &Progress,
    ) -> Result<Standing> {
        let Leader { code, costs, .. } = *leader;
        let rounds = self.rounds();
        progress.start(rounds.iter().sum());
        let most_work = rounds[rounds.len() - 1];
        // Over GF(2) a single path is faster and stronger than the stages, which are then the last resort.
        let is_binary = costs.q == 2 && !code.is_subcode();
        let mut near = None;
        if !is_binary {
            near = hard_decisions::decode(&mut passes.corrector, leader, most_work, progress)?;
            if proof::by_distance(leader) {
                return Ok(Standing::proved(leader));
            }
            // A Reed-Solomon code has no more neighbours than the odds allow for.
            if code.grid().variables() == 1 && near.as_ref().is_some_and(|near| near.odds >= SURE) {
                leader.certainty = Certainty::Settled;
            }
        }

        let as_given = Odds::at(code, costs, 0.0);
        let odds = as_given.for_passes(code, costs);
        let AfterRounds { wants_more, mut best_odds } = self.run_rounds(passes, leader, &odds, progress)?;
        if leader.is_in_doubt(&odds) && self.ask_parent(word, leader, progress)? {
            best_odds = odds.at_best(code, costs, leader.cost);
        }
        if leader.certainty == Certainty::Proved {
            return Ok(Standing::proved(leader));
        }
        if is_binary && (leader.is_open() || !as_given.are_real(code, leader.cost, best_odds)) {
            near = hard_decisions::decode(&mut passes.corrector, leader, most_work, progress)?;
            if proof::by_distance(leader) {
                return Ok(Standing::proved(leader));
            }
            best_odds = odds.at_best(code, costs, leader.cost);
        }

        let is_near = near.is_some() && leader.cost.is_finite();
        Ok(if let Some(NearCodeword { codeword, .. }) = near.filter(|near| best_odds < near.odds.min(SURE)) {
            Standing::Near(codeword)
        } else if is_near || as_given.are_real(code, leader.cost, best_odds) {
            Standing::Likely
        } else if as_given.is_too_noisy(code, costs) {
            Standing::Failed(Some(Cause::TooNoisy))
        } else {
            Standing::Failed((wants_more && self.effort < MAX_EFFORT).then_some(Cause::OutOfWork))
        })
    }

    /// In a subfield subcode, offers what the parent finds. Returns whether that has taken the lead.
    fn ask_parent(&self, word: SoftWord<'_>, leader: &mut Leader, progress: &Progress) -> Result<bool> {
        let Some((parent, embedding)) = self.parent.as_ref().zip(self.code().embedding()) else { return Ok(false) };
        let Ok(lifted) = LiftedSoft::new(embedding, word) else { return Ok(false) };
        let found = parent.decode_soft(lifted.word(), &progress.nested())?;
        if found.status == Status::Decoded || found.cause == Some(Cause::Impossible) {
            leader.certainty = Certainty::Proved;
        }
        leader.offer_all(project_all(embedding, &found))
    }

    /// Runs the passes and the proof while the leader is in doubt.
    fn run_rounds(
        &self,
        passes: &mut Passes,
        leader: &mut Leader,
        odds: &Odds,
        progress: &Progress,
    ) -> Result<AfterRounds> {
        let Leader { code, costs, .. } = *leader;
        let mut after = AfterRounds { wants_more: false, best_odds: f64::NEG_INFINITY };
        for work in self.rounds() {
            let end_of_round = progress.done() + work;
            after.wants_more = passes.run(&self.lists, leader, odds, &mut Meter::new(work, progress))?;
            progress.check()?;
            proof::attempt(&self.lists, &mut passes.enumerator, leader, work, progress)?;
            if leader.certainty == Certainty::Proved {
                break;
            }
            after.best_odds = odds.at_best(code, costs, leader.cost);
            // The paths often reach a neighbour of the codeword sent, which has high odds too.
            if !leader.is_open() || (costs.q > 2 && after.best_odds >= SURE) {
                break;
            }
            progress.advance(end_of_round.saturating_sub(progress.done()));
        }
        Ok(after)
    }
}

struct AfterRounds {
    /// Whether more work would let the passes go further.
    wants_more: bool,
    /// Those of the leader at its best scale, unless it is proved.
    best_odds: f64,
}

/// What the search has come to.
enum Standing {
    Likeliest,
    Likely,
    /// It may well be a chance likeness, and this codeword is near the hard decisions.
    Near(Vec<u16>),
    Failed(Option<Cause>),
}

impl Standing {
    /// For a leader that no codeword is likelier than.
    fn proved(leader: &Leader) -> Self {
        if leader.cost.is_finite() { Self::Likeliest } else { Self::Failed(Some(Cause::Impossible)) }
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
        self.hard.work().plus(Work::operations(self.rounds().iter().sum::<u64>() as f64))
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
        let embedding = self.code().embedding().filter(|embedding| !embedding.is_in_subfield());
        if let Some((parent, embedding)) = self.parent.as_ref().zip(embedding) {
            let decisions = word.hard_decisions(self.code())?;
            let found = parent.decode_soft(LiftedSoft::new(embedding, word)?.word(), progress)?;
            let own = Decoding::new(Received::new(&decisions), project_all(embedding, &found));
            let status = if own.candidates.is_empty() { Status::Failed } else { found.status };
            return Ok(Decoding { status, cause: found.cause, ..own });
        }
        let costs = SymbolCosts::new(self.code(), word)?;
        let mut leader = Leader::new(self.code(), &costs);
        let standing =
            self.passes.with(|| Passes::new(&self.hard), |passes| self.search(passes, word, &mut leader, progress))?;
        let received = Received::new(&costs.best);
        let guessed = |codeword| Decoding { status: Status::Guessed, ..Decoding::new(received, [codeword]) };
        Ok(match standing {
            Standing::Likeliest => Decoding::new(received, [leader.codeword]),
            Standing::Likely => guessed(leader.codeword),
            Standing::Near(codeword) => guessed(codeword),
            Standing::Failed(cause) => Decoding { cause, ..Decoding::new(received, None) },
        })
    }
}

impl fmt::Debug for SoftDecoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SoftDecoder").field("code", self.code()).field("effort", &self.effort).finish_non_exhaustive()
    }
}
