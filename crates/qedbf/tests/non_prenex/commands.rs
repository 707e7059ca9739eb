//! Through the binary.

use crate::common::{Sandbox, example, exit_code, fixture};

/// Solves by `split`, checks the written proof, and returns its length.
fn prove(sandbox: &Sandbox, file: &str, truth: bool) -> usize {
    sandbox.run(&[file, "--proof", "p.seq"]).exits(exit_code(truth));
    sandbox.run(&["check", file, "p.seq"]).exits(0).prints(if truth { "TRUE" } else { "FALSE" });
    sandbox.read("p.seq").len()
}

/// `count` pigeons do not fit into fewer holes, which is too hard for a short search.
fn pigeons(name: &str, count: usize) -> String {
    let sits = |pigeon, hole| format!("{name}{pigeon}.{hole}");
    let mut clauses = Vec::new();
    for pigeon in 0..count {
        clauses.push(Vec::from_iter((1..count).map(|hole| sits(pigeon, hole))).join(" | "));
        for (other, hole) in (0..pigeon).flat_map(|other| (1..count).map(move |it| (other, it))) {
            clauses.push(format!("!{} | !{}", sits(pigeon, hole), sits(other, hole)));
        }
    }
    let prefix: String = (0..count)
        .flat_map(|p| (1..count).map(move |h| (p, h)))
        .map(|(p, h)| format!("?{} ", sits(p, h)))
        .collect();
    format!("({prefix}({}))", clauses.join(") & ("))
}

#[test]
fn the_example_proofs_are_in_their_calculi() {
    let sandbox = Sandbox::new();
    for (name, answer, report) in [
        ("de-morgan", "TRUE", "c Gqse, cut-free, a tree, 10 steps"),
        ("gqse", "TRUE", "c Gqse, cut-free, a tree, 6 steps"),
        ("gqve", "FALSE", "c Gqve, cut-free, not a tree, 6 steps"),
        ("gqfe", "TRUE", "c Gqfe, cut-free, a tree, 10 steps"),
    ] {
        let [formula, proof] =
            ["limboole", "seq"].map(|it| example(&format!("sequents/{name}.{it}")));
        sandbox.run(&["check", &formula, &proof]).exits(0).prints(answer).complains(report);
        sandbox.run_with_input(&["check", &formula, "-"], &proof).exits(0);
        let other = sandbox.run(&["check", &example("doors.limboole"), &proof]);
        other.exits(1).complains("another formula");
    }
}

#[test]
fn stored_proofs_of_version_1_still_check() {
    for (name, answer) in [("split-true", "TRUE"), ("split-false", "FALSE")] {
        let [formula, proof] =
            ["limboole", "seq"].map(|it| fixture(&format!("proofs/{name}.{it}")));
        Sandbox::new().run(&["check", &formula, &proof]).exits(0).prints(answer);
    }
}

#[test]
fn a_proof_renders_as_text_and_latex() {
    let sandbox = Sandbox::new();
    let [formula, proof] =
        ["limboole", "seq"].map(|it| example(&format!("sequents/de-morgan.{it}")));
    let text = sandbox.run(&["check", &formula, &proof, "--render", "-"]).exits(0);
    text.prints("10. ⊢ ¬(a ∨ b) → (¬a ∧ ¬b)   →r 9");
    sandbox.run(&["check", &formula, &proof, "--render", "p.tex"]).exits(0);
    assert_eq!(sandbox.read("p.tex").matches(r"\dfrac").count(), 10);

    sandbox.write("odd.aag", "aag 1 1 0 1 0\n2\n2\ni0 0 \\input{\"x\"}%\n");
    prove(&sandbox, "odd.aag", true);
    sandbox.run(&["check", "odd.aag", "p.seq", "--render", "p.tex"]).exits(0);
    assert!(!sandbox.read("p.tex").contains(r"\input") && !sandbox.read("p.tex").contains('%'));
}

#[test]
fn a_rejection_names_the_line_and_the_rule() {
    let sandbox = Sandbox::new();
    sandbox.write("f", "#x x");
    sandbox.write("p", "qedbf sequents 1\n1: x |- x ; ax\n\n2: |- #x x ; forall-r 1 ; x");
    sandbox
        .run(&["check", "f", "p"])
        .exits(1)
        .complains("p: line 4, a step by forall-r: premise 1");
}

#[test]
fn free_variables_are_existential_unless_asked() {
    let sandbox = Sandbox::new();
    sandbox.write("f", "a | !b");
    sandbox.run(&["f", "--verify"]).exits(10);
    sandbox.run(&["f", "--free", "forall", "--proof", "p.seq"]).exits(20).prints("V -a 0\nV b 0");
    sandbox.run(&["check", "f", "p.seq", "--free", "forall"]).exits(0).prints("FALSE");
    sandbox.run(&["check", "f", "p.seq"]).exits(1);
    sandbox.run(&[&example("true.qdimacs"), "--free", "forall"]).exits(2).complains("Limboole");
}

