//! `solve`, `preprocess` and `lift`, as users run them.

mod common;

use common::{Outcome, Sandbox, example, exit_code, fixture};
use formula::{Formula, Lit, Player};
use simplify::preprocess::Technique;

/// The literals of the `V` lines.
fn outer_move(formula: &Formula, outcome: &Outcome) -> Vec<Lit> {
    let lits = || formula.prefix.vars().flat_map(|var| [var.positive(), var.negative()]);
    let names = outcome.stdout.lines().filter_map(|it| it.strip_prefix("V ")?.strip_suffix(" 0"));
    names.map(|name| lits().find(|&lit| formula.names.of_lit(lit) == name).unwrap()).collect()
}

/// Writes a random formula as `f`, and returns it as it reads back.
fn write_random(sandbox: &Sandbox, seed: u64) -> (Formula, Player) {
    sandbox.write_formula("f", &testkit::random_formula(seed));
    let formula = sandbox.read_formula("f");
    let winner = testkit::winner(&formula);
    (formula, winner)
}

#[test]
fn every_engine_and_form_gives_a_winning_move_and_a_checked_strategy() {
    let sandbox = Sandbox::new();
    for seed in 0..240 {
        let (formula, winner) = write_random(&sandbox, seed);
        let engine =
            ["auto", "expand", "abstract", "qcdcl", "bdd", "search"][seed as usize / 3 % 6];
        let form =
            ["plain", "circuit", "clauses", "mixed", "unguarded", "peeled"][seed as usize % 6];
        for evidence in [&[][..], &["--verify"], &["--certificate", "s.aag", "--proof", "s.lrat"]] {
            let args = [&["f", "--engine", engine, "--form", form], evidence].concat();
            let outcome = sandbox.run(&args).exits(exit_code(winner.goal()));
            assert!(
                testkit::outer_move_wins(&formula, winner, &outer_move(&formula, &outcome)),
                "{seed}"
            );
        }
        sandbox.run(&["check", "f", "s.aag", "s.lrat"]).exits(0);
    }
}

#[test]
fn one_thread_and_one_seed_give_one_run() {
    let sandbox = Sandbox::new();
    sandbox.run(&["gen", "kbkf", "12", "-o", "f.qdimacs"]).exits(0);
    let run = || {
        let args =
            ["f.qdimacs", "--threads", "1", "--seed", "7", "--stats", "--certificate", "s.aag"];
        let log = sandbox.run(&args).exits(20).stderr;
        let counters: Vec<_> = log.lines().filter(|it| !it.contains("milliseconds")).collect();
        (counters.join("\n"), sandbox.read("s.aag"))
    };
    assert_eq!(run(), run());
    sandbox.run(&["f.qdimacs", "--threads", "4", "--verify"]).exits(20);
}

#[test]
fn json_has_the_result_and_the_move() {
    let sandbox = Sandbox::new();
    sandbox.write("f", "#QCIR-G14\nexists(on)\nforall(u)\noutput(g)\ng = or(on, u)\n");
    let outcome = sandbox.run(&["solve", "f", "--json", "--verify"]).exits(10);
    let object: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert_eq!(object["result"], "true");
    assert_eq!(object["verified"], true);
    assert_eq!(object["outer_move"], serde_json::json!({"on": true}));
}

#[test]
fn preprocessing_keeps_the_answer_and_its_record_lifts_moves_and_strategies() {
    let (sandbox, rng) = (Sandbox::new(), &mut fastrand::Rng::with_seed(1));
    let mut undecided = [0, 0];
    for seed in 0..200 {
        let (formula, winner) = write_random(&sandbox, seed);
        let off = Technique::ALL.iter().map(|entry| entry.1).filter(|_| rng.u8(..4) > 0);
        let off = off.chain(["hidden-literals"]).collect::<Vec<_>>().join(",");
        let code = sandbox.run(&["preprocess", "f", "-o", "all", "--without", &off]).code;
        assert!([0, exit_code(winner.goal())].contains(&code), "{seed}");
        sandbox.run(&["all"]).exits(exit_code(winner.goal()));

        let args = ["preprocess", "f", "-o", "out", "--record", "r", "--without", &off];
        undecided[usize::from(winner.goal())] += usize::from(sandbox.run(&args).code == 0);
        let solved =
            sandbox.run(&["out", "--certificate", "out.aig"]).exits(exit_code(winner.goal()));
        sandbox.write("answer", solved.stdout);
        for rest in [&["answer"][..], &["out.aig", "-o", "s.aag"]] {
            let lifted =
                sandbox.run(&[&["lift", "f", "r"], rest].concat()).exits(exit_code(winner.goal()));
            assert!(
                testkit::outer_move_wins(&formula, winner, &outer_move(&formula, &lifted)),
                "{seed}"
            );
        }
        sandbox.run(&["check", "f", "s.aag"]).exits(0);
    }
    assert!(undecided.iter().all(|&count| count >= 15), "{undecided:?}");
}

