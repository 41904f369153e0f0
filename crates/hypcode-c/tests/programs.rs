//! Programs in C and C++, built against the library as a user would, and run under AddressSanitizer.
#![cfg(target_os = "linux")]

use std::{
    env, fs,
    path::{Path, PathBuf},
    process::Command,
};

use tempfile::TempDir;

const CRATE: &str = env!("CARGO_MANIFEST_DIR");

/// Cargo leaves the libraries beside this program.
fn library(name: &str) -> PathBuf {
    env::current_exe().unwrap().with_file_name(name)
}

/// Runs a program that must succeed, and returns what it printed.
fn output(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}:\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

struct Program(TempDir);

impl Program {
    /// `compiler` is the command with its first flags.
    fn build(compiler: &str, source: &Path, libraries: &[impl AsRef<std::ffi::OsStr>]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut words = compiler.split(' ');
        let mut command = Command::new(words.next().unwrap());
        command.args(words).args(["-g", "-Wall", "-Wextra", "-Werror", "-fsanitize=address,undefined"]);
        command.arg("-fno-sanitize-recover=all").arg(format!("-I{CRATE}/include")).arg(source).args(libraries);
        output(command.arg("-o").arg(folder.path().join("program")));
        Self(folder)
    }

    fn of_tests(compiler: &str, name: &str, libraries: &[impl AsRef<std::ffi::OsStr>]) -> Self {
        Self::build(compiler, &Path::new(CRATE).join("tests/programs").join(name), libraries)
    }

    fn command(&self) -> Command {
        Command::new(self.0.path().join("program"))
    }
}

#[test]
fn words_of_every_kind_of_code_go_through_every_function() {
    output(&mut Program::of_tests("cc -std=c99 -pedantic", "codes.c", &[library("libhypcode_c.so")]).command());
}

#[test]
fn bad_arguments_are_refused_with_their_cause() {
    output(&mut Program::of_tests("cc -std=c99 -pedantic", "refusals.c", &[library("libhypcode_c.so")]).command());
}

#[test]
fn threads_of_a_cpp_program_share_a_code() {
    output(&mut Program::of_tests("c++ -std=c++11 -pthread", "threads.cpp", &[library("libhypcode_c.so")]).command());
}

#[test]
#[ignore = "it needs Debian's libfec-dev"]
fn libfec_answers_every_call_alike() {
    let program = Program::of_tests("cc", "beside_libfec.c", &["-lfec", "-ldl"]);
    print!("{}", output(program.command().arg(library("libhypcode_c.so"))));
}

#[test]
fn the_manuals_program_prints_what_it_says_with_the_static_library() {
    let page = fs::read_to_string(format!("{CRATE}/../../docs/c.md")).unwrap();
    let block = |kind: &str| page.split(&format!("```{kind}\n")).nth(1).unwrap().split("```").next().unwrap();
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("frame.c"), block("c")).unwrap();

    let package = fs::read_to_string(format!("{CRATE}/hypcode.pc")).unwrap();
    let field = |name: &str| package.lines().find_map(|line| line.strip_prefix(name)).unwrap();
    assert_eq!(field("Version: "), env!("CARGO_PKG_VERSION"));
    let mut libraries = vec![library("libhypcode_c.a")];
    libraries.extend(field("Libs.private: ").split(' ').map(PathBuf::from));
    let program = Program::build("cc -std=c99 -pedantic", &folder.path().join("frame.c"), &libraries);
    assert_eq!(output(&mut program.command()), block("text"));
}

/// With `HYPCODE_WRITE_HEADER` set, this test writes the header.
#[test]
fn the_header_is_what_the_source_generates() {
    let config = cbindgen::Config::from_file(format!("{CRATE}/cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config).with_src(format!("{CRATE}/src/lib.rs"));
    let mut header = Vec::new();
    builder.generate().unwrap().write(&mut header);
    let path = format!("{CRATE}/include/hypcode.h");
    if env::var_os("HYPCODE_WRITE_HEADER").is_some() {
        fs::write(&path, &header).unwrap();
    }
    assert!(fs::read(&path).unwrap() == header, "it is out of date: run this test with HYPCODE_WRITE_HEADER=1");
}
