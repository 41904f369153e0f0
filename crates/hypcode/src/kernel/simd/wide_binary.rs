//! GF(2^e) past 256, on a plane of the symbols' low bytes and a plane of their high bytes.
//!
//! Multiplying by an element is linear in the symbol, so it is a map from each plane to each. It is linear in the element
//! too, so its tables are the XOR of those of the element's two bytes, and 512 of them do for the whole field.

use super::{Isa, LogTables, wide::WordField};

pub(super) type Planes<I> = [<I as Isa>::Bytes; 2];

/// A way to multiply planes by an element.
pub(super) trait Multiplier<I: Isa>: Send + Sync + 'static {
    type Factor: Copy;
    /// About the cycles for a product, and for a factor.
    const CYCLES: [f32; 2];

    fn factor(&self, isa: I, element: u16) -> Self::Factor;
    fn times(&self, isa: I, factor: Self::Factor, planes: Planes<I>) -> Planes<I>;
}

/// What `make` builds from the product by each of these elements, which it is given as bytes.
pub(super) fn tabulate<T>(
    tables: &LogTables,
    elements: impl Iterator<Item = usize>,
    make: impl Fn(&dyn Fn(usize) -> [u8; 2]) -> T,
) -> Vec<T> {
    let product = |a: usize, b: usize| if a.max(b) < tables.order { tables.mul(a as u16, b as u16) } else { 0 };
    elements.map(|element| make(&|other| product(element, other).to_le_bytes())).collect()
}

/// Each value of an element's low byte, and then of its high byte.
pub(super) fn bytes() -> impl Iterator<Item = usize> {
    (0..256).chain((0..256).map(|high| high << 8))
}

/// Where an element's two are among them.
#[inline(always)]
pub(super) fn byte_indices(element: u16) -> [usize; 2] {
    [usize::from(element & 0xff), 256 + usize::from(element >> 8)]
}

/// By shuffles, for symbols of so many nibbles.
///
/// With three nibbles, the field is small enough to keep the tables of every element.
pub(super) struct WideNibbles<const NIBBLES: usize>(Vec<Multiples<NIBBLES>>);

/// For each nibble of a symbol, the low and the high bytes of its products.
#[repr(align(32))]
struct Multiples<const NIBBLES: usize>([[[u8; 16]; 2]; NIBBLES]);

impl<const NIBBLES: usize> WideNibbles<NIBBLES> {
    pub fn new(tables: &LogTables) -> Self {
        use std::array::from_fn;
        let make = |product: &dyn Fn(usize) -> [u8; 2]| {
            Multiples(from_fn(|nibble| from_fn(|plane| from_fn(|value| product(value << (4 * nibble))[plane]))))
        };
        Self(if NIBBLES == 3 { tabulate(tables, 0..tables.order, make) } else { tabulate(tables, bytes(), make) })
    }
}

impl<I: Isa, const NIBBLES: usize> Multiplier<I> for WideNibbles<NIBBLES> {
    type Factor = [Planes<I>; NIBBLES];
    const CYCLES: [f32; 2] = [2.0 * NIBBLES as f32 + 1.0, if NIBBLES == 3 { 3.0 } else { 8.0 }];

    #[inline(always)]
    fn factor(&self, isa: I, element: u16) -> Self::Factor {
        let [low, high] = if NIBBLES == 3 { [element.into(), 0] } else { byte_indices(element) };
        let low = &self.0[low].0;
        let high = &self.0[high].0;
        let mut factor = [[isa.splat(0); 2]; NIBBLES];
        for nibble in 0..NIBBLES {
            for plane in 0..2 {
                let high = if NIBBLES == 3 { isa.splat(0) } else { isa.repeat(&high[nibble][plane]) };
                factor[nibble][plane] = isa.xor(isa.repeat(&low[nibble][plane]), high);
            }
        }
        factor
    }

