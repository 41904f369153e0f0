//! info, matrix, compare, choose, plot, paper and simulate.

use serde_json::json;

use crate::{Folder, run};

#[test]
fn info_and_matrices() {
    let info = &run("info Hyp_32(257,2) --json --kernel portable", "").ok().json()[0];
    assert_eq!(
        ["length", "dimension", "distance", "radius"].map(|key| info[key].as_u64().unwrap()),
        [1024, 434, 260, 129]
    );
    assert_eq!(
        (info["exponents"].as_array().unwrap().len(), &info["exponents"][433], &info["kernel"]),
        (434, &json!([23, 3]), &json!("portable"))
    );
    assert_eq!(
        (&info["reed_muller_inside"]["code"], &info["cube_around"]["distance"]),
        (&json!("RM_32(23,2)"), &json!(81))
    );

    assert_eq!(run("matrix rs:q=3,k=2 --generator", "").ok().text, "1 1 1\n0 1 2\n");
    assert_eq!(run("matrix rs:q=3,k=2 --generator --raw", "").bytes, [1, 1, 1, 0, 1, 2]);
    assert_eq!(run("matrix rs:q=3,k=2 --parity-check --json", "").json(), [json!({"row": [1, 1, 1]})]);
    run("matrix rs:q=3,k=2", "").refused("--generator");
}

#[test]
fn compare_in_every_format() {
    let line = &run("compare hyp:q=32,d=257 hyp:q=8,d=9,grid=5x5 --json", "").ok().json();
    assert_eq!(
        (&line[0]["code"], &line[0]["decoders"]["rm-mixed"]["guessed_coefficients"]),
        (&json!("Hyp_32(257,2)"), &json!(8))
    );
    assert!(line[1]["unavailable"]["rm-outer"].as_str().unwrap().contains("whole field"));
    assert!(
        run("compare hyp:q=32,d=257 --csv", "")
            .text
            .contains("\n\"Hyp_32(257,2)\",cube-outer,24,\"Cube_32(23,2)\",23,81,0,56,")
    );
    assert!(
        run("compare hyp:q=32,d=257 --latex", "")
            .text
            .contains("& rm-inner & 155 & $32^{134}$ & $\\mathrm{RM}_{32}(23,2)$ & 288 \\\\")
    );
    assert_eq!(run("choose -q 32 --rate 0.42 --json", "").ok().json()[0]["radius"], 129);
}

#[test]
fn the_papers_cheap_entries_decode() {
    let text = run("paper --max-calls 15", "").ok().text;
    assert_eq!((text.matches("decoded").count(), text.matches("skipped").count()), (28, 26));
}

#[test]
fn pictures_are_written_where_asked() {
    let folder = Folder::new();
    folder.run("plot hyp:q=16,d=81 --radius 8 --output sets.svg", "").ok();
    folder
        .run(
            "simulate hyp:q=8,d=20 rm:q=8,s=5 --errors 5,15 --erasures 0,2 --trials 50 --best-effort --plot rates.svg",
            "",
        )
        .ok();
    assert!(String::from_utf8(folder.read("sets.svg")).unwrap().contains("L(r=8, i=1), size 36"));
    assert!(
        String::from_utf8(folder.read("rates.svg")).unwrap().contains("RM_8(5,2), best-effort (radius 11), erasures 2")
    );
    for code in ["hyp:q=2,d=4", "hyp:q=5,d=1", "cube:q=9,s=0,grid=1x1", "hyp:q=1024,d=4097"] {
        let svg = folder.run(&format!("plot {code} --sets"), "").ok().text;
        assert!(svg.ends_with("</svg>\n") && svg.len() < 1 << 18, "{code}");
    }
    folder.run("plot hyp:q=4,d=5,m=3 --output cube.svg", "").refused("needs m = 2");
    folder.run("plot hyp:q=4,d=5 --output figure.png", "").refused("must end in .svg");
    folder
        .run("simulate hyp:q=8,d=20 --errors 1 --trials 99999999999 --plot absent/rates.svg", "")
        .refused("folder that exists");
}

