//! `hypcode compare`.

use anyhow::Result;
use hypcode::{Code, Comparison, Method, Plan};

use crate::{
    options::{CODE_HELP, Machine},
    print,
    terminal::remark,
};

const EXAMPLES: &str = "\
Examples:
  hypcode compare hyp:q=32,d=257
  hypcode compare hyp:q=32,d={257,225,193,150,65,15} --latex     (the paper's table)";

/// Show each decoder's radius and cost, without running any
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct CompareArgs {
    #[arg(value_name = "CODE", required = true, help = CODE_HELP)]
    codes: Vec<String>,

    /// Write one JSON object for each code
    #[arg(long, group = "format")]
    json: bool,

    /// Write CSV
    #[arg(long, group = "format")]
    csv: bool,

    /// Write a LaTeX table
    #[arg(long, group = "format")]
    latex: bool,
}

impl CompareArgs {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        let codes = self.codes.iter().map(|name| machine.code(name)).collect::<Result<Vec<Code>>>()?;
        let comparisons: Vec<Comparison> = codes.iter().map(Comparison::new).collect();
        let rows = || {
            comparisons.iter().flat_map(|comparison| comparison.plans.iter().map(move |plan| (&comparison.code, plan)))
        };
        if self.json {
            return comparisons.iter().try_for_each(print::json).map(|()| 0);
        } else if self.csv {
            print::csv_row([
                "code",
                "decoder",
                "radius",
                "base",
                "order",
                "distance",
                "guessed_coefficients",
                "calls",
                "log10_work",
            ])?;
            rows().try_for_each(|(code, plan)| print::csv_row(csv_cells(code, plan)))?;
        } else if self.latex {
            print_latex(&comparisons)?;
        } else {
            let header = ["code", "decoder", "radius", "calls", "decodes in", "distance", "operations"];
            print::table(&header, &rows().map(|(code, plan)| cells(code, plan)).collect::<Vec<_>>())?;
        }
        comparisons.iter().flat_map(|comparison| &comparison.unavailable).for_each(|(_, why)| remark(why));
        Ok(0)
    }
}

fn cells(code: &Code, plan: &Plan) -> Vec<String> {
    let base = &plan.base;
    let calls = plan.calls_text();
    vec![
        code.to_string(),
        plan.method.to_string(),
        plan.radius.to_string(),
        calls,
        base.to_string(),
        base.distance().to_string(),
        // Its work depends on the word, and the budget bounds it.
        if plan.method == Method::Johnson { format!("<{}", plan.work) } else { plan.work.to_string() },
    ]
}

fn csv_cells(code: &Code, plan: &Plan) -> [String; 9] {
    let optional = |number: Option<u64>| number.map_or(String::new(), |number| number.to_string());
    [
        code.to_string(),
        plan.method.to_string(),
        plan.radius.to_string(),
        plan.base.to_string(),
        optional(plan.order().map(|order| order as u64)),
        plan.base.distance().to_string(),
        plan.guessed_coefficients.to_string(),
        optional(plan.calls),
        format!("{:.2}", plan.work.log10()),
    ]
}

fn print_latex(comparisons: &[Comparison]) -> Result<()> {
    print::line(
        "\\begin{tabular}{llrrlr}\n\\hline\nCode & Decoder & Radius & Calls & Decodes in & Distance \\\\\n\\hline",
    )?;
    for Comparison { code, plans, .. } in comparisons {
        for (index, plan) in plans.iter().enumerate() {
            let name = if index == 0 { latex_name(code) } else { String::new() };
            let factor = |text: &str| {
                text.split_once('^').map_or(text.to_string(), |(base, power)| format!("{base}^{{{power}}}"))
            };
            let calls = plan.calls_text().split(" × ").map(factor).collect::<Vec<_>>().join(" \\cdot ");
            print::line(format_args!(
                "{name} & {} & {} & ${calls}$ & {} & {} \\\\",
                plan.method,
                plan.radius,
                latex_name(&plan.base),
                plan.base.distance()
            ))?;
        }
        print::line("\\hline")?;
    }
    print::line("\\end{tabular}")
}

fn latex_name(code: &Code) -> String {
    let name = code.to_string();
    let parts = name.split_once('_').and_then(|(family, rest)| Some((family, rest.split_at(rest.find(['(', '['])?))));
    parts.map_or(format!("\\texttt{{{name}}}"), |(family, (q, rest))| format!("$\\mathrm{{{family}}}_{{{q}}}{rest}$"))
}
