//! The multistage decoder and the encoders, beside peers and beside themselves.

use hypcode::{Encoding, Kernel};

use crate::{
    libfec::{self, RS_1023, RS_65535},
    others,
    timing::{COLUMNS, Job, heading, medians, medians_of, pair, row, seconds, show},
    words::{BATCH, Batch, Pattern, WORST_CASES, code},
};

fn decoding<'a>(name: &str, kernel: Kernel, pattern: Pattern) -> Job<'a> {
    Batch::<u8>::new(&code(name, kernel), pattern, BATCH).decoding(1)
}

pub fn peers(kernel: Kernel) {
    let random = |name| decoding(name, kernel, Pattern::Random);
    heading(&format!("Decoding and encoding, {kernel} kernel"), &COLUMNS);
    let batch = Batch::<u8>::new(&code("Hyp_32(257,2)", kernel), Pattern::Random, BATCH);
    let times =
        medians_of(21, vec![libfec::at_radius(RS_1023, 20), batch.clone().decoding(1), batch.decoding_together()]);
    row("Hyp_32(257,2), 129 errors, word by word", "libfec RS(1023,767), 128 errors †", (times[1], times[0]));
    row("Hyp_32(257,2), 129 errors, a batch", "libfec RS(1023,767), 128 errors †", (times[2], times[0]));
    row(
        "Hyp_256(513,2), 256 errors",
        "libfec RS(65535,65023), 256 errors †",
        pair(random("Hyp_256(513,2)"), libfec::at_radius(RS_65535, 1)),
    );

    let long = code("Hyp_256(513,2)", kernel);
    let clean = || Batch::<u8>::new(&long, Pattern::Clean, BATCH);
    let mut jobs = vec![clean().encoding(Encoding::Systematic), clean().decoding(1)];
    jobs.extend([256, 1024, 4096].map(|shard| others::reed_solomon_simd(shard, long.dimension(), BATCH)));
    let times = medians(jobs);
    let best = times[2..].iter().copied().fold(f64::INFINITY, f64::min);
    let beside = "reed-solomon-simd, 243 + 12 shards, as many bytes †";
    row("Hyp_256(513,2), systematic encoding", beside, (times[0], best));
    row("Hyp_256(513,2), a clean word", beside, (times[1], best));

    for (name, beside) in
        [("Hyp_31(240,2)", "Hyp_32(257,2)"), ("Hyp_27(180,2)", "Hyp_32(257,2)"), ("Hyp_16(257,3)", "Hyp_64(257,2)")]
    {
        let label = |name| format!("{name}, {} errors", code(name, kernel).radius());
        row(&label(name), &format!("{} †", label(beside)), pair(random(name), random(beside)));
    }
}

pub fn worst_cases(kernel: Kernel) {
    let columns = ["Code", "Random", "Rows", "Columns", "Cross", "Square", "Staircase", "Light codeword"];
    heading(&format!("Worst cases at the radius, as multiples of random errors, {kernel} kernel"), &columns);
    for name in ["Hyp_32(257,2)", "Hyp_31(240,2)", "Hyp_27(180,2)", "Hyp_64(257,2)", "Hyp_256(513,2)", "Hyp_16(257,3)"]
    {
        let times = medians(
            [Pattern::Random].into_iter().chain(WORST_CASES).map(|pattern| decoding(name, kernel, pattern)).collect(),
        );
        let ratios: Vec<String> = times[1..].iter().map(|time| format!("{:.2}", time / times[0])).collect();
        println!("| {name} | {} | {} |", show(times[0]), ratios.join(" | "));
    }
}

pub fn threads(kernel: Kernel) {
    heading("Two threads", &COLUMNS);
    let job = |threads| Batch::<u8>::new(&code("Hyp_32(257,2)", kernel), Pattern::Random, 2 * BATCH).decoding(threads);
    // A shared machine gives each core more or less from moment to moment, so this takes many short rounds.
    let times = medians_of(151, vec![job(2), job(1), libfec::twice(30), libfec::at_radius(RS_1023, 30)]);
    row("Hyp_32(257,2), 129 errors, two threads", "one thread", (times[0], times[1]));
    row("libfec, two programs at once", "one program", (times[2], times[3]));
}

/// Each job beside the least that it must do: to move its words through memory once.
pub fn machine(kernel: Kernel) {
    heading("Beside copying the same words", &COLUMNS);
    let jobs = [
        ("Hyp_32(257,2)", "129 errors"),
        ("RS_256(223)", "16 errors"),
        ("Hyp_256(513,2)", "256 errors"),
        ("Hyp_256(513,2)", "a clean word"),
        ("Hyp_256(513,2)", "systematic encoding"),
    ];
    for (name, work) in jobs {
        let batch = Batch::<u8>::new(
            &code(name, kernel),
            if work.ends_with("errors") { Pattern::Random } else { Pattern::Clean },
            BATCH,
        );
        let (from, mut to, words) = (batch.sent.clone(), batch.received.clone(), batch.words() as f64);
        let copy = move || seconds(|| std::hint::black_box(&mut to).copy_from_slice(&from)) / words;
        let ours = if work.ends_with("encoding") { batch.encoding(Encoding::Systematic) } else { batch.decoding(1) };
        row(&format!("{name}, {work}"), "memcpy", pair(ours, Box::new(copy)));
    }
}
