//! Joined evidence for random formulas, as the kernel judges it.

use super::*;
use crate::strategy::compile;
use crate::strategy::tests::{cegar_derivation, qcdcl_derivation};
use crate::{Keep, Prover, confirm};
use check::strategy::Validation;
use engines::{Evidence, Setup, cegar};
use fastrand::Rng;
use formats::aiger::Encoding;
use formats::{input, lrat, output};
use formula::{
    Circuit, Formula, GateKind, Lemma, Level, Lit, Matrix, Player, Prefix, Strategy, Var,
};
use rustc_hash::FxHashMap;
use simplify::components::{Components, Decided, Won};
use simplify::cubes::{CubeId, CubeTree};
use simplify::preprocess::{Technique, Techniques, preprocess};
use simplify::{Route, Stage, gates};
use std::io::Read;
use support::{Answer, Budget, Journal, Pages, Workbench};

#[derive(Clone)]
struct Solved {
    winner: Player,
    outer_move: Vec<Lit>,
    strategy: Option<Strategy>,
    proof: Vec<u8>,
}

fn with_strategy(part: &Formula, seed: u64) -> Solved {
    let (prover, empty) = [qcdcl_derivation, cegar_derivation][seed as usize / 2 % 2](part, seed);
    let mut compiled = compile(part, &prover, empty).unwrap();
    let validation = Validation::new(part, compiled.strategy()).unwrap();
    let mut writer = lrat::Writer::new(Vec::new(), Encoding::Binary);
    compiled.prove(&validation, &mut writer).unwrap();
    let (strategy, proof) = (compiled.into_strategy(), writer.finish().unwrap());
    let outer_move = strategy.outer_move(&part.prefix);
    Solved { winner: strategy.winner, outer_move, strategy: Some(strategy), proof }
}

/// Preprocessing for a while, gates, both or neither.
fn random_route(formula: &Formula, rng: &mut Rng) -> Route {
    let mut route = Route::default();
    if rng.bool() {
        let (prefix, cnf) = formula.clausal_form();
        let budget = &mut Budget::new(rng.u64(..5) * 1000, Default::default());
        let all = Technique::ALL.into_iter().fold(Techniques::NONE, |set, entry| set.with(entry.0));
        route = route.then(Stage::Preprocess(preprocess(&prefix, &cnf, all, budget).into()));
    }
    if rng.bool() {
        let (prefix, cnf) = route.clauses(formula).unwrap();
        let found =
            gates::reconstruct(&prefix, &cnf, &Default::default(), &mut Budget::unlimited());
        route = route.then(Stage::Gates(found.into()));
    }
    route
}

fn with_derivation(part: &Formula, seed: u64) -> Solved {
    let route = random_route(part, &mut Rng::with_seed(seed));
    let setup = Setup { evidence: Evidence::Journal, seed, calculus: None, runs_alone: true };
    let mut engine = cegar::start(route.view(part), &setup, cegar::Options::EXPAND);
    let answer = engine.run(&mut Budget::unlimited()).unwrap();
    let keep = Keep { proof: true, ..Keep::default() };
    let (mut prover, empty) =
        confirm(part, &route, &engine.into_workbench(), &answer, keep).unwrap();
    let mut proof = Vec::new();
    let verdict = prover.write_proof(empty, &mut proof, Encoding::Binary).unwrap();
    Solved {
        winner: answer.winner,
        outer_move: verdict.outer_move().unwrap().into(),
        strategy: None,
        proof,
    }
}

/// The kernel accepts the derivation, and with a record also the strategy that it gives.
fn assert_proves(formula: &Formula, (mut prover, empty): (Prover, Lemma), keep: Keep, seed: u64) {
    let verdict = prover.conclude(empty).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    assert_eq!(verdict.winner(), testkit::winner(formula), "seed {seed}");
    assert!(testkit::outer_move_wins(formula, verdict.winner(), verdict.outer_move().unwrap()));
    if keep.record {
        let mut compiled = compile(formula, &prover, empty).unwrap();
        let validation = Validation::new(formula, compiled.strategy()).unwrap();
        let mut checker = validation.checker();
        compiled.prove(&validation, &mut checker).unwrap();
        checker.finish().unwrap();
    }
}

