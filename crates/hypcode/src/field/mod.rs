//! Finite fields, chosen at run time.

mod conway;
mod extension;
mod ring;

#[cfg(test)]
mod tests;

use std::{fmt, sync::Arc};

use conway::conway_polynomial;
pub(crate) use extension::Extension;
use ring::Ring;
pub(crate) use ring::prime_factors;

use crate::{
    error::{Error, Result, check_range},
    kernel::{ByWidth, FieldArithmetic, Kernel, LogTables, Rows, RowsMut, Shape, Symbol, convert},
    work::limits::MAX_ORDER,
};

/// The symbols that are narrowed to bytes at a time, for a kernel that takes those.
const CHUNK: usize = 256;

/// The field GF(q), for a prime power q = p^e up to 65536.
///
/// It is GF(p)\[x\] modulo the Conway polynomial, unless another modulus is given. An element is the integer whose
/// base-p digits are its coefficients, as in Sage and galois. Clones share their tables.
///
/// ```
/// let field = hypcode::Field::new(9)?;
/// assert_eq!(field.modulus(), [2, 2, 1]); // x² + 2x + 2
/// assert_eq!(field.mul(3, 3), 4); // x · x = x + 1
/// assert_eq!(field.inverse(3), Some(5));
/// # Ok::<(), hypcode::Error>(())
/// ```
///
/// # Panics
///
/// Like indexing a slice, the arithmetic takes its operands on trust, and may panic on a number that is q or more.
/// [`check`](Self::check) tells beforehand. Everything else in this library checks its input.
#[derive(Clone)]
pub struct Field {
    tables: Arc<LogTables>,
    modulus: Arc<[u16]>,
    conway: bool,
    kernel: Kernel,
    arithmetic: FieldArithmetic,
}

impl Field {
    /// GF(q) on its Conway polynomial.
    pub fn new(q: usize) -> Result<Self> {
        let (p, degree) = prime_power(q)?;
        Ok(Self::build(p, &conway_polynomial(p, degree), true))
    }

