//! `hypcode decode`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use hypcode::{
    BatchDecoder, Decoder, Encoder, Encoding, Outcome, Progress, Status, Symbol,
    unstable::{Shortfall, convert, encoding},
};
use serde::Serialize;

use crate::{
    batch::Batch,
    options::{CODE_HELP, DecoderName, Format, Frames, Machine, Reach},
    pipeline::{self, Output},
    print,
    soft::{Form, SoftSource},
    source::Source,
    terminal::{NOT_RESTORED, remark},
    words::{reader::Expected, write::Writer},
};

const EXAMPLES: &str = "\
Examples:
  echo '1 3 3 2 ?' | hypcode decode rs:q=5,k=2
  hypcode decode hyp:q=32,d=257 received.txt --message
  hypcode decode hyp:q=32,d=257 received.txt --decoder johnson --json
  hypcode decode ccsds frames.bin --raw --basis dual --interleave 4 --message
  hypcode decode hyp:q=32,d=257 --llr llrs.txt --message

Several codewords within the radius are joined by |, nearest first; with none, the line is `failed`.
A list that is not proved whole ends in `incomplete`.
With --raw, the nearest is written, and a word that fails is passed on as it came.
Its message is then all zeros, or if it is systematic, the symbols that came.";

const NOT_WITH_SOFT_INPUT: [&str; 6] = ["file", "confidences", "radius", "budget", "raw", "basis"];

/// Find the codewords within a radius of each word, or the likeliest for soft input
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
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

    /// In place of the words: ln(P(0)/P(1)) for each bit, a symbol's lowest bit first; - for standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = NOT_WITH_SOFT_INPUT)]
    llr: Option<PathBuf>,

    /// In place of the words: for each position, the log-likelihoods of its q symbols
    #[arg(long, value_name = "FILE", conflicts_with = "llr", conflicts_with_all = NOT_WITH_SOFT_INPUT)]
    log_likelihoods: Option<PathBuf>,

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
        if let Some((path, form)) = self.soft_input() {
            let decoder = if self.decoder.is_none() { choice.soft(true) } else { choice }.build(&code)?;
            return self.run_soft(&*decoder, path, form);
        }
        let decoder = choice.build(&code)?;
        if decoder.takes_soft_words() || self.reach.effort.is_some() {
            bail!("the decoder soft and --effort are for soft input: give --llr or --log-likelihoods");
        }
        let mut source = Source::open(self.file.as_deref(), &self.format, &self.frames, Expected::word(&code))?;
        if !decoder.takes_erasures() {
            source = source.refuse_erasures(format!("{} takes none; --decoder johnson does", decoder.name()));
        }
        if let Some(path) = &self.confidences {
            if !decoder.takes_confidences() {
                bail!("{} takes no confidences; only multistage does", decoder.name());
            }
            source = source.with_confidences(path)?;
        }

        let mut status = 0;
        source.read_all(|part, source| {
            let shortened = (part.length() < code.length()).then(|| choice.build(part)).transpose()?;
            let decoder = &**shortened.as_ref().unwrap_or(&decoder);
            let job = DecodeJob { writer: self.format.writer(part, &self.frames)?, decoder, args: &self };
            let report = |output: &Output| {
                if remark_on_undecoded(decoder, output) {
                    status = NOT_RESTORED;
                    if shortened.is_some() {
                        let lengths = (part.length(), code.length());
                        remark(format_args!(
                            "a word of {} symbols, not {}, is read as shortened; was it cut off?",
                            lengths.0, lengths.1
                        ));
                    }
                }
            };
            job.run(|batch, most| source.fill(batch, most), report)
        })?;
        Ok(status)
    }

    fn soft_input(&self) -> Option<(&Path, Form)> {
        let llrs = self.llr.as_deref().map(|path| (path, Form::Llrs));
        llrs.or(self.log_likelihoods.as_deref().map(|path| (path, Form::LogLikelihoods)))
    }

    fn run_soft(&self, decoder: &dyn Decoder, path: &Path, form: Form) -> Result<u8> {
        if !decoder.takes_soft_words() {
            bail!("{} takes no soft input: leave out --decoder", decoder.name());
        }
        let mut source = SoftSource::open(path, form, decoder.code(), self.format.skip_lines)?;
        let job = DecodeJob { writer: self.format.writer(decoder.code(), &self.frames)?, decoder, args: self };
        let mut has_failed = false;
        job.run(|batch, most| source.fill(batch, most), |output| has_failed |= remark_on_undecoded(decoder, output))?;
        Ok(if has_failed { NOT_RESTORED } else { 0 })
    }
}

