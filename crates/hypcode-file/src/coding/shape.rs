//! The code of a parity file.

use std::sync::LazyLock;

use hypcode::{Code, Family, Field, Grid, Kernel};

/// GF(256) on its Conway polynomial.
pub(crate) static BYTES: LazyLock<Field> = LazyLock::new(|| Field::new(256).expect("256 is a prime power"));

/// The same on a kernel of the caller's choice.
pub(crate) fn bytes_on(kernel: Option<Kernel>) -> hypcode::Result<Field> {
    kernel.map_or_else(|| Ok(BYTES.clone()), |kernel| BYTES.with_kernel(kernel))
}

/// The longest side of a grid.
const SIDE: usize = 256;

/// The share of the checks that the columns get for themselves in format 1. At the default overhead it gives them six
/// each, the most that leaves a distance above 500.
const HYPERBOLIC_COLUMN_SHARE: f64 = 0.47;

/// The same in format 2, where it gives them twelve.
const COLUMN_SHARE: f64 = 0.94;

/// The fewest steps of a staircase. With twelve, one word in 60,000 has a column with more errors than they reach, when
/// 0.75% of the bytes are wrong; and a large file has thousands of words.
const MIN_STEPS: usize = 20;

/// The steps, in standard deviations of the erasures in a column that is full on average.
const STEPS_IN_DEVIATIONS: f64 = 5.7;

/// The fewest checks in a word, however short the file.
pub(crate) const MIN_CHECKS: usize = 16;

/// A downset code on a grid of bytes, in which every column has checks of its own.
///
/// A run of damage fills whole rows, and so costs each column little.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    pub rows: u16,
    pub columns: u16,
    pub column_checks: u16,
    pub across: Across,
}

/// The checks across the columns, which rescue those whose own checks are too few.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Across {
    /// Format 1: those of the hyperbolic code.
    Hyperbolic { distance: u32 },
    /// Format 2: for j from 1 to `steps`, the j-th further syndrome of the columns is checked ⌊`width`/j⌋ times.
    Staircase { width: u16, steps: u8 },
}

impl Shape {
    /// The shape of format 1 whose words fit a file best, with checks that are `overhead` times its length.
    pub fn hyperbolic(length: u64, overhead: f64) -> Self {
        let (message, checks) = word_sizes(length, overhead);
        let columns = (message + checks - 1).isqrt() + 1;
        let shape = |distance: &u32| Self {
            rows: (message + checks).div_ceil(columns) as u16,
            columns: columns as u16,
            column_checks: (HYPERBOLIC_COLUMN_SHARE * checks as f64 / columns as f64) as u16,
            across: Across::Hyperbolic { distance: *distance },
        };
        let distances: Vec<u32> = (1..=checks as u32 + 1).collect();
        let fits = |distance: &u32| {
            shape(distance).code(&BYTES).is_some_and(|code| code.length() - code.dimension() <= checks)
        };
        shape(&distances[distances.partition_point(fits) - 1])
    }

    /// The same for format 2. Its columns are as long as can be, since a long column wastes the least.
    pub fn staircase(length: u64, overhead: f64) -> Self {
        let (message, checks) = word_sizes(length, overhead);
        let columns = (message + checks).div_ceil(SIDE);
        let rows = (message + checks).div_ceil(columns);
        let share = if columns == 1 { 1.0 } else { COLUMN_SHARE };
        let column_checks = (share * checks as f64 / columns as f64) as usize;

        let wanted = MIN_STEPS.max((STEPS_IN_DEVIATIONS * (column_checks as f64).sqrt()).ceil() as usize);
        let steps = wanted.min(rows - column_checks - 1);
        let left = checks - column_checks * columns;
        let cost = |width: usize| (1..=steps).map(|step| step_checks(width, step, columns)).sum::<usize>();
        let width = (1..=left).take_while(|&width| cost(width) <= left).last().unwrap_or(0);
        Self {
            rows: rows as u16,
            columns: columns as u16,
            column_checks: column_checks as u16,
            across: Across::Staircase { width: width as u16, steps: steps.min(width) as u8 },
        }
    }

    /// One column: a Reed-Solomon code.
    pub fn reed_solomon(message: usize, checks: usize) -> Self {
        let across = Across::Staircase { width: 0, steps: 0 };
        Self { rows: (message + checks) as u16, columns: 1, column_checks: checks as u16, across }
    }

    /// The code, unless the numbers describe none.
    pub fn code(self, field: &Field) -> Option<Code> {
        let rows = usize::from(self.rows);
        let columns = usize::from(self.columns);
        let grid = Grid::with_sides(field, &[rows, columns]).ok()?;
        let last_row = rows.checked_sub(usize::from(self.column_checks) + 1)?;
        let under = |corners: &[[usize; 2]]| Some(Code::from_exponents(&grid, corners).ok()?.closure());
        match self.across {
            Across::Hyperbolic { distance } => {
                let hyperbolic = Code::new(&grid, Family::Hyperbolic { d: distance as usize }).ok()?;
                hyperbolic.intersection(&under(&[[last_row, columns - 1]])?).ok()
            }
            Across::Staircase { width, steps } => {
                let last_whole_row = last_row.checked_sub(steps.into())?;
                if columns == 1 {
                    let line = Grid::with_sides(field, &[rows]).ok()?;
                    return Code::new(&line, Family::ReedSolomon { s: last_row }).ok();
                }
                let corner = |step| [last_row + 1 - step, columns - 1 - step_checks(width.into(), step, columns)];
                under(&Vec::from_iter((1..=steps.into()).map(corner).chain([[last_whole_row, columns - 1]])))
            }
        }
    }
}

/// The checks in a step of a staircase. Its row keeps a message symbol.
fn step_checks(width: usize, step: usize, columns: usize) -> usize {
    (width / step).min(columns - 1)
}

/// The message symbols and the checks in each of the fewest words that hold `length` bytes.
fn word_sizes(length: u64, overhead: f64) -> (usize, usize) {
    let most = ((SIDE * SIDE) as f64 / (1.0 + overhead)) as u64;
    let message = length.div_ceil(length.div_ceil(most).max(1)).max(1) as usize;
    (message, ((message as f64 * overhead) as usize).max(MIN_CHECKS))
}
