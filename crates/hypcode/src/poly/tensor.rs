//! Applying a map to every line along one axis of a grid.

use std::{ops::Range, sync::Arc};

use super::{Axis, Map};
use crate::kernel::{Arithmetic, Buffer, Rows, RowsMut, Shape, Symbol, is_zero};

/// The most lines in a tile: one vector's worth, so that a tile of bytes stays in the first cache.
const TILE_LINES: usize = 64;

/// The working memory for transforms.
///
/// Lines are gathered as the columns of a *tile*, whichever way they lie in the word. Every transform then works
/// on whole rows, with a line in each lane.
#[derive(Default)]
pub(crate) struct Transformer<S> {
    tile: Buffer<S>,
    spare: Buffer<S>,
}

/// The part of each line that a transform works on.
#[derive(Clone)]
pub(crate) struct Window {
    /// The inputs outside this range are taken as zero, and are not read.
    pub read: Range<usize>,
    /// The outputs outside this range are not written.
    pub write: Range<usize>,
}

/// Where the lines of one tile lie: `lines` neighbours from `start`, and again in each of the next `slabs` slabs.
#[derive(Clone, Copy)]
struct Place {
    start: usize,
    slabs: usize,
    lines: usize,
    /// How far apart the symbols of a line are, which is also the number of lines in a slab.
    step: usize,
    side: usize,
}

impl<S: Symbol> Transformer<S> {
    /// Applies `map` to each line of `word` along `axes[index]`.
    ///
    /// `window` is asked for each tile. It is given the greatest index that the tile has on the first other axis.
    pub fn apply(
        &mut self,
        axes: &[Arc<Axis<S>>],
        index: usize,
        map: Map,
        window: impl Fn(usize) -> Window,
        word: &mut [S],
    ) {
        self.apply_from(None, axes, index, map, window, word);
    }

    /// Like [`apply`](Self::apply), but reads the lines from `source` if there is one.
    pub fn apply_from(
        &mut self,
        source: Option<&[S]>,
        axes: &[Arc<Axis<S>>],
        index: usize,
        map: Map,
        window: impl Fn(usize) -> Window,
        word: &mut [S],
    ) {
        let axis = &*axes[index];
        let (arithmetic, side) = (&*axis.arithmetic, axis.side());
        let lines = word.len() / side;
        let fft = axis.fft_for(map, lines);
        if lines == 1 && fft.is_none() {
            let window = window(0);
            self.spare.assign(&source.unwrap_or(word)[window.read.clone()]);
            return self.multiply_line(axis, map, window, word);
        }

        let step: usize = axes[index + 1..].iter().map(|axis| axis.side()).product();
        let lines_per_index = axes.get(usize::from(index == 0)).map_or(1, |other| lines / other.side());
        let width = lines.min(TILE_LINES).next_multiple_of(arithmetic.lanes());
        self.tile.set_length(fft.map_or(side, |fft| fft.size()) * width);

        let mut lines_done = 0;
        for place in places(lines / step, side, step) {
            lines_done += place.slabs * place.lines;
            let window = window((lines_done - 1) / lines_per_index);
            if window.write.is_empty() {
                continue;
            }
            place.gather(arithmetic, &mut self.tile, width, window.read.clone(), source.unwrap_or(word));
            match fft {
                _ if is_zero(&self.tile[window.read.start * width..window.read.end * width]) => {}
                Some(fft) => fft.apply(arithmetic, map, &window, &mut self.tile),
                None => self.multiply_tile(axis, map, &window, width),
            }
            place.scatter(arithmetic, &self.tile, width, window.write, word);
        }
    }

    fn multiply_tile(&mut self, axis: &Axis<S>, map: Map, Window { read, write }: &Window, width: usize) {
        self.spare.set_length(self.tile.len());
        axis.visit_rows(map, write.clone(), read.end, |rows, matrix| {
            axis.arithmetic.multiply(
                RowsMut::new(&mut self.spare[rows.start * width..], width),
                Rows::new(matrix.at(0, read.start), matrix.stride),
                Rows::new(&self.tile[read.start * width..], width),
                Shape { height: rows.len(), depth: read.len(), width },
            );
        });
        std::mem::swap(&mut self.tile, &mut self.spare);
    }

    /// Multiplies the one line in `spare`.
    fn multiply_line(&self, axis: &Axis<S>, map: Map, Window { read, write }: Window, line: &mut [S]) {
        axis.visit_rows(map, write, read.end, |rows, matrix| {
            for (row, out) in line[rows].iter_mut().enumerate() {
                *out = S::of(axis.arithmetic.dot(&self.spare, matrix.at(row, read.start)));
            }
        });
    }
}

/// Cuts the lines of `slabs` slabs into tiles.
fn places(slabs: usize, side: usize, step: usize) -> impl Iterator<Item = Place> {
    let together = (TILE_LINES / step).max(1);
    (0..slabs).step_by(together).flat_map(move |slab| {
        (0..step).step_by(TILE_LINES).map(move |line| Place {
            start: slab * side * step + line,
            slabs: together.min(slabs - slab),
            lines: TILE_LINES.min(step - line),
            step,
            side,
        })
    })
}

impl Place {
    /// Where a row of the tile starts in one slab of the word.
    fn at(self, slab: usize, row: usize) -> usize {
        self.start + (slab * self.side + row) * self.step
    }

    /// Fills the `rows` of the tile from the word, and the rest of it with zeros.
    fn gather<S: Symbol>(
        self,
        arithmetic: &dyn Arithmetic<S>,
        tile: &mut [S],
        width: usize,
        rows: Range<usize>,
        word: &[S],
    ) {
        let filled = if self.slabs * self.lines == width { rows.end } else { rows.start };
        tile[..rows.start * width].fill(S::default());
        tile[filled * width..].fill(S::default());
        if rows.is_empty() {
            return;
        }
        let tile = &mut tile[rows.start * width..];
        if self.step == 1 {
            return arithmetic.transpose(
                RowsMut::new(tile, width),
                Rows::new(&word[self.at(0, rows.start)..], self.side),
                self.slabs,
                rows.len(),
            );
        }
        for slab in 0..self.slabs {
            let from = Rows::new(&word[self.at(slab, rows.start)..], self.step);
            arithmetic.copy(RowsMut::new(&mut tile[slab * self.lines..], width), from, rows.len(), self.lines);
        }
    }

    fn scatter<S: Symbol>(
        self,
        arithmetic: &dyn Arithmetic<S>,
        tile: &[S],
        width: usize,
        rows: Range<usize>,
        word: &mut [S],
    ) {
        let tile = &tile[rows.start * width..];
        if self.step == 1 {
            return arithmetic.transpose(
                RowsMut::new(&mut word[self.at(0, rows.start)..], self.side),
                Rows::new(tile, width),
                rows.len(),
                self.slabs,
            );
        }
        for slab in 0..self.slabs {
            let out = RowsMut::new(&mut word[self.at(slab, rows.start)..], self.step);
            arithmetic.copy(out, Rows::new(&tile[slab * self.lines..], width), rows.len(), self.lines);
        }
    }
}
