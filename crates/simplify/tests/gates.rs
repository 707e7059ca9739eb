//! Gate reconstruction against brute force, and on the encodings that it must undo.

use fastrand::Rng;
use formula::{
    Circuit, Cnf, Edge, Formula, GateKind, Level, Lit, Matrix, Names, Node, Player, Prefix, Var,
};
use qedbf_simplify::gates::{Kind, Options, Reconstruction, define_innermost_block, reconstruct};
use support::{Budget, StopFlag, View};

fn run(formula: &Formula, options: &Options) -> Reconstruction {
    let (prefix, cnf) = formula.clausal_form();
    reconstruct(&prefix, &cnf, options, &mut Budget::unlimited())
}

fn formula_of(view: &View) -> Formula {
    let mut circuit = Circuit::new(view.prefix.var_count());
    let mut lits = vec![circuit.push(GateKind::Or, &[])];
    lits.extend(view.prefix.vars().map(Var::positive));
    let lit = |lits: &[Lit], edge: Edge| lits[edge.node().index()].negate_if(edge.is_negated());
    for gate in (lits.len()..view.aig.node_count()).map(Node::new) {
        let inputs: Vec<Lit> = view.aig.inputs(gate).iter().map(|&edge| lit(&lits, edge)).collect();
        lits.push(circuit.push(GateKind::And, &inputs));
    }
    circuit.output = lit(&lits, view.root);
    Formula::numbered(view.prefix.clone(), Matrix::Circuit(circuit))
}

/// Picks values one by one, so that `winner` still wins.
fn winning_outer_move(formula: &Formula, winner: Player) -> Vec<Lit> {
    let mut outer_move = Vec::new();
    for var in formula.prefix.outer_block_of(winner).map_or(&[][..], |block| &block.vars) {
        outer_move.push(var.positive());
        if testkit::winner_after(formula, &outer_move) != winner {
            outer_move.pop();
            outer_move.push(var.negative());
        }
    }
    outer_move
}

#[test]
fn views_keep_the_value_and_outer_moves_extend() {
    let mut counts = Kind::ALL.map(|_| 0);
    for seed in 0..6000 {
        let formula = [testkit::random_cnf, testkit::random_gate_cnf][seed as usize % 2](seed);
        let options = Options {
            one_sided: seed % 3 > 0,
            semantic: seed % 5 > 0,
            interpolation_ticks: if seed % 11 < 5 { 100_000 } else { 0 },
            keeps_outermost: seed % 7 == 0,
        };
        let found = run(&formula, &options);
        let (circuit, winner) = (formula_of(&found.view), testkit::winner(&formula));
        assert_eq!(testkit::winner(&circuit), winner, "seed {seed}");
        let named = Matrix::Circuit(found.to_circuit(&formula.clausal_form().1).0);
        let named = Formula::numbered(found.view.prefix.clone(), named);
        assert_eq!(testkit::winner(&named), winner, "seed {seed}");
        let outer_move = winning_outer_move(&circuit, winner);
        let outer_move = found.extend_outer_move(&formula.prefix, winner, &outer_move);
        assert!(testkit::outer_move_wins(&formula, winner, &outer_move), "seed {seed}");
        if options.keeps_outermost {
            assert!(formula.prefix.blocks()[0].vars.iter().all(|var| found.origins.contains(var)));
        }
        for (count, kind) in counts.iter_mut().zip(Kind::ALL) {
            *count += found.count(kind);
        }
    }
    assert!(counts.iter().all(|&count| count >= 10), "{counts:?}");
}

/// The clauses of a random circuit over universal inputs, with its gates numbered at random.
fn shuffled_encoding(seed: u64, is_one_sided: bool) -> (usize, Formula) {
    let rng = &mut Rng::with_seed(seed);
    let inputs = rng.usize(3..8);
    let mut circuit = Circuit::new(inputs);
    for known in inputs..inputs + rng.usize(1..40) {
        let (kind, width) =
            [(GateKind::And, 3), (GateKind::Or, 2), (GateKind::Xor, 2), (GateKind::Ite, 3)]
                [rng.usize(..4)];
        let vars = rng.choose_multiple(0..known, width);
        let lits: Vec<Lit> = vars.into_iter().map(|var| Var::new(var).lit(rng.bool())).collect();
        circuit.output = circuit.push(kind, &lits);
    }
    let mut used = vec![circuit.output];
    let mut clauses = vec![used.clone()];
    for clause in circuit.definitions().iter().rev() {
        if !is_one_sided || used.contains(&!clause[0]) {
            used.extend(&clause[1..]);
            clauses.push(clause.to_vec());
        }
    }
    let mut order: Vec<usize> = (0..inputs + circuit.gate_count()).collect();
    rng.shuffle(&mut order[inputs..]);
    rng.shuffle(&mut clauses);
    let mut cnf: Cnf = clauses.iter().collect();
    for lit in cnf.items_mut() {
        *lit = Var::new(order[lit.var().index()]).lit(lit.is_positive());
    }
    let levels = (0..order.len()).map(|index| Level(1 + u32::from(index >= inputs))).collect();
    let names = Names::counting(order.len());
    (inputs, Formula { prefix: Prefix::new(levels), names, matrix: Matrix::Cnf(cnf) })
}

