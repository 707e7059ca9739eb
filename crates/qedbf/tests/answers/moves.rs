//! Projections, counts and positions.

use crate::Case;
use crate::common::{Sandbox, example};
use fastrand::Rng;
use qedbf::{Error, Lit};
use std::collections::BTreeSet;

#[test]
fn projections_and_counts_agree_with_brute_force() {
    let mut total = 0;
    for seed in 0..400 {
        let (case, mut rng) = (Case::new(seed), Rng::with_seed(seed));
        let shown = case.outermost().iter().filter(|_| seed % 4 == 0 || rng.u8(..3) > 0);
        let shown: Vec<Lit> = shown.map(|var| case.lit(var.positive())).collect();
        let is_shown = |lit: &Lit| shown.contains(lit) || shown.contains(&!*lit);
        let project = |lits: Vec<Lit>| Vec::from_iter(lits.into_iter().filter(is_shown));
        let expected: BTreeSet<_> = case.winning_moves().into_iter().map(project).collect();
        let moves = case.formula.winning_moves(&case.options).project(&shown).unwrap();
        assert_eq!(moves.total().unwrap().to_u128(), Some(expected.len() as u128), "seed {seed}");
        let mut found: Vec<_> = moves.map(Result::unwrap).collect();
        found.sort();
        assert!(found.iter().eq(&expected), "seed {seed}");
        total += found.len();
    }
    assert!(total > 500, "{total}");
}

#[test]
fn the_command_projects_and_counts() {
    let sandbox = Sandbox::new();
    sandbox.write("f", "p cnf 5 2\ne 1 2 3 4 0\na 5 0\n1 2 0\n-1 3 4 0\n");
    let run = sandbox.run(&["--all", "--verify", "--project", "1,2", "f"]).exits(10);
    assert_eq!(run.prints("V -1 2 0\n").prints("c winning moves: 3\n").stdout.lines().count(), 5);
    assert_eq!(
        sandbox.run(&["--count", "f"]).exits(10).stdout,
        "s cnf 1 5 2\nc winning moves: 10\n"
    );
    sandbox.run(&["--count", "--project", "5", "f"]).exits(2).complains("outermost block");
    sandbox.run(&["--all", "--project", "9", "f"]).exits(2).complains("no variable for `9`");
    sandbox.run(&["--project", "1", "f"]).exits(2).complains("--all");
    sandbox.run(&["--count", "--max-moves", "1", "f"]).exits(2);

    sandbox.write_formula("wide", &testkit::cnf(&[0; 70], &[&Vec::from_iter(1..=70)]));
    let count = ((1u128 << 70) - 1).to_string();
    sandbox.run(&["--count", "--verify", "wide"]).exits(10).prints(&format!("moves: {count}\n"));
    sandbox.run(&["--count", "--json", "wide"]).exits(10).prints(&format!("\"count\":\"{count}\""));
}

#[test]
fn solving_each_position_wins_every_play() {
    for seed in 0..150 {
        let (case, mut rng) =
            (Case::of(&testkit::random_formula(seed), seed), Rng::with_seed(seed));
        let mut played = Vec::new();
        for block in case.plain.prefix.blocks() {
            let position = case.formula.solve_after(&case.lits(&played), &case.options).unwrap();
            let winner = testkit::winner_after(&case.plain, &played);
            let is_ahead = block.level.player() == winner;
            assert_eq!(position.is_true, winner.goal(), "seed {seed}");
            assert_eq!(position.next_move.len(), block.vars.len() * usize::from(is_ahead));
            played.extend(block.vars.iter().map(|var| match is_ahead {
                true => var.lit(position.next_move.contains(&case.lit(var.positive()))),
                false => var.lit(rng.bool()),
            }));
            assert!(
                !is_ahead || testkit::winner_after(&case.plain, &played) == winner,
                "seed {seed}"
            );
        }
    }
    let case = Case::of(&testkit::cnf(&[0, 1], &[&[1, 2]]), 1);
    let early = case.formula.solve_after(&[case.formula.variable("2").unwrap()], &case.options);
    assert!(matches!(early, Err(Error::BadInput(cause)) if cause.contains("not complete")));
}

#[test]
fn the_command_plays_without_a_strategy() {
    let sandbox = Sandbox::new();
    for (answer, reply) in [("1", "V -alice_then_takes_two 0"), ("0", "V alice_then_takes_two 0")] {
        sandbox.write("moves", format!("bob_takes_two={answer}\n"));
        let run = sandbox.run_with_input(&["play", "--verify", &example("nim.qcir")], "moves");
        run.exits(0).prints("V -alice_takes_two 0\n? bob").prints(reply).prints("s STRATEGY WINS");
    }
}
