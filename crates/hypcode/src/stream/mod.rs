//! Data of any length under a cyclic Reed-Solomon or BCH code, laid out as other programs lay it out.

mod basis;
mod batch;
mod blocks;
mod framing;
mod llr;
mod misreading;
mod packed;
mod randomizer;
mod soft;

use std::sync::Arc;

pub use basis::Basis;
use blocks::{BlockCodes, Part};
pub use framing::Framing;
pub use llr::{BitOrder, LlrFormat, LlrType};
pub use misreading::{FormatSearch, Misreading};
pub use randomizer::Randomizer;
pub use soft::SoftFraming;

use crate::{
    code::{Code, Packing},
    decode::{
        batch::{Outcome, decode_batch, is_brief},
        select::DecoderChoice,
        soft_word::SoftWord,
    },
    error::{Error, Result},
    kernel::{ByWidth, Symbol},
    work::Progress,
};

/// Cuts data into the messages of a [cyclic](Code::cyclic) code, and joins their codewords.
///
/// A last block that is short makes a shortened word, as in reedsolo. Words may be interleaved, randomized, and in
/// another basis, as in CCSDS. It also takes BCH codes, and those of FX.25, whose last block must be whole.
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
    blocks: Arc<BlockCodes>,
    framing: Framing,
    is_packed: bool,
}

/// What [`Stream::decode_soft`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SoftStreamDecoding<S> {
    /// The stream as it was sent, for [`Stream::message`]. A word that failed has its hard decisions.
    pub codewords: Vec<S>,
    /// What became of each word. The positions in an outcome are those of its word.
    pub outcomes: Vec<Outcome>,
    /// A word that failed, and decodes in another format. Only a few are tried.
    pub misreading: Option<Misreading>,
}

impl Stream {
    /// Words back to back, in the conventional basis.
    pub fn new(code: &Code) -> Result<Self> {
        Self::framed(code, Basis::Conventional, 1)
    }

    /// Frames of `interleave` words, symbol by symbol in turn. Data and parity are both in `basis`.
    pub fn framed(code: &Code, basis: Basis, interleave: usize) -> Result<Self> {
        if !is_streamable(code) {
            let reason = "it takes a cyclic code, such as ccsds or rs:q=256,n=255,k=223,fcr=0";
            return Err(Error::unsupported(format!("a stream of {code}"), reason));
        }
        let framing = Framing::new(code, basis, interleave)?;
        Ok(Self { blocks: Arc::new(BlockCodes::new(code)), framing, is_packed: false })
    }

