//! The vector kernels: an instruction set, paired with a way to compute in a field.
//!
//! | Field | Up to 256 elements (`narrow`) | More (`wide`) |
//! |---|---|---|
//! | GF(2^e) | `nibbles`, `gfni` | `wide_binary`, `gfni` |
//! | GF(p) | `odd`, `planes` | `wide_prime` |
//! | GF(p^e) | `odd`, `planes` | `wide_digits` |

mod isa;
mod moves;
mod narrow;
mod nibbles;
mod odd;
mod planes;
mod table;
mod wide;
mod wide_binary;
mod wide_digits;
mod wide_prime;

#[cfg(target_arch = "x86_64")]
#[expect(unsafe_code)]
mod avx2;
#[cfg(target_arch = "x86_64")]
#[expect(unsafe_code)]
mod avx512;
#[cfg(target_arch = "x86_64")]
mod gfni;
#[cfg(target_arch = "aarch64")]
#[expect(unsafe_code)]
mod neon;

use std::sync::Arc;

use super::{Arithmetic, ByWidth, FieldArithmetic, Kernel, LogTables};
use isa::Isa;
use narrow::{ByteField, Narrow};
use odd::Odd;
use planes::{DigitPlanes, PrimeNibbles};
use wide::{Wide, WordField};
use wide_binary::{WideBinary, WideNibbles};
use wide_digits::WideDigits;
use wide_prime::WidePrime;

pub(super) fn is_available(kernel: Kernel) -> bool {
    match kernel {
        #[cfg(target_arch = "x86_64")]
        Kernel::Avx2 => avx2::Avx2::detect().is_some(),
        #[cfg(target_arch = "x86_64")]
        Kernel::Gfni => avx512::Avx512::detect().is_some(),
        #[cfg(target_arch = "aarch64")]
        Kernel::Neon => neon::Neon::detect().is_some(),
        _ => false,
    }
}

/// The routines of `kernel`, if it is a vector kernel that this processor runs, and that serves this field.
pub(super) fn arithmetic(kernel: Kernel, tables: &Arc<LogTables>) -> Option<FieldArithmetic> {
    match kernel {
        #[cfg(target_arch = "x86_64")]
        Kernel::Avx2 => by_shuffles(avx2::Avx2::detect()?, tables),
        #[cfg(target_arch = "x86_64")]
        Kernel::Gfni => {
            let isa = avx512::Avx512::detect()?;
            match tables.order {
                _ if tables.characteristic != 2 => odd_field(isa, tables),
                ..=256 => Some(narrow(isa, gfni::Gfni::new(tables))),
                _ => Some(wide(isa, WideBinary::new(tables, gfni::WideGfni::new(tables)))),
            }
        }
        #[cfg(target_arch = "aarch64")]
        Kernel::Neon => by_shuffles(neon::Neon::detect()?, tables),
        _ => None,
    }
}

fn by_shuffles<I: Isa>(isa: I, tables: &Arc<LogTables>) -> Option<FieldArithmetic> {
    Some(match tables.order {
        _ if tables.characteristic != 2 => return odd_field(isa, tables),
        ..=256 => narrow(isa, nibbles::Nibbles::new(tables)),
        257..=4096 => wide(isa, WideBinary::new(tables, WideNibbles::<3>::new(tables))),
        _ => wide(isa, WideBinary::new(tables, WideNibbles::<4>::new(tables))),
    })
}

fn odd_field<I: Isa>(isa: I, tables: &Arc<LogTables>) -> Option<FieldArithmetic> {
    let p = tables.characteristic;
    let q = tables.order;
    // The first test is of constants, so that an instruction set with long tables compiles no planes.
    if const { 2 * I::LOOKUP < 256 } && (2 * I::LOOKUP..=256).contains(&q) {
        return Some(match planes::radix(p).pow(2) {
            _ if p == q => narrow(isa, PrimeNibbles::new(tables)),
            two_planes if two_planes >= q => narrow(isa, DigitPlanes::<2>::new(tables)),
            _ => narrow(isa, DigitPlanes::<3>::new(tables)),
        });
    }
    Some(match (q.ilog(p), q) {
        (1, ..=256) => narrow(isa, Odd::<true>::new(tables)),
        (_, ..=256) => narrow(isa, Odd::<false>::new(tables)),
        (1, ..0x8000) => wide(isa, WidePrime::<true>::new(tables)),
        (1, _) => wide(isa, WidePrime::<false>::new(tables)),
        (2, _) => wide(isa, WideDigits::<2>::new(tables)),
        (3, _) => wide(isa, WideDigits::<3>::new(tables)),
        (4, _) => wide(isa, WideDigits::<4>::new(tables)),
        (5, _) => wide(isa, WideDigits::<5>::new(tables)),
        (6, _) => wide(isa, WideDigits::<6>::new(tables)),
        // With more digits, the tables of the portable kernel are as fast.
        _ => return None,
    })
}

fn narrow<I: Isa>(isa: I, field: impl ByteField<I>) -> FieldArithmetic {
    ByWidth::Byte(Arc::new(Narrow { isa, field }) as Arc<dyn Arithmetic<u8>>)
}

fn wide<I: Isa>(isa: I, field: impl WordField<I>) -> FieldArithmetic {
    ByWidth::Wide(Arc::new(Wide { isa, field }) as Arc<dyn Arithmetic<u16>>)
}
