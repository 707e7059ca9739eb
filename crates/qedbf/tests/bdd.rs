//! The `bdd` engine, QPROOF and the domino game, through the binary.

mod common;

use common::{Outcome, Sandbox, example, exit_code, fixture, verified};

/// The Grundy number of a row is the least that no move leads to. The first player loses at 0.
fn first_player_wins(squares: usize) -> bool {
    let mut grundy: Vec<usize> = Vec::new();
    for length in 0..=squares {
        let splits = 0..length.saturating_sub(1);
        let next: Vec<usize> =
            splits.map(|left| grundy[left] ^ grundy[length - 2 - left]).collect();
        grundy.push((0..).find(|number| !next.contains(number)).unwrap());
    }
    grundy[squares] != 0
}

fn run(sandbox: &Sandbox, line: &str) -> Outcome {
    sandbox.run(&line.split(' ').collect::<Vec<_>>())
}

#[test]
fn games_have_the_size_of_their_encoding() {
    for (game, header) in [
        ("5", "p cnf 30 81\n"),
        ("10", "p cnf 179 666\n"),
        ("10 --player second", "p cnf 179 664\n"),
        ("45 --tseitin after", "p cnf 3860 32231\n"),
    ] {
        run(&Sandbox::new(), &format!("gen domino {game}")).exits(0).prints(header);
    }
    run(&Sandbox::new(), "gen domino 1").exits(2);
}

#[test]
fn placements_differ_in_the_prefix() {
    for (placement, prefix) in [
        ("end", "e 1 2 3 0\na 9 10 11 0\ne 4 5 6 7 8 12 13 14 16 17 18 19 20 21 15 22 23 24 0\n"),
        (
            "after",
            "e 1 2 3 0\ne 4 5 6 7 8 0\na 9 10 11 0\ne 12 13 14 16 17 18 19 20 21 15 22 23 24 0\n",
        ),
        (
            "before",
            "e 4 5 6 7 8 0\ne 1 2 3 0\na 9 10 11 0\ne 12 13 14 16 17 18 19 20 21 15 22 23 24 0\n",
        ),
    ] {
        run(&Sandbox::new(), &format!("gen domino 4 --tseitin {placement}")).prints(prefix);
    }
}

#[test]
fn games_have_the_winners_that_grundy_numbers_give() {
    let sandbox = Sandbox::new();
    for squares in 2..=10 {
        for (turn, player) in ["first", "second"].into_iter().enumerate() {
            let placement = ["end", "after", "before"][(squares + turn) % 3];
            let options = format!("--player {player} --tseitin {placement} --write-order g.order");
            run(&sandbox, &format!("gen domino {squares} {options} -o g")).exits(0);
            let code = exit_code(first_player_wins(squares) == (player == "first"));
            let choice = ["--engine bdd", "--order g.order"][squares % 2];
            run(&sandbox, &format!("solve g --verify {choice}")).exits(code);
        }
    }
}

#[test]
fn every_kind_of_evidence_checks() {
    let sandbox = Sandbox::new();
    run(&sandbox, "gen domino 5 -o lost").exits(0);
    run(&sandbox, "gen domino 6 -o won").exits(0);
    for name in ["nim.qcir", "true.qdimacs", "false.qdimacs"] {
        sandbox.write(name, std::fs::read(example(name)).unwrap());
    }
    for (file, is_true) in [
        ("lost", false),
        ("won", true),
        ("nim.qcir", true),
        ("true.qdimacs", true),
        ("false.qdimacs", false),
    ] {
        let (code, line) = (exit_code(is_true), verified(is_true));
        for (options, evidence) in [
            ("--proof p.qproof --verify", &["p.qproof"][..]),
            ("--proof p.qproof.gz --one-sided", &["p.qproof.gz"]),
            ("--proof q.qproof --certificate s.aag --verify", &["q.qproof", "s.aag"]),
            ("--engine bdd --certificate t.aig --proof t.lrat", &["t.aig t.lrat"]),
            ("--engine bdd --proof p.qrat --verify", &["p.qrat"]),
        ] {
            run(&sandbox, &format!("solve {file} {options}")).exits(code);
            for evidence in evidence {
                run(&sandbox, &format!("check {file} {evidence}")).exits(0).prints(line);
            }
        }
    }
}

#[test]
fn stored_proofs_stay_valid() {
    for (name, is_true) in [("true", true), ("false", false)] {
        let (formula, proof) = (format!("{name}.qdimacs"), format!("proofs/{name}.qproof"));
        let outcome = Sandbox::new().run(&["check", &example(&formula), &fixture(&proof)]);
        outcome.exits(0).prints(verified(is_true));
    }
}

#[test]
fn a_bad_proof_is_refused_with_its_line() {
    let sandbox = Sandbox::new();
    sandbox.write("f", "p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n");
    for (proof, code, cause) in [
        ("c note\n2 ab 1 0 0\n3 u 1 2\n", 1, "p: line 2: the step needs an existential variable"),
        ("2 a 2 0\n", 1, "p: the proof ends without the empty clause, and with 2 clauses left"),
        ("2 a 2 0\n- dr 1", 2, "p: line 2: the file ends in the middle of a step"),
    ] {
        sandbox.write("p", proof);
        run(&sandbox, "check f p").exits(code).complains(cause);
    }
    sandbox.write("p", "- dd 2 1 0 0\n");
    sandbox.run_with_input(&["check", "f", "-"], "p").exits(0).prints("s VERIFIED TRUE");
}

#[test]
fn bad_usage_writes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("f", "p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n");
    sandbox.write("order", "1\n1\n");
    for (options, cause) in [
        ("--order order --proof p.qproof", "order: line 2: variable 1 comes twice"),
        ("--order order --certificate order", "the command also uses this file"),
        ("--engine qcdcl --proof p.qproof", "only the engine bdd"),
        ("--one-sided --proof p.qrat", "--one-sided is for"),
    ] {
        run(&sandbox, &format!("solve f {options}")).exits(2).complains(cause);
        assert_eq!(sandbox.files(), ["f", "order"]);
    }
}

#[test]
fn the_memory_limit_ends_a_run_with_its_reason() {
    let sandbox = Sandbox::new();
    run(&sandbox, "gen domino 80 -o g").exits(0);
    let outcome = run(&sandbox, "solve g --proof p.qproof --memory-limit 30");
    outcome.exits(0).prints("s cnf -1").complains("memory limit reached");
    assert_eq!(sandbox.files(), ["g"]);
}

#[test]
fn a_path_that_is_too_long_is_no_crash() {
    let sandbox = Sandbox::new();
    for (length, code) in [(4_000, 10), (5_000, 0)] {
        let vars: String = (1..=length).map(|number| format!("{number} ")).collect();
        let last = length + 1;
        let prefix = format!("p cnf {last} 2\na {vars}0\ne {last} 0\n");
        sandbox.write("f", format!("{prefix}{vars}{last} 0\n1 {vars}{last} 0\n"));
        sandbox.write("order", format!("{vars}{last}"));
        let outcome = run(&sandbox, "solve f --order order --verify").exits(code);
        assert_eq!(outcome.stderr.contains("more than 4096 variables"), code == 0);
    }
}
