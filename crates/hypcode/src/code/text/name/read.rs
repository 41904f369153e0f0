//! From a name to its code.

use std::str::FromStr;

use super::{
    FamilyName,
    keys::{KeyValue, Keys, excerpt, number, pairs},
};
use crate::{
    code::{
        Code,
        bch::BchRecipe,
        cyclic::Roots,
        grid::Grid,
        standard::{FX25, STANDARDS, Standard, Variant},
    },
    error::{Error, Result, check_range},
    field::Field,
};

/// Reads a name in any letter case, with spaces anywhere but inside a number, and with numbers such as `2^5` or `0x1d`.
impl FromStr for Code {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let text = name.trim().to_lowercase().replace(['{', '}'], "").replace("**", "^").replace('×', "x");
        read(&text).map_err(|reason| Error::invalid("code name", format!("in {:?}, {reason}", excerpt(name))))?.build()
    }
}

/// What a name says, before its numbers are checked.
struct Recipe {
    q: usize,
    modulus: Option<usize>,
    construction: Construction,
    subfield: Option<usize>,
}

enum Construction {
    Family { kind: FamilyName, size: Size, m: Option<usize>, points: NamedPoints },
    Cyclic { roots: Roots, n: Option<usize>, size: Size },
    Bch(BchRecipe),
    Fx25 { n: usize, k: usize },
}

enum NamedPoints {
    Whole,
    Units,
    Sides(Vec<usize>),
}

#[derive(Clone, Copy)]
enum Size {
    Parameter(usize),
    Dimension(usize),
}

fn read(text: &str) -> Result<Recipe, String> {
    let (head, list) = text.split_once([':', ',']).unwrap_or((text, ""));
    let word: String = head.chars().filter(|&c| !c.is_whitespace() && !"-_.".contains(c)).collect();
    if let Some(standard) = Standard::named(&word).next() {
        return read_standard(standard, &pairs(list)?);
    } else if word == "bch" {
        return read_bch(&pairs(list)?);
    } else if word == FX25 {
        let keys = Keys::new(&pairs(list)?, &["n", "k", "subfield"])?;
        let construction = Construction::Fx25 { n: keys.required("n")?, k: keys.required("k")? };
        return Ok(Recipe { q: 256, modulus: None, construction, subfield: keys.optional("subfield")? });
    }
    let (kind, pairs) = split(text)?;
    let key = kind.words().1;
    let of_cyclic: &[&str] =
        if kind == FamilyName::ReedSolomon { &["k", "n", "fcr", "prim", "generator"] } else { &[] };
    let keys = Keys::new(&pairs, &[&["q", key, "m", "grid", "modulus"], of_cyclic, &["subfield"]].concat())?;
    let size = match (keys.optional(key)?, keys.optional("k")?) {
        (Some(parameter), None) => Size::Parameter(parameter),
        (None, Some(k)) => Size::Dimension(k),
        (None, None) if kind == FamilyName::ReedSolomon => return Err("k or s is missing".into()),
        (None, None) => return Err(format!("{key} is missing")),
        (Some(_), Some(_)) => return Err("s and k are both given: expected one".into()),
    };
    let construction = match ["n", "fcr", "prim", "generator"].iter().any(|key| keys.text(key).is_some()) {
        true => read_cyclic(&keys, size)?,
        false => read_family(&keys, kind, size)?,
    };
    let subfield = keys.optional("subfield")?;
    Ok(Recipe { q: keys.required("q")?, modulus: keys.optional("modulus")?, construction, subfield })
}

fn read_bch(pairs: &[KeyValue]) -> Result<Recipe, String> {
    let keys = Keys::new(pairs, &["n", "k", "t", "q", "field", "modulus", "fcr", "subfield"])?;
    let bch = BchRecipe {
        n: keys.optional("n")?,
        k: keys.optional("k")?,
        t: keys.optional("t")?,
        q: keys.optional("q")?.unwrap_or(2),
        field: keys.optional("field")?,
        modulus: keys.optional("modulus")?,
        fcr: keys.optional("fcr")?.unwrap_or(1),
    };
    if [bch.n, bch.k, bch.t].iter().flatten().count() < 2 {
        return Err("two of n, k and t are needed, as in bch:n=31,k=21 or bch:n=4200,t=8".into());
    }
    Ok(Recipe { q: bch.q, modulus: None, construction: Construction::Bch(bch), subfield: keys.optional("subfield")? })
}

