//! Every kernel against scalar arithmetic, over fields, lengths and offsets.

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};

use super::*;
use crate::field::Field;

const LENGTHS: [usize; 14] = [1, 2, 15, 16, 17, 31, 32, 33, 63, 64, 65, 127, 129, 200];

struct Case<'a, S> {
    field: &'a Field,
    arithmetic: &'a dyn Arithmetic<S>,
    rng: ChaCha8Rng,
    length: usize,
    offset: usize,
}

impl<S: Symbol> Case<'_, S> {
    /// Zero, which the logarithms treat apart, and the largest element, whose sums carry most, come often.
    fn symbols(&mut self, count: usize) -> Vec<S> {
        let q = self.field.order();
        let mut element = || match self.rng.random_range(0..6) {
            0 => 0,
            1 => q - 1,
            _ => self.rng.random_range(0..q),
        };
        (0..count).map(|_| S::of(element() as u16)).collect()
    }

    fn mul_add(&self, sum: S, a: S, b: S) -> S {
        S::of(self.field.add(sum.get(), self.field.mul(a.get(), b.get())))
    }

    fn name(&self) -> String {
        format!("{} on {}, length {}, offset {}", self.field, self.field.kernel(), self.length, self.offset)
    }
}

/// Every field of at most 256 elements, and the least and the largest of each kind past that, on every kernel.
fn fields() -> impl Iterator<Item = Field> {
    let binary = (9..=16).map(|degree| 1 << degree);
    let odd = [257, 32749, 32771, 65521, 289, 32761, 63001, 343, 50653, 625, 28561, 3125, 16807, 729, 15625, 2187];
    let other_moduli =
        [Field::with_modulus_number(256, 0x11b), Field::with_modulus_number(65536, 0x1002b)].map(Result::unwrap);
    let fields = (2..=256).chain(binary).chain(odd).flat_map(Field::new).chain(other_moduli);
    fields.flat_map(|field| Kernel::available().into_iter().map(move |kernel| field.with_kernel(kernel).unwrap()))
}

/// Runs a check that is generic over the width on each field and length.
macro_rules! each_case {
    ($check:ident) => {
        for field in fields() {
            for (index, length) in LENGTHS.into_iter().enumerate() {
                let rng = ChaCha8Rng::seed_from_u64((field.order() * 1000 + length) as u64);
                let offset = (index * 7 + field.order()) % 64;
                by_width!(field.arithmetic(), arithmetic => {
                    $check(&mut Case { field: &field, arithmetic: &**arithmetic, rng, length, offset })
                });
            }
        }
    };
}

/// Every element with every other; in a large field, with a few.
fn check_elements<S: Symbol>(field: &Field, arithmetic: &dyn Arithmetic<S>) {
    let q = field.order();
    let all: Vec<S> = (0..q).map(|element| S::of(element as u16)).collect();
    for a in (0..q).rev().step_by(if q <= 256 { 1 } else { q / 7 }).map(|a| a as u16) {
        let constant = vec![S::of(a); q];
        let [mut sums, mut scaled, mut products, mut swapped] = [(); 4].map(|()| all.clone());
        arithmetic.add(&mut sums, &constant);
        arithmetic.scale(&mut scaled, a);
        arithmetic.convolve_columns(&mut products, Rows::new(&all, 0), Rows::new(&constant, 0), 1);
        arithmetic.convolve_columns(&mut swapped, Rows::new(&constant, 0), Rows::new(&all, 0), 1);
        for b in 0..q {
            let (sum, product) = (field.add(a, b as u16), field.mul(a, b as u16));
            let found = [sums[b], scaled[b], products[b], swapped[b]].map(S::get);
            assert_eq!(found, [sum, product, product, product], "{a}, {b} in {field} on {}", field.kernel());
        }
    }
}

#[test]
fn every_sum_and_product_is_right() {
    fields().for_each(|field| by_width!(field.arithmetic(), arithmetic => check_elements(&field, &**arithmetic)));
}

