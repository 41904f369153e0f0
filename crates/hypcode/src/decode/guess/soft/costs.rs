//! A soft word as the cost of each symbol at each position.

use std::{borrow::Cow, ops::Range};

use super::spread::Spread;
use crate::{code::Code, decode::soft_word::SoftWord, error::Result};

/// A symbol, and its *cost*: how many times less likely it is than the best one at its position, as a logarithm.
pub(super) type Choice = (u16, f64);

/// Past this, a sum of finite costs could overflow, and would then pass for a certainty.
const HUGE: f64 = 1e290;

/// A checked soft word, as the costs of its symbols. The likeliest codeword is the one whose costs add up to least.
pub(super) struct SymbolCosts<'a> {
    word: SoftWord<'a>,
    /// Those of the word, scaled down if any is [`HUGE`].
    numbers: Cow<'a, [f64]>,
    /// The numbers for each position.
    width: usize,
    /// In characteristic 2, the element that each bit stands for.
    pub basis: Vec<u16>,
    /// The bits of each element, unless they are its own.
    coordinates: Option<Vec<u16>>,
    pub q: usize,
    /// The hard decisions, which cost nothing.
    pub best: Vec<u16>,
}

impl<'a> SymbolCosts<'a> {
    pub fn new(code: &Code, word: SoftWord<'a>) -> Result<Self> {
        let best = word.hard_decisions(code)?;
        let mut numbers = Cow::Borrowed(word.numbers());
        if numbers.iter().any(|number| (HUGE..f64::INFINITY).contains(&number.abs())) {
            // A power of two rounds nothing.
            numbers.to_mut().iter_mut().for_each(|number| *number /= 2_f64.powi(64));
        }
        let width = numbers.len() / best.len();
        let q = code.field().order();
        Ok(match word {
            SoftWord::LlrsInBasis { llrs, basis } => {
                let coordinates = Some(coordinates_in(basis));
                Self { word: SoftWord::Llrs(llrs), numbers, width, basis: basis.to_vec(), coordinates, q, best }
            }
            _ => {
                let basis = Vec::from_iter((0..code.field().degree()).map(|bit| 1 << bit));
                Self { word, numbers, width, basis, coordinates: None, q, best }
            }
        })
    }

    fn at(&self, position: usize) -> &[f64] {
        &self.numbers[position * self.width..][..self.width]
    }

    #[inline]
    pub fn cost(&self, position: usize, symbol: u16) -> f64 {
        let numbers = self.at(position);
        let best = self.best[position];
        match self.word {
            SoftWord::Llrs(_) => {
                let changed = self.coordinates.as_ref().map_or(symbol ^ best, |all| all[usize::from(symbol ^ best)]);
                // A mask, since a branch would be a toss of a coin.
                let of_bit =
                    |(llr, bit): (&f64, u32)| llr.abs().to_bits() & u64::from(changed >> bit & 1).wrapping_neg();
                numbers.iter().zip(0..).map(of_bit).map(f64::from_bits).fold(0.0, |sum, cost| sum + cost)
            }
            // Two infinities are equal, and their difference is not a number.
            _ if numbers[usize::from(symbol)] == numbers[usize::from(best)] => 0.0,
            _ => numbers[usize::from(best)] - numbers[usize::from(symbol)],
        }
    }

    pub fn total(&self, word: &[u16]) -> f64 {
        word.iter().enumerate().map(|(position, &symbol)| self.cost(position, symbol)).sum()
    }

    /// Whether the word was given bit by bit.
    pub fn is_of_bits(&self) -> bool {
        self.q == 2 || matches!(self.word, SoftWord::Llrs(_))
    }

    /// The `count` cheapest symbols of a position, or all, cheapest first.
    pub fn cheapest(&self, position: usize, count: usize) -> Vec<Choice> {
        self.cheapest_within(position, count, f64::INFINITY)
    }

