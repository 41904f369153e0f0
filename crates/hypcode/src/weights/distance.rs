//! The true distance of a code that is no downset.
//!
//! ```text
//! minimum_distance(code):
//!     bound it below by its parent, and  above by a downset inside the code      (DistanceSearch::new)
//!     make generator matrices that are systematic on disjoint sets of positions  (systematic_forms)
//!     for w = 1, 2, … and each matrix, until the bounds meet:                    (DistanceSearch::narrow)
//!         lower the upper bound to the lightest word with a message of weight w  (lightest)
//!         raise the lower bound to what any word not yet seen must weigh         (least_unseen_weight)
//!     if that grows dearer than the weight distribution, count that instead      (DistanceSearch::run)
//! ```
//!
//! The loop is Brouwer and Zimmermann's search. Once all messages of weight w or less have been tried in each matrix, any
//! other codeword has more than w symbols on each of the sets.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::{
    census::{distances_along, work_along},
    distribution::{DistributionPlan, least_new_weight, of_zero_code},
};
use crate::{
    code::Code,
    error::{Error, Result, check_work},
    field::Field,
    linalg::Echelon,
    work::{Progress, Work, limits::MAX_MATRIX_ENTRIES},
};

/// The greatest lower bound on the distance that was proved, and unless that is the distance, what ended the search.
pub fn proved_distance(code: &Code, budget: Work, progress: &Progress) -> Result<(usize, Option<Error>)> {
    let mut search = DistanceSearch::new(code, progress);
    match search.run(budget) {
        Ok(distance) => Ok((distance, None)),
        Err(Error::Cancelled) => Err(Error::Cancelled),
        Err(error) => Ok((search.lower, Some(error))),
    }
}

impl Code {
    /// The true minimum distance. That of a downset code is its [`distance`](Self::distance), and any other's takes a search.
    ///
    /// If that would pass the budget, the error says what the distance is known to lie between.
    ///
    /// ```
    /// use hypcode::{Code, Field, Grid, Progress, Work};
    ///
    /// let grid = Grid::with_points(&Field::new(5)?, &[vec![1, 2, 3, 4], vec![1, 2, 3, 4]])?;
    /// let code = Code::from_exponents(&grid, [[0, 0], [0, 1], [1, 0], [3, 3]])?;
    /// assert_eq!((code.distance(), code.minimum_distance(Work::operations(1e9), &Progress::new())?), (6, 10));
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn minimum_distance(&self, budget: Work, progress: &Progress) -> Result<usize> {
        DistanceSearch::new(self, progress).run(budget)
    }

    /// The distance of the largest downset code inside this one.
    fn weight_inside(&self) -> usize {
        if self.is_downset() {
            return self.distance();
        } else if self.is_subcode() {
            return self.length() + 1;
        }
        let grid = self.grid();
        let mut least = self.length() + 1;
        let mut is_inside = vec![false; self.length()];
        // The numbers rise, so all that lie below an exponent are decided before it.
        for number in self.numbers() {
            let mut stride = 1;
            let mut footprint = 1;
            let mut has_all_below = true;
            for (a, side) in grid.indices(number).into_iter().zip(grid.sides()).rev() {
                has_all_below &= a == 0 || is_inside[number - stride];
                stride *= side;
                footprint *= side - a;
            }
            if has_all_below {
                is_inside[number] = true;
                least = least.min(footprint);
            }
        }
        least
    }
}

/// What is known of the distance of one code.
///
/// Invariant: the distance is from `lower` to `upper`, also after an error.
struct DistanceSearch<'a> {
    code: &'a Code,
    progress: &'a Progress,
    lower: usize,
    upper: usize,
    /// The other way to the distance.
    counting: DistributionPlan,
}

/// How the narrowing of the bounds ended.
enum Narrowing {
    /// The upper bound is the distance.
    Done,
    /// The budget ended first. To finish would have cost about this much in all.
    Needs(Work),
}

