//! Random numbers that depend on a seed and an index alone.

use rand::{Rng, SeedableRng, rngs::ChaCha8Rng};

use crate::code::Code;

/// What the numbers are for. Messages and noise are drawn apart, so that every code meets the same noise.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Message,
    Noise,
    Design,
}

/// ChaCha8, turned into numbers by rules of our own, so that a seed gives the same words in every release.
pub(super) struct Draws(ChaCha8Rng);

impl Draws {
    pub fn new(purpose: Purpose, seed: u64, index: u64) -> Self {
        let mut key = [purpose as u8; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        let mut rng = ChaCha8Rng::from_seed(key);
        rng.set_stream(index);
        Self(rng)
    }

    /// Uniform below `limit`, by Lemire's multiplication with rejection.
    pub fn below(&mut self, limit: usize) -> usize {
        let limit = limit as u32;
        loop {
            let product = u64::from(self.0.next_u32()) * u64::from(limit);
            if product as u32 >= limit || product as u32 >= limit.wrapping_neg() % limit {
                return (product >> 32) as usize;
            }
        }
    }

    /// Uniform in [0, 1).
    pub fn fraction(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// Two independent normal variables, by Marsaglia's polar method. The logarithm is the same on every system.
    pub fn normals(&mut self) -> [f64; 2] {
        loop {
            let point = [self.fraction(), self.fraction()].map(|fraction| 2.0 * fraction - 1.0);
            let square = point[0] * point[0] + point[1] * point[1];
            if square > 0.0 && square < 1.0 {
                return point.map(|coordinate| coordinate * (-2.0 * libm::log(square) / square).sqrt());
            }
        }
    }

    /// Distinct numbers below `limit`, in random order.
    pub fn sample(&mut self, limit: usize, count: usize) -> Vec<usize> {
        let mut numbers: Vec<u32> = (0..limit as u32).collect();
        (0..count).for_each(|done| numbers.swap(done, done + self.below(limit - done)));
        numbers[..count].iter().map(|&number| number as usize).collect()
    }
}

impl Code {
    /// A uniformly random message, which depends on `seed` and `index` alone, in every release.
    ///
    /// ```
    /// let code = hypcode::Code::reed_solomon(7, 2)?;
    /// assert_eq!(code.random_message(1, 0), code.random_message(1, 0));
    /// assert_ne!(code.random_message(1, 0), code.random_message(1, 1));
    /// # Ok::<(), hypcode::Error>(())
    /// ```
    pub fn random_message(&self, seed: u64, index: u64) -> Vec<u16> {
        let mut draws = Draws::new(Purpose::Message, seed, index);
        (0..self.dimension()).map(|_| draws.below(self.field().order()) as u16).collect()
    }
}
