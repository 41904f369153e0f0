//! `hypcode decode`.

mod job;
mod report;
mod results;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::builder::Resettable::Reset;
use hypcode::{
    Code, Decoder, DecoderChoice, SoftWord,
    unstable::{SoftFraming, encoding},
};
use job::DecodeJob;
use report::Report;
use results::Results;

use crate::{
    options::{CODE_HELP, DecoderName, Format, Frames, Machine, Reach},
    soft::{SoftOptions, SoftSource},
    source::{Source, is_standard_input},
    terminal::{NOT_RESTORED, remark},
    words::reader::Expected,
};

const EXAMPLES: &str = "\
Examples:
  echo '1 3 3 2 ?' | hypcode decode rs:q=5,k=2
  hypcode decode hyp:q=32,d=257 received.txt --message
  hypcode decode hyp:q=32,d=257 received.txt --decoder johnson --json
  hypcode decode ccsds frames.bin --raw --basis dual --interleave 4 --message
  hypcode decode hyp:q=32,d=257 --llr llrs.txt --message
  hypcode decode ccsds --llr capture.i8 --llr-type i8 --bit-order high --basis dual --randomizer ccsds --raw --message

Several codewords within the radius are joined by |, nearest first; with none, the line is `failed`.
A list that is not proved whole ends in `incomplete`.
With --raw, the nearest is written, and a word that fails is passed on as it came.
Its message is then all zeros, or if it is systematic, the symbols that came.
With soft input, --raw is about the output alone.";

const INTERLEAVE_HELP: &str = "With --raw or soft input, a frame is I words, symbol by symbol in turn";

/// Find the codewords within a radius of each word, or the likeliest for soft input
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
// With soft input, --raw is about the output. `check_hard_input` has these rules for the other case.
#[command(mut_arg("interleave", |arg| arg.requires(Reset).conflicts_with(Reset).help(INTERLEAVE_HELP)))]
#[command(mut_arg("skip_lines", |arg| arg.conflicts_with(Reset)))]
pub struct DecodeArgs {
    #[arg(help = CODE_HELP)]
    code: String,

    /// The words, one a line, with ? for an erasure [default: standard input]
    file: Option<PathBuf>,

    /// The method [default: multistage]
    #[arg(long, value_name = "NAME", value_parser = DecoderName)]
    decoder: Option<String>,

    #[command(flatten)]
    reach: Reach,

    /// Write the message, not the codeword
    #[arg(long)]
    message: bool,

    /// The message is the systematic one
    #[arg(long)]
    systematic: bool,

    /// For each word, a confidence from 0 to 1 in each symbol
    #[arg(long, value_name = "FILE")]
    confidences: Option<PathBuf>,

    /// With --raw: a byte for each symbol, which is not zero where that is erased
    #[arg(long, value_name = "FILE")]
    erasure_mask: Option<PathBuf>,

    /// A line that is no word fails, and the rest are read. Each line then stands alone
    #[arg(long)]
    keep_going: bool,

    /// At the end, count the words and the corrections on standard error
    #[arg(long)]
    stats: bool,

    #[command(flatten)]
    soft: SoftOptions,

    #[command(flatten)]
    format: Format,

    #[command(flatten)]
    frames: Frames,
}

impl DecodeArgs {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        let code = machine.code(&self.code)?;
        let choice = self.reach.choice().best_effort(self.reach.best_effort);
        let choice = self.decoder.as_ref().map_or(Ok(choice), |name| choice.named(name))?;
        let mut report = Report::new(&code);
        if self.stats {
            report.print_counts_if_interrupted();
        }
        let ended = match self.soft.input()? {
            Some((path, form)) => self.run_soft(&code, choice, path, form, &mut report),
            None => self.run_hard(&code, choice, &mut report),
        };
        // The words before bad input count too.
        if self.stats && (ended.is_ok() || report.counts().has_words()) {
            remark(report.counts());
        }
        ended.map(|()| if report.counts().are_all_restored() { 0 } else { NOT_RESTORED })
    }

    fn run_hard(&self, code: &Code, choice: DecoderChoice, report: &mut Report) -> Result<()> {
        let decoder = choice.build(code)?;
        self.check_hard_input(&*decoder)?;
        let mut source = Source::open(self.file.as_deref(), &self.format, &self.frames, Expected::word(code))?;
        if !decoder.takes_erasures() {
            source = source.refuse_erasures(format!("{} takes none; --decoder johnson does", decoder.name()));
        }
        if let Some(path) = &self.confidences {
            source = source.with_confidences(path)?;
        }
        if let Some(path) = &self.erasure_mask {
            source = source.with_mask(path)?;
        }
        if self.keep_going {
            source = source.keep_going();
        }
        source.read_all(|part, source| {
            let shortened = (part.length() < code.length()).then(|| choice.build(part)).transpose()?;
            let decoder = shortened.as_deref().unwrap_or(&*decoder);
            self.job(decoder, None)?.run(|batch, most| source.fill(batch, most), report)
        })
    }

    fn check_hard_input(&self, decoder: &dyn Decoder) -> Result<()> {
        let mask = self.erasure_mask.as_deref();
        if decoder.takes_soft_words() || self.reach.effort.is_some() {
            bail!("the decoder soft and --effort are for soft input: give --llr or --log-likelihoods");
        } else if self.frames.interleave.is_some() && !self.format.raw {
            bail!("--interleave needs --raw, or soft input");
        } else if self.format.skip_lines > 0 && self.format.raw {
            bail!("--skip-lines cannot be used with --raw, whose words have no lines");
        } else if self.confidences.is_some() && !decoder.takes_confidences() {
            bail!("{} takes no confidences; only multistage does", decoder.name());
        } else if mask.is_some() && !decoder.takes_erasures() {
            bail!("{} takes no erasures; --decoder johnson does", decoder.name());
        } else if mask.is_some() && is_standard_input(mask) && is_standard_input(self.file.as_deref()) {
            bail!("the words and their --erasure-mask cannot both come from standard input");
        }
        Ok(())
    }

    fn run_soft(
        &self,
        code: &Code,
        choice: DecoderChoice,
        path: &Path,
        form: SoftWord<'_>,
        report: &mut Report,
    ) -> Result<()> {
        let choice = if self.decoder.is_none() { choice.soft(true) } else { choice };
        let decoder = choice.build(code)?;
        if !decoder.takes_soft_words() {
            bail!("{} takes no soft input: leave out --decoder", decoder.name());
        }
        let framing = SoftFraming::new(code, self.frames.framing(code)?, form, self.soft.format())?;
        let mut source = SoftSource::open(path, &self.soft, framing, self.format.skip_lines)?;
        if self.keep_going {
            source = source.keep_going();
        }
        source.read_all(|framing, source| {
            let part = framing.code();
            let shortened = (part.length() < code.length()).then(|| choice.build(part)).transpose()?;
            let decoder = shortened.as_deref().unwrap_or(&*decoder);
            self.job(decoder, Some(framing))?.run(|batch, most| source.fill(batch, most), report)
        })
    }

    fn job<'a>(&self, decoder: &'a dyn Decoder, soft: Option<&'a SoftFraming>) -> Result<DecodeJob<'a>> {
        let code = decoder.code();
        let results = Results {
            decoder,
            writer: self.format.writer(code, &self.frames)?,
            encoding: encoding(code, self.systematic),
            as_messages: self.message,
            as_json: self.format.json,
        };
        Ok(DecodeJob { decoder, soft, results })
    }
}
