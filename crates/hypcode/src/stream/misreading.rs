//! Whether words fail because their LLRs were read in the wrong order, or with the wrong sign.
//!
//! ```text
//! see(a word that failed):
//!     unless it is failure number 1, 2, 4, 8, …, or a format has been found, return
//!     for each other format, the nearest first:
//!         decode the word in it, with little effort
//!         if noise would not come that close to a codeword, it is found
//! ```

use std::f64::consts::LN_2;

use super::{
    llr::{BitOrder, LlrFormat},
    soft::SoftFraming,
};
use crate::{
    code::Code,
    decode::{decoder::Decoder, guess::SoftDecoder},
    error::Result,
    work::Progress,
};

/// The three other formats then cost less than the failure did at the usual effort.
const EFFORT: f64 = 0.25;

/// Noise then passes in one try of 65,000 at most, and a stream of a million failures has 60 tries.
const SURE_BITS: f64 = 16.0;

/// Chernoff's bound is tried at these powers of two, over the mean magnitude. Far outside them it gains nothing.
const SLOPES: std::ops::RangeInclusive<i32> = -2..=6;

/// A word that failed, and decodes when its LLRs are read in another format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Misreading {
    /// The number of words before it.
    pub word: u64,
    /// The format in which it decodes.
    pub format: LlrFormat,
    /// Whether the complement of each codeword is a codeword too, so that no word can tell the sign.
    pub either_sign: bool,
}

/// Tries the other formats on ever fewer of the words that fail, so that a long stream takes no longer for it.
#[derive(Debug, Default)]
pub struct FormatSearch {
    failures: u64,
    found: Option<Misreading>,
}

impl FormatSearch {
    /// The first misreading so far.
    pub fn found(&self) -> Option<Misreading> {
        self.found
    }

    /// Takes note that word `index` of `frames` failed. `first` words came before those frames.
    pub fn see(
        &mut self,
        given: &SoftFraming,
        frames: &[f64],
        index: usize,
        first: u64,
        progress: &Progress,
    ) -> Result<()> {
        self.failures += 1;
        let Some(format) = given.format.filter(|_| self.found.is_none() && self.failures.is_power_of_two()) else {
            return Ok(());
        };
        let code = given.code();
        // A complement adds the same element at each position, in any basis and under any randomizer.
        let either_sign = code.contains(&vec![1_u16; code.length()])?;
        let decoder = SoftDecoder::new(code).with_effort(EFFORT)?;
        let mut framing = given.clone();
        let mut buffer = Vec::new();
        for format in other_formats(format, code, either_sign) {
            framing.format = Some(format);
            let soft = framing.words(frames, index..index + 1, &mut buffer);
            let Some(candidate) = decoder.decode_soft(soft, &progress.nested())?.candidates.pop() else { continue };
            let mut symbols = candidate.codeword;
            framing.framing.to_symbols(&mut symbols);
            if evidence(code, &buffer, &symbols) >= SURE_BITS {
                self.found = Some(Misreading { word: first + index as u64, format, either_sign });
                break;
            }
        }
        Ok(())
    }
}

/// Those in which a word can fare otherwise than in `given`.
fn other_formats(given: LlrFormat, code: &Code, either_sign: bool) -> Vec<LlrFormat> {
    let mut formats = vec![given];
    if code.field().degree() > 1 {
        formats.push(given.bit_order(if given.bit_order == BitOrder::Low { BitOrder::High } else { BitOrder::Low }));
    }
    if !either_sign {
        formats.extend(formats.clone().into_iter().map(|format| format.invert(!given.invert)));
    }
    formats.split_off(1)
}

/// Under random signs, some codeword fits `llrs` as well as `symbols` do with a chance below 2 to the minus this.
fn evidence(code: &Code, llrs: &[f64], symbols: &[u16]) -> f64 {
    let width = code.field().degree();
    let mut cost = 0.0;
    for (index, &llr) in llrs.iter().enumerate() {
        if (llr < 0.0) != (symbols[index / width] >> (index % width) & 1 == 1) {
            cost += llr.abs();
        }
    }
    let finite = llrs.iter().filter(|llr| llr.is_finite());
    let mean = finite.map(|llr| llr.abs() / llrs.len() as f64).sum::<f64>();
    let unit = if mean > 0.0 { mean } else { 1.0 };
    // For any slope s, one codeword costs that little with a chance below exp(s·cost) Π (1 + exp(−s·|llr|))/2.
    let log_chance = |slope: f64| {
        let factors = llrs.iter().map(|llr| (-slope * (llr.abs() / unit)).exp().ln_1p() - LN_2);
        slope * (cost / unit) + factors.sum::<f64>()
    };
    let least = SLOPES.map(|power| log_chance(2_f64.powi(power))).fold(0.0, f64::min);
    -least / LN_2 - (code.dimension() * width) as f64
}
