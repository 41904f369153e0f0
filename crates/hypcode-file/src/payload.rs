//! Computing and writing the contents of a parity file.

use std::ops::Range;

use hypcode::{Code, Encoder, Encoding, Progress};
use rayon::prelude::*;

use crate::{
    digest::{self, Digest, prefix},
    draft::Draft,
    error::{Result, check_cancelled},
    header::{Envelope, Header},
    interleave::{bands, gather, positions, scatter},
    layout::{Layout, STRIPE},
    source::Source,
};

pub(crate) fn write_headers(header: Header, layout: &Layout, draft: &Draft) -> Result<()> {
    let mut envelope = Envelope::new(layout.code.field());
    layout.header_offsets().try_for_each(|offset| draft.write_at(&envelope.write(header, offset), offset))
}

/// Writes the parity and the checksums. Returns the hash of the file, and the start of theirs.
pub(crate) fn write_payload(
    source: &Source,
    layout: &Layout,
    draft: &Draft,
    progress: &Progress,
) -> Result<([u8; 32], [u8; 8])> {
    let (mut digests, mut payload) = (vec![Digest::default(); layout.stripes()], blake3::Hasher::new());
    let (k, (mut data, mut parity)) = (layout.code.dimension(), layout.group_buffers());
    progress.start(layout.length);

    for group in &layout.groups {
        let (data, parity) =
            (&mut data[..group.words * k], &mut parity[..(group.parity.end - group.parity.start) as usize]);
        data[group.length..].fill(0);
        let read = |(bytes, stripe): (&mut [u8], usize)| {
            check_cancelled(progress)?;
            source.read(bytes, layout.stripe(stripe).0);
            progress.advance(bytes.len() as u64);
            Ok((stripe, Digest::new(layout, stripe, bytes)))
        };
        let stripes: Vec<usize> = group.stripes.clone().collect();
        for (stripe, digest) in
            data[..group.length].par_chunks_mut(STRIPE).zip(stripes).map(read).collect::<Result<Vec<_>>>()?
        {
            digests[stripe] = digest;
        }
        source.check_readable()?;
        encode(&layout.code, data, parity, progress)?;
        payload.update(parity);
        draft.write_pieces(parity, layout.parity_pieces(&group.parity))?;
    }

    let table: Vec<u8> =
        digests.iter().flat_map(|digest| &digest.checksums).flat_map(|checksum| checksum.to_le_bytes()).collect();
    draft.write_pieces(&table, layout.table_pieces(table.len() / 4))?;
    Ok((digest::hash(&digests), prefix(&payload.update(&table).finalize())))
}

/// Computes the interleaved parity of a group's interleaved data.
fn encode(code: &Code, data: &[u8], parity: &mut [u8], progress: &Progress) -> Result<()> {
    let (words, [_, parity_positions]) = (data.len() / code.dimension(), positions(code));
    let parity = std::sync::Mutex::new(parity);
    let encode_band = |messages: &mut Vec<u8>, band: Range<usize>| {
        check_cancelled(progress)?;
        gather(code.field(), messages, data, words, &band);
        let (mut encoder, mut word, mut checks) =
            (Encoder::new(code, Encoding::Systematic)?, vec![0; code.length()], Vec::new());
        for message in messages.chunks_exact(code.dimension()) {
            encoder.encode(message, &mut word)?;
            parity_positions.iter().for_each(|range| checks.extend_from_slice(&word[range.clone()]));
        }
        scatter(
            code.field(),
            &mut parity.lock().unwrap_or_else(std::sync::PoisonError::into_inner),
            &checks,
            words,
            &band,
        );
        Ok(())
    };
    bands(words).into_par_iter().try_for_each_init(Vec::new, encode_band)
}