impl<'a> DistanceSearch<'a> {
    /// Starts with the bounds that take no search.
    fn new(code: &'a Code, progress: &'a Progress) -> Self {
        let lowered = code.lowered();
        let singleton = code.length() - code.dimension() + 1;
        let rewritten = code.embedding().filter(|_| !code.is_subcode()).map_or(code, |embedding| &embedding.parent);
        Self {
            code,
            progress,
            lower: code.distance(),
            upper: [code, &lowered, rewritten].into_iter().map(Code::weight_inside).fold(singleton, usize::min),
            counting: code.distribution_plan(&lowered),
        }
    }

    /// Searches for as long as that is cheaper than counting, and then counts.
    fn run(&mut self, budget: Work) -> Result<usize> {
        let counting = self.counting.work;
        let share = if counting < budget { counting } else { budget };
        let Narrowing::Needs(searching) = self.narrow(share)? else { return Ok(self.upper) };
        // A refusal names the cheaper way that is past the budget.
        let needed = if budget < searching && searching < counting { searching } else { counting };
        let what = || format!("the distance of {}, which is from {} to {},", self.code, self.lower, self.upper);
        check_work(what, needed, budget)?;
        let counts = self.code.distribution_by(self.counting, budget, self.progress)?;
        Ok(least_new_weight(&counts, &of_zero_code(self.code.length())))
    }

    /// Narrows the bounds until they meet, or the next step would pass the budget.
    ///
    /// The steps are summed as [`Work`], and not on a meter: one alone may pass any integer, and a refusal states the sum.
    fn narrow(&mut self, budget: Work) -> Result<Narrowing> {
        if self.lower >= self.upper {
            return Ok(Narrowing::Done);
        }
        let field = self.code.field();
        let k = self.code.dimension();
        let mut work = self.elimination_work();
        if work > budget {
            return Ok(self.needs(work, 1));
        }
        let forms = match self.code.generator_rows(self.progress) {
            Ok(rows) => systematic_forms(field, rows, self.progress)?,
            Err(Error::MatrixTooLarge { .. }) => return Ok(self.needs(work, 1)),
            Err(error) => return Err(error),
        };
        for weight in 1..=k {
            for (index, form) in forms.iter().enumerate() {
                work = work.plus(self.level_work(weight));
                if work > budget {
                    return Ok(self.needs(work, weight));
                }
                self.upper = lightest(field, &form.rows, weight, self.upper, self.progress)?;
                self.lower = self.lower.max(least_unseen_weight(&forms, weight, index)).min(self.upper);
                // With the weight k, one matrix has given every codeword.
                if self.lower == self.upper || weight == k {
                    return Ok(Narrowing::Done);
                }
            }
        }
        Ok(Narrowing::Done)
    }

    /// About n/k eliminations of k²n operations each, which are charged at an eighth.
    fn elimination_work(&self) -> Work {
        let n = self.code.length() as f64;
        Work::operations(self.code.dimension() as f64 * n * n / 8.0)
    }

    /// What [`lightest`] costs for the messages of one weight in one matrix.
    fn level_work(&self, weight: usize) -> Work {
        let q = self.code.field().order();
        let k = self.code.dimension();
        let supports: f64 = (0..weight).map(|index| (k - index) as f64 / (index + 1) as f64).product();
        // The first symbol is 1, and the values of the last go together. Each of the others has q − 1.
        Work::operations(supports * work_along(q, self.code.length())).repeated(q - 1, weight.saturating_sub(2))
    }

    /// The work `so_far`, and that from the weight `first` on if every set of positions is an information set.
    fn needs(&self, so_far: Work, first: usize) -> Narrowing {
        let n = self.code.length();
        let k = self.code.dimension();
        // Each weight adds one to the lower bound for each of n/k matrices.
        let last = self.upper.div_ceil(n / k).clamp(first, k);
        let mut rest = Work::operations(0.0);
        for weight in first..=last {
            rest = rest.plus(self.level_work(weight).repeated(n.div_ceil(k), 1));
        }
        Narrowing::Needs(so_far.plus(rest))
    }
}

/// A generator matrix that has `rank` columns of the identity among the positions that no earlier one has used.
struct SystematicForm {
    rows: Vec<Vec<u16>>,
    rank: usize,
}

