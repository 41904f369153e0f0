//! `hypcode simulate`.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use hypcode::{
    Simulation, Tally, plot,
    unstable::{Noise, named_choices, predicted_curves},
};
use serde_json::Value;

use super::plot::{check_destination, save};
use crate::{
    interrupt,
    numbers::{Numbers, count, counts, flattened, positive_count},
    options::{CODE_HELP, DecoderName, Levels, Machine, Reach},
    print::{self, measured_rate, rate},
    terminal::{remark, watch},
};

const EXAMPLES: &str = "\
Examples:
  hypcode simulate hyp:q=32,d=257 --errors 120..140:10 --trials 1e4
  hypcode simulate hyp:q=32,d=257 --ebn0 3..6:0.5 --soft --best-effort --max-failures 50 --plot rates.svg
  hypcode simulate hyp:q=32,d=257 --error-rate 0.1,0.2 --decoder multistage --best-effort --plot rates.svg
  hypcode simulate hyp:q=16,d=81 rm:q=16,s=10 --bursts 1,2 --burst-length 24 --csv

A range such as 5..9 or 3..6:0.5 has both its ends. Lists of errors and of erasures give every pair.
Ctrl-C or SIGTERM prints what was counted.";

/// Measure error rates on random codewords
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("noise").required(true).multiple(true))]
pub struct SimulateArgs {
    #[arg(value_name = "CODE", required = true, help = CODE_HELP)]
    codes: Vec<String>,

    /// Exactly so many errors in each word
    #[arg(long, value_name = "T,…", value_delimiter = ',', value_parser = counts, group = "noise", conflicts_with_all = ["error_rate", "erasure_rate", "ebn0", "bursts"])]
    errors: Option<Vec<Numbers<usize>>>,

    /// Exactly so many erasures in each word
    #[arg(long, value_name = "E,…", value_delimiter = ',', value_parser = counts, group = "noise", conflicts_with_all = ["error_rate", "erasure_rate", "ebn0", "bursts"])]
    erasures: Option<Vec<Numbers<usize>>>,

    #[command(flatten)]
    levels: Levels,

    /// Runs of consecutive errors in each word [default: 1]
    #[arg(long, value_name = "B,…", value_delimiter = ',', value_parser = counts, requires = "burst_length", conflicts_with_all = ["error_rate", "erasure_rate", "ebn0"])]
    bursts: Option<Vec<Numbers<usize>>>,

    /// The length of each run
    #[arg(long, value_name = "L,…", value_delimiter = ',', value_parser = counts, group = "noise", conflicts_with_all = ["errors", "erasures", "error_rate", "erasure_rate", "ebn0"])]
    burst_length: Option<Vec<Numbers<usize>>>,

    /// Decode from the bits' LLRs. Decoders named beside it get the hard decisions
    #[arg(long)]
    soft: bool,

    /// The words to send at each level of noise
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = positive_count)]
    trials: u64,

    /// Stop a decoder once it has this many wrong or failed words
    #[arg(long, value_name = "N", value_parser = positive_count)]
    max_failures: Option<u64>,

    /// Start at this trial; the counts of separate ranges add up to those of one run
    #[arg(long, value_name = "I", default_value_t = 0, value_parser = count)]
    first_trial: u64,

    /// The seed of the messages and the noise
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// The methods, as for decode; --best-effort, or the name best-effort, adds that one [default: multistage]
    #[arg(long, value_name = "NAME,…", value_delimiter = ',', value_parser = DecoderName)]
    decoder: Vec<String>,

    #[command(flatten)]
    reach: Reach,

    /// Write one JSON object a line
    #[arg(long, conflicts_with = "csv")]
    json: bool,

    /// Write CSV
    #[arg(long)]
    csv: bool,

    /// Also draw the rates, and for multistage and stages their predictions
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl SimulateArgs {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        let simulation = self.simulation(machine)?;
        let channels = self.noise().channels()?;
        channels.iter().try_for_each(|&channel| simulation.check(channel))?;
        self.plot.as_deref().map_or(Ok(()), check_destination)?;
        let end =
            self.first_trial.checked_add(self.trials).context("--first-trial and --trials add up to more than 2^64")?;

        let mut tallies = Vec::new();
        for &channel in channels.iter().take_while(|_| interrupt::status().is_none()) {
            for tally in watch(channel, |progress| simulation.run(channel, self.first_trial..end, progress))? {
                self.print_record(&tally, tallies.is_empty())?;
                tallies.push(tally);
            }
        }
        if !self.json && !self.csv {
            let mut header =
                vec!["code", "decoder", "noise", "trials", "correct", "wrong", "failed", "error rate", "95% interval"];
            header.extend(self.levels.ebn0.as_ref().map(|_| "bit error rate"));
            header.push("time");
            print::table(&header, &tallies.iter().map(cells).collect::<Vec<_>>())?;
        }
        if let Some(path) = self.plot.as_ref().filter(|_| tallies.iter().any(|tally| tally.trials > 0)) {
            // After an interruption there are none.
            let predictions =
                watch("predicting", |progress| predicted_curves(&simulation, &tallies, progress)).unwrap_or_default();
            save(path, &plot::predicted_error_rates(&tallies, &predictions)?)?;
        }
        if let Some(status) = interrupt::status() {
            remark("interrupted; these are the trials that were finished");
            return Ok(status);
        }
        Ok(0)
    }

    fn simulation(&self, machine: &Machine) -> Result<Simulation> {
        let choices = named_choices(self.reach.choice(), &self.decoder, self.reach.best_effort, self.soft)?;
        let mut decoders = Vec::new();
        for name in &self.codes {
            let code = machine.code(name)?;
            decoders.extend(choices.iter().map(|choice| choice.build(&code)).collect::<Result<Vec<_>, _>>()?);
        }
        if self.reach.effort.is_some() && !decoders.iter().any(|decoder| decoder.takes_soft_words()) {
            bail!("--effort is for soft input: add --soft");
        }
        Ok(Simulation::new(decoders, self.seed).max_failures(self.max_failures))
    }

    fn noise(&self) -> Noise {
        Noise {
            errors: flattened(&self.errors),
            erasures: flattened(&self.erasures),
            bursts: flattened(&self.bursts),
            burst_length: flattened(&self.burst_length),
            ..self.levels.noise()
        }
    }

    /// JSON and CSV are written as the run goes, with the same keys.
    fn print_record(&self, tally: &Tally, is_first: bool) -> Result<()> {
        if self.json {
            return print::json(tally);
        }
        let Value::Object(record) = serde_json::to_value(tally)? else { unreachable!("a tally is an object") };
        if self.csv && is_first {
            print::csv_row(record.keys())?;
        }
        if self.csv {
            print::csv_row(
                record.values().map(|value| value.as_str().map_or_else(|| value.to_string(), str::to_string)),
            )?;
        }
        Ok(())
    }
}

fn cells(tally: &Tally) -> Vec<String> {
    let (low, high) = tally.interval();
    let counts = [tally.trials, tally.correct, tally.wrong, tally.failed].map(|count| count.to_string());
    let mut figures = vec![measured_rate(tally), format!("{} to {}", rate(low), rate(high))];
    figures.extend(tally.bit_error_rate().map(rate));
    figures.push(print::duration(tally.seconds_per_word()));
    [&[tally.code.clone(), tally.decoder.clone(), tally.channel.to_string()], &counts[..], &figures].concat()
}
