//! `hypcode predict`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use hypcode::{DecoderChoice, Prediction, plot, predict, unstable::STAGES};

use super::plot::{check_destination, save};
use crate::{
    options::{CODE_HELP, Levels, Machine},
    print,
    terminal::watch,
};

const EXAMPLES: &str = "\
Examples:
  hypcode predict g709 --error-rate 2e-4,1e-3
  hypcode predict hyp:q=32,d=257 designed.json --decoder stages --error-rate 0.1..0.2:0.01 --plot rates.svg

For multistage the rate is exact. For stages it is an estimate that errs on the safe side.";

/// Calculate word error rates, down to where no simulation reaches
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("noise").required(true).multiple(true))]
pub struct PredictArgs {
    #[arg(value_name = "CODE", required = true, help = CODE_HELP)]
    codes: Vec<String>,

    #[command(flatten)]
    levels: Levels,

    #[arg(long, hide = true)]
    soft: bool,

    /// The decoders
    #[arg(long, value_name = "NAME,…", value_delimiter = ',', ignore_case = true, default_value = "multistage", value_parser = ["multistage", STAGES])]
    decoder: Vec<String>,

    /// Write one JSON object a line
    #[arg(long)]
    json: bool,

    /// Also draw the rates
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl PredictArgs {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        if self.soft {
            bail!("the soft decoder has no calculation: measure it with simulate --soft");
        }
        self.plot.as_deref().map_or(Ok(()), check_destination)?;
        let mut decoders = Vec::new();
        for name in &self.codes {
            let code = machine.code(name)?;
            for decoder in &self.decoder {
                decoders.push(DecoderChoice::new().named(decoder)?.build(&code)?);
            }
        }
        let channels = self.levels.noise().channels()?;
        let rows = channels.iter().flat_map(|&channel| decoders.iter().map(move |decoder| (decoder, channel)));
        let predictions = watch("predicting", |progress| {
            progress.start((channels.len() * decoders.len()) as u64);
            let predictions = rows.map(|(decoder, channel)| predict(&**decoder, channel, progress));
            predictions.inspect(|_| progress.advance(1)).collect::<Result<Vec<_>, _>>()
        })?;
        if self.json {
            predictions.iter().try_for_each(print::json)?;
        } else {
            let header = ["code", "decoder", "noise", "word error rate", "which is"];
            print::table(&header, &Vec::from_iter(predictions.iter().map(cells)))?;
        }
        if let Some(path) = &self.plot {
            save(path, &plot::predicted_error_rates(&[], &predictions)?)?;
        }
        Ok(0)
    }
}

fn cells(Prediction { code, decoder, channel, word_error_rate, exact, .. }: &Prediction) -> Vec<String> {
    let kind = if *exact { "exact" } else { "a safe estimate" };
    vec![code.clone(), decoder.clone(), channel.to_string(), print::predicted_rate(*word_error_rate), kind.into()]
}