    /// The same among those that cost `most` at most.
    pub fn cheapest_within(&self, position: usize, count: usize, most: f64) -> Vec<Choice> {
        let trim = |choices: &mut Vec<Choice>| {
            choices.retain(|choice| choice.1 <= most);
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
                    for index in 0..choices.len() {
                        let (symbol, cost) = choices[index];
                        choices.push((symbol ^ self.basis[bit], cost + llr.abs()));
                    }
                    trim(&mut choices);
                }
            }
            _ => {
                choices = (0..self.q).map(|symbol| (symbol as u16, self.cost(position, symbol as u16))).collect();
                trim(&mut choices);
            }
        }
        choices
    }

    /// The cost of the second symbol.
    pub fn margin(&self, position: usize) -> f64 {
        if matches!(self.word, SoftWord::Llrs(_)) {
            return self.at(position).iter().map(|llr| llr.abs()).fold(f64::INFINITY, f64::min);
        }
        let others = (0..self.q).map(|symbol| symbol as u16).filter(|&symbol| symbol != self.best[position]);
        others.map(|symbol| self.cost(position, symbol)).fold(f64::INFINITY, f64::min)
    }

    /// Whether all symbols are equally likely, as at an erasure.
    pub fn is_blank(&self, position: usize) -> bool {
        let numbers = self.at(position);
        let level = if matches!(self.word, SoftWord::Llrs(_)) { 0.0 } else { numbers[0] };
        numbers.iter().all(|&number| number == level)
    }

    /// That of the words on some positions, with every cost multiplied by `scale`.
    pub fn spread(&self, positions: Range<usize>, scale: f64) -> Spread {
        match self.word {
            SoftWord::Llrs(_) => {
                Spread::of_bits(&self.numbers[positions.start * self.width..positions.end * self.width], scale)
            }
            _ => positions.map(|at| Spread::of((0..self.q).map(|symbol| self.cost(at, symbol as u16) * scale))).sum(),
        }
    }

    /// The factor that makes LLRs of the numbers, if they are ±A in Gaussian noise: 2A/σ², from the second and fourth moments.
    pub fn scale_as_samples(&self) -> Option<f64> {
        let SoftWord::Llrs(_) = self.word else { return None };
        let peak = self.numbers.iter().fold(0.0, |peak, number| number.abs().max(peak));
        let moment = |power: i32| {
            self.numbers.iter().map(|number| (number / peak).powi(power)).sum::<f64>() / self.numbers.len() as f64
        };
        // The second moment is A² + σ², and the fourth is A⁴ + 6A²σ² + 3σ⁴.
        let power = moment(2);
        let signal = ((3.0 * power.powi(2) - moment(4)) / 2.0).sqrt();
        let scale = 2.0 * signal.sqrt() / (power - signal) / peak;
        (scale.is_normal() && scale > 0.0).then_some(scale)
    }

    /// In characteristic 2, the least cost of changing each bit of the hard decisions, as `scaled` has it.
    pub fn reliabilities(&self, scaled: impl Fn(f64) -> f64) -> Vec<f32> {
        if matches!(self.word, SoftWord::Llrs(_)) {
            return self.numbers.iter().map(|llr| scaled(llr.abs()) as f32).collect();
        }
        let degree = self.q.ilog2() as usize;
        let of_bit = |position: usize, bit: usize| {
            let symbols = (0..self.q).map(|symbol| symbol as u16);
            let changed = symbols.filter(|symbol| (symbol ^ self.best[position]) >> bit & 1 == 1);
            changed.map(|symbol| self.cost(position, symbol)).fold(f64::INFINITY, f64::min)
        };
        (0..self.best.len() * degree).map(|bit| scaled(of_bit(bit / degree, bit % degree)) as f32).collect()
    }
}

/// For each element, the members of `basis` that add up to it, as bits.
fn coordinates_in(basis: &[u16]) -> Vec<u16> {
    let mut sums = vec![0];
    for element in basis {
        sums.extend(Vec::from_iter(sums.iter().map(|sum| sum ^ element)));
    }
    let mut coordinates = vec![0; sums.len()];
    sums.iter().enumerate().for_each(|(bits, &sum)| coordinates[usize::from(sum)] = bits as u16);
    coordinates
}
