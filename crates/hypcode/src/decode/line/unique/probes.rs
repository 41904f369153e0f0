//! The two transforms on a tile of short words: to their syndromes, and from their locators to values.
//!
//! A locator is evaluated at *probes*, which include the inverse of every nonzero point. With matrices there is one for
//! each point. The additive FFT takes the whole field, in its own order, so that no values need to be moved.

use std::sync::Arc;

use crate::{
    kernel::{Buffer, CALL, Rows, RowsMut, Shape, Symbol},
    transform::{Axis, FastMaps, Map},
};

pub(super) struct Probes<S> {
    axis: Arc<Axis<S>>,
    checks: usize,
    /// The words in a tile.
    width: usize,
    /// For each probe z, the position of 1/z, with −1 over its check multiplier.
    positions: Vec<Option<(u16, u16)>>,
    method: Evaluator<S>,
}

enum Evaluator<S> {
    /// A row for each probe, with its powers up to the radius.
    Matrices(Vec<S>),
    Fft(Box<FastMaps<S>>, Buffer<S>),
}

impl<S: Symbol> Probes<S> {
    pub fn new(axis: &Arc<Axis<S>>, checks: usize, width: usize) -> Self {
        let field = &*axis.field;
        let terms = checks / 2 + 1;
        // A matrix keeps its sums in registers, so each of its products takes less than the estimate.
        let by_matrices = (axis.side() * terms) as f32 * axis.algebra().costs.times * 0.6;
        // One transform of the four scatters the words, with a call for each point.
        let calls = (axis.side() / 4) as f32 * CALL / width as f32;
        let by_fft = axis.algebra().everywhere_cost(terms, width) + calls < by_matrices;
        // The probe 0 stands in for the point 0, and is never a root.
        let inverses = axis.points.iter().map(|&point| if point == 0 { 0 } else { field.div(1, point) });
        let mut positions = vec![None; if by_fft { field.order } else { axis.side() }];
        for (position, (inverse, &multiplier)) in inverses.clone().zip(axis.check_multipliers()).enumerate() {
            let probe = if by_fft { inverse.into() } else { position };
            positions[probe] = Some((position as u16, field.div(field.neg(1), multiplier)));
        }
        let method = match by_fft {
            true => Evaluator::Fft(Box::default(), Buffer::default()),
            false => {
                Evaluator::Matrices(inverses.flat_map(|z| (0..terms).map(move |i| S::of(field.pow(z, i)))).collect())
            }
        };
        Self { axis: axis.clone(), checks, width, positions, method }
    }

    pub fn count(&self) -> usize {
        self.positions.len()
    }

    /// The position that a root at this probe stands for, and the factor of its error value.
    #[inline]
    pub fn position(&self, probe: usize) -> Option<(u16, u16)> {
        self.positions[probe]
    }

    /// `words` has a row for each point, and room for as many as there are probes. It is overwritten.
    pub fn take_syndromes(&mut self, words: &mut [S], syndromes: &mut [S]) {
        let axis = &*self.axis;
        let width = self.width;
        if let Evaluator::Fft(fast, _) = &mut self.method {
            let tile = &mut words[..axis.rows() * width];
            tile[axis.side() * width..].fill(S::default());
            fast.power_sums(axis, axis.check_multipliers(), tile, width, self.checks);
            return syndromes.copy_from_slice(&tile[..syndromes.len()]);
        }
        let matrix = axis.matrix(Map::Checks).expect("the axis is short");
        let shape = Shape { height: self.checks, depth: axis.side(), width };
        axis.arithmetic.multiply(RowsMut::new(syndromes, width), matrix, Rows::new(words, width), shape);
    }

    /// From a row for each power, up to the radius at most, to a row for each probe.
    pub fn evaluate(&mut self, polynomials: &[S], values: &mut [S]) {
        let width = self.width;
        let terms = polynomials.len() / self.width;
        match &mut self.method {
            Evaluator::Matrices(powers) => self.axis.arithmetic.multiply(
                RowsMut::new(values, width),
                Rows::new(powers, self.checks / 2 + 1),
                Rows::new(polynomials, width),
                Shape { height: self.positions.len(), depth: terms, width },
            ),
            Evaluator::Fft(_, spare) => self.axis.algebra().evaluate_everywhere(polynomials, values, width, spare),
        }
    }
}
