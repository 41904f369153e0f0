//! Ordered statistics on whole symbols, in any field. Where it runs to its end, it is a proof.
//!
//! ```text
//! enumerate(leader):
//!     take the most reliable positions that determine a codeword: the *free* ones       (InformationSet::new)
//!     for each way to change the hard decisions there, cheapest first:                  (Enumeration::walk)
//!         if the changes alone cost as much as the leader: no codeword is likelier
//!         let the checks fill in the other positions, and offer that codeword           (Enumeration::weigh)
//! ```
//!
//! There are q^k ways. About q^(n − k) words are likelier than the leader, and far fewer differ in the free positions alone. So it
//! ends soon if the code has few codewords or few checks, as a trellis would. Unlike that, it goes on being useful past there.

use std::{cell::OnceCell, ops::Range};

use super::{
    costs::Choice,
    leader::{Certainty, Leader},
    odds::Odds,
};
use crate::{
    code::Code,
    error::Result,
    linalg::Echelon,
    work::{CALL_WORK, Meter, SYMBOL_WORK, limits::MAX_MATRIX_ENTRIES},
};

/// Each walk goes on to changes that cost this share more, or to twice the last share if the last walk added little.
const FIRST_STEP: f64 = 0.125;

/// The operations charged for each way, and for each position of its codeword that is looked at.
const WAY_WORK: u64 = 128;
const POSITION_WORK: u64 = 5 * SYMBOL_WORK;

/// No search starts if the free positions hold more errors than this, even by their runners-up alone.
const MOST_FREE_ERRORS: f64 = 4.0;

/// With more changes than this in a way, there are far too many ways.
const MOST_CHANGES: usize = 64;

/// The work between two looks at the meter.
const INSTALMENT: u64 = 1 << 16;

/// The generator matrix of a code or its parity-check matrix, whichever is smaller, once it has been needed.
#[derive(Default)]
pub(super) struct Enumerator {
    rows: Option<Vec<Vec<u16>>>,
}

fn has_few_checks(code: &Code) -> bool {
    2 * code.dimension() > code.length()
}

fn rows(code: &Code) -> usize {
    code.dimension().min(code.length() - code.dimension())
}

/// The work before the first way is tried.
fn work_to_start(code: &Code) -> u64 {
    let rows = rows(code) as u64;
    let n = code.length() as u64;
    if rows * n > MAX_MATRIX_ENTRIES as u64 {
        return u64::MAX;
    }
    rows * rows * (2 * CALL_WORK + n) + (rows + 8) * n * 4 * SYMBOL_WORK
}

/// Whether `work` should be enough to get to the end on any word.
pub(super) fn is_in_reach(code: &Code, work: u64) -> bool {
    let each = if has_few_checks(code) { WAY_WORK } else { code.length() as u64 * SYMBOL_WORK };
    let ways = (code.field().order() as f64).powi(rows(code) as i32);
    work_to_start(code) as f64 + ways * each as f64 <= work as f64
}

impl Enumerator {
    /// Goes on until the leader is proved, or the meter runs out.
    pub fn prove(&mut self, leader: &mut Leader, meter: &mut Meter) -> Result<()> {
        self.run(leader, |_| false, meter)
    }

    /// Stops at a leader that is as good as certain too, and does not start if there is no hope of one.
    pub fn search(&mut self, leader: &mut Leader, odds: &Odds, meter: &mut Meter) -> Result<()> {
        let Leader { code, costs, .. } = *leader;
        if !leader.is_in_doubt(odds) {
            return Ok(());
        }
        let mut margins = Vec::from_iter((0..code.length()).map(|position| odds.scaled(costs.margin(position))));
        margins.sort_by(|a, b| b.total_cmp(a));
        let errors: f64 = margins[..code.dimension()].iter().map(|margin| 1.0 / (1.0 + margin.exp())).sum();
        if errors > MOST_FREE_ERRORS {
            return Ok(());
        }
        self.run(leader, |cost| odds.are_sure(cost), meter)
    }

