//! Which passes run on a word, in what order, and with what share of the work.
//!
//! | The word | The passes, in order |
//! |---|---|
//! | Of a subfield subcode | In characteristic 2, bits; unless those say all, enumeration |
//! | Over GF(2), in a downset code | Paths |
//! | Over GF(2), in any other | Bits; paths |
//! | Of bits that are about independent | Bits; rounds; in one variable, interpolation |
//! | Any other | Rounds; in characteristic 2, bits; enumeration; in one variable, interpolation |
//!
//! Each starts small, and is left out once the leader is settled or as good as certain. The rounds settle nothing, so in
//! the last row the enumeration comes first if it can reach its end.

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
        guess::passes::{Paths, Rounds},
        johnson::Johnson,
        multistage::{Corrector, Multistage},
    },
    error::Result,
    work::Meter,
};

/// A pass that does not suit the word has one part in this many of the work. The noise may not be what it seems.
const SIDE_SHARE: u64 = 8;

/// The working memory of the passes.
pub(super) struct Passes {
    pub corrector: Corrector,
    stages: SoftStages,
    bits: BitSearch,
    pub enumerator: Enumerator,
}

enum SoftStages {
    Binary(Box<Paths>),
    Other(Rounds),
    /// A subcode has no stages of its own.
    None,
}

impl Passes {
    pub fn new(hard: &Multistage) -> Self {
        let code = hard.code();
        let stages = match code.field().order() {
            _ if code.is_subcode() => SoftStages::None,
            2 => SoftStages::Binary(Box::new(Paths::new(code))),
            _ => SoftStages::Other(Rounds::new(code)),
        };
        Self { corrector: hard.corrector(), stages, bits: BitSearch::default(), enumerator: Enumerator::default() }
    }

    /// Offers the leader all that the passes find. Returns whether more work would let them search further.
    pub fn run(&mut self, lists: &Johnson, leader: &mut Leader, odds: &Odds, meter: &mut Meter) -> Result<bool> {
        let Self { stages, bits, enumerator, .. } = self;
        let code = leader.code;
        if !leader.is_open() {
            return Ok(false);
        }
        let rounds = match stages {
            SoftStages::Binary(paths) if code.is_downset() => return by_paths::search(paths, leader, odds, meter),
            SoftStages::Binary(paths) => {
                // The paths know only the closure.
                let word = BitWord::new(leader, odds);
                let wants_more =
                    meter.within(meter.left() / 2, |meter| bits.on_whole_word(&word, leader, odds, meter))?;
                return Ok(leader.is_open() && (by_paths::search(paths, leader, odds, meter)? || wants_more));
            }
            SoftStages::Other(rounds) => rounds,
            SoftStages::None => {
                let word = (code.field().characteristic() == 2).then(|| BitWord::new(leader, odds));
                let mut wants_more = false;
                if let Some(word) = &word {
                    let most = if word.says_all { meter.left() } else { meter.left() / 2 };
                    wants_more = meter.within(most, |meter| bits.on_whole_word(word, leader, odds, meter))?;
                }
                if word.is_none_or(|word| !word.says_all) {
                    enumerator.search(leader, odds, meter)?;
                }
                return Ok(wants_more || meter.is_spent());
            }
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
