//! `hypcode info`.

use anyhow::Result;
use hypcode::{Code, Kernel, Progress, Work};
use serde::{Serialize, Serializer};

use crate::{
    options::{CODE_HELP, Machine},
    print,
};

/// The most exponents, or ranges of positions, in the text; the JSON has all.
const EXPONENTS_SHOWN: usize = 12;

/// The operations spent on the true distance of a code that is no downset, which take under a second.
const DISTANCE_WORK: f64 = 1e9;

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
    /// None if it is not found at once.
    true_distance: Option<usize>,
    self_orthogonal: bool,
    /// None unless q is a square.
    hermitian_self_orthogonal: Option<bool>,
    #[serde(flatten)]
    subcode: Option<SubcodeInfo<'a>>,
    reed_muller_inside: Option<Parameters>,
    reed_muller_around: Parameters,
    cube_inside: Option<Parameters>,
    cube_around: Parameters,
    kernel: String,
    #[serde(serialize_with = "exponents")]
    exponents: &'a Code,
}

#[derive(Serialize)]
struct SubcodeInfo<'a> {
    parent: ParentInfo,
    shortened: &'a [usize],
    punctured: &'a [usize],
    message_positions: Vec<usize>,
}

#[derive(Serialize)]
struct ParentInfo {
    #[serde(flatten)]
    parameters: Parameters,
    q: usize,
    modulus: Vec<u16>,
}

impl<'a> SubcodeInfo<'a> {
    /// None for a monomial code.
    fn of(code: &'a Code) -> Option<Self> {
        let parent = code.parent();
        let field = parent.field();
        (field != code.field() || parent.length() != code.length()).then(|| Self {
            parent: ParentInfo {
                parameters: Parameters::of(&parent),
                q: field.order(),
                modulus: field.modulus().to_vec(),
            },
            shortened: code.shortened_positions(),
            punctured: code.punctured_positions(),
            message_positions: code.message_positions().into_iter().flatten().collect(),
        })
    }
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
            true_distance: code.minimum_distance(Work::operations(DISTANCE_WORK), &Progress::new()).ok(),
            self_orthogonal: code.is_self_orthogonal(),
            hermitian_self_orthogonal: code.is_hermitian_self_orthogonal().ok(),
            subcode: SubcodeInfo::of(&code),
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

fn join(items: impl Iterator<Item = impl ToString>, between: &str) -> String {
    Vec::from_iter(items.map(|item| item.to_string())).join(between)
}

/// The first items of a list, and a mark if there are more.
fn abridged(mut items: impl Iterator<Item = String>, between: &str) -> String {
    let shown = join(items.by_ref().take(EXPONENTS_SHOWN), between);
    if items.next().is_some() { shown + " … (--json lists all)" } else { shown }
}

/// Positions in order, as `derive` takes them.
fn as_ranges(positions: &[usize]) -> String {
    let runs = positions.chunk_by(|before, next| before + 1 == *next).map(|run| match run {
        [first, .., last] => format!("{first}..{last}"),
        _ => run[0].to_string(),
    });
    if positions.is_empty() { "none".into() } else { abridged(runs, ",") }
}

fn print_text(info: &Info, code: &Code) -> Result<()> {
    let Parameters { distance, radius, rate, .. } = info.parameters;
    let distance_remark = match info.true_distance {
        Some(found) if found == distance => String::new(),
        Some(found) => format!(" for the default decoder; the true distance is {found}"),
        None if info.subcode.is_some() => {
            " or more: that is its parent's bound (weights --distance searches longer)".into()
        }
        None => " or more: the exponents are not a downset (weights --distance searches longer)".into(),
    };
    let reach = info.true_distance.map(|found| (found - 1) / 2).filter(|&reach| reach > radius);
    let radius_remark =
        reach.map_or(String::new(), |reach| format!(" (decode --radius {reach} reaches half the true distance)"));
    let mut lines = vec![
        ("code", code.to_string()),
        ("field", format!("{}, modulus {:?}", code.field(), info.modulus)),
        ("grid", join(info.grid.iter(), "x")),
        ("length", code.length().to_string()),
        ("dimension", format!("{} (rate {rate:.4})", code.dimension())),
        ("distance", format!("{distance}{distance_remark}")),
        ("radius", format!("{radius}{radius_remark}")),
        ("in its dual", if info.self_orthogonal { "yes" } else { "no" }.into()),
    ];
    let neighbour = |code: Option<&Parameters>| {
        code.map_or("none".into(), |code| {
            format!("{}: dimension {}, distance {}", code.code, code.dimension, code.distance)
        })
    };
    let tuple = |exponent: Vec<usize>| format!("({})", join(exponent.iter(), ","));
    match &info.subcode {
        Some(subcode) => lines.extend([
            ("parent", neighbour(Some(&subcode.parent.parameters))),
            ("shortened", as_ranges(subcode.shortened)),
            ("punctured", as_ranges(subcode.punctured)),
            ("message at", as_ranges(&subcode.message_positions)),
        ]),
        None => lines.extend([
            ("exponents", abridged(code.exponents().map(tuple), " ")),
            ("RM inside", neighbour(info.reed_muller_inside.as_ref())),
            ("RM around", neighbour(Some(&info.reed_muller_around))),
            ("cube inside", neighbour(info.cube_inside.as_ref())),
            ("cube around", neighbour(Some(&info.cube_around))),
        ]),
    }
    lines.push(("kernel", format!("{} (this processor runs {})", info.kernel, join(Kernel::available().iter(), ", "))));
    lines.iter().try_for_each(|(label, value)| print::line(format_args!("{label:<12} {value}")))
}
