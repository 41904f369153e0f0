//! The checks of a subcode, which all come from its systematic encoder.
//!
//! It has a check for each position off the message: the symbol there, less what the word's own message would put there.

use super::{
    positions::{complement, gather},
    subcode::{SubcodeEncoder, SubcodePlan},
};
use crate::{
    error::{Result, check_limit},
    work::{Cancelled, Progress, Work},
};

impl SubcodePlan {
    /// `word` is valid.
    pub(super) fn syndromes(&self, word: &[u16]) -> Result<Vec<u16>, Cancelled> {
        let mut message = vec![0_u16; self.dimension()];
        let mut codeword = vec![0; self.length()];
        gather(&self.message_positions, word, &mut message);
        SubcodeEncoder::new(self).encode(self, &message, &mut codeword)?;
        let field = &self.extension.small;
        Ok(self.check_positions().map(|position| field.sub(word[position], codeword[position])).collect())
    }

    fn check_positions(&self) -> impl Iterator<Item = usize> + use<> {
        complement(&self.message_positions, self.length()).into_iter().flatten()
    }

    /// The matrix that gives those syndromes. `what` names it, in case it takes too much work.
    pub(super) fn check_rows(&self, what: impl FnOnce() -> String, progress: &Progress) -> Result<Vec<Vec<u16>>> {
        let field = &self.extension.small;
        let k = self.dimension();
        let checks = Vec::from_iter(self.check_positions());
        let mut rows = vec![vec![0; self.length()]; checks.len()];
        rows.iter_mut().zip(&checks).for_each(|(row, &position)| row[position] = 1);

        let mut encoder = SubcodeEncoder::new(self);
        let by_encoding = (0..k).rev().map(|index| {
            let codeword = encoder.codeword(self, &Vec::from_iter((0..k).map(|place| u16::from(place == index))));
            Vec::from_iter(checks.iter().map(|&position| codeword[position]))
        });
        let parities: Box<dyn Iterator<Item = Vec<u16>>> = match self.generator() {
            Some(generator) => Box::new(generator.unit_parities()),
            None => {
                check_limit(what, Work::operations(k as f64 * self.work()))?;
                Box::new(by_encoding)
            }
        };
        for (position, parity) in self.message_positions.iter().cloned().flatten().rev().zip(parities) {
            progress.check()?;
            rows.iter_mut().zip(parity).for_each(|(row, symbol)| row[position] = field.neg(symbol));
        }
        Ok(rows)
    }
}
