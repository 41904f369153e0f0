//! libfec, on words of ours. It runs in a C program that times itself, so that no `unsafe` is needed.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
    sync::LazyLock,
};

use hypcode::{Code, Multistage, Symbol};
use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng, seq::index::sample};

use crate::{
    others::{compile, folder, timed},
    timing::Job,
    words::{Batch, Pattern},
};

/// The mark of an erasure, as in libfec.c.
const ERASED: u32 = 1 << 16;

pub const RS_1023: &str = "rs:q=1024,n=1023,k=767,fcr=1,modulus=0x409";
pub const RS_65535: &str = "rs:q=65536,n=65535,k=65023,fcr=1,modulus=0x1100b";

/// The same program with libfec, and with our C library in its place.
static WITH_LIBFEC: LazyLock<PathBuf> = LazyLock::new(|| compile("libfec", &["-lfec"]));
static WITH_OURS: LazyLock<PathBuf> = LazyLock::new(|| {
    compile("libfec", &[concat!(env!("CARGO_MANIFEST_DIR"), "/../target/release/libhypcode_c.a"), "-lm"])
});

/// What libfec makes of some words of a cyclic code, and its seconds for each.
fn run(verb: &str, code: &Code, words: &[u32]) -> (Vec<u32>, f64) {
    run_program(&WITH_LIBFEC, verb, code, words)
}

fn run_program(program: &Path, verb: &str, code: &Code, words: &[u32]) -> (Vec<u32>, f64) {
    let (folder, field, roots) = (folder(), code.field(), code.roots().unwrap());
    let [input, output] = ["in", "out"].map(|name| folder.path().join(name));
    fs::write(&input, Vec::from_iter(words.iter().flat_map(|symbol| symbol.to_ne_bytes()))).unwrap();
    let modulus = field.modulus().iter().rev().fold(0, |number, &bit| 2 * number + usize::from(bit));
    let numbers = [field.degree(), modulus, roots.fcr, roots.prim, code.length(), code.dimension()];
    let mut command = Command::new(program);
    let seconds = timed(command.arg(verb).args(numbers.map(|number| number.to_string())).args([&input, &output]));
    (fs::read(output).unwrap().as_chunks().0.iter().map(|&bytes| u32::from_ne_bytes(bytes)).collect(), seconds)
}

fn widened<S: Symbol>(symbols: &[S]) -> Vec<u32> {
    symbols.iter().map(|&symbol| u32::from(symbol.into())).collect()
}

/// Decodes the first `words` words of a batch.
pub fn decoding<'a, S: Symbol>(batch: &Batch<S>, words: usize) -> Job<'a> {
    decoding_by(&WITH_LIBFEC, batch, words)
}

/// The same calls to our C library, for all words.
pub fn decoding_by_ours<'a, S: Symbol>(batch: &Batch<S>) -> Job<'a> {
    decoding_by(&WITH_OURS, batch, batch.sent.len() / batch.code.length())
}

fn decoding_by<'a, S: Symbol>(program: &'a Path, batch: &Batch<S>, words: usize) -> Job<'a> {
    let (code, length) = (batch.code.clone(), words * batch.code.length());
    let (sent, received) = (widened(&batch.sent[..length]), widened(&batch.received[..length]));
    Box::new(move || {
        let (decoded, seconds) = run_program(program, "decode", &code, &received);
        assert!(decoded == sent, "{program:?} decoded {code} wrongly");
        seconds
    })
}

/// Decodes so many words with errors at the radius.
pub fn at_radius<'a>(name: &str, words: usize) -> Job<'a> {
    let code: Code = name.parse().unwrap();
    decoding(&Batch::<u16>::new(&code, Pattern::Random, words * code.length()), words)
}

/// Two programs at once, which share nothing: what the machine gives a second thread.
pub fn twice<'a>(words: usize) -> Job<'a> {
    Box::new(move || {
        let times = std::thread::scope(|scope| {
            [(); 2].map(|()| scope.spawn(|| at_radius(RS_1023, words)())).map(|run| run.join().unwrap())
        });
        1.0 / times.iter().map(|time| 1.0 / time).sum::<f64>()
    })
}

/// Each encodes for the other to decode, on random codes, with errors and erasures. Returns the number of codes.
pub fn exchange() -> usize {
    const CODES: usize = 200;
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for _ in 0..CODES {
        let code = random_code(rng);
        let (n, k, q) = (code.length(), code.dimension(), code.field().order());
        let message = code.random_message(rng.random(), 0);
        let sent = widened(&code.encode(&message).unwrap());
        let (theirs, _) = run("encode", &code, &[widened(&message), vec![0; n - k]].concat());
        assert!(theirs == sent, "libfec encodes {code} otherwise");

        let erased = rng.random_range(0..=n - k);
        let positions = sample(rng, n, (n - k + erased) / 2).into_vec();
        let mut received = theirs;
        positions.iter().for_each(|&at| received[at] ^= rng.random_range(1..q as u32));
        let mut word: Vec<u16> = received.iter().map(|&symbol| symbol as u16).collect();
        Multistage::new(&code).corrector().correct(&mut word, &positions[..erased]).unwrap();
        positions[..erased].iter().for_each(|&at| received[at] |= ERASED);
        assert!(widened(&word) == sent && run("decode", &code, &received).0 == sent, "{code}, {erased} erasures");
    }
    CODES
}

/// One that libfec takes: x and its power `prim` both generate the field, and its exponents do not overflow an `int`.
fn random_code(rng: &mut ChaCha8Rng) -> Code {
    loop {
        let q = 1_usize << rng.random_range(2..=12);
        let (fcr, prim, modulus) = (rng.random_range(0..q), rng.random_range(1..q), rng.random_range(q..2 * q));
        let checks = rng.random_range(1..(q - 1).min(80));
        let name = format!("rs:q={q},n={},k={},fcr={fcr},prim={prim},modulus={modulus}", q - 1, q - 1 - checks);
        if let Ok(code) = name.parse::<Code>()
            && (fcr + checks) * prim * q < 1 << 31
        {
            return code.shortened(if rng.random() { q - 1 } else { rng.random_range(checks + 1..q) }).unwrap();
        }
    }
}
