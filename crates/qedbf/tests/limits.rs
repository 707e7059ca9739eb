//! Limits and signals. Each run waits for the rest of its input, so nothing else can end it.

mod common;

use common::{Outcome, Sandbox};
use std::io::Write;
use std::process::{Child, ChildStdin};

/// Starts a run, and returns once it reads its input, which is left unfinished.
fn start(sandbox: &Sandbox, args: &[&str]) -> (Child, ChildStdin) {
    let mut child = sandbox.command(args).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    // This is more than a pipe holds. It fails if a limit has struck already.
    let _ = input.write_all("c\n".repeat(1 << 20).as_bytes());
    (child, input)
}

fn signalled(sandbox: &Sandbox, args: &[&str], signal: &str) -> Outcome {
    let (child, _input) = start(sandbox, args);
    common::signal(&child, signal);
    Outcome::of(child)
}

#[test]
fn a_signal_ends_convert_and_leaves_the_old_file() {
    for (signal, code) in [("INT", 130), ("TERM", 143)] {
        let sandbox = Sandbox::new();
        sandbox.write("out.qcir", "old");
        signalled(&sandbox, &["convert", "-", "-o", "out.qcir"], signal).exits(code);
        assert_eq!(sandbox.files(), ["out.qcir"]);
        assert_eq!(sandbox.read("out.qcir"), "old");
    }
}

/// The commands that are watched, with the exit code and the output of a run that gives up.
const WATCHED: [(&[&str], i32, &str); 3] = [
    (&["solve", "-", "--certificate", "s.aag"], 0, "s cnf -1"),
    (&["preprocess", "-", "-o", "out.qdimacs", "--record", "r.json"], 3, ""),
    (&["check", "-", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/strategies/true.aag")], 3, ""),
];

#[test]
fn a_signal_gives_no_answer_and_no_file() {
    for (args, code, output) in WATCHED {
        for (signal, reason) in [("INT", "interrupted"), ("TERM", "terminated")] {
            let sandbox = Sandbox::new();
            signalled(&sandbox, args, signal).exits(code).prints(output).complains(reason);
            assert!(sandbox.files().is_empty());
        }
    }
}

#[test]
fn the_time_limit_gives_no_answer_and_no_file() {
    for (args, code, output) in WATCHED {
        let sandbox = Sandbox::new();
        let (child, _input) = start(&sandbox, &[args, &["--time-limit", "0.1"]].concat());
        Outcome::of(child).exits(code).prints(output).complains("time limit");
        assert!(sandbox.files().is_empty());
    }
}

#[test]
fn the_memory_limit_strikes_only_once_it_is_passed() {
    for (args, code, output) in WATCHED {
        let sandbox = Sandbox::new();
        let (child, mut input) = start(&sandbox, &[args, &["--memory-limit", "64M"]].concat());
        let megabyte = "c\n".repeat(1 << 19);
        let taken = (0..200).take_while(|_| input.write_all(megabyte.as_bytes()).is_ok()).count();
        Outcome::of(child).exits(code).prints(output).complains("memory limit");
        assert!(taken >= 16, "only {taken} megabytes were read");
        assert!(sandbox.files().is_empty());
    }
}

#[test]
fn senseless_limits_are_refused() {
    for (args, ..) in WATCHED {
        for limit in [["--time-limit", "-1"], ["--time-limit", "nan"], ["--memory-limit", "2X"]] {
            Sandbox::new().run(&[args, &limit].concat()).exits(2).complains("expected a positive");
        }
    }
}
