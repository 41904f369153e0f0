//! Batches of codewords with chosen damage, and the jobs that encode and decode them.

use std::sync::Mutex;

use hypcode::{BatchDecoder, Code, Corrector, Encoder, Encoding, Kernel, Multistage, Progress, Symbol, decode_batch};
use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng, seq::index::sample};

use crate::timing::{Job, seconds};

/// The symbols in a batch: more words than a branch predictor can learn, and more bytes than the second cache holds.
pub const BATCH: usize = 1 << 21;

/// Where the errors fall. Rows run along the last axis and columns along the first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pattern {
    Clean,
    Random,
    Rows,
    Columns,
    Cross,
    Square,
    /// Column j has about 1/j of the errors, so that every stage has work.
    Staircase,
    /// Half of a codeword of the least weight.
    LightCodeword,
}

pub const WORST_CASES: [Pattern; 6] =
    [Pattern::Rows, Pattern::Columns, Pattern::Cross, Pattern::Square, Pattern::Staircase, Pattern::LightCodeword];

#[derive(Clone)]
pub struct Batch<S> {
    pub code: Code,
    pub sent: Vec<S>,
    pub received: Vec<S>,
}

impl<S: Symbol + TryFrom<u16, Error: std::fmt::Debug>> Batch<S> {
    /// As many words as fill about `symbols` symbols, each with errors at the code's radius.
    pub fn new(code: &Code, pattern: Pattern, symbols: usize) -> Self {
        Self::with_errors(code, pattern, code.radius(), symbols)
    }

    pub fn with_errors(code: &Code, pattern: Pattern, errors: usize, symbols: usize) -> Self {
        let (rng, field) = (&mut ChaCha8Rng::seed_from_u64(1), code.field());
        let (mut sent, mut received) = (Vec::new(), Vec::new());
        for _ in 0..symbols.div_ceil(code.length()) {
            let message: Vec<u16> = (0..code.dimension()).map(|_| rng.random_range(0..field.order()) as u16).collect();
            let mut word = code.encode(&message).unwrap();
            sent.extend(word.iter().map(|&symbol| S::try_from(symbol).unwrap()));
            for (at, value) in damage(rng, code, pattern, errors) {
                word[at] = field.add(word[at], value);
            }
            received.extend(word.iter().map(|&symbol| S::try_from(symbol).unwrap()));
        }
        Self { code: code.clone(), sent, received }
    }

    pub fn words(&self) -> usize {
        self.sent.len() / self.code.length()
    }

    /// Corrects the batch in place, shared among `threads` threads.
    pub fn decoding<'a>(self, threads: usize) -> Job<'a> {
        let (n, mut words) = (self.code.length(), self.received.clone());
        let decoder = Multistage::new(&self.code);
        let mut here = decoder.corrector();
        Box::new(move || {
            words.copy_from_slice(&self.received);
            let shares = Mutex::new(words.chunks_mut(self.words().div_ceil(256) * n));
            let work = |corrector: &mut Corrector| {
                let next = || shares.lock().unwrap().next();
                std::iter::from_fn(next)
                    .flat_map(|share| share.chunks_mut(n))
                    .for_each(|word| assert!(corrector.correct(word, &[]).unwrap().is_some()));
            };
            // As in a pool, each thread makes its own corrector.
            let time = seconds(|| match threads {
                1 => work(&mut here),
                _ => std::thread::scope(|scope| {
                    (0..threads).for_each(|_| drop(scope.spawn(|| work(&mut decoder.corrector()))))
                }),
            });
            assert!(words == self.sent, "{} decoded wrongly", self.code);
            time / self.words() as f64
        })
    }

    /// Corrects the batch in one call, on one thread.
    pub fn decoding_together<'a>(self) -> Job<'a> {
        let (decoder, mut words) = (Multistage::new(&self.code), self.received.clone());
        Box::new(move || {
            words.copy_from_slice(&self.received);
            let visit = |_: &mut [S], _: &_| Ok::<(), hypcode::Error>(());
            let time = seconds(|| BatchDecoder::new(&decoder).decode_all(&mut words, &Progress::new(), visit).unwrap());
            assert!(words == self.sent, "{} decoded wrongly", self.code);
            time / self.words() as f64
        })
    }

    /// The same by `decode_batch`, with a mask that erases so many of each word's wrong symbols.
    pub fn decoding_with_mask<'a>(self, erasures: usize) -> Job<'a> {
        let (rng, n) = (&mut ChaCha8Rng::seed_from_u64(2), self.code.length());
        let mut mask = vec![false; self.sent.len()];
        for start in (0..mask.len()).step_by(n) {
            let wrong = Vec::from_iter((start..start + n).filter(|&at| self.sent[at] != self.received[at]));
            sample(rng, wrong.len(), erasures).iter().for_each(|index| mask[wrong[index]] = true);
        }
        let (decoder, mut words) = (Multistage::new(&self.code), self.received.clone());
        let thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        Box::new(move || {
            words.copy_from_slice(&self.received);
            let mask = (erasures > 0).then_some(&mask[..]);
            let decode = || drop(decode_batch(&decoder, &mut words, mask, None, &Progress::new()).unwrap());
            let time = thread.install(|| seconds(decode));
            assert!(words == self.sent, "{} decoded wrongly", self.code);
            time / self.words() as f64
        })
    }

