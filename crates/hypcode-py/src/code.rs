//! Codes.

use hypcode::{
    Comparison, Encoder, Family, Field, GeilMatsumoto, Goal, Grid, Kernel, Roots, Work,
    plot::Figure,
    unstable::{convert, encoding, encoding_group, is_streamable, matrix, widened},
};
use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;

use crate::{
    batch::{Words, either_width, map_groups, map_rows},
    error::OrRaise,
    run::interruptible,
};

#[pyclass(frozen, eq, name = "Code", module = "hypcode._native")]
#[derive(Debug, PartialEq)]
pub struct NativeCode(pub hypcode::Code);

/// A grid as the constructors take it: q; a modulus; the points of each axis, or their numbers, or just m, or
/// ("units", m); multipliers.
#[derive(FromPyObject)]
pub struct GridArguments(usize, Option<Vec<u16>>, Axes, Option<Vec<Vec<u16>>>);

#[derive(FromPyObject)]
enum Axes {
    Whole(usize),
    Units(#[expect(dead_code, reason = "it tells this case from a list of sides")] String, usize),
    Sides(Vec<usize>),
    Points(Vec<Vec<u16>>),
}

impl GridArguments {
    pub fn build(self) -> hypcode::Result<Grid> {
        let field = self.1.map_or_else(|| Field::new(self.0), |modulus| Field::with_modulus(self.0, &modulus))?;
        let grid = match self.2 {
            Axes::Whole(m) => Grid::whole(&field, m),
            Axes::Units(_, m) => Grid::units(&field, m),
            Axes::Sides(sides) => Grid::with_sides(&field, &sides),
            Axes::Points(points) => Grid::with_points(&field, &points),
        }?;
        self.3.map_or(Ok(grid.clone()), |multipliers| grid.with_multipliers(&multipliers))
    }
}

#[pymethods]
impl NativeCode {
    #[staticmethod]
    fn parse(name: &str) -> OrRaise<Self> {
        Ok(Self(name.parse()?))
    }

    #[staticmethod]
    fn from_json(text: &str) -> OrRaise<Self> {
        Ok(Self(hypcode::Code::from_json(text)?))
    }

    #[staticmethod]
    fn of_family(grid: GridArguments, family: &str, parameter: usize) -> OrRaise<Self> {
        let family = match family {
            "hyp" => Family::Hyperbolic { d: parameter },
            "rm" => Family::ReedMuller { s: parameter },
            "cube" => Family::Cube { s: parameter },
            _ => Family::ReedSolomon { s: parameter },
        };
        Ok(Self(hypcode::Code::new(&grid.build()?, family)?))
    }

    #[staticmethod]
    fn from_exponents(grid: GridArguments, exponents: Vec<Vec<usize>>) -> OrRaise<Self> {
        Ok(Self(hypcode::Code::from_exponents(&grid.build()?, exponents)?))
    }

    /// The grid is one of the units.
    #[staticmethod]
    fn toric(grid: GridArguments, exponents: Vec<Vec<i64>>) -> OrRaise<Self> {
        let grid = grid.build()?;
        let plain = hypcode::Code::toric(grid.field(), grid.variables(), exponents)?;
        Ok(Self(hypcode::Code::from_exponents(&grid, plain.exponents())?))
    }

    /// The cyclic code over the field of this one.
    fn cyclic(&self, n: usize, k: usize, fcr: usize, prim: usize, generator: Option<u16>) -> OrRaise<Self> {
        let roots = Roots::new(fcr).with_prim(prim);
        let roots = generator.map_or(roots, |generator| roots.with_generator(generator));
        Ok(Self(hypcode::Code::cyclic(self.0.field(), n, k, roots)?))
    }

    fn roots(&self) -> Option<(usize, usize, Option<u16>)> {
        self.0.roots().map(|roots| (roots.fcr, roots.prim, roots.generator))
    }

    fn shortened(&self, n: usize) -> OrRaise<Self> {
        Ok(Self(self.0.shortened(n)?))
    }