impl PartFiles for FxHashMap<CubeId, Solved> {
    fn strategy(&self, id: CubeId, _: &Formula) -> Result<Strategy, String> {
        self[&id].strategy.clone().ok_or_else(String::new)
    }

    fn proof(&self, id: CubeId) -> Result<Box<dyn Read + '_>, String> {
        Ok(Box::new(&self[&id].proof[..]))
    }
}

/// The formula as another process reads it.
fn from_file(part: &Formula) -> Formula {
    let mut text = Vec::new();
    match part.matrix {
        Matrix::Cnf(_) => output::write_qdimacs(part, &mut text).unwrap(),
        Matrix::Circuit(_) => output::write_qcir(part, &mut text).unwrap(),
    }
    input::read(&text).unwrap().formula
}

/// Splits and solves cubes in a random order. With `lies`, each part is given to the other player.
fn conquer(tree: &mut CubeTree, seed: u64, keep: Keep, lies: bool) -> FxHashMap<CubeId, Solved> {
    let (rng, mut open, mut files) =
        (&mut Rng::with_seed(seed), vec![CubeId::ROOT], FxHashMap::default());
    while tree.winner().is_none() {
        let id = open.swap_remove(rng.usize(..open.len()));
        let cube = tree.cube(id);
        if let Some(winner) = cube.winner {
            tree.decide(id, winner);
        } else if !tree.is_split(id) && tree.cube_count() < seed as usize % 23 {
            let var = if rng.bool() { tree.choose(&cube) } else { rng.choice(cube.open) };
            open.extend(tree.split(id, var.unwrap()).into_iter().chain(rng.bool().then_some(id)));
        } else if tree.matters(id) {
            let solve = if keep.record { with_strategy } else { with_derivation };
            let solved = solve(&from_file(&cube.part(tree.formula)), rng.u64(..));
            tree.decide(id, if lies { solved.winner.opponent() } else { solved.winner });
            files.insert(id, solved);
        }
    }
    files
}

#[test]
fn the_evidence_for_the_decisive_cubes_joins_and_a_lost_part_proves_nothing() {
    let (mut inner_splits, mut refused) = ([0; 2], 0);
    for seed in 0..12_000 {
        let formula = testkit::random_formula(seed);
        let keep =
            Keep { record: seed % 2 == 0, proof: seed % 4 == 1, has_spare_core: seed % 8 == 3 };
        let mut tree = CubeTree::new(&formula);
        let files = conquer(&mut tree, seed, keep, false);
        let joined = join_cubes(&tree, &files, keep);
        assert_proves(
            &formula,
            joined.unwrap_or_else(|it| panic!("seed {seed}: {it:?}")),
            keep,
            seed,
        );
        let second = formula.prefix.blocks().get(1).map_or(Level(9), |block| block.level);
        let is_inner = |(var, _)| formula.prefix.level(var) >= second;
        let splits_inner = tree.decisive().into_iter().filter_map(|it| it.1).any(is_inner);
        inner_splits[usize::from(testkit::winner(&formula).goal())] += usize::from(splits_inner);

        let mut tree = CubeTree::new(&formula);
        let files = conquer(&mut tree, seed, keep, true);
        if tree.winner() != Some(testkit::winner(&formula)) {
            assert!(join_cubes(&tree, &files, keep).is_err(), "seed {seed}");
            refused += 1;
        }
    }
    assert!(inner_splits.iter().all(|&it| it > 100) && refused > 500, "{inner_splits:?} {refused}");
}

