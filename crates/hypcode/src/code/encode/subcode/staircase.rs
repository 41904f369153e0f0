//! Completing a word of any monomial code on roots of unity, with no elimination.
//!
//! Take the points of the first axis in the order 1, ζ, ζ², …. Write a word as Σ f_b(x)·y^b, where y stands for the other
//! variables. If f_b has h exponents, its values obey a recurrence of length h. So its first h values are free, and they
//! give the rest. Call h the *height* of b.
//!
//! ```text
//! complete(word):
//!     for the plane of each point j of the first axis:
//!         for each b of height j or less, find f_b at that point by its recurrence
//!         take those terms from the plane: what is left has the higher b alone
//!         complete that, as a word in the other variables, and add the terms again
//!         interpolate the plane, for the values of all f_b at that point
//! ```
//!
//! So the inputs are the exponents, pushed down along each axis in turn until they form a downset. The point 0 comes first
//! on an axis that has it. There f_b shows its constant term, and the rest of f_b obeys the shorter recurrence.

use std::{
    ops::Range,
    sync::{Arc, OnceLock},
};

use crate::{
    code::{
        Code, Downset, Family, Grid,
        encode::{positions::ranges_of, transforms::Transforms},
        grid::Axes,
    },
    kernel::{Buffer, ByWidth, Symbol, by_width, narrowed},
    poly::with_roots,
    work::{Cancelled, check_watched},
};

pub(super) struct Staircase {
    /// The code's points, in the order above.
    grid: Grid,
    /// For each position of that grid, the code's own.
    positions: Vec<u32>,
    first: Flight,
}

/// A set of exponents on some last axes.
struct Flight {
    /// For each exponent b on the axes after its first, the exponents of f_b.
    fibres: Vec<Vec<u16>>,
    /// For each point of its first axis, the set of the b that are higher. Empty on the last axis.
    planes: Vec<Arc<Flight>>,
    recurrences: OnceLock<ByWidth<FibreRecurrences<u8>, FibreRecurrences<u16>>>,
}

/// For each b, the factors of the values before a value that sum to its negative, the earliest first.
type FibreRecurrences<S> = Vec<Vec<S>>;

impl Flight {
    fn new(sides: &[usize], is_in: &[bool]) -> Self {
        let side = sides[0];
        let width = is_in.len() / side;
        let fibre = |b: usize| (0..side).filter(|a| is_in[a * width + b]).map(|a| a as u16).collect();
        let fibres: Vec<Vec<u16>> = (0..width).map(fibre).collect();
        let mut planes: Vec<Arc<Self>> = Vec::new();
        for point in (0..side).filter(|_| sides.len() > 1) {
            let same = planes.last().filter(|_| fibres.iter().all(|fibre| fibre.len() != point)).cloned();
            let higher = || Vec::from_iter(fibres.iter().map(|fibre| fibre.len() > point));
            planes.push(same.unwrap_or_else(|| Arc::new(Self::new(&sides[1..], &higher()))));
        }
        Self { fibres, planes, recurrences: OnceLock::new() }
    }

    /// Appends, for each position, whether it is an input.
    fn mark_inputs(&self, sides: &[usize], is_input: &mut Vec<bool>) {
        match sides {
            [side] => is_input.extend((0..*side).map(|point| point < self.fibres[0].len())),
            _ => self.planes.iter().for_each(|plane| plane.mark_inputs(&sides[1..], is_input)),
        }
    }

    /// `axis` is the first of its own.
    fn recurrences<S: Symbol>(&self, grid: &Grid, axis: usize) -> impl Iterator<Item = &[S]> {
        let make = || {
            let field = grid.field();
            let order = grid.roots_of_unity(axis).expect("the axis is roots of unity");
            let has_zero = grid.sides()[axis] > order;
            let recurrence = |fibre: &Vec<u16>| {
                let exponents = fibre.iter().filter(|&&a| (a > 0 || !has_zero) && fibre.len() < grid.sides()[axis]);
                with_roots(field, exponents.map(|&a| field.pow(grid.root_of_unity(order), a.into())))
            };
            by_width!(map grid.axes(), _ => {
                self.fibres.iter().map(|fibre| recurrence(fibre)[1..].iter().rev().map(|&factor| narrowed(factor)).collect()).collect()
            })
        };
        let all = self.recurrences.get_or_init(make);
        (0..self.fibres.len()).map(move |b| S::untag(by_width!(map all, all => &all[b][..])).expect("the widths agree"))
    }
}

pub(super) struct StaircaseMemory(ByWidth<Landings<u8>, Landings<u16>>);

/// The working memory for each axis, and a word in the order of the staircase.
type Landings<S> = (Vec<Landing<S>>, Buffer<S>);

