//! The names of codes: `hyp:q=32,d=257`, the paper's `Hyp_32(257,2)`, and those of the standards.

mod keys;
mod read;

use std::fmt;

use crate::{
    code::{Code, cyclic::Roots, family::Family},
    field::Field,
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FamilyName {
    Hyperbolic,
    ReedMuller,
    Cube,
    ReedSolomon,
}

impl FamilyName {
    pub fn parse(word: &str) -> Option<Self> {
        match word.replace(['-', '_'], "").as_str() {
            "hyp" | "hyperbolic" => Some(Self::Hyperbolic),
            "rm" | "reedmuller" => Some(Self::ReedMuller),
            "cube" => Some(Self::Cube),
            "rs" | "reedsolomon" => Some(Self::ReedSolomon),
            _ => None,
        }
    }

    /// The family's name as printed, and the key of its parameter.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Hyperbolic => ("Hyp", "d"),
            Self::ReedMuller => ("RM", "s"),
            Self::Cube => ("Cube", "s"),
            Self::ReedSolomon => ("RS", "s"),
        }
    }

    pub fn with(self, parameter: usize) -> Family {
        match self {
            Self::Hyperbolic => Family::Hyperbolic { d: parameter },
            Self::ReedMuller => Family::ReedMuller { s: parameter },
            Self::Cube => Family::Cube { s: parameter },
            Self::ReedSolomon => Family::ReedSolomon { s: parameter },
        }
    }

    pub fn of(family: Family) -> (Self, usize) {
        match family {
            Family::Hyperbolic { d } => (Self::Hyperbolic, d),
            Family::ReedMuller { s } => (Self::ReedMuller, s),
            Family::Cube { s } => (Self::Cube, s),
            Family::ReedSolomon { s } => (Self::ReedSolomon, s),
        }
    }
}

/// The paper's notation on the whole grid and the Conway polynomial. The form with keys on the first elements, on
/// another modulus, and for a cyclic code. Both parse again.
///
/// Any other code prints as its field, length, dimension and a hash that tells it from others;
/// [`Code::to_json`] describes it in full.
impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let grid = &self.grid;
        let field = self.field();
        let q = field.order();
        let m = grid.variables();
        let n = self.length();
        let k = self.dimension();
        let modulus = modulus_key(field);
        if let Some(Roots { fcr, prim, generator }) = self.roots {
            let prim = if prim == 1 { String::new() } else { format!(",prim={prim}") };
            let generator = generator.map_or(String::new(), |generator| format!(",generator={generator}"));
            return f.pad(&format!("rs:q={q},n={n},k={k},fcr={fcr}{prim}{modulus}{generator}"));
        }
        let family = self.family.map(FamilyName::of);
        let Some((kind, parameter)) = family.filter(|_| grid.is_in_order() && grid.is_plain()) else {
            let family = family.map_or(String::new(), |(kind, parameter)| format!("{}({parameter}),", kind.words().0));
            return f.pad(&format!("Monomial_{q}[{family}n={n},k={k},id={:08x}]", self.fingerprint()));
        };
        let (name, key) = kind.words();
        let start = format!("{}:q={q},{key}={parameter}", name.to_lowercase());
        f.pad(&match kind {
            _ if !grid.is_whole() => format!("{start},grid={}{modulus}", grid.shape()),
            FamilyName::ReedSolomon if !field.is_conway() => format!("{start}{modulus}"),
            _ if !field.is_conway() => format!("{start},m={m}{modulus}"),
            FamilyName::ReedSolomon => format!("{name}_{q}({parameter})"),
            _ => format!("{name}_{q}({parameter},{m})"),
        })
    }
}

/// What a name says about the modulus, with the comma before it.
fn modulus_key(field: &Field) -> String {
    match field.characteristic() {
        _ if field.is_conway() => String::new(),
        2 => format!(",modulus={:#x}", field.modulus_number()),
        _ => format!(",modulus={}", field.modulus_number()),
    }
}

impl Code {
    /// The FNV-1a hash of all that defines the code.
    fn fingerprint(&self) -> u32 {
        let grid = &self.grid;
        let elements = (0..grid.variables())
            .flat_map(|axis| grid.points(axis))
            .chain(self.field().modulus())
            .map(|&element| usize::from(element));
        let ends = self.message_positions().into_iter().flat_map(|range| [range.start, range.end]);
        let multipliers: Vec<usize> = match () {
            () if grid.is_plain() => vec![0],
            () if grid.dual().is_plain() => vec![1],
            () => (0..grid.variables()).flat_map(|axis| grid.multipliers(axis)).map(|&by| by.into()).collect(),
        };
        let numbers = elements.chain(ends).chain(grid.sides().iter().copied()).chain(multipliers);
        numbers
            .flat_map(|number| (number as u32).to_le_bytes())
            .fold(0x811c_9dc5, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
