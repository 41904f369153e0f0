//! `hypcode weights`.

use std::{
    fmt,
    io::{self, BufWriter, Write},
};

use anyhow::{Result, bail};
use hypcode::{Code, Hierarchy, Work, limits::DEFAULT_BUDGET};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::{
    options::{CODE_HELP, Machine, budget},
    print,
    terminal::watch,
};

const EXAMPLES: &str = "\
Examples:
  hypcode weights 'RM_2(2,7)' --distribution
  hypcode weights hyp:q=256,d=513 --hierarchy --json
  hypcode weights 'RM_5(2,2)' --subcode 'RM_5(1,2)' --hierarchy --css";

/// Find the true distance, the weight distribution, the generalized Hamming weights or the size of the hull
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("question").required(true).multiple(true))]
pub struct WeightsArgs {
    #[arg(help = CODE_HELP)]
    code: String,

    /// The true minimum distance, also of a code that is no downset
    #[arg(long, group = "question", conflicts_with = "subcode")]
    distance: bool,

    /// The number of codewords of each weight
    #[arg(long, group = "question", conflicts_with = "subcode")]
    distribution: bool,

    /// The generalized Hamming weights; with --subcode, the relative ones
    #[arg(long, group = "question")]
    hierarchy: bool,

    /// The parameters of the quantum CSS code of the code and --subcode
    #[arg(long, group = "question", requires = "subcode", conflicts_with_all = ["distance", "distribution", "hull"])]
    css: bool,

    /// The dimension of the hull: the codewords that lie in the dual
    #[arg(long, group = "question", conflicts_with = "subcode")]
    hull: bool,

    /// With --hull, under the Hermitian form; q must be a square
    #[arg(long)]
    hermitian: bool,

    /// A code that lies in the first
    #[arg(long, value_name = "CODE")]
    subcode: Option<String>,

    /// Refuse a question that needs more operations than this; inf for no limit
    #[arg(long, value_name = "OPERATIONS", value_parser = budget, default_value_t = Work::operations(DEFAULT_BUDGET))]
    budget: Work,

    /// Write one JSON object
    #[arg(long)]
    json: bool,
}

/// The answer to one question, for people and as keys of the JSON.
struct Answer {
    lines: Vec<Box<dyn fmt::Display>>,
    keys: Vec<(&'static str, Entry)>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Entry {
    Json(Value),
    /// There may be millions, and as JSON values they would take nine times the room.
    Numbers(Vec<usize>),
}

struct Object(Vec<(&'static str, Entry)>);

impl Serialize for Object {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, entry)| (key, entry)))
    }
}

struct HierarchyLine(Hierarchy);

impl fmt::Display for HierarchyLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("hierarchy:")?;
        self.0.weights.iter().try_for_each(|weight| write!(f, " {weight}"))?;
        f.write_str(mark(self.0.exact))
    }
}

fn mark(is_exact: bool) -> &'static str {
    if is_exact { "" } else { " (lower bounds)" }
}

impl WeightsArgs {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        if self.hermitian && !self.hull {
            bail!("--hermitian goes with --hull");
        }
        let code = machine.code(&self.code)?;
        let subcode = self.subcode.as_deref().map(|name| machine.code(name)).transpose()?;
        let mut object = vec![("code", Entry::Json(json!(code.to_string())))];
        object.extend(subcode.iter().map(|subcode| ("subcode", Entry::Json(json!(subcode.to_string())))));
        let mut report = |answer: Answer| {
            object.extend(answer.keys);
            let mut out = BufWriter::new(io::stdout().lock());
            answer.lines.iter().filter(|_| !self.json).try_for_each(|line| writeln!(out, "{line}"))?;
            out.flush()
        };
        if self.distance {
            report(self.distance(&code)?)?;
        }
        if self.distribution {
            report(self.distribution(&code)?)?;
        }
        if self.hierarchy {
            report(self.hierarchy(&code, subcode.as_ref())?)?;
        }
        if self.hull {
            report(self.hull(&code)?)?;
        }
        if let Some(subcode) = subcode.filter(|_| self.css) {
            report(self.css(&code, &subcode)?)?;
        }
        if self.json { print::json(&Object(object)) } else { Ok(()) }.map(|()| 0)
    }

    fn distance(&self, code: &Code) -> Result<Answer> {
        let distance = watch("distance", |progress| code.minimum_distance(self.budget, progress))?;
        Ok(Answer {
            lines: vec![Box::new(format!("distance: {distance}"))],
            keys: vec![("distance", Entry::Json(json!(distance)))],
        })
    }

    fn distribution(&self, code: &Code) -> Result<Answer> {
        let label = format!("{} operations", code.weight_distribution_work());
        let counts = watch(label, |progress| code.weight_distribution(self.budget, progress))?;
        // There may be millions, so only the form that is wanted is made.
        if self.json {
            let counts = Value::from_iter(counts.iter().map(ToString::to_string));
            return Ok(Answer { lines: Vec::new(), keys: vec![("distribution", Entry::Json(counts))] });
        }
        let present = counts.iter().enumerate().filter(|(_, count)| count.bits() > 0);
        Ok(Answer {
            lines: present.map(|(weight, count)| Box::new(format!("A_{weight} = {count}")) as _).collect(),
            keys: Vec::new(),
        })
    }

    fn hierarchy(&self, code: &Code, subcode: Option<&Code>) -> Result<Answer> {
        let found = watch("hierarchy", |progress| match subcode {
            Some(subcode) => code.relative_weight_hierarchy(subcode, self.budget, progress),
            None => code.weight_hierarchy(self.budget, progress),
        })?;
        if !self.json {
            return Ok(Answer { lines: vec![Box::new(HierarchyLine(found))], keys: Vec::new() });
        }
        let keys = vec![("hierarchy", Entry::Numbers(found.weights)), ("exact", Entry::Json(json!(found.exact)))];
        Ok(Answer { lines: Vec::new(), keys })
    }

    fn hull(&self, code: &Code) -> Result<Answer> {
        let dimension = watch("hull", |progress| match self.hermitian {
            true => code.hermitian_hull_dimension(self.budget, progress),
            false => code.hull_dimension(self.budget, progress),
        })?;
        let is_self_orthogonal = dimension == code.dimension();
        let remark = if is_self_orthogonal { " (the code lies in its dual)" } else { "" };
        Ok(Answer {
            lines: vec![Box::new(format!("hull dimension: {dimension}{remark}"))],
            keys: vec![
                ("hull_dimension", Entry::Json(json!(dimension))),
                ("self_orthogonal", Entry::Json(json!(is_self_orthogonal))),
            ],
        })
    }

    fn css(&self, code: &Code, subcode: &Code) -> Result<Answer> {
        let css = watch("css", |progress| code.css(subcode, self.budget, progress))?;
        let n = css.length;
        let k = css.dimension;
        let z = css.distance_z;
        let x = css.distance_x;
        let q = code.field().order();
        let keys = json!({"length": n, "dimension": k, "distance_z": z, "distance_x": x, "exact": css.exact});
        Ok(Answer {
            lines: vec![Box::new(format!("css: [[{n}, {k}, {z}/{x}]]_{q}{}", mark(css.exact)))],
            keys: vec![("css", Entry::Json(keys))],
        })
    }
}
