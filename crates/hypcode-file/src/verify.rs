//! Comparing a file with what its parity file records.

use std::path::{Path, PathBuf};

use hypcode::{Kernel, Progress};

use crate::{
    error::Result,
    parity::{self, parity_path},
    shape::bytes_on,
    source::Source,
    survey::{Survey, Verification},
};

/// How to [`verify`] a file.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct VerifyOptions {
    parity: Option<PathBuf>,
    kernel: Option<Kernel>,
}

impl VerifyOptions {
    /// Where the parity file is, instead of `FILE.hyp`.
    pub fn parity(self, parity: impl Into<PathBuf>) -> Self {
        Self { parity: Some(parity.into()), ..self }
    }

    /// The arithmetic, instead of the fastest.
    pub fn kernel(self, kernel: impl Into<Option<Kernel>>) -> Self {
        Self { kernel: kernel.into(), ..self }
    }
}

/// Checks `file` against its parity file, and that against itself. It writes nothing.
pub fn verify(file: impl AsRef<Path>, options: &VerifyOptions, progress: &Progress) -> Result<Verification> {
    let field = bytes_on(options.kernel)?;
    let source = Source::open(file.as_ref())?;
    let parity = parity::open(&options.parity.clone().unwrap_or_else(|| parity_path(&file)))?;
    Ok(Survey::new(&source, parity, &field, progress)?.found)
}
