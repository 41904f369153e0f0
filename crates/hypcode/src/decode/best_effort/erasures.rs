//! Filling any erasures in a word that has no errors.
//!
//! The stages fill what they can, line by line. What they leave is a linear system: the checks in the erased symbols,
//! or if that is smaller, the known symbols in the message.

use std::{collections::BTreeMap, sync::Arc};

use crate::{
    code::{Code, Downset, Encoding},
    decode::{
        multistage::ErrataDecoder,
        reed_solomon::{Erratum, LineDecoder},
    },
    error::Result,
    kernel::{Buffer, Symbol, by_width, widened},
    limits::MAX_UNKNOWNS,
    poly::{Axis, Map, System},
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
        let (word, left) = watch(progress, n, || Ok(by_stages(axes, code.downset(), word, erasures)))?;
        by_elimination(&axes[0], code, word, &left, budget, progress)
    })
}

/// The word with the lines along the first axis filled as far as the stages go, and the erasures that are left.
fn by_stages<S: Symbol>(
    axes: &[Arc<Axis<S>>],
    code: &Downset,
    word: &[u16],
    erasures: &[usize],
) -> (Vec<u16>, Vec<usize>) {
    if axes.len() == 1 {
        return (word.to_vec(), erasures.to_vec());
    }
    let (axis, lines, mut filled) = (&axes[0], word.len() / axes[0].side(), Buffer::default());
    filled.assign(word);
    // For each line that is still open, its erasures and the syndromes of its error.
    let mut open = BTreeMap::<u32, (Vec<u32>, Vec<S>)>::new();
    erasures.iter().for_each(|&at| open.entry((at % lines) as u32).or_default().0.push((at / lines) as u32));
    let (mut inner, mut decoder, mut errata) = (ErrataDecoder::new(&axes[1..]), LineDecoder::new(axis), Vec::new());

    for stage in 0..code.stages() {
        let (slice, mut sums) = (code.slice_of_stage(stage), vec![S::default(); lines]);
        for (row, check) in filled.chunks(lines).zip(axis.row(Map::Checks, stage)) {
            axis.arithmetic.add_scaled(&mut sums, check, row);
        }
        // What the slice finds wrong with a line's syndrome is that of its error.
        if slice.size > 0 {
            let is_found = inner.guess(slice, &sums, &Vec::from_iter(open.keys().copied()), &mut errata);
            if !is_found || errata.iter().any(|erratum| !open.contains_key(&erratum.position)) {
                break;
            }
            sums.fill(S::default());
            errata.iter().for_each(|erratum| sums[erratum.position as usize] = S::of(erratum.value));
        }
        open.retain(|&line, (erased, syndromes)| {
            syndromes.push(sums[line as usize]);
            if syndromes.len() < erased.len() {
                return true;
            }
            errata.clear();
            decoder.set_syndromes(syndromes);
            decoder.solve(erased.len(), erased, &mut errata);
            for &Erratum { position, value } in &errata {
                let symbol = &mut filled[position as usize * lines + line as usize];
                *symbol = S::of(axis.field.sub(symbol.get(), value));
            }
            false
        });
        if open.is_empty() {
            break;
        }
    }
    let left = open
        .into_iter()
        .flat_map(|(line, (erased, _))| erased.into_iter().map(move |x| x as usize * lines + line as usize));
    let mut left = Vec::from_iter(left);
    left.sort_unstable();
    (widened(&filled), left)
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
