//! The order in which codes are tried, from the usual to the far-fetched, within a bound on the work.

use std::{
    cmp::Reverse,
    collections::HashSet,
    ops::{Range, RangeInclusive},
    sync::Arc,
};

use super::{
    Fit,
    evidence::{Evidence, Hypothesis},
    fields::{Order, Reading, orders},
    runs::{self, Follower, Run},
    samples::Samples,
};
use crate::{error::Result, stream::Basis, work::Progress};

/// The evidence that makes a fit. Noise then gets a name in one run of 16 million at most.
const SURE_BITS: f64 = 24.0;

/// The samples whose spectra are searched, and of those, the ones that are also searched as if damaged.
const SEARCHED: usize = 16;
const SEARCHED_AS_DAMAGED: usize = 3;

/// The most runs of one spectrum that are tried.
const RUNS: usize = 8;

/// The most checks that are followed from a usual first root, and from any other.
const FOLLOWED: (usize, usize) = (256, 28);

/// With fewer errors, too many recurrences have all their roots by chance. With more than the second, it takes long.
const TESTED_LOCATORS: RangeInclusive<usize> = 6..=32;

/// The field operations for each track of the search, which is about a second.
const ALLOWANCE: usize = 1 << 29;

/// What setting up a decoder is charged, however short the code is.
const WEIGHING: usize = 1 << 15;

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    /// Each order with its usual moduli.
    Usual,
    OtherModuli,
    /// Every step and first root, for samples that are all damaged, in the likeliest order alone.
    AnyDamagedRun,
}

/// One pass over some orders.
struct Track {
    pass: Pass,
    /// The samples that are left to search, each with the rank of an order; the next is last.
    steps: Vec<(usize, usize)>,
    spent: usize,
}

impl Track {
    fn goes_on(&self) -> bool {
        !self.steps.is_empty() && self.spent <= ALLOWANCE
    }
}

pub(super) struct Search<'a> {
    samples: &'a Samples<'a>,
    progress: &'a Progress,
    /// What the current track has spent.
    spent: usize,
    tried: HashSet<(usize, usize, Basis, Run)>,
    found: Vec<Evidence>,
    follower: Follower,
}

impl<'a> Search<'a> {
    pub fn new(samples: &'a Samples<'a>, progress: &'a Progress) -> Self {
        Self { samples, progress, spent: 0, tried: HashSet::new(), found: Vec::new(), follower: Follower::default() }
    }

    pub fn run(&mut self, q: Option<usize>) -> Result<()> {
        let candidates = q.map_or_else(|| orders(self.samples.least_order), |q| vec![q]);
        let mut built: Vec<Order> = Vec::new();
        let searched = self.samples.words.len().min(SEARCHED);
        let track = |pass: Pass, samples: usize, ranks: Range<usize>| {
            let mut steps =
                Vec::from_iter((0..samples).flat_map(|sample| ranks.clone().map(move |rank| (sample, rank))));
            // A likely order gets a further sample before an unlikely one gets its first.
            steps.sort_by_key(|(sample, rank)| Reverse((sample + 1) * (rank + 1)));
            // The last pass is dear from its first step on, so it waits.
            Track { pass, steps, spent: if pass == Pass::AnyDamagedRun { ALLOWANCE / 4 } else { 0 } }
        };
        let mut tracks = vec![track(Pass::AnyDamagedRun, searched.min(SEARCHED_AS_DAMAGED), 0..1)];
        for ranks in [0..1, 1..candidates.len()] {
            tracks.extend([Pass::Usual, Pass::OtherModuli].map(|pass| track(pass, searched, ranks.clone())));
        }
        // The track that has spent least goes next, so that a likely code never waits for a long search.
        while let Some(track) = tracks.iter_mut().filter(|track| track.goes_on()).min_by_key(|track| track.spent)
            && !self.is_settled()
        {
            let (sample, rank) = track.steps.pop().expect("the track goes on");
            for (rank, &q) in candidates.iter().enumerate().take(rank + 1).skip(built.len()) {
                let prior = if candidates.len() == 1 { 0.0 } else { (((rank + 1) * (rank + 2)) as f64).log2() };
                built.push(Order::new(q, prior)?);
                track.spent += 64 * q;
            }
            self.spent = track.spent;
            self.search_order(track.pass, &built[rank], sample)?;
            track.spent = self.spent;
        }
        Ok(())
    }