#[test]
fn encodings_of_circuits_lose_their_innermost_block() {
    for seed in 0..2000 {
        let (inputs, formula) = shuffled_encoding(seed, seed % 2 == 0);
        let found = run(&formula, &Options::default());
        assert_eq!(found.view.prefix.var_count(), inputs, "seed {seed}");
        assert_eq!(found.root_clause_count(), 1, "seed {seed}");
    }
}

/// A one-sided encoding of a circuit in which each gate reads the one before it and two of seven
/// existential inputs. Variable `index` gets the number `numbering[index]`.
fn ladder(numbering: &[usize], rng: &mut Rng) -> Formula {
    let lit = |index: usize, sign: bool| Var::new(numbering[index]).lit(sign);
    let mut cnf = Cnf::default();
    for gate in 7..numbering.len() {
        for input in rng.choose_multiple(0..7, 2) {
            let below = (gate > 7).then(|| lit(gate - 1, true));
            let own = [lit(gate, false), lit(input, rng.bool())];
            cnf.push(&own.into_iter().chain(below).collect::<Vec<_>>());
        }
    }
    cnf.push(&[lit(numbering.len() - 1, true)]);
    Formula::numbered(Prefix::new(vec![Level(0); numbering.len()]), Matrix::Cnf(cnf))
}

#[test]
fn existential_inputs_are_found_under_any_numbering() {
    for seed in 0..50 {
        let rng = &mut Rng::with_seed(seed);
        let upward: Vec<usize> = (0..200).collect();
        let downward = upward.iter().rev().copied().collect();
        let mut shuffled = upward.clone();
        rng.shuffle(&mut shuffled);
        for numbering in [upward, downward, shuffled] {
            let found = run(&ladder(&numbering, rng), &Options::default());
            assert_eq!(found.root_clause_count(), 1, "seed {seed}");
            assert!(found.origins.len() <= 7, "seed {seed}");
        }
    }
}

/// A game in which each state bit is the OR of two ANDs of moves, and the ANDs are in the innermost
/// block. Just one move is made, so that each move looks like a gate too.
fn game_step(numbering: &[usize], rng: &mut Rng) -> Formula {
    let lit = |index: usize| Var::new(numbering[index]).positive();
    let (moves, states, universal) = (0..8, 8..28, 28);
    let mut clauses = vec![Vec::from_iter(moves.clone().map(lit))];
    for first in moves.clone() {
        clauses.extend((0..first).map(|second| vec![!lit(first), !lit(second)]));
    }
    let mut and = |output: Lit, [a, b]: [Lit; 2]| {
        clauses.extend([vec![!output, a], vec![!output, b], vec![output, !a, !b]]);
    };
    for (state, first) in states.clone().zip((universal + 1..).step_by(2)) {
        for rule in [first, first + 1] {
            let read = rng.choose_multiple(moves.clone(), 2);
            and(lit(rule), [lit(read[0]), !lit(read[1])]);
        }
        and(!lit(state), [!lit(first), !lit(first + 1)]);
    }
    clauses.push(states.chain([universal]).map(lit).collect());
    let mut levels = vec![Level(0); numbering.len()];
    (universal..numbering.len()).for_each(|index| levels[numbering[index]] = Level(2));
    levels[numbering[universal]] = Level(1);
    Formula::numbered(Prefix::new(levels), Matrix::Cnf(clauses.into_iter().collect()))
}

#[test]
fn gates_that_read_the_innermost_block_are_found_under_any_numbering() {
    for seed in 0..50 {
        let (rng, mut numbering) = (&mut Rng::with_seed(seed), Vec::from_iter(0..69));
        rng.shuffle(&mut numbering);
        let found = run(&game_step(&numbering, rng), &Options::default());
        assert!(found.origins.len() <= 9, "seed {seed}: {} inputs", found.origins.len());
    }
}

#[test]
fn an_asserted_xor_of_existential_inputs_points_at_its_output() {
    let clauses: [&[i32]; 5] = [&[1], &[-1, 2, 3], &[-1, -2, -3], &[1, -2, 3], &[1, 2, -3]];
    let found = run(&testkit::cnf(&[0, 0, 0], &clauses), &Options::default());
    assert_eq!(found.origins, [Var::new(1), Var::new(2)]);
    assert_eq!(found.count(Kind::Xor), 1);
}

