//! Predictions for `stages` beside simulation, on many codes. The benchmark takes the same codes to lower rates.

use hypcode::{Channel, Code, Designer, Multistage, Progress, Simulation, Tally, Target, predict};

use crate::support::code;

/// A kind of channel, at an amount of noise from 0 to 1.
pub type Kind = fn(f64) -> Channel;

pub const ERRORS: Kind = |noise| Channel::Symmetric { error_rate: noise, erasure_rate: 0.0 };
pub const ERASURES: Kind = |noise| Channel::Symmetric { error_rate: 0.0, erasure_rate: noise };
pub const BOTH: Kind = |noise| Channel::Symmetric { error_rate: noise / 3.0, erasure_rate: 2.0 * noise / 3.0 };
pub const GAUSSIAN: Kind = |noise| Channel::Gaussian { ebn0: 20.0 - 20.0 * noise };

pub fn cases() -> Vec<(Code, Kind)> {
    let named = [
        ("hyp:q=16,d=81", ERRORS),
        ("hyp:q=16,d=17", ERRORS),
        ("hyp:q=16,d=160", ERRORS),
        ("hyp:q=16,d=40", GAUSSIAN),
        ("hyp:q=16,d=60", BOTH),
        ("hyp:q=16,d=120", ERASURES),
        ("rm:q=16,s=20", ERRORS),
        ("rm:q=16,s=8", ERRORS),
        ("cube:q=16,s=11", GAUSSIAN),
        ("hyp:q=17,d=50", ERRORS),
        ("rm:q=19,s=22", BOTH),
        ("hyp:q=25,d=30,grid=12x20", BOTH),
        ("hyp:q=32,d=257", ERRORS),
        ("hyp:q=32,d=33", GAUSSIAN),
        ("cube:q=32,s=27", BOTH),
        ("hyp:q=256,d=40,grid=20x30", ERRORS),
        ("hyp:q=256,d=20,grid=40x8", GAUSSIAN),
        ("hyp:q=1024,d=25,grid=16x16", ERRORS),
        ("hyp:q=16,d=30,m=3", ERRORS),
        ("hyp:q=16,d=40,grid=12x10x8", BOTH),
        ("cube:q=16,s=5,grid=8x8x8", GAUSSIAN),
        ("hyp:q=64,d=30,grid=8x8x8", ERRORS),
        ("rm:q=32,s=10,grid=6x7x8", ERASURES),
        ("hyp:q=16,d=100,grid=16x16x2", ERRORS),
        ("hyp:q=16,d=24,grid=4x4x4x4", BOTH),
        ("hyp:q=9,d=20", BOTH),
        ("hyp:q=8,d=20", GAUSSIAN),
        ("hyp:q=7,d=10", ERRORS),
        ("hyp:q=5,d=20,m=3", BOTH),
        ("hyp:q=4,d=16,m=3", ERRORS),
        ("rm:q=3,s=3,m=4", ERASURES),
        ("rm:q=2,s=2,m=6", ERASURES),
    ];
    // Each is designed on the grid of a code, for its dimension, and for this amount of noise.
    let designed = [
        ("hyp:q=32,d=257", ERRORS, 0.18),
        ("hyp:q=16,d=50", BOTH, 0.2),
        ("hyp:q=32,d=60,grid=32x12", GAUSSIAN, 0.7),
        ("hyp:q=64,d=150,grid=30x20", ERASURES, 0.35),
        ("hyp:q=16,d=40,grid=16x8x6", ERRORS, 0.03),
    ];
    let designed = designed.map(|(name, kind, noise)| {
        let like = code(name);
        let design =
            Designer::new(like.grid(), kind(noise)).design(Target::Dimension(like.dimension()), &Progress::new());
        (design.unwrap().code, kind)
    });
    named.map(|(name, kind)| (code(name), kind)).into_iter().chain(designed).collect()
}

/// Simulates `stages` at the noise for which `rate` is predicted, for as many words as would give so many failures.
pub fn simulated_at(code: &Code, kind: Kind, rate: f64, failures: f64) -> Tally {
    let decoder = Multistage::new(code).guessing();
    let mut quiet = 0.0;
    let mut noisy = 1.0;
    for _ in 0..24 {
        let middle = f64::midpoint(quiet, noisy);
        let is_below = predict(&decoder, kind(middle), &Progress::new()).unwrap().word_error_rate < rate;
        (quiet, noisy) = if is_below { (middle, noisy) } else { (quiet, middle) };
    }
    let simulation = Simulation::new(vec![Box::new(decoder)], 1);
    simulation.run(kind(quiet), 0..(failures / rate).round() as u64, &Progress::new()).unwrap().remove(0)
}
