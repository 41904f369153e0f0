//! The header of NumPy's `.npy` files, in the versions 1 to 3.

use std::io::{self, Read};

use anyhow::{Context, Result, anyhow, bail, ensure};
use hypcode::LlrType;

use crate::words::text::excerpt;

pub const MAGIC: &[u8] = b"\x93NUMPY";

/// All that version 1 can hold. An array of plain numbers needs about a hundred bytes.
const MAX_HEADER: u32 = 1 << 16;

/// As in NumPy.
const MAX_AXES: usize = 64;

pub struct Header {
    pub kind: LlrType,
    pub is_big_endian: bool,
    is_fortran: bool,
    /// No product of its sides overflows.
    pub shape: Vec<u64>,
    /// The size of the array that follows.
    pub bytes: u64,
}

impl Header {
    /// Reads from the start of a file that has the [`MAGIC`], up to its array.
    pub fn read(input: &mut impl Read) -> Result<Self> {
        let mut take = |buffer: &mut [u8]| match input.read_exact(buffer) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => bail!("the file ends inside its .npy header"),
            other => Ok(other?),
        };
        let mut start = [0; MAGIC.len() + 2];
        take(&mut start)?;
        let mut length = [0; 4];
        match start {
            [.., 1, 0] => take(&mut length[..2])?,
            [.., 2 | 3, 0] => take(&mut length)?,
            [.., major, minor] => bail!("the .npy file has the version {major}.{minor}: expected 1.0, 2.0 or 3.0"),
        }
        let length = u32::from_le_bytes(length);
        if length > MAX_HEADER {
            bail!("the .npy header has {length} bytes, and the limit is {MAX_HEADER}");
        }
        let mut text = vec![0; length as usize];
        take(&mut text)?;
        Self::parse(&String::from_utf8_lossy(&text))
    }

    /// From a Python literal such as `{'descr': '<f4', 'fortran_order': False, 'shape': (3, 8), }`.
    fn parse(header: &str) -> Result<Self> {
        let text: String = header.replace('"', "'").split_whitespace().collect();
        let malformed = |key: &str| anyhow!("the .npy header {} has no valid {key}", excerpt(header));
        let after = |key: &str| Some(text.split_once(&format!("'{key}':"))?.1);
        let within = |key: &str, open: char, close: char| Some(after(key)?.strip_prefix(open)?.split_once(close)?.0);

        let descr = match after("descr") {
            Some(rest) if rest.starts_with('[') => "records",
            _ => within("descr", '\'', '\'').ok_or_else(|| malformed("descr"))?,
        };
        let kind = match descr.strip_prefix(['<', '>', '|', '=']).unwrap_or(descr) {
            "f4" => LlrType::F32,
            "f8" => LlrType::F64,
            "i1" => LlrType::I8,
            "i2" => LlrType::I16,
            "u1" => LlrType::U8,
            _ => bail!(
                "the array's dtype is {}: expected float32, float64, int8, int16 or uint8, as from array.astype(float)",
                excerpt(descr)
            ),
        };
        let is_fortran = match after("fortran_order") {
            Some(rest) if rest.starts_with("True") => true,
            Some(rest) if rest.starts_with("False") => false,
            _ => return Err(malformed("fortran_order")),
        };
        let sides = within("shape", '(', ')').ok_or_else(|| malformed("shape"))?.split_terminator(',');
        // Python 2 wrote an L after a long integer.
        let shape: Result<Vec<u64>, _> = sides.map(|side| side.trim_end_matches('L').parse()).collect();
        let shape = shape.map_err(|_| malformed("shape"))?;
        ensure!(shape.len() <= MAX_AXES, "the array has {} axes, and the limit is {MAX_AXES}", shape.len());
        let bytes = shape.iter().try_fold(kind.size() as u64, |bytes, &side| bytes.checked_mul(side.max(1)));
        let bytes = bytes.context("the shape in the .npy header has more bytes than a file can")?;
        let bytes = if shape.contains(&0) { 0 } else { bytes };
        Ok(Self { kind, is_big_endian: descr.starts_with('>'), is_fortran, shape, bytes })
    }

    pub fn shape_text(&self) -> String {
        let sides = Vec::from_iter(self.shape.iter().map(u64::to_string));
        format!("({}{})", sides.join(", "), if sides.len() == 1 { "," } else { "" })
    }

    /// Whether the numbers lie in another order than row by row.
    pub fn is_transposed(&self) -> bool {
        self.is_fortran && self.bytes > 0 && self.shape.iter().filter(|&&side| side > 1).count() > 1
    }

    /// The whole array, from Fortran's order, where the first axis varies fastest, to that where the last does.
    pub fn in_rows(&self, bytes: &[u8]) -> Vec<u8> {
        let size = self.kind.size();
        // Each axis has its side, and the bytes from one row to the next.
        let mut axes = Vec::new();
        let mut stride = bytes.len();
        for side in self.shape.iter().map(|&side| side as usize).filter(|&side| side > 1) {
            stride /= side;
            axes.push((side, stride));
        }
        let mut rows = vec![0; bytes.len()];
        for (mut index, number) in bytes.chunks(size).enumerate() {
            let mut place = 0;
            for &(side, stride) in &axes {
                place += index % side * stride;
                index /= side;
            }
            rows[place..][..size].copy_from_slice(number);
        }
        rows
    }
}
