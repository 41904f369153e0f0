//! Messages to codewords and back, one axis at a time.

use std::{fmt, ops::Range, sync::Arc};

use super::{
    parity::ParityMatrix,
    positions::{gather, scatter},
    subcode::SubcodeEncoder,
    transforms::Transforms,
};
use crate::{
    code::{Code, grid::Axes, packing::Packing},
    error::{Error, Result, check_length, check_whole},
    kernel::{Buffer, ByWidth, Symbol, Symbols, SymbolsMut, by_width, convert, write_as},
    transform::Axis,
    work::{
        Cancelled,
        cut_offs::{FEWEST_TOGETHER, TOGETHER},
    },
};

/// What the symbols of a message are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// The coefficients of the code's monomials, exponents in lexicographic order.
    #[default]
    Coefficients,
    /// The codeword's own symbols at the [`message_positions`](Code::message_positions). For downset codes and subcodes.
    Systematic,
}

/// The encoding of `code` that the flag `systematic` stands for.
pub fn encoding(code: &Code, systematic: bool) -> Encoding {
    if systematic { Encoding::Systematic } else { code.encoding() }
}

/// How many words to hand [`Encoder::encode_all`] at a time: enough for the lanes, and few enough for the cache.
pub fn encoding_group(code: &Code, encoding: Encoding) -> usize {
    let k = code.dimension();
    let go_together = by_width!(code.grid.axes(), axes => axis_for_lanes(axes, k, encoding).is_some());
    if go_together && !code.is_subcode() { TOGETHER } else { 1 }
}

/// The one axis of a code of dimension k, if its words are encoded faster with each in a lane than one by one.
fn axis_for_lanes<S: Symbol>(axes: &Axes<S>, k: usize, encoding: Encoding) -> Option<&Arc<Axis<S>>> {
    let [axis] = &axes[..] else { return None };
    (encoding == Encoding::Systematic && k > 0 && axis.prefers_together(axis.side() - k)).then_some(axis)
}

impl Code {
    /// What [`encode`](Self::encode) takes a message to be: systematic in a [`cyclic`](Self::cyclic) code and in a
    /// subcode, and the coefficients in any other.
    pub fn encoding(&self) -> Encoding {
        if self.roots.is_some() || self.is_subcode() { Encoding::Systematic } else { Encoding::Coefficients }
    }

    /// The values of the polynomial whose coefficients are `message`; in a cyclic code or a subcode, the
    /// systematic codeword.
    ///
    /// ```
    /// let code = hypcode::Code::reed_solomon(5, 1)?;
    /// assert_eq!(code.encode(&[1, 2])?, [1, 3, 0, 2, 4]); // 1 + 2x
    /// assert_eq!(code.message(&[1, 3, 0, 2, 4])?, [1, 2]);
    /// assert_eq!(code.encode_systematic(&[1, 3])?, [1, 3, 0, 2, 4]);
    /// assert_eq!(code.message_systematic(&[1, 3, 0, 2, 4])?, [1, 3]);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn encode(&self, message: &[u16]) -> Result<Vec<u16>> {
        self.encode_as(self.encoding(), message)
    }

    /// The codeword that holds `message` at the [`message_positions`](Self::message_positions).
    pub fn encode_systematic(&self, message: &[u16]) -> Result<Vec<u16>> {
        self.encode_as(Encoding::Systematic, message)
    }

    /// The inverse of [`encode`](Self::encode). A word that is no codeword is an error.
    pub fn message(&self, codeword: &[u16]) -> Result<Vec<u16>> {
        self.message_as(self.encoding(), codeword)
    }

    /// The inverse of [`encode_systematic`](Self::encode_systematic). A word that is no codeword is an error.
    pub fn message_systematic(&self, codeword: &[u16]) -> Result<Vec<u16>> {
        self.message_as(Encoding::Systematic, codeword)
    }

    pub(crate) fn encode_as(&self, encoding: Encoding, message: &[u16]) -> Result<Vec<u16>> {
        let mut codeword = vec![0; self.length()];
        Encoder::new(self, encoding)?.encode(message, &mut codeword)?;
        Ok(codeword)
    }

    fn message_as(&self, encoding: Encoding, codeword: &[u16]) -> Result<Vec<u16>> {
        let mut encoder = Encoder::new(self, encoding)?;
        if !self.contains(codeword)? {
            return Err(Error::NotACodeword);
        }
        let mut message = vec![0; self.dimension()];
        encoder.message(codeword, &mut message)?;
        Ok(message)
    }
}

