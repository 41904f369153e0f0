//! The order in which the passes take the axes.
//!
//! The stages along the first axis see the channel as it is, and every later axis sees what they leave. So the axis on which
//! the code restricts the exponents most has to come first. A polar code with its variables reversed is otherwise lost at any noise.

use std::sync::Arc;

use crate::code::{Code, Downset};

/// The axes by their mean exponent in the code's closure, as a share of the greatest, lowest first. That does not depend on the order given,
/// except among equals. Axes of one point are left out, unless there is no other.
pub(super) fn best_order(code: &Code) -> Vec<usize> {
    let sides = code.grid().sides();
    let mut sums = vec![0; sides.len()];
    for exponent in code.closure().exponents() {
        sums.iter_mut().zip(exponent).for_each(|(sum, a)| *sum += a as u128);
    }
    let greatest = |axis: usize| (sides[axis] - 1) as u128;
    let mut axes = Vec::from_iter((0..sides.len()).filter(|&axis| sides[axis] > 1));
    axes.sort_by(|&a, &b| (sums[a] * greatest(b)).cmp(&(sums[b] * greatest(a))));
    if axes.is_empty() { vec![0] } else { axes }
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
        let inside = code.membership();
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
