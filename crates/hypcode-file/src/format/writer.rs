//! Computing and writing a parity file.

use hypcode::{Field, Progress};
use rayon::prelude::*;

use super::{
    blocks,
    header::{Envelope, Format, Header, prefix},
    pages::choose_per_block,
    payload::Payload,
};
use crate::{
    coding::{
        capacity::default_shape,
        layout::{Layout, Stripe, split},
        shape::Shape,
        words::{DATA, PARITY},
    },
    digest::{Digest, Hash},
    disk::{draft::Draft, timestamp::Timestamp},
    error::{Result, check_cancelled},
    limits::DEFAULT_OVERHEAD,
};

/// What is known of a parity file before anything is read.
pub(crate) struct HeaderPlan {
    pub version: u16,
    /// In percent, if one was asked for.
    pub overhead: Option<f64>,
    pub is_folder: bool,
    pub length: u64,
    pub catalog_length: u64,
    pub modified: Timestamp,
    pub name: [u8; 8],
}

impl HeaderPlan {
    /// The header, but for its hashes.
    pub fn header(&self) -> Header {
        let Self { overhead, is_folder, length, catalog_length, modified, name, .. } = *self;
        let share = overhead.unwrap_or(DEFAULT_OVERHEAD) / 100.0;
        let (shape, format) = match self.version {
            1 => (Shape::hyperbolic(length, share), Format::One { payload_hash: [0; 8] }),
            _ => (
                overhead.map_or_else(|| default_shape(length), |_| Shape::staircase(length, share)),
                Format::Two {
                    overhead: overhead.map_or(0, |percent| (100.0 * percent).round() as u16),
                    pages_per_block: choose_per_block((length as f64 * share) as u64 + catalog_length),
                    is_folder,
                    catalog_length,
                },
            ),
        };
        Header { shape, length, modified, name, hash: [0; 32], format }
    }
}

/// Writes the parity first, and then the catalog and the headers.
pub(crate) struct Writer {
    pub layout: Layout,
    pub header: Header,
    payload: Payload,
    /// Format 1's hash of the payload so far.
    hasher: blake3::Hasher,
}

impl Writer {
    /// For a header that was read, or planned within the limits. Its hashes are left for later.
    pub fn new(header: Header, field: &Field) -> Self {
        let layout = Layout::new(header.shape, header.length, field).expect("the header is valid");
        let payload = Payload::new(&header, &layout).expect("the header is valid");
        Self { layout, header, payload, hasher: blake3::Hasher::new() }
    }

    pub fn file_length(&self) -> u64 {
        blocks::file_length(self.payload.length())
    }

    /// Writes the parity of files with these lengths, and returns the digests of each. `read` fills a stripe.
    pub fn write_parity(
        &mut self,
        draft: &Draft,
        lengths: &[u64],
        read: impl Fn(Stripe, &mut [u8]) -> Result<()> + Sync,
        progress: &Progress,
    ) -> Result<Vec<Vec<Digest>>> {
        let layout = &self.layout;
        let mut digests =
            Vec::from_iter(lengths.iter().map(|&length| vec![Digest::default(); Stripe::of(0, length).count()]));
        let [mut data, mut parity] = layout.buffers();
        progress.start(layout.length);

        for (group, stripes) in layout.deal(lengths.iter().copied()).into_iter().enumerate() {
            let sizes = layout.sizes(group);
            let data = &mut data[..sizes[DATA]];
            let parity = &mut parity[..sizes[PARITY]];
            let digest = |(stripe, bytes): (Stripe, &mut [u8])| {
                check_cancelled(progress)?;
                read(stripe, bytes)?;
                progress.advance(bytes.len() as u64);
                Ok(Digest::new(stripe, bytes))
            };
            let found = split(data, &stripes).into_par_iter().map(digest).collect::<Result<Vec<_>>>()?;
            stripes.iter().zip(found).for_each(|(stripe, digest)| digests[stripe.file][stripe.index] = digest);

            layout.words.encode(data, parity, progress)?;
            match &self.payload {
                Payload::Paged(paged) => paged.write_parity(draft, group, parity)?,
                Payload::Plain(plain) => {
                    self.hasher.update(parity);
                    plain.write_parity(draft, group, parity)?;
                }
            }
        }
        Ok(digests)
    }

    /// Writes the rest. `hash` is that of the file, or of a folder's manifest.
    pub fn finish(&mut self, draft: &Draft, catalog: Vec<u8>, hash: Hash, progress: &Progress) -> Result<()> {
        let mut header = Header { hash, ..self.header };
        match &self.payload {
            Payload::Paged(paged) => paged.write_catalog(draft, catalog, progress)?,
            Payload::Plain(plain) => {
                plain.write_table(draft, &catalog)?;
                header.format = Format::One { payload_hash: prefix(&self.hasher.update(&catalog).finalize()) };
            }
        }
        let mut envelope = Envelope::new(self.layout.words.code.field());
        blocks::header_offsets(self.payload.length())
            .try_for_each(|offset| draft.write_at(&envelope.write(header, offset), offset))
    }
}
