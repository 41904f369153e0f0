//! `hypcode export`.

use anyhow::Result;
use hypcode::Export;

use crate::{
    options::{CODE_HELP, Machine},
    print,
};

/// Write a code file, or text that builds the code in Sage, GAP or Magma
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hypcode export hyp:q=9,d=9 --to json > code.json\n  hypcode export hyp:q=9,d=9 --to gap > code.g"
)]
pub struct ExportArgs {
    #[arg(help = CODE_HELP)]
    code: String,

    /// json, sage, gap or magma
    #[arg(long, value_name = "SYSTEM")]
    to: Export,
}

impl ExportArgs {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        print::line(machine.code(&self.code)?.export(self.to)?.trim_end()).map(|()| 0)
    }
}
