//! The `abstract` and `expand` engines against brute force, with the kernel checking each journal.

use formula::{Circuit, Formula, GateKind, Level, Lit, Matrix, Player, Prefix, Var};
use qedbf_engines::cegar::{self, Board, Expansion, Options, Seat};
use qedbf_engines::{Counter, Engine, Evidence, Setup, Stop};
use sat::{Backend, First};
use std::collections::HashMap;
use support::{Budget, View};

/// The winner that the kernel confirms, and the engine's counters.
type Solved = (Player, HashMap<Counter, u64>);

fn setup(evidence: Evidence) -> Setup {
    Setup { evidence, seed: 0, calculus: None, runs_alone: true }
}

fn solve(formula: &Formula, options: Options, evidence: Evidence) -> Solved {
    finish(formula, cegar::start(View::of_formula(formula), &setup(evidence), options), evidence)
}

fn solve_forcing(formula: &Formula, options: Options, evidence: Evidence) -> Option<Solved> {
    let seat = Seat { board: &Board::default(), lane: 0 };
    let engine = cegar::start_forcing(View::of_formula(formula), &setup(evidence), options, seat)?;
    Some(finish(formula, engine, evidence))
}

fn finish(formula: &Formula, mut engine: Box<dyn Engine>, evidence: Evidence) -> Solved {
    let answer = loop {
        match engine.run(&mut Budget::new(2000, Default::default())) {
            Ok(answer) => break answer,
            Err(stop) => assert!(
                stop == Stop::OutOfTicks && engine.statistics()[0].1 < 20_000_000,
                "{:?}",
                engine.statistics()
            ),
        }
    };
    let statistics = engine.statistics().into_iter().collect();
    if formula.prefix.var_count() <= 16 {
        assert!(testkit::outer_move_wins(formula, answer.winner, &answer.outer_move));
    }
    if evidence != Evidence::None {
        let bench = engine.into_workbench();
        assert!(evidence == Evidence::Journal || bench.journal.copies().is_empty());
        let (mut prover, empty) = certify::confirm_plain(formula, &bench, &answer, false).unwrap();
        assert_eq!(prover.conclude(empty).unwrap().outer_move().unwrap(), answer.outer_move);
    }
    (answer.winner, statistics)
}

fn random_options(rng: &mut fastrand::Rng) -> Options {
    Options {
        expansion: [Expansion::Never, Expansion::Innermost, Expansion::Recursive][rng.usize(..3)],
        cofactors: rng.bool(),
        looks_ahead: rng.bool(),
        learns_functions: rng.bool(),
        shares_gates: rng.bool(),
        first: if rng.bool() { First::Inputs } else { First::Newest },
        patience: rng.u64(..3),
        backend: if rng.u8(..10) == 0 { Backend::Cadical } else { Backend::Both },
    }
}

#[test]
fn all_options_agree_with_brute_force() {
    let rng = &mut fastrand::Rng::with_seed(0);
    let (mut true_count, mut counts) = (0, [0; 3]);
    for seed in 0..12_000 {
        let formula = testkit::random_formula(seed);
        let evidence = [Evidence::None, Evidence::Journal, Evidence::Strategy][rng.usize(..3)];
        let (winner, statistics) = solve(&formula, random_options(rng), evidence);
        assert_eq!(winner, testkit::winner(&formula), "seed {seed}");
        true_count += usize::from(winner.goal());
        let counters = [Counter::Expansions, Counter::SimulatedMoves, Counter::SweptCalls];
        counts.iter_mut().zip(counters).for_each(|(count, counter)| *count += statistics[&counter]);
    }
    assert!((4000..8000).contains(&true_count), "{true_count}");
    assert!(counts.iter().all(|&count| count > 500), "{counts:?}");
}

#[test]
fn an_engine_that_adopts_the_replies_of_another_agrees_with_brute_force() {
    let mut adopted = 0;
    for seed in 0..6000 {
        let (formula, board) = (testkit::random_formula(seed), &Board::default());
        let evidence = [Evidence::Journal, Evidence::Strategy][seed as usize % 2];
        let [first, second] = [0, 1].map(|lane| {
            let view = View::of_formula(&formula);
            finish(
                &formula,
                cegar::start_sharing(view, &setup(evidence), Options::EXPAND, Seat { board, lane }),
                evidence,
            )
        });
        assert_eq!([first.0, second.0], [testkit::winner(&formula); 2], "seed {seed}");
        assert_eq!(first.1[&Counter::SharedMoves], 0);
        adopted += second.1[&Counter::SharedMoves];
    }
    assert!(adopted > 500, "{adopted}");
}

