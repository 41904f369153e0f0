//! Where words come from: a file or standard input, as text, as strings of digits, or raw.

use std::{
    fs::File,
    io,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, anyhow, bail};
use hypcode::{
    Code,
    unstable::{Framing, Packing},
};

use crate::{
    batch::Batch,
    options::{self, Frames},
    raw::{FrameReader, Input, MaskReader},
    terminal::remark,
    words::{
        element::{Confidence, Element},
        reader::{Expected, TextReader},
        strings::StringReader,
        text::decoded,
    },
};

pub struct Source {
    name: String,
    /// What is being read now, and the code that the user named.
    expected: Expected,
    whole_code: Code,
    framing: Framing,
    /// That of what is being read now.
    packing: Option<Packing>,
    format: FormatReader,
    confidences: Option<(PathBuf, TextReader<Input, Confidence>)>,
    /// Why an erasure is refused, if it is.
    no_erasures: Option<String>,
    keep_going: bool,
    words_read: u64,
}

enum FormatReader {
    Text(Box<TextReader<Input, Element>>),
    Strings(Box<StringReader<Input>>),
    Raw(FrameReader, Option<MaskReader>),
}

fn open(path: &Path) -> Result<Input> {
    Ok(Box::new(File::open(path).with_context(|| path.display().to_string())?))
}

pub fn is_standard_input(path: Option<&Path>) -> bool {
    path.is_none_or(|path| path == Path::new("-"))
}

/// Opens `path`, or standard input if that is absent or `-`, and says what to call it.
pub fn open_or_input(path: Option<&Path>) -> Result<(String, Input)> {
    Ok(match path.filter(|_| !is_standard_input(path)) {
        Some(path) => (path.display().to_string(), open(path)?),
        None => ("standard input".into(), Box::new(io::stdin())),
    })
}

