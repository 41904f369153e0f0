//! Trying patterns of errors in the free bits.
//!
//! A *stem* is a set of free bits. Trying it covers every pattern that adds one more reliable bit to it, and its *yield* is
//! the sum of their odds. No stem yields more than the one without its last bit. So the stems above a threshold form a tree,
//! which is walked again for each of a falling series of thresholds.

use std::ops::{Range, RangeInclusive};

use super::reduced::{Free, RankedBit, Reduced};
use crate::{
    decode::guess::passes::posterior::{NEGLIGIBLE, Posterior},
    work::Meter,
};

/// The errors that a search keeps. Those after them have next to none of the probability.
const KEPT: usize = 8;

/// Each walk lowers the threshold by this factor at least, which about doubles the stems.
const BAND: f64 = 3.0;

/// The search ends once the errors that were not tried have this share of the odds of the best one.
const HARDLY: f64 = 1e-4;

/// The patterns that were not tried keep at least this share of the probability, which rounding could make zero.
const LEAST_NOT_TRIED: f64 = 1e-9;

/// The operations charged for a step of a walk, and for the cost of an error on each 64 checks.
const STEM_WORK: u64 = 48;
const ERROR_WORK: u64 = 192;

/// The work of a stem, with its share of the earlier walks and of the errors that pass the key.
const PATTERN_WORK: u64 = 256;

/// The work between two looks at the meter.
const INSTALMENT: u64 = 1 << 20;

/// No longer stem is tried. It takes many bits about which nothing is known to get there.
const LONGEST_STEM: usize = 24;

const NO_BIT: u32 = u32::MAX;

struct BitError {
    cost: f32,
    pattern: Vec<Free>,
}

pub(super) struct PatternSearch<'a, 'b> {
    checks: &'a Reduced<'a>,
    /// The first free bit with each key, and for each free bit the next one with its key.
    first_with_key: Vec<u32>,
    next_with_key: Vec<u32>,
    /// The sum of the odds of the free bits from each on.
    odds_from: Vec<f64>,
    /// The yields of the stems that this walk tries, and the greatest that it has found too small.
    band: Range<f64>,
    next_yield: f64,
    stem: Vec<Free>,
    /// The odds of all patterns so far.
    covered: f64,
    /// Cheapest first. Another error is kept only if it costs less than `bar`.
    found: Vec<BitError>,
    bar: f32,
    /// The operations so far, those of them that are paid for, and the most.
    work: u64,
    paid: u64,
    most_work: u64,
    meter: &'a mut Meter<'b>,
}

impl<'a, 'b> PatternSearch<'a, 'b> {
    pub fn run(checks: &'a Reduced<'a>, patterns: RangeInclusive<usize>, meter: &'a mut Meter<'b>) -> Posterior {
        let work_of = |patterns: usize| (patterns as u64).saturating_mul(PATTERN_WORK);
        let all_patterns: f64 = checks.free.iter().map(|free| 1.0 + f64::from(free.bit.odds)).product();
        let mut search = Self::new(checks, work_of(*patterns.end()), meter);
        if checks.key == 0 {
            search.weigh(0.0);
        }
        let unknown = loop {
            search.walk(0, checks.key, 0.0, 1.0);
            let unknown = (1.0 - search.covered / all_patterns).max(LEAST_NOT_TRIED).ln() + checks.mass;
            let best = search.found.first().map_or(f64::NEG_INFINITY, |best| f64::from(-best.cost));
            let is_settled = unknown < best + HARDLY.ln() && search.work >= work_of(*patterns.start());
            let is_exhausted = search.next_yield <= f64::from(-search.bar).exp();
            if is_settled || is_exhausted || search.work >= search.most_work {
                break unknown;
            }
            search.band = search.next_yield / BAND..search.band.start;
            search.next_yield = 0.0;
        };
        search.pay();
        let weighed = |error: &BitError| (checks.errata(&error.pattern), f64::from(-error.cost));
        let likely = search.found.iter().filter(|error| error.cost <= search.bar);
        Posterior::new(likely.map(weighed).collect(), unknown)
    }

    fn new(checks: &'a Reduced<'a>, most_work: u64, meter: &'a mut Meter<'b>) -> Self {
        let mut first_with_key = vec![NO_BIT; 1 << checks.key_bits];
        let mut next_with_key = vec![NO_BIT; checks.free.len()];
        let mut odds_from = vec![0.0; checks.free.len() + 1];
        for (index, free) in checks.free.iter().enumerate().rev() {
            next_with_key[index] = std::mem::replace(&mut first_with_key[free.key as usize], index as u32);
            odds_from[index] = odds_from[index + 1] + f64::from(free.bit.odds);
        }
        Self {
            checks,
            first_with_key,
            next_with_key,
            band: odds_from[0] / BAND..f64::INFINITY,
            odds_from,
            next_yield: 0.0,
            stem: Vec::new(),
            covered: 1.0,
            found: Vec::new(),
            bar: f32::INFINITY,
            work: 0,
            paid: 0,
            most_work: most_work.min(meter.left()),
            meter,
        }
    }

    /// Tries the stems in the band that add free bits from `first` on to the present one. It leaves `key` to be made up.
    fn walk(&mut self, first: usize, key: u32, cost: f32, odds: f64) {
        self.work += STEM_WORK;
        if self.band.contains(&(odds * self.odds_from[first])) {
            self.covered += odds * self.odds_from[first];
            self.complete(first, key, cost);
        }
        if self.work > self.paid + INSTALMENT {
            self.pay();
        }
        if self.stem.len() == LONGEST_STEM {
            return;
        }
        for (index, free) in self.checks.free.iter().enumerate().skip(first) {
            let odds = odds * f64::from(free.bit.odds);
            let its_yield = odds * self.odds_from[index + 1];
            if its_yield < self.band.start || self.work >= self.most_work {
                self.next_yield = self.next_yield.max(its_yield);
                break;
            }
            self.stem.push(*free);
            self.walk(index + 1, key ^ free.key, cost + free.bit.cost, odds);
            self.stem.pop();
        }
    }

    /// Weighs the present stem with each free bit from `first` on that has this key.
    fn complete(&mut self, first: usize, key: u32, cost: f32) {
        let mut index = self.first_with_key[key as usize] as usize;
        while let Some(free) = self.checks.free.get(index).filter(|free| cost + free.bit.cost < self.bar) {
            self.work += STEM_WORK;
            if index >= first {
                self.stem.push(*free);
                self.weigh(cost + free.bit.cost);
                self.stem.pop();
            }
            index = self.next_with_key[index] as usize;
        }
    }

    /// Keeps the error in which the present free bits are wrong, if it is cheap enough. They have this cost.
    fn weigh(&mut self, cost: f32) {
        self.work += ERROR_WORK * self.checks.limbs as u64;
        let add = |cost: f32, bit: &RankedBit| Some(cost + bit.cost).filter(|&cost| cost < self.bar);
        let Some(cost) = self.checks.wrong_solved(&self.stem).try_fold(cost, add) else { return };
        self.found.truncate(KEPT - 1);
        let place = self.found.partition_point(|found| found.cost <= cost);
        self.found.insert(place, BitError { cost, pattern: self.stem.clone() });
        let dearest_kept = self.found.get(KEPT - 1).map_or(f32::INFINITY, |error| error.cost);
        self.bar = dearest_kept.min(self.found[0].cost + NEGLIGIBLE as f32);
    }

    fn pay(&mut self) {
        if self.meter.charge(self.work - self.paid).is_none() {
            self.most_work = 0;
        }
        self.paid = self.work;
    }
}
