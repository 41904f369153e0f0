//! The nearest codeword, as far as a budget can find it.

use super::{Johnson, count_errors, hard_gains};
use crate::{
    decode::line::scored::Score,
    error::Result,
    work::{Meter, Progress},
};

/// Once a codeword is at hand, a search past the Johnson radius gets one part in this many of the budget. There a proof
/// closes quickly or hardly at all.
const SHARE_PAST_THE_BOUND: u64 = 64;

/// What is known about the codewords near a word.
pub(crate) struct Nearest {
    /// The nearest that is known, and its errors.
    pub found: Option<(Vec<u16>, usize)>,
    /// No nearer codeword has fewer errors than this.
    pub unproved: usize,
}

impl Nearest {
    /// Takes a codeword if it is nearer. `erasures` are in order.
    pub fn offer(&mut self, codeword: Vec<u16>, word: &[u16], erasures: &[usize]) {
        let errors = count_errors(&codeword, word, erasures);
        if self.found.as_ref().is_none_or(|&(_, least)| errors < least) {
            self.found = Some((codeword, errors));
        }
    }

    pub fn is_proved(&self) -> bool {
        self.found.as_ref().is_some_and(|&(_, errors)| errors <= self.unproved)
    }
}

impl Johnson {
    /// Lists at growing radii, until the nearest codeword is proved so or the budget is spent. `erasures` are in order.
    pub(crate) fn approach(
        &self,
        nearest: &mut Nearest,
        word: &[u16],
        erasures: &[usize],
        progress: &Progress,
    ) -> Result<()> {
        let gains = hard_gains(word, erasures);
        let present = word.len() - erasures.len();
        let bound = self.bound(erasures.len()).unwrap_or(0);
        let quiet = progress.nested();
        let mut meter = Meter::new(self.budget.count() as u64, &quiet);
        let past_the_bound = meter.left() / SHARE_PAST_THE_BOUND;
        // How far past what is proved the next list goes. With a codeword at hand, one list may settle it.
        let mut step = if nearest.found.is_some() { present } else { 0 };
        while !nearest.is_proved() && nearest.unproved <= present {
            let mut radius =
                (nearest.unproved + step).min(nearest.found.as_ref().map_or(present, |(_, errors)| errors - 1));
            if nearest.unproved <= bound {
                radius = radius.min(bound);
            } else if nearest.found.is_some() {
                meter.cut_to(past_the_bound);
            }
            // Something is held back for a smaller radius, if there is one.
            let share = if radius == nearest.unproved { meter.left() } else { meter.left() / 2 };
            let mut known = Vec::from_iter(nearest.found.iter().map(|(codeword, _)| codeword.clone()));
            let is_whole = self.scoring(&gains, (present - radius) as Score, &mut known, share, &mut meter)?;
            for codeword in known {
                if self.code.is_downset() || self.code.contains(&codeword)? {
                    nearest.offer(codeword, word, erasures);
                }
            }
            match (is_whole, radius - nearest.unproved) {
                (true, _) => {
                    nearest.unproved = radius + 1;
                    step = (2 * step + 1).min(present);
                }
                (false, 0) => break,
                (false, tried) => step = tried / 2,
            }
        }
        Ok(())
    }
}
