//! The footprint bound: the fewest exponents at or above any r *marked* ones.
//!
//! Those exponents form an upset of the box. Cut the box into slices along its longest axis: an upset is then a growing
//! chain of upsets in one slice. So dynamic programming runs over the slices, with an upset of a slice as its state. In
//! two variables a state is just a height.

use std::collections::HashMap;

use crate::{
    code::Grid,
    error::{Error, Result, check_work},
    work::{Progress, Work, limits::MAX_MATRIX_ENTRIES},
};

/// No upset has so many exponents, and a sum of two such sizes does not overflow.
const UNREACHED: u32 = 1 << 30;

/// The operations charged for each limb of a set when a state is found.
const SET_WORK: usize = 16;

/// An upset of a slice.
struct State {
    size: u32,
    /// The states with one generator less, each with that generator. They come earlier.
    parents: Vec<(u32, u32)>,
}

/// For r from 1 to the number of `marked` exponents, which are given by number.
pub(super) fn footprints(
    grid: &Grid,
    marked: &[usize],
    what: &dyn Fn() -> String,
    budget: Work,
    progress: &Progress,
) -> Result<Vec<usize>> {
    let (mut sides, count) = (grid.sides().to_vec(), marked.len());
    let along = (0..sides.len()).max_by_key(|&axis| sides[axis]).expect("a grid has an axis");
    let (side, stride) = (sides.remove(along), sides[along..].iter().product::<usize>());
    // For each slice, which of its exponents are marked.
    let mut slices = vec![vec![false; grid.length() / side]; side];
    marked
        .iter()
        .for_each(|&number| slices[number / stride % side][number / stride / side * stride + number % stride] = true);

    let check = |states: usize, steps: usize, limbs: usize| {
        if states * (count + 1 + 2 * limbs) > MAX_MATRIX_ENTRIES {
            return Err(Error::unsupported(
                what(),
                format!("its table is past the limit of {MAX_MATRIX_ENTRIES} entries"),
            ));
        }
        let work = (states + steps) as f64 * (side as f64 * count as f64 + (SET_WORK * limbs) as f64);
        check_work(what, Work::operations(work), budget)?;
        Ok(progress.check()?)
    };
    let states = upsets(&sides, &slices, check)?;

    // Entry r of a state's row: the least size so far with r marked exponents or more, if the last slice is that state.
    let mut table = vec![UNREACHED; states.len() * (count + 1)];
    table[0] = 0;
    let (mut gains, mut reach) = (vec![0; states.len()], 1);
    progress.start(side as u64);
    for slice in &slices {
        // The chain may go on to any larger state.
        for (index, state) in states.iter().enumerate().skip(1) {
            progress.check()?;
            let (earlier, row) = table.split_at_mut(index * (count + 1));
            for &(parent, generator) in &state.parents {
                let theirs = &earlier[parent as usize * (count + 1)..][..reach];
                row.iter_mut().zip(theirs).for_each(|(own, &theirs)| *own = theirs.min(*own));
                gains[index] = gains[parent as usize] + usize::from(slice[generator as usize]);
            }
        }
        for ((row, state), &gain) in table.chunks_mut(count + 1).zip(&states).zip(&gains) {
            let least = row[0];
            row.copy_within(..reach, gain);
            row[..gain].fill(least);
            row[..reach + gain].iter_mut().for_each(|size| *size += state.size);
        }
        reach += gains[states.len() - 1];
        progress.advance(1);
    }
    Ok((1..=count)
        .map(|r| table[r..].iter().step_by(count + 1).fold(UNREACHED, |least, &size| least.min(size)) as usize)
        .collect())
}

/// All upsets of a slice whose least exponents lie at or below one that is marked in some slice, smaller ones first.
///
/// `check` hears how many there are so far, how many steps between them, and the limbs of one, and may refuse.
fn upsets(
    sides: &[usize],
    slices: &[Vec<bool>],
    check: impl Fn(usize, usize, usize) -> Result<()>,
) -> Result<Vec<State>> {
    let length = slices[0].len();
    let strides = Vec::from_iter((0..sides.len()).map(|axis| sides[axis + 1..].iter().product::<usize>()));
    let above = |number: usize| {
        let steps = sides.iter().zip(&strides).filter(move |&(side, stride)| number / stride % side + 1 < *side);
        steps.map(move |(_, stride)| number + stride)
    };
    let mut is_generator = vec![false; length];
    for number in (0..length).rev() {
        is_generator[number] = slices.iter().any(|slice| slice[number]) || above(number).any(|next| is_generator[next]);
    }
    let generators = Vec::from_iter((0..length).filter(|&number| is_generator[number]));
    let (has, limbs) = (|set: &[u64], number: usize| set[number / 64] >> (number % 64) & 1 == 1, length.div_ceil(64));
    // Each number of generators has a state of its own, at least.
    check(generators.len() + 1, generators.len(), limbs + generators.len())?;

    let mut states = vec![State { size: 0, parents: Vec::new() }];
    let (mut level, mut steps) = (vec![(vec![0; limbs], 0)], 0);
    while !level.is_empty() {
        let mut next = HashMap::<Vec<u64>, u32>::new();
        for (set, parent) in &level {
            let may_join =
                |&number: &usize| !has(set, number) && above(number).all(|up| has(set, up) || !is_generator[up]);
            for generator in generators.iter().copied().filter(may_join) {
                let (mut grown, mut size, mut pending) = (set.clone(), states[*parent as usize].size, vec![generator]);
                while let Some(number) = pending.pop() {
                    if !has(&grown, number) {
                        grown[number / 64] |= 1 << (number % 64);
                        size += 1;
                        pending.extend(above(number));
                    }
                }
                let index = *next.entry(grown).or_insert_with(|| {
                    states.push(State { size, parents: Vec::new() });
                    states.len() as u32 - 1
                });
                states[index as usize].parents.push((*parent, generator as u32));
                steps += 1;
            }
            check(states.len(), steps, limbs + generators.len())?;
        }
        level = next.into_iter().collect();
    }
    Ok(states)
}
