//! All codewords within a radius of the best symbols, with the positions of no margin erased.
//!
//! Let D be the distance on the positions that are left. A shortest recurrence is the locator of up to D/2 errors.
//! For ρ errors, either interpolate, after Wu, or guess 2ρ − D of their positions and erase those. Guessing is the
//! cheaper on short lines, and does not stop at the Johnson bound.

use super::{gains::Gains, koetter_vardy::interpolation_work, unproved::Stop, workspace::Workspace};
use crate::{
    decode::line::{
        list::{Interpolation, error_supports, johnson_radius},
        unique::Pencil,
    },
    kernel::Symbol,
    work::Meter,
};

/// A way to reach a radius, and its work.
#[derive(Clone, Copy)]
pub(super) struct HardPlan {
    radius: usize,
    pub method: HardMethod,
    pub work: u64,
}

#[derive(Clone, Copy)]
pub(super) enum HardMethod {
    Wu(Interpolation),
    /// Erase each set of up to so many positions that lies in one group of this size.
    Guess {
        guessed: usize,
        group: usize,
    },
}

impl HardPlan {
    /// The ways on a word with `present` symbols that are not erased. There are none unless the radius is below D.
    pub fn all<S: Symbol>(present: usize, checks: usize, radius: usize, space: &Workspace<S>) -> [Option<Self>; 2] {
        let distance = (checks + 1).saturating_sub(space.axis.side() - present);
        if radius >= distance {
            return [None; 2];
        }
        let guessed = (2 * radius).saturating_sub(distance);
        // Among so few groups, one holds `guessed` of the errors.
        let groups = if guessed < 2 { 1 } else { (radius - 1) / (guessed - 1) };
        let group = present.div_ceil(groups);
        let sets = groups as f64 * binomials(group).take(guessed + 1).sum::<f64>();
        // A set of positions is a locator with the chance 1/q for each check that is left over.
        let by_chance = binomials(present).nth(radius).unwrap_or(0.0)
            / (space.field.order() as f64).powf((distance - 1 - radius) as f64);
        let solving = space.solving_work(checks) as f64 * (3.0 + if by_chance.is_nan() { 0.0 } else { by_chance });
        let work = sets * space.erasing_work() as f64 + solving;
        let guess = Self { radius, method: HardMethod::Guess { guessed, group }, work: work as u64 };

        let problem = (guessed > 0 && radius <= johnson_radius(present, distance))
            .then(|| Interpolation::fit(present, radius, guessed))
            .filter(Interpolation::fits_in_memory);
        let wu = problem.map(|problem| {
            let work = interpolation_work(&problem, present * problem.multiplicity, 2 * (guessed + 1));
            Self { radius, method: HardMethod::Wu(problem), work: work.saturating_add(3 * space.solving_work(checks)) }
        });
        [Some(guess), wu]
    }

    /// Returns all codewords within the radius, and perhaps some others.
    pub fn run<S: Symbol>(
        &self,
        gains: &Gains,
        checks: usize,
        space: &mut Workspace<S>,
        meter: &mut Meter,
    ) -> Result<Vec<Vec<u16>>, Stop> {
        meter.spend(self.work)?;
        let mut pencil = space.pencil(checks, &gains.best_word());
        let (erased, present): (Vec<usize>, Vec<usize>) = (0..gains.length()).partition(|&x| gains.margin(x) == 0);
        erased.iter().for_each(|&position| pencil.erase(&space.axis, position));

        let mut search =
            SupportSearch { supports: Default::default(), longest: erased.len() + self.radius, space, meter };
        search.take_shortest(&pencil)?;
        match self.method {
            HardMethod::Guess { guessed, group } => {
                present.chunks(group).try_for_each(|group| search.guess(&pencil, group, guessed))?
            }
            HardMethod::Wu(problem) => {
                let axis = (&space.field, &*space.axis);
                let positions = present.into_iter();
                search.supports.extend(error_supports(
                    axis,
                    &pencil,
                    positions,
                    search.longest,
                    problem,
                    &meter.quiet,
                )?);
            }
        }
        let supports = search.supports;
        Ok(supports.iter().filter_map(|support| space.correct(checks, support)).collect())
    }
}

/// C(n, 0), C(n, 1), …, C(n, n).
fn binomials(n: usize) -> impl Iterator<Item = f64> {
    (0..=n).scan(1.0, move |next: &mut f64, k| Some(std::mem::replace(next, *next * (n - k) as f64 / (k + 1) as f64)))
}

/// The sets of error positions found so far.
struct SupportSearch<'a, S> {
    supports: std::collections::BTreeSet<Vec<u32>>,
    /// The most roots that a locator may have.
    longest: usize,
    space: &'a Workspace<S>,
    meter: &'a Meter<'a>,
}

impl<S: Symbol> SupportSearch<'_, S> {
    fn take_shortest(&mut self, pencil: &Pencil<S>) -> Result<(), Stop> {
        pencil.visit_shortest(&self.space.axis, |roots| {
            if roots.len() <= self.longest && !self.supports.contains(roots) {
                self.supports.insert(roots.to_vec());
            }
        });
        self.meter.check()?;
        if self.supports.len() > self.space.longest_list { Err(Stop::Unproved) } else { Ok(()) }
    }

    /// Erases each set of up to `left` more of the positions.
    fn guess(&mut self, pencil: &Pencil<S>, positions: &[usize], left: usize) -> Result<(), Stop> {
        for (index, &position) in positions.iter().enumerate().filter(|_| left > 0) {
            let mut pencil = pencil.clone();
            pencil.erase(&self.space.axis, position);
            // One error fewer needs two guesses fewer, so the sizes between find nothing new.
            if !left.is_multiple_of(2) {
                self.take_shortest(&pencil)?;
            }
            self.guess(&pencil, &positions[index + 1..], left - 1)?;
        }
        Ok(())
    }
}