/// The least weight of a word that has not been seen, once the messages up to `weight` have been tried in the forms up to
/// `last`, and the lighter ones in the others.
fn least_unseen_weight(forms: &[SystematicForm], weight: usize, last: usize) -> usize {
    let mut least = 0;
    for (index, form) in forms.iter().enumerate() {
        let message_weight = if index <= last { weight + 1 } else { weight };
        // So many symbols of the message do not show on the form's own positions.
        let hidden = form.rows.len() - form.rank;
        least += message_weight.saturating_sub(hidden);
    }
    least
}

/// Reduces the rows again and again, each time with pivots on positions that have had none, for as long as there are any.
///
/// Those positions are kept in front, since the order of the positions changes no weight.
fn systematic_forms(field: &Field, mut rows: Vec<Vec<u16>>, progress: &Progress) -> Result<Vec<SystematicForm>> {
    let n = rows[0].len();
    // More would add little to the bound, for the memory that they take.
    let most = (MAX_MATRIX_ENTRIES / (rows.len() * n)).max(1);
    let mut unused = n;
    let mut forms = Vec::new();
    while forms.len() < most {
        let Some(form) = next_form(field, rows, unused, progress)? else { break };
        rows = form.rows.clone();
        unused -= form.rank;
        forms.push(form);
    }
    Ok(forms)
}

/// Reduces the rows on the first `unused` positions, and moves the pivots to the end. None if there is no pivot.
fn next_form(field: &Field, rows: Vec<Vec<u16>>, unused: usize, progress: &Progress) -> Result<Option<SystematicForm>> {
    let n = rows[0].len();
    let mut echelon = Echelon::new(field, unused);
    // The rows that come to zero on the unused positions. They are still needed to span the code.
    let mut dependent = Vec::new();
    for row in rows {
        progress.check()?;
        if let Some(tail) = echelon.push(row) {
            dependent.push([vec![0; unused], tail].concat());
        }
    }
    let (pivots, reduced): (Vec<usize>, Vec<Vec<u16>>) = echelon.into_reduced(progress)?.into_iter().unzip();
    if pivots.is_empty() {
        return Ok(None);
    }
    let mut order = Vec::from_iter((0..n).filter(|at| pivots.binary_search(at).is_err()));
    order.extend_from_slice(&pivots);
    let rows = reduced.iter().chain(&dependent).map(|row| order.iter().map(|&at| row[at]).collect()).collect();
    Ok(Some(SystematicForm { rows, rank: pivots.len() }))
}

/// The least weight of a sum of multiples of so many rows, unless `known` is less. It uses all threads.
fn lightest(field: &Field, rows: &[Vec<u16>], count: usize, known: usize, progress: &Progress) -> Result<usize> {
    let least = AtomicUsize::new(known);
    progress.start(rows.len() as u64);
    // The first rows have far more sums than the last, so each is a task of its own.
    (0..rows.len()).into_par_iter().with_max_len(1).try_for_each(|first| {
        // A word and its multiples have one weight, so the first factor is 1.
        let weight = lightest_extension(field, &rows[first], &rows[first + 1..], count - 1, progress)?;
        least.fetch_min(weight, Relaxed);
        progress.advance(1);
        Ok::<(), Error>(())
    })?;
    Ok(least.into_inner())
}

/// The least weight of `word` plus multiples of `count` of the rows, or `usize::MAX` if they are too few.
fn lightest_extension(
    field: &Field,
    word: &[u16],
    rows: &[Vec<u16>],
    count: usize,
    progress: &Progress,
) -> Result<usize> {
    progress.check()?;
    if count == 0 {
        return Ok(word.iter().filter(|&&symbol| symbol != 0).count());
    }
    let mut least = usize::MAX;
    if count == 1 {
        for row in rows {
            least = distances_along(field, word, row).fold(least, usize::min);
        }
        return Ok(least);
    }
    // The next row must leave `count` − 1 after it.
    for next in 0..rows.len().saturating_sub(count - 1) {
        for factor in 1..field.order() {
            let mut sum = word.to_vec();
            field.add_scaled(&mut sum, factor as u16, &rows[next]);
            least = least.min(lightest_extension(field, &sum, &rows[next + 1..], count - 1, progress)?);
        }
    }
    Ok(least)
}
