//! Cyclic and shortened Reed-Solomon codes, as libfec and the standards describe them.
//!
//! Let β = α^prim. A word c₀ … c_(n−1) is the polynomial Σ c_i z^(n−1−i), and is a codeword if that vanishes at
//! β^fcr, β^(fcr+1), …. With the point x_i = β^(n−1−i), check b reads Σ c_i x_i^fcr x_i^b = 0. So this is the
//! Reed-Solomon code on those points whose checks have the multipliers x_i^fcr, and every decoder takes it as it is.

use super::{Code, family::Family, grid::Grid};
use crate::{
    error::{Error, Result, check_range},
    field::Field,
};

/// The roots of a generator polynomial: (α^prim)^(fcr + i), for i = 0, 1, … below the number of checks.
///
/// ```
/// use hypcode::{Code, Field, Roots};
///
/// let field = Field::with_modulus(256, &[1, 1, 1, 0, 0, 0, 0, 1, 1])?;
/// assert_eq!(Code::cyclic(&field, 255, 223, Roots::new(112).with_prim(11))?, "ccsds".parse()?);
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Roots {
    /// The first consecutive root, as a power of α^prim.
    pub fcr: usize,
    /// The step from one root to the next, as a power of α. It is below q.
    pub prim: usize,
    /// α. None stands for x, or in a prime field for the least primitive root.
    pub generator: Option<u16>,
}

impl Roots {
    /// The roots α^fcr, α^(fcr+1), ….
    pub const fn new(fcr: usize) -> Self {
        Self { fcr, prim: 1, generator: None }
    }

    /// The same, as powers of α^prim.
    #[must_use]
    pub const fn with_prim(self, prim: usize) -> Self {
        Self { prim, ..self }
    }

    /// The same, with this element as α.
    #[must_use]
    pub const fn with_generator(self, generator: u16) -> Self {
        Self { generator: Some(generator), ..self }
    }

    /// β = α^prim, for roots that are valid in this field.
    pub(super) fn beta(self, field: &Field) -> u16 {
        field.pow(self.generator.unwrap_or(field.x()), self.prim)
    }

    fn check(self, field: &Field) -> Result<()> {
        let generator = self.generator.unwrap_or(field.x());
        check_range("the generator", generator.into(), 1, field.order() - 1)?;
        if self.prim >= field.order() {
            let reason =
                format!("{} is not below q. If it is a polynomial, as in reedsolo, it is the modulus", self.prim);
            return Err(Error::invalid("prim", reason));
        }
        Ok(())
    }
}

impl Code {
    /// The cyclic Reed-Solomon code with n − k of these roots, shortened to the length n.
    ///
    /// A word runs from the highest degree down. [`encode`](Self::encode) puts the message first and the parity last.
    ///
    /// ```
    /// use hypcode::{Code, Field, Roots};
    ///
    /// let code = Code::cyclic(&Field::new(8)?, 7, 3, Roots::new(1))?;
    /// assert_eq!(code.encode(&[0, 0, 1])?, [0, 0, 1, 3, 1, 2, 3]); // the generator polynomial
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn cyclic(field: &Field, n: usize, k: usize, roots: Roots) -> Result<Self> {
        check_range("n", n, 1, field.order() - 1)?;
        check_range("k", k, 1, n)?;
        roots.check(field)?;
        let step = roots.beta(field);
        let period = field.period(step);
        if period < n {
            let reason = format!(
                "the generator to the power prim is {step}, which has only {period} different powers, and n is {n}; so n may be at most {period}, or generator={} with prim=1 has all {}",
                field.generator(),
                field.order() - 1
            );
            return Err(Error::invalid("roots", reason));
        }
        let points: Vec<u16> = (0..n).rev().map(|degree| field.pow(step, degree)).collect();
        let checks = points.iter().map(|&point| field.pow(point, roots.fcr)).collect();
        let grid = Grid::with_points(field, &[points])?.with_check_multipliers(vec![checks]);
        let roots = Roots { generator: roots.generator.filter(|&generator| generator != field.x()), ..roots };
        Ok(Self { roots: Some(roots), ..Self::of_family(&grid, Family::ReedSolomon { s: k - 1 }) })
    }

    /// The roots that the code was made from, if it is [`cyclic`](Self::cyclic), or a subfield subcode of such a code, as a
    /// [`bch`](Self::bch) code is.
    pub fn roots(&self) -> Option<Roots> {
        self.roots.filter(|_| self.length() == self.closure.length)
    }

    /// The cyclic code with the same generator polynomial and the length n. Its words lack some leading zeros.
    ///
    /// ```
    /// let code: hypcode::Code = "g709".parse()?;
    /// assert_eq!(code.shortened(204)?, "dvb".parse()?);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn shortened(&self, n: usize) -> Result<Self> {
        let Some(roots) = self.roots() else {
            let reason = "it takes a cyclic code, such as rs:q=256,n=255,k=223,fcr=0; any other is shortened at a list of positions";
            return Err(Error::unsupported(format!("shortening {self}"), reason));
        };
        let checks = self.length() - self.dimension();
        check_range("the shortened length", n, checks + 1, self.length())?;
        self.with_parent(&Self::cyclic(self.grid.field(), n, n - self.closure.checks(), roots)?)
    }
}
