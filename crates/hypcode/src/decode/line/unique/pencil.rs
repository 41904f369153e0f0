//! All recurrences of a line's syndromes, as the values of two of them.

use crate::{kernel::Symbol, transform::Axis};

/// Two locators σ₁ and σ₂ such that every recurrence of length t is a·σ₁ + b·σ₂, with deg a ≤ t − length₁ and
/// deg b ≤ t − length₂. The lengths sum to one more than the number of syndromes.
#[derive(Clone)]
pub(crate) struct Pencil<S> {
    /// The values at all points of the axis.
    pub values: [Vec<S>; 2],
    pub lengths: [usize; 2],
}

impl<S: Symbol> Pencil<S> {
    /// Hands `visit` the roots of each recurrence of the least length that has as many roots as its length.
    pub fn visit_shortest(&self, axis: &Axis<S>, mut visit: impl FnMut(&[u32])) {
        let field = &*axis.field;
        let side = axis.side();
        let mut roots = Vec::new();
        if self.lengths[0] != self.lengths[1] {
            let shorter = usize::from(self.lengths[1] < self.lengths[0]);
            axis.arithmetic.find_zeros(&self.values[shorter], side, &mut roots);
            if roots.len() == self.lengths[shorter] {
                visit(&roots);
            }
            return;
        }
        // a and b are constants, so the roots of one recurrence are the points with one ratio σ₁/σ₂.
        let infinite = field.order;
        let common = field.order + 1;
        let ratio = |(a, b): (&S, &S)| match (a.get(), b.get()) {
            (0, 0) => common,
            (_, 0) => infinite,
            (a, b) => usize::from(field.div(a, b)),
        };
        let ratios: Vec<usize> = self.values[0][..side].iter().zip(&self.values[1]).map(ratio).collect();
        let mut counts = vec![0; field.order + 2];
        ratios.iter().for_each(|&ratio| counts[ratio] += 1);
        for ratio in (0..common).filter(|&ratio| counts[ratio] + counts[common] == self.lengths[0]) {
            roots.clear();
            roots.extend((0..side as u32).filter(|&x| [ratio, common].contains(&ratios[x as usize])));
            visit(&roots);
        }
    }

    /// Keeps the recurrences that have a root at `position`.
    pub fn erase(&mut self, axis: &Axis<S>, position: usize) {
        let field = &*axis.field;
        let nonzero = (0..2).filter(|&index| self.values[index][position] != S::default());
        let Some(index) = nonzero.min_by_key(|&index| self.lengths[index]) else { return };
        let [first, second] = &mut self.values;
        let (pivot, other) = if index == 0 { (first, second) } else { (second, first) };
        let factor = field.neg(field.div(other[position].get(), pivot[position].get()));
        axis.arithmetic.add_scaled(other, factor, pivot);
        for (value, &x) in pivot.iter_mut().zip(&*axis.points) {
            *value = S::of(field.mul(value.get(), field.sub(x, axis.points[position])));
        }
        self.lengths[index] += 1;
    }
}
