//! `hypcode identify`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use hypcode::{Basis, Code, Field, Fit, Progress, Roots, identify, limits::MAX_ORDER};
use serde_json::json;

use crate::{
    batch::Batch,
    options::{Format, Frames},
    print,
    source::Source,
    terminal::{NOT_RESTORED, remark},
    words::{reader::Expected, write::Notation},
};

/// The most symbols that are read, since only the first different words are weighed.
const MAX_SYMBOLS: usize = 1 << 22;

const EXAMPLES: &str = "\
Examples:
  hypcode identify blocks.txt
  hypcode identify blocks.hex --notation hex --json
  hypcode identify frames.bin --raw --length 255 --interleave 4
  hypcode identify sectors.bin --raw --packed --length 4200

The words may be damaged, and a line may be a shorter word of the same code.
It prints the codes that they fit, best first. If there is none, the exit status is 1.";

/// Find the Reed-Solomon or binary BCH code that some words belong to
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("basis", |basis| basis.hide(true)))]
pub struct IdentifyArgs {
    /// The words, one a line [default: standard input]
    file: Option<PathBuf>,

    /// The field's order; for a BCH code, 2 or that of its roots [default: found from the words; raw, hex and bit strings are then bytes]
    #[arg(long, value_name = "Q")]
    q: Option<usize>,

    /// The symbols in a word, which with --packed are its bits [default: those in each line]
    #[arg(long, value_name = "N", required_if_eq("raw", "true"))]
    length: Option<usize>,

    #[command(flatten)]
    format: Format,

    #[command(flatten)]
    frames: Frames,
}

impl IdentifyArgs {
    pub fn run(self) -> Result<u8> {
        let found = identify(&self.samples()?, self.q, &Progress::new())?;
        if found.fits.is_empty() {
            let advice = if self.format.packed {
                "--length counts the bits of a word, without its padding; --q gives a larger field for the roots"
            } else {
                "If a line is not one word, give --length; if strings or raw symbols are not bytes, or the field is far larger than the words, give --q"
            };
            remark(match (found.too_few, found.samples) {
                (true, 0) => "too few samples to tell: there is no word, or each repeats one pattern".into(),
                (true, count) => {
                    format!("too few samples to tell: {count} can fit a code by chance, so give more words")
                }
                (false, count) => format!(
                    "the {count} samples fit no cyclic Reed-Solomon code, and no BCH code: they may be scrambled, interleaved or too damaged. {advice}"
                ),
            });
            return Ok(NOT_RESTORED);
        }
        if self.format.json {
            return found.fits.iter().try_for_each(|fit| print::json(&json_line(fit, found.samples))).map(|()| 0);
        }
        let row = |fit: &Fit| {
            let basis =
                if fit.basis == Basis::Conventional { String::new() } else { format!(" --basis {}", fit.basis) };
            let counts = [fit.clean, fit.corrected, found.samples - fit.clean - fit.corrected, fit.bits as usize];
            let names = [format!("{}{basis}", fit.code), fit.standard.clone().unwrap_or("none".into())];
            names.into_iter().chain(counts.map(|count| count.to_string())).collect()
        };
        let header = ["code", "standard", "clean", "corrected", "failed", "bits of evidence"];
        print::table(&header, &Vec::from_iter(found.fits.iter().map(row)))?;
        let best = &found.fits[0];
        if best.code.distance() == 2 {
            remark("one check is only a checksum, which corrects nothing");
        } else if best.clean + best.corrected == 1 {
            let odds = best.code.parent().field().order() / 2;
            remark(format_args!("one word in {odds} has a root more than its code, so a second would confirm k"));
        }
        Ok(0)
    }

    /// The code that has all words of the alphabet and the length, or of the most that the length may be.
    fn any_code(&self) -> Result<Code> {
        let is_bytes = self.format.raw || matches!(self.format.notation, Notation::Hex | Notation::Bits);
        let are_bits = self.format.packed || self.q == Some(2);
        let order = self.q.filter(|&q| q != 2).unwrap_or(if is_bytes && !are_bits { 256 } else { MAX_ORDER });
        let field = Field::new(order)?;
        if let Some(length) = self.length.filter(|length| !(1..order).contains(length)) {
            bail!(
                "--length {length}: a cyclic code over {field} has 1 to {} symbols; --q gives another field",
                order - 1
            );
        }
        let length = self.length.unwrap_or(order - 1);
        Ok(Code::cyclic(&field, length, length, Roots::new(0))?.subfield(if are_bits { 2 } else { order })?)
    }

    fn samples(&self) -> Result<Vec<Vec<u16>>> {
        if self.frames.basis != Basis::Conventional {
            bail!("identify tries both bases itself: leave out --basis");
        }
        let any = self.any_code()?;
        let expected = Expected::sample(&any, self.length.is_some());
        let mut source = Source::open(self.file.as_deref(), &self.format, &self.frames, expected)?;
        let mut samples = Vec::new();
        let mut batch = Batch::default();
        let mut symbols = 0;
        while symbols < MAX_SYMBOLS {
            batch.count = 0;
            source.fill(&mut batch, 1)?;
            // A last block that is no shortened word is just left out.
            if batch.count == 0 && !source.next_part().unwrap_or(false) {
                break;
            }
            for index in 0..batch.count {
                // An erasure reads as 0, and so is at worst an error.
                let mut word = Vec::new();
                batch.load(index, &mut word);
                symbols += word.len();
                samples.push(word);
            }
        }
        Ok(samples)
    }
}

fn json_line(fit: &Fit, samples: usize) -> serde_json::Value {
    let code = &fit.code;
    let roots = fit.code.roots();
    json!({
        "code": code.to_string(),
        "standard": fit.standard,
        "basis": fit.basis.to_string(),
        "q": code.field().order(),
        "field": code.parent().field().order(),
        "modulus": code.parent().field().modulus(),
        "length": code.length(),
        "dimension": code.dimension(),
        "fcr": roots.map(|roots| roots.fcr),
        "prim": roots.map(|roots| roots.prim),
        "generator": roots.and_then(|roots| roots.generator),
        "samples": samples,
        "clean": fit.clean,
        "corrected": fit.corrected,
        "bits": fit.bits.floor() as u64,
    })
}