#[test]
fn a_gate_may_read_a_later_gate_but_no_later_input() {
    // 3 = 1 and 2, and 5 = 3 and 4.
    let clauses: [&[i32]; 6] = [&[-3, 1], &[-3, 2], &[3, -1, -2], &[-5, 3], &[-5, 4], &[5, -3, -4]];
    let options = Options { one_sided: false, ..Options::default() };
    for (levels, defined) in [([1, 1, 4, 1, 2], 2), ([1, 3, 4, 1, 2], 1), ([1, 1, 1, 1, 1], 0)] {
        assert_eq!(run(&testkit::cnf(&levels, &clauses), &options).definitions.len(), defined);
    }
}

#[test]
fn a_majority_gate_needs_a_core_and_so_a_budget() {
    let clauses: [&[i32]; 6] =
        [&[-4, 1, 2], &[-4, 1, 3], &[-4, 2, 3], &[4, -1, -2], &[4, -1, -3], &[4, -2, -3]];
    let formula = testkit::cnf(&[1, 1, 1, 2], &clauses);
    let found = run(&formula, &Options::default());
    assert_eq!((found.count(Kind::Semantic), found.view.root), (1, Edge::TRUE));
    let (prefix, cnf) = formula.clausal_form();
    let spent = &mut Budget::new(0, StopFlag::default());
    assert_eq!(reconstruct(&prefix, &cnf, &Options::default(), spent).count(Kind::Semantic), 0);
}

#[test]
fn a_long_chain_and_a_wide_gate_cost_linear_work() {
    const GATES: usize = 200_000;
    let mut circuit = Circuit::new(2);
    let mut chain = vec![Var::new(0).positive(), Var::new(1).positive()];
    for index in 0..GATES {
        let kind = [GateKind::And, GateKind::Xor][index % 2];
        chain.push(circuit.push(kind, &[chain[index + 1], !chain[0]]));
    }
    circuit.output = circuit.push(GateKind::Or, &chain);
    let formula = Formula::numbered(Prefix::new(vec![Level(1); 2]), Matrix::Circuit(circuit));
    let (prefix, cnf) = formula.clausal_form();
    let mut budget = Budget::unlimited();
    let found = reconstruct(&prefix, &cnf, &Options::default(), &mut budget);
    assert_eq!((found.definitions.len(), found.root_clause_count()), (GATES + 1, 1));
    assert!(budget.spent() < 30 * cnf.items().len() as u64);
}

/// 3 equals 1 and 4 equals 2, but the clauses show it only case by case on the other pair.
fn tangled_copies() -> Vec<Vec<i32>> {
    let cases = |own: i32, other: i32| {
        let clause = move |row: i32| {
            let sign = |bit: i32| 1 - 2 * (row >> bit & 1);
            vec![sign(2) * own, -sign(2) * (own - 2), sign(1) * other, sign(0) * (other - 2)]
        };
        (0..8).map(clause)
    };
    cases(3, 4).chain(cases(4, 3)).collect()
}

#[test]
fn the_innermost_block_is_defined_wholly_or_not_at_all() {
    let defined = |clauses: &[Vec<i32>], ticks: u64| {
        let clauses: Vec<&[i32]> = clauses.iter().map(Vec::as_slice).collect();
        let formula = testkit::cnf(&[1, 1, 2, 2], &clauses);
        let options = Options { one_sided: false, semantic: false, ..Options::default() };
        let budget = &mut Budget::new(ticks, StopFlag::default());
        let found = define_innermost_block(run(&formula, &options), budget);
        assert_eq!(testkit::winner(&formula_of(&found.view)), testkit::winner(&formula));
        found.count(Kind::Interpolated)
    };
    assert_eq!(defined(&tangled_copies(), 100_000), 2);
    assert_eq!(defined(&tangled_copies(), 0), 0);
    assert_eq!(defined(&tangled_copies()[..12], 100_000), 0);
}

#[test]
fn interpolation_keeps_to_its_budget_when_no_call_has_a_conflict() {
    let clauses: Vec<[i32; 3]> = (2..2000).map(|var| [1, var, var + 1]).collect();
    let clauses: Vec<&[i32]> = clauses.iter().map(|clause| &clause[..]).collect();
    let formula = testkit::cnf(&[0; 2000], &clauses);
    let (prefix, cnf) = formula.clausal_form();
    let [without, with] = [0, 1_000_000].map(|interpolation_ticks| {
        let options = Options { one_sided: false, interpolation_ticks, ..Options::default() };
        let budget = &mut Budget::unlimited();
        reconstruct(&prefix, &cnf, &options, budget);
        budget.spent()
    });
    assert!((1_000_000..1_200_000).contains(&(with - without)), "{with} against {without}");
}
