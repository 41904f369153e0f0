//! `hypcode corrupt`.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use hypcode::{Channel, Field, Work};
use serde_json::json;

use crate::{
    batch::Batch,
    options::{CODE_HELP, Format, Frames, Machine},
    pipeline::{self, Output},
    print,
    source::Source,
    words::reader::Expected,
};

/// Put exactly so many errors and erasures in each word
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  hypcode encode hyp:q=32,d=257 --random 1 | hypcode corrupt hyp:q=32,d=257 --errors 100 --erasures 59"
)]
#[command(group = clap::ArgGroup::new("damage").required(true).multiple(true))]
pub struct CorruptArgs {
    #[arg(help = CODE_HELP)]
    code: String,

    /// The words, one a line [default: standard input]
    file: Option<PathBuf>,

    /// The number of symbols to change
    #[arg(long, value_name = "T", group = "damage")]
    errors: Option<usize>,

    /// The number of other symbols to replace by ?
    #[arg(long, value_name = "E", group = "damage")]
    erasures: Option<usize>,

    /// The seed of the damage
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    #[command(flatten)]
    format: Format,

    #[command(flatten)]
    frames: Frames,
}

impl CorruptArgs {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        let code = machine.code(&self.code)?;
        let erasures = self.erasures.unwrap_or(0);
        if self.format.writer(&code, &self.frames)?.is_raw() && erasures > 0 {
            bail!("--raw has no way to write an erasure: leave out --raw or --erasures");
        }
        let errors = self.errors.unwrap_or(0);
        Channel::Fixed { errors, erasures }.check(code.length())?;

        // Damage is the same under a randomizer, so the words keep theirs.
        let frames = Frames { randomizer: None, ..self.frames };
        let source = Source::open(self.file.as_deref(), &self.format, &frames, Expected::word(&code))?;
        let size = pipeline::batch_size(&code, Work::operations(1.0));
        source.read_all(|code, source| {
            let writer = self.format.writer(code, &self.frames)?;
            // A shortened word may have no room for all the damage.
            let erasures = erasures.min(code.length());
            let channel = Channel::Fixed { errors: errors.min(code.length() - erasures), erasures };
            let work = |word: &mut Vec<u16>, batch: &Batch, output: &mut Output, _: &_| {
                for index in 0..batch.count {
                    let erased = batch.load(index, word);
                    let number = batch.first + index as u64;
                    let (errors, erasures) = self
                        .corrupt(code.field(), channel, word, erased, number)
                        .with_context(|| format!("word {}", number + 1))?;
                    if self.format.json {
                        let word = writer.numbers(word);
                        print::json_to(
                            &mut output.bytes,
                            &json!({"word": word, "errors": errors, "erasures": erasures}),
                        )?;
                    } else {
                        writer.line(&mut output.bytes, word, &erasures);
                    }
                }
                writer.finish(&mut output.bytes, code.length());
                Ok(())
            };
            pipeline::run(|batch| source.fill(batch, size), || Ok(Vec::new()), work, |_, _| Ok(()))
        })?;
        Ok(0)
    }

    /// Damages the symbols that are not erased already. Returns the positions of the errors, and of all erasures.
    fn corrupt(
        &self,
        field: &Field,
        channel: Channel,
        word: &mut [u16],
        erased: &[usize],
        number: u64,
    ) -> Result<(Vec<usize>, Vec<usize>)> {
        let present: Vec<usize> = (0..word.len()).filter(|position| erased.binary_search(position).is_err()).collect();
        let mut symbols: Vec<u16> = present.iter().map(|&position| word[position]).collect();
        let new = channel.transmit(field, &mut symbols, self.seed, number)?;

        let mut erasures: Vec<usize> = new.iter().map(|&index| present[index]).chain(erased.iter().copied()).collect();
        erasures.sort_unstable();
        let mut errors = Vec::new();
        for (&position, symbol) in present.iter().zip(symbols) {
            if std::mem::replace(&mut word[position], symbol) != symbol && erasures.binary_search(&position).is_err() {
                errors.push(position);
            }
        }
        Ok((errors, erasures))
    }
}
