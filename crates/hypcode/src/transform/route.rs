//! Chooses between a matrix and a transform for a map, by their estimated cycles.

use super::{
    axis::Axis,
    chirp::Chirp,
    map::{Map, Window},
};
use crate::{
    kernel::{CALL, MAX_LANES, SCALAR, Shape, Symbol},
    poly::{AdditiveFft, Convolver, product_tree_cost},
    work::cut_offs::{
        CHEAPER_THAN_BASES, MATRIX_LINES, MAX_CHECKS_TOGETHER, QUICKEST_TRANSFORM, SHORT_SIDE, TILE_LINES, TOGETHER,
    },
};

const _: () = assert!(TOGETHER.is_multiple_of(MAX_LANES), "the words that go together fill whole vectors");

/// How a map is applied to some lines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Route {
    Matrix,
    /// By transforms, with a line in each lane.
    Tiles,
    /// By transforms, one line after another.
    Lines,
}

impl<S: Symbol> Axis<S> {
    /// Whether one line is always done by a matrix.
    #[inline]
    pub fn is_short(&self) -> bool {
        self.side() <= SHORT_SIDE && self.algebra().costs.lanes > 1
    }

    /// Whether, on many lines, `ToNewton` is always `ToGraded` and then `GradedToNewton`, each a network of its own.
    pub fn splits_newton(&self) -> bool {
        self.is_short() && self.is_additive && self.side() == self.rows()
    }

    /// Whether words with so many checks go faster [`TOGETHER`] than one by one.
    pub fn prefers_together(&self, checks: usize) -> bool {
        self.algebra().costs.lanes > 1 && self.keeps_matrices() && (2..=MAX_CHECKS_TOGETHER).contains(&checks)
    }

    /// The cheapest way. On a short axis the estimates would take longer than they can save, so the usual cases are fixed.
    #[inline]
    pub(super) fn choose(&self, map: Map, window: impl FnOnce() -> Window, lines: usize) -> Route {
        match self.is_short() {
            true if lines == 1 => Route::Matrix,
            true if CHEAPER_THAN_BASES.contains(&self.side()) && matches!(map, Map::Evaluate | Map::Interpolate) => {
                Route::Matrix
            }
            true if self.is_additive => Route::Tiles,
            _ => self.route(map, &window(), lines).0,
        }
    }

    /// The cheapest way by the estimates, and about its cycles.
    pub fn route(&self, map: Map, window: &Window, lines: usize) -> (Route, f32) {
        let matrix = (Route::Matrix, self.matrix_cost(map, window, lines));
        if matrix.1 < QUICKEST_TRANSFORM * CALL {
            return matrix;
        }
        [self.transform_route(map, window, lines), matrix]
            .into_iter()
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .unwrap_or(matrix)
    }

    /// The same, among the transforms.
    pub fn transform_route(&self, map: Map, window: &Window, lines: usize) -> (Route, f32) {
        let by_lines = lines as f32 * self.transform_cost(map, window, 1);
        let (tiles, width) = self.tiling(Route::Tiles, lines);
        let by_tiles = match lines > 1 && self.does_on_tiles(map) {
            true => (tiles * width) as f32 * self.transform_cost(map, window, width),
            false => f32::INFINITY,
        };
        if by_tiles < by_lines { (Route::Tiles, by_tiles) } else { (Route::Lines, by_lines) }
    }

    /// The most lines in a tile. A matrix that is not kept is made again for each, so it takes the most.
    pub(super) fn tile_lines(&self, route: Route) -> usize {
        match route {
            Route::Matrix if self.keeps_matrices() && self.side() > TILE_LINES => {
                MATRIX_LINES.max(self.algebra().costs.lanes)
            }
            _ => TILE_LINES,
        }
    }

    /// The number of tiles, and their mean width in whole vectors.
    fn tiling(&self, route: Route, lines: usize) -> (usize, usize) {
        let tiles = lines.div_ceil(self.tile_lines(route));
        (tiles, self.algebra().costs.padded(lines.div_ceil(tiles)))
    }

