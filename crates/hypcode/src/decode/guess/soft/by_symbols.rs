//! The passes that take a few likely symbols of each position.

use super::{
    costs::{Choice, SymbolCosts},
    leader::Leader,
    odds::Odds,
};
use crate::{
    decode::{
        guess::passes::{Hints, Likelihood, Rounds},
        johnson::Johnson,
        line::scored::{Entry, Gains, Score},
    },
    error::Result,
    work::Meter,
};

/// Interpolation first has one part in this many of its work, which is enough for most words.
const FIRST_SHARE: u64 = 8;

/// It takes so many symbols of each position. Less likely ones would get no multiplicity.
const INTERPOLATED_SYMBOLS: usize = 4;

/// The steps in which it is given their probabilities: finer than any multiplicities that it can afford.
const LEVELS: f64 = 256.0;

pub(super) fn by_rounds(rounds: &mut Rounds, leader: &mut Leader, odds: &Odds, meter: &mut Meter) -> Result<()> {
    if leader.is_in_doubt(odds) {
        let channel = Vec::from_iter((0..leader.code.length()).map(|position| hints(leader.costs, odds, position)));
        leader.offer_all(rounds.propagate(&channel, meter))?;
    }
    Ok(())
}

/// Kötter and Vardy's decoder reaches furthest when the gains are the probabilities. It runs at growing cost.
pub(super) fn by_interpolation(lists: &Johnson, leader: &mut Leader, odds: &Odds, meter: &mut Meter) -> Result<()> {
    if !leader.is_in_doubt(odds) {
        return Ok(());
    }
    let costs = leader.costs;
    let mut gains = Gains::with_capacity(costs.best.len());
    for position in 0..costs.best.len() {
        let mass = costs.spread(position..position + 1, odds.scale).mass;
        let entry =
            |(symbol, cost): Choice| Entry { symbol, gain: (LEVELS * (-odds.scaled(cost) - mass).exp()) as Score };
        gains.push(costs.cheapest(position, INTERPOLATED_SYMBOLS).into_iter().map(entry));
    }
    for most in [meter.left() / FIRST_SHARE, meter.left()] {
        if leader.is_in_doubt(odds) {
            let mut found = Vec::new();
            lists.scoring(&gains, 1, &mut found, most, meter)?;
            leader.offer_all(found)?;
        }
    }
    Ok(())
}

/// The two likeliest symbols of a position, each against the mean of the rest.
fn hints(costs: &SymbolCosts, odds: &Odds, position: usize) -> Hints {
    let [(best, _), (runner_up, margin)] = costs.cheapest(position, 2)[..] else { unreachable!("q is at least 3") };
    // These are probabilities over that of the best symbol.
    let of_runner_up = (-odds.scaled(margin)).exp();
    let of_the_rest = costs.spread(position..position + 1, odds.scale).mass.exp_m1() - of_runner_up;
    let of_each_other = (of_the_rest / (costs.q - 2) as f64).max(Odds::least_weight());
    [Likelihood::new(best, 1.0 / of_each_other), Likelihood::new(runner_up, of_runner_up / of_each_other)]
}
