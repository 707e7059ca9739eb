//! Strategies from several kinds of derivation, against brute force and the kernel.

use super::*;
use crate::confirm_plain;
use engines::{Calculus, Engine, Evidence, Setup, cegar};
use fastrand::Rng;
use formula::{Block, Edge, Hint, Level, Lit, Node, Player};
use support::{Budget, View};

/// Walks the whole game tree, with moves that are terms of many shapes and hints in any order.
struct TreeProver<'a> {
    formula: &'a Formula,
    prover: Prover,
    rng: Rng,
    play: Vec<Lit>,
    definitions: Vec<Lemma>,
}

impl TreeProver<'_> {
    /// The lemma that the play so far does not occur.
    fn refute(&mut self, blocks: &[Block]) -> Lemma {
        let Some((block, later)) = blocks.split_first() else {
            return self.clash(&[Lemma::PREMISE]);
        };
        let (winner, depth) = (self.prover.winner(), self.play.len());
        if block.level.player() != winner {
            return self.answer_all(block, later, 0);
        }
        for var in &block.vars {
            self.play.push(var.lit(self.rng.bool()));
            if testkit::winner_after(self.formula, &self.play) != winner {
                let lost = self.play.pop().unwrap();
                self.play.push(!lost);
            }
        }
        let source =
            if later.is_empty() && self.rng.bool() { Lemma::PREMISE } else { self.refute(later) };
        let chosen = self.play.split_off(depth);
        let moves: Vec<(Node, Edge)> = (chosen.iter())
            .map(|&lit| (Edge::of_lit(lit).node(), self.true_term().negate_if(lit.is_negative())))
            .collect();
        if depth == 0 {
            self.definitions.extend(self.prover.bind(&moves).unwrap().concat());
            return self.clash(&[source]);
        }
        let branch = self.prover.branch(None, &moves).unwrap();
        let instance = self.prover.instantiate(source, branch).unwrap();
        self.clash(&[instance])
    }

    fn answer_all(&mut self, block: &Block, later: &[Block], done: usize) -> Lemma {
        let Some(var) = block.vars.get(done) else { return self.refute(later) };
        let cases = [false, true].map(|value| {
            self.play.push(var.lit(value));
            let lemma = self.answer_all(block, later, done + 1);
            self.play.pop();
            lemma
        });
        self.clash(&cases)
    }

    /// A term of earlier variables that is true in the play so far.
    fn true_term(&mut self) -> Edge {
        if self.play.is_empty() || self.rng.bool() {
            return Edge::TRUE;
        }
        let [a, b] = [0; 2].map(|_| Edge::of_lit(self.play[self.rng.usize(..self.play.len())]));
        let term = if self.rng.bool() { self.prover.and([a, b]) } else { self.prover.or([a, !b]) };
        if self.rng.u8(..8) > 0 {
            return term;
        }
        let level = self.prover.aig().level(term.node());
        let (name, lemmas) = self.prover.name(level, term).unwrap();
        self.definitions.extend(lemmas);
        name
    }

    fn clash(&mut self, lemmas: &[Lemma]) -> Lemma {
        let lemmas = lemmas.iter().chain(&self.definitions);
        let edges = lemmas.clone().flat_map(|&lemma| self.prover.clause(lemma)).copied();
        let gates = self.prover.aig().cone(edges).into_iter().map(Hint::from);
        let mut hints: Vec<Hint> = gates.chain(lemmas.copied().map(Hint::from)).collect();
        self.rng.shuffle(&mut hints);
        let clause: Vec<Edge> = self.play.iter().map(|&lit| Edge::of_lit(!lit)).collect();
        self.prover.propagate(&clause, &hints).unwrap()
    }
}

pub(crate) fn tree_derivation(formula: &Formula, seed: u64) -> (Prover, Lemma) {
    let prover = Prover::new(formula, testkit::winner(formula), true);
    let (rng, play, definitions) = (Rng::with_seed(seed), Vec::new(), Vec::new());
    let mut tree = TreeProver { formula, prover, rng, play, definitions };
    let empty = tree.refute(formula.prefix.blocks());
    (tree.prover, empty)
}

