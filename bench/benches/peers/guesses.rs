//! Best effort, beside libfec's hard decoding.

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
    heading("Best effort", &COLUMNS);
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    for errors in [220, 240] {
        let channel = Channel::Fixed { errors, erasures: 0 };
        let decoder = DecoderChoice::new().named("best-effort").unwrap().build(&code("Hyp_32(257,2)")).unwrap();
        let simulation = Simulation::new(vec![decoder], 0);
        let mut correct = 0;
        let ours = Box::new(|| {
            let tally = one_thread.install(|| simulation.run(channel, 0..WORDS, &Progress::new())).unwrap().remove(0);
            correct = tally.correct;
            tally.seconds_per_word()
        });
        let times = medians_of(ROUNDS, vec![ours, libfec::at_radius(RS_1023, 20)]);
        let work = format!("Hyp_32(257,2), {errors} errors: {correct} of {WORDS} right");
        row(&work, "libfec RS(1023,767), 128 errors", (times[0], times[1]));
    }
}
