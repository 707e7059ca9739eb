//! Each simplification, alone and combined, keeps the answer, and its way back passes the kernel.

use check::derivation::check_file;
use check::strategy::Validation;
use engines::{Evidence, Setup, cegar};
use fastrand::Rng;
use formats::aiger::Encoding;
use formula::{Circuit, Formula, GateKind, Level, Matrix, Player, Prefix, Var};
use qedbf_certify::Keep;
use simplify::preprocess::{Preprocessed, Technique, Techniques, peel, preprocess};
use simplify::{Route, Stage, contexts, gates, guards, sweep};
use std::sync::Arc;
use support::Budget;

fn preprocess_again(route: Route, formula: &Formula, techniques: Techniques, ticks: u64) -> Route {
    let (prefix, cnf) = route.clauses(formula).unwrap();
    let result = preprocess(&prefix, &cnf, techniques, &mut Budget::new(ticks, Default::default()));
    route.then(Stage::Preprocess(Arc::new(result)))
}

fn preprocessed(formula: &Formula, techniques: Techniques, ticks: u64) -> Route {
    preprocess_again(Route::default(), formula, techniques, ticks)
}

fn results(route: &Route) -> impl Iterator<Item = &Arc<Preprocessed>> {
    route.stages().iter().filter_map(|stage| match stage {
        Stage::Preprocess(result) => Some(result),
        _ => None,
    })
}

fn uses(route: &Route, technique: Technique) -> u64 {
    results(route).map(|result| result.uses[technique as usize]).sum()
}

/// Solves the view, and checks the answer, both outer moves and, where there is one, the strategy.
fn check_route(formula: &Formula, route: &Route, seed: u64) -> Player {
    let setup = Setup { evidence: Evidence::Strategy, seed, calculus: None, runs_alone: true };
    let mut engine = cegar::start(route.view(formula), &setup, cegar::Options::EXPAND);
    let answer = engine.run(&mut Budget::unlimited()).unwrap();
    let winner = testkit::winner(formula);
    assert_eq!(answer.winner, winner, "seed {seed}");
    let outer_move = route.extend_outer_move(formula, winner, &answer.outer_move);
    assert!(testkit::outer_move_wins(formula, winner, &outer_move), "seed {seed}");

    let bench = engine.into_workbench();
    let keep = Keep { proof: true, ..Keep::default() };
    let (mut prover, empty) =
        qedbf_certify::confirm(formula, route, &bench, &answer, keep).unwrap();
    let mut proof = Vec::new();
    let verdict = prover.write_proof(empty, &mut proof, Encoding::Binary).unwrap();
    assert_eq!(check_file(formula, &mut &proof[..]).unwrap(), verdict);
    let (mut prover, empty) =
        qedbf_certify::confirm(formula, route, &bench, &answer, false).unwrap();
    assert_eq!(prover.conclude(empty), Ok(verdict));

    let confirmed = qedbf_certify::confirm(formula, route, &bench, &answer, true);
    let (mut prover, empty) = confirmed.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    assert!(testkit::outer_move_wins(
        formula,
        winner,
        prover.conclude(empty).unwrap().outer_move().unwrap()
    ));
    if winner == Player::Exists || uses(route, Technique::Expansion) == 0 {
        let compiled = qedbf_certify::strategy::compile(formula, &prover, empty);
        let mut compiled = compiled.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let validation = Validation::new(formula, compiled.strategy()).unwrap();
        let mut checker = validation.checker();
        compiled.prove(&validation, &mut checker).unwrap_or_else(|it| panic!("seed {seed}: {it}"));
        checker.finish().unwrap();
    }
    winner
}

#[test]
fn each_clause_technique_fires_alone_on_both_answers() {
    for (technique, name) in Technique::ALL {
        let mut wins = [0, 0];
        for seed in 0..1200 {
            let formula = testkit::random_formula(seed);
            let route = preprocessed(&formula, Techniques::NONE.with(technique), u64::MAX);
            if uses(&route, technique) > 0 {
                wins[usize::from(check_route(&formula, &route, seed).goal())] += 1;
            }
        }
        assert!(wins[0] >= 10 && wins[1] >= 10, "{name}: {wins:?}");
    }
}