fn seated(formula: &Formula, options: Options, board: &Board, lane: usize) -> Box<dyn Engine> {
    let (view, seat) = (View::of_formula(formula), Seat { board, lane });
    cegar::start_sharing(view, &setup(Evidence::Journal), options, seat)
}

#[test]
fn engines_that_share_their_calls_agree_with_brute_force() {
    let (mut waits, mut shared) = (0, 0);
    for seed in 0..1000 {
        let (formula, board) = (testkit::medium_formula(seed), &Board::default());
        let rng = &mut fastrand::Rng::with_seed(seed);
        let options = [random_options(rng), random_options(rng)];
        let mut engines = [0, 1, 2].map(|lane| seated(&formula, options[lane / 2], board, lane));
        // The first turns are so short that calls outlast them.
        let turn = |round: u64| {
            let lane = rng.usize(..3);
            let outcome = engines[lane].run(&mut Budget::new(rng.u64(..round), Default::default()));
            waits += u32::from(matches!(outcome, Err(Stop::WaitsFor(_))));
            Some((lane, outcome.ok()?))
        };
        let (lane, answer) = (100..100_000).find_map(turn).expect("some engine answers");
        let counters = engines.iter().flat_map(|engine| engine.statistics());
        shared += counters.filter(|it| it.0 == Counter::SharedCalls).map(|it| it.1).sum::<u64>();
        let bench = engines.into_iter().nth(lane).unwrap().into_workbench();
        let (mut prover, empty) = certify::confirm_plain(&formula, &bench, &answer, false).unwrap();
        assert_eq!(prover.conclude(empty).unwrap().outer_move().unwrap(), answer.outer_move);
        if formula.prefix.var_count() <= 16 {
            assert_eq!(answer.winner, testkit::winner(&formula), "seed {seed}");
        }
    }
    assert!(waits > 50 && shared > 50, "{waits} waits, {shared} shared calls");
}

/// Random clauses of three literals that all values true satisfy, with the signs of some swapped.
fn planted_solution(variables: i32) -> Formula {
    let rng = &mut fastrand::Rng::with_seed(1);
    let signs = Vec::from_iter((0..=variables).map(|_| rng.choice([1, -1]).unwrap()));
    let random = || [(); 3].map(|()| rng.i32(1..=variables) * rng.choice([1, -1]).unwrap());
    let is_mixed = |it: &[i32; 3]| it.iter().any(|&lit| lit > 0) && it.iter().any(|&lit| lit < 0);
    let clauses = std::iter::repeat_with(random).filter(is_mixed).take(5 * variables as usize);
    let swap = |lit: i32| lit * signs[lit.unsigned_abs() as usize];
    let clauses = Vec::from_iter(clauses.map(|clause| clause.map(swap)));
    testkit::cnf(&vec![0; variables as usize], &Vec::from_iter(clauses.iter().map(|it| &it[..])))
}

#[test]
fn a_hard_call_is_made_once_and_passes_on_when_its_lane_ends() {
    let (formula, board) = (planted_solution(200), &Board::default());
    let [mut first, mut second, mut third] =
        [0, 1, 2].map(|lane| seated(&formula, Options::EXPAND, board, lane));
    let turn = |engine: &mut Box<dyn Engine>| engine.run(&mut Budget::new(1, Default::default()));
    for engine in [&mut first, &mut second, &mut third] {
        assert_eq!(turn(engine).err(), Some(Stop::OutOfTicks));
    }
    assert_eq!(turn(&mut first).err(), Some(Stop::OutOfTicks));
    assert_eq!(turn(&mut second).err(), Some(Stop::WaitsFor(0)));
    drop(first);
    assert_eq!(turn(&mut second).err(), Some(Stop::OutOfTicks));
    assert_eq!(turn(&mut third).err(), Some(Stop::WaitsFor(1)));
    let [worker, waiter] = [second, third].map(|it| finish(&formula, it, Evidence::Journal));
    assert_eq!([worker.0, waiter.0], [Player::Exists; 2]);
    let conflicts = [&worker, &waiter].map(|solved| solved.1[&Counter::LightConflicts]);
    assert!(conflicts[0] > 100 && conflicts[1] <= 1, "{conflicts:?}");
}

