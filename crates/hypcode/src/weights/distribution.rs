//! The number of codewords of each weight.

use num_bigint::{BigInt, BigUint};

use super::census;
use crate::{
    code::Code,
    error::{Error, Result, check_work},
    work::{
        Progress, Work,
        limits::{MAX_CALLS, MAX_DISTRIBUTION_BITS},
    },
};

#[derive(Clone, Copy, PartialEq)]
enum Counting {
    /// All codes that meet Singleton's bound have the same distribution.
    Formula,
    Code,
    /// With MacWilliams's identity.
    Dual,
}

impl Code {
    fn distribution_plan(&self) -> (Counting, Work) {
        let (q, n, k) = (self.field().order(), self.length(), self.dimension());
        // The limbs of a count, which is about what a step of a recurrence costs. Writing it in decimal costs their square.
        let limbs = |dimension: usize| 1.0 + dimension as f64 * (q as f64).log2() / 64.0;
        let writing = Work::operations(n as f64 * limbs(k) * limbs(k) / 2.0);
        if self.lowered().distance() + k == n + 1 {
            return (Counting::Formula, writing);
        }
        let weights = (n as f64).min((q as f64).powi((n - k) as i32));
        let identity = Work::operations(8.0 * weights * n as f64 * limbs(n)).plus(writing);
        let (own, dual) = (census::work(q, k, n), census::work(q, n - k, n).plus(identity));
        if own <= dual { (Counting::Code, own) } else { (Counting::Dual, dual) }
    }

    /// What [`weight_distribution`](Self::weight_distribution) costs.
    pub fn weight_distribution_work(&self) -> Work {
        self.distribution_plan().1
    }

    /// A₀ to Aₙ: for each weight, the codewords that have it.
    ///
    /// It takes a formula for an MDS code. For any other it goes through the code or its dual, on all threads.
    ///
    /// ```
    /// use hypcode::{Code, Progress, Work};
    ///
    /// let counts = Code::reed_muller(2, 1, 3)?.weight_distribution(Work::operations(1e9), &Progress::new())?;
    /// assert_eq!(counts, [1_u8, 0, 0, 0, 14, 0, 0, 0, 1].map(Into::into));
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn weight_distribution(&self, budget: Work, progress: &Progress) -> Result<Vec<BigUint>> {
        let (field, q, n, k) = (self.field(), self.field().order(), self.length(), self.dimension());
        let ((method, work), what) = (self.distribution_plan(), || format!("the weight distribution of {self}"));
        if method != Counting::Code && n as f64 * k as f64 * (q as f64).log2() > MAX_DISTRIBUTION_BITS as f64 {
            return Err(Error::unsupported(
                what(),
                format!("its numbers are past the limit of {MAX_DISTRIBUTION_BITS} bits together"),
            ));
        } else if work > Work::operations(MAX_CALLS as f64) {
            return Err(Error::unsupported(
                what(),
                format!("it needs about {work} operations, and no budget allows more than 2^62"),
            ));
        }
        check_work(what, work, budget)?;
        let count = |rows: Vec<Vec<u16>>| {
            let counts = census::count(field, &rows, n, progress)?;
            Ok::<_, Error>(Vec::from_iter(counts.into_iter().map(BigUint::from)))
        };
        match method {
            Counting::Formula => Ok(of_mds_code(q, n, k)),
            // The constants come last, where they are cheapest.
            Counting::Code => count(self.generator_matrix()?.into_iter().rev().collect()),
            Counting::Dual => of_dual(q, &count(self.parity_check_matrix()?.into_iter().rev().collect())?, progress),
        }
    }
}

/// A_w = C(n, w)(q − 1)S_w, where S_w = Σ (−1)^j C(w − 1, j) q^(w − d − j) over j from 0 to w − d.
///
/// Pascal's rule gives S_(w+1) = (q − 1)S_w + (−1)^(w + 1 − d) C(w − 1, d − 2).
fn of_mds_code(q: usize, n: usize, k: usize) -> Vec<BigUint> {
    let d = n - k + 1;
    let mut counts = vec![BigUint::ZERO; n + 1];
    counts[0] = BigUint::from(1_u8);
    // C(n, d − 1) as C(n, k), since the binomials on the way up to it can be far larger than any count.
    let mut supports = (1..=k).fold(counts[0].clone(), |binomial, j| binomial * (n - j + 1) / j);
    let (mut sum, mut term) = (BigInt::from(1), -BigInt::from(d - 1));
    for (w, count) in counts.iter_mut().enumerate().skip(d) {
        supports = supports * (n - w + 1) / w;
        *count = &supports * (q - 1) * sum.magnitude();
        sum = sum * (q - 1) + &term;
        term = -term * w / (w + 2 - d);
    }
    counts
}

/// MacWilliams's identity: the counts of the dual, Σ Aᵢ K_j(i) / Σ Aᵢ, with Krawtchouk's polynomials K.
pub(super) fn of_dual(q: usize, counts: &[BigUint], progress: &Progress) -> Result<Vec<BigUint>> {
    let (q, n) = (q as i64, counts.len() as i64 - 1);
    let mut sums = vec![BigInt::ZERO; counts.len()];
    progress.start(counts.len() as u64);
    for (i, count) in (0..).zip(counts).inspect(|_| progress.advance(1)).filter(|(_, count)| **count != BigUint::ZERO) {
        progress.check()?;
        // Aᵢ K_(j−1)(i) and Aᵢ K_j(i), by their recurrence in j.
        let (mut before, mut term) = (BigInt::ZERO, BigInt::from(count.clone()));
        for (j, sum) in (0..).zip(&mut sums) {
            *sum += &term;
            let next = (&term * ((n - j) * (q - 1) + j - q * i) - before * ((q - 1) * (n - j + 1))) / (j + 1);
            before = std::mem::replace(&mut term, next);
        }
    }
    let size: BigUint = counts.iter().sum();
    Ok(sums.iter().map(|sum| sum.magnitude() / &size).collect())
}

/// The least weight that more words have in `outer` than in `inner`, a subcode. With no such word, it is n + 1.
pub(super) fn least_new_weight(outer: &[BigUint], inner: &[BigUint]) -> usize {
    outer.iter().zip(inner).position(|(outer, inner)| outer > inner).unwrap_or(outer.len())
}
