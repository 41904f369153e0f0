//! Whole lists at the Johnson radius, and often past it, for every code.
//!
//! docs/lists.md has the method and its proof. `search` is the recursion over the variables, and `line::scored`
//! decodes one line. This file turns a hard word into gains, and divides the budget.

mod fallback;
mod lines;
mod nearest;
mod schedule;
mod search;

use std::{fmt, sync::OnceLock};

pub(crate) use fallback::Fallback;
pub(crate) use nearest::Nearest;
use search::{ListSearch, SEEDS, rank};

use super::{
    cause::Cause,
    decoder::{Decoder, Decoding, Received, Status},
    in_parent,
    line::{
        johnson_radius,
        scored::{Entry, Gains, Score},
    },
    multistage::{Corrector, Multistage},
};
use crate::{
    code::Code,
    error::Result,
    kernel::{ByWidth, by_width},
    work::{
        Meter, Pool, Progress, Work,
        limits::{DEFAULT_BUDGET, MAX_LIST, MAX_LIST_SYMBOLS},
        watch,
    },
};

/// One part in this many of the budget is held back, to find how far a list is whole if its proof does not close.
const RESERVE: u64 = 8;

/// A list may hold this many codewords, however long they are.
const SHORTEST_LIMIT: usize = 16;

/// The list decoder of any code, to the Johnson radius: the largest integer below n − √(n(n − δ)).
///
/// It proves for each word that its list is whole. The work of that is not known beforehand, so it is given a budget.
/// If the proof does not close within it, the result is [`Status::Incomplete`]. Any radius may be asked for, and the
/// proof often closes well past the bound.
///
/// It takes erasures. Unless a radius is given, it is then the Johnson radius of the positions that are left.
/// A subcode has the radius of its parent.
///
/// ```
/// use hypcode::{Code, Decoder, Johnson, Received, Status};
///
/// let decoder = Johnson::new(&Code::hyperbolic(32, 257, 2)?, None);
/// assert_eq!(decoder.radius(), 139); // half the distance is 129
/// let mut word = [0; 1024];
/// word[..139].fill(7);
/// let decoding = decoder.decode(Received::new(&word))?;
/// assert_eq!((decoding.status, decoding.codeword()), (Status::Decoded, Some(&[0; 1024][..])));
/// # Ok::<(), hypcode::Error>(())
/// ```
pub struct Johnson {
    code: Code,
    radius: Option<usize>,
    budget: Work,
    plain: OnceLock<Plain>,
    workers: Pool<Worker>,
    /// It does all the work, if the code is decoded in a parent.
    parent: Option<Box<Self>>,
}

/// The code's closure with all its column multipliers 1, and what they were.
struct Plain {
    code: Code,
    multipliers: Vec<u16>,
}

struct Worker {
    corrector: Corrector,
    search: ByWidth<ListSearch<u8>, ListSearch<u16>>,
}

impl Johnson {
    /// The decoder at `radius`, or at the Johnson radius, with the default budget.
    pub fn new(code: &Code, radius: Option<usize>) -> Self {
        let budget = Work::operations(DEFAULT_BUDGET);
        let parent = code.embedding().map(|embedding| Box::new(Self::new(&embedding.parent, radius)));
        Self { code: code.clone(), radius, budget, plain: OnceLock::new(), workers: Pool::default(), parent }
    }

    /// The same decoder, which spends this much on a word at most.
    #[must_use]
    pub fn with_budget(self, budget: Work) -> Self {
        Self { budget, parent: self.parent.map(|parent| Box::new(parent.with_budget(budget))), ..self }
    }

    /// The Johnson radius of the positions that so many erasures leave, unless those do not tell codewords apart.
    fn bound(&self, erasures: usize) -> Option<usize> {
        if let Some((parent, embedding)) = self.parent.as_ref().zip(self.code.embedding()) {
            return parent.bound(erasures + embedding.erased.len());
        }
        let length = self.code.length() - erasures;
        let distance = self.code.distance().checked_sub(erasures).filter(|&distance| distance > 0)?;
        // The zero code has one codeword at any radius.
        Some(if distance > length { length } else { johnson_radius(length, distance) })
    }

    fn plain(&self) -> &Plain {
        self.plain.get_or_init(|| Plain {
            code: Code::of_downset(&self.code.grid().plain(), self.code.downset().clone()),
            multipliers: self.code.multipliers(),
        })
    }

    fn longest_list(&self) -> usize {
        (MAX_LIST_SYMBOLS / self.code.length()).clamp(SHORTEST_LIMIT, MAX_LIST)
    }

    fn with_worker<R>(&self, work: impl FnOnce(&mut Worker) -> R) -> R {
        let code = &self.plain().code;
        let make = || Worker {
            corrector: Multistage::new(code).corrector(),
            search: by_width!(map code.grid().axes(), axes => ListSearch::new(code.field(), axes, self.longest_list())),
        };
        self.workers.with(make, work)
    }

    /// A word of the code as one of the plain code.
    fn divided(&self, word: &[u16]) -> Vec<u16> {
        word.iter().zip(&self.plain().multipliers).map(|(&symbol, &by)| self.code.field().div(symbol, by)).collect()
    }

    /// The inverse of that, in place.
    fn multiply(&self, word: &mut [u16]) {
        word.iter_mut()
            .zip(&self.plain().multipliers)
            .for_each(|(symbol, &by)| *symbol = self.code.field().mul(*symbol, by));
    }

