//! Weighing a code against the chance that noise would fit as well.
//!
//! Any r checks of a Reed-Solomon code fix r symbols by the others. So if a symbol of noise has b bits, a word of it
//! lies within t errors of the code with a chance of at most C(n,t)·2^(−b(r−t)). The logarithms of these odds add up
//! over the samples. From the sum we take the bits that it takes to name the code, which makes up for having tried many.
//! A binary BCH code has a check for each root and each of its conjugates, and an error in it has no value to choose.
//!
//! ```text
//! weigh(code, samples):
//!     start from minus the bits that name the code                   (Hypothesis::prior)
//!     for each sample:
//!         decode it, and lose a bit if that fails
//!         if its codeword is news, gain the bits of its odds         (Evidence::is_news, bits_of_decoding)
//! ```

use std::sync::Arc;

use super::{
    fields::Reading,
    runs::RootRun,
    samples::{Samples, is_periodic},
};
use crate::{
    code::{Code, Roots},
    decode::multistage::Multistage,
    linalg::Echelon,
};

/// The most codewords that are counted. Each is kept, and every later one is tested against them.
const COUNTED: usize = 32;

/// We allow each sample an even chance of being past repair. That costs one bit, whichever way it turns out.
const REPAIRABLE_BITS: f64 = 1.0;

/// What naming the root 1 adds in a binary code. It only says that the weights are even, as half of all are by chance,
/// and few codes in use have it. So it takes seven codewords to show.
const EVEN_WEIGHT_BITS: f64 = 6.5;

/// A code that the samples may be in.
pub(super) struct Hypothesis {
    pub reading: Arc<Reading>,
    pub run: RootRun,
}

/// The codeword of a sample.
pub(super) struct DecodedSample {
    errors: usize,
    /// At the code's full length.
    pub symbols: Vec<u16>,
}

/// How well the samples fit a code.
pub(super) struct Evidence {
    pub hypothesis: Hypothesis,
    /// The logarithm of the odds against noise.
    pub bits: f64,
    /// The bits that name the code, which have been taken from it.
    prior: f64,
    /// Whether the code is sure, and [`RootRun::is_conclusive`] holds for most of its surest codewords.
    pub is_conclusive: bool,
    /// The roots that every codeword has.
    pub roots: usize,
    pub clean: usize,
    pub corrected: usize,
    /// Those that were counted, with the fewest errors first.
    pub codewords: Vec<DecodedSample>,
}

impl Hypothesis {
    /// The bits that it takes to name the code, among those of this length: its reading, its roots and its checks.
    pub fn prior(&self, length: usize) -> f64 {
        self.reading.prior + self.bits_of_roots() + (length as f64).log2()
    }

    /// A bit or two say which of three kinds the run is, and the rest which one of that kind.
    fn bits_of_roots(&self) -> f64 {
        let units = self.reading.field.order() - 1;
        let element = (units as f64).log2();
        let conventions = self.reading.conventions(self.run.checks);
        let step_of_x = conventions[0].step;
        let ways = [self.run, self.run.backwards(units)];
        if ways.iter().any(|run| conventions.contains(run)) {
            1.0 + (conventions.len() as f64).log2()
        } else if ways.iter().any(|run| run.step == step_of_x) {
            // The first root is free.
            2.0 + element
        } else {
            // So is the step.
            1.0 + 2.0 * element
        }
    }

    /// Decodes the samples. None if there is no such code.
    pub fn weigh(self, samples: &Samples) -> Option<Evidence> {
        let n = samples.length;
        let RootRun { step, fcr, checks } = self.run;
        let reading = self.reading.clone();
        let code = Code::cyclic(&reading.field, n, n.checked_sub(checks)?, Roots::new(fcr).with_prim(step)).ok()?;
        let code = if samples.are_bits { code.subfield(2).ok().filter(|code| code.dimension() > 0)? } else { code };
        let units = reading.field.order() - 1;
        let is_even = samples.are_bits && (fcr..fcr + checks).any(|power| (power * step).is_multiple_of(units));
        let prior = self.prior(n) + if is_even { EVEN_WEIGHT_BITS } else { 0.0 };
        let checks = n - code.dimension();
        let mut corrector = Multistage::new(&code).corrector();
        let mut span = Echelon::new(code.field(), n);
        let mut evidence = Evidence::before_samples(self, prior, checks);
        for sample in &samples.words {
            // A shorter sample is from a shortened code: it starts with zeros that were not sent, and cannot be wrong.
            let padding = n - sample.len();
            let mut word =
                [vec![0; padding], if samples.are_bits { sample.to_vec() } else { reading.read(sample) }].concat();
            let errors = corrector.correct(&mut word, &[]).ok()?;
            let Some(errors) = errors.filter(|_| corrector.errors().all(|position| position >= padding)) else {
                evidence.bits -= REPAIRABLE_BITS;
                continue;
            };
            if errors == 0 {
                evidence.clean += 1;
            } else {
                evidence.corrected += 1;
            }
            if evidence.is_news(&word, padding, code.dimension(), &mut span) {
                let spare_checks = if samples.are_bits { checks } else { checks - errors };
                evidence.bits += bits_of_decoding(sample.len(), errors, spare_checks as f64 * samples.symbol_bits);
                evidence.codewords.push(DecodedSample { errors, symbols: word });
            }
        }
        evidence.codewords.sort_by_key(|codeword| codeword.errors);
        Some(evidence)
    }
}

impl Evidence {
    fn before_samples(hypothesis: Hypothesis, prior: f64, roots: usize) -> Self {
        let bits = -prior;
        Self { hypothesis, bits, prior, is_conclusive: false, roots, clean: 0, corrected: 0, codewords: Vec::new() }
    }

    /// The evidence if as many samples as are counted were each as telling as these.
    pub fn bits_with_most_samples(&self, samples: usize) -> f64 {
        (self.bits + self.prior) * (COUNTED as f64 / samples as f64).max(1.0) - self.prior
    }

    /// Whether a codeword is to be counted. If so, it joins the `span` of those that were.
    fn is_news(&self, codeword: &[u16], padding: usize, dimension: usize, span: &mut Echelon) -> bool {
        if self.codewords.len() >= COUNTED || is_periodic(&codeword[padding..]) {
            return false;
        }
        // A sum of the codewords before it is no news, until they span the code and every codeword is one.
        if self.codewords.len() < dimension {
            span.push(codeword.iter().copied()).is_none()
        } else {
            self.codewords.iter().all(|known| known.symbols != codeword)
        }
    }
}

/// The evidence in a sample of this length that lies so many errors from a codeword.
///
/// `spare_checks` is the bits of the checks that the values of the errors leave.
fn bits_of_decoding(length: usize, errors: usize, spare_checks: f64) -> f64 {
    let ln_factorial = |count: usize| libm::lgamma((count + 1) as f64);
    let patterns = (ln_factorial(length) - ln_factorial(errors) - ln_factorial(length - errors)) / 2_f64.ln();
    // Any number t of errors would have done, so each gets a share of 1/((t + 1)(t + 2)). These add up to 1.
    let error_count = (((errors + 1) * (errors + 2)) as f64).log2();
    let odds = spare_checks - patterns - error_count;
    // The sample may also be past repair, and near a codeword by chance. So take log₂(1 + 2^odds), without overflow.
    odds.max(0.0) + (1.0 + (-odds.abs()).exp2()).log2() - REPAIRABLE_BITS
}
