//! Filling any erasures in a word that has no errors.
//!
//! `open_lines` fills what it can, line by line. What that leaves is a linear system: the checks in the erased symbols,
//! or if that is smaller, the known symbols in the message.

use std::sync::Arc;

use super::open_lines::OpenLines;
use crate::{
    code::{Code, Downset, Encoding},
    error::Result,
    kernel::{Symbol, by_width, widened},
    limits::MAX_UNKNOWNS,
    poly::{Axis, System},
    progress::{Progress, watch},
};

/// The codewords that agree with a word outside its erasures.
pub(crate) enum Filling {
    None,
    One(Vec<u16>),
    /// There are q to this power.
    Several(usize),
    /// Finding out takes more work or memory than is allowed.
    Unknown,
}

/// `erasures` are distinct, and `budget` counts field operations.
pub(crate) fn fill(code: &Code, word: &[u16], erasures: &[usize], budget: f64, progress: &Progress) -> Result<Filling> {
    let (n, k) = (code.length(), code.dimension());
    if code.grid().variables() == 1 && code.is_downset() && erasures.len() > n - k {
        // Any k positions of a Reed-Solomon code may hold anything.
        return Ok(Filling::Several(erasures.len() - (n - k)));
    }
    by_width!(code.grid().axes(), axes => {
        let (word, left) = watch(progress, n, || Ok(by_lines(axes, code.downset(), word, erasures, budget)))?;
        by_elimination(&axes[0], code, word, &left, budget, progress)
    })
}

/// Fills distinct `erasures` in a word of a downset code, if its lines settle them within `budget` field operations.
///
/// In two variables they do whenever one codeword fits. It is much faster than [`BestEffort`](crate::BestEffort).
pub fn fill_by_lines(code: &Code, word: &[u8], erasures: &[usize], budget: f64) -> Result<Option<Vec<u16>>> {
    let (filled, left) =
        by_width!(code.grid().axes(), axes => by_lines(axes, code.downset(), &widened(word), erasures, budget));
    Ok((left.is_empty() && code.contains(&filled)?).then_some(filled))
}

/// The word with the lines along the first axis filled as far as their syndromes go, and the erasures that are left.
fn by_lines<S: Symbol>(
    axes: &[Arc<Axis<S>>],
    code: &Downset,
    word: &[u16],
    erasures: &[usize],
    budget: f64,
) -> (Vec<u16>, Vec<usize>) {
    if axes.len() == 1 {
        return (word.to_vec(), erasures.to_vec());
    }
    let mut lines = OpenLines::new(axes, code, word, erasures);
    lines.run_stages();
    lines.solve_remaining_stages(budget);
    lines.finish()
}

/// `erasures` are in order.
fn by_elimination<S: Symbol>(
    axis: &Axis<S>,
    code: &Code,
    mut word: Vec<u16>,
    erasures: &[usize],
    budget: f64,
    progress: &Progress,
) -> Result<Filling> {
    let (field, by_checks) = (code.field(), code.is_downset() && erasures.len() <= code.dimension());
    if (if by_checks { erasures.len() } else { code.dimension() }) > MAX_UNKNOWNS {
        return Ok(Filling::Unknown);
    }
    let is_known = |position: &usize| erasures.binary_search(position).is_err();
    // Either way, an entry of the system is the value of a monomial at a position.
    let (monomials, unknowns, equations): (Code, Vec<usize>, Vec<(usize, u16)>) = match by_checks {
        true => {
            let dual = code.dual()?;
            let equations = dual.numbers().zip(code.syndromes(&word)?).collect();
            (dual, erasures.to_vec(), equations)
        }
        false => (
            code.clone(),
            code.numbers().collect(),
            (0..word.len()).filter(is_known).map(|at| (at, word[at])).collect(),
        ),
    };
    let grid = monomials.grid();
    let value = |axis: usize, exponent: usize, point: usize| {
        field.mul(grid.multipliers(axis)[point], field.pow(grid.points(axis)[point], exponent))
    };
    let unknown_digits = Vec::from_iter(unknowns.iter().map(|&number| grid.indices(number)));

    let (mut system, mut left) = (System::new(axis, unknowns.len()), budget);
    // Neighbouring equations tend to depend on each other. 2³¹ − 1 is prime, so its multiples go through all.
    for index in (0..equations.len() as u64).map(|index| index * 0x7fff_ffff % equations.len() as u64) {
        if system.is_determined() {
            break;
        }
        progress.check()?;
        left -= (unknowns.len() * (system.rank() + 16 * grid.variables())) as f64;
        if left < 0.0 {
            return Ok(Filling::Unknown);
        }
        let (number, right) = equations[index as usize];
        let own = grid.indices(number);
        let entry = |other: &Vec<usize>| {
            let (exponent, point) = if by_checks { (&own, other) } else { (other, &own) };
            (0..own.len()).fold(1, |product, axis| field.mul(product, value(axis, exponent[axis], point[axis])))
        };
        if !system.push(unknown_digits.iter().map(entry), right) {
            return Ok(Filling::None);
        }
    }
    if !system.is_determined() {
        return Ok(Filling::Several(unknowns.len() - system.rank()));
    }

    // The equations that were not needed must hold too.
    let solution = system.solution();
    if by_checks {
        erasures.iter().zip(solution).for_each(|(&position, error)| word[position] = field.sub(word[position], error));
        return Ok(if code.contains(&word)? { Filling::One(word) } else { Filling::None });
    }
    let codeword = code.encode_as(Encoding::Coefficients, &solution)?;
    let agrees = (0..word.len()).filter(is_known).all(|position| codeword[position] == word[position]);
    Ok(if agrees { Filling::One(codeword) } else { Filling::None })
}