    /// Corrects the batch with the wrong symbols known as erasures.
    pub fn filling<'a>(self) -> Job<'a> {
        let (n, mut words) = (self.code.length(), self.received.clone());
        let wrong = |(sent, word): (&[S], &[S])| (0..n).filter(|&at| sent[at] != word[at]).collect();
        let erasures: Vec<Vec<usize>> = self.sent.chunks(n).zip(self.received.chunks(n)).map(wrong).collect();
        let mut corrector = Multistage::new(&self.code).corrector();
        Box::new(move || {
            words.copy_from_slice(&self.received);
            let fill =
                |(word, erasures): (&mut [S], &Vec<usize>)| assert_eq!(corrector.correct(word, erasures), Ok(Some(0)));
            let time = seconds(|| words.chunks_mut(n).zip(&erasures).for_each(fill));
            assert!(words == self.sent, "{} decoded wrongly", self.code);
            time / self.words() as f64
        })
    }

    /// Encodes the batch's messages in turn into one word, as a program that sends each on does.
    pub fn encoding<'a>(self, encoding: Encoding) -> Job<'a> {
        let (n, k) = (self.code.length(), self.code.dimension());
        let (mut encoder, messages) = self.messages(encoding);
        let mut word = vec![S::default(); n];
        Box::new(move || {
            let encode = |(message, sent): (&[S], &[S])| {
                let time = seconds(|| encoder.encode(message, &mut word).unwrap());
                assert!(word == sent, "{} encoded wrongly", self.code);
                time
            };
            messages.chunks(k).zip(self.sent.chunks(n)).map(encode).sum::<f64>() / self.words() as f64
        })
    }

    /// Encodes all the batch's messages in one call.
    pub fn encoding_together<'a>(self, encoding: Encoding) -> Job<'a> {
        let (mut encoder, messages) = self.messages(encoding);
        let mut words = self.received.clone();
        Box::new(move || {
            words.copy_from_slice(&self.received);
            let time = seconds(|| encoder.encode_all(&messages, &mut words).unwrap());
            assert!(words == self.sent, "{} encoded wrongly", self.code);
            time / self.words() as f64
        })
    }

    fn messages(&self, encoding: Encoding) -> (Encoder, Vec<S>) {
        let (n, k) = (self.code.length(), self.code.dimension());
        let mut encoder = Encoder::new(&self.code, encoding).unwrap();
        let mut messages = vec![S::default(); k * self.words()];
        let pairs = self.sent.chunks(n).zip(messages.chunks_mut(k));
        pairs.for_each(|(word, message)| encoder.message(word, message).unwrap());
        (encoder, messages)
    }
}

/// The job that `$job` makes of a batch with errors at the radius, in the narrowest symbols that its field has.
macro_rules! narrowest {
    ($code:expr, $symbols:expr, $batch:ident => $job:expr) => {{
        use $crate::words::{Batch, Pattern};
        if $code.field().order() <= 256 {
            let $batch = Batch::<u8>::new($code, Pattern::Random, $symbols);
            $job
        } else {
            let $batch = Batch::<u16>::new($code, Pattern::Random, $symbols);
            $job
        }
    }};
}
pub(crate) use narrowest;

pub fn code(name: &str, kernel: Kernel) -> Code {
    name.parse::<Code>().unwrap().with_kernel(kernel).unwrap()
}

fn damage(rng: &mut ChaCha8Rng, code: &Code, pattern: Pattern, errors: usize) -> Vec<(usize, u16)> {
    let (n, sides, field) = (code.length(), code.grid().sides(), code.field());
    let row = n / sides[0];
    let column = move |x: usize| (0..sides[0]).map(move |y| y * row + x);
    let positions: Vec<usize> = match pattern {
        Pattern::Clean => Vec::new(),
        Pattern::Random => sample(rng, n, errors).into_vec(),
        Pattern::Rows => (0..errors).collect(),
        Pattern::Columns => (0..row).flat_map(column).take(errors).collect(),
        Pattern::Cross => {
            (0..errors / 2).chain((0..row).flat_map(column).filter(|&at| at >= errors / 2)).take(errors).collect()
        }
        Pattern::Square => {
            let side = (errors as f64).powf(1.0 / sides.len() as f64).ceil() as usize;
            (0..n)
                .filter(|&at| sides.iter().rev().try_fold(at, |at, n| (at % n < side).then_some(at / n)).is_some())
                .take(errors)
                .collect()
        }
        Pattern::Staircase => {
            let stairs = |top: usize| (0..row).flat_map(move |x| column(x * 67 % row).take(top / (x + 1)));
            stairs((1..).find(|&top| stairs(top).count() >= errors).unwrap()).take(errors).collect()
        }
        Pattern::LightCodeword => {
            return light_codeword(rng, code)
                .into_iter()
                .enumerate()
                .filter(|&(_, value)| value != 0)
                .take(errors)
                .collect();
        }
    };
    positions.into_iter().map(|at| (at, rng.random_range(1..field.order()) as u16)).collect()
}

/// A product of linear factors, with one of the exponents that give the distance.
fn light_codeword(rng: &mut ChaCha8Rng, code: &Code) -> Vec<u16> {
    let (sides, field) = (code.grid().sides(), code.field());
    let weight = |exponent: &Vec<usize>| exponent.iter().zip(sides).map(|(a, side)| side - a).product::<usize>();
    let lightest: Vec<_> = code.exponents().filter(|exponent| weight(exponent) == code.distance()).collect();
    lightest[rng.random_range(0..lightest.len())].iter().zip(sides).fold(vec![1], |word, (&degree, &side)| {
        let roots = sample(rng, side, degree);
        let line: Vec<u16> = (0..side)
            .map(|x| roots.iter().fold(1, |value, root| field.mul(value, field.sub(x as u16, root as u16))))
            .collect();
        word.iter().flat_map(|&a| line.iter().map(move |&b| field.mul(a, b))).collect()
    })
}
