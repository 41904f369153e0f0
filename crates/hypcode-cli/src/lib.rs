//! The `hypcode` command. No promise covers this library, which is only for the program beside it.
//!
//! Cargo starts on a library as soon as those that it uses are checked, but on a program only once they are compiled.

mod batch;
mod commands;
mod counts;
mod help;
mod interrupt;
mod numbers;
mod options;
mod pipeline;
mod print;
mod raw;
mod soft;
mod source;
mod terminal;
mod words;

use std::{io::Write, process::ExitCode};

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser};
use commands::{
    choose, compare, corrupt, decode, derive, design, encode, export, files, identify, info, matrix, paper, plot,
    predict, simulate, weights,
};

const AFTER_HELP: &str = "\
Codes:
  hyp:q=32,d=257,m=2   rm:q=32,s=31   cube:q=32,s=23   rs:q=256,k=224   (m is 2 unless given)
  'Hyp_32(257,2)'      'RM_32(31,2)'  'Cube_32(23,2)'  'RS_256(223)'
  hyp:q=256,d=100,grid=200x64         code.json
  rs:q=256,n=204,k=188,fcr=0[,prim=1][,modulus=0x11d][,generator=2]     (cyclic, as in libfec)
  qr:n=26,k=16   datamatrix:n=8,k=3   aztec:q=16,n=7,k=2   pdf417:n=112,k=48
  dvb   dab   g709   ccsds   ccsds:e=8   uat:n=30   kp4   fx25:n=160,k=128
  bch:n=31,k=21   bch:k=4096,t=8   hyp:q=16,d=15,subfield=2   hyp:q=8,d=9,grid=units

Examples:
  hypcode info hyp:q=32,d=257
  hypcode encode hyp:q=8,d=20 --random 1 | hypcode corrupt hyp:q=8,d=20 --errors 9 | hypcode decode hyp:q=8,d=20
  hypcode protect photos.tar

Exit status: 0 done; 1 a word was not decoded, or a file is damaged; 2 bad usage, bad input or a refused cost.";

/// Hyperbolic, Reed-Muller, cube, Reed-Solomon and BCH codes: encode, decode, simulate, and protect files.
#[derive(Parser)]
#[command(name = "hypcode", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    #[command(flatten)]
    machine: options::Machine,
}

#[derive(clap::Subcommand)]
enum Command {
    Info(info::InfoArgs),
    Choose(choose::ChooseArgs),
    Encode(encode::EncodeArgs),
    Corrupt(corrupt::CorruptArgs),
    Decode(decode::DecodeArgs),
    Identify(identify::IdentifyArgs),
    Weights(weights::WeightsArgs),
    Derive(derive::DeriveArgs),
    Matrix(matrix::MatrixArgs),
    Export(export::ExportArgs),
    Compare(compare::CompareArgs),
    Plot(plot::PlotArgs),
    Paper(paper::PaperArgs),
    Simulate(simulate::SimulateArgs),
    Predict(predict::PredictArgs),
    Design(design::DesignArgs),
    Protect(files::protect::ProtectArgs),
    Verify(files::verify::VerifyArgs),
    Repair(files::repair::RepairArgs),
    /// Print the completions for a shell
    #[command(after_help = "Example:\n  hypcode completions bash > ~/.local/share/bash-completion/completions/hypcode")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the command on the arguments of this process.
pub fn main() -> ExitCode {
    // Windows leaves wildcards to the program.
    let matches = help::grouped(Cli::command()).get_matches_from(wild::args_os());
    run(Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()))
        .unwrap_or_else(|error| terminal::fail(&error))
        .into()
}

/// Runs a command, and returns its exit status.
fn run(Cli { command, machine }: Cli) -> Result<u8> {
    if let Some(threads) = machine.threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
    }
    match command {
        Command::Info(args) => args.run(&machine),
        Command::Choose(args) => args.run(),
        Command::Encode(args) => args.run(&machine),
        Command::Corrupt(args) => args.run(&machine),
        Command::Decode(args) => args.run(&machine),
        Command::Identify(args) => args.run(),
        Command::Weights(args) => args.run(&machine),
        Command::Derive(args) => args.run(&machine),
        Command::Matrix(args) => args.run(&machine),
        Command::Export(args) => args.run(&machine),
        Command::Compare(args) => args.run(&machine),
        Command::Plot(args) => args.run(&machine),
        Command::Paper(args) => args.run(&machine),
        Command::Simulate(args) => args.run(&machine),
        Command::Predict(args) => args.run(&machine),
        Command::Design(args) => args.run(&machine),
        Command::Protect(args) => args.run(&machine),
        Command::Verify(args) => args.run(&machine),
        Command::Repair(args) => args.run(&machine),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "hypcode", &mut script);
            std::io::stdout().write_all(&script)?;
            Ok(0)
        }
    }
}
