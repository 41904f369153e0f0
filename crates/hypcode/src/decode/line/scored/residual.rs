//! What is left of the gains once the codewords found are taken out.
//!
//! Give each codeword u that is found a weight w_u ≥ 0, and take it off the gains of u's symbols. Any other codeword
//! agrees with u in κ places at most, so it scores at most κΣw more than it does on that residual r.
//!
//! Interpolation lists the codewords down to about Σb + √κ·‖(r − b)₊‖, for any floor b_p ≥ 0 at each position. The
//! weights and floors are chosen to make the sum of the two bounds small. Any choice is sound, so floating point makes
//! it; the residual itself is exact.

use super::gains::{Gains, Score};
use crate::work::{ALLOCATION_WORK, SYMBOL_WORK};

/// The residual is counted in these parts of a unit of gain.
pub(super) const PARTS: Score = 1 << 20;

/// The rounds of coordinate descent.
const ROUNDS: usize = 12;

pub(super) struct Residual {
    /// κΣw, in parts.
    pub taken_out: Score,
    /// For each entry of the gains, r in parts.
    pub entries: Vec<Score>,
    /// For each entry, (r − b)₊ as a share of the largest. The multiplicities follow it.
    pub profile: Vec<f64>,
}

impl Residual {
    pub fn work(gains: &Gains, codewords: usize) -> u64 {
        (ROUNDS * 4 * (gains.entries().len() + (codewords + 1) * gains.length())) as u64 * SYMBOL_WORK
            + 8 * ALLOCATION_WORK
    }

    /// For a code in which two codewords agree in `agreements` places at most, which is not zero.
    pub fn new<'a>(gains: &Gains, agreements: usize, codewords: impl Iterator<Item = &'a [u16]>) -> Self {
        let positions = || (0..gains.length()).map(|position| (position, gains.range(position)));
        // For each codeword, the positions where its symbol has an entry, and those entries.
        let entries_of = |codeword: &[u16]| -> Vec<(usize, usize)> {
            let entry = |(x, mut range): (usize, std::ops::Range<usize>)| {
                Some((x, range.find(|&entry| gains.entries()[entry].symbol == codeword[x])?))
            };
            positions().filter_map(entry).collect()
        };
        let hits: Vec<_> = codewords.map(entries_of).collect();

        let kappa = agreements as f64;
        let mut residual: Vec<f64> = gains.entries().iter().map(|entry| entry.gain as f64).collect();
        let mut weights = vec![0.0; hits.len()];
        let mut floors = vec![0.0; gains.length()];
        let above_floors = |residual: &[f64], floors: &[f64]| -> Vec<f64> {
            positions().flat_map(|(x, range)| residual[range].iter().map(move |r| (r - floors[x]).max(0.0))).collect()
        };
        let mut heights = Vec::new();
        for _ in 0..ROUNDS {
            // At the minimum, (r − b)₊ sums to λ at most at each position, and to κλ at most on each codeword.
            let lambda = (above_floors(&residual, &floors).iter().map(|r| r * r).sum::<f64>() / kappa).sqrt();
            for (weight, hits) in weights.iter_mut().zip(&hits) {
                heights.clear();
                heights.extend(hits.iter().map(|&(x, entry)| residual[entry] + *weight - floors[x]));
                let old = std::mem::replace(weight, water_level(&mut heights, kappa * lambda));
                hits.iter().for_each(|&(_, entry)| residual[entry] += old - *weight);
            }
            for (x, range) in positions() {
                residual[range].clone_into(&mut heights);
                floors[x] = water_level(&mut heights, lambda);
            }
        }

        let mut entries: Vec<Score> = gains.entries().iter().map(|entry| entry.gain * PARTS).collect();
        let mut taken_out = 0;
        for (weight, hits) in weights.iter().zip(&hits) {
            let weight = (weight * PARTS as f64) as Score;
            debug_assert!(weight >= 0);
            hits.iter().for_each(|&(_, entry)| entries[entry] -= weight);
            taken_out += agreements as Score * weight;
        }
        let mut profile = above_floors(&residual, &floors);
        let largest = profile.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        profile.iter_mut().for_each(|share| *share /= largest);
        Self { taken_out, entries, profile }
    }
}

/// The least level, from zero up, above which the heights sum to `volume` at most.
fn water_level(heights: &mut [f64], volume: f64) -> f64 {
    heights.sort_unstable_by(|a, b| b.total_cmp(a));
    let mut sum = 0.0;
    let level = |(index, height): (usize, &f64)| {
        sum += height;
        (sum - volume) / (index + 1) as f64
    };
    heights.iter().enumerate().map(level).fold(0.0, f64::max)
}
