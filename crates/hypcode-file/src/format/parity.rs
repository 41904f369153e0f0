//! Reading a parity file that may be damaged.

use std::{
    io,
    path::Path,
    sync::{Arc, OnceLock},
};

use hypcode::{Field, Progress};

use super::{
    blocks::{self, Blocks},
    copies::{Claim, claims},
    header::{Envelope, Format, HEADER, Header},
    payload::Payload,
};
use crate::{
    coding::{doubts::Doubts, layout::Layout, shape::MIN_CHECKS},
    disk::{names::is_named_as_parity, source::Source},
    error::{Error, Result},
    limits::{DEFAULT_OVERHEAD, MAX_OVERHEAD, MAX_RIVAL_HEADERS, MIN_OVERHEAD},
};

/// The places to try for a tear in a block of format 1, whose parity has no checksums to find it by.
const TEARS: [f64; 9] = [0.5, 1.0, 0.0, 0.25, 0.75, 0.125, 0.375, 0.625, 0.875];

pub(crate) fn open(path: &Path) -> Result<Source> {
    match Source::open(path) {
        Err(Error::Io { error, .. }) if error.kind() == io::ErrorKind::NotFound => Err(Error::NoParity(path.into())),
        source => source,
    }
}

/// A parity file, read as one of its headers describes it.
pub(crate) struct ParityFile {
    pub blocks: Blocks,
    pub header: Header,
    pub layout: Layout,
    /// Whether some copies hold another header.
    pub contested: bool,
    payload: Payload,
    payload_intact: OnceLock<bool>,
}

impl ParityFile {
    /// A reading for each valid header in the file, those with the most copies first. There is at least one.
    pub fn readings(source: Source, field: &Field, progress: &Progress) -> Result<Vec<Self>> {
        let source = Arc::new(source);
        let claims = claims(&source, field, progress)?;
        let contested = claims.len() > 1;
        let reading = |Claim { header, shifts }| {
            let layout = Layout::new(header.shape, header.length, field)?;
            let payload = Payload::new(&header, &layout)?;
            let blocks = Blocks { source: source.clone(), shifts, tear: TEARS[0] };
            Some(Self { blocks, header, layout, contested, payload, payload_intact: OnceLock::new() })
        };
        let readings: Vec<Self> = claims.into_iter().filter_map(reading).take(MAX_RIVAL_HEADERS).collect();
        if readings.is_empty() {
            source.check_readable()?;
            return Err(Error::NotParity(source.path.clone()));
        }
        Ok(readings)
    }

    /// The readings that are a folder's, or those that are a file's. There is at least one.
    pub fn readings_for(is_folder: bool, source: Source, field: &Field, progress: &Progress) -> Result<Vec<Self>> {
        let path = source.path.clone();
        let mut readings = Self::readings(source, field, progress)?;
        readings.retain(|reading| reading.header.is_folder() == is_folder);
        if readings.is_empty() { Err(Error::OtherKind { path, is_folder: !is_folder }) } else { Ok(readings) }
    }

    pub fn source(&self) -> &Source {
        &self.blocks.source
    }

    /// The number of copies that hold this header.
    pub fn copies(&self) -> usize {
        self.blocks.shifts.len()
    }

    /// The overhead that was asked for, in percent, if it was not the default.
    pub fn overhead(&self) -> Option<f64> {
        let [data, checks] = self.layout.words.shards();
        let ratio = (100.0 * checks as f64 / data as f64).clamp(MIN_OVERHEAD, MAX_OVERHEAD);
        match self.header.format {
            Format::Two { overhead: 0, .. } => None,
            Format::Two { overhead, .. } => Some((f64::from(overhead) / 100.0).clamp(MIN_OVERHEAD, MAX_OVERHEAD)),
            // Format 1 does not record it. Its default comes out a little lower, or in a tiny file higher.
            Format::One { .. } => Some(ratio).filter(|&ratio| ratio > DEFAULT_OVERHEAD && checks > MIN_CHECKS),
        }
    }

    /// The length that the file was written with.
    pub fn written_length(&self) -> u64 {
        blocks::file_length(self.payload.length())
    }

    /// Whether the file may be something else with a parity file inside, as an archive is. It must not be overwritten.
    pub fn is_embedded(&self) -> bool {
        let is_longer = self.blocks.around(0)[0].1 > 0 || self.source().length() > self.written_length();
        is_longer && !is_named_as_parity(&self.source().path)
    }

    /// The values of [`Blocks::tear`] that are worth a try, the usual one first.
    pub fn tears(&self) -> &'static [f64] {
        &TEARS[..if matches!(self.payload, Payload::Plain(_)) && self.blocks.is_torn() { TEARS.len() } else { 1 }]
    }

    /// Fills `parity` with a group's.
    pub fn read_parity(&self, group: usize, parity: &mut [u8]) -> Doubts {
        match &self.payload {
            Payload::Paged(paged) => paged.read_parity(&self.blocks, group, parity),
            Payload::Plain(plain) => {
                let unknown =
                    Vec::from_iter((!self.is_payload_intact() || self.blocks.is_torn()).then_some(0..parity.len()));
                Doubts { lost: plain.read_parity(&self.blocks, group, parity), bad: Vec::new(), unknown }
            }
        }
    }

    /// At most `length` bytes of the checksums or the manifest, with zeros for what is lost.
    pub fn catalog(&self, length: usize, progress: &Progress) -> Result<Vec<u8>> {
        let mut catalog = match &self.payload {
            Payload::Plain(plain) => plain.read_table(&self.blocks, length),
            Payload::Paged(paged) => paged.read_catalog(&self.blocks, progress)?,
        };
        catalog.truncate(length);
        Ok(catalog)
    }

    /// The stored checksums of a single file's first sectors. Zero stands for one that is lost.
    pub fn checksums(&self, sectors: usize, progress: &Progress) -> Result<Vec<u32>> {
        let table = self.catalog(4 * sectors, progress)?;
        let mut checksums = Vec::from_iter(table.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes)));
        checksums.resize(sectors, 0);
        Ok(checksums)
    }

    pub fn is_payload_intact(&self) -> bool {
        *self.payload_intact.get_or_init(|| match (&self.payload, self.header.format) {
            (Payload::Plain(plain), Format::One { payload_hash }) => plain.has_hash(&self.blocks, payload_hash),
            (Payload::Paged(paged), _) => paged.is_intact(&self.blocks),
            (Payload::Plain(_), Format::Two { .. }) => unreachable!("the payload follows the format"),
        })
    }

    /// Whether every byte is as it was written.
    pub fn is_intact(&self) -> bool {
        let mut envelope = Envelope::new(self.layout.words.code.field());
        let mut copy = [0; HEADER];
        let is_as_written =
            |offset| self.source().read(&mut copy, offset).is_empty() && copy == envelope.write(self.header, offset);
        // Both are read in any case, so that every failure of the disk is known.
        self.is_payload_intact()
            & (self.source().length() == self.written_length()
                && blocks::header_offsets(self.payload.length()).all(is_as_written))
    }
}
