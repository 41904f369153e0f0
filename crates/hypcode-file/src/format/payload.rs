//! The payload of either format, as a header lays it out.

use super::{
    header::{Format, Header},
    paged::Paged,
    pages::Pages,
    plain::Plain,
};
use crate::{
    coding::layout::{Layout, sector_count},
    limits::MAX_MANIFEST_LENGTH,
};

pub(super) enum Payload {
    Plain(Plain),
    Paged(Box<Paged>),
}

impl Payload {
    /// The payload, unless the numbers are none that a writer may choose.
    pub fn new(header: &Header, layout: &Layout) -> Option<Self> {
        let Format::Two { pages_per_block, is_folder, catalog_length, .. } = header.format else {
            return Some(Self::Plain(Plain::new(layout)));
        };
        let table = 4 * sector_count(header.length) as u64;
        let most = if is_folder { MAX_MANIFEST_LENGTH } else { table };
        let pages = Pages::new(pages_per_block, header.key()).filter(|_| (table..=most).contains(&catalog_length))?;
        Some(Self::Paged(Box::new(Paged::new(layout, pages, catalog_length, layout.words.code.field())?)))
    }

    pub fn length(&self) -> u64 {
        match self {
            Self::Plain(plain) => plain.length(),
            Self::Paged(paged) => paged.length(),
        }
    }
}
