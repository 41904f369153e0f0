//! Gaussian elimination over the field, one row at a time.

use std::sync::Arc;

use crate::{
    field::Field,
    kernel::{Arithmetic, ByWidth, LogTables, Symbol, by_width, widened},
    work::{Cancelled, Progress},
};

/// Rows in echelon form.
///
/// Pivots are taken in the first `columns` entries of a row alone. The rest, its *tail*, is carried along: the right
/// side of an equation, or a record of the rows that were added up. No row may be shorter than one before it.
pub(crate) struct Echelon {
    columns: usize,
    pivots: ByWidth<PivotRows<u8>, PivotRows<u16>>,
}

struct PivotRows<S> {
    field: Arc<LogTables>,
    arithmetic: Arc<dyn Arithmetic<S>>,
    /// Each pivot's column, and its row from there on.
    ///
    /// Invariant: a row starts with 1, and is zero at the pivots of the rows before it in this list.
    rows: Vec<(usize, Vec<S>)>,
}

impl Echelon {
    pub fn new(field: &Field, columns: usize) -> Self {
        let pivots = by_width!(map field.arithmetic(), arithmetic => PivotRows {
            field: field.tables().clone(),
            arithmetic: arithmetic.clone(),
            rows: Vec::new(),
        });
        Self { columns, pivots }
    }

    pub fn rank(&self) -> usize {
        by_width!(&self.pivots, pivots => pivots.rows.len())
    }

    /// The column of the pivot in the last row that was kept.
    pub fn last_pivot(&self) -> usize {
        by_width!(&self.pivots, pivots => pivots.rows.last().expect("a row was kept").0)
    }

    /// Whether every column has a pivot.
    pub fn is_determined(&self) -> bool {
        self.rank() == self.columns
    }

    /// Takes a row. If it depends on those before it, it is not kept, and what is left of its tail is returned.
    pub fn push(&mut self, row: impl IntoIterator<Item = u16>) -> Option<Vec<u16>> {
        by_width!(&mut self.pivots, pivots => pivots.push(row, self.columns))
    }

    /// Takes an equation, and returns whether there is still a solution.
    pub fn push_equation(&mut self, factors: impl Iterator<Item = u16>, right: u16) -> bool {
        self.push(factors.chain([right])).is_none_or(|left_over| left_over == [0])
    }

    /// Takes a vector. If it depends on those before it, returns factors, the last of them 1, by which all sum to zero.
    pub fn push_until_dependent(&mut self, vector: Vec<u16>) -> Option<Vec<u16>> {
        let unit = std::iter::repeat_n(0, self.rank()).chain([1]);
        self.push(vector.into_iter().chain(unit))
    }

    /// The solution of the equations in which every unknown that is not determined is zero.
    pub fn solution(&self) -> Vec<u16> {
        by_width!(&self.pivots, pivots => widened(&pivots.solution(self.columns)))
    }

    /// The reduced echelon form: each pivot's column and its whole row, in the order of the columns.
    pub fn into_reduced(self, progress: &Progress) -> Result<Vec<(usize, Vec<u16>)>, Cancelled> {
        by_width!(self.pivots, pivots => pivots.into_reduced(progress))
    }
}

impl<S: Symbol> PivotRows<S> {
    fn push(&mut self, row: impl IntoIterator<Item = u16>, columns: usize) -> Option<Vec<u16>> {
        let mut row = Vec::from_iter(row.into_iter().map(S::of));
        for (column, pivot) in &self.rows {
            self.cancel(&mut row[*column..], pivot);
        }
        let Some(column) = row[..columns].iter().position(|entry| entry.get() != 0) else {
            return Some(widened(&row[columns..]));
        };
        let mut pivot = row.split_off(column);
        let inverse = self.field.div(1, pivot[0].get());
        self.arithmetic.scale(&mut pivot, inverse);
        self.rows.push((column, pivot));
        None
    }

    /// Adds the multiple of a pivot's row that makes the first entry of `row` zero.
    fn cancel(&self, row: &mut [S], pivot: &[S]) {
        let factor = self.field.neg(row[0].get());
        if factor != 0 {
            self.arithmetic.add_scaled(&mut row[..pivot.len()], factor, pivot);
        }
    }

    fn solution(&self, unknowns: usize) -> Vec<S> {
        let mut solution = vec![S::default(); unknowns];
        for (column, pivot) in self.rows.iter().rev() {
            let (right, factors) = pivot.split_last().expect("an equation has a right side");
            solution[*column] = S::of(self.field.sub(right.get(), self.arithmetic.dot(factors, &solution[*column..])));
        }
        solution
    }

    fn into_reduced(mut self, progress: &Progress) -> Result<Vec<(usize, Vec<u16>)>, Cancelled> {
        let mut earlier = std::mem::take(&mut self.rows);
        let mut reduced = Vec::new();
        // The last row is zero at all other pivots. Taking it out of the others makes that true of the one before it.
        while let Some((column, pivot)) = earlier.pop() {
            progress.check()?;
            for (start, row) in earlier.iter_mut().filter(|(start, _)| *start < column) {
                self.cancel(&mut row[column - *start..], &pivot);
            }
            reduced.push((column, [vec![0; column], widened(&pivot)].concat()));
        }
        reduced.sort_unstable_by_key(|(column, _)| *column);
        Ok(reduced)
    }
}
