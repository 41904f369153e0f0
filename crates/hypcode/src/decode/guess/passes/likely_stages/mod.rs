//! The multistage recursion, with probabilities in place of guarantees.
//!
//! ```text
//! guess(code, beliefs):
//!     for each stage b:
//!         search each line for the errors that fit its b syndromes           (LikelyLines::search)
//!         correct the lines that are likely right, and try the exact decoder (LikelyLines::finish)
//!         let each line predict syndrome b of the codeword, as a belief      (LikelyLines::predictions)
//!         guess those in the stage's slice, by this same method
//!         if that fails, search the lines' bits harder, and try again        (LikelyLines::search_again)
//!         give each line the syndrome of its error that follows              (LikelyLines::learn)
//! ```
//!
//! Where the exact stages have one recurrence for each line, these have a list of errors with probabilities. If a slice
//! cannot be guessed, the lists still say something about each symbol, and `rounds` takes that to the next axis.

#[cfg(test)]
mod example;
mod rehearsal;

use std::{ops::Range, sync::Arc};

pub(crate) use rehearsal::{Heard, Rehearsal};

use super::{
    belief::{Belief, Likelihood},
    line_search::LineSearch,
    ordered::{BitChecks, MOST_BIT_CHECKS, RankedBits},
    posterior::Posterior,
};
use crate::{
    code::Downset,
    decode::{
        line::{Erratum, apply},
        multistage::{ErrataDecoder, Reach},
    },
    kernel::{Symbol, is_zero, widened},
    transform::{Axis, Map},
    work::Meter,
};

/// A line this sure of its error is not searched again while its predictions hold, since that would hardly change it.
const SETTLED: f64 = 0.999;

/// A candidate is taken when its probability is above this: a half, with a margin so that a tie is not.
const MAJORITY: f64 = 0.51;

/// The chances of the candidates that are hunches. The rounds act on a likelier one by themselves, and a less likely
/// one would not come up among the few that are followed.
const HUNCH: Range<f64> = 0.02..0.6;

/// A stage that fails is tried again with so many times the patterns. Most words have one hard stage at most, so that is
/// far cheaper than starting again.
const RETRIES: [usize; 2] = [4, 32];

/// The operations charged for each symbol that the exact decoder is given.
const EXACT_WORK: u64 = 16;

/// Guesses codewords of the downset codes on some axes, by the lines along the first.
pub(super) struct LikelyStages<S> {
    search: LineSearch<S>,
    /// None on one axis.
    deeper: Option<Box<Deeper<S>>>,
}

struct Deeper<S> {
    /// For the slices, on the other axes.
    slices: LikelyStages<S>,
    /// For the whole code.
    exact: ErrataDecoder<S>,
}

/// What is known about the bits of a word, for lines to be searched by ordered statistics.
#[derive(Clone, Copy)]
pub(super) struct Bits<'a> {
    /// Those of a line.
    pub checks: &'a BitChecks,
    pub lines: &'a [RankedBits],
    /// The most on each line.
    pub patterns: usize,
}

/// What a pass that found no codeword has learnt.
#[derive(Default)]
pub(super) struct Lessons {
    /// What the lines say about each symbol, beyond the beliefs that they were given.
    pub likelihoods: Vec<Likelihood>,
    pub hunches: Vec<Hunch>,
    /// The share of the lines that have a candidate likelier than any hunch.
    pub decided: f64,
}

/// The symbols that a line may well hold, though it is not sure of them.
pub(super) struct Hunch {
    pub chance: f64,
    pub line: usize,
    pub symbols: Vec<u16>,
}

impl<S: Symbol> LikelyStages<S> {
    pub fn new(axes: &[Arc<Axis<S>>]) -> Self {
        let deeper = || Box::new(Deeper { slices: Self::new(&axes[1..]), exact: ErrataDecoder::new(axes) });
        Self { search: LineSearch::new(&axes[0]), deeper: (axes.len() > 1).then(deeper) }
    }

    /// Returns a codeword, or else writes its `lessons`.
    pub fn guess(
        &mut self,
        code: &Downset,
        beliefs: &[Belief],
        bits: Option<Bits>,
        lessons: Option<&mut Lessons>,
        meter: &mut Meter,
    ) -> Option<Vec<S>> {
        if self.deeper.is_none() {
            return self.guess_line(code.checks(), beliefs, meter);
        }
        let axis = self.search.axis.clone();
        let mut lines = LikelyLines::new(&axis, beliefs, bits);
        let found = self.run_stages(code, &mut lines, meter);
        if let Some(lessons) = lessons.filter(|_| found.is_none()) {
            *lessons = lines.lessons();
        }
        found
    }