    /// GF(q) on a monic irreducible polynomial, given from its constant term up. It need not be primitive.
    ///
    /// ```
    /// let aes = hypcode::Field::with_modulus(256, &[1, 1, 0, 1, 1, 0, 0, 0, 1])?;
    /// assert_eq!(aes.mul(0x57, 0x83), 0xc1);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn with_modulus(q: usize, modulus: &[u16]) -> Result<Self> {
        let (p, degree) = prime_power(q)?;
        let invalid = |reason: String| Err(Error::invalid("modulus", reason));
        if modulus.len() != degree + 1 {
            return invalid(format!(
                "it has {} coefficients, and GF({q}) needs {}, from the constant term up",
                modulus.len(),
                degree + 1
            ));
        }
        if let Some(coefficient) = modulus.iter().find(|&&coefficient| usize::from(coefficient) >= p) {
            return invalid(format!("the coefficient {coefficient} is not in GF({p}): expected 0 to {}", p - 1));
        }
        if modulus[degree] != 1 {
            return invalid(format!("the last coefficient, that of x^{degree}, is {}: expected 1", modulus[degree]));
        }
        if let Some(factor) = Ring::new(p, modulus).factor() {
            return invalid(format!("{modulus:?} is not irreducible over GF({p}): it has the factor {factor:?}"));
        }
        let conway = conway_polynomial(p, degree);
        // Every modulus of degree 1 gives the same arithmetic.
        Ok(if degree == 1 || modulus == conway {
            Self::build(p, &conway, true)
        } else {
            Self::build(p, modulus, false)
        })
    }

    /// [`with_modulus`](Self::with_modulus), for the polynomial whose coefficients are the base-p digits of `number`.
    pub(crate) fn with_modulus_number(q: usize, number: usize) -> Result<Self> {
        let (p, degree) = prime_power(q)?;
        if !(q..2 * q).contains(&number) {
            let show = |number: usize| if p == 2 { format!("{number:#x}") } else { number.to_string() };
            let given = show(number);
            let least = show(q);
            let most = show(2 * q - 1);
            let reason = format!(
                "{given} is not monic of degree {degree}: GF({q}) needs {least} to {most}, whose digits in base {p} are the coefficients"
            );
            return Err(Error::invalid("modulus", reason));
        }
        Self::with_modulus(q, &digits(number, p))
    }

    /// GF(q) on the primitive polynomial that is the least as a number, as Linux and textbooks take it for BCH codes.
    pub(crate) fn on_least_primitive(q: usize) -> Result<Self> {
        Self::with_modulus_number(q, least_primitive(q)?)
    }

    fn build(p: usize, modulus: &[u16], conway: bool) -> Self {
        let ring = Ring::new(p, modulus);
        let generator =
            (ring.x()..=u16::MAX).find(|&element| ring.is_generator(element)).expect("a finite field is cyclic");
        let cycle: Vec<u16> =
            std::iter::successors(Some(1), |&power| Some(ring.mul(power, generator))).take(ring.order() - 1).collect();
        Self::on_kernel(Arc::new(LogTables::new(p, &cycle)), modulus.into(), conway, Kernel::best())
    }

    fn on_kernel(tables: Arc<LogTables>, modulus: Arc<[u16]>, conway: bool, kernel: Kernel) -> Self {
        let (kernel, arithmetic) = kernel.arithmetic(&tables);
        Self { tables, modulus, conway, kernel, arithmetic }
    }

    /// The same field on another kernel, which the processor must have. GF(3^7) to GF(3^10) stay on the portable one.
    pub fn with_kernel(&self, kernel: Kernel) -> Result<Self> {
        kernel.check_available()?;
        Ok(Self::on_kernel(self.tables.clone(), self.modulus.clone(), self.conway, kernel))
    }

    /// The kernel in use.
    pub fn kernel(&self) -> Kernel {
        self.kernel
    }

    /// The number of elements, q.
    #[inline]
    pub fn order(&self) -> usize {
        self.tables.order
    }

    /// The prime p.
    #[inline]
    pub fn characteristic(&self) -> usize {
        self.tables.characteristic
    }

    /// The degree e over GF(p).
    pub fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    /// The coefficients of the modulus, from the constant term up.
    pub fn modulus(&self) -> &[u16] {
        &self.modulus
    }

    /// The number whose base-p digits are the modulus, such as 0x11d.
    pub(crate) fn modulus_number(&self) -> usize {
        self.modulus.iter().rev().fold(0, |number, &digit| number * self.characteristic() + usize::from(digit))
    }

    /// The class of x. In a prime field that is the root of the Conway polynomial, the least primitive root.
    pub(crate) fn x(&self) -> u16 {
        Ring::new(self.characteristic(), &self.modulus).x()
    }

    /// How many different powers a nonzero element has.
    pub(crate) fn period(&self, a: u16) -> usize {
        let divide_out = |mut period: usize, prime: usize| {
            while period.is_multiple_of(prime) && self.pow(a, period / prime) == 1 {
                period /= prime;
            }
            period
        };
        prime_factors(self.order() - 1).into_iter().fold(self.order() - 1, divide_out)
    }

    /// Whether the modulus is the Conway polynomial.
    pub fn is_conway(&self) -> bool {
        self.conway
    }

    /// The least element whose powers are all but zero. On the Conway polynomial it is its root, GAP's `Z(q)`.
    pub fn generator(&self) -> u16 {
        self.tables.exp(1)
    }

    /// Checks that every symbol is an element, and names the first that is not.
    pub fn check<S: Symbol>(&self, symbols: &[S]) -> Result<()> {
        let q = self.order();
        // The maximum vectorises; the search for the culprit does not.
        if q >= S::VALUES || usize::from(symbols.iter().copied().fold(S::default(), S::max).get()) < q {
            return Ok(());
        }
        let position = symbols.iter().take_while(|symbol| usize::from(symbol.get()) < q).count();
        Err(Error::NotInField { value: symbols[position].get().into(), position, q })
    }

    /// `a + b`.
    #[inline]
    pub fn add(&self, a: u16, b: u16) -> u16 {
        self.tables.add(a, b)
    }

    /// `a - b`.
    #[inline]
    pub fn sub(&self, a: u16, b: u16) -> u16 {
        self.tables.sub(a, b)
    }

    /// `-a`.
    #[inline]
    pub fn neg(&self, a: u16) -> u16 {
        self.tables.neg(a)
    }

    /// `a * b`.
    #[inline]
    pub fn mul(&self, a: u16, b: u16) -> u16 {
        self.tables.mul(a, b)
    }

    /// `1 / a`, unless `a` is zero.
    #[inline]
    pub fn inverse(&self, a: u16) -> Option<u16> {
        (a != 0).then(|| self.div(1, a))
    }

    /// `a` to a power, with 0^0 = 1.
    pub fn pow(&self, a: u16, exponent: usize) -> u16 {
        self.tables.pow(a, exponent)
    }

    /// The least power of the [`generator`](Self::generator) that is `a`, unless `a` is zero.
    pub fn log(&self, a: u16) -> Option<usize> {
        (a != 0).then(|| self.tables.log(a))
    }

    /// `a / b`, for `b` other than zero.
    #[inline]
    pub(crate) fn div(&self, a: u16, b: u16) -> u16 {
        self.tables.div(a, b)
    }

    /// The value at `x` of a polynomial, given from its constant term up.
    pub(crate) fn evaluate(&self, polynomial: &[u16], x: u16) -> u16 {
        polynomial.iter().rev().fold(0, |value, &coefficient| self.add(self.mul(value, x), coefficient))
    }

    /// `out += factor * term`, on the kernel in use.
    pub(crate) fn add_scaled(&self, out: &mut [u16], factor: u16, term: &[u16]) {
        match &self.arithmetic {
            ByWidth::Wide(arithmetic) => arithmetic.add_scaled(out, factor, term),
            ByWidth::Byte(arithmetic) => {
                let (mut sums, mut terms) = ([0; CHUNK], [0; CHUNK]);
                for (out, term) in out.chunks_mut(CHUNK).zip(term.chunks(CHUNK)) {
                    convert(&mut sums, out);
                    convert(&mut terms, term);
                    arithmetic.add_scaled(&mut sums[..out.len().next_multiple_of(arithmetic.lanes())], factor, &terms);
                    convert(out, &sums);
                }
            }
        }
    }

    /// The sum of `a[i] * b[i]`, on the kernel in use.
    pub(crate) fn dot(&self, a: &[u16], b: &[u16]) -> u16 {
        match &self.arithmetic {
            ByWidth::Wide(arithmetic) => arithmetic.dot(a, b),
            ByWidth::Byte(arithmetic) => {
                let mut left = [0; CHUNK];
                let mut right = [0; CHUNK];
                a.chunks(CHUNK).zip(b.chunks(CHUNK)).fold(0, |sum, (a, b)| {
                    convert(&mut left, a);
                    convert(&mut right, b);
                    self.add(sum, arithmetic.dot(&left[..a.len()], &right[..a.len()]))
                })
            }
        }
    }

    pub(crate) fn tables(&self) -> &Arc<LogTables> {
        &self.tables
    }

    /// The routines on slices, in the narrowest width that holds the elements.
    pub(crate) fn arithmetic(&self) -> &FieldArithmetic {
        &self.arithmetic
    }

    /// Checks that `S` can hold every element.
    pub(crate) fn check_storage<S: Symbol>(&self) -> Result<()> {
        if self.order() <= S::VALUES {
            return Ok(());
        }
        Err(Error::invalid("symbol type", format!("the elements of {self} do not fit in u8: use u16")))
    }
}

