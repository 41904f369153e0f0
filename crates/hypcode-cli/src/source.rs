//! Where words come from: a file or standard input, as text, as strings of digits, or raw.

use std::{
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, anyhow, bail};
use hypcode::{Code, unstable::Framing};

use crate::{
    batch::Batch,
    options::{self, Frames},
    terminal::remark,
    words::{
        element::{Confidence, Element},
        reader::{Expected, TextReader},
        strings::StringReader,
        text::decoded,
    },
};

type Input = Box<dyn Read>;

pub struct Source {
    name: String,
    /// What is being read now, and the code that the user named.
    expected: Expected,
    whole_code: Code,
    framing: Framing,
    format: FormatReader,
    confidences: Option<(PathBuf, TextReader<Input, Confidence>)>,
    /// Why an erasure is refused, if it is.
    no_erasures: Option<String>,
    words_read: u64,
}

enum FormatReader {
    Text(Box<TextReader<Input, Element>>),
    Strings(Box<StringReader<Input>>),
    /// The input, and the start of a frame that it has not finished.
    Raw(Input, Vec<u8>),
}

fn open(path: &Path) -> Result<Input> {
    Ok(Box::new(File::open(path).with_context(|| path.display().to_string())?))
}

/// Opens `path`, or standard input if that is absent or `-`, and says what to call it.
pub fn open_or_input(path: Option<&Path>) -> Result<(String, Input)> {
    Ok(match path.filter(|path| *path != Path::new("-")) {
        Some(path) => (path.display().to_string(), open(path)?),
        None => ("standard input".into(), Box::new(io::stdin())),
    })
}

impl Source {
    /// Reads `path`, as [`open_or_input`] does.
    pub fn open(path: Option<&Path>, options: &options::Format, frames: &Frames, expected: Expected) -> Result<Self> {
        let field = expected.code.field();
        let framing = frames.framing(&expected.code)?;
        let (name, input) = open_or_input(path)?;
        let format = if options.raw {
            FormatReader::Raw(input, Vec::new())
        } else {
            let text: Input = Box::new(decoded(input).with_context(|| name.clone())?);
            match options.notation.digits(field) {
                Some(_) => FormatReader::Strings(Box::new(StringReader::new(
                    text,
                    expected.clone(),
                    options.notation,
                    options.skip_lines,
                ))),
                None => {
                    let reader = TextReader::new(text, Element::new(field), expected.clone());
                    FormatReader::Text(Box::new(reader.skipping(options.skip_lines)))
                }
            }
        };
        let whole_code = expected.code.clone();
        Ok(Self { name, expected, whole_code, framing, format, confidences: None, no_erasures: None, words_read: 0 })
    }

    pub fn refuse_erasures(self, why: String) -> Self {
        Self { no_erasures: Some(why), ..self }
    }

    /// Reads a word of confidences from `path` with each word.
    pub fn with_confidences(self, path: &Path) -> Result<Self> {
        let text: Input = Box::new(decoded(open(path)?).with_context(|| path.display().to_string())?);
        Ok(Self { confidences: Some((path.into(), TextReader::new(text, Confidence, self.expected.clone()))), ..self })
    }

    /// Lets `work` read each part of the input, with its code. A short block starts a part of a shortened code.
    pub fn read_all(mut self, mut work: impl FnMut(&Code, &mut Self) -> Result<()>) -> Result<()> {
        loop {
            work(&self.expected.code.clone(), &mut self)?;
            if !self.next_part().with_context(|| self.name.clone())? {
                return Ok(());
            }
        }
    }

    /// Once a part has no more words, starts the next, if there is one.
    pub fn next_part(&mut self) -> Result<bool> {
        let Some(code) = self.next_code()? else { return Ok(false) };
        self.expected = if self.expected.is_message() { Expected::message(&code) } else { Expected::word(&code) };
        Ok(true)
    }

