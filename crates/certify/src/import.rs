//! Rebuilds parts of another graph in the kernel's.

use crate::Prover;
use formula::{Aig, Edge, Node};

/// The kernel's edge for each node of `source` that was asked for so far.
#[derive(Debug)]
pub struct Import<'a> {
    source: &'a Aig,
    images: Vec<Option<Edge>>,
    pending: Vec<Node>,
}

impl<'a> Import<'a> {
    /// `variables` has the kernel's edge for each variable of the prefix that `source` starts with.
    pub fn new(source: &'a Aig, variables: &[Edge]) -> Import<'a> {
        let mut images = vec![Some(Edge::FALSE)];
        images.extend(variables.iter().copied().map(Some));
        images.resize(source.node_count(), None);
        Import { source, images, pending: Vec::new() }
    }

    /// An import for which the image of every node is known.
    pub(crate) fn of_images(source: &'a Aig, images: Vec<Option<Edge>>) -> Import<'a> {
        Import { source, images, pending: Vec::new() }
    }

    pub(crate) fn into_images(self) -> Vec<Option<Edge>> {
        self.images
    }

    pub fn set(&mut self, variable: Node, image: Edge) {
        self.images[variable.index()] = Some(image);
    }

    /// The image of `root`, or else a variable under it that has none.
    #[inline]
    pub fn try_edge(&mut self, prover: &mut Prover, root: Edge) -> Result<Edge, Node> {
        if let Some(image) = self.known(root) {
            return Ok(image);
        }
        self.pending.clear();
        self.pending.push(root.node());
        self.resume(prover)?;
        Ok(self.known(root).expect("nothing is pending"))
    }

    /// The image of `root`.
    ///
    /// # Panics
    /// If a variable under it has none.
    pub fn edge(&mut self, prover: &mut Prover, root: Edge) -> Edge {
        self.try_edge(prover, root).expect("every variable has an image")
    }

    /// Goes on with the last `try_edge`, after `set` has supplied the missing variable.
    pub fn resume(&mut self, prover: &mut Prover) -> Result<(), Node> {
        while let Some(&node) = self.pending.last() {
            if self.images[node.index()].is_some() {
                self.pending.pop();
                continue;
            }
            let inputs = self.source.inputs(node);
            if inputs.is_empty() {
                return Err(node);
            }
            let depth = self.pending.len();
            let missing = inputs.iter().filter(|input| self.images[input.node().index()].is_none());
            self.pending.extend(missing.map(|input| input.node()));
            if self.pending.len() == depth {
                let gate = prover.and(inputs.iter().filter_map(|&input| self.known(input)));
                self.images[node.index()] = Some(gate);
            }
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn known(&self, edge: Edge) -> Option<Edge> {
        Some(self.images[edge.node().index()]?.negate_if(edge.is_negated()))
    }
}
