//! Choosing a decoder by name, by radius, and within a budget.

use super::{Method, Plan};
use crate::{
    code::{Code, count_while},
    decode::{best_effort::BestEffort, decoder::Decoder, paper::count_calls},
    error::{Error, Result},
    limits::DEFAULT_BUDGET,
    work::Work,
};

/// What is wanted of a decoder. With nothing set, it is [`Multistage`](crate::Multistage).
///
/// ```
/// use hypcode::{Code, DecoderChoice, Error, Method};
///
/// let decoder = DecoderChoice::new().radius(120).build(&Code::hyperbolic(16, 196, 2)?)?;
/// assert_eq!(decoder.name(), "rm-outer"); // half the distance is 97
///
/// let refusal = DecoderChoice::new().method(Method::RmInner).build(&Code::hyperbolic(32, 257, 2)?);
/// assert!(matches!(refusal, Err(Error::OverBudget { .. })));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct DecoderChoice {
    method: Option<Method>,
    radius: Option<usize>,
    best_effort: bool,
    budget: Work,
}

impl Default for DecoderChoice {
    fn default() -> Self {
        Self { method: None, radius: None, best_effort: false, budget: Work::operations(DEFAULT_BUDGET) }
    }
}

impl DecoderChoice {
    /// The default choice.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes this method, at its largest radius unless one is given.
    pub fn method(self, method: impl Into<Option<Method>>) -> Self {
        Self { method: method.into(), ..self }
    }

    /// Returns the codewords within this radius. With no method given, the cheapest that guarantees it does the work.
    pub fn radius(self, radius: impl Into<Option<usize>>) -> Self {
        Self { radius: radius.into(), ..self }
    }

    /// Goes on past the radius when nothing lies within it; see [`BestEffort`].
    pub fn best_effort(self, best_effort: bool) -> Self {
        Self { best_effort, ..self }
    }

    /// Refuses more work than this on one word. Multistage decoding is never refused.
    pub fn budget(self, budget: Work) -> Self {
        Self { budget, ..self }
    }

    /// The decoder for `code`, or an error that names what is on offer.
    pub fn build(&self, code: &Code) -> Result<Box<dyn Decoder>> {
        let method = match (self.method, self.radius) {
            (Some(method), _) => method,
            (None, None) => Method::Multistage,
            (None, Some(radius)) => cheapest(code, radius, self.budget)
                .map(|plan| plan.method)
                .ok_or_else(|| self.out_of_reach(code, radius))?,
        };
        let (plan, decoder) = method.build(code, self.radius)?;
        let runnable = count_calls(method.name(), code, plan.guessed_coefficients);
        if method != Method::Multistage && plan.work > self.budget {
            let instead = cheapest(code, plan.radius, self.budget)
                .filter(|other| self.affords(other))
                .map_or_else(|| self.widest(code), Ok)?;
            let calls = plan.calls_text();
            return Err(Error::OverBudget {
                method: method.name(),
                code: code.to_string(),
                radius: plan.radius,
                calls: if calls == "1" { "1 call".into() } else { format!("{calls} calls") },
                work: plan.work,
                budget: self.budget,
                instead: instead.method.name(),
                instead_radius: instead.radius,
                runnable: runnable.is_ok(),
            });
        }
        runnable?;
        Ok(if self.best_effort { Box::new(BestEffort::new(decoder)) } else { decoder })
    }

    fn affords(&self, plan: &Plan) -> bool {
        plan.method == Method::Multistage
            || (plan.work <= self.budget
                && count_calls(plan.method.name(), &plan.base, plan.guessed_coefficients).is_ok())
    }

    /// The plan with the largest radius within the budget.
    fn widest(&self, code: &Code) -> Result<Plan> {
        let mut best = Method::Multistage.plan(code, None)?;
        for largest in Method::ALL.iter().flat_map(|method| method.plan(code, None)) {
            let at = |radius: usize| largest.method.plan(code, Some(radius)).ok().filter(|plan| self.affords(plan));
            let more =
                count_while(largest.radius.saturating_sub(best.radius), |more| at(best.radius + 1 + more).is_some());
            best = at(best.radius + more).filter(|_| more > 0).unwrap_or(best);
        }
        Ok(best)
    }

    fn out_of_reach(&self, code: &Code, radius: usize) -> Error {
        let offer =
            |budget: Work| self.budget(budget).widest(code).map(|plan| format!("{} by {}", plan.radius, plan.method));
        let reason = match (offer(Work::operations(f64::INFINITY)), offer(self.budget)) {
            (Ok(any), Ok(affordable)) if any == affordable => format!("the largest on offer is {any}"),
            (Ok(any), Ok(affordable)) => format!("the largest on offer is {any}, and within the budget {affordable}"),
            (Err(error), _) | (_, Err(error)) => return error,
        };
        Error::unsupported(format!("radius {radius} on {code}"), reason)
    }
}

/// Work that takes a fraction of a second. Below it, the estimates differ by less than a user would notice.
const SLIGHT_WORK: f64 = 1e9;

/// Multistage wherever it reaches, since no other is as fast or takes erasures. Otherwise the least estimated work,
/// and among those whose work is slight, the fewest calls.
fn cheapest(code: &Code, radius: usize, budget: Work) -> Option<Plan> {
    let slight = SLIGHT_WORK.log10().min(budget.log10());
    let cost = |plan: &Plan| (plan.work.log10().max(slight), plan.guessed_coefficients, plan.work);
    Method::Multistage.plan(code, Some(radius)).ok().or_else(|| {
        Method::ALL
            .iter()
            .flat_map(|method| method.plan(code, Some(radius)))
            .reduce(|best, plan| if cost(&plan) < cost(&best) { plan } else { best })
    })
}
