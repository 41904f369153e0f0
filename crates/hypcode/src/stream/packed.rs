//! Streams of a binary code, with eight bits in a byte.

use std::{ops::Range, sync::Arc};

use rayon::prelude::*;

use super::blocks::{BlockCode, BlockCodes, Part};
use crate::{
    code::{Code, Packing},
    decode::{
        batch::{BatchDecoder, Outcome},
        select::DecoderChoice,
    },
    error::{Error, Result},
    kernel::Symbol,
    work::{Progress, cut_offs::TOGETHER},
};

/// Some whole words or messages of one code, in a stream.
struct PackedPart {
    block: Arc<BlockCode>,
    words: Packing,
    messages: Packing,
    bytes: Range<usize>,
}

/// The whole blocks and the short one, as far as there are any.
fn parts(blocks: &BlockCodes, bytes: usize, is_message: bool) -> Result<Vec<PackedPart>> {
    let code = &blocks.whole.code;
    let part = |(block, bytes): Part| {
        Ok(PackedPart {
            words: Packing::of_words(&block.code)?,
            messages: Packing::of_messages(&block.code)?,
            block,
            bytes,
        })
    };
    let size = Packing::of(code, is_message)?.bytes();
    blocks
        .parts(bytes, size, is_message, |rest| Packing::last_code(code, rest, is_message))?
        .into_iter()
        .map(part)
        .collect()
}

pub(super) fn encode(blocks: &BlockCodes, data: &[u8]) -> Result<Vec<u8>> {
    let mut sent = Vec::new();
    for PackedPart { block, words, messages, bytes } in parts(blocks, data.len(), true)? {
        let start = sent.len();
        sent.resize(start + bytes.len() / messages.bytes() * words.bytes(), 0);
        let mut pairs = data[bytes].chunks(messages.bytes()).zip(sent[start..].chunks_mut(words.bytes()));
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
    let code = &blocks.whole.code;
    let parts = parts(blocks, received.len(), false)?;
    let count = |part: &PackedPart| part.bytes.len() / part.words.bytes();
    let bits: usize = parts.iter().map(|part| count(part) * part.words.bits()).sum();
    let mut erasures = erasures.to_vec();
    erasures.sort_unstable();
    if let Some(last) = erasures.last().filter(|&&last| last >= bits) {
        return Err(Error::invalid("erasure", format!("{last} is no position in {bits} bits")));
    }
    progress.start(parts.iter().map(count).sum::<usize>() as u64);

    let mut outcomes = Vec::new();
    for part in parts {
        let decoder = part.block.decoder(choice)?;
        let before = outcomes.len();
        let decode = |(batch, quiet): &mut (BatchDecoder, Progress), (index, word): (usize, &mut [u8])| {
            progress.check()?;
            let start = (before + index) * code.length();
            let from_here = &erasures[erasures.partition_point(|&bit| bit < start)..];
            let own = Vec::from_iter(
                from_here.iter().map(|bit| bit - start).take_while(|&position| position < code.length()),
            );
            let outcome = batch.decode_packed(word, &own, quiet)?.clone();
            progress.advance(1);
            Ok::<_, Error>(outcome)
        };
        let make = || (BatchDecoder::new(&*decoder), progress.nested());
        let size = part.words.bytes();
        let words = &mut received[part.bytes];
        outcomes.append(&mut if words.len() <= TOGETHER * size {
            let mut memory = make();
            words.chunks_mut(size).enumerate().map(|word| decode(&mut memory, word)).collect::<Result<_>>()
        } else {
            words.par_chunks_mut(size).enumerate().with_min_len(TOGETHER).map_init(make, decode).collect()
        }?);
    }
    Ok(outcomes)
}

pub(super) fn message(blocks: &BlockCodes, sent: &[u8]) -> Result<Vec<u8>> {
    let mut data = Vec::new();
    for PackedPart { words, messages, bytes, .. } in parts(blocks, sent.len(), false)? {
        for word in sent[bytes].chunks(words.bytes()) {
            let start = data.len();
            data.extend_from_slice(&word[..messages.bytes()]);
            messages.clear_padding(&mut data[start..]);
        }
    }
    Ok(data)
}

/// Appends words of `code` that have a symbol for each bit.
pub(super) fn pack<S: Symbol>(code: &Code, words: &[S], bytes: &mut Vec<u8>) -> Result<()> {
    let packing = Packing::of_words(code)?;
    for word in words.chunks(code.length()) {
        let start = bytes.len();
        bytes.resize(start + packing.bytes(), 0);
        packing.pack(word, &mut bytes[start..]);
    }
    Ok(())
}
