//! Decoding the batches of one code on all threads.

use anyhow::Result;
use hypcode::{
    BatchDecoder, Decoder, Outcome, Progress, Symbol,
    unstable::{Shortfall, SoftFraming},
};

use super::{
    report::Report,
    results::{ResultWriter, Results},
};
use crate::{
    batch::Batch,
    pipeline::{self, Output},
};

pub struct DecodeJob<'a> {
    pub decoder: &'a dyn Decoder,
    /// None for hard input.
    pub soft: Option<&'a SoftFraming>,
    pub results: Results<'a>,
}

/// One thread's working memory.
struct Worker<'a, S> {
    decoder: BatchDecoder<'a>,
    word: Vec<S>,
    numbers: Vec<f64>,
    writer: ResultWriter<'a, S>,
}

impl DecodeJob<'_> {
    /// `fill` reads up to so many words.
    pub fn run(&self, fill: impl FnMut(&mut Batch, usize) -> Result<()>, report: &mut Report) -> Result<()> {
        if self.decoder.code().field().order() <= 256 {
            self.stream::<u8>(fill, report)
        } else {
            self.stream::<u16>(fill, report)
        }
    }

    fn stream<S: Symbol>(
        &self,
        mut fill: impl FnMut(&mut Batch, usize) -> Result<()>,
        report: &mut Report,
    ) -> Result<()> {
        let size = pipeline::batch_size(self.decoder.code(), self.decoder.work());
        let make = || {
            let writer = ResultWriter::<S>::new(&self.results)?;
            Ok(Worker { decoder: BatchDecoder::new(self.decoder), word: Vec::new(), numbers: Vec::new(), writer })
        };
        pipeline::run(
            |batch| fill(batch, size),
            make,
            |worker, batch, output, progress| self.decode(worker, batch, output, progress),
            |batch, output| report.see(self.decoder, self.soft, batch, output),
        )
    }

    fn decode<S: Symbol>(
        &self,
        worker: &mut Worker<'_, S>,
        batch: &Batch,
        output: &mut Output,
        progress: &Progress,
    ) -> Result<()> {
        let Worker { decoder, word, numbers, writer } = worker;
        let is_plain = self.soft.is_none() && batch.is_plain();
        if is_plain && let Some(written) = self.results.packed_bytes() {
            for (index, word) in batch.raw_words().enumerate() {
                let erasures = batch.erasures.of(index);
                let start = output.bytes.len();
                output.bytes.extend_from_slice(word);
                let outcome = decoder.decode_packed(&mut output.bytes[start..], erasures, progress)?;
                output.bytes.truncate(start + written);
                count(batch.first + index as u64, erasures.len(), outcome, output);
            }
        } else if is_plain {
            let mut index = 0;
            batch.load_words(0..batch.count, word);
            decoder.decode_all_with_erasures(word, &batch.erasures, progress, |word, outcome| {
                let number = batch.first + index as u64;
                let erasures = batch.erasures.of(index);
                index += 1;
                record(writer, number, word, erasures, outcome, output)
            })?;
        } else {
            for (index, number) in (0..batch.count).zip(batch.first..) {
                if let Some(reason) = batch.refusal(index) {
                    output.counts.see_refusal();
                    writer.write_refusal(reason, &mut output.bytes)?;
                } else if let Some(framing) = self.soft {
                    word.resize(self.decoder.code().length(), S::default());
                    let soft = framing.words(&batch.soft, index..index + 1, numbers);
                    let outcome = decoder.decode_soft(soft, word, progress)?;
                    record(writer, number, word, &[], outcome, output)?;
                } else {
                    let erasures = batch.load(index, word);
                    let outcome = decoder.decode(word, erasures, batch.confidences(index), progress)?;
                    record(writer, number, word, erasures, outcome, output)?;
                }
            }
        }
        self.results.finish(&mut output.bytes);
        Ok(())
    }
}

/// Counts and writes what became of the word that has `number` others before it.
fn record<S: Symbol>(
    writer: &mut ResultWriter<'_, S>,
    number: u64,
    word: &mut [S],
    erasures: &[usize],
    outcome: &Outcome,
    output: &mut Output,
) -> Result<()> {
    count(number, erasures.len(), outcome, output);
    writer.write(number, word, erasures, outcome, &mut output.bytes)
}

fn count(number: u64, erasures: usize, outcome: &Outcome, output: &mut Output) {
    output.undecoded.extend(Shortfall::of(outcome).map(|shortfall| (number, shortfall)));
    output.counts.see(outcome, erasures);
}