#[test]
fn every_engine_and_format_takes_a_non_prenex_formula() {
    let (sandbox, doors) = (Sandbox::new(), example("doors.limboole"));
    for engine in ["auto", "split", "expand", "abstract", "qcdcl", "bdd", "search"] {
        sandbox.run(&[&doors, "--verify", "--engine", engine]).exits(10).prints("V alarm 0");
    }
    for strategy in ["up", "down", "exists-up", "forall-up"] {
        sandbox.run(&[&doors, "--prenex", strategy, "--certificate", "s.aag"]).exits(10);
        sandbox.run(&["check", &doors, "s.aag", "--prenex", strategy]).exits(0);
    }
    for options in [
        "o.limboole",
        "o.limboole --prenex down",
        "o.qcir --non-prenex",
        "o.qcir --miniscope",
        "o.qdimacs",
    ] {
        let options: Vec<&str> = options.split(' ').collect();
        sandbox.run(&[&["convert", &doors, "-o"], &options[..]].concat()).exits(0);
        prove(&sandbox, options[0], true);
    }
    for options in
        ["split --certificate s.aag", "split --proof p.qrp", "bdd --proof p.seq", "split --all"]
    {
        sandbox
            .run(&Vec::from_iter([&doors, "--engine"].into_iter().chain(options.split(' '))))
            .exits(2);
    }
}

#[test]
fn the_strategies_place_a_short_branch_differently() {
    let sandbox = Sandbox::new();
    sandbox.write("f", "(?a #b ?c #d (a | b | c | d)) & (?x x) & (#y y)");
    for (strategy, prefix) in [
        ("up", "?a ?x\n#b #y\n?c\n#d\n"),
        ("down", "?a\n#b\n?c ?x\n#d #y\n"),
        ("exists-up", "?a ?x\n#b\n?c\n#d #y\n"),
        ("forall-up", "?a\n#b #y\n?c ?x\n#d\n"),
    ] {
        sandbox
            .run(&["convert", "f", "--to", "limboole", "--prenex", strategy])
            .exits(0)
            .prints(prefix);
    }
}

#[test]
fn auto_gives_hard_parts_to_the_portfolio() {
    let sandbox = Sandbox::new();
    let (first, second) = (pigeons("p", 8), pigeons("q", 8));
    sandbox.write("true", format!("(x | (x & !x) | {first}) & !y & !{second}"));
    let outcome = sandbox.run(&["true", "--verify", "--stats"]).exits(10);
    outcome.prints("V x 0").prints("V -y 0").complains("solved by auto on parts");
    sandbox.write("false", format!("{first} | {second}"));
    sandbox.run(&["false", "--verify", "--stats"]).exits(20).complains("solved by auto on parts");
    sandbox.write("easy", format!("{} & #z z", pigeons("r", 16)));
    sandbox.run(&["easy", "--verify", "--stats"]).exits(20).complains("solved by split on tree");
}

#[test]
fn sharing_that_prenexing_and_limboole_would_unfold_is_kept() {
    let sandbox = Sandbox::new();
    let level = |i| {
        format!(
            "e{i} = exists(x; g{i})\na{i} = forall(x; g{i})\nh{i} = xor(e{i}, a{i})\ng{} = xor(h{i}, x)\n",
            i + 1
        )
    };
    sandbox.write(
        "f",
        format!("exists(x)\noutput(g40)\ng0 = and(x)\n{}", String::from_iter((0..40).map(level))),
    );
    sandbox.run(&["f", "--verify"]).exits(10).prints("V -x 0");
    assert!(prove(&sandbox, "f", true) < 100_000);
    sandbox.run(&["convert", "f", "-o", "o.limboole"]).exits(2).complains("too large for Limboole");

    let level = |i| format!("g{} = ite(g{i}, y, -g{i})\n", i + 1);
    sandbox.write(
        "f",
        format!("exists(y)\noutput(g40)\ng0 = and(-y)\n{}", String::from_iter((0..40).map(level))),
    );
    sandbox.run(&["convert", "f", "-o", "o.limboole"]).exits(0);
    assert!(sandbox.read("o.limboole").len() < 10_000);
    sandbox.run(&["o.limboole", "--verify"]).exits(10).prints("V -y 0");
}

#[test]
fn the_proof_of_independent_parts_grows_linearly() {
    let sandbox = Sandbox::new();
    let [small, large] = ["100", "1000"].map(|count| {
        sandbox.run(&["gen", "parts", count, "--false", "-o", "f"]).exits(0);
        prove(&sandbox, "f", false);
        sandbox.run(&["gen", "parts", count, "-o", "f"]).exits(0);
        prove(&sandbox, "f", true)
    });
    // Names and numbers grow by a digit.
    assert!(large < 13 * small, "{small} and {large} bytes");
}

#[test]
fn nesting_100_000_deep_needs_no_stack() {
    const DEPTH: usize = 100_000;
    let sandbox = Sandbox::new();
    let nested =
        |open: &str, core: &str| format!("{}{core}{}", open.repeat(DEPTH), ")".repeat(DEPTH));
    for (text, truth) in [(nested("!(", "a & !a"), false), (nested("?x (x & ", "#y (y | x)"), true)]
    {
        sandbox.write("f", text);
        prove(&sandbox, "f", truth);
    }
    sandbox.run(&["convert", "f", "-o", "f.qcir", "--non-prenex"]).exits(0);
    sandbox.run(&["f.qcir", "--verify"]).exits(10);
}
