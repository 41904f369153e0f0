//! The names of codes: `hyp:q=32,d=257`, the paper's `Hyp_32(257,2)`, and those of the standards.

mod keys;
mod read;

use std::fmt;

use crate::{
    code::{Code, bch::least_field, cyclic::Roots, family::Family, standard::FX25},
    field::{Field, least_primitive},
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

/// The paper's notation on the whole grid and the Conway polynomial. The form with keys on the first elements or the units,
/// on another modulus, for a cyclic code and for a subfield subcode. Both parse again.
///
/// Any other code prints as its field, length, dimension and a hash that tells it from others;
/// [`Code::to_json`] describes it in full.
impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.paper_name().or_else(|| self.name_with_keys()).unwrap_or_else(|| self.description()))
    }
}

impl Code {
    fn paper_name(&self) -> Option<String> {
        let grid = &self.grid;
        let is_as_in_paper = || grid.is_whole() && grid.is_in_order() && grid.is_plain() && self.field().is_conway();
        let (kind, parameter) = FamilyName::of(self.family().filter(|_| is_as_in_paper())?);
        let m = if kind == FamilyName::ReedSolomon { String::new() } else { format!(",{}", grid.variables()) };
        Some(format!("{}_{}({parameter}{m})", kind.words().0, self.field().order()))
    }

    fn name_with_keys(&self) -> Option<String> {
        if self.is_subcode() {
            return self.subcode_name();
        }
        let grid = &self.grid;
        let q = self.field().order();
        let modulus = if self.field().is_conway() { String::new() } else { modulus_key(self.field()) };
        if let Some(Roots { fcr, prim, generator }) = self.roots {
            let prim = key_unless("prim", prim, 1);
            let generator = generator.map_or(String::new(), |generator| format!(",generator={generator}"));
            return Some(format!(
                "rs:q={q},n={},k={},fcr={fcr}{prim}{modulus}{generator}",
                self.length(),
                self.dimension()
            ));
        }
        let (kind, parameter) = FamilyName::of(self.family.filter(|_| grid.is_plain())?);
        let (name, key) = kind.words();
        let m = if kind == FamilyName::ReedSolomon { String::new() } else { format!(",m={}", grid.variables()) };
        let points = match () {
            () if grid.is_in_order() && grid.is_whole() => m,
            () if grid.is_in_order() => format!(",grid={}", grid.shape()),
            () if grid.is_of_units() => format!("{m},grid=units"),
            () => return None,
        };
        Some(format!("{}:q={q},{key}={parameter}{points}{modulus}", name.to_lowercase()))
    }

    fn subcode_name(&self) -> Option<String> {
        let field = self.grid.field();
        let q = self.field().order();
        let n = self.length();
        let k = self.dimension();
        if n < self.grid.length() {
            return self.is_fx25().then(|| format!("{FX25}:n={n},k={k}"));
        }
        let Some(Roots { fcr, prim: 1, generator: None }) = self.roots.filter(|_| k > 0) else {
            return Some(format!("{},subfield={q}", self.parent().name_with_keys()?));
        };
        let is_usual = least_primitive(field.order()).is_ok_and(|least| least == field.modulus_number());
        let modulus = if is_usual { String::new() } else { modulus_key(field) };
        let keys = [
            key_unless("q", q, 2),
            key_unless("field", field.order(), least_field(q, n)),
            modulus,
            key_unless("fcr", fcr, 1),
        ];
        Some(format!("bch:n={n},k={k}{}", keys.concat()))
    }

    /// For a code that has no name.
    fn description(&self) -> String {
        let kind = if self.is_subcode() { "Subcode" } else { "Monomial" };
        let family = self.family().map(FamilyName::of);
        let family = family.map_or(String::new(), |(kind, parameter)| format!("{}({parameter}),", kind.words().0));
        let q = self.field().order();
        format!("{kind}_{q}[{family}n={},k={},id={:08x}]", self.length(), self.dimension(), self.fingerprint())
    }
}

/// A key with the comma before it, unless it has the value that it has when it is left out.
fn key_unless(key: &str, value: usize, default: usize) -> String {
    if value == default { String::new() } else { format!(",{key}={value}") }
}

/// What a name says about the modulus, with the comma before it.
fn modulus_key(field: &Field) -> String {
    match field.characteristic() {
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
            .chain(grid.field().modulus())
            .map(|&element| usize::from(element));
        let ends = self.exponent_ranges().into_iter().flat_map(|range| [range.start, range.end]);
        let multipliers: Vec<usize> = match () {
            () if grid.is_plain() => vec![0],
            () if grid.dual().is_plain() => vec![1],
            () => (0..grid.variables()).flat_map(|axis| grid.multipliers(axis)).map(|&by| by.into()).collect(),
        };
        let positions = [self.shortened_positions(), &[usize::MAX], self.punctured_positions()].concat();
        let positions = positions.into_iter().filter(|_| self.is_subcode());
        let numbers = elements.chain(ends).chain(grid.sides().iter().copied()).chain(multipliers).chain(positions);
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
