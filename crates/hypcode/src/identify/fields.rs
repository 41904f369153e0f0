//! The fields that samples may be over.
//!
//! All fields of one order are the same field. A modulus only says which element the symbol x is: one of its roots.
//! So each order is built once, on the Conway polynomial, and each modulus is a way to read the symbols into it.

use std::sync::Arc;

use super::runs::RootRun;
use crate::{
    code::{Grid, Roots, STANDARDS},
    error::Result,
    field::{Field, digits, prime_power},
    kernel::{Buffer, by_width, widened},
    poly::with_roots,
    stream::Basis,
    transform::FastMaps,
    work::limits::MAX_ORDER,
};

/// The odd orders that are tried add up to at most this, since each has its tables.
const ODD_ORDERS: usize = 1 << 21;

/// The moduli of MATLAB, galois and Linux where they are not Conway's or a standard's, and that of AES.
const USUAL_MODULI: [usize; 10] = [0x89, 0x11b, 0x211, 0x805, 0x1053, 0x201b, 0x402b, 0x4443, 0x8003, 0x1100b];

/// The order of the field of bytes.
const BYTE_ORDER: usize = 256;

/// The bits that say which kind a reading is, with chances of 1/2, 1/4 and 1/16. The likelier kinds need less evidence.
const USUAL_MODULUS_BITS: f64 = 1.0;
const OTHER_MODULUS_BITS: f64 = 2.0;
const DUAL_BASIS_BITS: f64 = 4.0;

/// The orders from `least` on, likeliest first: a power of two, the odd ones below twice `least`, two more powers of two.
pub(super) fn orders(least: usize) -> Vec<usize> {
    // A cyclic code over two elements has one symbol.
    let power = least.next_power_of_two().max(4);
    let odd = (least..2 * least).filter(|&q| q % 2 == 1 && prime_power(q).is_ok());
    let mut orders = vec![power];
    orders.extend(odd.take(ODD_ORDERS / least.max(1)));
    orders.extend([2 * power, 4 * power]);
    // Short words of few symbols may well be bytes.
    if 4 * power < BYTE_ORDER {
        orders.push(BYTE_ORDER);
    }
    orders.retain(|&q| q <= MAX_ORDER);
    orders
}

/// The field of one order, with all the ways to read symbols into it.
pub(super) struct CandidateField {
    pub field: Field,
    pub readings: Vec<Arc<Reading>>,
    /// How many of the readings are usual. They come first.
    pub usual: usize,
    /// The powers of the generator.
    units: Grid,
}

/// One way to take symbols for elements.
pub(super) struct Reading {
    pub field: Field,
    pub modulus: usize,
    /// The element that the symbol x stands for.
    pub x: u16,
    pub basis: Basis,
    /// The bits that it takes to name this reading.
    pub prior: f64,
}

/// A monic irreducible polynomial of the field's degree.
#[derive(Clone, Copy)]
struct RootedModulus {
    number: usize,
    /// One of its roots.
    root: u16,
}

impl CandidateField {
    /// `prior` is the bits that it takes to name the order.
    pub fn new(q: usize, prior: f64) -> Result<Self> {
        let field = Field::new(q)?;
        let (usual, others): (Vec<_>, Vec<_>) =
            moduli(&field).into_iter().partition(|modulus| is_usual(&field, modulus.number));
        let mut of_dual_basis = usual.clone();
        of_dual_basis.retain(|modulus| q == BYTE_ORDER && modulus.number == Basis::DUAL_MODULUS);
        // A prime field has one reading alone.
        let usual_bits = if field.degree() == 1 { 0.0 } else { USUAL_MODULUS_BITS };

        let mut readings = readings_of(&field, &usual, Basis::Conventional, prior + usual_bits);
        readings.extend(readings_of(&field, &of_dual_basis, Basis::Dual, prior + DUAL_BASIS_BITS));
        let usual = readings.len();
        readings.extend(readings_of(&field, &others, Basis::Conventional, prior + OTHER_MODULUS_BITS));
        let units = Grid::with_points(&field, &[(0..q - 1).map(|log| field.tables().exp(log)).collect()])?;
        Ok(Self { field, readings, usual, units })
    }

    /// The values of a word, from its highest degree down, at g^0, g^1, … for the generator g.
    pub fn spectrum(&self, word: &[u16]) -> Vec<u16> {
        by_width!(self.units.axes(), axes => {
            let mut polynomial = Buffer::default();
            let mut values = Buffer::default();
            polynomial.assign(word);
            polynomial.reverse();
            FastMaps::default().values(&axes[0], &polynomial, &mut values);
            widened(&values[..self.units.length()])
        })
    }
}

