//! The multistage recursion with probabilities in place of guarantees.

use std::sync::Arc;

use super::{
    allowance::Allowance,
    belief::{Belief, Likelihood},
    line::{LineSearch, Posterior},
    ordered::{BitChecks, MOST_BIT_CHECKS},
};
use crate::{
    code::Downset,
    decode::{
        multistage::ErrataDecoder,
        reed_solomon::{Erratum, apply},
    },
    kernel::{Symbol, is_zero, widened},
    poly::{Axis, Map},
};

/// A line this sure of its error is not searched again while its predictions hold.
const SETTLED: f64 = 0.999;

/// A candidate is taken when its probability is above this: a half, with a margin so that a tie is not.
const MAJORITY: f64 = 0.51;

/// The operations charged for each symbol that the guaranteed decoder is given.
const WORK_PER_SYMBOL: usize = 16;

/// Guesses codewords of the downset codes on some axes, by the lines along the first.
pub(super) struct Guesser<S> {
    search: LineSearch<S>,
    /// The guesser for the slices, and the guaranteed decoder. One axis needs neither.
    stages: Option<Box<(Guesser<S>, ErrataDecoder<S>)>>,
}

/// What is known about the bits of a word, for lines to be searched by ordered statistics.
pub(super) struct Bits<'a> {
    /// Those of a line.
    pub checks: &'a BitChecks,
    /// For each bit of each position, in the word's order.
    pub reliabilities: &'a [f32],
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

/// The chances of the candidates that are hunches. The rounds act on a likelier one by themselves.
const HUNCH: std::ops::Range<f64> = 0.02..0.6;

/// One pass over the lines of a word.
struct Pass<'a, S> {
    /// The beliefs about each line, one line after another.
    beliefs: Vec<Belief>,
    /// The believed values, in the word's order.
    word: Vec<S>,
    /// For each line, the syndromes of its error that are known.
    syndromes: Vec<Vec<S>>,
    /// For each line, its last search, unless a syndrome has outdated it.
    posteriors: Vec<Option<Posterior>>,
    axis: &'a Axis<S>,
    bits: Option<Bits<'a>>,
}

impl<S: Symbol> Guesser<S> {
    pub fn new(axes: &[Arc<Axis<S>>]) -> Self {
        Self {
            search: LineSearch::new(&axes[0]),
            stages: (axes.len() > 1).then(|| Box::new((Self::new(&axes[1..]), ErrataDecoder::new(axes)))),
        }
    }

    /// Returns a codeword, or else writes its `lessons`.
    pub fn guess(
        &mut self,
        code: &Downset,
        beliefs: &[Belief],
        bits: Option<Bits>,
        lessons: Option<&mut Lessons>,
        allowance: &mut Allowance,
    ) -> Option<Vec<S>> {
        let word: Vec<S> = beliefs.iter().map(|belief| S::of(belief.value)).collect();
        if self.stages.is_none() {
            return self.guess_line(code.checks(), beliefs, word, allowance);
        }
        let axis = self.search.axis.clone();
        let lines = word.len() / axis.side();
        let mut pass = Pass {
            beliefs: (0..lines).flat_map(|line| beliefs[line..].iter().step_by(lines)).copied().collect(),
            word,
            syndromes: vec![Vec::new(); lines],
            posteriors: (0..lines).map(|_| None).collect(),
            axis: &axis,
            bits,
        };
        let found = self.run_stages(code, &mut pass, allowance);
        if let Some(Lessons { likelihoods, hunches, decided }) = lessons.filter(|_| found.is_none()) {
            *likelihoods =
                (0..beliefs.len()).map(|position| pass.likelihood(position / lines, position % lines)).collect();
            *hunches = (0..lines).flat_map(|line| pass.hunches(line)).collect();
            let is_decided =
                |line: &&Posterior| line.candidates.first().is_some_and(|(_, chance)| *chance >= HUNCH.end);
            *decided = pass.posteriors.iter().flatten().filter(is_decided).count() as f64 / lines as f64;
        }
        found
    }

    fn guess_line(
        &mut self,
        checks: usize,
        beliefs: &[Belief],
        mut word: Vec<S>,
        allowance: &mut Allowance,
    ) -> Option<Vec<S>> {
        self.search.decoder.take_syndromes(checks, &word);
        let posterior = self.search.run(checks, beliefs, allowance)?;
        let (errata, _) = posterior.candidates.first().filter(|(_, chance)| *chance > MAJORITY)?;
        apply(&self.search.axis.field, errata, &mut word);
        Some(word)
    }

    fn run_stages(&mut self, code: &Downset, pass: &mut Pass<S>, allowance: &mut Allowance) -> Option<Vec<S>> {
        let (inner, exact) = &mut **self.stages.as_mut()?;
        let mut slices = code.slices[code.full_slices..].iter().rev();
        for stage in 0.. {
            let slice = slices.next();
            if slice.is_none_or(|slice| slice.size > 0) {
                pass.search(&mut self.search, stage, allowance)?;
                if let Some(codeword) = pass.finish(exact, code, allowance) {
                    return Some(codeword);
                }
            }
            let (slice, checks) = (slice?, pass.checks(stage));
            let received = pass.line_syndromes(&checks);
            let sent = match slice.size {
                0 => vec![S::default(); slice.length],
                _ => inner.guess(slice, &pass.predictions(&checks, &received), None, None, allowance)?,
            };
            pass.learn(&checks, &received, &sent);
        }
        None
    }
}

