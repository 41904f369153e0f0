//! Reference points for the soft decoder, over families and rates. The tests try the first words of each, and
//! `bench/run soft` all of them.

use std::time::Instant;

use hypcode::{Channel, Code, Decoder, Field, Grid, Progress, SoftDecoder, SoftWord, Status};

use self::Link::{Bpsk, Fsk};
use crate::support::{Rng, RngExt, code, codeword, rng, tuples};

#[derive(Clone, Copy)]
pub enum Link {
    /// At this Eb/N0, in dB. It gives LLRs.
    Bpsk(f64),
    /// One of q tones of unknown phase, at this Es/N0. It gives log-likelihoods.
    Fsk(f64),
}

pub struct Point {
    pub name: &'static str,
    pub link: Link,
    pub words: u64,
    /// The most that the decoder may lose, as a share of the words: a little more than it does.
    pub rate: f64,
}

const fn point(name: &'static str, link: Link, words: u64, rate: f64) -> Point {
    Point { name, link, words, rate }
}

pub const POINTS: [Point; 32] = [
    point("rs:q=16,n=15,k=11,fcr=1", Bpsk(4.0), 1000, 0.01),
    point("rs:q=32,n=31,k=25,fcr=1", Bpsk(3.5), 1000, 0.011),
    point("rs:q=32,n=31,k=15,fcr=1", Bpsk(1.5), 300, 0.03),
    point("rs:q=64,n=63,k=55,fcr=1", Bpsk(4.0), 1000, 0.004),
    point("rs:q=256,n=255,k=239,fcr=0", Bpsk(4.75), 300, 0.045),
    point("ccsds", Bpsk(4.25), 300, 0.065),
    point("ccsds", Bpsk(5.25), 1000, 0.002),
    point("rs:q=256,n=255,k=191,fcr=0", Bpsk(4.0), 200, 0.055),
    point("rs:q=256,k=108,grid=255", Bpsk(4.0), 200, 0.15),
    point("rs:q=64,n=63,k=12,fcr=3", Fsk(5.18), 300, 0.22),
    point("RS_31(24)", Fsk(8.75), 300, 0.08),
    point("RM_2(2,6)", Bpsk(2.0), 3000, 0.032),
    point("RM_2(3,7)", Bpsk(2.75), 10_000, 0.002),
    point("RM_2(2,8)", Bpsk(1.75), 5000, 0.0035),
    point("RM_2(3,8)", Bpsk(1.5), 2000, 0.004),
    point("RM_2(5,8)", Bpsk(4.0), 2000, 0.01),
    point("RM_2(2,10)", Bpsk(1.0), 500, 0.008),
    point("RM_2(4,10)", Bpsk(2.0), 300, 0.1),
    point("polar", Bpsk(1.5), 2000, 0.06),
    point("polar, reversed", Bpsk(1.5), 2000, 0.06),
    point("Hyp_32(257,2)", Bpsk(4.0), 500, 0.004),
    point("Hyp_32(257,2)", Bpsk(3.4), 200, 0.1),
    point("Hyp_16(64,2)", Bpsk(3.0), 300, 0.08),
    point("Hyp_4(30,4)", Bpsk(3.0), 300, 0.03),
    point("hyp:q=64,d=24,grid=4x64", Bpsk(3.75), 200, 0.06),
    point("designed", Bpsk(1.5), 200, 0.015),
    point("designed, reversed", Bpsk(1.5), 200, 0.015),
    point("Hyp_7(4,2)", Fsk(9.0), 1000, 0.07),
    point("Hyp_9(3,2)", Fsk(10.0), 1000, 0.135),
    point("Hyp_8(4,2)", Fsk(9.25), 1000, 0.095),
    point("Hyp_9(20,2)", Fsk(6.5), 300, 0.075),
    point("RM_3(3,5)", Fsk(4.0), 300, 0.04),
];

/// What became of some words.
#[derive(Default)]
pub struct Count {
    pub lost: u64,
    /// Those of them for which a codeword was found that is likelier than the one sent. Any decoder would lose them.
    pub past_help: u64,
    pub proved: u64,
    pub seconds: f64,
}

