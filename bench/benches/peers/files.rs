//! Protecting files and folders beside par2cmdline-turbo, and the choice of the code that does it.

use std::{
    fs::{self, File},
    io::{Seek, SeekFrom, Write},
    path::{Path, PathBuf},
    process::{Command, Stdio},
    time::SystemTime,
};

use hypcode::{Code, Grid, Multistage};
use rand::{Rng, RngExt, SeedableRng, rngs::ChaCha8Rng, seq::index::sample};

use crate::{
    others::{self, Usage},
    timing::{COLUMNS, Job, heading, medians_of, row, show},
};

const MIB: usize = 1 << 20;

/// Runs a command line in a folder.
pub fn run(folder: &Path, line: &str) -> Usage {
    let mut words = line.split(' ');
    others::measure(Command::new(words.next().unwrap()).args(words).current_dir(folder), Stdio::null())
}

/// Zeroes part of a file, and leaves its time as decay does.
fn zero(path: &Path, offset: usize, length: usize) {
    let mut file = File::options().write(true).open(path).unwrap();
    let modified = file.metadata().unwrap().modified().unwrap();
    file.seek(SeekFrom::Start(offset as u64))
        .and_then(|_| file.write_all(&vec![0; length]))
        .and_then(|()| file.set_modified(modified))
        .and_then(|()| file.sync_all())
        .unwrap();
}

/// Removes the files under `folder` whose names have one of these ends.
pub fn remove(folder: &Path, ends: &[&str]) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            remove(&path, ends);
        } else if ends.iter().any(|end| path.to_str().unwrap().ends_with(end)) {
            fs::remove_file(path).unwrap();
        }
    }
}

/// What a row of repairs is called, and how it does its damage.
type Damage<'a> = (&'a str, &'a dyn Fn());

/// Times both programs on `data`, a file or a folder in `place`, which holds `files`. par2 gets the flag `blocks`.
fn compare(place: &Path, data: &str, files: &[(PathBuf, Vec<u8>)], damages: &[Damage], blocks: &str, rounds: usize) {
    for threads in [1, 2] {
        let lines = |ours: &str, theirs: &str, rest: &str| {
            [
                format!("hypcode {ours} {data} --threads {threads}"),
                format!("par2 {theirs} -q -t{threads} {data}.par2{rest}"),
            ]
        };
        let report = |work: &str, jobs: [Job; 2]| {
            let (times, threads) = (medians_of(rounds, jobs.into()), ["one thread", "two threads"][threads - 1]);
            row(&format!("{work}, {threads}"), "par2cmdline-turbo at 5%", (times[0], times[1]));
        };
        let afresh = |line: String| -> Job {
            Box::new(move || {
                remove(place, &[if line.starts_with("par2") { ".par2" } else { ".hyp" }]);
                run(place, &line).seconds
            })
        };
        report("protect", lines("protect", &format!("create -r5 -R {blocks}"), &format!(" {data}")).map(afresh));
        report("verify", lines("verify", "verify", "").map(|line| Box::new(move || run(place, &line).seconds) as Job));
        // par2 has no update: it checks the data, and then protects it afresh.
        let [update, _] = lines("protect --update", "", "");
        let [_, check] = lines("", "verify", "");
        let [_, create] = lines("", &format!("create -r5 -R {blocks}"), &format!(" {data}"));
        let mut create = afresh(create);
        report(
            "update",
            [
                Box::new(move || {
                    File::open(&files[0].0).unwrap().set_modified(SystemTime::now()).unwrap();
                    run(place, &update).seconds
                }),
                Box::new(move || run(place, &check).seconds + create()),
            ],
        );
        for &(name, damage) in damages {
            let repair = |line: String| -> Job {
                Box::new(move || {
                    // par2 restores no times, and hypcode would take that for edits.
                    let times =
                        Vec::from_iter(files.iter().map(|(path, _)| path.metadata().unwrap().modified().unwrap()));
                    damage();
                    let usage = run(place, &line);
                    for ((path, bytes), time) in files.iter().zip(times) {
                        assert!(fs::read(path).unwrap() == *bytes);
                        File::open(path).unwrap().set_modified(time).unwrap();
                    }
                    remove(place, &[".damaged", ".1"]);
                    usage.seconds
                })
            };
            report(&format!("repair {name}"), lines("repair", "repair", "").map(repair));
        }
    }
}

/// Files of random bytes, a hundred to a folder, whose lengths are spread as those of documents are.
fn small_files(root: &Path, count: usize, mean: f64) -> Vec<(PathBuf, Vec<u8>)> {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    let file = |index: usize| {
        let path = root.join(format!("folder_{:04}/document_number_{index:06}.dat", index / 100));
        // The square of an exponential variable, which has the mean 2.
        let mut bytes = vec![0; (mean / 2.0 * rng.random::<f64>().ln().powi(2)) as usize + 1];
        rng.fill_bytes(&mut bytes);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(&path, &bytes)).unwrap();
        (path, bytes)
    };
    (0..count).map(file).collect()
}

/// Zeroes a sector in each of 50 files, and deletes five others.
fn hurt(files: &[(PathBuf, Vec<u8>)]) {
    let long = Vec::from_iter(files.iter().filter(|(_, bytes)| bytes.len() >= 4096));
    for (count, index) in sample(&mut ChaCha8Rng::seed_from_u64(3), long.len(), 55).into_iter().enumerate() {
        if count < 50 { zero(&long[index].0, 0, 4096) } else { fs::remove_file(&long[index].0).unwrap() }
    }
}

