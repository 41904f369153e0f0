//! Reading one symbol: an integer, a polynomial in the generator, or a power of GAP's Z(q).

use hypcode::Field;

use super::text::excerpt;

/// What the cells of a file hold.
pub trait Cell {
    type Value: Copy;

    /// Whether a cell may be a sum with spaces in it. If not, a sign belongs to the number after it.
    const HAS_FORMULAS: bool = false;

    /// Whether it may be any real number, so that no range gives a misreading away.
    const IS_REAL: bool = false;

    /// Reads a cell that stands in `bracket`. An error says what was expected.
    fn parse(&mut self, text: &str, bracket: Option<u8>) -> Result<Self::Value, String>;

    /// Starts a row. `is_vector` says that it is in brackets and has no quotes, as a system of algebra prints it.
    fn start_row(&mut self, _is_vector: bool) {}

    /// Forgets what the cells so far have shown.
    fn forget(&mut self) {}

    /// What the user should know about how a cell was read, once.
    fn take_remark(&mut self) -> Option<String> {
        None
    }
}

/// A number from 0 to 1.
pub struct Confidence;

impl Cell for Confidence {
    type Value = f64;

    fn parse(&mut self, text: &str, _: Option<u8>) -> Result<f64, String> {
        number(text)
            .filter(|value| (0.0..=1.0).contains(value))
            .ok_or_else(|| format!("{} is not a confidence: expected 0 to 1", excerpt(text)))
    }
}

/// An LLR or a log-likelihood: any number, or an infinity.
pub struct Likelihood;

impl Cell for Likelihood {
    type Value = f64;

    const IS_REAL: bool = true;

    fn parse(&mut self, text: &str, _: Option<u8>) -> Result<f64, String> {
        let value = text.parse().ok().or_else(|| extended_number(&text.replace("np.inf", "inf").replace('∞', "inf")));
        value.filter(|value| !value.is_nan()).ok_or_else(|| match text {
            "?" => "? is not a number: at an erasure, write zeros".into(),
            _ if text.contains("...") => LEFT_OUT.into(),
            _ => format!("{} is not a number: expected one such as -1.5, or inf", excerpt(text)),
        })
    }
}

const LEFT_OUT: &str = "... stands where NumPy left symbols out: print array.tolist(), or use numpy.savetxt";

/// An element of a field, or `None` for an erasure.
pub struct Element {
    field: Field,
    /// The name that the input has given the generator.
    generator: Option<String>,
    remark: Option<String>,
    is_vector: bool,
    /// Whether this row has an integer past the prime field, and whether it has the generator. No system prints both.
    forms: [bool; 2],
}

impl Cell for Element {
    type Value = Option<u16>;

    const HAS_FORMULAS: bool = true;

    #[inline]
    fn parse(&mut self, text: &str, bracket: Option<u8>) -> Result<Option<u16>, String> {
        let symbol = match text.parse::<u16>() {
            Ok(symbol) if usize::from(symbol) < self.field.order() => {
                self.forms[0] |= usize::from(symbol) >= self.field.characteristic();
                symbol
            }
            _ if text == "?" => return Ok(None),
            _ => self.parse_other(text, bracket)?,
        };
        if self.forms == [true; 2] {
            let name = self.generator.as_deref().unwrap_or("a");
            let p = self.field.characteristic();
            return Err(format!(
                "{name} stands among integers of {p} and more, so it may not be the generator: write ? for an erasure, and decimal numbers"
            ));
        }
        Ok(Some(symbol))
    }

    fn start_row(&mut self, is_vector: bool) {
        self.is_vector = is_vector;
        self.forms = [false; 2];
    }

    fn forget(&mut self) {
        self.generator = None;
        self.remark = None;
    }

    fn take_remark(&mut self) -> Option<String> {
        self.remark.take()
    }
}

impl Element {
    pub fn new(field: &Field) -> Self {
        Self { field: field.clone(), generator: None, remark: None, is_vector: false, forms: [false; 2] }
    }

