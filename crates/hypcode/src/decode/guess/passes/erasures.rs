//! Filling any erasures in a word that has no errors.
//!
//! `open_lines` fills what it can, line by line. What that leaves is a linear system: the checks in the erased symbols,
//! or if that is smaller, the known symbols in the message.

use super::open_lines::OpenLines;
use crate::{
    code::{Code, Encoder, Encoding, Grid},
    error::Result,
    kernel::{by_width, widened},
    linalg::Echelon,
    work::{
        Cancelled, Halt, Meter, Progress,
        limits::{MAX_MATRIX_ENTRIES, MAX_UNKNOWNS},
        watch,
    },
};

/// Neighbouring equations tend to depend on each other, so they are taken this far apart. It is prime, so all come up.
const STRIDE: u64 = (1 << 31) - 1;

/// The operations charged for each variable in an entry of the system, which takes a power and two products.
const ENTRY_WORK: usize = 16;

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
pub(crate) fn fill_erasures(
    code: &Code,
    word: &[u16],
    erasures: &[usize],
    budget: f64,
    progress: &Progress,
) -> Result<Filling> {
    if code.is_subcode() {
        return by_encoding(code, word, erasures, &mut Meter::new(budget as u64, &progress.nested()));
    }
    let checks = code.length() - code.dimension();
    if code.grid().variables() == 1 && code.is_downset() && erasures.len() > checks {
        // Any k positions of a Reed-Solomon code may hold anything.
        return Ok(Filling::Several(erasures.len() - checks));
    }
    let (word, left) = watch(progress, code.length(), || by_lines(code, word, erasures, budget))?;
    by_elimination(code, word, &left, &mut Meter::new(budget as u64, &progress.nested()))
}

/// Fills distinct `erasures` in a word of a downset code, if its lines settle them within `budget` field operations.
///
/// In two variables they do whenever one codeword fits. It is much faster than [`BestEffort`](crate::BestEffort).
pub fn fill_by_lines(code: &Code, word: &[u8], erasures: &[usize], budget: f64) -> Result<Option<Vec<u16>>> {
    let (filled, left) = by_lines(code, &widened(word), erasures, budget)?;
    Ok((left.is_empty() && code.contains(&filled)?).then_some(filled))
}

/// The word with the lines along the first axis filled as far as their syndromes go, and the erasures that are left.
fn by_lines(code: &Code, word: &[u16], erasures: &[usize], budget: f64) -> Result<(Vec<u16>, Vec<usize>), Cancelled> {
    if code.grid().variables() == 1 {
        return Ok((word.to_vec(), erasures.to_vec()));
    }
    by_width!(code.grid().axes(), axes => {
        let mut lines = OpenLines::new(axes, code.downset(), word, erasures);
        lines.run_stages();
        lines.solve_remaining_stages(code.field(), budget)?;
        Ok(lines.finish())
    })
}

/// Takes the smaller of the two systems. `erasures` are in order.
fn by_elimination(code: &Code, word: Vec<u16>, erasures: &[usize], meter: &mut Meter) -> Result<Filling> {
    let by_checks = code.is_downset() && erasures.len() <= code.dimension();
    let unknowns = if by_checks { erasures.len() } else { code.dimension() };
    if unknowns > MAX_UNKNOWNS {
        Ok(Filling::Unknown)
    } else if by_checks {
        solve_for_erasures(code, word, erasures, meter)
    } else {
        solve_for_message(code, &word, erasures, meter)
    }
}

/// Each check is an equation in the errors at the erased positions.
fn solve_for_erasures(code: &Code, mut word: Vec<u16>, erasures: &[usize], meter: &mut Meter) -> Result<Filling> {
    let dual = code.dual()?;
    let equations = Vec::from_iter(dual.numbers().zip(code.syndromes(&word)?));
    let entry = |exponent: &[usize], point: &[usize]| monomial_at(dual.grid(), exponent, point);
    let errors = match solve(code.grid(), erasures, &equations, entry, meter)? {
        Ok(errors) => errors,
        Err(filling) => return Ok(filling),
    };
    for (&position, error) in erasures.iter().zip(errors) {
        word[position] = code.field().sub(word[position], error);
    }
    // The equations that were not needed must hold too.
    Ok(if code.contains(&word)? { Filling::One(word) } else { Filling::None })
}

