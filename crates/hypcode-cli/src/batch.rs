//! Words read from the input, many at a time.

use std::{
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, anyhow, bail};
use hypcode::{Symbol, unstable::narrowed};

use crate::{
    options,
    terminal::remark,
    words::{Confidence, Element, Expected, TextReader, decoded},
};

/// The symbols in two bytes each.
fn pairs<S: Symbol>(bytes: &[u8]) -> impl Iterator<Item = S> {
    bytes.as_chunks().0.iter().map(|&pair| narrowed(u16::from_le_bytes(pair)))
}

/// Some consecutive words.
#[derive(Default)]
pub struct Batch {
    /// The number of words before these.
    pub first: u64,
    pub count: usize,
    /// The words as `--raw` has them, each `word_bytes` long.
    bytes: Vec<u8>,
    word_bytes: usize,
    wide: bool,
    erasures: Vec<usize>,
    /// For each word, where its erasures end.
    erasure_ends: Vec<usize>,
    confidences: Vec<f64>,
}

impl Batch {
    /// Puts word `index` in `symbols`, and returns its erasures, in order.
    pub fn load<S: Symbol>(&self, index: usize, symbols: &mut Vec<S>) -> &[usize] {
        let bytes = &self.bytes[index * self.word_bytes..][..self.word_bytes];
        symbols.clear();
        if self.wide {
            symbols.extend(pairs::<S>(bytes))
        } else {
            symbols.extend(bytes.iter().map(|&byte| narrowed::<S>(byte.into())))
        }
        let end = |index: usize| self.erasure_ends.get(index).copied().unwrap_or(0);
        &self.erasures[index.checked_sub(1).map_or(0, end)..end(index)]
    }

    pub fn confidences(&self, index: usize) -> Option<&[f64]> {
        self.confidences.chunks((self.confidences.len() / self.count).max(1)).nth(index)
    }
}

type Input = Box<dyn Read>;

/// Where words come from.
pub struct Source {
    name: String,
    expected: Expected,
    format: Format,
    confidences: Option<(PathBuf, TextReader<Input, Confidence>)>,
    /// Why an erasure is refused, if it is.
    no_erasures: Option<String>,
}

enum Format {
    Text(Box<TextReader<Input, Element>>),
    /// The input, and the start of a word that it has not finished.
    Raw(Input, Vec<u8>),
}

fn open(path: &Path) -> Result<Input> {
    Ok(Box::new(File::open(path).with_context(|| path.display().to_string())?))
}

impl Source {
    /// Reads `path`, or standard input if that is absent or `-`.
    pub fn open(path: Option<&Path>, options: &options::Format, expected: Expected) -> Result<Self> {
        let (name, input): (String, Input) = match path.filter(|path| *path != Path::new("-")) {
            Some(path) => (path.display().to_string(), open(path)?),
            None => ("standard input".into(), Box::new(io::stdin())),
        };
        let format = if options.raw {
            Format::Raw(input, Vec::new())
        } else {
            let text: Input = Box::new(decoded(input).with_context(|| name.clone())?);
            Format::Text(Box::new(
                TextReader::new(text, Element::new(expected.code.field()), expected.clone())
                    .skipping(options.skip_lines),
            ))
        };
        Ok(Self { name, expected, format, confidences: None, no_erasures: None })
    }

    pub fn refuse_erasures(self, why: String) -> Self {
        Self { no_erasures: Some(why), ..self }
    }

    /// Reads a word of confidences from `path` with each word.
    pub fn with_confidences(self, path: &Path) -> Result<Self> {
        let text: Input = Box::new(decoded(open(path)?).with_context(|| path.display().to_string())?);
        Ok(Self { confidences: Some((path.into(), TextReader::new(text, Confidence, self.expected.clone()))), ..self })
    }