    fn subfield(&self, py: Python<'_>, r: usize) -> OrRaise<Self> {
        Ok(Self(py.detach(|| self.0.subfield(r))?))
    }

    fn shorten(&self, py: Python<'_>, positions: Vec<usize>) -> OrRaise<Self> {
        Ok(Self(py.detach(|| self.0.shorten(&positions))?))
    }

    fn puncture(&self, py: Python<'_>, positions: Vec<usize>) -> OrRaise<Self> {
        Ok(Self(py.detach(|| self.0.puncture(&positions))?))
    }

    fn parent(&self) -> Self {
        Self(self.0.parent())
    }

    /// The shortened and the punctured positions.
    fn cuts(&self) -> (&[usize], &[usize]) {
        (self.0.shortened_positions(), self.0.punctured_positions())
    }

    fn is_streamable(&self) -> bool {
        is_streamable(&self.0)
    }

    /// Text that `Code` reads: the name if that does, and else the code file.
    fn text(&self) -> String {
        let name = self.0.to_string();
        if name.ends_with(']') { self.0.to_json() } else { name }
    }

    fn name(&self) -> String {
        self.0.to_string()
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    /// q, the length, the dimension, the distance and the radius.
    fn parameters(&self) -> [usize; 5] {
        [self.0.field().order(), self.0.length(), self.0.dimension(), self.0.distance(), self.0.radius()]
    }

    fn modulus(&self) -> &[u16] {
        self.0.field().modulus()
    }

    fn sides(&self) -> &[usize] {
        self.0.grid().sides()
    }

    fn points(&self, axis: usize) -> &[u16] {
        self.0.grid().points(axis)
    }

    fn multipliers(&self, axis: usize) -> &[u16] {
        self.0.grid().multipliers(axis)
    }

    fn kernel(&self) -> String {
        self.0.field().kernel().to_string()
    }

    fn with_kernel(&self, kernel: &str) -> OrRaise<Self> {
        Ok(Self(self.0.with_kernel(kernel.parse()?)?))
    }

    fn is_downset(&self) -> bool {
        self.0.is_downset()
    }

    fn message_positions<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<isize>> {
        PyArray1::from_iter(py, self.0.message_positions().into_iter().flatten().map(|position| position as isize))
    }

    fn is_subcode_of(&self, py: Python<'_>, other: &Self) -> bool {
        py.detach(|| self.0.is_subcode_of(&other.0))
    }

    fn intersection(&self, other: &Self) -> OrRaise<Self> {
        Ok(Self(self.0.intersection(&other.0)?))
    }

    fn closure(&self) -> Self {
        Self(self.0.closure())
    }

    fn dual(&self, py: Python<'_>, hermitian: bool) -> OrRaise<Self> {
        Ok(Self(py.detach(|| if hermitian { self.0.hermitian_dual() } else { self.0.dual() })?))
    }

    fn hull(&self, py: Python<'_>, hermitian: bool) -> OrRaise<Self> {
        Ok(Self(py.detach(|| if hermitian { self.0.hermitian_hull() } else { self.0.hull() })?))
    }

    fn hull_dimension(&self, py: Python<'_>, hermitian: bool, budget: f64) -> OrRaise<usize> {
        let find = if hermitian { hypcode::Code::hermitian_hull_dimension } else { hypcode::Code::hull_dimension };
        interruptible(py, None, |progress| find(&self.0, Work::operations(budget), progress))
    }

    fn is_self_orthogonal(&self, py: Python<'_>, hermitian: bool) -> OrRaise<bool> {
        Ok(py.detach(|| {
            if hermitian { self.0.is_hermitian_self_orthogonal() } else { Ok(self.0.is_self_orthogonal()) }
        })?)
    }

    fn sum(&self, py: Python<'_>, other: &Self) -> OrRaise<Self> {
        Ok(Self(py.detach(|| self.0.sum(&other.0))?))
    }

    fn schur_product(&self, py: Python<'_>, other: &Self) -> OrRaise<Self> {
        Ok(Self(py.detach(|| self.0.schur_product(&other.0))?))
    }

    fn export(&self, to: &str) -> OrRaise<String> {
        Ok(self.0.export(to.parse()?)?)
    }

    fn inside(&self, cube: bool) -> Option<Self> {
        if cube { self.0.cube_inside() } else { self.0.reed_muller_inside() }.map(Self)
    }

    fn around(&self, cube: bool) -> Self {
        Self(if cube { self.0.cube_around() } else { self.0.reed_muller_around() })
    }

    fn geil_matsumoto_set(&self, radius: usize, i: usize) -> OrRaise<Self> {
        Ok(Self(GeilMatsumoto::set(&self.0, radius, i)?))
    }

    fn matrix<'py>(&self, py: Python<'py>, parity_check: bool, systematic: bool) -> OrRaise<Bound<'py, PyArray2<u16>>> {
        let rows = interruptible(py, Some(1), |progress| matrix(&self.0, parity_check, systematic, progress))?;
        Ok(PyArray1::from_vec(py, rows.concat()).reshape([rows.len(), self.0.length()])?)
    }

