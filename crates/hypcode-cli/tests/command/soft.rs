//! Soft input, Eb/N0, and ranges.

use serde_json::json;

use crate::Folder;

#[test]
fn soft_words_are_read_in_every_layout() {
    let folder = Folder::new();
    let decode = |arguments: &str, input: &str| folder.run(&format!("decode {arguments}"), input);
    // The symbols 1 1 1 3, whose last is weakly wrong.
    for llrs in [
        "-2 2 -2 2 -inf 2 -2 -0.1",
        "-2.0 +2.0 -2e0 +2 -2 +Infinity -2 -0.1",
        "-2,2\n-2,2\n-2,2\n-2,-0.1\n",
        "[[-2, 2], [-2, 2], [-2, np.inf], [np.float64(-2), -0.1]]",
        "llr\n-2\n2\n-2\n2\n-2\n2\n-2\n-0.1\n",
        "-2;2;-2;2;-2;2;-2;-0,1",
    ] {
        assert_eq!(decode("rs:q=4,k=2 --llr -", llrs).ok().text, "1 1 1 1\n", "{llrs}");
    }
    let line = &decode("rs:q=3,k=1 --log-likelihoods - --json", "0 -1 -9\n0 -1 -9\n-5 0 -inf\n").ok().json()[0];
    assert_eq!(
        [&line["status"], &line["decoder"], &line["candidates"][0]["errors"]],
        [&json!("decoded"), &json!("soft"), &json!([0, 1])]
    );

    let impossible = decode("rs:q=2,k=1 --llr -", "inf -inf\n1 2\n");
    assert_eq!((impossible.status, &impossible.text[..]), (1, "failed\n0 0\n"));
    decode("rs:q=4,k=2 --llr -", "1 2 3 4 5 6 7 8\n1 2 3 nan 5 6 7 8")
        .refused("line 2, position 3: \"nan\" is not a number");
    decode("rs:q=4,k=2 --llr -", "1 2 3 4 5").refused("5 numbers, and a word of LLRs of RS_4(1) has 8");
    decode("rs:q=2,k=1 --log-likelihoods -", "0 0 -inf -inf")
        .refused("line 1: invalid list of log-likelihoods: every symbol at position 1");
    decode("rs:q=5,k=2 --llr -", "").refused("it takes log-likelihoods");
    decode("rs:q=4,k=2 --llr - --decoder johnson", "").refused("johnson takes no soft input");
    decode("rs:q=4,k=2 --llr - --effort 0", "").refused("invalid effort");
    decode("rs:q=4,k=2 --effort 2", "").refused("are for soft input");
}

#[test]
fn a_spreadsheets_numbers_are_read_rightly_or_refused() {
    let decode = |input: &str| Folder::new().run("decode rm:q=2,s=1,m=3 --llr -", input);
    let cells = ["2,0", "-0,3", "-1,5", "-0,1", "-3,0", "-1,0", "-0,2", "-2,5"];
    let quoted = cells.map(|cell| format!("\"{cell}\""));
    for input in [cells.join(";"), cells.join("\t"), quoted.join(","), quoted.join("\n")] {
        assert_eq!(decode(&input).ok().text, decode(&cells.join(" ").replace(',', ".")).text, "{input}");
    }
    let in_pairs = Vec::from_iter(cells.chunks(2).map(|pair| pair.join(" "))).join("\n");
    for input in
        [cells.join("\n"), cells.join(";\n"), cells.join(" "), in_pairs, cells.join("\n").replace("-3,0", "-3")]
    {
        let outcome = decode(&input);
        outcome.refused("line 1: \"2,0\" could be one number with a decimal comma, or two numbers");
        assert!(outcome.text.is_empty());
    }
    for pairs in ["2,0\n1,-3\n1,5\n-4,1", "2, 0\n1, 3\n1, 5\n-4, 1", "[[2,0],[1,3],[1,5],[-4,1]]", "(2,0,1,3,1,5,-4,1)"]
    {
        decode(pairs).ok();
    }
    ["b0,b1\n5,3\n-4,2\n7,1\n-3,6", "[(5,3),(-4,2),(7,1),(-3,6)]"]
        .into_iter()
        .for_each(|pairs| drop(decode(pairs).ok()));
    decode(&format!("{}-70", "\"1,200\",".repeat(7))).refused("\"1,200\" could be 1.200 or 1200");
    for column in ["1.200,5\n-900,0\n", "-1,200.5\n900.5\n", "1,200.5\n"] {
        decode(&column.repeat(8)).refused("could be one number with its thousands marked, or two numbers");
    }
    decode("2.0\n(2.5)\n1\n1\n1\n1\n1\n1").refused("line 2: (2.5) could be a negative number");
}

