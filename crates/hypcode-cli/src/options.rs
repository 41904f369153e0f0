//! The arguments that several commands share.

use std::{ffi::OsStr, fs::File, io::Read, path::Path};

use anyhow::{Context, Result, bail};
use clap::builder::{PossibleValue, TypedValueParser};
use hypcode::{
    Basis, Code, DecoderChoice, Kernel, Method, Randomizer, Work,
    limits::{DEFAULT_BUDGET, MAX_CODE_FILE},
    unstable::{BEST_EFFORT, Framing, INFORMATION_SETS, Noise, Packing, SOFT, STAGES},
};

use crate::{
    numbers::{Numbers, flattened, reals},
    words::{
        element::power,
        text::{decoded, excerpt},
        write::{Notation, Writer},
    },
};

const MAX_THREADS: i64 = 1024;

pub const CODE_HELP: &str = "A name such as hyp:q=32,d=257 or 'Hyp_32(257,2)', or a JSON code file";

#[derive(clap::Args)]
#[command(next_help_heading = "Machine")]
pub struct Machine {
    /// The threads to work on, which never change a result [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_THREADS))]
    pub threads: Option<u16>,

    /// The arithmetic: portable, avx2, gfni or neon [default: HYPCODE_KERNEL, or the fastest here]
    #[arg(long, global = true, value_name = "NAME")]
    kernel: Option<Kernel>,
}

impl Machine {
    /// The kernel asked for, if any. An empty variable counts as none.
    pub fn kernel(&self) -> Result<Option<Kernel>> {
        let variable = std::env::var_os("HYPCODE_KERNEL").unwrap_or_default();
        match variable.to_string_lossy().trim() {
            name if self.kernel.is_none() && !name.is_empty() => Ok(Some(name.parse().context("HYPCODE_KERNEL")?)),
            _ => Ok(self.kernel),
        }
    }

    /// The code that an argument names, on the kernel asked for.
    pub fn code(&self, argument: &str) -> Result<Code> {
        let path = Path::new(argument);
        let is_file = || path.exists() || argument.to_lowercase().ends_with(".json");
        let code = match argument.parse::<Code>() {
            Err(_) if is_file() => read_code_file(path).with_context(|| argument.to_string())?,
            // A code file may have the name of a standard.
            Ok(code) if !argument.contains([':', '(']) && path.is_file() => read_code_file(path).unwrap_or(code),
            code => code?,
        };
        Ok(self.kernel()?.map_or(Ok(code.clone()), |kernel| code.with_kernel(kernel))?)
    }
}

fn read_code_file(path: &Path) -> Result<Code> {
    let mut bytes = Vec::new();
    if decoded(File::open(path)?)?.take(MAX_CODE_FILE + 1).read_to_end(&mut bytes)? as u64 > MAX_CODE_FILE {
        bail!("a code file is longer than the limit of {MAX_CODE_FILE} bytes");
    }
    Ok(Code::from_json(&String::from_utf8_lossy(&bytes))?)
}

/// How words are read and written.
#[derive(clap::Args)]
#[command(next_help_heading = "Format")]
pub struct Format {
    /// Binary words back to back: a byte for each symbol, or two, little-endian, when q > 256
    #[arg(long)]
    pub raw: bool,

    /// With --raw and q = 2: eight bits in a byte, the highest first. The message and the parity each fill whole bytes
    #[arg(long, requires = "raw")]
    pub packed: bool,

    /// Write one JSON object a line
    #[arg(long)]
    pub json: bool,

    /// Skip the first N lines of the input, as for a header that looks like a word
    #[arg(long, value_name = "N", default_value_t = 0, conflicts_with = "raw")]
    pub skip_lines: usize,

    /// How to write symbols. Hex and bits are also how to read them; the others are always read
    #[arg(long, value_enum, default_value_t, ignore_case = true, conflicts_with = "raw")]
    pub notation: Notation,
}

impl Format {
    pub fn writer(&self, code: &Code, frames: &Frames) -> Result<Writer> {
        if self.json && matches!(self.notation, Notation::Sage | Notation::Gap) {
            bail!("--json writes symbols as numbers, so it cannot be used with this --notation");
        }
        let writer = Writer::new(code.field(), self.notation, self.raw && !self.json, frames.framing(code)?)?;
        let packings = self.packing(code, frames, false)?.zip(self.packing(code, frames, true)?);
        Ok(writer.packing(packings.filter(|_| !self.json)))
    }

