//! The words of a binary code, with eight bits in a byte.

use super::{Code, encode::Encoding};
use crate::{
    error::{Error, Result, check_length},
    kernel::Symbol,
    linalg::{pack_bits, unpack_bits},
};

/// Two runs of bits, the highest first in each byte, and each padded with zeros to whole bytes.
///
/// They are the message and the parity of a word that starts with its message. Otherwise the second is empty.
#[derive(Clone, Copy, Debug)]
pub struct Packing {
    runs: [usize; 2],
}

impl Code {
    /// Whether a codeword is its message, and then its parity.
    pub(crate) fn starts_with_message(&self) -> bool {
        self.encoding() == Encoding::Systematic && self.message_positions().iter().all(|range| range.start == 0)
    }
}

impl Packing {
    /// That of a word.
    pub fn of_words(code: &Code) -> Result<Self> {
        let [k, _] = Self::of_messages(code)?.runs;
        let n = code.length();
        Ok(Self { runs: if code.starts_with_message() { [k, n - k] } else { [n, 0] } })
    }

    /// That of a message.
    pub fn of_messages(code: &Code) -> Result<Self> {
        if code.field().order() != 2 {
            let reason = format!("its symbols are those of {}, and packing is for bits", code.field());
            return Err(Error::unsupported(format!("packing {code}"), reason));
        }
        Ok(Self { runs: [code.dimension(), 0] })
    }

    /// One of those two.
    pub fn of(code: &Code, is_message: bool) -> Result<Self> {
        if is_message { Self::of_messages(code) } else { Self::of_words(code) }
    }

    /// Without the padding.
    pub fn bits(self) -> usize {
        self.runs[0] + self.runs[1]
    }

    /// With the padding.
    pub fn bytes(self) -> usize {
        self.first_bytes() + self.runs[1].div_ceil(8)
    }

    /// Where the second run starts.
    pub(crate) fn first_bytes(self) -> usize {
        self.runs[0].div_ceil(8)
    }

    /// From [`bits`](Self::bits) symbols to [`bytes`](Self::bytes) bytes.
    pub fn pack<S: Symbol>(self, bits: &[S], bytes: &mut [u8]) {
        let (first, second) = bytes.split_at_mut(self.first_bytes());
        pack_bits(&bits[..self.runs[0]], first);
        pack_bits(&bits[self.runs[0]..], second);
    }

    /// The inverse. It does not look at the padding.
    pub fn unpack<S: Symbol>(self, bytes: &[u8], bits: &mut [S]) {
        let (first, second) = bits.split_at_mut(self.runs[0]);
        unpack_bits(bytes, first);
        unpack_bits(&bytes[self.first_bytes()..], second);
    }

    /// Changes the bit at a position.
    pub(crate) fn flip(self, bytes: &mut [u8], position: usize) {
        let bit = if position < self.runs[0] { position } else { position - self.runs[0] + 8 * self.first_bytes() };
        bytes[bit / 8] ^= 0x80 >> (bit % 8);
    }

    /// Each byte that has padding, with the mask of those bits.
    fn padding(self) -> impl Iterator<Item = (usize, u8)> {
        let ends = self.runs.into_iter().zip([self.first_bytes(), self.bytes()]);
        ends.filter(|(bits, _)| bits % 8 != 0).map(|(bits, end)| (end - 1, 0xff >> (bits % 8)))
    }

    pub(crate) fn clear_padding(self, bytes: &mut [u8]) {
        self.padding().for_each(|(index, mask)| bytes[index] &= !mask);
    }

    /// Refuses a message of another length, or with a bit in its padding, which no codeword would keep.
    pub fn check_message(self, bytes: &[u8]) -> Result<()> {
        check_length("packed message", bytes.len(), self.bytes())?;
        let Some((index, mask)) = self.padding().find(|&(index, mask)| bytes[index] & mask != 0) else { return Ok(()) };
        let reason = format!(
            "it has {} bits, so the last {} bits of byte {index} must be zero; data of whole bytes needs k to be a multiple of 8",
            self.bits(),
            mask.count_ones()
        );
        Err(Error::invalid("packed message", reason))
    }

    /// The shortened code of a last block that has only so many bytes, of a word or else of a message.
    pub fn last_code(code: &Code, bytes: usize, is_message: bool) -> Result<Code> {
        let checks = code.length() - code.dimension();
        let parity = if is_message { 0 } else { checks.div_ceil(8) };
        if bytes <= parity {
            let reason = format!(
                "a shortened word needs more than its {parity} bytes of parity, and it has {bytes}: was the input cut off?"
            );
            return Err(Error::invalid("last block", reason));
        }
        code.shortened(8 * (bytes - parity) + checks)
    }
}
