//! The two transforms on a tile of short words: to their syndromes, and from their locators to values.
//!
//! A locator is evaluated at *probes*, which include the inverse of every nonzero point. With matrices there is one for
//! each point. The additive FFT takes the whole field, in its own order, so that no values need to be moved.

use std::sync::Arc;

use crate::{
    kernel::{Buffer, CALL, Rows, RowsMut, Shape, Symbol},
    transform::{Axis, FastMaps, Map},
    work::cut_offs::TOGETHER,
};

pub(crate) struct Probes<S> {
    axis: Arc<Axis<S>>,
    /// For each probe z, the position of 1/z, with the logarithm of −1 over its check multiplier.
    positions: Vec<Option<(u16, u16)>>,
    /// None if the FFT evaluates.
    powers: Option<Powers<S>>,
    fast: FastMaps<S>,
    spare: Buffer<S>,
}

/// Matrices with a row for each probe: of its powers, of the even ones alone, and of the odd ones.
struct Powers<S> {
    all: Vec<S>,
    even: Vec<S>,
    odd: Vec<S>,
    stride: usize,
}

impl<S: Symbol> Probes<S> {
    pub fn new(axis: &Arc<Axis<S>>, most_checks: usize) -> Self {
        let field = &*axis.field;
        let usual_terms = most_checks / 2 + 1;
        // A matrix keeps its sums in registers, so each of its products takes less than the estimate.
        let by_matrices = (axis.side() * usual_terms) as f32 * axis.algebra().costs.times * 0.6;
        // One transform of the four scatters the words, with a call for each point.
        let calls = (axis.side() / 4) as f32 * CALL / TOGETHER as f32;
        let by_fft = axis.algebra().everywhere_cost(usual_terms, TOGETHER) + calls < by_matrices;
        // The probe 0 stands in for the point 0, and is never a root.
        let inverses = axis.points.iter().map(|&point| if point == 0 { 0 } else { field.div(1, point) });
        let mut positions = vec![None; if by_fft { field.order } else { axis.side() }];
        for (position, (inverse, &multiplier)) in inverses.clone().zip(axis.check_multipliers()).enumerate() {
            let probe = if by_fft { inverse.into() } else { position };
            positions[probe] = Some((position as u16, field.log(field.div(field.neg(1), multiplier)) as u16));
        }
        // If every check fills an erasure, a locator has one term more than there are checks.
        let stride = most_checks + 1;
        let matrix = |first: usize, step: usize| {
            inverses.clone().flat_map(|z| (0..stride).map(move |i| S::of(field.pow(z, first + step * i)))).collect()
        };
        let powers = (!by_fft).then(|| Powers { all: matrix(0, 1), even: matrix(0, 2), odd: matrix(1, 2), stride });
        Self { axis: axis.clone(), positions, powers, fast: FastMaps::default(), spare: Buffer::default() }
    }

    pub fn count(&self) -> usize {
        self.positions.len()
    }

    /// The position that a root at this probe stands for, and the logarithm of the factor of its error value.
    #[inline]
    pub fn position(&self, probe: usize) -> Option<(u16, u16)> {
        self.positions[probe]
    }

    /// Fills `syndromes` with the first few of `words`, which have a row for each point.
    pub fn take_syndromes(&mut self, words: Rows<S>, syndromes: &mut [S]) {
        let axis = &*self.axis;
        let checks = syndromes.len() / TOGETHER;
        if self.powers.is_none() {
            let tile = &mut self.spare;
            tile.set_length(axis.rows() * TOGETHER);
            axis.arithmetic.copy(RowsMut::new(tile, TOGETHER), words, axis.side(), TOGETHER);
            tile[axis.side() * TOGETHER..].fill(S::default());
            self.fast.power_sums(axis, axis.check_multipliers(), tile, TOGETHER, checks);
            return syndromes.copy_from_slice(&tile[..syndromes.len()]);
        }
        let matrix = axis.matrix(Map::Checks).expect("the axis is short");
        let shape = Shape { height: checks, depth: axis.side(), width: TOGETHER };
        axis.arithmetic.multiply(RowsMut::new(syndromes, TOGETHER), matrix, words, shape);
    }

    /// From a row for each power to a row for each probe.
    pub fn evaluate(&mut self, polynomials: &[S], values: &mut [S]) {
        match &self.powers {
            Some(powers) => self.multiply(Rows::new(&powers.all, powers.stride), polynomials, 1, values),
            None => self.axis.algebra().evaluate_everywhere(polynomials, values, TOGETHER, &mut self.spare),
        }
    }

    /// The same for polynomials Λ, and also for zΛ′. `spare` has room for their coefficients.
    pub fn evaluate_with_slopes(&mut self, locators: &[S], spare: &mut [S], values: &mut [S], slopes: &mut [S]) {
        let characteristic = self.axis.field.characteristic;
        if let Some(powers) = self.powers.as_ref().filter(|_| characteristic == 2) {
            // There zΛ′ is the odd terms of Λ.
            self.multiply(Rows::new(&powers.even, powers.stride), locators, 2, values);
            self.multiply(Rows::new(&powers.odd, powers.stride), &locators[TOGETHER..], 2, slopes);
            return self.axis.arithmetic.add(values, slopes);
        }
        let derivatives = &mut spare[..locators.len()];
        derivatives.copy_from_slice(locators);
        for (power, row) in derivatives.chunks_exact_mut(TOGETHER).enumerate() {
            self.axis.arithmetic.scale(row, (power % characteristic) as u16);
        }
        self.evaluate(locators, values);
        self.evaluate(derivatives, slopes);
    }

    /// `powers` times every `step`-th row of `polynomials`.
    fn multiply(&self, powers: Rows<S>, polynomials: &[S], step: usize, values: &mut [S]) {
        let stride = step * TOGETHER;
        let shape = Shape { height: self.count(), depth: polynomials.len().div_ceil(stride), width: TOGETHER };
        self.axis.arithmetic.multiply(RowsMut::new(values, TOGETHER), powers, Rows::new(polynomials, stride), shape);
    }
}
