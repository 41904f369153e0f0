//! Products in odd characteristic, by the FFT of real numbers.
//!
//! An element is Σ d_i β^i for small integers d_i: β is x in GF(p^e), and 256 in a large prime field. So a polynomial
//! is a few *planes* of integers. The planes are multiplied as integer polynomials, and reduced at the end.
//!
//! The result is exact if no value is off by 1/2. Summed over a plane of the result, the products of the factors' Euclidean
//! norms stay below 2^42. Percival's bound (Math. Comp. 72, 2003) would then give an error below 1/8, but it assumes
//! radix 2 and correctly rounded twiddles, and RustFFT has neither. With its twiddles the same formula gives about 0.29,
//! which is no proof for its other radices. So every value is checked to lie within 1/4 of an integer, and a wrong result
//! would take an error of 3/4.

use realfft::num_complex::Complex64;

use super::problem::Problem;
use crate::{
    kernel::{Buffer, CALL, LogTables, Symbol},
    poly::algebra::Algebra,
};

/// The largest prime whose elements are one digit.
const ONE_DIGIT: usize = 1 << 13;

/// How far a value may lie from an integer.
const MOST_RESIDUAL: f64 = 0.25;

/// The bound on the norms.
const EXACT: f64 = (1_u64 << 42) as f64;

#[derive(Default)]
pub(super) struct DigitProducts<S> {
    /// The spectrum of each plane of each entry, on each side.
    spectra: [Vec<Complex64>; 2],
    sum: Vec<Complex64>,
    scratch: Vec<Complex64>,
    plane: Vec<f64>,
    residues: Buffer<S>,
}

/// The integer that stands for β, and the number of digits.
fn base(field: &LogTables) -> (usize, usize) {
    match field.characteristic {
        p if p > ONE_DIGIT => (256, 2),
        p => (p, field.order.ilog(p) as usize),
    }
}

pub(super) fn cost<S: Symbol>(algebra: &Algebra<S>, size: usize, entries: [usize; 3], products: usize) -> f32 {
    let digits = base(&algebra.field).1;
    let transforms = (entries[0] + entries[1]) * digits + entries[2] * (2 * digits - 1);
    let transform = 4.0 * CALL + size as f32 * (4.0 + 0.5 * size.ilog2() as f32);
    transforms as f32 * transform + (products * digits * digits * size) as f32
}

impl<S: Symbol> DigitProducts<S> {
    /// Multiplies modulo x^`size` − 1.
    pub fn add(&mut self, algebra: &Algebra<S>, out: &mut [&mut [S]], problem: &Problem<S>, size: usize) {
        let (field, (forward, inverse)) = (&*algebra.field, algebra.real_fft(size));
        let (base, digits) = base(field);
        let norms = (base * base * digits * problem.depth()) as f64
            * (problem.terms[0].len() as f64 * problem.terms[1].len() as f64).sqrt();
        assert!(norms <= EXACT && size <= 1 << 20, "no polynomial here is much longer than its field");

        let bins = size / 2 + 1;
        self.plane.resize(size, 0.0);
        self.sum.resize(bins, Complex64::ZERO);
        self.scratch.resize(forward.get_scratch_len().max(inverse.get_scratch_len()), Complex64::ZERO);
        for (side, spectra) in self.spectra.iter_mut().enumerate() {
            spectra.resize(problem.factors[side].len() * digits * bins, Complex64::ZERO);
            for (index, spectrum) in spectra.chunks_exact_mut(bins).enumerate() {
                let unit = base.pow((index % digits) as u32);
                write_digits(&mut self.plane, problem.entry(side, index / digits), unit, base);
                forward.process_with_scratch(&mut self.plane, spectrum, &mut self.scratch).expect("the lengths fit");
            }
        }

        for (entry, out) in out.iter_mut().enumerate() {
            let (out, powers) = problem.overlap(out);
            self.residues.set_length(out.len());
            for place in 0..2 * digits - 1 {
                self.sum_products(problem, entry, place, digits);
                inverse.process_with_scratch(&mut self.sum, &mut self.plane, &mut self.scratch).expect("it is real");
                write_residues(&mut self.residues, &self.plane[powers.clone()], size, field.characteristic);
                algebra.arithmetic.add_scaled(out, field.pow((base % field.order) as u16, place), &self.residues);
            }
        }
    }

    /// The spectrum of the plane of β^`place` in one entry of the result.
    fn sum_products(&mut self, problem: &Problem<S>, entry: usize, place: usize, digits: usize) {
        let bins = self.sum.len();
        self.sum.fill(Complex64::ZERO);
        for [left, right] in problem.pairs(entry) {
            for digit in (place + 1).saturating_sub(digits)..digits.min(place + 1) {
                let left = &self.spectra[0][(left * digits + digit) * bins..][..bins];
                let right = &self.spectra[1][(right * digits + place - digit) * bins..][..bins];
                self.sum.iter_mut().zip(left.iter().zip(right)).for_each(|(sum, (a, b))| *sum += a * b);
            }
        }
    }
}

/// The digit of value `unit` in each symbol, and then zeros.
fn write_digits<S: Symbol>(plane: &mut [f64], symbols: &[S], unit: usize, base: usize) {
    // Below 2^16, adding a half keeps a quotient further from the integers than its rounding error.
    let per_unit = 1.0 / unit as f64;
    let per_next = 1.0 / (unit * base) as f64;
    let (digits, zeros) = plane.split_at_mut(symbols.len());
    for (digit, symbol) in digits.iter_mut().zip(symbols) {
        let value = f64::from(symbol.get()) + 0.5;
        *digit = floor(value * per_unit) - base as f64 * floor(value * per_next);
    }
    zeros.fill(0.0);
}

/// The integers that the inverse transform gave, times `size`, modulo p.
fn write_residues<S: Symbol>(residues: &mut [S], plane: &[f64], size: usize, p: usize) {
    let per_size = 1.0 / size as f64;
    let per_p = 1.0 / p as f64;
    let mut is_exact = true;
    for (residue, value) in residues.iter_mut().zip(plane) {
        let value = value * per_size;
        is_exact &= (value - ((value + ROUNDER) - ROUNDER)).abs() < MOST_RESIDUAL;
        let remainder = value - p as f64 * floor((value + 0.5) * per_p);
        *residue = S::of((remainder + ROUNDER).to_bits() as u16);
    }
    assert!(is_exact, "the floating-point FFT has lost its precision");
}

/// Adding this leaves the nearest integer in the low bits. Unlike `f64::round`, it needs no call, and so vectorises.
const ROUNDER: f64 = (3_u64 << 51) as f64;

/// Of a number that is no integer.
#[inline(always)]
fn floor(value: f64) -> f64 {
    (value - 0.5 + ROUNDER) - ROUNDER
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_near_integers_are_rounded() {
        let mut residues = [0_u16; 3];
        write_residues(&mut residues, &[4.0 * 6.8, 4.0 * 12.2, 4.0 * (EXACT - 0.1)], 4, 7);
        assert_eq!(residues, [0, 5, 1]);
    }

    #[test]
    #[should_panic(expected = "lost its precision")]
    fn a_value_far_from_any_integer_is_never_used() {
        write_residues(&mut [0_u16; 2], &[4.0, 4.0 * 6.7], 4, 7);
    }
}
