//! How a stage divides its work between its lines and its slice. This is a matter of speed alone.
//!
//! A stage runs in rounds of growing effort. A round lowers the ceilings of the lines a batch at a time, and tries the
//! slice after each batch, so that it stops at the one that completes the proof.

/// Each round may spend this many times more than the last.
const GROWTH: u64 = 4;

/// The batches of each round after the first.
const BATCHES: usize = 4;

/// The first round takes a list of this many answers, and later rounds take more as their effort grows.
///
/// Following an answer costs at least a first round, and lower ceilings may well rule it out for less.
const FEW_ANSWERS: u64 = 2;

pub(super) struct Schedule {
    /// The effort on one line in the first round.
    least_effort: u64,
    lines: u64,
    axes: u64,
    /// How many times that the present round has.
    scale: u64,
    /// Those that are left in this round, the next one last.
    batches: Vec<Vec<usize>>,
}

/// One batch, and the try at the slice that follows it.
pub(super) struct Turn {
    pub lines: Vec<usize>,
    /// What each of those may spend.
    pub effort: u64,
    pub slice: Limits,
    pub ends_round: bool,
}

/// What a try at the slice may spend, and the longest list that is accepted from it.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Limits {
    pub work: u64,
    pub answers: u64,
}

impl Limits {
    /// For the last try.
    pub const NONE: Self = Self { work: u64::MAX, answers: u64::MAX };
}

impl Schedule {
    pub fn new(least_effort: u64, lines: usize, axes: usize) -> Self {
        let batches = vec![Vec::from_iter(0..lines)];
        Self { least_effort, lines: lines as u64, axes: axes as u64, scale: 1, batches }
    }

    /// The next turn, with so much work `left`. A new round takes the `unsettled` lines, in their order.
    pub fn next(&mut self, unsettled: &[usize], left: u64) -> Turn {
        if self.batches.is_empty() {
            self.batches.extend(unsettled.chunks(unsettled.len().div_ceil(BATCHES)).rev().map(<[usize]>::to_vec));
            self.scale = self.scale.saturating_mul(GROWTH);
        }
        let lines = self.batches.pop().expect("a stage with no unsettled line has had its last turn");
        let ends_round = self.batches.is_empty();
        let effort = self.scale.saturating_mul(self.least_effort);
        // At the end of a round, the slice may spend as much on each of its axes as all the lines might.
        let work = effort.saturating_mul(self.lines * self.axes);
        let answers = FEW_ANSWERS.saturating_mul(self.scale);
        let slice = match ends_round {
            true if effort >= left / self.lines => Limits::NONE,
            true => Limits { work: work.min(left / GROWTH), answers },
            false => Limits { work: work.min(left / GROWTH) / GROWTH, answers },
        };
        Turn { effort: effort.min(left / lines.len() as u64), lines, slice, ends_round }
    }
}
