//! Decoding the soft words of whole frames.

use super::{misreading::FormatSearch, soft::SoftFraming};
use crate::{
    decode::{
        batch::{Outcome, decode_soft_batch},
        decoder::Decoder,
    },
    error::Result,
    kernel::Symbol,
    work::Progress,
};

impl SoftFraming {
    /// Decodes whole `frames` into `words` of elements, on all threads, and shows `search` those that fail.
    ///
    /// `first` words came before them.
    pub fn decode<S: Symbol>(
        &self,
        decoder: &dyn Decoder,
        frames: &[f64],
        words: &mut [S],
        first: u64,
        search: &mut FormatSearch,
        progress: &Progress,
    ) -> Result<Vec<Outcome>> {
        let count = frames.len() / self.frame_numbers() * self.interleave();
        let outcomes = decode_soft_batch(decoder, self.words(frames, 0..count, &mut Vec::new()), words, progress)?;
        for index in (0..count).filter(|&index| !outcomes[index].is_codeword) {
            search.see(self, frames, index, first, progress)?;
        }
        Ok(outcomes)
    }
}
