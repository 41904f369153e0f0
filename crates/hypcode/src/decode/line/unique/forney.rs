//! From a line's locator and syndromes to its errors.

use std::sync::Arc;

use crate::{
    decode::line::erratum::Erratum,
    kernel::{Buffer, CALL, MAX_LANES, Rows, RowsMut, Shape, Symbol},
    transform::{Axis, FastMaps, Map},
    work::cut_offs::AT_ROOTS,
};

/// A matrix with a shorter side is transposed one symbol at a time.
const TRANSPOSED_SIDE: usize = 16;

/// Finds the roots of a locator among the points of an axis, and the error values there.
///
/// With syndromes T_b = Σ e_x x^b and the locator σ(z) = ∏ (z − x), the series Σ T_b z^(−b−1) is ω(z)/σ(z) for a
/// polynomial ω, and so e_x = ω(x)/σ′(x). In this form the point 0 is like any other.
pub(crate) struct Forney<S> {
    axis: Arc<Axis<S>>,
    /// The index of each element on the axis, or `u32::MAX`.
    indices: Vec<u32>,
    /// The inverses of the multipliers that the syndromes carry.
    inverse_multipliers: Vec<u16>,
    /// The integers 0, 1, 2, … as elements.
    integers: Vec<u16>,
    syndromes: Buffer<S>,
    /// The rows σ, σ′ and ω, `stride` apart. They are one matrix, so that one product evaluates them.
    polynomials: Buffer<S>,
    stride: usize,
    /// Their values at all points, `width` apart; those of σ′ and ω perhaps at the roots alone.
    values: Buffer<S>,
    width: usize,
    roots: Vec<u32>,
    fast: FastMaps<S>,
    line: Buffer<S>,
    at_roots: Buffer<S>,
}

impl<S: Symbol> Forney<S> {
    pub fn new(axis: &Arc<Axis<S>>) -> Self {
        let field = &axis.field;
        let side = axis.side();
        let mut indices = vec![u32::MAX; field.order];
        axis.points.iter().enumerate().for_each(|(index, &point)| indices[usize::from(point)] = index as u32);
        let width = side.next_multiple_of(MAX_LANES);
        // Room for a polynomial of degree `side` in whole vectors, and for as many zeros, which shifting it reads.
        let stride = 2 * (width + MAX_LANES);
        Self {
            axis: axis.clone(),
            indices,
            inverse_multipliers: axis.check_multipliers().iter().map(|&multiplier| field.div(1, multiplier)).collect(),
            integers: (0..=side).map(|integer| (integer % field.characteristic) as u16).collect(),
            syndromes: Buffer::zeroed(side),
            polynomials: Buffer::zeroed(3 * stride),
            stride,
            values: Buffer::zeroed(3 * width),
            width,
            roots: Vec::with_capacity(side),
            fast: FastMaps::default(),
            line: Buffer::default(),
            at_roots: Buffer::default(),
        }
    }

    /// Hands `found` the errors of a line whose syndromes obey Σ locator(i) · syndrome(b − i) = 0, over i ≤ `length`.
    ///
    /// Returns false, having found none, unless the locator has `length` distinct roots on the axis.
    #[inline]
    pub fn solve(
        &mut self,
        length: usize,
        locator: impl Fn(usize) -> u16,
        syndrome: impl Fn(usize) -> u16,
        mut found: impl FnMut(Erratum),
    ) -> bool {
        let field = &*self.axis.field;
        if length == 1 {
            let position = self.indices[usize::from(field.neg(locator(1)))];
            if position != u32::MAX && syndrome(0) != 0 {
                found(Erratum { position, value: field.mul(syndrome(0), self.inverse_multipliers[position as usize]) });
            }
            return position != u32::MAX;
        }
        let (sigma, derivative) = self.polynomials.split_at_mut(self.stride);
        sigma[0] = S::of(locator(length));
        for power in 1..=length {
            let coefficient = locator(length - power);
            sigma[power] = S::of(coefficient);
            derivative[power - 1] = S::of(field.mul(coefficient, self.integers[power]));
            self.syndromes[power - 1] = S::of(syndrome(power - 1));
        }
        derivative[length] = S::default();
        if !self.evaluate(length) {
            return false;
        }

        let field = &*self.axis.field;
        let (slopes, numerators) = self.values[self.width..].split_at(self.width);
        for &position in &self.roots {
            let at = position as usize;
            if numerators[at] != S::default() {
                let value = field.div(numerators[at].get(), slopes[at].get());
                found(Erratum { position, value: field.mul(value, self.inverse_multipliers[at]) });
            }
        }
        true
    }

    /// [`solve`](Self::solve), for a locator whose roots are known, by evaluating at those alone.
    pub fn solve_at(&mut self, roots: &[u32], locator: &[S], syndromes: &[S], mut found: impl FnMut(Erratum)) {
        let field = &*self.axis.field;
        let points = &self.axis.points;
        // ω from its top coefficient down is the start of the product of the locator and the syndromes.
        let omega = &mut self.syndromes[..roots.len()];
        for (power, coefficient) in omega.iter_mut().enumerate() {
            *coefficient = S::of(
                (0..=power).fold(0, |sum, i| field.add(sum, field.mul(locator[i].get(), syndromes[power - i].get()))),
            );
        }
        for &position in roots {
            let x = points[position as usize];
            let numerator =
                omega.iter().fold(0, |value, coefficient| field.add(field.mul(value, x), coefficient.get()));
            let slope = roots
                .iter()
                .filter(|&&other| other != position)
                .fold(1, |slope, &other| field.mul(slope, field.sub(x, points[other as usize])));
            if numerator != 0 {
                found(Erratum {
                    position,
                    value: field.mul(field.div(numerator, slope), self.inverse_multipliers[position as usize]),
                });
            }
        }
    }