/// Prints the time and the memory of the three commands on `data`.
fn at_scale(place: &Path, data: &str, title: &str, (name, damage): Damage) {
    heading(title, &["Work", "Time", "Memory"]);
    for command in ["protect", "verify", "repair"] {
        let work = if command == "repair" { format!("repair {name}") } else { command.into() };
        if command == "repair" {
            damage();
        }
        let usage = run(place, &format!("hypcode {command} {data} --threads 2"));
        println!("| {work} | {} | {:.0} MiB |", show(usage.seconds), usage.mebibytes);
    }
    run(place, &format!("hypcode verify {data}"));
}

pub fn folders() {
    let place = others::folder();
    let (place, files) = (place.path(), small_files(&place.path().join("set"), 3713, 18_600.0));
    let length: usize = files.iter().map(|(_, bytes)| bytes.len()).sum();
    heading(&format!("{} files of {:.0} MB in the page cache", files.len(), length as f64 / 1e6), &COLUMNS);
    compare(place, "set", &files, &[("55 files", &|| hurt(&files))], "-s16384", 3);
    for end in ["hyp", "par2"] {
        let parts = fs::read_dir(place).unwrap().map(|entry| entry.unwrap().path());
        let size: u64 = parts
            .filter(|path| path.extension().is_some_and(|found| found == end))
            .map(|path| path.metadata().unwrap().len())
            .sum();
        println!("\n.{end}: {:.2}%", 100.0 * size as f64 / length as f64);
    }
    let files = small_files(&place.join("many"), 200_000, 4000.0);
    at_scale(place, "many", "200,000 files of 800 MB, two threads", ("55 files", &|| hurt(&files)));
}

pub fn beside_par2() {
    let place = others::folder();
    let (place, mut bytes) = (place.path(), vec![0; 256 * MIB]);
    ChaCha8Rng::seed_from_u64(1).fill_bytes(&mut bytes);
    let files = [(place.join("file"), bytes)];
    let [(path, bytes)] = &files;
    fs::write(path, bytes).unwrap();
    heading("A file of 256 MiB in the page cache", &COLUMNS);
    let run_of = |mebibytes: usize| move || zero(path, 100 * MIB + 1, mebibytes * MIB);
    compare(place, "file", &files, &[("a run of 4 MiB", &run_of(4)), ("a run of 11 MiB", &run_of(11))], "-b2000", 5);

    let mut file = File::create(place.join("large")).unwrap();
    (0..10).for_each(|_| file.write_all(bytes).unwrap());
    let damage = || zero(&place.join("large"), 1000 * MIB + 1, 100 * MIB);
    at_scale(place, "large", "A file of 2.5 GiB, two threads", ("a run of 100 MiB", &damage));
}

/// What about 3289 checks on the 256 × 256 grid repair, by how they are spent.
pub fn shapes() {
    let grid = Grid::with_sides(&hypcode::Field::new(256).unwrap(), &[256, 256]).unwrap();
    let under = |corners: &[[usize; 2]]| Code::from_exponents(&grid, corners).unwrap().closure();
    let hyperbolic = |column_checks: usize| {
        let shaped =
            |d| Code::hyperbolic(256, d, 2).unwrap().intersection(&under(&[[255 - column_checks, 255]])).unwrap();
        shaped(Vec::from_iter(1..1000).partition_point(|&d| 65536 - shaped(d).dimension() <= 3289))
    };
    let staircase = |steps: usize, width: usize| {
        under(&Vec::from_iter((1..=steps).map(|step| [244 - step, 255 - width / step]).chain([[243 - steps, 255]])))
    };
    let codes = [
        ("Hyperbolic", hyperbolic(0)),
        ("Hyperbolic, and 6 checks in each column (format 1)", hyperbolic(6)),
        ("Hyperbolic, and 10 in each column", hyperbolic(10)),
        ("12 in each column, and 12 steps", staircase(12, 73)),
        ("12 in each column, and 20 steps (format 2)", staircase(20, 64)),
    ];
    let columns = ["Checks", "Distance", "Random errors", "Random erasures", "Run at the end"];
    heading("The file code: symbols repaired in a word", &columns);
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for (name, code) in codes {
        let (mut corrector, message) =
            (Multistage::new(&code).corrector(), Vec::from_iter(code.message_positions().into_iter().flatten()));
        // The most, in steps of 10, that 200 words in a row survive.
        let mut most = |erased: bool, positions: &mut dyn FnMut(&mut ChaCha8Rng, usize) -> Vec<usize>| {
            let mut survives = |count: usize| {
                let (mut word, positions) = (vec![0_u8; 65536], positions(rng, count));
                positions.iter().for_each(|&at| word[at] = rng.random_range(1..=255));
                corrector.guess(&mut word, if erased { &positions } else { &[] }).unwrap().is_some()
                    && word.iter().all(|&symbol| symbol == 0)
            };
            (1..).take_while(|step| (0..200).all(|_| survives(10 * step))).count() * 10
        };
        let mut random = |rng: &mut ChaCha8Rng, count| sample(rng, 65536, count).into_vec();
        let figures = [
            most(false, &mut random),
            most(true, &mut random),
            most(true, &mut |_, count| message[message.len() - count..].to_vec()),
        ];
        println!("| {name} | {} | {} |", code.distance(), figures.map(|figure| figure.to_string()).join(" | "));
    }
}
