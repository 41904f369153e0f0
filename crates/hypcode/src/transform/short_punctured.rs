//! [`Punctured`](super::Punctured) for a short axis over a field of bytes, from two kept tables.
//!
//! The logarithm of Γ(x) = ∏ (x − y) is a sum of rows of one table, so a set of erasures that is much like the last
//! takes only the rows in which they differ. The sums that fill the erasures are a product with the other.

use super::{axis::Axis, tables::DifferenceTables};
use crate::kernel::{Buffer, Rows, Symbol};

impl<S: Symbol> Axis<S> {
    fn difference_tables(&self) -> &DifferenceTables<S> {
        self.matrices.differences.get_or_init(|| {
            let field = &*self.field;
            let multipliers = self.check_multipliers();
            let stride = self.stride();
            let mut logs = vec![0; self.side() * stride];
            let mut cauchy = Buffer::zeroed(self.side() * stride);
            for y in 0..self.side() {
                for x in (0..self.side()).filter(|&x| x != y) {
                    let difference = field.sub(self.points[x], self.points[y]);
                    logs[y * stride + x] = field.log(difference) as u8;
                    cauchy[y * stride + x] = S::of(field.div(multipliers[y], field.mul(multipliers[x], difference)));
                }
            }
            DifferenceTables { logs, cauchy }
        })
    }
}

pub(crate) struct ShortPunctured<S> {
    /// 1 at each erasure. As symbols, the kernel finds the changes with no branch for each point.
    erased: Buffer<S>,
    changes: Buffer<S>,
    /// At each point, the logarithm of Γ; or where that is zero, of Γ′.
    logs: Vec<u8>,
    /// Γ at each point.
    locator: Buffer<S>,
    sums: Buffer<S>,
    /// The rows of a table that are wanted.
    rows: Vec<u32>,
}

impl<S: Symbol> ShortPunctured<S> {
    /// Whether the tables are small, and a logarithm fits in a byte.
    pub fn suits(axis: &Axis<S>) -> bool {
        axis.is_short() && axis.field.order <= 256
    }

    /// With nothing erased.
    pub fn new(axis: &Axis<S>) -> Self {
        let width = axis.algebra().costs.padded(axis.side());
        let mut locator = Buffer::zeroed(width);
        locator.fill(S::of(1));
        Self {
            erased: Buffer::zeroed(width),
            changes: Buffer::zeroed(width),
            logs: vec![0; width],
            locator,
            sums: Buffer::zeroed(width),
            rows: Vec::with_capacity(width),
        }
    }

    /// Erases these positions, in place of any before.
    pub fn erase(&mut self, axis: &Axis<S>, positions: &[u32]) {
        let field = &*axis.field;
        let units = (field.order - 1) as u8;
        let less = |a: u8, b: u8| a.wrapping_sub(b).wrapping_add(if a < b { units } else { 0 });
        self.changes.copy_from_slice(&self.erased);
        self.erased.fill(S::default());
        positions.iter().for_each(|&position| self.erased[position as usize] = S::of(1));
        axis.arithmetic.add_scaled(&mut self.changes, field.neg(1), &self.erased);
        self.rows.clear();
        axis.arithmetic.find_nonzeros(&self.changes, axis.side(), &mut self.rows);
        if self.rows.is_empty() {
            return;
        }
        let table = Rows::new(&axis.difference_tables().logs, axis.stride());
        for row in self.rows.iter().map(|&row| row as usize) {
            let logs = self.logs.iter_mut().zip(table.at(row, 0));
            match self.erased[row].get() {
                0 => logs.for_each(|(log, &term)| *log = less(*log, term)),
                _ => logs.for_each(|(log, &term)| *log = less(*log, units - term)),
            }
        }
        self.locator.iter_mut().zip(&self.logs).for_each(|(value, &log)| *value = S::of(field.exp(log.into())));
        positions.iter().for_each(|&position| self.locator[position as usize] = S::default());
    }

    /// Γ at a position, which is zero if it is erased.
    #[inline]
    pub fn locator(&self, position: usize) -> u16 {
        self.locator[position].get()
    }

    /// Writes Γ times `word`. That takes a codeword to one that has a check fewer for each erasure.
    pub fn scale(&self, axis: &Axis<S>, word: &[S], scaled: &mut Buffer<S>) {
        scaled.set_length(self.locator.len());
        axis.arithmetic.convolve_columns(scaled, Rows::new(word, 0), Rows::new(&self.locator, 0), 1);
    }

    /// Given Γ times a codeword, and the `positions` erased, hands `found` each with the codeword's value there.
    #[inline]
    pub fn fill(&mut self, axis: &Axis<S>, scaled: &[S], positions: &[u32], mut found: impl FnMut(u32, u16)) {
        let field = &*axis.field;
        let sums = &mut *self.sums;
        sums.fill(S::default());
        // Row by row, since the rows of the erasures add nothing.
        let table = Rows::new(&axis.difference_tables().cauchy, axis.stride());
        self.rows.clear();
        axis.arithmetic.find_nonzeros(scaled, axis.side(), &mut self.rows);
        for row in self.rows.iter().map(|&row| row as usize) {
            axis.arithmetic.add_scaled(sums, scaled[row].get(), table.at(row, 0));
        }
        for &position in positions {
            let at = position as usize;
            found(position, field.exp(field.log(sums[at].get()) + field.order - 1 - usize::from(self.logs[at])));
        }
    }
}
