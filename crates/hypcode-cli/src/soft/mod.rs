//! Soft frames, from a file or standard input: as text, in binary, or as a NumPy array.

mod binary;
mod npy;
mod options;
mod signs;

use std::{
    io::{self, Cursor, Read},
    path::Path,
};

use anyhow::{Context, Result, anyhow, bail};
use binary::BinaryReader;
use hypcode::{LlrType, unstable::SoftFraming};
pub use options::SoftOptions;
use signs::{Signs, UNSIGNED_WORDS};

use crate::{
    batch::Batch,
    raw::{Input, read_some},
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

/// The most bytes that are looked at to tell what a file holds. Binary numbers show themselves in far fewer.
const START_BYTES: usize = 1 << 12;

pub struct SoftSource<'a> {
    name: String,
    options: &'a SoftOptions,
    /// That of the frames being read now.
    framing: SoftFraming,
    reader: Reader,
    /// Whether LLRs that are read as text start with bytes that are not.
    looks_binary: bool,
    keep_going: bool,
    signs: Signs,
    words_read: u64,
}

enum Reader {
    Text(Box<TextReader<Input, Likelihood>>),
    Binary(BinaryReader),
}

/// The bytes that have come so far, which stay unread. It waits for more only while they may be the start of an array.
fn peek_start(input: &mut Input) -> io::Result<Vec<u8>> {
    let mut start = vec![0; START_BYTES];
    let mut filled = 0;
    while filled < npy::MAGIC.len() && npy::MAGIC.starts_with(&start[..filled]) {
        match read_some(input, &mut start[filled..])? {
            0 => break,
            count => filled += count,
        }
    }
    start.truncate(filled);
    let rest = std::mem::replace(input, Box::new(io::empty()));
    *input = Box::new(Cursor::new(start.clone()).chain(rest));
    Ok(start)
}

/// Whether there is a control character, or what is not UTF-8, with no mark of UTF-16 before it.
fn looks_binary(start: &[u8]) -> bool {
    let is_marked = matches!(start, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    let is_broken = str::from_utf8(start).is_err_and(|error| error.error_len().is_some());
    !is_marked && (is_broken || start.iter().any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()))
}

impl Reader {
    fn open(input: Input, start: &[u8], options: &SoftOptions, framing: &SoftFraming, skip: usize) -> Result<Self> {
        let is_array = start.starts_with(npy::MAGIC);
        if skip > 0 && (is_array || options.llr_type.is_some()) {
            bail!("binary numbers have no lines for --skip-lines");
        }
        if is_array {
            let reader = BinaryReader::of_array(input, framing)?;
            if let Some(given) = options.llr_type.filter(|&given| given != reader.kind()) {
                bail!("it is a .npy file of {}, and --llr-type says {given}: leave that out", reader.kind());
            } else if reader.kind() == LlrType::U8 && !options.are_llrs() {
                bail!("an array of uint8 is read as libfec's soft bits, which --llr takes");
            }
            return Ok(Self::Binary(reader));
        } else if let Some(kind) = options.llr_type {
            return Ok(Self::Binary(BinaryReader::new(input, kind)));
        } else if start.starts_with(b"PK\x03\x04") {
            bail!("it is a zip file, such as .npz: expected one array, as from numpy.save");
        }
        let noun = match (framing.interleave(), options.are_llrs()) {
            (1, true) => "word of LLRs",
            (1, false) => "word of log-likelihoods",
            (_, true) => "frame of LLRs",
            (_, false) => "frame of log-likelihoods",
        };
        let expected = Expected::soft(framing.code(), noun, framing.symbol_numbers(), framing.interleave());
        let text: Input = Box::new(decoded(input)?);
        Ok(Self::Text(Box::new(TextReader::new(text, Likelihood, expected).skipping(skip))))
    }
}

impl<'a> SoftSource<'a> {
    pub fn open(path: &Path, options: &'a SoftOptions, framing: SoftFraming, skip_lines: usize) -> Result<Self> {
        let (name, mut input) = open_or_input(Some(path))?;
        let start = peek_start(&mut input).with_context(|| name.clone())?;
        let reader = Reader::open(input, &start, options, &framing, skip_lines).with_context(|| name.clone())?;
        let looks_binary = options.are_llrs() && looks_binary(&start);
        let signs = Signs::default();
        Ok(Self { name, options, framing, reader, looks_binary, keep_going: false, signs, words_read: 0 })
    }

    /// What is no frame is then refused in its batch, and the reading goes on. Each line of text stands alone.
    pub fn keep_going(mut self) -> Self {
        if let Reader::Text(reader) = &mut self.reader {
            reader.keep_to_lines();
        }
        Self { keep_going: true, ..self }
    }

