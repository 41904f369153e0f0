//! A receiver's data: binary soft symbols, the randomizer, masks of erasures, and streams that must go on.

use std::{
    io::{Read, Write},
    process::{Command, Stdio},
};

use serde_json::json;

use crate::{Folder, HYPCODE, run};

const SMALL: &str = "rs:q=256,n=12,k=4,fcr=0";
const CCSDS: &str = "ccsds --basis dual --interleave 2 --randomizer ccsds --raw";

fn data(length: usize) -> Vec<u8> {
    Vec::from_iter((1..=length).map(|at| (at * at * 37 % 251) as u8))
}

fn encoded(arguments: &str, data: &[u8]) -> Vec<u8> {
    run(&format!("encode {arguments}"), data).ok().bytes
}

/// The LLRs of some bytes, highest bit first. In the first `weak` bytes, one bit is slightly wrong.
fn capture(sent: &[u8], weak: usize) -> Vec<i8> {
    let llr = |at: usize| {
        let size = if at / 8 < weak && at % 8 == 2 { -3 } else { 60 + (at % 5) as i8 };
        if sent[at / 8] << (at % 8) >= 128 { -size } else { size }
    };
    Vec::from_iter((0..8 * sent.len()).map(llr))
}

fn stored<const SIZE: usize>(llrs: &[i8], number: impl Fn(i8) -> [u8; SIZE]) -> Vec<u8> {
    Vec::from_iter(llrs.iter().copied().flat_map(number))
}

fn npy(descr: &str, fortran: &str, shape: &str, numbers: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': {fortran}, 'shape': {shape}, }}  \n");
    [&b"\x93NUMPY\x01\x00"[..], &(header.len() as u16).to_le_bytes(), header.as_bytes(), numbers].concat()
}

#[test]
fn a_ccsds_capture_becomes_its_messages() {
    let data = data(446 + 100);
    let sent = encoded(CCSDS, &data);
    let llrs = capture(&sent, 40);
    let text = Vec::from_iter(llrs[..4080].iter().map(i8::to_string)).join(" ");
    for (flags, input, length) in [
        (" --llr-type i8", stored(&llrs, i8::to_le_bytes), 546),
        (" --llr-type i8 --invert", stored(&llrs, |llr| (-llr).to_le_bytes()), 546),
        (" --llr-type u8", stored(&llrs, |llr| [(128 - i16::from(llr)) as u8]), 546),
        (" --llr-type i16", stored(&llrs, |llr| (i16::from(llr) * 300).to_le_bytes()), 546),
        (" --llr-type f32", stored(&llrs, |llr| (f32::from(llr) / 8.0).to_le_bytes()), 546),
        (" --llr-type f64", stored(&llrs, |llr| f64::from(llr).to_le_bytes()), 546),
        ("", npy(">i2", "False", "(5392,)", &stored(&llrs, |llr| i16::from(llr).to_be_bytes())), 546),
        (" --skip-lines 1", format!("1 2\n{text}\n").into_bytes(), 446),
    ] {
        let line = format!("decode {CCSDS} --llr - --bit-order high{flags}");
        assert!(run(&format!("{line} --message"), &input).ok().bytes == data[..length], "{flags}");
        assert!(sent.starts_with(&run(&line, &input).ok().bytes[..510]), "{flags}");
    }
}

#[test]
fn the_randomizer_covers_codewords_in_every_format_and_never_messages() {
    let code = format!("{SMALL} --randomizer ccsds");
    assert_eq!(run(&format!("encode {code} --notation hex"), "00000000").ok().text, "ff480ec09a0d70bc8e2c93ad\n");
    let sent = encoded(&format!("{code} --raw --interleave 2"), &data(8));
    let noisy = run(&format!("corrupt {code} --raw --interleave 2 --errors 4"), &sent).ok().bytes;
    assert_eq!(run(&format!("decode {code} --raw --interleave 2"), &noisy).ok().bytes, sent);
    let second = &run(&format!("decode {code} --raw --interleave 2 --json"), &noisy).ok().json()[1]["candidates"][0];
    let odd = |bytes: &[u8]| json!(Vec::from_iter(bytes.iter().skip(1).step_by(2)));
    assert_eq!([&second["codeword"], &second["message"]], [&odd(&sent), &odd(&data(8))]);

    let frames = encoded(CCSDS, &data(892));
    let fit = &run("identify --raw --length 255 --interleave 2 --randomizer ccsds --json", frames).ok().json()[0];
    assert_eq!([&fit["standard"], &fit["basis"]], ["ccsds", "dual"]);
}

