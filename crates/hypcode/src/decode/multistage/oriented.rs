//! Taking the axes in a good order.
//!
//! The stages are quadratic along every axis but the last, where one line is decoded in quasi-linear time. So an axis
//! that is much longer than the last takes its place.

use std::sync::Arc;

use super::{
    crosswise::Crosswise,
    rotated::Rotated,
    stages::{ErrataDecoder, Reach},
};
use crate::{
    code::Downset,
    decode::line::{Erratum, LineDecoder},
    kernel::Symbol,
    transform::Axis,
    work::cut_offs::{MOVED_RATIO, MOVED_SIDE},
};

/// The axis that is rotated to the last place, if any is.
pub(crate) fn moved_axis(sides: &[usize]) -> Option<usize> {
    let long = (0..sides.len()).max_by_key(|&axis| sides[axis])?;
    (sides[long] > MOVED_SIDE && sides[long] >= MOVED_RATIO * sides[sides.len() - 1]).then_some(long)
}

/// An [`ErrataDecoder`] for one code.
pub(super) enum Oriented<S> {
    AsGiven { decoder: ErrataDecoder<S>, code: Arc<Downset>, crosswise: Option<Crosswise<S>> },
    Rotated(Rotated<S>),
}

impl<S: Symbol> Oriented<S> {
    pub fn new(axes: &[Arc<Axis<S>>], code: &Arc<Downset>) -> Self {
        match moved_axis(&Vec::from_iter(axes.iter().map(|axis| axis.side()))) {
            Some(long) => Self::Rotated(Rotated::new(axes, code, long + 1)),
            None => Self::AsGiven {
                decoder: ErrataDecoder::new(axes),
                code: code.clone(),
                crosswise: Crosswise::new(axes, code),
            },
        }
    }

    /// [`ErrataDecoder::decode`], with the positions of the erasures and of the errata in the word's own order.
    #[inline]
    pub fn decode(&mut self, reach: Reach, word: &[S], erasures: &[u32], errata: &mut Vec<Erratum>) -> bool {
        match self {
            Self::AsGiven { decoder, code, crosswise: Some(crosswise) } if reach == Reach::HalfDistance => {
                crosswise.reset();
                decoder.decode_with(reach, code, word, erasures, errata, &mut |recurrences, errata| {
                    crosswise.applies(recurrences, code, word, erasures, errata)
                })
            }
            Self::AsGiven { decoder, code, .. } => decoder.decode(reach, code, word, erasures, errata),
            Self::Rotated(rotated) => rotated.decode(reach, word, &[], erasures, errata),
        }
    }

    /// The decoder of a code on one axis.
    pub fn line(&mut self) -> Option<&mut LineDecoder<S>> {
        if let Self::AsGiven { decoder: ErrataDecoder::OneAxis(line), .. } = self { Some(line) } else { None }
    }
}
