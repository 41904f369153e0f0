//! The names of codes: `hyp:q=32,d=257` and the paper's `Hyp_32(257,2)`.

use std::{fmt, str::FromStr};

use super::{Code, Family, Grid};
use crate::{
    error::{Error, Result, check_range},
    field::Field,
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Hyperbolic,
    ReedMuller,
    Cube,
    ReedSolomon,
}

impl Kind {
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

/// The paper's notation on the whole grid, and the form with keys on the first elements. Both parse again.
///
/// Any other code prints as its field, length, dimension and a hash that tells it from others;
/// [`Code::to_json`] describes it in full.
impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (grid, q) = (&self.grid, self.field().order());
        let nameable = self.field().is_conway() && grid.is_in_order() && !grid.is_weighted();
        let Some((kind, parameter)) = self.family.filter(|_| nameable).map(Kind::of) else {
            let family = self
                .family
                .map(Kind::of)
                .map_or(String::new(), |(kind, parameter)| format!("{}({parameter}),", kind.words().0));
            return f.pad(&format!(
                "Monomial_{q}[{family}n={},k={},id={:08x}]",
                self.length(),
                self.dimension(),
                self.fingerprint()
            ));
        };
        let (name, key) = kind.words();
        f.pad(&match kind {
            _ if !grid.is_whole() => format!("{}:q={q},{key}={parameter},grid={}", name.to_lowercase(), grid.shape()),
            Kind::ReedSolomon => format!("{name}_{q}({parameter})"),
            _ => format!("{name}_{q}({parameter},{})", grid.variables()),
        })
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
        let numbers = elements.chain(ends).chain(grid.sides().iter().copied()).chain([usize::from(grid.is_weighted())]);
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

/// Reads a name in any letter case, with spaces anywhere but inside a number, and with numbers such as `2^5`.
impl FromStr for Code {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let invalid = |reason: String| Error::invalid("code name", format!("in {:?}, {reason}", excerpt(name)));
        let text = name.trim().to_lowercase().replace(['{', '}'], "").replace("**", "^").replace('×', "x");
        let (kind, pairs) = split(&text).map_err(invalid)?;
        Parameters::read(kind, &pairs).map_err(invalid)?.build()
    }
}

fn excerpt(text: &str) -> String {
    let mut start: String = text.chars().take(60).collect();
    if start.len() < text.len() {
        start.push('…');
    }
    start
}

/// A key and its value.
type Pair<'a> = (&'a str, &'a str);

fn split(text: &str) -> Result<(Kind, Vec<Pair<'_>>), String> {
    let end = text.find(|c: char| c == ':' || c == '(' || c.is_ascii_digit()).unwrap_or(text.len());
    let word: String = text[..end].split_whitespace().collect();
    let Some(kind) = Kind::parse(&word) else {
        return Err(
            "the family is not hyp, rm, cube or rs: expected a name such as hyp:q=32,d=257 or Hyp_32(257,2)".into()
        );
    };
    if let Some(list) = text[end..].strip_prefix(':') {
        let items = list.split(',').filter(|item| !item.trim().is_empty());
        let pairs = items.map(|item| {
            item.split_once('=').ok_or_else(|| format!("{:?} is not of the form key=value", excerpt(item.trim())))
        });
        return Ok((kind, pairs.collect::<Result<_, _>>()?));
    }
    let (name, key) = kind.words();
    let keys: &[&str] = if kind == Kind::ReedSolomon { &[key] } else { &[key, "m"] };
    match text[end..].strip_suffix(')').and_then(|rest| rest.split_once('(')) {
        Some((q, list)) if !q.trim().is_empty() && list.split(',').count() <= keys.len() => {
            Ok((kind, [("q", q)].into_iter().chain(keys.iter().copied().zip(list.split(','))).collect()))
        }
        _ => Err(format!("expected {name}_q({}) or {}:q=…,{key}=…", keys.join(","), name.to_lowercase())),
    }
}

struct Parameters {
    kind: Kind,
    q: usize,
    size: Size,
    m: Option<usize>,
    sides: Option<Vec<usize>>,
}

enum Size {
    Parameter(usize),
    Dimension(usize),
}

impl Parameters {
    fn read(kind: Kind, pairs: &[Pair]) -> Result<Self, String> {
        let key = kind.words().1;
        let known = ["q", key, "m", "grid", "k"];
        let known = &known[..if kind == Kind::ReedSolomon { 5 } else { 4 }];
        let mut values = [None; 5];
        for (name, value) in pairs {
            let name = name.trim();
            let Some(index) = known.iter().position(|known| *known == name) else {
                return Err(format!("the key {:?} is not one of {}", excerpt(name), known.join(", ")));
            };
            if values[index].replace(*value).is_some() {
                return Err(format!("{name} is given twice"));
            }
        }
        let value = |index: usize| values[index].map(|text| number(known[index], text)).transpose();
        let size = match (value(1)?, value(4)?) {
            (Some(parameter), None) => Size::Parameter(parameter),
            (None, Some(k)) => Size::Dimension(k),
            (None, None) => return Err(format!("{key} is missing")),
            (Some(_), Some(_)) => return Err("s and k are both given: expected one".into()),
        };
        let sides: Option<Vec<usize>> =
            values[3].map(|text| text.split('x').map(|side| number("grid", side)).collect()).transpose()?;
        let m = value(2)?;
        if let Some((m, sides)) = m.zip(sides.as_ref()).filter(|(m, sides)| *m != sides.len()) {
            return Err(format!("m = {m}, but the grid has {} sides", sides.len()));
        }
        Ok(Self { kind, q: value(0)?.ok_or("q is missing")?, size, m, sides })
    }

    fn build(self) -> Result<Code> {
        let field = Field::new(self.q)?;
        let grid = match &self.sides {
            Some(sides) => Grid::with_sides(&field, sides)?,
            None => Grid::whole(&field, self.m.unwrap_or(if self.kind == Kind::ReedSolomon { 1 } else { 2 }))?,
        };
        let parameter = match self.size {
            Size::Parameter(parameter) => parameter,
            Size::Dimension(k) => check_range("k", k, 1, grid.length()).map(|()| k - 1)?,
        };
        Code::new(&grid, self.kind.with(parameter))
    }
}

/// A whole number, or one to the power of another.
fn number(key: &str, text: &str) -> Result<usize, String> {
    let text = text.trim();
    let (base, exponent) = text.split_once('^').unwrap_or((text, "1"));
    let (base, exponent) = (base.trim(), exponent.trim());
    if [base, exponent].iter().any(|digits| digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit())) {
        return Err(format!("{key} = {:?} is not a whole number such as 32 or 2^5", excerpt(text)));
    }
    let power =
        base.parse::<usize>().ok().zip(exponent.parse().ok()).and_then(|(base, exponent)| base.checked_pow(exponent));
    power.ok_or_else(|| format!("{key} = {} is too large", excerpt(text)))
}