impl<S: Symbol> Pass<'_, S> {
    fn line(&self, line: usize) -> &[Belief] {
        &self.beliefs[line * self.axis.side()..][..self.axis.side()]
    }

    /// Searches the lines that have no current posterior.
    fn search(&mut self, search: &mut LineSearch<S>, checks: usize, allowance: &mut Allowance) -> Option<()> {
        for line in 0..self.posteriors.len() {
            if self.posteriors[line].is_none() {
                let degree = self.axis.field.order.ilog2() as usize;
                self.posteriors[line] = Some(match self.bits.as_ref().filter(|_| checks * degree <= MOST_BIT_CHECKS) {
                    Some(Bits { checks, reliabilities, patterns }) => {
                        let own = reliabilities.chunks(degree).skip(line).step_by(self.posteriors.len());
                        let own = Vec::from_iter(own.flatten().copied());
                        checks.search(&widened(&self.syndromes[line]), &own, *patterns, allowance)?
                    }
                    None => {
                        search.decoder.set_syndromes(&self.syndromes[line]);
                        search.run(checks, self.line(line), allowance)?
                    }
                });
            }
        }
        Some(())
    }

    /// Corrects the lines that are likely right, and hands the rest to the guaranteed decoder.
    fn finish(&self, exact: &mut ErrataDecoder<S>, code: &Downset, allowance: &mut Allowance) -> Option<Vec<S>> {
        allowance.spend(WORK_PER_SYMBOL * self.word.len())?;
        let (field, lines) = (&*self.axis.field, self.posteriors.len());
        let (mut word, mut erasures, mut errata) = (self.word.clone(), Vec::new(), Vec::new());
        for (line, posterior) in self.posteriors.iter().enumerate() {
            match posterior.as_ref()?.candidates.first().filter(|(_, chance)| *chance > MAJORITY) {
                Some((errors, _)) => errata.extend(
                    errors
                        .iter()
                        .map(|error| Erratum { position: error.position * lines as u32 + line as u32, ..*error }),
                ),
                None => erasures.extend(
                    (0..self.axis.side()).filter(|&x| self.line(line)[x].is_blank()).map(|x| (x * lines + line) as u32),
                ),
            }
        }
        apply(field, &errata, &mut word);
        exact.decode(code, &word, &erasures, &mut errata).then(|| {
            apply(field, &errata, &mut word);
            word
        })
    }

    /// The factor of each position in syndrome `stage`.
    fn checks(&self, stage: usize) -> Vec<u16> {
        self.axis.row(Map::Checks, stage)
    }

    /// One syndrome of every line of the believed word.
    fn line_syndromes(&self, checks: &[u16]) -> Vec<S> {
        let mut sums = vec![S::default(); self.posteriors.len()];
        for (row, &check) in self.word.chunks_exact(sums.len()).zip(checks).filter(|(row, _)| !is_zero(row)) {
            self.axis.arithmetic.add_scaled(&mut sums, check, row);
        }
        sums
    }

    fn syndrome(&self, checks: &[u16], errors: &[Erratum]) -> u16 {
        let field = &self.axis.field;
        errors.iter().fold(0, |sum, error| field.add(sum, field.mul(error.value, checks[error.position as usize])))
    }

    /// What each line believes that syndrome of the codeword to be.
    fn predictions(&self, checks: &[u16], received: &[S]) -> Vec<Belief> {
        let (field, q) = (&self.axis.field, self.axis.field.order);
        let predict = |(posterior, received): (&Option<Posterior>, &S)| {
            let outcome = |errors: &[Erratum]| field.sub(received.get(), self.syndrome(checks, errors));
            let likelihood = posterior
                .as_ref()
                .map_or(Likelihood::NONE, |posterior| posterior.likelihood(q, outcome, |_| 1.0 / q as f64));
            Belief::new(q, [likelihood].into_iter())
        };
        self.posteriors.iter().zip(received).map(predict).collect()
    }

    /// Gives each line the syndrome of its error that a stage has found.
    fn learn(&mut self, checks: &[u16], received: &[S], sent: &[S]) {
        for line in 0..sent.len() {
            let syndrome = self.axis.field.sub(received[line].get(), sent[line].get());
            self.syndromes[line].push(S::of(syndrome));
            let best = self.posteriors[line].as_ref().and_then(|posterior| posterior.candidates.first());
            if !best.is_some_and(|(errors, chance)| *chance > SETTLED && self.syndrome(checks, errors) == syndrome) {
                self.posteriors[line] = None;
            }
        }
    }

    fn hunches(&self, line: usize) -> impl Iterator<Item = Hunch> {
        let candidates = self.posteriors[line].iter().flat_map(|posterior| &posterior.candidates);
        candidates.filter(|(_, chance)| HUNCH.contains(chance)).map(move |(errata, chance)| {
            let mut symbols = Vec::from_iter(self.line(line).iter().map(|belief| belief.value));
            apply(&self.axis.field, errata, &mut symbols);
            Hunch { chance: *chance, line, symbols }
        })
    }

    /// What a line says about its symbol at `x`, leaving out what was believed about that symbol.
    fn likelihood(&self, x: usize, line: usize) -> Likelihood {
        let (field, belief) = (&self.axis.field, &self.line(line)[x]);
        let outcome = |errors: &[Erratum]| {
            field.sub(
                belief.value,
                errors.iter().find(|error| error.position as usize == x).map_or(0, |error| error.value),
            )
        };
        self.posteriors[line].as_ref().map_or(Likelihood::NONE, |posterior| {
            posterior.likelihood(field.order, outcome, |value| belief.chance(value))
        })
    }
}
