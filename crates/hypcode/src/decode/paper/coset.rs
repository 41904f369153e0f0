//! Guessing the coefficients that another code lacks.

use std::{ops::Range, sync::OnceLock};

use rayon::prelude::*;

use crate::{
    code::Code,
    decode::decoder::{Decoder, Decoding, Received, Status},
    error::{Error, Result},
    work::{Progress, Work, limits::MAX_CALLS},
};

/// Tries every value of the coefficients that a second code lacks, and decodes the rest in that code.
///
/// With g such coefficients it makes q^g calls, on all threads, and has the second decoder's radius. When that is
/// within half the distance, the first codeword found is the only one, and the search stops there.
///
/// The second code usually lies inside the first. In the paper's intermediate case it does not, and what is found
/// outside the first code is dropped.
///
/// ```
/// use hypcode::{Code, CosetSearch, Decoder, PellikaanWu};
///
/// let base = PellikaanWu::new(&Code::reed_muller(11, 9, 2)?, None)?;
/// let search = CosetSearch::new(&Code::hyperbolic(11, 32, 2)?, Box::new(base))?;
/// assert_eq!((search.radius(), search.guessed_coefficients(), search.stops_early()), (11, 5, true));
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Debug)]
pub struct CosetSearch {
    pub(in crate::decode) name: &'static str,
    code: Code,
    base: Box<dyn Decoder>,
    guessed: usize,
    /// The codewords of the monomials guessed.
    monomials: OnceLock<Vec<Vec<u16>>>,
}

/// What some guesses found.
#[derive(Default)]
struct Hits {
    /// Each with the number of its guess.
    codewords: Vec<(u64, Vec<u16>)>,
    /// For each guess whose list is incomplete, how far it is whole.
    incomplete: Vec<Option<usize>>,
}

impl CosetSearch {
    /// A decoder for `code`, from one for any code on the same grid.
    pub fn new(code: &Code, base: Box<dyn Decoder>) -> Result<Self> {
        [code, base.code()].iter().try_for_each(|code| code.require_monomial("a coset search"))?;
        if let Some(difference) = code.grid().difference(base.code().grid()) {
            return Err(Error::invalid("codes", format!("{code} and {} have different {difference}", base.code())));
        }
        let guessed = code.dimension() - code.intersection(base.code())?.dimension();
        Ok(Self { name: "coset", code: code.clone(), base, guessed, monomials: OnceLock::new() })
    }

    /// The number of monomials in the code that the second code lacks.
    pub fn guessed_coefficients(&self) -> usize {
        self.guessed
    }

    /// Whether the search ends at the first codeword, which is the paper's unique form, or runs on for a list.
    pub fn stops_early(&self) -> bool {
        self.radius() <= self.code.radius()
    }

    /// Tries a range of guesses in Gray order, in which each differs from the last in one coefficient.
    fn search(&self, word: &[u16], guesses: Range<u64>, progress: &Progress) -> Result<Hits> {
        let field = self.code.field();
        let q = self.code.field().order() as u64;
        let missing = || self.code.exponents().filter(|exponent| !self.base.code().has_exponent(exponent));
        let monomials =
            self.monomials.get_or_init(|| missing().map(|exponent| self.code.monomial(&exponent)).collect());
        let (mut shifted, mut coefficients, mut hits) = (word.to_vec(), vec![0; self.guessed], Hits::default());
        let quiet = progress.nested();
        for guess in guesses.clone() {
            progress.check()?;
            let mut rest = guess;
            for (coefficient, monomial) in coefficients.iter_mut().zip(monomials) {
                let next = ((rest % q + q - rest / q % q) % q) as u16;
                if next != *coefficient {
                    field.add_scaled(&mut shifted, field.sub(*coefficient, next), monomial);
                }
                (*coefficient, rest) = (next, rest / q);
            }
            let decoding = self.base.decode_with_progress(Received::new(&shifted), &quiet)?;
            hits.incomplete.extend((decoding.status == Status::Incomplete).then_some(decoding.complete_to));
            for candidate in decoding.candidates.iter().filter(|_| decoding.status != Status::Guessed) {
                let codeword: Vec<u16> = (0..word.len())
                    .map(|at| field.add(candidate.codeword[at], field.sub(word[at], shifted[at])))
                    .collect();
                if self.code.contains(&codeword)? {
                    hits.codewords.push((guess, codeword));
                }
            }
        }
        progress.advance(guesses.end - guesses.start);
        Ok(hits)
    }
}

impl Decoder for CosetSearch {
    fn name(&self) -> &str {
        self.name
    }

    fn code(&self) -> &Code {
        &self.code
    }

    fn radius(&self) -> usize {
        self.base.radius()
    }

    fn work(&self) -> Work {
        self.base.work().repeated(self.code.field().order(), self.guessed)
    }

    fn decode_with_progress(&self, received: Received<'_>, progress: &Progress) -> Result<Decoding> {
        received.check_for(self)?;
        let total = count_calls(self.name, &self.code, self.guessed)?;
        progress.start(total);

        // The threads go through the guesses together, a wave at a time, so that an early hit ends the work of all.
        let share = 10_f64.powf(6.0 - self.base.work().log10()).clamp(1.0, 256.0) as u64;
        let wave = 4 * share * rayon::current_num_threads() as u64;
        let mut hits = Hits::default();
        let mut calls = total;
        for start in (0..total).step_by(wave as usize) {
            let shares: Vec<_> = (start..total.min(start + wave))
                .step_by(share as usize)
                .map(|first| first..total.min(first + share))
                .collect();
            let found: Result<Vec<_>> =
                shares.into_par_iter().map(|guesses| self.search(received.symbols, guesses, progress)).collect();
            for share in found? {
                hits.codewords.extend(share.codewords);
                hits.incomplete.extend(share.incomplete);
            }
            if let Some((guess, _)) = hits.codewords.first().filter(|_| self.stops_early()) {
                calls = guess + 1;
                break;
            }
        }
        let codewords = hits.codewords.into_iter().map(|(_, codeword)| codeword);
        let decoding = Decoding { calls, ..Decoding::new(received, codewords) };
        // A codeword within half the distance is the whole list, whatever the other guesses left open.
        let is_unique = self.stops_early() && decoding.status == Status::Decoded;
        Ok(match hits.incomplete.into_iter().min().filter(|_| !is_unique) {
            Some(complete_to) => Decoding { status: Status::Incomplete, complete_to, ..decoding },
            None => decoding,
        })
    }
}

/// The calls that guessing so many coefficients takes, unless they are past the limit.
pub(crate) fn count_calls(name: &str, code: &Code, guessed: usize) -> Result<u64> {
    let q = code.field().order();
    (q as u64).checked_pow(guessed as u32).filter(|&calls| calls <= MAX_CALLS).ok_or_else(|| {
        Error::unsupported(
            format!("{name} on {code}"),
            format!("its {q}^{guessed} calls are past the limit of 2^{}", MAX_CALLS.ilog2()),
        )
    })
}
