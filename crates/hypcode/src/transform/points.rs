//! The products of the differences between points, which weights and erasure locators are made of.

use super::{axis::Axis, domain::bound, multipliers::Multipliers, values::FastMaps};
use crate::{
    kernel::{Buffer, LogTables, SCALAR, Symbol},
    poly::{multiply_out, product_tree_cost},
};

/// The product of x − y over the `roots` y, leaving out x itself.
pub(super) fn difference_product(field: &LogTables, x: u16, roots: &[u16]) -> u16 {
    let log: usize = roots.iter().filter(|&&y| y != x).map(|&y| field.log(field.sub(x, y))).sum();
    field.exp(log % (field.order - 1))
}

impl<S: Symbol> Axis<S> {
    /// What a polynomial's value is multiplied by at each point.
    pub fn multipliers(&self) -> &[u16] {
        match &self.given {
            Multipliers::OfValues(given) => given,
            Multipliers::OfChecks(given) => self.derived(given),
        }
    }

    /// The v(x) of [`Map::Checks`](super::map::Map::Checks): the multipliers of the dual.
    pub fn check_multipliers(&self) -> &[u16] {
        match &self.given {
            Multipliers::OfValues(given) => self.derived(given),
            Multipliers::OfChecks(given) => given,
        }
    }

    fn derived(&self, given: &[u16]) -> &[u16] {
        self.derived.get_or_init(|| {
            let field = &self.field;
            let weights = self.barycentric();
            weights.iter().zip(given).map(|(&weight, &by)| field.div(weight, field.mul(weights[0], by))).collect()
        })
    }

    /// The weight 1 / ∏ (x − y), over the other points y, of each point x.
    pub(super) fn barycentric(&self) -> &[u16] {
        self.barycentric.get_or_init(|| {
            self.difference_products(&self.points).iter().map(|&product| self.field.div(1, product)).collect()
        })
    }

    /// At each point x, the product of x − y over the `roots` y other than x.
    pub(super) fn difference_products(&self, roots: &[u16]) -> Vec<u16> {
        let mut products = Vec::new();
        DifferenceProducts::default().compute(self, &mut FastMaps::default(), roots, &mut products);
        products
    }
}

/// The working memory for the [`difference_product`] at every point of an axis.
#[derive(Default)]
pub(super) struct DifferenceProducts<S> {
    /// For each element, whether it is a root; and later, what the transform makes of that.
    marks: Vec<i32>,
    /// The Walsh-Hadamard transform of the logarithms.
    logarithms: Vec<i32>,
    others: Vec<u16>,
    polynomial: Vec<S>,
    values: Buffer<S>,
}

impl<S: Symbol> DifferenceProducts<S> {
    /// Makes `out` those products, in the cheapest way. The `roots` are distinct, and no more than the points.
    pub fn compute(&mut self, axis: &Axis<S>, fast: &mut FastMaps<S>, roots: &[u16], out: &mut Vec<u16>) {
        let algebra = axis.algebra();
        let field = &*axis.field;
        let q = axis.field.order;
        out.clear();
        if 2 * roots.len() > q {
            // Over the whole field the product is −1, so the other elements say the same.
            self.mark(roots, q);
            let mut others = std::mem::take(&mut self.others);
            others.clear();
            others.extend((0..q).filter(|&y| self.marks[y] == 0).map(|y| y as u16));
            self.compute(axis, fast, &others, out);
            self.others = others;
            return out.iter_mut().for_each(|product| *product = field.neg(field.div(1, *product)));
        }
        let size = bound(roots).max(axis.bound).next_power_of_two();
        let one_by_one = roots.len() as f32 * axis.side() as f32 * SCALAR / 2.0;
        let by_polynomial = product_tree_cost(algebra, roots.len()) + 2.0 * axis.values_cost(roots.len() + 1);
        let by_logarithms = size as f32 * (2.0 * SCALAR + size.ilog2() as f32);
        if algebra.is_binary() && by_logarithms < one_by_one.min(by_polynomial) {
            self.by_logarithms(field, roots, &axis.points, size, out);
        } else if by_polynomial < one_by_one {
            self.by_polynomial(axis, fast, roots, out);
        } else {
            out.extend(axis.points.iter().map(|&x| difference_product(field, x, roots)));
        }
    }

