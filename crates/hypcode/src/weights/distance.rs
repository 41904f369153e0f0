//! The true distance of a code that is no downset.
//!
//! The closure's distance is a lower bound, and a downset inside the code gives an upper one. Between them runs Brouwer
//! and Zimmermann's search. Take generator matrices that are systematic on disjoint sets of positions. Once all messages
//! of weight w or less have been tried in each, any other codeword has more than w symbols on each of the sets.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::census::distances_along;
use crate::{
    code::Code,
    error::{Error, Result, check_work},
    field::Field,
    linalg::Echelon,
    work::{Progress, Work, limits::MAX_MATRIX_ENTRIES},
};

/// A generator matrix that has `rank` columns of the identity among the positions that no earlier one has used.
struct Systematic {
    rows: Vec<Vec<u16>>,
    rank: usize,
}

/// The greatest lower bound on the distance that was proved, and unless that is the distance, what ended the search.
pub fn proved_distance(code: &Code, budget: Work, progress: &Progress) -> Result<(usize, Option<Error>)> {
    let mut bounds = code.distance_bounds();
    match code.distance_within(&mut bounds, budget, progress) {
        Ok(distance) => Ok((distance, None)),
        Err(Error::Cancelled) => Err(Error::Cancelled),
        Err(error) => Ok((bounds[0], Some(error))),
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
    /// assert_eq!((code.distance(), code.minimum_distance(Work::operations(1e9), &Progress::new())?), (1, 10));
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn minimum_distance(&self, budget: Work, progress: &Progress) -> Result<usize> {
        self.distance_within(&mut self.distance_bounds(), budget, progress)
    }

    /// A lower and an upper bound that take no search.
    fn distance_bounds(&self) -> [usize; 2] {
        let lowered = self.lowered();
        let singleton = self.length() - self.dimension() + 1;
        [self.distance().max(lowered.distance()), singleton.min(self.weight_inside()).min(lowered.weight_inside())]
    }

    /// It narrows the `bounds` as it goes.
    fn distance_within(&self, bounds: &mut [usize; 2], budget: Work, progress: &Progress) -> Result<usize> {
        let counting = self.weight_distribution_work();
        let Some(searching) = self.search(bounds, if counting < budget { counting } else { budget }, progress)? else {
            return Ok(bounds[1]);
        };
        let what = || format!("the distance of {self}, which is from {} to {},", bounds[0], bounds[1]);
        check_work(what, if searching < counting && budget < searching { searching } else { counting }, budget)?;
        let counts = self.weight_distribution(budget, progress)?;
        Ok((1..counts.len()).find(|&weight| counts[weight].bits() > 0).unwrap_or(counts.len()))
    }

    /// The distance of the largest downset code inside this one.
    fn weight_inside(&self) -> usize {
        if self.is_downset() {
            return self.distance();
        }
        let (grid, mut least) = (self.grid(), self.length() + 1);
        let mut is_inside = vec![false; self.length()];
        for number in self.numbers() {
            let (mut stride, mut weight, mut has_all_below) = (1, 1, true);
            for (a, side) in grid.indices(number).into_iter().zip(grid.sides()).rev() {
                has_all_below &= a == 0 || is_inside[number - stride];
                (stride, weight) = (stride * side, weight * (side - a));
            }
            is_inside[number] = has_all_below;
            least = if has_all_below { least.min(weight) } else { least };
        }
        least
    }

    /// Narrows the lower and the upper bound until they meet. If the budget ends first, it returns what that would cost at most.
    fn search(&self, [lower, upper]: &mut [usize; 2], budget: Work, progress: &Progress) -> Result<Option<Work>> {
        let (field, n, k) = (self.field(), self.length(), self.dimension());
        if lower >= upper {
            return Ok(None);
        }
        // The messages of a weight, up to a factor, times the operations on each. The last symbol's values go together.
        let level = |weight: usize| {
            let supports: f64 = (0..weight).map(|index| (k - index) as f64 / (index + 1) as f64).product();
            Work::operations(supports * (4 * n + field.order()) as f64)
                .repeated(field.order() - 1, weight.saturating_sub(2))
        };
        // The work from `first` on, if every set of positions is an information set.
        let rest = |first: usize, upper: usize| {
            let last = upper.div_ceil(n / k).clamp(first, k);
            (first..=last).fold(Work::operations(0.0), |sum, weight| sum.plus(level(weight).repeated(n.div_ceil(k), 1)))
        };
        let mut spent = Work::operations(k as f64 * n as f64 * n as f64 / 8.0);
        let matrices = match (spent <= budget).then(|| self.generator_rows(progress)) {
            Some(Ok(rows)) => systematic_forms(field, rows, progress)?,
            None | Some(Err(Error::MatrixTooLarge { .. })) => return Ok(Some(spent.plus(rest(1, *upper)))),
            Some(Err(error)) => return Err(error),
        };

        for weight in 1..=k {
            for (index, matrix) in matrices.iter().enumerate() {
                spent = spent.plus(level(weight));
                if spent > budget {
                    return Ok(Some(spent.plus(rest(weight, *upper))));
                }
                *upper = lightest(field, &matrix.rows, weight, *upper, progress)?;
                let tried = |other: usize| if other <= index { weight } else { weight - 1 };
                let unseen = matrices
                    .iter()
                    .enumerate()
                    .map(|(other, matrix)| (tried(other) + 1).saturating_sub(k - matrix.rank));
                *lower = unseen.sum::<usize>().max(*lower).min(*upper);
                if lower == upper || weight == k {
                    return Ok(None);
                }
            }
        }
        Ok(None)
    }
}

/// Reduces the rows again and again, each time with pivots on positions that have had none, for as long as there are any.
///
/// Those positions are kept in front, since the order of the positions changes no weight.
fn systematic_forms(field: &Field, mut rows: Vec<Vec<u16>>, progress: &Progress) -> Result<Vec<Systematic>> {
    let n = rows[0].len();
    // More would add little to the bound, for the memory that they take.
    let most = (MAX_MATRIX_ENTRIES / (rows.len() * n)).max(1);
    let mut unused = n;
    let mut forms = Vec::new();
    while forms.len() < most {
        let mut echelon = Echelon::new(field, unused);
        let mut dependent = Vec::new();
        for row in rows {
            progress.check()?;
            dependent.extend(echelon.push(row).map(|tail| [vec![0; unused], tail].concat()));
        }
        let (pivots, reduced): (Vec<usize>, Vec<Vec<u16>>) = echelon.into_reduced(progress)?.into_iter().unzip();
        if pivots.is_empty() {
            break;
        }
        let order = Vec::from_iter((0..n).filter(|at| pivots.binary_search(at).is_err()).chain(pivots.iter().copied()));
        rows = reduced.iter().chain(&dependent).map(|row| order.iter().map(|&at| row[at]).collect()).collect();
        unused -= pivots.len();
        forms.push(Systematic { rows: rows.clone(), rank: pivots.len() });
    }
    Ok(forms)
}

/// The least weight of a sum of multiples of so many rows, unless `known` is less.
fn lightest(field: &Field, rows: &[Vec<u16>], count: usize, known: usize, progress: &Progress) -> Result<usize> {
    /// Adds multiples of `count` more of the rows to `word`.
    fn extend(field: &Field, word: &[u16], rows: &[Vec<u16>], count: usize, progress: &Progress) -> Result<usize> {
        let mut least = if count == 0 { word.iter().filter(|&&symbol| symbol != 0).count() } else { usize::MAX };
        progress.check()?;
        for (index, row) in
            rows.iter().enumerate().take(if count == 0 { 0 } else { (rows.len() + 1).saturating_sub(count) })
        {
            if count == 1 {
                least = least.min(distances_along(field, word, row).min().unwrap_or(usize::MAX));
                continue;
            }
            for factor in 1..field.order() {
                let mut sum = word.to_vec();
                field.add_scaled(&mut sum, factor as u16, row);
                least = least.min(extend(field, &sum, &rows[index + 1..], count - 1, progress)?);
            }
        }
        Ok(least)
    }

    let least = AtomicUsize::new(known);
    progress.start(rows.len() as u64);
    (0..rows.len()).into_par_iter().with_max_len(1).try_for_each(|first| {
        least.fetch_min(extend(field, &rows[first], &rows[first + 1..], count - 1, progress)?, Relaxed);
        progress.advance(1);
        Ok::<(), Error>(())
    })?;
    Ok(least.into_inner())
}
