//! `hypcode choose`.

use anyhow::Result;
use hypcode::{Field, Goal, Grid};

use super::info::Parameters;
use crate::{options::order, print};

/// Show the best hyperbolic, Reed-Muller and cube codes for a radius or a rate
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  hypcode choose --q 32 --radius 129\n  hypcode choose --q 16 --m 3 --rate 0.8")]
#[command(group = clap::ArgGroup::new("goal").required(true))]
pub struct ChooseArgs {
    /// The size of the alphabet: a prime power
    #[arg(short, long, value_parser = order)]
    q: usize,

    /// The number of variables; the length is q^m
    #[arg(short, long, default_value_t = 2)]
    m: usize,

    /// Correct at least R errors, at the highest rate
    #[arg(long, value_name = "R", group = "goal")]
    radius: Option<usize>,

    /// Have at least this rate, from 0 to 1, and the largest distance
    #[arg(long, group = "goal")]
    rate: Option<f64>,

    /// Write one JSON object a line
    #[arg(long)]
    json: bool,
}

impl ChooseArgs {
    pub fn run(self) -> Result<u8> {
        let goal = self.radius.map_or(Goal::Rate(self.rate.unwrap_or(0.0)), Goal::Radius);
        let codes: Vec<_> =
            goal.best_codes(&Grid::whole(&Field::new(self.q)?, self.m)?)?.iter().map(Parameters::of).collect();
        if self.json {
            return codes.iter().try_for_each(print::json).map(|()| 0);
        }
        let row = |(index, code): (usize, &Parameters)| {
            let gain = match goal {
                _ if index == 0 => String::new(),
                Goal::Radius(_) => format!("{} more message symbols", codes[0].dimension - code.dimension),
                _ => format!("{} more errors corrected", codes[0].radius - code.radius),
            };
            let numbers = [code.length, code.dimension, code.distance, code.radius].map(|number| number.to_string());
            [std::slice::from_ref(&code.code), &numbers[..], &[format!("{:.4}", code.rate), gain]].concat()
        };
        let header = ["code", "length", "dimension", "distance", "radius", "rate", "the hyperbolic code gains"];
        print::table(&header, &codes.iter().enumerate().map(row).collect::<Vec<_>>()).map(|()| 0)
    }
}
