//! Trying every choice of symbols on an information set that loses little against the best symbols.
//!
//! A codeword loses at least as much on all positions as on some. So this finds every codeword within a given loss.

use super::{
    gains::{Gains, Score},
    unproved::Stop,
    workspace::Workspace,
};
use crate::{
    kernel::Symbol,
    work::{ALLOCATION_WORK, CALL_WORK, Meter, SYMBOL_WORK, limits::MAX_MATRIX_ENTRIES},
};

/// The most patterns in one step. Counting them cannot be cancelled, and takes about a second.
const MOST_PATTERNS: u64 = 1 << MOST_CHANGES;

/// A pattern of c changes has 2^c smaller ones.
const MOST_CHANGES: usize = 28;

/// The ways to change the best symbols on some positions.
pub(super) struct Patterns<'a> {
    gains: &'a Gains,
    q: usize,
    /// The positions that are not changed, and then those that are, each in order of margin.
    order: Vec<usize>,
    /// The number of the former.
    checks: usize,
}

/// A position, and its new symbol.
type Change = (usize, u16);

impl<'a> Patterns<'a> {
    /// On the `dimension` positions of the greatest margin.
    pub fn new(gains: &'a Gains, q: usize, dimension: usize) -> Self {
        Self { gains, q, order: gains.by_margin(), checks: gains.length() - dimension }
    }

    /// The work on one pattern.
    fn each(&self) -> u64 {
        (self.gains.length() + self.gains.entries().len()) as u64 * SYMBOL_WORK + 2 * CALL_WORK + ALLOCATION_WORK
    }

    /// The work of trying the patterns that lose `slack` at most, unless that is more than `limit`.
    pub fn work(&self, slack: Score, limit: u64, meter: &mut Meter) -> Result<Option<u64>, Stop> {
        let mut steps = 0;
        let count =
            self.count(&self.order[self.checks..], slack, (limit / self.each()).min(MOST_PATTERNS), 0, &mut steps);
        meter.spend(steps * 4 * SYMBOL_WORK)?;
        // Each position that is changed keeps a row of the generator matrix.
        let rows = |count: u64| (self.order.len() - self.checks).min(count as usize);
        let fits = |&count: &u64| self.checks == 0 || rows(count) * self.order.len() <= MAX_MATRIX_ENTRIES;
        Ok(count.filter(fits).map(|count| count * self.each()))
    }

    /// The number of patterns on `positions`, unless it is more than `most`.
    fn count(&self, positions: &[usize], slack: Score, most: u64, changes: usize, steps: &mut u64) -> Option<u64> {
        let mut room = most.checked_sub(1).filter(|_| changes <= MOST_CHANGES)?;
        *steps += 1;
        for (index, &x) in positions.iter().enumerate().take_while(|&(_, &x)| self.gains.margin(x) <= slack) {
            let best = self.gains.best(x).gain;
            let listed = self.gains.at(x);
            let unlisted = (self.q - listed.len().max(1)) as u64;
            let choices = listed.iter().skip(1).map(|entry| (best - entry.gain, 1)).chain([(best, unlisted)]);
            for (loss, symbols) in choices.filter(|&(loss, symbols)| loss <= slack && symbols > 0) {
                room -=
                    symbols * self.count(&positions[index + 1..], slack - loss, room / symbols, changes + 1, steps)?;
            }
        }
        Some(most - room)
    }

    /// Hands `visit` each pattern that adds to `changes` on `positions`.
    fn visit(
        &self,
        positions: &[usize],
        slack: Score,
        changes: &mut Vec<Change>,
        visit: &mut impl FnMut(&[Change]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        visit(changes)?;
        for (index, &x) in positions.iter().enumerate().take_while(|&(_, &x)| self.gains.margin(x) <= slack) {
            let best = self.gains.best(x);
            let listed = self.gains.at(x);
            let symbols = (0..if best.gain <= slack { self.q } else { 0 }).map(|symbol| symbol as u16);
            let unlisted =
                symbols.filter(|&symbol| symbol != best.symbol && listed.iter().all(|entry| entry.symbol != symbol));
            let choices = listed.iter().skip(1).map(|entry| (best.gain - entry.gain, entry.symbol));
            for (loss, symbol) in
                choices.take_while(|&(loss, _)| loss <= slack).chain(unlisted.map(|symbol| (best.gain, symbol)))
            {
                changes.push((x, symbol));
                self.visit(&positions[index + 1..], slack - loss, changes, visit)?;
                changes.pop();
            }
        }
        Ok(())
    }

    /// The Reed-Solomon codewords that score `threshold` or more. The caller has checked the [`work`](Self::work).
    pub fn codewords<S: Symbol>(
        &self,
        threshold: Score,
        space: &mut Workspace<S>,
        meter: &mut Meter,
    ) -> Result<Vec<Vec<u16>>, Stop> {
        let free: Vec<u32> = self.order[..self.checks].iter().map(|&x| x as u32).collect();
        let best = self.gains.best_word();
        meter.spend(space.solving_work(self.checks))?;
        let base = space.interpolate(&best, &free);
        // For each position, the codeword that is 1 there and 0 on the rest of the information set.
        let mut rows = vec![Vec::new(); best.len()];
        self.collect(threshold, space.longest_list, meter, |changes, meter| {
            let mut codeword = base.clone();
            for &(x, symbol) in changes {
                if rows[x].is_empty() {
                    meter.spend(space.solving_work(self.checks))?;
                    rows[x] =
                        space.interpolate(&(0..best.len()).map(|at| u16::from(at == x)).collect::<Vec<_>>(), &free);
                }
                space.field.add_scaled(&mut codeword, space.field.sub(symbol, best[x]), &rows[x]);
            }
            Ok(codeword)
        })
    }

    /// Those that score `threshold` or more among the words that `make` gives for the patterns.
    fn collect(
        &self,
        threshold: Score,
        longest_list: usize,
        meter: &mut Meter,
        mut make: impl FnMut(&[Change], &mut Meter) -> Result<Vec<u16>, Stop>,
    ) -> Result<Vec<Vec<u16>>, Stop> {
        let mut found = Vec::new();
        self.visit(&self.order[self.checks..], self.gains.total() - threshold, &mut Vec::new(), &mut |changes| {
            meter.spend(self.each())?;
            let word = make(changes, meter)?;
            found.extend((self.gains.score(&word) >= threshold).then_some(word));
            if found.len() > longest_list { Err(Stop::Unproved) } else { Ok(()) }
        })?;
        Ok(found)
    }
}

/// All words over GF(`q`) that score `threshold` or more, which is at most the total of the gains.
pub(crate) fn list_whole_space(
    gains: &Gains,
    q: usize,
    threshold: Score,
    longest_list: usize,
    meter: &mut Meter,
) -> Result<Vec<Vec<u16>>, Stop> {
    let patterns = Patterns::new(gains, q, gains.length());
    let limit = meter.left().min(patterns.each().saturating_mul(longest_list as u64));
    patterns.work(gains.total() - threshold, limit, meter)?.ok_or(Stop::Unproved)?;
    let best = gains.best_word();
    patterns.collect(threshold, longest_list, meter, |changes, _| {
        let mut word = best.clone();
        changes.iter().for_each(|&(x, symbol)| word[x] = symbol);
        Ok(word)
    })
}
