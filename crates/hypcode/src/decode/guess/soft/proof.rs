//! Proving that no codeword is likelier than the leader.

use super::leader::Leader;
use crate::{
    decode::{
        johnson::Johnson,
        line::scored::{Entry, Gains, Score},
    },
    error::Result,
    work::{Meter, Progress, SYMBOL_WORK, limits::MAX_MATRIX_ENTRIES},
};

/// The symbols of a position that get gains of their own. All others count as the best among them.
const SYMBOLS: usize = 32;

/// Costs are rounded down to this part of the leader's, or in a long word to so much that no score overflows.
const FINEST: Score = 1 << 32;
const GREATEST_SCORE: Score = 1 << 36;

/// By the distance alone. Any other codeword differs from the leader in δ places, and where the leader has the best
/// symbol, that costs the margin at least.
pub(super) fn by_distance(Leader { code, costs, codeword, cost }: &Leader) -> bool {
    let price = |position: usize| if codeword[position] == costs.best[position] { costs.margin(position) } else { 0.0 };
    let mut prices = Vec::from_iter((0..codeword.len()).map(price));
    if code.distance() > prices.len() {
        // There is no other codeword.
        return true;
    }
    prices.select_nth_unstable_by(code.distance() - 1, f64::total_cmp);
    cost.is_finite() && *cost <= prices[..code.distance()].iter().sum()
}

/// By listing all that are likelier, as far as the meter allows. If there are any, the likeliest takes the lead.
pub(super) fn by_lists(lists: &Johnson, leader: &mut Leader, meter: &mut Meter) -> Result<bool> {
    let work_of_gains = (leader.codeword.len() * leader.costs.q.min(SYMBOLS)) as u64 * SYMBOL_WORK;
    while !by_distance(leader) {
        if meter.spend(work_of_gains).is_err() {
            meter.check()?;
            return Ok(false);
        }
        let (gains, threshold) = gains(leader);
        let mut known = vec![leader.codeword.clone()];
        let is_whole = lists.scoring(&gains, threshold, &mut known, u64::MAX, meter)?;
        // A new leader has finer gains, under which the list may be another.
        if !leader.offer_all(known)? {
            return Ok(is_whole);
        }
    }
    Ok(true)
}

/// By trying every codeword, if that is within the budget.
pub(super) fn by_trying_all(leader: &mut Leader, budget: u64, progress: &Progress) -> Result<bool> {
    let Leader { code, costs, .. } = *leader;
    let q = costs.q;
    let n = code.length();
    let work = (q as f64).powi(code.dimension() as i32) * (n as u64 * SYMBOL_WORK) as f64;
    if work > budget as f64 || (n * q).max(n * code.dimension()) > MAX_MATRIX_ENTRIES {
        return Ok(false);
    }
    let table = Vec::from_iter((0..n * q).map(|index| costs.cost(index / q, (index % q) as u16)));
    code.field().visit_span(vec![0; n], &code.generator_matrix()?, |codeword| {
        let cost: f64 = codeword.iter().zip(table.chunks(q)).map(|(&symbol, costs)| costs[usize::from(symbol)]).sum();
        if cost < leader.cost {
            leader.offer(codeword.to_vec())?;
        }
        Ok(progress.check()?)
    })?;
    Ok(true)
}

/// Whole-number gains, and the score that any codeword reaches that is likelier than the leader by more than rounding.
///
/// A symbol that alone costs as much as the leader is as bad as an impossible one. So costs are cut off there, and
/// neither infinities nor huge numbers take any precision from the rest.
fn gains(Leader { costs, codeword, cost, .. }: &Leader) -> (Gains, Score) {
    let n = codeword.len();
    let unit = FINEST.min(GREATEST_SCORE / n as Score);
    // While the leader is impossible, every possible codeword is likelier.
    let rounded = |own: f64| if own >= *cost { unit } else { (own / cost * unit as f64) as Score };
    let mut gains = Gains::with_capacity(n);
    let mut threshold = 1;
    for (position, &symbol) in codeword.iter().enumerate() {
        let choices = costs.cheapest(position, SYMBOLS + 1);
        let floor = rounded(choices[choices.len() - 1].1);
        gains.push(choices.iter().map(|&(symbol, own)| Entry { symbol, gain: floor - rounded(own) }));
        threshold += floor;
        if cost.is_finite() {
            threshold -= rounded(costs.cost(position, symbol));
        }
    }
    (gains, if cost.is_finite() { threshold } else { threshold - unit })
}
