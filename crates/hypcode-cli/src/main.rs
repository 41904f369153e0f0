//! The `hypcode` command.

fn main() -> std::process::ExitCode {
    hypcode_cli::main()
}
