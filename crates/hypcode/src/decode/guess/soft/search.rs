//! Which passes run on a word, in what order, and with what share of the work.
//!
//! | The word | The passes, in order |
//! |---|---|
//! | Over GF(2) | Paths; in a code that is no downset, bits |
//! | Of bits that are about independent | Bits; rounds; in one variable, interpolation |
//! | Any other | Rounds; in characteristic 2, bits; enumeration; in one variable, interpolation |
//!
//! Each starts small, and is left out once the leader is settled or as good as certain.

use super::{
    by_bits::{BitSearch, BitWord},
    by_paths,
    by_symbols::{by_interpolation, by_rounds},
    enumeration::{self, Enumerator},
    leader::Leader,
    odds::Odds,
};
use crate::{
    decode::{
        decoder::Decoder,
        guess::passes::{Filling, Paths, Rounds, fill_erasures},
        johnson::Johnson,
        multistage::{Corrector, Multistage},
    },
    error::Result,
    work::{Meter, Progress, watch},
};

/// A pass that does not suit the word has one part in this many of the work. The noise may not be what it seems.
const SIDE_SHARE: u64 = 8;

/// The working memory of the passes.
pub(super) struct Passes {
    corrector: Corrector,
    stages: SoftStages,
    bits: BitSearch,
    pub enumerator: Enumerator,
}

enum SoftStages {
    Binary(Box<Paths>),
    Other(Rounds),
}

impl Passes {
    pub fn new(hard: &Multistage) -> Self {
        let code = hard.code();
        let stages = match code.field().order() {
            2 => SoftStages::Binary(Box::new(Paths::new(code.downset(), code.grid().sides()))),
            _ => SoftStages::Other(Rounds::new(code)),
        };
        Self { corrector: hard.corrector(), stages, bits: BitSearch::default(), enumerator: Enumerator::default() }
    }

    /// Offers what the stages find, with the blank positions erased and as they are. Returns whether that has a
    /// codeword within half the distance. `budget` is for filling the blanks, if the stages cannot.
    pub fn on_hard_decisions(&mut self, leader: &mut Leader, budget: u64, progress: &Progress) -> Result<bool> {
        let Leader { code, costs, .. } = *leader;
        let blanks = Vec::from_iter((0..code.length()).filter(|&position| costs.is_blank(position)));
        let mut tries = vec![&blanks[..], &[]];
        tries.dedup();
        for erasures in tries {
            let mut word = costs.best.clone();
            if let Some(errors) = watch(progress, word.len(), || self.corrector.guess(&mut word, erasures))? {
                let is_near =
                    2 * errors + erasures.len() < code.distance() && (code.is_downset() || code.contains(&word)?);
                leader.offer(word)?;
                if is_near {
                    return Ok(true);
                }
            } else if erasures.len() >= code.distance()
                && let Filling::One(codeword) = fill_erasures(code, &word, erasures, budget as f64, progress)?
            {
                leader.offer(codeword)?;
            }
        }
        Ok(false)
    }

    /// Offers the leader all that the passes find. Returns whether more work would let them search further.
    pub fn run(&mut self, lists: &Johnson, leader: &mut Leader, odds: &Odds, meter: &mut Meter) -> Result<bool> {
        let Self { stages, bits, enumerator, .. } = self;
        let code = leader.code;
        let rounds = match stages {
            SoftStages::Binary(paths) if code.is_downset() => return by_paths::search(paths, leader, odds, meter),
            SoftStages::Binary(paths) => {
                // The paths know only the closure.
                let wants_more =
                    meter.within(meter.left() / 2, |meter| by_paths::search(paths, leader, odds, meter))?;
                return Ok(bits.on_whole_word(&BitWord::new(leader, odds), leader, odds, meter)? || wants_more);
            }
            SoftStages::Other(rounds) => rounds,
        };

        let bit_word = (code.field().characteristic() == 2).then(|| BitWord::new(leader, odds));
        let mut wants_more = false;
        if let Some(word) = bit_word.as_ref().filter(|word| word.says_all) {
            let most = meter.left() - meter.left() / SIDE_SHARE;
            wants_more = meter.within(most, |meter| bits.run(rounds, word, leader, odds, meter))?;
            by_rounds(rounds, leader, odds, meter)?;
        } else {
            if enumeration::is_in_reach(code, meter.left()) {
                meter.within(meter.left() / 2, |meter| enumerator.prove(leader, meter))?;
            }
            by_rounds(rounds, leader, odds, meter)?;
            if let Some(word) = &bit_word {
                meter.within(meter.left() / SIDE_SHARE, |meter| bits.run(rounds, word, leader, odds, meter))?;
            }
            let most = if rounds.is_one_line() { meter.left() / SIDE_SHARE } else { meter.left() };
            meter.within(most, |meter| enumerator.search(leader, odds, meter))?;
        }
        if rounds.is_one_line() {
            by_interpolation(lists, leader, odds, meter)?;
        }
        // Interpolation can use any work that it is given.
        Ok(wants_more || meter.is_spent() || rounds.is_one_line())
    }
}
