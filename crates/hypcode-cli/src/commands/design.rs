//! `hypcode design`.

use anyhow::{Result, bail};
use hypcode::{Code, Design, Designer, Field, Grid, Rating, Target};

use crate::{
    options::{Levels, Machine, order},
    print,
    terminal::{remark, watch},
};

const EXAMPLES: &str = "\
Examples:
  hypcode design --q 256 --error-rate 0.02 --word-error-rate 1e-15 > fibre.json
  hypcode design --q 32 --ebn0 1.5 --soft --dimension 434 --distance 50 > radio.json

The code file goes to standard output, and the report to standard error.
Unless another is chosen, the design is for --decoder stages.";

/// Write the code file of the best code that is found for a channel
#[derive(clap::Args)]
#[command(
    after_help = EXAMPLES,
    group = clap::ArgGroup::new("noise").required(true).multiple(true),
    group = clap::ArgGroup::new("target").required(true)
)]
pub struct DesignArgs {
    /// The size of the alphabet: a prime power
    #[arg(short, long, value_parser = order)]
    q: usize,

    /// The number of variables; the length is q^m
    #[arg(short, long, default_value_t = 2)]
    m: usize,

    /// The points on each axis, in place of all q; the longest axis does best first
    #[arg(long, value_name = "AxB", value_delimiter = 'x', conflicts_with = "m", action = clap::ArgAction::Set)]
    grid: Option<Vec<usize>>,

    #[command(flatten)]
    levels: Levels,

    /// Design for the soft decoder, by measurement; with --ebn0
    #[arg(long, conflicts_with = "best_effort")]
    soft: bool,

    /// Design for best effort, by measurement
    #[arg(long)]
    best_effort: bool,

    /// Have K message symbols, and the lowest word error rate
    #[arg(long, value_name = "K", group = "target")]
    dimension: Option<usize>,

    /// Have at least this rate, from 0 to 1, and the lowest word error rate
    #[arg(long, value_name = "R", group = "target")]
    rate: Option<f64>,

    /// Have at most this word error rate, and the largest dimension
    #[arg(long, value_name = "W", group = "target")]
    word_error_rate: Option<f64>,

    /// Also keep at least this distance
    #[arg(long, value_name = "D", default_value_t = 1)]
    distance: usize,

    /// The seed of the measurements
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
}

impl DesignArgs {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        let [channel] = self.levels.noise().channels()?[..] else {
            bail!("a design is for one channel: expected one level of noise, and no list or range");
        };
        let field = Field::new(self.q)?;
        let field = machine.kernel()?.map_or(Ok(field.clone()), |kernel| field.with_kernel(kernel))?;
        let grid =
            self.grid.as_ref().map_or_else(|| Grid::whole(&field, self.m), |sides| Grid::with_sides(&field, sides))?;
        let targets = [
            self.dimension.map(Target::Dimension),
            self.rate.map(Target::Rate),
            self.word_error_rate.map(Target::WordErrorRate),
        ];
        let target = targets.into_iter().flatten().next().expect("the group is required");
        let designer = Designer::new(&grid, channel)
            .distance(self.distance)
            .soft(self.soft)
            .best_effort(self.best_effort)
            .seed(self.seed);
        let Design { code, rating, hyperbolic, hyperbolic_rating, .. } =
            watch("designing", |progress| designer.design(target, progress))?;

        print::code_file(&code)?;
        let flag = match (self.soft, self.best_effort) {
            (true, _) => "--soft",
            (_, true) => "--best-effort",
            _ => "--decoder stages",
        };
        let header = ["", "code", "length", "dimension", "distance", "word error rate", "which is"];
        let rows = [cells("designed", &code, &rating), cells("hyperbolic", &hyperbolic, &hyperbolic_rating)];
        remark(format_args!("at {channel}, with {flag}:\n{}", print::aligned(&header, &rows)));
        if rating.word_error_rate() > HOPELESS {
            remark("most words may fail: try a smaller dimension, or give --word-error-rate");
        }
        Ok(0)
    }
}

/// A word error rate above this gets a warning.
const HOPELESS: f64 = 0.5;

fn cells(role: &str, code: &Code, rating: &Rating) -> Vec<String> {
    let figures = match rating {
        Rating::Measured(tally) => {
            let (low, high) = tally.interval();
            let count = format!("{} of {} words", tally.wrong + tally.failed, tally.trials);
            [
                print::measured_rate(tally),
                format!("from {count}; 95% interval {} to {}", print::rate(low), print::rate(high)),
            ]
        }
        Rating::Predicted(prediction) => [print::predicted_rate(prediction.word_error_rate), "a safe estimate".into()],
        _ => [print::rate(rating.word_error_rate()), String::new()],
    };
    let numbers = [code.length(), code.dimension(), code.distance()].map(|number| number.to_string());
    [&[role.to_string(), code.to_string()][..], &numbers, &figures].concat()
}