    fn parse_other(&mut self, text: &str, bracket: Option<u8>) -> Result<u16, String> {
        let field = &self.field;
        let q = self.field.order();
        let hint = match text.strip_prefix("0x").unwrap_or(text) {
            _ if text.contains("\\x") => "; for Python's bytes, print data.hex() and add --notation hex",
            digits if digits.len() > 5 && digits.chars().all(|c| "01?".contains(c)) => {
                "; for bit strings, add --notation bits"
            }
            digits
                if digits.len() > 1
                    && digits.chars().all(|c| c.is_ascii_hexdigit())
                    && text.parse::<u32>().is_err() =>
            {
                "; for hex strings, add --notation hex"
            }
            _ => "",
        };
        let expected = format!("expected 0 to {}, or ? for an erasure{hint}", q - 1);
        let not_a_symbol = format!("{} is not a symbol of {field}: {expected}", excerpt(text));
        let compact: String = text.split_whitespace().collect::<String>().replace("**", "^");
        if text.contains("...") {
            return Err(LEFT_OUT.into());
        }
        if compact.starts_with("Z(") || compact.starts_with("0*Z(") {
            return gap_element(field, &compact).unwrap_or(Err(not_a_symbol));
        }
        match hex(text).or_else(|| number(text)) {
            Some(value) if value.fract() != 0.0 => {
                Err(format!("{} is not a whole number: expected 0 to {}", excerpt(text), q - 1))
            }
            Some(value)
                if value > 0.0 && value * 1000.0 < q as f64 && (text.ends_with(".000") || text.ends_with(",000")) =>
            {
                Err(format!("{} could be {value} or {value}000: write it with no separator", excerpt(text)))
            }
            Some(value) if (0.0..q as f64).contains(&value) => Ok(value as u16),
            // Macaulay2 prints elements between −p/2 and p/2, in braces. Elsewhere −1 is as likely to mark an erasure.
            Some(value) if value < 0.0 && bracket == Some(b'{') && -value < field.characteristic() as f64 => {
                Ok(field.neg(-value as u16))
            }
            Some(_) => Err(format!("symbol {} is not in {field}: {expected}", text.get(..40).unwrap_or(text))),
            None if text
                .split_whitespace()
                .zip(text.split_whitespace().skip(1))
                .any(|(a, b)| a.ends_with(char::is_alphanumeric) && b.starts_with(char::is_alphanumeric)) =>
            {
                Err(not_a_symbol)
            }
            None => self.polynomial(&compact).unwrap_or(Err(not_a_symbol)),
        }
    }

    /// Reads a sum of terms such as `2*a^3`; none if the text is no such thing.
    fn polynomial(&mut self, text: &str) -> Option<Result<u16, String>> {
        let field = &self.field;
        let p = self.field.characteristic();
        let mut sum = 0;
        let mut powers = Vec::new();
        let mut generator = None;
        for term in text
            .strip_prefix('-')
            .map_or_else(|| text.replace('-', "+-"), |rest| format!("-{}", rest.replace('-', "+-")))
            .split('+')
        {
            let (negative, term) = term.strip_prefix('-').map_or((false, term), |term| (true, term));
            let (digits, rest) = term.split_at(term.find(|c: char| !c.is_ascii_digit()).unwrap_or(term.len()));
            let coefficient = if digits.is_empty() && !rest.is_empty() {
                1
            } else {
                digits.parse::<u16>().ok().filter(|&c| usize::from(c) < p)?
            };
            let mut power = 0;
            if !rest.is_empty() {
                let rest = rest.strip_prefix('*').filter(|_| !digits.is_empty()).unwrap_or(rest);
                let (name, exponent) = rest.split_once('^').unwrap_or((rest, "1"));
                power = exponent.parse().ok()?;
                if generator.get_or_insert_with(|| name.to_string()) != name {
                    return None;
                }
            }
            if powers.contains(&power) || powers.len() > field.degree() {
                return Some(Err(format!(
                    "{} repeats a power; were its exponents printed on the line above? In Macaulay2, use toString",
                    excerpt(text)
                )));
            }
            powers.push(power);
            // The generator is the class of x, which is the integer p.
            let value = field.mul(coefficient, field.pow((p % field.order()) as u16, power));
            sum = if negative { field.sub(sum, value) } else { field.add(sum, value) };
        }
        Some(self.check_generator(generator?)?.map(|()| sum))
    }

