//! Named functions of named inputs, in gates that a person can read.

use super::unused_stem;
use formula::{Aig, Circuit, Edge, GateKind, Lit, Node, Var};
use rustc_hash::FxHashSet;
use std::io::{self, Write};

type Gate<T> = (GateKind, Vec<T>);

/// A circuit with any number of outputs.
#[derive(Clone, Debug)]
pub struct Module {
    /// The names of the inputs, then those of the outputs.
    pub(super) ports: Vec<String>,
    /// The inner gates. Its own output plays no part.
    pub(super) circuit: Circuit,
    /// A gate for each output. A constant has no inputs, and a plain wire has one.
    pub(super) outputs: Vec<Gate<Lit>>,
}

impl Module {
    /// Joins chains of AND gates into wide ones, and finds OR, XOR and multiplexers.
    ///
    /// # Panics
    /// If an output reads a variable of `aig` that is not among `inputs`.
    pub fn new(aig: &Aig, inputs: Vec<(String, Edge)>, outputs: Vec<(String, Edge)>) -> Module {
        let shapes = Shapes::new(aig, outputs.iter().map(|output| output.1).collect());
        let tops: Vec<_> = outputs.iter().map(|&(_, edge)| shapes.of_output(edge)).collect();
        // Each inner gate is built in the sign of its first reader, which saves negations.
        let mut wanted: Vec<Option<Edge>> = vec![None; aig.node_count()];
        let want = |wanted: &mut [Option<Edge>], gate: &Gate<Edge>| {
            gate.1.iter().for_each(|&edge| _ = wanted[edge.node().index()].get_or_insert(edge));
        };
        tops.iter().for_each(|gate| want(&mut wanted, gate));
        let mut gates = Vec::new();
        for index in (0..aig.node_count()).rev() {
            if let Some(edge) = wanted[index].filter(|edge| aig.is_gate(edge.node())) {
                let gate = shapes.of_gate(edge);
                want(&mut wanted, &gate);
                gates.push((edge, gate));
            }
        }
        let mut lits: Vec<Option<Lit>> = vec![None; aig.node_count()];
        for (index, (_, edge)) in inputs.iter().enumerate() {
            lits[edge.node().index()] = Some(Var::new(index).lit(!edge.is_negated()));
        }
        let images = |lits: &[Option<Lit>], edges: &[Edge]| -> Vec<Lit> {
            let image = |edge: &Edge| Some(lits[edge.node().index()]?.negate_if(edge.is_negated()));
            edges.iter().map(|edge| image(edge).expect("an input or an earlier gate")).collect()
        };
        let mut circuit = Circuit::new(inputs.len());
        for (edge, (kind, edges)) in gates.into_iter().rev() {
            let gate = circuit.push(kind, &images(&lits, &edges));
            lits[edge.node().index()] = Some(gate.negate_if(edge.is_negated()));
        }
        Module {
            ports: inputs.into_iter().chain(outputs).map(|port| port.0).collect(),
            circuit,
            outputs: tops.into_iter().map(|(kind, edges)| (kind, images(&lits, &edges))).collect(),
        }
    }

    /// Names all ports and gates. A port gets a new name if `spell` has none for it, or if an
    /// earlier port has the same.
    pub(super) fn spell(&self, spell: impl Fn(&str) -> Option<String>) -> Spelling<'_> {
        let stem = unused_stem(&self.ports, "n");
        let mut seen = FxHashSet::default();
        let (mut names, mut renamed) = (Vec::new(), Vec::new());
        for (index, port) in self.ports.iter().enumerate() {
            names.push(spell(port).filter(|_| seen.insert(port)).unwrap_or_else(|| {
                renamed.push(index);
                let tame = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
                format!("{stem}{}_{}", index + 1, String::from_iter(port.chars().map(tame)))
            }));
        }
        names.extend((1..=self.circuit.gate_count()).map(|number| format!("{stem}{number}")));
        Spelling { module: self, names, renamed }
    }
}

/// The names of a module in one format.
pub(super) struct Spelling<'a> {
    module: &'a Module,
    /// Inputs, outputs, then gates.
    names: Vec<String>,
    renamed: Vec<usize>,
}

