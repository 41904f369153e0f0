//! Choosing a decoder by name, by radius, and within a budget.

use crate::{
    code::Code,
    decode::{
        decoder::Decoder,
        guess::{BestEffort, SoftDecoder},
        information_sets::InformationSets,
        johnson::{Fallback, Johnson},
        methods::{Budget, Method, SLIGHT_WORK},
        multistage::Multistage,
        paper::count_calls,
    },
    error::{Error, Result, check_work},
    work::{
        Work,
        limits::{DEFAULT_BUDGET, MAX_INFORMATION_SET_WORK},
    },
};

/// The name of the multistage decoder that goes on past the radius.
pub const STAGES: &str = Multistage::GUESSING_NAME;

/// What is wanted of a decoder. With nothing set, it is [`Multistage`].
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
    information_sets: bool,
    stages: bool,
    best_effort: bool,
    budget: Work,
    soft: bool,
    effort: f64,
}

impl Default for DecoderChoice {
    fn default() -> Self {
        Self {
            method: None,
            radius: None,
            information_sets: false,
            stages: false,
            best_effort: false,
            budget: Work::operations(DEFAULT_BUDGET),
            soft: false,
            effort: 1.0,
        }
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

    /// Returns the codewords within this radius. With no method given, the cheapest that reaches it does the work.
    pub fn radius(self, radius: impl Into<Option<usize>>) -> Self {
        Self { radius: radius.into(), ..self }
    }

    pub(super) fn information_sets(self) -> Self {
        Self { information_sets: true, ..self }
    }

    /// Takes [`Multistage::guessing`]. A radius then only says which words count as decoded.
    ///
    /// With best effort, which starts with the same guess, it is best effort after [`Method::Multistage`].
    /// [`build`](Self::build) refuses any other method.
    pub fn stages(self, stages: bool) -> Self {
        Self { stages, ..self }
    }

    /// Goes on past the radius when nothing lies within it; see [`BestEffort`].
    pub fn best_effort(self, best_effort: bool) -> Self {
        Self { best_effort, ..self }
    }

    /// Refuses more work than this on one word. Multistage decoding is never refused, and the Johnson decoder stops there.
    pub fn budget(self, budget: Work) -> Self {
        Self { budget, ..self }
    }

    /// Takes the [`SoftDecoder`], which has no method, radius or budget. [`build`](Self::build) refuses them.
    pub fn soft(self, soft: bool) -> Self {
        Self { soft, ..self }
    }

    /// The [effort](SoftDecoder::with_effort) of the soft decoder. It does not concern the others.
    pub fn effort(self, effort: f64) -> Self {
        Self { effort, ..self }
    }

    /// The decoder for `code`, or an error that names what is on offer.
    pub fn build(&self, code: &Code) -> Result<Box<dyn Decoder>> {
        if self.soft {
            let given = [
                (self.method.is_some() || self.stages || self.information_sets, "method"),
                (self.radius.is_some(), "radius"),
                (self.budget != Self::new().budget, "budget"),
            ];
            if let Some((_, setting)) = given.into_iter().find(|(is_given, _)| *is_given) {
                let reason = "it looks for the likeliest codeword at any distance, and its effort bounds its work";
                return Err(Error::unsupported(format!("a {setting} for the soft decoder"), reason));
            }
            return Ok(Box::new(SoftDecoder::new(code).with_effort(self.effort)?));
        }
        let decoder = match (self.method, self.radius) {
            _ if self.stages => self.by_stages(code),
            (Some(method), _) => self.by_method(code, method),
            (None, radius) if self.information_sets => self.by_information_sets(code, radius.unwrap_or(code.radius())),
            (None, None) => self.by_method(code, Method::Multistage),
            (None, Some(radius)) => self.by_radius(code, radius),
        }?;
        Ok(if self.best_effort { Box::new(BestEffort::new(decoder)) } else { decoder })
    }

    /// The choices for one simulation. A radius and a budget are for the hard decoders, if there are any.
    pub(super) fn side_by_side(mut choices: Vec<Self>) -> Vec<Self> {
        if choices.iter().any(|choice| !choice.soft) {
            let soft = choices.iter_mut().filter(|choice| choice.soft);
            soft.for_each(|choice| *choice = Self::new().soft(true).effort(choice.effort));
        }
        choices
    }

    fn by_stages(&self, code: &Code) -> Result<Box<dyn Decoder>> {
        if let Some(method) = self.method.filter(|&method| method != Method::Multistage) {
            return Err(Error::unsupported(format!("{STAGES} by {method}"), "they are the stages of multistage"));
        }
        let radius = self.radius.unwrap_or(code.radius());
        if radius > code.radius() {
            let reason =
                format!("on {code} it is sure of {}, and guesses past that with no radius given", code.radius());
            return Err(Error::unsupported(format!("radius {radius} by {STAGES}"), reason));
        }
        let decoder = Multistage::with_radius(code, radius)?;
        // Best effort makes this guess itself, and then looks for a nearer codeword.
        Ok(Box::new(if self.best_effort { decoder } else { decoder.guessing() }))
    }

    fn by_information_sets(&self, code: &Code, radius: usize) -> Result<Box<dyn Decoder>> {
        let what = || format!("radius {radius} on {code}, by information sets,");
        let too_long = || Error::unsupported(what(), format!("the limit on k·n² is {MAX_INFORMATION_SET_WORK:e}"));
        let sets = InformationSets::new(code, radius, self.budget).ok_or_else(too_long)?;
        check_work(what, sets.work(), self.budget)?;
        Ok(Box::new(sets))
    }

    /// A decoder whose work is known, if that is slight or the radius is past the Johnson radius. Otherwise `johnson`.
    fn by_radius(&self, code: &Code, radius: usize) -> Result<Box<dyn Decoder>> {
        if radius <= code.radius() {
            return self.by_method(code, Method::Multistage);
        }
        let budget = Budget(self.budget);
        let plan = budget.cheapest(code, radius);
        let affordable = plan.as_ref().filter(|plan| budget.affords(plan));
        let slight = Work::operations(SLIGHT_WORK);
        // The true distance of a code that is no downset may be far above that of any parent.
        let sets = (!code.is_downset()).then(|| InformationSets::new(code, radius, self.budget)).flatten();
        let work_of_sets = sets.as_ref().map(Decoder::work);
        let is_best =
            |work: Work| work <= self.budget && (work <= slight || affordable.is_none_or(|plan| work < plan.work));
        let known = match sets.filter(|_| work_of_sets.is_some_and(is_best)) {
            Some(sets) => Some(Box::new(sets) as Box<dyn Decoder>),
            None => affordable.map(|plan| self.by_method(code, plan.method)).transpose()?,
        };

        let is_past_johnson = radius > Johnson::new(code, None).radius();
        match (known, plan) {
            (Some(known), _) if is_past_johnson || known.work() <= slight => Ok(known),
            (Some(second), _) => Ok(Box::new(Fallback { first: self.by_method(code, Method::Johnson)?, second })),
            (None, _) if !is_past_johnson => self.by_method(code, Method::Johnson),
            (None, Some(plan)) if work_of_sets.is_none_or(|work| plan.work < work) => self.by_method(code, plan.method),
            (None, _) if work_of_sets.is_some() => self.by_information_sets(code, radius),
            (None, _) => Err(self.out_of_reach(code, radius)),
        }
    }

    fn by_method(&self, code: &Code, method: Method) -> Result<Box<dyn Decoder>> {
        if method == Method::Johnson {
            return Ok(Box::new(Johnson::new(code, self.radius).with_budget(self.budget)));
        }
        let (plan, decoder) = method.build(code, self.radius)?;
        let runnable = count_calls(method.name(), &plan.base, plan.guessed_coefficients);
        if method != Method::Multistage && plan.work > self.budget {
            let instead = Budget(self.budget).nearest(code, plan.radius)?;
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
        runnable.map(|_| decoder)
    }

    fn out_of_reach(&self, code: &Code, radius: usize) -> Error {
        let offer =
            |budget: Work| Budget(budget).widest(code).map(|plan| format!("{} by {}", plan.radius, plan.method));
        let reason = match (offer(Work::operations(f64::INFINITY)), offer(self.budget)) {
            (Ok(any), Ok(affordable)) if any == affordable => format!("the largest on offer is {any}"),
            (Ok(any), Ok(affordable)) => format!("the largest on offer is {any}, and within the budget {affordable}"),
            (Err(error), _) | (_, Err(error)) => return error,
        };
        Error::unsupported(
            format!("radius {radius} on {code}"),
            format!("{reason}; the decoder johnson tries any radius"),
        )
    }
}
