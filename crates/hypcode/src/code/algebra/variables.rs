//! The variables in which a code that is no downset lies in the downset of greatest distance.
//!
//! On a torus, where each axis is the N-th roots of unity, an invertible matrix M modulo N takes the exponents a to Ma and
//! only permutes the points. A shift of the exponents only changes the multipliers. So each new axis is a linear form in the
//! exponents and a shift: a *coordinate*.
//!
//! ```text
//! best_variables(code):
//!     for each form and each shift, find the room N − a that it leaves above the exponents   (best_coordinates)
//!     among those with the most room, choose m independent ones                             (CoordinateSearch::extend)
//!         so that the least product of the rooms of an exponent, the distance, is greatest
//! ```
//!
//! Both steps are bounded, so on a large torus the result may not be the best. It is always the same code.

use std::{cmp::Reverse, collections::BinaryHeap};

use crate::{
    code::{Code, grid::Grid},
    field::{Field, prime_factors},
    linalg::Echelon,
    work::limits::VARIABLES_WORK,
};

/// The most coordinates that are combined.
const MOST_COORDINATES: usize = 512;

/// What is charged for a test of independence.
const INDEPENDENCE_WORK: usize = 256;

/// A code, with its positions perhaps in another order.
pub(crate) struct Rewritten {
    pub code: Code,
    /// For each old position, the new one.
    pub places: Option<Vec<u32>>,
}

impl Rewritten {
    /// Greater is better: a greater distance to decode to, and then fewer codewords to decode among.
    pub fn merit(&self) -> (usize, Reverse<usize>) {
        (self.code.closure.distance, Reverse(self.code.closure.size))
    }

    /// Keeps this one unless `other` is better.
    pub fn or_better(self, other: Self) -> Self {
        if other.merit() > self.merit() { other } else { self }
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Coordinate {
    /// The least of N − a over the new exponents a. The order of the fields makes the best coordinate the least.
    room: Reverse<usize>,
    form: Vec<usize>,
    /// The value of the form that becomes 0.
    start: usize,
}

impl Coordinate {
    fn of(&self, exponent: &[usize], order: usize) -> usize {
        (dot(&self.form, exponent, order) + order - self.start) % order
    }
}

fn dot(form: &[usize], exponent: &[usize], order: usize) -> usize {
    form.iter().zip(exponent).map(|(factor, a)| factor * a).sum::<usize>() % order
}

impl Code {
    /// This monomial code as it is, [lowered](Self::lowered), or in new variables: whichever has the best closure.
    pub(crate) fn best_variables(&self) -> Rewritten {
        let in_order = |code: Self| Rewritten { code, places: None };
        let best = in_order(self.clone()).or_better(in_order(self.lowered()));
        if best.code.is_downset() {
            return best;
        }
        self.changed_variables(best.code.closure.distance).unwrap_or(best)
    }

    /// None unless the grid is a torus, and some variables give a distance above `to_beat`.
    fn changed_variables(&self, to_beat: usize) -> Option<Rewritten> {
        let m = self.grid.variables();
        let order = self.grid.sides()[0];
        let is_torus =
            (0..m).all(|axis| self.grid.sides()[axis] == order && self.grid.roots_of_unity(axis) == Some(order));
        if !is_torus || 3 * m * self.dimension() > VARIABLES_WORK {
            return None;
        }
        let exponents = Vec::from_iter(self.on_grid(&self.grid.plain())?.exponents());
        let coordinates = best_coordinates(&exponents, order);
        let rooms =
            |coordinate: &Coordinate| exponents.iter().map(|a| (order - coordinate.of(a, order)) as u32).collect();
        let mut search = CoordinateSearch {
            order,
            prime_fields: prime_factors(order).into_iter().map(|p| Field::new(p).ok()).collect::<Option<_>>()?,
            rooms: coordinates.iter().map(rooms).collect(),
            coordinates: &coordinates,
            chosen: Vec::new(),
            best: None,
            distance: to_beat,
            work_left: VARIABLES_WORK,
        };
        search.extend(0, m, &vec![1; exponents.len()]);
        in_coordinates(&self.grid, &exponents, &search.best?)
    }
}

/// The coordinates that leave the most room, best first, among the forms whose factors are as small as the work allows.
fn best_coordinates(exponents: &[Vec<usize>], order: usize) -> Vec<Coordinate> {
    let m = exponents[0].len();
    let most_forms = VARIABLES_WORK / (m * exponents.len());
    let factors =
        (1..=order).take_while(|count| count.checked_pow(m as u32).is_some_and(|all| all <= most_forms)).count();
    // 0, 1, −1, 2, −2, …
    let factor = |rank: usize| if rank % 2 == 1 { rank.div_ceil(2) } else { (order - rank / 2) % order };
    let primes = prime_factors(order);
    let most = MOST_COORDINATES.min(VARIABLES_WORK / exponents.len());

    let mut best = BinaryHeap::new();
    for number in 0..factors.pow(m as u32) {
        let form = Vec::from_iter((0..m as u32).map(|axis| factor(number / factors.pow(axis) % factors)));
        if primes.iter().any(|p| form.iter().all(|factor| factor % p == 0)) {
            continue;
        }
        let mut values = Vec::from_iter(exponents.iter().map(|exponent| dot(&form, exponent, order)));
        values.sort_unstable();
        values.dedup();
        for (index, &start) in values.iter().enumerate() {
            // The value before the start becomes the greatest.
            let before = values[index.checked_sub(1).unwrap_or(values.len() - 1)];
            let room = Reverse(order - (before + order - start) % order);
            if best.len() < most || best.peek().is_some_and(|worst: &Coordinate| room < worst.room) {
                best.push(Coordinate { room, form: form.clone(), start });
            }
            if best.len() > most {
                best.pop();
            }
        }
    }
    best.into_sorted_vec()
}

struct CoordinateSearch<'a> {
    order: usize,
    /// GF(p) for each prime p that divides N. A matrix is invertible modulo N if it is so in each.
    prime_fields: Vec<Field>,
    coordinates: &'a [Coordinate],
    /// For each coordinate, N − a for each exponent.
    rooms: Vec<Vec<u32>>,
    /// Invariant: they are independent.
    chosen: Vec<&'a Coordinate>,
    /// The best whole choice so far, and the distance to beat.
    best: Option<Vec<&'a Coordinate>>,
    distance: usize,
    work_left: usize,
}

impl CoordinateSearch<'_> {
    /// Tries each way to choose `missing` more from `first` on. `products` are those of each exponent's rooms so far.
    fn extend(&mut self, first: usize, missing: usize, products: &[u32]) {
        if missing == 0 {
            self.distance = products.iter().fold(u32::MAX, |least, &product| least.min(product)) as usize;
            self.best = Some(self.chosen.clone());
            return;
        }
        let most_to_come = self.order.pow(missing as u32 - 1);
        for index in first..self.coordinates.len() {
            let Some(left) = self.work_left.checked_sub(products.len()) else { return };
            self.work_left = left;
            let longer = || products.iter().zip(&self.rooms[index]).map(|(product, room)| product * room);
            if longer().any(|product| product as usize * most_to_come <= self.distance) {
                continue;
            }
            let longer = Vec::from_iter(longer());
            self.chosen.push(&self.coordinates[index]);
            self.work_left = self.work_left.saturating_sub(INDEPENDENCE_WORK);
            if self.are_independent() {
                self.extend(index + 1, missing - 1, &longer);
            }
            self.chosen.pop();
        }
    }