    /// Outside a vector only the usual names count, so that a stray letter is no symbol.
    fn check_generator(&mut self, name: String) -> Option<Result<(), String>> {
        let field = &self.field;
        let sage_degree = name.strip_prefix('z').and_then(|degree| degree.parse::<usize>().ok());
        let is_letter = name.chars().count() == 1 && name.starts_with(char::is_lowercase);
        if !(sage_degree.is_some() || ["a", "α", "alpha"].contains(&&name[..]) || (self.is_vector && is_letter))
            || field.degree() == 1
        {
            return None;
        }
        if let Some(degree) = sage_degree.filter(|&degree| degree != field.degree()) {
            return Some(Err(format!(
                "{name} generates a field of degree {degree}, and {field} has degree {}",
                field.degree()
            )));
        }
        if self.generator.is_none() && sage_degree.is_none() {
            self.remark = Some(format!(
                "{name} is taken as the generator of {field}, which is the symbol {}",
                field.characteristic()
            ));
        }
        self.forms[1] = true;
        let known = self.generator.get_or_insert_with(|| name.clone());
        Some(if *known == name {
            Ok(())
        } else {
            Err(format!("{name} follows {known}: expected one name for the generator"))
        })
    }
}

/// Reads `0*Z(p)`, `Z(r)` or `Z(r)^i`, where Z(r) is the Conway generator of a subfield.
fn gap_element(field: &Field, text: &str) -> Option<Result<u16, String>> {
    let (zero, rest) = text.strip_prefix("0*").map_or((false, text), |rest| (true, rest));
    let (order, exponent) = rest.strip_prefix("Z(")?.split_once(')')?;
    let order = power(order)?;
    let exponent = if exponent.is_empty() { 1 } else { exponent.strip_prefix('^')?.parse().ok()? };
    let is_subfield = (1..=field.degree())
        .any(|degree| field.degree().is_multiple_of(degree) && field.characteristic().pow(degree as u32) == order);
    Some(if !is_subfield {
        Err(format!("{} is not in {field}", excerpt(text)))
    } else if !field.is_conway() {
        Err(format!("{} needs the Conway polynomial, and this code has another modulus", excerpt(text)))
    } else if zero {
        Ok(0)
    } else {
        Ok(field.pow(field.pow(field.generator(), (field.order() - 1) / (order - 1)), exponent))
    })
}

/// A number written as `9` or `3^2`.
pub fn power(text: &str) -> Option<usize> {
    let (base, exponent) = text.split_once('^').unwrap_or((text, "1"));
    base.parse::<usize>().ok()?.checked_pow(exponent.parse().ok()?)
}

/// A number written as `0x1f`.
fn hex(text: &str) -> Option<f64> {
    let digits = text.strip_prefix("0x").or(text.strip_prefix("0X")).filter(|digits| !digits.starts_with('+'))?;
    u32::from_str_radix(digits, 16).ok().map(f64::from)
}

/// A finite decimal number, with a point or a comma, perhaps inside `np.float64(…)` or the like.
fn number(text: &str) -> Option<f64> {
    extended_number(text).filter(|value| value.is_finite())
}

/// The same, or an infinity or NaN.
fn extended_number(text: &str) -> Option<f64> {
    let wrapped =
        text.strip_prefix("np.").and_then(|rest| rest.strip_suffix(')')?.split_once('(')).map(|(_, inner)| inner);
    wrapped.unwrap_or(text).replace(',', ".").parse().ok()
}
