use super::{Decisions, start_with};
use crate::{Calculus, Evidence, Setup};
use fastrand::Rng;
use formula::{Cnf, Formula, Level, Matrix, Player, Prefix, Var};
use support::{Budget, StopFlag, View};

const CALCULI: [Option<Calculus>; 4] =
    [None, Some(Calculus::Q), Some(Calculus::Qu), Some(Calculus::LongDistance)];
const DECISIONS: [Decisions; 2] = [Decisions::InPrefixOrder, Decisions::ByLearnedDependencies];

/// Solves in many short runs, has the kernel check the journal, and returns its verdict.
fn solve(formula: &Formula, calculus: Option<Calculus>, decisions: Decisions) -> check::Verdict {
    let setup = Setup { evidence: Evidence::Strategy, seed: 0, calculus, runs_alone: true };
    let mut engine = start_with(View::of_formula(formula), &setup, decisions);
    let run = |_| engine.run(&mut Budget::new(200, StopFlag::default())).ok();
    let answer = (0..).find_map(run).unwrap();
    let workbench = engine.into_workbench();
    let (mut prover, empty) = certify::confirm_plain(formula, &workbench, &answer, false).unwrap();
    let verdict = prover.conclude(empty).unwrap();
    assert_eq!(verdict.outer_move().unwrap(), answer.outer_move);
    verdict
}

#[test]
fn agrees_with_brute_force_in_every_calculus() {
    for seed in 0..1500 {
        let formula = testkit::random_formula(seed);
        let winner = testkit::winner(&formula);
        for (calculus, decisions) in CALCULI.into_iter().flat_map(|c| DECISIONS.map(|d| (c, d))) {
            let verdict = solve(&formula, calculus, decisions);
            assert_eq!(verdict.winner(), winner, "seed {seed}");
            assert!(
                testkit::outer_move_wins(&formula, winner, verdict.outer_move().unwrap()),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn finds_the_outer_move_without_evidence() {
    let setup = Setup { evidence: Evidence::None, seed: 7, calculus: None, runs_alone: true };
    for seed in 0..1500 {
        let formula = testkit::random_formula(seed);
        let mut engine = start_with(View::of_formula(&formula), &setup, Decisions::InPrefixOrder);
        let answer = engine.run(&mut Budget::unlimited()).unwrap();
        assert!(
            testkit::outer_move_wins(&formula, answer.winner, &answer.outer_move),
            "seed {seed}"
        );
    }
}

/// Too large for brute force, and large enough for merges, restarts and forgetting.
fn layered_formula(seed: u64) -> Formula {
    let rng = &mut Rng::with_seed(seed);
    let (blocks, size) = (rng.usize(2..=4) * 2, rng.usize(5..=9));
    let first = rng.usize(0..=1);
    let levels = (first * size..(blocks + 1) * size).map(|index| Level((index / size) as u32));
    let prefix = Prefix::new(levels.collect());
    let (own, opposed): (Vec<Var>, Vec<Var>) =
        prefix.vars().partition(|&var| prefix.is_existential(var));
    let mut cnf = Cnf::default();
    for _ in 0..own.len() * rng.usize(30..70) / 10 {
        for vars in [&own, &own, &own, &opposed, if rng.bool() { &own } else { &opposed }] {
            cnf.push_item(vars[rng.usize(..vars.len())].lit(rng.bool()));
        }
        cnf.close();
    }
    Formula::numbered(prefix, Matrix::Cnf(cnf))
}

#[test]
fn the_kernel_accepts_longer_searches() {
    let mut true_count = 0;
    for seed in 0..80 {
        let decisions = DECISIONS[seed as usize / 4 % 2];
        let verdict = solve(&layered_formula(seed), CALCULI[seed as usize % 4], decisions);
        true_count += usize::from(verdict.winner() == Player::Exists);
    }
    assert!((5..75).contains(&true_count), "{true_count} formulas are true");
}