    fn search_order(&mut self, pass: Pass, order: &Order, sample: usize) -> Result<()> {
        let (usual, others) = order.readings.split_at(order.usual);
        let readings = match pass {
            Pass::Usual => usual,
            Pass::OtherModuli => others,
            Pass::AnyDamagedRun => &order.readings,
        };
        for reading in readings {
            self.progress.check()?;
            if self.is_settled() || self.spent > ALLOWANCE {
                break;
            }
            let word = self.samples.words[sample];
            let spectrum = order.spectrum(&reading.read(word));
            let per_value = if order.field.characteristic() == 2 { 4 } else { 48 * order.field.degree() };
            self.spent += per_value * spectrum.len() + 4 * word.len();
            if pass == Pass::AnyDamagedRun {
                self.follow_all(order, reading, &spectrum)?;
                continue;
            }
            self.try_zeros(order, reading, &spectrum);
            if sample < SEARCHED_AS_DAMAGED {
                self.follow_conventions(pass, order, reading, &spectrum);
            }
        }
        Ok(())
    }

    fn try_zeros(&mut self, order: &Order, reading: &Arc<Reading>, spectrum: &[u16]) {
        let (field, samples) = (&reading.field, self.samples);
        let mut runs = runs::of_zeros(field, spectrum, samples.length);
        // One root makes no progression, so only the usual ones are tried.
        runs.extend(reading.conventions(1).into_iter().take(3).filter(|run| spectrum[run.step * run.fcr] == 0));
        // Under a wrong modulus, a word of a low rate has many short runs. The search goes on to the right one.
        for run in runs.into_iter().take(RUNS) {
            let hypothesis = Hypothesis { reading: reading.clone(), run };
            // Decoding is dear, so first see whether enough samples vanish there to pay for the name.
            let needed = (hypothesis.prior(samples.length) / (run.checks as f64 * samples.symbol_bits)).ceil() as usize;
            let vanishes = |word: &&&[u16]| {
                self.spent += 8 * word.len();
                let word = reading.read(word);
                (0..run.checks).all(|index| run.vanishes_at(field, &word, index))
            };
            if needed <= 1 || samples.words.iter().take(SEARCHED).filter(vanishes).nth(needed - 1).is_some() {
                self.settle(order, hypothesis);
            }
        }
    }

    /// Looks for a damaged word of a code with the usual roots.
    fn follow_conventions(&mut self, pass: Pass, order: &Order, reading: &Arc<Reading>, spectrum: &[u16]) {
        let (field, length) = (&reading.field, self.samples.length);
        let checks = if pass == Pass::Usual { FOLLOWED.0 } else { FOLLOWED.1 }.min(length - 1);
        for start in reading.conventions(checks) {
            let mut spent = checks * checks;
            // At the full radius nothing is left to predict, but a true locator has all its roots in the word.
            let is_locator = |locator: &[u16]| {
                let errors = locator.len() - 1;
                let inverse = field.tables().exp(spectrum.len() - start.step);
                let points = std::iter::successors(Some(1), |&point| Some(field.mul(point, inverse))).take(length);
                pass == Pass::Usual && TESTED_LOCATORS.contains(&errors) && {
                    spent += 3 * length * errors;
                    points.filter(|&point| field.evaluate(locator, point) == 0).count() == errors
                }
            };
            let found = self.follower.follow(field, spectrum, start, confirmations(16, spectrum.len()), is_locator);
            self.spent += spent;
            found.into_iter().for_each(|run| self.settle(order, Hypothesis { reading: reading.clone(), run }));
        }
    }

