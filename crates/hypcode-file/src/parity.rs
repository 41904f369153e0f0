//! Reading a parity file that may be damaged.

use std::{
    io,
    ops::Range,
    path::{Path, PathBuf},
    sync::Arc,
};

use hypcode::{Field, Progress};

use crate::{
    copies::{Claim, claims},
    digest::prefix,
    error::{Error, Result},
    header::{Envelope, HEADER, Header},
    layout::{BLOCK, Layout},
    limits::MAX_RIVAL_HEADERS,
    shape::BYTES,
    source::Source,
};

const EXTENSION: &str = "hyp";

/// The parity file of `file`: its name with `.hyp` added.
///
/// ```
/// assert_eq!(hypcode_file::parity_path("photos.tar"), std::path::Path::new("photos.tar.hyp"));
/// ```
pub fn parity_path(file: impl AsRef<Path>) -> PathBuf {
    let mut name = file.as_ref().as_os_str().to_os_string();
    name.push(format!(".{EXTENSION}"));
    name.into()
}

/// Whether a copy of a header, of any format, can be read in the file at `path`.
pub fn is_parity_file(path: impl AsRef<Path>) -> bool {
    let readings =
        Source::open(path.as_ref()).and_then(|source| ParityFile::readings(source, &BYTES, &Progress::new()));
    matches!(readings, Ok(_) | Err(Error::NewerFormat { .. }))
}

/// Whether the name alone says that a file is meant to be parity.
pub(crate) fn is_named_as_parity(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION))
}

pub(crate) fn open(path: &Path) -> Result<Source> {
    match Source::open(path) {
        Err(Error::Io { error, .. }) if error.kind() == io::ErrorKind::NotFound => Err(Error::NoParity(path.into())),
        source => source,
    }
}

/// A parity file, read as one of its headers describes it.
pub(crate) struct ParityFile {
    pub source: Arc<Source>,
    pub header: Header,
    pub layout: Layout,
    /// The number of copies that hold this header.
    pub copies: usize,
    /// Whether others hold another.
    pub contested: bool,
    shift: i128,
}

impl ParityFile {
    /// A reading for each valid header in the file. There is at least one.
    pub fn readings(source: Source, field: &Field, progress: &Progress) -> Result<Vec<Self>> {
        let source = Arc::new(source);
        let claims = claims(&source, field, progress)?;
        let contested = claims.len() > 1;
        let reading = |Claim { header, copies, shift }| {
            let layout = Layout::new(header.shape, header.length, field)?;
            Some(Self { source: source.clone(), header, layout, copies, contested, shift })
        };
        let readings: Vec<Self> = claims.into_iter().filter_map(reading).take(MAX_RIVAL_HEADERS).collect();
        if readings.is_empty() {
            source.check_readable()?;
            return Err(Error::NotParity(source.path.clone()));
        }
        Ok(readings)
    }

    /// Whether the file may be something else with a parity file inside, as an archive is. It must not be overwritten.
    pub fn is_embedded(&self) -> bool {
        let is_longer = self.shift > 0 || self.source.length() > self.layout.parity_file_length();
        is_longer && !is_named_as_parity(&self.source.path)
    }

    /// Fills `buffer` from pieces of the file as it was written, and returns the ranges of it that are lost.
    pub fn read_pieces(&self, buffer: &mut [u8], pieces: impl IntoIterator<Item = (u64, usize)>) -> Vec<Range<usize>> {
        let (mut lost, mut start) = (Vec::new(), 0);
        for (offset, length) in pieces {
            let offset = i128::from(offset) + self.shift;
            let present = start + (-offset).clamp(0, length as i128) as usize;
            buffer[start..present].fill(0);
            lost.extend(Some(start..present).filter(|cut| !cut.is_empty()));
            let unreadable = self.source.read(&mut buffer[present..start + length], offset.max(0) as u64);
            lost.extend(unreadable.into_iter().map(|range| present + range.start..present + range.end));
            start += length;
        }
        lost
    }

    /// The stored checksums of the first sectors. Zero stands for one that is lost.
    pub fn checksums(&self, sectors: usize) -> Vec<u32> {
        let mut table = vec![0; 4 * sectors];
        self.read_pieces(&mut table, self.layout.table_pieces(sectors));
        table.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes)).collect()
    }

    /// Whether the parity and the checksums have the header's hash.
    ///
    /// It reads on past a failure, so that all are known, but no further than the file is long.
    pub fn is_payload_intact(&self) -> bool {
        let layout = &self.layout;
        let sectors = (layout.table().end - layout.table().start) as usize / 4;
        let mut hasher = blake3::Hasher::new();
        let mut buffer = vec![0; BLOCK as usize];
        let mut readable = true;
        for (offset, length) in layout.parity_pieces(&(0..layout.parity_length())).chain(layout.table_pieces(sectors)) {
            if offset > self.source.length() {
                return false;
            }
            readable &= self.read_pieces(&mut buffer, [(offset, length)]).is_empty();
            hasher.update(&buffer[..length]);
        }
        readable && prefix(&hasher.finalize()) == self.header.payload_hash
    }

    /// Whether the file has its length, and every copy of the header is as it was written.
    pub fn are_headers_intact(&self) -> bool {
        let mut envelope = Envelope::new(self.layout.code.field());
        let mut copy = [0; HEADER];
        self.source.length() == self.layout.parity_file_length()
            && self.layout.header_offsets().all(|offset| {
                self.source.read(&mut copy, offset).is_empty() && copy == envelope.write(self.header, offset)
            })
    }
}