    fn compare(&self, py: Python<'_>) -> OrRaise<String> {
        Ok(serde_json::to_string(&py.detach(|| Comparison::new(&self.0)))?)
    }

    fn figure(&self, sets: bool, radius: Option<usize>) -> OrRaise<String> {
        let figure = Figure::new(&self.0)?;
        Ok(if sets { figure.with_sets(radius)? } else { figure }.svg()?)
    }

    fn random_message(&self, seed: u64, index: u64) -> Vec<u16> {
        self.0.random_message(seed, index)
    }

    fn encode<'py>(
        &self,
        messages: Words<'py>,
        systematic: bool,
        threads: Option<usize>,
    ) -> OrRaise<Bound<'py, PyAny>> {
        let encoding = encoding(&self.0, systematic);
        let make = || Encoder::new(&self.0, encoding);
        make()?;
        let group = encoding_group(&self.0, encoding);
        let n = self.0.length();
        Ok(either_width!(messages, rows => {
            map_groups(&rows, group, n, threads, make, |encoder, rows| encoder.encode_all(rows.input, rows.output))?.0
        }))
    }

    /// Takes on trust that the rows are codewords.
    fn message<'py>(
        &self,
        codewords: Words<'py>,
        systematic: bool,
        threads: Option<usize>,
    ) -> OrRaise<Bound<'py, PyAny>> {
        let make = || Encoder::new(&self.0, encoding(&self.0, systematic));
        make()?;
        Ok(
            either_width!(codewords, rows => map_rows(&rows, self.0.dimension(), threads, make, |encoder, row| encoder.message(row.input, row.output))?.0),
        )
    }

    fn contains(&self, words: Words<'_>, threads: Option<usize>) -> OrRaise<Vec<bool>> {
        Ok(
            either_width!(words, rows => map_rows(&rows, 0, threads, || Ok(()), |(), row| self.0.contains(&widened(row.input)))?.1),
        )
    }

    fn syndromes<'py>(&self, words: Words<'py>, threads: Option<usize>) -> OrRaise<Bound<'py, PyAny>> {
        let code = &self.0;
        let checks = self.0.length() - self.0.dimension();
        Ok(either_width!(words, rows => {
            map_rows(&rows, checks, threads, || Ok(()), |(), row| code.syndromes(&widened(row.input)).map(|sums| convert(row.output, &sums)))?.0
        }))
    }
}

#[pyfunction]
pub fn best_codes(grid: GridArguments, radius: Option<usize>, rate: f64) -> OrRaise<Vec<NativeCode>> {
    Ok(radius.map_or(Goal::Rate(rate), Goal::Radius).best_codes(&grid.build()?)?.into_iter().map(NativeCode).collect())
}

#[pyfunction]
pub fn kernels() -> Vec<String> {
    Kernel::available().iter().map(Kernel::to_string).collect()
}
