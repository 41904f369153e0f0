//! Words read from the input, many at a time.

use std::ops::Range;

use anyhow::{Context, Result, bail};
use hypcode::{
    Field, Symbol,
    unstable::{ErasureLists, Framing, Packing, narrowed},
};

use crate::words::reader::Expected;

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
    /// The words back to back, with one or two bytes for each of their `length` symbols, or packed.
    pub bytes: Vec<u8>,
    length: usize,
    wide: bool,
    packing: Option<Packing>,
    pub erasures: ErasureLists,
    pub confidences: Vec<f64>,
    /// The numbers of soft frames, as they came, which take the place of all the above.
    pub soft: Vec<f64>,
    /// The words that only hold the place of input that was no word, with what was wrong. They are in order.
    pub refused: Vec<(Range<usize>, String)>,
}

impl Batch {
    /// Puts word `index` in `symbols`, and returns its erasures, in order.
    pub fn load<S: Symbol>(&self, index: usize, symbols: &mut Vec<S>) -> &[usize] {
        self.load_words(index..index + 1, symbols);
        self.erasures.of(index)
    }

    /// Puts these words in `symbols`, back to back.
    pub fn load_words<S: Symbol>(&self, words: Range<usize>, symbols: &mut Vec<S>) {
        let bytes = &self.bytes[words.start * self.word_bytes()..words.end * self.word_bytes()];
        symbols.clear();
        if let Some(packing) = self.packing {
            symbols.resize(words.len() * self.length, S::default());
            bytes
                .chunks(self.word_bytes())
                .zip(symbols.chunks_mut(self.length))
                .for_each(|(bytes, bits)| packing.unpack(bytes, bits));
        } else if self.wide {
            symbols.extend(pairs::<S>(bytes))
        } else {
            symbols.extend(bytes.iter().map(|&byte| narrowed::<S>(byte.into())))
        }
    }

    /// Whether there is nothing but symbols and erasures: no confidence, and nothing refused.
    pub fn is_plain(&self) -> bool {
        self.confidences.is_empty() && self.refused.is_empty()
    }

    /// Why word `index` is no word, if it is none.
    pub fn refusal(&self, index: usize) -> Option<&str> {
        let (words, reason) = self.refused.get(self.refused.partition_point(|(words, _)| words.end <= index))?;
        words.contains(&index).then_some(reason)
    }

    /// Marks the next `count` words as refused. The caller adds what holds their place.
    pub fn refuse(&mut self, count: usize, error: &anyhow::Error) {
        self.refused.push((self.count..self.count + count, format!("{error:#}")));
    }

    pub fn confidences(&self, index: usize) -> Option<&[f64]> {
        self.confidences.chunks((self.confidences.len() / self.count).max(1)).nth(index)
    }

    pub fn word_bytes(&self) -> usize {
        self.packing.map_or(self.length << u8::from(self.wide), Packing::bytes)
    }

    /// The bytes of each word, as they came.
    pub fn raw_words(&self) -> impl Iterator<Item = &[u8]> {
        self.bytes.chunks(self.word_bytes()).take(self.count)
    }

    /// Makes it ready for words of this length.
    pub fn restart(&mut self, field: &Field, length: usize, packing: Option<Packing>) {
        self.packing = packing;
        self.wide = field.order() > 256;
        self.length = length;
        self.erasures.clear();
    }

    /// Adds a word from a line of text, as long as any before it. `no_erasures` is why an erasure is refused, if it is.
    pub fn push(&mut self, word: &[Option<u16>], line: usize, no_erasures: Option<&str>) -> Result<()> {
        let mut erasures = (0..word.len()).filter(|&position| word[position].is_none()).peekable();
        if let Some((position, why)) = erasures.peek().zip(no_erasures) {
            bail!("line {line}, position {position}: ? is an erasure, and {why}");
        }
        self.erasures.push(erasures);
        let symbols = word.iter().map(|symbol| symbol.unwrap_or(0));
        match self.wide {
            true => self.bytes.extend(symbols.flat_map(u16::to_le_bytes)),
            false => self.bytes.extend(symbols.map(|symbol| symbol as u8)),
        }
        self.length = word.len();
        self.count += 1;
        Ok(())
    }

    /// Takes the words in the first `filled` bytes, which are whole frames, up to one that is not over the field.
    ///
    /// `mask` is empty, or has a byte for each symbol. With `keep_going`, such a word is refused and the rest are taken.
    pub fn take_frames(
        &mut self,
        filled: usize,
        mask: &mut [u8],
        framing: Framing,
        expected: &Expected,
        keep_going: bool,
    ) -> Result<()> {
        let field = expected.code.field();
        match self.wide {
            true => framing.separate(self.bytes[..filled].as_chunks_mut::<2>().0, self.length),
            false => framing.separate(&mut self.bytes[..filled], self.length),
        }
        framing.separate(mask, self.length);
        self.take_mask(mask, field);
        let size = self.word_bytes();
        let mut wide = Vec::new();
        for (index, word) in self.bytes[..filled].chunks_exact_mut(size).enumerate() {
            let checked = if let Some(packing) = self.packing {
                if expected.is_message() { packing.check_message(word) } else { Ok(()) }
            } else if self.wide {
                wide.clear();
                wide.extend(pairs::<u16>(word));
                field.check(&wide)
            } else {
                field.check(word)
            };
            match checked {
                Err(error) if keep_going => {
                    word.fill(0);
                    self.refused.push((index..index + 1, error.to_string()));
                }
                _ => checked.with_context(|| {
                    let is_bit_a_byte = field.order() == 2 && self.packing.is_none();
                    let advice = if is_bit_a_byte { " (without --packed, a byte is one bit)" } else { "" };
                    format!("{} {}{advice}", expected.noun, self.first + index as u64 + 1)
                })?,
            }
            self.count = (index + 1) / framing.interleave() * framing.interleave();
        }
        Ok(())
    }

    /// Erases the symbols whose byte in `mask` is not zero. Anything may stand there, so it is put in the field.
    fn take_mask(&mut self, mask: &[u8], field: &Field) {
        self.erasures.push_masks(mask, self.length);
        if self.packing.is_some() {
            return;
        }
        let width = 1 + usize::from(self.wide);
        for index in 0..mask.len() / self.length {
            for position in self.erasures.of(index) {
                let symbol = &mut self.bytes[(index * self.length + position) * width..][..width];
                if symbol.iter().rev().fold(0, |number, &byte| number << 8 | usize::from(byte)) >= field.order() {
                    symbol.fill(0);
                }
            }
        }
    }

    /// From the basis that the symbols were read in, and from under the randomizer. Only bytes have those.
    pub fn make_elements(&mut self, framing: Framing, is_message: bool) {
        let filled = self.count * self.word_bytes();
        framing.to_elements(&mut self.bytes[..filled]);
        if !is_message {
            framing.randomize(&mut self.bytes[..filled], self.length, self.first);
        }
    }
}
