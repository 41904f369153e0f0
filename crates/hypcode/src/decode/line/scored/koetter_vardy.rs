//! Kötter and Vardy's soft list decoder, on the residual gains.
//!
//! Give each symbol a multiplicity M, and interpolate a Q(x, Y) of weighted degree Δ that vanishes so often at each.
//! Every codeword whose multiplicities sum to more than Δ is then a root of Q. So the others score at most
//! max {Σr : ΣM ≤ Δ} on the residual r. That is a knapsack problem, and gives the ceiling before any interpolation.

use std::cmp::Reverse;

use super::{
    gains::{Gains, Score},
    residual::{PARTS, Residual},
    unproved::Stop,
    workspace::Workspace,
};
use crate::{
    code::count_while,
    decode::line::list::{Interpolation, Point},
    kernel::Symbol,
    poly::series_roots,
    work::{ALLOCATION_WORK, CALL_WORK, Meter, SYMBOL_WORK, Work},
};

/// The work of an interpolation whose multiplicities have this sum, and of finding so many terms of its roots.
pub(super) fn interpolation_work(problem: &Interpolation, multiplicities: usize, terms: usize) -> u64 {
    let members = (problem.list + 1) as f64;
    let bound = problem.bound as f64;
    let conditions = multiplicities as f64 * (problem.multiplicity + 1) as f64 / 2.0;
    let calls = members * (conditions + members * multiplicities as f64);
    let tables = multiplicities as f64 * (bound * (3 * SYMBOL_WORK) as f64 + members * ALLOCATION_WORK as f64);
    let roots = terms as f64 * members * members * (bound + (3 * CALL_WORK) as f64);
    (problem.work.count() + calls * CALL_WORK as f64 + tables + roots) as u64
}

/// Multiplicities, and the work of interpolating with them.
pub(super) struct MultiplicityPlan {
    /// For each entry of the gains.
    multiplicities: Vec<usize>,
    /// Its bound is Δ + 1.
    problem: Interpolation,
    /// The positions, those with the highest multiplicity first. Each has the entry that has it, if any.
    heaviest: Vec<(usize, Option<usize>)>,
    pub work: u64,
}

impl MultiplicityPlan {
    /// The work of [`new`](Self::new), or about a quarter of that of [`ceiling`](Self::ceiling).
    pub fn planning_work(gains: &Gains) -> u64 {
        (20 * (gains.entries().len() + gains.length())) as u64 * SYMBOL_WORK
    }

    /// The plan for a code of this dimension, from 2 up, whose highest multiplicity is `scale`, rounded down.
    pub fn new(gains: &Gains, residual: &Residual, dimension: usize, scale: f64) -> Self {
        let multiplicities: Vec<usize> = residual.profile.iter().map(|share| (share * scale) as usize).collect();
        let conditions = |entry: usize| multiplicities[entry] * (multiplicities[entry] + 1) / 2;
        let all: usize = (0..multiplicities.len()).map(conditions).sum();
        // The monomials x^i Y^j with i + κj ≤ Δ.
        let kappa = dimension - 1;
        let monomials =
            |degree: usize| (degree / kappa + 1).saturating_mul(2 * degree + 2 - degree / kappa * kappa) / 2;
        let degree = count_while(all, |degree| monomials(degree) <= all);

        let heaviest_entry = |x: usize| (x, gains.range(x).max_by_key(|&entry| multiplicities[entry]));
        let mut heaviest: Vec<_> = (0..gains.length()).map(heaviest_entry).collect();
        heaviest.sort_by_key(|&(_, entry)| Reverse(entry.map_or(0, |entry| multiplicities[entry])));
        // Re-encoding moves the heaviest k points to Y = 0, where they cost next to nothing.
        let free = || heaviest[..dimension].iter().filter_map(|&(_, entry)| entry);
        let paid = all - free().map(conditions).sum::<usize>();
        let problem = Interpolation {
            multiplicity: scale as usize,
            list: degree / kappa,
            bound: degree + 1,
            work: Work::operations(paid as f64 * (degree / kappa + 1) as f64 * monomials(degree) as f64),
        };
        let sum = multiplicities.iter().sum::<usize>() - free().map(|entry| multiplicities[entry]).sum::<usize>();
        let work = if problem.fits_in_memory() { interpolation_work(&problem, sum, dimension) } else { u64::MAX };
        Self { multiplicities, problem, heaviest, work }
    }

    /// The most that a codeword can score if it has no weight in the residual, and is no root.
    ///
    /// For any price μ ≥ 0, a choice of symbols with ΣM ≤ Δ has Σr ≤ μΔ + Σ (r − μM). The best price is the least at
    /// which the symbols that make the last sum greatest stay within Δ.
    pub fn ceiling(&self, gains: &Gains, residual: &Residual) -> Score {
        let degree = (self.problem.bound - 1) as Score;
        let at_price = |price: Score| {
            let offer = |entry: usize| {
                let multiplicity = self.multiplicities[entry] as Score;
                (residual.entries[entry] - price * multiplicity, -multiplicity)
            };
            // A symbol with no entry has r = M = 0.
            let best = (0..gains.length()).map(|x| gains.range(x).map(offer).fold((0, 0), Ord::max));
            best.fold((price * degree, degree), |(bound, room), (profit, use_)| (bound + profit, room + use_))
        };
        let dearest = residual.entries.iter().copied().fold(0, Score::max);
        let price = count_while(dearest as usize, |price| at_price(price as Score).1 < 0);
        (residual.taken_out + at_price(price as Score).0) / PARTS
    }

    /// Returns the roots, and perhaps some other codewords.
    pub fn run<S: Symbol>(
        &self,
        gains: &Gains,
        dimension: usize,
        space: &mut Workspace<S>,
        meter: &mut Meter,
    ) -> Result<Vec<Vec<u16>>, Stop> {
        meter.spend(self.work)?;
        let (chosen, others) = self.heaviest.split_at(dimension);
        let mut word = vec![0; gains.length()];
        let mut is_chosen = vec![false; self.multiplicities.len()];
        for &(x, entry) in chosen {
            if let Some(entry) = entry {
                word[x] = gains.entries()[entry].symbol;
                is_chosen[entry] = true;
            }
        }
        let shift = space.interpolate(&word, &others.iter().map(|&(x, _)| x as u32).collect::<Vec<_>>());

        let field = &space.field;
        let axis = &*space.axis;
        let mut zeros = Vec::new();
        let mut points = Vec::new();
        for (x, &shift) in shift.iter().enumerate() {
            for entry in gains.range(x).filter(|&entry| self.multiplicities[entry] > 0) {
                let y = Some(field.sub(gains.entries()[entry].symbol, shift));
                let point = Point { x: axis.points[x], y, multiplicity: self.multiplicities[entry] };
                if is_chosen[entry] { zeros.push(point) } else { points.push(point) }
            }
        }
        let rows =
            self.problem.solve_reencoded(axis, &zeros, &points, |power| power * (dimension - 1), &meter.quiet)?;
        let codeword = |root: &Vec<u16>| {
            axis.points.iter().zip(&shift).map(|(&x, &shift)| field.add(field.evaluate(root, x), shift)).collect()
        };
        Ok(series_roots(field, rows, dimension, |_| true, &meter.quiet)?.iter().map(codeword).collect())
    }
}
