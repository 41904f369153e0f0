//! Data of any length under a cyclic Reed-Solomon code, laid out as other programs lay it out.

mod basis;
mod framing;

use std::ops::Range;

pub use basis::Basis;
pub use framing::Framing;

use crate::{
    code::{Code, Encoder, Encoding},
    decode::{
        batch::{Outcome, decode_batch},
        select::DecoderChoice,
    },
    error::{Error, Result},
    kernel::Symbol,
    work::Progress,
};

/// Cuts data into the messages of a [cyclic](Code::cyclic) code, and joins their codewords.
///
/// A last block that is short makes a shortened word, as in reedsolo. Words may be interleaved, and be in another
/// basis, as in CCSDS.
///
/// ```
/// use hypcode::{DecoderChoice, Progress, Stream};
///
/// let stream = Stream::new(&"rs:q=256,n=255,k=245,fcr=0".parse()?)?;
/// let mut sent = stream.encode(b"hello world")?;
/// assert_eq!(sent, b"hello world\xed%T\xc4\xfd\xfd\x89\xf3\xa8\xaa");
/// sent[..5].copy_from_slice(b"HELLO");
/// assert_eq!(stream.decode(DecoderChoice::new(), &mut sent, &[], &Progress::new())?[0].errors.len(), 5);
/// assert_eq!(stream.message(&sent)?, b"hello world");
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Stream {
    code: Code,
    framing: Framing,
}

impl Stream {
    /// Words back to back, in the conventional basis.
    pub fn new(code: &Code) -> Result<Self> {
        Self::framed(code, Basis::Conventional, 1)
    }

    /// Frames of `interleave` words, symbol by symbol in turn. Data and parity are both in `basis`.
    pub fn framed(code: &Code, basis: Basis, interleave: usize) -> Result<Self> {
        if code.roots().is_none() {
            let reason = "it takes a cyclic code, such as ccsds or rs:q=256,n=255,k=223,fcr=0";
            return Err(Error::unsupported(format!("a stream of {code}"), reason));
        }
        Ok(Self { code: code.clone(), framing: Framing::new(code, basis, interleave)? })
    }

    /// The data, with the parity of each frame after it.
    pub fn encode<S: Symbol>(&self, data: &[S]) -> Result<Vec<S>> {
        let mut sent = Vec::new();
        for (code, range) in self.parts(data, true)? {
            let n = code.length();
            let k = code.dimension();
            let start = sent.len();
            let mut messages = data[range].to_vec();
            self.unpack(&mut messages, k);
            sent.resize(start + messages.len() / k * n, S::default());
            Encoder::new(&code, Encoding::Systematic)?.encode_all(&messages, &mut sent[start..])?;
            self.pack(&mut sent[start..], n);
        }
        Ok(sent)
    }

    /// Corrects `received` in place, on all threads, and says what became of each word.
    ///
    /// The `erasures` are positions in the stream. The positions and codewords in an outcome are those of its word.
    pub fn decode<S: Symbol>(
        &self,
        choice: DecoderChoice,
        received: &mut [S],
        erasures: &[usize],
        progress: &Progress,
    ) -> Result<Vec<Outcome>> {
        let parts = self.parts(received, false)?;
        let mut erased = vec![false; if erasures.is_empty() { 0 } else { received.len() }];
        for &position in erasures {
            let outside =
                || Error::invalid("erasure", format!("{position} is no position in {} symbols", received.len()));
            *erased.get_mut(position).ok_or_else(outside)? = true;
        }
        let mut outcomes = Vec::new();
        for (code, range) in parts {
            let decoder = choice.build(&code)?;
            let words = &mut received[range.clone()];
            let mut erased = erased.get_mut(range);
            erased.iter_mut().for_each(|erased| self.framing.separate(erased, code.length()));
            self.unpack(words, code.length());
            let decoded = decode_batch(&*decoder, words, erased.as_deref(), None, progress);
            self.pack(words, code.length());
            outcomes.append(&mut decoded?);
        }
        Ok(outcomes)
    }

    /// The data in a stream, without its parity. Nothing is checked or corrected.
    pub fn message<S: Symbol>(&self, sent: &[S]) -> Result<Vec<S>> {
        let mut data = Vec::new();
        let interleave = self.framing.interleave();
        for (code, range) in self.parts(sent, false)? {
            let frames = sent[range].chunks(interleave * code.length());
            frames.for_each(|frame| data.extend_from_slice(&frame[..interleave * code.dimension()]));
        }
        Ok(data)
    }

    /// The whole frames and the short one, as far as there are any, each with its code.
    fn parts<S: Symbol>(&self, symbols: &[S], is_message: bool) -> Result<Vec<(Code, Range<usize>)>> {
        let code = &self.code;
        code.field().check_storage::<S>()?;
        code.field().check(symbols)?;
        let frame = self.framing.interleave() * if is_message { code.dimension() } else { code.length() };
        let whole = symbols.len() / frame * frame;
        let mut parts = Vec::from_iter((whole > 0).then(|| (code.clone(), 0..whole)));
        if whole < symbols.len() {
            parts.push((self.framing.last_code(code, symbols.len() - whole, is_message)?, whole..symbols.len()));
        }
        Ok(parts)
    }

    fn unpack<S: Symbol>(&self, frames: &mut [S], length: usize) {
        self.framing.separate(frames, length);
        self.framing.to_elements(frames);
    }

    fn pack<S: Symbol>(&self, words: &mut [S], length: usize) {
        self.framing.to_symbols(words);
        self.framing.weave(words, length);
    }
}
