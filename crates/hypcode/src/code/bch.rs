//! BCH codes: the subfield subcodes of cyclic Reed-Solomon codes.

use super::{Code, algebra::mark_coset, cyclic::Roots};
use crate::{
    error::{Error, Result, check_range},
    field::{Field, prime_power},
    work::limits::MAX_ORDER,
};

/// What the name of a BCH code says. Two of n, k and t are given, or all three.
pub(super) struct BchRecipe {
    pub n: Option<usize>,
    pub k: Option<usize>,
    pub t: Option<usize>,
    pub q: usize,
    /// The order of the field of the roots, and its modulus.
    pub field: Option<usize>,
    pub modulus: Option<usize>,
    pub fcr: usize,
}

impl Code {
    /// The binary BCH code of length n and dimension k, as Linux has it. The name `bch:n=…,k=…` gives any other.
    ///
    /// Its roots are α, α², …, in the least field that is long enough, on its least primitive polynomial. A word runs from
    /// the highest degree down, and holds its message first.
    ///
    /// ```
    /// let code = hypcode::Code::bch(15, 7)?;
    /// assert_eq!(code.encode(&[0, 0, 0, 0, 0, 0, 1])?[6..], [1, 1, 1, 0, 1, 0, 0, 0, 1]); // the generator polynomial
    /// assert_eq!(code, "bch:n=15,t=2".parse()?);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn bch(n: usize, k: usize) -> Result<Self> {
        BchRecipe { n: Some(n), k: Some(k), t: None, q: 2, field: None, modulus: None, fcr: 1 }.build()
    }
}

/// The least power of q above n, which may be past the largest field.
pub(super) fn least_field(q: usize, n: usize) -> usize {
    let mut order = q;
    while order <= n.min(MAX_ORDER) {
        order *= q;
    }
    order
}

impl BchRecipe {
    pub fn build(&self) -> Result<Code> {
        prime_power(self.q)?;
        let mut order = self.field.unwrap_or(least_field(self.q, self.n.or(self.k).unwrap_or(0)));
        loop {
            let field = self.field_of_order(order)?;
            let degrees = self.generator_degrees(&field);
            let checks = self.checks(&degrees)?;
            let n = self.n.unwrap_or(self.k.unwrap_or(0).saturating_add(degrees[checks.min(degrees.len() - 1)]));
            // If the length was not given, the parity may take it past the field.
            if n >= order && self.n.is_none() && self.field.is_none() {
                order *= self.q;
                continue;
            }
            return self.with_checks(&field, n, checks, &degrees);
        }
    }

    fn field_of_order(&self, order: usize) -> Result<Field> {
        let q = self.q;
        if order > MAX_ORDER && self.field.is_none() {
            let longest = q.pow(MAX_ORDER.ilog(q)) - 1;
            return Err(Error::invalid("BCH code", format!("over GF({q}), the limit on its length is {longest}")));
        } else if order < q || q.pow(order.ilog(q)) != order {
            return Err(Error::invalid("field", format!("{order} is no power of q = {q}")));
        }
        match self.modulus {
            Some(modulus) => Field::with_modulus_number(order, modulus),
            None => Field::on_least_primitive(order),
        }
    }

    /// For each number of consecutive roots, from none to all, the degree of the generator polynomial.
    fn generator_degrees(&self, field: &Field) -> Vec<usize> {
        let period = field.period(field.x());
        let mut is_root = vec![false; period];
        let mut degrees = vec![0];
        for index in 0..period {
            degrees.push(degrees[index] + mark_coset(&mut is_root, (self.fcr % period + index) % period, self.q));
        }
        degrees
    }

    /// The number of consecutive roots.
    fn checks(&self, degrees: &[usize]) -> Result<usize> {
        if let Some(t) = self.t {
            return Ok(t.saturating_mul(2));
        }
        let (n, k) = self.n.zip(self.k).expect("two of the three are given");
        check_range("n", n, 1, degrees.len() - 1)?;
        check_range("k", k, 1, n)?;
        let checks = degrees.partition_point(|&degree| degree <= n - k) - 1;
        if degrees[checks] == n - k {
            return Ok(checks);
        }
        let lower = n.saturating_sub(degrees[checks + 1]);
        let lower = if lower > 0 { format!("{lower} or ") } else { String::new() };
        let reason = format!(
            "no BCH code of length {n} on a primitive element of GF({}) has k = {k}: expected {lower}{}, or t. field= gives another field, and rs:…,prim=…,subfield={} another element",
            degrees.len(),
            n - degrees[checks],
            self.q
        );
        Err(Error::invalid("k", reason))
    }

    fn with_checks(&self, field: &Field, n: usize, checks: usize, degrees: &[usize]) -> Result<Code> {
        check_range("n", n, 1, degrees.len() - 1)?;
        self.k.map_or(Ok(()), |k| check_range("k", k, 1, n))?;
        if let Some(t) = self.t {
            check_range("t", t, 0, (degrees.partition_point(|&degree| degree < n) - 1) / 2)?;
        }
        let dimension = n - degrees[checks];
        if let Some(k) = self.k.filter(|&k| k != dimension) {
            return Err(Error::invalid("k", format!("n = {n} and t = {} give k = {dimension}, not {k}", checks / 2)));
        }
        Code::cyclic(field, n, n - checks, Roots::new(self.fcr))?.subfield(self.q)
    }
}