/// Makes a remark for each kind of word that was not decoded, and returns whether any was not even guessed.
fn remark_on_undecoded(decoder: &dyn Decoder, output: &Output) -> bool {
    let mut done = Vec::new();
    for &(_, shortfall) in &output.undecoded {
        if !done.contains(&shortfall) {
            done.push(shortfall);
            let words = output.undecoded.iter().filter(|(_, other)| *other == shortfall).map(|&(number, _)| number);
            let what = format!("{}, since {}", shortfall.status, shortfall.explain(decoder, "--best-effort"));
            name_words(&words.collect::<Vec<_>>(), &what);
        }
    }
    done.iter().any(|shortfall| shortfall.status != Status::Guessed)
}

/// Remarks on these words, counted from 1, with runs of them as ranges.
fn name_words(numbers: &[u64], what: &str) {
    let range = |run: &[u64]| {
        if run.len() == 1 { (run[0] + 1).to_string() } else { format!("{}-{}", run[0] + 1, run[run.len() - 1] + 1) }
    };
    let ranges: Vec<String> = numbers.chunk_by(|a, b| a + 1 == *b).map(range).collect();
    remark(format_args!("word{} {} {what}", if numbers.len() == 1 { "" } else { "s" }, ranges.join(", ")));
}

struct DecodeJob<'a> {
    args: &'a DecodeArgs,
    decoder: &'a dyn Decoder,
    writer: Writer,
}

/// One thread's working memory.
struct Worker<'a, S> {
    decoder: BatchDecoder<'a>,
    word: Vec<S>,
    messages: Messages<S>,
}

struct Messages<S> {
    encoder: Encoder,
    message: Vec<S>,
}

impl<S: Symbol> Messages<S> {
    fn of(&mut self, codeword: &[S]) -> Result<&[S]> {
        self.encoder.message(codeword, &mut self.message)?;
        Ok(&self.message)
    }
}

#[derive(Serialize)]
struct JsonLine<'a> {
    status: String,
    decoder: &'a str,
    radius: usize,
    candidates: Vec<JsonCandidate<'a>>,
    /// Present for the decoders that prove their lists, and null if one is whole at no radius.
    #[serde(skip_serializing_if = "Option::is_none")]
    complete_to: Option<Option<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<String>,
}

#[derive(Serialize)]
struct JsonCandidate<'a> {
    codeword: Vec<u16>,
    message: Vec<u16>,
    errors: Vec<usize>,
    erasures: &'a [usize],
}

impl<'a> DecodeJob<'a> {
    /// `fill` reads up to so many words.
    fn run(&self, fill: impl FnMut(&mut Batch, usize) -> Result<()>, report: impl FnMut(&Output) + Send) -> Result<()> {
        if self.decoder.code().field().order() <= 256 {
            self.stream::<u8>(fill, report)
        } else {
            self.stream::<u16>(fill, report)
        }
    }

    fn stream<S: Symbol>(
        &self,
        mut fill: impl FnMut(&mut Batch, usize) -> Result<()>,
        report: impl FnMut(&Output) + Send,
    ) -> Result<()> {
        let code = self.decoder.code();
        let size = pipeline::batch_size(code, self.decoder.work());
        let make = || {
            let encoder = Encoder::new(code, encoding(code, self.args.systematic))?;
            let messages = Messages { encoder, message: vec![S::default(); code.dimension()] };
            Ok(Worker { decoder: BatchDecoder::new(self.decoder), word: Vec::new(), messages })
        };
        pipeline::run(
            |batch| fill(batch, size),
            make,
            |worker, batch, output, progress| self.decode(worker, batch, output, progress),
            report,
        )
    }

