//! encode, corrupt and decode.

use std::{
    io::{BufRead, BufReader, Write},
    process::{Command, Stdio},
};

use serde_json::json;

use crate::{Folder, HYPCODE, run};

#[test]
fn words_go_round_in_every_format_on_any_threads_and_kernel() {
    for (code, words, errors) in
        [("hyp:q=32,d=257", 700, 129), ("rs:q=257,k=200", 2500, 28), ("hyp:q=27,d=20,grid=5x9x4", 10, 9)]
    {
        for format in ["", " --raw", " --json", " --notation sage", " --notation gap"] {
            let words = if format.len() > 6 { 5 } else { words };
            let first = run(&format!("encode {code} --random {words} --seed 5{format}"), "").ok();
            let sent = &first.bytes;
            let received = run(&format!("corrupt {code} --errors {errors}{format}"), sent).ok().bytes;
            assert_ne!(&received, sent);
            assert_eq!(run(&format!("corrupt {code} - --errors {errors}{format} --threads 5"), sent).bytes, received);
            for (layout, machine) in [("", "--threads 1"), (" --systematic", "--threads 3 --kernel portable")] {
                let messages = run(&format!("decode {code} --message{layout}{format} {machine}"), &received).ok().bytes;
                let again = run(&format!("encode {code}{layout}{format}"), messages).ok();
                let same = if format == " --json" {
                    again.json()[1]["codeword"] == first.json()[1]["codeword"]
                } else {
                    again.bytes == *sent
                };
                assert!(same, "{code}{format}{layout}");
            }
        }
    }
}

#[test]
fn corrupt_does_exactly_its_damage_on_top_of_erasures() {
    let line = &run("corrupt rs:q=7,k=1 --errors 3 --erasures 2 --json", "0 0 ? 0 0 0 0").ok().json()[0];
    let wrong: Vec<usize> = (0..7).filter(|&at| line["word"][at] != 0).collect();
    assert!(wrong.len() == 3 && line["errors"] == json!(wrong) && line["erasures"].as_array().unwrap().len() == 3);
    run("corrupt rs:q=7,k=1 --errors 7", "0 0 ? 0 0 0 0").refused("word 1: errors = 7 is out of range");
    run("corrupt rs:q=7,k=1 --errors 8", "").refused("expected 0 to 7");
    run("corrupt rs:q=7,k=1 --erasures 1 --raw", "").refused("no way to write an erasure");
}

#[test]
fn a_failed_word_does_not_stop_the_others() {
    let input = "1 3 3 2 ?\n0 0 1 1 3\n4 4 4 4 0\n";
    let outcome = run("decode rs:q=5,k=2", input);
    assert_eq!((outcome.status, &outcome.text[..]), (1, "1 3 0 2 4\nfailed\n4 4 4 4 4\n"));
    assert!(outcome.remarks.contains("word 2 failed"));

    let lines = run("decode rs:q=5,k=2 --json", input).json();
    let candidate = json!({"codeword": [1, 3, 0, 2, 4], "message": [1, 2], "errors": [2], "erasures": [4]});
    assert_eq!(lines[0], json!({"status": "decoded", "decoder": "multistage", "radius": 1, "candidates": [candidate]}));
    assert_eq!(lines[1], json!({"status": "failed", "decoder": "multistage", "radius": 1, "candidates": []}));

    let raw = run("decode rs:q=5,k=2 --raw", [0, 0, 1, 1, 3, 4, 4, 4, 4, 0]);
    assert_eq!((raw.status, raw.bytes), (1, vec![0, 0, 1, 1, 3, 4, 4, 4, 4, 4]));
}

#[test]
fn a_failure_names_its_cause_and_what_to_try() {
    let outcome = run("decode rs:q=5,k=2 --json", "? ? ? ? 4\n0 0 1 1 3\n? 0 1 1 ?\n? ? ? ? 1\n");
    for remark in [
        "words 1, 4 failed, since there are too many erasures: the distance of 4 allows 3; too few symbols are left",
        "word 2 failed, since no codeword is within the radius of 1; try a larger radius, or --best-effort",
        "word 3 failed, since the erasures leave too little room",
    ] {
        assert!(outcome.remarks.contains(remark), "{}", outcome.remarks);
    }
    assert_eq!(outcome.json()[0]["cause"], "too-many-erasures");
    let erased = "? ? ? 0 0 0 0 0 0 0 0 0 0 0 0 ?";
    assert!(run("decode hyp:q=4,d=4", erased).remarks.contains("allows 3; try --best-effort"));
    assert!(run("decode hyp:q=4,d=4 --best-effort", erased).ok().remarks.contains("guessed, since there are too many"));
}