#[test]
fn the_format_in_which_words_would_decode_is_named_once() {
    for (code, flags, advice) in [
        ("dab", "", "word 1 would decode with --bit-order high and without --invert\n"),
        ("dab", " --bit-order high --invert", "word 1 would decode with --bit-order high and without --invert\n"),
        ("ccsds", "", "word 1 would decode with --bit-order high; this code decodes under either sign"),
    ] {
        let llrs = capture(&encoded(&format!("{code} --raw"), &data(500)), 0);
        let line = format!("decode {code} --llr - --llr-type i8 --effort 0.05{flags}");
        let outcome = run(&line, stored(&llrs, i8::to_le_bytes));
        assert!(outcome.status == 1 && outcome.remarks.contains(advice), "{}", outcome.remarks);
        assert_eq!(outcome.remarks.matches("would decode").count(), 1);
    }
}

#[test]
fn arrays_are_read_in_either_order_or_refused() {
    let data = data(12);
    let llrs = stored(&capture(&encoded(&format!("{SMALL} --raw"), &data), 5), i8::to_le_bytes);
    let decode = |file: &[u8]| run(&format!("decode {SMALL} --llr - --bit-order high --raw --message"), file);
    let columns = Vec::from_iter((0..288).map(|at| llrs[at % 3 * 96 + at / 3 % 12 * 8 + at / 36]));
    assert_eq!(decode(&npy("|i1", "True", "(3, 12, 8)", &columns)).ok().bytes, data);
    for shape in ["(288,)", "(3, 96)", "(3, 12, 8)", "(36, 8)", "(288, 1)", "(3L, 96L)"] {
        assert_eq!(decode(&npy("|i1", "False", shape, &llrs)).ok().bytes, data, "{shape}");
    }

    let whole = npy("|i1", "False", "(3, 96)", &llrs);
    for (file, reason, written) in [
        (whole[..whole.len() - 8].to_vec(), "ends after 280 of its 288 bytes", 8),
        ([&whole[..], &whole].concat(), "more follows the array's 288 bytes", 12),
        (whole[..30].to_vec(), "ends inside its .npy header", 0),
        (npy("|i1", "True", "(3, 96)", &llrs[..99]), "ends after 99 of its 288 bytes", 0),
        (npy("|i1", "False", "(96, 3)", &llrs), "the shape (96, 3): expected (N, 96) or (N, 12, 8)", 0),
        (npy("|i1", "False", "(3, 8, 12)", &llrs), "the shape (3, 8, 12)", 0),
        (npy("|i1", "False", "(100,)", &llrs), "the shape (100,)", 0),
        (npy("<c8", "False", "(96,)", &llrs), "dtype is \"<c8\"", 0),
        (npy("|i1", "False", "(-1, 96)", &llrs), "no valid shape", 0),
        (npy("|i1", "False", &format!("({})", "1, ".repeat(65)), &llrs), "65 axes, and the limit is 64", 0),
        (npy("|i1", "0", "(96,)", &llrs), "no valid fortran_order", 0),
        (npy("<f8", "False", "(0, 4294967296, 4294967296)", &[]), "more bytes than a file can", 0),
        (npy("<f8", "True", "(4294967296, 96)", &llrs), "Fortran's order has a limit", 0),
        (b"\x93NUMPY\x02\x00\xff\xff\xff\xff".to_vec(), "the limit is 65536", 0),
        (b"\x93NUMPY\x09\x00".to_vec(), "version 9.0", 0),
        (b"PK\x03\x04".to_vec(), "such as .npz", 0),
    ] {
        let outcome = decode(&file);
        outcome.refused(reason);
        assert_eq!(outcome.bytes, data[..written], "{reason}");
    }
    run(&format!("decode {SMALL} --llr - --llr-type f32"), &whole).refused("a .npy file of i8");
}

