//! Looking for runs of roots in the samples, under each way to read them.
//!
//! ```text
//! search(samples):
//!     until a code is sure, take a sample and a field from a track:            (Track::take_turn)
//!         for each modulus of the track:                                       (CodeSearch::search_sample)
//!             evaluate the sample at every nonzero element                     (CandidateField::spectrum)
//!             if it is a codeword, the roots are among the zeros               (CodeSearch::try_zeros)
//!             if it is damaged, its values there obey a short recurrence:
//!                 look for one from the usual first roots                      (CodeSearch::follow_conventions)
//!                 or, on the track for that alone, from any                    (CodeSearch::follow_all)
//!             weigh each run that is found                                     (Shortlist::settle)
//! ```

use std::{ops::RangeInclusive, sync::Arc};

use super::{
    evidence::Hypothesis,
    fields::{CandidateField, Reading, orders},
    runs::{self, Follower, RootRun},
    samples::Samples,
    shortlist::Shortlist,
    tracks::{Coverage, SEARCHED, SEARCHED_AS_DAMAGED, Track},
};
use crate::{
    error::Result,
    field::Field,
    work::{Meter, Progress},
};

/// The most runs of one spectrum that are tried. Under a wrong modulus, a word of a low rate has many short ones, and
/// the search must go on to the right modulus.
const MOST_RUNS: usize = 8;

/// One root makes no progression, so only the first so many conventions are tried with it. Their roots are 1 and x.
const LONE_ROOTS: usize = 3;

/// The most checks that are followed from a usual first root on a usual modulus. No code of bytes has more.
const FOLLOWED_IF_USUAL: usize = 256;

/// The same from any other start. Those are many, and each costs the square of this.
const FOLLOWED_OTHERWISE: usize = 28;

/// A recurrence is believed once its right predictions have a chance of 2 to the minus this, from a usual first root.
const USUAL_CONFIRMING_BITS: usize = 16;

/// The same from any first root and step. Those are far more, and so are their chances to be right by luck.
const ANY_CONFIRMING_BITS: usize = 28;

/// With fewer errors, too many recurrences have all their roots by chance. With more than the second, it takes long.
const TESTED_LOCATORS: RangeInclusive<usize> = 6..=32;

/// The same for bits, whose codes are often shortened by half, and are made for just 4, or for 40 and more.
const TESTED_BINARY_LOCATORS: RangeInclusive<usize> = 3..=72;

/// Up to this length, a binary code may have too few checks to confirm any recurrence, and weighing it costs little.
const SHORT_BINARY_LENGTH: usize = 127;

/// What is charged for each element of a field, for its tables and its moduli.
const ELEMENT_WORK: usize = 64;

/// What is charged for each value of a spectrum in characteristic 2, and for each digit of one in any other.
const BINARY_VALUE_WORK: usize = 4;
const ODD_DIGIT_WORK: usize = 48;

/// What is charged for each symbol of a sample: to read it, and to read it and evaluate it on a run.
const READING_WORK: usize = 4;
const VANISHING_WORK: usize = 8;

/// What is charged for each term of a locator at each position.
const LOCATOR_WORK: usize = 3;

/// Searches the field of order q, or else all that the samples may be over.
pub(super) fn search<'a>(samples: &'a Samples<'a>, q: Option<usize>, progress: &Progress) -> Result<Shortlist<'a>> {
    let mut orders = q.map_or_else(|| orders(samples.least_order), |q| vec![q]);
    orders.retain(|order| !samples.are_bits || order.is_power_of_two());
    // The search may end at any step, so it has no total to announce, and the caller's count is left alone.
    let quiet = progress.nested();
    let mut tracks = Track::all(samples.words.len(), orders.len(), &quiet);
    let mut fields = Vec::new();
    let mut search = CodeSearch { samples, shortlist: Shortlist::new(samples), follower: Follower::default() };
    while !search.shortlist.is_settled()
        && let Some((track, step)) = Track::take_turn(&mut tracks)
    {
        // A field is built when a track first needs it, and at that track's cost.
        for rank in fields.len()..=step.rank {
            fields.push(CandidateField::new(orders[rank], bits_of_rank(rank, orders.len()))?);
            track.meter.charge((ELEMENT_WORK * orders[rank]) as u64);
        }
        search.search_sample(track.coverage, &fields[step.rank], step.sample, &mut track.meter)?;
    }
    Ok(search.shortlist)
}

