//! Weighing a code against the chance that noise would fit as well.
//!
//! Any r checks of a Reed-Solomon code fix r symbols by the others. So if a symbol of noise has b bits, a word of it
//! lies within t errors of the code with a chance of at most C(n,t)·2^(−b(r−t)). The logarithms of these odds add up
//! over the samples. From the sum we take the bits that it takes to name the code, which makes up for having tried many.

use std::sync::Arc;

use statrs::function::factorial::ln_binomial;

use super::{
    Fit,
    fields::Reading,
    runs::Run,
    samples::{Samples, is_periodic},
};
use crate::{
    code::{Code, Roots, STANDARDS},
    decode::multistage::Multistage,
    error::Result,
    linalg::Echelon,
};

/// The most codewords that are counted.
const COUNTED: usize = 32;

#[derive(Clone)]
pub(super) struct Hypothesis {
    pub reading: Arc<Reading>,
    pub run: Run,
}

pub(super) struct Evidence {
    pub hypothesis: Hypothesis,
    pub bits: f64,
    /// As [`Run::is_conclusive`] says of most of the codewords.
    pub is_conclusive: bool,
    clean: usize,
    corrected: usize,
    /// Those that were counted, each after its errors, surest first.
    pub codewords: Vec<(usize, Vec<u16>)>,
}

impl Reading {
    /// The runs that most codes have, forwards and backwards, with so many checks.
    pub fn conventions(&self, checks: usize) -> Vec<Run> {
        let (units, log) = (self.field.order() - 1, self.field.tables().log(self.x));
        let standards = STANDARDS.iter().filter(|standard| standard.uses(self.field.order(), self.modulus));
        let mut roots = vec![Roots::new(0), Roots::new(1)];
        roots.extend(standards.map(|standard| standard.roots).filter(|roots| roots.fcr > 1));
        let both_ways = |roots: Roots| {
            [log, units - log].map(|log| Run { step: log * roots.prim % units, fcr: roots.fcr % units, checks })
        };
        roots.into_iter().flat_map(both_ways).collect()
    }
}

impl Hypothesis {
    /// The bits that it takes to name the code, among those of this length.
    pub fn prior(&self, length: usize) -> f64 {
        let (reading, units) = (&self.reading, self.reading.field.order() - 1);
        let (conventions, ways) = (reading.conventions(self.run.checks), [self.run, self.run.backwards(units)]);
        let element = (units as f64).log2();
        let roots = match () {
            () if ways.iter().any(|run| conventions.contains(run)) => 1.0 + (conventions.len() as f64).log2(),
            () if ways.iter().any(|run| run.step == conventions[0].step) => 2.0 + element,
            () => 1.0 + 2.0 * element,
        };
        reading.prior + roots + (length as f64).log2()
    }

    /// Decodes the samples. None if there is no such code.
    pub fn weigh(self, samples: &Samples) -> Option<Evidence> {
        let (field, n, Run { step, fcr, checks }) = (self.reading.field.clone(), samples.length, self.run);
        let code = Code::cyclic(&field, n, n.checked_sub(checks)?, Roots::new(fcr).with_prim(step)).ok()?;
        let mut corrector = Multistage::new(&code).corrector();
        let mut echelon = Echelon::new(&field, n);
        let mut evidence = Evidence {
            bits: -self.prior(n),
            hypothesis: self,
            is_conclusive: false,
            clean: 0,
            corrected: 0,
            codewords: Vec::new(),
        };
        for sample in &samples.words {
            let padding = n - sample.len();
            let mut word = [vec![0; padding], evidence.hypothesis.reading.read(sample)].concat();
            let errors = corrector.correct(&mut word, &[]).ok()?;
            let Some(errors) = errors.filter(|_| corrector.errors().all(|position| position >= padding)) else {
                // We allow each sample an even chance of being past repair.
                evidence.bits -= 1.0;
                continue;
            };
            *if errors == 0 { &mut evidence.clean } else { &mut evidence.corrected } += 1;
            // A sum of the codewords before it is no news, until they span the code and every codeword is one.
            let is_new = evidence.codewords.len() < COUNTED
                && !is_periodic(&word[padding..])
                && match evidence.codewords.len() < code.dimension() {
                    true => echelon.push(word.iter().copied()).is_none(),
                    false => evidence.codewords.iter().all(|(_, known)| *known != word),
                };
            if is_new {
                let patterns = ln_binomial(sample.len() as u64, errors as u64) / 2_f64.ln();
                let odds = samples.symbol_bits * (checks - errors) as f64
                    - patterns
                    - (((errors + 1) * (errors + 2)) as f64).log2();
                evidence.bits += odds.max(0.0) + (1.0 + (-odds.abs()).exp2()).log2() - 1.0;
                evidence.codewords.push((errors, word));
            }
        }
        evidence.codewords.sort_by_key(|(errors, _)| *errors);
        Some(evidence)
    }
}

impl Evidence {
    /// The code on its own modulus, by the simplest of its names.
    pub fn into_fit(self, length: usize) -> Result<Fit> {
        let Hypothesis { reading, run } = self.hypothesis;
        let (field, units) = (&reading.field, reading.field.order() - 1);
        let elements = reading.read_conventional(&Vec::from_iter((0..=units).map(|symbol| symbol as u16)));
        let name = |run: Run| {
            let step = field.tables().exp(run.step);
            let roots = Roots::new(run.fcr % field.period(step));
            match (1..=units).find(|&prim| field.pow(reading.x, prim) == step) {
                Some(prim) => roots.with_prim(prim),
                None => roots.with_generator(elements.iter().take_while(|&&element| element != step).count() as u16),
            }
        };
        let [forwards, backwards] = [run, run.backwards(units)].map(name);
        let roots = std::cmp::min_by_key(forwards, backwards, |roots| (roots.generator, roots.prim, roots.fcr));
        let code = Code::cyclic(&reading.own_field()?, length, length - run.checks, roots)?;
        let Self { bits, clean, corrected, .. } = self;
        Ok(Fit { code, basis: reading.basis, standard: None, clean, corrected, bits })
    }
}