    /// Words of a binary code back to back, with eight bits in a byte, as [`Encoder::encode_packed`](crate::Encoder::encode_packed) writes them.
    ///
    /// Its symbols are then those bytes, in `u8`. Its erasures count the bits of the words, without their padding.
    ///
    /// ```
    /// use hypcode::{DecoderChoice, Progress, Stream};
    ///
    /// let stream = Stream::packed(&"bch:k=4096,t=8".parse()?)?;
    /// let mut sent = stream.encode(&[0x55_u8; 1024])?;
    /// assert_eq!(sent.len(), 2 * (512 + 13));
    /// sent[0] ^= 0xff;
    /// assert_eq!(stream.decode(DecoderChoice::new(), &mut sent, &[], &Progress::new())?[0].errors.len(), 8);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn packed(code: &Code) -> Result<Self> {
        Packing::of_words(code)?;
        Ok(Self { is_packed: true, ..Self::new(code)? })
    }

    /// The same stream, with a sequence added to each frame as it is sent. The data is without it.
    pub fn with_randomizer(self, randomizer: impl Into<Option<Randomizer>>) -> Result<Self> {
        Ok(Self { framing: self.framing.with_randomizer(self.code(), randomizer.into())?, ..self })
    }

    /// The data, with the parity of each frame after it.
    pub fn encode<S: Symbol>(&self, data: &[S]) -> Result<Vec<S>> {
        if self.is_packed {
            return Ok(as_symbols(packed::encode(&self.blocks, as_bytes(S::tag(data))?)?));
        }
        let mut sent = Vec::new();
        for (block, range) in self.parts_of(data, true)? {
            let n = block.code.length();
            let k = block.code.dimension();
            let start = sent.len();
            let mut messages = data[range].to_vec();
            self.framing.separate(&mut messages, k);
            self.framing.to_elements(&mut messages);
            sent.resize(start + messages.len() / k * n, S::default());
            block.with_encoder(|encoder| encoder.encode_all(&messages, &mut sent[start..]))?;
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
        if self.is_packed {
            return packed::decode(&self.blocks, choice, as_bytes(S::tag_mut(received))?, erasures, progress);
        }
        let parts = self.parts_of(received, false)?;
        let mut erased = vec![false; if erasures.is_empty() { 0 } else { received.len() }];
        for &position in erasures {
            let outside =
                || Error::invalid("erasure", format!("{position} is no position in {} symbols", received.len()));
            *erased.get_mut(position).ok_or_else(outside)? = true;
        }
        let mut outcomes = Vec::new();
        for (block, range) in parts {
            let code = &block.code;
            let decoder = block.decoder(choice)?;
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

    /// Finds the likeliest words for the soft symbols of a stream, in the order sent, on all threads.
    ///
    /// Of `choice` it takes the effort. The `format` is that of LLRs; log-likelihoods take only the default.
    ///
    /// ```
    /// use hypcode::{Basis, BitOrder, DecoderChoice, LlrFormat, LlrType, Progress, Randomizer, SoftWord, Stream};
    ///
    /// let stream = Stream::framed(&"ccsds".parse()?, Basis::Dual, 2)?.with_randomizer(Randomizer::Ccsds)?;
    /// let sent = stream.encode(b"telemetry!")?;
    /// let level = |byte: u8, bit: u8| if byte >> bit & 1 == 1 { 200 } else { 55 };
    /// let capture: Vec<u8> = sent.iter().flat_map(|&byte| (0..8).rev().map(move |bit| level(byte, bit))).collect();
    ///
    /// let llrs = LlrType::U8.read(&capture)?;
    /// let format = LlrFormat::new().bit_order(BitOrder::High);
    /// let found = stream.decode_soft::<u8>(DecoderChoice::new(), SoftWord::Llrs(&llrs), format, &Progress::new())?;
    /// assert_eq!(stream.message(&found.codewords)?, b"telemetry!");
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn decode_soft<S: Symbol>(
        &self,
        choice: DecoderChoice,
        soft: SoftWord<'_>,
        format: LlrFormat,
        progress: &Progress,
    ) -> Result<SoftStreamDecoding<S>> {
        self.code().field().check_storage::<S>()?;
        let whole = SoftFraming::new(self.code(), self.framing, soft, format)?;
        let numbers = soft.numbers();
        let width = whole.symbol_numbers();
        let parts = self.parts(whole.symbols_in(numbers.len())?, false)?;
        whole.check(numbers)?;

        let mut codewords = vec![S::default(); numbers.len() / width];
        let mut outcomes = Vec::new();
        let mut search = FormatSearch::default();
        let mut bytes = Vec::new();
        for (block, range) in parts {
            let code = &block.code;
            let part = whole.for_code(code);
            let frames = &numbers[range.start * width..range.end * width];
            let words = &mut codewords[range];
            let decoder = block.decoder(choice.soft(true))?;
            outcomes.append(&mut part.decode(
                &*decoder,
                frames,
                words,
                outcomes.len() as u64,
                &mut search,
                progress,
            )?);
            self.pack(words, code.length());
            if self.is_packed {
                packed::pack(block.words(), words, &mut bytes);
            }
        }
        let codewords = if self.is_packed { as_symbols(bytes) } else { codewords };
        Ok(SoftStreamDecoding { codewords, outcomes, misreading: search.found() })
    }

    /// The data in a stream, without its parity. Nothing is checked or corrected.
    pub fn message<S: Symbol>(&self, sent: &[S]) -> Result<Vec<S>> {
        if self.is_packed {
            return Ok(as_symbols(packed::message(&self.blocks, as_bytes(S::tag(sent))?)?));
        }
        let mut data = Vec::new();
        let interleave = self.framing.interleave();
        for (block, range) in self.parts_of(sent, false)? {
            let code = &block.code;
            for frame in sent[range].chunks(interleave * code.length()) {
                let symbols = frame[..interleave * code.dimension()].iter().enumerate();
                data.extend(symbols.map(|(place, symbol)| S::of(symbol.get() ^ u16::from(self.framing.mask(place)))));
            }
        }
        Ok(data)
    }

    /// Whether the default decoder takes so many symbols in a moment, and on the calling thread. No promise covers it.
    #[doc(hidden)]
    pub fn is_brief(&self, symbols: usize) -> bool {
        let whole = &self.blocks.whole;
        let words = symbols.div_ceil(if self.is_packed { whole.words().bytes() } else { whole.code.length() });
        whole.decoder(DecoderChoice::new()).is_ok_and(|decoder| is_brief(&*decoder, words))
    }

    /// That of a whole block.
    fn code(&self) -> &Code {
        &self.blocks.whole.code
    }

    /// Checks the symbols, and cuts them into [`parts`](Self::parts).
    fn parts_of<S: Symbol>(&self, symbols: &[S], is_message: bool) -> Result<Vec<Part>> {
        self.code().field().check_storage::<S>()?;
        self.code().field().check(symbols).map_err(|error| match self.code().field().order() {
            2 => Error::invalid("stream", format!("{error}. Each symbol is one bit, unless the stream is packed")),
            _ => error,
        })?;
        self.parts(symbols.len(), is_message)
    }

    /// The whole frames and the short one, as far as there are any, each with its code.
    fn parts(&self, symbols: usize, is_message: bool) -> Result<Vec<Part>> {
        let code = self.code();
        let frame = self.framing.interleave() * if is_message { code.dimension() } else { code.length() };
        self.blocks.parts(symbols, frame, is_message, |rest| self.framing.last_code(code, rest, is_message))
    }

    fn unpack<S: Symbol>(&self, frames: &mut [S], length: usize) {
        self.framing.separate(frames, length);
        self.framing.to_elements(frames);
        self.framing.randomize(frames, length, 0);
    }

    fn pack<S: Symbol>(&self, words: &mut [S], length: usize) {
        self.framing.randomize(words, length, 0);
        self.framing.to_symbols(words);
        self.framing.weave(words, length);
    }
}

/// Whether a [`Stream`] takes the code.
pub fn is_streamable(code: &Code) -> bool {
    code.parent().roots().is_some() && code.dimension() > 0 && code.starts_with_message()
}

fn as_bytes<B, W>(symbols: ByWidth<B, W>) -> Result<B> {
    match symbols {
        ByWidth::Byte(bytes) => Ok(bytes),
        ByWidth::Wide(_) => Err(Error::invalid("symbol type", "a packed stream is made of bytes: use u8")),
    }
}

fn as_symbols<S: Symbol>(bytes: Vec<u8>) -> Vec<S> {
    bytes.into_iter().map(|byte| S::of(byte.into())).collect()
}