    /// How the words or the messages of a code are packed, if they are.
    pub fn packing(&self, code: &Code, frames: &Frames, is_message: bool) -> Result<Option<Packing>> {
        // Clap forgets that it requires --raw beside a flag that excludes that.
        if self.packed && !self.raw {
            bail!("--packed goes with --raw. To read a hex dump, turn it into bytes first, as `xxd -r -p` does");
        } else if self.packed && frames.interleave.is_some_and(|depth| depth > 1) {
            bail!("--interleave cannot be used with --packed, whose words each fill their own bytes");
        }
        Ok(self.packed.then(|| Packing::of(code, is_message)).transpose()?)
    }
}

/// How words lie in a stream.
#[derive(clap::Args, Default)]
#[command(next_help_heading = "Format")]
pub struct Frames {
    /// The basis of the symbols: conventional, or dual as CCSDS sends them
    #[arg(long, value_name = "NAME", default_value_t)]
    pub basis: Basis,

    /// With --raw, a frame is I words, symbol by symbol in turn
    #[arg(long, value_name = "I", requires = "raw", conflicts_with_all = ["notation", "skip_lines"])]
    pub interleave: Option<usize>,

    /// A sequence that is added to each frame of codewords, from its start: ccsds
    #[arg(long, value_name = "NAME")]
    pub randomizer: Option<Randomizer>,
}

impl Frames {
    pub fn framing(&self, code: &Code) -> Result<Framing> {
        Ok(Framing::new(code, self.basis, self.interleave.unwrap_or(1))?.with_randomizer(code, self.randomizer)?)
    }
}

/// The channels on which each symbol meets its fate alone. The command has a group `noise` for them.
#[derive(clap::Args)]
pub struct Levels {
    /// The probability that a symbol is wrong
    #[arg(long, value_name = "P,…", value_delimiter = ',', value_parser = reals, group = "noise")]
    error_rate: Option<Vec<Numbers<f64>>>,

    /// The probability that a symbol is erased
    #[arg(long, value_name = "P,…", value_delimiter = ',', value_parser = reals, group = "noise")]
    erasure_rate: Option<Vec<Numbers<f64>>>,

    /// BPSK in Gaussian noise, at this Eb/N0 in dB; for q = 2^e
    #[arg(long, value_name = "DB,…", value_delimiter = ',', value_parser = reals, allow_hyphen_values = true, group = "noise", conflicts_with_all = ["error_rate", "erasure_rate"])]
    pub ebn0: Option<Vec<Numbers<f64>>>,
}

impl Levels {
    pub fn noise(&self) -> Noise {
        Noise {
            error_rate: flattened(&self.error_rate),
            erasure_rate: flattened(&self.erasure_rate),
            ebn0: flattened(&self.ebn0),
            ..Noise::default()
        }
    }
}

/// The size of an alphabet.
pub fn order(text: &str) -> Result<usize> {
    power(text).context("expected a number such as 32 or 2^5")
}

/// Which decoder does the work.
#[derive(clap::Args)]
pub struct Reach {
    /// Return the codewords within R errors; with no --decoder, by the cheapest that reaches it
    #[arg(long, value_name = "R")]
    pub radius: Option<usize>,

    /// Go on past the radius, and mark what is found there as guessed
    #[arg(long)]
    pub best_effort: bool,

    /// Refuse a decoder that needs more field operations than this for one word, and stop johnson there; inf for no limit
    #[arg(long, value_name = "OPERATIONS", value_parser = budget, default_value_t = Work::operations(DEFAULT_BUDGET))]
    pub budget: Work,

    /// With soft input, spend this many times the usual work on a word [default: 1]
    #[arg(long, value_name = "FACTOR")]
    pub effort: Option<f64>,
}

impl Reach {
    /// The radius, the budget and the effort. Each command has its own use for best effort.
    pub fn choice(&self) -> DecoderChoice {
        DecoderChoice::new().radius(self.radius).budget(self.budget).effort(self.effort.unwrap_or(1.0))
    }
}

pub fn budget(text: &str) -> Result<Work> {
    match text.parse::<f64>() {
        Ok(operations) if operations >= 1.0 => Ok(Work::operations(operations)),
        _ => bail!("{} is not a number of operations such as 1e12", excerpt(text)),
    }
}

/// Takes the names that the library reads as decoders, and tells the help and the shell all of them.
#[derive(Clone)]
pub struct DecoderName;

impl TypedValueParser for DecoderName {
    type Value = String;

    fn parse_ref(&self, command: &clap::Command, arg: Option<&clap::Arg>, name: &OsStr) -> Result<String, clap::Error> {
        (|name: &str| DecoderChoice::new().named(name).map(|_| name.to_string())).parse_ref(command, arg, name)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(
            Method::ALL
                .iter()
                .map(|method| method.name())
                .chain([INFORMATION_SETS, STAGES, BEST_EFFORT, SOFT])
                .map(PossibleValue::new),
        ))
    }
}