#[test]
fn the_raw_message_of_a_failed_word_is_zeros_or_what_came() {
    assert_eq!(run("decode rs:q=5,k=2 --raw --message", [1, 1, 2, 2, 4]).bytes, [0, 0]);
    assert_eq!(run("decode rs:q=5,k=2 --raw --message --systematic", [1, 1, 2, 2, 4]).bytes, [1, 1]);
}

#[test]
fn decode_and_simulate_read_the_same_names() {
    for name in ["rm_outer", "RM-Outer", "Stages", "best-effort", "cube_outer+best_effort"] {
        run(&format!("decode rs:q=5,k=2 --decoder {name}"), "1 3 3 2 4").ok();
        run(&format!("simulate rs:q=5,k=2 --errors 1 --trials 1 --decoder {name}"), "").ok();
    }
    run("decode rs:q=5,k=2 --decoder viterbi", "").refused("is none of multistage");
}

#[test]
fn bad_input_is_named_after_the_words_before_it() {
    let outcome = run("decode rs:q=5,k=2", "0 0 0 0 0\n\n0 0 7 0 0\n0 0 0 0 0\n");
    outcome.refused("standard input: line 3, position 2: symbol 7 is not in GF(5): expected 0 to 4");
    assert_eq!(outcome.text, "0 0 0 0 0\n");
    run("decode rs:q=5,k=2 --raw", [0; 7]).refused("word 2 ends after 2 bytes: expected 5");
    run("encode rs:q=257,k=1 --raw", [0, 1, 1, 1]).refused("message 2: symbol 257 at position 0");
    run("encode rs:q=5,k=2", "1 ?").refused("line 1, position 1: ? is an erasure, and a message can have none");
    run("decode rs:q=5,k=2 --decoder rm-outer", "0 0 0 0 ?").refused("rm-outer takes none");
    run("decode hyp:q=6,d=2", "").refused("q = 6 is not a prime power");
    run("decode rs:q=5,k=2 absent.txt", "").refused("absent.txt");
    run("decode absent.json", "").refused("absent.json: ");
    run("decode hyp:q=32,d=257 --decoder rm-inner", "").refused("(--decoder johnson --radius 139). --budget raises");
    run("decode hyp:q=32,d=257 --decoder rm-mixed", "").refused("add --budget 2.2e17");
    run("decode hyp:q=32,d=257 --decoder rm-mixed --budget 2.2e17", "").ok();
}

#[test]
fn no_word_is_written_before_the_text_that_refutes_it() {
    for (text, reason) in [
        ("GF([1, 2], order=2^3)", "line 1: the list has order"),
        ("GF([[1, 2],\n    [3, 0]], order=2^3)\n", "line 2: the list has order"),
        ("GF([1, 2],\n   order=8)", "line 2: the list has order"),
        ("GF([[1, 2], # f(x)\n[1, 1]], order=2^3)", "line 2: the list has order"),
        ("[1, 2] * 3\n", "stands after a list"),
        ("[1, 2] + [3, 0]\n", "stands before the ["),
    ] {
        let outcome = run("encode rs:q=4,k=2", text);
        outcome.refused(reason);
        assert_eq!(outcome.text, "", "{text}");
    }
}

#[test]
fn the_stages_guess_by_name() {
    let sent = run("encode hyp:q=32,d=257 --random 1", "").text;
    let decode = |errors: usize, flags: &str| {
        let received = run(&format!("corrupt hyp:q=32,d=257 --errors {errors}"), &sent).text;
        run(format!("decode hyp:q=32,d=257 --decoder stages {flags}").trim_end(), &received)
    };
    let guess = decode(160, "").ok();
    assert!(guess.text == sent && guess.remarks.contains("word 1 guessed"));
    assert_eq!(decode(129, "--json").json()[0]["status"], "decoded");
    assert_eq!(decode(129, "--json --radius 100").json()[0]["status"], "guessed");
    let failure = decode(400, "");
    assert!(failure.status == 1 && failure.remarks.contains("the stages guessed none either; try --best-effort"));
    decode(0, "--radius 130").refused("it is sure of 129");
    decode(0, "--confidences absent.txt").refused("stages takes no confidences");
    run("decode rs:q=5,k=2 --decoder stage", "").refused("johnson, information-sets, stages, best-effort, soft");
    let tallies = run("simulate rs:q=5,k=2 --errors 1 --trials 1 --decoder stages --best-effort --json", "").ok().text;
    assert!(tallies.contains("\"stages\"") && tallies.contains("\"best-effort\""));
}

