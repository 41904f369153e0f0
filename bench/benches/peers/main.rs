//! hypcode beside its peers, as Markdown tables. Start it with `bench/run`, which lists the arguments.

mod bch;
mod decoding;
mod designs;
mod fields;
mod files;
mod guesses;
mod johnson;
mod libfec;
mod lists;
mod losses;
mod others;
mod programs;
mod soft;
mod standards;
mod sweep;
mod timing;
mod weights;
mod words;

// The soft decoder's reference points, the words that are hard for a list decoder, and the codes whose predictions are
// checked are those of the tests.
#[path = "../../../crates/hypcode/tests/library/reference.rs"]
mod reference;
#[path = "../../../crates/hypcode/tests/library/structured.rs"]
mod structured;
#[path = "../../../crates/hypcode/tests/library/support.rs"]
#[expect(dead_code, reason = "the tests use more of it")]
mod support;
#[path = "../../../crates/hypcode/tests/library/trials.rs"]
mod trials;

use hypcode::Kernel;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let (kernels, sections): (Vec<_>, Vec<_>) =
        arguments.iter().partition(|argument| argument.parse::<Kernel>().is_ok());
    let mut kernels: Vec<Kernel> = kernels.iter().flat_map(|name| name.parse()).collect();
    if kernels.is_empty() {
        kernels = Kernel::available().into_iter().rev().collect();
    }
    let wanted = |name: &str| sections.is_empty() || sections.iter().any(|section| *section == name);

    if wanted("peers") {
        kernels.iter().copied().for_each(decoding::peers);
    }
    if wanted("standards") {
        kernels.iter().copied().for_each(standards::run);
    }
    if wanted("fields") {
        kernels.iter().copied().for_each(fields::run);
    }
    if wanted("worst") {
        kernels.iter().copied().for_each(decoding::worst_cases);
    }
    let once: [(&str, &dyn Fn()); 21] = [
        ("sweep", &|| sweep::fields(kernels[0])),
        ("lengths", &|| sweep::lengths(kernels[0])),
        ("threads", &|| decoding::threads(kernels[0])),
        ("machine", &|| decoding::machine(kernels[0])),
        ("bch", &|| bch::run(kernels[0])),
        ("lists", &lists::run),
        ("johnson", &johnson::run),
        ("guesses", &guesses::run),
        ("soft", &soft::run),
        ("stages", &designs::speed),
        ("designs", &designs::beside_families),
        ("predictions", &designs::predictions),
        ("weights", &weights::run),
        ("scale", &programs::scale),
        ("command", &programs::command),
        ("python", &programs::python),
        ("calls", &programs::calls),
        ("files", &files::beside_par2),
        ("folders", &files::folders),
        ("losses", &losses::beside_par2),
        ("shapes", &files::shapes),
    ];
    once.iter().filter(|(name, _)| wanted(name)).for_each(|(_, run)| run());
}
