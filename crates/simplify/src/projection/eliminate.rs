//! Replaces the conjuncts that read an output by the disjunction of their two cofactors.

use super::cofactor::{Cofactor, readers};
use super::{Progress, Step, outputs_among};
use formula::{Aig, Edge, Node};
use support::conjuncts::spine_and_leaves;
use support::{Budget, Hint, View};

/// Eliminates the outputs that the fewest gates read, until the graph has about doubled.
pub fn eliminate(view: &View, budget: &mut Budget) -> Option<(Step, View)> {
    let mut progress = Progress::new(view);
    while progress.bench.aig.wire_count() <= 2 * view.aig.wire_count() + 1000 {
        let cone = progress.bench.aig.cone([progress.root]);
        let Some(variable) = least_read(&progress.bench.aig, &cone, budget) else { break };
        progress.eliminate(&cone, variable, budget);
        if budget.is_spent() {
            break;
        }
    }
    progress.finish(view)
}

fn least_read(aig: &Aig, cone: &[Node], budget: &mut Budget) -> Option<Node> {
    let outputs = outputs_among(aig, cone);
    let mut counts = vec![0usize; outputs.len()];
    for (outputs, counts) in outputs.chunks(64).zip(counts.chunks_mut(64)) {
        let mut supports = vec![0u64; aig.node_count()];
        outputs.iter().zip(0..).for_each(|(node, bit)| supports[node.index()] = 1 << bit);
        for &gate in cone.iter().filter(|&&node| aig.is_gate(node)) {
            let mut rest =
                aig.inputs(gate).iter().fold(0, |all, it| all | supports[it.node().index()]);
            supports[gate.index()] = rest;
            budget.charge(1 + u64::from(rest.count_ones()) / 8);
            while rest != 0 {
                counts[rest.trailing_zeros() as usize] += 1;
                rest &= rest - 1;
            }
        }
    }
    counts.into_iter().zip(outputs).min().map(|least| least.1)
}

impl Progress {
    fn eliminate(&mut self, cone: &[Node], variable: Node, budget: &mut Budget) {
        let (aig, journal) = (&mut self.bench.aig, &mut self.bench.journal);
        let readers = readers(aig, cone, variable, budget);
        let (spine, leaves) = spine_and_leaves(aig, self.root);
        let reads =
            |edge: &Edge| edge.node() == variable || readers.binary_search(&edge.node()).is_ok();
        let (touched, others): (Vec<Edge>, Vec<Edge>) = leaves.into_iter().partition(reads);
        let literals = [!variable.edge(), variable.edge()];
        let cofactors = literals.map(|literal| Cofactor::new(aig, &readers, literal, budget));
        let cases =
            cofactors.each_ref().map(|it| aig.and(touched.iter().map(|&edge| it.image(edge))));
        let either = aig.or(cases);
        let root = aig.and(others.into_iter().chain([either]));
        let unpacking: Vec<Hint> = [self.goals[0].into()]
            .into_iter()
            .chain(spine.iter().rev().map(|&it| Hint::gate(it)))
            .collect();
        let (mut holds, mut fails) = (vec![Hint::gate(either)], vec![Hint::gate(root)]);
        for ((literal, cofactor), case) in literals.into_iter().zip(&cofactors).zip(cases) {
            let links = cofactor.links(aig, journal, &touched);
            let links = touched.iter().filter_map(|edge| links.get(edge)).map(|&it| it.into());
            let hints: Vec<Hint> =
                unpacking.iter().copied().chain(links).chain([Hint::gate(case)]).collect();
            holds.push(journal.propagation(&[!literal, case], &hints).into());

            let branch = journal.branch(None, &[(variable, Edge::constant(!literal.is_negated()))]);
            let instance = journal.instance(self.goals[1], branch);
            let packing = spine.iter().map(|&edge| cofactor.image(edge));
            let gates = [root, case].into_iter().chain(packing).map(Hint::gate);
            let hints: Vec<Hint> = gates.chain([instance.into()]).collect();
            fails.push(journal.propagation(&[!root, !case], &hints).into());
        }
        let either_holds = journal.propagation(&[either], &holds);
        let hints = [&unpacking[..], &[either_holds.into(), Hint::gate(root)]].concat();
        fails.push(Hint::gate(either));
        self.goals = [journal.propagation(&[root], &hints), journal.propagation(&[!root], &fails)];
        self.root = root;
    }
}
