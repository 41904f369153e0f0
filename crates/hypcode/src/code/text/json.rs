//! Code files: any code, described in JSON.

use std::{fmt, ops::ControlFlow};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::name::FamilyName;
use crate::{
    code::{Code, cyclic::Roots, grid::Grid},
    error::{Error, Result},
    field::Field,
    work::limits::MAX_CODE_FILE,
};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with the keys \"q\" and \"exponents\"")]
struct CodeFile {
    /// For people to describe the code.
    #[serde(default, rename = "name", alias = "comment", skip_serializing)]
    _name: Option<String>,
    q: Whole,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    exponents: Option<Exponents>,
    /// The largest exponents of a downset, which stand for all of it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    corners: Option<Exponents>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    points: Option<PointsField>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    modulus: Option<Vec<Whole>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    multipliers: Option<Vec<Vec<Whole>>>,
    /// Whether the multipliers are those of the dual of a code that has none. The first release wrote this.
    #[serde(default, skip_serializing)]
    weighted: bool,
    /// The family that has these exponents, and its parameter, so that the code prints as it did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    family: Option<(String, usize)>,
    /// The roots that give this code, so that it also encodes as it did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    cyclic: Option<Cyclic>,
    /// All the above describes the parent. These make a subcode of it, and count its positions.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    subfield: Option<Whole>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    shortened: Option<Vec<Whole>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    punctured: Option<Vec<Whole>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum PointsField {
    Lists(Vec<Vec<Whole>>),
    /// It is read, and never written.
    Units,
}

impl<'de> Deserialize<'de> for PointsField {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self::Units)
    }
}

impl<'de> de::Visitor<'de> for PointsField {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence, or \"units\"")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self, E> {
        if text == "units" { Ok(self) } else { Err(E::invalid_value(de::Unexpected::Str(text), &self)) }
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, lists: A) -> Result<Self, A::Error> {
        Deserialize::deserialize(de::value::SeqAccessDeserializer::new(lists)).map(Self::Lists)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Cyclic {
    fcr: usize,
    prim: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    generator: Option<u16>,
}

/// A whole number, which may be written `3.0`, as NumPy and spreadsheets do.
#[derive(Clone, Copy, Serialize)]
struct Whole(usize);

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let number = serde_json::Number::deserialize(deserializer)?;
        let whole = number.as_f64().filter(|value| value.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(value));
        whole
            .map(|value| Self(value as usize))
            .ok_or_else(|| de::Error::custom(format!("{number} is not a whole number from 0 to {}", u32::MAX)))
    }
}

/// The same of either sign, as an exponent on the units is.
struct Integer(i64);

impl<'de> Deserialize<'de> for Integer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        /// Past this, a float may have been rounded.
        const EXACT: f64 = (1_u64 << 53) as f64;
        let number = serde_json::Number::deserialize(deserializer)?;
        let of_float =
            || number.as_f64().filter(|value| value.fract() == 0.0 && value.abs() < EXACT).map(|value| value as i64);
        // Those are the exponents of any grid, and the reader does not yet know this one.
        let refusal = || de::Error::custom(format!("{number} is not a whole number from 0 to {}", u32::MAX));
        number.as_i64().or_else(of_float).map(Self).ok_or_else(refusal)
    }
}

/// A list of exponents. There may be millions, so they lie back to back.
#[derive(Default)]
struct Exponents {
    numbers: Vec<i64>,
    /// Where each ends.
    ends: Vec<usize>,
    /// The bytes that they take in a file, with a comma after each.
    text_length: u64,
}

impl Exponents {
    fn push(&mut self, exponent: impl Iterator<Item = i64>) {
        for a in exponent {
            self.numbers.push(a);
            self.text_length += u64::from(a.max(1).ilog10()) + 2;
        }
        self.ends.push(self.numbers.len());
        self.text_length += 2;
    }

