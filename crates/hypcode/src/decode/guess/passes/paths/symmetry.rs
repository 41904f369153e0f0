//! Automorphisms of a downset code over GF(2).
//!
//! If some variables can be exchanged for one another, then any invertible linear change of those keeps the code. The paths
//! meet the noise in another order after each, and so fail on other words (Dumer and Shabunov, 2006).

use rand::{RngExt, rngs::ChaCha8Rng};

use crate::{code::Downset, linalg::BitSpan};

/// A run of variables that can be exchanged, as bits of a position.
pub(super) struct Symmetry {
    bits: std::ops::Range<u32>,
    variables: u32,
}

impl Symmetry {
    /// That of more than half of the variables, as in a Reed-Muller code. With fewer, the paths would hardly differ.
    pub fn of(code: &Downset) -> Option<Self> {
        let variables = code.length.ilog2();
        let inside = code.membership();
        let swaps_with_next = |&bit: &u32| {
            let mut with_the_bit_alone = (0..code.length).filter(|number| number >> bit & 3 == 1);
            with_the_bit_alone.all(|number| inside[number] == inside[number ^ (3 << bit)])
        };
        // Such a run has the middle variable.
        let middle = variables / 2;
        let below = (0..middle).rev().take_while(swaps_with_next).count() as u32;
        let above = (middle..variables.saturating_sub(1)).take_while(swaps_with_next).count() as u32;
        let bits = middle - below..middle + above + 1;
        (bits.len() > middle.max(1) as usize).then_some(Self { bits, variables })
    }

    /// Appends the images of all positions under a random automorphism.
    pub fn draw(&self, rng: &mut ChaCha8Rng, images: &mut Vec<u32>) {
        let start = images.len();
        images.push(0);
        let mut span = BitSpan::default();
        for bit in 0..self.variables {
            let image = if self.bits.contains(&bit) { self.outside(&mut span, rng) } else { 1 << bit };
            images.extend_from_within(start..);
            images[start + (1 << bit)..].iter_mut().for_each(|sum| *sum ^= image);
        }
    }

    /// A random vector in these variables that is not in the span. It is then added to that.
    fn outside(&self, span: &mut BitSpan, rng: &mut ChaCha8Rng) -> u32 {
        loop {
            let vector = rng.random_range(1..1 << self.bits.len()) << self.bits.start;
            if span.extend(vector) {
                return vector;
            }
        }
    }
}
