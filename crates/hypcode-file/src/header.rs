//! The header of a parity file, which is repeated through it and carries checks of its own.

use hypcode::{Code, Corrector, Encoder, Encoding, Family, Field, Grid, Multistage};

use crate::{shape::Shape, timestamp::Timestamp};

pub(crate) const MAGIC: [u8; 8] = *b"HYPCODE\0";
pub(crate) const VERSION: u16 = 1;

/// The bytes in a copy of the header, and in its fields.
pub(crate) const HEADER: usize = 128;
const FIELDS: usize = 96;

/// What a parity file records about its file and about itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Header {
    pub shape: Shape,
    pub length: u64,
    pub modified: Timestamp,
    /// The start of the hash of the file's name.
    pub name: [u8; 8],
    pub hash: [u8; 32],
    /// The start of the hash of the parity and the checksums.
    pub payload_hash: [u8; 8],
}

pub(crate) enum Parsed {
    /// A header, and the offset that this copy was written at.
    Header(Header, u64),
    Newer(u16),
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
        let fields: [&[u8]; 13] = [
            &MAGIC,
            &VERSION.to_le_bytes(),
            &header.shape.rows.to_le_bytes(),
            &header.shape.columns.to_le_bytes(),
            &header.shape.column_checks.to_le_bytes(),
            &header.shape.distance.to_le_bytes(),
            &header.modified.nanoseconds.to_le_bytes(),
            &header.modified.seconds.to_le_bytes(),
            &header.length.to_le_bytes(),
            &offset.to_le_bytes(),
            &header.name,
            &header.hash,
            &header.payload_hash,
        ];
        self.seal(&fields.concat())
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
        let version = version(&bytes)?;
        if version != VERSION {
            return (version > VERSION).then_some(Parsed::Newer(version));
        }
        let rest = &mut &bytes[MAGIC.len() + 2..];
        let [rows, columns, column_checks] = [take(rest)?, take(rest)?, take(rest)?].map(u16::from_le_bytes);
        let [distance, nanoseconds] = [take(rest)?, take(rest)?].map(u32::from_le_bytes);
        let [seconds, length, offset] = [take(rest)?, take(rest)?, take(rest)?].map(u64::from_le_bytes);
        let shape = Shape { rows, columns, column_checks, distance };
        let modified = Timestamp { seconds: seconds as i64, nanoseconds };
        Some(Parsed::Header(
            Header { shape, length, modified, name: take(rest)?, hash: take(rest)?, payload_hash: take(rest)? },
            offset,
        ))
    }
}

/// The version that these bytes claim, if they start as a header does.
pub(crate) fn version(bytes: &[u8]) -> Option<u16> {
    take(&mut bytes.strip_prefix(&MAGIC)?).map(u16::from_le_bytes)
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    let (first, rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    Some(*first)
}
