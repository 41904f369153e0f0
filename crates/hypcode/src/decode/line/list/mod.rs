//! Reed-Solomon list decoding up to the Johnson bound.

mod koetter;
mod wu;

use std::sync::Arc;

pub(crate) use koetter::{Interpolation, Point};
pub(crate) use wu::error_supports;

use super::unique::LineDecoder;
use crate::{
    code::{Code, Encoding},
    decode::decoder::distance,
    error::Result,
    kernel::{Buffer, ByWidth, Symbol, by_width},
    poly::series_roots,
    transform::Axis,
    work::{Progress, Work},
};

/// The largest integer strictly below n − √(n(n − distance)).
pub(crate) fn johnson_radius(n: usize, distance: usize) -> usize {
    n - 1 - (n as u64 * (n - distance) as u64).isqrt() as usize
}

/// A way to find all codewords within a radius.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ListMethod {
    /// Up to half the distance inclusive, the locator is a shortest recurrence. This is Berlekamp and Massey's
    /// algorithm below half, and Wu's with multiplicity 1 at exactly half.
    Shortest,
    /// Wu's: interpolate the ratio of the two recurrences that every locator is made of. Cheap at high rate.
    Wu(Interpolation),
    /// Guruswami and Sudan's: interpolate the word itself. Cheap at low rate.
    GuruswamiSudan(Interpolation),
}

impl ListMethod {
    /// The cheapest for a radius up to the Johnson bound.
    pub fn choose(n: usize, distance: usize, radius: usize) -> Self {
        if 2 * radius <= distance {
            return Self::Shortest;
        }
        let wu = Interpolation::fit(n, radius, 2 * radius - distance);
        let sudan = Interpolation::fit(n, n - radius, n - distance);
        if wu.work < sudan.work { Self::Wu(wu) } else { Self::GuruswamiSudan(sudan) }
    }

    pub fn work(self, n: usize, distance: usize) -> Work {
        let key_equation = Work::operations(3.0 * n as f64 * distance as f64);
        match self {
            Self::Shortest => key_equation,
            Self::Wu(problem) | Self::GuruswamiSudan(problem) => key_equation.plus(problem.work),
        }
    }
}

/// The working memory for list decoding one Reed-Solomon code that is not zero.
pub(crate) struct ListDecoder(ByWidth<Lists<u8>, Lists<u16>>);

impl ListDecoder {
    pub fn new(code: &Code) -> Self {
        Self(by_width!(map code.grid().axes(), axes => Lists {
            code: code.clone(),
            axis: axes[0].clone(),
            line: LineDecoder::new(&axes[0]),
            word: Buffer::default(),
        }))
    }

    /// All codewords within `radius` of a valid word, in any order and perhaps repeated.
    pub fn decode(
        &mut self,
        word: &[u16],
        radius: usize,
        method: ListMethod,
        progress: &Progress,
    ) -> Result<Vec<Vec<u16>>> {
        let mut list = by_width!(&mut self.0, lists => match method {
            ListMethod::Shortest => lists.wu(word, radius, None, progress)?,
            ListMethod::Wu(problem) => lists.wu(word, radius, Some(problem), progress)?,
            ListMethod::GuruswamiSudan(problem) => lists.guruswami_sudan(word, problem, progress)?,
        });
        list.retain(|codeword| distance(codeword, word) <= radius);
        Ok(list)
    }
}

struct Lists<S> {
    code: Code,
    axis: Arc<Axis<S>>,
    line: LineDecoder<S>,
    word: Buffer<S>,
}

impl<S: Symbol> Lists<S> {
    /// A polynomial Q through the points (x, word) has every near codeword's polynomial as a root.
    fn guruswami_sudan(&self, word: &[u16], problem: Interpolation, progress: &Progress) -> Result<Vec<Vec<u16>>> {
        let field = self.code.field();
        let k = self.code.dimension();
        let point = |x: usize| Point {
            x: self.axis.points[x],
            y: Some(field.div(word[x], self.axis.multipliers()[x])),
            multiplicity: problem.multiplicity,
        };
        let points: Vec<Point> = (0..word.len()).map(point).collect();
        let rows = problem.solve(&self.axis, &points, |power| power * (k - 1), progress)?;
        let polynomials = series_roots(field, rows, k, |_| true, progress)?;
        polynomials.iter().map(|polynomial| self.code.encode_as(Encoding::Coefficients, polynomial)).collect()
    }

