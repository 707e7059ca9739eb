//! `solve`, `check` and `extract` with resolution proofs, and the generators, as a user runs them.

mod common;

use common::{Sandbox, example, fixture, verified};
use std::fmt::Write;

/// The running example of Preiner, Extracting and Validating Skolem/Herbrand Function-Based QBF
/// Certificates, 2012, with the antecedents of step 12 corrected.
const THESIS_PREFIX: &str = "a 1 2 0\ne 3 0\na 4 0\ne 5 6 0\na 7 0\ne 8 9 0\n";
const THESIS_CLAUSES: [&str; 6] = ["4 5 -7 -8", "6 -7 -8", "-5 -6 7", "-2 3 8", "1 -3 -9", "8 9"];
const THESIS_STEPS: &str = "7 -5 -7 -8 0 2 3 0\n8 -2 3 -5 0 7 4 0\n9 4 -7 -8 0 1 7 0\n\
    10 4 -7 9 0 9 6 0\n11 -2 3 0 9 4 0\n12 1 -3 0 5 10 0\n13 0 11 12 0\nr unsat\n";

const KBKF_PREFIX: &str = "e 1 2 0\na 3 0\ne 4 5 0\na 6 0\ne 7 8 0\n";
const KBKF_CLAUSES: [&str; 9] =
    ["-1 -2", "1 -3 -4 -5", "2 3 -4 -5", "4 -6 -7 -8", "5 6 -7 -8", "3 7", "-3 7", "6 8", "-6 8"];

/// A folder with the formula `f`, and the trace `t` that starts with its clauses.
fn with_trace(prefix: &str, clauses: &[&str], steps: &str) -> Sandbox {
    let counts = format!("9 {}\n{prefix}", clauses.len());
    let (mut formula, mut trace) = (format!("p cnf {counts}"), format!("p qrp {counts}"));
    for (id, clause) in (1..).zip(clauses) {
        writeln!(formula, "{clause} 0").unwrap();
        writeln!(trace, "{id} {clause} 0 0").unwrap();
    }
    let sandbox = Sandbox::new();
    sandbox.write("f", formula);
    sandbox.write("t", trace + steps);
    sandbox
}

fn thesis() -> Sandbox {
    with_trace(THESIS_PREFIX, &THESIS_CLAUSES, THESIS_STEPS)
}

/// Extracts the strategy in every way, and has `check` confirm each.
fn assert_extracts(sandbox: &Sandbox, verdict: &str) {
    for options in [&["s.aag"][..], &["s.aig"], &["s.aag", "--qbfcert"], &["s.aig", "--qbfcert"]] {
        let command = [&["extract", "f", "t", "--proof", "s.lrat", "-o"], options].concat();
        sandbox.run(&command).exits(0).prints(verdict);
        sandbox.run(&["check", "f", options[0], "s.lrat"]).exits(0).prints(verdict);
    }
    sandbox.run(&["extract", "f", "t", "-o", "s.aag", "--in-pieces"]).exits(0);
    sandbox.run(&["check", "f", "s.aag"]).exits(0).prints(verdict);
}

#[test]
fn the_clause_proof_of_the_thesis_is_accepted_but_not_as_printed() {
    let sandbox = thesis();
    sandbox
        .run(&["check", "f", "t", "--calculus", "q"])
        .exits(0)
        .complains("Q-resolution, 12 steps");
    assert_extracts(&sandbox, "s VERIFIED FALSE");
    sandbox.write("t", sandbox.read("t").replace("0 5 10 0", "0 6 10 0"));
    sandbox.run(&["check", "f", "t"]).exits(1).complains("step 12: resolution");
}

#[test]
fn the_cube_proof_of_the_thesis_is_accepted() {
    let steps = "5 -1 4 -2 0 0\n6 2 -4 3 0 0\n7 2 4 -3 0 0\n8 2 0 6 7 0\n9 0 5 8 0\nr sat\n";
    let clauses = ["-1 2", "2 -3 4", "-2 -3 -4", "3 4"];
    assert_extracts(&with_trace("e 1 0\na 2 3 0\ne 4 0\n", &clauses, steps), "s VERIFIED TRUE");
}

