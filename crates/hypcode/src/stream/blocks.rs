//! The codes of a stream's blocks, with what encodes and decodes them.
//!
//! A program may hand over one word at a time, and making those anew would then take longer than the word does.

use std::sync::{Arc, Mutex, OnceLock};

use crate::{
    code::{Code, Encoder, Encoding, Packing},
    decode::{decoder::Decoder, select::DecoderChoice},
    error::Result,
    work::{Pool, lock_soon},
};

/// The last value that was made, with its key.
#[derive(Debug)]
struct Last<K, V>(Mutex<Option<(K, V)>>);

impl<K, V> Default for Last<K, V> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<K: PartialEq, V: Clone> Last<K, V> {
    fn get(&self, key: K, make: impl FnOnce() -> Result<V>) -> Result<V> {
        if let Some((_, value)) =
            lock_soon(&self.0).as_deref().and_then(Option::as_ref).filter(|(known, _)| *known == key)
        {
            return Ok(value.clone());
        }
        let value = make()?;
        // The one before is dropped after the lock is.
        let _before = lock_soon(&self.0).map(|mut last| last.replace((key, value.clone())));
        Ok(value)
    }
}

#[derive(Debug)]
pub(super) struct BlockCode {
    pub code: Code,
    /// That of its words, which only a packed stream asks for.
    packing: OnceLock<Packing>,
    encoders: Pool<Encoder>,
    decoder: Last<DecoderChoice, Arc<dyn Decoder>>,
}

impl BlockCode {
    /// The code has a systematic encoder.
    fn new(code: Code) -> Arc<Self> {
        Arc::new(Self { code, packing: OnceLock::new(), encoders: Pool::default(), decoder: Last::default() })
    }

    /// How its words are packed.
    pub fn words(&self) -> Packing {
        *self.packing.get_or_init(|| Packing::of_words(&self.code).expect("a packed stream is binary"))
    }

    /// How its messages are.
    pub fn messages(&self) -> Packing {
        Packing::of_messages(&self.code).expect("a packed stream is binary")
    }

    pub fn with_encoder<R>(&self, work: impl FnOnce(&mut Encoder) -> R) -> R {
        self.encoders.with(|| Encoder::new(&self.code, Encoding::Systematic).expect("a stream is systematic"), work)
    }

    pub fn decoder(&self, choice: DecoderChoice) -> Result<Arc<dyn Decoder>> {
        self.decoder.get(choice, || Ok(choice.build(&self.code)?.into()))
    }
}

#[derive(Debug)]
pub(super) struct BlockCodes {
    pub whole: Arc<BlockCode>,
    /// That of the last short block of words, and of messages, by its size.
    short: [Last<usize, Arc<BlockCode>>; 2],
}

impl BlockCodes {
    pub fn new(code: &Code) -> Self {
        Self { whole: BlockCode::new(code.clone()), short: Default::default() }
    }

    /// The whole blocks among so many symbols and the short one, as far as there are any, each with its code.
    ///
    /// `shorten` gives the code of a block of fewer than `block` symbols.
    pub fn parts(
        &self,
        symbols: usize,
        block: usize,
        is_message: bool,
        shorten: impl FnOnce(usize) -> Result<Code>,
    ) -> Result<Vec<Part>> {
        let rest = symbols % block;
        let whole = symbols - rest;
        let mut parts = Vec::from_iter((whole > 0).then(|| (self.whole.clone(), 0..whole)));
        if rest > 0 {
            let short = self.short[usize::from(is_message)].get(rest, || shorten(rest).map(BlockCode::new))?;
            parts.push((short, whole..symbols));
        }
        Ok(parts)
    }
}

/// Some blocks of one code, and where they lie in a stream.
pub(super) type Part = (Arc<BlockCode>, std::ops::Range<usize>);
