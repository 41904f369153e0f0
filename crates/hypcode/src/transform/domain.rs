//! Values and power sums at any points, in any field.
//!
//! Every set of points lies in the field. So its symbols are scattered into the field's own order, times their
//! multipliers, and one FFT serves all: the additive one in characteristic 2, and otherwise the multiplicative one.

use std::sync::OnceLock;

use super::{chirp::Chirp, multiplicative::MultiplicativeFft};
use crate::{
    kernel::{Buffer, CALL, SCALAR, Symbol},
    poly::{AdditiveFft, Algebra, Scratch},
};

pub(crate) struct Domain<S> {
    pub algebra: Algebra<S>,
    multiplicative: OnceLock<MultiplicativeFft<S>>,
}

/// Distinct points, each with its multiplier, or all with 1.
#[derive(Clone, Copy)]
pub(super) struct Points<'a> {
    pub points: &'a [u16],
    pub multipliers: Option<&'a [u16]>,
}

impl<S: Symbol> Domain<S> {
    pub fn new(algebra: Algebra<S>) -> Self {
        Self { algebra, multiplicative: OnceLock::new() }
    }

    fn multiplicative(&self) -> &MultiplicativeFft<S> {
        self.multiplicative.get_or_init(|| MultiplicativeFft::new(&self.algebra.field))
    }

    /// About the cycles for one line of either transform, for `count` points below `bound` and `terms` powers.
    pub(super) fn cost(&self, count: usize, bound: usize, terms: usize, width: usize) -> f32 {
        let algebra = &self.algebra;
        let costs = &self.algebra.costs;
        let scatter = count as f32 * if width == 1 { SCALAR } else { CALL / width as f32 + 2.0 * costs.times };
        scatter
            + match width {
                _ if algebra.is_binary() => AdditiveFft::<S>::cost(costs, self.rows(bound, terms), terms, width),
                1 => Chirp::cost(algebra, terms, algebra.field.order),
                _ => self.multiplicative().tile_cost(costs),
            }
    }

    /// Down each column of `tile`, from the first `terms` coefficients to the values at the points.
    pub(super) fn evaluate(&self, scratch: &mut Scratch<S>, at: Points, tile: &mut [S], width: usize, terms: usize) {
        let algebra = &self.algebra;
        let q = self.algebra.field.order;
        let Scratch { rows, spare, convolver } = scratch;
        self.clear(rows, at, terms, width);
        // Past this power, x^q = x; and on the nonzero elements, even x^(q−1) = 1.
        let powers = terms.min(if algebra.is_binary() { q } else { q - 1 });
        rows[..powers * width].copy_from_slice(&tile[..powers * width]);
        for power in powers..terms {
            algebra.arithmetic.add(&mut rows[(power + 1 - q) * width..][..width], &tile[power * width..]);
        }
        if algebra.is_binary() {
            algebra.additive().evaluate(rows, width, powers, spare);
        } else if terms > 0 {
            rows[(q - 1) * width..].copy_from_slice(&tile[..width]);
            match width {
                1 => {
                    self.multiplicative().chirp(&algebra.field).apply(algebra, rows, (powers, q - 1), spare, convolver)
                }
                _ => self.multiplicative().on_tile(algebra, rows, width, spare),
            }
        }
        tile[..at.points.len() * width].fill(S::default());
        self.add_rows(at, width, |index, row| (index, row), tile, rows);
    }

    /// Down each column of `tile`, from values w at the points to the first `count` sums Σ x^b w(x).
    pub(super) fn power_sums(&self, scratch: &mut Scratch<S>, at: Points, tile: &mut [S], width: usize, count: usize) {
        let algebra = &self.algebra;
        let q = self.algebra.field.order;
        let Scratch { rows, spare, convolver } = scratch;
        self.clear(rows, at, count, width);
        self.add_rows(at, width, |index, row| (row, index), rows, tile);
        if algebra.is_binary() {
            algebra.additive().power_sums(rows, width, count, spare);
        } else {
            match width {
                1 => self.multiplicative().chirp(&algebra.field).apply(
                    algebra,
                    rows,
                    (q - 1, count.clamp(1, q - 1)),
                    spare,
                    convolver,
                ),
                _ => self.multiplicative().on_tile(algebra, rows, width, spare),
            }
            // Sum q − 1 is that of the values at the nonzero points, and sum 0 also has the value at 0.
            let (first, rest) = rows.split_at_mut(width);
            let last = &mut rest[(q - 2) * width..];
            first.swap_with_slice(last);
            algebra.arithmetic.add(first, last);
        }
        tile[..count * width].copy_from_slice(&rows[..count * width]);
    }

    /// The rows of the FFT, for points below `bound`. In characteristic 2 a subspace will do.
    fn rows(&self, bound: usize, terms: usize) -> usize {
        let q = self.algebra.field.order;
        if self.algebra.is_binary() { bound.max(terms).next_power_of_two().min(q) } else { q }
    }

    fn clear(&self, rows: &mut Buffer<S>, at: Points, terms: usize, width: usize) {
        rows.set_length(self.rows(bound(at.points), terms) * width);
        rows.fill(S::default());
    }

    /// Moves a row for each point, times its multiplier, into zeros. `places` takes the point's index and its row in
    /// the FFT to the row in `to` and that in `from`.
    #[inline]
    fn add_rows(
        &self,
        at: Points,
        width: usize,
        places: impl Fn(usize, usize) -> (usize, usize),
        to: &mut [S],
        from: &[S],
    ) {
        let field = &*self.algebra.field;
        let is_binary = self.algebra.is_binary();
        for (index, &point) in at.points.iter().enumerate() {
            // In odd characteristic the powers of the generator come first, and 0 last.
            let row = if is_binary { point.into() } else { field.log(point).min(field.order - 1) };
            let (to_row, from_row) = places(index, row);
            match (width, at.multipliers.map(|multipliers| multipliers[index])) {
                (1, None) => to[to_row] = from[from_row],
                (1, Some(multiplier)) => to[to_row] = S::of(field.mul(multiplier, from[from_row].get())),
                (_, multiplier) => {
                    let out = &mut to[to_row * width..][..width];
                    self.algebra.arithmetic.add_scaled(out, multiplier.unwrap_or(1), &from[from_row * width..]);
                }
            }
        }
    }
}

/// A number that all the points are below.
pub(super) fn bound(points: &[u16]) -> usize {
    usize::from(points.iter().copied().fold(0, u16::max)) + 1
}
