//! Streams of a binary code, with eight bits in a byte.

use super::blocks::{BlockCodes, Part};
use crate::{
    code::Packing,
    decode::{
        batch::{Outcome, decode_in_shares},
        erasures::ErasureLists,
        select::DecoderChoice,
    },
    error::{Error, Result},
    kernel::Symbol,
    work::Progress,
};

/// The whole blocks and the short one, as far as there are any.
fn parts(blocks: &BlockCodes, bytes: usize, is_message: bool) -> Result<Vec<Part>> {
    let whole = &blocks.whole;
    let packing = if is_message { whole.messages() } else { whole.words() };
    blocks.parts(bytes, packing.bytes(), is_message, |rest| Packing::last_code(&whole.code, rest, is_message))
}

pub(super) fn encode(blocks: &BlockCodes, data: &[u8]) -> Result<Vec<u8>> {
    let mut sent = Vec::new();
    for (block, bytes) in parts(blocks, data.len(), true)? {
        let messages = data[bytes].chunks(block.messages().bytes());
        let start = sent.len();
        sent.resize(start + messages.len() * block.words().bytes(), 0);
        let mut pairs = messages.zip(sent[start..].chunks_mut(block.words().bytes()));
        block.with_encoder(|encoder| pairs.try_for_each(|(message, word)| encoder.encode_packed(message, word)))?;
    }
    Ok(sent)
}

/// The `erasures` count the bits of the words, without their padding.
pub(super) fn decode(
    blocks: &BlockCodes,
    choice: DecoderChoice,
    received: &mut [u8],
    erasures: &[usize],
    progress: &Progress,
) -> Result<Vec<Outcome>> {
    let parts = parts(blocks, received.len(), false)?;
    let count = |(block, bytes): &Part| bytes.len() / block.words().bytes();
    let bits = parts.iter().map(|part| count(part) * part.0.code.length()).sum();
    let erasures = by_words(erasures, blocks.whole.code.length(), bits)?;
    progress.start(parts.iter().map(count).sum::<usize>() as u64);

    let mut outcomes = Vec::new();
    for (block, bytes) in parts {
        let decoder = block.decoder(choice)?;
        let size = block.words().bytes();
        let before = outcomes.len();
        let decoded =
            decode_in_shares(&*decoder, &mut received[bytes], size, progress, |batch, first, words, quiet| {
                let numbered = words.chunks_mut(size).zip(before + first..);
                numbered.map(|(word, index)| batch.decode_packed(word, erasures.of(index), quiet).cloned()).collect()
            });
        outcomes.append(&mut decoded?);
    }
    Ok(outcomes)
}

/// Deals erasures among so many `bits` to words of this length.
fn by_words(erasures: &[usize], length: usize, bits: usize) -> Result<ErasureLists> {
    let mut positions = erasures.to_vec();
    positions.sort_unstable();
    positions.dedup();
    if let Some(last) = positions.last().filter(|&&last| last >= bits) {
        return Err(Error::invalid("erasure", format!("{last} is no position in {bits} bits")));
    }
    let mut lists = ErasureLists::default();
    lists.push_positions(&positions, length);
    Ok(lists)
}

pub(super) fn message(blocks: &BlockCodes, sent: &[u8]) -> Result<Vec<u8>> {
    let mut data = Vec::new();
    for (block, bytes) in parts(blocks, sent.len(), false)? {
        let messages = block.messages();
        for word in sent[bytes].chunks(block.words().bytes()) {
            let start = data.len();
            data.extend_from_slice(&word[..messages.bytes()]);
            messages.clear_padding(&mut data[start..]);
        }
    }
    Ok(data)
}

/// Appends words that have a symbol for each bit.
pub(super) fn pack<S: Symbol>(packing: Packing, words: &[S], bytes: &mut Vec<u8>) {
    for word in words.chunks(packing.bits()) {
        let start = bytes.len();
        bytes.resize(start + packing.bytes(), 0);
        packing.pack(word, &mut bytes[start..]);
    }
}
