//! Soft words, from a file or standard input.

use std::{io::Read, path::Path};

use anyhow::{Context, Result};
use hypcode::{Code, SoftWord};

use crate::{
    batch::Batch,
    source::open_or_input,
    terminal::remark,
    words::{
        element::Likelihood,
        reader::{Expected, TextReader},
        text::decoded,
    },
};

/// The most numbers in a batch.
const BATCH_NUMBERS: usize = 1 << 18;

/// The zero word has no negative LLR, so only this many words in a row, or the whole input, are worth a remark.
const UNSIGNED_WORDS: u64 = 4;

/// Whether the LLRs so far may have lost their signs, or be unsigned bytes or probabilities.
struct Signs {
    /// Whether one was negative, or the remark has been made.
    is_settled: bool,
    is_noisy: bool,
}

impl Signs {
    fn see(&mut self, llrs: &[f64]) {
        self.is_settled = self.is_settled || llrs.iter().any(|&llr| llr < 0.0);
        // Apart from erasures, a word that was made by hand has one level.
        let mut levels = llrs.iter().filter(|&&llr| llr != 0.0);
        self.is_noisy = self.is_noisy || levels.next().is_some_and(|first| levels.any(|llr| llr != first));
    }

    fn remark(&mut self, name: &str) {
        if self.is_noisy && !std::mem::replace(&mut self.is_settled, true) {
            remark(format_args!(
                "no LLR in {name} is negative, so every bit is read as 0: are they magnitudes, probabilities or unsigned bytes?"
            ));
        }
    }
}

#[derive(Clone, Copy)]
pub enum Form {
    Llrs,
    LogLikelihoods,
}

impl Form {
    pub fn word(self, numbers: &[f64]) -> SoftWord<'_> {
        match self {
            Self::Llrs => SoftWord::Llrs(numbers),
            Self::LogLikelihoods => SoftWord::LogLikelihoods(numbers),
        }
    }
}

pub struct SoftSource {
    name: String,
    code: Code,
    form: Form,
    signs: Signs,
    reader: TextReader<Box<dyn Read>, Likelihood>,
}

impl SoftSource {
    pub fn open(path: &Path, form: Form, code: &Code, skip_lines: usize) -> Result<Self> {
        let noun = match form {
            Form::Llrs => "word of LLRs",
            Form::LogLikelihoods => "word of log-likelihoods",
        };
        let expected = Expected::soft(code, noun, form.word(&[]).length_for(code)?);
        let (name, input) = open_or_input(Some(path))?;
        let text: Box<dyn Read> = Box::new(decoded(input).with_context(|| name.clone())?);
        Ok(Self {
            name,
            code: code.clone(),
            form,
            signs: Signs { is_settled: matches!(form, Form::LogLikelihoods), is_noisy: false },
            reader: TextReader::new(text, Likelihood, expected).skipping(skip_lines),
        })
    }

    /// Reads up to `most` words, and fewer rather than wait. After an error, `batch` holds those before it.
    pub fn fill(&mut self, batch: &mut Batch, most: usize) -> Result<()> {
        batch.soft.clear();
        while let Some((numbers, line)) = self.reader.next().with_context(|| self.name.clone())? {
            self.form
                .word(numbers)
                .hard_decisions(&self.code)
                .with_context(|| format!("{}: line {line}", self.name))?;
            self.signs.see(numbers);
            batch.soft.extend_from_slice(numbers);
            batch.count += 1;
            self.reader.take_remarks().iter().for_each(remark);
            if batch.count == most || batch.soft.len() >= BATCH_NUMBERS || self.reader.is_drained() {
                break;
            }
        }
        if batch.count == 0 || batch.first + batch.count as u64 >= UNSIGNED_WORDS {
            self.signs.remark(&self.name);
        }
        if batch.first == 0 && batch.count == 0 {
            remark(format_args!("{} holds no word", self.name));
        }
        Ok(())
    }
}
