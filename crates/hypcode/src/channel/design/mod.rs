//! Designing a downset for a channel. docs/design.md has the method and its results.
//!
//! ```text
//! design(dimension):
//!     give each exponent a risk on the channel                                    (calculated, measured)
//!     take the safest exponents; and again for ever larger least distances        (order)
//!     keep the best of those codes, by prediction or else by simulation           (judge, contest)
//! ```
//!
//! The largest distance gives the hyperbolic code, so that is always in the running.

mod calculated;
mod contest;
mod judge;
mod measured;
mod order;

use contest::Contest;
pub use judge::Rating;
use judge::{Calculation, Judge};
use measured::Source;
use order::ExponentOrder;

use super::{
    Channel,
    predict::{Rates, lines::SymbolNoise},
    variance,
};
use crate::{
    code::{Code, Family, Grid, count_while},
    error::{Error, Result, check_range},
    work::{
        Progress,
        limits::{MAX_MEASURED_LENGTH, MIN_MEASURED_RATE},
    },
};

/// The work of measuring the risks: for a design with soft input, and for any other use.
const SOFT_MEASURING_WORK: usize = 1 << 23;
const QUICK_MEASURING_WORK: usize = 1 << 21;

/// The steps in which the search for the largest dimension first goes down, on a Gaussian channel.
const PREDICTED_STEPS: usize = 32;
const MEASURED_STEPS: usize = 8;

/// A measured dimension is found to within one part in this many of the largest.
const MEASURED_PARTS: usize = 128;

/// What is fixed in a design.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Target {
    /// This dimension k, and then the lowest word error rate.
    Dimension(usize),
    /// The least dimension with at least this rate k/n, and then the lowest word error rate.
    Rate(f64),
    /// At most this word error rate, and then the largest dimension.
    WordErrorRate(f64),
}

/// A designed code, beside the hyperbolic code.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Design {
    /// The best downset found.
    pub code: Code,
    /// How it does.
    pub rating: Rating,
    /// The smallest hyperbolic code that has at least its dimension.
    pub hyperbolic: Code,
    /// How that does.
    pub hyperbolic_rating: Rating,
}

/// Finds the downset that suits a channel: for the decoder `stages`, unless another is chosen.
///
/// ```
/// use hypcode::{Channel, Designer, Field, Grid, Progress, Target};
///
/// let grid = Grid::whole(&Field::new(32)?, 2)?;
/// let channel = Channel::Symmetric { error_rate: 0.17, erasure_rate: 0.0 };
/// let design = Designer::new(&grid, channel).design(Target::Dimension(434), &Progress::new())?;
/// assert!(design.rating.word_error_rate() < 1e-3 && design.hyperbolic_rating.word_error_rate() > 0.1);
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Designer {
    grid: Grid,
    channel: Channel,
    distance: usize,
    best_effort: bool,
    soft: bool,
    seed: u64,
}

impl Designer {
    /// A designer for a symmetric or a Gaussian channel.
    pub fn new(grid: &Grid, channel: Channel) -> Self {
        Self { grid: grid.clone(), channel, distance: 1, best_effort: false, soft: false, seed: 0 }
    }

    /// Keeps at least this distance, and so a guarantee for every pattern of errors.
    pub fn distance(self, distance: usize) -> Self {
        Self { distance, ..self }
    }

    /// Designs for [`BestEffort`](crate::BestEffort), by measurement.
    pub fn best_effort(self, best_effort: bool) -> Self {
        Self { best_effort, ..self }
    }

    /// Designs for the [`SoftDecoder`](crate::SoftDecoder), by measurement. The channel must be Gaussian.
    pub fn soft(self, soft: bool) -> Self {
        Self { soft, ..self }
    }