/// Each known symbol is an equation in the coefficients.
fn solve_for_message(code: &Code, word: &[u16], erasures: &[usize], meter: &mut Meter) -> Result<Filling> {
    let known = (0..word.len()).filter(|position| erasures.binary_search(position).is_err());
    let equations = Vec::from_iter(known.map(|position| (position, word[position])));
    let entry = |point: &[usize], exponent: &[usize]| monomial_at(code.grid(), exponent, point);
    let message = match solve(code.grid(), &Vec::from_iter(code.numbers()), &equations, entry, meter)? {
        Ok(message) => message,
        Err(filling) => return Ok(filling),
    };
    let codeword = code.encode_as(Encoding::Coefficients, &message)?;
    let agrees = equations.iter().all(|&(position, symbol)| codeword[position] == symbol);
    Ok(if agrees { Filling::One(codeword) } else { Filling::None })
}

/// In a subcode, each known symbol off the message is an equation in the erased symbols of the message.
fn by_encoding(code: &Code, word: &[u16], erasures: &[usize], meter: &mut Meter) -> Result<Filling> {
    let n = code.length();
    let field = code.field();
    let is_erased = |position: &usize| erasures.binary_search(position).is_ok();
    let positions = Vec::from_iter(code.message_positions().into_iter().flatten());
    let unknowns = Vec::from_iter((0..positions.len()).filter(|&index| is_erased(&positions[index])));
    let known = Vec::from_iter((0..n).filter(|at| !is_erased(at) && positions.binary_search(at).is_err()));
    let work = unknowns.len() as f64 * (code.encoding_work() + (unknowns.len() * known.len()) as f64);
    if unknowns.len() > MAX_UNKNOWNS
        || unknowns.len() * known.len() > MAX_MATRIX_ENTRIES
        || meter.spend(work as u64).is_err()
    {
        return Ok(meter.check().map(|()| Filling::Unknown)?);
    }

    let mut encoder = Encoder::new(code, Encoding::Systematic)?;
    let mut codeword = vec![0; n];
    let mut at_known = |message: &[u16]| {
        meter.check()?;
        encoder
            .encode(message, &mut codeword)
            .map(|()| Vec::from_iter(known.iter().map(|&position| codeword[position])))
    };
    let unit = |&index: &usize| Vec::from_iter((0..positions.len()).map(|other| u16::from(other == index)));
    let columns = unknowns.iter().map(|index| at_known(&unit(index))).collect::<Result<Vec<_>>>()?;
    let mut message = Vec::from_iter(positions.iter().map(|at| if is_erased(at) { 0 } else { word[*at] }));
    let mut system = Echelon::new(field, unknowns.len());
    for (row, (&position, so_far)) in known.iter().zip(at_known(&message)?).enumerate() {
        meter.check()?;
        if !system.push_equation(columns.iter().map(|column| column[row]), field.sub(word[position], so_far)) {
            return Ok(Filling::None);
        }
    }
    if !system.is_determined() {
        return Ok(Filling::Several(unknowns.len() - system.rank()));
    }
    unknowns.iter().zip(system.solution()).for_each(|(&index, symbol)| message[index] = symbol);
    Ok(Filling::One(code.encode(&message)?))
}

/// Takes equations until they determine the unknowns. Returns those, or else what there is to say.
///
/// Each unknown and each equation has a number on the grid, and an equation also has its right side. `entry` gives a
/// factor from the indices of an equation and of an unknown.
fn solve(
    grid: &Grid,
    unknowns: &[usize],
    equations: &[(usize, u16)],
    entry: impl Fn(&[usize], &[usize]) -> u16,
    meter: &mut Meter,
) -> Result<Result<Vec<u16>, Filling>, Cancelled> {
    let unknowns = Vec::from_iter(unknowns.iter().map(|&number| grid.indices(number)));
    let mut system = Echelon::new(grid.field(), unknowns.len());
    let count = equations.len() as u64;
    for (number, right) in (0..count).map(|turn| equations[(turn * STRIDE % count) as usize]) {
        if system.is_determined() {
            break;
        }
        match meter.spend((unknowns.len() * (system.rank() + ENTRY_WORK * grid.variables())) as u64) {
            Ok(()) => {}
            Err(Halt::Spent) => return Ok(Err(Filling::Unknown)),
            Err(Halt::Cancelled) => return Err(Cancelled),
        }
        let equation = grid.indices(number);
        if !system.push_equation(unknowns.iter().map(|unknown| entry(&equation, unknown)), right) {
            return Ok(Err(Filling::None));
        }
    }
    Ok(match unknowns.len() - system.rank() {
        0 => Ok(system.solution()),
        free => Err(Filling::Several(free)),
    })
}

/// The symbol of a monomial's codeword at the point with these indices.
fn monomial_at(grid: &Grid, exponent: &[usize], point: &[usize]) -> u16 {
    let field = grid.field();
    (0..grid.variables()).fold(1, |product, axis| {
        let power = field.pow(grid.points(axis)[point[axis]], exponent[axis]);
        field.mul(product, field.mul(grid.multipliers(axis)[point[axis]], power))
    })
}
