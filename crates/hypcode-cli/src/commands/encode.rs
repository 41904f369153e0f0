//! `hypcode encode`.

use std::{ops::Range, path::PathBuf};

use anyhow::{Result, bail};
use hypcode::{
    Code, Encoder, Symbol, Work,
    unstable::{Packing, encoding, encoding_group},
};
use serde_json::json;

use crate::{
    batch::Batch,
    options::{CODE_HELP, Format, Frames, Machine},
    pipeline::{self, Output},
    print,
    source::Source,
    words::reader::Expected,
};

/// Turn messages into codewords
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  echo 1 2 | hypcode encode rs:q=5,k=2\n  hypcode encode hyp:q=32,d=257 --random 3 --seed 7"
)]
pub struct EncodeArgs {
    #[arg(help = CODE_HELP)]
    code: String,

    /// The messages, one a line [default: standard input]
    file: Option<PathBuf>,

    /// A message is the codeword's own symbols at its exponents' positions, not its coefficients. That of a cyclic code or a subcode always is
    #[arg(long)]
    systematic: bool,

    /// Draw N random messages, and read none
    #[arg(long, value_name = "N", conflicts_with = "file", value_parser = crate::numbers::count)]
    random: Option<u64>,

    /// The seed of the random messages
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    #[command(flatten)]
    format: Format,

    #[command(flatten)]
    frames: Frames,
}

impl EncodeArgs {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        let code = machine.code(&self.code)?;
        let size = pipeline::batch_size(&code, Work::operations(1.0));
        if let Some(total) = self.random {
            let interleave = self.frames.framing(&code)?.interleave();
            if !total.is_multiple_of(interleave as u64) {
                bail!("--random {total} fills no whole number of frames of {interleave} words");
            }
            let count = |batch: &mut Batch| {
                batch.count = (total - batch.first).min(size.next_multiple_of(interleave) as u64) as usize;
                Ok(())
            };
            let draw = |batch: &Batch, words: Range<usize>, messages: &mut Vec<u16>| {
                messages.clear();
                words.for_each(|index| messages.extend(code.random_message(self.seed, batch.first + index as u64)));
            };
            return self.stream(&code, count, draw).map(|()| 0);
        }
        let source = Source::open(self.file.as_deref(), &self.format, &self.frames, Expected::message(&code))?;
        source.refuse_erasures("a message can have none".into()).read_all(|code, source| {
            let fill = |batch: &mut Batch| source.fill(batch, size);
            match code.field().order() {
                ..=256 => self.stream::<u8>(code, fill, Batch::load_words),
                _ => self.stream::<u16>(code, fill, Batch::load_words),
            }
        })?;
        Ok(0)
    }

    fn stream<S: Symbol>(
        &self,
        code: &Code,
        fill: impl FnMut(&mut Batch) -> Result<()>,
        load: impl Fn(&Batch, Range<usize>, &mut Vec<S>) + Sync,
    ) -> Result<()> {
        let writer = self.format.writer(code, &self.frames)?;
        let n = code.length();
        let k = code.dimension();
        let encoding = encoding(code, self.systematic);
        let group = encoding_group(code, encoding);
        let make = || Ok((Encoder::new(code, encoding)?, Vec::new(), Vec::new()));
        let work = |(encoder, messages, codewords): &mut (Encoder, Vec<S>, Vec<S>),
                    batch: &Batch,
                    output: &mut Output,
                    _: &_| {
            if writer.is_packed() && self.random.is_none() {
                let size = Packing::of_words(code)?.bytes();
                output.bytes.resize(batch.count * size, 0);
                let mut pairs = batch.raw_words().zip(output.bytes.chunks_mut(size));
                return Ok(pairs.try_for_each(|(message, codeword)| encoder.encode_packed(message, codeword))?);
            }
            for first in (0..batch.count).step_by(group) {
                let words = first..batch.count.min(first + group);
                codewords.resize(words.len() * n, S::default());
                load(batch, words, messages);
                encoder.encode_all(messages, codewords)?;
                writer.randomize(codewords, n, batch.first + first as u64);
                for (index, codeword) in codewords.chunks(n).enumerate() {
                    if self.format.json {
                        let message = writer.numbers(&messages[index * k..][..k]);
                        let entry = json!({"message": message, "codeword": writer.numbers(codeword)});
                        print::json_to(&mut output.bytes, &entry)?;
                    } else {
                        writer.line(&mut output.bytes, codeword, &[]);
                    }
                }
            }
            writer.finish(&mut output.bytes, code.length());
            Ok(())
        };
        pipeline::run(fill, make, work, |_, _| Ok(()))
    }
}