#[test]
fn llrs_that_have_lost_their_signs_get_a_remark() {
    let remarks = |input: &str| Folder::new().run("decode rm:q=2,s=1,m=3 --llr -", input).ok().remarks;
    let magnitudes = "2 0.3 1.5 0.1 3 1 0.2 2.5\n";
    assert!([1, 9].into_iter().all(|words| remarks(&magnitudes.repeat(words)).matches("is negative").count() == 1));
    assert_eq!([remarks("4 4 4 0 4 4 4 4"), remarks(&format!("{magnitudes}-{magnitudes}"))], ["", ""]);
}

#[test]
fn levels_of_eb_n0_and_ranges() {
    let folder = Folder::new();
    let simulate = |arguments: &str| folder.run(&format!("simulate {arguments}"), "");
    let column = |arguments: &str, key: &str| {
        json!(Vec::from_iter(
            simulate(&format!("rs:q=16,k=8 --trials 1e1 --json {arguments}"))
                .ok()
                .json()
                .iter()
                .map(|row| row[key].clone())
        ))
    };
    assert_eq!(column("--errors 1,5..7,2..8:3", "errors"), json!([1, 5, 6, 7, 2, 5, 8]));
    assert_eq!(column("--error-rate 0..0.3:0.1", "error_rate"), json!([0.0, 0.1, 0.2, 0.3]));
    assert_eq!(column("--ebn0 -1..0.5:0.5", "ebn0"), json!([-1.0, -0.5, 0.0, 0.5]));
    assert_eq!(column("--ebn0 3 --soft", "decoder"), json!(["soft"]));
    assert_eq!(
        column("--ebn0 3 --soft --decoder multistage --best-effort", "decoder"),
        json!(["multistage", "best-effort", "soft"])
    );
    assert_eq!(column("--ebn0 30", "bit_error_rate"), json!([0.0]));

    let counts = |threads: &str| {
        let row = simulate(&format!("rm:q=2,s=2,m=5 --ebn0 1 --soft --trials 200 --json --threads {threads}"))
            .ok()
            .json()
            .remove(0);
        (row["wrong"].as_u64().unwrap(), row["bit_errors"].clone())
    };
    assert!(counts("1") == counts("2") && counts("1").0 > 0);
    assert!(simulate("rs:q=16,k=8 --ebn0 2..6:2 --trials 50 --plot rates.svg").ok().text.contains("bit error rate"));
    let plot = String::from_utf8(folder.read("rates.svg")).unwrap();
    assert!(plot.contains("Eb/N0 in dB") && plot.contains("uncoded BPSK"));

    for (arguments, message) in [
        ("--errors 9..5", "which rises"),
        ("--errors 0..1e9", "limit of 10000"),
        ("--error-rate 0.1..0.3", "needs a step"),
        ("--errors 1 --trials 1.5", "is not a count"),
        ("--errors 1 --soft", "only a level of Eb/N0"),
        ("--ebn0 nan", "expected -100 to 100 dB"),
        ("--ebn0 3 --effort 2", "add --soft"),
    ] {
        simulate(&format!("rs:q=16,k=8 {arguments}")).refused(message);
    }
    simulate("rs:q=9,k=3 --ebn0 3").refused("not made of bits");
}
