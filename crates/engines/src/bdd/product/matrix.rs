//! The BDD of the matrix, and its projection, in which the inner variables are quantified away.

use super::layout::Layout;
use crate::bdd::manager::{Abort, Bdd, Manager, Position};
use crate::bdd::projection::Projection;
use formula::{Edge, Node};
use support::{Budget, StopFlag, View};

/// The BDDs of a formula that suits grow evenly. It does not suit if one gate takes this many nodes,
/// or if the gates so far, with at least the trial's nodes, lead one to expect too many.
const MOST_NODES_OF_A_GATE: usize = 150_000;
const TRIAL_NODES: usize = 100_000;
const MOST_NODES: usize = 1 << 22;
/// The tables are large, so a step of the manager takes longer than it counts.
const TICK_WEIGHT: u64 = 3;

/// One input of a gate, conjoined to those before it.
#[derive(Clone, Copy)]
pub struct Conjunction {
    pub input: Edge,
    pub result: Bdd,
}

pub struct Matrix {
    pub cone: Vec<Node>,
    /// By node of the view.
    bdds: Vec<Bdd>,
    /// For each finished node of the cone: how its BDD came about.
    pub conjunctions: Vec<Vec<Conjunction>>,
    pub projection: Projection,
}

impl Matrix {
    pub fn bdd(&self, edge: Edge) -> Bdd {
        self.bdds[edge.node().index()].negate_if(edge.is_negated())
    }
}

/// Work that a lack of ticks cuts short goes on in the next call.
pub struct Builder {
    pub layout: Layout,
    pub manager: Manager,
    pub matrix: Matrix,
    /// The manager's nodes and ticks when the last gate or projection was finished.
    finished: (usize, u64),
}

impl Builder {
    pub fn new(view: &View, cone: Vec<Node>, layout: Layout) -> Builder {
        let positions = (0..layout.order.vars().len() as u32).map(Position);
        let matrix = Matrix {
            cone,
            bdds: vec![Bdd::FALSE; view.aig.node_count()],
            conjunctions: Vec::new(),
            projection: Projection::new(positions.filter(|&it| layout.is_inner(it)).collect()),
        };
        let manager = Manager::new(view.prefix.var_count(), MOST_NODES, 0, StopFlag::default());
        Builder { layout, manager, matrix, finished: (0, 0) }
    }

    /// Whether the work so far suggests that the BDD will stay small.
    pub fn looks_narrow(&self) -> bool {
        let nodes = self.manager.used();
        let expected = nodes * self.matrix.cone.len() / self.matrix.conjunctions.len().max(1);
        nodes - self.finished.0 <= MOST_NODES_OF_A_GATE
            && (nodes <= TRIAL_NODES || expected <= MOST_NODES)
    }

    /// Returns the projection of the root.
    pub fn build(&mut self, view: &View, budget: &mut Budget) -> Result<Bdd, Abort> {
        let before = self.manager.ticks();
        // A gate starts over with what the cache has kept, so each try must be longer than the last.
        let ticks = (budget.remaining() / TICK_WEIGHT).max(before - self.finished.1);
        self.manager.allow(ticks, budget.stop_flag().clone());
        let result = self.build_gates(view).and_then(|()| self.project(self.matrix.bdd(view.root)));
        budget.charge(TICK_WEIGHT * (self.manager.ticks() - before));
        result
    }

    fn build_gates(&mut self, view: &View) -> Result<(), Abort> {
        while let Some(&node) = self.matrix.cone.get(self.matrix.conjunctions.len()) {
            let steps = self.conjoin(view.aig.inputs(node))?;
            self.matrix.bdds[node.index()] = match steps.last() {
                Some(last) => last.result,
                None if node == Node::CONSTANT => Bdd::FALSE,
                None => self
                    .manager
                    .literal(self.layout.order.position(node.edge().to_lit().var()), true)?,
            };
            self.matrix.conjunctions.push(steps);
            self.finished = (self.manager.used(), self.manager.ticks());
        }
        Ok(())
    }

    fn conjoin(&mut self, inputs: &[Edge]) -> Result<Vec<Conjunction>, Abort> {
        let mut inputs = inputs.to_vec();
        // From the bottom up, so that little is built twice.
        inputs.sort_by_key(|&input| std::cmp::Reverse(self.manager.top(self.matrix.bdd(input))));
        let mut result = Bdd::TRUE;
        let step = |input: Edge| {
            result = self.manager.and(result, self.matrix.bdd(input))?;
            Ok(Conjunction { input, result })
        };
        inputs.into_iter().map(step).collect()
    }

    fn project(&mut self, root: Bdd) -> Result<Bdd, Abort> {
        while self.matrix.projection.advance(&mut self.manager, root)? {
            self.finished = (self.manager.used(), self.manager.ticks());
        }
        Ok(self.matrix.projection.of(root))
    }
}
