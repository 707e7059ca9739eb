//! Evaluates a circuit on 64 assignments at once.

use formula::{Aig, Edge, Level, Node};
use support::Budget;

pub struct Simulation {
    cone: Vec<Node>,
    inputs: Vec<Node>,
    gates: Vec<Node>,
    /// By node.
    words: Vec<u64>,
    wires: u64,
}

impl Simulation {
    /// Its inputs are the variables under `roots`, and the nodes before `cut` that later gates read.
    pub fn new(aig: &Aig, roots: &[Edge], cut: Level) -> Simulation {
        let count = roots.iter().map(|root| root.node().index()).max().unwrap_or(0) + 1;
        let is_gate = |node: Node| aig.is_gate(node) && aig.level(node) >= cut;
        let mut is_read = vec![false; count];
        is_read[Node::CONSTANT.index()] = true;
        roots.iter().for_each(|root| is_read[root.node().index()] = true);
        for node in (0..count).rev().map(Node::new) {
            if is_read[node.index()] && is_gate(node) {
                aig.inputs(node).iter().for_each(|input| is_read[input.node().index()] = true);
            }
        }
        let cone = (0..count).filter(|&index| is_read[index]).map(Node::new).collect();
        Simulation::of_cone(aig, cone, cut)
    }

    /// `cone` starts with the constant, and has each gate from `cut` on after its inputs.
    pub(crate) fn of_cone(aig: &Aig, cone: Vec<Node>, cut: Level) -> Simulation {
        let is_gate = |node: &&Node| aig.is_gate(**node) && aig.level(**node) >= cut;
        let (gates, inputs): (Vec<Node>, _) = cone[1..].iter().partition(is_gate);
        let wires = gates.iter().map(|&gate| aig.inputs(gate).len() as u64).sum();
        let words = vec![0; cone.iter().max().map_or(0, |last| last.index() + 1)];
        Simulation { cone, inputs, gates, words, wires }
    }

    /// The constant, the inputs and the gates, each after those that it reads.
    pub fn cone(&self) -> &[Node] {
        &self.cone
    }

    pub fn inputs(&self) -> &[Node] {
        &self.inputs
    }

    /// The number of inputs of all its gates together.
    pub fn wires(&self) -> u64 {
        self.wires
    }

    /// `patterns` has a word for each input.
    pub fn run(&mut self, aig: &Aig, patterns: &[u64], budget: &mut Budget) {
        budget.charge(self.wires / 2);
        for (input, &word) in self.inputs.iter().zip(patterns) {
            self.words[input.index()] = word;
        }
        for &gate in &self.gates {
            let inputs = aig.inputs(gate).iter();
            self.words[gate.index()] = inputs.fold(u64::MAX, |all, &input| all & self.word(input));
        }
    }

    /// The values of an edge of the cone in the last run.
    #[inline]
    pub fn word(&self, edge: Edge) -> u64 {
        self.words[edge.node().index()] ^ u64::from(edge.is_negated()).wrapping_neg()
    }
}
