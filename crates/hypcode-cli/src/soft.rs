//! Soft words, from a file or standard input.

use std::{io::Read, path::Path};

use anyhow::{Context, Result};
use hypcode::{Code, SoftWord};

use crate::{
    batch::Batch,
    source::open_or_input,
    terminal::remark,
    words::{Expected, Likelihood, TextReader, decoded},
};

/// The most numbers in a batch.
const BATCH_NUMBERS: usize = 1 << 18;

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
            batch.soft.extend_from_slice(numbers);
            batch.count += 1;
            self.reader.take_remarks().iter().for_each(remark);
            if batch.count == most || batch.soft.len() >= BATCH_NUMBERS || self.reader.is_drained() {
                break;
            }
        }
        if batch.first == 0 && batch.count == 0 {
            remark(format_args!("{} holds no word", self.name));
        }
        Ok(())
    }
}
