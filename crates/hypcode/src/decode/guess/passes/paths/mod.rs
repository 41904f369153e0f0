//! Recursive list decoding of the downset codes over GF(2), after Dumer and Shabunov (2006).
//!
//! | Module | Job |
//! |---|---|
//! | `descent` | The recursion (u, u + v) on many paths |
//! | `ends`, with `survivors` | The codes at which it ends, where the paths fork and the cheapest are kept |
//! | `symmetry` | Starting each path on another permutation of the word |

mod descent;
mod ends;
mod survivors;
mod symmetry;
#[cfg(test)]
mod tests;

use rand::{SeedableRng, rngs::ChaCha8Rng};

use descent::{Descent, work_of_a_path};
pub(crate) use survivors::Width;
use symmetry::Symmetry;

use super::arrangement::{Arrangement, best_order};
use crate::{code::Code, decode::guess::lanes, work::Meter};

/// A list up to this size starts from the word as it is. It is then better at showing that nothing was missed.
const MOST_UNPERMUTED: usize = 8;

/// A codeword that a path has reached.
pub(crate) struct Arrival {
    pub codeword: Vec<u16>,
    pub cost: f32,
    /// The least by which its path was ever ahead of one that was dropped.
    pub lead: f32,
}

/// Follows paths through one code.
pub(crate) struct Paths {
    arrangement: Arrangement,
    symmetry: Option<Symmetry>,
    /// The most work for each path.
    pub work: u64,
    descent: Descent,
    /// The word in the order of the arrangement.
    arranged: Vec<f32>,
    /// For each start, the position in that word of each of its own, and its LLRs.
    images: Vec<u32>,
    permuted: Vec<f32>,
    rng: ChaCha8Rng,
}

impl Paths {
    /// For the closure of a code.
    pub fn new(code: &Code) -> Self {
        let arrangement = Arrangement::new(code.downset(), code.grid().sides(), &best_order(code));
        Self {
            symmetry: Symmetry::of(&arrangement.code),
            work: work_of_a_path(&arrangement.code),
            arrangement,
            descent: Descent::default(),
            arranged: Vec::new(),
            images: Vec::new(),
            permuted: Vec::new(),
            rng: ChaCha8Rng::seed_from_u64(0),
        }
    }

    /// Whether two lists of one size would take different paths.
    pub fn is_symmetric(&self) -> bool {
        self.symmetry.is_some()
    }

    /// Takes a word of finite LLRs. What is found for it does not depend on the words before.
    pub fn start(&mut self, llr: impl Fn(usize) -> f32) {
        self.arranged.clear();
        self.arranged.extend(self.arrangement.positions().map(llr));
        self.rng.set_word_pos(0);
    }

    /// Follows a list of paths through the word. Returns none if the meter runs out.
    pub fn follow(&mut self, width: Width, meter: &mut Meter) -> Option<()> {
        let code = &self.arrangement.code;
        self.images.clear();
        match self.symmetry.as_ref().filter(|_| width.size > MOST_UNPERMUTED) {
            Some(symmetry) => (0..width.size).for_each(|_| symmetry.draw(&mut self.rng, &mut self.images)),
            None => self.images.extend(0..code.length as u32),
        }
        self.permuted.clear();
        self.permuted.extend(self.images.iter().map(|&image| self.arranged[image as usize]));
        self.descent.run(code, &self.permuted, width, meter)
    }

    /// Where the last list ended, cheapest first, as far as that may cost `most` or less.
    pub fn arrivals(&self, most: f64) -> impl Iterator<Item = Arrival> {
        let n = self.arranged.len();
        let mut paths = Vec::from_iter(self.descent.paths.iter().zip(self.descent.signs.chunks_exact(n)));
        let most = most + self.rounding();
        paths.retain(|(path, _)| f64::from(path.cost) <= most);
        paths.sort_by(|a, b| a.0.cost.total_cmp(&b.0.cost));
        paths.into_iter().map(move |(path, signs)| {
            let mut bits = vec![0; n];
            for (&image, &sign) in self.images[path.origin * n..].iter().zip(signs) {
                bits[image as usize] = u16::from(sign < 0.0);
            }
            Arrival { codeword: self.arrangement.in_given_order(bits), cost: path.cost, lead: path.lead }
        })
    }

    /// Every codeword at which the last list did not arrive costs this at least.
    pub fn floor(&self) -> f64 {
        (f64::from(self.descent.floor) - self.rounding()).max(0.0)
    }

    /// A bound on the error in a path's cost. That is made of the LLRs by sums, of which no chain is longer than the word.
    pub fn rounding(&self) -> f64 {
        let total = f64::from(lanes::sum(&self.arranged, f32::abs));
        2.0 * (self.arranged.len() + 2) as f64 * f64::from(f32::EPSILON) * total + f64::from(f32::MIN_POSITIVE)
    }
}
