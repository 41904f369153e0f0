//! The received word's syndromes on every line, computed only as the stages come to them.

use std::{ops::Range, sync::Arc};

use crate::{
    decode::line::Columns,
    kernel::{Buffer, Rows, Shape, Symbol},
    transform::{Axis, Map, Transformer, Window},
    work::{
        Cancelled,
        cut_offs::{FIRST_SYNDROMES, MOVING_IN_ROWS, ROWS_IN_A_PASS},
    },
};

pub(super) struct SyndromeSource<S> {
    axes: Vec<Arc<Axis<S>>>,
    /// A transform gives all syndromes for about the cost of this many.
    transform_in_rows: usize,
    /// Where the first transform of a word stops.
    first_end: usize,
    all: Buffer<S>,
    transformer: Transformer<S>,
}

impl<S: Symbol> SyndromeSource<S> {
    pub fn new(axes: &[Arc<Axis<S>>]) -> Self {
        let axis = &axes[0];
        let side = axes[0].side();
        let lines = axes[1..].iter().map(|axis| axis.side()).product();
        let pass = axis.matrix_cost(Map::Checks, &Window { read: 0..side, write: 0..ROWS_IN_A_PASS }, lines);
        let (_, transform) = axis.transform_route(Map::Checks, &Window { read: 0..side, write: 0..side }, lines);
        let transform_in_rows = (transform / pass * ROWS_IN_A_PASS as f32) as usize + MOVING_IN_ROWS;
        let first = Window { read: 0..side, write: 0..FIRST_SYNDROMES.min(side) };
        let is_cheap = 2.0 * axis.transform_route(Map::Checks, &first, lines).1 < transform;
        let first_end = if is_cheap { first.write.end } else { side };
        Self {
            axes: axes.to_vec(),
            transform_in_rows,
            first_end,
            all: Buffer::default(),
            transformer: Transformer::default(),
        }
    }

    /// Writes syndrome b of each line to row b of `out`, for the first few b in `wanted`. Returns where it stopped.
    ///
    /// `expects_many` says that the word is likely to need a good many.
    pub fn compute(
        &mut self,
        word: &[S],
        lines: usize,
        wanted: Range<usize>,
        expects_many: bool,
        out: &mut Columns<S>,
    ) -> Result<usize, Cancelled> {
        let axis = &*self.axes[0];
        let side = axis.side();
        // A word that has needed many stages is one of the few that need many more.
        let needs_many = 3 * wanted.start >= self.transform_in_rows || (expects_many && self.first_end < side);
        if needs_many && wanted.len() >= self.transform_in_rows {
            let end = if 2 * wanted.start <= self.first_end { wanted.end.min(self.first_end) } else { wanted.end };
            let wanted = wanted.start..end;
            self.all.set_length(word.len());
            let window = |_| Window { read: 0..side, write: wanted.clone() };
            self.transformer.apply_from(Some(word), &self.axes, 0, Map::Checks, window, &mut self.all)?;
            let rows = Rows::new(&self.all[wanted.start * lines..], lines);
            axis.arithmetic.copy(out.corner_mut(wanted.start, 0), rows, wanted.len(), lines);
            return Ok(wanted.end);
        }
        // A clean word needs one stage alone.
        let end = wanted.end.min(if wanted.start == 0 { 1 } else { wanted.start + ROWS_IN_A_PASS });
        axis.visit_rows(Map::Checks, wanted.start..end, side, |rows, checks| {
            let shape = Shape { height: rows.len(), depth: side, width: lines };
            axis.arithmetic.multiply(out.corner_mut(rows.start, 0), checks, Rows::new(word, lines), shape);
        });
        Ok(end)
    }
}