    fn decode<S: Symbol>(
        &self,
        worker: &mut Worker<'a, S>,
        batch: &Batch,
        output: &mut Output,
        progress: &Progress,
    ) -> Result<()> {
        let Worker { decoder, word, messages } = worker;
        let mut number = batch.first;
        let mut write = |word: &mut [S], erasures: &[usize], outcome: &Outcome| {
            output.undecoded.extend(Shortfall::of(outcome).map(|shortfall| (number, shortfall)));
            number += 1;
            match self.args.format.json {
                true => self.write_json(messages, word, erasures, outcome, &mut output.bytes),
                false => self.write(messages, word, outcome, &mut output.bytes),
            }
        };
        if let Some((_, form)) = self.args.soft_input() {
            word.resize(self.decoder.code().length(), S::default());
            for numbers in batch.soft.chunks(batch.soft.len() / batch.count) {
                let outcome = decoder.decode_soft(form.word(numbers), word, progress)?;
                write(word, &[], outcome)?;
            }
        } else if batch.is_plain() {
            batch.load_words(0..batch.count, word);
            decoder.decode_all(word, progress, |word, outcome| write(word, &[], outcome))?;
        } else {
            for index in 0..batch.count {
                let erasures = batch.load(index, word);
                let outcome = decoder.decode(word, erasures, batch.confidences(index), progress)?;
                write(word, erasures, outcome)?;
            }
        }
        let code = self.decoder.code();
        self.writer.finish(&mut output.bytes, if self.args.message { code.dimension() } else { code.length() });
        Ok(())
    }

    /// Writes the candidates. `word` holds the nearest, and is then used for the others.
    fn write<S: Symbol>(
        &self,
        messages: &mut Messages<S>,
        word: &mut [S],
        outcome: &Outcome,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let mut write = |word: &[S], out: &mut Vec<u8>| {
            self.writer.word(out, if self.args.message { messages.of(word)? } else { word }, &[]);
            anyhow::Ok(())
        };
        if self.writer.is_raw() {
            let by_coefficients = encoding(self.decoder.code(), self.args.systematic) == Encoding::Coefficients;
            if !outcome.is_codeword && self.args.message && by_coefficients {
                // A word that is no codeword has no coefficients.
                word.fill(S::default());
            }
            return write(word, out);
        }
        match outcome.is_codeword {
            true => write(word, out)?,
            false => out.extend_from_slice(outcome.status.to_string().as_bytes()),
        }
        for other in &outcome.others {
            out.extend_from_slice(b" | ");
            convert(word, &other.codeword);
            write(word, out)?;
        }
        if outcome.is_codeword && outcome.status == Status::Incomplete {
            out.extend_from_slice(b" | incomplete");
        }
        out.push(b'\n');
        Ok(())
    }

    fn write_json<S: Symbol>(
        &self,
        messages: &mut Messages<S>,
        word: &mut [S],
        erasures: &[usize],
        outcome: &Outcome,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let mut candidate = |word: &[S], errors: &[usize]| {
            let mut errors = errors.to_vec();
            errors.sort_unstable();
            anyhow::Ok(JsonCandidate {
                codeword: self.writer.numbers(word),
                message: self.writer.numbers(messages.of(word)?),
                errors,
                erasures,
            })
        };
        let mut candidates = Vec::new();
        if outcome.is_codeword {
            candidates.push(candidate(word, &outcome.errors)?);
        }
        for other in &outcome.others {
            convert(word, &other.codeword);
            candidates.push(candidate(word, &other.errors)?);
        }
        let line = JsonLine {
            status: outcome.status.to_string(),
            decoder: self.decoder.name(),
            radius: outcome.radius.unwrap_or(self.decoder.radius()),
            candidates,
            complete_to: outcome.radius.map(|_| outcome.complete_to),
            cause: outcome.cause.map(|cause| cause.kind()),
            explanation: outcome.cause.map(|cause| cause.to_string()),
        };
        print::json_to(out, &line)
    }
}