/// Small formulas side by side, which may share variables of the player who needs just one.
fn side_by_side(seed: u64) -> Formula {
    let rng = &mut Rng::with_seed(seed);
    let generate =
        [testkit::random_cnf, testkit::random_circuit, testkit::random_gate_cnf][seed as usize % 3];
    let is_disjunction = seed % 6 == 1;
    let needs_all = Player::winner_of(!is_disjunction);
    let candidates =
        std::iter::repeat_with(|| generate(rng.u64(..))).filter(|it| it.prefix.var_count() <= 6);
    let is_kept =
        |(index, part): &(usize, Formula)| index % 4 == 0 || testkit::winner(part) == needs_all;
    let parts =
        Vec::from_iter(candidates.enumerate().skip(1).filter(is_kept).take(2).map(|it| it.1));
    let mut levels = parts[0].prefix.levels().to_vec();
    let mut images = [Vec::from_iter(parts[0].prefix.vars()), Vec::new()];
    let mut shareable = Vec::from_iter(parts[0].prefix.vars_of(needs_all.opponent()));
    for &level in parts[1].prefix.levels() {
        let shared = shareable.pop_if(|var| levels[var.index()] == level);
        levels.extend(shared.is_none().then_some(level));
        images[1].push(shared.unwrap_or(Var::new(levels.len() - 1)));
    }
    let (mut clauses, mut circuit, mut outputs) =
        (Vec::new(), Circuit::new(levels.len()), Vec::new());
    for (part, images) in parts.iter().zip(&mut images) {
        let map = |images: &[Var], lits: &[Lit]| {
            Vec::from_iter(lits.iter().map(|it| images[it.var().index()].lit(it.is_positive())))
        };
        match &part.matrix {
            Matrix::Cnf(cnf) => clauses.extend(cnf.iter().map(|clause| map(images, clause))),
            Matrix::Circuit(own) => {
                own.gates().for_each(|(_, kind, inputs)| {
                    images.push(circuit.push(kind, &map(images, inputs)).var())
                });
                outputs.extend(map(images, &[own.output]));
            }
        }
    }
    circuit.output =
        circuit.push(if is_disjunction { GateKind::Or } else { GateKind::And }, &outputs);
    let matrix = if outputs.is_empty() {
        Matrix::Cnf(clauses.iter().collect())
    } else {
        Matrix::Circuit(circuit)
    };
    Formula::numbered(Prefix::new(levels), matrix)
}

fn decide(components: Components, keep: Keep, seed: u64) -> Decided {
    let (winner, proofs, prefix) = (components.needs_all, Pages::new(20), Prefix::default());
    let mut decided =
        Decided { components, winner, true_vars: Vec::new(), won: Vec::new(), proofs, prefix };
    for group in 0..decided.components.groups.len() {
        let component = decided.components.component(group);
        let is_decisive = testkit::winner(&component.formula) != winner;
        let solve = if is_decisive && !keep.record { with_derivation } else { with_strategy };
        let Solved { outer_move, strategy, proof, .. } = solve(&component.formula, seed);
        if is_decisive {
            (decided.winner, decided.true_vars, decided.won) =
                (winner.opponent(), Vec::new(), Vec::new());
        }
        let true_lits = outer_move.iter().filter(|lit| lit.is_positive());
        decided.true_vars.extend(true_lits.map(|lit| component.origins[lit.var().index()]));
        decided.won.push(Won { group, strategy, proof: decided.proofs.push_bytes(&proof) });
        if is_decisive {
            break;
        }
    }
    decided
}

#[test]
fn the_evidence_for_components_joins_after_any_stages() {
    let mut counts = FxHashMap::<_, usize>::default();
    for seed in 0..12_000 {
        let (formula, keep) = (
            side_by_side(seed),
            Keep { record: seed % 4 == 0, proof: seed % 4 == 1, ..Keep::default() },
        );
        let route = random_route(&formula, &mut Rng::with_seed(seed));
        // A strategy cannot be read off an expansion.
        if keep.record && matches!(route.stages().first(), Some(Stage::Preprocess(_))) {
            continue;
        }
        let Some(components) = Components::find(route.view(&formula), 1) else { continue };
        let decided = decide(components, keep, seed);
        let winner = decided.winner;
        *counts.entry((decided.components.needs_all, winner)).or_default() += 1;
        let route = route.then(Stage::Components(decided.into()));
        let mut bench = Workbench { aig: Default::default(), journal: Journal::new(true) };
        let answer = Answer { winner, outer_move: Vec::new(), refutation: bench.journal.premise() };
        let derivation = confirm(&formula, &route, &bench, &answer, keep);
        assert_proves(
            &formula,
            derivation.unwrap_or_else(|it| panic!("seed {seed}: {it}")),
            keep,
            seed,
        );
        let outer_move = route.extend_outer_move(&formula, winner, &[]);
        assert!(testkit::outer_move_wins(&formula, winner, &outer_move), "seed {seed}");
    }
    assert!(counts.len() == 4 && counts.values().all(|&count| count > 20), "{counts:?}");
}
