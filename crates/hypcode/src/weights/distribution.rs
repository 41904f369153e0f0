//! The number of codewords of each weight.
//!
//! ```text
//! weight_distribution(code):
//!     choose a method, and refuse it if it is past the budget     (distribution_plan, check_distribution)
//!     if the code meets Singleton's bound, use the formula        (of_mds_code)
//!     else count the words of the code,                           (census::count)
//!     or those of its dual, and apply MacWilliams's identity      (of_dual)
//! ```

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

/// The operations charged for each limb of a number, in a step of the recurrence in [`of_dual`].
const RECURRENCE_WORK: f64 = 8.0;

#[derive(Clone, Copy, PartialEq)]
enum Counting {
    /// All codes that meet Singleton's bound have the same distribution.
    Formula,
    Code,
    /// With MacWilliams's identity.
    Dual,
}

/// The cheapest way to the distribution of one code.
#[derive(Clone, Copy)]
pub(super) struct DistributionPlan {
    method: Counting,
    pub work: Work,
}

impl Code {
    /// `lowered` is this code [lowered](Self::lowered), whose distance may show that it meets Singleton's bound.
    pub(super) fn distribution_plan(&self, lowered: &Self) -> DistributionPlan {
        let q = self.field().order();
        let n = self.length();
        let k = self.dimension();
        // The limbs of a count, which is about what a step of a recurrence costs. Writing it in decimal costs their square.
        let limbs = |dimension: usize| 1.0 + dimension as f64 * (q as f64).log2() / f64::from(u64::BITS);
        let writing = Work::operations(n as f64 * limbs(k) * limbs(k) / 2.0);
        if lowered.distance() + k == n + 1 {
            return DistributionPlan { method: Counting::Formula, work: writing };
        }
        // The identity takes n steps for each weight that occurs in the dual.
        let weights = (n as f64).min((q as f64).powi((n - k) as i32));
        let identity = Work::operations(RECURRENCE_WORK * weights * n as f64 * limbs(n)).plus(writing);
        let own = DistributionPlan { method: Counting::Code, work: census::work(q, k, n) };
        let dual = DistributionPlan { method: Counting::Dual, work: census::work(q, n - k, n).plus(identity) };
        if own.work <= dual.work { own } else { dual }
    }

    /// What [`weight_distribution`](Self::weight_distribution) costs.
    pub fn weight_distribution_work(&self) -> Work {
        self.distribution_plan(&self.lowered()).work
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
        self.distribution_by(self.distribution_plan(&self.lowered()), budget, progress)
    }

    /// The same, by a plan for this code.
    pub(super) fn distribution_by(
        &self,
        plan: DistributionPlan,
        budget: Work,
        progress: &Progress,
    ) -> Result<Vec<BigUint>> {
        self.check_distribution(plan, budget)?;
        let q = self.field().order();
        match plan.method {
            Counting::Formula => Ok(of_mds_code(q, self.length(), self.dimension())),
            Counting::Code => self.count_span(self.generator_matrix()?, progress),
            Counting::Dual => of_dual(q, &self.count_span(self.parity_check_matrix()?, progress)?, progress),
        }
    }

    /// Refuses a plan that is past a limit of the library, or past the budget.
    fn check_distribution(&self, plan: DistributionPlan, budget: Work) -> Result<()> {
        let what = || format!("the weight distribution of {self}");
        let bits = self.length() as f64 * self.dimension() as f64 * (self.field().order() as f64).log2();
        // A census of the code itself gives numbers of 128 bits at most, so that limit is for the other methods.
        if plan.method != Counting::Code && bits > MAX_DISTRIBUTION_BITS as f64 {
            let reason = format!("its numbers are past the limit of {MAX_DISTRIBUTION_BITS} bits together");
            return Err(Error::unsupported(what(), reason));
        }
        if plan.work > Work::operations(MAX_CALLS as f64) {
            let reason = format!("it needs about {} operations, and no budget allows more than 2^62", plan.work);
            return Err(Error::unsupported(what(), reason));
        }
        check_work(what, plan.work, budget)
    }

    /// The distribution of the span of this code's generators, or of its checks.
    fn count_span(&self, mut rows: Vec<Vec<u16>>, progress: &Progress) -> Result<Vec<BigUint>> {
        // The constants come last, where they are cheapest.
        rows.reverse();
        let counts = census::count(self.field(), &rows, self.length(), progress)?;
        Ok(counts.into_iter().map(BigUint::from).collect())
    }
}

/// The distribution of the code that has the zero word alone.
pub(super) fn of_zero_code(n: usize) -> Vec<BigUint> {
    let mut counts = vec![BigUint::ZERO; n + 1];
    counts[0] = BigUint::from(1_u8);
    counts
}

/// A_w = C(n, w)(q − 1)S_w, where S_w = Σ (−1)^j C(w − 1, j) q^(w − d − j) over j from 0 to w − d.
///
/// Pascal's rule gives S_(w+1) = (q − 1)S_w + (−1)^(w + 1 − d) C(w − 1, d − 2).
fn of_mds_code(q: usize, n: usize, k: usize) -> Vec<BigUint> {
    let d = n - k + 1;
    let mut counts = of_zero_code(n);
    // C(n, d − 1) as C(n, k), since the binomials on the way up to it can be far larger than any count.
    let mut supports = (1..=k).fold(BigUint::from(1_u8), |binomial, j| binomial * (n - j + 1) / j);
    // S_w, and the last term of Pascal's rule, at w = d.
    let mut sum = BigInt::from(1);
    let mut term = -BigInt::from(d - 1);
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
    let mut sums = vec![BigInt::ZERO; counts.len()];
    progress.start(counts.len() as u64);
    for (weight, count) in counts.iter().enumerate() {
        progress.advance(1);
        if *count != BigUint::ZERO {
            progress.check()?;
            add_krawtchouk(q as i64, weight as i64, count, &mut sums);
        }
    }
    let size: BigUint = counts.iter().sum();
    Ok(sums.iter().map(|sum| sum.magnitude() / &size).collect())
}

/// Adds `count` times K_j(i) to sum j, for j from 0 to n, by the recurrence
///
/// (j + 1) K_(j+1)(i) = ((n − j)(q − 1) + j − qi) K_j(i) − (q − 1)(n − j + 1) K_(j−1)(i).
fn add_krawtchouk(q: i64, i: i64, count: &BigUint, sums: &mut [BigInt]) {
    let n = sums.len() as i64 - 1;
    let mut before = BigInt::ZERO;
    let mut term = BigInt::from(count.clone());
    for (j, sum) in (0..).zip(sums) {
        *sum += &term;
        let next = (&term * ((n - j) * (q - 1) + j - q * i) - before * ((q - 1) * (n - j + 1))) / (j + 1);
        before = std::mem::replace(&mut term, next);
    }
}

/// The least weight that more words have in `outer` than in `inner`, a subcode. With no such word, it is n + 1.
pub(super) fn least_new_weight(outer: &[BigUint], inner: &[BigUint]) -> usize {
    debug_assert_eq!(outer.len(), inner.len());
    outer.iter().zip(inner).position(|(outer, inner)| outer > inner).unwrap_or(outer.len())
}
