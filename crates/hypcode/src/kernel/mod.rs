//! Arithmetic on slices and matrices of symbols, and the only place with `unsafe`.
//!
//! Three traits stack up. [`Isa`](isa::Isa) is an instruction set's operations on bytes. [`Lanes`](lanes::Lanes) is a
//! field's arithmetic on one vector, built from those. [`Arithmetic`] is what the rest of the library calls; it is
//! written once, over `Lanes`.

mod arithmetic;
mod buffer;
mod butterfly;
mod costs;
mod lanes;
mod log_tables;
mod portable;
mod product;
mod routines;
mod symbol;

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod simd;

#[cfg(test)]
mod tests;

use std::{fmt, str::FromStr, sync::Arc};

pub(crate) use arithmetic::{Arithmetic, Rows, RowsMut, Shape};
pub(crate) use buffer::{Buffer, CACHE_LINE};
pub(crate) use butterfly::Butterfly;
pub(crate) use costs::{CALL, Costs, SCALAR};
pub(crate) use lanes::MAX_LANES;
pub(crate) use log_tables::LogTables;
pub(crate) use symbol::{ByWidth, Symbols, SymbolsMut, by_width, is_zero, marked, read_as, write_as};
pub use symbol::{Symbol, convert, narrowed, widened};

use crate::error::{Error, Result, find_named};

/// The instruction set that does the arithmetic. All give the same results.
///
/// A field takes the best one that the processor has. The vector kernels serve every field but GF(3^7) to GF(3^10).
///
/// ```
/// use hypcode::{Code, Kernel};
///
/// let code = Code::hyperbolic(32, 257, 2)?;
/// assert_eq!(code.field().kernel(), Kernel::best());
/// assert_eq!(code.with_kernel(Kernel::Portable)?.field().kernel(), Kernel::Portable);
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kernel {
    /// `portable`: logarithm tables, on any processor.
    Portable,
    /// `neon`: 16 bytes at a time on 64-bit Arm.
    Neon,
    /// `avx2`: 32 bytes at a time on x86-64.
    Avx2,
    /// `gfni`: 64 bytes at a time on x86-64 with GFNI and AVX-512 (BW and VBMI).
    Gfni,
}

impl Kernel {
    const ALL: [Self; 4] = [Self::Portable, Self::Neon, Self::Avx2, Self::Gfni];

    /// The kernels that this processor can run, slowest first.
    pub fn available() -> Vec<Self> {
        Self::ALL.into_iter().filter(|kernel| kernel.is_available()).collect()
    }

    /// The fastest kernel that this processor can run.
    pub fn best() -> Self {
        Self::ALL.into_iter().rfind(|kernel| kernel.is_available()).unwrap_or(Self::Portable)
    }

    fn is_available(self) -> bool {
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        if simd::is_available(self) {
            return true;
        }
        self == Self::Portable
    }

    pub(crate) fn check_available(self) -> Result<()> {
        if self.is_available() {
            return Ok(());
        }
        let reason = format!("this processor runs {}", list(&Self::available()));
        Err(Error::unsupported(format!("the {self} kernel"), reason))
    }

    /// This kernel and its routines for a field; or the portable one, if this one has none.
    pub(crate) fn arithmetic(self, tables: &Arc<LogTables>) -> (Self, FieldArithmetic) {
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        if let Some(arithmetic) = simd::arithmetic(self, tables) {
            return (self, arithmetic);
        }
        match tables.order {
            ..=256 => (Self::Portable, ByWidth::Byte(portable::arithmetic(tables))),
            _ => (Self::Portable, ByWidth::Wide(portable::arithmetic(tables))),
        }
    }
}

/// A field's routines, in the narrowest width that holds its elements.
pub(crate) type FieldArithmetic = ByWidth<Arc<dyn Arithmetic<u8>>, Arc<dyn Arithmetic<u16>>>;

fn list(kernels: &[Kernel]) -> String {
    kernels.iter().map(Kernel::to_string).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Portable => "portable",
            Self::Neon => "neon",
            Self::Avx2 => "avx2",
            Self::Gfni => "gfni",
        })
    }
}

impl FromStr for Kernel {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        find_named("kernel", &Self::ALL, name)
    }
}
