//! Proving that no codeword is likelier than the leader.

use super::Leader;
use crate::{
    decode::{
        johnson::Johnson,
        reed_solomon::soft::{Entry, Gains, SCALAR, Score},
    },
    error::Result,
    limits::MAX_MATRIX_ENTRIES,
    progress::Progress,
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

/// By listing all that are likelier, within a budget. If there are any, the likeliest takes the lead.
pub(super) fn by_lists(lists: &Johnson, leader: &mut Leader, mut budget: u64, progress: &Progress) -> Result<bool> {
    let n = leader.codeword.len();
    while !by_distance(leader) {
        let Some(left) = budget.checked_sub((n * leader.costs.q.min(SYMBOLS)) as u64 * SCALAR) else {
            return Ok(false);
        };
        budget = left;
        let (gains, threshold) = gains(leader);
        let mut known = vec![leader.codeword.clone()];
        let is_whole = lists.scoring(&gains, threshold, &mut known, &mut budget, u64::MAX, progress)?;
        let mut has_moved = false;
        for codeword in known {
            has_moved |= leader.offer(codeword)?;
        }
        // A new leader has finer gains, under which the list may be another.
        if !has_moved {
            return Ok(is_whole);
        }
    }
    Ok(true)
}

/// By trying every codeword, if that is within the budget.
pub(super) fn by_trying_all(leader: &mut Leader, budget: usize, progress: &Progress) -> Result<bool> {
    let (code, costs) = (leader.code, leader.costs);
    let (field, q, n) = (code.field(), costs.q, code.length());
    let work = (q as f64).powi(code.dimension() as i32) * (n * SCALAR as usize) as f64;
    if work > budget as f64 || (n * q).max(n * code.dimension()) > MAX_MATRIX_ENTRIES {
        return Ok(false);
    }
    let table = Vec::from_iter((0..n * q).map(|index| costs.cost(index / q, (index % q) as u16)));
    field.visit_span(vec![0; n], &code.generator_matrix()?, |codeword| {
        let cost: f64 = codeword.iter().zip(table.chunks(q)).map(|(&symbol, costs)| costs[usize::from(symbol)]).sum();
        if cost < leader.cost {
            leader.offer(codeword.to_vec())?;
        }
        progress.check()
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
    let (mut gains, mut threshold) = (Gains::with_capacity(n), 1);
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
