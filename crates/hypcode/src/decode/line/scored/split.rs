//! Splitting a search in two: a codeword has the best symbol at some position, or it has another.
//!
//! The first half is a search in a code of one dimension less, and the second has a gain less. Both are further inside
//! the Johnson bound than the whole. Near the bound, that makes many halves far cheaper than one interpolation.

use super::{
    gains::{Entry, Gains, Score},
    list::ScoredList,
    unproved::Stop,
    workspace::Workspace,
};
use crate::{kernel::Symbol, work::Meter};

/// A search that needs more splits in a row has too many parts for any budget.
const DEEPEST: usize = 32;

impl ScoredList {
    /// Lowers the ceiling to `target`, by splitting until a step of `effort` at most does that for each part.
    pub(super) fn split<S: Symbol>(
        &mut self,
        target: Score,
        effort: u64,
        depth: usize,
        space: &mut Workspace<S>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        if self.ceiling <= target {
            return Ok(());
        }
        if let Some(step) = self.plan(target, effort, space, meter)?.filter(|step| step.ceiling <= target) {
            let codewords = self.run(&step, space, meter)?;
            self.ceiling = step.ceiling;
            self.add(codewords);
            return Ok(());
        }
        let position = (0..self.gains.length()).max_by_key(|&x| self.gains.margin(x)).expect("a word is not empty");
        let best = self.gains.best(position);
        if depth == DEEPEST || self.dimension == 1 || best.gain == 0 {
            return Err(Stop::Unproved);
        }
        meter.spend(2 * self.size() + self.found().len() as u64 * space.solving_work(self.checks()))?;

        let mut with = self.shortened(position, space);
        with.split((target - best.gain).max(-1), effort, depth + 1, space, meter)?;
        let field = &space.field;
        let points = &space.axis.points;
        let lengthened = |codeword: &[u16]| -> Vec<u16> {
            let symbol = |(&x, &value)| field.add(best.symbol, field.mul(field.sub(x, points[position]), value));
            points.iter().zip(codeword).map(symbol).collect()
        };
        self.add(with.found().iter().map(|found| lengthened(&found.codeword)));

        let gains = self.mapped_gains(|x, entry| Some(entry).filter(|_| (x, entry.symbol) != (position, best.symbol)));
        let mut without = Self::new(gains, self.dimension, self.bounding_codewords().map(<[u16]>::to_vec));
        without.split(target, effort, depth + 1, space, meter)?;
        self.add(without.found().iter().map(|found| found.codeword.clone()));
        if self.found().len() > space.longest_list {
            return Err(Stop::Unproved);
        }
        self.ceiling = self.ceiling.min(target);
        Ok(())
    }

    /// The search for g among the codewords s + (x − p)·g(x), where s is the best symbol at the point p of `position`.
    fn shortened<S: Symbol>(&self, position: usize, space: &mut Workspace<S>) -> Self {
        let field = space.field.clone();
        let points = space.axis.points.clone();
        let best = self.gains.best(position).symbol;
        let quotient = |x: usize, symbol: u16| {
            Some(field.mul(field.sub(symbol, best), field.inverse(field.sub(points[x], points[position]))?))
        };
        let gains = self.mapped_gains(|x, entry| Some(Entry { symbol: quotient(x, entry.symbol)?, ..entry }));
        // The quotient says nothing of g at p itself, so that is among the positions that are filled in.
        let others = (0..points.len() as u32).filter(|&x| x != position as u32).take(self.checks());
        let free: Vec<u32> = others.chain([position as u32]).collect();
        let known = self.bounding_codewords().filter(|codeword| codeword[position] == best).map(|codeword| {
            let word: Vec<u16> = (0..points.len()).map(|x| quotient(x, codeword[x]).unwrap_or(0)).collect();
            space.interpolate(&word, &free)
        });
        Self::new(gains, self.dimension - 1, known)
    }

    fn mapped_gains(&self, map: impl Fn(usize, Entry) -> Option<Entry>) -> Gains {
        let mut gains = Gains::with_capacity(self.gains.length());
        (0..self.gains.length()).for_each(|x| gains.push(self.gains.at(x).iter().filter_map(|&entry| map(x, entry))));
        gains
    }
}
