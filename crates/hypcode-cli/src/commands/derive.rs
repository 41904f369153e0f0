//! `hypcode derive`.

use anyhow::Result;

use crate::{
    options::{CODE_HELP, Machine},
    print,
    terminal::remark,
};

/// Write the code file of a dual, hull, sum, intersection or Schur product
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hypcode derive hyp:q=8,d=20 --dual > dual.json\n  hypcode derive hyp:q=8,d=40 --schur-product hyp:q=8,d=40 > square.json",
    group = clap::ArgGroup::new("which").required(true)
)]
pub struct DeriveArgs {
    #[arg(help = CODE_HELP)]
    code: String,

    /// The words whose product with every codeword is zero
    #[arg(long, group = "which")]
    dual: bool,

    /// The codewords that lie in the dual
    #[arg(long, group = "which")]
    hull: bool,

    /// The sums of a codeword of each code
    #[arg(long, value_name = "CODE", group = "which")]
    sum: Option<String>,

    /// The codewords that the codes share
    #[arg(long, value_name = "CODE", group = "which")]
    intersection: Option<String>,

    /// The span of the products, symbol by symbol, of a codeword of each code
    #[arg(long, value_name = "CODE", group = "which")]
    schur_product: Option<String>,
}

impl DeriveArgs {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        let code = machine.code(&self.code)?;
        let derived = if let Some(other) = &self.sum {
            code.sum(&machine.code(other)?)
        } else if let Some(other) = &self.intersection {
            code.intersection(&machine.code(other)?)
        } else if let Some(other) = &self.schur_product {
            code.schur_product(&machine.code(other)?)
        } else if self.hull {
            code.hull()
        } else {
            code.dual()
        }?;
        print::code_file(&derived)?;
        let n = derived.length();
        let k = derived.dimension();
        let bound = if derived.is_downset() { "" } else { " or more" };
        remark(format_args!("length {n}, dimension {k}, distance {}{bound}", derived.distance()));
        Ok(0)
    }
}
