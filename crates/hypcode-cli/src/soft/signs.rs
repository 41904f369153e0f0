//! Noticing LLRs that have lost their signs.

use crate::terminal::remark;

/// The zero word has no negative LLR, so only this many words in a row, or the whole input, are worth a remark.
pub const UNSIGNED_WORDS: u64 = 4;

/// Whether the LLRs so far may have lost their signs, or be unsigned bytes or probabilities.
#[derive(Default)]
pub struct Signs {
    /// Whether one was negative, or the remark has been made.
    is_settled: bool,
    is_noisy: bool,
}

impl Signs {
    pub fn see(&mut self, llrs: &[f64]) {
        self.is_settled = self.is_settled || llrs.iter().any(|&llr| llr < 0.0);
        // Apart from erasures, a word that was made by hand has one level.
        let mut levels = llrs.iter().filter(|&&llr| llr != 0.0);
        self.is_noisy = self.is_noisy || levels.next().is_some_and(|first| levels.any(|llr| llr != first));
    }

    pub fn remark(&mut self, name: &str, invert: bool) {
        if self.is_noisy && !std::mem::replace(&mut self.is_settled, true) {
            remark(format_args!(
                "no LLR in {name} is negative, so every bit is read as {}: are they magnitudes, probabilities or unsigned bytes?",
                u8::from(invert)
            ));
        }
    }
}
