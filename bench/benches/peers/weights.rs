//! Weights beside GUAVA's.

use std::{fs, process::Command};

use hypcode::{Code, Export, Progress, Work};

use crate::timing::{COLUMNS, heading, medians_of, row, seconds, show};

const CODES: [&str; 6] = ["RM_2(2,7)", "RM_2(2,6)", "RM_3(2,4)", "RM_4(2,3)", "RM_8(2,2)", "RM_16(2,2)"];

/// GUAVA's seconds and counts. The text is our own export, so the counts check that too.
fn by_guava(code: &Code) -> (f64, Vec<String>) {
    let question = r#"
start := NanosecondsSinceEpoch();;
counts := WeightDistribution(C);;
SetPrintFormattingStatus("*stdout*", false);
Print(NanosecondsSinceEpoch() - start, " ", JoinStringsWithSeparator(List(counts, String), " "), "\n");
QUIT;
"#;
    let script = concat!(env!("CARGO_TARGET_TMPDIR"), "/weights.g");
    fs::write(script, code.export(Export::Gap).unwrap() + question).unwrap();
    let output = String::from_utf8(Command::new("gap").args(["-q", "-b", script]).output().unwrap().stdout).unwrap();
    let mut numbers = output.lines().last().unwrap().split(' ').map(String::from);
    (numbers.next().unwrap().parse::<f64>().unwrap() / 1e9, numbers.collect())
}

pub fn run() {
    let (budget, progress) = (Work::operations(f64::INFINITY), &Progress::new());
    heading("Weight hierarchies", &["Code", "Time"]);
    for name in ["Hyp_256(513,2)", "Hyp_256(12000,2)", "Hyp_8(100,3)", "RM_2(10,20)"] {
        let code: Code = name.parse().unwrap();
        let job = || seconds(|| assert!(code.weight_hierarchy(budget, progress).unwrap().exact));
        println!("| {name} | {} |", show(medians_of(3, vec![Box::new(job)])[0]));
    }
    if Command::new("gap").arg("--version").output().is_err() {
        return println!("\nGAP is not on the PATH, so the weight distributions are left out.");
    }
    heading("Weight distributions, one thread", &COLUMNS);
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for name in CODES {
        let code: Code = name.parse().unwrap();
        let (theirs, expected) = by_guava(&code);
        let job = || {
            let mut counts = Vec::new();
            let time = seconds(|| counts = one_thread.install(|| code.weight_distribution(budget, progress)).unwrap());
            assert_eq!(Vec::from_iter(counts.iter().map(ToString::to_string)), expected);
            time
        };
        let work = format!("{name}, dimension {}", code.dimension());
        row(&work, "GUAVA's WeightDistribution", (medians_of(3, vec![Box::new(job)])[0], theirs));
    }
}
