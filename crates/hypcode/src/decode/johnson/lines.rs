//! The lines along one axis of a soft word, and what they offer for their top coefficients.

use crate::{
    decode::reed_solomon::soft::{Entry, Gains, Meter, Score, SoftList, Stop, Workspace},
    field::Field,
    kernel::Symbol,
    poly::{Axis, Map},
};

/// Every line as a soft word of the Reed-Solomon code of degree at most `power`.
#[derive(Clone)]
pub(super) struct Lines {
    pub lists: Vec<SoftList>,
    pub power: usize,
    /// The factors that take a codeword's first values to its coefficient of x^power.
    factors: Vec<u16>,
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
    /// The lines along `axis`, the first, each with its parts of the `known` codewords.
    pub fn new<S: Symbol>(gains: &Gains, axis: &Axis<S>, power: usize, known: &[Vec<u16>]) -> Self {
        let count = gains.length() / axis.side();
        let list = |line: usize| {
            let parts = known.iter().map(|codeword| codeword[line..].iter().step_by(count).copied().collect());
            SoftList::new(gains.line(line, count), power + 1, parts)
        };
        Self { lists: (0..count).map(list).collect(), power, factors: top_factors(axis, power) }
    }

    /// The work of copying them, or of one pass over them.
    pub fn size(&self) -> u64 {
        self.lists.iter().map(SoftList::size).sum()
    }

    /// The most that any codeword scores.
    pub fn best_possible(&self) -> Score {
        self.lists.iter().map(SoftList::best_possible).sum()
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
        for &line in some {
            let list = &mut self.lists[line];
            let before = list.ceiling();
            list.lower(0, effort, space, meter)?;
            has_moved |= list.ceiling() < before;
        }
        Ok(has_moved)
    }

    /// A line scores no more than its ceiling, except by a codeword found. So it offers each coefficient the most by
    /// which such a codeword passes the ceiling.
    pub fn offers(&self, field: &Field) -> Offers {
        let mut gains = Gains::with_capacity(self.lists.len());
        let mut baseline = 0;
        let mut unsettled = Vec::new();
        let mut entries: Vec<Entry> = Vec::new();
        for (line, list) in self.lists.iter().enumerate() {
            let above = list.found().iter().take_while(|found| found.score >= list.ceiling());
            entries.clear();
            entries.extend(
                above.map(|found| Entry { symbol: dot(field, &self.factors, &found.codeword), gain: found.score }),
            );
            // The sort is stable, so each symbol keeps its best score.
            entries.sort_by_key(|entry| entry.symbol);
            entries.dedup_by_key(|entry| entry.symbol);
            let is_complete = entries.len() == field.order();
            let least = entries.iter().map(|entry| entry.gain).min().filter(|_| is_complete).unwrap_or(list.ceiling());
            if !is_complete && least > 0 {
                unsettled.push((entries.iter().map(|entry| entry.gain - least).sum::<Score>(), line));
            }
            gains.push(entries.iter().map(|entry| Entry { gain: entry.gain - least, ..*entry }));
            baseline += least;
        }
        unsettled.sort_unstable();
        Offers { gains, baseline, unsettled: unsettled.into_iter().map(|(_, line)| line).collect() }
    }

    /// Takes these as the lines' top coefficients, subtracts them, and goes on to the next power.
    pub fn descend<S: Symbol>(&mut self, field: &Field, axis: &Axis<S>, coefficients: &[u16]) {
        let powers = axis.row(Map::Powers, self.power);
        let mut term = vec![0; powers.len()];
        let mut tops = Vec::new();
        for (list, &coefficient) in self.lists.iter_mut().zip(coefficients) {
            term.iter_mut().zip(&powers).for_each(|(term, &power)| *term = field.mul(coefficient, power));
            tops.clear();
            tops.extend(list.found().iter().map(|found| dot(field, &self.factors, &found.codeword)));
            list.fix_top_term(field, &term, |index| tops[index] == coefficient);
        }
        self.power -= 1;
        self.factors = top_factors(axis, self.power);
    }
}

/// The top coefficient is the same in Newton's basis, where it depends on the first values alone.
fn top_factors<S: Symbol>(axis: &Axis<S>, power: usize) -> Vec<u16> {
    let mut factors = axis.row(Map::ToNewton, power);
    factors.truncate(power + 1);
    factors
}

fn dot(field: &Field, a: &[u16], b: &[u16]) -> u16 {
    a.iter().zip(b).fold(0, |sum, (&a, &b)| field.add(sum, field.mul(a, b)))
}