#[test]
fn bad_binary_input_and_contradictory_flags_are_named() {
    let floats = |count: usize| stored(&vec![1; count], |llr| f32::from(llr).to_le_bytes());
    let with_nan = [floats(96 + 17), f32::NAN.to_le_bytes().to_vec(), floats(78 + 96)].concat();
    let line = format!("decode {SMALL} --llr - --llr-type f32");
    for (input, reason) in [
        (&floats(190)[..759], "word 2 ends after 375 bytes, inside a number"),
        (&floats(190), "a symbol has 8 numbers, and 94 is no multiple"),
        (&floats(104), "needs more than its 8 checks"),
        (&with_nan, "word 2: invalid list of LLRs: number 17, of position 2, is NaN"),
    ] {
        let outcome = run(&line, input);
        outcome.refused(reason);
        assert_eq!(outcome.text.lines().count(), 1);
    }
    let going = run(&format!("{line} --keep-going --message"), &with_nan);
    assert_eq!((going.status, &going.text[..]), (1, "0 0 0 0\nfailed\n0 0 0 0\n"));
    run("decode rm:q=2,s=1,m=3 --llr - --llr-type i8", [1; 9]).refused("word 2 ends after 1 bytes: expected 8");
    run("decode dvb --llr -", "1 ".repeat(800)).refused("a smaller n and k name a shortened code");
    run("decode dvb --llr -", floats(99)).refused("give --llr-type");

    for (flags, reason) in [
        ("dvb --invert", "--invert describes the file of --llr"),
        ("dvb --log-likelihoods - --bit-order high", "--bit-order describes the file of --llr"),
        ("dvb --llr - --llr-type f16", "none of f32, f64, i8, i16, u8"),
        ("dvb --llr - --llr-type i8 --skip-lines 1", "no lines for --skip-lines"),
        ("dvb --llr - --erasure-mask mask", "cannot be used with"),
        ("dvb --raw --skip-lines 1", "cannot be used with --raw"),
        ("dvb --erasure-mask mask", "goes with --raw"),
        ("dvb --raw --erasure-mask -", "cannot both come from standard input"),
        ("kp4 --raw --randomizer ccsds", "needs q=256"),
        ("dvb --log-likelihoods - --interleave 9999", "the numbers in a soft frame"),
    ] {
        run(&format!("decode {flags}"), "").refused(reason);
    }
}

#[test]
fn a_mask_erases_raw_symbols_and_must_be_as_long() {
    let folder = Folder::new();
    for (code, width) in [("rs:q=256,n=12,k=4,fcr=0", 1), ("rs:q=1024,n=12,k=4,fcr=0", 2)] {
        let flags = format!("{code} --raw --interleave 2");
        let data = Vec::from_iter(data(10 * width).iter().map(|byte| byte % 4));
        let mut received = encoded(&flags, &data);
        // Eight erasures in each word, the two shortened ones too.
        let mask = Vec::from_iter((0..42).map(|place| if place % 24 < 16 { place + 1 } else { 0 }));
        received.chunks_mut(width).zip(&mask).filter(|(_, byte)| **byte != 0).for_each(|(symbol, _)| symbol.fill(255));
        let decode = |mask: &[u8]| {
            folder.write("mask", mask);
            folder.run(&format!("decode {flags} --message --erasure-mask mask --stats"), &received)
        };
        let whole = decode(&mask).ok();
        assert_eq!(whole.bytes, data);
        assert!(whole.remarks.contains("0 errors and 32 erasures corrected, in 4 words"), "{}", whole.remarks);
        let short = decode(&mask[..41]);
        short.refused("word 3: the mask in mask ends after 41 bytes");
        assert_eq!(short.bytes, data[..8 * width]);
        decode(&[&mask[..], &[0]].concat()).refused("has more than 42 bytes");
    }
}