    /// The seed of the measurements. The threads change no result.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Designs a code. `progress` starts again for each measurement.
    pub fn design(&self, target: Target, progress: &Progress) -> Result<Design> {
        let most = self.check()?.dimension();
        let mut judge = self.judge(target, progress);
        let n = self.grid.length();
        let work = if self.soft { SOFT_MEASURING_WORK } else { QUICK_MEASURING_WORK };
        let mut order_for_all = None;
        let dimension = match target {
            Target::Dimension(dimension) => dimension,
            Target::Rate(rate) if rate > 0.0 && rate <= 1.0 => count_while(n, |k| (k as f64 / n as f64) < rate),
            Target::Rate(rate) => {
                return Err(Error::invalid("rate", format!("{rate}: expected above 0, and at most 1")));
            }
            Target::WordErrorRate(rate) => {
                self.check_word_error_rate(rate)?;
                if !matches!(self.channel, Channel::Gaussian { .. }) {
                    order_for_all = Some(self.order(most, work, progress)?);
                }
                self.largest_dimension(rate, most, order_for_all.as_ref(), &mut *judge, progress)?
            }
        };
        check_range("the dimension", dimension, 1, n)?;
        let hyperbolic = Code::hyperbolic_with(&self.grid, dimension);
        if dimension > most {
            let distance = self.distance;
            return Err(Error::unsupported(
                format!("the dimension {dimension} with the distance {distance}"),
                format!(
                    "on this grid that distance allows the dimension {most}, and that dimension the distance {}",
                    hyperbolic.distance()
                ),
            ));
        }
        let order = order_for_all.map_or_else(|| self.order(dimension, work, progress), Ok)?;
        let code = judge.best(self.candidates(&order, dimension, &hyperbolic, progress)?)?;
        let rating = judge.rating(&code)?;
        let hyperbolic_rating = if code == hyperbolic { rating.clone() } else { judge.rating(&hyperbolic)? };
        Ok(Design { code, rating, hyperbolic, hyperbolic_rating })
    }

    fn measures(&self) -> bool {
        self.soft || self.best_effort
    }

    /// Refuses what cannot be designed, and returns the largest code with the distance.
    fn check(&self) -> Result<Code> {
        let n = self.grid.length();
        check_range("the distance", self.distance, 1, n)?;
        let largest = Code::new(&self.grid, Family::Hyperbolic { d: self.distance })?;
        self.channel.check_for(&largest).map_err(|error| match error {
            Error::Unsupported { reason, .. } => Error::unsupported(format!("a design for {}", self.channel), reason),
            other => other,
        })?;
        SymbolNoise::of(self.channel, self.grid.field(), 1.0)?;
        if self.soft && self.best_effort {
            return Err(Error::unsupported("a design for both soft input and best effort", "choose one decoder"));
        } else if self.soft {
            self.channel.soft_level()?;
        }
        if self.measures() {
            check_range("the length of a design for soft input or best effort", n, 1, MAX_MEASURED_LENGTH)?;
        }
        Ok(largest)
    }