/// With `outer` 0, the universal player wins by mirroring. With 1, the existential one does.
fn equality(size: i32, outer: u32) -> Formula {
    let levels: Vec<u32> = (0..3 * size as u32).map(|index| outer + index / size as u32).collect();
    let mut clauses: Vec<Vec<i32>> = Vec::new();
    for x in 1..=size {
        let escape = (outer == 0).then_some(-(2 * size + x));
        for pair in [[x, size + x], [-x, -(size + x)]] {
            clauses.push(pair.into_iter().chain(escape).collect());
        }
    }
    clauses.extend((outer == 0).then(|| (2 * size + 1..=3 * size).collect()));
    let levels = if outer == 0 { &levels[..] } else { &levels[..2 * size as usize] };
    testkit::cnf(levels, &clauses.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

#[test]
fn learned_functions_solve_equality_in_few_refinements() {
    for (outer, expected) in [(0, Player::Forall), (1, Player::Exists)] {
        let (winner, statistics) = solve(&equality(30, outer), Options::EXPAND, Evidence::Journal);
        assert_eq!(winner, expected);
        assert!(
            statistics[&Counter::LearnedMoves] > 0 && statistics[&Counter::Refinements] < 2000,
            "{statistics:?}"
        );
    }
}

#[test]
fn forced_moves_agree_with_brute_force() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let (mut true_count, mut false_count, mut forced_moves) = (0, 0, 0);
    for seed in 0..20_000 {
        let formula = testkit::random_formula(seed);
        let evidence = [Evidence::None, Evidence::Journal, Evidence::Strategy][rng.usize(..3)];
        let Some((winner, statistics)) = solve_forcing(&formula, random_options(rng), evidence)
        else {
            continue;
        };
        assert_eq!(winner, testkit::winner(&formula), "seed {seed}");
        *(if winner.goal() { &mut true_count } else { &mut false_count }) += 1;
        forced_moves += statistics[&Counter::ForcedMoves];
    }
    let counts = [true_count, false_count, forced_moves];
    assert!(counts.iter().all(|&count| count > 200), "{counts:?}");
}

/// For all `x` and a guard there are `y` such that, under the guard, `y[i]` is the parity of the
/// first `i + 1` of the `x`. The `y` are numbered backwards, so their order has to be found.
fn guarded_parities(size: i32) -> Formula {
    let guard = size + 1;
    let y = |index: i32| 2 * size + 2 - index;
    let mut clauses = vec![vec![-guard, 1, -y(1)], vec![-guard, -1, y(1)]];
    for x in 2..=size {
        for [a, b, c] in [[1, 1, -1], [1, -1, 1], [-1, 1, 1], [-1, -1, -1]] {
            clauses.push(vec![-guard, a * x, b * y(x - 1), c * y(x)]);
        }
    }
    let levels: Vec<u32> = (1..=2 * size + 1).map(|var| 1 + u32::from(var > guard)).collect();
    testkit::cnf(&levels, &clauses.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

#[test]
fn one_forced_move_follows_a_chain_of_conditional_definitions() {
    let options = Options { learns_functions: false, ..Options::EXPAND };
    let (winner, statistics) =
        solve_forcing(&guarded_parities(40), options, Evidence::Strategy).unwrap();
    assert_eq!((winner, statistics[&Counter::Refinements]), (Player::Exists, 1));
}

/// Is there a path of `2^depth` steps from one state to another, if each step turns the bits by
/// one place? It is written by iterative squaring, with `far` as the turn between the two ends.
fn squaring(bits: usize, depth: usize, far: usize) -> Formula {
    let state =
        |index: usize| Vec::from_iter((0..bits).map(|it| Var::new(index * bits + it).positive()));
    let turned = |state: &[Lit], by: usize| [&state[by..], &state[..by]].concat();
    let mut circuit = Circuit::new((2 + 3 * depth) * bits);
    let equal = |circuit: &mut Circuit, left: &[Lit], right: &[Lit]| {
        let same = |(&a, &b): (&Lit, &Lit)| !circuit.push(GateKind::Xor, &[a, b]);
        let same = Vec::from_iter(left.iter().zip(right).map(same));
        circuit.push(GateKind::And, &same)
    };
    let (mut from, mut to) = (state(0), state(1));
    let mut ends = vec![equal(&mut circuit, &to, &turned(&from, far)), from[0]];
    ends.extend(from[1..].iter().map(|&lit| !lit));
    let (mut levels, mut escapes) = (vec![Level(0); 2 * bits], Vec::new());
    for round in 0..depth {
        let [middle, left, right] = [2, 3, 4].map(|offset| state(3 * round + offset));
        let half = [&left[..], &right].concat();
        let cases = [[&from[..], &middle], [&middle[..], &to]]
            .map(|pair| equal(&mut circuit, &half, &pair.concat()));
        escapes.push(!circuit.push(GateKind::Or, &cases));
        levels.extend((0..3 * bits).map(|it| Level(2 * round as u32 + u32::from(it >= bits))));
        (from, to) = (left, right);
    }
    escapes.push(equal(&mut circuit, &to, &turned(&from, 1)));
    let path = circuit.push(GateKind::Or, &escapes);
    circuit.output = circuit.push(GateKind::And, &[&ends[..], &[path]].concat());
    Formula::numbered(Prefix::new(levels), Matrix::Circuit(circuit))
}

#[test]
fn forced_moves_follow_the_chosen_case_through_all_blocks() {
    let options = Options { learns_functions: false, ..Options::EXPAND };
    for (depth, far) in [(1, 2), (1, 3), (2, 4), (2, 5), (3, 8), (3, 7)] {
        let (winner, statistics) =
            solve_forcing(&squaring(20, depth, far), options, Evidence::Journal).unwrap();
        assert_eq!(winner.goal(), far == 1 << depth);
        assert!(statistics[&Counter::Refinements] < 100, "{depth} {far}: {statistics:?}");
    }
}

#[test]
fn forcing_does_not_start_where_nothing_is_forced() {
    let formula = testkit::cnf(&[1, 2, 2], &[&[1, 2, 3]]);
    assert!(solve_forcing(&formula, Options::EXPAND, Evidence::None).is_none());
}

/// The low half of the product of two numbers, lowest bit first.
fn multiply(circuit: &mut Circuit, left: &[Lit], right: &[Lit]) -> Vec<Lit> {
    let zero = circuit.push(GateKind::Or, &[]);
    let mut product = vec![zero; left.len()];
    for (shift, &factor) in right.iter().enumerate() {
        let mut carry = zero;
        for (sum, &bit) in product[shift..].iter_mut().zip(left) {
            let term = circuit.push(GateKind::And, &[factor, bit]);
            let half = circuit.push(GateKind::Xor, &[*sum, term]);
            *sum = circuit.push(GateKind::Xor, &[half, carry]);
            carry = circuit.push(GateKind::Ite, &[half, carry, term]);
        }
    }
    product
}

/// Is there a key with which `(a xor key) * b` is `a * b`? With `has_flaw`, the first product is
/// wrong for one rare `a`.
fn locked_multiplier(width: usize, has_flaw: bool) -> Formula {
    let levels = (0..3 * width).map(|index| Level(u32::from(index >= width))).collect();
    let lits: Vec<Lit> = (0..3 * width).map(|index| Var::new(index).positive()).collect();
    let [key, a, b] = [0, 1, 2].map(|part| &lits[part * width..][..width]);
    let mut circuit = Circuit::new(lits.len());
    let unlock = |at: usize| circuit.push(GateKind::Xor, &[a[at], key[at].negate_if(at % 3 == 1)]);
    let unlocked: Vec<Lit> = (0..width).map(unlock).collect();
    let [mut locked, plain] = [&unlocked, a].map(|left| multiply(&mut circuit, left, b));
    if has_flaw {
        let is_rare = circuit.push(GateKind::And, &unlocked);
        locked[width - 1] = circuit.push(GateKind::Xor, &[locked[width - 1], is_rare]);
    }
    let agrees = |(&x, y): (&Lit, Lit)| !circuit.push(GateKind::Xor, &[x, y]);
    let bits: Vec<Lit> = locked.iter().zip(plain).map(agrees).collect();
    circuit.output = circuit.push(GateKind::And, &bits);
    Formula::numbered(Prefix::new(levels), Matrix::Circuit(circuit))
}

#[test]
fn the_right_key_makes_two_multipliers_alike() {
    let options = Options { patience: 0, ..Options::EXPAND };
    for (has_flaw, expected) in [(false, Player::Exists), (true, Player::Forall)] {
        let (winner, statistics) =
            solve(&locked_multiplier(16, has_flaw), options, Evidence::Journal);
        assert_eq!((winner, statistics[&Counter::SweptCalls]), (expected, 1));
    }
}

/// The universal player wins by mirroring, but hashing does not see it: a gate of four clauses
/// says that one of two pairs differs.
#[test]
fn sweeping_refutes_the_expansion_by_a_winning_guess() {
    const SIZE: usize = 24;
    let levels = (0..2 * SIZE).map(|index| Level(u32::from(index >= SIZE))).collect();
    let mut circuit = Circuit::new(2 * SIZE);
    let mut differs = |first: usize| {
        let clauses = [[false, false], [false, true], [true, false], [true, true]].map(|[a, b]| {
            let pair = |at: usize, sign| [at, SIZE + at].map(|index| Var::new(index).lit(sign));
            circuit.push(GateKind::Or, &[pair(first, a), pair((first + 1) % SIZE, b)].concat())
        });
        circuit.push(GateKind::And, &clauses)
    };
    let cases: Vec<Lit> = (0..SIZE).map(&mut differs).collect();
    circuit.output = circuit.push(GateKind::Or, &cases);
    let formula = Formula::numbered(Prefix::new(levels), Matrix::Circuit(circuit));
    let (winner, statistics) = solve(&formula, Options::EXPAND, Evidence::Strategy);
    assert_eq!((winner, statistics[&Counter::SweptExpansions]), (Player::Forall, 1));
}
