//! Telling whether a word is a codeword.

use std::{ops::Range, sync::Arc};

use super::{arms::Arms, transforms::Transforms};
use crate::{
    code::{Code, downset::Downset, grid::Axes},
    error::Result,
    kernel::{Buffer, Symbol, by_width, is_zero, read_as},
    transform::{Axis, Map, Transformer},
    work::Cancelled,
};

impl Code {
    /// Whether `word` is a codeword.
    ///
    /// ```
    /// let code = hypcode::Code::reed_solomon(5, 1)?;
    /// assert!(code.contains(&[1, 3, 0, 2, 4])?); // 1 + 2x
    /// assert!(!code.contains(&[1, 3, 0, 2, 0])?);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn contains(&self, word: &[u16]) -> Result<bool> {
        if self.is_subcode() {
            return Ok(is_zero(&self.syndromes(word)?));
        }
        self.check_word(word)?;
        Ok(by_width!(self.grid.axes(), axes => {
            let spare = &mut Buffer::default();
            let word = read_as(word, spare);
            Membership::default().holds(axes, &self.closure, word)?
                && Gaps::new(self, axes).map_or(Ok(true), |mut gaps| gaps.are_empty(|copy| copy.copy_from_slice(word)))?
        }))
    }
}

/// The working memory for testing the codewords of a closure against a code that is no downset.
pub(crate) struct Gaps<S> {
    closure: Arc<Downset>,
    /// The exponents of the closure that the code lacks, by number.
    missing: Vec<Range<usize>>,
    coefficients: Buffer<S>,
    transforms: Transforms<S>,
}

impl<S: Symbol> Gaps<S> {
    /// None for a downset code, which lacks nothing.
    pub fn new(code: &Code, axes: &Axes<S>) -> Option<Self> {
        (!code.is_downset()).then(|| Self {
            closure: code.closure.clone(),
            missing: code.missing_from_closure().message_positions(),
            coefficients: Buffer::zeroed(code.length()),
            transforms: Transforms::new(axes),
        })
    }

    /// Whether the codeword of the closure that `write` gives has none of the missing exponents.
    pub fn are_empty(&mut self, write: impl FnOnce(&mut [S])) -> Result<bool, Cancelled> {
        write(&mut self.coefficients);
        self.transforms.interpolate(&self.closure, &mut self.coefficients)?;
        Ok(self.missing.iter().all(|range| is_zero(&self.coefficients[range.clone()])))
    }
}

/// The working memory for testing words against downsets.
#[derive(Default)]
pub(crate) struct Membership<S> {
    coefficients: Buffer<S>,
    transformer: Transformer<S>,
}

impl<S: Symbol> Membership<S> {
    /// Whether the polynomial through `word` has its exponents in `code`.
    ///
    /// A downset spans the same space in every basis of degrees 0, 1, 2, …, so the cheapest one serves.
    pub fn holds(&mut self, axes: &[Arc<Axis<S>>], code: &Downset, word: &[S]) -> Result<bool, Cancelled> {
        let arms = Arms::cheapest(axes, code, Map::ToGraded);
        self.coefficients.set_length(code.length);
        for pass in 0..arms.count {
            arms.run(pass, &mut self.transformer, (axes, code), word, &mut self.coefficients)?;
            let mut vanishes = true;
            code.visit_ranges(&mut |range, inside| vanishes &= inside || is_zero(&self.coefficients[range]));
            if !vanishes {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
