//! Rebuilds a graph gate by gate, with lemmas that each gate equals its image.

use crate::{Hint, Lemma, Workbench};
use formula::{Edge, Node};

/// An image for each node of a graph. A node is its own image until it is replaced.
#[derive(Clone, Debug)]
pub struct Equivalences {
    /// By node: the bits in which its image differs from it. Plain zeros are quick to make.
    changes: Vec<u32>,
    /// By edge: one more than the number of the lemma that it implies its image, or else zero.
    lemmas: Vec<u32>,
}

impl Equivalences {
    pub fn new(node_count: usize) -> Equivalences {
        Equivalences { changes: vec![0; node_count], lemmas: vec![0; 2 * node_count] }
    }

    pub fn image(&self, edge: Edge) -> Edge {
        Edge::from_index(edge.index() ^ self.changes[edge.node().index()] as usize)
    }

    /// Replaces `gate` by the last of `parts`. These are gates, inputs first, that together
    /// conjoin the images of its inputs.
    pub fn rebuild(&mut self, bench: &mut Workbench, gate: Node, parts: &[Edge]) {
        self.rebuild_tree(bench, &[gate], parts);
    }

    /// Like `rebuild`, for a `tree` of gates that form one conjunction, readers first. Only the
    /// first one gets an image.
    pub fn rebuild_tree(&mut self, bench: &mut Workbench, tree: &[Node], parts: &[Edge]) {
        let (edge, image) = (tree[0].edge(), *parts.last().expect("a gate has a part"));
        self.set_image(edge, image);
        if image == edge || !bench.journal.is_on() {
            return;
        }
        for negate in [false, true] {
            let inputs = tree.iter().flat_map(|&gate| bench.aig.inputs(gate));
            let mut hints: Vec<Hint> = tree.iter().map(|gate| Hint::gate(gate.edge())).collect();
            hints.extend(inputs.filter_map(|input| self.hint(input.negate_if(negate))));
            hints.extend(parts.iter().map(|&part| Hint::gate(part)));
            if negate {
                hints.reverse();
            }
            let (from, to) = (edge.negate_if(negate), image.negate_if(negate));
            self.set_lemma(from, bench.journal.propagation(&[!from, to], &hints));
        }
    }

    /// Replaces the image of `edge` by `image`, given that the old image implies the new one by
    /// the first lemma, and its negation implies the negation by the second.
    pub fn merge(&mut self, bench: &mut Workbench, edge: Edge, image: Edge, lemmas: [Lemma; 2]) {
        self.set_image(edge, image);
        for (from, to, lemma) in [(edge, image, lemmas[0]), (!edge, !image, lemmas[1])] {
            let hints: Vec<Hint> = self.hint(from).into_iter().chain([lemma.into()]).collect();
            self.set_lemma(from, bench.journal.propagation(&[!from, to], &hints));
        }
    }

    /// The unit lemma of the image of `edge`, from the unit lemma of `edge`.
    pub fn carry(&self, bench: &mut Workbench, edge: Edge, unit: Lemma) -> Lemma {
        self.carry_under(bench, Edge::TRUE, edge, unit)
    }

    /// The lemma that `condition` implies the image of `edge`, from that it implies `edge`.
    pub fn carry_under(
        &self,
        bench: &mut Workbench,
        condition: Edge,
        edge: Edge,
        lemma: Lemma,
    ) -> Lemma {
        let hints: Vec<Hint> = [lemma.into()].into_iter().chain(self.hint(edge)).collect();
        bench.journal.propagation(&[!condition, self.image(edge)], &hints)
    }

    /// The lemma that `edge` implies its image, unless they are the same.
    pub fn lemma(&self, edge: Edge) -> Option<Lemma> {
        Some(Lemma::new(self.lemmas[edge.index()].checked_sub(1)? as usize))
    }

    fn set_image(&mut self, edge: Edge, image: Edge) {
        self.changes[edge.node().index()] = (edge.index() ^ image.index()) as u32;
    }

    fn set_lemma(&mut self, edge: Edge, lemma: Lemma) {
        self.lemmas[edge.index()] = lemma.index() as u32 + 1;
    }

    fn hint(&self, edge: Edge) -> Option<Hint> {
        self.lemma(edge).map(Hint::from)
    }
}
