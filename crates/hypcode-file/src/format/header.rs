//! The header of a parity file, which is repeated through it and carries checks of its own.

use hypcode::{Code, Corrector, Encoder, Encoding, Family, Field, Grid, Multistage};

use crate::{
    checksum::checksum,
    coding::shape::{Across, Shape},
    disk::timestamp::Timestamp,
    limits::LATEST_FORMAT,
};

pub(crate) const MAGIC: [u8; 8] = *b"HYPCODE\0";

/// The bytes in a copy of the header, and in its fields.
pub(crate) const HEADER: usize = 128;
const FIELDS: usize = 96;

/// What a parity file records about its file or folder, and about itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Header {
    pub shape: Shape,
    /// The length of the file, or of a folder's files together.
    pub length: u64,
    /// The file's modification time, or the latest in a folder.
    pub modified: Timestamp,
    /// The start of the hash of the name.
    pub name: [u8; 8],
    /// The hash of the file, or of a folder's manifest.
    pub hash: [u8; 32],
    pub format: Format,
}

/// The fields that one format alone has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Format {
    One {
        /// The start of the hash of the parity and the checksums.
        payload_hash: [u8; 8],
    },
    Two {
        /// The overhead that was asked for, in hundredths of a percent; 0 if none was.
        overhead: u16,
        pages_per_block: u8,
        is_folder: bool,
        /// The length of the checksums, or of a folder's manifest.
        catalog_length: u64,
    },
}

pub(crate) enum Parsed {
    /// A header, and the offset that this copy was written at.
    Header(Header, u64),
    Newer(u16),
}

impl Header {
    pub fn version(&self) -> u16 {
        match self.format {
            Format::One { .. } => 1,
            Format::Two { .. } => 2,
        }
    }

    pub fn is_folder(&self) -> bool {
        matches!(self.format, Format::Two { is_folder: true, .. })
    }

    /// A number that tells this parity file from most others, and is known before the files are read.
    pub fn key(&self) -> u32 {
        checksum(&Self { hash: [0; 32], ..*self }.fields(0))
    }

    fn fields(&self, offset: u64) -> Vec<u8> {
        let Shape { rows, columns, column_checks, across } = self.shape;
        let (code, last) = match (across, self.format) {
            (Across::Hyperbolic { distance }, Format::One { payload_hash }) => {
                let sides = [rows, columns, column_checks].map(u16::to_le_bytes);
                ([sides.as_flattened(), &distance.to_le_bytes()].concat(), payload_hash)
            }
            (
                Across::Staircase { width, steps },
                Format::Two { overhead, pages_per_block, is_folder, catalog_length },
            ) => {
                let code = [
                    [(rows - 1) as u8, (columns - 1) as u8],
                    [column_checks as u8, steps],
                    width.to_le_bytes(),
                    overhead.to_le_bytes(),
                    [pages_per_block, is_folder.into()],
                ];
                (code.concat(), catalog_length.to_le_bytes())
            }
            _ => unreachable!("each format has its own kind of shape"),
        };
        let fields: [&[u8]; 10] = [
            &MAGIC,
            &self.version().to_le_bytes(),
            &code,
            &self.modified.nanoseconds.to_le_bytes(),
            &self.modified.seconds.to_le_bytes(),
            &self.length.to_le_bytes(),
            &offset.to_le_bytes(),
            &self.name,
            &self.hash,
            &last,
        ];
        fields.concat()
    }

    /// The inverse of [`fields`](Self::fields), from after the version.
    fn parse(version: u16, rest: &mut &[u8]) -> Option<Parsed> {
        let code = &mut &take::<10>(rest)?[..];
        let nanoseconds = u32::from_le_bytes(take(rest)?);
        let [seconds, length, offset] = [take(rest)?, take(rest)?, take(rest)?].map(u64::from_le_bytes);
        let name = take(rest)?;
        let hash = take(rest)?;
        let last = take(rest)?;
        let (shape, format) = match version {
            1 => {
                let [rows, columns, column_checks] = [take(code)?, take(code)?, take(code)?].map(u16::from_le_bytes);
                let across = Across::Hyperbolic { distance: u32::from_le_bytes(take(code)?) };
                (Shape { rows, columns, column_checks, across }, Format::One { payload_hash: last })
            }
            2 => {
                let [last_row, last_column, column_checks] = take(code)?.map(u16::from);
                let [steps] = take(code)?;
                let [width, overhead] = [take(code)?, take(code)?].map(u16::from_le_bytes);
                let [pages_per_block, kind @ (0 | 1)] = take(code)? else { return None };
                let across = Across::Staircase { width, steps };
                let catalog_length = u64::from_le_bytes(last);
                (
                    Shape { rows: last_row + 1, columns: last_column + 1, column_checks, across },
                    Format::Two { overhead, pages_per_block, is_folder: kind == 1, catalog_length },
                )
            }
            _ => return None,
        };
        let modified = Timestamp { seconds: seconds as i64, nanoseconds };
        Some(Parsed::Header(Self { shape, length, modified, name, hash, format }, offset))
    }
}

/// The Reed-Solomon code around the fields, which corrects 16 wrong bytes.
pub(crate) struct Envelope {
    encoder: Encoder,
    corrector: Corrector,
}

impl Envelope {
    pub fn new(field: &Field) -> Self {
        let build = || -> hypcode::Result<Self> {
            let code = Code::new(&Grid::with_sides(field, &[HEADER])?, Family::ReedSolomon { s: FIELDS - 1 })?;
            let encoder = Encoder::new(&code, Encoding::Systematic)?;
            Ok(Self { encoder, corrector: Multistage::new(&code).corrector() })
        };
        build().expect("the sizes fit in GF(256)")
    }

    /// The copy that stands at `offset` in the parity file.
    pub fn write(&mut self, header: Header, offset: u64) -> [u8; HEADER] {
        self.seal(&header.fields(offset))
    }

    /// The fields, followed by their checks.
    pub fn seal(&mut self, fields: &[u8]) -> [u8; HEADER] {
        let mut bytes = [0; HEADER];
        self.encoder.encode(fields, &mut bytes).expect("the fields fill a message");
        bytes
    }

    /// Reads a copy, if it is near enough to one.
    pub fn parse(&mut self, mut bytes: [u8; HEADER]) -> Option<Parsed> {
        self.corrector.correct(&mut bytes, &[]).ok()??;
        match version(&bytes)? {
            version if version > LATEST_FORMAT => Some(Parsed::Newer(version)),
            version => Header::parse(version, &mut &bytes[MAGIC.len() + 2..]),
        }
    }
}

/// The version that these bytes claim, if they start as a header does.
pub(crate) fn version(bytes: &[u8]) -> Option<u16> {
    take(&mut bytes.strip_prefix(&MAGIC)?).map(u16::from_le_bytes)
}

/// The first eight bytes of a hash.
pub(crate) fn prefix(hash: &blake3::Hash) -> [u8; 8] {
    std::array::from_fn(|index| hash.as_bytes()[index])
}

/// The header's record of a name, without its folder.
pub(crate) fn name_hash(path: &std::path::Path) -> [u8; 8] {
    prefix(&blake3::hash(path.file_name().unwrap_or_default().as_encoded_bytes()))
}

pub(super) fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    let (first, rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    Some(*first)
}
