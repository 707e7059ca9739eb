//! The way back from a reconstructed circuit to its CNF, with a few hinted steps for each gate.

mod contexts;
mod false_formula;
mod links;
mod true_formula;

pub use contexts::stripped_clauses;
pub use false_formula::false_view;
pub(crate) use true_formula::refute_true_view;
pub use true_formula::true_clauses;

use crate::{Import, Prover};
use formula::{Aig, Cnf, Edge, Lit};
use simplify::gates::Definition;

/// The kernel's term for each variable of a CNF: its gate, over the variables of the view.
struct Terms<'a> {
    cnf: &'a Cnf,
    edges: Vec<Edge>,
}

impl<'a> Terms<'a> {
    /// `edges` has an edge of `aig` for each variable of `cnf`, and `variables` has the kernel's
    /// edge for each variable of `aig`.
    fn new(
        prover: &mut Prover,
        cnf: &'a Cnf,
        aig: &Aig,
        edges: &[Edge],
        variables: &[Edge],
    ) -> Self {
        let mut import = Import::new(aig, variables);
        let edges = edges.iter().map(|&edge| import.edge(prover, edge)).collect();
        Terms { cnf, edges }
    }

    fn of(&self, lit: Lit) -> Edge {
        Edge::lookup(&self.edges, lit)
    }

    fn set(&mut self, lit: Lit, term: Edge) {
        self.edges[lit.var().index()] = term.negate_if(lit.is_negative());
    }

    fn of_clause(&self, prover: &mut Prover, clause: &[Lit]) -> Edge {
        prover.or(clause.iter().map(|&lit| self.of(lit)))
    }

    /// The input that a clause of the body gives to the gate.
    fn of_part(&self, prover: &mut Prover, definition: &Definition, clause: u32) -> Edge {
        prover.or(definition.inputs_in(&self.cnf[clause as usize]).map(|lit| self.of(lit)))
    }

    /// Those inputs of the gate that are disjunctions. Any other input is a term, whose own gate
    /// may be wide and is of no use in a step about this one.
    fn disjunctions(&self, prover: &mut Prover, definition: &Definition) -> Vec<Edge> {
        let wide = definition.body.iter().filter(|&&clause| self.cnf[clause as usize].len() > 2);
        wide.map(|&clause| self.of_part(prover, definition, clause)).collect()
    }
}
