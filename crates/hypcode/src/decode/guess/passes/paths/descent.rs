//! The recursion. A codeword is (u, u + v), with v in the slice 1 and u in the slice 0.
//!
//! ```text
//! descend(code, the LLRs of each path):
//!     if the code is an end: continue each path by its cheap codewords, and keep the cheapest paths    (fork)
//!     descend into v, on the LLRs of the sum of the halves
//!     descend into u, on both halves, now that each path knows its v
//!     return (u, u + v) for each path that is left
//! ```
//!
//! Invariant: a path's cost is exact. It is what the cheapest word costs that has its decisions.
//!
//! The paths' words lie back to back, so every inner loop runs over the lanes of a vector.

use std::mem::swap;

use super::{
    ends::{EndCode, Ends},
    survivors::{Fork, Survivors, Width},
};
use crate::{code::Downset, decode::guess::lanes::smaller, work::Meter};

/// The operations charged for each path at a node, and for each of its positions there.
const NODE_WORK: u64 = 768;
const POSITION_WORK: u64 = 12;

#[derive(Clone, Copy)]
pub(super) struct Path {
    pub cost: f32,
    /// The least by which it was ever ahead of a path that was dropped.
    pub lead: f32,
    /// The path that it was on entering the node that it has just left.
    pub origin: usize,
}

/// What a node keeps while the recursion is below it.
#[derive(Default)]
struct Level {
    llrs: Vec<f32>,
    v_paths: Vec<Path>,
    v_signs: Vec<f32>,
}

/// The paths that have left the last node, and working memory.
#[derive(Default)]
pub(super) struct Descent {
    pub paths: Vec<Path>,
    /// Their codewords in that node.
    pub signs: Vec<f32>,
    /// No path that was dropped cost less.
    pub floor: f32,
    spare_paths: Vec<Path>,
    spare_signs: Vec<f32>,
    levels: Vec<Level>,
    ends: Ends,
    survivors: Survivors,
}

/// The most work of following one path through a code.
pub(super) fn work_of_a_path(code: &Downset) -> u64 {
    let below =
        if EndCode::of(code).is_some() { 0 } else { code.slices.iter().map(|slice| work_of_a_path(slice)).sum() };
    work_at(code) + below
}

fn work_at(node: &Downset) -> u64 {
    NODE_WORK + POSITION_WORK * node.length as u64
}

impl Descent {
    /// Starts a path on each of the words in `llrs`. Returns none if the meter runs out.
    pub fn run(&mut self, code: &Downset, llrs: &[f32], width: Width, meter: &mut Meter) -> Option<()> {
        self.paths.clear();
        self.paths.resize(llrs.len() / code.length, Path { cost: 0.0, lead: f32::INFINITY, origin: 0 });
        self.floor = f32::INFINITY;
        self.survivors.width = width;
        let mut levels = std::mem::take(&mut self.levels);
        levels.resize_with(code.length.ilog2() as usize, Level::default);
        let outcome = self.descend(code, llrs, &mut levels, meter);
        self.levels = levels;
        outcome
    }

    fn descend(&mut self, code: &Downset, llrs: &[f32], levels: &mut [Level], meter: &mut Meter) -> Option<()> {
        meter.charge(work_at(code) * self.paths.len() as u64)?;
        let n = code.length;
        if let Some(end) = EndCode::of(code) {
            self.fork(end, n, llrs);
            return Some(());
        }
        let (level, deeper) = levels.split_first_mut().expect("a code of length 2 is an end");
        let half = n / 2;
        let halves = |path: usize| llrs[path * n..][..n].split_at(half);

        let v_llrs = room(&mut level.llrs, self.paths.len() * half);
        for (path, v_llrs) in v_llrs.chunks_exact_mut(half).enumerate() {
            let (first, second) = halves(path);
            write_v_llrs(v_llrs, first, second);
        }
        self.descend(&code.slices[1], v_llrs, deeper, meter)?;
        level.v_paths.clone_from(&self.paths);
        self.signs[..self.paths.len() * half].clone_into(&mut level.v_signs);
        let v_of = |path: usize| &level.v_signs[path * half..][..half];

        let u_llrs = room(&mut level.llrs, self.paths.len() * half);
        for (index, (u_llrs, path)) in u_llrs.chunks_exact_mut(half).zip(&self.paths).enumerate() {
            let (first, second) = halves(path.origin);
            write_u_llrs(u_llrs, first, second, v_of(index));
        }
        self.descend(&code.slices[0], u_llrs, deeper, meter)?;

        let words = room(&mut self.spare_signs, self.paths.len() * n).chunks_exact_mut(n);
        for ((word, u), path) in words.zip(self.signs.chunks_exact(half)).zip(&mut self.paths) {
            let (first, second) = word.split_at_mut(half);
            write_codeword(first, second, u, v_of(path.origin));
            path.origin = level.v_paths[path.origin].origin;
        }
        swap(&mut self.signs, &mut self.spare_signs);
        Some(())
    }

    fn fork(&mut self, end: EndCode, n: usize, llrs: &[f32]) {
        self.survivors.clear();
        for (index, (path, llrs)) in (0..).zip(self.paths.iter().zip(llrs.chunks_exact(n))) {
            if path.cost < self.survivors.bar() {
                self.ends.offer(end, Fork { cost: path.cost, path: index, codeword: 0 }, llrs, &mut self.survivors);
            }
        }
        self.survivors.trim();
        let bar = self.survivors.bar();
        let forks = self.survivors.forks();
        self.floor = smaller(self.floor, bar);

        self.spare_paths.clear();
        for (fork, signs) in forks.iter().zip(room(&mut self.signs, forks.len() * n).chunks_exact_mut(n)) {
            end.write(fork.codeword, signs);
            let origin = fork.path as usize;
            let lead = smaller(self.paths[origin].lead, bar - fork.cost);
            self.spare_paths.push(Path { cost: fork.cost, lead, origin });
        }
        swap(&mut self.paths, &mut self.spare_paths);
    }
}

/// A sum of two bits is as reliable as the weaker one.
fn write_v_llrs(out: &mut [f32], first: &[f32], second: &[f32]) {
    for ((out, a), b) in out.iter_mut().zip(first).zip(second) {
        *out = smaller(a.abs(), b.abs()).copysign(a * b);
    }
}

/// With v known, each bit of u has been seen twice.
fn write_u_llrs(out: &mut [f32], first: &[f32], second: &[f32], v: &[f32]) {
    for (((out, a), b), v) in out.iter_mut().zip(first).zip(second).zip(v) {
        *out = a + v * b;
    }
}

/// Bits add as their signs multiply.
fn write_codeword(first: &mut [f32], second: &mut [f32], u: &[f32], v: &[f32]) {
    for (((first, second), &u), v) in first.iter_mut().zip(second).zip(u).zip(v) {
        *first = u;
        *second = u * v;
    }
}

/// The start of a buffer, which holds whatever it held.
fn room(buffer: &mut Vec<f32>, length: usize) -> &mut [f32] {
    if buffer.len() < length {
        buffer.resize(length, 0.0);
    }
    &mut buffer[..length]
}
