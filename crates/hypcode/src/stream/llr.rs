//! The ways in which receivers write LLRs.

use std::{fmt, str::FromStr};

use crate::{
    code::Code,
    decode::soft_word::SoftWord,
    error::{Error, Result, find_named},
};

/// Midway between libfec's sure 0 and its sure 1.
const UNSIGNED_MIDDLE: f64 = 127.5;

/// How an LLR is stored in bytes. All are little-endian.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LlrType {
    /// `f32`.
    F32,
    /// `f64`.
    F64,
    /// `i8`.
    I8,
    /// `i16`.
    I16,
    /// `u8`, as libfec has it: 0 is a sure 0, and 255 a sure 1. A byte b is read as 127.5 − b.
    U8,
}

impl LlrType {
    /// The bytes in one number.
    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 => 2,
            Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    /// The numbers in `bytes`.
    ///
    /// ```
    /// use hypcode::LlrType;
    ///
    /// assert_eq!(LlrType::I8.read(&[3, 255])?, [3.0, -1.0]);
    /// assert_eq!(LlrType::U8.read(&[0, 255])?, [127.5, -127.5]);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn read(self, bytes: &[u8]) -> Result<Vec<f64>> {
        fn each<const SIZE: usize>(bytes: &[u8], number: impl Fn([u8; SIZE]) -> f64) -> Vec<f64> {
            bytes.as_chunks().0.iter().copied().map(number).collect()
        }

        if !bytes.len().is_multiple_of(self.size()) {
            let reason = format!("there are {} bytes, and an {self} takes {}", bytes.len(), self.size());
            return Err(Error::invalid("list of LLRs", reason));
        }
        Ok(match self {
            Self::F32 => each(bytes, |bytes| f32::from_le_bytes(bytes).into()),
            Self::F64 => each(bytes, f64::from_le_bytes),
            Self::I8 => each(bytes, |bytes| i8::from_le_bytes(bytes).into()),
            Self::I16 => each(bytes, |bytes| i16::from_le_bytes(bytes).into()),
            Self::U8 => each(bytes, |[byte]| UNSIGNED_MIDDLE - f64::from(byte)),
        })
    }
}

/// Which of a symbol's bits comes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum BitOrder {
    /// `low`: the lowest, as in [`SoftWord::Llrs`].
    #[default]
    Low,
    /// `high`: the highest, as most radio links send it.
    High,
}

/// The order and the sign of a receiver's LLRs. The default is that of [`SoftWord::Llrs`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct LlrFormat {
    /// Which of a symbol's bits comes first.
    pub bit_order: BitOrder,
    /// Whether a positive number means 1.
    pub invert: bool,
}

impl LlrFormat {
    /// The default format.
    pub fn new() -> Self {
        Self::default()
    }

    /// The same, in this order.
    #[must_use]
    pub fn bit_order(self, bit_order: BitOrder) -> Self {
        Self { bit_order, ..self }
    }

    /// The same, with this sign.
    #[must_use]
    pub fn invert(self, invert: bool) -> Self {
        Self { invert, ..self }
    }

    /// Turns the LLRs of whole symbols of `code` from this format into that of [`SoftWord::Llrs`], or back.
    ///
    /// ```
    /// use hypcode::{BitOrder, Code, LlrFormat};
    ///
    /// let mut llrs = [1.0, 2.0, 3.0, -4.0];
    /// LlrFormat::new().bit_order(BitOrder::High).invert(true).convert(&Code::reed_solomon(4, 1)?, &mut llrs)?;
    /// assert_eq!(llrs, [-2.0, -1.0, 4.0, -3.0]);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn convert(self, code: &Code, llrs: &mut [f64]) -> Result<()> {
        let width = SoftWord::Llrs(&[]).length_for(code)? / code.length();
        count_symbols(llrs.len(), width)?;
        llrs.chunks_mut(width).for_each(|symbol| self.convert_symbol(symbol, 0));
        Ok(())
    }

    /// The same for one symbol, from which it also removes the bits of `mask`.
    pub(super) fn convert_symbol(self, llrs: &mut [f64], mask: u16) {
        if self.bit_order == BitOrder::High {
            llrs.reverse();
        }
        for (bit, llr) in llrs.iter_mut().enumerate() {
            if self.invert != (mask >> bit & 1 == 1) {
                *llr = -*llr;
            }
        }
    }
}

/// The symbols that so many numbers make, if each has `width`.
pub(super) fn count_symbols(numbers: usize, width: usize) -> Result<usize> {
    if !numbers.is_multiple_of(width) {
        let reason = format!("a symbol has {width} numbers, and {numbers} is no multiple of that");
        return Err(Error::invalid("soft input", reason));
    }
    Ok(numbers / width)
}

impl fmt::Display for LlrType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::F32 => "f32",
            Self::F64 => "f64",
            Self::I8 => "i8",
            Self::I16 => "i16",
            Self::U8 => "u8",
        })
    }
}

impl FromStr for LlrType {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        find_named("type of LLRs", &[Self::F32, Self::F64, Self::I8, Self::I16, Self::U8], name)
    }
}

impl fmt::Display for BitOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Low => "low",
            Self::High => "high",
        })
    }
}

impl FromStr for BitOrder {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        find_named("bit order", &[Self::Low, Self::High], name)
    }
}