    fn guess_line(&mut self, checks: usize, beliefs: &[Belief], meter: &mut Meter) -> Option<Vec<S>> {
        let mut word = believed_values(beliefs);
        self.search.decoder.take_syndromes(checks, &word);
        let posterior = self.search.run(checks, beliefs, meter)?;
        apply(&self.search.axis.field, posterior.likelier_than(MAJORITY)?, &mut word);
        Some(word)
    }

    fn run_stages(&mut self, code: &Downset, lines: &mut LikelyLines<S>, meter: &mut Meter) -> Option<Vec<S>> {
        let Deeper { slices, exact } = &mut **self.deeper.as_mut()?;
        for stage in 0..code.stages() {
            let slice = code.slice_of_stage(stage);
            let check = lines.axis.row(Map::Checks, stage);
            let received = lines.received_syndromes(&check);
            // A slice that is zero needs no predictions.
            let mut sent = vec![S::default(); slice.length];
            if slice.size > 0 {
                lines.search(&mut self.search, stage, meter)?;
                if let Some(codeword) = lines.finish(exact, code, meter) {
                    return Some(codeword);
                }
                let mut retries = RETRIES.into_iter();
                sent = loop {
                    match slices.guess(slice, &lines.predictions(&check, &received), None, None, meter) {
                        Some(sent) => break sent,
                        None => lines.search_again(&mut self.search, stage, retries.next()?, meter)?,
                    }
                };
            }
            lines.learn(&check, &received, &sent);
        }
        lines.search(&mut self.search, code.stages(), meter)?;
        lines.finish(exact, code, meter)
    }
}

fn believed_values<S: Symbol>(beliefs: &[Belief]) -> Vec<S> {
    beliefs.iter().map(|belief| S::of(belief.value)).collect()
}

/// The lines of a word along the first axis, during one pass of the stages.
struct LikelyLines<'a, S> {
    axis: &'a Axis<S>,
    count: usize,
    /// The beliefs about each line, one line after another.
    beliefs: Vec<Belief>,
    bits: Option<Bits<'a>>,
    /// The believed values, in the word's order.
    word: Vec<S>,
    /// Invariant: before stage b, each line has the first b syndromes of its error, as the stages have guessed them.
    syndromes: Vec<Vec<S>>,
    /// For each line, its last search, unless a syndrome has outdated it.
    posteriors: Vec<Option<Posterior>>,
}

impl<'a, S: Symbol> LikelyLines<'a, S> {
    fn new(axis: &'a Axis<S>, beliefs: &[Belief], bits: Option<Bits<'a>>) -> Self {
        let count = beliefs.len() / axis.side();
        Self {
            axis,
            count,
            beliefs: (0..count).flat_map(|line| beliefs[line..].iter().step_by(count)).copied().collect(),
            bits,
            word: believed_values(beliefs),
            syndromes: vec![Vec::new(); count],
            posteriors: (0..count).map(|_| None).collect(),
        }
    }

    fn beliefs(&self, line: usize) -> &[Belief] {
        &self.beliefs[line * self.axis.side()..][..self.axis.side()]
    }