    fn judge<'a>(&self, target: Target, progress: &'a Progress) -> Box<dyn Judge + 'a> {
        let allowed = if let Target::WordErrorRate(rate) = target { rate } else { 1.0 };
        match self.measures() {
            true => Box::new(Contest::new(self.soft, self.channel, self.seed, progress)),
            false => Box::new(Calculation { channel: self.channel, allowed, seed: self.seed, progress }),
        }
    }

    /// The exponents by their risks. On a Gaussian channel those depend on the dimension.
    fn order(&self, dimension: usize, work: usize, progress: &Progress) -> Result<ExponentOrder<'_>> {
        let grid = &self.grid;
        let rate = dimension as f64 / grid.length() as f64;
        let noise = SymbolNoise::of(self.channel, grid.field(), rate)?;
        let source = match self.channel {
            Channel::Gaussian { ebn0 } if self.soft => Source::Bits(variance(ebn0, rate)),
            _ => Source::Hard(noise.rates),
        };
        let risks = match source {
            _ if grid.variables() == 1 => vec![0.0; grid.length()],
            _ if !self.measures() => calculated::risks_of_stages(grid.sides(), noise, progress)?,
            _ if noise.q > 2 => measured::risks(grid, source, work, self.seed, progress)?,
            Source::Bits(variance) => calculated::risks_of_paths(grid.sides(), libm::exp(-0.5 / variance)),
            _ => {
                let Rates { errors, erasures } = noise.rates;
                let right = (1.0 - errors - erasures).max(0.0);
                calculated::risks_of_paths(grid.sides(), erasures + 2.0 * (errors * right).sqrt())
            }
        };
        let order = ExponentOrder::new(grid, risks);
        progress.check()?;
        Ok(order)
    }

    /// The safest exponents under ever larger least distances, and the Reed-Muller code if one has this dimension.
    fn candidates(
        &self,
        order: &ExponentOrder,
        dimension: usize,
        hyperbolic: &Code,
        progress: &Progress,
    ) -> Result<Vec<Code>> {
        let mut codes = vec![order.code(dimension, self.distance)];
        while let Some(last) = codes.last().filter(|last| last.distance() < hyperbolic.distance()) {
            progress.check()?;
            codes.push(order.code(dimension, hyperbolic.distance().min((3 * last.distance()).div_ceil(2))));
        }
        let reed_muller = |s: usize| Code::of_family(&self.grid, Family::ReedMuller { s });
        let reed_muller = reed_muller(count_while(self.grid.top_degree(), |s| reed_muller(s).dimension() < dimension));
        for named in [reed_muller, hyperbolic.clone()] {
            if named.dimension() == dimension && named.distance() >= self.distance {
                match codes.iter_mut().find(|code| **code == named) {
                    Some(same) => *same = named,
                    None => codes.push(named),
                }
            }
        }
        Ok(codes)
    }

    fn check_word_error_rate(&self, rate: f64) -> Result<()> {
        if !(rate > 0.0 && rate < 1.0) {
            return Err(Error::invalid("word error rate", format!("{rate}: expected above 0, and below 1")));
        } else if self.measures() && rate < MIN_MEASURED_RATE {
            let reason = format!(
                "it is too low to measure: the limit is {MIN_MEASURED_RATE}. Give a dimension, or design for stages"
            );
            return Err(Error::unsupported(format!("the word error rate {rate:e} for this decoder"), reason));
        }
        Ok(())
    }

    /// The largest dimension, up to `most`, that is found to meet a word error rate.
    ///
    /// There is no `order_for_all` where the noise depends on the dimension.
    fn largest_dimension(
        &self,
        rate: f64,
        most: usize,
        order_for_all: Option<&ExponentOrder>,
        judge: &mut dyn Judge,
        progress: &Progress,
    ) -> Result<usize> {
        let mut meets = |dimension: usize| {
            let order = match order_for_all {
                Some(order) => order,
                None => &self.order(dimension, QUICK_MEASURING_WORK, progress)?,
            };
            let distances = [self.distance, Code::hyperbolic_with(&self.grid, dimension).distance()];
            judge.any_meets(&distances.map(|distance| order.code(dimension, distance)), rate)
        };

        // At one Eb/N0 a lower rate has more noise, so the dimensions that do may lie in a band. Find that first.
        let steps = if order_for_all.is_some() {
            1
        } else if self.measures() {
            MEASURED_STEPS
        } else {
            PREDICTED_STEPS
        };
        let step = most.div_ceil(steps);
        let mut too_large = most + 1;
        let mut dimension = most;
        while !meets(dimension)? {
            if dimension == 1 {
                let what = format!("the word error rate {rate:e} at {}", self.channel);
                return Err(Error::unsupported(what, "no code found on this grid meets it: try a longer one"));
            }
            too_large = dimension;
            dimension = dimension.saturating_sub(step).max(dimension / 2);
        }
        let tolerance = if self.measures() { most / MEASURED_PARTS } else { 0 };
        while too_large - dimension > tolerance.max(1) {
            let middle = dimension.midpoint(too_large);
            if meets(middle)? { dimension = middle } else { too_large = middle }
        }
        Ok(dimension)
    }
}

/// The risks alone, since a whole design with soft input takes a minute.
#[test]
fn the_measured_risks_gain_two_decibels_on_the_hyperbolic_code() -> Result<()> {
    let progress = Progress::new();
    let channel = Channel::Gaussian { ebn0: 1.5 };
    let designer = Designer::new(&Grid::whole(&crate::Field::new(32)?, 2)?, channel).soft(true);
    let code = designer.order(434, QUICK_MEASURING_WORK, &progress)?.code(434, 1);
    let tallies =
        crate::Simulation::new(vec![Box::new(crate::SoftDecoder::new(&code))], 1).run(channel, 0..100, &progress)?;
    assert!(tallies[0].correct >= 97, "{tallies:?}");
    Ok(())
}
