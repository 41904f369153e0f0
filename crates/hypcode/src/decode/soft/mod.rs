//! The likeliest codeword for a soft word.
//!
//! `passes` looks for likely codewords, `odds` tells whether one is worth naming, and `proof` tries to show that none is
//! likelier. docs/soft.md has the method.

mod odds;
mod passes;
mod proof;

use std::fmt;

use odds::{Odds, SURE, is_atypical};
use passes::Passes;

use super::{
    best_effort::Allowance,
    cause::Cause,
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

/// Past the effort 1, each round has at least this many times the work of the one before, if the effort allows.
const ROUND_GROWTH: f64 = 8.0;

/// Finds the likeliest codeword that it can for a [`SoftWord`], and says whether that is proved the likeliest of all.
///
/// The status is [`Status::Decoded`] if so, and else [`Status::Guessed`]. It is [`Status::Failed`] if nothing was found
/// that has any real chance of being the codeword sent, and no possible one is within half the distance of the hard
/// decisions. A hard word is decoded as by [`Multistage`].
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

    /// The same decoder, which may spend `effort` times the usual work on a word.
    ///
    /// What is past 1 goes only to words for which no codeword is as good as certain, or that one may be a neighbour
    /// of the codeword sent.
    pub fn with_effort(self, effort: f64) -> Result<Self> {
        if !(effort > 0.0 && effort <= MAX_EFFORT) {
            return Err(Error::invalid("effort", format!("{effort}: expected more than 0, and at most {MAX_EFFORT}")));
        }
        Ok(Self { effort, ..self })
    }

    /// The operations allowed in each round: the usual ones first, and those of the whole effort last.
    fn rounds(&self) -> Vec<usize> {
        let usual = self.code().length().saturating_mul(SOFT_WORK_PER_SYMBOL).max(SOFT_WORK) as f64;
        let falling = std::iter::successors(Some(self.effort), |effort| Some(effort / ROUND_GROWTH));
        let is_worth_a_round = |&effort: &f64| effort >= ROUND_GROWTH || (effort == self.effort && effort > 1.0);
        let efforts = falling.take_while(is_worth_a_round).chain([self.effort.min(1.0)]);
        let mut rounds = Vec::from_iter(efforts.map(|effort| (usual * effort) as usize));
        rounds.reverse();
        rounds
    }

    /// Leaves the likeliest codeword that it finds in the lead, and says how sure that is.
    fn search(&self, passes: &mut Passes, leader: &mut Leader, progress: &Progress) -> Result<Verdict> {
        let (code, costs, rounds) = (leader.code, leader.costs, self.rounds());
        progress.start(rounds.iter().sum::<usize>() as u64);
        let is_near = passes.on_hard_decisions(leader, &Allowance { left: rounds[rounds.len() - 1], progress })?;
        if proof::by_distance(leader) {
            return Ok(Verdict::proved(leader));
        }

        let as_given = Odds::at(code, costs, 0.0);
        let odds = as_given.for_passes(code, costs);
        let mut wants_more = false;
        let mut best_odds = f64::NEG_INFINITY;
        for (round, work) in rounds.into_iter().enumerate() {
            let (done, cost_before) = (progress.done(), leader.cost);
            let for_proof = work / PROOF_SHARE;
            let mut allowance = Allowance { left: work - for_proof, progress };
            let run = passes.run(&self.lists, leader, &odds, round > 0, &mut allowance)?;
            wants_more = run.wants_more;
            if proof::by_lists(&self.lists, leader, for_proof as u64, progress)?
                || proof::by_trying_all(leader, work, progress)?
            {
                return Ok(Verdict::proved(leader));
            }
            best_odds = odds.at_best(code, costs, leader.cost);
            // The odds know nothing of a codeword's neighbours. A round that finds none of those is the last.
            let is_new = leader.cost < cost_before;
            if best_odds >= SURE && !(is_new && (run.was_hard || is_atypical(costs, leader.cost))) {
                break;
            }
            progress.advance((done + work as u64).saturating_sub(progress.done()));
        }
        Ok(if as_given.are_real(code, leader.cost, best_odds) || (is_near && leader.cost.is_finite()) {
            Verdict::Likely
        } else if as_given.is_too_noisy(code, costs) {
            Verdict::Failed(Some(Cause::TooNoisy))
        } else {
            Verdict::Failed((wants_more && self.effort < MAX_EFFORT).then_some(Cause::OutOfWork))
        })
    }
}

/// What is known of the leader.
enum Verdict {
    Likeliest,
    Likely,
    Failed(Option<Cause>),
}

impl Verdict {
    /// For a leader that no codeword is likelier than.
    fn proved(leader: &Leader) -> Self {
        if leader.cost.is_finite() { Self::Likeliest } else { Self::Failed(Some(Cause::Impossible)) }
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
        self.hard.work().plus(Work::operations(self.rounds().iter().sum::<usize>() as f64))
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
        let verdict =
            self.passes.with(|| Passes::new(&self.hard), |passes| self.search(passes, &mut leader, progress))?;
        let received = Received::new(&costs.best);
        Ok(match verdict {
            Verdict::Likeliest => Decoding::new(received, [leader.codeword]),
            Verdict::Likely => Decoding { status: Status::Guessed, ..Decoding::new(received, [leader.codeword]) },
            Verdict::Failed(cause) => Decoding { cause, ..Decoding::new(received, None) },
        })
    }
}

impl fmt::Debug for SoftDecoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SoftDecoder").field("code", self.code()).field("effort", &self.effort).finish_non_exhaustive()
    }
}
