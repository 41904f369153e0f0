//! A code with its decoders and its working memory, on words that lie in bytes.

use std::{ffi::c_uint, sync::OnceLock};

use hypcode::{
    Basis, BatchDecoder, BitOrder, Code, Decoder, DecoderChoice, Encoder, Encoding, Error, LlrFormat, Outcome,
    Progress, Result, SoftDecoder, SoftWord, Symbol,
    unstable::{ErasureLists, Framing, Packing, Pool, SoftFraming, encoding},
};

use crate::border::invalid;

/// A message is the codeword's own symbols at its message positions. A cyclic code or a subcode is so without the flag.
pub const HYPCODE_SYSTEMATIC: c_uint = 1;
/// A binary code has eight bits in a byte, the highest first. The message and the parity are each padded to whole bytes.
pub const HYPCODE_PACKED: c_uint = 2;
/// Symbols are in the dual basis of CCSDS.
pub const HYPCODE_DUAL_BASIS: c_uint = 4;
/// The LLR of a symbol's highest bit comes first.
pub const HYPCODE_HIGH_BIT_FIRST: c_uint = 8;
/// Past the radius, guess in microseconds by the decoder `stages`.
pub const HYPCODE_STAGES: c_uint = 16;
/// Past the radius, search by best effort, which starts with those stages.
pub const HYPCODE_BEST_EFFORT: c_uint = 32;

const ALL_FLAGS: c_uint = 2 * HYPCODE_BEST_EFFORT - 1;

/// The parameters of a code. A later release may add fields at the end.
#[repr(C)]
pub struct Parameters {
    /// The size of the alphabet.
    pub q: usize,
    /// The symbols in a word, n.
    pub length: usize,
    /// The symbols in a message, k.
    pub dimension: usize,
    /// It corrects t errors and e erasures whenever 2t + e is below this.
    pub distance: usize,
    /// The errors that it is sure to correct.
    pub radius: usize,
    /// The bytes of a word.
    pub word_size: usize,
    /// The bytes of a message.
    pub message_size: usize,
}

/// A code, with its decoders and their working memory.
pub struct Codec {
    pub parameters: Parameters,
    code: Code,
    storage: Storage,
    framing: Framing,
    llr_format: LlrFormat,
    encoding: Encoding,
    encoders: Pool<Encoder>,
    decoder: Box<dyn Decoder>,
    soft_decoder: OnceLock<SoftDecoder>,
    /// Nothing reads it or cancels it.
    progress: Progress,
}

/// What the numbers of a soft word are.
pub type SoftForm = fn(&[f64]) -> SoftWord<'_>;

/// How symbols lie in bytes.
#[derive(Clone, Copy)]
enum Storage {
    Bytes,
    /// Bytes that must be translated to elements.
    DualBasis,
    Pairs,
    Packed {
        words: Packing,
        messages: Packing,
    },
}

impl Codec {
    /// `text` is a name, or the text of a code file.
    pub fn new(text: &str, flags: c_uint) -> Result<Self> {
        if flags & !ALL_FLAGS != 0 {
            return Err(invalid("flags", format!("{:#x} is no flag of this release", flags & !ALL_FLAGS)));
        }
        let has = |flag: c_uint| flags & flag != 0;
        let code = match text {
            _ if text.contains('"') => Code::from_json(text),
            _ if text.ends_with(".json") => {
                Err(invalid("name", format!("{text:?} is a path: give the text of that file")))
            }
            _ => text.parse(),
        }?;
        let q = code.field().order();
        let framing = Framing::new(&code, if has(HYPCODE_DUAL_BASIS) { Basis::Dual } else { Basis::Conventional }, 1)?;
        let storage = match q {
            _ if has(HYPCODE_PACKED) => {
                Storage::Packed { words: Packing::of_words(&code)?, messages: Packing::of_messages(&code)? }
            }
            _ if has(HYPCODE_DUAL_BASIS) => Storage::DualBasis,
            ..=256 => Storage::Bytes,
            _ => Storage::Pairs,
        };
        let [word_size, message_size] = match storage {
            Storage::Bytes | Storage::DualBasis => [code.length(), code.dimension()],
            Storage::Pairs => [2 * code.length(), 2 * code.dimension()],
            Storage::Packed { words, messages } => [words.bytes(), messages.bytes()],
        };
        let encoding = encoding(&code, has(HYPCODE_SYSTEMATIC));
        let encoders = Pool::of(Encoder::new(&code, encoding)?);
        let choice = DecoderChoice::new().stages(has(HYPCODE_STAGES)).best_effort(has(HYPCODE_BEST_EFFORT));
        let bit_order = if has(HYPCODE_HIGH_BIT_FIRST) { BitOrder::High } else { BitOrder::Low };
        Ok(Self {
            parameters: Parameters {
                q,
                length: code.length(),
                dimension: code.dimension(),
                distance: code.distance(),
                radius: code.radius(),
                word_size,
                message_size,
            },
            decoder: choice.build(&code)?,
            code,
            storage,
            framing,
            llr_format: LlrFormat::new().bit_order(bit_order),
            encoding,
            encoders,
            soft_decoder: OnceLock::new(),
            progress: Progress::new(),
        })
    }