/// Writes the transpose of a `height` × `width` matrix on the kernel of a field of bytes. Each comes with its stride.
pub fn transpose_bytes(field: &Field, out: (&mut [u8], usize), from: (&[u8], usize), height: usize, width: usize) {
    let ByWidth::Byte(arithmetic) = &field.arithmetic else { panic!("{field} is not stored in bytes") };
    arithmetic.transpose(RowsMut::new(out.0, out.1), Rows::new(from.0, from.1), height, width);
}

/// Writes the product of a matrix with `depth` columns and one with as many rows, on the kernel of a field of bytes.
pub fn multiply_bytes(field: &Field, out: &mut [u8], left: &[u8], right: &[u8], depth: usize) {
    let ByWidth::Byte(arithmetic) = &field.arithmetic else { panic!("{field} is not stored in bytes") };
    let height = left.len() / depth;
    let width = right.len() / depth;
    let shape = Shape { height, depth, width };
    arithmetic.multiply(RowsMut::new(out, width), Rows::new(left, depth), Rows::new(right, width), shape);
}

/// The least primitive polynomial of GF(q), as a number. In a prime field all are alike, and it is Conway's.
pub(crate) fn least_primitive(q: usize) -> Result<usize> {
    let (p, degree) = prime_power(q)?;
    if degree == 1 {
        return Ok(p + usize::from(conway_polynomial(p, 1)[0]));
    }
    let is_primitive = |&number: &usize| Ring::new(p, &digits(number, p)).is_generator(p as u16);
    Ok((q..2 * q).find(is_primitive).expect("a finite field is cyclic"))
}

/// The digits of `number` in base p, lowest first.
pub(crate) fn digits(number: usize, p: usize) -> Vec<u16> {
    let quotients = std::iter::successors(Some(number), |rest| Some(rest / p)).take_while(|&rest| rest > 0);
    quotients.map(|rest| (rest % p) as u16).collect()
}

/// The p and e of q = p^e.
pub(crate) fn prime_power(q: usize) -> Result<(usize, usize)> {
    if q > 1 {
        check_range("q", q, 2, MAX_ORDER)?;
    }
    match prime_factors(q)[..] {
        [p] => Ok((p, q.ilog(p) as usize)),
        _ => Err(Error::NotPrimePower { q }),
    }
}

/// Fields are equal when their arithmetic is, whatever their kernels.
impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        self.order() == other.order() && self.modulus == other.modulus
    }
}

impl Eq for Field {}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GF({})", self.order())
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} modulo {:?}", self.modulus)
    }
}