#[test]
fn random_combinations_of_stages_keep_the_answer() {
    let rng = &mut Rng::with_seed(3);
    let mut decided = [0, 0];
    for seed in 0..8000 {
        let formula = testkit::random_formula(seed);
        let mut route = Route::default();
        for _ in 0..rng.u8(1..=3) {
            let share = rng.u8(..) / rng.u8(1..=3);
            let chosen = Technique::ALL.into_iter().filter(|_| rng.u8(..) <= share);
            let techniques = chosen.fold(Techniques::NONE, |set, entry| set.with(entry.0));
            let ticks = if rng.bool() { u64::MAX } else { rng.u64(..3000) };
            route = preprocess_again(route, &formula, techniques, ticks);
        }
        let (result, budget) = (results(&route).last().unwrap().clone(), &mut Budget::unlimited());
        if rng.bool() {
            let gates =
                gates::reconstruct(&result.prefix, &result.cnf, &Default::default(), budget);
            route = route.then(Stage::Gates(Arc::new(gates)));
        }
        for _ in 0..rng.u8(..3) {
            let sweep = sweep::sweep(route.view(&formula), true, budget);
            route = route.then(Stage::Sweep(Arc::new(sweep)));
        }
        let winner = check_route(&formula, &route, seed);
        decided[usize::from(winner.goal())] += usize::from(result.winner() == Some(winner));
    }
    assert!(decided.iter().all(|count| (500..3900).contains(count)), "{decided:?}");
}

#[test]
fn peeling_keeps_the_answer() {
    let mut decided = [0, 0];
    for seed in 0..3000 {
        let formula = testkit::random_formula(seed);
        let (prefix, cnf) = formula.clausal_form();
        let result = Arc::new(peel(&prefix, &cnf, Techniques::ALL, &mut Budget::unlimited()));
        let winner =
            check_route(&formula, &Route::default().then(Stage::Preprocess(result.clone())), seed);
        decided[usize::from(winner.goal())] += usize::from(result.winner().is_some());
    }
    assert!(decided.iter().all(|&count| count > 500), "{decided:?}");
}

/// Random clauses in two steps, each under its own guard. The first guard mostly implies the second.
fn guarded_cnf(seed: u64) -> Formula {
    let (rng, plain) = (&mut Rng::with_seed(seed), testkit::random_gate_cnf(seed));
    let (prefix, clauses) = plain.clausal_form();
    let mut levels = prefix.levels().to_vec();
    let guards = [0, 1].map(|at| Var::new(levels.len() + at).lit(rng.bool()));
    levels.extend([0, 2 * rng.u32(..3)].map(Level));
    let mut cnf = formula::Cnf::default();
    for (index, clause) in clauses.iter().enumerate() {
        let guard = (rng.u8(..30) > 0).then_some(guards[2 * index / clauses.len()]);
        cnf.push(&Vec::from_iter(clause.iter().copied().chain(guard)));
    }
    cnf.push(&[guards[0].negate_if(rng.u8(..8) > 0), guards[1]]);
    cnf.push(&[!guards[1], Var::new(rng.usize(..prefix.var_count())).lit(rng.bool())]);
    Formula::numbered(Prefix::new(levels), Matrix::Cnf(cnf))
}

