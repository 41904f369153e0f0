//! Over GF(2): ever longer lists of paths, until one shows that the leader will stay.
//!
//! High odds do not show that, since a neighbour of the codeword sent has them too. Any of these does:
//!
//! - No path was dropped that was cheaper than the leader. That is a proof.
//! - The leader's path was always far ahead of those that were dropped.
//! - Several paths have reached the leader, each through another permutation. A likelier codeword would be easier to reach.

use super::{
    leader::{Certainty, Leader},
    odds::Odds,
};
use crate::{
    decode::guess::passes::{Paths, Width},
    error::Result,
    work::Meter,
};

/// The lists have one path, then this many, and then grow by this factor.
const FIRST_LIST: usize = 8;
const GROWTH: usize = 4;

/// The most paths, and the most positions in all of them together, which bounds their memory.
const MOST_PATHS: usize = 1 << 12;
const MOST_POSITIONS: usize = 1 << 22;

/// The beam of the first list, in nats, and what each later one adds. With 8, a polar code loses half as many words again.
const FIRST_BEAM: f64 = 12.0;
const WIDENING: f64 = 1.0;

/// The lead, in nats, that settles the leader. With the lower one, RM_2(3,8) would lose nearly twice the words.
const SAFE_LEAD: f64 = 4.0;
const SAFE_LEAD_IF_SYMMETRIC: f64 = 6.0;

/// The arrivals that settle it.
const ARRIVALS: usize = 5;

/// The operations charged for finding that a codeword of the closure is not in the code, besides those of a path.
const MEMBERSHIP_WORK: u64 = 1 << 16;

/// Returns whether more work would let it go further.
pub(super) fn search(paths: &mut Paths, leader: &mut Leader, odds: &Odds, meter: &mut Meter) -> Result<bool> {
    let Leader { code, costs, .. } = *leader;
    let reliabilities = costs.reliabilities(|cost| odds.scaled(cost));
    paths.start(|position| if costs.best[position] == 1 { -reliabilities[position] } else { reliabilities[position] });
    let most = MOST_PATHS.min(MOST_POSITIONS / code.length()).max(1);
    let mut width = Width { size: 1, beam: f32::INFINITY };
    let mut beam = FIRST_BEAM;
    let safe_lead = if paths.is_symmetric() { SAFE_LEAD_IF_SYMMETRIC } else { SAFE_LEAD };
    let mut arrivals = 0;
    let mut fitted = *odds;
    let mut fitted_cost = f64::INFINITY;
    while paths.follow(width, meter).is_some() {
        let leads = leads_at_leader(paths, leader, odds, meter)?;
        if leader.cost * odds.scale <= paths.floor() {
            leader.certainty = Certainty::Proved;
            return Ok(false);
        }
        // The receiver's values may be off by a factor, and the leader tells which.
        if leader.cost < fitted_cost {
            fitted_cost = leader.cost;
            arrivals = 0;
            fitted = fitted.fitted(code, costs, leader.cost);
        }
        arrivals += leads.len();
        let nat = odds.scale / fitted.scale;
        if arrivals >= ARRIVALS || leads.iter().any(|&lead| f64::from(lead) >= safe_lead * nat) {
            leader.certainty = Certainty::Settled;
            return Ok(false);
        }

        let affordable = usize::try_from(meter.left() / paths.work).unwrap_or(usize::MAX);
        let size = (width.size * GROWTH).max(FIRST_LIST).min(most).min(affordable);
        if size <= width.size && !(paths.is_symmetric() && size > FIRST_LIST) {
            return Ok(width.size < most || paths.is_symmetric());
        }
        width = Width { size, beam: (beam * nat) as f32 };
        beam += WIDENING;
    }
    Ok(true)
}

/// Offers the codewords of the last list, and returns the leads of the paths that have reached the leader.
fn leads_at_leader(paths: &Paths, leader: &mut Leader, odds: &Odds, meter: &mut Meter) -> Result<Vec<f32>> {
    let rounding = paths.rounding();
    let mut leads = Vec::new();
    for arrival in paths.arrivals(leader.cost * odds.scale) {
        if f64::from(arrival.cost) > leader.cost * odds.scale + rounding {
            break;
        }
        if arrival.codeword == leader.codeword {
            leads.push(arrival.lead);
        } else if leader.offer(arrival.codeword)? {
            leads = vec![arrival.lead];
        } else if !leader.code.is_downset() {
            // The floor holds only if every arrival is offered, so this goes on when the meter is spent.
            meter.charge(MEMBERSHIP_WORK + paths.work);
            meter.check()?;
        }
    }
    Ok(leads)
}