    fn run(&mut self, leader: &mut Leader, will_do: impl Fn(f64) -> bool, meter: &mut Meter) -> Result<()> {
        let code = leader.code;
        if meter.spend(work_to_start(code)).is_err() {
            return Ok(meter.check()?);
        }
        let rows = match &mut self.rows {
            Some(rows) => rows,
            none if has_few_checks(code) => none.insert(code.parity_check_matrix()?),
            none => none.insert(code.generator_matrix()?),
        };
        let set = InformationSet::new(leader, rows, meter)?;
        let mut enumeration = Enumeration {
            set: &set,
            leader,
            changes: Vec::new(),
            band: 0.0..0.0,
            next_cost: 0.0,
            ways: 0,
            unpaid: 0,
            has_given_up: false,
            meter,
        };
        let start = set.solved_for(enumeration.leader);
        enumeration.weigh(&start, 0.0)?;
        let mut step = FIRST_STEP;
        while enumeration.next_cost < enumeration.leader.cost {
            if will_do(enumeration.leader.cost) {
                return Ok(());
            }
            let ways_before = enumeration.ways;
            enumeration.band = enumeration.band.end..(enumeration.next_cost * (1.0 + step)).next_up();
            enumeration.next_cost = f64::INFINITY;
            enumeration.ways = 0;
            enumeration.walk(0, &start, 0.0)?;
            if enumeration.has_given_up {
                return Ok(enumeration.meter.check()?);
            }
            step = if enumeration.ways < 2 * ways_before { 2.0 * step } else { FIRST_STEP };
        }
        leader.certainty = Certainty::Proved;
        Ok(())
    }
}

/// A position whose symbol is chosen.
struct FreePosition {
    position: usize,
    margin: f64,
    /// What the solved positions gain when this one gains 1.
    column: Vec<u16>,
    /// The symbols other than the best that cost less than some leader, cheapest first.
    others: OnceCell<Vec<Choice>>,
}

struct InformationSet {
    /// Least reliable first.
    free: Vec<FreePosition>,
    /// Most reliable first.
    solved: Vec<usize>,
}

impl InformationSet {
    fn new(Leader { code, costs, .. }: &Leader, rows: &[Vec<u16>], meter: &Meter) -> Result<Self> {
        let n = code.length();
        let margins = Vec::from_iter((0..n).map(|position| costs.margin(position)));
        // The pivots come first: of the checks in the least reliable positions, and of a generator matrix in the most.
        let mut order = Vec::from_iter(0..n);
        order.sort_by(|&a, &b| margins[a].total_cmp(&margins[b]));
        if !has_few_checks(code) {
            order.reverse();
        }
        let mut echelon = Echelon::new(code.field(), n);
        for row in rows {
            meter.check()?;
            echelon.push(order.iter().map(|&position| row[position]));
        }
        let reduced = echelon.into_reduced(&meter.quiet)?;
        let is_pivot = |index: &usize| reduced.binary_search_by_key(index, |(pivot, _)| *pivot).is_ok();
        let others = Vec::from_iter((0..n).filter(|index| !is_pivot(index)));

        let free = |index: usize, column: Vec<u16>| FreePosition {
            position: order[index],
            margin: margins[order[index]],
            column,
            others: OnceCell::new(),
        };
        Ok(if has_few_checks(code) {
            let column = |index: usize| reduced.iter().rev().map(|(_, row)| code.field().neg(row[index])).collect();
            Self {
                free: others.iter().map(|&index| free(index, column(index))).collect(),
                solved: reduced.iter().rev().map(|(pivot, _)| order[*pivot]).collect(),
            }
        } else {
            let column = |row: &[u16]| others.iter().map(|&index| row[index]).collect();
            Self {
                free: reduced.iter().rev().map(|(pivot, row)| free(*pivot, column(row))).collect(),
                solved: others.iter().map(|&index| order[index]).collect(),
            }
        })
    }

