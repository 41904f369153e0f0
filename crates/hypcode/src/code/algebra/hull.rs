//! Hulls and self-orthogonality, under the Euclidean form Σ aᵢbᵢ and the Hermitian form Σ aᵢbᵢˢ, where q = s².
//!
//! The hull of a code is that of its dual. Its dimension is what the Gram matrix of either lacks of its full rank.

use crate::{
    code::{Code, grid::Grid},
    error::{Error, Result, check_work},
    field::Field,
    linalg::Echelon,
    work::{Progress, Work, limits::DEFAULT_BUDGET, uninterrupted},
};

/// What is charged for each symbol of a row of a Gram matrix that comes from a transform.
const TRANSFORM_WORK: f64 = 64.0;

/// The form Σ aᵢbᵢˢ. The Euclidean one has s = 1.
#[derive(Clone, Copy)]
struct InnerProduct {
    s: usize,
}

impl InnerProduct {
    const EUCLIDEAN: Self = Self { s: 1 };

    fn hermitian(code: &Code) -> Result<Self> {
        let field = code.field();
        if !field.degree().is_multiple_of(2) {
            let reason = format!("q = {} is no square", field.order());
            return Err(Error::unsupported(format!("the Hermitian form on {code}"), reason));
        }
        Ok(Self { s: field.order().isqrt() })
    }

    fn conjugate(self, field: &Field, word: &[u16]) -> Vec<u16> {
        if self.s == 1 { word.to_vec() } else { word.iter().map(|&symbol| field.pow(symbol, self.s)).collect() }
    }

    fn dual(self, code: &Code) -> Result<Code> {
        if self.s == 1 { code.dual() } else { code.with_parent(&self.conjugate_code(&code.parent())?)?.dual() }
    }

    /// The s-th powers of the words of a monomial code: the same exponents, on the powers of its points.
    fn conjugate_code(self, code: &Code) -> Result<Code> {
        let field = code.field();
        if let Some(roots) = code.roots {
            let roots = roots.with_generator(field.pow(roots.generator.unwrap_or(field.x()), self.s));
            return Code::cyclic(field, code.length(), code.dimension(), roots);
        }
        let axes = |list: fn(&Grid, usize) -> &[u16]| {
            Vec::from_iter((0..code.grid.variables()).map(|axis| self.conjugate(field, list(&code.grid, axis))))
        };
        Ok(code
            .on_equal_grid(Grid::with_points(field, &axes(Grid::points))?.with_multipliers(&axes(Grid::multipliers))?))
    }
}

/// What elimination finds of a hull.
struct Radical {
    dimension: usize,
    /// The hull, if it is spanned by monomials.
    code: Option<Code>,
}

impl Code {
    /// The dual under the Hermitian form Σ aᵢbᵢˢ, where q = s². Its points are the s-th powers of this code's.
    ///
    /// ```
    /// let code = hypcode::Code::reed_solomon(9, 1)?;
    /// assert!(code.is_hermitian_self_orthogonal()? && code.is_subcode_of(&code.hermitian_dual()?));
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn hermitian_dual(&self) -> Result<Self> {
        InnerProduct::hermitian(self)?.dual(self)
    }

    /// Whether the code lies in its dual. A long code may be tested by random codewords, and a wrong `true` then has a
    /// chance below 2⁻¹⁰⁰.
    ///
    /// ```
    /// use hypcode::Code;
    ///
    /// assert!(Code::reed_muller(2, 1, 3)?.is_self_orthogonal() && !Code::reed_muller(2, 2, 4)?.is_self_orthogonal());
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn is_self_orthogonal(&self) -> bool {
        self.is_isotropic(InnerProduct::EUCLIDEAN)
    }

    /// The same for the [Hermitian dual](Self::hermitian_dual).
    pub fn is_hermitian_self_orthogonal(&self) -> Result<bool> {
        Ok(self.is_isotropic(InnerProduct::hermitian(self)?))
    }

    fn is_isotropic(&self, form: InnerProduct) -> bool {
        if 2 * self.dimension() > self.length() {
            return false;
        } else if self.is_downset() {
            return form.dual(self).is_ok_and(|dual| self.is_subcode_of(&dual));
        }
        // A word with a product other than zero is missed only if all the others lie in one proper subspace.
        let field = self.field();
        let mut conjugates = Vec::new();
        self.test_messages().all(|message| {
            let codeword = self.encode(&message).expect("the message fits");
            conjugates.push(form.conjugate(field, &codeword));
            conjugates.iter().all(|conjugate| field.dot(&codeword, conjugate) == 0)
        })
    }

