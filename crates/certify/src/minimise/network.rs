//! The live gates of a graph, while some of them get cheaper terms over a cut below them.

use formula::{Aig, Edge, Node};
use rustc_hash::FxHashMap;
use sat::{Outcome, Solver};
use support::substitution::Equation;
use support::{Budget, Lemma, Workbench};

const CONFLICTS: u64 = 300;

/// Gates must be replaced from the last to the first. No term then leads back to its gate.
pub struct Network<'a> {
    pub bench: &'a mut Workbench,
    /// By node: how many live gates and roots read it.
    readers: Vec<u32>,
    is_replaced: Vec<bool>,
    /// By their sorted inputs: the gates that are or were live.
    gates: FxHashMap<[Edge; 2], Edge>,
    pub equations: Vec<Equation>,
}

impl<'a> Network<'a> {
    pub fn new(bench: &'a mut Workbench, roots: &[Edge]) -> Network<'a> {
        let (readers, is_replaced, gates, equations) = Default::default();
        let mut network = Network { bench, readers, is_replaced, gates, equations };
        roots.iter().for_each(|&root| network.hold(root));
        network
    }

    pub fn aig(&self) -> &Aig {
        &self.bench.aig
    }

    pub fn readers(&self, node: Node) -> u32 {
        self.readers.get(node.index()).copied().unwrap_or(0)
    }

    pub fn find(&self, [a, b]: [Edge; 2]) -> Option<Edge> {
        self.gates.get(&[a.min(b), a.max(b)]).copied()
    }

    /// Gives `gate` a term that equals it for all values of the sorted `leaves`, unless the term reads it or
    /// a replaced gate.
    pub fn replace(&mut self, gate: Node, term: Edge, leaves: &[Node]) {
        self.is_replaced.resize(self.aig().node_count(), false);
        let mut pending = vec![term.node()];
        while let Some(node) = pending.pop() {
            if node == gate || self.is_replaced[node.index()] {
                return;
            } else if leaves.binary_search(&node).is_err() {
                pending.extend(self.aig().inputs(node).iter().map(|input| input.node()));
            }
        }
        let Some(lemmas) = self.prove_equal(gate.edge(), term, leaves) else { return };
        self.equations.push(Equation { variable: gate, term, lemmas });
        self.is_replaced[gate.index()] = true;
        self.hold(term);
        self.release_inputs(gate, &[]);
    }

    /// Counts `gate` as gone while `work` runs, and tells it how many gates above `leaves` go.
    pub fn without<T>(
        &mut self,
        gate: Node,
        leaves: &[Node],
        work: impl FnOnce(&Network, usize) -> T,
    ) -> T {
        let gone = self.release_inputs(gate, leaves);
        let result = work(self, gone.len());
        for input in gone.into_iter().flat_map(|gate| self.bench.aig.inputs(gate)) {
            self.readers[input.node().index()] += 1;
        }
        result
    }

    fn hold(&mut self, root: Edge) {
        self.readers.resize(self.aig().node_count(), 0);
        let mut pending = vec![root.node()];
        while let Some(node) = pending.pop() {
            self.readers[node.index()] += 1;
            if let (1, &[a, b]) = (self.readers[node.index()], self.bench.aig.inputs(node)) {
                self.gates.insert([a.min(b), a.max(b)], node.edge());
                pending.extend([a.node(), b.node()]);
            }
        }
    }

    /// Returns `gate`, and the gates above `leaves` that only it has kept alive.
    fn release_inputs(&mut self, gate: Node, leaves: &[Node]) -> Vec<Node> {
        let (mut gone, mut done) = (vec![gate], 0);
        while let Some(&gate) = gone.get(done) {
            done += 1;
            for node in self.bench.aig.inputs(gate).iter().map(|input| input.node()) {
                self.readers[node.index()] -= 1;
                let is_inner = self.bench.aig.is_gate(node) && !leaves.contains(&node);
                gone.extend((is_inner && self.readers[node.index()] == 0).then_some(node));
            }
        }
        gone
    }

    /// It fails where a gate of the term happens to be a leaf, which hides its inputs.
    fn prove_equal(&mut self, old: Edge, new: Edge, leaves: &[Node]) -> Option<[Lemma; 2]> {
        let mut solver = Solver::above(leaves.iter().copied());
        let mut refute = |pair: [Edge; 2]| match solver.solve_briefly(
            self.bench,
            &pair,
            CONFLICTS,
            &mut Budget::unlimited(),
        ) {
            Ok(Some(Outcome::Unsatisfiable(core))) => Some(core.lemma),
            _ => None,
        };
        Some([refute([old, !new])?, refute([!old, new])?])
    }
}
