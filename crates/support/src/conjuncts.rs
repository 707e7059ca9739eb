//! What a player must make true in order to win.

use crate::{Lemma, Workbench};
use formula::{Aig, Edge};
use rustc_hash::{FxHashMap, FxHashSet};

/// `goal`, its conjuncts, their conjuncts and so on, each with the index of the gate that has it.
pub fn conjuncts(aig: &Aig, goal: Edge) -> Vec<(Edge, usize)> {
    let mut found = vec![(goal, 0)];
    let mut seen = FxHashSet::default();
    let mut next = 0;
    while let Some(&(edge, _)) = found.get(next) {
        if !edge.is_negated() {
            let inputs = aig.inputs(edge.node()).iter().filter(|&&input| seen.insert(input));
            found.extend(inputs.map(|&input| (input, next)));
        }
        next += 1;
    }
    found
}

/// The nested conjunctions at the top of `root`, and the edges that they conjoin, both inputs first.
pub fn spine_and_leaves(aig: &Aig, root: Edge) -> (Vec<Edge>, Vec<Edge>) {
    let is_spine = |edge: &Edge| !edge.is_negated() && aig.is_gate(edge.node());
    let (edges, mut is_conjunct) =
        ((2..=root.index()).map(Edge::from_index), vec![false; root.index() + 1]);
    is_conjunct[root.index()] = true;
    for edge in edges.clone().rev() {
        if is_conjunct[edge.index()] && is_spine(&edge) {
            aig.inputs(edge.node()).iter().for_each(|input| is_conjunct[input.index()] = true);
        }
    }
    edges.filter(|edge| is_conjunct[edge.index()]).partition(is_spine)
}

/// For each conjunct of `goal` the lemma that `guard` implies it, given that for `goal`.
pub fn implied_lemmas(
    bench: &mut Workbench,
    guard: Edge,
    goal: Edge,
    holds: Lemma,
) -> FxHashMap<Edge, Lemma> {
    let conjuncts = conjuncts(&bench.aig, goal);
    let mut lemmas = vec![holds];
    for &(input, parent) in &conjuncts[1..] {
        let implies = bench.journal.conjunct(conjuncts[parent].0, input);
        let hints = [lemmas[parent].into(), implies.into()];
        lemmas.push(bench.journal.propagation(&[!guard, input], &hints));
    }
    conjuncts.iter().map(|&(edge, _)| edge).zip(lemmas).collect()
}