#[test]
fn pins_keep_the_answer_and_uncover_guarded_gates() {
    let (mut wins, mut defined) = ([0, 0], [0, 0]);
    for seed in 0..6000 {
        let formula = guarded_cnf(seed);
        let mut route = Route::default();
        if seed % 3 == 0 {
            route =
                preprocessed(&formula, Techniques::NONE.with(Technique::PureLiterals), u64::MAX);
        }
        let (prefix, cnf) = route.clauses(&formula).unwrap();
        let spared = prefix.vars().filter(|var| seed % 4 == 0 && var.index() % 2 == 0).collect();
        let Some(pinned) = guards::pin(&prefix, &cnf, &spared).map(Arc::new) else { continue };
        let options =
            gates::Options { interpolation_ticks: seed % 2 * 100_000, ..Default::default() };
        let [before, after] = [&*cnf, &pinned.cnf]
            .map(|cnf| gates::reconstruct(&prefix, cnf, &options, &mut Budget::unlimited()));
        for (sum, found) in defined.iter_mut().zip([&before, &after]) {
            *sum += found.defined_count() - found.count(gates::Kind::OneSided);
        }
        route = route.then(Stage::Guards(pinned));
        if seed % 5 > 0 {
            route = route.then(Stage::Gates(Arc::new(after)));
        }
        wins[usize::from(check_route(&formula, &route, seed).goal())] += 1;
    }
    assert!(
        wins.iter().all(|&count| count > 200) && defined[1] > defined[0],
        "{wins:?} {defined:?}"
    );
}

/// The state `x` may only grow, which the first guard lifts. Its other clauses have the second.
#[test]
fn a_pin_takes_the_better_guard_of_one_sign() {
    let mut clauses = vec![vec![-1, 2], vec![1, -3, 4], vec![2, -4, 3]];
    clauses.extend(
        (5..10).flat_map(|var| {
            [[1, var, 3], [1, -var, -3], [2, var, -3], [2, -var, 3]].map(Vec::from)
        }),
    );
    let clauses = Vec::from_iter(clauses.iter().map(Vec::as_slice));
    let formula = testkit::cnf(&[0, 0, 1, 2, 2, 2, 2, 2, 2], &clauses);
    let (prefix, cnf) = formula.clausal_form();
    let pinned = guards::pin(&prefix, &cnf, &Default::default()).unwrap();
    let pin = pinned.pins.iter().find(|pin| pin.pivot.var() == Var::new(3)).unwrap();
    assert_eq!([pin.pivot, pin.guard].map(|lit| lit.to_dimacs()), [4, 2]);
    check_route(&formula, &Route::default().then(Stage::Guards(pinned.into())), 0);
}

/// Random clauses with gates, in parts. Each later part lies within a disjunct of the one before.
fn nested_cnf(seed: u64) -> Formula {
    let (rng, plain) = (&mut Rng::with_seed(seed), testkit::random_gate_cnf(seed));
    let (prefix, clauses) = plain.clausal_form();
    let (mut levels, mut cnf) = (prefix.levels().to_vec(), formula::Cnf::default());
    let mut context = Vec::new();
    for (index, clause) in clauses.iter().enumerate() {
        if context.len() < 3 && (index == 0 || rng.usize(..clauses.len()) < 3) {
            let selector = Var::new(levels.len()).lit(rng.bool());
            levels.push(Level(if rng.u8(..4) > 0 { 0 } else { rng.u32(..4) }));
            let other =
                rng.bool().then(|| Var::new(rng.usize(..prefix.var_count())).lit(rng.bool()));
            cnf.push(&Vec::from_iter(context.iter().copied().chain([selector]).chain(other)));
            context.push(!selector);
        }
        let mut lits = Vec::from_iter(context.iter().copied().filter(|_| rng.u8(..60) > 0));
        lits.extend(clause);
        rng.shuffle(&mut lits);
        cnf.push(&lits);
    }
    Formula::numbered(Prefix::new(levels), Matrix::Cnf(cnf))
}

