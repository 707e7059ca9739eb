//! Regroups trees of conjunctions, so that they share the pairs of inputs that they have in common.

use super::network::Network;
use formula::{Aig, Edge, Node};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BinaryHeap;

/// A tree is cut at this many inputs, since each pair of them is counted.
const WIDEST: usize = 64;
const LOOKS_PER_TREE: usize = 200;

struct Tree {
    root: Node,
    leaves: Vec<Node>,
    conjuncts: Vec<Edge>,
}

/// `gates` are the live ones, in order.
pub fn regroup(network: &mut Network, gates: &[Node]) {
    let mut trees = trees(network, gates);
    share_pairs(&mut network.bench.aig, &mut trees);
    for Tree { root, leaves, conjuncts } in trees {
        let aig = &mut network.bench.aig;
        let term = conjuncts.into_iter().fold(Edge::TRUE, |term, next| aig.and([term, next]));
        if network.readers(root) > 0 {
            network.replace(root, term, &leaves);
        }
    }
}

/// The last one first.
fn trees(network: &Network, gates: &[Node]) -> Vec<Tree> {
    let (aig, mut inner, mut trees) = (network.aig(), FxHashSet::default(), Vec::new());
    for &root in gates.iter().rev() {
        if inner.contains(&root) {
            continue;
        }
        let (mut pending, mut conjuncts) = (aig.inputs(root).to_vec(), Vec::new());
        while let Some(edge) = pending.pop() {
            let is_own = aig.is_gate(edge.node()) && network.readers(edge.node()) == 1;
            if is_own && !edge.is_negated() && pending.len() + conjuncts.len() < WIDEST {
                inner.insert(edge.node());
                pending.extend(aig.inputs(edge.node()));
            } else {
                conjuncts.push(edge);
            }
        }
        conjuncts.sort_unstable();
        conjuncts.dedup();
        let leaves = conjuncts.iter().map(|edge| edge.node()).collect();
        if conjuncts.windows(2).any(|pair| pair[0] == !pair[1]) {
            conjuncts = vec![Edge::FALSE];
        }
        trees.push(Tree { root, leaves, conjuncts });
    }
    trees
}

/// Makes a gate of the pair that the most trees have, again and again.
fn share_pairs(aig: &mut Aig, trees: &mut [Tree]) {
    let mut holders: FxHashMap<Edge, Vec<usize>> = FxHashMap::default();
    for (index, tree) in trees.iter().enumerate() {
        tree.conjuncts.iter().for_each(|&edge| holders.entry(edge).or_default().push(index));
    }
    let mut pairs = BinaryHeap::new();
    for (&edge, holders) in &holders {
        pairs.extend(common_pairs(trees, edge, holders).filter(|it| it.1[0] < it.1[1]));
    }
    let mut looks = LOOKS_PER_TREE * trees.len();
    while let Some((count, pair)) = pairs.pop() {
        let fewer = pair.iter().map(|edge| &holders[edge]).min_by_key(|it| it.len());
        let fewer = fewer.expect("a pair has two edges");
        let Some(left) = looks.checked_sub(fewer.len()) else { return };
        looks = left;
        let has_pair = |&index: &usize| pair.iter().all(|it| trees[index].conjuncts.contains(it));
        let sharers = Vec::from_iter(fewer.iter().copied().filter(has_pair));
        if sharers.len() < count {
            pairs.extend((sharers.len() > 1).then_some((sharers.len(), pair)));
            continue;
        }
        let gate = aig.and(pair);
        for &index in &sharers {
            let conjuncts = &mut trees[index].conjuncts;
            conjuncts.retain(|&edge| !pair.contains(&edge) && edge != gate);
            conjuncts.push(gate);
        }
        let holders = holders.entry(gate).or_default();
        holders.extend(sharers);
        holders.sort_unstable();
        holders.dedup();
        pairs.extend(common_pairs(trees, gate, holders));
    }
}

/// Each pair with `edge` that several of its `holders` have, after their number.
fn common_pairs(
    trees: &[Tree],
    edge: Edge,
    holders: &[usize],
) -> impl Iterator<Item = (usize, [Edge; 2])> + use<> {
    let mut counts: FxHashMap<Edge, usize> = FxHashMap::default();
    for &other in holders.iter().flat_map(|&index| &trees[index].conjuncts) {
        *counts.entry(other).or_default() += usize::from(other != edge);
    }
    counts.into_iter().filter(|it| it.1 > 1).map(move |(other, count)| (count, [edge, other]))
}