    /// The number of words in so many bytes.
    pub fn count_words(&self, size: usize) -> Result<usize> {
        let word_size = self.parameters.word_size;
        if size.is_multiple_of(word_size) {
            return Ok(size / word_size);
        }
        Err(invalid("size", format!("{size} bytes are no whole number of words, which have {word_size} each")))
    }

    fn check_one_word(&self, word: &[u8]) -> Result<()> {
        let expected = self.parameters.word_size;
        if word.len() == expected {
            return Ok(());
        }
        Err(invalid("size", format!("{} bytes for the word: expected {expected}", word.len())))
    }

    /// The number of words, if there are as many messages.
    fn count_pairs(&self, words: &[u8], messages: &[u8]) -> Result<usize> {
        let count = self.count_words(words.len())?;
        let Parameters { word_size, message_size, .. } = self.parameters;
        if messages.len() == count * message_size {
            return Ok(count);
        }
        let reason = format!(
            "{} bytes of messages and {} of words are not as many of each: a message has {message_size}, and a word {word_size}",
            messages.len(),
            words.len()
        );
        Err(invalid("sizes", reason))
    }

    /// Refuses a symbol outside the field, before anything is written.
    fn check_symbols(&self, bytes: &[u8]) -> Result<()> {
        match self.storage {
            Storage::Bytes => self.code.field().check(bytes),
            Storage::Pairs => self.code.field().check(pairs(bytes)?),
            Storage::DualBasis | Storage::Packed { .. } => Ok(()),
        }
    }

    fn with_encoder<R>(&self, work: impl FnOnce(&mut Encoder) -> R) -> R {
        self.encoders.with(|| Encoder::new(&self.code, self.encoding).expect("the first was made"), work)
    }

    /// Writes the codewords of messages that lie back to back.
    pub fn encode(&self, messages: &[u8], codewords: &mut [u8]) -> Result<()> {
        let count = self.count_pairs(codewords, messages)?;
        self.check_symbols(messages)?;
        self.with_encoder(|encoder| match self.storage {
            Storage::Bytes => encoder.encode_all(messages, codewords),
            Storage::Pairs => encoder.encode_all(pairs(messages)?, pairs_mut(codewords)?),
            Storage::DualBasis => {
                let mut elements = messages.to_vec();
                self.framing.to_elements(&mut elements);
                encoder.encode_all(&elements, codewords).map(|()| self.framing.to_symbols(codewords))
            }
            Storage::Packed { words, messages: packing } => {
                let each = || (0..count).map(|index| &messages[index * packing.bytes()..][..packing.bytes()]);
                each().try_for_each(|message| packing.check_message(message))?;
                let mut pairs = each().zip(codewords.chunks_mut(words.bytes()));
                pairs.try_for_each(|(message, codeword)| encoder.encode_packed(message, codeword))
            }
        })
    }

    /// The inverse, which takes on trust that they are codewords.
    pub fn message(&self, codewords: &[u8], messages: &mut [u8]) -> Result<()> {
        self.count_pairs(codewords, messages)?;
        self.check_symbols(codewords)?;
        let Parameters { word_size, message_size, .. } = self.parameters;
        let mut pairs = codewords.chunks(word_size).zip(messages.chunks_mut(message_size.max(1)));
        self.with_encoder(|encoder| {
            pairs.try_for_each(|(codeword, message)| self.one_message(encoder, codeword, message))
        })
    }

    fn one_message(&self, encoder: &mut Encoder, codeword: &[u8], message: &mut [u8]) -> Result<()> {
        match self.storage {
            Storage::Bytes => encoder.message(codeword, message),
            Storage::Pairs => encoder.message(pairs(codeword)?, pairs_mut(message)?),
            Storage::DualBasis => {
                let mut elements = codeword.to_vec();
                self.framing.to_elements(&mut elements);
                encoder.message(&elements, message).map(|()| self.framing.to_symbols(message))
            }
            Storage::Packed { words, messages } => {
                let mut bits = vec![0_u8; words.bits() + messages.bits()];
                let (codeword_bits, message_bits) = bits.split_at_mut(words.bits());
                words.unpack(codeword, codeword_bits);
                encoder.message(codeword_bits, message_bits).map(|()| messages.pack(message_bits, message))
            }
        }
    }