/// The bits that it takes to name one of so many fields. The chances 1/((rank + 1)(rank + 2)) add up to less than 1.
fn bits_of_rank(rank: usize, fields: usize) -> f64 {
    if fields == 1 { 0.0 } else { (((rank + 1) * (rank + 2)) as f64).log2() }
}

/// A sample under one reading, at every nonzero element.
struct SampleSpectrum<'a> {
    candidate: &'a CandidateField,
    reading: &'a Arc<Reading>,
    /// By the logarithm of the element.
    values: Vec<u16>,
}

impl SampleSpectrum<'_> {
    fn hypothesis(&self, run: RootRun) -> Hypothesis {
        Hypothesis { reading: self.reading.clone(), run }
    }

    /// How many of the first `length` positions a locator points to. It points to i by a root at the step to the −i.
    fn located_positions(&self, run: RootRun, locator: &[u16], length: usize, meter: &mut Meter) -> usize {
        let field = &self.reading.field;
        let logs = (0..length).map(|position| position * run.step % self.values.len());
        let one_by_one = (LOCATOR_WORK * length * (locator.len() - 1)) as u64;
        let at_once = spectrum_work(field, length);
        meter.charge(one_by_one.min(at_once));
        if at_once < one_by_one {
            // A spectrum reads the locator backwards, which inverts its roots.
            let values = self.candidate.spectrum(locator);
            return logs.filter(|&log| values[log] == 0).count();
        }
        logs.filter(|&log| field.evaluate(locator, field.tables().exp(self.values.len() - log)) == 0).count()
    }
}

/// What the tracks share.
struct CodeSearch<'a> {
    samples: &'a Samples<'a>,
    shortlist: Shortlist<'a>,
    follower: Follower,
}