/// This and the next two tests follow Egly and Lonsing, Basic Deduction Concepts for Quantified
/// Boolean Formulas.
#[test]
fn the_q_resolution_refutation_of_the_lecture_is_accepted() {
    let sandbox = with_trace(
        "e 1 0\na 2 0\ne 3 0\na 4 0\ne 5 0\n",
        &["1 3 4 5", "1 2 3 4 -5", "2 -3", "-4 5", "-1 -2 3 -5", "-2 -3"],
        "7 1 2 3 4 0 1 2 0\n8 1 2 3 0 7 0\n9 1 2 0 8 3 0\n10 1 0 9 0\n11 -1 -2 3 -4 0 4 5 0\n\
         12 -1 -2 3 0 11 0\n13 -1 -2 0 12 6 0\n14 -1 0 13 0\n15 0 10 14 0\nr UNSAT\n",
    );
    sandbox.run(&["check", "f", "t"]).exits(0).complains("c Q-resolution, 15 steps");
    assert_extracts(&sandbox, "s VERIFIED FALSE");
}

#[test]
fn the_long_distance_refutation_of_kbkf_is_accepted() {
    let steps = "10 5 6 -7 0 5 8 0\n11 4 -6 -7 0 4 9 0\n12 2 3 6 -6 -7 0 3 10 11 0\n\
        13 1 -3 6 -6 -7 0 2 10 11 0\n14 2 3 6 -6 0 12 6 0\n15 1 -3 6 -6 0 13 7 0\n\
        16 0 1 14 15 0\nr UNSAT\n";
    let sandbox = with_trace(KBKF_PREFIX, &KBKF_CLAUSES, steps);
    sandbox.run(&["check", "f", "t", "--calculus", "ld"]).exits(0).complains("c long-distance Q-");
    assert_extracts(&sandbox, "s VERIFIED FALSE");
}

#[test]
fn a_proof_is_named_by_its_calculus_and_rejected_in_a_weaker_one() {
    let long_distance = with_trace(
        "e 1 0\na 2 0\ne 3 0\na 4 0\ne 5 0\n",
        &["1 2 -3 4 -5", "-1 -2 -3 -5", "3 -4 -5", "5"],
        "5 2 -2 -3 4 -5 0 1 2 0\n6 2 -2 4 -4 -5 0 5 3 0\n7 0 6 4 0\nr UNSAT\n",
    );
    let qu = with_trace(
        KBKF_PREFIX,
        &KBKF_CLAUSES,
        "10 7 0 6 7 0\n11 8 0 8 9 0\n12 4 0 4 10 11 0\n13 5 0 5 10 11 0\n14 1 0 2 12 13 0\n\
         15 2 0 3 12 13 0\n16 0 1 14 15 0\nr UNSAT\n",
    );
    for (sandbox, own, name, other, complaint) in [
        (long_distance, "ld", "c long-distance Q-resolution", "qu", "step 5: merge"),
        (qu, "qu", "c QU-resolution", "ld", "step 10: resolution"),
    ] {
        sandbox.run(&["check", "f", "t", "--calculus", own]).exits(0).complains(name);
        for weaker in ["q", other] {
            sandbox.run(&["check", "f", "t", "--calculus", weaker]).exits(1).complains(complaint);
        }
        assert_extracts(&sandbox, "s VERIFIED FALSE");
    }
}

#[test]
fn bad_proofs_are_rejected_and_leave_no_file() {
    for (name, complaint) in [
        ("bad-initial-cube", "step 3: initial cube"),
        ("circular-steps", "step 3: antecedent"),
        ("foreign-clause", "step 3: input clause"),
        ("foreign-prefix", "belongs to another formula"),
        ("merge-outside-pivot", "step 3: merge"),
    ] {
        let [formula, trace] =
            ["qdimacs", "qrp"].map(|end| fixture(&format!("traces/{name}.{end}")));
        let sandbox = Sandbox::new();
        sandbox
            .run(&["check", &formula, &trace, "--trimmed", "p.qrp"])
            .exits(1)
            .complains(complaint);
        sandbox.run(&["extract", &formula, &trace, "-o", "s.aag"]).exits(1).complains(complaint);
        assert_eq!(sandbox.files(), [""; 0]);
    }
}

#[test]
fn a_trace_that_is_cut_off_says_so() {
    let sandbox = thesis();
    sandbox.run(&["check", "f", "t", "--trimmed", "t.bqrp"]).exits(0);
    for name in ["t", "t.bqrp"] {
        let bytes = std::fs::read(sandbox.path(name)).unwrap();
        for length in (12..bytes.len() - 1).step_by(7) {
            sandbox.write("cut", &bytes[..length]);
            sandbox.run(&["check", "f", "cut"]).exits(2).complains("cut off");
        }
    }
}

