//! The values of a polynomial on an axis, and their transpose, the power sums. All other maps come from these two.

use super::{axis::Axis, domain::Points, map::Map};
use crate::{
    kernel::{Buffer, Symbol},
    poly::Scratch,
};

/// The working memory of the maps. A tile has a line in each column, and may be one line alone.
#[derive(Default)]
pub(crate) struct FastMaps<S> {
    pub scratch: Scratch<S>,
    pub(super) copy: Buffer<S>,
}

impl<S: Symbol> FastMaps<S> {
    /// Writes to `line` the values, with no multipliers, of a polynomial of degree at most the side.
    pub fn values(&mut self, axis: &Axis<S>, polynomial: &[S], line: &mut Buffer<S>) {
        line.set_length(axis.rows().max(polynomial.len()).next_multiple_of(axis.arithmetic.lanes()));
        line[..polynomial.len()].copy_from_slice(polynomial);
        line[polynomial.len()..].fill(S::default());
        self.evaluate(axis, None, line, 1, polynomial.len());
    }

    /// From the first `terms` coefficients, with zeros after them, to the values.
    pub(super) fn evaluate(
        &mut self,
        axis: &Axis<S>,
        multipliers: Option<&[u16]>,
        tile: &mut [S],
        width: usize,
        terms: usize,
    ) {
        if width == 1 && axis.prefers_powers(terms, Map::Evaluate) {
            axis.evaluate_by_powers(tile, terms, &mut self.copy);
        } else if axis.is_additive && terms <= axis.rows() {
            let tile = &mut tile[..axis.rows() * width];
            axis.algebra().additive().evaluate(tile, width, terms, &mut self.scratch.spare);
        } else if let Some(points) = axis.geometric_points().filter(|_| width == 1 && axis.prefers_chirp(terms)) {
            points.evaluate(axis.algebra(), &mut self.scratch, tile, terms);
        } else {
            let at = Points { points: &axis.points, multipliers };
            return axis.domain.evaluate(&mut self.scratch, at, tile, width, terms);
        }
        scale_rows(axis, tile, width, multipliers.unwrap_or_default(), |multiplier| multiplier);
    }

    /// From values f to the first `count` sums Σ multiplier(x) f(x) x^b.
    pub fn power_sums(&mut self, axis: &Axis<S>, multipliers: &[u16], tile: &mut [S], width: usize, count: usize) {
        if width == 1 && axis.prefers_powers(count, Map::Checks) {
            self.copy.set_length(2 * axis.side());
            self.copy[..axis.side()].copy_from_slice(&tile[..axis.side()]);
            scale_rows(axis, &mut self.copy, 1, multipliers, |multiplier| multiplier);
            axis.power_sums_by_powers(&mut self.copy, &mut tile[..count]);
        } else if axis.is_additive {
            scale_rows(axis, tile, width, multipliers, |multiplier| multiplier);
            axis.algebra().additive().power_sums(tile, width, count, &mut self.scratch.spare);
        } else if let Some(points) = axis.geometric_points().filter(|_| width == 1 && axis.prefers_chirp(count)) {
            scale_rows(axis, tile, 1, multipliers, |multiplier| multiplier);
            points.power_sums(axis.algebra(), &mut self.scratch, tile, count);
        } else {
            let at = Points { points: &axis.points, multipliers: Some(multipliers) };
            axis.domain.power_sums(&mut self.scratch, at, tile, width, count);
        }
    }
}

/// Multiplies each row by `factor` of its multiplier, which takes 1 to 1.
pub(super) fn scale_rows<S: Symbol>(
    axis: &Axis<S>,
    tile: &mut [S],
    width: usize,
    multipliers: &[u16],
    factor: impl Fn(u16) -> u16,
) {
    // Most axes have no multipliers, and this test vectorises.
    if multipliers.iter().fold(0, |bits, multiplier| bits | (multiplier ^ 1)) == 0 {
        return;
    }
    for (row, &multiplier) in tile.chunks_exact_mut(width).zip(multipliers) {
        match row {
            [symbol] => *symbol = S::of(axis.field.mul(symbol.get(), factor(multiplier))),
            _ => axis.arithmetic.scale(row, factor(multiplier)),
        }
    }
}
