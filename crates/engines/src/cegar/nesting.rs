//! Groups the inputs of each gate by level.
//!
//! A clause over three blocks becomes `or(or(or(first), second), third)`. One assumption then
//! tells a block whether the earlier blocks have satisfied it, and a core can name just that.

use formula::{Aig, Edge, Node};
use support::{Equivalences, Lemma, Workbench};

/// A gate that serves only as a conjunct of one other gate is first dissolved into it.
pub fn nest_by_level(bench: &mut Workbench, root: Edge) -> Equivalences {
    let mut nested = Equivalences::new(bench.aig.node_count());
    let cone = bench.aig.cone([root]);
    let is_inner = inner_gates(&bench.aig, &cone);
    let (mut tree, mut inputs, mut parts) = (Vec::new(), Vec::new(), Vec::new());
    for gate in cone.into_iter().filter(|node| !is_inner[node.index()]) {
        inputs.clear();
        tree.clear();
        tree.push(gate);
        let mut done = 0;
        while let Some(&member) = tree.get(done) {
            done += 1;
            for &input in bench.aig.inputs(member) {
                let image = nested.image(input);
                match is_inner[input.node().index()] {
                    true => tree.push(input.node()),
                    false => inputs.push((bench.aig.level(image.node()), image)),
                }
            }
        }
        inputs.sort_unstable();
        parts.clear();
        for group in inputs.chunk_by(|a, b| a.0 == b.0) {
            let earlier = parts.last().copied();
            parts.push(bench.aig.and(group.iter().map(|input| input.1).chain(earlier)));
        }
        if !parts.is_empty() {
            nested.rebuild_tree(bench, &tree, &parts);
        }
    }
    nested
}

/// By node: whether it is a gate that one gate of `cone` reads, without negation, and no other.
fn inner_gates(aig: &Aig, cone: &[Node]) -> Vec<bool> {
    let mut weights = vec![0_u8; aig.node_count()];
    for input in cone.iter().flat_map(|&gate| aig.inputs(gate)) {
        let weight = &mut weights[input.node().index()];
        *weight = weight.saturating_add(1 + u8::from(input.is_negated()));
    }
    let mut is_inner = vec![false; weights.len()];
    cone.iter().for_each(|it| is_inner[it.index()] = weights[it.index()] == 1 && aig.is_gate(*it));
    is_inner
}

/// The conjuncts of a nested `goal` at which the level drops, with their unit lemmas.
pub fn level_parts(bench: &mut Workbench, goal: Edge, unit: Lemma) -> Vec<(Edge, Lemma)> {
    let mut parts = vec![(goal, unit)];
    let mut pending = parts.clone();
    let mut is_seen = vec![false; 2 * bench.aig.node_count()];
    while let Some((gate, unit)) = pending.pop() {
        let inputs = if gate.is_negated() { &[] } else { bench.aig.inputs(gate.node()) };
        for &input in inputs {
            let is_earlier = bench.aig.level(input.node()) < bench.aig.level(gate.node());
            if (is_earlier || !input.is_negated())
                && !std::mem::replace(&mut is_seen[input.index()], true)
            {
                let hints = [unit.into(), bench.journal.conjunct(gate, input).into()];
                let part = (input, bench.journal.propagation(&[input], &hints));
                pending.push(part);
                parts.extend(is_earlier.then_some(part));
            }
        }
    }
    parts
}
