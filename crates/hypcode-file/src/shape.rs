//! The code of a parity file.

use std::sync::LazyLock;

use hypcode::{Code, Family, Field, Grid, Kernel};

/// GF(256) on its Conway polynomial.
pub(crate) static BYTES: LazyLock<Field> = LazyLock::new(|| Field::new(256).expect("256 is a prime power"));

/// The same on a kernel of the caller's choice.
pub(crate) fn bytes_on(kernel: Option<Kernel>) -> hypcode::Result<Field> {
    kernel.map_or_else(|| Ok(BYTES.clone()), |kernel| BYTES.with_kernel(kernel))
}

/// The share of the checks that the columns get for themselves. At the default overhead it gives them six each, the
/// most that leaves a distance above 500.
const COLUMN_SHARE: f64 = 0.47;

/// The fewest checks in a word, however short the file.
const MIN_CHECKS: usize = 16;

/// A hyperbolic code on a grid of bytes, cut down so that every column has checks of its own.
///
/// A run of damage fills whole rows, and so costs each column little.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    pub rows: u16,
    pub columns: u16,
    pub column_checks: u16,
    pub distance: u32,
}

impl Shape {
    /// The shape whose words fit a file best, with checks that are `overhead` times its length.
    pub fn choose(length: u64, overhead: f64) -> Self {
        let most = (65536.0 / (1.0 + overhead)) as u64;
        let message = length.div_ceil(length.div_ceil(most).max(1)).max(1) as usize;
        let checks = ((message as f64 * overhead) as usize).max(MIN_CHECKS);
        let columns = (message + checks - 1).isqrt() + 1;
        let shape = |distance: &u32| Self {
            rows: (message + checks).div_ceil(columns) as u16,
            columns: columns as u16,
            column_checks: (COLUMN_SHARE * checks as f64 / columns as f64) as u16,
            distance: *distance,
        };
        let distances: Vec<u32> = (1..=checks as u32 + 1).collect();
        let fits = |distance: &u32| {
            shape(distance).code(&BYTES).is_some_and(|code| code.length() - code.dimension() <= checks)
        };
        shape(&distances[distances.partition_point(fits) - 1])
    }

    /// The code, unless the numbers describe none.
    pub fn code(self, field: &Field) -> Option<Code> {
        let (rows, columns) = (usize::from(self.rows), usize::from(self.columns));
        let grid = Grid::with_sides(field, &[rows, columns]).ok()?;
        let corner = [rows.checked_sub(usize::from(self.column_checks) + 1)?, columns - 1];
        let hyperbolic = Code::new(&grid, Family::Hyperbolic { d: self.distance as usize }).ok()?;
        hyperbolic.intersection(&Code::from_exponents(&grid, [corner]).ok()?.closure()).ok()
    }
}