#[test]
fn lists_guesses_and_confidences() {
    assert_eq!(run("decode rs:q=7,k=2 --radius 4 --message", "0 0 0 0 1 1 1").ok().text, "0 0 | 1 0\n");

    let sent = run("encode hyp:q=32,d=257 --random 1", "").text;
    let received = run("corrupt hyp:q=32,d=257 --errors 200", &sent).text;
    let guess = run("decode hyp:q=32,d=257 --best-effort", &received).ok();
    assert!(guess.text == sent && guess.remarks.contains("word 1 guessed"));
    assert_eq!(run("decode hyp:q=32,d=257 --best-effort --json", &received).json()[0]["status"], "guessed");

    let folder = Folder::new();
    folder.write("trust.csv", "1,1,1,0.1,0.1,0.2,0.3\n1,1,1,1,1,1,1\n");
    let decode = |words: usize| {
        folder.run("decode rs:q=7,k=1 --message --confidences trust.csv", "3 3 3 5 5 5 5\n".repeat(words))
    };
    assert_eq!(decode(2).ok().text, "3\n5\n");
    decode(1).refused("line 2: there are more confidences than words");
    decode(3).refused("no confidences for word 3");
}

#[test]
fn johnson_lists_are_whole_or_say_that_they_are_not() {
    let sent = run("encode hyp:q=32,d=257 --random 6", "").text;
    let received = run("corrupt hyp:q=32,d=257 --errors 139", &sent).text;
    for arguments in ["--decoder johnson --threads 1", "--radius 139 --threads 3"] {
        assert_eq!(run(&format!("decode hyp:q=32,d=257 {arguments}"), &received).ok().text, sent);
    }
    let starved =
        |arguments: &str| run(&format!("decode rs:q=7,k=2 --decoder johnson --budget 1 {arguments}"), "0 0 0 0 0 1 1");
    let (text, line) = (starved("--message"), &starved("--json").json()[0]);
    assert_eq!((text.status, &text.text[..]), (1, "0 0 | incomplete\n"));
    assert!(text.remarks.contains("word 1 incomplete, since the list is proved whole only to the radius 2"));
    assert_eq!((&line["status"], &line["complete_to"], &line["radius"]), (&json!("incomplete"), &json!(2), &json!(4)));
    assert_eq!(run("decode rs:q=7,k=2 --decoder johnson --budget 1", "0 0 1 3 6 3 1").text, "incomplete\n");
    assert_eq!(run("decode rs:q=7,k=2 --decoder johnson --json", "? ? ? 0 0 0 1").ok().json()[0]["radius"], 1);

    let counts = |budget: &str| {
        let line = &run(
            &format!("simulate hyp:q=16,d=81 --errors 44 --decoder johnson --trials 20 --json --budget {budget}"),
            "",
        )
        .ok()
        .json()[0];
        [line["correct"].clone(), line["failed"].clone()]
    };
    assert_eq!((counts("1e11"), counts("1")), ([json!(20), json!(0)], [json!(0), json!(20)]));
}

#[test]
fn a_code_file_reads_as_windows_saves_it() {
    let folder = Folder::new();
    let text = "\u{feff}{\"q\": 5,\r\n \"exponents\": [[0], [1]]}\r\n";
    for bytes in [text.as_bytes().to_vec(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        folder.write("code.json", bytes);
        assert_eq!(folder.run("encode code.json", "1 2").ok().text, "1 3 0 2 4\n");
    }
}

#[test]
fn each_word_is_answered_before_the_next_arrives() {
    let mut child = Command::new(HYPCODE)
        .args(["decode", "rs:q=5,k=2"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut input, mut lines) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for word in ["1 3 3 2 4\n", "[1, 3, 3, 2, 4]\r\n"] {
        input.write_all(word.as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), "1 3 0 2 4");
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn remarks_name_every_failed_word_and_every_doubtful_reading() {
    let remarks = run("decode rs:q=5,k=2", format!("{}0 0 0 0 0\n0 0 1 1 3\n", "0 0 1 1 3\n".repeat(30))).remarks;
    assert!(remarks.contains("words 1-30, 32 failed"), "{remarks}");
    assert!(run("decode rs:q=5,k=2", "").ok().remarks.contains("standard input holds no word"));
    assert!(
        run("encode rs:q=9,k=2", "(x, 1)")
            .ok()
            .remarks
            .contains("x is taken as the generator of GF(9), which is the symbol 3")
    );
    assert!(run("encode rs:q=5,k=3", "0,1,2\n4,0,0\n").ok().remarks.contains("add --skip-lines 1"));
    assert_eq!(run("encode rs:q=5,k=3 --skip-lines 1", "0,1,2\n4,0,0\n").ok().text, "4 4 4 4 4\n");
}
