//! Cyclotomic cosets: what the symbols' lying in GF(r) says about the exponents of a word.
//!
//! A word lies in GF(r) just if it is its own r-th power, symbol by symbol. On roots of unity that power takes the monomial
//! xᵃ to x^(ra). So with each monomial, such a word has all of its *coset* a, ra, r²a, …. The exponents whose whole coset is
//! in a code are its *interior*. That has the same subfield subcode, and the same dimension as it.

use crate::{
    code::{Code, Roots, grid::Grid},
    field::Field,
};

/// The map from xᵃ to x^(ra), on exponents by number.
struct Frobenius {
    /// For each axis, the image of each exponent.
    images: Vec<Vec<usize>>,
}

impl Frobenius {
    /// None unless each axis is roots of unity.
    fn new(grid: &Grid, r: usize) -> Option<Self> {
        let axis = |axis: usize| {
            let order = grid.roots_of_unity(axis)?;
            let side = grid.sides()[axis];
            // The point 0 tells x^N from 1.
            let image = |a: usize| if side > order && a > 0 { (a * r - 1) % order + 1 } else { a * r % order };
            Some((0..side).map(image).collect())
        };
        Some(Self { images: (0..grid.variables()).map(axis).collect::<Option<_>>()? })
    }

    fn of(&self, mut number: usize) -> usize {
        let mut image = 0;
        let mut stride = 1;
        for images in self.images.iter().rev() {
            image += stride * images[number % images.len()];
            number /= images.len();
            stride *= images.len();
        }
        image
    }
}

/// The roots β^i of all words over GF(r) in a cyclic code.
pub(crate) struct CyclicZeros {
    /// Each such i, below the period of β, in order.
    pub all: Vec<usize>,
    /// The longest run of them that holds the code's own. It gives the BCH bound.
    pub run: Roots,
    pub run_length: usize,
}

impl CyclicZeros {
    /// For so many consecutive roots, which are valid.
    pub fn new(field: &Field, roots: Roots, checks: usize, r: usize) -> Self {
        let period = field.period(roots.beta(field));
        let mut is_zero = vec![false; period];
        let mut first = roots.fcr % period;
        for power in first..first + checks {
            mark_coset(&mut is_zero, power % period, r);
        }

        let mut run_length = checks;
        while (1..period).contains(&run_length) && is_zero[(first + run_length) % period] {
            run_length += 1;
        }
        while (1..period).contains(&run_length) && is_zero[(first + period - 1) % period] {
            first = (first + period - 1) % period;
            run_length += 1;
        }
        let all = (0..period).filter(|&power| is_zero[power]).collect();
        Self { all, run: Roots { fcr: first, ..roots }, run_length }
    }
}

/// Marks the coset of `power` modulo the length of `is_marked`, and returns how many of its members are new.
pub(crate) fn mark_coset(is_marked: &mut [bool], mut power: usize, r: usize) -> usize {
    let mut count = 0;
    while !std::mem::replace(&mut is_marked[power], true) {
        power = power * r % is_marked.len();
        count += 1;
    }
    count
}

impl Code {
    /// The monomial code that the words over GF(r) span, if the points and the multipliers let cosets say so.
    pub(crate) fn interior(&self, r: usize) -> Option<Self> {
        let frobenius = Frobenius::new(&self.grid, r)?;
        let plain = self.on_grid(&self.grid.plain())?;
        let mut is_in = plain.members();
        for number in 0..is_in.len() {
            // Each exponent that is out takes the rest of its coset with it.
            let mut next = if is_in[number] { number } else { frobenius.of(number) };
            while next != number && std::mem::replace(&mut is_in[next], false) {
                next = frobenius.of(next);
            }
        }
        Some(Self::of_members(&plain.grid, &is_in))
    }

    /// The r-th powers of the codewords as a monomial code on the same points, under the same condition.
    pub(super) fn power_by_cosets(&self, r: usize) -> Option<Self> {
        let frobenius = Frobenius::new(&self.grid, r)?;
        let plain = self.on_grid(&self.grid.plain())?;
        let mut is_in = vec![false; self.length()];
        plain.numbers().for_each(|number| is_in[frobenius.of(number)] = true);
        Some(Self::of_members(&plain.grid, &is_in))
    }
}
