//! What the exact stages find in the hard decisions.
//!
//! A receiver is sure of the bits in a burst of interference, and they are wrong. Its values then favour some chance
//! likeness over the codeword sent, which the hard decisions alone would give. So a codeword near those has odds of its own.

use super::leader::Leader;
use crate::{
    code::Code,
    decode::{
        guess::passes::{Filling, fill_erasures},
        multistage::Corrector,
    },
    error::Result,
    work::{Progress, watch},
};

/// The chance that is granted to a word's having errors that its values know nothing of. If they are true likelihoods, that
/// loses about this share more words.
const CHANCE_OF_BURSTS: f64 = 0.01;

/// A codeword within half the distance of the hard decisions.
pub(super) struct NearCodeword {
    pub codeword: Vec<u16>,
    /// The logarithm of its odds, if any symbol is as likely to be wrong as any other.
    pub odds: f64,
}

/// Offers what the stages find, with the blank positions erased and as they are. `budget` is for filling the blanks, if the
/// stages cannot.
pub(super) fn decode(
    corrector: &mut Corrector,
    leader: &mut Leader,
    budget: u64,
    progress: &Progress,
) -> Result<Option<NearCodeword>> {
    let Leader { code, costs, .. } = *leader;
    let blanks = Vec::from_iter((0..code.length()).filter(|&position| costs.is_blank(position)));
    let mut tries = vec![&blanks[..], &[]];
    tries.dedup();
    for erasures in tries {
        let mut word = costs.best.clone();
        if let Some(errors) = watch(progress, word.len(), || corrector.guess(&mut word, erasures))? {
            let has_lead = leader.offer(word.clone())?;
            if 2 * errors + erasures.len() < code.distance() && (code.is_downset() || code.contains(&word)?) {
                let is_possible = has_lead || costs.total(&word).is_finite();
                let odds = if is_possible { odds(code, errors, erasures.len()) } else { f64::NEG_INFINITY };
                return Ok(Some(NearCodeword { codeword: word, odds }));
            }
        } else if erasures.len() >= code.distance()
            && let Filling::One(codeword) = fill_erasures(code, &word, erasures, budget as f64, progress)?
        {
            leader.offer(codeword)?;
        }
    }
    Ok(None)
}

/// The syndromes that the erasures leave, over the errors of this weight.
fn odds(code: &Code, errors: usize, erasures: usize) -> f64 {
    let q = code.field().order() as f64;
    let present = code.length() - erasures;
    let ways: f64 = (0..errors).map(|index| ((present - index) as f64 * (q - 1.0) / (index + 1) as f64).ln()).sum();
    (present as f64 - code.dimension() as f64) * q.ln() - ways + CHANCE_OF_BURSTS.ln()
}