    /// What is known about the bits, unless this stage has too many checks for them.
    fn bits_at(&self, stage: usize) -> Option<Bits<'a>> {
        self.bits.filter(|_| stage * self.axis.field.order.ilog2() as usize <= MOST_BIT_CHECKS)
    }

    /// Searches the lines that have no current posterior: by their bits where that can be done, and else by their symbols.
    fn search(&mut self, by_symbols: &mut LineSearch<S>, stage: usize, meter: &mut Meter) -> Option<()> {
        debug_assert!(self.syndromes.iter().all(|syndromes| syndromes.len() == stage));
        let bits = self.bits_at(stage);
        for line in 0..self.count {
            if self.posteriors[line].is_some() {
                continue;
            }
            let posterior = match bits {
                Some(Bits { checks, lines, patterns }) => {
                    checks.search(&widened(&self.syndromes[line]), &lines[line], 0..=patterns, meter)?
                }
                None => {
                    by_symbols.decoder.set_syndromes(&self.syndromes[line]);
                    by_symbols.run(stage, self.beliefs(line), meter)?
                }
            };
            self.posteriors[line] = Some(posterior);
        }
        Some(())
    }

    /// Searches the bits of the lines that are not settled, with so many `times` the patterns.
    ///
    /// Returns none if the lines are not searched by bits, or have no checks to search by.
    fn search_again(
        &mut self,
        by_symbols: &mut LineSearch<S>,
        stage: usize,
        times: usize,
        meter: &mut Meter,
    ) -> Option<()> {
        let usual = self.bits_at(stage).filter(|_| stage > 0)?;
        for posterior in &mut self.posteriors {
            posterior.take_if(|posterior| posterior.likelier_than(SETTLED).is_none());
        }
        self.bits = Some(Bits { patterns: usual.patterns.saturating_mul(times), ..usual });
        let outcome = self.search(by_symbols, stage, meter);
        self.bits = Some(usual);
        outcome
    }

    /// Corrects the lines that are likely right, erases the blanks in the others, and hands that to the exact decoder.
    fn finish(&self, exact: &mut ErrataDecoder<S>, code: &Downset, meter: &mut Meter) -> Option<Vec<S>> {
        meter.charge(EXACT_WORK * self.word.len() as u64)?;
        let mut errata = Vec::new();
        let mut erasures = Vec::new();
        for (line, posterior) in self.posteriors.iter().enumerate() {
            let in_word = |x: u32| x * self.count as u32 + line as u32;
            if let Some(errors) = posterior.as_ref()?.likelier_than(MAJORITY) {
                errata.extend(errors.iter().map(|error| Erratum { position: in_word(error.position), ..*error }));
            } else {
                let blanks = (0..).zip(self.beliefs(line)).filter(|(_, belief)| belief.is_blank());
                erasures.extend(blanks.map(|(x, _)| in_word(x)));
            }
        }
        let mut word = self.word.clone();
        apply(&self.axis.field, &errata, &mut word);
        exact.decode(Reach::HalfDistance, code, &word, &erasures, &mut errata).then(|| {
            apply(&self.axis.field, &errata, &mut word);
            word
        })
    }

    /// One syndrome of every line of the believed word. `check` has the factor of each position in it.
    fn received_syndromes(&self, check: &[u16]) -> Vec<S> {
        let mut sums = vec![S::default(); self.count];
        for (row, &factor) in self.word.chunks_exact(self.count).zip(check).filter(|(row, _)| !is_zero(row)) {
            self.axis.arithmetic.add_scaled(&mut sums, factor, row);
        }
        sums
    }

    fn syndrome(&self, check: &[u16], errors: &[Erratum]) -> u16 {
        let field = &self.axis.field;
        errors.iter().fold(0, |sum, error| field.add(sum, field.mul(error.value, check[error.position as usize])))
    }

    /// What each line believes that syndrome of the codeword to be.
    fn predictions(&self, check: &[u16], received: &[S]) -> Vec<Belief> {
        let field = &self.axis.field;
        let q = field.order;
        let predict = |(posterior, received): (&Option<Posterior>, &S)| {
            let sent = |errors: &[Erratum]| field.sub(received.get(), self.syndrome(check, errors));
            let posterior = posterior.as_ref().expect("the lines have been searched");
            Belief::new(q, [posterior.likelihood(q, sent, |_| 1.0 / q as f64)].into_iter())
        };
        self.posteriors.iter().zip(received).map(predict).collect()
    }

    /// Gives each line the syndrome of its error that a stage has found.
    fn learn(&mut self, check: &[u16], received: &[S], sent: &[S]) {
        for line in 0..self.count {
            let syndrome = self.axis.field.sub(received[line].get(), sent[line].get());
            self.syndromes[line].push(S::of(syndrome));
            let settled = self.posteriors[line].as_ref().and_then(|posterior| posterior.likelier_than(SETTLED));
            if settled.is_none_or(|errors| self.syndrome(check, errors) != syndrome) {
                self.posteriors[line] = None;
            }
        }
    }

    fn lessons(&self) -> Lessons {
        let best = self.posteriors.iter().flatten().filter_map(|posterior| posterior.candidates.first());
        let decided = best.filter(|error| error.chance >= HUNCH.end).count();
        Lessons {
            likelihoods: (0..self.word.len()).map(|at| self.likelihood(at / self.count, at % self.count)).collect(),
            hunches: (0..self.count).flat_map(|line| self.hunches(line)).collect(),
            decided: decided as f64 / self.count as f64,
        }
    }

    fn hunches(&self, line: usize) -> impl Iterator<Item = Hunch> {
        let candidates = self.posteriors[line].iter().flat_map(|posterior| &posterior.candidates);
        candidates.filter(|error| HUNCH.contains(&error.chance)).map(move |error| {
            let mut symbols = believed_values(self.beliefs(line));
            apply(&self.axis.field, &error.errata, &mut symbols);
            Hunch { chance: error.chance, line, symbols }
        })
    }

    /// What a line says about its symbol at `x`, leaving out what was believed about that symbol.
    fn likelihood(&self, x: usize, line: usize) -> Likelihood {
        let Some(posterior) = &self.posteriors[line] else { return Likelihood::NONE };
        let field = &self.axis.field;
        let belief = &self.beliefs(line)[x];
        let sent = |errors: &[Erratum]| {
            let error = errors.iter().find(|error| error.position as usize == x);
            field.sub(belief.value, error.map_or(0, |error| error.value))
        };
        posterior.likelihood(field.order, sent, |value| belief.chance(value))
    }
}