pub(crate) fn qcdcl_derivation(formula: &Formula, seed: u64) -> (Prover, Lemma) {
    let calculus = Some([Calculus::Q, Calculus::Qu][seed as usize % 2]);
    let setup = Setup { evidence: Evidence::Strategy, seed, calculus, runs_alone: true };
    derivation_by(formula, engines::qcdcl::start(View::of_formula(formula), &setup).unwrap())
}

pub(crate) fn cegar_derivation(formula: &Formula, seed: u64) -> (Prover, Lemma) {
    let options = [cegar::Options::EXPAND, cegar::Options::ABSTRACT][seed as usize / 4 % 2];
    let setup = Setup { evidence: Evidence::Strategy, seed, calculus: None, runs_alone: true };
    derivation_by(formula, cegar::start(View::of_formula(formula), &setup, options))
}

fn derivation_by(formula: &Formula, mut engine: Box<dyn Engine>) -> (Prover, Lemma) {
    let answer = engine.run(&mut Budget::unlimited()).unwrap();
    confirm_plain(formula, &engine.into_workbench(), &answer, true).unwrap()
}

/// The play in which the opponent's variables have the bits of `choice`.
fn play_out(formula: &Formula, strategy: &Strategy, choice: usize) -> Vec<bool> {
    let mut values = vec![false; formula.prefix.var_count()];
    for (bit, var) in strategy.inputs.iter().enumerate() {
        values[var.index()] = choice >> bit & 1 == 1;
    }
    for lit in strategy.play(|var| values[var.index()]) {
        values[lit.var().index()] = lit.is_positive();
    }
    values
}

fn wins(formula: &Formula, strategy: &Strategy) -> bool {
    (0..1 << strategy.inputs.len()).all(|choice| {
        testkit::evaluate(formula, &play_out(formula, strategy, choice)) == strategy.winner.goal()
    })
}

fn assert_proved(formula: &Formula, compiled: &mut Compiled) {
    let validation = Validation::new(formula, compiled.strategy()).unwrap();
    let mut checker = validation.checker();
    compiled.prove(&validation, &mut checker).unwrap();
    checker.finish().unwrap();
}

fn check_derivations(seeds: std::ops::Range<u64>, derive: fn(&Formula, u64) -> (Prover, Lemma)) {
    let mut wins_of_exists = 0;
    for seed in seeds.clone() {
        eprintln!("seed {seed}");
        let formula = testkit::random_formula(seed);
        let (mut prover, empty) = derive(&formula, seed);
        let verdict = prover.conclude(empty).unwrap();
        let mut compiled = compile(&formula, &prover, empty).unwrap();
        if seed % 5 == 0 {
            compiled.add_output_gates();
        }
        assert!(wins(&formula, compiled.strategy()));
        let play = play_out(&formula, compiled.strategy(), 0);
        assert!(
            verdict
                .outer_move()
                .unwrap()
                .iter()
                .all(|lit| play[lit.var().index()] == lit.is_positive())
        );
        assert_proved(&formula, &mut compiled);
        wins_of_exists += usize::from(verdict.winner() == Player::Exists);
    }
    assert!((20..80).contains(&(100 * wins_of_exists / seeds.count())));
}

#[test]
fn game_trees_give_proved_strategies() {
    check_derivations(0..1500, tree_derivation);
}

#[test]
fn qcdcl_gives_proved_strategies() {
    check_derivations(0..3000, qcdcl_derivation);
}

#[test]
fn expansion_and_abstraction_give_proved_strategies() {
    check_derivations(0..3000, cegar_derivation);
}

#[test]
fn a_changed_strategy_is_accepted_only_if_it_still_wins() {
    let mut losses = 0;
    for seed in 0..1500 {
        let formula = testkit::random_formula(seed);
        let (prover, empty) = qcdcl_derivation(&formula, seed);
        let mut compiled = compile(&formula, &prover, empty).unwrap();
        let mut changed = compiled.strategy().clone();
        let outputs = changed.outputs.iter_mut().map(|(_, edge)| edge);
        let mut edges: Vec<&mut Edge> = changed.gates.iter_mut().flatten().chain(outputs).collect();
        let Some(edge) = Rng::with_seed(seed).choice(&mut edges) else { continue };
        **edge = !**edge;

        let validation = Validation::new(&formula, &changed).unwrap();
        let (mut old_proof, mut new_proof) = (validation.checker(), validation.checker());
        let original = Validation::new(&formula, compiled.strategy()).unwrap();
        compiled.prove(&original, &mut old_proof).unwrap();
        match search(&formula, &validation, &mut new_proof, &mut Budget::unlimited()).unwrap() {
            Search::Loses(mut play) => {
                play.sort_unstable();
                let values: Vec<bool> = play.iter().map(|lit| lit.is_positive()).collect();
                assert_ne!(testkit::evaluate(&formula, &values), changed.winner.goal());
                assert!(!wins(&formula, &changed) && old_proof.finish().is_err(), "seed {seed}");
                losses += 1;
            }
            _ => assert!(wins(&formula, &changed) && new_proof.finish().is_ok(), "seed {seed}"),
        }
    }
    assert!(losses > 200);
}