fn split(text: &str) -> Result<(FamilyName, Vec<KeyValue<'_>>), String> {
    let end = text.find(|c: char| c == ':' || c == '(' || c.is_ascii_digit()).unwrap_or(text.len());
    let word: String = text[..end].split_whitespace().collect();
    let Some(kind) = FamilyName::parse(&word) else {
        if word == "bch" {
            return Err("expected bch:n=…,k=… or bch:n=…,t=…".into());
        }
        let mut standards = Vec::from_iter(STANDARDS.iter().map(|standard| standard.name));
        standards.dedup();
        standards.push(FX25);
        return Err(format!(
            "the family is not hyp, rm, cube or rs, nor bch, nor one of the standards {}: expected a name such as hyp:q=32,d=257 or Hyp_32(257,2)",
            standards.join(", ")
        ));
    };
    if let Some(list) = text[end..].strip_prefix(':') {
        return Ok((kind, pairs(list)?));
    }
    let (name, key) = kind.words();
    let keys: &[&str] = if kind == FamilyName::ReedSolomon { &[key] } else { &[key, "m"] };
    let expected = || format!("expected {name}_q({}) or {}:q=…,{key}=…", keys.join(","), name.to_lowercase());
    let (call, more) = text[end..].split_once(')').ok_or_else(expected)?;
    let (q, list) = call.split_once('(').ok_or_else(expected)?;
    let more = pairs(more.trim_start().trim_start_matches(':')).ok();
    let more = more.filter(|more| more.iter().all(|(key, _)| key.trim() == "subfield")).ok_or_else(expected)?;
    match list.split_once(',') {
        Some((n, k)) if kind == FamilyName::ReedSolomon && q.trim().is_empty() => {
            Err(ambiguous(None, number("n", n)?, number("k", k)?))
        }
        _ if q.trim().is_empty() || list.split(',').count() > keys.len() => Err(expected()),
        _ => Ok((kind, [("q", q)].into_iter().chain(keys.iter().copied().zip(list.split(','))).chain(more).collect())),
    }
}

fn read_family(keys: &Keys, kind: FamilyName, size: Size) -> Result<Construction, String> {
    let sides = |text: &str| text.split('x').map(|side| number("grid", side)).collect::<Result<Vec<_>, _>>();
    let points = match keys.text("grid").map(str::trim) {
        None => NamedPoints::Whole,
        Some("units") => NamedPoints::Units,
        Some(text) => NamedPoints::Sides(sides(text)?),
    };
    match (keys.optional("m")?, points) {
        (Some(m), NamedPoints::Sides(sides)) if m != sides.len() => {
            Err(format!("m = {m}, but the grid has {} sides", sides.len()))
        }
        (m, points) => Ok(Construction::Family { kind, size, m, points }),
    }
}

fn read_cyclic(keys: &Keys, size: Size) -> Result<Construction, String> {
    if keys.text("grid").is_some() || keys.optional("m")?.is_some_and(|m| m != 1) {
        return Err("a cyclic code has one variable and points of its own: expected no grid or m".into());
    }
    let n = keys.optional("n")?;
    let Some(fcr) = keys.optional("fcr")? else {
        return Err(match n {
            Some(n) => ambiguous(keys.optional("q")?, n, size.dimension()),
            None => "fcr is missing".into(),
        });
    };
    let element = |number| u16::try_from(number).map_err(|_| format!("generator = {number} is too large"));
    let generator = keys.optional("generator")?.map(element).transpose()?;
    let roots = Roots { prim: keys.optional("prim")?.unwrap_or(1), generator, ..Roots::new(fcr) };
    Ok(Construction::Cyclic { roots, n, size })
}

/// The choices for someone who gave only a length and a dimension.
fn ambiguous(q: Option<usize>, n: usize, k: usize) -> String {
    let q = q.or(n.checked_add(1).and_then(usize::checked_next_power_of_two)).unwrap_or(n);
    if n > q {
        return format!("a Reed-Solomon code is no longer than its field: n is {n}, and q is {q}");
    } else if n == q {
        return format!("a cyclic code has n below q: for the values at 0, 1, 2, …, write rs:q={q},k={k},grid={n}");
    }
    let fits = |standard: &&Standard| standard.size == Some((n, k)) && standard.fields[0].0 == q;
    let named: String = STANDARDS.iter().filter(fits).map(|standard| format!("{}; ", standard.full_name())).collect();
    format!(
        "n and k fit many Reed-Solomon codes. Choose {named}rs:q={q},n={n},k={k},fcr=0 as in reedsolo and QR codes; \
         rs:q={q},n={n},k={k},fcr=1 as in galois and MATLAB; or rs:q={q},k={k},grid={n} for the values at 0, 1, 2, …. \
         `identify` finds the name from sample words"
    )
}

