//! A folder's parity file, with its manifest.

use std::path::{Path, PathBuf};

use hypcode::{Field, Progress};

use super::paths::inside;
use crate::{
    coding::shape::BYTES,
    disk::source::Source,
    error::{Error, Result},
    format::{
        header::Header,
        manifest::{Manifest, ROOT},
        parity::ParityFile,
    },
};

pub(super) struct StoredFolder {
    pub parity: ParityFile,
    pub manifest: Manifest,
}

impl StoredFolder {
    /// Reads it under the first header whose manifest has its hash.
    pub fn read(source: Source, field: &Field, progress: &Progress) -> Result<Self> {
        Self::among(ParityFile::readings_for(true, source, field, progress)?, progress)
    }

    /// The same, if a header shows that the manifest is worth reading.
    pub fn read_if(
        source: Source,
        is_wanted: impl Fn(&Header) -> bool,
        field: &Field,
        progress: &Progress,
    ) -> Result<Option<Self>> {
        let readings = ParityFile::readings_for(true, source, field, progress)?;
        if !readings.iter().any(|reading| is_wanted(&reading.header)) {
            return Ok(None);
        }
        Self::among(readings, progress).map(Some)
    }

    fn among(readings: Vec<ParityFile>, progress: &Progress) -> Result<Self> {
        let path = readings[0].source().path.clone();
        for parity in readings {
            let bytes = parity.catalog(usize::MAX, progress)?;
            if blake3::hash(&bytes) == parity.header.hash {
                let manifest = Manifest::from_bytes(&bytes, parity.header.length);
                let manifest = manifest.map_err(|reason| Error::Manifest { path, reason })?;
                return Ok(Self { parity, manifest });
            }
            parity.source().check_readable()?;
        }
        Err(Error::Manifest { path, reason: "is damaged past repair".into() })
    }
}

/// The names that a parity file protects directly in its folder. One that cannot be read has none.
pub(crate) fn top_names(parity: &Path) -> Vec<PathBuf> {
    let stored = Source::open(parity).and_then(|source| StoredFolder::read(source, &BYTES, &Progress::new()));
    let Ok(StoredFolder { manifest, .. }) = stored else { return Vec::new() };
    let top = (1..manifest.entries.len()).filter(|&entry| manifest.entries[entry].parent == ROOT);
    top.map(|entry| inside(&manifest, entry)).collect()
}
