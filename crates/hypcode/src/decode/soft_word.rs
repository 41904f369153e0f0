//! What a receiver knows about a word before it decides on any symbol.

use std::borrow::Cow;

use crate::{
    code::Code,
    error::{Error, Result, check_length, check_range},
    limits::MAX_SOFT_NUMBERS,
};

/// A word as the likelihoods of its symbols. Infinite values stand for certainty, and NaN is refused.
///
/// A common factor changes no likeliest codeword, so values in proportion to these will do, such as BPSK samples.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum SoftWord<'a> {
    /// For q = 2^e, ln(P(0)/P(1)) for each bit: e numbers for each position, the symbol's lowest bit first.
    Llrs(&'a [f64]),
    /// For each position, the logarithms of the likelihoods of its q symbols. A constant added to all q changes nothing.
    LogLikelihoods(&'a [f64]),
}

/// A symbol, and its *cost*: how many times less likely it is than the best one at its position, as a logarithm.
pub(super) type Choice = (u16, f64);

impl<'a> SoftWord<'a> {
    /// How many numbers a word of `code` has in this form. An error says why it has no such form.
    ///
    /// ```
    /// use hypcode::{Code, SoftWord};
    ///
    /// let code = Code::reed_solomon(8, 2)?;
    /// assert_eq!((SoftWord::Llrs(&[]).length_for(&code)?, SoftWord::LogLikelihoods(&[]).length_for(&code)?), (24, 64));
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn length_for(self, code: &Code) -> Result<usize> {
        let (field, n) = (code.field(), code.length());
        let length = match self {
            Self::LogLikelihoods(_) => n.saturating_mul(field.order()),
            Self::Llrs(_) if field.characteristic() == 2 => n * field.degree(),
            Self::Llrs(_) => {
                let reason = format!("the symbols of {field} are not made of bits; it takes log-likelihoods");
                return Err(Error::unsupported(format!("a word of LLRs for {code}"), reason));
            }
        };
        check_range("the numbers in a soft word", length, 0, MAX_SOFT_NUMBERS)?;
        Ok(length)
    }

    pub(super) fn numbers(self) -> &'a [f64] {
        let (Self::Llrs(numbers) | Self::LogLikelihoods(numbers)) = self;
        numbers
    }

    /// The likeliest symbol at each position, and the least among equals. It checks the word first.
    ///
    /// ```
    /// let code = hypcode::Code::reed_solomon(4, 1)?;
    /// let word = hypcode::SoftWord::Llrs(&[1.0, 2.0, -1.0, 2.0, 0.5, -3.0, -1.0, -1.0]);
    /// assert_eq!(word.hard_decisions(&code)?, [0, 1, 2, 3]);
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn hard_decisions(self, code: &Code) -> Result<Vec<u16>> {
        let (numbers, noun) =
            (self.numbers(), if matches!(self, Self::Llrs(_)) { "list of LLRs" } else { "list of log-likelihoods" });
        check_length(noun, numbers.len(), self.length_for(code)?)?;
        let width = numbers.len() / code.length();
        if let Some(index) = numbers.iter().position(|number| number.is_nan()) {
            return Err(Error::invalid(noun, format!("number {index}, of position {}, is NaN", index / width)));
        }
        let decide = |(position, numbers): (usize, &[f64])| match self {
            Self::Llrs(_) => Ok(numbers.iter().rev().fold(0, |symbol, &llr| 2 * symbol + u16::from(llr < 0.0))),
            Self::LogLikelihoods(_) => {
                let best =
                    (0..width).fold(0, |best, symbol| if numbers[symbol] > numbers[best] { symbol } else { best });
                let impossible = || Error::invalid(noun, format!("every symbol at position {position} has -inf"));
                (numbers[best] > f64::NEG_INFINITY).then_some(best as u16).ok_or_else(impossible)
            }
        };
        numbers.chunks(width).enumerate().map(decide).collect()
    }
}

/// Past this, a sum of finite costs could overflow, and would then pass for a certainty.
const HUGE: f64 = 1e290;

/// A checked soft word, as the costs of its symbols. The likeliest codeword is the one whose costs add up to least.
pub(super) struct Costs<'a> {
    word: SoftWord<'a>,
    /// Those of the word, scaled down if any is [`HUGE`].
    numbers: Cow<'a, [f64]>,
    /// The numbers for each position.
    width: usize,
    pub q: usize,
    /// The hard decisions, which cost nothing.
    pub best: Vec<u16>,
}

impl<'a> Costs<'a> {
    pub fn new(code: &Code, word: SoftWord<'a>) -> Result<Self> {
        let best = word.hard_decisions(code)?;
        let mut numbers = Cow::Borrowed(word.numbers());
        if numbers.iter().any(|number| (HUGE..f64::INFINITY).contains(&number.abs())) {
            // A power of two rounds nothing.
            numbers.to_mut().iter_mut().for_each(|number| *number /= 2_f64.powi(64));
        }
        Ok(Self { word, numbers, width: word.numbers().len() / best.len(), q: code.field().order(), best })
    }

    fn at(&self, position: usize) -> &[f64] {
        &self.numbers[position * self.width..][..self.width]
    }

