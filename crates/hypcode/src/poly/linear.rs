//! Gaussian elimination, one vector at a time.

use crate::field::Field;

/// Takes vectors until one depends on those before it.
#[derive(Default)]
pub(crate) struct Elimination {
    /// Each pivot's index, and its row: a vector, then the combination of inputs that gives it.
    pivots: Vec<(usize, Vec<u16>)>,
}

impl Elimination {
    /// Returns factors, the last of them 1, by which all vectors so far sum to zero, if there are any.
    pub fn push(&mut self, field: &Field, mut row: Vec<u16>) -> Option<Vec<u16>> {
        let length = row.len();
        row.resize(length + self.pivots.len(), 0);
        row.push(1);
        for (index, pivot) in &self.pivots {
            let factor = field.neg(field.div(row[*index], pivot[*index]));
            field.add_scaled(&mut row[..pivot.len()], factor, pivot);
        }
        let Some(index) = row[..length].iter().position(|&entry| entry != 0) else {
            return Some(row.split_off(length));
        };
        self.pivots.push((index, row));
        None
    }
}