/// Encodes many words with no allocation after the first word or batch. Make one for each thread.
///
/// ```
/// use hypcode::{Code, Encoder, Encoding};
///
/// let code = Code::hyperbolic(256, 513, 2)?;
/// let mut encoder = Encoder::new(&code, Encoding::Systematic)?;
/// let (message, mut codeword) = (vec![7_u8; code.dimension()], vec![0_u8; code.length()]);
/// encoder.encode(&message, &mut codeword)?;
/// assert_eq!(codeword[..100], message[..100]);
/// # Ok::<(), hypcode::Error>(())
/// ```
pub struct Encoder {
    code: Code,
    encoding: Encoding,
    positions: Vec<Range<usize>>,
    memory: ByWidth<EncoderMemory<u8>, EncoderMemory<u16>>,
    subcode: Option<Box<SubcodeEncoder>>,
    packed: Option<PackedMemory>,
}

impl Encoder {
    /// An encoder for `code`.
    pub fn new(code: &Code, encoding: Encoding) -> Result<Self> {
        match encoding {
            Encoding::Coefficients => code.require_monomial("encoding by coefficients")?,
            Encoding::Systematic if code.is_downset() || code.is_subcode() => {}
            Encoding::Systematic => {
                let reason = "its exponents are not a downset, so their positions need not determine a codeword";
                return Err(Error::unsupported(format!("systematic encoding of {code}"), reason));
            }
        }
        let subcode = code.subcode.as_ref().map(|subcode| Box::new(SubcodeEncoder::new(&subcode.plan)));
        let memory = by_width!(map code.grid.axes(), axes => EncoderMemory {
            transforms: Transforms::new(axes),
            parity: None,
            word: Buffer::default(),
        });
        Ok(Self { code: code.clone(), encoding, positions: code.message_positions(), memory, subcode, packed: None })
    }

    /// Writes the codeword of `message`.
    pub fn encode<S: Symbol>(&mut self, message: &[S], codeword: &mut [S]) -> Result<()> {
        check_length("message", message.len(), self.code.dimension())?;
        check_length("codeword", codeword.len(), self.code.length())?;
        self.code.field().check_storage::<S>()?;
        self.code.field().check(message)?;
        Ok(self.encode_checked(S::tag(message), S::tag_mut(codeword))?)
    }

    fn encode_checked(&mut self, message: Symbols, codeword: SymbolsMut) -> Result<(), Cancelled> {
        if let (Some(encoder), Some(subcode)) = (&mut self.subcode, &self.code.subcode) {
            return by_width!(codeword, codeword => by_width!(message, message => encoder.encode(&subcode.plan, message, codeword)));
        }
        let code = &self.code.closure;
        by_width!(&mut self.memory, EncoderMemory { transforms, word, .. } => {
            by_width!(codeword, codeword => write_as(codeword, word, |word| {
                by_width!(message, message => scatter(&self.positions, message, word));
                match self.encoding {
                    Encoding::Coefficients => transforms.evaluate(code, word),
                    Encoding::Systematic => transforms.complete(code, word),
                }
            }))
        })
    }

