//! The linear maps on one line of a grid.

use std::ops::Range;

/// A linear map on one line. Values carry the axis's multipliers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Map {
    /// Coefficients of 1, x, x², … to values.
    Evaluate,
    /// The inverse of `Evaluate`.
    Interpolate,
    /// Values to coefficients in Newton's basis: coefficient j depends on the first j + 1 values alone.
    ToNewton,
    /// The inverse of `ToNewton`.
    FromNewton,
    /// Values to coefficients in whichever basis with degrees 0, 1, 2, … is cheapest.
    ToGraded,
    /// What `ToGraded` leaves undone of `ToNewton`, on an axis that [`splits_newton`](super::Axis::splits_newton).
    /// Coefficient j depends on those from j on alone.
    GradedToNewton,
    /// Values w to the syndromes Σ v(x) x^b w(x), which vanish for b < r when the degree is below side − r.
    Checks,
}

impl Map {
    pub(super) const COUNT: usize = 7;
}

/// The part of each line that a map works on.
#[derive(Clone, Debug)]
pub(crate) struct Window {
    /// The inputs outside this range are taken as zero, and are not read.
    pub read: Range<usize>,
    /// The outputs outside this range are not written.
    pub write: Range<usize>,
}

impl Window {
    /// The same inputs and outputs.
    pub fn square(range: Range<usize>) -> Self {
        Self { read: range.clone(), write: range }
    }
}
