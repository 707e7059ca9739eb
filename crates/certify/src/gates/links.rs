//! The *link* of a literal is the lemma that it implies its term. It follows from the clauses that
//! define the literal.

use super::Terms;
use crate::{ClauseLemmas, Prover};
use check::derivation::RuleError;
use formula::{Edge, Hint, Lemma, Lit};
use simplify::gates::Definition;

pub struct Links<'a> {
    pub prover: &'a mut Prover,
    pub terms: Terms<'a>,
    pub clauses: ClauseLemmas,
    /// By literal. A variable of the view is its own term, and has none.
    pub lemmas: Vec<Option<Lemma>>,
    /// The next links hold only where these edges are false.
    pub context: Vec<Edge>,
}

impl<'a> Links<'a> {
    pub fn new(prover: &'a mut Prover, terms: Terms<'a>, clauses: ClauseLemmas) -> Links<'a> {
        let lemmas = vec![None; 2 * terms.edges.len()];
        Links { prover, terms, clauses, lemmas, context: Vec::new() }
    }

    pub fn enter(&mut self, context: &[Lit]) {
        self.context = context.iter().map(|&lit| self.clauses.edge(lit)).collect();
    }

    /// The lemma of `clause` and the context.
    pub fn derive(&mut self, clause: &[Edge], hints: &[Hint]) -> Result<Lemma, RuleError> {
        match self.context.is_empty() {
            true => self.prover.propagate(clause, hints),
            false => self.prover.propagate(&[clause, &self.context].concat(), hints),
        }
    }

    pub fn output_implies_gate(&mut self, definition: &Definition) -> Result<Lemma, RuleError> {
        let (output, gate) = self.both(definition.output);
        let mut hints = Vec::new();
        for &clause in &definition.body {
            let lits = &self.terms.cnf[clause as usize];
            let (lemma, links) = (self.lemma(clause), self.links(definition.inputs_in(lits)));
            if lits.len() == 2 {
                hints.extend([lemma].into_iter().chain(links));
            } else {
                let steps: Vec<Hint> = links.chain([lemma]).collect();
                let part = self.terms.of_part(self.prover, definition, clause);
                let steps = [&[part.into()], &steps[..]].concat();
                hints.push(self.derive(&[!output, part], &steps)?.into());
            }
        }
        hints.push(gate.into());
        self.derive(&[!output, gate], &hints)
    }

    /// Repeats the refutation of body and converse on the terms of the inputs.
    pub fn gate_implies_output(&mut self, definition: &Definition) -> Result<Lemma, RuleError> {
        let (output, gate) = self.both(definition.output);
        let mut hints = vec![gate.into()];
        hints.extend(self.terms.disjunctions(self.prover, definition).into_iter().map(Hint::from));
        for &clause in &definition.converse {
            hints.extend(self.links(definition.inputs_in(&self.terms.cnf[clause as usize])));
            hints.push(self.lemma(clause));
        }
        for case in &definition.cases {
            let terms = case.iter().map(|&lit| self.terms.of(lit));
            let lemma: Vec<Edge> = terms.chain([output, !gate]).collect();
            hints.push(self.derive(&lemma, &hints)?.into());
        }
        self.derive(&[output, !gate], &hints)
    }

    pub fn root(&mut self, clauses: impl Iterator<Item = u32>) -> Result<Lemma, RuleError> {
        let (mut gates, mut hints, mut steps) = (Vec::new(), Vec::new(), Vec::new());
        for clause in clauses {
            let lits = &self.terms.cnf[clause as usize];
            let gate = self.terms.of_clause(self.prover, lits);
            steps.clear();
            steps.push(gate.into());
            steps.extend(self.links(lits.iter().copied()).chain([self.lemma(clause)]));
            hints.push(self.prover.propagate(&[gate], &steps)?.into());
            gates.push(gate);
        }
        let root = self.prover.and(gates);
        hints.push(root.into());
        self.prover.propagate(&[root], &hints)
    }

    /// The kernel's edge for a literal of the CNF, and its term.
    pub fn both(&self, lit: Lit) -> (Edge, Edge) {
        (self.clauses.edge(lit), self.terms.of(lit))
    }

    pub fn lemma(&self, clause: u32) -> Hint {
        self.clauses.lemmas[clause as usize].into()
    }

    pub fn links(&self, lits: impl Iterator<Item = Lit>) -> impl Iterator<Item = Hint> {
        lits.filter_map(|lit| self.lemmas[lit.index()]).map(Hint::from)
    }
}
