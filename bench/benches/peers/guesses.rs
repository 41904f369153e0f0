//! Best effort and the soft decoder, beside libfec's hard decoding.

use hypcode::{Channel, DecoderChoice, Progress, Simulation};

use crate::{
    libfec::{self, RS_1023},
    support::code,
    timing::{COLUMNS, heading, medians_of, row},
};

const WORDS: u64 = 40;

/// Words that fail take a tenth of a second each.
const ROUNDS: usize = 3;

pub fn run() {
    heading("Best effort and soft input", &COLUMNS);
    let errors =
        |errors| (format!("{errors} errors, best effort"), Channel::Fixed { errors, erasures: 0 }, "best-effort");
    let soft = |ebn0| (format!("soft, {ebn0} dB"), Channel::Gaussian { ebn0 }, "soft");
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for (name, (work, channel, decoder)) in [
        ("Hyp_32(257,2)", errors(220)),
        ("Hyp_32(257,2)", errors(240)),
        ("Hyp_32(257,2)", soft(4.0)),
        ("Hyp_32(257,2)", soft(3.0)),
        ("RM_2(3,7)", soft(2.75)),
        ("ccsds", soft(5.25)),
    ] {
        let decoder = DecoderChoice::new().named(decoder).unwrap().build(&code(name)).unwrap();
        let simulation = Simulation::new(vec![decoder], 0);
        let mut correct = 0;
        let ours = Box::new(|| {
            let tally = one_thread.install(|| simulation.run(channel, 0..WORDS, &Progress::new())).unwrap().remove(0);
            correct = tally.correct;
            tally.seconds_per_word()
        });
        let times = medians_of(ROUNDS, vec![ours, libfec::at_radius(RS_1023, 20)]);
        let work = format!("{name}, {work}: {correct} of {WORDS} right");
        row(&work, "libfec RS(1023,767), 128 errors", (times[0], times[1]));
    }
}