#[test]
fn a_bad_line_fails_alone() {
    let junk = [
        "1",
        "1 3",
        "x y",
        "[1, 3,",
        "1 3 \0 2 4",
        "1 3 3 2 4 4",
        "GF([1, 3",
        "Z(5",
        "{\"a",
        "1 3 3 \\",
        "Out[1",
        "1 3)",
    ];
    let long = "1 ".repeat(1 << 20);
    for (flags, good, decoded) in [
        ("rs:q=5,k=2", "[1, 3, 3, 2, 4]", "1 3 0 2 4"),
        ("rs:q=5,k=2 --notation hex", "13324", "13024"),
        ("rs:q=4,k=2 --llr -", "-2 2 -2 2 -2 2 -2 -0.1", "1 1 1 1"),
    ] {
        for end in ["\n", "\r\n\r\n# a comment\r\n"] {
            let lines = junk.iter().copied().chain([&long[..]]);
            let input = String::from_iter(lines.map(|line| format!("{line}{end}{good}{end}"))) + "[1";
            let outcome = run(&format!("decode {flags} --keep-going --stats"), input);
            assert_eq!(outcome.text, format!("failed\n{decoded}\n").repeat(13) + "failed\n", "{flags}");
            assert_eq!(outcome.status, 1);
            assert_eq!(outcome.remarks.matches("since the input is bad: line").count(), 14, "{}", outcome.remarks);
            let counts =
                "27 words: 13 decoded, 0 guessed, 14 failed; 13 errors and 0 erasures corrected, in 13 words\n";
            assert!(outcome.remarks.ends_with(counts), "{}", outcome.remarks);
        }
    }
    let outcome = run("decode rs:q=5,k=2 --keep-going --json --skip-lines 1", "title\n1 3 3 2 4\n1 3\n");
    assert!(
        outcome.remarks.contains("word 2 failed, since the input is bad: line 3: 2 symbols"),
        "{}",
        outcome.remarks
    );
    assert_eq!([&outcome.json()[1]["status"], &outcome.json()[1]["cause"]], ["failed", "bad-input"]);
    let raw = run("decode rs:q=5,k=2 --keep-going --raw", [1, 3, 9, 2, 4, 1, 3, 3, 2, 4]);
    assert_eq!((raw.status, &raw.bytes[..]), (1, &[0, 0, 0, 0, 0, 1, 3, 0, 2, 4][..]));
}

#[test]
fn each_frame_is_answered_before_the_next_is_whole() {
    let data = data(8);
    let sent = encoded(&format!("{SMALL} --raw --interleave 2"), &data);
    let llrs = stored(&capture(&sent, 10), i8::to_le_bytes);
    let soft = format!("{SMALL} --interleave 2 --raw --message --bit-order high --llr -");
    for (flags, header, frame, answer, early) in [
        (format!("{soft} --llr-type i8"), Vec::new(), &llrs[..], &data[..], 5),
        (soft, npy("|i1", "False", "(9, 192)", &[]), &llrs, &data, 5),
        (
            format!("{SMALL} --interleave 2 --raw --message --randomizer ccsds"),
            Vec::new(),
            &encoded(&format!("{SMALL} --interleave 2 --raw --randomizer ccsds"), &data),
            &data,
            5,
        ),
        ("rs:q=2,k=1 --llr -".into(), Vec::new(), b"-2.5 1\n", b"1 1\n", 0),
        ("rs:q=5,k=2 --keep-going".into(), Vec::new(), b"[1, 3\n1 3 3 2 4\n1\n", b"failed\n1 3 0 2 4\nfailed\n", 0),
    ] {
        let mut command = Command::new(HYPCODE);
        command.arg("decode").args(flags.split(' ')).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        let mut output = child.stdout.take().unwrap();
        input.write_all(&[&header, &frame[..early]].concat()).unwrap();
        for _ in 0..3 {
            input.write_all(&[&frame[early..], &frame[..early]].concat()).unwrap();
            let mut found = vec![0; answer.len()];
            output.read_exact(&mut found).unwrap();
            assert_eq!(found, answer, "{flags}");
        }
        drop(input);
        child.wait().unwrap();
    }
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_on_a_live_stream_prints_the_counts() {
    let script = "set -m; coproc hypcode decode rs:q=5,k=2 --stats
        exec 3<&${COPROC[0]} 4>&${COPROC[1]}; pid=$COPROC_PID; echo 1 3 3 2 4 >&4; read -r word <&3; sleep 0.5; kill -INT -- -$pid; wait $pid";
    let outcome = Folder::new().shell(script);
    assert!(
        outcome.status == 130 && outcome.remarks.contains("1 word: 1 decoded"),
        "{} {}",
        outcome.status,
        outcome.remarks
    );
}
