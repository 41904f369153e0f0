//! The named families of codes, and the members of each that lie nearest to a code.

use std::sync::Arc;

use super::{
    Code,
    downset::{Downset, count_while},
    grid::Grid,
};
use crate::{
    error::{Error, Result, check_range},
    field::Field,
};

/// A rule that picks the exponents (a₁, …, a_m) on a grid with sides n₁, …, n_m.
///
/// ```
/// use hypcode::{Code, Family, Field, Grid};
///
/// let grid = Grid::with_sides(&Field::new(256)?, &[200, 64])?;
/// let code = Code::new(&grid, Family::Hyperbolic { d: 100 })?;
/// assert_eq!((code.length(), code.distance()), (12800, 100));
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// ∏ (n_j − a_j) ≥ d: the largest downset code whose distance is at least d.
    Hyperbolic {
        /// The designed distance, from 1 to the length.
        d: usize,
    },
    /// Σ a_j ≤ s.
    ReedMuller {
        /// The order: any number.
        s: usize,
    },
    /// Every a_j ≤ s: a product of Reed-Solomon codes.
    Cube {
        /// The order, below the longest side.
        s: usize,
    },
    /// a₁ ≤ s, on one axis.
    ReedSolomon {
        /// The highest degree, below the length.
        s: usize,
    },
}

impl Family {
    pub(super) fn check(self, grid: &Grid) -> Result<()> {
        match self {
            Self::Hyperbolic { d } => check_range("d", d, 1, grid.length()),
            Self::ReedMuller { .. } => Ok(()),
            Self::ReedSolomon { .. } if grid.variables() > 1 => Err(Error::invalid(
                "grid",
                format!("a Reed-Solomon code has one variable, and {} has {}", grid.shape(), grid.variables()),
            )),
            Self::Cube { s } | Self::ReedSolomon { s } => check_range("s", s, 0, grid.longest_side() - 1),
        }
    }

    pub(crate) fn exponents(self, sides: &[usize]) -> Arc<Downset> {
        let last = sides[sides.len() - 1];
        // Each state is what the remaining axes may or must still do.
        match self {
            Self::Hyperbolic { d } => {
                let room = |axis: usize| sides[axis + 1..].iter().product::<usize>();
                let step = |need: &usize, axis: usize, a: usize| need.div_ceil(sides[axis] - a).min(room(axis) + 1);
                Downset::build(sides, d, step, |need| last + 1 - need)
            }
            Self::ReedMuller { s } => {
                Downset::build(sides, s.saturating_add(1), |left, _, a| left.saturating_sub(a), |&left| left)
            }
            Self::Cube { s } | Self::ReedSolomon { s } => {
                Downset::build(sides, s + 1, |&left, _, a| if a < left { left } else { 0 }, |&left| left)
            }
        }
    }
}

impl Code {
    /// The hyperbolic code Hyp_q(d, m) on all of GF(q)^m.
    pub fn hyperbolic(q: usize, d: usize, m: usize) -> Result<Self> {
        Self::on_whole_grid(q, m, Family::Hyperbolic { d })
    }

    /// The Reed-Muller code RM_q(s, m) on all of GF(q)^m.
    pub fn reed_muller(q: usize, s: usize, m: usize) -> Result<Self> {
        Self::on_whole_grid(q, m, Family::ReedMuller { s })
    }

    /// The cube code Cube_q(s, m) on all of GF(q)^m.
    pub fn cube(q: usize, s: usize, m: usize) -> Result<Self> {
        Self::on_whole_grid(q, m, Family::Cube { s })
    }

    /// The Reed-Solomon code of dimension **s + 1**: RS_q(s), the polynomials of degree at most s on all of GF(q).
    ///
    /// [`reed_solomon_of_dimension`](Self::reed_solomon_of_dimension) takes the dimension.
    pub fn reed_solomon(q: usize, s: usize) -> Result<Self> {
        Self::on_whole_grid(q, 1, Family::ReedSolomon { s })
    }

    /// The Reed-Solomon code of length q and dimension k.
    ///
    /// ```
    /// use hypcode::Code;
    ///
    /// assert_eq!(Code::reed_solomon_of_dimension(256, 223)?, Code::reed_solomon(256, 222)?);
    /// assert!(Code::reed_solomon_of_dimension(256, 0).is_err());
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn reed_solomon_of_dimension(q: usize, k: usize) -> Result<Self> {
        check_range("k", k, 1, Field::new(q)?.order())?;
        Self::reed_solomon(q, k - 1)
    }

    fn on_whole_grid(q: usize, m: usize, family: Family) -> Result<Self> {
        Self::new(&Grid::whole(&Field::new(q)?, m)?, family)
    }

    /// The largest Reed-Muller code on this grid that lies inside this code, if even the constants do.
    ///
    /// ```
    /// let code = hypcode::Code::hyperbolic(32, 257, 2)?;
    /// assert_eq!(code.reed_muller_inside().unwrap().to_string(), "RM_32(23,2)");
    /// assert_eq!(code.reed_muller_around().to_string(), "RM_32(31,2)");
    /// assert_eq!(code.cube_inside().unwrap().to_string(), "Cube_32(15,2)");
    /// assert_eq!(code.cube_around().to_string(), "Cube_32(23,2)");
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn reed_muller_inside(&self) -> Option<Self> {
        self.largest_inside(self.grid.top_degree(), |s| Family::ReedMuller { s })
    }

    /// The smallest Reed-Muller code on this grid that holds this code.
    pub fn reed_muller_around(&self) -> Self {
        self.smallest_around(self.grid.top_degree(), |s| Family::ReedMuller { s })
    }

    /// The largest cube code on this grid that lies inside this code, if even the constants do.
    pub fn cube_inside(&self) -> Option<Self> {
        self.largest_inside(self.grid.longest_side() - 1, |s| Family::Cube { s })
    }

    /// The smallest cube code on this grid that holds this code.
    pub fn cube_around(&self) -> Self {
        self.smallest_around(self.grid.longest_side() - 1, |s| Family::Cube { s })
    }

    fn largest_inside(&self, top: usize, family: fn(usize) -> Family) -> Option<Self> {
        let parent = self.parent();
        let member = |s| Self::of_family(&self.grid, family(s));
        count_while(top + 1, |s| member(s).is_subcode_of(&parent)).checked_sub(1).map(member)
    }

    fn smallest_around(&self, top: usize, family: fn(usize) -> Family) -> Self {
        let parent = self.parent();
        let member = |s| Self::of_family(&self.grid, family(s));
        member(count_while(top, |s| !parent.is_subcode_of(&member(s))))
    }
}