/// The code that the keys pick, of those that have the name of `first`.
fn pick_variant(first: &'static Standard, keys: &Keys) -> Result<&'static Standard, String> {
    let e = keys.optional("e")?;
    let n = keys.optional("n")?;
    let k = keys.optional("k")?;
    let is_picked = |(length, dimension): (usize, usize)| match first.variant {
        Variant::Only => true,
        Variant::ByErrors => e.is_none_or(|e| e == (length - dimension) / 2),
        Variant::ByLength => n.map_or(k == Some(dimension), |n| n == length),
    };
    Standard::named(first.name).find(|standard| standard.size.is_none_or(is_picked)).ok_or_else(|| {
        let names = Vec::from_iter(Standard::named(first.name).map(Standard::full_name));
        format!("expected one of {}", names.join(", "))
    })
}

fn read_standard(first: &'static Standard, pairs: &[KeyValue]) -> Result<Recipe, String> {
    let by_errors: &[&str] = if first.variant == Variant::ByErrors { &["e"] } else { &[] };
    let keys = Keys::new(pairs, &[&["q", "n", "k"], by_errors, &["subfield"]].concat())?;
    let standard = pick_variant(first, &keys)?;
    let q = match standard.fields {
        [(q, _)] => keys.optional("q")?.unwrap_or(*q),
        _ => keys.required("q")?,
    };
    let Some(&(q, modulus)) = standard.fields.iter().find(|field| field.0 == q) else {
        let orders: Vec<String> = standard.fields.iter().map(|field| field.0.to_string()).collect();
        return Err(format!("q = {q}, and {} has only {}", standard.name, orders.join(", ")));
    };
    let (n, k) = match standard.size {
        None => (keys.required("n")?, keys.required("k")?),
        Some((length, dimension)) => {
            let checks = length - dimension;
            let k = keys.optional("k")?;
            let n = keys.optional("n")?.or(k.map(|k| k.saturating_add(checks))).unwrap_or(length);
            if n <= checks || k.is_some_and(|k| k != n - checks) {
                let name = standard.full_name();
                return Err(format!("{name} has {checks} checks: expected n = k + {checks}, with k ≥ 1"));
            }
            (n, n - checks)
        }
    };
    Ok(Recipe {
        q,
        modulus,
        construction: Construction::Cyclic { roots: standard.roots, n: Some(n), size: Size::Dimension(k) },
        subfield: keys.optional("subfield")?,
    })
}

impl Size {
    /// Of a Reed-Solomon code.
    fn dimension(self) -> usize {
        match self {
            Self::Parameter(s) => s.saturating_add(1),
            Self::Dimension(k) => k,
        }
    }
}

impl Recipe {
    fn build(self) -> Result<Code> {
        let field = || match self.modulus {
            Some(modulus) => Field::with_modulus_number(self.q, modulus),
            None => Field::new(self.q),
        };
        let code = match self.construction {
            Construction::Bch(bch) => bch.build(),
            Construction::Fx25 { n, k } => Code::fx25(n, k),
            Construction::Cyclic { roots, n, size } => {
                let field = field()?;
                Code::cyclic(&field, n.unwrap_or(field.order() - 1), size.dimension(), roots)
            }
            Construction::Family { kind, size, m, points } => {
                let m = m.unwrap_or(if kind == FamilyName::ReedSolomon { 1 } else { 2 });
                let grid = match &points {
                    NamedPoints::Whole => Grid::whole(&field()?, m)?,
                    NamedPoints::Units => Grid::units(&field()?, m)?,
                    NamedPoints::Sides(sides) => Grid::with_sides(&field()?, sides)?,
                };
                let parameter = match size {
                    Size::Parameter(parameter) => parameter,
                    Size::Dimension(k) => check_range("k", k, 1, grid.length()).map(|()| k - 1)?,
                };
                Code::new(&grid, kind.with(parameter))
            }
        }?;
        self.subfield.map_or(Ok(code.clone()), |r| code.subfield(r))
    }
}