#[test]
fn a_trace_of_miniqu_is_tied_to_the_number_of_clauses() {
    let sandbox = with_trace("e 1 0\n", &["1", "-1", "1"], "");
    sandbox.write("t", "4 0 0 1 2 0\n");
    sandbox.run(&["check", "f", "t"]).exits(0).prints("s VERIFIED FALSE");
    sandbox.write("t", "3 0 0 1 2 0\n");
    sandbox.run(&["check", "f", "t"]).exits(1).complains("another formula: its step 3");
}

#[test]
fn a_step_may_be_used_very_often_and_from_far_away() {
    let mut steps = String::from("4 1 0 1 0\n");
    (5..70_000).for_each(|id| writeln!(steps, "{id} 1 0 {} 2 0", id - 1).unwrap());
    steps += "70000 0 69999 3 0\nr UNSAT\n";
    let sandbox = with_trace("e 1 0\n", &["1", "-1", "-1"], &steps);
    sandbox.run(&["check", "f", "t"]).exits(0).complains("70000 steps");
}

#[test]
fn the_trimmed_proof_lacks_unused_steps_and_is_accepted() {
    let sandbox = thesis();
    for name in ["p.qrp", "p.bqrp", "p.qrp.gz"] {
        sandbox.run(&["check", "f", "t", "--trimmed", name]).exits(0);
        sandbox.run(&["check", "f", name]).exits(0).complains("12 steps");
    }
    assert!(!sandbox.read("p.qrp").contains("-2 3 -5"));
    sandbox.run(&["check", "f", "t", "--trimmed", "p.dot"]).exits(0);
    let picture = sandbox.read("p.dot");
    assert_eq!((picture.matches("->").count(), picture.matches("filled").count()), (12, 6));
}

#[test]
fn only_chosen_variables_are_extracted() {
    let sandbox = thesis();
    for more in [&[][..], &["--in-pieces"]] {
        sandbox
            .run(&[&["extract", "f", "t", "-o", "s.aag", "--variables", "7,1"], more].concat())
            .exits(0);
        let file = sandbox.read("s.aag");
        let outputs: Vec<&str> = file.lines().filter(|line| line.starts_with('o')).collect();
        assert_eq!(outputs, ["o0 1", "o1 7", "o2 result"]);
    }
    for (name, complaint) in [("3", "the player who loses"), ("x", "no variable of the formula")] {
        sandbox
            .run(&["extract", "f", "t", "-o", "s.aag", "--variables", name])
            .exits(2)
            .complains(complaint);
    }
    sandbox.run(&["extract", "f", "t", "-o", "t"]).exits(2).complains("also uses this file");
    sandbox.run(&["extract", "f", "f", "-o", "s.aag"]).exits(2).complains("is no QRP");
}

#[test]
fn a_trace_may_be_larger_than_the_memory_limit() {
    let (formula, wide) = ("e 1 0\n", "1 ".repeat(500));
    let mut steps = String::new();
    (3..40_000).for_each(|id| writeln!(steps, "{id} {wide}0 {} 0", id - 1).unwrap());
    let sandbox = with_trace(formula, &["-1", "1"], &(steps + "40000 0 1 39999 0\nr UNSAT\n"));
    let command = ["extract", "f", "t", "-o", "s.aag", "--memory-limit", "24"];
    sandbox.run(&command).exits(0).prints("s VERIFIED FALSE");
}

/// Each of the 256 initial cubes satisfies the 1770 outer clauses in the same way.
#[test]
fn initial_cubes_share_the_proof_of_what_they_have_in_common() {
    let block =
        |numbers: std::ops::Range<u32>| numbers.map(|n| format!("{n} ")).collect::<String>();
    let mut formula = format!("p cnf 76 1786\ne {}0\n", block(1..61));
    writeln!(formula, "a {}0\ne {}0", block(61..69), block(69..77)).unwrap();
    for (a, b) in (1..61).flat_map(|a| (1..a).map(move |b| (a, b))) {
        writeln!(formula, "-{a} -{b} 0").unwrap();
    }
    for (universal, copy) in (61..69).zip(69..) {
        writeln!(formula, "-{universal} {copy} 0\n{universal} -{copy} 0").unwrap();
    }
    let sandbox = Sandbox::new();
    sandbox.write("f", formula);
    sandbox.run(&["f", "--proof", "t.qrp", "--stats"]).exits(10).complains(" 256\n");
    sandbox.run(&["extract", "f", "t.qrp", "-o", "s.aag", "--proof", "s.lrat"]).exits(0);
    sandbox.run(&["check", "f", "s.aag", "s.lrat"]).exits(0).prints("s VERIFIED TRUE");
    let words = sandbox.read("s.lrat").split(' ').count();
    // Without sharing, each cube would cite each clause. Most of this shows the minimised strategy right.
    assert!(words < 256 * 1770, "{words} words");
}

