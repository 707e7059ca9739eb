//! Puts constants into a circuit, with lemmas for just the gates that a goal rests on.

use crate::{Hint, Lemma, Workbench};
use formula::{Aig, Edge, Node};

/// The cone of a root, rebuilt with some edges true.
pub struct Cofactor {
    cone: Vec<Node>,
    /// By node. A gate that only constant gates read is not rebuilt.
    images: Vec<Edge>,
    is_known: Vec<bool>,
}

impl Cofactor {
    /// The edges of `known` may be gates, and belong to distinct nodes.
    pub fn new(aig: &mut Aig, root: Edge, known: impl IntoIterator<Item = Edge>) -> Cofactor {
        let count = root.node().index() + 1;
        let mut images: Vec<Edge> = (0..count).map(|index| Node::new(index).edge()).collect();
        let mut is_known = vec![false; count];
        for edge in known.into_iter().filter(|edge| edge.node() <= root.node()) {
            images[edge.node().index()] = Edge::constant(!edge.is_negated());
            is_known[edge.node().index()] = true;
        }
        let cone = aig.cone([root]);
        for &gate in cone.iter().filter(|&&node| aig.is_gate(node) && !is_known[node.index()]) {
            let mut inputs = aig.inputs(gate).iter().map(|input| input.image_in(&images));
            if inputs.clone().any(|input| input == Edge::FALSE) {
                images[gate.index()] = Edge::FALSE;
            } else if inputs.all(|input| input == Edge::TRUE) {
                images[gate.index()] = Edge::TRUE;
            }
        }
        let mut is_live = vec![false; count];
        is_live[root.node().index()] = true;
        for &node in cone.iter().rev() {
            is_live[node.index()] &= aig.is_gate(node) && !images[node.index()].is_constant();
            if is_live[node.index()] {
                aig.inputs(node).iter().for_each(|input| is_live[input.node().index()] = true);
            }
        }
        let mut inputs = Vec::new();
        for &gate in cone.iter().filter(|node| is_live[node.index()]) {
            inputs.clear();
            inputs.extend(aig.inputs(gate).iter().map(|input| input.image_in(&images)));
            if inputs != aig.inputs(gate) {
                images[gate.index()] = aig.and(inputs.iter().copied());
            }
        }
        Cofactor { cone, images, is_known }
    }

    /// The image of the root, in either sign.
    pub fn image(&self, edge: Edge) -> Edge {
        edge.image_in(&self.images)
    }

    /// What building it has cost.
    pub fn ticks(&self) -> u64 {
        (self.images.len() / 4 + 6 * self.cone.len()) as u64
    }

    /// The lemma that `condition` implies the image of `goal`, which is the root in either sign
    /// and has the lemma `unit`. `reason` must show that `condition` implies a known edge. It is
    /// asked only for edges that harm the goal.
    pub fn carry(
        &self,
        bench: &mut Workbench,
        (goal, unit): (Edge, Lemma),
        condition: Edge,
        mut reason: impl FnMut(&mut Workbench, Edge) -> Lemma,
    ) -> Lemma {
        if !bench.journal.is_on() {
            return unit;
        }
        // By edge: the lemma that it implies its image.
        let mut lemmas: Vec<Option<Lemma>> = vec![None; 2 * self.images.len()];
        let mut hints = Vec::new();
        for edge in self.needed_edges(&bench.aig, goal).into_iter().rev() {
            if self.is_known[edge.node().index()] {
                lemmas[edge.index()] = Some(reason(bench, !edge));
                continue;
            }
            let (image, inputs) = (self.image(edge), bench.aig.inputs(edge.node()).iter());
            let [first, last] = if edge.is_negated() { [image, edge] } else { [edge, image] };
            hints.clear();
            hints.push(Hint::gate(first));
            let links = inputs.filter_map(|it| lemmas[it.negate_if(edge.is_negated()).index()]);
            hints.extend(links.map(Hint::from));
            hints.push(Hint::gate(last));
            let lemma = bench.journal.propagation(&[!condition, !edge, image], &hints);
            lemmas[edge.index()] = Some(lemma);
        }
        let hints: Vec<Hint> =
            [unit].into_iter().chain(lemmas[goal.index()]).map(Hint::from).collect();
        bench.journal.propagation(&[!condition, self.image(goal)], &hints)
    }

    /// The edges whose lemmas lead to that of `goal`, readers first.
    fn needed_edges(&self, aig: &Aig, goal: Edge) -> Vec<Edge> {
        let (mut is_needed, mut needed) = (vec![false; 2 * self.images.len()], Vec::new());
        is_needed[goal.index()] = true;
        for edge in self.cone.iter().rev().flat_map(|node| [node.edge(), !node.edge()]) {
            if !is_needed[edge.index()] || [Edge::TRUE, edge].contains(&self.image(edge)) {
                continue;
            }
            needed.push(edge);
            if self.is_known[edge.node().index()] {
                continue;
            }
            let inputs = aig.inputs(edge.node());
            let false_input = inputs.iter().find(|&&input| self.image(input) == Edge::FALSE);
            for input in false_input.map_or(inputs, std::slice::from_ref) {
                is_needed[input.negate_if(edge.is_negated()).index()] = true;
            }
        }
        needed
    }
}
