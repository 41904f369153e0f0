//! What is believed about one symbol.

/// Evidence for one value: it is `ratio` times as likely as each other one. A ratio of 1 says nothing.
#[derive(Clone, Copy)]
pub(crate) struct Likelihood {
    pub value: u16,
    pub ratio: f32,
}

/// No likelihood is so sure that others cannot overrule it.
const SUREST: f64 = 1e12;

impl Likelihood {
    pub const NONE: Self = Self { value: 0, ratio: 1.0 };

    pub fn new(value: u16, ratio: f64) -> Self {
        Self { value, ratio: if ratio > 1.0 { ratio.min(SUREST) as f32 } else { 1.0 } }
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
    /// The probabilities of the value, of the runner-up, and of each other one.
    chances: [f64; 3],
}

impl Belief {
    pub fn new(q: usize, likelihoods: impl Iterator<Item = Likelihood> + Clone) -> Self {
        let support = |value: u16| {
            likelihoods
                .clone()
                .filter(|likelihood| likelihood.value == value)
                .map(|likelihood| f64::from(likelihood.ratio))
                .product::<f64>()
                .min(1e100)
        };
        let best = |except: Option<u16>| {
            let others = likelihoods.clone().filter(|likelihood| Some(likelihood.value) != except);
            others.map(|likelihood| (likelihood.value, support(likelihood.value))).max_by(|a, b| a.1.total_cmp(&b.1))
        };
        let (value, first) = best(None).unwrap_or((0, 1.0));
        let (runner_up, second) = best(Some(value)).unwrap_or((u16::from(value == 0), 1.0));
        let total = first + second + (q - 2) as f64;
        Self { value, runner_up, chances: [first / total, second / total, 1.0 / total] }
    }

    pub fn chance(&self, value: u16) -> f64 {
        self.chances[if value == self.value { 0 } else { 2 - usize::from(value == self.runner_up) }]
    }

    /// The probability that the likeliest value is wrong.
    pub fn doubt(&self, q: usize) -> f64 {
        self.chances[1] + (q - 2) as f64 * self.chances[2]
    }

    /// The runner-up's probability over the likeliest value's.
    pub fn best_odds(&self) -> f64 {
        self.chances[1] / self.chances[0]
    }

    /// Whether nothing at all is known.
    pub fn is_blank(&self) -> bool {
        self.chances[0] < 1.01 * self.chances[2]
    }
}
