//! Applying a map to every line along one axis of a grid.

use std::{ops::Range, sync::Arc};

use super::{
    axis::Axis,
    map::{Map, Window},
    newton,
    route::Route,
    values::FastMaps,
};
use crate::{
    kernel::{Arithmetic, Buffer, MAX_LANES, Rows, RowsMut, Shape, Symbol, is_zero},
    work::{
        Cancelled, check_watched,
        cut_offs::{STEEP_RATIO, STEEP_WINDOW, TRIANGLE_BAND, WATCHED_LENGTH},
    },
};

/// The working memory for transforms.
///
/// Lines are gathered as the columns of a *tile*, whichever way they lie in the word. Every transform then works
/// on whole rows, with a line in each lane.
#[derive(Default)]
pub(crate) struct Transformer<S> {
    tile: Buffer<S>,
    spare: Buffer<S>,
    pub fast: FastMaps<S>,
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
    /// `window` is given a line's index on the first other axis, and may grow with it. A line may get the window of a
    /// later one, so the inputs that this adds must be zero, and the outputs of no use.
    ///
    /// If the word is watched and is cancelled, it is left undefined.
    pub fn apply(
        &mut self,
        axes: &[Arc<Axis<S>>],
        index: usize,
        map: Map,
        window: impl Fn(usize) -> Window,
        word: &mut [S],
    ) -> Result<(), Cancelled> {
        self.apply_from(None, axes, index, map, window, word)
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
    ) -> Result<(), Cancelled> {
        let lines = word.len() / axes[index].side();
        // All tiles take one route, since each has a graded basis of its own.
        let route = axes[index].choose(map, || window(usize::MAX), lines);
        self.apply_by(route, source, axes, index, map, window, word)
    }

    #[expect(clippy::too_many_arguments, reason = "those of `apply_from`, and the route")]
    pub(super) fn apply_by(
        &mut self,
        route: Route,
        source: Option<&[S]>,
        axes: &[Arc<Axis<S>>],
        index: usize,
        map: Map,
        window: impl Fn(usize) -> Window,
        word: &mut [S],
    ) -> Result<(), Cancelled> {
        let axis = &*axes[index];
        let arithmetic = &*axis.arithmetic;
        let side = axis.side();
        let lines = word.len() / side;
        if lines == 1 {
            let window = window(0);
            let line = self.line_by(route, axis, map, &window, source.unwrap_or(word));
            word[window.write].copy_from_slice(line);
            return Ok(());
        }

        let step: usize = axes[index + 1..].iter().map(|axis| axis.side()).product();
        let lines_per_index = axes.get(usize::from(index == 0)).map_or(1, |other| lines / other.side());
        let rows = if route == Route::Matrix { side } else { axis.rows() };
        let mut lines_done = 0;
        for place in places(lines / step, side, step, axis.tile_lines(route)) {
            let count = place.slabs * place.lines;
            let width = if route == Route::Lines { count } else { axis.algebra().costs.padded(count) };
            self.tile.set_length(rows * width);
            lines_done += count;
            let window_of = |line: usize| window((lines_done - count + line) / lines_per_index);
            let window = window_of(count - 1);
            if word.len() >= WATCHED_LENGTH {
                check_watched()?;
            }
            if window.write.is_empty() {
                continue;
            }
            place.gather(arithmetic, &mut self.tile, width, window.read.clone(), source.unwrap_or(word));
            match route {
                _ if is_zero(&self.tile[window.read.start * width..window.read.end * width]) => {}
                // A hyperbola leaves long windows to its last few lines alone.
                Route::Matrix
                    if window.write.len() >= STEEP_WINDOW
                        && axis.keeps_matrices()
                        && STEEP_RATIO * window_of(count / 2).write.len() <= window.write.len() =>
                {
                    self.multiply_columns(axis, map, (0..count).map(window_of), width)
                }
                Route::Matrix => self.multiply_tile(axis, map, &window, width),
                Route::Tiles => self.fast.apply(axis, map, &window, &mut self.tile, width),
                Route::Lines => self.transform_columns(axis, map, &window, width)?,
            }
            place.scatter(arithmetic, &self.tile, width, window.write, word);
        }
        Ok(())
    }

