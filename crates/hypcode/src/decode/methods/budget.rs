//! Which methods a budget affords, and how far they reach within it.

use super::{method::Method, plan::Plan};
use crate::{
    code::{Code, count_while},
    decode::{decoder::Decoder, johnson::Johnson, paper::count_calls},
    error::Result,
    work::Work,
};

/// Work that takes a fraction of a second. Below it, the estimates differ by less than a user would notice.
pub(crate) const SLIGHT_WORK: f64 = 1e9;

/// The most work on one word.
#[derive(Clone, Copy)]
pub(crate) struct Budget(pub Work);

impl Budget {
    /// Multistage decoding is never refused, and the Johnson decoder stops at the budget by itself.
    pub fn affords(self, plan: &Plan) -> bool {
        matches!(plan.method, Method::Multistage | Method::Johnson)
            || (plan.work <= self.0 && count_calls(plan.method.name(), &plan.base, plan.guessed_coefficients).is_ok())
    }

    /// Multistage wherever it reaches, since no other is as fast or takes erasures. Otherwise the least estimated work,
    /// and among those whose work is slight, the fewest calls. The work of `johnson` is not known, so it is left out.
    ///
    /// The result may be past the budget.
    pub fn cheapest(self, code: &Code, radius: usize) -> Option<Plan> {
        let slight = SLIGHT_WORK.log10().min(self.0.log10());
        let cost = |plan: &Plan| (plan.work.log10().max(slight), plan.guessed_coefficients, plan.work);
        Method::Multistage.plan(code, Some(radius)).ok().or_else(|| {
            Method::ALL
                .iter()
                .filter(|&&method| method != Method::Johnson)
                .flat_map(|method| method.plan(code, Some(radius)))
                .reduce(|best, plan| if cost(&plan) < cost(&best) { plan } else { best })
        })
    }

    /// The cheapest plan at `radius` that is affordable; else `johnson`, if that is within its reach; else the widest.
    pub fn nearest(self, code: &Code, radius: usize) -> Result<Plan> {
        match self.cheapest(code, radius).filter(|plan| self.affords(plan)) {
            Some(plan) => Ok(plan),
            None if radius <= Johnson::new(code, None).radius() => Method::Johnson.plan(code, Some(radius)),
            None => self.widest(code),
        }
    }

    /// The affordable plan with the largest radius.
    pub fn widest(self, code: &Code) -> Result<Plan> {
        self.widest_among(Method::ALL, code)
    }

    /// The largest radius that a method of known work reaches.
    pub fn known_reach(self, code: &Code) -> usize {
        self.widest_among(&self.known_methods(code), code).map_or(0, |plan| plan.radius)
    }

    /// The one of those that reaches `radius` with the least work, if that is affordable.
    pub fn least_work(self, code: &Code, radius: usize) -> Option<Box<dyn Decoder>> {
        let built = self.known_methods(code).into_iter().flat_map(|method| method.build(code, Some(radius)));
        let least =
            built.filter(|(plan, _)| self.affords(plan)).min_by(|a, b| a.0.work.log10().total_cmp(&b.0.work.log10()));
        least.map(|(_, decoder)| decoder)
    }

    /// The methods whose work is known beforehand, and may be within the budget.
    fn known_methods(self, code: &Code) -> Vec<Method> {
        // Geil and Matsumoto's takes n² operations at least, and even planning it takes long.
        let is_too_long = Work::operations(code.length() as f64).repeated(code.length(), 1) > self.0;
        let is_known =
            |method: &Method| *method != Method::Johnson && !(*method == Method::GeilMatsumoto && is_too_long);
        Method::ALL.iter().copied().filter(is_known).collect()
    }

    fn widest_among(self, methods: &[Method], code: &Code) -> Result<Plan> {
        let mut best = Method::Multistage.plan(code, None)?;
        for largest in methods.iter().flat_map(|method| method.plan(code, None)) {
            let at = |radius: usize| largest.method.plan(code, Some(radius)).ok().filter(|plan| self.affords(plan));
            let more =
                count_while(largest.radius.saturating_sub(best.radius), |more| at(best.radius + 1 + more).is_some());
            best = at(best.radius + more).filter(|_| more > 0).unwrap_or(best);
        }
        Ok(best)
    }
}