    /// The solved symbols of the codeword that has the hard decisions in the free positions.
    fn solved_for(&self, Leader { code, costs, .. }: &Leader) -> Vec<u16> {
        let mut symbols = vec![0; self.solved.len()];
        for free in &self.free {
            code.field().add_scaled(&mut symbols, costs.best[free.position], &free.column);
        }
        symbols
    }
}

struct Enumeration<'a, 'b, 'c> {
    set: &'a InformationSet,
    leader: &'a mut Leader<'b>,
    /// The present way: free positions, each with its new symbol.
    changes: Vec<(&'a FreePosition, u16)>,
    /// The costs of the ways that this walk weighs, and the least that it has found too dear.
    band: Range<f64>,
    next_cost: f64,
    /// Those that this walk has passed.
    ways: u64,
    unpaid: u64,
    has_given_up: bool,
    meter: &'a mut Meter<'c>,
}

impl Enumeration<'_, '_, '_> {
    /// Whether a way with this cost belongs to this walk or an earlier one.
    fn reaches(&mut self, cost: f64) -> bool {
        if cost >= self.band.end {
            self.next_cost = self.next_cost.min(cost);
        }
        cost < self.band.end && cost < self.leader.cost && !self.has_given_up
    }

    /// Weighs the ways in the band that add changes from `first` on to the present one, which has these `solved` symbols.
    fn walk(&mut self, first: usize, solved: &[u16], cost: f64) -> Result<()> {
        let Leader { code, costs, .. } = *self.leader;
        let set = self.set;
        for (index, free) in set.free.iter().enumerate().skip(first) {
            if !self.reaches(cost + free.margin) {
                break;
            }
            let best = costs.best[free.position];
            let others = free.others.get_or_init(|| {
                self.unpaid += costs.q as u64 * POSITION_WORK;
                let choices = costs.cheapest_within(free.position, costs.q, self.leader.cost);
                choices.into_iter().filter(|&(symbol, _)| symbol != best).collect()
            });
            for &(symbol, its_cost) in others {
                let cost = cost + its_cost;
                if !self.reaches(cost) {
                    break;
                }
                self.count_a_way();
                self.changes.push((free, symbol));
                if cost >= self.band.start {
                    self.weigh(solved, cost)?;
                }
                if set.free.get(index + 1).is_some_and(|next| self.reaches(cost + next.margin)) {
                    let mut solved = solved.to_vec();
                    code.field().add_scaled(&mut solved, code.field().sub(symbol, best), &free.column);
                    self.unpaid += 4 * CALL_WORK + solved.len() as u64;
                    self.walk(index + 1, &solved, cost)?;
                }
                self.changes.pop();
            }
        }
        Ok(())
    }

    /// Offers the codeword of the present way, which has this cost. `before` has its solved symbols without the last change.
    fn weigh(&mut self, before: &[u16], mut cost: f64) -> Result<()> {
        let Leader { code, costs, .. } = *self.leader;
        let field = code.field();
        let last = self.changes.last().map(|&(free, symbol)| (free, field.sub(symbol, costs.best[free.position])));
        let solved = |index: usize| match last {
            Some((free, change)) => field.add(before[index], field.mul(change, free.column[index])),
            None => before[index],
        };
        for (index, &position) in self.set.solved.iter().enumerate() {
            self.unpaid += POSITION_WORK;
            cost += costs.cost(position, solved(index));
            if cost >= self.leader.cost {
                return Ok(());
            }
        }
        let mut codeword = costs.best.clone();
        self.changes.iter().for_each(|&(free, symbol)| codeword[free.position] = symbol);
        self.set.solved.iter().enumerate().for_each(|(index, &position)| codeword[position] = solved(index));
        self.leader.offer(codeword).map(drop)
    }

    fn count_a_way(&mut self) {
        self.ways += 1;
        self.unpaid += WAY_WORK;
        if self.unpaid >= INSTALMENT.min(self.meter.left()) {
            self.has_given_up |= self.meter.charge(std::mem::take(&mut self.unpaid)).is_none();
        }
        self.has_given_up |= self.changes.len() == MOST_CHANGES;
    }
}