#[test]
fn kbkf_is_the_formula_of_the_literature() {
    let expected = format!("p cnf 8 9\n{KBKF_PREFIX}{} 0\n", KBKF_CLAUSES.join(" 0\n"));
    assert_eq!(Sandbox::new().run(&["gen", "kbkf", "2"]).exits(0).stdout, expected);
    Sandbox::new().run(&["gen", "kbkf", "0"]).exits(2);
}

/// The size of the proof that `solve` writes for KBKF.
fn kbkf_steps(k: usize, calculus: &str) -> usize {
    let sandbox = Sandbox::new();
    sandbox.run(&["gen", "kbkf", &k.to_string(), "-o", "f"]).exits(0);
    sandbox.run(&["f", "--calculus", calculus, "--proof", "t.bqrp"]).exits(20);
    let report = sandbox.run(&["check", "f", "t.bqrp", "--calculus", calculus]).exits(0).stderr;
    report.split(' ').rev().nth(1).unwrap().parse().unwrap()
}

#[test]
fn proofs_of_kbkf_are_linear_except_in_q_resolution() {
    for calculus in ["qu", "ld"] {
        let [small, middle, large] = [50, 100, 150].map(|k| kbkf_steps(k, calculus));
        assert_eq!(large - middle, middle - small, "{calculus}");
    }
    assert!(kbkf_steps(10, "q") > 1 << 10);
}

#[test]
fn solve_writes_a_proof_and_a_strategy_for_both_answers() {
    for (name, code) in [("true.qdimacs", 10), ("false.qdimacs", 20), ("nim.qcir", 10)] {
        let (sandbox, file) = (Sandbox::new(), example(name));
        let verdict = verified(code == 10);
        sandbox.run(&["convert", &file, "-o", "clauses.qdimacs"]).exits(0);
        for (calculus, proof) in [("q", "t.qrp"), ("qu", "t.bqrp"), ("ld", "t.qrp.gz")] {
            let options = ["--calculus", calculus, "--proof", proof, "--certificate", "s.aag"];
            sandbox.run(&[&[&file, "--verify"], &options[..]].concat()).exits(code);
            sandbox.run(&["check", &file, "s.aag"]).exits(0).prints(verdict);
            for formula in [&file, "clauses.qdimacs"] {
                let command = ["check", formula, proof, "--calculus", calculus];
                sandbox.run(&command).exits(0).prints(verdict);
            }
        }
    }
}

#[test]
fn a_search_that_is_stopped_leaves_no_proof() {
    let sandbox = Sandbox::new();
    sandbox.run(&["gen", "kbkf", "60", "-o", "f"]).exits(0);
    sandbox.run(&["f", "--proof", "t.qrp", "--calculus", "q", "--time-limit", "0.1"]).exits(0);
    sandbox.run(&["f", "--proof", "t.qrp", "--engine", "expand"]).exits(2).complains("qcdcl");
    assert_eq!(sandbox.files(), ["f"]);
}

#[test]
fn random_formulas_have_their_shape_and_follow_the_seed() {
    let sandbox = Sandbox::new();
    let shape = ["gen", "random", "--variables", "21", "--blocks", "4", "--clauses", "50"];
    let text = |seed| sandbox.run(&[&shape[..], &["--seed", seed]].concat()).exits(0).stdout;
    assert_eq!(text("1"), text("1"));
    assert_ne!(text("1"), text("2"));
    sandbox.write("f", text("1"));
    let formula = sandbox.read_formula("f");
    let (prefix, cnf) = formula.clausal_form();
    assert_eq!((prefix.var_count(), prefix.blocks().len(), cnf.len()), (21, 4, 50));
    assert_eq!(prefix.innermost_level().player(), formula::Player::Exists);
    for clause in cnf.iter() {
        let existential = clause.iter().filter(|lit| prefix.is_existential(lit.var())).count();
        assert_eq!((existential, clause.len()), (3, 5));
    }
    sandbox.run(&["gen", "random", "--variables", "2"]).exits(2).complains("cannot fill 3 blocks");
    sandbox.run(&["gen", "random", "--universal", "11"]).exits(2).complains("10 universal");
}
