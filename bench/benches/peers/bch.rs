//! Binary BCH codes on packed bits, beside the Linux kernel's codec on the very same words; and other subcodes beside
//! their parents.

use std::{fs, process::Command};

use hypcode::{BatchDecoder, Code, Encoder, Encoding, Kernel, Multistage, Progress};

use crate::{
    others,
    programs::hypcode,
    support::{RngExt, choose, rng},
    timing::{COLUMNS, Job, heading, medians, pair, row, seconds},
    words::{BATCH, Batch, Pattern, code},
};

/// The data in the words that are timed.
const DATA_BYTES: usize = 1 << 23;

/// Packed codewords, and the same with so many errors each.
fn words(code: &Code, errors: usize) -> (Vec<u8>, Vec<u8>) {
    let rng = &mut rng(1);
    let size = code.dimension() / 8;
    let mut encoder = Encoder::new(code, Encoding::Systematic).unwrap();
    let mut word = vec![0; code.length().div_ceil(8)];
    let mut sent = Vec::new();
    let mut received = Vec::new();
    for _ in 0..DATA_BYTES / size {
        encoder.encode_packed(&Vec::from_iter((0..size).map(|_| rng.random::<u8>())), &mut word).unwrap();
        sent.extend_from_slice(&word);
        choose(rng, code.length(), errors).into_iter().for_each(|bit| word[bit / 8] ^= 0x80 >> (bit % 8));
        received.extend_from_slice(&word);
    }
    (sent, received)
}

pub fn run(kernel: Kernel) {
    heading(&format!("Binary BCH codes on packed bits, {kernel} kernel"), &COLUMNS);
    let folder = others::folder();
    let [sent_file, received_file, output] = ["sent", "received", "output"].map(|name| folder.path().join(name));
    for (size, m, t) in [(512, 13, 4), (512, 13, 8), (1024, 14, 24), (1024, 14, 40)] {
        let name = format!("bch:k={},t={t}", 8 * size);
        let code = code(&name, kernel);
        let decoder = Multistage::new(&code);
        let count = (DATA_BYTES / size) as f64;
        for errors in [0, t] {
            let (sent, received) = words(&code, errors);
            fs::write(&sent_file, &sent).unwrap();
            fs::write(&received_file, &received).unwrap();
            let library: Job = Box::new(|| {
                let mut words = received.clone();
                let mut batch = BatchDecoder::new(&decoder);
                let progress = Progress::new();
                let time = seconds(|| {
                    for word in words.chunks_mut(code.length().div_ceil(8)) {
                        batch.decode_packed(word, &[], &progress).unwrap();
                    }
                });
                assert!(words == sent);
                time / count
            });
            let command: Job = Box::new(|| {
                let arguments =
                    ["decode", &name, "--raw", "--packed", "--threads", "1", "--kernel", &kernel.to_string()];
                let usage = hypcode(&arguments, &received_file, &output);
                assert!(fs::read(&output).unwrap() == sent);
                usage.seconds / count
            });
            let theirs: Job = Box::new(|| {
                let mut python = Command::new("python");
                python.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/bchlib_codec.py"));
                others::timed(
                    python.args([m, t, size].map(|number| number.to_string())).args([&sent_file, &received_file]),
                )
            });
            let times = medians(vec![library, command, theirs]);
            let work = format!("{size} bytes, t = {t}, {errors} errors");
            row(&work, "bchlib", (times[0], times[2]));
            row(&format!("{work}, the command"), "bchlib", (times[1], times[2]));
        }
    }

    heading(&format!("Subcodes beside their parents, {kernel} kernel"), &COLUMNS);
    for name in ["fx25:n=160,k=128", "hyp:q=32,d=65,subfield=2", "hyp:q=256,d=513,subfield=2"] {
        let subcode = code(name, kernel);
        let ours = Batch::<u8>::new(&subcode, Pattern::Random, BATCH);
        let parents = Batch::<u8>::new(&subcode.parent(), Pattern::Random, BATCH);
        let encoding = |batch: &Batch<u8>| batch.clone().encoding(Encoding::Systematic);
        row(&format!("{name}, encoding"), "its parent", pair(encoding(&ours), encoding(&parents)));
        row(
            &format!("{name}, errors at the radius"),
            "its parent",
            pair(ours.decoding_together(), parents.decoding_together()),
        );
    }
}
