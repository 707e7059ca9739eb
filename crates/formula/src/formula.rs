//! A closed prenex formula with the user's names.

use crate::{Aig, Circuit, Cnf, Edge, GateKind, Lit, Prefix, Var};
use std::borrow::Cow;

/// What the user's file calls each variable, by index.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Names {
    Numbers(Vec<u32>),
    Text(Vec<String>),
}

impl Names {
    /// The numbers from 1 to `count`.
    pub fn counting(count: usize) -> Names {
        Names::Numbers((1..=count as u32).collect())
    }

    pub fn of(&self, var: Var) -> Cow<'_, str> {
        match self {
            Names::Numbers(numbers) => numbers[var.index()].to_string().into(),
            Names::Text(names) => names[var.index()].as_str().into(),
        }
    }

    /// The name, behind a minus sign if `lit` is negative.
    pub fn of_lit(&self, lit: Lit) -> String {
        format!("{}{}", if lit.is_negative() { "-" } else { "" }, self.of(lit.var()))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Matrix {
    Cnf(Cnf),
    Circuit(Circuit),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    pub prefix: Prefix,
    pub names: Names,
    pub matrix: Matrix,
}

impl Formula {
    /// A formula whose variables are named 1, 2, 3 and so on.
    pub fn numbered(prefix: Prefix, matrix: Matrix) -> Formula {
        Formula { names: Names::counting(prefix.var_count()), prefix, matrix }
    }

    /// The graph of [`Aig::with_prefix`], and the matrix in it.
    pub fn to_aig(&self) -> (Aig, Edge) {
        let mut aig = Aig::with_prefix(&self.prefix);
        let root = match &self.matrix {
            Matrix::Cnf(cnf) => aig.add_cnf(cnf, Edge::of_lit),
            Matrix::Circuit(circuit) => {
                let inputs = self.prefix.vars().map(Edge::of_var).collect();
                Edge::lookup(&aig.add_circuit(circuit, inputs), circuit.output)
            }
        };
        (aig, root)
    }
}

impl Aig {
    /// The conjunction of the clauses, with `edge_of` in place of each literal.
    pub fn add_cnf(&mut self, cnf: &Cnf, edge_of: impl Fn(Lit) -> Edge) -> Edge {
        let clauses: Vec<Edge> =
            cnf.iter().map(|clause| self.or(clause.iter().map(|&lit| edge_of(lit)))).collect();
        self.and(clauses)
    }

    /// Extends `edges`, which has an entry for each variable, by an entry for each gate.
    pub fn add_circuit(&mut self, circuit: &Circuit, mut edges: Vec<Edge>) -> Vec<Edge> {
        for (_, kind, inputs) in circuit.gates() {
            edges.push(self.add_gate(kind, inputs.len(), |at| Edge::lookup(&edges, inputs[at])));
        }
        edges
    }

    /// A gate of a circuit, with `input` giving each of its `width` inputs.
    pub fn add_gate(
        &mut self,
        kind: GateKind,
        width: usize,
        input: impl Fn(usize) -> Edge,
    ) -> Edge {
        match kind {
            GateKind::And => self.and((0..width).map(input)),
            GateKind::Or => self.or((0..width).map(input)),
            GateKind::Xor => self.xor(input(0), input(1)),
            GateKind::Ite => self.ite(input(0), input(1), input(2)),
        }
    }
}
