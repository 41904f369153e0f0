//! Every kernel against scalar arithmetic, over fields, lengths and offsets.

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};

use super::*;
use crate::field::Field;

const LENGTHS: [usize; 14] = [1, 2, 15, 16, 17, 31, 32, 33, 63, 64, 65, 127, 129, 200];

struct Case<'a> {
    field: &'a Field,
    arithmetic: &'a dyn Arithmetic<u8>,
    rng: ChaCha8Rng,
    length: usize,
    offset: usize,
}

impl Case<'_> {
    /// One symbol in four is zero, which the logarithms treat apart.
    fn symbols(&mut self, count: usize) -> Vec<u8> {
        let q = self.field.order();
        (0..count).map(|_| if self.rng.random_ratio(1, 4) { 0 } else { self.rng.random_range(0..q) as u8 }).collect()
    }

    fn mul_add(&self, sum: u8, a: u8, b: u8) -> u8 {
        self.field.add(sum.into(), self.field.mul(a.into(), b.into())) as u8
    }

    fn name(&self) -> String {
        format!("{} on {}, length {}, offset {}", self.field, self.field.kernel(), self.length, self.offset)
    }
}

/// Every field of at most 256 elements on every kernel.
fn fields() -> impl Iterator<Item = Field> {
    let aes = Field::with_modulus(256, &[1, 1, 0, 1, 1, 0, 0, 0, 1]);
    let fields = (2..=256).map(Field::new).chain([aes]).flatten();
    fields.flat_map(|field| Kernel::available().into_iter().map(move |kernel| field.with_kernel(kernel).unwrap()))
}

fn byte_arithmetic(field: &Field) -> &dyn Arithmetic<u8> {
    let ByWidth::Byte(arithmetic) = field.arithmetic() else { panic!("{field} is not stored in bytes") };
    &**arithmetic
}

fn each_case(check: impl Fn(&mut Case)) {
    for field in fields() {
        for (index, length) in LENGTHS.into_iter().enumerate() {
            let rng = ChaCha8Rng::seed_from_u64((field.order() * 1000 + length) as u64);
            check(&mut Case {
                field: &field,
                arithmetic: byte_arithmetic(&field),
                rng,
                length,
                offset: (index * 7 + field.order()) % 64,
            });
        }
    }
}

#[test]
fn every_sum_and_product_is_right() {
    for field in fields() {
        let (arithmetic, q) = (byte_arithmetic(&field), field.order());
        let all: Vec<u8> = (0..q).map(|element| element as u8).collect();
        for a in 0..q as u16 {
            let constant = vec![a as u8; q];
            let [mut sums, mut scaled, mut products] = [all.clone(), all.clone(), all.clone()];
            arithmetic.add_scaled(&mut sums, 1, &constant);
            arithmetic.scale(&mut scaled, a);
            arithmetic.convolve_columns(&mut products, Rows::new(&all, 0), Rows::new(&constant, 0), 1);
            for b in 0..q {
                let (sum, product) = (field.add(a, b as u16) as u8, field.mul(a, b as u16) as u8);
                assert_eq!(
                    (sums[b], scaled[b], products[b]),
                    (sum, product, product),
                    "{a}, {b} in {field} on {}",
                    field.kernel()
                );
            }
        }
    }
}

#[test]
fn slice_routines_touch_their_slice_alone() {
    each_case(|case| {
        let (length, part) = (case.length, case.offset..case.offset + case.length);
        let (before, term, factor) = (case.symbols(part.end + 70), case.symbols(length), case.symbols(1)[0]);
        let mut expected = before.clone();
        part.clone().zip(&term).for_each(|(at, &term)| expected[at] = case.mul_add(before[at], factor, term));

        let mut out = before.clone();
        case.arithmetic.add_scaled(&mut out[part.clone()], factor.into(), &term);
        assert_eq!(out, expected, "add_scaled: {}", case.name());

        out[part.clone()].fill(1);
        case.arithmetic.sum_scaled(&mut out[part.clone()], &before[part.start..], factor.into(), &term);
        assert_eq!(out, expected, "sum_scaled: {}", case.name());

        let dot = term.iter().zip(&before[part.start..]).fold(0, |sum, (&a, &b)| case.mul_add(sum, a, b));
        assert_eq!(case.arithmetic.dot(&term, &before[part.start..]), u16::from(dot), "dot: {}", case.name());

        let (mut zeros, mut others) = (Vec::new(), Vec::new());
        case.arithmetic.find_zeros(&before[part.start..], length, &mut zeros);
        case.arithmetic.find_nonzeros(&before[part.start..], length, &mut others);
        assert_eq!(
            (zeros, others),
            (0..length as u32).partition(|&at| before[part.start + at as usize] == 0),
            "find: {}",
            case.name()
        );
    });
}

#[test]
fn matrix_routines_match_their_definitions() {
    each_case(|case| {
        let (width, stride, height, depth) =
            (case.length, case.length + case.offset, 1 + case.offset % 9, 1 + case.offset % 5);
        let (before, left) = (case.symbols(height * stride), case.symbols(height * depth));
        let right = case.symbols((height.max(depth) - 1) * stride + width);
        let expect = |entry: &dyn Fn(usize, usize) -> u8| -> Vec<u8> {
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
            (0..depth).fold(0, |sum, k| case.mul_add(sum, left[i * depth + k], right[k * stride + x]))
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

        let mut out = vec![1; width];
        case.arithmetic.convolve_columns(&mut out, Rows::new(&before, stride), Rows::new(&right, stride), height);
        let term = |x: usize| {
            (0..height)
                .fold(0, |sum, i| case.mul_add(sum, before[i * stride + x], right[(height - 1 - i) * stride + x]))
        };
        assert_eq!(out, (0..width).map(term).collect::<Vec<_>>(), "convolve: {}", case.name());
    });
}

#[test]
fn transposes_of_every_shape() {
    for field in fields().filter(|field| field.order() == 256) {
        for (height, width) in LENGTHS.into_iter().flat_map(|height| LENGTHS.map(|width| (height, width))) {
            let from: Vec<u8> = (0..height * (width + 3)).map(|at| (at % 251) as u8).collect();
            let mut out = vec![255; width * (height + 5)];
            byte_arithmetic(&field).transpose(
                RowsMut::new(&mut out, height + 5),
                Rows::new(&from, width + 3),
                height,
                width,
            );
            for (at, &symbol) in out.iter().enumerate() {
                let (column, row) = (at / (height + 5), at % (height + 5));
                assert_eq!(
                    symbol,
                    if row < height { from[row * (width + 3) + column] } else { 255 },
                    "{height}x{width} on {}",
                    field.kernel()
                );
            }
        }
    }
}

#[test]
fn butterflies_match_one_level_at_a_time() {
    each_case(|case| {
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
                    expected[low] =
                        case.mul_add(expected[low], twiddles[low / width / half * half + half], expected[high]);
                    expected[high] ^= if mix { expected[low] } else { 0 };
                }
            }
            let mut tile = before.clone();
            case.arithmetic.butterflies(forward, &mut tile, &twiddles);
            assert_eq!(tile, expected, "{forward:?}: {}", case.name());
            case.arithmetic.butterflies(back, &mut tile, &twiddles);
            assert_eq!(tile, before, "{back:?}: {}", case.name());
        }
    });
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
