//! The roots Y = f(x) of a polynomial Q(x, Y), term by term, after Roth and Ruckenstein.

use super::univariate::{add_multiple, roots, trim};
use crate::{error::Result, field::Field, work::Progress};

/// The first `terms` coefficients of every power series root of Q = Σ `rows[j]`(x) · Y^j, which is not zero.
///
/// Only roots whose coefficient i is zero unless `allowed(i)` are looked for. There are at most as many results as
/// Q has degree in Y, and some may not extend to a root.
pub(crate) fn series_roots(
    field: &Field,
    rows: Vec<Vec<u16>>,
    terms: usize,
    allowed: impl Fn(usize) -> bool,
    progress: &Progress,
) -> Result<Vec<Vec<u16>>> {
    let mut found = Vec::new();
    let mut pending = vec![(Vec::new(), rows)];
    while let Some((start, mut rows)) = pending.pop() {
        progress.check()?;
        if start.len() == terms {
            found.push(start);
            continue;
        }
        // With the common powers of x divided out, the next coefficient is a root of Q(0, Y).
        let common =
            rows.iter().filter_map(|row| row.iter().position(|&coefficient| coefficient != 0)).min().unwrap_or(0);
        rows.iter_mut().for_each(|row| drop(row.drain(..common.min(row.len()))));
        let mut at_zero: Vec<u16> = rows.iter().map(|row| row.first().copied().unwrap_or(0)).collect();
        trim(&mut at_zero);
        for root in roots(field, &at_zero).into_iter().filter(|&root| root == 0 || allowed(start.len())) {
            pending.push(([&start[..], &[root]].concat(), substitute(field, rows.clone(), root)));
        }
    }
    Ok(found)
}

/// Q(x, root + x·Y).
fn substitute(field: &Field, mut rows: Vec<Vec<u16>>, root: u16) -> Vec<Vec<u16>> {
    for done in (0..rows.len()).filter(|_| root != 0) {
        for power in (done + 1..rows.len()).rev() {
            let (lower, upper) = rows.split_at_mut(power);
            add_multiple(field, &mut lower[power - 1], root, 0, &upper[0]);
        }
    }
    for (power, row) in rows.iter_mut().enumerate().filter(|(_, row)| !row.is_empty()) {
        row.splice(..0, std::iter::repeat_n(0, power));
    }
    rows
}
