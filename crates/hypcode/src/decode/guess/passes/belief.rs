//! What is believed about one symbol.

/// No likelihood is so sure that others cannot overrule it.
const SUREST: f64 = 1e12;

/// A product of many likelihoods is cut off here, far below where a sum of them would overflow.
const MOST_SUPPORT: f64 = 1e100;

/// A value that is likelier than the rest by less than this factor is no better than a rounding error.
const BLANK: f64 = 1.01;

/// Evidence for one value: it is `ratio` times as likely as each other one. A ratio of 1 says nothing.
#[derive(Clone, Copy)]
pub(crate) struct Likelihood {
    pub value: u16,
    pub ratio: f32,
}

impl Likelihood {
    pub const NONE: Self = Self { value: 0, ratio: 1.0 };

    pub fn new(value: u16, ratio: f64) -> Self {
        Self { value, ratio: if ratio > 1.0 { ratio.min(SUREST) as f32 } else { 1.0 } }
    }

    /// For a value that is wrong with this probability, and then as likely to be any other.
    pub fn of_doubt(q: usize, value: u16, doubt: f64) -> Self {
        Self::new(value, (1.0 - doubt) * (q - 1) as f64 / doubt)
    }

    /// The same evidence, with its logarithm multiplied by `share`.
    pub fn damped(self, share: f32) -> Self {
        Self { ratio: self.ratio.powf(share), ..self }
    }
}

/// Several likelihoods taken together: the likeliest value, the runner-up, and an even share for the rest.
#[derive(Clone, Copy)]
pub(super) struct Belief {
    pub value: u16,
    runner_up: u16,
    of_value: f64,
    of_runner_up: f64,
    of_each_other: f64,
}

impl Belief {
    pub fn new(q: usize, likelihoods: impl Iterator<Item = Likelihood> + Clone) -> Self {
        let support = |value: u16| {
            let for_it = likelihoods.clone().filter(|likelihood| likelihood.value == value);
            for_it.map(|likelihood| f64::from(likelihood.ratio)).product::<f64>().min(MOST_SUPPORT)
        };
        let best = |except: Option<u16>| {
            let others = likelihoods.clone().filter(|likelihood| Some(likelihood.value) != except);
            others.map(|likelihood| (likelihood.value, support(likelihood.value))).max_by(|a, b| a.1.total_cmp(&b.1))
        };
        let (value, first) = best(None).unwrap_or((0, 1.0));
        let (runner_up, second) = best(Some(value)).unwrap_or((u16::from(value == 0), 1.0));
        let total = first + second + (q - 2) as f64;
        Self { value, runner_up, of_value: first / total, of_runner_up: second / total, of_each_other: 1.0 / total }
    }

    /// The belief in a hard decision, from the cost of changing each of its bits.
    pub fn of_bits(q: usize, value: u16, reliabilities: &[f32]) -> Self {
        let right: f64 = reliabilities.iter().map(|&cost| 1.0 / (1.0 + f64::from(-cost).exp())).product();
        Self::new(q, [Likelihood::new(value, right * (q - 1) as f64 / (1.0 - right))].into_iter())
    }

    /// The probability of a value.
    pub fn chance(&self, value: u16) -> f64 {
        if value == self.value {
            self.of_value
        } else if value == self.runner_up {
            self.of_runner_up
        } else {
            self.of_each_other
        }
    }

    /// The probability that the likeliest value is wrong.
    pub fn doubt(&self, q: usize) -> f64 {
        self.of_runner_up + (q - 2) as f64 * self.of_each_other
    }

    /// The runner-up's probability over the likeliest value's.
    pub fn best_odds(&self) -> f64 {
        self.of_runner_up / self.of_value
    }

    /// Whether nothing at all is known.
    pub fn is_blank(&self) -> bool {
        self.of_value < BLANK * self.of_each_other
    }
}
