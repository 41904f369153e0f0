//! The Reed-Solomon codes that standards name.

use super::{Code, cyclic::Roots};

pub(crate) struct Standard {
    pub name: &'static str,
    /// Each q that it has, with the modulus as a number.
    pub fields: &'static [(usize, Option<usize>)],
    pub roots: Roots,
    /// n and k, unless each use has its own.
    pub size: Option<(usize, usize)>,
}

const AZTEC: &[(usize, Option<usize>)] =
    &[(16, Some(0x13)), (64, Some(0x43)), (256, Some(0x12d)), (1024, Some(0x409)), (4096, Some(0x1069))];

/// Those of a fixed size come first, since they say more about a code that fits several.
pub(crate) const STANDARDS: [Standard; 8] = [
    Standard { name: "dvb", fields: &[(256, Some(0x11d))], roots: Roots::new(0), size: Some((204, 188)) },
    Standard { name: "g709", fields: &[(256, Some(0x11d))], roots: Roots::new(0), size: Some((255, 239)) },
    Standard {
        name: "ccsds",
        fields: &[(256, Some(0x187))],
        roots: Roots::new(112).with_prim(11),
        size: Some((255, 223)),
    },
    Standard { name: "kp4", fields: &[(1024, Some(0x409))], roots: Roots::new(0), size: Some((544, 514)) },
    Standard { name: "qr", fields: &[(256, Some(0x11d))], roots: Roots::new(0), size: None },
    Standard { name: "datamatrix", fields: &[(256, Some(0x12d))], roots: Roots::new(1), size: None },
    Standard { name: "aztec", fields: AZTEC, roots: Roots::new(1), size: None },
    // The least primitive root of 929 is the standard's α = 3.
    Standard { name: "pdf417", fields: &[(929, None)], roots: Roots::new(1), size: None },
];

impl Standard {
    pub fn uses(&self, q: usize, modulus: usize) -> bool {
        self.fields.iter().any(|field| field.0 == q && field.1.is_none_or(|own| own == modulus))
    }

    /// Its name for `code`, if that is one of its codes.
    pub fn name_for(&self, code: &Code) -> Option<String> {
        let name = self.name;
        let n = code.length();
        let k = code.dimension();
        match self.size {
            _ if code.roots() != Some(self.roots)
                || !self.uses(code.field().order(), code.field().modulus_number()) =>
            {
                None
            }
            Some(size) if size == (n, k) => Some(name.into()),
            // Only CCSDS itself speaks of shortening. For the others it would be a coincidence.
            Some((length, dimension)) => {
                (name == "ccsds" && length - dimension == n - k).then(|| format!("{name}:n={n}"))
            }
            None if self.fields.len() > 1 => Some(format!("{name}:q={},n={n},k={k}", code.field().order())),
            None => Some(format!("{name}:n={n},k={k}")),
        }
    }
}