    fn mark(&mut self, roots: &[u16], size: usize) {
        self.marks.clear();
        self.marks.resize(size, 0);
        roots.iter().for_each(|&root| self.marks[usize::from(root)] = 1);
    }

    /// The logarithm is Σ log(x XOR y) over the roots y. That is a convolution, which the Walsh-Hadamard transform
    /// turns into a product. The idea is Didier's (arXiv 0901.1886).
    fn by_logarithms(&mut self, field: &LogTables, roots: &[u16], at: &[u16], size: usize, out: &mut Vec<u16>) {
        let units = field.order as i64 - 1;
        // Below 2^15 in size, so that 2^16 of them add up in 32 bits.
        let reduce = |number: i64| ((number + units / 2).rem_euclid(units) - units / 2) as i32;
        if self.logarithms.len() != size {
            // The transform is its own inverse up to the factor `size`, and q is 1 modulo q − 1.
            let scaled =
                |x: usize| if x == 0 { 0 } else { reduce((field.log(x as u16) * (field.order / size)) as i64) };
            self.logarithms = (0..size).map(scaled).collect();
            walsh_hadamard(&mut self.logarithms);
            self.logarithms.iter_mut().for_each(|entry| *entry = reduce((*entry).into()));
        }
        self.mark(roots, size);
        walsh_hadamard(&mut self.marks);
        for (entry, &log) in self.marks.iter_mut().zip(&self.logarithms) {
            let product = *entry * log;
            *entry = product % units as i32;
            *entry -= units as i32 * (i32::from(2 * *entry > units as i32) - i32::from(2 * *entry < -units as i32));
        }
        walsh_hadamard(&mut self.marks);
        out.extend(at.iter().map(|&x| field.exp((self.marks[usize::from(x)] % units as i32 + units as i32) as usize)));
    }

    /// The values of ∏ (z − y), and at its roots, those of its derivative.
    fn by_polynomial(&mut self, axis: &Axis<S>, fast: &mut FastMaps<S>, roots: &[u16], out: &mut Vec<u16>) {
        let (field, Self { polynomial, values, .. }) = (&*axis.field, self);
        multiply_out(axis.algebra(), &mut fast.scratch, roots, polynomial);
        fast.values(axis, polynomial, values);
        out.extend(values[..axis.side()].iter().map(|value| value.get()));

        for (power, coefficient) in polynomial.iter_mut().enumerate() {
            *coefficient = S::of(field.mul(coefficient.get(), (power % field.characteristic) as u16));
        }
        fast.values(axis, &polynomial[1..], values);
        let at_roots = out.iter_mut().zip(values.iter()).filter(|(value, _)| **value == 0);
        at_roots.for_each(|(value, slope)| *value = slope.get());
    }
}

fn walsh_hadamard(numbers: &mut [i32]) {
    let butterflies = |block: &mut [i32]| {
        let (low, high) = block.split_at_mut(block.len() / 2);
        low.iter_mut().zip(high).for_each(|(low, high)| (*low, *high) = (*low + *high, *low - *high));
    };
    // With a length that the compiler knows, the lowest levels unroll.
    let (eights, rest) = numbers.as_chunks_mut::<8>();
    let done = if rest.is_empty() { 3 } else { 0 };
    for eight in eights {
        eight.chunks_exact_mut(2).for_each(butterflies);
        eight.chunks_exact_mut(4).for_each(butterflies);
        butterflies(eight);
    }
    (done..numbers.len().ilog2()).for_each(|level| numbers.chunks_exact_mut(2 << level).for_each(butterflies));
}