impl Point {
    /// The code, perhaps with its variables in reverse order.
    pub fn code(&self) -> Code {
        match self.name.strip_suffix(", reversed").unwrap_or(self.name) {
            "polar" => self.with_exponents(2, polar()),
            "designed" => self.with_exponents(32, designed()),
            name => code(name),
        }
    }

    fn with_exponents(&self, q: usize, mut exponents: Vec<Vec<usize>>) -> Code {
        if self.name.ends_with("reversed") {
            exponents.iter_mut().for_each(|exponent| exponent.reverse());
        }
        Code::from_exponents(&Grid::whole(&Field::new(q).unwrap(), exponents[0].len()).unwrap(), exponents).unwrap()
    }
}

/// The [1024,512] polar code of He and others' β-expansion (2017), which is close to that of 5G.
fn polar() -> Vec<Vec<usize>> {
    let risk = |exponent: &Vec<usize>| exponent.iter().fold(0.0, |risk, &bit| risk * 2_f64.powf(0.25) + bit as f64);
    let mut exponents = tuples(&[2; 10]);
    exponents.sort_by(|a, b| risk(a).total_cmp(&risk(b)));
    exponents.truncate(512);
    exponents
}

/// A code for soft input with q = 32 and k = 434, by the checks of its slices.
fn designed() -> Vec<Vec<usize>> {
    let checks = [0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 4, 6, 9, 14, 19, 23, 27, 30, 31];
    let slice = |(a, checks): (usize, &usize)| (0..32 - checks).map(move |b| vec![a, b]);
    checks.iter().enumerate().flat_map(slice).collect()
}

impl Link {
    pub fn count(self, decoder: &SoftDecoder, words: u64) -> Count {
        let code = decoder.code();
        let mut count = Count::default();
        for index in 0..words {
            let rng = &mut rng(index);
            let sent = codeword(rng, code);
            let numbers = match self {
                Bpsk(ebn0) => Channel::Gaussian { ebn0 }.llrs(code, &sent, 1, index).unwrap(),
                Fsk(esn0) => tones(rng, code.field().order(), &sent, esn0),
            };
            let word =
                if matches!(self, Bpsk(_)) { SoftWord::Llrs(&numbers) } else { SoftWord::LogLikelihoods(&numbers) };
            let start = Instant::now();
            let decoding = decoder.decode_soft(word, &Progress::new()).unwrap();
            count.seconds += start.elapsed().as_secs_f64();
            count.lost += u64::from(decoding.codeword() != Some(&sent));
            count.proved += u64::from(decoding.status == Status::Decoded);
            let is_likelier = |found| self.likelihood(&numbers, found) > self.likelihood(&numbers, &sent);
            count.past_help += u64::from(decoding.codeword().is_some_and(is_likelier));
        }
        count
    }

    fn likelihood(self, numbers: &[f64], word: &[u16]) -> f64 {
        let of_symbol = |(numbers, &symbol): (&[f64], &u16)| match self {
            Bpsk(_) => -(0..numbers.len()).map(|bit| numbers[bit] * f64::from(symbol >> bit & 1)).sum::<f64>(),
            Fsk(_) => numbers[usize::from(symbol)],
        };
        numbers.chunks(numbers.len() / word.len()).zip(word).map(of_symbol).sum()
    }
}

/// The log-likelihood of a tone is ln I₀(2A|r|), where A is the amplitude and r what its filter gives.
pub fn tones(rng: &mut Rng, q: usize, sent: &[u16], esn0: f64) -> Vec<f64> {
    let amplitude = 10_f64.powf(esn0 / 20.0);
    let of_tone = |index: usize| {
        let signal = if usize::from(sent[index / q]) == index % q { amplitude } else { 0.0 };
        let noise = (-(1.0 - rng.random::<f64>()).ln()).sqrt();
        let (sine, cosine) = rng.random_range(0.0..std::f64::consts::TAU).sin_cos();
        let half = amplitude * (signal + noise * cosine).hypot(noise * sine);
        let terms = (1..80).scan(1.0, |term, j| {
            *term *= (half / f64::from(j)).powi(2);
            Some(*term)
        });
        terms.sum::<f64>().ln_1p()
    };
    (0..sent.len() * q).map(of_tone).collect()
}
