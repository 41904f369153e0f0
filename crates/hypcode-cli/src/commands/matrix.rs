//! `hypcode matrix`.

use std::io::{self, Write};

use anyhow::Result;
use hypcode::{Progress, unstable::matrix};
use serde_json::json;

use crate::{
    options::{CODE_HELP, Format, Frames, Machine},
    print,
};

/// Print a generator or parity-check matrix, a row a line
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hypcode matrix hyp:q=3,d=5 --generator\n  hypcode matrix rs:q=9,k=6 --parity-check --notation gap"
)]
#[command(group = clap::ArgGroup::new("which").required(true).multiple(true))]
pub struct MatrixArgs {
    #[arg(help = CODE_HELP)]
    code: String,

    /// The codewords of the unit messages
    #[arg(long, group = "which")]
    generator: bool,

    /// The checks, whose product with a word is its syndromes
    #[arg(long, group = "which", conflicts_with = "generator")]
    parity_check: bool,

    /// With the identity at the message positions, or for the checks, at all others; alone, the generator
    #[arg(long, group = "which")]
    systematic: bool,

    #[command(flatten)]
    format: Format,
}

impl MatrixArgs {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        let code = machine.code(&self.code)?;
        let writer = self.format.writer(&code, &Frames::default())?;
        let mut out = io::stdout().lock();
        let mut line = Vec::new();
        for row in matrix(&code, self.parity_check, self.systematic, &Progress::new())? {
            line.clear();
            if self.format.json {
                print::json_to(&mut line, &json!({"row": row}))?;
            } else {
                writer.line(&mut line, &row, &[]);
            }
            out.write_all(&line)?;
        }
        out.flush()?;
        Ok(0)
    }
}
