use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};

use super::*;
use crate::{code::Code, decode::line::apply, work::Progress};

struct NoisyLine {
    code: Code,
    checks: BitChecks,
    reliabilities: Vec<f32>,
    error: Vec<u16>,
}

impl NoisyLine {
    /// Each bit is wrong with the chance that its reliability says.
    fn new(name: &str, basis: &[u16], most_reliable: f32, rng: &mut ChaCha8Rng) -> Self {
        let code: Code = name.parse().unwrap();
        let rows = code.parity_check_matrix().unwrap().into_iter();
        let checks = BitChecks::new(code.field().tables(), basis, code.length(), rows);
        let reliabilities =
            Vec::from_iter((0..code.length() * basis.len()).map(|_| rng.random_range(0.0..most_reliable)));
        let mut error = vec![0; code.length()];
        for (bit, &cost) in reliabilities.iter().enumerate() {
            if rng.random_bool(1.0 / (1.0 + f64::from(cost).exp())) {
                error[bit / basis.len()] ^= basis[bit % basis.len()];
            }
        }
        Self { code, checks, reliabilities, error }
    }

    /// The errors found, each with its chance.
    fn search(&self, patterns: RangeInclusive<usize>) -> Vec<(Vec<u16>, f64)> {
        let bits = RankedBits::new(self.reliabilities.iter().copied());
        let syndromes = self.code.syndromes(&self.error).unwrap();
        let posterior = self.checks.search(&syndromes, &bits, patterns, &mut Meter::new(u64::MAX, &Progress::new()));
        let mut found = Vec::new();
        for candidate in posterior.unwrap().candidates {
            let mut error = vec![0; self.code.length()];
            apply(self.code.field().tables(), &candidate.errata, &mut error);
            assert_eq!(self.code.syndromes(&error).unwrap(), syndromes);
            found.push((error, candidate.chance));
        }
        found
    }

    fn cost(&self, error: &[u16]) -> f32 {
        let basis = &self.checks.basis;
        let set = |bits: usize| (0..basis.len()).filter(move |bit| bits >> bit & 1 == 1);
        let of_symbol = |(&symbol, costs): (&u16, &[f32])| {
            let bits = (0..).find(|&bits| set(bits).fold(0, |sum, bit| sum ^ basis[bit]) == symbol).unwrap();
            set(bits).map(|bit| costs[bit]).sum::<f32>()
        };
        error.iter().zip(self.reliabilities.chunks(basis.len())).map(of_symbol).sum()
    }
}

#[test]
fn a_search_to_the_end_lists_the_cheapest_errors_in_any_basis() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let codes: [(&str, &[u16]); 4] =
        [("rs:q=8,k=3", &[3, 7, 5]), ("rs:q=4,k=3", &[1, 2]), ("rs:q=32,k=2", &[1, 2, 4, 8, 16]), ("RM_2(2,4)", &[1])];
    for (name, basis) in codes.into_iter().cycle().take(120) {
        let line = NoisyLine::new(name, basis, 3.0, rng);
        let mut all = Vec::new();
        let keep = |error: &[u16]| {
            all.push(line.cost(error));
            Ok(())
        };
        line.code.field().visit_span(line.error.clone(), &line.code.generator_matrix().unwrap(), keep).unwrap();
        all.sort_by(f32::total_cmp);
        let found = line.search(usize::MAX..=usize::MAX);
        assert!(!found.is_empty(), "{name}");
        for ((error, _), cost) in found.iter().zip(all) {
            assert!((line.cost(error) - cost).abs() < 1e-3, "{name}");
        }
    }
}

#[test]
fn the_chance_given_to_the_best_error_is_how_often_it_is_right() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    for (name, most_reliable) in [("rs:q=32,k=26", 9.0), ("rs:q=32,k=16", 3.5), ("rs:q=32,k=6", 2.2)] {
        for patterns in [4, 64, 1024] {
            let mut promised = 0.0;
            let mut right = 0.0;
            for _ in 0..300 {
                let line = NoisyLine::new(name, &[1, 2, 4, 8, 16], most_reliable, rng);
                if let Some((error, chance)) = line.search(0..=patterns).first() {
                    promised += chance;
                    right += f64::from(*error == line.error);
                }
            }
            assert!((promised - right).abs() < 20.0 && right > 0.0, "{name}, {patterns}: {promised} and {right}");
        }
    }
}
