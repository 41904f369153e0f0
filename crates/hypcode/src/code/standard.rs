//! The Reed-Solomon codes that standards name.

use super::{Code, cyclic::Roots};
use crate::{
    error::{Result, check_range},
    field::Field,
};

pub(crate) struct Standard {
    pub name: &'static str,
    /// Each q that it has, with the modulus as a number.
    pub fields: &'static [(usize, Option<usize>)],
    pub roots: Roots,
    /// n and k, unless each use has its own.
    pub size: Option<(usize, usize)>,
    pub variant: Variant,
}

/// What tells a code from the others of the same standard.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Variant {
    /// There are no others.
    Only,
    /// `e=`, the errors that it corrects. Without that key, the name means the first.
    ByErrors,
    /// `n=` or `k=`, which then do not shorten it.
    ByLength,
}

const BYTES: &[(usize, Option<usize>)] = &[(256, Some(0x11d))];
const CCSDS: &[(usize, Option<usize>)] = &[(256, Some(0x187))];

const AZTEC: &[(usize, Option<usize>)] =
    &[(16, Some(0x13)), (64, Some(0x43)), (256, Some(0x12d)), (1024, Some(0x409)), (4096, Some(0x1069))];

/// Those of a fixed size come first, since they say more about a code that fits several.
pub(crate) static STANDARDS: [Standard; 13] = [
    Standard::new("dvb", BYTES, Roots::new(0)).sized(204, 188, Variant::Only),
    Standard::new("g709", BYTES, Roots::new(0)).sized(255, 239, Variant::Only),
    Standard::new("dab", BYTES, Roots::new(0)).sized(120, 110, Variant::Only),
    Standard::new("ccsds", CCSDS, Roots::new(112).with_prim(11)).sized(255, 223, Variant::ByErrors),
    Standard::new("ccsds", CCSDS, Roots::new(120).with_prim(11)).sized(255, 239, Variant::ByErrors),
    Standard::new("uat", CCSDS, Roots::new(120)).sized(30, 18, Variant::ByLength),
    Standard::new("uat", CCSDS, Roots::new(120)).sized(48, 34, Variant::ByLength),
    Standard::new("uat", CCSDS, Roots::new(120)).sized(92, 72, Variant::ByLength),
    Standard::new("kp4", &[(1024, Some(0x409))], Roots::new(0)).sized(544, 514, Variant::Only),
    Standard::new("qr", BYTES, Roots::new(0)),
    Standard::new("datamatrix", &[(256, Some(0x12d))], Roots::new(1)),
    Standard::new("aztec", AZTEC, Roots::new(1)),
    // The least primitive root of 929 is the standard's α = 3.
    Standard::new("pdf417", &[(929, None)], Roots::new(1)),
];

impl Standard {
    const fn new(name: &'static str, fields: &'static [(usize, Option<usize>)], roots: Roots) -> Self {
        Self { name, fields, roots, size: None, variant: Variant::Only }
    }

    const fn sized(self, n: usize, k: usize, variant: Variant) -> Self {
        Self { size: Some((n, k)), variant, ..self }
    }

    /// The codes that go by this name.
    pub fn named(name: &str) -> impl Iterator<Item = &'static Self> {
        STANDARDS.iter().filter(move |standard| standard.name == name)
    }

    /// Its name, with the key that picks it if that is needed.
    pub fn full_name(&self) -> String {
        let name = self.name;
        let is_first = Self::named(name).next().is_some_and(|first| first.size == self.size);
        match (self.variant, self.size) {
            (Variant::ByErrors, Some((n, k))) if !is_first => format!("{name}:e={}", (n - k) / 2),
            (Variant::ByLength, Some((n, _))) => format!("{name}:n={n}"),
            _ => name.into(),
        }
    }

    pub fn uses(&self, q: usize, modulus: usize) -> bool {
        self.fields.iter().any(|field| field.0 == q && field.1.is_none_or(|own| own == modulus))
    }

    /// Its name for `code`, if that is one of its codes.
    pub fn name_for(&self, code: &Code) -> Option<String> {
        let name = self.name;
        let n = code.length();
        let k = code.dimension();
        match self.size {
            _ if code.is_subcode()
                || code.roots() != Some(self.roots)
                || !self.uses(code.field().order(), code.field().modulus_number()) =>
            {
                None
            }
            Some(size) if size == (n, k) => Some(self.full_name()),
            // Only CCSDS itself speaks of shortening. For the others it would be a coincidence.
            Some((length, dimension)) => {
                let whole = self.full_name();
                let separator = if whole.contains(':') { ',' } else { ':' };
                (name == "ccsds" && length - dimension == n - k).then(|| format!("{whole}{separator}n={n}"))
            }
            None if self.fields.len() > 1 => Some(format!("{name}:q={},n={n},k={k}", code.field().order())),
            None => Some(format!("{name}:n={n},k={k}")),
        }
    }
}

/// The name of the codes of FX.25. They are not cyclic, since their zeros lie between the data and the parity.
pub(super) const FX25: &str = "fx25";

impl Code {
    pub(super) fn fx25(n: usize, k: usize) -> Result<Self> {
        check_range("n", n, 1, 255)?;
        check_range("k", k, 1, n)?;
        let whole = 255 - n + k;
        Self::cyclic(&Field::new(256)?, 255, whole, Roots::new(1))?.shorten(&Vec::from_iter(k..whole))
    }

    /// Whether it is a shortened code that has that name.
    pub(super) fn is_fx25(&self) -> bool {
        let parent = self.parent();
        let has_its_parent =
            self.roots == Some(Roots::new(1)) && parent.length() == 255 && self.field().modulus_number() == 0x11d;
        has_its_parent
            && self.dimension() > 0
            && self.punctured_positions().is_empty()
            && self.shortened_positions().iter().copied().eq(self.dimension()..parent.dimension())
    }
}
