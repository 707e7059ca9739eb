//! `.qed` proofs on every route, and proofs as streams.

mod common;

use common::{Sandbox, example, exit_code, verified};
use std::fs;

#[test]
fn every_route_writes_a_proof_that_checks() {
    let routes: &[&[&str]] = &[
        &[],
        &["--verify", "--threads", "2"],
        &["--certificate", "s.aag", "--verify"],
        &["--engine", "expand"],
        &["--engine", "abstract", "--form", "plain"],
        &["--engine", "qcdcl", "--calculus", "ld", "--form", "plain"],
        &["--engine", "bdd"],
        &["--engine", "bdd", "--form", "plain"],
        &["--cubes", "3"],
    ];
    let sandbox = Sandbox::new();
    for seed in 0..24 {
        let formula = testkit::random_formula(seed);
        let truth = testkit::winner(&formula).goal();
        sandbox.write_formula("f", &formula);
        for route in routes {
            sandbox.run(&[&["f", "--proof", "p.qed"], *route].concat()).exits(exit_code(truth));
            sandbox.run(&["check", "f", "p.qed"]).exits(0).prints(verified(truth));
            fs::remove_file(sandbox.path("p.qed")).unwrap();
        }
    }
}

#[test]
fn a_non_prenex_formula_is_proved_in_its_prenex_form() {
    let sandbox = Sandbox::new();
    sandbox.write("f", "(#a ?b (a <-> b)) & (?c #d (c | d))\n");
    sandbox.run(&["f", "--proof", "p.qed.gz"]).exits(10);
    sandbox.run(&["check", "f", "p.qed.gz"]).exits(0).prints(verified(true));
    sandbox.run(&["f", "--engine", "split", "--proof", "p.qed"]).exits(2).complains("only sequent");
}

#[test]
fn certify_proves_the_clauses_from_a_circuit() {
    let sandbox = Sandbox::new();
    for seed in 0..8 {
        let formula = testkit::random_gate_cnf(seed);
        sandbox.write_formula("f", &formula);
        sandbox.run(&["reconstruct", "f", "-o", "c.qcir"]).exits(0);
        let line = verified(testkit::winner(&formula).goal());
        sandbox.run(&["certify", "f", "c.qcir", "--proof", "p.qed"]).exits(0).prints(line);
        sandbox.run(&["check", "f", "p.qed"]).exits(0).prints(line);
    }
    let by_resolution = ["certify", "f", "c.qcir", "--proof", "p.qed", "--encoding", "long"];
    sandbox.run(&by_resolution).exits(2).complains("ends in .qrat");
}

#[test]
fn both_forms_convert_into_each_other() {
    let (sandbox, nim) = (Sandbox::new(), &example("nim.qcir"));
    for name in ["p.qed", "direct.qed.txt"] {
        sandbox.run(&[nim, "--threads", "1", "--proof", name]).exits(10);
    }
    sandbox.run(&["convert", "p.qed", "-o", "p.qed.txt"]).exits(0);
    assert_eq!(sandbox.read("p.qed.txt"), sandbox.read("direct.qed.txt"));
    sandbox.run(&["check", nim, "p.qed.txt"]).exits(0).prints(verified(true));
    sandbox.run(&["convert", "p.qed.txt", "-o", "again.qed"]).exits(0);
    assert_eq!(
        fs::read(sandbox.path("p.qed")).unwrap(),
        fs::read(sandbox.path("again.qed")).unwrap()
    );
    sandbox.run(&["convert", nim, "--to", "qed.txt"]).exits(2).complains("no .qed proof");
}