    /// Finds the possible sets of error positions, and decodes with each as erasures.
    fn wu(
        &mut self,
        word: &[u16],
        radius: usize,
        problem: Option<Interpolation>,
        progress: &Progress,
    ) -> Result<Vec<Vec<u16>>> {
        let checks = self.code.distance() - 1;
        self.word.assign(word);
        if self.line.take_syndromes(checks, &self.word) {
            return Ok(vec![word.to_vec()]);
        }
        let Some(pencil) = self.line.pencil(checks, radius) else { return Ok(Vec::new()) };
        let mut supports = Vec::new();
        pencil.visit_shortest(&self.axis, |roots| supports.push(roots.to_vec()));
        if let Some(problem) = problem {
            let axis = (self.code.field(), &*self.axis);
            supports.extend(error_supports(axis, &pencil, 0..word.len(), radius, problem, progress)?);
        }

        let mut errata = Vec::new();
        Ok(supports
            .iter()
            .filter_map(|support| self.line.corrected(checks, &self.word, support, &mut errata))
            .collect())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};

    use super::*;
    use crate::{
        code::{Family, Grid},
        field::Field,
    };

    /// The public decoder takes the cheaper method, so each is held against exhaustive search here.
    #[test]
    fn both_interpolations_find_the_whole_list() {
        let rng = &mut ChaCha8Rng::seed_from_u64(1);
        let mut longest = 0;
        for (q, n, k) in [
            (7, 7, 1),
            (7, 7, 2),
            (8, 8, 3),
            (9, 9, 2),
            (9, 8, 4),
            (13, 13, 3),
            (16, 16, 2),
            (16, 14, 3),
            (27, 20, 2),
            (257, 9, 1),
        ] {
            let code = Code::new(
                &Grid::with_sides(&Field::new(q).unwrap(), &[n]).unwrap(),
                Family::ReedSolomon { s: n - k - 1 },
            )
            .unwrap()
            .dual()
            .unwrap();
            let message =
                |number: usize| (0..k).map(|place| (number / q.pow(place as u32) % q) as u16).collect::<Vec<_>>();
            let codewords: Vec<_> = (0..q.pow(k as u32)).map(|number| code.encode(&message(number)).unwrap()).collect();
            for radius in code.distance() / 2 + 1..=johnson_radius(n, code.distance()) {
                let wu = ListMethod::Wu(Interpolation::fit(n, radius, 2 * radius - code.distance()));
                let sudan = ListMethod::GuruswamiSudan(Interpolation::fit(n, n - radius, k - 1));
                for method in [wu, sudan].into_iter().filter(|method| method.work(n, 1) < Work::operations(1e8)) {
                    for trial in 0..30 {
                        let near: Vec<_> =
                            (0..2 + trial % 2).map(|_| &codewords[rng.random_range(0..codewords.len())]).collect();
                        let word: Vec<u16> = (0..n).map(|at| near[rng.random_range(0..near.len())][at]).collect();
                        let expected: BTreeSet<_> =
                            codewords.iter().filter(|codeword| distance(codeword, &word) <= radius).cloned().collect();
                        let list = ListDecoder::new(&code).decode(&word, radius, method, &Progress::new()).unwrap();
                        assert_eq!(BTreeSet::from_iter(list), expected, "{code} at {radius} by {method:?}");
                        longest = longest.max(expected.len());
                    }
                }
            }
        }
        assert!(longest >= 3);
    }

    #[test]
    fn the_johnson_radius_is_strictly_below_the_bound() {
        assert_eq!(
            [(1024, 32), (1024, 288), (256, 192), (9, 9), (9, 1)].map(|(n, distance)| johnson_radius(n, distance)),
            [16, 155, 127, 8, 0]
        );
    }
}
