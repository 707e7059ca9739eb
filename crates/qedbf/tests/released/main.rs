//! What was stored with a release, or written against one, keeps working.

#[path = "../common/mod.rs"]
mod common;
mod examples;

use common::{Sandbox, fixture, verified};
use std::fs;

/// A sandbox with the files that the release wrote.
fn with_stored_files() -> Sandbox {
    let sandbox = Sandbox::new();
    for entry in fs::read_dir(fixture("released/files")).unwrap().map(Result::unwrap) {
        sandbox.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    sandbox
}

#[test]
fn stored_evidence_checks() {
    let sandbox = with_stored_files();
    for row in sandbox.read("index.tsv").lines().skip(1) {
        let words: Vec<&str> = ["check"].into_iter().chain(row.split_whitespace()).collect();
        let (answer, args) = words.split_last().unwrap();
        sandbox.run(args).exits(0).prints(verified(*answer == "true"));
    }
}

#[test]
fn validation_cnfs_stay_the_same_to_the_byte() {
    let sandbox = with_stored_files();
    for formula in ["kbkf.qdimacs", "domino.qdimacs", "nim.qcir", "doors.limboole"] {
        let stem = formula.split('.').next().unwrap();
        for strategy in [format!("{stem}.aag"), format!("{stem}.aig")] {
            sandbox.run(&["check", formula, &strategy, "--write-cnf", "v.cnf"]).exits(0);
            assert_eq!(
                sandbox.read("v.cnf"),
                sandbox.read(&format!("{stem}.validation.cnf")),
                "{strategy}"
            );
        }
    }
}

/// Each call in the file is followed by its exit code, and by its output if that is fixed.
#[test]
fn command_lines_print_and_exit_as_they_did() {
    let sandbox = with_stored_files();
    for call in format!("\n{}", include_str!("calls.txt")).split("\n$ ").skip(1) {
        let (line, rest) = call.split_once("\n? ").unwrap();
        let (code, output) = rest.split_once('\n').unwrap_or((rest, ""));
        let outcome = sandbox.run(&Vec::from_iter(line.split(' '))).exits(code.parse().unwrap());
        assert!(
            output.is_empty() || outcome.stdout.trim_end() == output.trim_end(),
            "{line}: {outcome:#?}"
        );
    }
}

#[test]
fn every_option_is_still_there() {
    for row in include_str!("options.txt").lines() {
        let (command, options) = row.split_once(": ").unwrap();
        let args: Vec<&str> = command.split(' ').chain(["--help"]).collect();
        let help = Sandbox::new().run(&args).exits(0).stdout;
        for option in options.split(' ') {
            assert!(help.split_whitespace().any(|word| word == option), "{command} {option}");
        }
    }
}
