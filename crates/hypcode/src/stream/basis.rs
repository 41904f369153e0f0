//! How a byte stands for an element.

use std::{fmt, str::FromStr, sync::LazyLock};

use crate::{
    error::{Error, Result, find_named},
    field::Field,
};

/// The dual basis is dual to the powers of x to this power.
const DUAL_POWER: usize = 117;

/// The symbol of each element, and the element of each symbol.
pub(crate) type Tables = [[u8; 256]; 2];

/// The basis whose coordinates the bits of a symbol are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Basis {
    /// `conventional`: 1, x, x², …, as everywhere else in this library.
    #[default]
    Conventional,
    /// `dual`: Berlekamp's, in which CCSDS sends its symbols. Bit 7 − i of an element a is the trace of a·x^(117i).
    Dual,
}

impl Basis {
    /// The modulus of CCSDS.
    pub(crate) const DUAL_MODULUS: usize = 0x187;

    pub(crate) fn check(self, field: &Field) -> Result<()> {
        if self == Self::Conventional || (field.order(), field.modulus_number()) == (256, Self::DUAL_MODULUS) {
            return Ok(());
        }
        let reason = format!("it is that of CCSDS, and needs q=256 and modulus={:#x}, as in ccsds", Self::DUAL_MODULUS);
        Err(Error::unsupported("the dual basis", reason))
    }

    /// None if each symbol is its element.
    pub(crate) fn tables(self) -> Option<&'static Tables> {
        static DUAL: LazyLock<Tables> = LazyLock::new(dual_tables);
        (self == Self::Dual).then(|| &*DUAL)
    }

    /// The element that each bit of a symbol stands for, lowest first. None for the powers of x.
    pub(super) fn members(self) -> Option<&'static [u16]> {
        static DUAL: LazyLock<[u16; 8]> = LazyLock::new(|| {
            let [_, elements] = Basis::Dual.tables().expect("it is not the conventional one");
            std::array::from_fn(|bit| elements[1 << bit].into())
        });
        (self == Self::Dual).then(|| &DUAL[..])
    }
}

fn dual_tables() -> Tables {
    let field = Field::with_modulus_number(256, Basis::DUAL_MODULUS).expect("the modulus is irreducible");
    let trace = |a: u16| (0..8).fold(0, |sum, i| sum ^ field.pow(a, 1 << i)) as u8;
    let mut tables = [[0; 256]; 2];
    for element in 0..=u8::MAX {
        let bit = |i: usize| trace(field.mul(element.into(), field.pow(field.x(), DUAL_POWER * i)));
        let symbol = (0..8).fold(0, |symbol, i| symbol << 1 | bit(i));
        tables[0][usize::from(element)] = symbol;
        tables[1][usize::from(symbol)] = element;
    }
    tables
}

impl fmt::Display for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Conventional => "conventional",
            Self::Dual => "dual",
        })
    }
}

impl FromStr for Basis {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        find_named("basis", &[Self::Conventional, Self::Dual], name)
    }
}
