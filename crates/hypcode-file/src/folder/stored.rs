//! A folder's parity file, with its manifest.

use hypcode::{Field, Progress};

use crate::{
    disk::source::Source,
    error::{Error, Result},
    format::{manifest::Manifest, parity::ParityFile},
};

pub(super) struct Stored {
    pub parity: ParityFile,
    pub manifest: Manifest,
}

impl Stored {
    /// Reads it under the first header whose manifest has its hash.
    pub fn read(source: Source, field: &Field, progress: &Progress) -> Result<Self> {
        let path = source.path.clone();
        for parity in ParityFile::readings_for(true, source, field, progress)? {
            let bytes = parity.catalog(usize::MAX, progress)?;
            if blake3::hash(&bytes) == parity.header.hash {
                let manifest = Manifest::from_bytes(&bytes, parity.header.length);
                return manifest
                    .map(|manifest| Self { parity, manifest })
                    .map_err(|reason| Error::Manifest { path, reason });
            }
            parity.source().check_readable()?;
        }
        Err(Error::Manifest { path, reason: "is damaged past repair".into() })
    }
}
