//! The remarks on the words that were not decoded.

use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;
use hypcode::{
    Code, Decoder, Misreading, Progress, Status,
    unstable::{FormatSearch, SoftFraming},
};

use crate::{batch::Batch, counts::Counts, interrupt, pipeline::Output, terminal::remark};

/// Sees the batches in order, so what it says does not depend on the threads.
pub struct Report {
    /// That of a word that is not shortened.
    length: usize,
    search: FormatSearch,
    counts: Arc<Mutex<Counts>>,
}

impl Report {
    pub fn new(code: &Code) -> Self {
        Self { length: code.length(), search: FormatSearch::default(), counts: Arc::default() }
    }

    pub fn counts(&self) -> Counts {
        read(&self.counts)
    }

    /// That is how a live stream mostly ends.
    pub fn print_counts_if_interrupted(&self) {
        let counts = self.counts.clone();
        interrupt::end_with(move || remark(read(&counts)));
    }

    pub fn see(
        &mut self,
        decoder: &dyn Decoder,
        soft: Option<&SoftFraming>,
        batch: &Batch,
        output: &Output,
    ) -> Result<()> {
        self.counts.lock().unwrap_or_else(PoisonError::into_inner).add(&output.counts);
        for (words, reason) in &batch.refused {
            let numbers = Vec::from_iter(words.clone().map(|index| batch.first + index as u64));
            name_words(&numbers, &format!("failed, since the input is bad: {reason}"));
        }
        let length = decoder.code().length();
        if remark_on_undecoded(decoder, output) && length < self.length {
            let whole = self.length;
            remark(format_args!("a word of {length} symbols, not {whole}, is read as shortened; was it cut off?"));
        }
        if let Some(framing) = soft.filter(|_| self.search.found().is_none()) {
            for (number, _) in output.undecoded.iter().filter(|(_, shortfall)| shortfall.status == Status::Failed) {
                let index = (number - batch.first) as usize;
                self.search.see(framing, &batch.soft, index, batch.first, &Progress::new())?;
            }
            self.search.found().into_iter().for_each(remark_on_misreading);
        }
        Ok(())
    }
}

fn read(counts: &Mutex<Counts>) -> Counts {
    *counts.lock().unwrap_or_else(PoisonError::into_inner)
}

fn remark_on_misreading(Misreading { word, format, either_sign, .. }: Misreading) {
    let sign = match (either_sign, format.invert) {
        (true, _) => "; this code decodes under either sign, so only the data can tell if it needs --invert",
        (false, true) => " and --invert",
        (false, false) => " and without --invert",
    };
    remark(format_args!("word {} would decode with --bit-order {}{sign}", word + 1, format.bit_order));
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