impl Source {
    /// Reads `path`, as [`open_or_input`] does.
    pub fn open(path: Option<&Path>, options: &options::Format, frames: &Frames, expected: Expected) -> Result<Self> {
        let field = expected.code.field();
        let framing = frames.framing(&expected.code)?;
        let packing = options.packing(&expected.code, frames, expected.is_message())?;
        let (name, input) = open_or_input(path)?;
        let format = if options.raw {
            FormatReader::Raw(FrameReader::new(input), None)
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
        Ok(Self {
            name,
            expected,
            whole_code,
            framing,
            packing,
            format,
            confidences: None,
            no_erasures: None,
            keep_going: false,
            words_read: 0,
        })
    }

    pub fn refuse_erasures(self, why: String) -> Self {
        Self { no_erasures: Some(why), ..self }
    }

    /// What is no word is then refused in its batch, and the reading goes on. Each line of text stands alone.
    pub fn keep_going(mut self) -> Self {
        match &mut self.format {
            FormatReader::Text(reader) => reader.keep_to_lines(),
            FormatReader::Strings(reader) => reader.keep_to_lines(),
            FormatReader::Raw(..) => {}
        }
        Self { keep_going: true, ..self }
    }

    /// Reads a byte from `path` with each raw symbol, which erases it unless it is zero.
    pub fn with_mask(mut self, path: &Path) -> Result<Self> {
        let FormatReader::Raw(_, mask) = &mut self.format else {
            bail!("--erasure-mask goes with --raw; in text, write ? for an erasure");
        };
        let (name, input) = open_or_input(Some(path))?;
        *mask = Some(MaskReader::new(name, input));
        Ok(self)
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
                break;
            }
        }
        match &mut self.format {
            FormatReader::Raw(_, Some(mask)) => mask.finish(),
            _ => Ok(()),
        }
    }

    /// Once a part has no more words, starts the next, if there is one.
    pub fn next_part(&mut self) -> Result<bool> {
        let Some(code) = self.next_code()? else { return Ok(false) };
        self.expected = if self.expected.is_message() { Expected::message(&code) } else { Expected::word(&code) };
        self.packing = self.packing.map(|_| Packing::of(&code, self.expected.is_message())).transpose()?;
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
            FormatReader::Raw(reader, _) => {
                let bytes = reader.rest();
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
                let last = match self.packing {
                    Some(_) => Packing::last_code(code, symbols, is_message),
                    None => self.framing.last_code(code, symbols, is_message),
                };
                Ok(Some(last.context(place)?))
            }
            _ if matches!(self.format, FormatReader::Raw(..)) => {
                bail!(
                    "{place}: expected {} for {code}",
                    self.packing.map_or(self.framing.interleave() * length * width, Packing::bytes)
                )
            }
            _ => bail!("{place}: expected {length} for {code}"),
        }
    }

    /// Reads up to `most` words or one frame, and fewer rather than wait. After an error, `batch` holds those before it.
    pub fn fill(&mut self, batch: &mut Batch, most: usize) -> Result<()> {
        batch.first = self.words_read;
        batch.restart(self.expected.code.field(), self.expected.length, self.packing);
        // Packed bits take so little time that a batch of as many bytes is needed to pay for handing it on.
        let most = if self.packing.is_some() && most > 1 { 8 * most } else { most };
        let words = match &mut self.format {
            FormatReader::Raw(reader, mask) => {
                fill_raw(reader, mask.as_mut(), &self.expected, self.framing, self.keep_going, batch, most)
            }
            _ => self.fill_text(batch, most),
        };
        batch.make_elements(self.framing, self.expected.is_message());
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

    fn fill_text(&mut self, batch: &mut Batch, most: usize) -> Result<()> {
        batch.bytes.clear();
        while batch.count < most {
            match self.push_word(batch) {
                Ok(false) => break,
                Ok(true) => {}
                Err(error) if self.keep_going && !error.is::<io::Error>() => {
                    batch.refuse(1, &error);
                    batch.push(&vec![Some(0); self.expected.length], 0, None)?;
                    self.format.resume()?;
                }
                Err(error) => return Err(error),
            }
            if self.format.is_drained() {
                break;
            }
        }
        Ok(())
    }

    /// Adds a word of text, and says whether there was one.
    fn push_word(&mut self, batch: &mut Batch) -> Result<bool> {
        let no_erasures = self.no_erasures.as_deref();
        match &mut self.format {
            FormatReader::Text(reader) => {
                let Some((word, line)) = reader.next()? else { return Ok(false) };
                batch.push(word, line, no_erasures)?;
                reader.take_remarks().iter().for_each(remark);
            }
            FormatReader::Strings(reader) => {
                let found = reader.next(self.expected.fixed_length())?;
                let pushed = found.map(|(word, line)| batch.push(word, line, no_erasures)).transpose()?;
                reader.take_remark().iter().for_each(remark);
                return Ok(pushed.is_some());
            }
            FormatReader::Raw(..) => return Ok(false),
        }
        Ok(true)
    }
}

impl FormatReader {
    /// Whether the next word of text would have to wait for more input.
    fn is_drained(&self) -> bool {
        match self {
            Self::Text(reader) => reader.is_drained(),
            Self::Strings(reader) => reader.is_drained(),
            Self::Raw(..) => true,
        }
    }

    /// Goes on after a line that was no word.
    fn resume(&mut self) -> Result<()> {
        match self {
            Self::Text(reader) => reader.resume(),
            Self::Strings(reader) => reader.resume(),
            Self::Raw(..) => Ok(()),
        }
    }
}

fn fill_raw(
    reader: &mut FrameReader,
    mask: Option<&mut MaskReader>,
    expected: &Expected,
    framing: Framing,
    keep_going: bool,
    batch: &mut Batch,
    most: usize,
) -> Result<()> {
    let size = framing.interleave() * batch.word_bytes();
    if size == 0 {
        bail!("the messages of the zero code are empty, so --raw cannot count them");
    }
    let filled = reader.read(&mut batch.bytes, size, most / framing.interleave())?;
    let Some(mask) = mask else { return batch.take_frames(filled, &mut [], framing, expected, keep_going) };
    let symbols = framing.interleave() * expected.length;
    let erased = mask.read(filled / size * symbols)?;
    let covered = erased.len() / symbols;
    batch.take_frames(covered * size, &mut erased[..covered * symbols], framing, expected, keep_going)?;
    if covered * size < filled {
        return Err(mask.too_short().context(format!("word {}", batch.first + batch.count as u64 + 1)));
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
