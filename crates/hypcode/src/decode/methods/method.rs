//! The names of the methods.

use std::{fmt, str::FromStr};

use crate::error::{Error, Result};

/// A decoding method that applies to codes in general.
///
/// The paper's three Reed-Muller methods and three cube methods are [`Supercode`](crate::Supercode) and
/// [`CosetSearch`](crate::CosetSearch) over [`PellikaanWu`](crate::PellikaanWu) and
/// [`CubeDecoder`](crate::CubeDecoder).
///
/// ```
/// use hypcode::{Code, Method};
///
/// let plan = "rm-inner".parse::<Method>()?.plan(&Code::hyperbolic(32, 257, 2)?, None)?;
/// assert_eq!((plan.radius, plan.calls_text()), (155, "32^134".to_string()));
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// `multistage`: half the true distance, with erasures.
    Multistage,
    /// `rm-outer`: Pellikaan-Wu in the smallest Reed-Muller code around the code.
    RmOuter,
    /// `rm-inner`: coset search over the largest Reed-Muller code inside it.
    RmInner,
    /// `rm-mixed`: one order below `rm-outer`, guessing the coefficients left out.
    RmMixed,
    /// `cube-outer`: the recursive decoder in the smallest cube code around the code.
    CubeOuter,
    /// `cube-inner`: coset search over the largest cube code inside it.
    CubeInner,
    /// `cube-mixed`: one order below `cube-outer`, guessing the coefficients left out.
    CubeMixed,
    /// `geil-matsumoto`: the generalized Sudan list decoder.
    GeilMatsumoto,
    /// `johnson`: whole lists at the Johnson radius, with erasures. It takes any radius, and works up to its budget.
    Johnson,
}

impl Method {
    /// Every method: the default, then the paper's in its order, then `johnson`.
    pub const ALL: &[Self] = &[
        Self::Multistage,
        Self::RmOuter,
        Self::RmInner,
        Self::RmMixed,
        Self::CubeOuter,
        Self::CubeInner,
        Self::CubeMixed,
        Self::GeilMatsumoto,
        Self::Johnson,
    ];

    /// The name on the command line, in Python and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Multistage => "multistage",
            Self::RmOuter => "rm-outer",
            Self::RmInner => "rm-inner",
            Self::RmMixed => "rm-mixed",
            Self::CubeOuter => "cube-outer",
            Self::CubeInner => "cube-inner",
            Self::CubeMixed => "cube-mixed",
            Self::GeilMatsumoto => "geil-matsumoto",
            Self::Johnson => "johnson",
        }
    }

    pub(crate) fn normalized(name: &str) -> String {
        name.trim().to_lowercase().replace('_', "-")
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let wanted = Self::normalized(name);
        Self::ALL.iter().copied().find(|method| method.name() == wanted).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|method| method.name()).collect();
            Error::invalid("decoder", format!("{name:?} is none of {}", names.join(", ")))
        })
    }
}
