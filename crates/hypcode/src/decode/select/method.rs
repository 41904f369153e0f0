//! The named decoders, and what each would do on a code.

use std::{fmt, str::FromStr};

use super::Plan;
use crate::{
    code::{Code, Family},
    decode::{
        decoder::Decoder,
        johnson::Johnson,
        multistage::Multistage,
        paper::{CosetSearch, CubeDecoder, GeilMatsumoto, PellikaanWu, Supercode},
    },
    error::{Error, Result},
};

/// A decoding method that applies to codes in general.
///
/// The paper's three Reed-Muller methods and three cube methods are [`Supercode`] and [`CosetSearch`] over
/// [`PellikaanWu`] and [`CubeDecoder`].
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

    pub(super) fn normalized(name: &str) -> String {
        name.trim().to_lowercase().replace('_', "-")
    }

    /// The figures at `radius`, or at the largest that the method guarantees. An error says why it does not apply.
    pub fn plan(self, code: &Code, radius: Option<usize>) -> Result<Plan> {
        Ok(self.build(code, radius)?.0)
    }

    pub(super) fn build(self, code: &Code, radius: Option<usize>) -> Result<(Plan, Box<dyn Decoder>)> {
        self.assemble(code, radius).map_err(|error| match error {
            Error::OutOfRange { value, max, .. } => {
                Error::unsupported(format!("radius {value} by {self}"), format!("on {code} it reaches {max}"))
            }
            Error::Unsupported { reason, .. } => Error::unsupported(format!("{self} on {code}"), reason),
            other => other,
        })
    }

    fn assemble(self, code: &Code, radius: Option<usize>) -> Result<(Plan, Box<dyn Decoder>)> {
        let base = self.base(code)?;
        let (mut guessed_coefficients, mut calls, mut set_sizes) = (0, None, None);
        let mut decoder: Box<dyn Decoder> = match self {
            Self::Multistage => Box::new(Multistage::with_radius(code, radius.unwrap_or(code.radius()))?),
            Self::RmOuter | Self::RmInner | Self::RmMixed => Box::new(PellikaanWu::new(&base, radius)?),
            Self::CubeOuter | Self::CubeInner | Self::CubeMixed => {
                let cube = CubeDecoder::new(&base, radius)?;
                calls = Some(cube.calls());
                Box::new(cube)
            }
            Self::Johnson => Box::new(Johnson::new(code, radius)),
            Self::GeilMatsumoto => {
                let decoder = GeilMatsumoto::new(code, radius)?;
                set_sizes = Some(decoder.sets().iter().map(Code::dimension).collect());
                Box::new(decoder)
            }
        };
        match self {
            Self::Multistage | Self::GeilMatsumoto | Self::Johnson => {}
            Self::RmOuter | Self::CubeOuter => {
                let mut supercode = Supercode::new(code, decoder)?;
                supercode.name = self.name();
                decoder = Box::new(supercode);
            }
            Self::RmInner | Self::RmMixed | Self::CubeInner | Self::CubeMixed => {
                let mut search = CosetSearch::new(code, decoder)?;
                (search.name, guessed_coefficients) = (self.name(), search.guessed_coefficients());
                decoder = Box::new(search);
            }
        }
        Ok((
            Plan {
                method: self,
                radius: decoder.radius(),
                work: decoder.work(),
                base,
                guessed_coefficients,
                calls,
                set_sizes,
            },
            decoder,
        ))
    }

    fn base(self, code: &Code) -> Result<Code> {
        let one_lower = |around: Code| match around.family()? {
            Family::ReedMuller { s } => Some(Code::of_family(code.grid(), Family::ReedMuller { s: s.checked_sub(1)? })),
            Family::Cube { s } => Some(Code::of_family(code.grid(), Family::Cube { s: s.checked_sub(1)? })),
            _ => None,
        };
        let (no_constants, no_lower) =
            ("the code lacks the constants, so none lies inside it", "there is no order below 0");
        match self {
            Self::Multistage | Self::GeilMatsumoto | Self::Johnson => Ok(code.clone()),
            Self::RmOuter => Ok(code.reed_muller_around()),
            Self::CubeOuter => Ok(code.cube_around()),
            Self::RmInner => code.reed_muller_inside().ok_or(no_constants),
            Self::CubeInner => code.cube_inside().ok_or(no_constants),
            Self::RmMixed => one_lower(code.reed_muller_around()).ok_or(no_lower),
            Self::CubeMixed => one_lower(code.cube_around()).ok_or(no_lower),
        }
        .map_err(|reason| Error::unsupported(self.name(), reason))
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
