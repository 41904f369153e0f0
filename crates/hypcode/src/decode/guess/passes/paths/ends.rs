//! The codes at which the recursion ends, since their cheapest words can be listed at once.
//!
//! A bit is a *sign*: 1 for 0, and −1 for 1. A word costs the magnitudes of the LLRs whose signs it contradicts.

use super::survivors::{Fork, Survivors};
use crate::{
    code::Downset,
    decode::guess::lanes::{larger, least, sum},
};

#[derive(Clone, Copy)]
pub(super) enum EndCode {
    Zero,
    /// A codeword is numbered by its one bit.
    Constants,
    /// RM(1, m). A codeword is numbered by its coefficients, with the constant lowest.
    Affine,
    /// The words of even weight. A codeword is numbered by its own bits.
    Even,
    /// All words, numbered likewise.
    Full,
}

/// Working memory.
#[derive(Default)]
pub(super) struct Ends {
    spectra: [Vec<f32>; 2],
    /// The positions that may be flipped, each with its cost.
    weak: Vec<(f32, u32)>,
}

impl EndCode {
    pub fn of(code: &Downset) -> Option<Self> {
        let is_short = code.length <= u64::BITS as usize;
        match code.size {
            0 => Some(Self::Zero),
            1 => Some(Self::Constants),
            _ if is_short && code.is_full() => Some(Self::Full),
            _ if is_short && code.checks() == 1 => Some(Self::Even),
            size if size == code.length.ilog2() as usize + 1 && 2 * code.distance == code.length => Some(Self::Affine),
            _ => None,
        }
    }

    /// Writes the signs of a codeword.
    pub fn write(self, codeword: u64, signs: &mut [f32]) {
        let sign = |bit: usize| if codeword >> bit & 1 == 1 { -1.0 } else { 1.0 };
        match self {
            Self::Zero | Self::Constants => signs.fill(sign(0)),
            Self::Even | Self::Full => signs.iter_mut().enumerate().for_each(|(bit, to)| *to = sign(bit)),
            Self::Affine => {
                signs[0] = sign(0);
                for variable in 0..signs.len().ilog2() as usize {
                    let (low, high) = signs.split_at_mut(1 << variable);
                    let factor = sign(variable + 1);
                    high.iter_mut().zip(&*low).for_each(|(high, low)| *high = factor * low);
                }
            }
        }
    }
}

impl Ends {
    /// Offers all the ways to continue one path that may be cheap enough. `path` has its cost so far.
    pub fn offer(&mut self, end: EndCode, path: Fork, llrs: &[f32], list: &mut Survivors) {
        let constant = |bit: u64, sign: f32| Fork {
            cost: path.cost + sum(llrs, |llr| larger(-sign * llr, 0.0)),
            codeword: bit,
            ..path
        };
        match end {
            EndCode::Zero => list.offer(constant(0, 1.0)),
            EndCode::Constants => {
                list.offer(constant(0, 1.0));
                list.offer(constant(1, -1.0));
            }
            EndCode::Affine => self.offer_affine(path, llrs, list),
            EndCode::Even | EndCode::Full => self.offer_flips(matches!(end, EndCode::Even), path, llrs, list),
        }
    }

    /// The Walsh-Hadamard transform has the correlation of the LLRs with every linear function.
    fn offer_affine(&mut self, path: Fork, llrs: &[f32], list: &mut Survivors) {
        let [spectrum, spare] = &mut self.spectra;
        llrs.clone_into(spectrum);
        spare.resize(llrs.len(), 0.0);
        for _ in 0..llrs.len().ilog2() {
            let (sums, differences) = spare.split_at_mut(llrs.len() / 2);
            for ((sum, difference), [a, b]) in sums.iter_mut().zip(differences).zip(spectrum.as_chunks().0) {
                *sum = a + b;
                *difference = a - b;
            }
            std::mem::swap(spectrum, spare);
        }
        let total = sum(llrs, f32::abs);
        let cost = |correlation: f32| path.cost + larger(total - correlation, 0.0) / 2.0;
        let peak = -least(spectrum, |correlation| -correlation.abs());
        list.expect(cost(peak));
        if cost(peak) >= list.bar() {
            return;
        }
        for (linear, &correlation) in (0..).zip(&*spectrum) {
            if cost(correlation.abs()) < list.bar() {
                let codeword = 2 * linear + u64::from(correlation < 0.0);
                list.offer(Fork { cost: cost(correlation.abs()), codeword, ..path });
                list.offer(Fork { cost: cost(-correlation.abs()), codeword: codeword ^ 1, ..path });
            }
        }
    }

    /// The hard decisions, with weak bits flipped.
    fn offer_flips(&mut self, is_even: bool, path: Fork, llrs: &[f32], list: &mut Survivors) {
        let codeword = llrs.iter().rev().fold(0, |bits, &llr| 2 * bits + u64::from(llr < 0.0));
        let hard = Fork { codeword, ..path };
        let is_codeword = !is_even || codeword.count_ones().is_multiple_of(2);
        let weakest = least(llrs, f32::abs);
        list.expect(path.cost + if is_codeword { 0.0 } else { weakest });
        if is_codeword {
            list.offer(hard);
        }
        // A word of even weight changes in two places.
        let room = list.bar() - path.cost - if is_even && is_codeword { weakest } else { 0.0 };
        if weakest > room {
            return;
        }
        self.weak.clear();
        self.weak.extend(llrs.iter().map(|llr| llr.abs()).zip(0..).filter(|&(cost, _)| cost <= room));
        self.weak.sort_unstable_by_key(|(cost, _)| cost.to_bits());
        flip(is_even, hard, &self.weak, list);
    }
}

/// Offers the codewords that differ from `word` in some of the `weak` positions, which are weakest first.
fn flip(is_even: bool, word: Fork, weak: &[(f32, u32)], list: &mut Survivors) {
    for (index, &(cost, position)) in weak.iter().enumerate() {
        let flipped = Fork { cost: word.cost + cost, codeword: word.codeword ^ (1 << position), ..word };
        if flipped.cost >= list.bar() {
            break;
        }
        if !is_even || flipped.codeword.count_ones().is_multiple_of(2) {
            list.offer(flipped);
        }
        flip(is_even, flipped, &weak[index + 1..], list);
    }
}
