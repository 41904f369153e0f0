//! Where recovered contents wait until they may replace anything.

use std::collections::HashMap;

use super::{recovery::Rewind, survey::FolderSurvey};
use crate::{
    coding::layout::{SECTOR, Stripe},
    content::{restore::Sink, sector::lacks_sectors},
    disk::draft::Draft,
    error::Result,
    outcome::State,
};

/// By the numbers of the stored files.
#[derive(Default)]
pub(super) struct Drafts {
    pub files: HashMap<usize, Draft>,
    /// The first sector of each file that has become a [`Stump`].
    pub heads: HashMap<usize, Vec<u8>>,
}

impl Sink for Drafts {
    fn write(&mut self, stripe: Stripe, bytes: &[u8]) -> Result<()> {
        if stripe.index == 0
            && let Some(head) = self.heads.get_mut(&stripe.file)
        {
            *head = bytes[..bytes.len().min(SECTOR)].into();
        }
        if let Some(draft) = self.files.get_mut(&stripe.file) {
            draft.write_at(bytes, stripe.offset())?;
            draft.rest();
        }
        Ok(())
    }
}

impl Rewind for Drafts {
    fn rewind(&mut self, file: usize) -> Result<()> {
        if let Some(draft) = self.files.get_mut(&file) {
            draft.clear()?;
            draft.rest();
        }
        Ok(())
    }
}

/// An edited file that has shrunk to a part of a sector. No checksum tells whether it was cut short, so only the
/// recovered start of the original can.
pub(super) struct Stump {
    /// The stored file.
    pub file: usize,
    pub place: usize,
}

impl Stump {
    /// The stump that an entry has become, if it has become one.
    pub fn of(survey: &FolderSurvey, entry: usize) -> Option<Self> {
        let file = survey.manifest.entries[entry].file()?;
        let place = survey.place_of(entry)?;
        let now = survey.tree.manifest.file_of(place)?.length;
        let has_shrunk = now < SECTOR as u64 && lacks_sectors(survey.manifest.files[file].length, now);
        (has_shrunk && survey.state_of(entry) == Some(State::Edited)).then_some(Self { file, place })
    }
}
