//! Binary input: frames of a fixed size as soon as they come, and the mask of their erasures.

use std::io::{self, Read};

use anyhow::{Context, Result, bail};

pub type Input = Box<dyn Read>;

/// One read, which gives 0 only at the end. The input is then closed, since a terminal would wait again.
pub fn read_some(input: &mut Input, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match input.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Ok(0) => {
                *input = Box::new(io::empty());
                return Ok(0);
            }
            other => return other,
        }
    }
}

pub struct FrameReader {
    input: Input,
    /// The start of a frame that the input has not finished.
    rest: Vec<u8>,
}

impl FrameReader {
    pub fn new(input: Input) -> Self {
        Self { input, rest: Vec::new() }
    }

    /// The bytes that were read, and make no whole frame.
    pub fn rest(&self) -> usize {
        self.rest.len()
    }

    /// Reads ahead until so many bytes are waiting, or to the end. Returns how many are.
    pub fn peek(&mut self, count: usize) -> io::Result<usize> {
        let missing = count.saturating_sub(self.rest.len());
        self.input.by_ref().take(missing as u64).read_to_end(&mut self.rest)?;
        Ok(self.rest.len())
    }

    /// Reads up to `most` frames of `size` bytes, but waits only for the first. Returns the bytes that they fill.
    pub fn read(&mut self, buffer: &mut Vec<u8>, size: usize, most: usize) -> io::Result<usize> {
        buffer.resize(most.max(1) * size, 0);
        let mut filled = self.rest.len();
        buffer[..filled].copy_from_slice(&self.rest);
        while filled < size {
            match read_some(&mut self.input, &mut buffer[filled..])? {
                0 => break,
                count => filled += count,
            }
        }
        let whole = filled - filled % size;
        buffer[whole..filled].clone_into(&mut self.rest);
        Ok(whole)
    }
}

const MASK_SIZE: &str = "expected one for each symbol, or with --packed for each bit";

/// A byte for each raw symbol, which is not zero where that is erased.
pub struct MaskReader {
    name: String,
    input: Input,
    bytes: Vec<u8>,
    total: u64,
}

impl MaskReader {
    pub fn new(name: String, input: Input) -> Self {
        Self { name, input, bytes: Vec::new(), total: 0 }
    }

    /// The next `count` bytes, or all that are left.
    pub fn read(&mut self, count: usize) -> Result<&mut [u8]> {
        self.bytes.clear();
        let read = self.input.by_ref().take(count as u64).read_to_end(&mut self.bytes);
        self.total += read.with_context(|| self.name.clone())? as u64;
        Ok(&mut self.bytes)
    }

    /// The error for when it has ended before the symbols.
    pub fn too_short(&self) -> anyhow::Error {
        anyhow::anyhow!("the mask in {} ends after {} bytes: {MASK_SIZE}", self.name, self.total)
    }

    /// For when the symbols have ended.
    pub fn finish(&mut self) -> Result<()> {
        let symbols = self.total;
        if !self.read(1)?.is_empty() {
            bail!("the mask in {} has more than {symbols} bytes: {MASK_SIZE}", self.name);
        }
        Ok(())
    }
}
