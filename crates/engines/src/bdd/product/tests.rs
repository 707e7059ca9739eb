use super::*;
use check::strategy::Validation;
use fastrand::Rng;
use formula::{Circuit, Formula, GateKind, Level, Prefix, Var};

/// Solves in short turns. The kernel confirms the journal, and the strategy that is drawn from it.
fn solve_and_confirm(formula: &Formula) -> Option<(Answer, u64)> {
    let setup = Setup { evidence: Evidence::Strategy, seed: 0, calculus: None, runs_alone: false };
    let mut engine = start(View::of_formula(formula), &setup)?;
    let answer = loop {
        match engine.run(&mut Budget::new(200, StopFlag::default())) {
            Err(Stop::OutOfTicks) => {}
            result => break result.unwrap(),
        }
    };
    let decided_states = engine.statistics()[2].1;
    let bench = engine.into_workbench();
    let (mut prover, empty) = certify::confirm_plain(formula, &bench, &answer, true).unwrap();
    assert_eq!(prover.conclude(empty).unwrap().outer_move().unwrap(), answer.outer_move);
    let mut compiled = certify::strategy::compile(formula, &prover, empty).unwrap();
    let validation = Validation::new(formula, compiled.strategy()).unwrap();
    let mut checker = validation.checker();
    compiled.prove(&validation, &mut checker).unwrap();
    checker.finish().unwrap();
    Some((answer, decided_states))
}

/// Checks the answers against brute force, and counts by answer those that needed a search.
fn searched_games(formulas: impl Iterator<Item = Formula>) -> [usize; 2] {
    let mut searched = [0, 0];
    for (seed, formula) in formulas.enumerate() {
        let Some((answer, decided_states)) = solve_and_confirm(&formula) else { continue };
        assert_eq!(answer.winner, testkit::winner(&formula), "seed {seed}");
        assert!(
            testkit::outer_move_wins(&formula, answer.winner, &answer.outer_move),
            "seed {seed}"
        );
        let streamed = crate::bdd::tests::streamed_outer_move(&formula, start);
        assert!(testkit::outer_move_wins(&formula, answer.winner, &streamed));
        searched[usize::from(answer.winner.goal())] += usize::from(decided_states > 1);
    }
    searched
}

#[test]
fn random_formulas_agree_with_brute_force() {
    let searched = searched_games((0..6000).map(testkit::random_formula));
    assert!(searched.iter().all(|&count| count > 30), "{searched:?}");
}

/// A random rule passes the state of the selected square through each move.
fn random_game(seed: u64) -> Formula {
    let rng = &mut Rng::with_seed(seed);
    let (first, move_count) = (rng.u32(0..2), rng.u32(2..=4));
    let selector_level = Level(first + move_count).round_up_to(Player::Forall);
    let mut levels: Vec<Level> =
        (0..2 * move_count).map(|index| Level(first + index / 2)).collect();
    levels.extend([selector_level; 2]);
    levels.extend((0..move_count).map(|_| Level(selector_level.0 + 1)));
    let mut circuit = Circuit::new(levels.len());
    let lit = |rng: &mut Rng, index: u32| Var::new(index as usize).lit(rng.bool());
    let mut rules = Vec::new();
    for step in 0..move_count {
        let [state, next] = [step.max(1) - 1, step].map(|at| lit(rng, 2 * move_count + 2 + at));
        let [selector, played, other] = [2 * move_count, 2 * step, 2 * step].map(|start| {
            let index = start + rng.u32(0..2);
            lit(rng, index)
        });
        let changes = circuit.push(GateKind::And, &[selector, played]);
        let value = circuit.push(GateKind::Ite, &[changes, other, state]);
        let follows = circuit.push(GateKind::Xor, &[value, next]);
        let stray = rng.u32(..levels.len() as u32);
        rules.push(circuit.push(GateKind::Or, &[follows, lit(rng, stray)]));
    }
    for _ in 0..2 {
        let [a, b, c] = [(); 3].map(|()| rng.u32(..levels.len() as u32));
        rules.push(circuit.push(GateKind::Or, &[a, b, c].map(|index| lit(rng, index))));
    }
    circuit.output = circuit.push(GateKind::And, &rules);
    Formula::numbered(Prefix::new(levels), formula::Matrix::Circuit(circuit))
}

#[test]
fn random_games_agree_with_brute_force() {
    let searched = searched_games((0..1500).map(random_game));
    assert!(searched.iter().all(|&count| count > 100), "{searched:?}");
}

#[test]
fn the_proof_leaves_out_the_states_behind_moves_that_failed() {
    let mut smaller = 0;
    for view in (0..300).map(|seed| View::of_formula(&random_game(seed))) {
        let cone = view.aig.cone([view.root]);
        let layout = Layout::of(&view, &cone, Placement::Early).unwrap();
        let mut builder = Builder::new(&view, cone, layout);
        let root = builder.build(&view, &mut Budget::unlimited()).unwrap();
        let (states, start) = States::new(root, &builder.layout, &mut builder.manager);
        let mut game = Game::new(states, start, &builder.layout);
        let winner = game.run(&builder.layout, usize::MAX, &mut Budget::unlimited()).unwrap();
        let count = game.states_in_proof(&builder.layout, winner);
        assert!(count <= game.visits && (count == 0) == start.is_constant());
        smaller += usize::from(count < game.visits);
    }
    assert!(smaller > 10, "{smaller}");
}
