//! The maps on a line as matrices. This is their plain definition, and the fastest way on a short axis.

use std::ops::Range;

use super::{
    axis::Axis,
    map::{Map, Window},
    points::difference_product,
};
use crate::kernel::{Buffer, MAX_LANES, Rows, RowsMut, Shape, Symbol, convert};

impl<S: Symbol> Axis<S> {
    /// The whole matrix of `map`, unless the side is too long to keep it.
    #[inline]
    pub fn matrix(&self, map: Map) -> Option<Rows<'_, S>> {
        let side = self.side();
        let stride = self.stride();
        let build = || {
            let mut matrix = Buffer::zeroed(side * stride);
            self.generate(map, 0..side, side, &mut |index, row| matrix[index * stride..][..side].copy_from_slice(row));
            matrix
        };
        self.keeps_matrices().then(|| Rows::new(self.matrices.plain[map as usize].get_or_init(build), stride))
    }

    /// Its transpose, with a vector of padding after the last row. One line times that fills the lanes.
    #[inline]
    fn transposed(&self, map: Map) -> Rows<'_, S> {
        let side = self.side();
        let stride = self.stride();
        let build = || {
            let mut matrix = Buffer::zeroed(side * stride + MAX_LANES);
            let from = self.matrix(map).expect("the side is short");
            self.arithmetic.transpose(RowsMut::new(&mut matrix, stride), from, side, side);
            matrix
        };
        Rows::new(self.matrices.transposed[map as usize].get_or_init(build), stride)
    }

    /// Hands `visit` the `rows` of the matrix of `map`, in blocks and in no set order, with the range of each.
    ///
    /// The entries from the column `columns` on may be missing.
    #[inline]
    pub fn visit_rows(
        &self,
        map: Map,
        rows: Range<usize>,
        columns: usize,
        mut visit: impl FnMut(Range<usize>, Rows<S>),
    ) {
        match self.matrix(map) {
            _ if rows.is_empty() => {}
            Some(matrix) => visit(rows.clone(), Rows::new(matrix.at(rows.start, 0), matrix.stride)),
            None => self.generate(map, rows, columns, &mut |index, row| visit(index..index + 1, Rows::new(row, 0))),
        }
    }

    /// Writes the outputs in the window, for one line, to the start of `out`, which has room for whole vectors.
    #[inline]
    pub(super) fn multiply_line(&self, map: Map, window: &Window, line: &[S], out: &mut [S]) {
        let (Window { read, write }, inputs) = (window, &line[window.read.clone()]);
        if read.is_empty() {
            out[..write.len()].fill(S::default());
        } else if self.prefers_transposed(read.len(), write.len()) {
            self.multiply_transposed(map, window, line, out);
        } else {
            self.visit_rows(map, write.clone(), read.end, |rows, matrix| {
                for (row, out) in out[rows.start - write.start..][..rows.len()].iter_mut().enumerate() {
                    *out = S::of(self.arithmetic.dot(inputs, matrix.at(row, read.start)));
                }
            });
        }
    }

    /// Whether the line times the transposed matrix beats a dot product for each output.
    pub fn prefers_transposed(&self, inputs: usize, outputs: usize) -> bool {
        let [by_dots, by_transposed] = self.algebra().costs.of_line(inputs, outputs);
        self.keeps_matrices() && by_transposed < by_dots
    }

    /// [`multiply_line`](Self::multiply_line) in that way.
    #[inline]
    pub fn multiply_transposed(&self, map: Map, Window { read, write }: &Window, line: &[S], out: &mut [S]) {
        let matrix = self.transposed(map);
        let matrix = Rows::new(matrix.at(read.start, write.start), matrix.stride);
        let shape = Shape { height: 1, depth: read.len(), width: self.algebra().costs.padded(write.len()) };
        self.arithmetic.multiply(RowsMut::new(out, 0), Rows::new(&line[read.start..], 0), matrix, shape);
    }

    /// One row of the matrix of `map`.
    pub fn row(&self, map: Map, index: usize) -> Vec<u16> {
        let mut row = vec![0; self.side()];
        self.visit_rows(map, index..index + 1, self.side(), |_, rows| convert(&mut row, &rows.data[..self.side()]));
        row
    }

    /// The leading coefficient of polynomial j of Newton's basis. The additive FFT has its own, and the matrices follow.
    fn newton_lead(&self, j: usize) -> u16 {
        if self.is_additive { self.algebra().additive().lead(&self.field, j) } else { 1 }
    }

    /// The barycentric weight of point `x` among the first `count`, over its multiplier.
    fn weight_among_first(&self, count: usize, x: usize) -> u16 {
        let (field, (first, rest)) = (&*self.field, self.points.split_at(count));
        let weight = match first.len() <= rest.len() {
            true => field.div(1, difference_product(field, first[x], first)),
            false => field.mul(self.barycentric()[x], difference_product(field, first[x], rest)),
        };
        field.div(weight, self.multipliers()[x])
    }

    /// Makes the rows of a matrix one at a time, each in a time proportional to the side.
    fn generate(&self, map: Map, rows: Range<usize>, columns: usize, emit: &mut dyn FnMut(usize, &[S])) {
        self.matrices.spare_rows.with(
            || vec![S::default(); self.side()],
            |row| {
                row.fill(S::default());
                self.generate_in(row, map, rows, columns, emit);
            },
        );
    }

    fn generate_in(
        &self,
        row: &mut [S],
        map: Map,
        rows: Range<usize>,
        columns: usize,
        emit: &mut dyn FnMut(usize, &[S]),
    ) {
        let field = &*self.field;
        let points = &*self.points;
        match map {
            Map::Evaluate | Map::FromNewton => {
                for x in rows {
                    let mut value = self.multipliers()[x];
                    for (entry, &root) in row[..columns].iter_mut().zip(points) {
                        *entry = S::of(value);
                        value =
                            field.mul(value, if map == Map::Evaluate { points[x] } else { field.sub(points[x], root) });
                    }
                    if map == Map::FromNewton && self.is_additive {
                        update(&mut row[..columns], |j, entry| field.mul(entry, self.newton_lead(j)));
                    }
                    emit(x, row);
                }
            }
            Map::GradedToNewton => unreachable!("the matrix of `ToGraded` leaves nothing undone"),
            Map::Checks => {
                let multipliers = self.check_multipliers();
                update(row, |x, _| field.mul(multipliers[x], field.pow(points[x], rows.start)));
                for power in rows {
                    emit(power, row);
                    update(row, |x, entry| field.mul(entry, points[x]));
                }
            }
            Map::ToNewton | Map::ToGraded => {
                // Row j holds the weights of the first j + 1 points, over the leading coefficient of its polynomial.
                let last_lead = self.newton_lead(rows.end - 1);
                update(&mut row[..rows.end], |x, _| field.div(self.weight_among_first(rows.end, x), last_lead));
                for j in rows.rev() {
                    emit(j, row);
                    let ratio = field.div(self.newton_lead(j), self.newton_lead(j.saturating_sub(1)));
                    update(&mut row[..=j], |x, entry| {
                        field.mul(field.mul(entry, ratio), field.sub(points[x], points[j]))
                    });
                }
            }
            Map::Interpolate => {
                // Column x is its weight times the vanishing polynomial over z − x, by synthetic division.
                let weights = self.check_multipliers();
                let vanishing = self.vanishing();
                // The check multipliers are those weights over the multipliers, scaled so that the first is 1.
                let scale = self.barycentric()[0];
                for power in (rows.start..self.side()).rev() {
                    let coefficient = field.mul(scale, vanishing[power + 1].get());
                    update(row, |x, entry| field.add(field.mul(entry, points[x]), field.mul(weights[x], coefficient)));
                    if power < rows.end {
                        emit(power, row);
                    }
                }
            }
        }
    }
}

#[inline]
fn update<S: Symbol>(row: &mut [S], entry: impl Fn(usize, u16) -> u16) {
    row.iter_mut().enumerate().for_each(|(x, symbol)| *symbol = S::of(entry(x, symbol.get())));
}
