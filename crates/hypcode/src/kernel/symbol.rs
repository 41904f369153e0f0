//! The two widths that a symbol is stored in.

use std::fmt::Debug;

use super::Buffer;

/// A type that stores field elements: `u8` for fields of up to 256 elements, `u16` for any.
///
/// The reusable [`Encoder`](crate::Encoder) and [`Corrector`](crate::Corrector) take both. Bytes are faster.
pub trait Symbol: Stored + Copy + Default + Ord + Debug + Into<u16> + Send + Sync + 'static {}

impl Symbol for u8 {}
impl Symbol for u16 {}

/// The private side of [`Symbol`], which also seals it.
pub trait Stored: Sized {
    /// How many values the type holds.
    const VALUES: usize;

    fn of(element: u16) -> Self;
    fn get(self) -> u16;
    fn tag(symbols: &[Self]) -> Symbols<'_>;
    fn untag<'a>(symbols: Symbols<'a>) -> Option<&'a [Self]>;
    fn tag_mut(symbols: &mut [Self]) -> SymbolsMut<'_>;
    fn untag_mut<'a>(symbols: SymbolsMut<'a>) -> Option<&'a mut [Self]>;
}

/// A value made for symbols of one width or the other.
#[derive(Clone, Debug)]
pub enum ByWidth<B, W> {
    Byte(B),
    Wide(W),
}

/// Symbols of either width.
///
/// A generic public function hands its word on as these. Otherwise all that it calls would be compiled again in each
/// crate that uses it.
pub type Symbols<'a> = ByWidth<&'a [u8], &'a [u16]>;
pub type SymbolsMut<'a> = ByWidth<&'a mut [u8], &'a mut [u16]>;

/// Evaluates one expression on whichever width is there; `map` wraps the result in the same width.
macro_rules! by_width {
    (map $value:expr, $name:pat => $body:expr) => {
        match $value {
            $crate::kernel::ByWidth::Byte($name) => $crate::kernel::ByWidth::Byte($body),
            $crate::kernel::ByWidth::Wide($name) => $crate::kernel::ByWidth::Wide($body),
        }
    };
    ($value:expr, $name:pat => $body:expr) => {
        match $value {
            $crate::kernel::ByWidth::Byte($name) => $body,
            $crate::kernel::ByWidth::Wide($name) => $body,
        }
    };
}
pub(crate) use by_width;

macro_rules! stored {
    ($type:ty, $variant:ident) => {
        impl Stored for $type {
            const VALUES: usize = 1 << <$type>::BITS;

            #[inline(always)]
            fn of(element: u16) -> Self {
                element as $type
            }

            #[inline(always)]
            fn get(self) -> u16 {
                self.into()
            }

            fn tag(symbols: &[Self]) -> Symbols<'_> {
                ByWidth::$variant(symbols)
            }

            fn untag<'a>(symbols: Symbols<'a>) -> Option<&'a [Self]> {
                if let ByWidth::$variant(symbols) = symbols { Some(symbols) } else { None }
            }

            fn tag_mut(symbols: &mut [Self]) -> SymbolsMut<'_> {
                ByWidth::$variant(symbols)
            }

            fn untag_mut<'a>(symbols: SymbolsMut<'a>) -> Option<&'a mut [Self]> {
                if let ByWidth::$variant(symbols) = symbols { Some(symbols) } else { None }
            }
        }
    };
}
stored!(u8, Byte);
stored!(u16, Wide);

/// Copies symbols from one width to another.
#[inline]
pub fn convert<S: Symbol, T: Symbol>(to: &mut [T], from: &[S]) {
    if let Some(from) = T::untag(S::tag(from)) {
        to.copy_from_slice(from);
    } else {
        to.iter_mut().zip(from).for_each(|(to, from)| *to = T::of(from.get()));
    }
}

/// The symbols in the width that holds any.
pub fn widened<S: Symbol>(symbols: &[S]) -> Vec<u16> {
    symbols.iter().map(|symbol| symbol.get()).collect()
}

/// An element as a symbol, which must be wide enough for it.
#[inline]
pub fn narrowed<S: Symbol>(element: u16) -> S {
    S::of(element)
}

/// `symbols` in the width `T`, copied to `spare` only if they have the other.
pub(crate) fn read_as<'a, S: Symbol, T: Symbol>(symbols: &'a [S], spare: &'a mut Buffer<T>) -> &'a [T] {
    T::untag(S::tag(symbols)).unwrap_or_else(|| {
        spare.assign(symbols);
        spare
    })
}

/// Lets `edit` change `symbols` in the width `T`, through `spare` only if they have the other.
pub(crate) fn write_as<S: Symbol, T: Symbol, R>(
    symbols: &mut [S],
    spare: &mut Buffer<T>,
    edit: impl FnOnce(&mut [T]) -> R,
) -> R {
    if let Some(symbols) = T::untag_mut(S::tag_mut(symbols)) {
        return edit(symbols);
    }
    read_as(symbols, spare);
    let result = edit(spare);
    convert(symbols, spare);
    result
}

/// The indices of the bytes that are not zero, in order. It is quick where those are few and lie anywhere.
#[inline]
pub(crate) fn marked(bytes: &[u8]) -> impl Iterator<Item = usize> {
    const LOW_BITS: u64 = u64::from_ne_bytes([0x7f; 8]);
    // The product with this gathers the top bits of eight bytes in the last.
    const GATHER: u64 = 0x0002_0408_1020_4081;

    let bits_of = |eight: [u8; 8]| {
        let eight = u64::from_le_bytes(eight);
        ((((eight & LOW_BITS) + LOW_BITS) | eight) & !LOW_BITS).wrapping_mul(GATHER) >> 56
    };
    bytes.chunks(64).enumerate().flat_map(move |(index, run)| {
        let (eights, rest) = run.as_chunks();
        let last = rest.iter().rev().fold(0, |bits, &byte| bits << 1 | u64::from(byte != 0));
        let mut bits = eights.iter().rev().fold(last, |bits, &eight| bits << 8 | bits_of(eight));
        std::iter::from_fn(move || {
            let lowest = (bits != 0).then(|| 64 * index + bits.trailing_zeros() as usize);
            bits &= bits.wrapping_sub(1);
            lowest
        })
    })
}

/// Whether every symbol is zero.
#[inline]
pub(crate) fn is_zero<S: Symbol>(symbols: &[S]) -> bool {
    // No early exit within a chunk, so that the compiler can vectorise it.
    symbols.chunks(64).all(|chunk| chunk.iter().copied().fold(S::default(), S::max) == S::default())
}
