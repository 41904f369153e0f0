//! The footprint bound: the fewest exponents at or above any r *marked* ones.
//!
//! Those exponents form an upset of the box. Cut the box into slices along its longest axis: an upset is then a growing
//! chain of upsets in one slice. So dynamic programming runs over the slices, with an upset of a slice as its state. In
//! two variables a state is just a height.
//!
//! ```text
//! footprints(marked):
//!     cut the box into slices                                          (marked_slices)
//!     list the upsets of a slice, and refuse if they are too many      (SliceBox::upsets, TableLimits::check)
//!     for each slice:
//!         let each chain go on to any larger upset                     (ChainTable::grow)
//!         add that upset's size, and its marked exponents              (ChainTable::add_slice)
//!     for each r, take the least chain with r marked exponents         (ChainTable::least)
//! ```

use std::collections::HashMap;

use crate::{
    code::Grid,
    error::{Error, Result, check_work},
    work::{Progress, Work, limits::MAX_MATRIX_ENTRIES},
};

/// No upset has so many exponents, and a sum of two such sizes does not overflow.
const UNREACHED: u32 = 1 << 30;

/// The operations charged for each limb of a set when an upset is found, which copies and hashes it.
const SET_WORK: usize = 16;

/// For r from 1 to the number of `marked` exponents, which are given by number.
pub(super) fn footprints(
    grid: &Grid,
    marked: &[usize],
    what: &dyn Fn() -> String,
    budget: Work,
    progress: &Progress,
) -> Result<Vec<usize>> {
    let mut sides = grid.sides().to_vec();
    let along = (0..sides.len()).max_by_key(|&axis| sides[axis]).expect("a grid has an axis");
    sides.remove(along);
    let slices = marked_slices(grid, along, marked);
    let limits = TableLimits { slices: slices.len(), marked: marked.len(), what, budget, progress };
    let upsets = SliceBox::new(sides, &slices).upsets(&limits)?;

    let mut table = ChainTable::new(&upsets, marked.len());
    progress.start(slices.len() as u64);
    for is_marked in &slices {
        table.grow(progress)?;
        table.add_slice(is_marked);
        progress.advance(1);
    }
    Ok((1..=marked.len()).map(|r| table.least(r)).collect())
}

/// For each slice along an axis, which of its exponents are marked.
fn marked_slices(grid: &Grid, along: usize, marked: &[usize]) -> Vec<Vec<bool>> {
    let side = grid.sides()[along];
    let stride: usize = grid.sides()[along + 1..].iter().product();
    let mut slices = vec![vec![false; grid.length() / side]; side];
    for &number in marked {
        let before = number / stride / side;
        let after = number % stride;
        slices[number / stride % side][before * stride + after] = true;
    }
    slices
}

/// What the table may take. Its cost is estimated while the upsets are listed, so it is refused before it is made.
struct TableLimits<'a> {
    slices: usize,
    marked: usize,
    what: &'a dyn Fn() -> String,
    budget: Work,
    progress: &'a Progress,
}

impl TableLimits<'_> {
    /// Refuses a table for so many upsets, with so many steps to their parents, and so many limbs for each.
    fn check(&self, upsets: usize, steps: usize, limbs: usize) -> Result<()> {
        // A limb takes the room of two entries.
        if upsets * (self.marked + 1 + 2 * limbs) > MAX_MATRIX_ENTRIES {
            let reason = format!("its table is past the limit of {MAX_MATRIX_ENTRIES} entries");
            return Err(Error::unsupported((self.what)(), reason));
        }
        // Each upset and each step is found once, and goes through a row of the table for every slice.
        let each = self.slices as f64 * self.marked as f64 + (SET_WORK * limbs) as f64;
        check_work(self.what, Work::operations((upsets + steps) as f64 * each), self.budget)?;
        Ok(self.progress.check()?)
    }
}

/// An upset of a slice.
struct SliceUpset {
    size: u32,
    /// The upsets with one generator less, each with that generator. They come earlier, and only the empty set has none.
    parents: Vec<(u32, u32)>,
}

/// Some exponents of a slice, with a bit for each.
#[derive(Clone, PartialEq, Eq, Hash)]
struct ExponentSet(Vec<u64>);

impl ExponentSet {
    const LIMB_BITS: usize = u64::BITS as usize;

    fn empty(length: usize) -> Self {
        Self(vec![0; length.div_ceil(Self::LIMB_BITS)])
    }

    fn has(&self, number: usize) -> bool {
        self.0[number / Self::LIMB_BITS] >> (number % Self::LIMB_BITS) & 1 == 1
    }

    fn insert(&mut self, number: usize) {
        self.0[number / Self::LIMB_BITS] |= 1 << (number % Self::LIMB_BITS);
    }
}

/// The exponents of one slice.
struct SliceBox {
    sides: Vec<usize>,
    strides: Vec<usize>,
    /// The *generators* lie at or below an exponent that is marked in some slice. No other gains an upset anything.
    is_generator: Vec<bool>,
}

impl SliceBox {
    fn new(sides: Vec<usize>, slices: &[Vec<bool>]) -> Self {
        let length = slices[0].len();
        let strides = Vec::from_iter((0..sides.len()).map(|axis| sides[axis + 1..].iter().product::<usize>()));
        let mut exponents = Self { sides, strides, is_generator: vec![false; length] };
        for number in (0..length).rev() {
            let is_generator = slices.iter().any(|is_marked| is_marked[number])
                || exponents.above(number).any(|next| exponents.is_generator[next]);
            exponents.is_generator[number] = is_generator;
        }
        exponents
    }

