//! The command among the programs that people run it with.

#[path = "../common/mod.rs"]
mod common;
mod front_ends;
mod hardware;
mod jobs;
mod modelling;
mod outputs;
mod requests;

use common::{Outcome, Sandbox, fixture};
use std::fs;
use std::os::unix::fs::symlink;
use std::process::{Command, Stdio};

/// A folder with the files of `requests/`. Its `bin` has the command under each of its names.
fn desk() -> Sandbox {
    let sandbox = Sandbox::new();
    for entry in fs::read_dir(fixture("tools/requests")).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), sandbox.path("").join(entry.file_name())).unwrap();
    }
    fs::create_dir(sandbox.path("bin")).unwrap();
    for name in ["qedbf", "depqbf", "caqe", "caqe-mac", "quabs"] {
        symlink(env!("CARGO_BIN_EXE_qedbf"), sandbox.path("bin").join(name)).unwrap();
    }
    sandbox
}

fn shell(desk: &Sandbox, script: &str) -> Outcome {
    let path = format!("{}:{}", desk.path("bin").display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("timeout");
    shell.args(["600", "sh", "-c", script]).current_dir(desk.path(""));
    shell.env("PATH", path).env("TMPDIR", desk.path(""));
    shell.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    Outcome::of(shell.spawn().unwrap())
}