fn check_slices<S: Symbol>(case: &mut Case<S>) {
    let (length, part) = (case.length, case.offset..case.offset + case.length);
    let (before, term, factor) = (case.symbols(part.end + 70), case.symbols(length), case.symbols(1)[0]);
    let mut expected = before.clone();
    part.clone().zip(&term).for_each(|(at, &term)| expected[at] = case.mul_add(before[at], factor, term));

    let mut out = before.clone();
    case.arithmetic.add_scaled(&mut out[part.clone()], factor.into(), &term);
    assert_eq!(out, expected, "add_scaled: {}", case.name());

    out[part.clone()].fill(S::of(1));
    case.arithmetic.sum_scaled(&mut out[part.clone()], &before[part.start..], factor.into(), &term);
    assert_eq!(out, expected, "sum_scaled: {}", case.name());

    let dot = term.iter().zip(&before[part.start..]).fold(S::of(0), |sum, (&a, &b)| case.mul_add(sum, a, b));
    assert_eq!(case.arithmetic.dot(&term, &before[part.start..]), dot.get(), "dot: {}", case.name());

    let (mut zeros, mut others) = (Vec::new(), Vec::new());
    case.arithmetic.find_zeros(&before[part.start..], length, &mut zeros);
    case.arithmetic.find_nonzeros(&before[part.start..], length, &mut others);
    let mut with_room = Vec::with_capacity(length);
    case.arithmetic.find_zeros(&before[part.start..], length, &mut with_room);
    assert_eq!(with_room, zeros, "find, with room: {}", case.name());
    assert_eq!(
        (zeros, others),
        (0..length as u32).partition(|&at| before[part.start + at as usize].get() == 0),
        "find: {}",
        case.name()
    );
}

#[test]
fn slice_routines_touch_their_slice_alone() {
    each_case!(check_slices);
}

fn check_matrices<S: Symbol>(case: &mut Case<S>) {
    let (width, stride, height, depth) =
        (case.length, case.length + case.offset, 1 + case.offset % 9, 1 + case.offset % 5);
    let (before, left) = (case.symbols(height * stride), case.symbols(height * depth));
    let right = case.symbols((height.max(depth) - 1) * stride + width);
    let expect = |entry: &dyn Fn(usize, usize) -> S| -> Vec<S> {
        (0..before.len())
            .map(|at| if at % stride < width { entry(at / stride, at % stride) } else { before[at] })
            .collect()
    };

    let mut out = before.clone();
    case.arithmetic.multiply(
        RowsMut::new(&mut out, stride),
        Rows::new(&left, depth),
        Rows::new(&right, stride),
        Shape { height, depth, width },
    );
    let product = |i: usize, x: usize| {
        (0..depth).fold(S::of(0), |sum, k| case.mul_add(sum, left[i * depth + k], right[k * stride + x]))
    };
    assert_eq!(out, expect(&product), "multiply: {}", case.name());

    let mut out = before.clone();
    case.arithmetic.add_scaled_columns(
        RowsMut::new(&mut out, stride),
        &right[..width],
        Rows::new(&right, stride),
        height,
    );
    assert_eq!(
        out,
        expect(&|i, x| case.mul_add(before[i * stride + x], right[x], right[i * stride + x])),
        "columns: {}",
        case.name()
    );

    let mut out = before.clone();
    case.arithmetic.copy(RowsMut::new(&mut out, stride), Rows::new(&right, stride), height, width);
    assert_eq!(out, expect(&|i, x| right[i * stride + x]), "copy: {}", case.name());

    let mut out = vec![S::of(1); width];
    case.arithmetic.convolve_columns(&mut out, Rows::new(&before, stride), Rows::new(&right, stride), height);
    let term = |x: usize| {
        (0..height)
            .fold(S::of(0), |sum, i| case.mul_add(sum, before[i * stride + x], right[(height - 1 - i) * stride + x]))
    };
    assert_eq!(out, (0..width).map(term).collect::<Vec<_>>(), "convolve: {}", case.name());
}

#[test]
fn matrix_routines_match_their_definitions() {
    each_case!(check_matrices);
}

