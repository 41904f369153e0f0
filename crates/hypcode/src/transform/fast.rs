//! The maps on a line by transforms, in quasi-linear time.
//!
//! On the first points of GF(2^e), each is a few networks of butterflies. On any other axis they come from two
//! transforms, values and power sums. Let w be the barycentric weights, V = ∏ (z − x), and S_b = Σ w(x) f(x) x^b.
//!
//! - `ToGraded`: f has degree below j exactly when S_b = 0 for all b < side − j. So the S_b, backwards, will do.
//! - `Interpolate`: f/V = Σ w(x) f(x)/(z − x) = Σ S_b z^(−b−1). So f is the polynomial part of V times that series.
//! - `ToNewton`: coefficient j is Σ w(x) f(x) ∏ (x − x_i), over i > j. That is the form S on a Newton basis.
//! - `FromNewton`: change to the monomials, and evaluate.

use std::ops::Range;

use super::{
    axis::Axis,
    map::{Map, Window},
    values::{FastMaps, scale_rows},
};
use crate::kernel::{Butterfly, Symbol};

impl<S: Symbol> FastMaps<S> {
    /// Applies `map` down each column of a tile of [`rows`](Axis::rows) rows. Those outside the window are zero before,
    /// and anything after. Only one line alone can take every map; see [`does_on_tiles`](Axis::does_on_tiles).
    pub(super) fn apply(&mut self, axis: &Axis<S>, map: Map, window: &Window, tile: &mut [S], width: usize) {
        let side = axis.side();
        match map {
            Map::Evaluate => self.evaluate(axis, Some(axis.multipliers()), tile, width, window.read.end),
            Map::Checks => self.power_sums(axis, axis.check_multipliers(), tile, width, window.write.end),
            _ if axis.is_additive => self.by_networks(axis, map, window, tile, width),
            Map::GradedToNewton => unreachable!("only an axis with a fixed graded basis takes it"),
            Map::ToGraded | Map::Interpolate => {
                self.power_sums(axis, axis.check_multipliers(), tile, width, side - window.write.start);
                reverse_rows(&mut tile[..side * width], width);
                if map == Map::Interpolate {
                    self.multiply_by_vanishing(axis, tile, width, window.write.clone());
                }
            }
            Map::ToNewton | Map::FromNewton if axis.prefers_exponentials(map, window) => {
                let points = axis.arithmetic_points().expect("it is preferred");
                let line = &mut tile[..window.write.end];
                if map == Map::ToNewton {
                    scale_rows(axis, line, 1, axis.multipliers(), |multiplier| axis.field.div(1, multiplier));
                }
                points.change_newton(axis.algebra(), &mut self.scratch, line, map == Map::ToNewton);
                if map == Map::FromNewton {
                    scale_rows(axis, line, 1, axis.multipliers(), |multiplier| multiplier);
                }
            }
            Map::ToNewton => {
                let Range { start, end } = window.write;
                let newton = axis.newton.get(axis, map, start..end, &mut self.scratch);
                self.power_sums(axis, &newton.multipliers, tile, width, end - start);
                newton.basis.to_newton_forms(axis.algebra(), &mut self.scratch, &mut tile[..end - start]);
                tile[..end].reverse();
            }
            Map::FromNewton => {
                let Range { start, end } = window.read;
                let newton = axis.newton.get(axis, map, start..end, &mut self.scratch);
                newton.basis.to_monomial(axis.algebra(), &mut self.scratch, &mut tile[start..end]);
                tile.copy_within(start..end, 0);
                tile[end - start..].fill(S::default());
                self.evaluate(axis, Some(&newton.multipliers), tile, width, end - start);
            }
        }
    }

    /// From the syndromes, backwards, to the coefficients at `powers`.
    fn multiply_by_vanishing(&mut self, axis: &Axis<S>, tile: &mut [S], width: usize, powers: Range<usize>) {
        let side = axis.side();
        let units = axis.field.order - 1;
        if !axis.has_all_units() {
            self.copy.assign(&tile[powers.start..side]);
            let convolver = &mut self.scratch.convolver;
            convolver.add_product(axis.algebra(), &mut tile[powers], side, &self.copy, &axis.vanishing()[..side]);
        } else if side > units && powers.start == 0 {
            let (first, rest) = tile.split_at_mut(width);
            axis.arithmetic.add_scaled(first, axis.field.neg(1), &rest[(units - 1) * width..]);
        }
        // The check multipliers are the weights over that of the first point.
        axis.arithmetic.scale(tile, axis.barycentric()[0]);
    }

    fn by_networks(&mut self, axis: &Axis<S>, map: Map, window: &Window, tile: &mut [S], width: usize) {
        let fft = axis.algebra().additive();
        let spare = &mut self.scratch.spare;
        let is_padded = axis.side() < axis.rows();
        if map == Map::GradedToNewton {
            return fft.run(Butterfly::ToNewton, tile, width, window.write.start, spare);
        } else if map == Map::FromNewton {
            fft.run(Butterfly::FromNewton, tile, width, window.read.start, spare);
            fft.run(Butterfly::Evaluate, tile, width, window.read.start, spare);
            return scale_rows(axis, tile, width, axis.multipliers(), |multiplier| multiplier);
        }
        scale_rows(axis, tile, width, axis.multipliers(), |multiplier| axis.field.div(1, multiplier));
        fft.interpolate(tile, width, if map == Map::Interpolate { 0 } else { window.write.start }, spare);
        match map {
            Map::Interpolate => {
                if is_padded {
                    // Newton's first coefficients depend on the first points alone.
                    fft.run(Butterfly::ToNewton, tile, width, 0, spare);
                    tile[axis.side() * width..].fill(S::default());
                    fft.run(Butterfly::FromNewton, tile, width, 0, spare);
                }
                fft.to_monomial(tile, width, spare);
            }
            Map::ToGraded if !is_padded => {}
            _ => fft.run(Butterfly::ToNewton, tile, width, window.write.start, spare),
        }
    }
}

fn reverse_rows<S>(tile: &mut [S], width: usize) {
    if width == 1 {
        return tile.reverse();
    }
    let (low, high) = tile.split_at_mut(tile.len() / width / 2 * width);
    low.chunks_exact_mut(width).zip(high.rchunks_exact_mut(width)).for_each(|(a, b)| a.swap_with_slice(b));
}
