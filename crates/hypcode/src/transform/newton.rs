//! The tables that an axis keeps for going to and from a part of Newton's basis.

use std::{
    ops::Range,
    sync::{Arc, PoisonError},
};

use super::{
    axis::Axis,
    map::{Map, Window},
    tables::{NewtonWindow, NewtonWindows},
};
use crate::{
    kernel::Symbol,
    poly::{NewtonBasis, Scratch},
};

/// Enough for both maps on every power of two, and for a few codes more.
const KEPT_WINDOWS: usize = 48;

impl<S: Symbol> NewtonWindow<S> {
    fn new(axis: &Axis<S>, map: Map, range: Range<usize>, scratch: &mut Scratch<S>) -> Self {
        let field = &*axis.field;
        let roots = axis.points[range.clone()].iter().copied();
        let (basis, shared, own, scale) = if map == Map::FromNewton {
            (NewtonBasis::new(axis.algebra(), scratch, roots), 0..range.start, axis.multipliers(), 1)
        } else {
            let basis = NewtonBasis::new(axis.algebra(), scratch, roots.rev());
            (basis, range.end..axis.side(), axis.check_multipliers(), axis.barycentric()[0])
        };
        let mut multipliers = axis.difference_products(&axis.points[shared.clone()]);
        multipliers[shared].fill(0);
        for (factors, &own) in multipliers.iter_mut().zip(own) {
            *factors = field.mul(field.mul(*factors, own), scale);
        }
        Self { key: (map, range), basis, multipliers }
    }
}

impl<S: Symbol> NewtonWindows<S> {
    pub fn get(&self, axis: &Axis<S>, map: Map, range: Range<usize>, scratch: &mut Scratch<S>) -> Arc<NewtonWindow<S>> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(window) = kept.iter().find(|window| window.key == (map, range.clone())) {
            return window.clone();
        }
        let window = Arc::new(NewtonWindow::new(axis, map, range, scratch));
        kept.truncate(KEPT_WINDOWS - 1);
        kept.insert(0, window.clone());
        window
    }
}

/// Widens a window on the last of Newton's coefficients to a power of two.
///
/// Each tile of a grid may have a window of its own, and these would be too many to keep.
pub(super) fn rounded(map: Map, window: &Window, side: usize) -> Window {
    let round = |range: &Range<usize>| match range.end == side {
        true => side.saturating_sub(range.len().next_power_of_two())..side,
        false => range.clone(),
    };
    match map {
        Map::ToNewton => Window { write: round(&window.write), ..window.clone() },
        Map::FromNewton => Window { read: round(&window.read), ..window.clone() },
        _ => window.clone(),
    }
}
