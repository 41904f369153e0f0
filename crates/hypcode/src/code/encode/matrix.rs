//! Generator and parity-check matrices, and syndromes. Nothing else in the library builds these.

use super::{
    encoder::{Encoder, Encoding},
    positions::gather,
    transforms::Transforms,
};
use crate::{
    code::{Code, grid::Grid},
    error::{Error, Result},
    kernel::{by_width, convert},
    linalg::Echelon,
    transform::Map,
    work::{
        Cancelled, Progress,
        limits::{DEFAULT_BUDGET, MAX_MATRIX_ENTRIES},
    },
};

/// Any of the four matrices of a code, with a way to stop the work.
pub fn matrix(code: &Code, is_parity_check: bool, is_systematic: bool, progress: &Progress) -> Result<Vec<Vec<u16>>> {
    match (is_parity_check, is_systematic) {
        (false, false) => code.generator_rows(progress),
        (false, true) => code.systematic_generator_rows(progress),
        (true, false) => code.parity_check_rows(progress),
        (true, true) => code.systematic_parity_check_rows(progress),
    }
}

impl Grid {
    /// For each point x of an axis, its multiplier times x^`exponent`.
    pub(in crate::code) fn multipliers_times_power(&self, axis: usize, exponent: usize) -> Vec<u16> {
        let field = self.field();
        let pairs = self.points(axis).iter().zip(self.multipliers(axis));
        pairs.map(|(&point, &multiplier)| field.mul(multiplier, field.pow(point, exponent))).collect()
    }
}

