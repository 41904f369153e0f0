//! Naming a code that has been found.
//!
//! The search works in one field for all moduli, and a run may be read from either end. So a code is moved to its own
//! modulus, and gets the simpler of its two names.

use super::{
    evidence::{Evidence, Hypothesis},
    fields::{Reading, minimal_polynomial},
    runs::RootRun,
    samples::Samples,
};
use crate::{
    code::{Code, Roots},
    error::Result,
    field::Field,
    stream::Basis,
};

/// A code that the samples fit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// A cyclic code, or a binary BCH code, of the longest sample's length.
    pub code: Code,
    /// The basis that the samples are in.
    pub basis: Basis,
    /// The name of the same code in a standard, such as `dvb`.
    pub standard: Option<String>,
    /// The samples that are codewords.
    pub clean: usize,
    /// Those that are not, but lie within the radius of one.
    pub corrected: usize,
    /// Noise gives a fit this good, in any code, with a chance below 2 to the minus this.
    pub bits: f64,
}

impl Fit {
    /// The code that the evidence is for, as yet with no standard.
    pub(super) fn new(evidence: &Evidence, samples: &Samples) -> Result<Self> {
        let Hypothesis { reading, run } = &evidence.hypothesis;
        let n = samples.length;
        let ways = [*run, run.backwards(reading.field.order() - 1)];
        let code = if samples.are_bits {
            bch_code(&reading.field, ways, n)?
        } else {
            let [forwards, backwards] = ways.map(|run| roots_of(reading, run));
            let roots = std::cmp::min_by_key(forwards, backwards, |roots| (roots.generator, roots.prim, roots.fcr));
            Code::cyclic(&reading.own_field()?, n, n - run.checks, roots)?
        };
        Ok(Self {
            code,
            basis: if samples.are_bits { Basis::Conventional } else { reading.basis },
            standard: None,
            clean: evidence.clean,
            corrected: evidence.corrected,
            bits: evidence.bits,
        })
    }
}

/// Bits are the same under every modulus. So a BCH code is named by the one that makes the step of its run x.
fn bch_code(field: &Field, ways: [RootRun; 2], n: usize) -> Result<Code> {
    let period = field.period(field.tables().exp(ways[0].step));
    let [forwards, backwards] = ways.map(|run| (run.fcr % period, minimal_polynomial(field, run.step)));
    let (fcr, modulus) = forwards.min(backwards);
    let own_field = Field::with_modulus_number(1 << modulus.ilog2(), modulus)?;
    Code::cyclic(&own_field, n, n - ways[0].checks, Roots::new(fcr))?.subfield(2)
}

/// A run in the terms of the reading's own modulus: with its step as a power of x, or if it is none, as a symbol.
fn roots_of(reading: &Reading, run: RootRun) -> Roots {
    let field = &reading.field;
    let step = field.tables().exp(run.step);
    let roots = Roots::new(run.fcr % field.period(step));
    if let Some(prim) = (1..field.order()).find(|&prim| field.pow(reading.x, prim) == step) {
        return roots.with_prim(prim);
    }
    let symbols = Vec::from_iter((0..field.order()).map(|symbol| symbol as u16));
    let symbol = reading.read_conventional(&symbols).iter().position(|&element| element == step);
    roots.with_generator(symbol.expect("every element has a symbol") as u16)
}