    /// Hands `found` the errors of a line from all its syndromes, however many they are: every point is a root.
    pub fn invert(&mut self, syndrome: impl Fn(usize) -> u16, found: impl FnMut(Erratum)) {
        let axis = self.axis.clone();
        let vanishing = axis.vanishing();
        let side = axis.side();
        self.solve(side, |i| vanishing[side - i].get(), syndrome, found);
    }

    /// Computes ω, the roots, and the values of σ′ and ω there. Returns whether the roots are `length` in number.
    fn evaluate(&mut self, length: usize) -> bool {
        let axis = &*self.axis;
        let side = self.axis.side();
        let arithmetic = &*axis.arithmetic;
        let stride = self.stride;
        let width = self.width;
        self.roots.clear();
        if !axis.is_short() {
            return self.evaluate_long(length);
        }
        // ω_j = Σ T_b σ_(j+b+1): the rows are σ, shifted by one more each time.
        let (sigma, omega) = self.polynomials.split_at_mut(2 * stride);
        let shape = Shape { height: 1, depth: length, width: axis.algebra().costs.padded(length + 1) };
        arithmetic.multiply(RowsMut::new(omega, 0), Rows::new(&self.syndromes, 0), Rows::new(&sigma[1..], 1), shape);

        // On a line of many vectors, the roots fill few.
        let at_roots_alone = (AT_ROOTS..=side / 8).contains(&length);
        let height = if at_roots_alone { 1 } else { 3 };
        let shape = Shape { height, depth: length + 1, width: axis.algebra().costs.padded(side) };
        let polynomials = Rows::new(&self.polynomials, stride);
        arithmetic.multiply(RowsMut::new(&mut self.values, width), polynomials, axis.powers(), shape);
        self.polynomials[..=length].fill(S::default());
        arithmetic.find_zeros(&self.values, side, &mut self.roots);
        if at_roots_alone && self.roots.len() == length {
            self.evaluate_at_roots();
        }
        self.roots.len() == length
    }

    /// The same on a long axis, where each polynomial is evaluated in the way that suits its degree.
    fn evaluate_long(&mut self, length: usize) -> bool {
        let axis = &*self.axis;
        let side = self.axis.side();
        let costs = &axis.algebra().costs;
        let stride = self.stride;
        let width = self.width;
        let (sigma, rest) = self.polynomials.split_at_mut(stride);
        self.fast.values(axis, &sigma[..=length], &mut self.line);
        axis.arithmetic.find_zeros(&self.line, side, &mut self.roots);
        if self.roots.len() != length || length == 0 {
            return length == 0;
        }
        let omega = &mut rest[stride..][..length];
        omega.fill(S::default());
        self.syndromes[..length].reverse();
        self.fast.scratch.convolver.add_product(
            axis.algebra(),
            omega,
            length,
            &self.syndromes[..length],
            &sigma[..=length],
        );

        let at_roots_alone = length as f32 * (3.0 * CALL + length as f32 * (costs.mul + 2.0 * costs.times));
        if at_roots_alone < 2.0 * axis.values_cost(length) {
            self.evaluate_at_roots();
            return true;
        }
        for (values, polynomial) in self.values[width..].chunks_exact_mut(width).zip(rest.chunks_exact(stride)) {
            self.fast.values(axis, &polynomial[..length], &mut self.line);
            values[..side].copy_from_slice(&self.line[..side]);
        }
        true
    }

    /// Writes the values of σ′ and ω at the roots, with a root in each lane.
    fn evaluate_at_roots(&mut self) {
        let arithmetic = &*self.axis.arithmetic;
        let length = self.roots.len();
        let stride = self.stride;
        let width = self.width;
        let lanes = length.next_multiple_of(arithmetic.lanes());
        let terms = length.next_multiple_of(TRANSPOSED_SIDE);
        self.at_roots.set_length((2 * terms + 2) * lanes);
        let (sums, rest) = self.at_roots.split_at_mut(2 * lanes);
        let (powers, spare) = rest.split_at_mut(terms * lanes);
        if let Some(matrix) = self.axis.matrix(Map::Evaluate) {
            // A root's row has its powers times its multiplier, which cancels in ω/σ′.
            for (row, &root) in spare.chunks_exact_mut(terms).zip(&self.roots) {
                // Parts of a fixed size are copied in line, where a slice would take a call.
                let from = matrix.at(root as usize, 0)[..terms].as_chunks::<TRANSPOSED_SIDE>().0;
                row.as_chunks_mut().0.iter_mut().zip(from).for_each(|(part, from)| *part = *from);
            }
            arithmetic.transpose(RowsMut::new(powers, lanes), Rows::new(spare, terms), lanes, terms);
        } else {
            powers[..lanes].fill(S::of(1));
            spare
                .iter_mut()
                .zip(&self.roots)
                .for_each(|(point, &root)| *point = S::of(self.axis.points[root as usize]));
            for power in 1..length {
                let (lower, row) = powers[(power - 1) * lanes..].split_at_mut(lanes);
                arithmetic.convolve_columns(&mut row[..lanes], Rows::new(lower, 0), Rows::new(spare, 0), 1);
            }
        }
        let polynomials = Rows::new(&self.polynomials[stride..], stride);
        let shape = Shape { height: 2, depth: length, width: lanes };
        arithmetic.multiply(RowsMut::new(sums, lanes), polynomials, Rows::new(powers, lanes), shape);
        for (values, sums) in self.values[width..].chunks_exact_mut(width).zip(sums.chunks_exact(lanes)) {
            self.roots.iter().zip(sums).for_each(|(&root, &sum)| values[root as usize] = sum);
        }
    }
}