    /// Adds to `known` the codewords of the closure that score `threshold` or more, and returns whether that is all of
    /// them. It may add others too. It spends `most` at most.
    pub(crate) fn scoring(
        &self,
        gains: &Gains,
        threshold: Score,
        known: &mut Vec<Vec<u16>>,
        most: u64,
        meter: &mut Meter,
    ) -> Result<bool> {
        let plain = self.plain();
        let mut gains = gains.clone();
        gains.divide(self.code.field(), &plain.multipliers);
        known.iter_mut().for_each(|codeword| *codeword = self.divided(codeword));
        let is_whole = self.with_worker(|worker| {
            meter.attempt(most, |meter| {
                by_width!(&mut worker.search, search => search.list(plain.code.downset(), &gains, threshold, known, meter))
            })
        })?;
        known.iter_mut().for_each(|codeword| self.multiply(codeword));
        Ok(is_whole)
    }

    /// The codewords found for a word of the plain code, and the radius up to `radius` within which they are all.
    fn list(
        &self,
        worker: &mut Worker,
        word: &[u16],
        erasures: &[usize],
        radius: usize,
        progress: &Progress,
    ) -> Result<(Vec<Vec<u16>>, Option<usize>)> {
        let code = &self.plain().code;
        // Multistage settles half the distance, and what it guesses further away shortens the proof.
        let mut guess = word.to_vec();
        let errors = watch(progress, word.len(), || match code.grid().variables() {
            // On one axis there are no stages that could guess.
            1 => worker.corrector.correct(&mut guess, erasures),
            _ => worker.corrector.guess(&mut guess, erasures),
        })?;
        let mut found = Vec::from_iter(errors.map(|_| guess));
        let mut proved = (code.distance() - 1).checked_sub(erasures.len()).map(|checks| checks / 2);
        if proved >= Some(radius) {
            return Ok((found, Some(radius)));
        }

        let gains = hard_gains(word, erasures);
        let present = word.len() - erasures.len();
        let budget = self.budget.count() as u64;
        let longest = self.longest_list();
        progress.start(budget);
        let mut meter = Meter::new(budget, progress);
        let mut attempt = |radius: usize, allowance: u64| {
            let threshold = present.saturating_sub(radius) as Score;
            let mut known = found[..found.len().min(SEEDS)].to_vec();
            let is_whole = meter.attempt(allowance, |meter| {
                by_width!(&mut worker.search, search => search.list(code.downset(), &gains, threshold, &mut known, meter))
            });
            found.append(&mut known);
            rank(&mut found, &gains);
            let fits = found.get(longest).is_none_or(|dropped| gains.score(dropped) < threshold);
            found.truncate(longest);
            is_whole.map(|is_whole| is_whole && fits)
        };
        let reserve = budget / RESERVE;
        if attempt(radius, budget - reserve)? {
            return Ok((found, Some(radius)));
        }

        // Bisect, from the Johnson radius if that lies between.
        let mut unproved = radius.min(present);
        let mut next = self.bound(erasures.len());
        let share = reserve / (u64::from(unproved.max(1).ilog2()) + 2);
        loop {
            let low = proved.map_or(0, |proved| proved + 1);
            if low >= unproved {
                return Ok((found, proved));
            }
            let radius = next.take().filter(|bound| (low..unproved).contains(bound)).unwrap_or(low.midpoint(unproved));
            match attempt(radius, share)? {
                true => proved = Some(radius),
                false => unproved = radius,
            }
        }
    }
}

/// The positions outside `erasures`, which are in order, where a codeword differs from the word.
fn count_errors(codeword: &[u16], word: &[u16], erasures: &[usize]) -> usize {
    (0..word.len()).filter(|at| codeword[*at] != word[*at] && erasures.binary_search(at).is_err()).count()
}

/// Each symbol that is not erased gains 1. `erasures` are in order.
fn hard_gains(word: &[u16], erasures: &[usize]) -> Gains {
    let mut gains = Gains::with_capacity(word.len());
    for (position, &symbol) in word.iter().enumerate() {
        gains.push([Entry { symbol, gain: erasures.binary_search(&position).is_err().into() }]);
    }
    gains
}

impl Decoder for Johnson {
    fn name(&self) -> &str {
        "johnson"
    }

    fn code(&self) -> &Code {
        &self.code
    }

    fn radius(&self) -> usize {
        self.radius.or(self.bound(0)).unwrap_or(0)
    }

    fn work(&self) -> Work {
        self.budget
    }

    fn takes_erasures(&self) -> bool {
        true
    }

    fn takes_confidences(&self) -> bool {
        false
    }

    fn decode_with_progress(&self, received: Received<'_>, progress: &Progress) -> Result<Decoding> {
        if let Some(parent) = &self.parent {
            return in_parent::decode(self, &**parent, received, progress);
        }
        received.check_for(self)?;
        let erasures = received.distinct_erasures();
        let Some(radius) = self.radius.or(self.bound(erasures.len())) else {
            let cause = Some(Cause::TooManyErasures { distance: self.code.distance() });
            return Ok(Decoding { cause, ..Decoding::new(received, []) });
        };
        let word = self.divided(received.symbols);
        let (mut found, complete_to) =
            self.with_worker(|worker| self.list(worker, &word, &erasures, radius, progress))?;

        found.retain(|codeword| count_errors(codeword, &word, &erasures) <= radius);
        found.iter_mut().for_each(|codeword| self.multiply(codeword));
        let mut decoding = Decoding { radius: Some(radius), complete_to, ..Decoding::new(received, found) };
        if !self.code.is_downset() {
            decoding = decoding.within(&self.code)?;
        }
        if complete_to != Some(radius) {
            decoding.status = Status::Incomplete;
        } else if decoding.status == Status::Failed && radius < self.radius() {
            decoding.cause = Some(Cause::SmallerRadius { radius });
        }
        Ok(decoding)
    }
}

impl fmt::Debug for Johnson {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Johnson")
            .field("code", &self.code)
            .field("radius", &self.radius)
            .field("budget", &self.budget)
            .finish_non_exhaustive()
    }
}