impl Spelling<'_> {
    /// Gives a port that has kept its name another spelling.
    pub fn respell(&mut self, port: usize, name: String) {
        self.names[port] = name;
    }

    pub fn is_renamed(&self, port: usize) -> bool {
        self.renamed.binary_search(&port).is_ok()
    }

    pub fn inputs(&self) -> &[String] {
        &self.names[..self.module.circuit.var_count()]
    }

    pub fn outputs(&self) -> &[String] {
        &self.names[self.inputs().len()..self.module.ports.len()]
    }

    /// The name of an input or an inner gate.
    pub fn wire(&self, var: Var) -> &str {
        let is_gate = var.index() >= self.inputs().len();
        &self.names[var.index() + if is_gate { self.outputs().len() } else { 0 }]
    }

    /// Writes a comment for each port that has a new name.
    pub fn write_originals(&self, comment: &str, out: &mut dyn Write) -> io::Result<()> {
        self.renamed.iter().try_for_each(|&port| {
            let original = self.module.ports[port].escape_debug();
            writeln!(out, "{comment} {} is \"{original}\"", self.names[port])
        })
    }
}

/// Recognises larger gates in a graph. One absorbs only nodes that nothing else reads.
struct Shapes<'a> {
    aig: &'a Aig,
    readers: Vec<u32>,
}

impl<'a> Shapes<'a> {
    fn new(aig: &'a Aig, roots: Vec<Edge>) -> Shapes<'a> {
        let mut readers = vec![0; aig.node_count()];
        let cone = aig.cone(roots.iter().copied());
        for edge in cone.iter().flat_map(|&node| aig.inputs(node)).chain(&roots) {
            readers[edge.node().index()] += 1;
        }
        Shapes { aig, readers }
    }

    fn is_private(&self, node: Node) -> bool {
        self.aig.is_gate(node) && self.readers[node.index()] == 1
    }

    fn of_output(&self, edge: Edge) -> Gate<Edge> {
        match edge {
            Edge::FALSE => (GateKind::Or, Vec::new()),
            Edge::TRUE => (GateKind::And, Vec::new()),
            _ if self.is_private(edge.node()) => self.of_gate(edge),
            _ => (GateKind::And, vec![edge]),
        }
    }

    fn of_gate(&self, edge: Edge) -> Gate<Edge> {
        if let Some([condition, then, otherwise]) = self.multiplexer(edge) {
            return match then == !otherwise {
                true => (GateKind::Xor, vec![condition, otherwise]),
                false => (GateKind::Ite, vec![condition, then, otherwise]),
            };
        }
        let (mut leaves, mut pending) = (Vec::new(), self.aig.inputs(edge.node()).to_vec());
        while let Some(input) = pending.pop() {
            let is_absorbed = !input.is_negated() && self.is_private(input.node());
            if is_absorbed && self.multiplexer(input).is_none() {
                pending.extend(self.aig.inputs(input.node()));
            } else {
                leaves.push(input.negate_if(edge.is_negated()));
            }
        }
        leaves.sort_unstable();
        leaves.dedup();
        (if edge.is_negated() { GateKind::Or } else { GateKind::And }, leaves)
    }

    /// The condition, which is not negated, and the two cases.
    fn multiplexer(&self, edge: Edge) -> Option<[Edge; 3]> {
        let pair = |node: Node| <[Edge; 2]>::try_from(self.aig.inputs(node)).ok();
        let case = |edge: Edge| {
            pair(edge.node()).filter(|_| edge.is_negated() && self.is_private(edge.node()))
        };
        let [first, second] = pair(edge.node())?;
        let (first, second) = (case(first)?, case(second)?);
        let mut positions = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter();
        let (i, j) = positions.find(|&(i, j)| first[i] == !second[j])?;
        let [a, b] = [first[1 - i], second[1 - j]].map(|it| it.negate_if(!edge.is_negated()));
        Some(if first[i].is_negated() { [second[j], b, a] } else { [first[i], a, b] })
    }
}
