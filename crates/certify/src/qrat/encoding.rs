//! Adds a Tseitin encoding of a circuit to the clauses of a formula, output included.
//!
//! The kernel has derived the output on its own graph. So the gates of that graph are defined
//! too, its lemmas become lemmas, and each gate of the encoding is shown to equal its node.

use super::script::FreshNumbers;
use crate::foreign::Circuit;
use crate::{Prover, Recorded};
use formats::output::Numbering;
use formats::qrat::{Action, Writer};
use formula::{Aig, Cnf, Edge, Formula, GateKind, Lit, Matrix, Node, Tseitin};
use rustc_hash::FxHashSet;
use std::io;

/// Writes the steps, and returns the number of each variable of the encoding.
pub(super) fn introduce(
    writer: &mut Writer,
    (formula, header_vars): (&Formula, u64),
    (circuit, tseitin): (&Circuit, Tseitin),
    prover: &Prover,
) -> io::Result<Vec<i32>> {
    let (Matrix::Cnf(cnf), Matrix::Circuit(gates)) = (&formula.matrix, &circuit.formula.matrix)
    else {
        unreachable!("a circuit is matched with a CNF")
    };
    let mut aig = prover.aig().clone();
    let edges = aig.add_circuit(gates, circuit.origins.iter().copied().map(Edge::of_var).collect());
    let (encoded, images) = tseitin.reshape(gates);

    let numbering = Numbering::of(formula);
    let mut source = FreshNumbers::new(&numbering, header_vars);
    let mut fresh = || source.next(&numbering) as i32;
    let own = |var| numbering.number(var) as i32;
    let mut numbers: Vec<i32> = circuit.origins.iter().copied().map(own).collect();
    numbers.extend((0..encoded.gate_count()).map(|_| fresh()));
    let mut nodes: Vec<i32> = [0].into_iter().chain(formula.prefix.vars().map(own)).collect();
    nodes.resize_with(aig.node_count(), &mut fresh);

    for clause in encoded.definitions().iter() {
        writer.step(Action::Add, without_repeats(clause.iter().map(|&it| number(&numbers, it))))?;
    }
    let mut steps = Steps::new(writer, nodes, prover);
    steps.define_gates(&aig)?;
    let guard = steps.define_guard(fresh())?;
    steps.derive_matrix(&mut aig, cnf, prover.root())?;
    for step in prover.record() {
        match step {
            Recorded::Conjunct(lemma) | Recorded::Propagation { lemma, .. } => {
                steps.add(guard.as_slice(), prover.clause(*lemma))?;
            }
            Recorded::Bind { .. } => {}
            _ => unreachable!("the output is derived without names and branches"),
        }
    }
    for (gate, kind, inputs) in gates.gates() {
        let (name, edge) = (numbers[images[gate.index()].index()], edges[gate.index()]);
        for (name, edge) in [(-name, edge), (name, !edge)] {
            if matches!(kind, GateKind::Xor | GateKind::Ite) {
                steps.add(&[name], &[edge, Edge::lookup(&edges, inputs[0])])?;
            }
            steps.add(&[name], &[edge])?;
        }
    }
    steps.conclude(number(&numbers, encoded.output))?;
    Ok(numbers)
}

pub(super) fn number(numbers: &[i32], lit: Lit) -> i32 {
    let number = numbers[lit.var().index()];
    if lit.is_negative() { -number } else { number }
}

fn without_repeats(clause: impl Iterator<Item = i32>) -> impl Iterator<Item = i32> {
    let mut seen = FxHashSet::default();
    clause.filter(move |&number| seen.insert(number))
}

/// Writes clauses over the kernel's graph.
struct Steps<'a, 'b> {
    writer: &'a mut Writer<'b>,
    /// The number of each node.
    nodes: Vec<i32>,
    /// The values of the universal variables that the circuit has dropped.
    moves: Vec<Edge>,
    moved: FxHashSet<i32>,
    /// The clauses that have one of these variables.
    obstacles: Vec<Vec<i32>>,
}

impl<'a, 'b> Steps<'a, 'b> {
    fn new(writer: &'a mut Writer<'b>, nodes: Vec<i32>, prover: &Prover) -> Self {
        let played = |step: &Recorded| match *step {
            Recorded::Bind { variable, term, .. } => {
                Some(variable.edge().negate_if(term == Edge::FALSE))
            }
            _ => None,
        };
        let moves: Vec<Edge> = prover.record().iter().filter_map(played).collect();
        let moved = moves.iter().map(|edge| nodes[edge.node().index()]).collect();
        Steps { writer, nodes, moves, moved, obstacles: Vec::new() }
    }

    fn define_gates(&mut self, aig: &Aig) -> io::Result<()> {
        for node in (0..aig.node_count()).map(Node::new).filter(|&node| aig.is_gate(node)) {
            self.define_and(self.number(node.edge()), aig.inputs(node))?;
        }
        Ok(())
    }

    /// Defines that all moves are played, if there are any. Returns the negation of that.
    fn define_guard(&mut self, guard: i32) -> io::Result<Option<i32>> {
        if self.moves.is_empty() {
            return Ok(None);
        }
        self.define_and(guard, &self.moves.clone())?;
        Ok(Some(-guard))
    }

    fn define_and(&mut self, gate: i32, inputs: &[Edge]) -> io::Result<()> {
        inputs.iter().try_for_each(|&input| self.add(&[-gate], &[input]))?;
        self.add(&[gate], &inputs.iter().map(|&input| !input).collect::<Vec<_>>())
    }

    fn derive_matrix(&mut self, aig: &mut Aig, cnf: &Cnf, root: Edge) -> io::Result<()> {
        for clause in cnf.iter() {
            let edges = || clause.iter().map(|&lit| Edge::of_lit(lit));
            self.note(edges().map(|edge| self.number(edge)).collect());
            self.add(&[], &[aig.or(edges())])?;
        }
        self.add(&[], &[root])
    }

    /// Derives the unit `output`. With their other clauses deleted, the moves are pure literals.
    fn conclude(self, output: i32) -> io::Result<()> {
        let mut clause = vec![output];
        clause.extend(self.moves.iter().map(|&edge| self.number(!edge)));
        self.writer.step(Action::Add, clause.iter().copied())?;
        for obstacle in self.obstacles {
            self.writer.step(Action::Delete, without_repeats(obstacle.into_iter()))?;
        }
        for end in (2..=clause.len()).rev() {
            self.writer.step(Action::Reduce, clause[..end].iter().rev().copied())?;
        }
        Ok(())
    }

    /// Adds `head` and `edges` as one clause, unless a constant satisfies it.
    fn add(&mut self, head: &[i32], edges: &[Edge]) -> io::Result<()> {
        if edges.contains(&Edge::TRUE) {
            return Ok(());
        }
        let tail = edges.iter().filter(|edge| !edge.is_constant()).map(|&edge| self.number(edge));
        let clause: Vec<i32> = without_repeats(head.iter().copied().chain(tail)).collect();
        self.writer.step(Action::Add, clause.iter().copied())?;
        self.note(clause);
        Ok(())
    }

    fn note(&mut self, clause: Vec<i32>) {
        if clause.iter().any(|number| self.moved.contains(&number.abs())) {
            self.obstacles.push(clause);
        }
    }

    fn number(&self, edge: Edge) -> i32 {
        let number = self.nodes[edge.node().index()];
        if edge.is_negated() { -number } else { number }
    }
}