    fn next_code(&self) -> Result<Option<Code>> {
        let code = &self.whole_code;
        let noun = self.expected.noun;
        let is_message = self.expected.is_message();
        let length = if is_message { code.dimension() } else { code.length() };
        let width = 1 + usize::from(code.field().order() > 256);
        let (symbols, place) = match &self.format {
            FormatReader::Text(_) => return Ok(None),
            FormatReader::Strings(reader) => match reader.rest() {
                (symbols, _) if symbols >= length.max(1) => return Ok(Some(code.clone())),
                (symbols, line) => (Some(symbols), format!("line {line}: a {noun} ends after {symbols} symbols")),
            },
            FormatReader::Raw(_, rest) => {
                let bytes = rest.len();
                let interleave = self.framing.interleave();
                let noun = if interleave > 1 { "frame" } else { noun };
                let number = self.words_read / interleave as u64 + 1;
                let place = format!("{noun} {number} ends after {bytes} bytes");
                (bytes.is_multiple_of(width).then_some(bytes / width), place)
            }
        };
        match symbols {
            Some(0) => Ok(None),
            Some(symbols) if code.roots().is_some() && self.confidences.is_none() => {
                Ok(Some(self.framing.last_code(code, symbols, is_message).context(place)?))
            }
            _ if matches!(self.format, FormatReader::Raw(..)) => {
                bail!("{place}: expected {} for {code}", self.framing.interleave() * length * width)
            }
            _ => bail!("{place}: expected {length} for {code}"),
        }
    }

    /// Reads up to `most` words or one frame, and fewer rather than wait. After an error, `batch` holds those before it.
    pub fn fill(&mut self, batch: &mut Batch, most: usize) -> Result<()> {
        batch.first = self.words_read;
        batch.restart(self.expected.code.field(), self.expected.length);
        let length = self.expected.fixed_length();
        let no_erasures = self.no_erasures.as_deref();
        let words = match &mut self.format {
            FormatReader::Text(reader) => fill_text(batch, most, |batch| {
                let found = reader.next()?.map(|(word, line)| batch.push(word, line, no_erasures)).transpose()?;
                reader.take_remarks().iter().filter(|_| found.is_some()).for_each(remark);
                Ok(found.is_some() && !reader.is_drained())
            }),
            FormatReader::Strings(reader) => fill_text(batch, most, |batch| {
                let found = reader.next(length)?.map(|(word, line)| batch.push(word, line, no_erasures)).transpose()?;
                reader.take_remark().iter().for_each(remark);
                Ok(found.is_some() && !reader.is_drained())
            }),
            FormatReader::Raw(input, rest) => fill_raw(input, rest, &self.expected, self.framing, batch, most),
        };
        batch.change_basis(self.framing);
        let ended = words.is_ok() && batch.count == 0;
        if ended && batch.first == 0 && matches!(self.next_code(), Ok(None)) {
            remark(format_args!("{} holds no {}", self.name, self.expected.noun));
        }
        if let Some((path, reader)) = &mut self.confidences {
            fill_confidences(reader, batch, ended).with_context(|| path.display().to_string())?;
        }
        self.words_read += batch.count as u64;
        words.with_context(|| self.name.clone())
    }
}

/// `read` adds a word if there is one, and says whether another is at hand.
fn fill_text(batch: &mut Batch, most: usize, mut read: impl FnMut(&mut Batch) -> Result<bool>) -> Result<()> {
    batch.bytes.clear();
    while read(batch)? && batch.count < most {}
    Ok(())
}

fn fill_raw(
    input: &mut Input,
    rest: &mut Vec<u8>,
    expected: &Expected,
    framing: Framing,
    batch: &mut Batch,
    most: usize,
) -> Result<()> {
    let frame = framing.interleave() * batch.word_bytes();
    if frame == 0 {
        bail!("the messages of the zero code are empty, so --raw cannot count them");
    }
    batch.bytes.resize((most / framing.interleave()).max(1) * frame, 0);
    batch.bytes[..rest.len()].copy_from_slice(rest);
    let mut filled = rest.len();
    while filled < frame {
        match input.read(&mut batch.bytes[filled..]) {
            Ok(0) => {
                // A terminal would wait again.
                *input = Box::new(io::empty());
                break;
            }
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
    }
    batch.bytes[filled - filled % frame..filled].clone_into(rest);
    batch.take_frames(filled - filled % frame, framing, expected)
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
