//! Runs the binary as a user does.

// Each test file uses a part of this.
#![allow(dead_code)]

use formula::Formula;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

/// A fresh folder in which commands run, so that they can name files by plain names.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    /// Writes a CNF as QDIMACS and a circuit as QCIR.
    pub fn write_formula(&self, name: &str, formula: &Formula) {
        let mut text = Vec::new();
        match formula.matrix {
            formula::Matrix::Cnf(_) => formats::output::write_qdimacs(formula, &mut text),
            formula::Matrix::Circuit(_) => formats::output::write_qcir(formula, &mut text),
        }
        .unwrap();
        self.write(name, text);
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The formula in an uncompressed file.
    pub fn read_formula(&self, name: &str) -> Formula {
        formats::input::read(&fs::read(self.path(name)).unwrap()).unwrap().formula
    }

    /// The names of all files, hidden ones too, sorted.
    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The binary with a pipe on each standard stream, ready to start.
    pub fn command(&self, args: &[&str]) -> Command {
        // A shell has its background jobs ignore SIGINT, which the binary would respect.
        let mut command = Command::new("env");
        command.args(["--default-signal", env!("CARGO_BIN_EXE_qedbf")]);
        command.args(args).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, args: &[&str]) -> Outcome {
        Outcome::of(self.command(args).spawn().unwrap())
    }

    /// Runs with the file `input` as standard input.
    pub fn run_with_input(&self, args: &[&str], input: &str) -> Outcome {
        let input = fs::File::open(self.path(input)).unwrap();
        Outcome::of(self.command(args).stdin(input).spawn().unwrap())
    }
}

#[derive(Debug)]
pub struct Outcome {
    /// The exit code, or as in a shell 128 plus the signal that ended the process.
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    /// Closes the standard input of `child`, unless that has been taken, and waits for its end.
    pub fn of(child: Child) -> Outcome {
        use std::os::unix::process::ExitStatusExt;
        let output = child.wait_with_output().unwrap();
        Outcome {
            code: output.status.code().unwrap_or_else(|| 128 + output.status.signal().unwrap()),
            stdout: String::from_utf8_lossy(&output.stdout).into(),
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Outcome {
        assert_eq!(self.code, code, "{self:#?}");
        self
    }

    #[track_caller]
    pub fn prints(self, part: &str) -> Outcome {
        assert!(self.stdout.contains(part), "no {part:?} on standard output: {self:#?}");
        self
    }

    #[track_caller]
    pub fn complains(self, part: &str) -> Outcome {
        assert!(self.stderr.contains(part), "no {part:?} on standard error: {self:#?}");
        self
    }
}

/// The exit code of `solve` for this answer.
pub fn exit_code(truth: bool) -> i32 {
    if truth { 10 } else { 20 }
}

/// The line of `check` for this answer.
pub fn verified(truth: bool) -> &'static str {
    if truth { "s VERIFIED TRUE" } else { "s VERIFIED FALSE" }
}

/// Sends the signal with this name, such as `INT`.
pub fn signal(child: &Child, name: &str) {
    let script = format!("kill -s {name} {}", child.id());
    assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
}

/// The full path of a file or folder under `tests/`.
pub fn fixture(name: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(name).to_str().unwrap().into()
}

/// The full path of a formula in the project's `examples/`.
pub fn example(name: &str) -> String {
    fixture(&format!("../../../examples/{name}"))
}
