//! Wu's list decoder: the error locators, by rational interpolation.

use super::koetter::{Interpolation, Point};
use crate::{
    decode::line::unique::Pencil,
    error::Result,
    field::Field,
    kernel::Symbol,
    poly::{approximant, series_roots},
    transform::Axis,
    work::Progress,
};

/// Sets of positions, among which are the roots of every locator of at most `longest` roots that is no shortest one.
///
/// The locator is a·σ₁ + b·σ₂, so a/b meets −σ₂/σ₁ at every error, and is a root of the Q through those values.
/// `positions` are those that are not erased.
pub(crate) fn error_supports<S: Symbol>(
    (field, axis): (&Field, &Axis<S>),
    pencil: &Pencil<S>,
    positions: impl Iterator<Item = usize>,
    longest: usize,
    problem: Interpolation,
    progress: &Progress,
) -> Result<Vec<Vec<u32>>> {
    if pencil.lengths.iter().any(|&length| length > longest) {
        return Ok(Vec::new());
    }
    let degrees = pencil.lengths.map(|length| longest - length);
    let sigma = |which: usize, x: usize| pencil.values[which][x].get();
    let ratio = |x: usize| Point {
        x: axis.points[x],
        y: field.inverse(sigma(0, x)).map(|inverse| field.neg(field.mul(sigma(1, x), inverse))),
        multiplicity: problem.multiplicity,
    };
    let weight = |power: usize| power * degrees[0] + (problem.list - power) * degrees[1];
    let mut rows = problem.solve(axis, &positions.map(ratio).collect::<Vec<_>>(), weight, progress)?;

    // Either a/b is a power series, or it has a pole at 0, and b/a is one that starts with 0.
    let mut supports = Vec::new();
    for top in 0..2 {
        let terms = degrees[0] + degrees[1] + 1;
        for series in series_roots(field, rows.clone(), terms, |term| top == 0 || term > 0, progress)? {
            let [numerator, denominator] = approximant(field, &series, degrees[top]);
            let part = |polynomial: &[u16], which: usize, x: usize| {
                field.mul(field.evaluate(polynomial, axis.points[x]), sigma(which, x))
            };
            let is_root = |&x: &usize| field.add(part(&numerator, top, x), part(&denominator, 1 - top, x)) == 0;
            supports.push((0..axis.side()).filter(is_root).map(|x| x as u32).collect());
        }
        rows.reverse();
    }
    Ok(supports)
}
