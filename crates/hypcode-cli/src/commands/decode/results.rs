//! Writing what became of each word: as text, raw, or as JSON.

use anyhow::Result;
use hypcode::{
    Decoder, Encoder, Encoding, Outcome, Status, Symbol,
    unstable::{Packing, convert, is_streamable},
};
use serde::Serialize;

use crate::{print, words::write::Writer};

/// The JSON `cause` for input that was no word.
const BAD_INPUT: &str = "bad-input";

/// How the results for one code are written.
pub struct Results<'a> {
    pub decoder: &'a dyn Decoder,
    pub writer: Writer,
    pub encoding: Encoding,
    pub as_messages: bool,
    pub as_json: bool,
}

impl Results<'_> {
    /// The symbols written for each codeword.
    fn length(&self) -> usize {
        let code = self.decoder.code();
        if self.as_messages { code.dimension() } else { code.length() }
    }

    /// If what is written is the start of a packed word as it stands: how many of its bytes.
    pub fn packed_bytes(&self) -> Option<usize> {
        let code = self.decoder.code();
        let packing = self.writer.is_packed().then(|| Packing::of(code, self.as_messages).ok())??;
        (!self.as_messages || is_streamable(code)).then_some(packing.bytes())
    }

    /// Ends a batch of whole frames.
    pub fn finish(&self, out: &mut [u8]) {
        self.writer.finish(out, self.length());
    }
}

#[derive(Serialize)]
struct JsonLine<'a> {
    status: String,
    decoder: &'a str,
    radius: usize,
    candidates: Vec<JsonCandidate<'a>>,
    /// Present for the decoders that prove their lists, and null if one is whole at no radius.
    #[serde(skip_serializing_if = "Option::is_none")]
    complete_to: Option<Option<usize>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<String>,
}

#[derive(Serialize)]
struct JsonCandidate<'a> {
    codeword: Vec<u16>,
    message: Vec<u16>,
    errors: Vec<usize>,
    erasures: &'a [usize],
}

/// One thread's working memory for writing.
pub struct ResultWriter<'a, S> {
    results: &'a Results<'a>,
    encoder: Encoder,
    message: Vec<S>,
}

impl<'a, S: Symbol> ResultWriter<'a, S> {
    pub fn new(results: &'a Results<'a>) -> Result<Self> {
        let code = results.decoder.code();
        let encoder = Encoder::new(code, results.encoding)?;
        Ok(Self { results, encoder, message: vec![S::default(); code.dimension()] })
    }

    /// Writes the candidates of the word after `number` others. `word` holds the nearest, and is then used up.
    pub fn write(
        &mut self,
        number: u64,
        word: &mut [S],
        erasures: &[usize],
        outcome: &Outcome,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let results = self.results;
        if results.as_json {
            return self.write_json(number, word, erasures, outcome, out);
        }
        if results.writer.is_raw() {
            if !outcome.is_codeword && results.as_messages && results.encoding == Encoding::Coefficients {
                // A word that is no codeword has no coefficients.
                word.fill(S::default());
            }
            return self.write_word(number, word, out);
        }
        match outcome.is_codeword {
            true => self.write_word(number, word, out)?,
            false => out.extend_from_slice(outcome.status.to_string().as_bytes()),
        }
        for other in &outcome.others {
            out.extend_from_slice(b" | ");
            convert(word, &other.codeword);
            self.write_word(number, word, out)?;
        }
        if outcome.is_codeword && outcome.status == Status::Incomplete {
            out.extend_from_slice(b" | incomplete");
        }
        out.push(b'\n');
        Ok(())
    }

    /// Holds the place of input that was no word.
    pub fn write_refusal(&self, reason: &str, out: &mut Vec<u8>) -> Result<()> {
        let Results { decoder, writer, .. } = self.results;
        if self.results.as_json {
            let line = JsonLine {
                status: Status::Failed.to_string(),
                decoder: decoder.name(),
                radius: decoder.radius(),
                candidates: Vec::new(),
                complete_to: None,
                cause: Some(BAD_INPUT),
                explanation: Some(reason.into()),
            };
            return print::json_to(out, &line);
        }
        match writer.is_raw() {
            true => writer.word(out, &vec![S::default(); self.results.length()], &[]),
            false => out.extend_from_slice(format!("{}\n", Status::Failed).as_bytes()),
        }
        Ok(())
    }

    fn write_word(&mut self, number: u64, word: &mut [S], out: &mut Vec<u8>) -> Result<()> {
        let writer = &self.results.writer;
        if self.results.as_messages {
            self.encoder.message(word, &mut self.message)?;
            writer.word(out, &self.message, &[]);
        } else {
            writer.randomize(word, word.len(), number);
            writer.word(out, word, &[]);
        }
        Ok(())
    }

    fn write_json(
        &mut self,
        number: u64,
        word: &mut [S],
        erasures: &[usize],
        outcome: &Outcome,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let Results { decoder, writer, .. } = self.results;
        let mut candidate = |word: &mut [S], errors: &[usize]| {
            let mut errors = errors.to_vec();
            errors.sort_unstable();
            self.encoder.message(word, &mut self.message)?;
            writer.randomize(word, word.len(), number);
            let message = writer.numbers(&self.message);
            anyhow::Ok(JsonCandidate { codeword: writer.numbers(word), message, errors, erasures })
        };
        let mut candidates = Vec::new();
        if outcome.is_codeword {
            candidates.push(candidate(word, &outcome.errors)?);
        }
        for other in &outcome.others {
            convert(word, &other.codeword);
            candidates.push(candidate(word, &other.errors)?);
        }
        let line = JsonLine {
            status: outcome.status.to_string(),
            decoder: decoder.name(),
            radius: outcome.radius.unwrap_or(decoder.radius()),
            candidates,
            complete_to: outcome.radius.map(|_| outcome.complete_to),
            cause: outcome.cause.map(|cause| cause.kind()),
            explanation: outcome.cause.map(|cause| cause.to_string()),
        };
        print::json_to(out, &line)
    }
}
