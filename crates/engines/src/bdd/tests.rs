//! The engine against brute force, with its journal confirmed by the kernel.

use super::*;
use formula::{Formula, Lit, Player};

fn setup(evidence: Evidence, runs_alone: bool) -> Setup {
    Setup { evidence, seed: 0, calculus: None, runs_alone }
}

/// Solves in short turns, and has the kernel confirm the answer and its outer move.
fn solve_and_confirm(formula: &Formula) -> Answer {
    let mut engine = start(View::of_formula(formula), &setup(Evidence::Strategy, false)).unwrap();
    let answer = loop {
        match engine.run(&mut Budget::new(50_000, StopFlag::default())) {
            Err(Stop::OutOfTicks) => {}
            result => break result.unwrap(),
        }
    };
    let bench = engine.into_workbench();
    assert!(bench.journal.copies().is_empty());
    let (mut prover, empty) = certify::confirm_plain(formula, &bench, &answer, false).unwrap();
    assert_eq!(prover.conclude(empty).unwrap().outer_move().unwrap(), answer.outer_move);
    answer
}

/// The outer move that the kernel confirms from a journal in batches.
pub fn streamed_outer_move(
    formula: &Formula,
    start: fn(View, &Setup) -> Option<Box<dyn Engine>>,
) -> Vec<Lit> {
    let mut engine = start(View::of_formula(formula), &setup(Evidence::Stream, true)).unwrap();
    let (answer, keep) = (engine.run(&mut Budget::unlimited()).unwrap(), Default::default());
    let mut follower = certify::Follower::new(formula, &Default::default(), &answer, keep).unwrap();
    let empty = engine.into_evidence().1.unwrap()(&mut |batch| follower.follow(&batch).unwrap());
    follower.conclude(empty).unwrap().outer_move().unwrap().to_vec()
}

#[test]
fn journals_of_random_formulas_are_confirmed() {
    let mut true_count = 0;
    for seed in 0..2000 {
        let formula = testkit::random_formula(seed);
        let answer = solve_and_confirm(&formula);
        assert_eq!(answer.winner, testkit::winner(&formula), "seed {seed}");
        assert!(
            testkit::outer_move_wins(&formula, answer.winner, &answer.outer_move),
            "seed {seed}"
        );
        let streamed = streamed_outer_move(&formula, start);
        assert!(testkit::outer_move_wins(&formula, answer.winner, &streamed), "seed {seed}");
        true_count += usize::from(answer.winner == Player::Exists);
    }
    assert!((500..1500).contains(&true_count));
}