#[test]
fn simulated_ranges_add_up() {
    let counts = |options: &str| {
        let line =
            run(&format!("simulate hyp:q=3,d=5 --error-rate 0.3 --seed 9 --json {options}"), "").ok().json().remove(0);
        ["trials", "correct", "wrong", "failed"].map(|key| line[key].as_u64().unwrap())
    };
    let (whole, first, second) =
        (counts("--trials 900 --threads 1"), counts("--trials 200"), counts("--first-trial 200 --trials 700"));
    assert!((0..4).all(|index| whole[index] == first[index] + second[index] && whole[index] > 0));
    assert_eq!(counts("--trials 1000000000 --max-failures 10")[2..].iter().sum::<u64>(), 10);

    let csv = run("simulate hyp:q=8,d=20 --burst-length 9,10 --trials 20 --decoder multistage,cube-outer --csv", "")
        .ok()
        .text;
    assert!(
        csv.starts_with("code,decoder,radius,bursts,burst_length,seed,first_trial,trials,correct,")
            && csv.lines().count() == 5
    );
    run("simulate hyp:q=8,d=20 --errors 1 --error-rate 0.1", "").refused("cannot be used with");
    run("simulate hyp:q=8,d=20 --erasures 1 --decoder rm-outer", "").refused("multistage and johnson take them");
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_prints_what_was_counted() {
    // The first level of noise ends at once, and its line shows that the second, which never ends, is near.
    let script =
        "set -m; coproc hypcode simulate hyp:q=8,d=20 --errors 20,9 --max-failures 1 --trials 999999999999 --json
        exec 3<&${COPROC[0]}; pid=$COPROC_PID; read -r first <&3; sleep 0.5; kill -INT -- -$pid; cat <&3; wait $pid";
    let outcome = Folder::new().shell(script);
    assert!(outcome.status == 130 && outcome.remarks.contains("interrupted"), "{} {}", outcome.status, outcome.remarks);
    assert!(
        outcome.json()[0]["trials"].as_u64() > Some(0) && outcome.json()[0]["trials"] == outcome.json()[0]["correct"]
    );
}

#[test]
fn every_command_has_help_with_an_example_and_completions() {
    let script = run("completions bash", "").ok().text;
    let help = run("--help", "").ok().text;
    let commands: Vec<_> = help
        .lines()
        .take_while(|line| *line != "Options:")
        .filter_map(|line| line.strip_prefix("  ")?.split_whitespace().next())
        .collect();
    assert!(commands.len() > 17 && script.contains("geil-matsumoto"));
    for command in commands {
        assert!(
            run(&format!("{command} --help"), "").ok().text.contains(&format!("hypcode {command}"))
                && script.contains(command)
        );
        assert!(run(&format!("{command} --help"), "").text.contains("Example"), "{command}");
    }
}

#[test]
fn plots_have_whole_ticks_name_their_axis_and_hide_no_curve() {
    let folder = Folder::new();
    let plot = |arguments: &str| {
        folder.run(&format!("simulate rs:q=8,k=2 --trials 50 --plot rates.svg {arguments}"), "").ok();
        String::from_utf8(folder.read("rates.svg")).unwrap()
    };
    let ticks =
        |svg: &str| -> Vec<f64> { svg.lines().filter(|line| !line.contains('e')).flat_map(str::parse).collect() };
    assert_eq!(ticks(&plot("--errors 3,4")), [3.0, 4.0]);
    assert_eq!(ticks(&plot("--errors 0")), [0.0, 1.0]);

    // On one axis, cube-outer is the same decoder as multistage, and rm-outer is not.
    let bands = |svg: &str| svg.matches(r#"opacity="0.45""#).count();
    let same = plot("--error-rate 0.3,0.5 --decoder multistage,cube-outer");
    assert!(same.contains("symbol error rate of the channel") && same.contains(r#"r="5""#));
    assert_eq!((bands(&same), bands(&plot("--error-rate 0.3,0.5 --decoder multistage,rm-outer"))), (1, 0));
    assert!(folder.run("plot rm:q=4,s=2", "").text.contains("RM_4(2,2), around and inside"));
}
