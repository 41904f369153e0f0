//! Streams of a binary code, with eight bits in a byte.

use std::ops::Range;

use rayon::prelude::*;

use crate::{
    code::{Code, Encoder, Encoding, Packing},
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
    code: Code,
    words: Packing,
    messages: Packing,
    bytes: Range<usize>,
}

/// The whole blocks and the short one, as far as there are any.
fn parts(code: &Code, bytes: usize, is_message: bool) -> Result<Vec<PackedPart>> {
    let part = |code: Code, bytes: Range<usize>| {
        Ok(PackedPart { words: Packing::of_words(&code)?, messages: Packing::of_messages(&code)?, code, bytes })
    };
    let whole = bytes - bytes % Packing::of(code, is_message)?.bytes();
    let short = (whole < bytes).then(|| part(Packing::last_code(code, bytes - whole, is_message)?, whole..bytes));
    (whole > 0).then(|| part(code.clone(), 0..whole)).into_iter().chain(short).collect()
}

pub(super) fn encode(code: &Code, data: &[u8]) -> Result<Vec<u8>> {
    let mut sent = Vec::new();
    for PackedPart { code, words, messages, bytes } in parts(code, data.len(), true)? {
        let mut encoder = Encoder::new(&code, Encoding::Systematic)?;
        for message in data[bytes].chunks(messages.bytes()) {
            let start = sent.len();
            sent.resize(start + words.bytes(), 0);
            encoder.encode_packed(message, &mut sent[start..])?;
        }
    }
    Ok(sent)
}

/// The `erasures` count the bits of the words, without their padding.
pub(super) fn decode(
    code: &Code,
    choice: DecoderChoice,
    received: &mut [u8],
    erasures: &[usize],
    progress: &Progress,
) -> Result<Vec<Outcome>> {
    let parts = parts(code, received.len(), false)?;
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
        let decoder = choice.build(&part.code)?;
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
        let words = received[part.bytes].par_chunks_mut(part.words.bytes()).enumerate().with_min_len(TOGETHER);
        let make = || (BatchDecoder::new(&*decoder), progress.nested());
        outcomes.append(&mut words.map_init(make, decode).collect::<Result<_>>()?);
    }
    Ok(outcomes)
}

pub(super) fn message(code: &Code, sent: &[u8]) -> Result<Vec<u8>> {
    let mut data = Vec::new();
    for PackedPart { words, messages, bytes, .. } in parts(code, sent.len(), false)? {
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
