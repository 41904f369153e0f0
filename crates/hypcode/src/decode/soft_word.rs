//! What a receiver knows about a word before it decides on any symbol.

use crate::{
    code::Code,
    error::{Error, Result, check_length, check_range},
    field::Field,
    linalg::BitSpan,
    work::limits::MAX_SOFT_NUMBERS,
};

/// A word as the likelihoods of its symbols. Infinite values stand for certainty, and NaN is refused.
///
/// A common factor changes no likeliest codeword, so values in proportion to these will do, such as BPSK samples.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum SoftWord<'a> {
    /// For q = 2^e, ln(P(0)/P(1)) for each bit: e numbers for each position, the symbol's lowest bit first.
    Llrs(&'a [f64]),
    /// For each position, the logarithms of the likelihoods of its q symbols. A constant added to all q changes nothing.
    LogLikelihoods(&'a [f64]),
    /// As `Llrs`, where bit i of a symbol stands for the element `basis[i]`. No promise covers it.
    #[doc(hidden)]
    LlrsInBasis { llrs: &'a [f64], basis: &'a [u16] },
}

impl<'a> SoftWord<'a> {
    /// How many numbers a word of `code` has in this form. An error says why it has no such form.
    ///
    /// ```
    /// use hypcode::{Code, SoftWord};
    ///
    /// let code = Code::reed_solomon(8, 2)?;
    /// assert_eq!((SoftWord::Llrs(&[]).length_for(&code)?, SoftWord::LogLikelihoods(&[]).length_for(&code)?), (24, 64));
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn length_for(self, code: &Code) -> Result<usize> {
        let field = code.field();
        let n = code.length();
        let length = match self {
            Self::LogLikelihoods(_) => n.saturating_mul(field.order()),
            _ if field.characteristic() == 2 => n * field.degree(),
            _ => {
                let reason = format!("the symbols of {field} are not made of bits; it takes log-likelihoods");
                return Err(Error::unsupported(format!("a word of LLRs for {code}"), reason));
            }
        };
        check_range("the numbers in a soft word", length, 0, MAX_SOFT_NUMBERS)?;
        Ok(length)
    }

    pub(crate) fn numbers(self) -> &'a [f64] {
        match self {
            Self::Llrs(numbers) | Self::LogLikelihoods(numbers) | Self::LlrsInBasis { llrs: numbers, .. } => numbers,
        }
    }

    /// Other numbers in the same form.
    pub(crate) fn with_numbers(self, numbers: &'a [f64]) -> Self {
        match self {
            Self::Llrs(_) => Self::Llrs(numbers),
            Self::LogLikelihoods(_) => Self::LogLikelihoods(numbers),
            Self::LlrsInBasis { basis, .. } => Self::LlrsInBasis { llrs: numbers, basis },
        }
    }

    /// That of one symbol, up to a constant, from the numbers of its position in this form.
    pub(crate) fn log_likelihood(self, numbers: &[f64], symbol: u16) -> f64 {
        let bits = match self {
            Self::LogLikelihoods(_) => return numbers[usize::from(symbol)],
            Self::Llrs(_) => symbol,
            Self::LlrsInBasis { basis, .. } => {
                let sum = |bits: u16| {
                    (0..basis.len()).filter(|bit| bits >> bit & 1 == 1).fold(0, |sum, bit| sum ^ basis[bit])
                };
                (0..=u16::MAX).find(|&bits| sum(bits) == symbol).expect("a basis spans the field")
            }
        };
        let against = numbers.iter().enumerate().filter(|&(bit, &llr)| (bits >> bit & 1 == 1) != (llr < 0.0));
        -against.map(|(_, llr)| llr.abs()).sum::<f64>()
    }

    pub(crate) fn noun(self) -> &'static str {
        if matches!(self, Self::LogLikelihoods(_)) { "list of log-likelihoods" } else { "list of LLRs" }
    }

    /// The likeliest symbol at each position, and the least among equals. It checks the word first.
    ///
    /// ```
    /// let code = hypcode::Code::reed_solomon(4, 1)?;
    /// let word = hypcode::SoftWord::Llrs(&[1.0, 2.0, -1.0, 2.0, 0.5, -3.0, -1.0, -1.0]);
    /// assert_eq!(word.hard_decisions(&code)?, [0, 1, 2, 3]);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn hard_decisions(self, code: &Code) -> Result<Vec<u16>> {
        self.check(code)?;
        let numbers = self.numbers();
        let width = numbers.len() / code.length();
        let decide = |numbers: &[f64]| match self {
            Self::Llrs(_) => numbers.iter().rev().fold(0, |symbol, &llr| 2 * symbol + u16::from(llr < 0.0)),
            Self::LlrsInBasis { basis, .. } => {
                let set = numbers.iter().zip(basis).filter(|&(&llr, _)| llr < 0.0);
                set.fold(0, |sum, (_, element)| sum ^ element)
            }
            Self::LogLikelihoods(_) => {
                (0..width).fold(0, |best, symbol| if numbers[symbol] > numbers[best] { symbol } else { best }) as u16
            }
        };
        Ok(numbers.chunks(width).map(decide).collect())
    }

    /// Checks that it is a word of `code`.
    pub(crate) fn check(self, code: &Code) -> Result<()> {
        check_length(self.noun(), self.numbers().len(), self.length_for(code)?)?;
        self.check_symbols(self.numbers().len() / code.length())?;
        match self {
            Self::LlrsInBasis { basis, .. } => check_basis(code.field(), basis),
            _ => Ok(()),
        }
    }

    /// Checks the numbers of any count of symbols, which have `width` each.
    pub(crate) fn check_symbols(self, width: usize) -> Result<()> {
        let numbers = self.numbers();
        let invalid = |reason: String| Err(Error::invalid(self.noun(), reason));
        let is_impossible = |symbols: &[f64]| symbols.iter().all(|&number| number == f64::NEG_INFINITY);
        if let Some(index) = numbers.iter().position(|number| number.is_nan()) {
            invalid(format!("number {index}, of position {}, is NaN", index / width))
        } else if let Self::LogLikelihoods(_) = self
            && let Some(position) = numbers.chunks(width).position(is_impossible)
        {
            invalid(format!("every symbol at position {position} has -inf"))
        } else {
            Ok(())
        }
    }
}

/// Checks that each element of a field of characteristic 2 is one sum of these.
fn check_basis(field: &Field, basis: &[u16]) -> Result<()> {
    check_length("basis", basis.len(), field.degree())?;
    field.check(basis)?;
    let mut span = BitSpan::default();
    match basis.iter().find(|&&element| !span.extend(element.into())) {
        Some(element) => Err(Error::invalid("basis", format!("{element} is a sum of the elements before it"))),
        None => Ok(()),
    }
}