#[test]
fn a_bad_proof_gets_a_message_that_says_what_is_wrong() {
    let (sandbox, nim) = (Sandbox::new(), &example("nim.qcir"));
    sandbox.run(&[nim, "--proof", "p.qed"]).exits(10);
    let good = fs::read(sandbox.path("p.qed")).unwrap();
    let changed = |at: usize, byte: u8| [&good[..at], &[byte], &good[at + 1..]].concat();
    for (bytes, code, message) in [
        (good[..good.len() / 2].to_vec(), 2, "the proof is cut off"),
        (good[..5].to_vec(), 2, "the proof is cut off"),
        ([&good[..], b"\n"].concat(), 2, "the proof is damaged"),
        (changed(5, 2), 2, "the later version 2"),
        (changed(good.len() - 1, 127), 1, "`end` does not apply: a slot holds no lemma"),
    ] {
        sandbox.write("bad.qed", bytes);
        sandbox.run(&["check", nim, "bad.qed"]).exits(code).complains(message);
        sandbox.run(&["convert", "bad.qed", "-o", "bad.qed.txt"]).exits(code / 2 * 2);
    }
    let other = ["check", &example("true.qdimacs"), "p.qed"];
    sandbox.run(&other).exits(1).complains("the proof is for another formula");
}

#[test]
fn a_proof_on_standard_output_has_that_to_itself() {
    let (sandbox, file) = (Sandbox::new(), &example("true.qdimacs"));
    for (path, kind) in [("-", "qed"), ("/dev/stdout", "qed.txt"), ("-", "qrat"), ("-", "qproof")] {
        let mut command = sandbox.command(&[file, "--proof", path, "--proof-format", kind]);
        let output = command.output().unwrap();
        assert!(output.status.code() == Some(10) && output.stderr.starts_with(b"s cnf 1"));
        sandbox.write("p", output.stdout);
        sandbox.run_with_input(&["check", file, "-"], "p").exits(0).prints(verified(true));
    }
    sandbox.run(&[file, "--proof", "-"]).exits(2).complains("--proof-format");
    let both = [file, "--proof", "-", "--proof-format", "lrat", "--certificate", "-"];
    sandbox.run(&both).exits(2).complains("only one file");
}

#[test]
fn binary_lrat_is_smaller_and_checks() {
    let (sandbox, nim) = (Sandbox::new(), &example("nim.qcir"));
    let sizes = ["p.lrat", "p.blrat"].map(|name| {
        sandbox.run(&[nim, "--threads", "1", "--certificate", "s.aag", "--proof", name]).exits(10);
        sandbox.run(&["check", nim, "s.aag", name]).exits(0).prints(verified(true));
        fs::metadata(sandbox.path(name)).unwrap().len()
    });
    assert!(sizes[1] < sizes[0]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_gets_a_message() {
    let args = [&example("nim.qcir"), "--proof", "/dev/full", "--proof-format", "qed"];
    Sandbox::new().run(&args).exits(2).complains("/dev/full: cannot write: No space left");
}

#[test]
fn each_call_of_a_series_has_a_proof_of_its_formula() {
    use qedbf::{Formula, Options, Solver};
    let (sandbox, mut answers) = (Sandbox::new(), [0, 0]);
    let options = Options::new().proof(sandbox.path("p.qed"));
    for seed in 0..40 {
        sandbox.write_formula("f", &testkit::random_formula(seed));
        let (formula, read) =
            (Formula::read(sandbox.path("f")).unwrap(), sandbox.read_formula("f"));
        let outermost = read.prefix.blocks().first().map_or(&[][..], |block| &block.vars);
        let lits: Vec<_> =
            outermost.iter().map(|&it| formula.variable(&read.names.of(it)).unwrap()).collect();
        let mut solver = Solver::new();
        for count in 0..=lits.len().min(2) {
            let answer = solver.solve(&formula, &lits[..count], &options).unwrap();
            let checked = answer.formula().check(&[sandbox.path("p.qed")], &Options::new());
            assert_eq!(checked, Ok(answer.is_true()), "seed {seed}");
            answer.formula().write(sandbox.path("g.qcir")).unwrap();
            sandbox.run(&["check", "g.qcir", "p.qed"]).exits(0).prints(verified(answer.is_true()));
            answers[usize::from(answer.is_true())] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count > 10));
}
