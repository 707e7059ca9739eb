//! The interpolating engine against brute force, with the kernel checking each strategy.

use check::strategy::Validation;
use formula::{Cnf, Formula, Level, Matrix, Player, Prefix, Var};
use qedbf_engines::{Counter, Stop, interpolation};
use support::{Budget, View};

/// The winner and the number of resolutions, or `None` if the engine does not suit or gives up.
fn solve(formula: &Formula) -> Option<(Player, u64)> {
    let mut engine = interpolation::start(View::of_formula(formula))?;
    let answer = loop {
        match engine.run(&mut Budget::new(500, Default::default())) {
            Ok(answer) => break answer,
            Err(Stop::OutOfTicks) => {}
            Err(_) => return None,
        }
    };
    let statistics = engine.statistics();
    let bench = engine.into_workbench();
    let (mut prover, empty) = certify::confirm_plain(formula, &bench, &answer, true).unwrap();
    prover.conclude(empty).unwrap();
    let mut compiled = certify::strategy::compile(formula, &prover, empty).unwrap();
    let validation = Validation::new(formula, compiled.strategy()).unwrap();
    let mut checker = validation.checker();
    compiled.prove(&validation, &mut checker).unwrap();
    assert_eq!(checker.finish().unwrap().winner(), answer.winner);
    Some((answer.winner, statistics.iter().find(|it| it.0 == Counter::Resolutions)?.1))
}

#[test]
fn it_wins_just_where_the_second_player_does() {
    let mut wins = [0, 0];
    for seed in 0..9000 {
        let formula = testkit::random_formula(seed);
        if interpolation::start(View::of_formula(&formula)).is_some() {
            let (second, winner) =
                (formula.prefix.blocks()[1].level.player(), testkit::winner(&formula));
            assert_eq!(
                solve(&formula).map(|it| it.0),
                Some(winner).filter(|&it| it == second),
                "seed {seed}"
            );
            wins[usize::from(winner.goal())] += usize::from(winner == second);
        }
    }
    assert!(wins.iter().all(|&count| count > 300), "{wins:?}");
}

/// These are too large for brute force, so that their refutations mix the copies in long chains.
#[test]
fn long_refutations_give_strategies_that_the_kernel_accepts() {
    let mut resolutions = 0;
    for seed in 0..12 {
        let (rng, mut cnf) = (&mut fastrand::Rng::with_seed(seed), Cnf::default());
        let existentials = [(0, 60), (2, 10), (4, 10)].into_iter();
        let levels =
            existentials.chain([(1, 2), (3, 2)]).flat_map(|(at, count)| vec![Level(at); count]);
        for _ in 0..400 {
            (0..3).for_each(|_| cnf.push_item(Var::new(rng.usize(..80)).lit(rng.bool())));
            cnf.push_item(Var::new(rng.usize(80..84)).lit(rng.bool()));
            cnf.close();
        }
        let formula = Formula::numbered(Prefix::new(levels.collect()), Matrix::Cnf(cnf));
        resolutions += solve(&formula).map_or(0, |it| it.1);
    }
    assert!(resolutions > 3000, "{resolutions}");
}
