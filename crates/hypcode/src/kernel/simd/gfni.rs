//! GF(2^e) by GFNI: multiplying by an element is an 8 × 8 matrix of bits, which one instruction applies.

use super::{
    Isa, LogTables,
    avx512::Avx512,
    narrow::{ByteField, plain_bytes},
    table::Logarithms,
    wide_binary::{Multiplier, Planes, byte_indices, bytes, tabulate},
};

type Bytes = <Avx512 as Isa>::Bytes;

pub(super) struct Gfni {
    matrices: [u64; 256],
    product: Product,
}

/// How two vectors are multiplied.
#[expect(clippy::large_enum_variant, reason = "there is one for each field")]
enum Product {
    /// In the field of AES, which the processor knows, for the fields that embed in it.
    Embedded {
        there: u64,
        back: u64,
    },
    ByLogarithms(Logarithms),
}

impl Gfni {
    pub fn new(tables: &LogTables) -> Self {
        let mul =
            |a: usize, b: u8| if a.max(b.into()) < tables.order { tables.mul(a as u16, b.into()) as u8 } else { 0 };
        Self {
            matrices: std::array::from_fn(|element| matrix(|bit| mul(element, bit))),
            product: embedding(tables).unwrap_or_else(|| Product::ByLogarithms(Logarithms::new(tables))),
        }
    }
}

/// The matrix of a linear map on bytes: output bit i is the parity of the input under byte 7 − i.
fn matrix(map: impl Fn(u8) -> u8) -> u64 {
    let images = [0, 1, 2, 3, 4, 5, 6, 7].map(|bit| map(1 << bit));
    u64::from_be_bytes(std::array::from_fn(|out| (0..8).map(|bit| (images[bit] >> out & 1) << bit).sum()))
}

/// Embeds the field in that of AES, if its degree divides 8, by finding an image for its generator.
fn embedding(tables: &LogTables) -> Option<Product> {
    let q = tables.order;
    if 255 % (q - 1) != 0 {
        return None;
    }
    let image = (1..=255).find_map(|generator| {
        let mut image = [0; 256];
        let mut power = 1;
        for log in 0..q - 1 {
            image[usize::from(tables.exp(log))] = power;
            power = aes_mul(power, generator);
        }
        // A multiplicative map that respects adding 1 respects all sums.
        (power == 1 && (0..q).all(|a| image[a ^ 1] == image[a] ^ 1)).then_some(image)
    })?;
    // Any linear map that undoes the embedding serves: send a complement of the image to zero.
    let mut preimage = [None; 256];
    (0..q).for_each(|a| preimage[usize::from(image[a])] = Some(a as u8));
    while let Some(outside) = preimage.iter().position(Option::is_none) {
        preimage = std::array::from_fn(|byte| preimage[byte].or(preimage[byte ^ outside]));
    }
    Some(Product::Embedded {
        there: matrix(|bit| image[usize::from(bit)]),
        back: matrix(|bit| preimage[usize::from(bit)].unwrap_or(0)),
    })
}

/// The product modulo x^8 + x^4 + x^3 + x + 1.
fn aes_mul(a: u8, b: u8) -> u8 {
    (0..8).rev().fold(0, |sum: u8, bit| (sum << 1) ^ ((sum >> 7) * 0x1b) ^ ((b >> bit & 1) * a))
}

impl ByteField<Avx512> for Gfni {
    plain_bytes!(Avx512);
    type Factor = u64;
    const BINARY: bool = true;

    fn cycles(&self) -> [f32; 3] {
        [1.5, if matches!(self.product, Product::Embedded { .. }) { 4.0 } else { 8.0 }, 1.0]
    }

    #[inline(always)]
    fn add(&self, isa: Avx512, a: Bytes, b: Bytes) -> Bytes {
        isa.xor(a, b)
    }

    #[inline(always)]
    fn factor(&self, _: Avx512, element: u8) -> u64 {
        self.matrices[usize::from(element)]
    }

    #[inline(always)]
    fn times(&self, isa: Avx512, matrix: u64, vector: Bytes) -> Bytes {
        isa.apply(matrix, vector)
    }

    #[inline(always)]
    fn mul(&self, isa: Avx512, a: Bytes, b: Bytes) -> Bytes {
        match &self.product {
            &Product::Embedded { there, back } => {
                isa.apply(back, isa.aes_mul(isa.apply(there, a), isa.apply(there, b)))
            }
            Product::ByLogarithms(logarithms) => logarithms.mul(isa, a, b),
        }
    }
}

/// For symbols of 16 bits: a matrix to each plane from each.
pub(super) struct WideGfni(Vec<[[u64; 2]; 2]>);

impl WideGfni {
    pub fn new(tables: &LogTables) -> Self {
        Self(tabulate(tables, bytes(), |product| {
            [0, 1].map(|to| [0, 8].map(|shift| matrix(|bit| product(usize::from(bit) << shift)[to])))
        }))
    }
}

impl Multiplier<Avx512> for WideGfni {
    type Factor = [[u64; 2]; 2];
    const CYCLES: [f32; 2] = [5.0, 4.0];

    #[inline(always)]
    fn factor(&self, _: Avx512, element: u16) -> Self::Factor {
        let [low, high] = byte_indices(element);
        let a = &self.0[low];
        let b = &self.0[high];
        [[a[0][0] ^ b[0][0], a[0][1] ^ b[0][1]], [a[1][0] ^ b[1][0], a[1][1] ^ b[1][1]]]
    }

    #[inline(always)]
    fn times(&self, isa: Avx512, [to_low, to_high]: Self::Factor, [low, high]: Planes<Avx512>) -> Planes<Avx512> {
        [
            isa.xor(isa.apply(to_low[0], low), isa.apply(to_low[1], high)),
            isa.xor(isa.apply(to_high[0], low), isa.apply(to_high[1], high)),
        ]
    }
}