#[test]
fn stripping_contexts_keeps_the_answer_and_uncovers_gates() {
    let (mut freed, mut selectors, mut defined) = ([0, 0], [0, 0], [0, 0]);
    for seed in 0..8000 {
        let formula = match seed % 4 {
            0 => guarded_cnf(seed),
            1 => testkit::random_formula(seed),
            _ => nested_cnf(seed),
        };
        let (mut route, budget) = (Route::default(), &mut Budget::unlimited());
        if seed % 5 == 0 {
            route = preprocessed(&formula, Techniques::NONE.with(Technique::Units), u64::MAX);
        }
        if seed % 3 == 0 {
            let (prefix, cnf) = route.clauses(&formula).unwrap();
            let spared = prefix.vars().filter(|var| var.index() % 3 > 0).collect();
            let pinned = guards::pin(&prefix, &cnf, &spared).map(|it| Stage::Guards(it.into()));
            route = pinned.into_iter().fold(route, Route::then);
        }
        let (prefix, cnf) = route.clauses(&formula).unwrap();
        let Some(stripped) = contexts::strip(&prefix, &cnf, cnf.items().len(), budget) else {
            continue;
        };
        let [before, after] = [&*cnf, &stripped.cnf]
            .map(|cnf| gates::reconstruct(&prefix, cnf, &Default::default(), budget));
        defined = [defined[0] + before.defined_count(), defined[1] + after.defined_count()];
        let counts = [stripped.definitions.len(), stripped.selectors.len()];
        route = route.then(Stage::Contexts(Arc::new(stripped)));
        if seed % 7 > 1 {
            route = route.then(Stage::Gates(Arc::new(after)));
        }
        let answer = usize::from(check_route(&formula, &route, seed).goal());
        freed[answer] += usize::from(counts[0] > 0);
        selectors[answer] += usize::from(counts[1] > 0);
    }
    assert!(
        freed.iter().chain(&selectors).all(|&count| count > 200) && defined[1] > defined[0],
        "{freed:?} {selectors:?} {defined:?}"
    );
}

#[test]
fn a_last_effort_that_only_bloats_is_taken_back() {
    // Eliminating 14 trades 12 clauses for 36, which only the last effort tries. 15 has too many.
    let with_14 = (1..=12).map(|var| vec![var, 13, if var <= 6 { 14 } else { -14 }, 15]);
    let pairs = (1..=12).flat_map(|a| (1..a).map(move |b| vec![a, b, 13, -15]));
    let clauses: Vec<Vec<i32>> = with_14.chain(pairs).collect();
    let clauses: Vec<&[i32]> = clauses.iter().map(Vec::as_slice).collect();
    for (outer_level, winner) in [(0, Player::Exists), (1, Player::Forall)] {
        let formula = testkit::cnf(&[&[outer_level; 12][..], &[1, 2, 2]].concat(), &clauses);
        let route = preprocessed(&formula, Techniques::NONE.with(Technique::Elimination), u64::MAX);
        let result = results(&route).next().unwrap();
        assert_eq!([result.cnf.len(), result.clauses.len()], [clauses.len(); 2]);
        assert_eq!((result.steps.len(), uses(&route, Technique::Elimination)), (0, 0));
        assert_eq!(check_route(&formula, &route, 0), winner);
    }
}

#[test]
fn sweeping_merges_gates_and_fixes_inputs_of_both_players_on_both_answers() {
    let (mut merged, mut fixed) = ([0, 0], [0; 4]);
    for seed in 0..9000 {
        let formula = testkit::random_formula(seed);
        let swept =
            Arc::new(sweep::sweep(Route::default().view(&formula), true, &mut Budget::unlimited()));
        let route = Route::default().then(Stage::Sweep(swept.clone()));
        let answer = usize::from(check_route(&formula, &route, seed).goal());
        merged[answer] += usize::from(swept.merged_gates > 0);
        for lit in swept.constants.iter().filter(|_| !swept.view.root.is_constant()) {
            fixed[2 * answer + usize::from(formula.prefix.is_existential(lit.var()))] += 1;
        }
    }
    assert!(merged.iter().chain(&fixed).all(|&count| count > 100), "{merged:?} {fixed:?}");
}

