//! Recursive list decoding of the downset codes over GF(2), after Dumer and Shabunov (2006).
//!
//! A codeword is (u, u + v), with v in the slice 1 and u in the slice 0.
//!
//! ```text
//! descend(code, the LLRs of each path):
//!     if the code has at most four words: try them on every path, and keep the cheapest paths    (choose)
//!     descend into v, on the LLRs of the sum of the halves
//!     descend into u, on both halves, now that each path knows its v
//!     return (u, u + v) for each path that is left
//! ```
//!
//! Invariant: a path's cost is exact. It is what the cheapest word costs that has its decisions.

use crate::{
    code::{Code, Downset},
    work::Meter,
};

/// The operations charged for each position of each path, on each axis.
const PATH_WORK: u64 = 32;

/// The paths that leave a node, cheapest first.
#[derive(Default)]
struct Paths {
    /// For each, the path that it came in as, and its cost.
    origins: Vec<usize>,
    costs: Vec<f32>,
    /// Their codewords, back to back.
    bits: Vec<bool>,
}

/// About the work of following one path through a code.
pub(crate) fn work_of_a_path(code: &Code) -> u64 {
    PATH_WORK * (code.length() * (code.grid().variables() + 1)) as u64
}

/// Up to `size` codewords that are likely for these finite LLRs, likeliest first. None, if the meter runs out.
pub(crate) fn follow_paths(code: &Downset, llrs: &[f32], size: usize, meter: &mut Meter) -> Option<Vec<Vec<u16>>> {
    let paths = descend(code, llrs, &[0.0], size, meter)?;
    debug_assert!(paths.costs.is_sorted());
    Some(paths.bits.chunks(code.length).map(|bits| bits.iter().map(|&bit| bit.into()).collect()).collect())
}

/// `llrs` has a word for each of the paths, which have these costs.
fn descend(code: &Downset, llrs: &[f32], costs: &[f32], size: usize, meter: &mut Meter) -> Option<Paths> {
    meter.charge(PATH_WORK * llrs.len() as u64)?;
    let [u_code, v_code] = match &code.slices[..] {
        [only] => return descend(only, llrs, costs, size, meter),
        [u_code, v_code] if code.size > 1 => [u_code, v_code],
        _ => return Some(choose(code, llrs, costs, size)),
    };
    let n = code.length;
    let half = n / 2;
    let halves = |path: usize| llrs[path * n..][..half].iter().zip(&llrs[path * n + half..][..half]);

    // A sum of two bits is as reliable as the weaker one.
    let of_sum = |(a, b): (&f32, &f32)| a.abs().min(b.abs()).copysign(a * b);
    let v_llrs = Vec::from_iter((0..costs.len()).flat_map(halves).map(of_sum));
    let v = descend(v_code, &v_llrs, costs, size, meter)?;
    drop(v_llrs);

    // With v known, each bit of u has been seen twice.
    let v_of = |path: usize| &v.bits[path * half..][..half];
    let both = |path: usize| halves(v.origins[path]).zip(v_of(path)).map(|((a, b), &v)| if v { a - b } else { a + b });
    let u = descend(u_code, &Vec::from_iter((0..v.costs.len()).flat_map(both)), &v.costs, size, meter)?;

    let mut bits = Vec::with_capacity(u.costs.len() * n);
    for (u, &path) in u.bits.chunks(half).zip(&u.origins) {
        bits.extend(u);
        bits.extend(u.iter().zip(v_of(path)).map(|(u, v)| u ^ v));
    }
    Some(Paths { origins: u.origins.iter().map(|&path| v.origins[path]).collect(), costs: u.costs, bits })
}

/// Tries every codeword of a code that is zero, is the constants, or is all words of two bits.
fn choose(code: &Downset, llrs: &[f32], costs: &[f32], size: usize) -> Paths {
    let bit = |codeword: usize, position: usize| codeword >> (position % code.size.max(1)) & 1 == 1;
    let mut choices = Vec::new();
    for (path, llrs) in llrs.chunks(code.length).enumerate() {
        for codeword in 0..1 << code.size {
            let loss = |(position, &llr): (usize, &f32)| (if bit(codeword, position) { llr } else { -llr }).max(0.0);
            choices.push((costs[path] + llrs.iter().enumerate().map(loss).sum::<f32>(), path, codeword));
        }
    }
    choices.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut paths = Paths::default();
    for (cost, path, codeword) in choices.into_iter().take(size) {
        paths.origins.push(path);
        paths.costs.push(cost);
        paths.bits.extend((0..code.length).map(|position| bit(codeword, position)));
    }
    paths
}
