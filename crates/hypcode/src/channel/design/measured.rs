//! Each exponent's risk by measurement, for the passes that search lines with probabilities.
//!
//! ```text
//! risks(a sample of symbols):
//!     draw many lines from the sample, and let each predict every stage, with the earlier ones made right
//!     for each stage, its predictions are a sample of the symbols of its slice: go on with that
//!     on the last axis, calculate how often erasing the doubtful symbols fails, for each number of checks
//! ```

use std::sync::Arc;

use rayon::prelude::*;

use crate::{
    channel::{
        llrs_of,
        predict::{Rates, trials::best_trial_fails},
        random::{Draws, Purpose},
    },
    code::Grid,
    decode::guess::passes::{DEAREST, Heard, Rehearsal},
    kernel::{Symbol, by_width},
    transform::Axis,
    work::{Cancelled, Progress},
};

/// The lines that one thread rehearses at a time, which is also the fewest in a sample.
const LINES_TOGETHER: usize = 128;

/// The most lines in a sample.
const MOST_LINES: usize = 1 << 14;

/// The doubts above which the trials erase: each is this share of the one before, down to the least.
const DOUBT_STEP: f64 = 0.7;
const LEAST_ERASED_DOUBT: f64 = 7e-7;

/// Where the symbols of the lines come from.
#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    /// The LLRs of bits in Gaussian noise of this variance.
    Bits(f64),
    Hard(Rates),
    Sample(&'a [Heard]),
}

/// The risks on a grid with two axes or more. `work` is about the searches of lines, each counted by its side.
pub(super) fn risks(
    grid: &Grid,
    source: Source,
    work: usize,
    seed: u64,
    progress: &Progress,
) -> Result<Vec<f64>, Cancelled> {
    let sides = grid.sides();
    // The lines along an axis are sampled once for each choice of stages on the axes before it.
    let work_of_a_line: usize =
        (0..sides.len() - 1).map(|axis| sides[..=axis].iter().product::<usize>() * sides[axis]).sum();
    let groups = (work / work_of_a_line).min(MOST_LINES).div_ceil(LINES_TOGETHER).max(1);
    progress.start((groups * work_of_a_line) as u64);
    let sampler = Sampler { q: grid.field().order(), groups, seed, progress };
    let mut risks = vec![0.0; grid.length()];
    by_width!(grid.axes(), axes => sampler.fill(&mut risks, axes, source))?;
    Ok(risks)
}

struct Sampler<'a> {
    q: usize,
    /// The groups of lines in each sample.
    groups: usize,
    seed: u64,
    progress: &'a Progress,
}

impl Sampler<'_> {
    fn fill<S: Symbol>(&self, risks: &mut [f64], axes: &[Arc<Axis<S>>], source: Source) -> Result<(), Cancelled> {
        let side = axes[0].side();
        let rehearse = |group: usize| self.rehearse(&axes[0], source, (axes.len() * self.groups + group) as u64);
        let groups = (0..self.groups).into_par_iter().map(rehearse).collect::<Result<Vec<_>, _>>()?;
        for (stage, slice) in risks.chunks_exact_mut(risks.len() / side).rev().enumerate() {
            let sample = Vec::from_iter(groups.iter().flat_map(|predictions| &predictions[stage]).copied());
            if axes.len() > 2 {
                self.fill(slice, &axes[1..], Source::Sample(&sample))?;
            } else {
                slice.copy_from_slice(&best_trial_fails(&self.trials(&sample), slice.len(), 0..slice.len()));
                slice.reverse();
            }
        }
        Ok(())
    }

    /// For each stage, the predictions of one group of lines.
    fn rehearse<S: Symbol>(
        &self,
        axis: &Arc<Axis<S>>,
        source: Source,
        index: u64,
    ) -> Result<Vec<Vec<Heard>>, Cancelled> {
        let count = LINES_TOGETHER * axis.side();
        let mut draws = Draws::new(Purpose::Design, self.seed, index);
        let mut rehearsal = Rehearsal::new(axis);
        let predictions = match source {
            Source::Bits(variance) => {
                let llrs = llrs_of(std::iter::repeat_n(false, count * self.q.ilog2() as usize), variance, draws);
                let llrs = Vec::from_iter(llrs.into_iter().map(|llr| llr.clamp(-DEAREST, DEAREST) as f32));
                rehearsal.of_bits(&llrs, self.progress)
            }
            Source::Hard(rates) => {
                let symbols = Vec::from_iter((0..count).map(|_| self.hard_symbol(rates, &mut draws)));
                rehearsal.of_symbols(&symbols, self.progress)
            }
            Source::Sample(sample) => {
                let symbols = Vec::from_iter((0..count).map(|_| sample[draws.below(sample.len())]));
                rehearsal.of_symbols(&symbols, self.progress)
            }
        };
        self.progress.advance(axis.side().pow(2) as u64);
        predictions
    }

    fn hard_symbol(&self, Rates { errors, erasures }: Rates, draws: &mut Draws) -> Heard {
        let fate = draws.fraction();
        if fate < erasures {
            return Heard::new(self.q, 0, 1.0);
        }
        let value = if fate < erasures + errors { 1 + draws.below(self.q - 1) as u16 } else { 0 };
        Heard::new(self.q, value, errors / (1.0 - erasures))
    }

    /// The rates if the symbols above some doubt are erased, for doubts from 1 down.
    ///
    /// A sample holds few of the rare errors, so the doubts themselves stand in for half of them.
    fn trials(&self, sample: &[Heard]) -> Vec<Rates> {
        let trial = |most: f64| {
            let kept = sample.iter().filter(|heard| heard.doubt(self.q) <= most);
            let errors: f64 =
                kept.clone().map(|heard| heard.doubt(self.q).midpoint(u8::from(heard.is_wrong()).into())).sum();
            let size = sample.len() as f64;
            Rates { errors: errors / size, erasures: (sample.len() - kept.count()) as f64 / size }
        };
        let doubts = std::iter::successors(Some(1.0), |doubt| Some(doubt * DOUBT_STEP));
        doubts.take_while(|&doubt| doubt > LEAST_ERASED_DOUBT).map(trial).collect()
    }
}
