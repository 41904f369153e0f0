//! The codewords found for one soft word, and the choice of the next step that lowers the ceiling of the others.

use super::{
    enumeration::Patterns,
    gains::{Gains, Score},
    gmd, hard, koetter_vardy,
    meter::{ALLOCATION, Meter, SCALAR, Stop},
    residual::Residual,
    workspace::Workspace,
};
use crate::{code::count_while, field::Field, kernel::Symbol};

/// The best codewords found that are used to bound the others. More would seldom help.
const BOUNDING_CODEWORDS: usize = 16;

/// Each round of [`SoftList::prove`] may spend this many times more than the last.
const GROWTH: u64 = 8;

/// Each scale of multiplicities that is tried is this many times the last.
const SCALE_STEP: f64 = 1.12;

#[derive(Clone)]
pub(crate) struct Found {
    pub score: Score,
    pub codeword: Vec<u16>,
}

/// A soft word of a Reed-Solomon code, and what is known about its codewords' scores.
///
/// Invariant: every codeword that is not in `found` scores `ceiling` at most.
#[derive(Clone)]
pub(crate) struct SoftList {
    gains: Gains,
    total: Score,
    /// What each symbol gains, if the word is hard.
    unit: Option<Score>,
    dimension: usize,
    /// Distinct, and best first.
    found: Vec<Found>,
    ceiling: Score,
    gmd_has_run: bool,
}

/// A way to lower the ceiling to a known level.
struct Step {
    ceiling: Score,
    work: u64,
    method: Method,
}

enum Method {
    Hard(hard::Plan),
    KoetterVardy(koetter_vardy::Plan),
    Enumeration,
}

impl SoftList {
    /// For the code of this dimension, which is not zero, with some of its codewords.
    pub fn new(gains: Gains, dimension: usize, known: impl IntoIterator<Item = Vec<u16>>) -> Self {
        let (total, unit) = (gains.total(), gains.unit());
        let mut list = Self { gains, total, unit, dimension, found: Vec::new(), ceiling: total, gmd_has_run: false };
        list.add(known);
        list
    }

    pub fn found(&self) -> &[Found] {
        &self.found
    }

    pub fn ceiling(&self) -> Score {
        self.ceiling
    }

    /// The most that any codeword scores.
    pub fn best_possible(&self) -> Score {
        self.found.first().map_or(self.ceiling, |best| best.score.max(self.ceiling))
    }

    /// The work of copying it, or of one pass over it.
    pub fn size(&self) -> u64 {
        let symbols = self.gains.entries().len() + (self.found.len() + 1) * self.gains.length();
        symbols as u64 * SCALAR + (self.found.len() as u64 + 2) * ALLOCATION
    }

    fn checks(&self) -> usize {
        self.gains.length() - self.dimension
    }

    /// Keeps the codewords that `is_kept`, which must be those whose top term is `term`, and subtracts that term.
    ///
    /// They then form the code of one dimension less. Their scores stay, so the ceiling still holds.
    pub fn fix_top_term(&mut self, field: &Field, term: &[u16], mut is_kept: impl FnMut(usize) -> bool) {
        debug_assert!(self.dimension > 1);
        let mut indices = 0..;
        self.found.retain(|_| indices.next().is_some_and(&mut is_kept));
        self.gains.subtract(field, term);
        for found in &mut self.found {
            found.codeword.iter_mut().zip(term).for_each(|(symbol, &term)| *symbol = field.sub(*symbol, term));
        }
        self.dimension -= 1;
        self.gmd_has_run = false;
        self.bound_by_distance();
    }

    /// Takes in codewords, and returns whether any is new.
    fn add(&mut self, codewords: impl IntoIterator<Item = Vec<u16>>) -> bool {
        let before = self.found.len();
        self.found.extend(codewords.into_iter().map(|codeword| Found { score: self.gains.score(&codeword), codeword }));
        self.found.sort_unstable_by(|a, b| (b.score, &a.codeword).cmp(&(a.score, &b.codeword)));
        self.found.dedup_by(|a, b| a.codeword == b.codeword);
        self.bound_by_distance();
        self.found.len() > before
    }

