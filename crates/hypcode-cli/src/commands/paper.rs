//! `hypcode paper`.

use std::time::Instant;

use anyhow::Result;
use hypcode::{Channel, Code, Decoder, DecoderChoice, Decoding, Method, Plan, Received, Work};

use crate::{
    interrupt,
    options::Machine,
    print,
    terminal::{NOT_RESTORED, watch},
};

/// The q and d of the paper's table, then of its other examples.
const CODES: [(usize, usize); 9] =
    [(32, 257), (32, 225), (32, 193), (32, 150), (32, 65), (32, 15), (9, 9), (11, 32), (16, 81)];

/// The lines of each block of the table, and ours.
const METHODS: [Method; 6] =
    [Method::RmOuter, Method::RmInner, Method::RmMixed, Method::CubeOuter, Method::GeilMatsumoto, Method::Multistage];

const ABOUT: &str = "\
Each entry decodes two words. One has errors at the full radius, and the codeword sent must be found.
The other has one error more, so that codeword must not be returned, and a search makes all its calls.

Example:
  hypcode paper";

/// Really decode every entry of the paper's table and examples that needs few enough calls
#[derive(clap::Args)]
#[command(after_help = ABOUT)]
pub struct PaperArgs {
    /// Skip the entries that need more calls than this
    #[arg(long, value_name = "N", default_value_t = 200_000)]
    max_calls: u64,

    /// The seed of the messages and the errors
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
}

impl PaperArgs {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        let row = |cells: [&str; 6]| {
            print::line(format_args!(
                "{:<14} {:<15} {:>6} {:>7} {:>9}  {}",
                cells[0], cells[1], cells[2], cells[3], cells[4], cells[5]
            ))
        };
        row(["code", "decoder", "radius", "calls", "time", "result"])?;
        let mut status = 0;
        for (q, d) in CODES {
            let code = machine.code(&format!("hyp:q={q},d={d}"))?;
            for method in METHODS {
                let plan = method.plan(&code, None)?;
                let started = Instant::now();
                let outcome = self.run_entry(&code, &plan);
                if let Some(status) = interrupt::status() {
                    return Ok(status);
                }
                let (calls, time, result) = match outcome {
                    Ok(Some((calls, right))) => {
                        status = if right { status } else { NOT_RESTORED };
                        (
                            calls.to_string(),
                            print::duration(started.elapsed().as_secs_f64()),
                            if right { "decoded" } else { "WRONG" },
                        )
                    }
                    Ok(None) => (plan.calls_text(), String::new(), "skipped"),
                    Err(error) => return Err(error),
                };
                row([&code.to_string(), method.name(), &plan.radius.to_string(), &calls, &time, result])?;
            }
        }
        Ok(status)
    }

    /// The most calls that were counted, and whether both words came out right; none if it needs too many.
    fn run_entry(&self, code: &Code, plan: &Plan) -> Result<Option<(u64, bool)>> {
        let guesses = (code.field().order() as u64).checked_pow(plan.guessed_coefficients as u32);
        if guesses.is_none_or(|guesses| guesses.saturating_mul(plan.calls.unwrap_or(1)) > self.max_calls) {
            return Ok(None);
        }
        let decoder = DecoderChoice::new().method(plan.method).budget(Work::operations(f64::INFINITY)).build(code)?;
        let sent = code.encode(&code.random_message(self.seed, 0))?;
        let within = self.decode(&*decoder, &sent, plan.radius)?;
        let past = self.decode(&*decoder, &sent, plan.radius + 1)?;
        let found = |decoding: &Decoding| decoding.candidates.iter().any(|candidate| candidate.codeword == sent);
        Ok(Some((within.calls.max(past.calls), found(&within) && !found(&past))))
    }

    fn decode(&self, decoder: &dyn Decoder, sent: &[u16], errors: usize) -> Result<Decoding> {
        let mut word = sent.to_vec();
        Channel::Fixed { errors, erasures: 0 }.transmit(decoder.code().field(), &mut word, self.seed, 0)?;
        Ok(watch(decoder.name(), |progress| decoder.decode_with_progress(Received::new(&word), progress))?)
    }
}