fn check_transposes<S: Symbol>(arithmetic: &dyn Arithmetic<S>) {
    let lengths = || LENGTHS.into_iter().chain([7, 8, 9]);
    for (height, width) in lengths().flat_map(|height| lengths().map(move |width| (height, width))) {
        let from: Vec<S> = (0..height * (width + 3)).map(|at| S::of((at * 257 % 65521) as u16)).collect();
        let mut out = vec![S::of(255); width * (height + 5)];
        arithmetic.transpose(RowsMut::new(&mut out, height + 5), Rows::new(&from, width + 3), height, width);
        for (at, &symbol) in out.iter().enumerate() {
            let (column, row) = (at / (height + 5), at % (height + 5));
            assert_eq!(
                symbol,
                if row < height { from[row * (width + 3) + column] } else { S::of(255) },
                "{height}x{width}"
            );
        }
    }
}

#[test]
fn transposes_of_every_shape() {
    for (q, kernel) in
        [256, 512].into_iter().flat_map(|q| Kernel::available().into_iter().map(move |kernel| (q, kernel)))
    {
        by_width!(Field::new(q).unwrap().with_kernel(kernel).unwrap().arithmetic(), arithmetic => check_transposes(&**arithmetic));
    }
}

fn check_butterflies<S: Symbol>(case: &mut Case<S>) {
    if case.field.characteristic() != 2 {
        return;
    }
    let (levels, width) = (case.offset % 9, case.length.next_multiple_of(case.arithmetic.lanes()));
    let (twiddles, before) = (case.symbols(1 << levels), case.symbols(width << levels));
    for (forward, back, mix) in
        [(Butterfly::Evaluate, Butterfly::Interpolate, true), (Butterfly::ToNewton, Butterfly::FromNewton, false)]
    {
        let mut expected = before.clone();
        for half in (0..levels).rev().map(|level| 1 << level) {
            for low in (0..before.len()).filter(|at| (at / width) & half == 0) {
                let high = low + half * width;
                expected[low] = case.mul_add(expected[low], twiddles[low / width / half * half + half], expected[high]);
                expected[high] = case.mul_add(expected[high], S::of(mix.into()), expected[low]);
            }
        }
        let mut tile = before.clone();
        case.arithmetic.butterflies(forward, &mut tile, &twiddles);
        assert_eq!(tile, expected, "{forward:?}: {}", case.name());
        case.arithmetic.butterflies(back, &mut tile, &twiddles);
        assert_eq!(tile, before, "{back:?}: {}", case.name());
    }
    // Transposes: in each column, (Ax)·y = x·(A'y).
    let other = case.symbols(before.len());
    let (mut values, mut sums) = (before.clone(), other.clone());
    case.arithmetic.butterflies(Butterfly::Evaluate, &mut values, &twiddles);
    case.arithmetic.butterflies(Butterfly::PowerSums, &mut sums, &twiddles);
    for column in 0..width {
        let dot = |a: &[S], b: &[S]| {
            (column..a.len()).step_by(width).fold(S::of(0), |sum, at| case.mul_add(sum, a[at], b[at]))
        };
        assert_eq!(dot(&values, &other), dot(&before, &sums), "PowerSums: {}", case.name());
    }
}

#[test]
fn butterflies_match_one_level_at_a_time() {
    each_case!(check_butterflies);
}

#[test]
fn kernels_are_named_and_refused() {
    for kernel in Kernel::ALL {
        assert_eq!(kernel.to_string().to_uppercase().parse(), Ok(kernel));
        assert_eq!(Field::new(4).unwrap().with_kernel(kernel).is_ok(), Kernel::available().contains(&kernel));
    }
    assert!("sse".parse::<Kernel>().unwrap_err().to_string().contains("portable, neon, avx2, gfni"));
    #[cfg(target_arch = "aarch64")]
    assert_eq!(Kernel::best(), Kernel::Neon);
}

#[test]
fn marked_bytes_are_those_that_are_not_zero() {
    let rng = &mut ChaCha8Rng::seed_from_u64(9);
    for length in 0..200 {
        let bytes = Vec::from_iter((0..length).map(|_| [0, 0, 0, 1, 0x7f, 0x80, 0xff][rng.random_range(0..7)]));
        assert!(super::marked(&bytes).eq((0..length).filter(|&at| bytes[at] != 0)), "{bytes:?}");
    }
}
