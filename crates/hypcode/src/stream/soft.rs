//! From the soft symbols of frames, in the order sent, to soft words.

use std::ops::Range;

use super::{
    framing::Framing,
    llr::{LlrFormat, count_symbols},
};
use crate::{
    code::Code,
    decode::soft_word::SoftWord,
    error::{Error, Result, check_range},
    work::limits::MAX_SOFT_NUMBERS,
};

/// How the numbers of soft words lie in frames.
#[derive(Clone, Debug)]
pub struct SoftFraming {
    code: Code,
    pub(super) framing: Framing,
    /// None for log-likelihoods.
    pub(super) format: Option<LlrFormat>,
    /// The numbers for each symbol.
    width: usize,
}

impl SoftFraming {
    /// For numbers in the form of `form`, whose own numbers do not matter.
    pub fn new(code: &Code, framing: Framing, form: SoftWord<'_>, format: LlrFormat) -> Result<Self> {
        let length = form.length_for(code)?;
        check_range("the numbers in a soft frame", length.saturating_mul(framing.interleave()), 0, MAX_SOFT_NUMBERS)?;
        let format = match form {
            SoftWord::Llrs(_) => Some(format),
            SoftWord::LogLikelihoods(_) if format == LlrFormat::new() => None,
            SoftWord::LogLikelihoods(_) => {
                return Err(Error::unsupported("a bit order or a sign for log-likelihoods", "those are for LLRs"));
            }
            SoftWord::LlrsInBasis { .. } => {
                return Err(Error::unsupported("a stream of LLRs with a basis", "the stream has its own"));
            }
        };
        Ok(Self { code: code.clone(), framing, format, width: length / code.length() })
    }

    /// The same for a shortened code.
    pub(super) fn for_code(&self, code: &Code) -> Self {
        Self { code: code.clone(), ..self.clone() }
    }

    /// The same for a last frame that has only so many numbers.
    pub fn for_last_frame(&self, numbers: usize) -> Result<Self> {
        Ok(self.for_code(&self.framing.last_code(&self.code, self.symbols_in(numbers)?, false)?))
    }

    /// The code of its words.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The words in a frame.
    pub fn interleave(&self) -> usize {
        self.framing.interleave()
    }

    /// The numbers for a symbol.
    pub fn symbol_numbers(&self) -> usize {
        self.width
    }

    /// The numbers in a frame.
    pub fn frame_numbers(&self) -> usize {
        self.interleave() * self.code.length() * self.width
    }

    pub(super) fn symbols_in(&self, numbers: usize) -> Result<usize> {
        count_symbols(numbers, self.width)
    }

    /// Refuses the numbers of whole symbols if a decoder would, and names the place as it is among them.
    pub fn check(&self, numbers: &[f64]) -> Result<()> {
        self.form(numbers).check_symbols(self.width)
    }

    /// These words of some whole `frames`, back to back in `buffer`, as a decoder takes them.
    pub fn words<'a>(&self, frames: &[f64], words: Range<usize>, buffer: &'a mut Vec<f64>) -> SoftWord<'a> {
        let interleave = self.interleave();
        let tables = self.framing.basis.tables();
        buffer.clear();
        for word in words {
            let frame = &frames[word / interleave * self.frame_numbers()..][..self.frame_numbers()];
            for (place, symbol) in frame.chunks(self.width).enumerate().skip(word % interleave).step_by(interleave) {
                let mask = self.framing.mask(place);
                if let Some(format) = self.format {
                    let start = buffer.len();
                    buffer.extend_from_slice(symbol);
                    format.convert_symbol(&mut buffer[start..], mask.into());
                } else {
                    let in_basis = |element: usize| tables.map_or(element, |[symbols, _]| symbols[element].into());
                    buffer.extend((0..self.width).map(|element| symbol[in_basis(element) ^ usize::from(mask)]));
                }
            }
        }
        self.form(buffer)
    }

    /// LLRs stay those of the channel's own bits, which are independent. The bits of the elements are not.
    fn form<'a>(&self, numbers: &'a [f64]) -> SoftWord<'a> {
        match (self.format, self.framing.basis.members()) {
            (None, _) => SoftWord::LogLikelihoods(numbers),
            (Some(_), None) => SoftWord::Llrs(numbers),
            (Some(_), Some(basis)) => SoftWord::LlrsInBasis { llrs: numbers, basis },
        }
    }
}