/// Whether a modulus is Conway's, a standard's, or one of [`USUAL_MODULI`].
fn is_usual(field: &Field, modulus: usize) -> bool {
    modulus == field.modulus_number()
        || USUAL_MODULI.contains(&modulus)
        || STANDARDS.iter().any(|standard| standard.fields.iter().any(|&(_, theirs)| theirs == Some(modulus)))
}

/// A reading for each modulus of one kind. It takes `prior` bits to name the kind, and its moduli are equally likely.
fn readings_of(field: &Field, moduli: &[RootedModulus], basis: Basis, prior: f64) -> Vec<Arc<Reading>> {
    let prior = prior + (moduli.len() as f64).log2();
    let mut readings = Vec::new();
    for modulus in moduli {
        readings.push(Arc::new(Reading {
            field: field.clone(),
            modulus: modulus.number,
            x: modulus.root,
            basis,
            prior,
        }));
    }
    readings
}

/// All moduli of the field. Conway's is first.
fn moduli(field: &Field) -> Vec<RootedModulus> {
    if field.degree() == 1 {
        return vec![RootedModulus { number: field.modulus_number(), root: field.x() }];
    }
    let mut moduli = Vec::new();
    for log in 1..field.order() - 1 {
        // Conjugates share a modulus, so the least stands for all. An element of a subfield recurs among its own.
        if conjugates(field, log).skip(1).all(|other| other > log) {
            moduli.push(RootedModulus { number: minimal_polynomial(field, log), root: field.tables().exp(log) });
        }
    }
    moduli
}

/// The logarithms of a, a^p, a^(p²), …, as many as the field's degree, from that of a.
fn conjugates(field: &Field, log: usize) -> impl Iterator<Item = usize> {
    let p = field.characteristic();
    let units = field.order() - 1;
    std::iter::successors(Some(log), move |log| Some(log * p % units)).take(field.degree())
}

/// The product of x − c over the distinct [`conjugates`] c, as a number in base p.
pub(super) fn minimal_polynomial(field: &Field, log: usize) -> usize {
    let others = conjugates(field, log).skip(1).take_while(|&other| other != log);
    let coefficients = with_roots(field, others.chain([log]).map(|conjugate| field.tables().exp(conjugate)));
    debug_assert!(coefficients.iter().all(|&digit| usize::from(digit) < field.characteristic()));
    coefficients.iter().fold(0, |number, &digit| number * field.characteristic() + usize::from(digit))
}

impl Reading {
    /// The runs that most codes have, with so many checks: from 1, from x, and those of the standards.
    ///
    /// Each comes with its step, and then with the inverse. So the step of the first is x.
    pub fn conventions(&self, checks: usize) -> Vec<RootRun> {
        let units = self.field.order() - 1;
        let of_x = self.field.tables().log(self.x);
        let mut usual = vec![Roots::new(0), Roots::new(1)];
        for standard in STANDARDS.iter() {
            if standard.uses(self.field.order(), self.modulus) && standard.roots.fcr > 1 {
                usual.push(standard.roots);
            }
        }
        usual.dedup();
        let mut runs = Vec::new();
        for roots in usual {
            for log in [of_x, units - of_x] {
                runs.push(RootRun { step: log * roots.prim % units, fcr: roots.fcr % units, checks });
            }
        }
        runs
    }

    /// The elements that the symbols stand for.
    pub fn read(&self, symbols: &[u16]) -> Vec<u16> {
        let Some([_, elements]) = self.basis.tables() else { return self.read_conventional(symbols) };
        self.read_conventional(&Vec::from_iter(symbols.iter().map(|&symbol| elements[usize::from(symbol)].into())))
    }

    /// The same for symbols in the conventional basis.
    pub fn read_conventional(&self, symbols: &[u16]) -> Vec<u16> {
        let field = &self.field;
        let p = field.characteristic();
        if field.degree() == 1 {
            return symbols.to_vec();
        }
        // Reading is linear, so two small tables do for the low digits and the high ones.
        let split = p.pow(field.degree() as u32 / 2);
        let table = |unit: usize, count: usize| -> Vec<u16> {
            (0..count).map(|number| field.evaluate(&digits(number * unit, p), self.x)).collect()
        };
        let low = table(1, split);
        let high = table(split, field.order() / split);
        let read = |&symbol: &u16| field.add(low[usize::from(symbol) % split], high[usize::from(symbol) / split]);
        symbols.iter().map(read).collect()
    }

    /// The field on this modulus.
    pub fn own_field(&self) -> Result<Field> {
        Field::with_modulus_number(self.field.order(), self.modulus)
    }
}
