//! Choosing among the methods the next step that lowers a ceiling.

use super::{
    enumeration::Patterns, gains::Score, hard::HardPlan, koetter_vardy::MultiplicityPlan, list::ScoredList,
    residual::Residual, unproved::Stop, workspace::Workspace,
};
use crate::{code::count_while, kernel::Symbol, work::Meter};

/// Each scale of multiplicities that is tried is this many times the last.
const SCALE_STEP: f64 = 1.12;

/// Rounding can make a smaller scale the better one, so this many are tried after the last that was.
const MOST_MISSES: usize = 2;

/// A way to lower the ceiling to a known level.
pub(super) struct Step {
    pub ceiling: Score,
    work: u64,
    method: StepMethod,
}

enum StepMethod {
    Hard(HardPlan),
    KoetterVardy(MultiplicityPlan),
    Enumeration,
}

impl ScoredList {
    /// Returns all codewords that score more than the step's ceiling and were not found before, and perhaps others.
    pub(super) fn run<S: Symbol>(
        &self,
        step: &Step,
        space: &mut Workspace<S>,
        meter: &mut Meter,
    ) -> Result<Vec<Vec<u16>>, Stop> {
        match &step.method {
            StepMethod::Hard(plan) => plan.run(&self.gains, self.checks(), space, meter),
            StepMethod::KoetterVardy(plan) => plan.run(&self.gains, self.dimension, space, meter),
            StepMethod::Enumeration => Patterns::new(&self.gains, space.field.order(), self.dimension).codewords(
                step.ceiling + 1,
                space,
                meter,
            ),
        }
    }

    /// Among the steps within `effort`, the cheapest that reaches `target`, or else the one that comes nearest.
    pub(super) fn plan<S: Symbol>(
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
        let mut margins: Vec<Score> =
            (0..self.gains.length()).map(|x| self.gains.margin(x)).filter(|&margin| margin > 0).collect();
        margins.sort_unstable();
        // For each radius: a codeword further away loses at least one margin more than that.
        let lose = |left: &mut Score, margin: &Score| {
            *left -= margin;
            Some(*left)
        };
        let ceilings: Vec<Score> = margins.iter().take(self.checks() + 1).scan(self.total, lose).collect();
        let plan = |radius: usize| {
            let ways = HardPlan::all(margins.len(), self.checks(), radius, space).into_iter().flatten();
            ways.min_by_key(|plan| plan.work).filter(|plan| plan.work <= effort)
        };
        let least = ceilings.partition_point(|&ceiling| ceiling >= self.ceiling);
        let end = ceilings.len().min(ceilings.partition_point(|&ceiling| ceiling > target) + 1);
        let radius =
            least + count_while(end.saturating_sub(least), |more| plan(least + more).is_some()).checked_sub(1)?;
        plan(radius).map(|plan| Step { ceiling: ceilings[radius], work: plan.work, method: StepMethod::Hard(plan) })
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
            Ok::<_, Stop>(work.map(|work| Step { ceiling, work, method: StepMethod::Enumeration }))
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
        let codewords = self.bounding_codewords();
        let planning = Residual::work(&self.gains, codewords.len());
        if self.dimension < 2 || effort < 2 * planning {
            return Ok(None);
        }
        meter.spend(planning)?;
        let residual = Residual::new(&self.gains, self.dimension - 1, codewords);
        // The scale 0 interpolates nothing, and bounds by the weights alone.
        let scales = std::iter::successors(Some(0.0), |scale: &f64| Some((scale * SCALE_STEP).max(1.0)));
        let is_flat = residual.profile.iter().all(|&share| share == 0.0);
        let mut plans: Vec<MultiplicityPlan> = Vec::new();
        for scale in scales.take(if is_flat { 1 } else { usize::MAX }) {
            meter.spend(MultiplicityPlan::planning_work(&self.gains))?;
            let plan = MultiplicityPlan::new(&self.gains, &residual, self.dimension, scale);
            if plan.work > effort {
                break;
            } else if plans.last().is_none_or(|last| last.work != plan.work) {
                plans.push(plan);
            }
        }

        // From the dearest down, for as long as that finds better steps.
        let mut best: Option<Step> = None;
        let mut misses = 0;
        while let Some(plan) = plans.pop().filter(|_| misses < MOST_MISSES) {
            meter.spend(4 * MultiplicityPlan::planning_work(&self.gains))?;
            let ceiling = plan.ceiling(&self.gains, &residual);
            misses += 1;
            if best.as_ref().is_none_or(|best| ceiling <= best.ceiling.max(target)) {
                best = Some(Step { ceiling, work: plan.work, method: StepMethod::KoetterVardy(plan) });
                misses = 0;
            }
        }
        Ok(best)
    }
}