impl Code {
    /// The k × n matrix whose rows are the codewords of the unit messages: the values of the monomials, or in a
    /// cyclic code or a subcode, the rows of the identity with their parity.
    ///
    /// ```
    /// let code = hypcode::Code::reed_solomon(3, 1)?;
    /// assert_eq!(code.generator_matrix()?, [[1, 1, 1], [0, 1, 2]]);
    /// assert_eq!(code.parity_check_matrix()?, [[1, 1, 1]]);
    /// assert_eq!(code.syndromes(&[0, 1, 1])?, [2]);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn generator_matrix(&self) -> Result<Vec<Vec<u16>>> {
        self.generator_rows(&Progress::new())
    }

    pub(crate) fn generator_rows(&self, progress: &Progress) -> Result<Vec<Vec<u16>>> {
        self.check_matrix(self.dimension())?;
        if self.encoding() == Encoding::Coefficients {
            return Ok(self
                .exponents()
                .map(|exponent| progress.check().map(|()| self.monomial(&exponent)))
                .collect::<Result<_, _>>()?);
        }
        self.systematic_generator_rows(progress)
    }

    /// The generator matrix in reduced echelon form. In a downset code its rows are the systematic codewords of the unit
    /// messages, so it has the identity at the [`message_positions`](Self::message_positions). So has that of a subcode,
    /// which is not in echelon form unless those are the first positions that can be.
    ///
    /// ```
    /// let code = hypcode::Code::reed_solomon(3, 1)?;
    /// assert_eq!(code.systematic_generator_matrix()?, [[1, 0, 2], [0, 1, 2]]);
    /// assert_eq!(code.systematic_parity_check_matrix()?, [[1, 1, 1]]);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn systematic_generator_matrix(&self) -> Result<Vec<Vec<u16>>> {
        self.systematic_generator_rows(&Progress::new())
    }

    fn systematic_generator_rows(&self, progress: &Progress) -> Result<Vec<Vec<u16>>> {
        self.check_matrix(self.dimension())?;
        if !self.is_downset() && !self.is_subcode() {
            self.check_elimination(self.dimension())?;
            return self.reduced(self.generator_rows(progress)?, progress);
        }
        let k = self.dimension();
        let mut encoder = Encoder::new(self, Encoding::Systematic)?;
        let row = |index: usize| {
            progress.check()?;
            let unit: Vec<u16> = (0..k).map(|place| u16::from(place == index)).collect();
            let mut codeword = vec![0; self.length()];
            encoder.encode(&unit, &mut codeword).map(|()| codeword)
        };
        (0..k).map(row).collect()
    }

    /// The (n − k) × n matrix that takes a word to its [`syndromes`](Self::syndromes).
    ///
    /// For a downset code it is the generator matrix of the [`dual`](Self::dual).
    pub fn parity_check_matrix(&self) -> Result<Vec<Vec<u16>>> {
        self.parity_check_rows(&Progress::new())
    }

    fn parity_check_rows(&self, progress: &Progress) -> Result<Vec<Vec<u16>>> {
        self.check_matrix(self.length() - self.dimension())?;
        if let Some(subcode) = &self.subcode {
            return subcode.plan.check_rows(|| format!("the parity-check matrix of {self}"), progress);
        }
        let mut rows = self.closure().dual()?.generator_rows(progress)?;
        rows.extend(self.missing_from_closure().exponents().map(|exponent| {
            self.tensor_product(
                |axis| by_width!(self.grid.axes(), axes => axes[axis].row(Map::Interpolate, exponent[axis])),
            )
        }));
        Ok(rows)
    }

    /// The parity-check matrix with the identity at the positions where
    /// [`systematic_generator_matrix`](Self::systematic_generator_matrix) does not have it.
    pub fn systematic_parity_check_matrix(&self) -> Result<Vec<Vec<u16>>> {
        self.systematic_parity_check_rows(&Progress::new())
    }

    fn systematic_parity_check_rows(&self, progress: &Progress) -> Result<Vec<Vec<u16>>> {
        fn reversed<T>(mut rows: Vec<Vec<T>>) -> Vec<Vec<T>> {
            rows.iter_mut().for_each(|row| row.reverse());
            rows
        }
        if self.is_subcode() {
            return self.parity_check_rows(progress);
        }
        // It is the reduced echelon form of the dual, read from the last position back.
        let mut rows = if self.is_downset() {
            let dual = self.dual()?;
            let backwards = |list: fn(&Grid, usize) -> &[u16]| {
                reversed((0..self.grid.variables()).map(|axis| list(&dual.grid, axis).to_vec()).collect())
            };
            let grid = Grid::with_points(self.field(), &backwards(Grid::points))?
                .with_multipliers(&backwards(Grid::multipliers))?;
            Self::of_downset(&grid, dual.closure.clone()).systematic_generator_rows(progress)?
        } else {
            self.check_elimination(self.length() - self.dimension())?;
            self.reduced(reversed(self.parity_check_rows(progress)?), progress)?
        };
        rows.reverse();
        Ok(reversed(rows))
    }

    /// The n − k checks on `word`, which all vanish exactly when it is a codeword.
    ///
    /// They are the sums Σ v(P) P^b word(P) over the grid, for the exponents b and the multipliers v of the dual. If
    /// the code is no downset, those of its closure come first, then the coefficients that it alone forbids. In a subcode,
    /// they are the symbols off the message, less the parity of the word's own message.
    pub fn syndromes(&self, word: &[u16]) -> Result<Vec<u16>> {
        self.check_word(word)?;
        if let Some(subcode) = &self.subcode {
            return Ok(subcode.plan.syndromes(word)?);
        }
        let checks = Self::of_downset(&self.grid, self.closure.dual(self.grid.sides()));
        let mut syndromes = vec![0; self.length() - self.dimension()];
        let (sums, coefficients) = syndromes.split_at_mut(checks.dimension());
        checks.check_sums(&self.grid, word, sums)?;
        if !self.is_downset() {
            Encoder::new(&self.missing_from_closure(), Encoding::Coefficients)?.message(word, coefficients)?;
        }
        Ok(syndromes)
    }

    /// Writes Σ v(P) P^b word(P) for each exponent b of this code, where v are the multipliers of the dual of `grid`.
    ///
    /// `grid` has the same points as this code.
    pub(in crate::code) fn check_sums(&self, grid: &Grid, word: &[u16], sums: &mut [u16]) -> Result<(), Cancelled> {
        debug_assert_eq!(sums.len(), self.dimension());
        by_width!(grid.axes(), axes => {
            let mut all = vec![0; word.len()];
            convert(&mut all, word);
            Transforms::new(axes).reduce(Map::Checks, &self.closure, &mut all)?;
            gather(&self.message_positions(), &all, sums);
        });
        Ok(())
    }

    /// The codeword of one monomial.
    pub(crate) fn monomial(&self, exponent: &[usize]) -> Vec<u16> {
        self.tensor_product(|axis| self.grid.multipliers_times_power(axis, exponent[axis]))
    }

    /// The column multiplier of each position.
    pub(crate) fn multipliers(&self) -> Vec<u16> {
        self.tensor_product(|axis| self.grid.multipliers(axis).to_vec())
    }

    fn tensor_product(&self, factor: impl Fn(usize) -> Vec<u16>) -> Vec<u16> {
        let mut product = vec![1];
        for line in (0..self.grid.variables()).map(factor) {
            let mut longer = Vec::with_capacity(product.len() * line.len());
            for &a in &product {
                longer.extend(line.iter().map(|&b| self.field().mul(a, b)));
            }
            product = longer;
        }
        product
    }

    pub(super) fn missing_from_closure(&self) -> Self {
        let is_missing =
            |number: &u32| self.sparse.as_ref().is_some_and(|numbers| numbers.binary_search(number).is_err());
        Self::of_numbers(&self.grid, self.closure().numbers().map(|number| number as u32).filter(is_missing).collect())
    }

    /// The reduced echelon form of independent rows.
    fn reduced(&self, rows: Vec<Vec<u16>>, progress: &Progress) -> Result<Vec<Vec<u16>>> {
        let mut echelon = Echelon::new(self.field(), self.length());
        for row in rows {
            progress.check()?;
            echelon.push(row);
        }
        Ok(echelon.into_reduced(progress)?.into_iter().map(|(_, row)| row).collect())
    }

    fn check_elimination(&self, rows: usize) -> Result<()> {
        if (rows as f64).powi(2) * self.length() as f64 <= DEFAULT_BUDGET {
            return Ok(());
        }
        let reason =
            format!("its exponents are not a downset, and elimination is limited to {DEFAULT_BUDGET:e} operations");
        Err(Error::unsupported(format!("a systematic matrix of {self}"), reason))
    }

    fn check_matrix(&self, rows: usize) -> Result<()> {
        match rows.checked_mul(self.length()) {
            Some(..=MAX_MATRIX_ENTRIES) => Ok(()),
            _ => Err(Error::MatrixTooLarge { rows, columns: self.length() }),
        }
    }
}
