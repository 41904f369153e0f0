//! The order in which the passes take the axes.
//!
//! The stages along the first axis see the channel as it is, and every later axis sees what they leave. So the axis on which
//! the code restricts the exponents most has to come first. A polar code with its variables reversed is otherwise lost at any noise.

use std::sync::Arc;

use crate::code::Downset;

/// The axes by their mean exponent, as a share of the greatest, lowest first. That does not depend on the order given,
/// except among equals. Axes of one point are left out, unless there is no other.
pub(super) fn best_order(code: &Downset, sides: &[usize]) -> Vec<usize> {
    let mut sums = vec![0; sides.len()];
    visit_members(code, sides, |exponent| sums.iter_mut().zip(exponent).for_each(|(sum, &a)| *sum += a as u128));
    let greatest = |axis: usize| (sides[axis] - 1) as u128;
    let mut axes = Vec::from_iter((0..sides.len()).filter(|&axis| sides[axis] > 1));
    axes.sort_by(|&a, &b| (sums[a] * greatest(b)).cmp(&(sums[b] * greatest(a))));
    if axes.is_empty() { vec![0] } else { axes }
}

fn visit_members(code: &Downset, sides: &[usize], mut visit: impl FnMut(&[usize])) {
    let mut exponent = vec![0; sides.len()];
    code.visit_ranges(&mut |numbers, is_inside| {
        for mut number in numbers.filter(|_| is_inside) {
            for (a, side) in exponent.iter_mut().zip(sides).rev() {
                *a = number % side;
                number /= side;
            }
            visit(&exponent);
        }
    });
}

/// A code with its axes in another order.
pub(super) struct Arrangement {
    pub code: Arc<Downset>,
    /// For each of its positions, that in the word as given. The same holds for the numbers of the exponents.
    positions: Vec<u32>,
}

impl Arrangement {
    /// `order` has every axis of more than one point.
    pub fn new(code: &Downset, sides: &[usize], order: &[usize]) -> Self {
        let mut positions = vec![0];
        for &axis in order {
            let step: usize = sides[axis + 1..].iter().product();
            positions =
                positions.iter().flat_map(|start| (0..sides[axis]).map(move |x| start + (x * step) as u32)).collect();
        }
        assert_eq!(positions.len(), code.length);
        let mut inside = vec![false; code.length];
        code.visit_ranges(&mut |numbers, is_inside| inside[numbers].fill(is_inside));
        let members = (0..).zip(&positions).filter(|&(_, &given)| inside[given as usize]).map(|(number, _)| number);
        let arranged_sides = Vec::from_iter(order.iter().map(|&axis| sides[axis]));
        Self { code: Downset::closure(&arranged_sides, &Vec::from_iter(members)), positions }
    }

    pub fn positions(&self) -> impl Iterator<Item = usize> + Clone {
        self.positions.iter().map(|&position| position as usize)
    }

    pub fn in_given_order(&self, symbols: impl IntoIterator<Item = u16>) -> Vec<u16> {
        let mut word = vec![0; self.positions.len()];
        self.positions().zip(symbols).for_each(|(position, symbol)| word[position] = symbol);
        word
    }
}