    /// Reads up to `most` words, and fewer rather than wait. After an error, `batch` holds the words before it.
    pub fn fill(&mut self, batch: &mut Batch, most: usize) -> Result<()> {
        batch.wide = self.expected.code.field().order() > 256;
        batch.word_bytes = self.expected.length << u8::from(batch.wide);
        let words = match &mut self.format {
            Format::Text(reader) => fill_text(reader, self.no_erasures.as_deref(), batch, most),
            Format::Raw(input, partial) => fill_raw(input, partial, &self.expected, batch, most),
        };
        let ended = words.is_ok() && batch.count == 0;
        if ended && batch.first == 0 {
            remark(format_args!("{} holds no {}", self.name, self.expected.noun));
        }
        if let Some((path, reader)) = &mut self.confidences {
            fill_confidences(reader, batch, ended).with_context(|| path.display().to_string())?;
        }
        words.with_context(|| self.name.clone())
    }
}

fn fill_text(
    reader: &mut TextReader<Input, Element>,
    no_erasures: Option<&str>,
    batch: &mut Batch,
    most: usize,
) -> Result<()> {
    batch.bytes.clear();
    batch.erasures.clear();
    batch.erasure_ends.clear();
    while batch.count < most && (batch.count == 0 || !reader.is_drained()) {
        let Some((word, line)) = reader.next()? else { break };
        batch.erasures.extend((0..word.len()).filter(|&position| word[position].is_none()));
        if let Some((position, why)) = batch.erasures.first().zip(no_erasures) {
            bail!("line {line}, position {position}: ? is an erasure, and {why}");
        }
        let symbols = word.iter().map(|symbol| symbol.unwrap_or(0));
        match batch.wide {
            true => batch.bytes.extend(symbols.flat_map(u16::to_le_bytes)),
            false => batch.bytes.extend(symbols.map(|symbol| symbol as u8)),
        }
        batch.erasure_ends.push(batch.erasures.len());
        batch.count += 1;
        reader.take_remarks().iter().for_each(remark);
    }
    Ok(())
}

fn fill_raw(
    input: &mut Input,
    partial: &mut Vec<u8>,
    expected: &Expected,
    batch: &mut Batch,
    most: usize,
) -> Result<()> {
    let (size, field) = (batch.word_bytes, expected.code.field());
    if size == 0 {
        bail!("the messages of the zero code are empty, so --raw cannot count them");
    }
    batch.bytes.resize(most * size, 0);
    batch.bytes[..partial.len()].copy_from_slice(partial);
    let mut filled = partial.len();
    while filled < size {
        match input.read(&mut batch.bytes[filled..]) {
            Ok(0) if filled == 0 => break,
            Ok(0) => bail!(
                "{} {} ends after {filled} bytes: expected {size} for {}",
                expected.noun,
                batch.first + 1,
                expected.code
            ),
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
    }
    batch.bytes[filled - filled % size..filled].clone_into(partial);

    let mut wide = Vec::new();
    for word in batch.bytes[..filled].chunks_exact(size) {
        let checked = if batch.wide {
            wide.clear();
            wide.extend(pairs::<u16>(word));
            field.check(&wide)
        } else {
            field.check(word)
        };
        checked.with_context(|| format!("{} {}", expected.noun, batch.first + batch.count as u64 + 1))?;
        batch.count += 1;
    }
    Ok(())
}

fn fill_confidences(reader: &mut TextReader<Input, Confidence>, batch: &mut Batch, ended: bool) -> Result<()> {
    batch.confidences.clear();
    for index in 0..std::mem::take(&mut batch.count) {
        let (confidences, _) = reader
            .next()?
            .ok_or_else(|| anyhow!("there are no confidences for word {}", batch.first + index as u64 + 1))?;
        batch.confidences.extend_from_slice(confidences);
        batch.count += 1;
    }
    match ended.then(|| reader.next()).transpose()?.flatten() {
        Some((_, line)) => bail!("line {line}: there are more confidences than words"),
        None => Ok(()),
    }
}
