//! The likeliest codeword so far.

use super::{costs::SymbolCosts, odds::Odds};
use crate::{code::Code, error::Result};

/// What is known of the leader.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Certainty {
    Open,
    /// A search has covered so much that more would hardly find a likelier codeword.
    Settled,
    /// No codeword is likelier.
    Proved,
}

/// Invariant: `codeword` is in the code, `cost` is its own, and no codeword that was offered costs less.
pub(super) struct Leader<'a> {
    pub code: &'a Code,
    pub costs: &'a SymbolCosts<'a>,
    pub codeword: Vec<u16>,
    pub cost: f64,
    pub certainty: Certainty,
}

impl<'a> Leader<'a> {
    /// Starts with zero, which is in every code.
    pub fn new(code: &'a Code, costs: &'a SymbolCosts<'a>) -> Self {
        let zero = vec![0; code.length()];
        Self { code, costs, cost: costs.total(&zero), codeword: zero, certainty: Certainty::Open }
    }

    pub fn is_open(&self) -> bool {
        self.certainty == Certainty::Open
    }

    /// Whether it is worth looking for another: this one is neither settled nor as good as certain.
    pub fn is_in_doubt(&self, odds: &Odds) -> bool {
        self.is_open() && !odds.are_sure(self.cost)
    }

    /// Takes a codeword of the closure if it is in the code and likelier, and returns whether it did.
    pub fn offer(&mut self, codeword: Vec<u16>) -> Result<bool> {
        let cost = self.costs.total(&codeword);
        let is_better = cost < self.cost && (self.code.is_downset() || self.code.contains(&codeword)?);
        if is_better {
            self.codeword = codeword;
            self.cost = cost;
        }
        Ok(is_better)
    }

    /// Offers each, and returns whether the lead has changed.
    pub fn offer_all(&mut self, codewords: impl IntoIterator<Item = Vec<u16>>) -> Result<bool> {
        let mut has_moved = false;
        for codeword in codewords {
            has_moved |= self.offer(codeword)?;
        }
        Ok(has_moved)
    }
}
