//! The command, run as a user runs it.

mod archives;
mod decoding;
mod design;
mod faults;
mod files;
mod limits;
mod manual;
mod model;
mod receivers;
mod reports;
mod soft;
mod streams;
mod subcodes;
mod weights;

use std::{fs, path::PathBuf};

use serde_json::Value;

const HYPCODE: &str = env!("CARGO_BIN_EXE_hypcode");

struct Outcome {
    status: i32,
    bytes: Vec<u8>,
    text: String,
    remarks: String,
}

impl Outcome {
    fn json(&self) -> Vec<Value> {
        self.text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    fn ok(self) -> Self {
        assert_eq!(self.status, 0, "{}", self.remarks);
        self
    }

    #[track_caller]
    fn refused(&self, reason: &str) {
        assert!(self.status == 2 && self.remarks.contains(reason), "status {}: {}", self.status, self.remarks);
    }
}

/// A folder to run the command in.
struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = fs::read_dir(self.0.path())
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    fn finish(&self, command: &mut assert_cmd::Command, input: &[u8]) -> Outcome {
        let output =
            command.current_dir(self.0.path()).env_remove("HYPCODE_KERNEL").write_stdin(input).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Outcome {
            status: output.status.code().unwrap_or(-1),
            text: text(&output.stdout),
            remarks: text(&output.stderr),
            bytes: output.stdout,
        }
    }

    /// Runs the command with arguments that are separated by spaces.
    fn run(&self, line: &str, input: impl AsRef<[u8]>) -> Outcome {
        self.finish(assert_cmd::Command::new(HYPCODE).args(line.split(' ')), input.as_ref())
    }

    /// Runs a script in which `hypcode` is the command.
    #[cfg(unix)]
    fn shell(&self, script: &str) -> Outcome {
        let path =
            format!("{}:{}", std::path::Path::new(HYPCODE).parent().unwrap().display(), std::env::var("PATH").unwrap());
        self.finish(assert_cmd::Command::new("bash").args(["-c", script]).env("PATH", path), b"")
    }
}

fn run(line: &str, input: impl AsRef<[u8]>) -> Outcome {
    Folder::new().run(line, input)
}