#[test]
fn a_stored_record_of_version_1_still_lifts() {
    let sandbox = Sandbox::new();
    let [formula, record] = ["records/v1.qdimacs", "records/v1.json"].map(fixture);
    let strategy = fixture("records/v1.aag");
    sandbox.run(&["lift", &formula, &record, &strategy, "-o", "s.aag"]).exits(10);
    sandbox.run(&["check", &formula, "s.aag"]).exits(0).prints("s VERIFIED TRUE");
}

#[test]
fn lift_names_what_is_wrong_with_its_input() {
    let sandbox = Sandbox::new();
    let [formula, record] = ["records/v1.qdimacs", "records/v1.json"].map(fixture);
    let text = std::fs::read_to_string(&record).unwrap();
    sandbox.write("move", "s cnf 1\n");
    let lift =
        |formula: &str, record: &str| sandbox.run(&["lift", formula, record, "move"]).exits(2);
    lift(&example("true.qdimacs"), &record).complains("another formula");
    for (damaged, complaint) in [
        (text.replace("\"version\":1", "\"version\":2"), "version 2"),
        (text[..text.len() / 2].to_owned(), "line 1"),
        (text.replace("\"gates\":[", "\"gates\":[[999],").replace(",]", "]"), "damaged"),
    ] {
        sandbox.write("r", damaged);
        lift(&formula, "r").complains(complaint);
    }
    sandbox.run(&["lift", &formula, &record, "move", "-o", "s.aag"]).exits(2).complains("AIGER");
    sandbox.write("move", "s cnf 1\nV 77 0\n");
    lift(&formula, &record).complains("move: line 2: `77`");
    sandbox.write("move", "s cnf -1\n");
    lift(&formula, &record).complains("no line `s cnf 1`");
    assert_eq!(sandbox.files(), ["move", "r"]);
}

/// Copies of a game in which the second player must answer each bit with its neighbour's parity.
/// The last one is spoiled if `is_true` is not set.
fn copies_of_a_game(count: usize, is_true: bool) -> String {
    const BITS: usize = 200;
    let var = |copy: usize, block: usize, bit: usize| 1 + (3 * copy + block) * BITS + bit % BITS;
    let mut text = format!("p cnf {} 0\n", 3 * count * BITS);
    for (block, kind) in ["e", "a", "e"].iter().enumerate() {
        let vars = (0..count * BITS).map(|at| format!("{} ", var(at / BITS, block, at)));
        text += &format!("{kind} {}0\n", vars.collect::<String>());
    }
    for (copy, bit) in (0..count * BITS).map(|at| (at / BITS, at % BITS)) {
        let [x, u, y] = [0, 1, 2].map(|block| var(copy, block, bit));
        text += &format!("{x} {u} {y} 0\n{x} -{u} -{y} 0\n-{x} {u} -{y} 0\n-{x} -{u} {y} 0\n");
        text += &format!("{x} {} 0\n", var(copy, 0, bit + 1));
    }
    text + &if is_true { String::new() } else { format!("{} 0\n", var(count - 1, 2, 0)) }
}

#[test]
fn components_are_solved_apart_with_each_kind_of_evidence() {
    let sandbox = Sandbox::new();
    for is_true in [true, false] {
        sandbox.write("f", copies_of_a_game(3, is_true));
        for (options, evidence) in [
            (&[][..], &[][..]),
            (&["--verify"], &[]),
            (&["--proof", "p.qed"], &["p.qed"]),
            (&["--certificate", "s.aig", "--proof", "p.lrat"], &["s.aig", "p.lrat"]),
        ] {
            let outcome = sandbox.run(&[&["f", "--threads", "1", "--stats"], options].concat());
            outcome.exits(if is_true { 10 } else { 20 }).complains("solved by components on plain");
            if !evidence.is_empty() {
                sandbox.run(&[&["check", "f"], evidence].concat()).exits(0);
            }
        }
        let whole = sandbox.run(&["f", "--threads", "1", "--stats", "--without", "components"]);
        assert!(!whole.exits(if is_true { 10 } else { 20 }).stderr.contains("components"));
    }
}