    /// The outputs in the window, for one line alone.
    #[inline]
    pub fn line(&mut self, axis: &Axis<S>, map: Map, window: &Window, line: &[S]) -> &[S] {
        self.line_by(axis.choose(map, || window.clone(), 1), axis, map, window, line)
    }

    #[inline]
    fn line_by(&mut self, route: Route, axis: &Axis<S>, map: Map, window: &Window, line: &[S]) -> &[S] {
        let Window { read, write } = window;
        if route != Route::Matrix && !read.is_empty() && !write.is_empty() {
            self.tile.set_length(axis.rows());
            self.tile.fill(S::default());
            self.tile[read.clone()].copy_from_slice(&line[read.clone()]);
            self.fast.apply(axis, map, window, &mut self.tile, 1);
            return &self.tile[write.clone()];
        }
        self.spare.set_length(axis.algebra().costs.padded(write.len()));
        axis.multiply_line(map, window, line, &mut self.spare);
        &self.spare[..write.len()]
    }

    /// Multiplies the columns of the tile one by one, each within its own window.
    fn multiply_columns(&mut self, axis: &Axis<S>, map: Map, windows: impl Iterator<Item = Window>, width: usize) {
        let side = axis.side();
        self.spare.set_length((width + 1) * side + MAX_LANES);
        let (lines, out) = self.spare.split_at_mut(width * side);
        axis.arithmetic.transpose(RowsMut::new(lines, side), Rows::new(&self.tile, width), side, width);
        for (line, window) in lines.chunks_exact_mut(side).zip(windows).filter(|(line, _)| !is_zero(line)) {
            axis.multiply_line(map, &window, line, out);
            line[window.write.clone()].copy_from_slice(&out[..window.write.len()]);
        }
        axis.arithmetic.transpose(RowsMut::new(&mut self.tile, width), Rows::new(lines, side), width, side);
    }

    /// Transforms the columns of the tile one by one.
    fn transform_columns(&mut self, axis: &Axis<S>, map: Map, window: &Window, width: usize) -> Result<(), Cancelled> {
        let rows = axis.rows();
        let window = &newton::rounded(map, window, axis.side());
        self.spare.set_length(self.tile.len());
        axis.arithmetic.transpose(RowsMut::new(&mut self.spare, rows), Rows::new(&self.tile, width), rows, width);
        for line in self.spare.chunks_exact_mut(rows).filter(|line| !is_zero(line)) {
            check_watched()?;
            self.fast.apply(axis, map, window, line, 1);
        }
        axis.arithmetic.transpose(RowsMut::new(&mut self.tile, width), Rows::new(&self.spare, rows), width, rows);
        Ok(())
    }

    fn multiply_tile(&mut self, axis: &Axis<S>, map: Map, Window { read, write }: &Window, width: usize) {
        self.spare.set_length(self.tile.len());
        let is_triangular = matches!(map, Map::ToNewton | Map::FromNewton | Map::ToGraded);
        axis.visit_rows(map, write.clone(), read.end, |rows, matrix| {
            let band = if is_triangular { TRIANGLE_BAND } else { rows.len() };
            for first in rows.clone().step_by(band) {
                let end = rows.end.min(first + band);
                let depth = if is_triangular { read.end.min(end).saturating_sub(read.start) } else { read.len() };
                axis.arithmetic.multiply(
                    RowsMut::new(&mut self.spare[first * width..], width),
                    Rows::new(matrix.at(first - rows.start, read.start), matrix.stride),
                    Rows::new(&self.tile[read.start * width..], width),
                    Shape { height: end - first, depth, width },
                );
            }
        });
        std::mem::swap(&mut self.tile, &mut self.spare);
    }
}

/// Cuts the lines of `slabs` slabs into tiles of at most `most`.
fn places(slabs: usize, side: usize, step: usize, most: usize) -> impl Iterator<Item = Place> {
    // The short part comes first, since a code lacks the most exponents on its last lines.
    let parts = |count: usize, size: usize| {
        (0..count.div_ceil(size))
            .rev()
            .map(move |after| count - after * size)
            .map(move |end| end.saturating_sub(size)..end)
    };
    parts(slabs, (most / step).max(1)).flat_map(move |slabs| {
        parts(step, most).map(move |lines| Place {
            start: slabs.start * side * step + lines.start,
            slabs: slabs.len(),
            lines: lines.len(),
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
