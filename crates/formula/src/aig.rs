//! A structurally hashed and-inverter graph whose AND gates have any number of inputs.
//!
//! [`Aig::and`] sorts its inputs, drops repeated and true ones, and detects false and opposite
//! ones. It does nothing else. These rules commute with substitution, so a lemma about one graph
//! stays a lemma when its nodes are rebuilt in another.

use crate::{Level, Lists, Lit, Prefix, Var};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::ops::Not;
use std::sync::Arc;

/// The constant, a variable or a gate. A gate comes after all of its inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(u32);

impl Node {
    pub const CONSTANT: Node = Node(0);

    #[inline]
    pub fn new(index: usize) -> Node {
        Node(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn edge(self) -> Edge {
        Edge(self.0 << 1)
    }
}

/// A node or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge(u32);

impl Edge {
    pub const FALSE: Edge = Edge(0);
    pub const TRUE: Edge = Edge(1);

    #[inline]
    pub fn constant(value: bool) -> Edge {
        Edge(u32::from(value))
    }

    /// The edge of a variable in a graph from [`Aig::with_prefix`].
    #[inline]
    pub fn of_var(var: Var) -> Edge {
        Edge::of_lit(var.positive())
    }

    /// The edge of a literal in a graph from [`Aig::with_prefix`].
    #[inline]
    pub fn of_lit(lit: Lit) -> Edge {
        Edge(lit.index() as u32 + 2)
    }

    /// The inverse of [`Edge::of_lit`]. The edge must not be constant.
    #[inline]
    pub fn to_lit(self) -> Lit {
        Lit::from_index(self.index() - 2)
    }

    /// The edge of `lit`, given an edge for each variable.
    #[inline]
    pub fn lookup(edges: &[Edge], lit: Lit) -> Edge {
        edges[lit.var().index()].negate_if(lit.is_negative())
    }

    /// What this edge becomes, given an edge for each node of its graph.
    #[inline]
    pub fn image_in(self, images: &[Edge]) -> Edge {
        images[self.node().index()].negate_if(self.is_negated())
    }

    /// The value of this edge, given a value for each node of its graph.
    #[inline]
    pub fn value_in(self, values: &[bool]) -> bool {
        values[self.node().index()] != self.is_negated()
    }

    #[inline]
    pub fn from_index(index: usize) -> Edge {
        Edge(index as u32)
    }

    /// Twice the node's index, plus one if negated.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn node(self) -> Node {
        Node(self.0 >> 1)
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn is_constant(self) -> bool {
        self.0 < 2
    }

    #[inline]
    pub fn negate_if(self, negate: bool) -> Edge {
        Edge(self.0 ^ u32::from(negate))
    }
}

impl Not for Edge {
    type Output = Edge;

    #[inline]
    fn not(self) -> Edge {
        Edge(self.0 ^ 1)
    }
}

#[derive(Clone, Debug)]
pub struct Aig {
    /// The first nodes, which all clones have in common.
    shared: Option<Arc<Nodes>>,
    shared_count: usize,
    own: Nodes,
    shares_gates: bool,
    scratch: Vec<Edge>,
}

/// So many gates in a row are searched from a first reader on. The clauses that define a variable
/// mostly follow each other.
const NEIGHBOURS: usize = 4;

const NODES_PER_WALKED: usize = 64;

/// A run of nodes, by their positions in it.
#[derive(Clone, Debug, Default)]
struct Nodes {
    inputs: Lists<Edge>,
    levels: Vec<Level>,
    /// The first gate that has the node as its newest input, or else the constant. Finding it and
    /// its [`NEIGHBOURS`] here saves a read at a random place.
    first_readers: Vec<Node>,
    /// Each other gate with half of its hash, so that growing the table reads no inputs.
    gates: HashTable<(u32, Node)>,
}

impl Default for Aig {
    fn default() -> Aig {
        let (own, scratch) = Default::default();
        let mut aig = Aig { shared: None, shared_count: 0, own, shares_gates: true, scratch };
        aig.push(&[], Level(0));
        aig
    }
}

impl Aig {
    /// A graph with the variables of `prefix`, at the edges that [`Edge::of_var`] gives.
    pub fn with_prefix(prefix: &Prefix) -> Aig {
        let mut aig = Aig::default();
        for &level in prefix.levels() {
            aig.add_variable(level);
        }
        aig
    }

    /// Makes every later gate a new node, which serves to measure what sharing gains.
    pub fn stop_sharing(&mut self) {
        self.shares_gates = false;
    }

    /// From now on, clones share the present nodes, and copy only later ones. Only the first call
    /// counts.
    pub fn freeze(&mut self) {
        if self.shared.is_none() {
            self.shared_count = self.node_count();
            self.shared = Some(Arc::new(std::mem::take(&mut self.own)));
        }
    }

    #[inline]
    pub fn node_count(&self) -> usize {
        self.shared_count + self.own.levels.len()
    }

    /// The number of inputs of all gates together.
    pub fn wire_count(&self) -> usize {
        let shared = self.shared.as_ref().map_or(0, |shared| shared.inputs.items().len());
        shared + self.own.inputs.items().len()
    }

    /// The inputs of a gate, sorted. Variables and the constant have none.
    #[inline]
    pub fn inputs(&self, node: Node) -> &[Edge] {
        let (nodes, position) = self.place(node);
        &nodes.inputs[position]
    }

    #[inline]
    pub fn is_gate(&self, node: Node) -> bool {
        !self.inputs(node).is_empty()
    }

    #[inline]
    pub fn is_variable(&self, node: Node) -> bool {
        node != Node::CONSTANT && !self.is_gate(node)
    }

    /// The latest level of a variable under `node`.
    #[inline]
    pub fn level(&self, node: Node) -> Level {
        let (nodes, position) = self.place(node);
        nodes.levels[position]
    }

    pub fn add_variable(&mut self, level: Level) -> Edge {
        self.push(&[], level).edge()
    }

    pub fn and(&mut self, inputs: impl IntoIterator<Item = Edge>) -> Edge {
        let mut sorted = std::mem::take(&mut self.scratch);
        sorted.clear();
        sorted.extend(inputs.into_iter().filter(|&input| input != Edge::TRUE));
        sorted.sort_unstable();
        sorted.dedup();
        let gate = match sorted[..] {
            [] => Edge::TRUE,
            [only] => only,
            [Edge::FALSE, ..] => Edge::FALSE,
            _ if sorted.windows(2).any(|pair| pair[0] == !pair[1]) => Edge::FALSE,
            _ => self.find_or_add_gate(&sorted).edge(),
        };
        self.scratch = sorted;
        gate
    }

    pub fn or(&mut self, inputs: impl IntoIterator<Item = Edge>) -> Edge {
        !self.and(inputs.into_iter().map(Not::not))
    }

    /// `or(and(condition, then), and(!condition, otherwise))`.
    pub fn ite(&mut self, condition: Edge, then: Edge, otherwise: Edge) -> Edge {
        let cases = [self.and([condition, then]), self.and([!condition, otherwise])];
        self.or(cases)
    }

    /// `ite(a, !b, b)`.
    pub fn xor(&mut self, a: Edge, b: Edge) -> Edge {
        self.ite(a, !b, b)
    }

    /// The nodes under `roots`, inputs before gates.
    pub fn cone(&self, roots: impl IntoIterator<Item = Edge>) -> Vec<Node> {
        let (mut reached, mut found) = (vec![false; self.node_count()], Vec::new());
        let mut is_new = |node: &Node| !std::mem::replace(&mut reached[node.index()], true);
        found.extend(roots.into_iter().map(Edge::node).filter(&mut is_new));
        // A walk is faster for a small cone, and two passes over the graph for any other.
        for next in 0..self.node_count() / NODES_PER_WALKED {
            let Some(&node) = found.get(next) else {
                found.sort_unstable();
                return found;
            };
            found.extend(self.inputs(node).iter().map(|input| input.node()).filter(&mut is_new));
        }
        for index in (0..self.node_count()).rev() {
            if reached[index] {
                for input in self.inputs(Node::new(index)) {
                    reached[input.node().index()] = true;
                }
            }
        }
        (0..self.node_count()).filter(|&index| reached[index]).map(Node::new).collect()
    }

    /// The value of each node of a graph from [`Aig::with_prefix`], when `true_vars` are true and
    /// all other variables false.
    pub fn evaluate(&self, true_vars: impl IntoIterator<Item = Var>) -> Vec<bool> {
        let mut values = vec![false; self.node_count()];
        for var in true_vars {
            values[Edge::of_var(var).node().index()] = true;
        }
        for gate in (0..self.node_count()).map(Node::new).filter(|&node| self.is_gate(node)) {
            values[gate.index()] = self.inputs(gate).iter().all(|input| input.value_in(&values));
        }
        values
    }

    /// Adds the two-input gates of a strategy or an AIGER file. `images` has an edge for each of
    /// its nodes before the gates, and is extended by one for each gate.
    pub fn add_pairs(&mut self, gates: &[[Edge; 2]], mut images: Vec<Edge>) -> Vec<Edge> {
        for gate in gates {
            images.push(self.and(gate.map(|input| input.image_in(&images))));
        }
        images
    }

    #[inline]
    fn place(&self, node: Node) -> (&Nodes, usize) {
        match &self.shared {
            Some(shared) if node.index() < self.shared_count => (shared, node.index()),
            _ => (&self.own, node.index() - self.shared_count),
        }
    }

    fn find_or_add_gate(&mut self, inputs: &[Edge]) -> Node {
        let newest = inputs[inputs.len() - 1].node();
        let ((nodes, position), is_own) = (self.place(newest), newest.index() >= self.shared_count);
        match nodes.first_readers[position] {
            Node::CONSTANT if self.shares_gates && is_own => {
                self.own.first_readers[position] = self.push_gate(inputs);
                return self.own.first_readers[position];
            }
            Node::CONSTANT => {}
            reader => {
                let end = reader.index() + if self.shares_gates { NEIGHBOURS } else { 1 };
                let is_equal = |other: &[Edge]| other.first() == inputs.first() && other == inputs;
                let mut near = (reader.index()..end.min(self.node_count())).map(Node::new);
                if let Some(gate) = near.find(|&gate| is_equal(self.inputs(gate))) {
                    return gate;
                } else if self.node_count() < end {
                    return self.push_gate(inputs);
                }
            }
        }
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let hash = FxBuildHasher.hash_one(inputs) as u32;
        let matches = |&(other, gate): &(u32, Node)| other == hash && self.inputs(gate) == inputs;
        let later = || (!is_own).then(|| self.own.gates.find(spread(hash), matches))?;
        if let Some(&(_, gate)) = nodes.gates.find(spread(hash), matches).or_else(later) {
            return gate;
        }
        let gate = self.push_gate(inputs);
        if self.shares_gates {
            self.own.gates.insert_unique(spread(hash), (hash, gate), |entry| spread(entry.0));
        }
        gate
    }

    fn push_gate(&mut self, inputs: &[Edge]) -> Node {
        let level = inputs.iter().map(|input| self.level(input.node())).max();
        self.push(inputs, level.unwrap_or_default())
    }

    fn push(&mut self, inputs: &[Edge], level: Level) -> Node {
        assert!(self.node_count() < 1 << 31, "the graph has run out of node numbers");
        self.own.levels.push(level);
        self.own.first_readers.push(Node::CONSTANT);
        Node::new(self.shared_count + self.own.inputs.push(inputs))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gates_are_simplified_and_shared() {
        let mut aig = Aig::default();
        let (a, b) = (aig.add_variable(Level(0)), aig.add_variable(Level(3)));
        assert_eq!(aig.and([]), Edge::TRUE);
        assert_eq!(aig.and([a, Edge::TRUE, a]), a);
        assert_eq!(aig.and([a, b, !a]), Edge::FALSE);
        assert_eq!(aig.and([b, Edge::FALSE]), Edge::FALSE);
        let gate = aig.and([a, b]);
        assert_eq!(aig.or([!b, !a, !b]), !gate);
        assert_eq!(aig.level(gate.node()), Level(3));
    }

    #[test]
    fn freezing_changes_no_edge_and_clones_grow_apart() {
        let mut plain = Aig::default();
        let mut edges = Vec::from_iter((0..4).map(|level| plain.add_variable(Level(level))));
        let mut frozen = plain.clone();
        for step in 0..400 {
            if step == 60 {
                frozen.freeze();
                frozen.clone().add_variable(Level(9));
            }
            let pick = |factor: usize| edges[step * factor % 11 * step % edges.len()];
            let inputs = [pick(3), pick(7).negate_if(step % 3 == 0)];
            edges.push(plain.and(inputs));
            assert_eq!(frozen.and(inputs), edges[edges.len() - 1]);
        }
        assert_eq!(frozen.wire_count(), plain.wire_count());
        for node in (0..plain.node_count()).map(Node::new).filter(|&it| plain.is_gate(it)) {
            assert_eq!(frozen.and(plain.inputs(node).iter().copied()), node.edge());
            assert_eq!(frozen.level(node), plain.level(node));
        }
    }
}