    /// The codewords that also lie in the dual.
    ///
    /// That is an error, which gives its dimension, where it is no monomial code and not the zero code.
    ///
    /// ```
    /// assert_eq!(hypcode::Code::reed_solomon(7, 4)?.hull()?.dimension(), 2);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn hull(&self) -> Result<Self> {
        self.hull_under(InnerProduct::EUCLIDEAN)
    }

    /// The same for the [Hermitian dual](Self::hermitian_dual).
    pub fn hermitian_hull(&self) -> Result<Self> {
        self.hull_under(InnerProduct::hermitian(self)?)
    }

    /// The dimension of the [`hull`](Self::hull), of any code. Where the exponents do not show it, it takes an elimination.
    ///
    /// ```
    /// use hypcode::{Code, Progress, Work};
    ///
    /// let code: Code = "rs:q=7,k=3,grid=5".parse()?;
    /// assert_eq!(code.hull_dimension(Work::operations(1e9), &Progress::new())?, 1);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn hull_dimension(&self, budget: Work, progress: &Progress) -> Result<usize> {
        Ok(self.radical(InnerProduct::EUCLIDEAN, budget, progress)?.dimension)
    }

    /// The same for the [Hermitian dual](Self::hermitian_dual).
    pub fn hermitian_hull_dimension(&self, budget: Work, progress: &Progress) -> Result<usize> {
        Ok(self.radical(InnerProduct::hermitian(self)?, budget, progress)?.dimension)
    }

    fn hull_under(&self, form: InnerProduct) -> Result<Self> {
        let radical = self.radical(form, Work::operations(DEFAULT_BUDGET), &Progress::new());
        let Radical { dimension, code } = radical.map_err(Error::past_fixed_limit)?;
        code.ok_or_else(|| {
            let reason = format!("it has the dimension {dimension}, and {}", super::NOT_MONOMIAL);
            Error::unsupported(format!("the hull of {self}"), reason)
        })
    }

    fn radical(&self, form: InnerProduct, budget: Work, progress: &Progress) -> Result<Radical> {
        // A code that is its own hull keeps its name and its encoding.
        let dual = form.dual(self).ok();
        let known =
            if self.is_isotropic(form) { Some(self.clone()) } else { self.hull_by_exponents(form, dual.as_ref()) };
        if let Some(code) = known {
            return Ok(Radical { dimension: code.dimension(), code: Some(code) });
        }
        let smaller = if 2 * self.dimension() <= self.length() { Some(self) } else { dual.as_ref() };
        let mut radical = match smaller.filter(|code| code.subcode.is_none()) {
            Some(code) => code.radical_of_monomials(form, budget, progress)?,
            None => self.radical_of_rows(form, budget, progress)?,
        };
        if radical.dimension == 0 {
            radical.code = Some(self.with_parent(&Self::of_numbers(&self.grid, Vec::new()))?);
        }
        Ok(radical)
    }

    /// The hull, where the code and its dual can be compared as they are.
    fn hull_by_exponents(&self, form: InnerProduct, dual: Option<&Self>) -> Option<Self> {
        let on_our_points = || self.subcode.is_none().then(|| self.dual().ok()?.power_by_cosets(form.s))?;
        self.intersection(dual?).ok().or_else(|| self.intersection(&on_our_points()?).ok())
    }

    /// By the Gram matrix of the monomials, whose rows the transforms give.
    fn radical_of_monomials(&self, form: InnerProduct, budget: Work, progress: &Progress) -> Result<Radical> {
        let k = self.dimension();
        self.check_gram(k, TRANSFORM_WORK, budget)?;
        let dual = self.grid.dual();
        let mut echelon = Echelon::new(self.field(), k);
        let mut orthogonal = Vec::new();
        progress.start(k as u64);
        for number in self.numbers() {
            progress.check()?;
            let word = form.conjugate(self.field(), &self.monomial(&self.grid.indices(number)));
            let mut products = vec![0; k];
            uninterrupted(|| self.check_sums(&dual, &word, &mut products));
            orthogonal.extend(products.iter().all(|&product| product == 0).then_some(number as u32));
            echelon.push(products);
            progress.advance(1);
        }
        let dimension = k - echelon.rank();
        Ok(Radical {
            dimension,
            code: (orthogonal.len() == dimension).then(|| Self::of_numbers(&self.grid, orthogonal)),
        })
    }

    /// By the Gram matrix of the generators, or of the checks if those are fewer.
    fn radical_of_rows(&self, form: InnerProduct, budget: Work, progress: &Progress) -> Result<Radical> {
        let field = self.field();
        let checks = self.length() - self.dimension();
        let size = self.dimension().min(checks);
        self.check_gram(size, size as f64, budget)?;
        let rows = crate::code::matrix(self, size == checks, false, progress)?;
        let mut echelon = Echelon::new(field, size);
        progress.start(size as u64);
        for row in &rows {
            progress.check()?;
            let conjugate = form.conjugate(field, row);
            echelon.push(rows.iter().map(|other| field.dot(other, &conjugate)));
            progress.advance(1);
        }
        Ok(Radical { dimension: size - echelon.rank(), code: None })
    }

    /// Refuses a Gram matrix of this size past the budget, if a row costs so much for each position.
    fn check_gram(&self, size: usize, per_position: f64, budget: Work) -> Result<()> {
        let work = size as f64 * self.length() as f64 * per_position + (size as f64).powi(3) / 2.0;
        check_work(|| format!("the hull of {self}"), Work::operations(work), budget)
    }
}
