//! `hypcode derive`.

use anyhow::{Result, bail};
use hypcode::Code;

use crate::{
    numbers::{Numbers, flattened, positions},
    options::{CODE_HELP, Machine, order},
    print,
    terminal::remark,
};

/// Write the code file of a dual, hull, sum, intersection, Schur product or subfield subcode, or shorten or puncture
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hypcode derive hyp:q=8,d=20 --dual > dual.json\n  hypcode derive hyp:q=8,d=40 --schur-product hyp:q=8,d=40 > square.json\n  hypcode derive hyp:q=16,d=11 --subfield 2 --shorten 0..55 > binary.json",
    group = clap::ArgGroup::new("which"),
    group = clap::ArgGroup::new("subcode").multiple(true).conflicts_with("which"),
    group = clap::ArgGroup::new("any").required(true).multiple(true).args(["dual", "hull", "sum", "intersection", "schur_product", "subfield", "shorten", "puncture"])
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

    /// With --dual or --hull, under the Hermitian form; q must be a square
    #[arg(long)]
    hermitian: bool,

    /// The sums of a codeword of each code
    #[arg(long, value_name = "CODE", group = "which")]
    sum: Option<String>,

    /// The codewords that the codes share
    #[arg(long, value_name = "CODE", group = "which")]
    intersection: Option<String>,

    /// The span of the products, symbol by symbol, of a codeword of each code
    #[arg(long, value_name = "CODE", group = "which")]
    schur_product: Option<String>,

    /// The codewords whose symbols lie in GF(R), as a code over that field
    #[arg(long, value_name = "R", value_parser = order, group = "subcode")]
    subfield: Option<usize>,

    /// The codewords that are zero at these positions, without those; a list such as 0,5,8..11
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = positions, group = "subcode")]
    shorten: Option<Vec<Numbers<usize>>>,

    /// The codewords without these positions. It comes after --subfield and --shorten, and counts positions as they do
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = positions, group = "subcode")]
    puncture: Option<Vec<Numbers<usize>>>,
}

impl DeriveArgs {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        if self.hermitian && !(self.dual || self.hull) {
            bail!("--hermitian goes with --dual or --hull");
        }
        let code = machine.code(&self.code)?;
        let derived = if let Some(other) = &self.sum {
            code.sum(&machine.code(other)?)
        } else if let Some(other) = &self.intersection {
            code.intersection(&machine.code(other)?)
        } else if let Some(other) = &self.schur_product {
            code.schur_product(&machine.code(other)?)
        } else if self.hull {
            if self.hermitian { code.hermitian_hull() } else { code.hull() }
        } else if self.dual {
            if self.hermitian { code.hermitian_dual() } else { code.dual() }
        } else {
            Ok(self.subcode(code)?)
        }?;
        print::code_file(&derived)?;
        let n = derived.length();
        let k = derived.dimension();
        let bound = if derived.is_downset() || derived.distance() + k == n + 1 { "" } else { " or more" };
        remark(format_args!("length {n}, dimension {k}, distance {}{bound}", derived.distance()));
        Ok(0)
    }

    fn subcode(&self, code: Code) -> Result<Code> {
        let mut shortened = flattened(&self.shorten).unwrap_or_default();
        let punctured = flattened(&self.puncture).unwrap_or_default();
        shortened.sort_unstable();
        // Shortening moves the later positions down, so these are checked before it.
        let mut is_punctured = vec![false; code.length()];
        let mut moved = Vec::new();
        for position in punctured {
            match (is_punctured.get_mut(position), shortened.binary_search(&position)) {
                (None, _) => bail!("--puncture {position} is no position: expected 0 to {}", code.length() - 1),
                (Some(true), _) => bail!("--puncture has {position} twice"),
                (_, Ok(_)) => bail!("position {position} is both shortened and punctured"),
                (Some(seen), Err(before)) => {
                    *seen = true;
                    moved.push(position - before);
                }
            }
        }
        let mut code = code.subfield(self.subfield.unwrap_or(code.field().order()))?;
        if !shortened.is_empty() {
            code = code.shorten(&shortened)?;
        }
        Ok(if moved.is_empty() { code } else { code.puncture(&moved)? })
    }
}
