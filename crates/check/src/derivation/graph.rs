//! The nodes of a derivation. Equal gates may occur twice: the prover says which one it means.

use super::{RuleError, Store, ensure};
use formula::{Edge, Level, Node};

#[derive(Debug, Default)]
pub struct Graph {
    /// Sorted. Only a gate has any.
    inputs: Store,
    levels: Vec<Level>,
    is_independent: Vec<bool>,
}

impl Graph {
    #[inline]
    pub fn node_count(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    pub(super) fn ensure_edges(&self, edges: &[Edge]) -> Result<(), RuleError> {
        let exists = |edge: &Edge| edge.node().index() < self.node_count();
        ensure(edges.iter().all(exists), RuleError::NoSuchNode)
    }

    #[inline]
    pub fn inputs(&self, node: Node) -> Result<&[Edge], RuleError> {
        self.inputs.get(node.index()).ok_or(RuleError::NoSuchNode)
    }

    /// `node` must exist, here and in the next two functions.
    #[inline]
    pub fn level(&self, node: Node) -> Level {
        self.levels[node.index()]
    }

    #[inline]
    pub fn is_independent(&self, node: Node) -> bool {
        self.is_independent[node.index()]
    }

    pub(super) fn make_dependent(&mut self, node: Node) {
        self.is_independent[node.index()] = false;
    }

    pub(super) fn add_variable(
        &mut self,
        level: Level,
        is_independent: bool,
    ) -> Result<Edge, RuleError> {
        self.push(&[], level, is_independent)
    }

    /// `inputs` exist, and are what [`simplify`] has left.
    #[inline]
    pub(super) fn add_gate(&mut self, inputs: &[Edge]) -> Result<Edge, RuleError> {
        let level = inputs.iter().map(|input| self.level(input.node())).max();
        self.push(inputs, level.unwrap_or_default(), false)
    }

    /// A gate is a function of nodes that are not later, as a dependent variable must be.
    pub(super) fn forget(&mut self, gate: Node) -> Result<(), RuleError> {
        ensure(!self.inputs(gate)?.is_empty(), RuleError::NotAGate)?;
        self.inputs.put(gate.index(), &[])
    }

    /// Whether `edge` is an unnegated gate with just these inputs.
    #[inline]
    pub(super) fn is_gate_of(&self, edge: Edge, inputs: &[Edge]) -> bool {
        !edge.is_negated() && self.inputs(edge.node()) == Ok(inputs)
    }

    #[inline]
    fn push(
        &mut self,
        inputs: &[Edge],
        level: Level,
        is_independent: bool,
    ) -> Result<Edge, RuleError> {
        let node = Node::new(self.node_count());
        self.inputs.put(node.index(), inputs)?;
        self.levels.push(level);
        self.is_independent.push(is_independent);
        Ok(node.edge())
    }
}

/// The conjunction of `edges`. If that needs a gate, it is `None`, and `edges` are the inputs.
#[inline]
pub(super) fn simplify(edges: &mut Vec<Edge>) -> Option<Edge> {
    if edges.len() > 1 && !edges[0].is_constant() && edges.is_sorted_by(|a, b| a.node() < b.node())
    {
        return None;
    }
    edges.retain(|&edge| edge != Edge::TRUE);
    edges.sort_unstable();
    edges.dedup();
    match edges[..] {
        [] => Some(Edge::TRUE),
        [only] => Some(only),
        [Edge::FALSE, ..] => Some(Edge::FALSE),
        _ => edges.windows(2).any(|pair| pair[0] == !pair[1]).then_some(Edge::FALSE),
    }
}
