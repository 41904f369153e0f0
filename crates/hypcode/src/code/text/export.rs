//! A code as text for another system, with the same positions and elements.

use std::{fmt, str::FromStr};

use crate::{
    code::{Code, encode::Encoding},
    error::{Error, Result, find_named},
    field::Field,
};

/// What [`Code::export`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Export {
    /// `json`: a code file.
    Json,
    /// `sage`: Python for SageMath.
    Sage,
    /// `gap`: for GAP with GUAVA.
    Gap,
    /// `magma`: for Magma.
    Magma,
}

impl Export {
    const ALL: [Self; 4] = [Self::Json, Self::Sage, Self::Gap, Self::Magma];
}

impl fmt::Display for Export {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Json => "json",
            Self::Sage => "sage",
            Self::Gap => "gap",
            Self::Magma => "magma",
        })
    }
}

impl FromStr for Export {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        find_named("system", &Self::ALL, name)
    }
}

/// The numbers on a line of a list.
const NUMBERS_IN_A_LINE: usize = 16;

/// A list of lists, which all three systems write alike.
fn lists<T: ToString>(lists: impl Iterator<Item = impl IntoIterator<Item = T>>) -> String {
    let mut count = 0;
    let mut separator = || {
        count += 1;
        if count % NUMBERS_IN_A_LINE == 0 { ",\n    " } else { ", " }
    };
    let mut text = String::new();
    for list in lists {
        text += if text.is_empty() { "" } else { separator() };
        text += "[";
        for (index, number) in list.into_iter().enumerate() {
            text += if index > 0 { separator() } else { "" };
            text += &number.to_string();
        }
        text += "]";
    }
    format!("[{text}]")
}

impl Code {
    /// A code file, or text that builds the code in another system.
    ///
    /// That text defines the field `F`, the function `element` from our symbols to its elements, the
    /// [generator matrix](Self::generator_matrix) `G`, and the code `C`.
    ///
    /// ```
    /// use hypcode::{Code, Export};
    ///
    /// assert!(Code::hyperbolic(9, 9, 2)?.export(Export::Gap)?.contains("C := GeneratorMatCode(G, F)"));
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn export(&self, to: Export) -> Result<String> {
        if to == Export::Json {
            return Ok(self.to_json() + "\n");
        } else if self.dimension() == 0 {
            return Err(Error::unsupported(format!("{self} for {to}"), "the zero code has no generator matrix"));
        }
        let n = self.length();
        let k = self.dimension();
        let title = format!("{self}, of length {n} and dimension {k}. element(s) is hypcode's symbol s.");
        let generators = match self.is_subcode() {
            true => Generators::Rows(lists(self.generator_matrix()?.into_iter())),
            false => Generators::Monomials {
                points: lists((0..self.grid.variables()).map(|axis| self.grid.points(axis))),
                multipliers: lists((0..self.grid.variables()).map(|axis| self.grid.multipliers(axis))),
                exponents: lists(self.exponents()),
                is_systematic: self.encoding() == Encoding::Systematic,
            },
        };
        Ok(match to {
            Export::Sage => for_sage(&title, self.field(), generators),
            Export::Gap => for_gap(&title, self.field(), generators),
            _ => for_magma(&title, self.field(), generators),
        })
    }
}

/// What the generator matrix is made from, as lists of lists.
enum Generators {
    /// The rows of a cyclic code are those of the identity with their parity, so the monomials are then reduced.
    Monomials { points: String, multipliers: String, exponents: String, is_systematic: bool },
    /// A subcode has the matrix itself, since no other system would choose the same message positions.
    Rows(String),
}

