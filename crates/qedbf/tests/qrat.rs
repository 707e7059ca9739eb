//! QRAT proofs through the binary.

mod common;

use common::{Sandbox, example, exit_code, fixture, verified};

#[test]
fn a_refutation_is_checked_and_trimmed() {
    let (sandbox, formula) = (Sandbox::new(), example("false.qdimacs"));
    sandbox.write("p.qrat", "1 -2 3 0 never used\r\nu -3 2 0 reduction\r\n0\r\n");
    let outcome =
        sandbox.run_with_input(&["check", &formula, "-", "--trimmed", "t.qrat"], "p.qrat");
    assert_eq!(outcome.exits(0).stdout, "s VERIFIED FALSE\n");
    assert_eq!(sandbox.read("t.qrat"), "u -3 2 0\n1 0\nu 1 0\n");
    sandbox.run(&["check", &formula, "t.qrat"]).exits(0).prints("s VERIFIED FALSE");
}

#[test]
fn a_proof_of_truth_is_checked() {
    let (sandbox, formula) = (Sandbox::new(), example("true.qdimacs"));
    sandbox.write("p.qrat", "d -2 -1 0\nd 1 -4 0\nd 4 3 0\nd -4 -3 0\n");
    sandbox.run(&["check", &formula, "p.qrat"]).exits(0).prints("s VERIFIED TRUE");
    sandbox.write("p.qrat", "d -2 -1 0\n");
    sandbox.run(&["check", &formula, "p.qrat", "--trimmed", "t"]).exits(1).complains("it leaves 3");
    sandbox.write("p.qrat", "d -2 -1 0\n?");
    sandbox.run(&["check", &formula, "p.qrat"]).exits(2).complains("p.qrat: line 2: expected");
    assert_eq!(sandbox.files(), ["p.qrat"]);
}

#[test]
fn unsound_steps_are_rejected() {
    for (name, reason) in [
        ("unit-partner", "line 1: the clause does not follow"),
        ("reduce-tautology", "line 1: a reduction may not remove"),
        ("reduce-blocked", "line 1: the literal is not blocked"),
        ("delete-contradiction", "deletes every clause, but unit propagation shows"),
        ("inner-blocking", "line 1: the clause does not follow"),
    ] {
        let [formula, proof] =
            ["qdimacs", "qrat"].map(|ending| fixture(&format!("qrat/{name}.{ending}")));
        Sandbox::new().run(&["check", &formula, &proof]).exits(1).complains(reason);
    }
}

#[test]
fn every_engine_proves_both_answers() {
    let sandbox = Sandbox::new();
    for seed in 0..60 {
        let formula = testkit::random_formula(seed);
        let engine =
            ["auto", "expand", "abstract", "qcdcl", "bdd", "search"][seed as usize / 3 % 6];
        sandbox.write_formula("f", &formula);
        let truth = testkit::winner(&formula).goal();
        sandbox.run(&["f", "--engine", engine, "--proof", "p.qrat"]).exits(exit_code(truth));
        sandbox.run(&["check", "f", "p.qrat"]).exits(0).prints(verified(truth));
    }
}

#[test]
fn preprocessing_is_proved_without_solving() {
    let sandbox = Sandbox::new();
    sandbox.write("f", "p cnf 5 5\na 1 0\ne 2 3 4 0\n1 -2 0\n-1 2 4 0\n3 0\n-3 -4 0\n3 2 0\n");
    let without = "elimination,blocked-clauses,covered-clauses,equivalences";
    sandbox
        .run(&["preprocess", "f", "-o", "g", "--proof", "p.qrat", "--without", without])
        .exits(0);
    let check = |more: &[&str]| sandbox.run(&[&["check", "f", "p.qrat"], more].concat());
    assert_eq!(check(&["--result", "g"]).exits(0).stdout, "s VERIFIED SAME VALUE\n");
    check(&["--result", "g", "--json"]).exits(0).prints(r#""same_value":true"#);
    check(&[]).exits(1).complains("give that with --result");
    check(&["--result", "f"]).exits(1).complains("leaves the clause [-1, 2], which the other");
    sandbox.write("g", "p cnf 2 2\ne 2 0\na 1 0\n1 -2 0\n-1 2 0\n");
    check(&["--result", "g"]).exits(1).complains("quantifies variable 2 differently");
    check(&["--result", "missing"]).exits(2).complains("missing");
    check(&["p.qrat", "--result", "g"]).exits(2).complains("--result is for one QRAT proof");

    sandbox.run(&["preprocess", "f", "--proof", "p.qrp"]).exits(2).complains("must end in .qrat");
    sandbox.run(&["preprocess", "f", "-o", "p.qrat", "--proof", "p.qrat"]).exits(2);
    sandbox.run(&["preprocess", "f", "-o", "g", "--proof", "p.qrat"]).exits(10);
    check(&[]).exits(0).prints("s VERIFIED TRUE");
    check(&["--result", "g"]).exits(0).prints("s VERIFIED SAME VALUE");
}

#[test]
fn an_empty_file_is_called_empty_unless_it_is_a_proof() {
    let sandbox = Sandbox::new();
    sandbox.write("empty", "");
    sandbox.write("open", "p cnf 2 1\ne 1 2 0\n1 2 0\n");
    sandbox.run(&["check", "open", "empty"]).exits(2).complains("empty: the file is empty");
    sandbox.run(&["check", "open", "empty", "empty"]).exits(2).complains("the file is empty");
    sandbox.write("false", "p cnf 1 2\ne 1 0\n1 0\n-1 0\n");
    sandbox.run(&["check", "false", "empty"]).exits(0).prints("s VERIFIED FALSE");
    sandbox.write("true", "p cnf 0 0\n");
    sandbox.run(&["check", "true", "empty"]).exits(0).prints("s VERIFIED TRUE");
}
