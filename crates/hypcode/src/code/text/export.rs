//! A code as text for another system, with the same positions and elements.

use std::{fmt, str::FromStr};

use crate::{
    code::{Code, encode::Encoding},
    error::{Error, Result, find_named},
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
        let field = self.field();
        let grid = self.grid();
        let n = self.length();
        let k = self.dimension();
        if to == Export::Json {
            return Ok(self.to_json() + "\n");
        } else if k == 0 {
            return Err(Error::unsupported(format!("{self} for {to}"), "the zero code has no generator matrix"));
        }
        let p = field.characteristic();
        let q = field.order();
        let modulus = format!("{:?}", field.modulus());
        let points = lists((0..grid.variables()).map(|axis| grid.points(axis)));
        let multipliers = lists((0..grid.variables()).map(|axis| grid.multipliers(axis)));
        let exponents = lists(self.exponents());
        // The rows of a cyclic code are those of the identity with their parity.
        let systematic = |line: &'static str| if self.encoding() == Encoding::Systematic { line } else { "" };
        let title = format!("{self}, of length {n} and dimension {k}. element(s) is hypcode's symbol s.");

        Ok(match to {
            Export::Sage => {
                let field = if p == q { format!("GF({q})") } else { format!("GF({q}, \"a\", modulus={modulus})") };
                let reduce = systematic("G = G.echelon_form()\n");
                format!(
                    "\
# {title}
from sage.all import GF, ZZ, LinearCode, matrix

F = {field}
points = {points}
multipliers = {multipliers}
exponents = {exponents}


def element(symbol):
    return F(sum(digit * F.gen() ** power for power, digit in enumerate(ZZ(int(symbol)).digits({p}))))


def monomial(exponent):
    row = [F(1)]
    for xs, us, power in zip(points, multipliers, exponent):
        line = [element(u) * element(x) ** power for x, u in zip(xs, us)]
        row = [first * last for first in row for last in line]
    return row


G = matrix(F, [monomial(exponent) for exponent in exponents])
{reduce}C = LinearCode(G)
"
                )
            }
            Export::Gap => {
                let root = match field.is_conway() {
                    true => format!("Z({q})"),
                    false => format!("First(AsList(F), x -> IsZero(ValuePol({modulus} * One(F), x)))"),
                };
                let reduce = systematic("TriangulizeMat(G);;\n");
                format!(
                    "\
# {title}
LoadPackage(\"guava\", false);;
F := GF({q});;
a := {root};;
points := {points};;
multipliers := {multipliers};;
exponents := {exponents};;
element := symbol -> Sum([0 .. {top}], power -> (QuoInt(symbol, {p}^power) mod {p}) * a^power);;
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
{reduce}C := GeneratorMatCode(G, F);;
",
                    top = field.degree() - 1
                )
            }
            _ => {
                let field = match p == q {
                    true => format!("F := GF({q});\na := F ! 1;"),
                    false => format!("F<a> := ext<GF({p}) | Polynomial(GF({p}), {modulus})>;"),
                };
                let reduce = systematic("G := EchelonForm(G);\n");
                format!(
                    "\
// {title}
{field}
points := {points};
multipliers := {multipliers};
exponents := {exponents};
element := func<symbol | &+[F | ((symbol div {p}^power) mod {p}) * a^power : power in [0 .. {top}]]>;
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
{reduce}C := LinearCode(G);
",
                    top = self.field().degree() - 1
                )
            }
        })
    }
}