    #[inline(always)]
    fn times(&self, isa: I, factor: Self::Factor, [low, high]: Planes<I>) -> Planes<I> {
        let low = isa.nibbles(low);
        let high = if NIBBLES == 4 { isa.nibbles(high) } else { (high, high) };
        let (nibbles, mut product) = ([low.0, low.1, high.0, high.1], [isa.splat(0); 2]);
        for nibble in 0..NIBBLES {
            for plane in 0..2 {
                product[plane] = isa.xor(product[plane], isa.shuffle(factor[nibble][plane], nibbles[nibble]));
            }
        }
        product
    }
}

pub(super) struct WideBinary<M> {
    multiplier: M,
    degree: u32,
    /// The element x^e.
    overflow: u16,
}

impl<M> WideBinary<M> {
    pub fn new(tables: &LogTables, multiplier: M) -> Self {
        Self { multiplier, degree: tables.order.ilog2(), overflow: tables.mul(2, (tables.order / 2) as u16) }
    }
}

/// The low and the high word of the product of polynomials over GF(2), by integer products.
///
/// With only every third bit of each factor set, a place of their integer product sums six terms at most. Its carries
/// then stay in the two bits above it, and its own bit is their XOR.
#[inline(always)]
fn carryless<I: Isa>(isa: I, a: I::Bytes, b: I::Bytes) -> [I::Bytes; 2] {
    let thirds = [isa.splat_words(0x9249), isa.splat_words(0x2492), isa.splat_words(0x4924)];
    let mut product = [isa.splat(0); 2];
    for place in 0..3 {
        let [mut low, mut high] = [isa.splat(0); 2];
        for i in 0..3 {
            let a = isa.and(a, thirds[i]);
            let b = isa.and(b, thirds[(3 + place - i) % 3]);
            low = isa.xor(low, isa.mul_low(a, b));
            high = isa.xor(high, isa.mul_high(a, b));
        }
        product[0] = isa.xor(product[0], isa.and(low, thirds[place]));
        // The high word starts at bit 16, which is 1 modulo 3.
        product[1] = isa.xor(product[1], isa.and(high, thirds[(place + 2) % 3]));
    }
    product
}

impl<I: Isa, M: Multiplier<I>> WordField<I> for WideBinary<M> {
    type Vector = Planes<I>;
    type Factor = M::Factor;

    const WORDS: usize = 2;
    const SIZE: usize = 2;
    const BINARY: bool = true;

    fn cycles(&self) -> [f32; 3] {
        [M::CYCLES[0], M::CYCLES[0] + 34.0, M::CYCLES[1]]
    }

    #[inline(always)]
    fn unpack(&self, isa: I, [first, second]: [I::Bytes; 2]) -> Planes<I> {
        isa.separate(first, second).into()
    }

    #[inline(always)]
    fn pack(&self, isa: I, [low, high]: Planes<I>) -> [I::Bytes; 2] {
        isa.interleave(low, high).into()
    }

    #[inline(always)]
    fn add(&self, isa: I, a: Planes<I>, b: Planes<I>) -> Planes<I> {
        [isa.xor(a[0], b[0]), isa.xor(a[1], b[1])]
    }

    #[inline(always)]
    fn factor(&self, isa: I, element: u16) -> M::Factor {
        self.multiplier.factor(isa, element)
    }

    #[inline(always)]
    fn times(&self, isa: I, factor: M::Factor, vector: Planes<I>) -> Planes<I> {
        self.multiplier.times(isa, factor, vector)
    }

    #[inline(always)]
    fn mul(&self, isa: I, a: Planes<I>, b: Planes<I>) -> Planes<I> {
        let a = self.pack(isa, a);
        let b = self.pack(isa, b);
        let mut low = a;
        let mut high = a;
        for register in 0..2 {
            // With b at the top of its word, the high word of the product is the part from x^e on.
            let b = isa.mul_low(b[register], isa.splat_words(1 << (16 - self.degree)));
            [low[register], high[register]] = carryless(isa, a[register], b);
            if self.degree < 16 {
                low[register] = isa.mul_high(low[register], isa.splat_words(1 << self.degree));
            }
        }
        let reduced = self.times(isa, self.factor(isa, self.overflow), self.unpack(isa, high));
        self.add(isa, self.unpack(isa, low), reduced)
    }
}
