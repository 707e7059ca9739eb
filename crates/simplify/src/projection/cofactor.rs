//! The gates of a cone with one literal true, and lemmas that tie them to the old gates.

use formula::{Aig, Edge, Node};
use rustc_hash::FxHashMap;
use support::{Budget, Hint, Journal, Lemma};

pub struct Cofactor {
    literal: Edge,
    /// The gates that read the variable, inputs first.
    readers: Vec<Node>,
    images: FxHashMap<Node, Edge>,
}

/// The gates of `cone` that read `variable`, by any path.
pub fn readers(aig: &Aig, cone: &[Node], variable: Node, budget: &mut Budget) -> Vec<Node> {
    budget.charge(aig.wire_count() as u64 / 2);
    let mut reads = vec![false; aig.node_count()];
    reads[variable.index()] = true;
    let is_reader = |&node: &Node| {
        let is_reader = aig.inputs(node).iter().any(|input| reads[input.node().index()]);
        reads[node.index()] |= is_reader;
        is_reader
    };
    cone.iter().copied().filter(is_reader).collect()
}

impl Cofactor {
    pub fn new(aig: &mut Aig, readers: &[Node], literal: Edge, budget: &mut Budget) -> Cofactor {
        let images =
            [(literal.node(), Edge::constant(!literal.is_negated()))].into_iter().collect();
        let (mut cofactor, mut inputs) =
            (Cofactor { literal, readers: readers.into(), images }, Vec::new());
        for &gate in readers {
            inputs.extend(aig.inputs(gate).iter().map(|&input| cofactor.image(input)));
            budget.charge(8 + 2 * inputs.len() as u64);
            cofactor.images.insert(gate, aig.and(inputs.drain(..)));
        }
        cofactor
    }

    pub fn image(&self, edge: Edge) -> Edge {
        self.images.get(&edge.node()).map_or(edge, |image| image.negate_if(edge.is_negated()))
    }

    /// By edge, for `roots` and what they need: the lemma that the literal and the edge imply its
    /// image. An edge without one needs none.
    pub fn links(
        &self,
        aig: &Aig,
        journal: &mut Journal,
        roots: &[Edge],
    ) -> FxHashMap<Edge, Lemma> {
        let mut links: FxHashMap<Edge, Lemma> = FxHashMap::default();
        let mut is_needed = vec![false; 2 * aig.node_count()];
        roots.iter().for_each(|root| is_needed[root.index()] = true);
        let edges = || self.readers.iter().flat_map(|gate| [gate.edge(), !gate.edge()]);
        let inputs = |edge: Edge| {
            aig.inputs(edge.node()).iter().map(move |input| input.negate_if(edge.is_negated()))
        };
        for edge in edges().rev() {
            if is_needed[edge.index()] {
                inputs(edge).for_each(|input| is_needed[input.index()] = true);
            }
        }
        let mut hints = Vec::new();
        for edge in edges().filter(|edge| is_needed[edge.index()]) {
            let image = self.image(edge);
            hints.clear();
            hints.push(Hint::gate(edge));
            hints.extend(
                inputs(edge).filter_map(|input| links.get(&input)).map(|&it| Hint::from(it)),
            );
            hints.push(Hint::gate(image));
            if edge.is_negated() {
                hints.reverse();
            }
            links.insert(edge, journal.propagation(&[!self.literal, !edge, image], &hints));
        }
        links
    }
}
