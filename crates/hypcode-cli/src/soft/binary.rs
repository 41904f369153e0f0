//! Soft numbers in binary: back to back as a receiver writes them, or as a NumPy array.

use std::io::{Cursor, Read};

use anyhow::{Context, Result, bail};
use hypcode::{LlrType, unstable::SoftFraming};

use super::npy::Header;
use crate::raw::{FrameReader, Input};

/// An array in Fortran's order has its first word all over the file. So it is held in memory, and for a moment twice.
const MAX_FORTRAN_BYTES: u64 = 1 << 29;

pub struct BinaryReader {
    frames: FrameReader,
    kind: LlrType,
    is_big_endian: bool,
    /// The bytes that a header announced.
    announced: Option<u64>,
    /// The bytes of the frames so far.
    taken: u64,
    bytes: Vec<u8>,
}

impl BinaryReader {
    pub fn new(input: Input, kind: LlrType) -> Self {
        let frames = FrameReader::new(input);
        Self { frames, kind, is_big_endian: false, announced: None, taken: 0, bytes: Vec::new() }
    }

    /// Reads the header of a `.npy` file, and checks that its array is frames of `framing`.
    pub fn of_array(mut input: Input, framing: &SoftFraming) -> Result<Self> {
        let header = Header::read(&mut input)?;
        check_shape(&header.shape, framing)
            .with_context(|| format!("the array has the shape {}", header.shape_text()))?;
        if header.is_transposed() {
            if header.bytes > MAX_FORTRAN_BYTES {
                bail!(
                    "an array in Fortran's order has a limit of {MAX_FORTRAN_BYTES} bytes, and this one has {}: save numpy.ascontiguousarray(array)",
                    header.bytes
                );
            }
            let mut bytes = Vec::new();
            let found = input.by_ref().take(header.bytes).read_to_end(&mut bytes)?;
            check_complete(found as u64, header.bytes)?;
            input = Box::new(Cursor::new(header.in_rows(&bytes)).chain(input));
        }
        Ok(Self { is_big_endian: header.is_big_endian, announced: Some(header.bytes), ..Self::new(input, header.kind) })
    }

    pub fn kind(&self) -> LlrType {
        self.kind
    }

    /// Up to `most` frames of so many numbers, and fewer rather than wait. It is empty when no whole frame is left.
    pub fn read(&mut self, numbers: usize, most: usize) -> Result<Vec<f64>> {
        let size = numbers * self.kind.size();
        // What follows an array must not pass for a frame.
        let left = self.announced.map_or(u64::MAX, |total| total - self.taken);
        let most = (left / size as u64).min(most.max(1) as u64) as usize;
        if most == 0 {
            return Ok(Vec::new());
        }
        let filled = self.frames.read(&mut self.bytes, size, most)?;
        self.taken += filled as u64;
        let bytes = &mut self.bytes[..filled];
        if self.is_big_endian {
            bytes.chunks_mut(self.kind.size()).for_each(<[u8]>::reverse);
        }
        Ok(self.kind.read(bytes)?)
    }

    /// Once no whole frame of so many `numbers` is left, the bytes that are.
    pub fn rest(&mut self, numbers: usize) -> Result<usize> {
        let Some(total) = self.announced else { return Ok(self.frames.rest()) };
        let left = (total - self.taken).min((numbers * self.kind.size()) as u64) as usize;
        if left == 0 && self.frames.peek(1)? > 0 {
            bail!("more follows the array's {total} bytes: expected one array");
        }
        if self.frames.peek(left)? < left {
            check_complete(self.taken + self.frames.rest() as u64, total)?;
        }
        Ok(left)
    }
}

fn check_complete(found: u64, announced: u64) -> Result<()> {
    if found < announced {
        bail!("the array ends after {found} of its {announced} bytes: was the file cut off?");
    }
    Ok(())
}

/// An array is a stream of numbers or of symbols, or has a frame in its last axes. Any other may be transposed.
fn check_shape(shape: &[u64], framing: &SoftFraming) -> Result<()> {
    let frame = framing.frame_numbers() as u64;
    let width = framing.symbol_numbers() as u64;
    let sides = Vec::from_iter(shape.iter().copied().filter(|&side| side != 1));
    let ends_in_frame = (0..sides.len()).any(|axis| sides[axis..].iter().product::<u64>() == frame);
    let is_stream = sides.len() <= 1 || sides[1..] == [width];
    let is_frames = ends_in_frame && sides.last().is_some_and(|&last| last == frame || last == width || width == 1);
    let noun = if framing.interleave() > 1 { "frame" } else { "word" };
    let code = framing.code();
    if !is_stream && !is_frames {
        bail!("expected (N, {frame}) or (N, {}, {width}) for N {noun}s of {code}, or one axis", frame / width);
    }
    match sides.iter().product::<u64>() % frame {
        0 => Ok(()),
        rest if code.roots().is_some() => Ok(framing.for_last_frame(rest as usize).map(drop)?),
        _ => bail!("a {noun} of {code} has {frame} numbers"),
    }
}