    /// Any other codeword agrees with the best one found in k − 1 places at most.
    fn bound_by_distance(&mut self) {
        let Some(best) = self.found.first() else { return };
        let agreements = self.dimension - 1;
        self.ceiling = self.ceiling.min(match self.unit {
            Some(unit) => self.total - best.score + best.score.min(unit * agreements as Score),
            None => self.gains.ceiling_beside(&best.codeword, agreements),
        });
    }

    /// Lowers the ceiling under `threshold`, by ever dearer steps. Those that fall short may find codewords that help.
    pub fn prove<S: Symbol>(
        &mut self,
        threshold: Score,
        space: &mut Workspace<S>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let target = threshold.max(0) - 1;
        let mut effort = Self::least_effort(space);
        loop {
            self.lower(target, effort, space, meter)?;
            if self.ceiling <= target {
                return Ok(());
            } else if effort >= meter.left() {
                return Err(Stop::Unproved);
            }
            effort = effort.saturating_mul(GROWTH);
        }
    }

    /// The effort at which a search starts: about that of GMD decoding.
    pub fn least_effort<S: Symbol>(space: &Workspace<S>) -> u64 {
        2 * space.solving_work(space.axis.side())
    }

    /// Lowers the ceiling towards `target`, by GMD decoding and then by steps that each cost `effort` at most.
    pub fn lower<S: Symbol>(
        &mut self,
        target: Score,
        effort: u64,
        space: &mut Workspace<S>,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        if self.ceiling > target && !std::mem::replace(&mut self.gmd_has_run, true) && self.gmd_may_help() {
            let (ceiling, codewords) = gmd::run(&self.gains, self.checks(), self.ceiling, space, meter)?;
            self.ceiling = ceiling;
            self.add(codewords);
        }
        // At the least effort, only a code of a few words is worth more. A new codeword makes the next step reach further.
        let is_tiny =
            (space.field.order() as f64).powi(self.dimension as i32) * self.size() as f64 <= 4.0 * effort as f64;
        while self.ceiling > target && (is_tiny || effort > Self::least_effort(space)) {
            let Some(step) = self.plan(target, effort, space, meter)? else { break };
            let mut codewords = Vec::new();
            let is_proved =
                meter.attempt(u64::MAX, |meter| self.run(&step, space, meter).map(|found| codewords = found))?;
            if is_proved {
                self.ceiling = step.ceiling;
            }
            if !self.add(codewords) || self.found.len() > meter.longest_list {
                break;
            }
        }
        Ok(())
    }

    fn gmd_may_help(&self) -> bool {
        let erasures = self.gains.length() - self.gains.entries().len().min(self.gains.length());
        self.unit
            .is_none_or(|unit| unit * gmd::hard_ceiling(self.gains.length(), erasures, self.checks()) < self.ceiling)
    }

    fn run<S: Symbol>(&self, step: &Step, space: &mut Workspace<S>, meter: &mut Meter) -> Result<Vec<Vec<u16>>, Stop> {
        match &step.method {
            Method::Hard(plan) => plan.run(&self.gains, self.checks(), space, meter),
            Method::KoetterVardy(plan) => plan.run(&self.gains, self.dimension, space, meter),
            Method::Enumeration => Patterns::new(&self.gains, space.field.order(), self.dimension).codewords(
                step.ceiling + 1,
                space,
                meter,
            ),
        }
    }

    /// Among the steps within `effort`, the cheapest that reaches `target`, or else the one that comes nearest.
    fn plan<S: Symbol>(
        &self,
        target: Score,
        effort: u64,
        space: &Workspace<S>,
        meter: &mut Meter,
    ) -> Result<Option<Step>, Stop> {
        let effort = effort.min(meter.left());
        meter.spend(self.size())?;
        let rank = |step: &Step| (step.ceiling.max(target), step.work);
        let better = |a: Option<Step>, b: Option<Step>| a.into_iter().chain(b).min_by_key(rank);
        // A dearer step is of no use once one reaches the target.
        let limit =
            |best: &Option<Step>| best.as_ref().filter(|step| step.ceiling <= target).map_or(effort, |step| step.work);

        let mut best = self.plan_hard(target, effort, space);
        let to_beat = best.as_ref().map_or(self.ceiling, |step| step.ceiling);
        let enumeration = self.plan_enumeration(target, to_beat, limit(&best), space, meter)?;
        best = better(best, enumeration);
        let interpolation = self.plan_koetter_vardy(target, limit(&best), meter)?;
        Ok(better(best, interpolation).filter(|step| step.ceiling < self.ceiling))
    }

