//! What an axis keeps once it is built. `matrix`, `powers`, `newton` and `short_punctured` build it.

use std::{
    ops::Range,
    sync::{Arc, Mutex, OnceLock},
};

use super::map::Map;
use crate::{kernel::Buffer, poly::NewtonBasis, work::Pool};

/// The matrices that have been asked for. Their rows are padded to whole vectors.
#[derive(Default)]
pub(super) struct Matrices<S> {
    pub plain: [OnceLock<Buffer<S>>; Map::COUNT],
    pub transposed: [OnceLock<Buffer<S>>; Map::COUNT],
    pub powers: OnceLock<Buffer<S>>,
    pub differences: OnceLock<DifferenceTables<S>>,
    /// Room for making a row of a matrix that is not kept.
    pub spare_rows: Pool<Vec<S>>,
}

/// Tables with a row for each point y, and a column for each point x. Both are zero where x = y.
pub(super) struct DifferenceTables<S> {
    /// log(x − y).
    pub logs: Vec<u8>,
    /// v(y)/(v(x)(x − y)), for the check multipliers v.
    pub cauchy: Buffer<S>,
}

/// What a map needs for one range of coefficients.
pub(super) struct NewtonWindow<S> {
    pub key: (Map, Range<usize>),
    pub basis: NewtonBasis<S>,
    /// The axis's own, times the linear factors that all the basis polynomials in the range share.
    pub multipliers: Vec<u16>,
}

/// The windows last built on an axis.
#[derive(Default)]
pub(super) struct NewtonWindows<S>(pub Mutex<Vec<Arc<NewtonWindow<S>>>>);