    pub fn cost(&self, position: usize, symbol: u16) -> f64 {
        let (numbers, best) = (self.at(position), self.best[position]);
        match self.word {
            SoftWord::Llrs(_) => (0..self.width)
                .filter(|bit| (symbol ^ best) >> bit & 1 == 1)
                .fold(0.0, |sum, bit| sum + numbers[bit].abs()),
            // Two infinities are equal, and their difference is not a number.
            _ if numbers[usize::from(symbol)] == numbers[usize::from(best)] => 0.0,
            _ => numbers[usize::from(best)] - numbers[usize::from(symbol)],
        }
    }

    pub fn total(&self, word: &[u16]) -> f64 {
        word.iter().enumerate().map(|(position, &symbol)| self.cost(position, symbol)).sum()
    }

    /// The `count` cheapest symbols of a position, or all, cheapest first.
    pub fn cheapest(&self, position: usize, count: usize) -> Vec<Choice> {
        let trim = |choices: &mut Vec<Choice>| {
            let order = |a: &Choice, b: &Choice| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0));
            if count < choices.len() {
                choices.select_nth_unstable_by(count, order);
                choices.truncate(count);
            }
            choices.sort_unstable_by(order);
        };
        let mut choices = vec![(self.best[position], 0.0)];
        match self.word {
            SoftWord::Llrs(_) => {
                for (bit, llr) in self.at(position).iter().enumerate() {
                    (0..choices.len())
                        .for_each(|at| choices.push((choices[at].0 ^ 1 << bit, choices[at].1 + llr.abs())));
                    trim(&mut choices);
                }
            }
            SoftWord::LogLikelihoods(_) => {
                choices = (0..self.q).map(|symbol| (symbol as u16, self.cost(position, symbol as u16))).collect();
                trim(&mut choices);
            }
        }
        choices
    }

    /// The cost of the second symbol.
    pub fn margin(&self, position: usize) -> f64 {
        let others = (0..self.width).map(|index| match self.word {
            SoftWord::Llrs(_) => self.at(position)[index].abs(),
            _ if index == usize::from(self.best[position]) => f64::INFINITY,
            _ => self.cost(position, index as u16),
        });
        others.fold(f64::INFINITY, f64::min)
    }

    /// Whether all symbols are equally likely, as at an erasure.
    pub fn is_blank(&self, position: usize) -> bool {
        let numbers = self.at(position);
        let level = if matches!(self.word, SoftWord::Llrs(_)) { 0.0 } else { numbers[0] };
        numbers.iter().all(|&number| number == level)
    }

    /// With every cost multiplied by `scale`: ln Σ exp(−cost) over the symbols of a position, and their entropy.
    pub fn spread(&self, position: usize, scale: f64) -> (f64, f64) {
        // exp(−cost), and that times the cost, which tends to zero with it.
        let terms = |cost: f64| {
            Some(cost * scale).filter(|&cost| cost < 700.0).map_or((0.0, 0.0), |cost| {
                let weight = (-cost).exp();
                (weight, weight * cost)
            })
        };
        let spread = |(sum, weighted): (f64, f64)| (sum.ln(), sum.ln() + weighted / sum);
        let add = |a: (f64, f64), b: (f64, f64)| (a.0 + b.0, a.1 + b.1);
        match self.word {
            SoftWord::Llrs(_) => {
                self.at(position).iter().map(|llr| spread(add((1.0, 0.0), terms(llr.abs())))).fold((0.0, 0.0), add)
            }
            _ => spread((0..self.q).map(|symbol| terms(self.cost(position, symbol as u16))).fold((0.0, 0.0), add)),
        }
    }

    /// The factor that makes LLRs of the numbers, if they are ±A in Gaussian noise: 2A/σ², from the second and fourth moments.
    pub fn scale_as_samples(&self) -> Option<f64> {
        let peak = self.numbers.iter().fold(0.0, |peak, number| number.abs().max(peak));
        let moment = |power: i32| {
            self.numbers.iter().map(|number| (number / peak).powi(power)).sum::<f64>() / self.numbers.len() as f64
        };
        let signal = ((3.0 * moment(2).powi(2) - moment(4)) / 2.0).sqrt();
        let scale = 2.0 * signal.sqrt() / (moment(2) - signal) / peak;
        (matches!(self.word, SoftWord::Llrs(_)) && scale.is_normal() && scale > 0.0).then_some(scale)
    }

    /// The mean and the variance of the cost of the word sent, if the numbers times `scale` are true LLRs.
    pub fn of_the_word_sent(&self, scale: f64) -> (f64, f64) {
        let costs = self.numbers.iter().map(|llr| llr.abs() * scale);
        costs.fold((0.0, 0.0), |(mean, variance), cost| {
            let wrong = 1.0 / (1.0 + cost.exp());
            (mean + wrong * cost, variance + wrong * (1.0 - wrong) * cost * cost)
        })
    }

    /// In characteristic 2, the least cost of changing a bit of a position's best symbol.
    pub fn reliability(&self, position: usize, bit: usize) -> f64 {
        if matches!(self.word, SoftWord::Llrs(_)) {
            return self.at(position)[bit].abs();
        }
        let changed =
            (0..self.q).map(|symbol| symbol as u16).filter(|symbol| (symbol ^ self.best[position]) >> bit & 1 == 1);
        changed.map(|symbol| self.cost(position, symbol)).fold(f64::INFINITY, f64::min)
    }
}
