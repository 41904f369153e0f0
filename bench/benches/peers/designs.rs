//! Designed codes beside their rivals, and predictions beside simulation.

use hypcode::{Channel, Code, DecoderChoice, Design, Designer, Multistage, Progress, Simulation, Tally, Target};

use crate::{
    libfec::{self, RS_65535},
    support::code,
    timing::{COLUMNS, heading, pair, row, seconds, show},
    trials::{ERASURES, ERRORS, cases, simulated_at},
};

fn design(like: &Code, channel: Channel, decoder: &str) -> Design {
    let designer = Designer::new(like.grid(), channel).soft(decoder == "soft").best_effort(decoder == "best-effort");
    designer.design(Target::Dimension(like.dimension()), &Progress::new()).unwrap()
}

fn counted(tally: &Tally) -> String {
    format!("{} of {}", tally.wrong + tally.failed, tally.trials)
}

/// `stages` on the code with G.709's overhead.
pub fn speed() {
    heading("A designed code", &COLUMNS);
    let channel = ERRORS(0.02);
    let grid = code("hyp:q=256,d=1").grid().clone();
    let code = Designer::new(&grid, channel).design(Target::Dimension(61_424), &Progress::new()).unwrap().code;
    let bytes = |word: &[u16]| Vec::from_iter(word.iter().map(|&symbol| symbol as u8));
    let send = |index: u64| {
        let sent = code.encode(&code.random_message(1, index)).unwrap();
        let mut received = sent.clone();
        channel.transmit(code.field(), &mut received, 1, index).unwrap();
        (bytes(&sent), bytes(&received))
    };
    let (sent, received): (Vec<_>, Vec<_>) = (0..50).map(send).unzip();
    let mut corrector = Multistage::new(&code).corrector();
    let ours = Box::new(|| {
        let mut words = received.clone();
        let time = seconds(|| words.iter_mut().for_each(|word| drop(corrector.guess(word, &[]))));
        assert!(words == sent);
        time / sent.len() as f64
    });
    let work = "q = 256, k = 61,424, `stages` at the error rate 0.02";
    row(work, "libfec RS(65535,65023), 256 errors", pair(ours, libfec::at_radius(RS_65535, 1)));
}

/// Each design has the grid and the dimension of its rival. Both then meet the same words.
pub fn beside_families() {
    heading("Designs", &["Rival", "Decoder", "Noise", "Time to design", "Its distance", "Words lost", "By the rival"]);
    let gaussian = |ebn0| Channel::Gaussian { ebn0 };
    for (name, decoder, channel) in [
        ("Hyp_32(257,2)", "soft", gaussian(1.45)),
        ("Hyp_16(100,2)", "soft", gaussian(2.5)),
        ("Hyp_8(40,3)", "soft", gaussian(2.75)),
        ("hyp:q=64,d=30,grid=24x16", "soft", gaussian(3.25)),
        ("RM_4(5,4)", "soft", gaussian(2.75)),
        ("RM_2(4,9)", "soft", gaussian(2.0)),
        ("RM_2(3,7)", "soft", gaussian(2.5)),
        ("Hyp_32(257,2)", "best-effort", ERRORS(0.254)),
        ("Hyp_16(17,2)", "best-effort", ERRORS(0.04)),
        ("Hyp_9(60,3)", "best-effort", ERRORS(0.14)),
        ("RM_13(11,2)", "best-effort", ERASURES(0.45)),
        ("Hyp_27(100,2)", "stages", ERRORS(0.085)),
        ("Hyp_16(200,3)", "stages", ERRORS(0.035)),
        ("RM_64(90,2)", "stages", gaussian(5.5)),
    ] {
        let rival = code(name);
        let mut designed = rival.clone();
        let time = seconds(|| designed = design(&rival, channel, decoder).code);
        let decoders =
            [&designed, &rival].map(|code| DecoderChoice::new().named(decoder).unwrap().build(code).unwrap());
        let tallies =
            Simulation::new(decoders.into(), 1).max_failures(60).run(channel, 0..1000, &Progress::new()).unwrap();
        let [ours, theirs] = [&tallies[0], &tallies[1]].map(counted);
        println!("| {name} | {decoder} | {channel} | {} | {} | {ours} | {theirs} |", show(time), designed.distance());
    }
}

/// A cell has the predicted rate over the simulated one, and says if the interval is above it, or below a tenth of it.
pub fn predictions() {
    const RATES: [f64; 4] = [1e-2, 1e-3, 1e-4, 1e-5];
    heading("Predictions for stages, over simulation", &["Code", "At 1e-2", "1e-3", "1e-4", "1e-5", "Noise there"]);
    for (code, kind) in cases() {
        let tallies = RATES.map(|rate| simulated_at(&code, kind, rate, if rate < 1e-4 { 20.0 } else { 40.0 }));
        let cell = |(rate, tally): (f64, &Tally)| {
            let (low, high) = tally.interval();
            let verdict = if rate < low {
                ", TOO LOW"
            } else if rate > 10.0 * high {
                ", TOO HIGH"
            } else {
                ""
            };
            format!("{:.1} ({}){verdict}", rate / tally.word_error_rate(), counted(tally))
        };
        let cells = Vec::from_iter(RATES.into_iter().zip(&tallies).map(cell));
        println!("| {code} | {} | {} |", cells.join(" | "), tallies[3].channel);
    }
}
