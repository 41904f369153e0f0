//! Gaussian elimination, one vector at a time.

use super::Axis;
use crate::{field::Field, kernel::Symbol};

/// Takes vectors until one depends on those before it.
#[derive(Default)]
pub(crate) struct Elimination {
    /// Each pivot's index, and its row: a vector, then the combination of inputs that gives it.
    pivots: Vec<(usize, Vec<u16>)>,
}

impl Elimination {
    /// Returns factors, the last of them 1, by which all vectors so far sum to zero, if there are any.
    pub fn push(&mut self, field: &Field, mut row: Vec<u16>) -> Option<Vec<u16>> {
        let length = row.len();
        row.resize(length + self.pivots.len(), 0);
        row.push(1);
        for (index, pivot) in &self.pivots {
            let factor = field.neg(field.div(row[*index], pivot[*index]));
            field.add_scaled(&mut row[..pivot.len()], factor, pivot);
        }
        let Some(index) = row[..length].iter().position(|&entry| entry != 0) else {
            return Some(row.split_off(length));
        };
        self.pivots.push((index, row));
        None
    }
}

/// A linear system that takes equations until they determine the unknowns, on the field and the kernel of an axis.
pub(crate) struct System<'a, S> {
    axis: &'a Axis<S>,
    unknowns: usize,
    /// Each pivot's index, and its equation from there on, with the right side last. It starts with 1, and is zero at
    /// the pivots before it in this list.
    pivots: Vec<(usize, Vec<S>)>,
}

impl<'a, S: Symbol> System<'a, S> {
    pub fn new(axis: &'a Axis<S>, unknowns: usize) -> Self {
        Self { axis, unknowns, pivots: Vec::new() }
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    pub fn is_determined(&self) -> bool {
        self.rank() == self.unknowns
    }

    /// Adds an equation, and returns whether there is still a solution.
    pub fn push(&mut self, factors: impl Iterator<Item = u16>, right: u16) -> bool {
        let Axis { field, arithmetic, .. } = self.axis;
        let mut row = Vec::from_iter(factors.chain([right]).map(S::of));
        for (index, pivot) in &self.pivots {
            let factor = field.neg(row[*index].get());
            if factor != 0 {
                arithmetic.add_scaled(&mut row[*index..], factor, pivot);
            }
        }
        let Some(index) = row.iter().position(|entry| entry.get() != 0) else { return true };
        if index < self.unknowns {
            let mut pivot = row.split_off(index);
            let inverse = field.div(1, pivot[0].get());
            arithmetic.scale(&mut pivot, inverse);
            self.pivots.push((index, pivot));
        }
        index < self.unknowns
    }

    /// The solution in which every unknown that is not determined is zero.
    pub fn solution(&self) -> Vec<u16> {
        let Axis { field, arithmetic, .. } = self.axis;
        let mut solution = vec![S::default(); self.unknowns];
        for (index, pivot) in self.pivots.iter().rev() {
            let (right, factors) = pivot.split_last().expect("an equation has a right side");
            solution[*index] = S::of(field.sub(right.get(), arithmetic.dot(factors, &solution[*index..])));
        }
        solution.iter().map(|value| value.get()).collect()
    }
}