    fn plan_hard<S: Symbol>(&self, target: Score, effort: u64, space: &Workspace<S>) -> Option<Step> {
        let unit = self.unit?;
        let present = self.gains.entries().len();
        // The radius that takes the ceiling down to a score.
        let radius_for = |score: Score| (present as Score - 1 - score.div_euclid(unit)).max(0) as usize;
        let plan = |radius: usize| {
            let ways = hard::Plan::all(present, self.checks(), radius, space).into_iter().flatten();
            ways.min_by_key(|plan| plan.work).filter(|plan| plan.work <= effort)
        };
        let least = radius_for(self.ceiling - 1);
        let more = count_while((radius_for(target) + 1).min(self.checks() + 1).saturating_sub(least), |more| {
            plan(least + more).is_some()
        });
        let radius = least + more.checked_sub(1)?;
        let ceiling = unit * (present as Score - radius as Score - 1);
        plan(radius).map(|plan| Step { ceiling: ceiling.max(-1), work: plan.work, method: Method::Hard(plan) })
    }

    /// An enumeration down to `target`, or else as far under `to_beat` as the effort allows.
    fn plan_enumeration<S: Symbol>(
        &self,
        target: Score,
        to_beat: Score,
        effort: u64,
        space: &Workspace<S>,
        meter: &mut Meter,
    ) -> Result<Option<Step>, Stop> {
        let patterns = Patterns::new(&self.gains, space.field.order(), self.dimension);
        let mut step = |ceiling: Score| {
            let work = patterns.work(self.total - ceiling - 1, effort, meter)?;
            Ok::<_, Stop>(work.map(|work| Step { ceiling, work, method: Method::Enumeration }))
        };
        let Some(mut best) = step((to_beat - 1).max(target))? else { return Ok(None) };
        // The ceilings from `best` up are within the effort, and those under `low` are not.
        let mut low = target;
        let mut next = target;
        while low < best.ceiling {
            match step(next)? {
                Some(lower) => best = lower,
                None => low = next + 1,
            }
            next = low + (best.ceiling - low) / 2;
        }
        Ok(Some(best))
    }

    fn plan_koetter_vardy(&self, target: Score, effort: u64, meter: &mut Meter) -> Result<Option<Step>, Stop> {
        let codewords = self.found.iter().take(BOUNDING_CODEWORDS).map(|found| &found.codeword[..]);
        let planning = Residual::work(&self.gains, codewords.len());
        if self.dimension < 2 || effort < 2 * planning {
            return Ok(None);
        }
        meter.spend(planning)?;
        let residual = Residual::new(&self.gains, self.dimension - 1, codewords);
        let mut best: Option<Step> = None;
        // The scale 0 interpolates nothing, and bounds by the weights alone.
        for scale in std::iter::successors(Some(0.0), |scale: &f64| Some((scale * SCALE_STEP).max(1.0))) {
            meter.spend(koetter_vardy::Plan::planning_work(&self.gains))?;
            let plan = koetter_vardy::Plan::new(&self.gains, &residual, self.dimension, scale);
            if plan.work > effort {
                break;
            }
            // The last round, with less effort, has tried the small scales.
            if scale == 0.0 || plan.work >= effort / (GROWTH * GROWTH) {
                meter.spend(2 * koetter_vardy::Plan::planning_work(&self.gains))?;
                let ceiling = plan.ceiling(&self.gains, &residual);
                if best.as_ref().is_none_or(|best| ceiling < best.ceiling) {
                    best = Some(Step { ceiling, work: plan.work, method: Method::KoetterVardy(plan) });
                }
            }
            if best.as_ref().is_some_and(|best| best.ceiling <= target)
                || residual.profile.iter().all(|&share| share == 0.0)
            {
                break;
            }
        }
        Ok(best)
    }
}
