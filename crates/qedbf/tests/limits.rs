//! Limits and signals. Each run waits for the rest of its input, so nothing else can end it.

mod common;

use common::{Outcome, Sandbox};
use std::io::Write;
use std::process::{Child, ChildStdin, Command, Stdio};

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
        for (signal, reason) in [
            ("INT", "interrupted"),
            ("TERM", "terminated"),
            ("HUP", "hung up"),
            ("XCPU", "CPU time"),
        ] {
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

/// Starts the binary from a shell that has run `setup`.
fn start_after(setup: &str, sandbox: &Sandbox, args: &str) -> Child {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{setup}; exec \"$0\" {args}"), env!("CARGO_BIN_EXE_qedbf")]);
    shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    shell.current_dir(sandbox.path("")).spawn().unwrap()
}

#[test]
fn a_signal_that_the_parent_ignores_stays_ignored() {
    let sandbox = Sandbox::new();
    let mut child = start_after("trap '' HUP", &sandbox, "-");
    let mut input = child.stdin.take().unwrap();
    input.write_all("c\n".repeat(1 << 20).as_bytes()).unwrap();
    common::signal(&child, "HUP");
    input.write_all(("c\n".repeat(1 << 20) + "p cnf 1 1\ne 1 0\n1 0\n").as_bytes()).unwrap();
    drop(input);
    Outcome::of(child).exits(10);
}

#[test]
fn a_failed_allocation_gives_no_answer_and_no_file() {
    let sandbox = Sandbox::new();
    sandbox
        .write("f.qdimacs", format!("p cnf 2 6000000\ne 1 2 0\n{}", "1 2 0\n".repeat(6_000_000)));
    let child = start_after("ulimit -v 120000", &sandbox, "f.qdimacs --certificate s.aag");
    Outcome::of(child).exits(0).prints("s cnf -1").complains("unknown: out of memory");
    assert_eq!(sandbox.files(), ["f.qdimacs"]);
}

#[test]
fn a_run_that_is_cut_short_tells_its_work() {
    let sandbox = Sandbox::new();
    sandbox.run(&["gen", "kbkf", "60", "-o", "f.qdimacs"]).exits(0);
    let args = "f.qdimacs --engine qcdcl --form plain --calculus q --threads 1 -v --stats --json";
    let mut child = sandbox.command(&Vec::from_iter(args.split(' '))).spawn().unwrap();
    let log = std::io::BufRead::lines(std::io::BufReader::new(child.stderr.as_mut().unwrap()));
    assert!(log.map(Result::unwrap).any(|line| line.ends_with("  qcdcl on plain")));
    common::signal(&child, "INT");
    let report: serde_json::Value =
        serde_json::from_str(&Outcome::of(child).exits(0).stdout).unwrap();
    assert_eq!(report["lanes"][0]["lane"], "qcdcl on plain");
    assert!(report["statistics"]["qcdcl_on_plain.decisions"].as_u64() > Some(0), "{report}");
}