    /// [`encode`](Self::encode) for messages that lie back to back, into as many codewords.
    ///
    /// Short systematic Reed-Solomon words go several times faster this way, since each takes a lane of a vector.
    ///
    /// ```
    /// use hypcode::{Code, Encoder};
    ///
    /// let code: Code = "dvb".parse()?;
    /// let (messages, mut packets) = (vec![7_u8; 100 * 188], vec![0_u8; 100 * 204]);
    /// Encoder::new(&code, code.encoding())?.encode_all(&messages, &mut packets)?;
    /// assert!(code.contains(&Vec::from_iter(packets[..204].iter().map(|&byte| byte.into())))?);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn encode_all<S: Symbol>(&mut self, messages: &[S], codewords: &mut [S]) -> Result<()> {
        let n = self.code.length();
        let k = self.code.dimension();
        check_whole(codewords.len(), n)?;
        check_length("batch of messages", messages.len(), codewords.len() / n * k)?;
        self.code.field().check_storage::<S>()?;
        for (group, words) in codewords.chunks_mut(TOGETHER * n).enumerate() {
            let messages = &messages[group * TOGETHER * k..][..words.len() / n * k];
            if words.len() < FEWEST_TOGETHER * n || !self.encode_together(S::tag(messages), S::tag_mut(words)) {
                let mut words = words.chunks_mut(n).enumerate();
                words.try_for_each(|(index, word)| self.encode(&messages[index * k..][..k], word))?;
            }
        }
        Ok(())
    }

    /// Returns false if the words are better taken one by one. So are those with a symbol that an error must name.
    fn encode_together(&mut self, messages: Symbols, codewords: SymbolsMut) -> bool {
        let n = self.code.length();
        let k = self.code.dimension();
        by_width!(&mut self.memory, EncoderMemory { transforms, parity, word } => {
            let axis = axis_for_lanes(&transforms.axes, k, self.encoding).filter(|_| self.subcode.is_none());
            let Some(axis) = axis else { return false };
            if by_width!(&messages, messages => self.code.field().check(messages)).is_err() {
                return false;
            }
            let parity = parity.get_or_insert_with(|| ParityMatrix::new(axis, k));
            by_width!(codewords, codewords => write_as(codewords, word, |words| {
                for (index, word) in words.chunks_mut(n).enumerate() {
                    by_width!(&messages, messages => convert(&mut word[..k], &messages[index * k..][..k]));
                }
                parity.complete(words);
            }));
        });
        true
    }

    /// [`encode`](Self::encode) for a binary code, with eight bits in a byte, the highest first.
    ///
    /// The message is padded with zeros to whole bytes. So is the parity, if the code's words start with their message, and
    /// else the whole word. A BCH code works on the bytes as they are.
    ///
    /// ```
    /// use hypcode::{Code, Encoder};
    ///
    /// let code = Code::bch(31, 21)?;
    /// let mut codeword = [0; 5];
    /// Encoder::new(&code, code.encoding())?.encode_packed(&[0x7c, 0xd2, 0x10], &mut codeword)?;
    /// assert_eq!(codeword, [0x7c, 0xd2, 0x10, 0xbb, 0x00]); // POCSAG's 0x7CD215D8, less its last bit
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn encode_packed(&mut self, message: &[u8], codeword: &mut [u8]) -> Result<()> {
        let mut memory = self.packed.take().map_or_else(|| PackedMemory::new(&self.code), Ok)?;
        let encoded = self.encode_packed_in(&mut memory, message, codeword);
        self.packed = Some(memory);
        encoded
    }

    fn encode_packed_in(&mut self, memory: &mut PackedMemory, message: &[u8], codeword: &mut [u8]) -> Result<()> {
        let PackedMemory { messages, words, bits, remainder } = memory;
        messages.check_message(message)?;
        check_length("packed codeword", codeword.len(), words.bytes())?;
        if let Some(generator) = self.code.bit_generator() {
            let (start, parity) = codeword.split_at_mut(message.len());
            start.copy_from_slice(message);
            generator.write_parity(message, messages.bits(), remainder, parity);
            return Ok(());
        }
        bits.resize(messages.bits() + words.bits(), 0);
        let (message_bits, codeword_bits) = bits.split_at_mut(messages.bits());
        messages.unpack(message, message_bits);
        self.encode(message_bits, codeword_bits)?;
        words.pack(codeword_bits, codeword);
        Ok(())
    }

    /// Writes the message of `codeword`, taking on trust that it is one, as a decoder's output is.
    pub fn message<S: Symbol>(&mut self, codeword: &[S], message: &mut [S]) -> Result<()> {
        self.code.check_word(codeword)?;
        check_length("message", message.len(), self.code.dimension())?;
        match self.encoding {
            Encoding::Systematic => gather(&self.positions, codeword, message),
            Encoding::Coefficients => self.interpolate(S::tag(codeword), S::tag_mut(message))?,
        }
        Ok(())
    }

    fn interpolate(&mut self, codeword: Symbols, message: SymbolsMut) -> Result<(), Cancelled> {
        by_width!(&mut self.memory, EncoderMemory { transforms, word, .. } => {
            by_width!(codeword, codeword => word.assign(codeword));
            transforms.interpolate(&self.code.closure, word)?;
            by_width!(message, message => gather(&self.positions, word, message));
        });
        Ok(())
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("code", &self.code).field("encoding", &self.encoding).finish_non_exhaustive()
    }
}

struct EncoderMemory<S> {
    transforms: Transforms<S>,
    /// Made when words first come together.
    parity: Option<ParityMatrix<S>>,
    /// Room for a word that comes in the other width.
    word: Buffer<S>,
}

/// Made when the first packed message comes.
struct PackedMemory {
    messages: Packing,
    words: Packing,
    bits: Vec<u8>,
    remainder: Vec<u64>,
}

impl PackedMemory {
    fn new(code: &Code) -> Result<Self> {
        let messages = Packing::of_messages(code)?;
        Ok(Self { messages, words: Packing::of_words(code)?, bits: Vec::new(), remainder: Vec::new() })
    }
}
