//! What the methods would do on a code: the paper's table.

use serde::{Serialize, Serializer, ser::SerializeMap};

use super::method::Method;
use crate::{
    code::{Code, Family},
    decode::{
        decoder::Decoder,
        in_parent::InParent,
        johnson::Johnson,
        multistage::Multistage,
        paper::{CosetSearch, CubeDecoder, GeilMatsumoto, PellikaanWu, Supercode},
    },
    error::{Error, Result},
    work::Work,
};

/// A method's figures on one code, known without decoding.
///
/// ```
/// let plan = hypcode::Method::RmMixed.plan(&hypcode::Code::hyperbolic(32, 257, 2)?, None)?;
/// assert_eq!((plan.radius, plan.order(), plan.guessed_coefficients), (32, Some(30), 8));
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The method.
    pub method: Method,
    /// The errors that it corrects.
    pub radius: usize,
    /// The estimated work on one word. For `johnson`, whose work depends on the word, the default budget.
    pub work: Work,
    /// The Reed-Muller or cube code that it decodes in, or else the code itself.
    pub base: Code,
    /// The g of a coset search, which decodes in the base code q^g times.
    pub guessed_coefficients: usize,
    /// For the cube methods, the Reed-Solomon calls in one decoding of the base code.
    pub calls: Option<u64>,
    /// For `geil-matsumoto`, the sizes of the sets L.
    pub set_sizes: Option<Vec<usize>>,
}

impl Plan {
    /// The order s of the base code, for the Reed-Muller and cube methods.
    pub fn order(&self) -> Option<usize> {
        match self.base.family()? {
            _ if matches!(self.method, Method::Multistage | Method::GeilMatsumoto | Method::Johnson) => None,
            Family::ReedMuller { s } | Family::Cube { s } => Some(s),
            _ => None,
        }
    }

    /// The calls for one word as the paper's table counts them, such as `32^8`, `56` or `32^3 × 55`.
    pub fn calls_text(&self) -> String {
        let q = self.base.field().order();
        let guesses = match self.guessed_coefficients {
            0 => None,
            1 => Some(q.to_string()),
            guessed => Some(format!("{q}^{guessed}")),
        };
        match (guesses, self.calls) {
            (Some(guesses), Some(calls)) => format!("{guesses} × {calls}"),
            (Some(guesses), None) => guesses,
            (None, calls) => calls.unwrap_or(1).to_string(),
        }
    }
}

impl Method {
    /// The figures at `radius`, or at the largest that the method guarantees. An error says why it does not apply.
    pub fn plan(self, code: &Code, radius: Option<usize>) -> Result<Plan> {
        Ok(self.build(code, radius)?.0)
    }

    pub(crate) fn build(self, code: &Code, radius: Option<usize>) -> Result<(Plan, Box<dyn Decoder>)> {
        self.in_best_code(code, radius).map_err(|error| match error {
            Error::OutOfRange { value, max, .. } => {
                Error::unsupported(format!("radius {value} by {self}"), format!("on {code} it reaches {max}"))
            }
            Error::Unsupported { reason, .. } => Error::unsupported(format!("{self} on {code}"), reason),
            other => other,
        })
    }

    /// The paper's methods run in the parent of a code that has one. A monomial code may do better as it is written.
    fn in_best_code(self, code: &Code, radius: Option<usize>) -> Result<(Plan, Box<dyn Decoder>)> {
        let Some(embedding) = code.embedding().filter(|_| !matches!(self, Self::Multistage | Self::Johnson)) else {
            return self.assemble(code, radius);
        };
        let in_parent = self
            .assemble(&embedding.parent, radius)
            .and_then(|(plan, decoder)| Ok((plan, Box::new(InParent::new(code, decoder)?) as Box<dyn Decoder>)));
        let merit = |built: &Result<(Plan, _)>| built.as_ref().ok().map(|(plan, _)| (plan.radius, -plan.work.log10()));
        match (!code.is_subcode()).then(|| self.assemble(code, radius)) {
            Some(as_written) if merit(&as_written) >= merit(&in_parent) => as_written,
            _ => in_parent,
        }
    }

    fn assemble(self, code: &Code, radius: Option<usize>) -> Result<(Plan, Box<dyn Decoder>)> {
        let base = self.base(code)?;
        let mut guessed_coefficients = 0;
        let mut calls = None;
        let mut set_sizes = None;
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
        let no_constants = "the code lacks the constants, so none lies inside it";
        let no_lower = "there is no order below 0";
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

impl Serialize for Plan {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("radius", &self.radius)?;
        if let Some(order) = self.order() {
            map.serialize_entry("order", &order)?;
            map.serialize_entry("distance", &self.base.distance())?;
            if self.method != Method::CubeOuter {
                map.serialize_entry("guessed_coefficients", &self.guessed_coefficients)?;
            }
        }
        self.calls.iter().try_for_each(|calls| map.serialize_entry("calls", calls))?;
        self.set_sizes.iter().try_for_each(|sizes| map.serialize_entry("set_sizes", sizes))?;
        map.serialize_entry("log10_work", &((self.work.log10() * 100.0).round() / 100.0))?;
        map.end()
    }
}

/// Every method's figures on one code, at its largest radius. It serializes as a line of `hypcode compare --json`.
///
/// ```
/// let comparison = hypcode::Comparison::new(&hypcode::Code::hyperbolic(32, 257, 2)?);
/// let radii: Vec<usize> = comparison.plans.iter().map(|plan| plan.radius).collect();
/// assert_eq!(radii[..5], [129, 16, 155, 32, 24]);
/// assert_eq!(radii.last(), Some(&139));
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The code.
    pub code: Code,
    /// The methods that apply, in the order of [`Method::ALL`].
    pub plans: Vec<Plan>,
    /// The others, each with the reason.
    pub unavailable: Vec<(Method, Error)>,
}

impl Comparison {
    /// Plans every method, and runs none.
    pub fn new(code: &Code) -> Self {
        let mut comparison = Self { code: code.clone(), plans: Vec::new(), unavailable: Vec::new() };
        for &method in Method::ALL {
            match method.plan(code, None) {
                Ok(plan) => comparison.plans.push(plan),
                Err(why) => comparison.unavailable.push((method, why)),
            }
        }
        comparison
    }
}

impl Serialize for Comparison {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        struct ByName<T>(Vec<(&'static str, T)>);

        impl<T: Serialize> Serialize for ByName<T> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
            }
        }

        let code = &self.code;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("code", &code.to_string())?;
        map.serialize_entry("q", &code.field().order())?;
        if let Some(Family::Hyperbolic { d }) = code.family() {
            map.serialize_entry("d", &d)?;
        }
        let numbers = [
            ("m", code.grid().variables()),
            ("length", code.length()),
            ("dimension", code.dimension()),
            ("distance", code.distance()),
        ];
        numbers.iter().try_for_each(|(key, number)| map.serialize_entry(key, number))?;
        map.serialize_entry("downset", &code.is_downset())?;
        map.serialize_entry("decoders", &ByName(self.plans.iter().map(|plan| (plan.method.name(), plan)).collect()))?;
        map.serialize_entry(
            "unavailable",
            &ByName(self.unavailable.iter().map(|(method, why)| (method.name(), why.to_string())).collect()),
        )?;
        map.end()
    }
}
