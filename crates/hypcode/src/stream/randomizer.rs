//! The sequence that a sender adds to its frames, so that their bits keep changing.

use std::{fmt, str::FromStr};

use crate::{
    error::{Error, Result, find_named},
    field::Field,
};

/// The bits repeat after this many, and so do the bytes.
const PERIOD: usize = 255;

/// The terms of x^8 + x^7 + x^5 + x^3 + 1 below x^8, in a register whose highest bit is the oldest.
const TAPS: u8 = 0b1001_0101;

static CCSDS: [u8; PERIOD] = {
    let mut bytes = [0; PERIOD];
    let mut register = u8::MAX;
    let mut bit = 0;
    while bit < 8 * PERIOD {
        if bit % 8 == 0 {
            bytes[bit / 8] = register;
        }
        register = register << 1 | ((register & TAPS).count_ones() % 2) as u8;
        bit += 1;
    }
    bytes
};

/// A sequence of bits that is added to each frame, from its start. The frame's symbols are bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Randomizer {
    /// `ccsds`: the 255 bits of x^8 + x^7 + x^5 + x^3 + 1, which start with the bytes ff 48 0e c0.
    Ccsds,
}

impl Randomizer {
    pub(super) fn check(self, field: &Field) -> Result<()> {
        if field.order() == 256 {
            return Ok(());
        }
        Err(Error::unsupported(format!("the randomizer {self} over {field}"), "it is added to bytes, and needs q=256"))
    }

    /// What it adds at this place in a frame.
    pub(super) fn byte(self, place: usize) -> u8 {
        match self {
            Self::Ccsds => CCSDS[place % PERIOD],
        }
    }
}

impl fmt::Display for Randomizer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Ccsds => "ccsds",
        })
    }
}

impl FromStr for Randomizer {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        find_named("randomizer", &[Self::Ccsds], name)
    }
}
