//! The peers' jobs.

use std::{
    fs,
    path::PathBuf,
    process::{Command, Stdio},
    sync::OnceLock,
};

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng, seq::index::sample};

use crate::{
    timing::{Job, seconds},
    words::{BATCH, Batch},
};

/// Runs a program to its end, and returns what it printed.
fn output(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Runs a program that times itself, and returns the seconds that it printed.
pub fn timed(command: &mut Command) -> f64 {
    output(command).trim().parse().unwrap()
}

pub struct Usage {
    pub seconds: f64,
    /// The most memory that was resident.
    pub mebibytes: f64,
}

/// Runs a program under GNU time. It must succeed.
pub fn measure(command: &mut Command, output: Stdio) -> Usage {
    let mut timed = Command::new("time");
    timed
        .args(["-f", "%M"])
        .arg(command.get_program())
        .args(command.get_args())
        .stdout(output)
        .current_dir(command.get_current_dir().unwrap_or(".".as_ref()));
    let mut remarks = String::new();
    let seconds = seconds(|| {
        let result = timed.output().unwrap_or_else(|error| panic!("GNU time: {error}"));
        remarks = String::from_utf8_lossy(&result.stderr).into_owned();
        assert!(result.status.success(), "{command:?}: {remarks}");
    });
    Usage { seconds, mebibytes: remarks.lines().last().unwrap().parse::<f64>().unwrap() / 1024.0 }
}

/// A folder on the disk, where the system's temporary one may be in memory.
pub fn folder() -> tempfile::TempDir {
    tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap()
}

/// Builds a C program of this folder against some libraries.
pub fn compile(name: &str, libraries: &[&str]) -> PathBuf {
    let library = libraries[0].rsplit('/').next().unwrap();
    let program = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}-with-{library}"));
    let source = format!("{}/{name}.c", env!("CARGO_MANIFEST_DIR"));
    output(Command::new("cc").args(["-O2", &source]).args(libraries).arg("-o").arg(&program));
    program
}

/// The `fec` crate decoding the first words of a batch of `ccsds`.
pub fn fec<'a>(batch: &Batch<u8>) -> Job<'a> {
    const WORDS: usize = 2000;
    let mut decoder = fec::reed_solomon::Decoder::new_ccsds();
    let messages: Vec<u8> = batch.sent.chunks(255).take(WORDS).flat_map(|word| &word[..223]).copied().collect();
    let (words, mut decoded) = (batch.received[..255 * WORDS].to_vec(), messages.clone());
    Box::new(move || {
        decoded.fill(0);
        let time = seconds(|| {
            words
                .chunks(255)
                .zip(decoded.chunks_mut(223))
                .for_each(|(word, out)| assert!(decoder.decode(word, out).is_ok()))
        });
        assert!(decoded == messages);
        time / WORDS as f64
    })
}

/// reed-solomon-simd encoding 243 + 12 shards of this size, over a batch: the seconds for `bytes` bytes of message.
pub fn reed_solomon_simd<'a>(shard: usize, bytes: usize, batch: usize) -> Job<'a> {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let data: Vec<u8> = (0..batch - batch % (243 * shard)).map(|_| rng.random()).collect();
    let (mut encoder, mut parity) =
        (reed_solomon_simd::ReedSolomonEncoder::new(243, 12, shard).unwrap(), vec![0; shard]);
    Box::new(move || {
        let time = seconds(|| {
            for stripe in data.chunks(243 * shard) {
                stripe.chunks(shard).for_each(|part| encoder.add_original_shard(part).unwrap());
                parity.copy_from_slice(encoder.encode().unwrap().recovery(0).unwrap());
            }
        });
        let last = &data[data.len() - 243 * shard..];
        let restored =
            reed_solomon_simd::decode(243, 12, last.chunks(shard).enumerate().skip(1), [(0, &parity)]).unwrap();
        assert!(restored[&0] == last[..shard]);
        time / data.len() as f64 * bytes as f64
    })
}

/// reed-solomon-simd restoring one word of two-byte shards, from a random half of its `length` shards.
pub fn reed_solomon_simd_erasures<'a>(length: usize) -> Job<'a> {
    let (rng, half) = (&mut ChaCha8Rng::seed_from_u64(1), length / 2);
    let data: Vec<[u8; 2]> = (0..half).map(|_| rng.random()).collect();
    let parity = reed_solomon_simd::encode(half, half, &data).unwrap();
    let (kept, mut decoder) =
        (sample(rng, length, half), reed_solomon_simd::ReedSolomonDecoder::new(half, half, 2).unwrap());
    Box::new(move || {
        seconds(|| {
            for index in kept.iter() {
                match index.checked_sub(half) {
                    None => decoder.add_original_shard(index, data[index]).unwrap(),
                    Some(index) => decoder.add_recovery_shard(index, &parity[index]).unwrap(),
                }
            }
            assert!(decoder.decode().unwrap().restored_original_iter().all(|(index, shard)| shard == data[index]));
        })
    })
}

/// ISA-L making 32 shards of parity from 223 of this size: the seconds for one byte of each.
pub fn isal<'a>(shard: usize) -> Job<'a> {
    static PROGRAM: OnceLock<PathBuf> = OnceLock::new();
    let program = PROGRAM.get_or_init(|| compile("isal", &["-lisal"]));
    Box::new(move || timed(Command::new(program).args([shard, BATCH].map(|number| number.to_string()))))
}

/// FLINT encoding or decoding the first word of a batch, whose points are the powers of the generator of a prime field.
pub fn flint<'a>(verb: &'static str, batch: &Batch<u16>) -> Job<'a> {
    let (code, folder) = (&batch.code, folder());
    let (sent, received) = (&batch.sent[..code.length()], &batch.received[..code.length()]);
    let numbers = [&code.message(sent).unwrap(), sent, received].concat();
    fs::write(folder.path().join("words"), Vec::from_iter(numbers.iter().flat_map(|symbol| symbol.to_le_bytes())))
        .unwrap();
    let arguments = [code.field().order(), code.field().generator().into()].map(|number| number.to_string());
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/flint_codec.py");
    Box::new(move || {
        timed(Command::new("python").args([script, verb]).args(&arguments).arg(folder.path().join("words")))
    })
}