    fn follow_all(&mut self, order: &Order, reading: &Arc<Reading>, spectrum: &[u16]) -> Result<()> {
        let (field, units, length) = (&reading.field, spectrum.len(), self.samples.length);
        let checks = FOLLOWED.1.min(length - 1);
        let log = field.tables().log(reading.x);
        // Each step stands for its inverse too. That of x comes first.
        let steps = [log].into_iter().chain((1..=units / 2).filter(|&step| step != log && step != units - log));
        for step in steps.filter(|&step| field.period(field.tables().exp(step)) >= length) {
            self.progress.check()?;
            for fcr in 0..units {
                let start = Run { step, fcr, checks };
                let found = self.follower.follow(field, spectrum, start, confirmations(28, units), |_| false);
                found.into_iter().for_each(|run| self.settle(order, Hypothesis { reading: reading.clone(), run }));
            }
            self.spent += units * checks * checks / 2;
            if self.is_settled() || self.spent > ALLOWANCE {
                break;
            }
        }
        Ok(())
    }

    /// Weighs a hypothesis, and then its neighbours for as long as they are better.
    ///
    /// A run from a damaged word may be too short, and one from a clean word too long by chance.
    fn settle(&mut self, order: &Order, first: Hypothesis) {
        let (reading, mut pending, mut best) = (first.reading.clone(), vec![first.run], None::<Evidence>);
        let (field, units) = (&reading.field, reading.field.order() - 1);
        while let Some(run) = pending.pop() {
            let key = |run: Run| (units, reading.modulus, reading.basis, run);
            if self.spent > ALLOWANCE {
                break;
            } else if run.checks == 0 || !self.tried.insert(key(run)) {
                continue;
            }
            self.tried.insert(key(run.backwards(units)));
            // The code's matrices, and a decoding of each sample.
            let length = self.samples.length;
            self.spent +=
                WEIGHING + 4 * length * length.min(1024) + self.samples.words.len() * length * (16 + run.checks / 4);
            let Some(evidence) = Hypothesis { reading: reading.clone(), run }.weigh(self.samples) else { continue };
            if best.as_ref().is_none_or(|best| evidence.bits > best.bits) {
                let shorter = Run { checks: run.checks - 1, ..run };
                pending.extend([shorter, Run { fcr: (run.fcr + 1) % units, ..shorter }]);
                pending.extend(
                    evidence.codewords.iter().take(SEARCHED_AS_DAMAGED).map(|(_, word)| run.grown(field, word)),
                );
                best = Some(evidence);
            }
        }
        let Some(mut best) = best else { return };
        // The word that suggested the run may be noise, so the surest few vote.
        let voters = &best.codewords[..best.codewords.len().min(if best.bits >= SURE_BITS { 5 } else { 0 })];
        let agrees = |(_, word): &&(usize, Vec<u16>)| best.hypothesis.run.is_conclusive(field, &order.spectrum(word));
        best.is_conclusive = 2 * voters.iter().filter(agrees).count() > voters.len();
        self.found.push(best);
    }

    fn is_settled(&self) -> bool {
        self.found.iter().any(|evidence| evidence.bits >= SURE_BITS && evidence.is_conclusive)
    }

    pub fn best_bits(&self) -> f64 {
        self.found.iter().map(|evidence| evidence.bits).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The fits, without those that are only a few of the best one's checks.
    pub fn into_fits(mut self) -> Result<Vec<Fit>> {
        let least = SURE_BITS.max(self.best_bits() / 2.0);
        self.found.retain(|evidence| evidence.bits >= least);
        self.found.sort_by(|a, b| b.bits.total_cmp(&a.bits));
        self.found.dedup_by(|worse, _| !worse.is_conclusive);
        let mut fits: Vec<Fit> = Vec::new();
        for evidence in self.found {
            let fit = evidence.into_fit(self.samples.length)?;
            if !fits.iter().any(|better| better.basis == fit.basis && better.code.is_subcode_of(&fit.code)) {
                fits.push(fit);
            }
        }
        Ok(fits)
    }
}

/// The right predictions that have a chance of 2^−`bits`.
fn confirmations(bits: usize, units: usize) -> usize {
    bits.div_ceil((units + 1).ilog2() as usize)
}