    fn are_independent(&self) -> bool {
        self.prime_fields.iter().all(|field| {
            let mut echelon = Echelon::new(field, self.chosen[0].form.len());
            let reduced = |factor: &usize| (factor % field.order()) as u16;
            self.chosen.iter().all(|coordinate| echelon.push(coordinate.form.iter().map(reduced)).is_none())
        })
    }
}

/// The code with these exponents on the points of `torus`, with the coordinates as its axes.
fn in_coordinates(torus: &Grid, exponents: &[Vec<usize>], coordinates: &[&Coordinate]) -> Option<Rewritten> {
    let order = torus.sides()[0];
    let geometric = torus.geometric()?;
    let shifts = coordinates.iter().enumerate();
    let multipliers = shifts.map(|(axis, coordinate)| geometric.multipliers_times_power(axis, coordinate.start));
    let grid = geometric.with_multipliers(&Vec::from_iter(multipliers)).ok()?;
    let changed = |exponent: &Vec<usize>| Vec::from_iter(coordinates.iter().map(|axis| axis.of(exponent, order)));
    let code = Code::from_exponents(&grid, exponents.iter().map(changed)).ok()?;

    // At the point with the logarithms v, the monomial of Ma has the value that the monomial of a has at Mᵀv.
    let columns = (0..coordinates.len()).map(|axis| Vec::from_iter(coordinates.iter().map(|row| row.form[axis])));
    let columns = Vec::from_iter(columns);
    let old_positions = torus.positions_of(&geometric);
    let mut places = vec![0; grid.length()];
    for place in 0..places.len() {
        let logs = grid.indices(place);
        let old = columns.iter().fold(0, |number, column| number * order + dot(column, &logs, order));
        places[old_positions[old] as usize] = place as u32;
    }
    Some(Rewritten { code, places: Some(places) })
}
