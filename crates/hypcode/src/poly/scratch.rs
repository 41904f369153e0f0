//! The working memory that products and transforms share.

use super::product::Convolver;
use crate::kernel::Buffer;

#[derive(Default)]
pub(crate) struct Scratch<S> {
    /// A row for each element, in the order of the FFT.
    pub rows: Buffer<S>,
    pub spare: Buffer<S>,
    pub convolver: Convolver<S>,
}