/// Each of many conjuncts compares two ways to write the parity of its own three inputs.
#[test]
fn merges_pay_for_sweeping_many_independent_parts() {
    const PARTS: usize = 1000;
    let (mut circuit, mut conjuncts) = (Circuit::new(3 * PARTS), Vec::new());
    for part in 0..PARTS {
        let [a, b, c] = [0, 1, 2].map(|offset| Var::new(3 * part + offset).positive());
        let mut xor = |x, y| circuit.push(GateKind::Xor, &[x, y]);
        let [left, right] = [xor(a, b), xor(b, c)];
        let [left, right] = [xor(left, c), xor(a, right)];
        conjuncts.push(!xor(left, right));
    }
    circuit.output = circuit.push(GateKind::And, &conjuncts);
    let prefix = Prefix::new(vec![Level(1); 3 * PARTS]);
    let formula = Formula::numbered(prefix, Matrix::Circuit(circuit));
    let budget = &mut Budget::new(150_000, Default::default());
    let swept = sweep::sweep(Route::default().view(&formula), true, budget);
    assert!(budget.is_spent() && swept.view.root == formula::Edge::TRUE, "{}", swept.merged_gates);

    let route = Route::default().then(Stage::Sweep(Arc::new(swept)));
    let setup = Setup { evidence: Evidence::Journal, seed: 0, calculus: None, runs_alone: true };
    let mut engine = cegar::start(route.view(&formula), &setup, cegar::Options::EXPAND);
    let answer = engine.run(&mut Budget::unlimited()).unwrap();
    let confirmed =
        qedbf_certify::confirm(&formula, &route, &engine.into_workbench(), &answer, false);
    let (mut prover, empty) = confirmed.unwrap();
    prover.conclude(empty).unwrap();
}

/// Each step's control also feeds the state, so it is neither pure nor forced.
#[test]
fn constants_that_always_win_decide_an_unrolling() {
    const STEPS: usize = 5;
    for owner in [Player::Exists, Player::Forall] {
        let level = |index| Level(u32::from(owner == Player::Forall) + u32::from(index >= STEPS));
        let mut circuit = Circuit::new(2 * STEPS);
        let (mut state, mut safe) = (Var::new(STEPS).positive(), Vec::new());
        for step in 0..STEPS {
            let [control, noise] = [step, STEPS + step].map(|index| Var::new(index).positive());
            let driven = circuit.push(GateKind::Xor, &[state, control]);
            state = circuit.push(GateKind::Xor, &[driven, noise]);
            safe.push(circuit.push(GateKind::Or, &[state, control.negate_if(step % 2 == 1)]));
        }
        circuit.output = circuit.push(GateKind::And, &safe).negate_if(!owner.goal());
        let prefix = Prefix::new((0..2 * STEPS).map(level).collect());
        let formula = Formula::numbered(prefix, Matrix::Circuit(circuit));
        let swept = sweep::sweep(Route::default().view(&formula), true, &mut Budget::unlimited());
        assert!(swept.view.root.is_constant() && swept.merged_gates == 0);
        let route = Route::default().then(Stage::Sweep(Arc::new(swept)));
        assert_eq!(check_route(&formula, &route, 0), owner);
    }
}

#[test]
fn every_set_of_techniques_comes_to_an_end() {
    const TICKS: u64 = 5_000_000;
    for bits in 0..1 << Technique::ALL.len() {
        let chosen = Technique::ALL.into_iter().filter(|entry| bits >> entry.0 as u64 & 1 == 1);
        let techniques = chosen.fold(Techniques::NONE, |set, entry| set.with(entry.0));
        // In formula 2574, a failed literal is found again unless its unit clause is used up.
        for seed in [2574, bits] {
            let formula = testkit::random_formula(seed);
            let (prefix, cnf) = formula.clausal_form();
            let budget = &mut Budget::new(TICKS, Default::default());
            preprocess(&prefix, &cnf, techniques, budget);
            assert!(!budget.is_spent(), "seed {seed}, techniques {bits:b}");
        }
    }
}