fn for_sage(title: &str, field: &Field, generators: Generators) -> String {
    let p = field.characteristic();
    let q = field.order();
    let field = if p == q { format!("GF({q})") } else { format!("GF({q}, \"a\", modulus={:?})", field.modulus()) };
    let (lists, matrix) = match generators {
        Generators::Rows(rows) => {
            (format!("rows = {rows}"), "G = matrix(F, [[element(s) for s in row] for row in rows])\n".into())
        }
        Generators::Monomials { points, multipliers, exponents, is_systematic } => (
            format!("points = {points}\nmultipliers = {multipliers}\nexponents = {exponents}"),
            format!(
                "\
def monomial(exponent):
    row = [F(1)]
    for xs, us, power in zip(points, multipliers, exponent):
        line = [element(u) * element(x) ** power for x, u in zip(xs, us)]
        row = [first * last for first in row for last in line]
    return row


G = matrix(F, [monomial(exponent) for exponent in exponents])
{}",
                if is_systematic { "G = G.echelon_form()\n" } else { "" }
            ),
        ),
    };
    format!(
        "\
# {title}
from sage.all import GF, ZZ, LinearCode, matrix

F = {field}
{lists}


def element(symbol):
    return F(sum(digit * F.gen() ** power for power, digit in enumerate(ZZ(int(symbol)).digits({p}))))


{matrix}C = LinearCode(G)
"
    )
}

fn for_gap(title: &str, field: &Field, generators: Generators) -> String {
    let p = field.characteristic();
    let q = field.order();
    let top = field.degree() - 1;
    let root = match field.is_conway() {
        true => format!("Z({q})"),
        false => format!("First(AsList(F), x -> IsZero(ValuePol({:?} * One(F), x)))", field.modulus()),
    };
    let (lists, matrix) = match generators {
        Generators::Rows(rows) => {
            (format!("rows := {rows};;"), "G := List(rows, row -> List(row, element));;\n".into())
        }
        Generators::Monomials { points, multipliers, exponents, is_systematic } => (
            format!("points := {points};;\nmultipliers := {multipliers};;\nexponents := {exponents};;"),
            format!(
                "\
monomial := function(exponent)
    local row, axis, line;
    row := [One(F)];
    for axis in [1 .. Length(points)] do
        line := ListN(points[axis], multipliers[axis], {{x, u}} -> element(u) * element(x)^exponent[axis]);
        row := Concatenation(List(row, first -> first * line));
    od;
    return row;
end;;
G := List(exponents, monomial);;
{}",
                if is_systematic { "TriangulizeMat(G);;\n" } else { "" }
            ),
        ),
    };
    format!(
        "\
# {title}
LoadPackage(\"guava\", false);;
F := GF({q});;
a := {root};;
{lists}
element := symbol -> Sum([0 .. {top}], power -> (QuoInt(symbol, {p}^power) mod {p}) * a^power);;
{matrix}C := GeneratorMatCode(G, F);;
"
    )
}

fn for_magma(title: &str, field: &Field, generators: Generators) -> String {
    let p = field.characteristic();
    let top = field.degree() - 1;
    let field = match top {
        0 => format!("F := GF({p});\na := F ! 1;"),
        _ => format!("F<a> := ext<GF({p}) | Polynomial(GF({p}), {:?})>;", field.modulus()),
    };
    let (lists, matrix) = match generators {
        Generators::Rows(rows) => {
            (format!("rows := {rows};"), "G := Matrix(F, [[element(s) : s in row] : row in rows]);\n".into())
        }
        Generators::Monomials { points, multipliers, exponents, is_systematic } => (
            format!("points := {points};\nmultipliers := {multipliers};\nexponents := {exponents};"),
            format!(
                "\
monomial := function(exponent)
    row := [F ! 1];
    for axis in [1 .. #points] do
        powers := [exponent[axis] eq 0 select F ! 1 else element(x)^exponent[axis] : x in points[axis]];
        line := [element(multipliers[axis][i]) * powers[i] : i in [1 .. #powers]];
        row := &cat[[first * last : last in line] : first in row];
    end for;
    return row;
end function;
G := Matrix(F, [monomial(exponent) : exponent in exponents]);
{}",
                if is_systematic { "G := EchelonForm(G);\n" } else { "" }
            ),
        ),
    };
    format!(
        "\
// {title}
{field}
{lists}
element := func<symbol | &+[F | ((symbol div {p}^power) mod {p}) * a^power : power in [0 .. {top}]]>;
{matrix}C := LinearCode(G);
"
    )
}
