//! Products of polynomials, and of small matrices of them, in quasi-linear time.
//!
//! Short ones are multiplied term by term. Long ones are evaluated, multiplied point by point, and interpolated: in
//! characteristic 2 at the field's own elements, and otherwise, digit by digit, at complex roots of unity.

mod binary;
mod digits;
mod problem;
mod schoolbook;

use std::ops::Range;

use binary::BinaryProducts;
use digits::DigitProducts;
use problem::Problem;
use schoolbook::SchoolbookProducts;

use super::algebra::Algebra;
use crate::{kernel::Symbol, work::cut_offs::SHORT_PRODUCT};

/// The working memory for products.
#[derive(Default)]
pub(crate) struct Convolver<S> {
    schoolbook: SchoolbookProducts<S>,
    binary: BinaryProducts<S>,
    digits: DigitProducts<S>,
}

impl<S: Symbol> Convolver<S> {
    /// Adds to `out` the coefficients of `a · b` from that of x^`skip` on.
    pub fn add_product(&mut self, algebra: &Algebra<S>, out: &mut [S], skip: usize, a: &[S], b: &[S]) {
        self.add_products(algebra, &mut [out], skip, &[a], &[b]);
    }

    /// The same for a square matrix of polynomials times another of as many rows. Matrices are given row by row.
    pub fn add_products(
        &mut self,
        algebra: &Algebra<S>,
        out: &mut [&mut [S]],
        skip: usize,
        left: &[&[S]],
        right: &[&[S]],
    ) {
        let all = |matrix: &[&[S]]| 0..matrix.iter().map(|entry| entry.len()).max().unwrap_or(0);
        let wanted = skip..skip + out.iter().map(|entry| entry.len()).max().unwrap_or(0);
        self.add(algebra, out, Problem { factors: [left, right], terms: [all(left), all(right)], wanted });
    }

    /// About the cycles for the first `count` coefficients of one product.
    pub fn cost(algebra: &Algebra<S>, lengths: [usize; 2], count: usize) -> f32 {
        let size = (lengths[0] + lengths[1]).saturating_sub(1).next_power_of_two();
        schoolbook::cost(algebra, lengths, count).min(transform_cost(algebra, size, [1; 3], 1))
    }

    /// The same for `count` coefficients in the middle of a product, each a sum of as many terms as one factor has.
    pub fn middle_cost(algebra: &Algebra<S>, terms: usize, count: usize) -> f32 {
        let short = terms.min(count);
        let long = terms + count;
        let size = if algebra.is_binary() { terms + long } else { long }.next_power_of_two();
        schoolbook::cost(algebra, [short, long], long - short).min(transform_cost(algebra, size, [1; 3], 1))
    }

    fn add(&mut self, algebra: &Algebra<S>, out: &mut [&mut [S]], problem: Problem<S>) {
        let Some(problem) = problem.trimmed() else { return };
        match plan(algebra, &problem, out.len()) {
            ProductRoute::Schoolbook => self.schoolbook.add(algebra, out, &problem),
            ProductRoute::Transform(size) if algebra.is_binary() => self.binary.add(algebra, out, &problem, size),
            ProductRoute::Transform(size) => self.digits.add(algebra, out, &problem, size),
            ProductRoute::Split(side, count) => {
                problem.split(side, count).into_iter().for_each(|part| self.add(algebra, out, part))
            }
        }
    }
}

enum ProductRoute {
    Schoolbook,
    /// On so many points.
    Transform(usize),
    /// After so many terms of one side.
    Split(usize, usize),
}

/// The cheapest way for a trimmed problem whose result has so many entries.
fn plan<S: Symbol>(algebra: &Algebra<S>, problem: &Problem<S>, results: usize) -> ProductRoute {
    let lengths = problem.terms.each_ref().map(Range::len);
    if lengths[0] * lengths[1] <= SHORT_PRODUCT {
        return ProductRoute::Schoolbook;
    }
    let entries = [problem.factors[0].len(), problem.factors[1].len(), results];
    let products = results * problem.depth();
    let by_terms = |lengths| products as f32 * schoolbook::cost(algebra, lengths, problem.wanted.len());
    let by_transform = |size| transform_cost(algebra, size, entries, products);
    let points = |problem: &Problem<S>| if algebra.is_binary() { problem.length() } else { problem.cyclic_length() };
    let size = points(problem).next_power_of_two();
    let longer = usize::from(lengths[1] > lengths[0]);
    // The additive FFT has only q points.
    let whole = match algebra.is_binary() && size > algebra.field.order {
        true => ProductRoute::Split(longer, lengths[longer] / 2),
        false => ProductRoute::Transform(size),
    };

    // A product that just passes a power of two does better with a few terms cut off.
    let excess = points(problem) - size / 2;
    let cut = |side: usize| {
        let kept = lengths[side].checked_sub(excess).filter(|&kept| kept > 0)?;
        let [main, _] = problem.clone().split(side, kept);
        let cost = by_transform(size / 2) + by_terms([excess, lengths[1 - side]]);
        main.trimmed().filter(|main| points(main) <= size / 2).map(|_| (cost, ProductRoute::Split(side, kept)))
    };
    let plans = [(by_terms(lengths), ProductRoute::Schoolbook), (by_transform(size), whole)]
        .into_iter()
        .chain((0..2).filter_map(cut));
    plans.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(ProductRoute::Schoolbook, |(_, plan)| plan)
}

/// For so many entries on the left, on the right and in the result, and so many products of two.
fn transform_cost<S: Symbol>(algebra: &Algebra<S>, size: usize, entries: [usize; 3], products: usize) -> f32 {
    match algebra.is_binary() {
        true => binary::cost(algebra, size, entries, products),
        false => digits::cost(algebra, size, entries, products),
    }
}