    fn iter(&self) -> impl Iterator<Item = &[i64]> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, &end)| &self.numbers[start..end])
    }

    /// The code that has just these.
    fn code_on(&self, grid: &Grid) -> Result<Code> {
        if let Some(negative) = self.iter().find(|exponent| exponent.iter().any(|&a| a < 0)) {
            let reason = format!(
                "{negative:?} is not made of whole numbers from 0; only \"exponents\" on \"points\": \"units\" may be negative"
            );
            return Err(Error::invalid("exponents", reason));
        }
        let index = |&a: &i64| usize::try_from(a).unwrap_or(usize::MAX);
        Code::from_exponents(grid, self.iter().map(|exponent| Vec::from_iter(exponent.iter().map(index))))
    }

    /// All that `fill` adds, unless they take more than `room` bytes.
    fn within(
        room: u64,
        fill: impl FnOnce(&mut dyn FnMut(&[usize]) -> ControlFlow<()>) -> ControlFlow<()>,
    ) -> Option<Self> {
        let mut all = Self::default();
        let flow = fill(&mut |exponent| {
            all.push(exponent.iter().map(|&a| a as i64));
            if all.text_length <= room { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        flow.is_continue().then_some(all)
    }
}

impl Serialize for Exponents {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<'de> Deserialize<'de> for Exponents {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self::default())
    }
}

impl<'de> de::Visitor<'de> for Exponents {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence")
    }

    fn visit_seq<A: de::SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(exponent) = list.next_element::<Vec<Integer>>()? {
            self.push(exponent.into_iter().map(|Integer(a)| a));
        }
        Ok(self)
    }
}

/// The text with its comment lines blank, so that an error still names the right line.
fn without_comments(text: &str) -> String {
    let is_comment = |line: &str| ["#", "//", "```"].iter().any(|mark| line.trim_start().starts_with(mark));
    text.split_inclusive('\n').map(|line| if is_comment(line) { "\n" } else { line }).collect()
}

fn elements(name: &'static str, numbers: &[Whole], q: usize) -> Result<Vec<u16>> {
    let element =
        |&Whole(number)| u16::try_from(number).map_err(|_| Error::invalid(name, format!("{number} is not in GF({q})")));
    numbers.iter().map(element).collect()
}

impl CodeFile {
    fn grid(&self) -> Result<Grid> {
        let Whole(q) = self.q;
        let field = match &self.modulus {
            Some(modulus) => Field::with_modulus(q, &elements("modulus", modulus, q)?)?,
            None => Field::new(q)?,
        };
        let by_axis =
            |name, axes: &[Vec<Whole>]| axes.iter().map(|axis| elements(name, axis, q)).collect::<Result<Vec<_>>>();
        let invalid = |reason: &str| Err(Error::invalid("code file", reason));
        let grid = match (&self.points, self.exponents.iter().chain(&self.corners).flat_map(Exponents::iter).next()) {
            (Some(PointsField::Lists(points)), _) => Grid::with_points(&field, &by_axis("points", points)?)?,
            (Some(PointsField::Units), Some(exponent)) => Grid::units(&field, exponent.len())?,
            (None, Some(exponent)) => Grid::whole(&field, exponent.len())?,
            (_, None) => return invalid("with no exponents, \"points\" must give the grid, as a list for each axis"),
        };
        match (&self.multipliers, self.weighted) {
            (Some(_), true) => invalid("\"multipliers\" and \"weighted\" are both given: expected one"),
            (Some(multipliers), false) => grid.with_multipliers(&by_axis("multipliers", multipliers)?),
            (None, true) => Ok(grid.dual()),
            (None, false) => Ok(grid),
        }
    }
}