    /// Lets `work` read the whole frames, and then a short last one, each with their framing.
    pub fn read_all(mut self, mut work: impl FnMut(&SoftFraming, &mut Self) -> Result<()>) -> Result<()> {
        loop {
            work(&self.framing.clone(), &mut self)?;
            match self.last_framing().with_context(|| self.name.clone())? {
                Some(framing) => self.framing = framing,
                None => break,
            }
        }
        if self.words_read == 0 {
            remark(format_args!("{} holds no word", self.name));
        }
        self.signs.remark(&self.name, self.options.format().invert);
        Ok(())
    }

    /// That of what is left after the whole frames, if anything is.
    fn last_framing(&mut self) -> Result<Option<SoftFraming>> {
        let place = self.place(0);
        let Reader::Binary(reader) = &mut self.reader else { return Ok(None) };
        let bytes = reader.rest(self.framing.frame_numbers())?;
        let kind = reader.kind();
        let place = format!("{place} ends after {bytes} bytes");
        let code = self.framing.code();
        if bytes == 0 {
            Ok(None)
        } else if code.roots().is_none() {
            bail!("{place}: expected {} for {code}, in {kind}", self.framing.frame_numbers() * kind.size())
        } else if !bytes.is_multiple_of(kind.size()) {
            bail!("{place}, inside a number: an {kind} takes {}", kind.size())
        } else {
            Ok(Some(self.framing.for_last_frame(bytes / kind.size()).context(place)?))
        }
    }

    /// Names the frame that follows so many words of this batch.
    fn place(&self, words: usize) -> String {
        let interleave = self.framing.interleave();
        let number = (self.words_read + words as u64) / interleave as u64 + 1;
        format!("{} {number}", if interleave > 1 { "frame" } else { "word" })
    }

    /// Reads up to `most` words or one frame, and fewer rather than wait. After an error, `batch` holds those before it.
    pub fn fill(&mut self, batch: &mut Batch, most: usize) -> Result<()> {
        batch.first = self.words_read;
        batch.soft.clear();
        let frames = (most / self.framing.interleave()).min(BATCH_NUMBERS / self.framing.frame_numbers()).max(1);
        let filled = self.fill_frames(batch, frames);
        self.words_read += batch.count as u64;
        if self.options.are_llrs() {
            batch.soft.chunks(self.framing.frame_numbers()).for_each(|frame| self.signs.see(frame));
        }
        if self.words_read >= UNSIGNED_WORDS {
            self.signs.remark(&self.name, self.options.format().invert);
        }
        filled.with_context(|| self.name.clone())
    }

    fn fill_frames(&mut self, batch: &mut Batch, most: usize) -> Result<()> {
        let numbers = self.framing.frame_numbers();
        match &mut self.reader {
            Reader::Binary(reader) => {
                for frame in reader.read(numbers, most)?.chunks(numbers) {
                    let checked = self.framing.check(frame).with_context(|| self.place(batch.count));
                    push(batch, &self.framing, checked.map(|()| frame), self.keep_going)?;
                }
            }
            Reader::Text(reader) => {
                while batch.soft.len() < most * numbers {
                    let Some(frame) = next_in_text(reader, &self.framing, self.looks_binary).transpose() else { break };
                    let is_refused = frame.is_err();
                    push(batch, &self.framing, frame, self.keep_going)?;
                    if is_refused {
                        reader.resume()?;
                    }
                    reader.take_remarks().iter().for_each(remark);
                    if reader.is_drained() {
                        break;
                    }
                }
            }
        }
        Ok(())
    }
}

fn next_in_text<'a>(
    reader: &'a mut TextReader<Input, Likelihood>,
    framing: &SoftFraming,
    looks_binary: bool,
) -> Result<Option<&'a [f64]>> {
    let found = reader.next().map_err(|error| match looks_binary && !error.is::<io::Error>() {
        true => anyhow!("{error:#}. If the LLRs are binary, give --llr-type"),
        false => error,
    })?;
    let Some((frame, line)) = found else { return Ok(None) };
    framing.check(frame).with_context(|| format!("line {line}"))?;
    Ok(Some(frame))
}

/// Adds a frame, or with `keep_going`, what holds the place of a bad one.
fn push(batch: &mut Batch, framing: &SoftFraming, frame: Result<&[f64]>, keep_going: bool) -> Result<()> {
    match frame {
        Ok(numbers) => batch.soft.extend_from_slice(numbers),
        Err(error) if keep_going && !error.is::<io::Error>() => {
            batch.refuse(framing.interleave(), &error);
            batch.soft.resize(batch.soft.len() + framing.frame_numbers(), 0.0);
        }
        Err(error) => return Err(error),
    }
    batch.count += framing.interleave();
    Ok(())
}
