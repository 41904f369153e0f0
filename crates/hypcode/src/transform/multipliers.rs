//! The column multipliers of an axis.

use std::sync::Arc;

/// Either the multipliers u of a code's values, or the multipliers v of its checks, which are those of its dual.
///
/// Each determines the other: u·v is the barycentric weight of the point, over that of the first point. Those weights
/// take time to find, and a decoder needs v alone. So the axis keeps what it was given, and derives the rest when asked.
#[derive(Clone, PartialEq)]
pub(crate) enum Multipliers {
    OfValues(Arc<[u16]>),
    OfChecks(Arc<[u16]>),
}

impl Multipliers {
    /// Those of a code that is the plain values of its polynomials.
    pub fn ones(side: usize) -> Self {
        Self::OfValues(vec![1; side].into())
    }

    pub fn dual(&self) -> Self {
        match self {
            Self::OfValues(given) => Self::OfChecks(given.clone()),
            Self::OfChecks(given) => Self::OfValues(given.clone()),
        }
    }
}
