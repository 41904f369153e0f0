//! The span of a few rows.

use crate::{error::Result, field::Field};

impl Field {
    /// Hands `visit` the sum of `word` and each combination of the rows, until it fails.
    pub(crate) fn visit_span(
        &self,
        mut word: Vec<u16>,
        rows: &[Vec<u16>],
        mut visit: impl FnMut(&[u16]) -> Result<()>,
    ) -> Result<()> {
        let mut coefficients = vec![0_u16; rows.len()];
        'words: loop {
            visit(&word)?;
            // Count on by one, in base q.
            for (digit, row) in coefficients.iter_mut().zip(rows) {
                let next = ((usize::from(*digit) + 1) % self.order()) as u16;
                self.add_scaled(&mut word, self.sub(next, *digit), row);
                *digit = next;
                if next != 0 {
                    continue 'words;
                }
            }
            return Ok(());
        }
    }
}
