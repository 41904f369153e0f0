//! The flags of soft input.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use hypcode::{BitOrder, LlrFormat, LlrType, SoftWord};

const NOT_WITH_SOFT_INPUT: [&str; 5] = ["file", "confidences", "erasure_mask", "radius", "budget"];

#[derive(clap::Args)]
#[command(next_help_heading = "Soft input")]
pub struct SoftOptions {
    /// In place of the words: ln(P(0)/P(1)) for each bit, as text, .npy or binary; - for standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = NOT_WITH_SOFT_INPUT)]
    llr: Option<PathBuf>,

    /// In place of the words: for each position, the log-likelihoods of its q symbols, as text or .npy
    #[arg(long, value_name = "FILE", conflicts_with = "llr", conflicts_with_all = NOT_WITH_SOFT_INPUT)]
    log_likelihoods: Option<PathBuf>,

    /// The LLRs are binary and little-endian: f32, f64, i8, i16, or u8, where 0 is a sure 0 and 255 a sure 1
    #[arg(long, value_name = "TYPE")]
    pub llr_type: Option<LlrType>,

    /// Which of a symbol's bits has its LLR first: low or high [default: low]
    #[arg(long, value_name = "ORDER")]
    bit_order: Option<BitOrder>,

    /// A positive LLR means 1
    #[arg(long)]
    invert: bool,
}

impl SoftOptions {
    /// The file of soft input, if there is one, and the form of its numbers.
    pub fn input(&self) -> Result<Option<(&Path, SoftWord<'static>)>> {
        let flags = [
            (self.llr_type.is_some(), "--llr-type"),
            (self.bit_order.is_some(), "--bit-order"),
            (self.invert, "--invert"),
        ];
        if let Some((_, flag)) = flags.iter().find(|(is_given, _)| *is_given && self.llr.is_none()) {
            bail!("{flag} describes the file of --llr, and there is none");
        }
        let llrs = self.llr.as_deref().map(|path| (path, SoftWord::Llrs(&[])));
        Ok(llrs.or(self.log_likelihoods.as_deref().map(|path| (path, SoftWord::LogLikelihoods(&[])))))
    }

    pub fn are_llrs(&self) -> bool {
        self.llr.is_some()
    }

    pub fn format(&self) -> LlrFormat {
        LlrFormat::new().bit_order(self.bit_order.unwrap_or_default()).invert(self.invert)
    }
}
