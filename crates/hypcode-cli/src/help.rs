//! The first page of the help, which lists the commands in groups.

use std::fmt::Write;

use clap::Command;

const GROUPS: [(&str, &[&str]); 5] = [
    ("Words", &["encode", "corrupt", "decode", "identify"]),
    ("Files and folders", &["protect", "verify", "repair"]),
    ("Questions about a code", &["info", "weights", "derive", "matrix", "export"]),
    ("Choosing a code", &["choose", "design", "predict", "simulate"]),
    ("The paper", &["compare", "plot", "paper"]),
];

/// The command with that page. What is in no group comes last.
pub fn grouped(command: Command) -> Command {
    let header = command.get_styles().get_header();
    let literal = command.get_styles().get_literal();
    let is_other = |name: &&str| !GROUPS.iter().any(|(_, names)| names.contains(name));
    let others = Vec::from_iter(command.get_subcommands().map(Command::get_name).filter(is_other));
    let mut page = String::from("{about-with-newline}\n{usage-heading} {usage}\n");
    for (title, names) in GROUPS.into_iter().chain([("Other", &others[..])]) {
        let _ = writeln!(page, "\n{header}{title}:{header:#}");
        for name in names {
            let about = command.find_subcommand(name).and_then(Command::get_about).expect("each command has a line");
            let _ = writeln!(page, "  {literal}{name:<12}{literal:#} {about}");
        }
    }
    let _ = write!(page, "\n{header}Options:{header:#}\n{{options}}{{after-help}}");
    command.help_template(page)
}