    /// The exponents that are one higher on one axis.
    fn above(&self, number: usize) -> impl Iterator<Item = usize> {
        let axes = self.sides.iter().zip(&self.strides);
        axes.filter(move |&(side, stride)| number / stride % side + 1 < *side).map(move |(_, stride)| number + stride)
    }

    /// All upsets whose least exponents are generators, by their number of generators. So the last holds all the others.
    fn upsets(&self, limits: &TableLimits) -> Result<Vec<SliceUpset>> {
        let length = self.is_generator.len();
        let generators = Vec::from_iter((0..length).filter(|&number| self.is_generator[number]));
        let empty = ExponentSet::empty(length);
        // Those of its set, and one for each parent that it may have.
        let limbs = empty.0.len() + generators.len();
        // Each number of generators has an upset of its own, at least.
        limits.check(generators.len() + 1, generators.len(), limbs)?;

        let mut upsets = vec![SliceUpset { size: 0, parents: Vec::new() }];
        let mut steps = 0;
        // The sets with one number of generators, each with its place among the upsets.
        let mut level = vec![(empty, 0)];
        while !level.is_empty() {
            let mut next = HashMap::<ExponentSet, u32>::new();
            for (set, parent) in &level {
                for &generator in &generators {
                    if !self.may_join(set, generator) {
                        continue;
                    }
                    let mut grown = set.clone();
                    let size = upsets[*parent as usize].size + self.join(&mut grown, generator);
                    let index = *next.entry(grown).or_insert_with(|| {
                        upsets.push(SliceUpset { size, parents: Vec::new() });
                        upsets.len() as u32 - 1
                    });
                    upsets[index as usize].parents.push((*parent, generator as u32));
                    steps += 1;
                }
                limits.check(upsets.len(), steps, limbs)?;
            }
            level = next.into_iter().collect();
        }
        Ok(upsets)
    }

    /// Whether a generator is new to the set, and would bring no other with it.
    #[inline]
    fn may_join(&self, set: &ExponentSet, generator: usize) -> bool {
        !set.has(generator) && self.above(generator).all(|next| set.has(next) || !self.is_generator[next])
    }

    /// Adds a generator to the set with all that lies above it, and returns how many exponents were new.
    fn join(&self, set: &mut ExponentSet, generator: usize) -> u32 {
        let mut added = 0;
        let mut pending = vec![generator];
        while let Some(number) = pending.pop() {
            if !set.has(number) {
                set.insert(number);
                added += 1;
                pending.extend(self.above(number));
            }
        }
        added
    }
}

/// The least chains through the slices so far.
struct ChainTable<'a> {
    upsets: &'a [SliceUpset],
    /// A row for each upset. Its entry r is the least size of a chain that ends in it, with r marked exponents or more.
    sizes: Vec<u32>,
    width: usize,
    /// One more than the marked exponents so far. Invariant: from here on, the entries of each row are [`UNREACHED`].
    reach: usize,
    /// For each upset, its marked exponents in the last slice.
    gains: Vec<usize>,
}

impl<'a> ChainTable<'a> {
    /// Before the first slice, there is only the empty chain.
    fn new(upsets: &'a [SliceUpset], marked: usize) -> Self {
        let width = marked + 1;
        let mut sizes = vec![UNREACHED; upsets.len() * width];
        sizes[0] = 0;
        Self { upsets, sizes, width, reach: 1, gains: vec![0; upsets.len()] }
    }

    /// Gives each upset the best of the chains that end inside it. Its parents come first, and have theirs by then.
    fn grow(&mut self, progress: &Progress) -> Result<()> {
        for (index, upset) in self.upsets.iter().enumerate().skip(1) {
            progress.check()?;
            let (earlier, row) = self.sizes.split_at_mut(index * self.width);
            for &(parent, _) in &upset.parents {
                let theirs = &earlier[parent as usize * self.width..][..self.reach];
                for (own, &theirs) in row.iter_mut().zip(theirs) {
                    *own = theirs.min(*own);
                }
            }
        }
        Ok(())
    }

    /// Ends the chains of each row with its upset, in a slice with these marks.
    fn add_slice(&mut self, is_marked: &[bool]) {
        // Only generators are marked, so any parent gives the same gain.
        for (index, upset) in self.upsets.iter().enumerate().skip(1) {
            let (parent, generator) = upset.parents[0];
            self.gains[index] = self.gains[parent as usize] + usize::from(is_marked[generator as usize]);
        }
        for ((row, upset), &gain) in self.sizes.chunks_mut(self.width).zip(self.upsets).zip(&self.gains) {
            let least = row[0];
            row.copy_within(..self.reach, gain);
            row[..gain].fill(least);
            for size in &mut row[..self.reach + gain] {
                *size += upset.size;
            }
        }
        self.reach += self.gains[self.upsets.len() - 1];
        debug_assert!(self.reach <= self.width);
    }

    /// The least size of any chain with r marked exponents or more.
    fn least(&self, r: usize) -> usize {
        self.sizes[r..].iter().step_by(self.width).fold(UNREACHED, |least, &size| least.min(size)) as usize
    }
}
