//! The span of a few rows.

use super::Field;
use crate::error::Result;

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

    /// A step of Gauss and Jordan: makes `column` the unit vector for row `rank`, unless it is zero from that row on.
    pub(crate) fn pivot(&self, rows: &mut [Vec<u16>], rank: usize, column: usize) -> bool {
        let Some(index) = (rank..rows.len()).find(|&index| rows[index][column] != 0) else { return false };
        rows.swap(rank, index);
        let mut pivot = vec![0; rows[rank].len()];
        self.add_scaled(&mut pivot, self.div(1, rows[rank][column]), &rows[rank]);
        for row in rows.iter_mut().filter(|row| row[column] != 0) {
            let factor = self.neg(row[column]);
            self.add_scaled(row, factor, &pivot);
        }
        rows[rank] = pivot;
        true
    }
}