    pub fn matrix_cost(&self, map: Map, Window { read, write }: &Window, lines: usize) -> f32 {
        let costs = &self.algebra().costs;
        if lines == 1 && self.keeps_matrices() {
            return costs.of_line(read.len(), write.len()).into_iter().fold(f32::INFINITY, f32::min);
        }
        let entries = match map {
            _ if self.keeps_matrices() => 0,
            Map::Evaluate | Map::FromNewton => write.len() * read.end,
            Map::Checks => (write.len() + 2) * self.side(),
            Map::Interpolate => 2 * (self.side() - write.start) * self.side(),
            Map::ToNewton | Map::ToGraded | Map::GradedToNewton => {
                (write.len() + write.end.min(self.side() - write.end)) * write.end
            }
        };
        let (tiles, width) = self.tiling(Route::Matrix, lines);
        let product = match lines {
            1 => costs.of_line(read.len(), write.len())[0],
            _ => costs.of_product(Shape { height: write.len(), depth: read.len(), width }),
        };
        // Newton's matrices are triangular.
        let is_whole_triangle = matches!(map, Map::ToNewton | Map::FromNewton | Map::ToGraded) && read == write;
        tiles as f32 * (product * if is_whole_triangle && lines > 1 { 0.6 } else { 1.0 } + SCALAR * entries as f32)
    }

    /// For one line of a tile of this width.
    fn transform_cost(&self, map: Map, window: &Window, width: usize) -> f32 {
        let (Window { read, write }, algebra, side) = (window, self.algebra(), self.side());
        let with_powers = |terms: usize, map: Map| match width {
            1 => self.powers_cost(terms, map).min(self.fft_cost(terms, 1)),
            _ => self.fft_cost(terms, width),
        };
        match map {
            Map::Evaluate => with_powers(read.end, Map::Evaluate),
            Map::Checks => with_powers(write.end, Map::Checks),
            Map::Interpolate if self.is_additive => self.fft_cost(side, width),
            _ if self.is_additive => {
                // One or two networks. The second is priced as a tenth of a change of basis.
                AdditiveFft::<S>::network_cost(&algebra.costs, self.rows(), side, width)
                    + 0.1 * AdditiveFft::<S>::basis_cost(&algebra.costs, self.rows())
            }
            Map::Interpolate if !self.has_all_units() => {
                with_powers(side - write.start, Map::Checks)
                    + Convolver::cost(algebra, [side - write.start; 2], write.len())
            }
            Map::Interpolate | Map::ToGraded => with_powers(side - write.start, Map::Checks),
            Map::ToNewton | Map::FromNewton | Map::GradedToNewton => {
                self.tree_cost(map, window).min(self.exponentials_cost(window))
            }
        }
    }

    /// Of `ToNewton` or `FromNewton` on one line of any points.
    fn tree_cost(&self, map: Map, Window { read, write }: &Window) -> f32 {
        let (terms, map) = if map == Map::ToNewton { (write.len(), Map::Checks) } else { (read.len(), Map::Evaluate) };
        self.powers_cost(terms, map).min(self.fft_cost(terms, 1)) + product_tree_cost(self.algebra(), terms)
    }

    /// The same on arithmetic points.
    fn exponentials_cost(&self, Window { write, .. }: &Window) -> f32 {
        let cost = |_| SCALAR * write.end as f32 + Convolver::cost(self.algebra(), [write.end; 2], write.end);
        self.arithmetic_points().map_or(f32::INFINITY, cost)
    }

    pub(super) fn prefers_exponentials(&self, map: Map, window: &Window) -> bool {
        self.exponentials_cost(window) < self.tree_cost(map, window)
    }

    /// Of the values or the power sums of one line by an FFT.
    fn fft_cost(&self, terms: usize, width: usize) -> f32 {
        match width {
            _ if self.is_additive => AdditiveFft::<S>::cost(&self.algebra().costs, self.rows(), terms, width),
            1 => self.chirp_cost(terms).min(self.domain.cost(self.side(), self.bound, terms, 1)),
            _ => self.domain.cost(self.side(), self.bound, terms, width),
        }
    }

    /// The same on geometric points, which need not be spread over the field.
    fn chirp_cost(&self, terms: usize) -> f32 {
        let cost = |_| SCALAR * self.side() as f32 + Chirp::cost(self.algebra(), terms, self.side());
        self.geometric_points().filter(|_| terms > 0).map_or(f32::INFINITY, cost)
    }

    pub(super) fn prefers_chirp(&self, terms: usize) -> bool {
        self.chirp_cost(terms) <= self.fft_cost(terms, 1)
    }

    /// About the cycles for the values of one polynomial.
    pub fn values_cost(&self, terms: usize) -> f32 {
        self.powers_cost(terms, Map::Evaluate).min(self.fft_cost(terms, 1))
    }

    /// Whether the kept rows x^b beat the FFT on one line, for `Evaluate` or `Checks` with so many powers.
    pub(super) fn prefers_powers(&self, terms: usize, map: Map) -> bool {
        self.powers_cost(terms, map) <= self.fft_cost(terms, 1)
    }
}
