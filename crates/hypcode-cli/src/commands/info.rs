//! `hypcode info`.

use anyhow::Result;
use hypcode::{Code, Kernel};
use serde::{Serialize, Serializer};

use crate::{
    options::{CODE_HELP, Machine},
    print,
};

/// The most exponents in the text; the JSON has all.
const EXPONENTS_SHOWN: usize = 12;

/// Show a code's parameters, and its nearest Reed-Muller and cube codes
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  hypcode info hyp:q=32,d=257\n  hypcode info 'RM_2(3,8)' --json")]
pub struct InfoArgs {
    #[arg(help = CODE_HELP)]
    code: String,

    /// Write one JSON object
    #[arg(long)]
    json: bool,
}

/// A code's name and parameters, as JSON has them.
#[derive(Serialize)]
pub struct Parameters {
    pub code: String,
    pub length: usize,
    pub dimension: usize,
    pub distance: usize,
    pub radius: usize,
    pub rate: f64,
}

impl Parameters {
    pub fn of(code: &Code) -> Self {
        let length = code.length();
        let dimension = code.dimension();
        Self {
            code: code.to_string(),
            length,
            dimension,
            distance: code.distance(),
            radius: code.radius(),
            rate: dimension as f64 / length as f64,
        }
    }
}

#[derive(Serialize)]
struct Info<'a> {
    #[serde(flatten)]
    parameters: Parameters,
    q: usize,
    m: usize,
    grid: &'a [usize],
    modulus: &'a [u16],
    downset: bool,
    self_orthogonal: bool,
    reed_muller_inside: Option<Parameters>,
    reed_muller_around: Parameters,
    cube_inside: Option<Parameters>,
    cube_around: Parameters,
    kernel: String,
    #[serde(serialize_with = "exponents")]
    exponents: &'a Code,
}

/// There may be millions, so they are written as they are made.
fn exponents<S: Serializer>(code: &&Code, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(code.exponents())
}

impl InfoArgs {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        let code = machine.code(&self.code)?;
        let info = Info {
            parameters: Parameters::of(&code),
            q: code.field().order(),
            m: code.grid().variables(),
            grid: code.grid().sides(),
            modulus: code.field().modulus(),
            downset: code.is_downset(),
            self_orthogonal: code.is_self_orthogonal(),
            reed_muller_inside: code.reed_muller_inside().as_ref().map(Parameters::of),
            reed_muller_around: Parameters::of(&code.reed_muller_around()),
            cube_inside: code.cube_inside().as_ref().map(Parameters::of),
            cube_around: Parameters::of(&code.cube_around()),
            kernel: code.field().kernel().to_string(),
            exponents: &code,
        };
        if self.json { print::json(&info) } else { print_text(&info, &code) }.map(|()| 0)
    }
}

fn print_text(info: &Info, code: &Code) -> Result<()> {
    let join = |items: &mut dyn Iterator<Item = String>, between: &str| items.collect::<Vec<_>>().join(between);
    let neighbour = |code: Option<&Parameters>| {
        code.map_or("none".into(), |code| {
            format!("{}: dimension {}, distance {}", code.code, code.dimension, code.distance)
        })
    };
    let tuple = |exponent: Vec<usize>| format!("({})", join(&mut exponent.iter().map(usize::to_string), ","));
    let more = if code.dimension() > EXPONENTS_SHOWN { " … (--json lists all)" } else { "" };
    let bound =
        if code.is_downset() { "" } else { " or more: the exponents are not a downset (weights --distance finds it)" };
    let lines = [
        ("code", code.to_string()),
        ("field", format!("{}, modulus {:?}", code.field(), info.modulus)),
        ("grid", join(&mut info.grid.iter().map(usize::to_string), "x")),
        ("length", code.length().to_string()),
        ("dimension", format!("{} (rate {:.4})", code.dimension(), info.parameters.rate)),
        ("distance", format!("{}{bound}", code.distance())),
        ("radius", code.radius().to_string()),
        ("in its dual", if info.self_orthogonal { "yes" } else { "no" }.into()),
        ("exponents", format!("{}{more}", join(&mut code.exponents().take(EXPONENTS_SHOWN).map(tuple), " "))),
        ("RM inside", neighbour(info.reed_muller_inside.as_ref())),
        ("RM around", neighbour(Some(&info.reed_muller_around))),
        ("cube inside", neighbour(info.cube_inside.as_ref())),
        ("cube around", neighbour(Some(&info.cube_around))),
        (
            "kernel",
            format!(
                "{} (this processor runs {})",
                info.kernel,
                join(&mut Kernel::available().iter().map(Kernel::to_string), ", ")
            ),
        ),
    ];
    lines.iter().try_for_each(|(label, value)| print::line(format_args!("{label:<12} {value}")))
}
