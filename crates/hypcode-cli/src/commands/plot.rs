//! `hypcode plot`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use hypcode::plot::Figure;

use crate::{
    options::{CODE_HELP, Machine},
    print,
};

/// Draw a code's exponents among its nearest Reed-Muller and cube codes, as in the paper
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hypcode plot hyp:q=32,d=225 --output figure.svg\n  hypcode plot hyp:q=16,d=81 --sets --radius 8 --output sets.svg"
)]
pub struct PlotArgs {
    #[arg(help = CODE_HELP)]
    code: String,

    /// Where to write the picture [default: standard output]
    #[arg(short, long, value_name = "FILE.svg")]
    output: Option<PathBuf>,

    /// Also draw the sets L of the Geil-Matsumoto decoder
    #[arg(long)]
    sets: bool,

    /// The radius of those sets [default: the decoder's largest]
    #[arg(long, value_name = "R")]
    radius: Option<usize>,
}

impl PlotArgs {
    pub fn run(self, machine: &Machine) -> Result<u8> {
        let mut figure = Figure::new(&machine.code(&self.code)?)?;
        if self.sets || self.radius.is_some() {
            figure = figure.with_sets(self.radius)?;
        }
        match self.output.filter(|path| path != Path::new("-")) {
            Some(path) => check_destination(&path).and_then(|()| save(&path, &figure.svg()?)),
            None => print::line(figure.svg()?.trim_end()),
        }
        .map(|()| 0)
    }
}

/// Checks that a picture can go to `path`, before any long work is spent on it.
pub fn check_destination(path: &Path) -> Result<()> {
    if path.extension().is_some_and(|extension| !extension.eq_ignore_ascii_case("svg")) {
        bail!("{}: pictures are SVG, so the name must end in .svg", path.display());
    }
    if path.is_dir() || path.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
        bail!("{}: expected a file in a folder that exists", path.display());
    }
    Ok(())
}

pub fn save(path: &Path, svg: &str) -> Result<()> {
    std::fs::write(path, svg).with_context(|| path.display().to_string())
}