/// For all u there is an x with x = u, where x is bound to an independent variable that the instances move.
#[test]
fn bindings_and_independent_variables_are_internal_signals() {
    let formula = testkit::cnf(&[1, 2], &[&[1, -2], &[-1, 2]]);
    let mut prover = Prover::new(&formula, Player::Exists, true);
    let [u, x] = [1, 2].map(|number| Edge::of_lit(Lit::from_dimacs(number)));
    let signal = prover.add_independent(Level(2)).unwrap();
    let (root, gates) = (prover.root(), [prover.or([u, !x]), prover.or([!u, x])]);
    let [a, b] = prover.bind(&[(x.node(), !signal)]).unwrap()[0];
    let hints =
        [a.into(), b.into(), Lemma::PREMISE.into(), root.into(), gates[0].into(), gates[1].into()];
    let units = [false, true].map(|value| {
        let clause = [u.negate_if(value), signal.negate_if(!value)];
        let lemma = prover.propagate(&clause, &hints).unwrap();
        let branch = prover.branch(None, &[(signal.node(), Edge::constant(!value))]).unwrap();
        Hint::from(prover.instantiate(lemma, branch).unwrap())
    });
    let empty = prover.propagate(&[], &units).unwrap();
    let mut compiled = compile(&formula, &prover, empty).unwrap();
    assert!(wins(&formula, compiled.strategy()));
    assert_proved(&formula, &mut compiled);
}

#[test]
fn derivations_that_hold_no_strategy_are_refused() {
    let [u, v] = [2, 3].map(|number| Edge::of_lit(Lit::from_dimacs(number)));
    let play = |levels: &[u32], clauses: &[&[i32]], rounds: &[&[(Edge, Edge)]]| {
        let formula = testkit::cnf(levels, clauses);
        let mut prover = Prover::new(&formula, Player::Forall, true);
        let mut lemma = Lemma::PREMISE;
        for round in rounds {
            let moves: Vec<_> =
                round.iter().map(|&(variable, term)| (variable.node(), term)).collect();
            let branch = prover.branch(None, &moves).unwrap();
            lemma = prover.instantiate(lemma, branch).unwrap();
        }
        let gates = prover.aig().cone(prover.clause(lemma).to_vec());
        let hints: Vec<_> = gates.into_iter().map(Hint::from).chain([lemma.into()]).collect();
        let last = prover.propagate(&[], &hints).unwrap_or(lemma);
        compile(&formula, &prover, last).err()
    };
    let zero = Edge::FALSE;
    assert_eq!(play(&[0, 1, 1], &[&[2, 3]], &[&[(u, zero), (v, zero)]]), None);
    assert_eq!(play(&[0, 1, 1], &[&[2, 3]], &[&[(u, zero)]]), Some(CompileError::NoRefutation));
    assert_eq!(
        play(&[0, 1, 1], &[&[2], &[-3]], &[&[(u, v), (v, u)], &[(v, zero)]]),
        Some(CompileError::CyclicMove)
    );
    let chain: &[&[i32]] = &[&[2, 3], &[-3, 4], &[-3, -4]];
    assert_eq!(play(&[0, 1, 2, 2], chain, &[&[(u, zero)]]), Some(CompileError::NeedsCopy));
    let rounds: &[&[_]] = &[&[(u, zero)], &[(v, zero)]];
    assert_eq!(play(&[0, 1, 3, 2], &[&[2, 3]], rounds), Some(CompileError::LateCondition));
}
