//! The lines along one axis of a soft word, and what they offer for their top coefficients.

use crate::{
    decode::line::scored::{Entry, Gains, Score, ScoredList, Stop, Workspace},
    kernel::Symbol,
    work::Meter,
};

/// Every line as a soft word of the Reed-Solomon code of degree at most `power`.
#[derive(Clone)]
pub(super) struct Lines {
    pub lists: Vec<ScoredList>,
    pub power: usize,
}

/// Gains for the word of the lines' top coefficients.
///
/// A codeword scores at most `baseline` more than its top coefficients do on these.
pub(super) struct Offers {
    pub gains: Gains,
    pub baseline: Score,
    /// The lines that a lower ceiling could make say more, those that say least first.
    pub unsettled: Vec<usize>,
}

impl Lines {
    /// The lines along the first axis, of this side, each with its parts of the `known` codewords.
    pub fn new(gains: &Gains, side: usize, power: usize, known: &[Vec<u16>]) -> Self {
        let count = gains.length() / side;
        let list = |line: usize| {
            let parts = known.iter().map(|codeword| codeword[line..].iter().step_by(count).copied().collect());
            ScoredList::new(gains.line(line, count), power + 1, parts)
        };
        Self { lists: (0..count).map(list).collect(), power }
    }

    /// The work of copying them.
    pub fn size(&self) -> u64 {
        self.lists.iter().map(ScoredList::size).sum()
    }

    /// The most that any codeword scores.
    pub fn best_possible(&self) -> Score {
        self.lists.iter().map(ScoredList::best_possible).sum()
    }

    /// Lowers the ceilings of some lines, each as far as `effort` goes. Returns whether any has moved.
    pub fn lower<S: Symbol>(
        &mut self,
        some: &[usize],
        effort: u64,
        space: &mut Workspace<S>,
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        let mut has_moved = false;
        // The lines are alike, so once splitting has failed on one, the others are spared it.
        let mut may_split = true;
        for &line in some {
            let list = &mut self.lists[line];
            let before = list.ceiling();
            list.lower(0, effort, space, meter)?;
            if may_split && list.ceiling() == before && before > 0 {
                may_split = list.lower_by_splitting(before - 1, effort, space, meter)?;
            }
            has_moved |= list.ceiling() < before;
        }
        Ok(has_moved)
    }

    /// A line scores no more than its ceiling, except by a codeword found. So it offers each coefficient the most by
    /// which such a codeword passes the ceiling.
    pub fn offers<S: Symbol>(&mut self, space: &mut Workspace<S>, meter: &mut Meter) -> Result<Offers, Stop> {
        let mut gains = Gains::with_capacity(self.lists.len());
        let mut baseline = 0;
        let mut unsettled = Vec::new();
        let mut entries: Vec<Entry> = Vec::new();
        for (line, list) in self.lists.iter_mut().enumerate() {
            let ceiling = list.ceiling();
            entries.clear();
            entries.extend(list.top_coefficients(space, meter)?.take_while(|entry| entry.gain >= ceiling));
            // The sort is stable, so each symbol keeps its best score.
            entries.sort_by_key(|entry| entry.symbol);
            entries.dedup_by_key(|entry| entry.symbol);
            // A line that has found every coefficient scores no more than its best codeword with each. So it can
            // count from the least of those, which is no lower than its ceiling.
            let offers_all = entries.len() == space.field.order();
            let least = entries.iter().map(|entry| entry.gain).min().filter(|_| offers_all).unwrap_or(ceiling);
            if !offers_all && least > 0 {
                unsettled.push((entries.iter().map(|entry| entry.gain - least).sum::<Score>(), line));
            }
            gains.push(entries.iter().map(|entry| Entry { gain: entry.gain - least, ..*entry }));
            baseline += least;
        }
        unsettled.sort_unstable();
        Ok(Offers { gains, baseline, unsettled: unsettled.into_iter().map(|(_, line)| line).collect() })
    }

    /// Takes an answer to the last [`offers`](Self::offers) as the top coefficients, and goes on to the next power.
    pub fn descend(&mut self, coefficients: &[u16], meter: &mut Meter) -> Result<(), Stop> {
        meter.spend(self.lists.iter().map(ScoredList::fixing_work).sum())?;
        self.lists.iter_mut().zip(coefficients).for_each(|(list, &coefficient)| list.fix_top_coefficient(coefficient));
        self.power -= 1;
        Ok(())
    }
}
