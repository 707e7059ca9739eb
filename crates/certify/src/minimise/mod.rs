//! Makes a strategy smaller, and keeps its functions in all plays that the loser can afford.
//!
//! SAT sweeping merges equal gates. Where the functions also have small BDDs, which is common in
//! games with few moves, their multiplexers take the place of all gates. Then come passes of
//! local rewriting. All leave lemmas that each new function equals the old one, so the old
//! strategy's proof serves the new one too.

mod care;
mod cover;
mod diagrams;
mod network;
mod proof;
mod refactor;
mod regroup;
#[cfg(test)]
mod tests;

use diagrams::Diagrams;
use formula::{Aig, Edge, Formula, Lemma, Node, Strategy};
use network::Network;
use sat::CareSet;
use support::substitution::Substitution;
use support::{Budget, Journal, StopFlag, Workbench};

const SWEEPING_TICKS: u64 = 3_000_000;
const SWEEPING_TICKS_PER_GATE: u64 = 400;
const MOST_SWEEPING_TICKS: u64 = 100_000_000;
/// Beyond this size only sweeping helps. If it saves less than one gate in so many, that does not
/// repay the second validation CNF.
const HUGE_GATES: usize = 500_000;
const HUGE_SAVING: usize = 5;
/// Each conjunction of two BDD nodes costs six steps in the proof.
const CONJUNCTIONS_PER_GATE: usize = 16;
const MOST_CONJUNCTIONS: usize = 1_000_000;
/// All passes of rewriting together visit at most this many gates, and each lengthens the proof.
const REWRITTEN_GATES: usize = 250_000;
/// They end after two that save less than one gate in so many.
const WORTHWHILE_SAVING: usize = 25;

#[derive(Debug)]
pub struct Minimised {
    pub strategy: Strategy,
    /// Its graph starts with the nodes of the old strategy, in their order.
    bench: Workbench,
    /// By node of the graph: the edge in the new strategy, if it has one.
    places: Vec<Option<Edge>>,
    /// By output: the lemmas that tie the new function to the old one.
    links: Vec<Vec<Lemma>>,
}

/// Returns `None` if that saves too little. Only with `keeps_lemmas` can the result give its proof.
pub fn minimise(formula: &Formula, old: &Strategy, keeps_lemmas: bool) -> Option<Minimised> {
    let mut aig = Aig::default();
    old.inputs.iter().for_each(|&var| _ = aig.add_variable(formula.prefix.level(var)));
    for (index, &inputs) in old.gates.iter().enumerate() {
        // The proof needs a node for each gate, which a hashed strategy has.
        (aig.and(inputs) == old.gate_edge(index)).then_some(())?;
    }
    let mut roots = Vec::from_iter(old.outputs.iter().map(|output| output.1));
    let ticks = SWEEPING_TICKS + SWEEPING_TICKS_PER_GATE * old.gates.len() as u64;
    let budget = || Budget::new(ticks.min(MOST_SWEEPING_TICKS), StopFlag::default());
    let mut bench = Workbench { aig, journal: Journal::new(keeps_lemmas) };
    let mut links = vec![Vec::new(); roots.len()];
    let mut sweep = |bench: &mut Workbench, roots: &mut [Edge], care: &CareSet| {
        let (images, _) = sat::merge_gates_within(bench, roots, care, &mut budget());
        for (root, links) in roots.iter_mut().zip(&mut links) {
            links.extend([*root, !*root].into_iter().filter_map(|it| images.lemma(it)));
            *root = images.image(*root);
        }
    };
    sweep(&mut bench, &mut roots, &CareSet::default());
    let worthwhile = (old.gates.len() - old.gates.len() / HUGE_SAVING).max(HUGE_GATES);
    (live_gates(&bench.aig, &roots).len() <= worthwhile).then_some(())?;
    if let Some(care) = care::of_loser(&mut bench, formula, old, &mut budget()) {
        sweep(&mut bench, &mut roots, &care);
    }

    let allowance = (CONJUNCTIONS_PER_GATE * old.gates.len()).min(MOST_CONJUNCTIONS);
    let swept_size = live_gates(&bench.aig, &roots).len();
    let size = |first_on_top| {
        Some((Diagrams::new(&mut bench, first_on_top, allowance).estimate(&roots)?, first_on_top))
    };
    let smallest = [true, false].into_iter().filter_map(size).min();
    // A small gain does not repay the longer proof.
    if let Some((_, first_on_top)) = smallest.filter(|it| 5 * it.0 < 4 * swept_size) {
        let functions = Diagrams::new(&mut bench, first_on_top, allowance).rebuild(&roots)?;
        for ((root, links), (function, lemmas)) in roots.iter_mut().zip(&mut links).zip(functions) {
            *root = function;
            links.extend(lemmas.into_iter().flatten());
        }
    }
    rewrite(&mut bench, &mut roots, &mut links);
    let (strategy, places) = extract(old, &bench.aig, &roots);
    (strategy.gates.len() < old.gates.len()).then_some(Minimised { strategy, bench, places, links })
}

fn live_gates(aig: &Aig, roots: &[Edge]) -> Vec<Node> {
    aig.cone(roots.iter().copied()).into_iter().filter(|&node| aig.is_gate(node)).collect()
}

fn rewrite(bench: &mut Workbench, roots: &mut [Edge], links: &mut [Vec<Lemma>]) {
    let mut sizes: Vec<usize> = Vec::new();
    for pass in [regroup::regroup, refactor::refactor].into_iter().cycle() {
        let gates = live_gates(&bench.aig, roots);
        let has_stalled =
            matches!(sizes[..], [.., old, _] if old - old / WORTHWHILE_SAVING <= gates.len());
        sizes.push(gates.len());
        if has_stalled || sizes.iter().sum::<usize>() > REWRITTEN_GATES {
            return;
        }
        let mut network = Network::new(bench, roots);
        pass(&mut network, &gates);
        let mut substitution = Substitution::new(&network.equations);
        for (root, links) in roots.iter_mut().zip(&mut *links) {
            let image = substitution.of(bench, *root);
            links.extend([*root, !*root].into_iter().filter_map(|it| substitution.lemma(it)));
            *root = image;
        }
    }
}

/// The gates keep their order, and so the order of their inputs and clauses.
fn extract(old: &Strategy, aig: &Aig, roots: &[Edge]) -> (Strategy, Vec<Option<Edge>>) {
    let (winner, inputs) = (old.winner, old.inputs.clone());
    let mut new = Strategy { winner, inputs, gates: Vec::new(), outputs: Vec::new() };
    let mut places =
        Vec::from_iter((0..=old.inputs.len()).map(|index| Some(Node::new(index).edge())));
    places.resize(aig.node_count(), None);
    let place = |places: &[Option<Edge>], edge: Edge| {
        places[edge.node().index()].expect("inputs come first").negate_if(edge.is_negated())
    };
    for node in aig.cone(roots.iter().copied()) {
        if let &[low, high] = aig.inputs(node) {
            places[node.index()] = Some(new.gate_edge(new.gates.len()));
            new.gates.push([high, low].map(|input| place(&places, input)));
        }
    }
    new.outputs =
        old.outputs.iter().zip(roots).map(|(it, &root)| (it.0, place(&places, root))).collect();
    (new, places)
}