struct Landing<S> {
    axes: Axes<S>,
    /// The transforms of a plane, and all its exponents. The plane of the last axis is one symbol, and needs none.
    plane: Option<(Transforms<S>, Arc<Downset>)>,
    /// For each b, the values of f_b so far. Where the axis has 0, the value there is taken from the later ones.
    values: Vec<S>,
    terms: Buffer<S>,
}

impl Staircase {
    /// None unless each axis is roots of unity, and if it has 0, each f_b that is not zero has a constant term.
    ///
    /// The code has no multipliers.
    pub fn new(code: &Code) -> Option<Self> {
        let grid = code.grid.geometric()?;
        let is_in = code.members();
        let mut stride = is_in.len();
        for (axis, &side) in grid.sides().iter().enumerate() {
            stride /= side;
            let lacks_constant = |number: usize| !is_in[number - number / stride % side * stride];
            if grid.points(axis)[0] == 0 && code.numbers().any(lacks_constant) {
                return None;
            }
        }
        Some(Self { positions: code.grid.positions_of(&grid), first: Flight::new(grid.sides(), &is_in), grid })
    }

    pub fn inputs(&self) -> Vec<Range<usize>> {
        let mut marks = Vec::new();
        self.first.mark_inputs(self.grid.sides(), &mut marks);
        let mut is_input = vec![false; marks.len()];
        self.positions.iter().zip(marks).for_each(|(&position, mark)| is_input[position as usize] = mark);
        ranges_of((0..is_input.len()).filter(|&position| is_input[position]))
    }

    pub fn memory(&self) -> StaircaseMemory {
        let sides = self.grid.sides();
        StaircaseMemory(by_width!(map self.grid.axes(), axes => {
            let landing = |axis: usize| {
                let later = &sides[axis + 1..];
                let width = later.iter().product();
                let everything = || Family::Hyperbolic { d: 1 }.exponents(later);
                let plane = (!later.is_empty()).then(|| (Transforms::new(&axes[axis + 1..].into()), everything()));
                Landing { axes: axes.clone(), plane, values: vec![0; sides[axis] * width], terms: Buffer::zeroed(width) }
            };
            ((0..sides.len()).map(landing).collect(), Buffer::zeroed(self.positions.len()))
        }))
    }

    pub fn complete(&self, word: &mut [u16], memory: &mut StaircaseMemory) -> Result<(), Cancelled> {
        by_width!(&mut memory.0, (landings, ordered) => {
            ordered.iter_mut().zip(&self.positions).for_each(|(symbol, &position)| *symbol = narrowed(word[position as usize]));
            self.descend(&self.first, landings, ordered)?;
            ordered.iter().zip(&self.positions).for_each(|(symbol, &position)| word[position as usize] = Into::<u16>::into(*symbol));
        });
        Ok(())
    }

    /// Completes a word on the axes of these `landings`. What stands off its inputs does not matter.
    fn descend<S: Symbol>(
        &self,
        flight: &Flight,
        landings: &mut [Landing<S>],
        word: &mut [S],
    ) -> Result<(), Cancelled> {
        let axis = self.grid.variables() - landings.len();
        let (Landing { axes, plane: transforms, values, terms }, later) =
            landings.split_first_mut().expect("there is an axis");
        let field = self.grid.field();
        let arithmetic = &*axes[axis].arithmetic;
        let side = axes[axis].side();
        let has_zero = axes[axis].points[0] == 0;
        if flight.fibres.iter().all(|fibre| fibre.len() == side) {
            return Ok(());
        }
        check_watched()?;
        for (point, plane) in word.chunks_exact_mut(terms.len()).enumerate() {
            let constant = |values: &[S]| if has_zero && point > 0 { values[0].get() } else { 0 };
            let fibres = flight.fibres.iter().zip(flight.recurrences::<S>(&self.grid, axis));
            for ((term, values), (fibre, recurrence)) in terms.iter_mut().zip(values.chunks_exact(side)).zip(fibres) {
                let before = || arithmetic.dot(recurrence, &values[point - recurrence.len()..point]);
                *term = S::of(if fibre.len() <= point { field.sub(constant(values), before()) } else { 0 });
            }

            if let Some((transforms, everything)) = transforms {
                transforms.evaluate(everything, terms)?;
                arithmetic.add_scaled(plane, field.neg(1), terms);
                self.descend(&flight.planes[point], later, plane)?;
                arithmetic.add(plane, terms);
                terms.copy_from_slice(plane);
                transforms.interpolate(everything, terms)?;
            } else if point < flight.fibres[0].len() {
                terms[0] = plane[0];
            } else {
                plane[0] = terms[0];
            }
            for (term, values) in terms.iter().zip(values.chunks_exact_mut(side)) {
                values[point] = S::of(field.sub(term.get(), constant(values)));
            }
        }
        Ok(())
    }
}