    /// Decodes one word in place, and shows `visit` what became of it.
    pub fn decode(&self, word: &mut [u8], erasures: &[usize], visit: impl FnOnce(&Outcome)) -> Result<()> {
        self.check_one_word(word)?;
        let mut decoder = BatchDecoder::new(&*self.decoder);
        let progress = &self.progress;
        self.framing.to_elements(word);
        let outcome = match self.storage {
            Storage::Bytes | Storage::DualBasis => decoder.decode(word, erasures, None, progress),
            Storage::Pairs => decoder.decode(pairs_mut(word)?, erasures, None, progress),
            Storage::Packed { .. } => decoder.decode_packed(word, erasures, progress),
        };
        self.framing.to_symbols(word);
        outcome.map(visit)
    }

    /// The same for words that lie back to back. `erased` has a byte for each symbol.
    pub fn decode_batch(&self, words: &mut [u8], erased: Option<&[u8]>, mut visit: impl FnMut(&Outcome)) -> Result<()> {
        self.count_words(words.len())?;
        self.check_symbols(words)?;
        let mut erasures = ErasureLists::default();
        erasures.push_masks(erased.unwrap_or_default(), self.parameters.length);
        let mut decoder = BatchDecoder::new(&*self.decoder);
        self.framing.to_elements(words);
        let decoded = match self.storage {
            Storage::Bytes | Storage::DualBasis => self.decode_all(&mut decoder, words, &erasures, visit),
            Storage::Pairs => self.decode_all(&mut decoder, pairs_mut(words)?, &erasures, visit),
            Storage::Packed { words: packing, .. } => {
                words.chunks_mut(packing.bytes()).enumerate().try_for_each(|(index, word)| {
                    decoder.decode_packed(word, erasures.of(index), &self.progress).map(&mut visit)
                })
            }
        };
        self.framing.to_symbols(words);
        decoded
    }

    fn decode_all<S: Symbol>(
        &self,
        decoder: &mut BatchDecoder,
        words: &mut [S],
        erasures: &ErasureLists,
        mut visit: impl FnMut(&Outcome),
    ) -> Result<()> {
        decoder.decode_all_with_erasures(words, erasures, &self.progress, |_, outcome| {
            visit(outcome);
            Ok(())
        })
    }

    /// Refuses any other number of numbers than a soft word of this form has.
    pub fn check_soft_count(&self, form: SoftForm, count: usize) -> Result<()> {
        let expected = form(&[]).length_for(&self.code)?;
        if count == expected { Ok(()) } else { Err(Error::WrongLength { name: "soft word", found: count, expected }) }
    }

    /// Makes `word` the likeliest codeword found for the right count of numbers, or else their hard decisions.
    pub fn decode_soft(
        &self,
        form: SoftForm,
        numbers: &[f64],
        word: &mut [u8],
        visit: impl FnOnce(&Outcome),
    ) -> Result<()> {
        self.check_one_word(word)?;
        let soft = form(numbers);
        let format = if matches!(soft, SoftWord::Llrs(_)) { self.llr_format } else { LlrFormat::new() };
        let framing = SoftFraming::new(&self.code, self.framing, soft, format)?;
        framing.check(numbers)?;
        let mut buffer = Vec::new();
        let soft = framing.words(numbers, 0..1, &mut buffer);

        let mut decoder = BatchDecoder::new(self.soft_decoder.get_or_init(|| SoftDecoder::new(&self.code)));
        let progress = &self.progress;
        let outcome = match self.storage {
            Storage::Bytes | Storage::DualBasis => decoder.decode_soft(soft, word, progress)?,
            Storage::Pairs => decoder.decode_soft(soft, pairs_mut(word)?, progress)?,
            Storage::Packed { words, .. } => {
                let mut bits = vec![0_u8; words.bits()];
                decoder.decode_soft(soft, &mut bits, progress).inspect(|_| words.pack(&bits, word))?
            }
        };
        self.framing.to_symbols(word);
        visit(outcome);
        Ok(())
    }
}

const MISALIGNED: &str = "past q = 256 they are uint16_t, and must be aligned to 2 bytes";

fn pairs(bytes: &[u8]) -> Result<&[u16]> {
    if bytes.is_empty() { Ok(&[]) } else { bytemuck::try_cast_slice(bytes).map_err(|_| invalid("symbols", MISALIGNED)) }
}

fn pairs_mut(bytes: &mut [u8]) -> Result<&mut [u16]> {
    if bytes.is_empty() {
        return Ok(&mut []);
    }
    bytemuck::try_cast_slice_mut(bytes).map_err(|_| invalid("symbols", MISALIGNED))
}
