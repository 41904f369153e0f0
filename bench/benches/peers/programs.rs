//! The command and the Python package beside the library, and the command on long codes.

use std::{
    fs::{self, File},
    path::Path,
    process::Command,
};

use hypcode::{Code, Encoding};

use crate::{
    libfec,
    others::{self, Usage},
    timing::{COLUMNS, Job, heading, medians, medians_of, pair, row, seconds, show},
    words::{BATCH, Batch, Pattern},
};

fn code(name: &str) -> Code {
    name.parse().unwrap()
}

/// Runs `hypcode` from one file to another.
pub fn hypcode(arguments: &[&str], input: &Path, output: &Path) -> Usage {
    // Closing a file that was truncated makes some file systems write it out at once.
    let _ = fs::remove_file(output);
    others::measure(Command::new("hypcode").args(arguments).arg(input), File::create(output).unwrap().into())
}

pub fn command() {
    heading("The command on a file of 128 MiB", &COLUMNS);
    let folder = others::folder();
    let (input, output) = (folder.path().join("received"), folder.path().join("decoded"));
    for name in ["Hyp_32(257,2)", "Hyp_256(513,2)", "RS_256(223)"] {
        let batch = Batch::<u8>::new(&code(name), Pattern::Random, 1 << 23);
        let (sent, words) = (batch.sent.repeat(16), 16.0 * batch.words() as f64);
        fs::write(&input, batch.received.repeat(16)).unwrap();
        let job = |threads: &'static str| -> Job {
            let (input, output, sent) = (&input, &output, &sent);
            Box::new(move || {
                let usage = hypcode(&["decode", name, "--raw", "--threads", threads], input, output);
                assert!(fs::read(output).unwrap() == *sent && usage.mebibytes < 32.0);
                usage.seconds / words
            })
        };
        let times = medians(vec![job("1"), batch.decoding_together(), job("2")]);
        row(&format!("{name}, `decode --raw --threads 1`"), "the library", (times[0], times[1]));
        row(&format!("{name}, `--threads 2`"), "`--threads 1`", (times[2], times[0]));
    }
}

pub fn python() {
    heading("Python batches of 16 MiB, one thread", &COLUMNS);
    for (name, call) in [
        ("Hyp_32(257,2)", "decode"),
        ("Hyp_256(513,2)", "decode"),
        ("RS_256(223)", "decode"),
        ("Hyp_32(257,2)", "encode"),
    ] {
        let batch = Batch::<u8>::new(&code(name), Pattern::Random, 1 << 24);
        let arguments =
            [concat!(env!("CARGO_MANIFEST_DIR"), "/python_batch.py"), name, &batch.words().to_string(), call]
                .map(String::from);
        let rust = if call == "encode" { batch.encoding(Encoding::Coefficients) } else { batch.decoding_together() };
        row(
            &format!("{name}, {call}"),
            "the Rust call",
            pair(Box::new(|| others::timed(Command::new("python").args(&arguments))), rust),
        );
    }
}

pub fn calls() {
    heading("One word from C or Python", &COLUMNS);
    let batch = Batch::<u8>::new(&code("ccsds"), Pattern::Random, 2 * BATCH);
    let folder = others::folder();
    let files = ["sent", "received"].map(|name| folder.path().join(name));
    fs::write(&files[0], &batch.sent).unwrap();
    fs::write(&files[1], &batch.received).unwrap();
    let python = |call: &'static str| -> Job {
        let (script, files) = (concat!(env!("CARGO_MANIFEST_DIR"), "/python_word.py"), &files);
        Box::new(move || others::timed(Command::new("python").args([script, call]).args(files)))
    };
    let jobs = vec![libfec::decoding(&batch, 2000), libfec::decoding_by_ours(&batch), python("bytes"), python("array")];
    let times = medians_of(21, jobs);
    for (work, &ours) in ["C, by `decode_rs_8`", "Python, bytes", "Python, an array"].iter().zip(&times[1..]) {
        row(&format!("ccsds, 16 errors, {work}"), "libfec, in C", (ours, times[0]));
    }
}

pub fn scale() {
    heading(
        "Long codes: one word through the command, one thread",
        &["Code", "Length", "Errors", "Build", "Encode", "Decode", "Memory"],
    );
    let by_length = ["Hyp_128(4097,2)", "Hyp_256(4097,2)", "Hyp_512(4097,2)", "Hyp_1024(4097,2)", "Hyp_4096(4097,2)"];
    let others = [
        "Hyp_1024(257,2)",
        "Hyp_1024(65537,2)",
        "Hyp_128(1025,3)",
        "Hyp_1021(4097,2)",
        "RM_2(8,20)",
        "RS_65536(65023)",
    ];
    let folder = others::folder();
    let [message, sent, received, decoded] =
        ["message", "sent", "received", "decoded"].map(|name| folder.path().join(name));
    for name in by_length.into_iter().chain(others) {
        let build = seconds(|| drop(code(name)));
        let (code, width) = (code(name), if code(name).field().order() > 256 { 2 } else { 1 });
        let bytes: Vec<u8> =
            code.random_message(1, 0).iter().flat_map(|symbol| symbol.to_le_bytes().into_iter().take(width)).collect();
        fs::write(&message, bytes).unwrap();
        let encode = hypcode(&["encode", name, "--raw", "--threads", "1"], &message, &sent);
        hypcode(&["corrupt", name, "--raw", "--errors", &code.radius().to_string()], &sent, &received);
        let decode = hypcode(&["decode", name, "--raw", "--threads", "1"], &received, &decoded);
        assert!(fs::read(&decoded).unwrap() == fs::read(&sent).unwrap());
        let (times, memory) =
            ([build, encode.seconds, decode.seconds].map(show).join(" | "), encode.mebibytes.max(decode.mebibytes));
        println!("| {name} | {} | {} | {times} | {memory:.0} MiB |", code.length(), code.radius());
    }
}
