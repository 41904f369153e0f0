//! Polynomials in one variable, as coefficients from the constant term up.

use crate::field::Field;

/// Drops the leading zeros.
pub(super) fn trim(polynomial: &mut Vec<u16>) {
    polynomial.truncate(polynomial.iter().rposition(|&coefficient| coefficient != 0).map_or(0, |last| last + 1));
}

/// `out += factor * x^shift * term`.
pub(super) fn add_multiple(field: &Field, out: &mut Vec<u16>, factor: u16, shift: usize, term: &[u16]) {
    out.resize(out.len().max(shift + term.len()), 0);
    field.add_scaled(&mut out[shift..][..term.len()], factor, term);
    trim(out);
}

/// The distinct roots of a polynomial that is trimmed and not zero.
pub(super) fn roots(field: &Field, polynomial: &[u16]) -> Vec<u16> {
    match *polynomial {
        [constant, slope] => vec![field.neg(field.div(constant, slope))],
        _ => (0..field.order())
            .map(|x| x as u16)
            .filter(|&x| field.evaluate(polynomial, x) == 0)
            .take(polynomial.len() - 1)
            .collect(),
    }
}

/// Padé's approximant: the numerator of degree at most `degree`, and its denominator, whose ratio starts as `series`.
pub(crate) fn approximant(field: &Field, series: &[u16], degree: usize) -> [Vec<u16>; 2] {
    // Euclid's algorithm on x^terms and the series, one term of each quotient at a time.
    let mut old = [[&vec![0; series.len()][..], &[1]].concat(), Vec::new()];
    let mut new = [series.to_vec(), vec![1]];
    trim(&mut new[0]);
    while new[0].len() > degree + 1 {
        while let Some(shift) = old[0].len().checked_sub(new[0].len()) {
            let factor = field.neg(field.div(old[0][old[0].len() - 1], new[0][new[0].len() - 1]));
            old.iter_mut().zip(&new).for_each(|(old, new)| add_multiple(field, old, factor, shift, new));
        }
        std::mem::swap(&mut old, &mut new);
    }
    new
}

/// The product of x − root over the roots, from the highest degree down.
pub(crate) fn with_roots(field: &Field, roots: impl Iterator<Item = u16>) -> Vec<u16> {
    let mut product = vec![1];
    let mut before = Vec::new();
    for root in roots {
        before.clone_from(&product);
        product.push(0);
        field.add_scaled(&mut product[1..], field.neg(root), &before);
    }
    product
}
