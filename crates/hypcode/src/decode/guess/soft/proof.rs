//! Proving that no codeword is likelier than the leader.

use super::{
    enumeration::{self, Enumerator},
    leader::{Certainty, Leader},
};
use crate::{
    decode::{
        johnson::Johnson,
        line::scored::{Entry, Gains, Score},
    },
    error::Result,
    work::{Meter, Progress},
};

/// The symbols of a position that get gains of their own. All others count as the best among them.
const SYMBOLS: usize = 32;

/// Costs are rounded down to this part of the leader's, or in a long word to so much that no score overflows.
const FINEST: Score = 1 << 32;
const GREATEST_SCORE: Score = 1 << 36;

/// The operations charged for each symbol that gets a gain. Most go to sorting.
const GAIN_WORK: u64 = 128;

/// The lists and the enumeration get one part in so many of the work. Where they close at all, they mostly do so quickly.
const LISTS_SHARE: u64 = 32;
const ENUMERATION_SHARE: u64 = 128;

/// Tries the proof that suits the code, out of the `work` for a round. If it finds a likelier codeword, that takes the lead.
pub(super) fn attempt(
    lists: &Johnson,
    enumerator: &mut Enumerator,
    leader: &mut Leader,
    work: u64,
    progress: &Progress,
) -> Result<()> {
    let code = leader.code;
    let meter = |share: u64| Meter::new(work / share, progress);
    if leader.certainty == Certainty::Proved || by_distance(leader) {
        leader.certainty = Certainty::Proved;
    } else if enumeration::is_in_reach(code, work) {
        enumerator.prove(leader, &mut meter(1))?;
    } else if code.is_subcode() {
        enumerator.prove(leader, &mut meter(ENUMERATION_SHARE))?;
    } else if !leader.cost.is_finite() || (code.field().order() > 2 && code.grid().variables() > 1) {
        if by_lists(lists, leader, &mut meter(LISTS_SHARE))? {
            leader.certainty = Certainty::Proved;
        }
    } else if code.field().order() > 2 {
        enumerator.prove(leader, &mut meter(ENUMERATION_SHARE))?;
    }
    // Over GF(2) the paths have tried already.
    Ok(())
}

/// By the distance alone. Any other codeword differs from the leader in δ places, and where the leader has the best
/// symbol, that costs the margin at least.
pub(super) fn by_distance(Leader { code, costs, codeword, cost, .. }: &Leader) -> bool {
    if code.distance() > codeword.len() {
        // There is no other codeword.
        return true;
    } else if codeword.iter().zip(&costs.best).filter(|(symbol, best)| symbol != best).count() >= code.distance() {
        return *cost == 0.0;
    }
    let price = |position: usize| if codeword[position] == costs.best[position] { costs.margin(position) } else { 0.0 };
    let mut prices = Vec::from_iter((0..codeword.len()).map(price));
    prices.select_nth_unstable_by(code.distance() - 1, f64::total_cmp);
    cost.is_finite() && *cost <= prices[..code.distance()].iter().sum()
}

/// By listing all that are likelier, as far as the meter allows. If there are any, the likeliest takes the lead.
fn by_lists(lists: &Johnson, leader: &mut Leader, meter: &mut Meter) -> Result<bool> {
    let work_of_gains = (leader.codeword.len() * leader.costs.q.min(SYMBOLS)) as u64 * GAIN_WORK;
    while !by_distance(leader) {
        // The list takes more than its gains do.
        if meter.left() < 2 * work_of_gains || meter.spend(work_of_gains).is_err() {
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
