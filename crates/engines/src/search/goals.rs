//! What a player must make true in order to win.

use formula::{Aig, Edge};
use rustc_hash::{FxHashMap, FxHashSet};
use support::{Lemma, Workbench};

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
