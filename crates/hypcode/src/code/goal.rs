//! Choosing a code from what it must do.

use super::{Code, downset::count_while, family::Family, grid::Grid};
use crate::error::{Error, Result, check_range};

/// What is wanted of a code.
///
/// ```
/// use hypcode::{Code, Field, Goal, Grid};
///
/// let best = Goal::Radius(129).best_codes(&Grid::whole(&Field::new(32)?, 2)?)?;
/// assert_eq!(best.iter().map(Code::dimension).collect::<Vec<_>>(), [434, 300, 256]);
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// At least this radius, and then the highest rate.
    Radius(usize),
    /// At least this rate k/n, and then the largest distance.
    Rate(f64),
}

impl Goal {
    /// The best hyperbolic, Reed-Muller and cube code on `grid`, in that order.
    pub fn best_codes(self, grid: &Grid) -> Result<Vec<Code>> {
        let n = grid.length();
        match self {
            Self::Radius(radius) => check_range("the radius", radius, 0, (n - 1) / 2)?,
            Self::Rate(rate) if (0.0..=1.0).contains(&rate) => {}
            Self::Rate(rate) => return Err(Error::invalid("rate", format!("{rate}: expected 0 to 1"))),
        }
        // Each family, from its smallest code to its largest.
        let hyperbolic = self.best(grid, n, |step| Family::Hyperbolic { d: n - step });
        Ok(vec![
            Code::of_family(grid, Family::Hyperbolic { d: hyperbolic.distance() }),
            self.best(grid, grid.top_degree() + 1, |s| Family::ReedMuller { s }),
            self.best(grid, grid.longest_side(), |s| Family::Cube { s }),
        ])
    }

    fn best(self, grid: &Grid, members: usize, family: impl Fn(usize) -> Family) -> Code {
        let member = |step: usize| Code::of_family(grid, family(step));
        let distance = match self {
            Self::Radius(radius) => 2 * radius + 1,
            Self::Rate(rate) => {
                member(count_while(members, |step| (member(step).dimension() as f64 / grid.length() as f64) < rate))
                    .distance()
            }
        };
        member(count_while(members, |step| member(step).distance() >= distance) - 1)
    }
}

impl Code {
    /// The smallest hyperbolic code with at least this dimension, which the grid must allow. It is named by its distance.
    pub(crate) fn hyperbolic_with(grid: &Grid, dimension: usize) -> Self {
        let member = |d: usize| Self::of_family(grid, Family::Hyperbolic { d });
        member(count_while(grid.length(), |below| member(below + 1).dimension() >= dimension))
    }
}