impl Code {
    /// Reads a code file: `q` and `exponents` or `corners`, and optionally `points`, `multipliers` and `modulus`, and
    /// for a subcode `subfield`, `shortened` and `punctured`. Lines may be comments.
    ///
    /// ```
    /// let code = hypcode::Code::from_json(r#"{"q": 9, "exponents": [[0,0], [1,0]], "points": [[0,1,3], [0,1,2,5]]}"#)?;
    /// assert_eq!((code.length(), code.dimension(), code.distance()), (12, 2, 8));
    /// assert_eq!(hypcode::Code::from_json(&code.to_json())?, code);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn from_json(text: &str) -> Result<Self> {
        let file: CodeFile = serde_json::from_str(&without_comments(text))
            .map_err(|error| Error::invalid("code file", error.to_string()))?;
        let parent = Self::parent_in(&file)?;
        let r = file.subfield.map_or(parent.field().order(), |Whole(r)| r);
        let positions =
            |list: &Option<Vec<Whole>>| Vec::from_iter(list.iter().flatten().map(|&Whole(position)| position));
        parent.check_subfield(r)?;
        parent.restricted(r, &positions(&file.shortened), &positions(&file.punctured))
    }

    fn parent_in(file: &CodeFile) -> Result<Self> {
        let invalid = |reason: &str| Error::invalid("code file", reason);
        let mut code = match (&file.exponents, &file.corners) {
            (Some(_), Some(_)) => return Err(invalid("\"exponents\" and \"corners\" are both given: expected one")),
            (Some(exponents), None) if matches!(file.points, Some(PointsField::Units)) => {
                Some(Self::on_units(&file.grid()?, exponents.iter())?)
            }
            (Some(exponents), None) => Some(exponents.code_on(&file.grid()?)?),
            (None, Some(corners)) => Some(corners.code_on(&file.grid()?)?.closure()),
            (None, None) => None,
        };
        if let Some((name, parameter)) = &file.family {
            let grid = code.as_ref().map_or_else(|| file.grid(), |code| Ok(code.grid.clone()))?;
            let member = FamilyName::parse(name).map(|kind| Self::new(&grid, kind.with(*parameter))).transpose()?;
            let member = member.filter(|member| code.as_ref().is_none_or(|code| member == code));
            code = Some(
                member.ok_or_else(|| Error::invalid("family", "it is not hyp, rm, cube or rs with these exponents"))?,
            );
        }
        let code = code.ok_or_else(|| invalid("missing field `exponents`, or `corners` for a downset"))?;
        let Some(Cyclic { fcr, prim, generator }) = file.cyclic else { return Ok(code) };
        let cyclic = Self::cyclic(code.field(), code.length(), code.dimension(), Roots { fcr, prim, generator })?;
        if cyclic.grid != code.grid || !cyclic.is_subcode_of(&code) {
            return Err(invalid("the roots under \"cyclic\" give another code"));
        }
        Ok(cyclic)
    }

    /// The code file of this code.
    ///
    /// Where its exponents would pass [`MAX_CODE_FILE`], a downset is given by its corners, or else by its family alone.
    pub fn to_json(&self) -> String {
        let list = |elements: &[u16]| elements.iter().map(|&element| Whole(element.into())).collect();
        let positions =
            |list: &[usize]| (!list.is_empty()).then(|| list.iter().map(|&position| Whole(position)).collect());
        let parent = self.parent();
        let mut file = CodeFile {
            _name: None,
            q: Whole(parent.field().order()),
            exponents: Some(Exponents::default()),
            corners: None,
            points: Some(PointsField::Lists(
                (0..self.grid.variables()).map(|axis| list(self.grid.points(axis))).collect(),
            )),
            modulus: Some(list(parent.field().modulus())),
            multipliers: (!self.grid.is_plain())
                .then(|| (0..self.grid.variables()).map(|axis| list(self.grid.multipliers(axis))).collect()),
            weighted: false,
            cyclic: self.roots.map(|Roots { fcr, prim, generator }| Cyclic { fcr, prim, generator }),
            family: self.family.map(FamilyName::of).map(|(kind, parameter)| (kind.words().0.to_lowercase(), parameter)),
            subfield: (self.field() != parent.field()).then(|| Whole(self.field().order())),
            shortened: positions(self.shortened_positions()),
            punctured: positions(self.punctured_positions()),
        };
        let text = |file: &CodeFile| serde_json::to_string(file).expect("numbers and lists are valid JSON");
        // The comma that the last exponent lacks leaves room for a line break.
        let room = MAX_CODE_FILE.saturating_sub(text(&file).len() as u64);
        let exponents = |room| Exponents::within(room, |add| self.exponents().try_for_each(|exponent| add(&exponent)));
        let corners = |room| Exponents::within(room, |mut add| self.closure.visit_largest(&mut add));
        let has_family = self.family.is_some();
        let least_length = parent.dimension() as u64 * (2 * self.grid.variables() as u64 + 2);
        file.exponents = match parent.is_downset() {
            true => (least_length <= room).then(|| exponents(room)).flatten(),
            false => exponents(u64::MAX),
        };
        file.corners = file.exponents.is_none().then(|| corners(if has_family { room } else { u64::MAX })).flatten();
        text(&file)
    }
}
