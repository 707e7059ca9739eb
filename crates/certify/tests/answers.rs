//! The steps of a synthesis, and the trace of a known outer move, each on its own.

use check::strategy::Validation;
use check::synthesis::Claim;
use engines::{Evidence, Setup, cegar};
use formula::{Formula, Lemma, Level, Matrix, Player, Prefix};
use qedbf_certify::synthesis::{Sides, of_true_cnf};
use qedbf_certify::{Prover, strategy};
use simplify::preprocess::{Techniques, play_outer_move, preprocess};
use simplify::{Route, Stage, projection};
use std::sync::Arc;
use support::{Budget, View};

fn assert_strategy_wins(formula: &Formula, (mut prover, empty): (Prover, Lemma)) {
    prover.conclude(empty).unwrap();
    let mut compiled = strategy::compile(formula, &prover, empty).unwrap();
    let validation = Validation::new(formula, compiled.strategy()).unwrap();
    let mut checker = validation.checker();
    compiled.prove(&validation, &mut checker).unwrap();
    checker.finish().unwrap();
}

fn random_claim(seed: u64) -> Claim {
    let mut given = testkit::random_formula(seed);
    given.prefix =
        Prefix::new(given.prefix.vars().map(|it| Level(1 + u32::from(it.index() > 2))).collect());
    Claim::new(&given).unwrap()
}

#[test]
fn every_way_to_remove_outputs_gives_functions() {
    let mut uses = [0; 7];
    for seed in 0..900 {
        let claim = random_claim(seed);
        let mut prover = Prover::new(&claim.formula, Player::Exists, true);
        let mut sides = Sides::new(&mut prover, &claim, None).unwrap();
        let (mut view, budget) = (View::of_formula(&claim.specification), &mut Budget::unlimited());
        let outputs = Vec::from_iter(view.prefix.vars_of(Player::Exists));
        let mut kind = seed as usize / 3 % 7;
        while !projection::open_outputs(&view).is_empty() {
            let found = match kind {
                0 => projection::define(&view, budget),
                1 => projection::fix_unates(&view, &mut 0, budget),
                2 => projection::sweep(&view, budget),
                3 => projection::assume_guards(&view),
                4 => projection::drop_trivial_inputs(&view),
                5 => projection::drop_implied_conjuncts(&view, budget),
                _ => projection::eliminate(&view, budget),
            };
            if let Some((step, next)) = found {
                sides.follow(&mut prover, &outputs, &step).unwrap();
                (view, uses[kind]) = (next, uses[kind] + 1);
            }
            kind = (kind + 1) % 7;
        }
        let empty = sides.clash(&mut prover).unwrap();
        assert_strategy_wins(&claim.formula, (prover, empty));
    }
    assert!(uses.iter().all(|&count| count > 10), "{uses:?}");
}

#[test]
fn a_winning_outer_move_can_be_played_first() {
    let setup = Setup { evidence: Evidence::Strategy, seed: 0, calculus: None, runs_alone: true };
    let solve = |view| {
        let mut engine = cegar::start(view, &setup, cegar::Options::EXPAND);
        (engine.run(&mut Budget::unlimited()).unwrap(), engine.into_workbench())
    };
    let mut wins = [0; 2];
    for formula in (0..900).map(testkit::random_formula) {
        let (Matrix::Cnf(cnf), (first, _)) = (&formula.matrix, solve(View::of_formula(&formula)))
        else {
            continue;
        };
        let played = play_outer_move(&formula.prefix, cnf, &first.outer_move);
        let route = Route::default().then(Stage::Preprocess(Arc::new(played)));
        let (answer, workbench) = solve(route.view(&formula));
        assert_eq!(answer.winner, testkit::winner(&formula));
        assert_strategy_wins(
            &formula,
            qedbf_certify::confirm(&formula, &route, &workbench, &answer, true).unwrap(),
        );
        wins[usize::from(answer.winner.goal())] += usize::from(!first.outer_move.is_empty());
    }
    assert!(wins.iter().all(|&count| count > 20), "{wins:?}");
}

#[test]
fn a_true_cnf_proves_its_claim_after_preprocessing() {
    let setup = Setup { evidence: Evidence::Strategy, seed: 0, calculus: None, runs_alone: true };
    let mut proved = 0;
    for seed in 0..300 {
        let claim = random_claim(seed);
        let (specification, budget) = (&claim.specification, &mut Budget::unlimited());
        let Matrix::Cnf(cnf) = &specification.matrix else { continue };
        let result = preprocess(&specification.prefix, cnf, Techniques::ALL, budget);
        let route = Route::default().then(Stage::Preprocess(Arc::new(result)));
        let mut engine = cegar::start(route.view(specification), &setup, cegar::Options::EXPAND);
        let (answer, workbench) = (engine.run(budget).unwrap(), engine.into_workbench());
        if answer.winner == Player::Exists {
            let mut prover = Prover::new(&claim.formula, Player::Exists, true);
            let empty = of_true_cnf(&mut prover, &claim, &route, &workbench, &answer).unwrap();
            assert_strategy_wins(&claim.formula, (prover, empty));
            proved += 1;
        }
    }
    assert!(proved > 20, "{proved}");
}