impl CodeSearch<'_> {
    fn is_over(&self, meter: &Meter) -> bool {
        self.shortlist.is_settled() || meter.left() == 0
    }

    fn search_sample(
        &mut self,
        coverage: Coverage,
        candidate: &CandidateField,
        sample: usize,
        meter: &mut Meter,
    ) -> Result<()> {
        let word = self.samples.words[sample];
        let readings = match coverage {
            Coverage::UsualModuli => &candidate.readings[..candidate.usual],
            Coverage::OtherModuli => &candidate.readings[candidate.usual..],
            Coverage::AnyDamagedRun => &candidate.readings,
        };
        for reading in readings {
            meter.check()?;
            if self.is_over(meter) {
                break;
            }
            let spectrum = SampleSpectrum { candidate, reading, values: candidate.spectrum(&reading.read(word)) };
            meter.charge(spectrum_work(&candidate.field, word.len()));
            if coverage == Coverage::AnyDamagedRun {
                self.follow_all(&spectrum, meter)?;
                continue;
            }
            self.try_zeros(&spectrum, meter);
            if sample < SEARCHED_AS_DAMAGED {
                self.follow_conventions(&spectrum, coverage == Coverage::UsualModuli, meter);
            }
        }
        Ok(())
    }

    /// Takes the sample for a codeword.
    fn try_zeros(&mut self, spectrum: &SampleSpectrum, meter: &mut Meter) {
        let mut runs = runs::of_zeros(&spectrum.reading.field, &spectrum.values, self.samples.length);
        for run in spectrum.reading.conventions(1).into_iter().take(LONE_ROOTS) {
            if spectrum.values[run.step * run.fcr] == 0 {
                runs.push(run);
            }
        }
        for run in runs.into_iter().take(MOST_RUNS) {
            let hypothesis = spectrum.hypothesis(run);
            if self.is_worth_weighing(&hypothesis, meter) {
                self.shortlist.settle(spectrum.candidate, hypothesis, meter);
            }
        }
    }

    /// Decoding is dear, so first see whether enough samples vanish on the run to pay for the name of the code.
    fn is_worth_weighing(&self, hypothesis: &Hypothesis, meter: &mut Meter) -> bool {
        let Hypothesis { reading, run } = hypothesis;
        let bits_of_codeword = run.checks as f64 * self.samples.bits_of_check(&reading.field);
        let needed = (hypothesis.prior(self.samples.length) / bits_of_codeword).ceil() as usize;
        // The sample that showed the run is one.
        if needed <= 1 {
            return true;
        }
        let mut vanishing = 0;
        for word in self.samples.words.iter().take(SEARCHED) {
            meter.charge((VANISHING_WORK * word.len()) as u64);
            let word = reading.read(word);
            if (0..run.checks).all(|index| run.vanishes_at(&reading.field, &word, index)) {
                vanishing += 1;
            }
            if vanishing == needed {
                return true;
            }
        }
        false
    }

    /// Takes the sample for a damaged word of a code with the usual roots.
    fn follow_conventions(&mut self, spectrum: &SampleSpectrum, is_usual_modulus: bool, meter: &mut Meter) {
        let field = &spectrum.reading.field;
        let length = self.samples.length;
        let most = if is_usual_modulus { FOLLOWED_IF_USUAL } else { FOLLOWED_OTHERWISE };
        let checks = most.min(length - 1);
        let confirmations = confirmations(USUAL_CONFIRMING_BITS, field);
        let tested = match length {
            _ if !self.samples.are_bits => TESTED_LOCATORS,
            ..=SHORT_BINARY_LENGTH => 1..=*TESTED_BINARY_LOCATORS.end(),
            _ => TESTED_BINARY_LOCATORS,
        };
        // A short recurrence passes by chance now and then, so one that settles nothing is followed further.
        let mut pending =
            Vec::from_iter(spectrum.reading.conventions(checks).into_iter().rev().map(|start| (start, 0)));
        while let Some((start, passed)) = pending.pop() {
            meter.charge((checks * checks) as u64);
            // At the full radius nothing is left to predict, but a true locator has all its roots in the word.
            let is_locator = |locator: &[u16]| {
                let errors = locator.len() - 1;
                if !is_usual_modulus || !tested.contains(&errors) {
                    return false;
                }
                spectrum.located_positions(start, locator, length, meter) == errors
            };
            if let Some(run) = self.follower.follow(field, &spectrum.values, start, passed, confirmations, is_locator) {
                self.shortlist.settle(spectrum.candidate, spectrum.hypothesis(run), meter);
                if !self.is_over(meter) {
                    pending.push((start, run.checks));
                }
            }
        }
    }

    /// Takes the sample for a damaged word of a code with any roots.
    fn follow_all(&mut self, spectrum: &SampleSpectrum, meter: &mut Meter) -> Result<()> {
        let field = &spectrum.reading.field;
        let units = spectrum.values.len();
        let length = self.samples.length;
        let checks = FOLLOWED_OTHERWISE.min(length - 1);
        let confirmations = confirmations(ANY_CONFIRMING_BITS, field);
        // Each step stands for its inverse too. That of x comes first.
        let of_x = field.tables().log(spectrum.reading.x);
        let others = (1..=units / 2).filter(|&step| step != of_x && step != units - of_x);
        for step in [of_x].into_iter().chain(others) {
            if !runs::tells_positions_apart(field, step, length) {
                continue;
            }
            meter.check()?;
            for fcr in 0..units {
                let start = RootRun { step, fcr, checks };
                if let Some(run) = self.follower.follow(field, &spectrum.values, start, 0, confirmations, |_| false) {
                    self.shortlist.settle(spectrum.candidate, spectrum.hypothesis(run), meter);
                }
            }
            meter.charge((units * checks * checks / 2) as u64);
            if self.is_over(meter) {
                break;
            }
        }
        Ok(())
    }
}

/// What it costs to read a word of this length, and to evaluate it at every nonzero element.
fn spectrum_work(field: &Field, length: usize) -> u64 {
    let per_value = if field.characteristic() == 2 { BINARY_VALUE_WORK } else { ODD_DIGIT_WORK * field.degree() };
    (per_value * (field.order() - 1) + READING_WORK * length) as u64
}

/// The right predictions that have a chance of 2^−`bits`.
fn confirmations(bits: usize, field: &Field) -> usize {
    bits.div_ceil(field.order().ilog2() as usize)
}
