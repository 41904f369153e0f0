//! The fields that samples may be over.
//!
//! All fields of one order are the same field. A modulus only says which element the symbol x is: one of its roots.
//! So each order is built once, on the Conway polynomial, and each modulus is a way to read the symbols into it.

use std::sync::Arc;

use crate::{
    code::{Grid, STANDARDS},
    error::Result,
    field::{Field, digits, prime_power},
    kernel::{Buffer, by_width, widened},
    stream::Basis,
    transform::FastMaps,
    work::limits::MAX_ORDER,
};

/// The odd orders that are tried add up to at most this, since each has its tables.
const ODD_ORDERS: usize = 1 << 21;

/// The moduli of MATLAB and galois where they are not Conway's or a standard's, and that of AES.
const USUAL_MODULI: [usize; 9] = [0x89, 0x11b, 0x211, 0x805, 0x1053, 0x201b, 0x4443, 0x8003, 0x1100b];

/// The orders from `least` on, likeliest first: a power of two, the odd ones below twice `least`, two more powers of two.
pub(super) fn orders(least: usize) -> Vec<usize> {
    let power = least.next_power_of_two().max(4);
    let odd = (least..2 * least).filter(|&q| q % 2 == 1 && prime_power(q).is_ok()).take(ODD_ORDERS / least.max(1));
    // Short words of few symbols may well be bytes.
    let powers = [2 * power, 4 * power].into_iter().chain((4 * power < 256).then_some(256));
    [power].into_iter().chain(odd).chain(powers).filter(|&q| q <= MAX_ORDER).collect()
}

/// One order, with all the ways to read symbols into it.
pub(super) struct Order {
    pub field: Field,
    /// The usual ones come first.
    pub readings: Vec<Arc<Reading>>,
    pub usual: usize,
    /// The powers of the generator.
    units: Grid,
}

pub(super) struct Reading {
    pub field: Field,
    pub modulus: usize,
    /// The element that the symbol x stands for.
    pub x: u16,
    pub basis: Basis,
    /// The bits that it takes to name this reading.
    pub prior: f64,
}

impl Order {
    /// `prior` is the bits that it takes to name the order.
    pub fn new(q: usize, prior: f64) -> Result<Self> {
        let field = Field::new(q)?;
        let is_usual = |&(modulus, _): &(usize, u16)| {
            let of_standards = STANDARDS.iter().flat_map(|standard| standard.fields).filter_map(|field| field.1);
            of_standards.chain(USUAL_MODULI).chain([field.modulus_number()]).any(|usual| usual == modulus)
        };
        let (usual, others): (Vec<_>, Vec<_>) = moduli(&field).into_iter().partition(is_usual);
        let mut readings = Vec::new();
        let mut add = |group: &[(usize, u16)], basis, bits: f64| {
            let prior = prior + bits + (group.len() as f64).log2();
            let reading = |&(modulus, x): &_| Arc::new(Reading { field: field.clone(), modulus, x, basis, prior });
            readings.extend(group.iter().map(reading));
            readings.len()
        };
        add(&usual, Basis::Conventional, if field.degree() == 1 { 0.0 } else { 1.0 });
        let ccsds: Vec<_> =
            usual.iter().copied().filter(|&(modulus, _)| modulus == Basis::DUAL_MODULUS && q == 256).collect();
        let usual = add(&ccsds, Basis::Dual, 4.0);
        add(&others, Basis::Conventional, 2.0);
        let units = Grid::with_points(&field, &[(0..q - 1).map(|log| field.tables().exp(log)).collect()])?;
        Ok(Self { field, readings, usual, units })
    }

    /// The values of a word, from its highest degree down, at g^0, g^1, … for the generator g.
    pub fn spectrum(&self, word: &[u16]) -> Vec<u16> {
        by_width!(self.units.axes(), axes => {
            let (mut polynomial, mut values) = (Buffer::default(), Buffer::default());
            polynomial.assign(word);
            polynomial.reverse();
            FastMaps::default().values(&axes[0], &polynomial, &mut values);
            widened(&values[..self.units.length()])
        })
    }
}

/// Each monic irreducible polynomial of the field's degree, as a number, with one of its roots. Conway's is first.
fn moduli(field: &Field) -> Vec<(usize, u16)> {
    let (p, degree, units) = (field.characteristic(), field.degree(), field.order() - 1);
    if degree == 1 {
        return vec![(field.modulus_number(), field.x())];
    }
    let conjugates = |log: usize| std::iter::successors(Some(log), move |log| Some(log * p % units)).take(degree);
    let minimal_polynomial = |log: usize| {
        let mut coefficients = vec![1];
        for root in conjugates(log).map(|log| field.tables().exp(log)) {
            coefficients.push(0);
            for i in (1..coefficients.len()).rev() {
                coefficients[i] = field.sub(coefficients[i], field.mul(root, coefficients[i - 1]));
            }
        }
        coefficients.iter().fold(0, |number, &digit| number * p + usize::from(digit))
    };
    let least = (1..units).filter(|&log| conjugates(log).skip(1).all(|other| other > log));
    least.map(|log| (minimal_polynomial(log), field.tables().exp(log))).collect()
}

impl Reading {
    /// The elements that the symbols stand for.
    pub fn read(&self, symbols: &[u16]) -> Vec<u16> {
        let Some([_, elements]) = self.basis.tables() else { return self.read_conventional(symbols) };
        self.read_conventional(&Vec::from_iter(symbols.iter().map(|&symbol| elements[usize::from(symbol)].into())))
    }

    /// The same for symbols in the conventional basis.
    pub fn read_conventional(&self, symbols: &[u16]) -> Vec<u16> {
        let (field, p) = (&self.field, self.field.characteristic());
        if field.degree() == 1 {
            return symbols.to_vec();
        }
        // Reading is linear, so two small tables do for the low digits and the high ones.
        let split = p.pow(field.degree() as u32 / 2);
        let table = |unit: usize, count: usize| -> Vec<u16> {
            (0..count).map(|number| field.evaluate(&digits(number * unit, p), self.x)).collect()
        };
        let (low, high) = (table(1, split), table(split, field.order() / split));
        let read = |&symbol: &u16| field.add(low[usize::from(symbol) % split], high[usize::from(symbol) / split]);
        symbols.iter().map(read).collect()
    }

    /// The field on this modulus.
    pub fn own_field(&self) -> Result<Field> {
        Field::with_modulus_number(self.field.order(), self.modulus)
    }
}
